/* From registers to a frame plan: sections 8.2.3, 8.2.4, 8.4 and 8.5. */
#include "models/mira220/mira220.h"

#include <string.h>

/* Section 7.6.4, at the usual clock. */
static const uint64_t START_LAG_PS = 2015 * MIRASIM_NS;
static const uint64_t END_LAG_PS = 20110 * MIRASIM_NS;

/* From the vendor's measurements at 12 bits and gain 1. */
static const float CODES_PER_E = 0.35F;
enum { ADC_BITS = 12, BLACK_ABOVE_TARGET = 110, USUAL_DARK_TARGET = 100 };
/* With quantisation, these two make the 7.0 e- of Table 5. */
static const float READ_NOISE_E = 6.78F;
static const float CORRECTED_ROW_NOISE_E = 1.54F;

/* Assumed: the size of what each correction removes. */
static const float RAW_ROW_NOISE_E = 14.0F;
static const float ROW_NOISE_WITHOUT_CDS_E = 4.0F;
static const float READ_NOISE_WITHOUT_CDS_E = 10.0F;
static const float COLUMN_OFFSET_WITHOUT_CDS_E = 30.0F;

/*
 * Figure 31, as Table 38 implies it: bit 0 is the columns of the VGA window, bit 1 the rest of the
 * 1.4 MP window, bit 2 the rest of the array, and bit 3 the dark columns that measure row noise.
 */
static const struct segment {
    uint32_t bit;
    struct column_range columns;
} SEGMENTS[] = {
    {2, {0, 160}}, {1, {160, 320}}, {0, {480, 640}}, {1, {1120, 320}}, {2, {1440, 160}}};
enum { DARK_SEGMENT = 1 << 3 };

static struct column_set segment_columns(uint32_t segments)
{
    struct column_set set = {0};
    for (size_t i = 0; i < COUNT_OF(SEGMENTS); i++) {
        if (segments >> SEGMENTS[i].bit & 1) {
            set.ranges[set.count++] = SEGMENTS[i].columns;
        }
    }
    return set;
}

static uint32_t unpowered_segments(const struct mira220 *sensor)
{
    const uint32_t down = get(sensor, READOUT_POWER_DOWN);
    return down | down >> 4 | ~get(sensor, READOUT_POWER_UP);
}

bool mira220_dark_columns_powered(const struct mira220 *sensor)
{
    return (unpowered_segments(sensor) & DARK_SEGMENT) == 0;
}

/* Table 28. */
uint32_t mira220_pixel_bits(const struct mira220 *sensor)
{
    const uint32_t code = get(sensor, BIT_DEPTH);
    return code == 6 ? 8 : code == 4 ? 10 : 12;
}

/* Table 20: a flip turns each window over, and keeps their order. */
static void plan_windows(const struct mira220 *sensor, const struct context *context,
                         struct span_plan *span)
{
    const bool flipped = get(sensor, VFLIP);
    for (size_t i = 0; i < WINDOW_COUNT; i++) {
        const uint32_t first = context->vstart[i] + (flipped ? context->vsize[i] - 1 : 0);
        span->windows[i] = (struct row_window){
            .first = (int32_t)first, .step = flipped ? -1 : 1, .rows = context->vsize[i]};
    }
    span->window_count = WINDOW_COUNT;
    span->columns = (struct column_range){2 * context->hstart, 2 * context->hsize};
    span->mirror = context->hflip;
}

static void plan_adc(const struct mira220 *sensor, const struct context *context,
                     struct span_plan *span)
{
    const bool row_corrected = get(sensor, RNC_EN) == 3 && mira220_dark_columns_powered(sensor);
    const bool double_sampled = get(sensor, CDS_IMG);
    const uint32_t dark_level = row_corrected ? get(sensor, RNC_DARK_TARGET) : USUAL_DARK_TARGET;
    span->read_noise_e = double_sampled ? READ_NOISE_E : READ_NOISE_WITHOUT_CDS_E;
    span->column_offset_e = double_sampled ? 0 : COLUMN_OFFSET_WITHOUT_CDS_E;
    span->row_noise_e = !row_corrected         ? RAW_ROW_NOISE_E
                        : get(sensor, CDS_RNC) ? CORRECTED_ROW_NOISE_E
                                               : ROW_NOISE_WITHOUT_CDS_E;
    span->black_sun_columns = segment_columns(get(sensor, BSP));
    span->dead_columns = segment_columns(unpowered_segments(sensor));
    span->analog_gain = 8.0 / MAX(context->gain_code, 1);
    span->codes_per_e = CODES_PER_E * (float)span->analog_gain;
    span->adc_bits = ADC_BITS;
    span->white_code = MIN(get(sensor, ADC_LIMIT), (1U << ADC_BITS) - 1);
    span->black_code = MIN(dark_level + BLACK_ABOVE_TARGET, span->white_code);
}

/* Table 31. */
static struct defect_correction plan_correction(const struct mira220 *sensor)
{
    const uint32_t config = get(sensor, DC_CFG);
    return (struct defect_correction){.enabled = config & 1,
                                      .along_row = config & 2,
                                      .replacement = (enum defect_replacement)(config >> 4),
                                      .low_shift = get(sensor, DC_LIMIT_LOW),
                                      .high_shift = get(sensor, DC_LIMIT_HIGH),
                                      .high_from_headroom = get(sensor, DC_LIMIT_HIGH_MODE)};
}

/* Table 37. */
static enum test_pattern plan_pattern(const struct mira220 *sensor)
{
    static const enum test_pattern PATTERNS[8] = {[0] = PATTERN_VERTICAL_GRADIENT,
                                                  [1] = PATTERN_DIAGONAL_GRADIENT,
                                                  [4] = PATTERN_WALKING_ONES,
                                                  [5] = PATTERN_WALKING_ZEROS};
    const uint32_t config = get(sensor, TEST_PATTERN_CFG);
    return config & 1 ? PATTERNS[config >> 4] : PATTERN_OFF;
}

struct span_plan mira220_plan_span(const struct mira220 *sensor, const struct context *context)
{
    struct span_plan span = {.correction = plan_correction(sensor),
                             .output_bits = mira220_pixel_bits(sensor),
                             .pattern = plan_pattern(sensor),
                             .reverse_bits = get(sensor, BIT_ORDER)};
    plan_windows(sensor, context, &span);
    plan_adc(sensor, context, &span);
    return span;
}

static uint64_t after_lag(const struct mira220 *sensor, uint64_t cycle, uint64_t lag_ps)
{
    return clock_time_ps(&sensor->clock, cycle) + lag_ps * USUAL_CLOCK_HZ / sensor->clock.hz;
}

struct frame_plan mira220_plan_frame(const struct mira220 *sensor, const struct context *context)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    const uint64_t period = sequencer->in_slave_mode ? 0 : mira220_frame_cycles(context);
    return (struct frame_plan){.exposure = {after_lag(sensor, sequencer->start, START_LAG_PS),
                                            after_lag(sensor, sequencer->end, END_LAG_PS)},
                               .period_ps = cycles_to_ps(period, sensor->clock.hz),
                               .clock = sensor->clock,
                               .first_cycle = sequencer->end + GLOB_CYCLES,
                               .row_cycles = context->row_length,
                               .rows = mira220_window_rows(context),
                               .histogram = mira220_link_format(sensor).embedded_size > 0,
                               .histogram_skipped_pairs = get(sensor, HIST_USAGE_RATIO),
                               .span = mira220_plan_span(sensor, context)};
}

/* Figure 28. The order of bytes in a word is assumed. */
void mira220_write_statistics(const struct histogram *histogram, uint8_t *payload)
{
    uint32_t words[STATISTICS_SIZE / 4] = {UINT32_MAX, 0, histogram->black};
    memcpy(&words[3], histogram->bins, sizeof histogram->bins);
    words[3 + HISTOGRAM_BINS] = histogram->white;
    for (size_t i = 0; i < STATISTICS_SIZE; i++) {
        payload[i] = (uint8_t)(words[i / 4] >> 8 * (i % 4));
    }
}
