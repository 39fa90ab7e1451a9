/* Turns a frame plan into lines of output codes, on several threads. */
#ifndef SIM_PIXEL_PIPELINE_H
#define SIM_PIXEL_PIPELINE_H

#include "sim/pixel/analog.h"

/* Settings that hold from a row of the frame on. */
struct span {
    uint32_t first_row;
    struct span_plan plan;
};

struct frame_job {
    const struct frame_plan *plan;
    const struct span *spans; /* in order, the first from row 0; they replace plan->span */
    uint32_t span_count;
    uint32_t rows; /* fewer than planned if the frame was cut */
    struct exposure exposure;
    /* Lines are cut to this, or padded. Up to PLAN_MAX_WIDTH. */
    uint32_t line_width;
    /* Called once for each row, from any thread and in any order. */
    void (*take_line)(void *context, uint32_t row, const uint16_t *codes);
    void *context;
};

/* All 0 unless the plan asks for them. */
struct statistics {
    struct histogram histogram;
    uint64_t tile_sums[PLAN_TILES_A_SIDE][PLAN_TILES_A_SIDE]; /* [down][across] */
};

struct pipeline;

/* NULL when out of memory. */
struct pipeline *pipeline_create(uint32_t threads);
void pipeline_destroy(struct pipeline *pipeline);
struct workers *pipeline_workers(struct pipeline *pipeline);
struct statistics pipeline_run(struct pipeline *pipeline, const struct pixel_kernels *kernels,
                               const struct frame_job *job);

#endif
