/* The on-chip oscillator, whose rate follows the supply, the temperature and the die. */
#include "models/naneye/naneye.h"

#include "sim/pixel/noise.h"

enum { FIRST_MV = 1600, STEP_MV = 100, ROOM_C = 25, TYPICAL_DIE = 1, OSCILLATOR_STREAM = 0x4F5343 };

/* Figure 15's typical curve, and the slopes of Figure 16, from 1.6 to 2.4 V. */
static const double FPS[] = {42.9, 46.0, 48.8, 51.6, 54.2, 56.4, 58.6, 60.4, 62.1};
static const double FPS_LOST_A_KELVIN[] = {0.0600, 0.0650, 0.0700, 0.0713, 0.0725,
                                           0.0725, 0.0725, 0.0700, 0.0675};

/* Assumed, and well inside Figure 15's 15%, so that any two dies can be trimmed to one rate. */
static const double DIE_SPREAD = 0.04;

/* The ends of the curve go on straight, up to the absolute maximum. */
static double at_supply(const double curve[COUNT_OF(FPS)], uint32_t millivolts)
{
    const double steps = ((double)MIN(millivolts, 3000) - FIRST_MV) / STEP_MV;
    const size_t below = MIN((size_t)MAX(steps, 0), COUNT_OF(FPS) - 2);
    return curve[below] + (curve[below + 1] - curve[below]) * (steps - (double)below);
}

static double die_factor(uint64_t seed)
{
    const double draw = noise_bits(noise_key(seed, OSCILLATOR_STREAM), 0) * 0x1p-31 - 1;
    return seed == TYPICAL_DIE ? 1 : 1 + DIE_SPREAD * draw;
}

double naneye_frame_rate(const struct naneye *sensor)
{
    const uint32_t millivolts = level(sensor, VDDD);
    const double warming = sensor->chip->temperature_c - ROOM_C;
    return (at_supply(FPS, millivolts) - at_supply(FPS_LOST_A_KELVIN, millivolts) * warming) *
           die_factor(chip_die_seed(sensor->chip));
}
