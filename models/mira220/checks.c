/* Holds each frame's settings against the datasheet's limits. */
#include "models/mira220/mira220.h"

#include <stdlib.h>

/* Section 8.2.2 says 304, but Table 39, Table 16 and the vendor's uploads use 300. */
enum { LEAST_ROW_LENGTH = 300 };
enum { LDO_1_OFF = 0x02, LDO_2_OFF = 0x3B, TIMING_PROGRAM_LOADED = 0x0B };

bool mira220_frame_possible(const struct context *context, struct error *why)
{
    if (context->row_length == 0) {
        return error_set(why, "ROW_LENGTH is 0. Write %d or more.", LEAST_ROW_LENGTH);
    }
    if (mira220_window_rows(context) == 0) {
        return error_set(why, "VSIZE1, VSIZE2 and VSIZE3 are all 0. Give a window some rows.");
    }
    if (context->hsize == 0) {
        return error_set(why, "HSIZE is 0. Write half the window's width.");
    }
    return true;
}

/* Section 9. Writing a field twice over, low byte first, also puts a low byte after a high one. */
static void check_byte_order(struct mira220 *sensor, uint16_t address)
{
    const uint16_t *last = sensor->last_write.addresses;
    for (size_t i = 0; last[0] == address + 1 && last[1] != address && i < FIELD_COUNT; i++) {
        const mirasim_field *field = &MIRA220_FIELDS[i].public;
        if (field->address == address && field->byte_count == 2 && field->shift == 0 &&
            !field->big_endian) {
            chip_report(sensor->chip, MSB_FIRST,
                        "%s was written high byte first, and both bytes are assumed to count. To "
                        "be sure, write 0x%04X before 0x%04X.",
                        field->name, address, address + 1);
        }
    }
}

/* The field of the selected context that has its two bytes at these; FIELD_COUNT if none has. */
static enum mira220_field field_at_both(const struct mira220 *sensor, uint16_t one, uint16_t other)
{
    static const enum mira220_field IN_CONTEXT[][2] = {
        {EXP_TIME, EXP_TIME_B}, {VBLANK, VBLANK_B},      {ROW_LENGTH, ROW_LENGTH_B},
        {VSTART1, VSTART1_B},   {VSIZE1, VSIZE1_B},      {HSTART, HSTART_B},
        {HSIZE, HSIZE_B},       {MIPI_HSIZE, MIPI_HSIZE}};
    for (size_t i = 0; abs(one - other) == 1 && i < COUNT_OF(IN_CONTEXT); i++) {
        const enum mira220_field field = IN_CONTEXT[i][mira220_selected_groups(sensor) != 0];
        if (holds(field, one) && holds(field, other)) {
            return field;
        }
    }
    return FIELD_COUNT;
}

void mira220_check_byte_pair(struct mira220 *sensor, uint16_t address, uint8_t previous)
{
    const struct last_write last = sensor->last_write;
    const bool changed = sensor->chip->bank->values[address] != previous;
    const enum mira220_field field = field_at_both(sensor, address, last.addresses[0]);
    const bool ends_pair = field != FIELD_COUNT && !last.ended_pair;
    const bool taken =
        field == EXP_TIME || field == EXP_TIME_B ? last.exposure_started : last.exposure_ended;
    check_byte_order(sensor, address);
    if (ends_pair && taken && changed && last.changed) {
        chip_report(sensor->chip, VALUE_TORN,
                    "a frame took %s between the writes of its two bytes, and is assumed to use "
                    "one old byte and one new. Write it at another time in the frame, or switch "
                    "contexts.",
                    MIRA220_FIELDS[field].public.name);
    }
    sensor->last_write = (struct last_write){
        .addresses = {address, last.addresses[address == last.addresses[0] ? 1 : 0]},
        .changed = changed,
        .ended_pair = ends_pair};
}

static void check_set_up(struct mira220 *sensor)
{
    if (get(sensor, LDO_CONTROL_1) != LDO_1_OFF || get(sensor, LDO_CONTROL_2) != LDO_2_OFF) {
        chip_report(sensor->chip, LDO_ENABLED,
                    "the internal regulators still drive against VDD25. After power-up, write 0x02 "
                    "to 0x401E and 0x3B to 0x4038.");
    }
    if (get(sensor, TIMING_PROGRAM_ACCESS) != TIMING_PROGRAM_LOADED) {
        chip_report(sensor->chip, BASE_UPLOAD_MISSING,
                    "the picture is assumed good without the vendor's pixel timing. A real part "
                    "needs its base upload first.");
    }
    if (!mira220_calibrated(sensor)) {
        chip_report(
            sensor->chip, CALIBRATION_SKIPPED,
            "the picture is assumed good without the trims from OTP. For a real part's best "
            "picture, copy those of Table 35.");
    }
}

static void check_timing(struct mira220 *sensor, const struct context *context)
{
    if (context->row_length < LEAST_ROW_LENGTH) {
        chip_report(sensor->chip, ROW_TOO_SHORT,
                    "ROW_LENGTH=%u is too short for the ADC, though the model runs at it. Write %d "
                    "or more.",
                    context->row_length, LEAST_ROW_LENGTH);
    }
    const uint32_t least = mira220_least_vblank(context);
    if (context->vblank < least && !sensor->sequencer.in_slave_mode) {
        chip_report(sensor->chip, VBLANK_TOO_SMALL,
                    "VBLANK=%u is below the %u rows that ROW_LENGTH=%u needs, and is assumed to "
                    "act as %u. Write that or more.",
                    context->vblank, least, context->row_length, least);
    }
}

static void check_rows(struct mira220 *sensor, const struct context *context)
{
    for (uint32_t i = 0; i < WINDOW_COUNT; i++) {
        const uint32_t end = context->vstart[i] + context->vsize[i];
        if (context->vsize[i] > 0 && end > ARRAY_HEIGHT) {
            chip_report(sensor->chip, WINDOW_OFF_ARRAY,
                        "window %u ends at row %u, and rows past the array are assumed black. Keep "
                        "VSTART%u + VSIZE%u within %d.",
                        i + 1, end, i + 1, i + 1, ARRAY_HEIGHT);
        }
        for (uint32_t k = 0; k < i; k++) {
            const uint32_t first_shared = MAX(context->vstart[i], context->vstart[k]);
            const uint32_t end_shared = MIN(end, context->vstart[k] + context->vsize[k]);
            if (first_shared < end_shared) {
                chip_report(sensor->chip, WINDOWS_OVERLAP,
                            "windows %u and %u both hold rows %u to %u, which are assumed to be "
                            "sent twice. Move them apart.",
                            k + 1, i + 1, first_shared, end_shared - 1);
            }
        }
    }
}

static void check_columns(struct mira220 *sensor, const struct context *context)
{
    const uint32_t end = context->hstart + context->hsize;
    if (2 * end > ARRAY_WIDTH) {
        chip_report(sensor->chip, WINDOW_OFF_ARRAY,
                    "HSTART=%u and HSIZE=%u end at column %u, and columns past the array are "
                    "assumed black. Both count pairs: keep their sum within %d.",
                    context->hstart, context->hsize, 2 * end, ARRAY_WIDTH / 2);
    } else if (abs((int)(context->hstart + end) - ARRAY_WIDTH / 2) > 1) {
        chip_report(sensor->chip, WINDOW_OFF_CENTRE,
                    "the window is not centred, and is assumed to begin at column %u. HSTART=%u "
                    "would centre it.",
                    2 * context->hstart, (ARRAY_WIDTH / 2 - context->hsize) / 2);
    }
    if (get(sensor, MIPI_HSIZE) != 2 * context->hsize) {
        chip_report(sensor->chip, HSIZE_MISMATCH,
                    "MIPI_HSIZE=%u, but HSIZE=%u gives %u columns; lines are assumed to be cut, or "
                    "padded with 0. Write MIPI_HSIZE=%u.",
                    get(sensor, MIPI_HSIZE), context->hsize, 2 * context->hsize,
                    2 * context->hsize);
    } else if (sensor->sequencer.format.width != 2 * context->hsize) {
        chip_report(sensor->chip, LINE_PADDED,
                    "%u columns are assumed to be padded to %u in RAW10. Make HSIZE even.",
                    2 * context->hsize, sensor->sequencer.format.width);
    }
}

static void check_column_power(struct mira220 *sensor, const struct span_plan *span)
{
    uint32_t dead = 0;
    for (uint32_t i = 0; i < span->dead_columns.count; i++) {
        dead += column_overlap(span->dead_columns.ranges[i], span->columns).count;
    }
    if (dead > 0) {
        chip_report(sensor->chip, COLUMNS_POWERED_DOWN,
                    "0x4007=0x%02X and 0x401C=0x%02X switch %u of the window's columns off, which "
                    "are assumed to read 0. Use Table 38's values for a window this wide.",
                    get(sensor, READOUT_POWER_DOWN), get(sensor, READOUT_POWER_UP), dead);
    }
    if (get(sensor, RNC_EN) == 3 && !mira220_dark_columns_powered(sensor)) {
        chip_report(sensor->chip, COLUMNS_POWERED_DOWN,
                    "row-noise correction is on, but its dark columns are switched off. Use Table "
                    "38's values for RNC enabled, or write RNC_EN=0.");
    }
}

static void check_code(struct mira220 *sensor, enum mira220_field field, bool valid,
                       const char *taken_as)
{
    if (!valid) {
        chip_report(sensor->chip, INVALID_SETTING, "%s=0x%02X is assumed to %s",
                    MIRA220_FIELDS[field].public.name, get(sensor, field), taken_as);
    }
}

static void check_codes(struct mira220 *sensor, const struct span_plan *span)
{
    const uint32_t depth = get(sensor, BIT_DEPTH);
    const uint32_t type = get(sensor, CSI2_DTYPE);
    const uint32_t gain = sensor->sequencer.context.gain_code;
    const struct csi2_format *format = &sensor->sequencer.format;
    check_code(sensor, BIT_DEPTH, depth == 2 || depth == 4 || depth == 6,
               "give 12 bits. Write 2, 4 or 6 for 12, 10 or 8 bits.");
    check_code(sensor, CSI2_DTYPE, type == 4 || type == 2 || type == 1,
               "give RAW12. Write 4, 2 or 1 for RAW12, RAW10 or RAW8.");
    check_code(sensor, RNC_EN, get(sensor, RNC_EN) % 3 == 0, "mean off. Write 3 or 0.");
    check_code(sensor, TEST_PATTERN_CFG,
               span->pattern != PATTERN_OFF || (get(sensor, TEST_PATTERN_CFG) & 1) == 0,
               "give no pattern. Write 0x01, 0x11, 0x41 or 0x51.");
    check_code(sensor, PIXEL_DATA_SUPP, format->lines || format->embedded_size > 0,
               "send empty frames here. For statistics alone, write 3 and set HIST_EN=1.");
    check_code(sensor, POLARITY, get(sensor, POLARITY) == 0,
               "change nothing, but a real part's link may fail. Write 0.");
    if (gain != 8 && gain != 4 && gain != 2) {
        chip_report(sensor->chip, INVALID_SETTING,
                    "ANALOG_GAIN=%u is assumed to give a gain of %.3g. Write 8, 4 or 2 for 1, 2 "
                    "or 4.",
                    gain, span->analog_gain);
    }
    if (span->output_bits != format->bits) {
        chip_report(sensor->chip, DEPTH_MISMATCH,
                    "BIT_DEPTH=%u gives %u bits, but CSI2_DTYPE=%u sends RAW%u, which is assumed "
                    "to carry the low bits. Write CSI2_DTYPE=%u.",
                    depth, span->output_bits, type, format->bits,
                    1U << (span->output_bits - 8) / 2);
    }
}

static void note_assumption(struct mira220 *sensor, bool in_use, const char *assumption)
{
    if (in_use) {
        chip_report(sensor->chip, ASSUMED_BEHAVIOUR, "%s", assumption);
    }
}

static void note_assumptions(struct mira220 *sensor, const struct frame_plan *plan)
{
    note_assumption(sensor, plan->span.pattern != PATTERN_OFF,
                    "the test pattern's values are assumed.");
    note_assumption(sensor, plan->histogram,
                    "the histogram's words are assumed little-endian, and HIST_USAGE_RATIO to be "
                    "the pairs skipped after each pair.");
    note_assumption(sensor,
                    get(sensor, RNC_EN) != 3 || !get(sensor, CDS_IMG) || !get(sensor, CDS_RNC),
                    "the noise without digital CDS or row-noise correction is of assumed size.");
    note_assumption(sensor, get(sensor, SCRAMBLING_EN),
                    "the scrambler's bit order, and its seed on lane 1, are unconfirmed.");
    note_assumption(sensor, get(sensor, DPDN_SWAP) != 0,
                    "DPDN_SWAP's bits are assumed to be lane 0, lane 1 and the clock.");
    note_assumption(
        sensor, sensor->sequencer.in_slave_mode && get(sensor, EXT_EXP_DELAY) > 0,
        "EXT_EXP_DELAY is assumed to delay the end of an exposure as well as its start.");
}

void mira220_check_frame(struct mira220 *sensor)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    check_set_up(sensor);
    check_timing(sensor, &sequencer->context);
    check_rows(sensor, &sequencer->context);
    check_columns(sensor, &sequencer->context);
    check_column_power(sensor, &sequencer->plan.span);
    check_codes(sensor, &sequencer->plan.span);
    note_assumptions(sensor, &sequencer->plan);
}

static void check_rate(struct mira220 *sensor, double mbps)
{
    const uint32_t halvings = get(sensor, MIPI_PLL_POSTDIV) >> 1;
    /* Table 26's slowest column is 79.2; a clock within tolerance may take a little off that. */
    if (mbps < 79 || mbps > 1500) {
        chip_report(sensor->chip, LINK_RATE,
                    "the lanes run at %.1f Mbit/s, outside 80 to 1500. Write a column of Table 26.",
                    mbps);
    } else if (halvings > 8 || get(sensor, MIPI_PHY_DIVIDER) + 1 != 1U << halvings) {
        chip_report(
            sensor->chip, LINK_RATE,
            "0x5097=0x%02X does not go with 0x5090=0x%02X. Write a whole column of Table 26.",
            get(sensor, MIPI_PHY_DIVIDER), get(sensor, MIPI_PLL_POSTDIV));
    }
}

void mira220_check_link(struct mira220 *sensor)
{
    const struct dphy_settings phy = mira220_link_settings(sensor);
    const uint32_t row_length = sensor->sequencer.plan.row_cycles;
    const uint64_t line_ps = csi2_line_ps(&sensor->sequencer.format, &phy);
    const double mbps = (double)phy.lane_bps / 1e6;
    check_rate(sensor, mbps);
    note_assumption(sensor, sensor->link.clock_held,
                    "a row has no time to stop the clock lane between packets, so it is assumed to "
                    "run for the whole frame.");
    if (line_ps > cycles_to_ps(row_length, sensor->clock.hz)) {
        const uint64_t needed = clock_cycle_at(&(struct clock){sensor->clock.hz, 0}, line_ps);
        chip_report(
            sensor->chip, LINK_OVERRUN,
            "a row needs %.1f us on %u lane%s at %.0f Mbit/s, but ROW_LENGTH=%u allows %.1f "
            "us; rows that find the link busy are assumed lost. %s ROW_LENGTH to at least "
            "%llu.",
            (double)line_ps / MIRASIM_US, phy.lanes, phy.lanes > 1 ? "s" : "", mbps, row_length,
            microseconds(sensor, row_length),
            phy.lanes == 1 ? "Set LANE=1 for two lanes, or raise" : "Raise",
            (unsigned long long)needed);
    }
}
