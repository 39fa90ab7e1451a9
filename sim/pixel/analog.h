/* One array row, from light to the ADC's codes. */
#ifndef SIM_PIXEL_ANALOG_H
#define SIM_PIXEL_ANALOG_H

#include "sim/pixel/die.h"

/* What all rows of one exposure share. */
struct exposure {
    const struct pixel_physics *physics;
    const struct die *die;
    const struct light_view *view; /* already exposed */
    float light_scale;
    float dark_e;
    float black_sun_e;
    bool noisy;
    uint64_t noise_key;
};

struct analog_scratch {
    _Alignas(64) float light[PLAN_MAX_WIDTH + LIGHT_ROW_SLACK];
    _Alignas(64) float deviates[PLAN_MAX_WIDTH];
    _Alignas(64) float charge[PLAN_MAX_WIDTH];
};

/* Fills dark_e and black_sun_e. */
void exposure_set_duration(struct exposure *exposure, uint64_t duration_ps, double temperature_c);

/* Writes the span's columns of array row y, in the array's order. */
void analog_read_row(const struct pixel_kernels *kernels, const struct exposure *exposure,
                     const struct span_plan *span, int32_t y, uint64_t read_ps,
                     struct analog_scratch *scratch, uint16_t *codes);

#endif
