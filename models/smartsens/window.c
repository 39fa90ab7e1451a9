/* The readout area, and the output window that is cut from it: sections 8.6, and 9.8 and 9.9. */
#include "models/smartsens/smartsens.h"

enum { SWITCH_ON = 3 };
/* No ADC converts a row in less, and the limit keeps a run's work in step with its length. */
enum { MOST_LINES_A_SECOND = 1000000 };

static uint32_t span_of(const struct sc *sensor, enum sc_field first, enum sc_field last)
{
    return get(sensor, last) >= get(sensor, first) ? get(sensor, last) - get(sensor, first) + 1 : 0;
}

/* Each nibble of ROW_STEP is a step, and they are taken in turn. */
static bool steps_in_pairs(uint32_t odd, uint32_t even)
{
    return even == 1 && odd > 1 && odd % 2 == 1;
}

struct geometry sc_geometry(const struct sc *sensor)
{
    const uint32_t odd = get(sensor, ROW_STEP) >> 4;
    const uint32_t even = get(sensor, ROW_STEP) & 0xF;
    struct geometry geometry = {.row_factor = MAX((odd + even) / 2, 1),
                                .rows_in_pairs = steps_in_pairs(odd, even),
                                .column_factor = get(sensor, HBIN_EN) + 1,
                                .width = MIN(get(sensor, WIDTH), MAX_OUTPUT_SIZE),
                                .height = MIN(get(sensor, HEIGHT), MAX_OUTPUT_SIZE)};
    geometry.area_rows = span_of(sensor, AREA_Y_START, AREA_Y_END) / geometry.row_factor;
    geometry.area_columns = span_of(sensor, AREA_X_START, AREA_X_END) / geometry.column_factor;
    geometry.y_offset = MIN(get(sensor, Y_OFFSET), geometry.area_rows);
    geometry.rows = MAX(geometry.area_rows, geometry.y_offset + geometry.height);
    return geometry;
}

/* The Mira030's Figure 36. */
uint32_t sc_extra_rows(const struct sc *sensor)
{
    return has(sensor, BLACK_ROW_START) ? span_of(sensor, BLACK_ROW_START, BLACK_ROW_END) +
                                              span_of(sensor, DUMMY_ROW_START, DUMMY_ROW_END)
                                        : sensor->traits->extra_rows;
}

uint32_t sc_active_rows(const struct sc *sensor, bool reading_twice)
{
    return (sc_geometry(sensor).rows + sc_extra_rows(sensor)) << reading_twice;
}

bool sc_explain_empty_frame(const struct sc *sensor, struct error *why)
{
    const struct geometry geometry = sc_geometry(sensor);
    if (geometry.width == 0 || geometry.height == 0) {
        error_set(why, "the output window is %u x %u. Set WIDTH and HEIGHT.", geometry.width,
                  geometry.height);
    } else if (geometry.area_rows == 0 || geometry.area_columns == 0) {
        error_set(why,
                  "the readout area, columns %u to %u and rows %u to %u, is empty. Put each end "
                  "after its start.",
                  get(sensor, AREA_X_START), get(sensor, AREA_X_END), get(sensor, AREA_Y_START),
                  get(sensor, AREA_Y_END));
    } else if ((uint64_t)get(sensor, HTS) * MOST_LINES_A_SECOND < sensor->clocks.system_hz) {
        error_set(why, "HTS=%u at %.6g MHz makes a line shorter than 1 us. Raise HTS.",
                  get(sensor, HTS), (double)sensor->clocks.system_hz / 1e6);
    } else {
        return false;
    }
    return true;
}

/* A flip reverses the area, and the offset then applies. Rows past the area have no window. */
static void plan_rows(const struct sc *sensor, const struct geometry *geometry,
                      struct span_plan *span)
{
    const bool flipped = get(sensor, FLIP) == SWITCH_ON;
    const int32_t direction = flipped ? -1 : 1;
    const int32_t neighbour = geometry->rows_in_pairs ? 2 : 1;
    const struct row_window area = {
        .first = (int32_t)get(sensor, flipped ? AREA_Y_END : AREA_Y_START),
        .step = direction * (int32_t)geometry->row_factor,
        .in_pairs = geometry->rows_in_pairs,
        .binned_with = get(sensor, VBIN_EN) ? direction * neighbour : 0};
    const uint32_t rows = MIN(geometry->height, geometry->area_rows - geometry->y_offset);
    /* A window of pairs begins with the first of a pair. */
    const uint32_t odd_rows = MIN(geometry->rows_in_pairs ? geometry->y_offset % 2 : 0, rows);
    span->windows[0] = area;
    span->windows[0].first = window_array_row(&area, geometry->y_offset);
    span->windows[0].rows = odd_rows;
    span->windows[1] = area;
    span->windows[1].first = window_array_row(&area, geometry->y_offset + odd_rows);
    span->windows[1].rows = rows - odd_rows;
    span->window_count = 2;
}

static void plan_columns(const struct sc *sensor, const struct geometry *geometry,
                         struct span_plan *span)
{
    const uint32_t factor = geometry->column_factor;
    const uint32_t offset = MIN(get(sensor, X_OFFSET), geometry->area_columns);
    const uint32_t within = MIN(geometry->width, geometry->area_columns - offset);
    const uint32_t count = MIN(within * factor, PLAN_MAX_WIDTH);
    span->mirror = get(sensor, MIRROR) == SWITCH_ON;
    span->columns =
        (struct column_range){span->mirror ? get(sensor, AREA_X_END) + 1 - offset * factor - count
                                           : get(sensor, AREA_X_START) + offset * factor,
                              count};
}

void sc_plan_window(const struct sc *sensor, const struct geometry *geometry,
                    struct span_plan *span)
{
    plan_rows(sensor, geometry, span);
    plan_columns(sensor, geometry, span);
}

static void check_switch(struct sc *sensor, enum sc_field name, const char *taken_as)
{
    const uint32_t value = get(sensor, name);
    if (value != 0 && value != SWITCH_ON) {
        chip_report(sensor->chip, INVALID_SETTING,
                    "%s (0x%04X) is %u, and is taken as %s. Set both of its bits, or neither.",
                    field_of(sensor, name)->name, field_of(sensor, name)->address, value, taken_as);
    }
}

static void check_fit(struct sc *sensor, const struct geometry *geometry)
{
    const struct light_array *array = &sensor->physics->array;
    if (get(sensor, X_OFFSET) + get(sensor, WIDTH) > geometry->area_columns ||
        get(sensor, Y_OFFSET) + get(sensor, HEIGHT) > geometry->area_rows) {
        chip_report(sensor->chip, WINDOW_OVERRUN,
                    "a window of %u x %u at (%u, %u) does not fit a readout area of %u x %u, and "
                    "the rest is assumed to be black. Shrink the window or its offsets, or widen "
                    "the area (0x3200 to 0x3207).",
                    get(sensor, WIDTH), get(sensor, HEIGHT), get(sensor, X_OFFSET),
                    get(sensor, Y_OFFSET), geometry->area_columns, geometry->area_rows);
    }
    if (get(sensor, AREA_X_END) >= array->width || get(sensor, AREA_Y_END) >= array->height) {
        chip_report(sensor->chip, AREA_OFF_ARRAY,
                    "the readout area ends at (%u, %u), and pixels off the array are assumed to be "
                    "black. End it by (%u, %u).",
                    get(sensor, AREA_X_END), get(sensor, AREA_Y_END), array->width - 1,
                    array->height - 1);
    }
    if (get(sensor, Y_OFFSET) < sensor->traits->least_row_offset) {
        chip_report(sensor->chip, ROW_OFFSET_TOO_SMALL,
                    "Y_OFFSET is %u. Make it %u or more, and start the readout area that much "
                    "sooner.",
                    get(sensor, Y_OFFSET), sensor->traits->least_row_offset);
    }
}

static void check_binning(struct sc *sensor, const struct geometry *geometry)
{
    enum { VBIN_MODE_ON = 1 << 0, HBIN_HALVES = 1 << 2 };
    if (get(sensor, VBIN_EN) &&
        (geometry->row_factor == 1 || !(get(sensor, VBIN_MODE) & VBIN_MODE_ON) ||
         !get(sensor, VBIN_TIMING))) {
        chip_report(sensor->chip, BINNING_INCOMPLETE,
                    "VBIN_EN is set with ROW_STEP=0x%02X, VBIN_MODE=%u and VBIN_TIMING=%u; rows "
                    "are assumed to be averaged all the same. Write 0x22, 1 and 1.",
                    get(sensor, ROW_STEP), get(sensor, VBIN_MODE), get(sensor, VBIN_TIMING));
    }
    if (get(sensor, HBIN_EN) && !(get(sensor, HBIN_SETUP) & HBIN_HALVES)) {
        chip_report(sensor->chip, BINNING_INCOMPLETE,
                    "HBIN_EN is set with HBIN_SETUP=0x%02X; the columns are assumed to be halved "
                    "all the same. Write 0x14 to 0x5901.",
                    get(sensor, HBIN_SETUP));
    }
}

void sc_check_window(struct sc *sensor, const struct geometry *geometry)
{
    const uint32_t step = get(sensor, ROW_STEP);
    if (!geometry->rows_in_pairs && step != geometry->row_factor * 0x11) {
        chip_report(
            sensor->chip, INVALID_SETTING,
            "ROW_STEP (0x3215) is 0x%02X, and is taken as 0x%02X. Write 0x11, 0x22 or 0x31.", step,
            geometry->row_factor * 0x11);
    }
    if (get(sensor, HTS) < sensor->traits->least_hts) {
        chip_report(sensor->chip, HTS_TOO_SMALL,
                    "HTS is %u, which works here but may not on the part. Make it %u or more.",
                    get(sensor, HTS), sensor->traits->least_hts);
    }
    check_switch(sensor, MIRROR, "off");
    check_switch(sensor, FLIP, "off");
    check_switch(sensor, STROBE_OFF, "3");
    check_switch(sensor, HDR_POINT_READ, "0");
    check_fit(sensor, geometry);
    check_binning(sensor, geometry);
}
