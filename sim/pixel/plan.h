/* The frame plan: plain data in which a model tells the engine what one frame is. */
#ifndef SIM_PIXEL_PLAN_H
#define SIM_PIXEL_PLAN_H

#include "sim/core/clock.h"
#include "sim/pixel/light.h"

enum {
    PLAN_MAX_WINDOWS = 10,
    PLAN_MAX_COLUMN_RANGES = 6,
    PLAN_MAX_WIDTH = 2048,
    PLAN_MAX_ADC_CODE = 8191,
    PLAN_TILES_A_SIDE = 4,
    RAMP_STEPS_A_CODE = 65536
};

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

/*
 * Array rows first, first + step, and so on. In pairs, two neighbours are read and then 2 x step
 * rows passed. Rows off the array read as black.
 */
struct row_window {
    int32_t first;
    int32_t step;
    uint32_t rows;
    bool in_pairs;
    int32_t binned_with; /* if not 0, the row this much further on is added to each */
};

struct column_range {
    uint32_t first;
    uint32_t count;
};

struct column_set {
    struct column_range ranges[PLAN_MAX_COLUMN_RANGES];
    uint32_t count;
};

/* A pixel that is tied to a level. */
struct wired_pixel {
    uint32_t x;
    int32_t y;
    uint16_t code;
};

/*
 * Subsampling, binning and digital gain. An output pixel is black_code + gain x the sum of its
 * codes above the ADC's black, rounded down and clipped to white_code.
 */
struct digital_stage {
    bool enabled;         /* needed for binned rows too */
    uint32_t column_step; /* every column_step-th is kept; 0 is taken as 1 */
    bool bin_columns;     /* of the kept ones, each two are added */
    float gain;
    float black_code;
    uint32_t white_code;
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
    PATTERN_WALKING_ZEROS,
    PATTERN_RAMP,
    PATTERN_GARBAGE /* stands for a corrupt frame */
};

/* start + x * step_x + y * step_y, in RAMP_STEPS_A_CODE. It clips unless it wraps. */
struct ramp {
    int64_t start;
    int64_t step_x;
    int64_t step_y;
    bool wraps;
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

    /* The vendor's figures, for reports alone. A digital gain of 0 is reported as 1. */
    double analog_gain;
    double digital_gain;
    float codes_per_e;
    uint32_t black_code;
    uint32_t
        white_code; /* up to PLAN_MAX_ADC_CODE, and within adc_bits if there is no digital stage */
    struct column_set dead_columns;         /* read as 0 */
    const struct wired_pixel *wired_pixels; /* a constant table */
    uint32_t wired_pixel_count;

    bool mirror;
    struct digital_stage digital;
    uint32_t adc_bits; /* of the codes from here on: 8 to 12 */
    struct defect_correction correction;
    uint32_t output_bits; /* the ADC's low bits are dropped */
    enum test_pattern pattern;
    struct ramp ramp;
    bool reverse_bits;
    uint16_t padding_code; /* fills a line that is longer than the row */
};

enum shutter_kind {
    SHUTTER_ONCE,
    SHUTTER_TWO_SLOPE, /* the earlier part's charge is clipped at the knee, and the last adds to it
                        */
    SHUTTER_DIFFERENCE /* the earlier exposure is subtracted */
};

struct shutter {
    enum shutter_kind kind;
    float knee_e;
    float knee_spread_e; /* rms from pixel to pixel */
};

/* In output pixels. */
struct tile_grid {
    bool enabled;
    uint32_t x;
    uint32_t y;
    uint32_t tile_width;
    uint32_t tile_height;
};

struct frame_plan {
    struct shutter shutter;
    struct light_interval exposure;         /* the only one, or the last */
    struct light_interval earlier_exposure; /* unused under SHUTTER_ONCE */
    double row_delay_ps; /* a rolling shutter: array row y is exposed y times this much later */
    uint64_t period_ps;  /* for reports */

    /* Row i is read from cycle first_cycle + i * row_cycles on. */
    struct clock clock;
    uint64_t first_cycle;
    uint32_t row_cycles;
    uint32_t rows;

    bool histogram;
    uint32_t histogram_skipped_pairs; /* after each pair of pixels that is counted */
    struct tile_grid tiles; /* sums for the model, so pixels are computed even with no consumer */

    struct span_plan span;
};

uint64_t plan_row_time_ps(const struct frame_plan *plan, uint32_t row);
/* The rows whose readout began before a time. */
uint32_t plan_rows_begun(const struct frame_plan *plan, uint64_t time_ps);
/* The window that holds a frame's row, which becomes a row of that window; NULL if none does. */
const struct row_window *plan_find_window(const struct span_plan *span, uint32_t *row);
int32_t window_array_row(const struct row_window *window, uint32_t row);
/* Of a row after subsampling and binning. */
uint32_t plan_width(const struct span_plan *span);
/* In output codes. */
uint32_t plan_black_level(const struct span_plan *span);
uint32_t plan_white_level(const struct span_plan *span);
/* The columns that both ranges hold. */
struct column_range column_overlap(struct column_range a, struct column_range b);
/* The colour filter tile from the first pixel on, as mirasim_frame.color_filter has it. */
void plan_color_filter(const struct pixel_physics *physics, const struct span_plan *span,
                       char tile[LIGHT_TILE * LIGHT_TILE + 1]);

#endif
