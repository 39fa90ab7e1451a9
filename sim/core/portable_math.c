#include "sim/core/portable_math.h"

#include <math.h>
#include <stdint.h>

static const double LN2 = 0.69314718055994530942;

double portable_exp2(double x)
{
    const double bounded = fmin(fmax(x, -2000), 2000);
    const double whole = floor(bounded + 0.5);
    const double rest = (bounded - whole) * LN2;
    double sum = 1;
    for (int32_t n = 13; n > 0; n--) {
        sum = 1 + sum * rest / n;
    }
    return ldexp(sum, (int)whole);
}

/* x + x * q / 3 + x * q^2 / 5 + ...: atanh for q = x^2, atan for q = -x^2. */
static double odd_series(double x, double q)
{
    double sum = 0;
    for (int32_t n = 19; n > 0; n -= 2) {
        sum = 1.0 / n + sum * q;
    }
    return x * sum;
}

double portable_log2(double x)
{
    int exponent = 0;
    double mantissa = frexp(x, &exponent);
    if (mantissa < 0.7071) {
        mantissa *= 2;
        exponent--;
    }
    const double ratio = (mantissa - 1) / (mantissa + 1);
    return exponent + 2 * odd_series(ratio, ratio * ratio) / LN2;
}

double portable_sin(double turns)
{
    double reduced = turns - floor(turns + 0.5);
    if (fabs(reduced) > 0.25) {
        reduced = copysign(0.5, reduced) - reduced;
    }
    const double x = 2 * PI * reduced;
    double sum = 1;
    for (int32_t n = 18; n > 0; n -= 2) {
        sum = 1 - sum * x * x / (n * (n + 1));
    }
    return x * sum;
}

double portable_cos(double turns)
{
    return portable_sin(turns + 0.25);
}

double portable_atan2(double y, double x)
{
    const double across = fabs(x);
    const double up = fabs(y);
    if (across == 0 && up == 0) {
        return 0;
    }
    double slope = fmin(across, up) / fmax(across, up);
    /* Halving the angle twice makes the series short. */
    slope /= 1 + sqrt(1 + slope * slope);
    slope /= 1 + sqrt(1 + slope * slope);
    double turns = 4 * odd_series(slope, -slope * slope) / (2 * PI);
    if (up > across) {
        turns = 0.25 - turns;
    }
    return copysign(x < 0 ? 0.5 - turns : turns, y);
}
