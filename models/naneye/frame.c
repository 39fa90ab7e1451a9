/* From the register to the frame plan. */
#include "models/naneye/naneye.h"

#include <math.h>

enum { WHITE = (1 << MANCHESTER_BITS) - 1, LEAST_EXPOSED_ROWS = 2 };

/* Figure 11, by INVERSE_GAIN. */
static const struct gain_step {
    double responsivity; /* codes for each nJ/cm2 */
    double dark_noise;
    double full_scale;
} GAIN_STEPS[] = {{11.5, 2.6, 808}, {7.2, 1.6, 834}, {5.5, 1.1, 890}, {4.6, 1.0, 655}};
enum { UNITY_GAIN = 2 };

/* 1 nJ/cm2 at 625 nm is 283.2 photons on a pixel, and the QE is 30%. */
static const double ELECTRONS_AT_UNIT_LIGHT = 84.95;
/* With a PRNU of 5%, EMVA 1288 finds saturation at this share of the level where pixels clip. */
static const double SATURATION_SHARE = 0.91;

/* All assumed: Figure 28 has no scale. */
static const int32_t DARK_LEVELS[] = {24, 44, 76, 108};
enum { CODES_A_VREF_STEP = 8, CODES_A_VRST_STEP = 4 };
static const double SWING_AT_LOW_VRST = 0.92;

/* Figure 18, and the pixel that is never sent. */
static const struct wired_pixel WIRED_PIXELS[] = {{1, 0, WHITE}, {2, 0, 0},         {3, 0, WHITE},
                                                  {246, 249, 0}, {247, 249, WHITE}, {248, 249, 0}};

static uint32_t dark_level(const struct naneye *sensor)
{
    return (uint32_t)(DARK_LEVELS[get(sensor, OFFSET)] +
                      CODES_A_VREF_STEP * ((int32_t)get(sensor, VREF_CDS) - ADVISED_VREF_CDS) +
                      CODES_A_VRST_STEP * ((int32_t)get(sensor, VRST_PIXEL) - ADVISED_VRST_PIXEL));
}

static struct span_plan plan_span(const struct naneye *sensor)
{
    const struct gain_step *step = &GAIN_STEPS[get(sensor, INVERSE_GAIN)];
    const double codes_per_e = step->responsivity / ELECTRONS_AT_UNIT_LIGHT;
    const double quantisation_variance = 1.0 / 12;
    const double read_noise = sqrt(step->dark_noise * step->dark_noise - quantisation_variance);
    const double swing = step->full_scale / SATURATION_SHARE *
                         (get(sensor, VRST_PIXEL) < ADVISED_VRST_PIXEL ? SWING_AT_LOW_VRST : 1);
    const uint32_t black = dark_level(sensor);
    return (struct span_plan){.windows = {{.first = 0, .step = 1, .rows = MANCHESTER_HEIGHT}},
                              .window_count = 1,
                              .columns = {0, MANCHESTER_WIDTH},
                              .read_noise_e = (float)(read_noise / codes_per_e),
                              .analog_gain =
                                  step->responsivity / GAIN_STEPS[UNITY_GAIN].responsivity,
                              .codes_per_e = (float)codes_per_e,
                              .black_code = black,
                              .white_code = MIN(black + (uint32_t)swing, (uint32_t)WHITE),
                              .dead_columns = {{{0, 1}}, 1},
                              .wired_pixels = WIRED_PIXELS,
                              .wired_pixel_count = COUNT_OF(WIRED_PIXELS),
                              .adc_bits = MANCHESTER_BITS,
                              .output_bits = MANCHESTER_BITS};
}

/* Equation 1. */
static uint64_t exposure_ps(uint32_t rows_in_reset, uint64_t period_ps)
{
    const int32_t rows = MAX(MANCHESTER_HEIGHT - (int32_t)rows_in_reset, LEAST_EXPOSED_ROWS);
    return period_ps * (uint64_t)rows / MANCHESTER_HEIGHT;
}

struct frame_plan naneye_plan_frame(const struct naneye *sensor)
{
    const uint64_t hz = sensor->clock.hz;
    const uint64_t period_ps = cycles_to_ps(MANCHESTER_CYCLE_CHIPS, hz);
    const uint64_t start_ps = now_ps(sensor);
    return (struct frame_plan){
        .exposure = {start_ps - exposure_ps(sensor->integrating_rows_in_reset, period_ps),
                     start_ps},
        .row_delay_ps = MANCHESTER_ROW_CHIPS * (double)MIRASIM_S / (double)hz,
        .period_ps = period_ps,
        .clock = {hz, start_ps},
        .row_cycles = MANCHESTER_ROW_CHIPS,
        .rows = MANCHESTER_HEIGHT,
        .span = plan_span(sensor)};
}
