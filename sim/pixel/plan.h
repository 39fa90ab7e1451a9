/* The frame plan: plain data in which a model tells the engine what one frame is. */
#ifndef SIM_PIXEL_PLAN_H
#define SIM_PIXEL_PLAN_H

#include "sim/core/clock.h"
#include "sim/pixel/light.h"

enum { PLAN_MAX_WINDOWS = 10, PLAN_MAX_COLUMN_RANGES = 6, PLAN_MAX_WIDTH = 2048 };

/* What is true of a part whatever its registers say. */
struct pixel_physics {
    struct light_array array;
    const char *filter_letters; /* one for each row of array.qe; "" if monochrome */
    float full_well_e;
    float prnu; /* rms, as a fraction; this and dsnu_e leave out the defects */
    float dsnu_e;
    double dark_current_e_per_s;
    double dark_current_at_c;
    double dark_current_doubling_c;
    double leak; /* parasitic light sensitivity */
    /* Unprotected pixels darken from this photocurrent on, and are black at twice as much. */
    double black_sun_e_per_s;
    uint32_t hot_pixels;
    float hot_pixel_e; /* their mean excess */
    uint32_t weak_pixels;
};

/* Array rows first, first + step, and so on. Rows off the array read as black. */
struct row_window {
    int32_t first;
    int32_t step;
    uint32_t rows;
};

struct column_range {
    uint32_t first;
    uint32_t count;
};

struct column_set {
    struct column_range ranges[PLAN_MAX_COLUMN_RANGES];
    uint32_t count;
};

enum defect_replacement { REPLACE_MEDIAN, REPLACE_MEAN, REPLACE_LOWER_MEAN, REPLACE_HIGHER_MEAN };

/* A pixel outside limits drawn from four neighbours is replaced. */
struct defect_correction {
    bool enabled;
    bool along_row; /* two neighbours on each side, rather than left, right, above and below */
    enum defect_replacement replacement;
    uint32_t low_shift;      /* the low limit is min - (min >> low_shift) */
    uint32_t high_shift;     /* the high limit is max + (max >> high_shift) */
    bool high_from_headroom; /* or else max + (~max >> high_shift) */
};

enum test_pattern {
    PATTERN_OFF,
    PATTERN_VERTICAL_GRADIENT,
    PATTERN_DIAGONAL_GRADIENT,
    PATTERN_WALKING_ONES,
    PATTERN_WALKING_ZEROS
};

/* The settings for a run of rows, in the order that the pipeline applies them. */
struct span_plan {
    struct row_window windows[PLAN_MAX_WINDOWS];
    uint32_t window_count;
    struct column_range columns; /* up to PLAN_MAX_WIDTH; those off the array read as black */

    float read_noise_e;
    float row_noise_e;
    float column_offset_e; /* rms of a fixed offset for each column */
    struct column_set black_sun_columns;

    double analog_gain; /* the vendor's figure, for reports; it is part of codes_per_e */
    float codes_per_e;
    uint32_t adc_bits;
    uint32_t black_code;
    uint32_t white_code;
    struct column_set dead_columns; /* read as 0 */

    bool mirror;
    struct defect_correction correction;
    uint32_t output_bits; /* the ADC's low bits are dropped */
    enum test_pattern pattern;
    bool reverse_bits;
};

struct frame_plan {
    struct light_interval exposure;
    uint64_t period_ps; /* for reports */

    /* Row i is read from cycle first_cycle + i * row_cycles on. */
    struct clock clock;
    uint64_t first_cycle;
    uint32_t row_cycles;
    uint32_t rows;

    bool histogram;
    uint32_t histogram_skipped_pairs; /* after each pair of pixels that is counted */

    struct span_plan span;
};

uint64_t plan_row_time_ps(const struct frame_plan *plan, uint32_t row);
/* The rows whose readout began before a time. */
uint32_t plan_rows_begun(const struct frame_plan *plan, uint64_t time_ps);
/* The array row that a frame's row shows; -1 if the windows hold no such row. */
int32_t plan_array_row(const struct span_plan *span, uint32_t row);
/* The columns that both ranges hold. */
struct column_range column_overlap(struct column_range a, struct column_range b);
/* The colour filter tile from the first pixel on, as mirasim_frame.color_filter has it. */
void plan_color_filter(const struct pixel_physics *physics, const struct span_plan *span,
                       char tile[LIGHT_TILE * LIGHT_TILE + 1]);

#endif
