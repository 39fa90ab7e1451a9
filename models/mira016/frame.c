/* From registers to a frame plan. The datasheet lists these features; vendor code shows them. */
#include "models/mira016/mira016.h"

/* At a ramp gain of 1. The vendor's 1x, which is 1.018, then puts the full well at full scale. */
static const double CODES_PER_E = 0.0955;
/*
 * The vendor measured 5.7 e- in the pixel. With quantisation at 10 bits and gain 2, these two make
 * the 6.1 e- of Table 3.
 */
static const float READ_NOISE_E = 5.65F;
static const float CLAMPED_ROW_NOISE_E = 1.7F;
/* Assumed: the size of what each clamp removes. */
static const float RAW_ROW_NOISE_E = 4.8F;
static const float RAW_COLUMN_OFFSET_E = 2.0F;

enum { CLAMP_ROWS = 1 << 0, CLAMP_COLUMNS = 1 << 1 };
enum { TEST_FIXED_WORD = 1, TEST_GRADIENT = 2 };
/* Ours: a window that reaches far past the array is cut to this. */
enum { LONGEST_SIDE = 1024 };

uint32_t mira016_pixel_bits(const struct mira016 *sensor)
{
    const uint32_t mode = mira016_setting(sensor, DPATH_BITMODE);
    return 8 + 2 * MIN(mode, 2);
}

/* Returns the rows of the output. */
static uint32_t plan_rows(const struct mira016 *sensor, const struct context *context,
                          struct span_plan *span)
{
    const int32_t direction = mira016_setting(sensor, YWIN_DIR) ? -1 : 1;
    const uint32_t binning = of(context, YBINNING);
    uint32_t read = 0;
    for (uint32_t i = 0; i < WINDOW_COUNT; i++) {
        if ((of(context, YWIN_ENA) >> i & 1) == 0) {
            continue;
        }
        const uint32_t fields = i * (YWIN1_SIZE - YWIN0_SIZE);
        const uint32_t size = mira016_setting(sensor, YWIN0_SIZE + fields);
        const int32_t step = direction * (1 << mira016_setting(sensor, YWIN0_SUBS + fields));
        const uint32_t sent = read >> binning;
        read += MIN(size, (uint32_t)LONGEST_SIDE);
        span->windows[i] =
            (struct row_window){.first = (int32_t)mira016_setting(sensor, YWIN0_START + fields),
                                .step = binning ? 2 * step : step,
                                .rows = (read >> binning) - sent,
                                .binned_with = binning ? step : 0};
    }
    span->window_count = WINDOW_COUNT;
    return read >> binning;
}

static void plan_columns(const struct context *context, struct span_plan *span)
{
    const uint32_t left = of(context, XWIN_LEFT);
    const uint32_t right = of(context, XWIN_RIGHT);
    span->columns = (struct column_range){
        left, right >= left ? MIN(right - left + 1, (uint32_t)LONGEST_SIDE) : 0};
    span->mirror = of(context, XMIRROR);
    span->digital.column_step = 1U << of(context, XSUBSAMPLING);
    span->digital.bin_columns = of(context, XBINNING);
}

static void plan_noise(const struct mira016 *sensor, struct span_plan *span)
{
    const uint32_t clamps = mira016_setting(sensor, BLACK_CLAMP_ENBL);
    span->read_noise_e = READ_NOISE_E;
    span->row_noise_e = clamps & CLAMP_ROWS ? CLAMPED_ROW_NOISE_E : RAW_ROW_NOISE_E;
    span->column_offset_e = clamps & CLAMP_COLUMNS ? 0 : RAW_COLUMN_OFFSET_E;
    if (!mira016_setting(sensor, BSP_COMP_EN)) {
        span->black_sun_columns = (struct column_set){{{0, ARRAY_SIDE}}, 1};
    }
}

/* pixel = (electrons x CODES_PER_E x ramp + EOB_TARGET) x digital, clipped to the bit mode. */
static void plan_gain(const struct mira016 *sensor, const struct context *context,
                      struct span_plan *span)
{
    const uint32_t bits = mira016_pixel_bits(sensor);
    const uint32_t halvings =
        mira016_setting(sensor, BIAS_RG_MULT) + mira016_setting(sensor, CLKGEN_ADC_DIV);
    const double ramp = 228.0 / ((mira016_setting(sensor, BIAS_RG_ADCGAIN) + 21) << halvings);
    const double digital =
        (of(context, GDIG_AMP) + 1) * (mira016_setting(sensor, GDIG_PREAMP) + 1) / 256.0;
    const uint32_t reset_ramp = mira016_setting(sensor, ADC_CYC_ACT1);
    const uint32_t signal_ramp = mira016_setting(sensor, ADC_CYC_ACT2);
    const uint32_t codes = signal_ramp > reset_ramp ? 2 * (signal_ramp - reset_ramp) : 0;
    const uint32_t black = mira016_setting(sensor, EOB_TARGET);
    span->codes_per_e = (float)(CODES_PER_E * ramp);
    span->black_code = MIN(black, (uint32_t)PLAN_MAX_ADC_CODE);
    span->white_code = MIN(span->black_code + codes, (uint32_t)PLAN_MAX_ADC_CODE);
    /* Vendor modes scale the ADC's codes down digitally, and call the result the analog gain. */
    span->analog_gain = ramp * MIN(digital, 1) * 1024 / (1U << bits);
    span->digital_gain = MAX(digital, 1);

    /*
     * The vendor halves the digital gain for 2 x 2 binning. Rows take two conversions and double
     * the CDS offset, so it is assumed that they add and that columns are averaged.
     */
    const uint32_t binnings = of(context, XBINNING) + of(context, YBINNING);
    const uint32_t signal_codes = (span->white_code - span->black_code) << of(context, YBINNING);
    const double white = (span->black_code + signal_codes) * digital;
    span->digital.gain = (float)(digital / (1U << of(context, XBINNING)));
    span->digital.black_code = (float)(span->black_code * digital);
    span->digital.white_code = MIN((uint32_t)white, (1U << bits) - 1);
    /* Where the stage would only clip, the ADC can do that in less time. */
    span->digital.enabled = digital != 1 || binnings > 0 || span->digital.column_step > 1 ||
                            span->black_code > span->digital.white_code;
    if (!span->digital.enabled) {
        span->white_code = span->digital.white_code;
    }
    span->adc_bits = bits;
    span->output_bits = bits;
}

/* Assumed to work as the Mira220's does along a row. */
static struct defect_correction plan_correction(const struct mira016 *sensor)
{
    return (struct defect_correction){
        .enabled = mira016_setting(sensor, DEFECT_ON),
        .along_row = true,
        .replacement = (enum defect_replacement)mira016_setting(sensor, DEFECT_MODE),
        .low_shift = mira016_setting(sensor, DEFECT_LIMIT_LOW),
        .high_shift = mira016_setting(sensor, DEFECT_LIMIT_HIGH),
        .high_from_headroom = mira016_setting(sensor, DEFECT_LIMIT_HIGH_MODE)};
}

static void plan_pattern(const struct mira016 *sensor, struct span_plan *span)
{
    const uint32_t pattern = mira016_setting(sensor, TEST_LVDS);
    const int64_t code = RAMP_STEPS_A_CODE;
    span->pattern =
        pattern == TEST_FIXED_WORD || pattern == TEST_GRADIENT ? PATTERN_RAMP : PATTERN_OFF;
    span->ramp = pattern == TEST_FIXED_WORD
                     ? (struct ramp){code * mira016_setting(sensor, TRAINING_WORD), 0, 0, true}
                     : (struct ramp){0, code, code * mira016_setting(sensor, DELTA_TEST_IMG), true};
}

struct frame_plan mira016_plan_frame(const struct mira016 *sensor, const struct context *context)
{
    struct frame_plan plan = {.row_cycles = BITS_A_SEQUENCER_CLOCK * of(context, ROW_LENGTH),
                              .histogram = of(context, STAT_NROF_HIST) > 0,
                              .tiles = {.enabled = of(context, EN_EVENT_DETECTION),
                                        .x = mira016_setting(sensor, TILE_XSTART),
                                        .y = mira016_setting(sensor, TILE_YSTART),
                                        .tile_width = mira016_setting(sensor, TILE_WIDTH),
                                        .tile_height = mira016_setting(sensor, TILE_HEIGHT)},
                              .span.correction = plan_correction(sensor)};
    plan.rows = plan_rows(sensor, context, &plan.span);
    plan_columns(context, &plan.span);
    plan_noise(sensor, &plan.span);
    plan_gain(sensor, context, &plan.span);
    plan_pattern(sensor, &plan.span);
    return plan;
}

/* Assumed: equal bins over the whole frame, each a big-endian count like the registers. */
void mira016_write_statistics(const struct histogram *histogram, uint8_t *payload)
{
    for (size_t i = 0; i < STATISTICS_SIZE; i++) {
        payload[i] = (uint8_t)(histogram->bins[i / 4] >> (24 - 8 * (i % 4)));
    }
}
