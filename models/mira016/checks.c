/* What is wrong with a frame's settings, and which of them lean on a guess. */
#include "models/mira016/mira016.h"

/* Inferred from the ramps and row lengths of the vendor's modes. */
enum { ADC_CLOCKS_A_SEQUENCER_CLOCK = 4 };

bool mira016_frame_possible(const struct mira016 *sensor, const struct context *context,
                            struct error *why)
{
    const struct frame_plan plan = mira016_plan_frame(sensor, context);
    if (plan.row_cycles == 0) {
        return error_set(why, "ROW_LENGTH is 0 in context %u. Write 1092 or so.", context->index);
    }
    if (plan.rows == 0) {
        return error_set(why,
                         "YWIN_ENA=0x%03X selects no rows in context %u. Enable a window, and give "
                         "it a YWINn_SIZE.",
                         of(context, YWIN_ENA), context->index);
    }
    return plan_width(&plan.span) > 0 ||
           error_set(why,
                     "XWIN_LEFT=%u and XWIN_RIGHT=%u leave no columns in context %u. The whole "
                     "width is 14 to 413.",
                     of(context, XWIN_LEFT), of(context, XWIN_RIGHT), context->index);
}

static void check_windows(struct mira016 *sensor, const struct context *context)
{
    const struct span_plan *span = &sensor->sequencer.plan.span;
    if (of(context, XWIN_RIGHT) >= ARRAY_SIDE) {
        chip_report(sensor->chip, WINDOW_OFF_ARRAY,
                    "XWIN_RIGHT=%u is past the last column, %d. The active ones are 14 to 413.",
                    of(context, XWIN_RIGHT), ARRAY_SIDE - 1);
    }
    for (uint32_t i = 0; i < span->window_count; i++) {
        const struct row_window *window = &span->windows[i];
        const int32_t last = window_array_row(window, window->rows - 1) + window->binned_with;
        if (window->rows > 0 && (last < 0 || MAX(window->first, last) >= ARRAY_SIDE)) {
            chip_report(sensor->chip, WINDOW_OFF_ARRAY,
                        "window %u runs from row %d to %d, and the array from 0 to %d. %s", i,
                        window->first, last, ARRAY_SIDE - 1,
                        window->step < 0 ? "With YWIN_DIR=1, its START is its highest row."
                                         : "The active rows are 14 to 413.");
        }
    }
    if (span->windows[0].rows > 0) {
        chip_report(sensor->chip, WINDOW_0_FAULTY,
                    "YWIN_ENA=0x%03X reads window 0, which works here but may not on the part. Use "
                    "windows 1 to 9.",
                    of(context, YWIN_ENA));
    }
}

static void check_adc(struct mira016 *sensor, const struct context *context)
{
    const uint32_t reset_ramp = mira016_setting(sensor, ADC_CYC_ACT1);
    const uint32_t signal_ramp = mira016_setting(sensor, ADC_CYC_ACT2);
    const uint32_t clocks = reset_ramp + mira016_setting(sensor, ADC_CYC_PAUSE) + signal_ramp;
    const uint32_t doublings = mira016_setting(sensor, CLKGEN_ADC_DIV) + of(context, YBINNING);
    const uint32_t least = (clocks << doublings) / ADC_CLOCKS_A_SEQUENCER_CLOCK;
    if (of(context, ROW_LENGTH) < least) {
        chip_report(sensor->chip, ROW_TOO_SHORT,
                    "ROW_LENGTH=%u, but the ADC's ramps%s alone take %u. Raise it well above that, "
                    "or shorten the ramps.",
                    of(context, ROW_LENGTH), of(context, YBINNING) ? " for two binned rows" : "",
                    least);
    }
    if (signal_ramp <= reset_ramp) {
        chip_report(sensor->chip, INVALID_SETTING,
                    "ADC_CYC_ACT2=%u is not above ADC_CYC_ACT1=%u, so every pixel is black. Each "
                    "clock more gives the ADC two codes.",
                    signal_ramp, reset_ramp);
    }
}

static void check_codes(struct mira016 *sensor)
{
    static const struct {
        enum mira016_field field;
        uint32_t invalid;
        const char *remedy;
    } CODES[] = {{TIME_UNIT, 0, "acts as 1. Write CLK_IN in MHz, for microseconds"},
                 {DPATH_BITMODE, 3, "acts as 2. Write 0, 1 or 2"},
                 {TEST_LVDS, 3, "acts as 0. Write 0, 1 or 2"}};
    for (size_t i = 0; i < COUNT_OF(CODES); i++) {
        if (mira016_setting(sensor, CODES[i].field) == CODES[i].invalid) {
            chip_report(sensor->chip, INVALID_SETTING, "%s=%u has no known meaning, and %s.",
                        name_of(CODES[i].field), CODES[i].invalid, CODES[i].remedy);
        }
    }
    if (reg(sensor, PTR_EXP_0) == 0) {
        chip_report(sensor->chip, BASE_UPLOAD_MISSING,
                    "the pixel timing (0x01E2 to 0x0303) was not uploaded. The real part needs the "
                    "vendor's base upload for a picture.");
    }
}

static void check_tiles(struct mira016 *sensor)
{
    const struct frame_plan *plan = &sensor->sequencer.plan;
    const struct tile_grid *grid = &plan->tiles;
    const uint32_t right = grid->x + PLAN_TILES_A_SIDE * grid->tile_width;
    const uint32_t bottom = grid->y + PLAN_TILES_A_SIDE * grid->tile_height;
    if (right == grid->x || bottom == grid->y || right > plan_width(&plan->span) ||
        bottom > plan->rows) {
        chip_report(sensor->chip, TILES_OFF_FRAME,
                    "4 x 4 tiles of %u x %u from (%u, %u) do not fill a part of the %u x %u frame. "
                    "Set TILE_WIDTH and TILE_HEIGHT to a quarter of it.",
                    grid->tile_width, grid->tile_height, grid->x, grid->y, plan_width(&plan->span),
                    plan->rows);
    }
}

static void note_guesses(struct mira016 *sensor, const struct context *context)
{
    const struct frame_plan *plan = &sensor->sequencer.plan;
    const struct {
        bool used;
        const char *guess;
    } guesses[] = {
        {plan->tiles.enabled, "event detection is assumed to compare the sums of 4 x 4 tiles, and "
                              "to flag changes of either sign"},
        {plan->histogram, "the histogram is assumed to be 32 equal bins of 32 bits, big-endian"},
        {plan->span.correction.enabled,
         "defect correction is assumed to judge a pixel by two neighbours on each side"},
        {of(context, XBINNING) || of(context, YBINNING),
         "binning is assumed to add rows and to average columns"},
        {plan->span.pattern == PATTERN_RAMP && plan->span.ramp.step_x != 0,
         "the test gradient is assumed to be x + DELTA_TEST_IMG x y"}};
    for (size_t i = 0; i < COUNT_OF(guesses); i++) {
        if (guesses[i].used) {
            chip_report(sensor->chip, ASSUMED_PROCESSING, "%s.", guesses[i].guess);
        }
    }
}

void mira016_check_frame(struct mira016 *sensor, const struct context *context)
{
    check_windows(sensor, context);
    check_adc(sensor, context);
    check_codes(sensor);
    if (sensor->sequencer.plan.tiles.enabled) {
        check_tiles(sensor);
    }
    note_guesses(sensor, context);
}
