#include "scenes/softening.h"

#include "sim/core/portable_math.h"

#include <string.h>

/* A Gaussian's contrast at half the Nyquist frequency halves for each this much of its variance. */
static const double VARIANCE_A_HALVING = 8 * 0.6931471805599453 / (PI * PI);
static const double MOST_VARIANCE = 64;
static const double MOST_VARIANCE_A_PASS = 0.3;

/* In square pixels. A thin lens spreads a point over a disc, whose deviation is half its radius. */
static double variance_at(const struct lens *lens, const struct camera *camera, double distance)
{
    const double aperture = camera->focal_px * camera->array->pitch_um * 1e-6 / camera->f_number;
    const double disc_px =
        lens->focus > 0 ? aperture * camera->focal_px * (1 / distance - 1 / lens->focus) : 0;
    const double own = lens->mtf < 1 ? -portable_log2(lens->mtf) * VARIANCE_A_HALVING : 0;
    return MIN(own + disc_px * disc_px / 16, MOST_VARIANCE);
}

/* A sampled Gaussian is too sharp when narrow. Passes of three taps have just its contrast. */
struct softening softening_at(const struct lens *lens, const struct camera *camera, double distance)
{
    const double variance = variance_at(lens, camera, distance);
    const int32_t passes = (int32_t)ceil(variance / MOST_VARIANCE_A_PASS);
    const double side = (1 - portable_exp2(-variance / MAX(passes, 1) / VARIANCE_A_HALVING)) / 2;
    double weights[SOFTENING_MAX_RADIUS + 2] = {1};
    for (int32_t pass = 0; pass < passes; pass++) {
        double inner = weights[1];
        for (size_t i = 0; i <= SOFTENING_MAX_RADIUS; i++) {
            const double own = weights[i];
            weights[i] = (1 - 2 * side) * own + side * (inner + weights[i + 1]);
            inner = own;
        }
    }
    const int32_t reach = (int32_t)(3.5 * sqrt(variance)) + 1;
    struct softening softening = {.radius = MIN(passes, reach)};
    double sum = weights[0];
    for (int32_t i = 1; i <= softening.radius; i++) {
        sum += 2 * weights[i];
    }
    for (int32_t i = 0; i <= softening.radius; i++) {
        softening.weights[i] = (float)(weights[i] / sum);
    }
    return softening;
}

static void add_scaled(float *restrict sum, const float *values, float weight, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        sum[i] += values[i] * weight;
    }
}

static void add_shifted(float *sum, const float *row, int32_t shift, float weight, int32_t width)
{
    const int32_t first = MIN(MAX(-shift, 0), width);
    const int32_t end = MAX(MIN(width - shift, width), first);
    for (int32_t x = 0; x < first; x++) {
        sum[x] += row[0] * weight;
    }
    if (end > first) {
        add_scaled(sum + first, row + first + shift, weight, end - first);
    }
    for (int32_t x = end; x < width; x++) {
        sum[x] += row[width - 1] * weight;
    }
}

void softening_apply(const struct softening *softening, float *plane, float *scratch, int32_t width,
                     int32_t height)
{
    const size_t stride = (size_t)width;
    memset(scratch, 0, stride * (size_t)height * sizeof *scratch);
    for (size_t y = 0; y < (size_t)height; y++) {
        for (int32_t shift = -softening->radius; shift <= softening->radius; shift++) {
            add_shifted(scratch + y * stride, plane + y * stride, shift,
                        softening->weights[MAX(shift, -shift)], width);
        }
    }
    memset(plane, 0, stride * (size_t)height * sizeof *plane);
    for (int32_t y = 0; y < height; y++) {
        for (int32_t shift = -softening->radius; shift <= softening->radius; shift++) {
            const size_t from = (size_t)MIN(MAX(y + shift, 0), height - 1);
            add_scaled(plane + (size_t)y * stride, scratch + from * stride,
                       softening->weights[MAX(shift, -shift)], width);
        }
    }
}
