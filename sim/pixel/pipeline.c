#include "sim/pixel/pipeline.h"

#include "sim/pixel/test_pattern.h"

#include <stdlib.h>
#include <string.h>

/* Defect correction looks one row up and one down. */
enum { KEPT_ROWS = 3 };

struct code_row {
    _Alignas(64) uint16_t codes[PLAN_MAX_WIDTH];
};

struct scratch {
    struct analog_scratch analog;
    struct code_row adc[KEPT_ROWS];
    int64_t adc_row[KEPT_ROWS]; /* the frame's row in each; -1 for none */
    struct code_row stages[2];
    struct histogram histogram;
};

struct pipeline {
    struct workers *workers;
    struct scratch *scratch;
    const struct pixel_kernels *kernels;
    const struct frame_job *job;
};

static const struct span_plan *span_of(const struct frame_job *job, uint32_t row)
{
    uint32_t i = job->span_count - 1;
    while (job->spans[i].first_row > row) {
        i--;
    }
    return &job->spans[i].plan;
}

/* The stage buffer that does not hold these codes. */
static uint16_t *spare_stage(struct scratch *scratch, const uint16_t *codes)
{
    return scratch->stages[codes == scratch->stages[0].codes].codes;
}

static void pad_with_zeros(uint16_t *codes, uint32_t count, uint32_t width)
{
    if (width > count) {
        memset(codes + count, 0, (width - count) * sizeof *codes);
    }
}

/* A row as the ADC gives it, in output order. Uses the stage buffers. */
static const uint16_t *adc_row(const struct pipeline *pipeline, struct scratch *scratch,
                               uint32_t row)
{
    const struct frame_job *job = pipeline->job;
    const struct span_plan *span = span_of(job, row);
    const uint32_t slot = span->correction.enabled ? row % KEPT_ROWS : 0;
    uint16_t *codes = scratch->adc[slot].codes;
    if (scratch->adc_row[slot] == row) {
        return codes;
    }
    scratch->adc_row[slot] = row;
    uint16_t *unmirrored = span->mirror ? scratch->stages[0].codes : codes;
    analog_read_row(pipeline->kernels, &job->exposure, span, plan_array_row(span, row),
                    plan_row_time_ps(job->plan, row), &scratch->analog, unmirrored);
    if (span->mirror) {
        pipeline->kernels->mirror(codes, unmirrored, span->columns.count);
    }
    return codes;
}

/* Pixels without all four neighbours in their span pass unchanged. */
static const uint16_t *corrected_row(const struct pipeline *pipeline, struct scratch *scratch,
                                     const struct span_plan *span, uint32_t row)
{
    const struct frame_job *job = pipeline->job;
    const uint16_t *codes = adc_row(pipeline, scratch, row);
    const uint32_t edge = span->correction.along_row ? 2 : 1;
    const uint32_t count = span->columns.count;
    if (!span->correction.enabled || count <= 2 * edge) {
        return codes;
    }
    struct neighbours around = {codes, codes + 1, codes + 3, codes + 4};
    if (!span->correction.along_row) {
        if (row == 0 || row + 1 == job->plan->rows || span_of(job, row - 1) != span ||
            span_of(job, row + 1) != span) {
            return codes;
        }
        const uint16_t *above = adc_row(pipeline, scratch, row - 1);
        const uint16_t *below = adc_row(pipeline, scratch, row + 1);
        around = (struct neighbours){codes, codes + 2, above + 1, below + 1};
    }
    uint16_t *out = scratch->stages[0].codes;
    pipeline->kernels->correct(out + edge, codes + edge, &around, &span->correction, span->adc_bits,
                               count - 2 * edge);
    memcpy(out, codes, edge * sizeof *out);
    memcpy(out + count - edge, codes + count - edge, edge * sizeof *out);
    return out;
}

static const uint16_t *output_row(const struct pipeline *pipeline, struct scratch *scratch,
                                  const struct span_plan *span, uint32_t row)
{
    if (span->pattern != PATTERN_OFF) {
        test_pattern_row(span, row, scratch->stages[0].codes);
        return scratch->stages[0].codes;
    }
    const uint16_t *codes = corrected_row(pipeline, scratch, span, row);
    if (span->output_bits == span->adc_bits) {
        return codes;
    }
    uint16_t *out = spare_stage(scratch, codes);
    pipeline->kernels->shift_down(out, codes, span->adc_bits - span->output_bits,
                                  span->columns.count);
    return out;
}

static void count_row(const struct pipeline *pipeline, struct scratch *scratch,
                      const struct span_plan *span, const uint16_t *codes)
{
    const uint32_t step = 2 + 2 * pipeline->job->plan->histogram_skipped_pairs;
    uint32_t count = span->columns.count;
    if (step > 2) {
        uint16_t *kept = spare_stage(scratch, codes);
        count = 0;
        for (uint32_t x = 0; x + 1 < span->columns.count; x += step, count += 2) {
            memcpy(kept + count, codes + x, 2 * sizeof *kept);
        }
        codes = kept;
    }
    pipeline->kernels->count(&scratch->histogram, codes, span->output_bits, count);
}

static void run_row(const struct pipeline *pipeline, struct scratch *scratch, uint32_t row)
{
    const struct frame_job *job = pipeline->job;
    const struct span_plan *span = span_of(job, row);
    const uint32_t count = span->columns.count;
    const uint16_t *codes = output_row(pipeline, scratch, span, row);
    if (job->plan->histogram) {
        count_row(pipeline, scratch, span, codes);
    }
    if (span->reverse_bits || job->line_width > count) {
        uint16_t *out = spare_stage(scratch, codes);
        if (span->reverse_bits) {
            pipeline->kernels->reverse_bits(out, codes, span->output_bits, count);
        } else {
            memcpy(out, codes, count * sizeof *out);
        }
        pad_with_zeros(out, count, job->line_width);
        codes = out;
    }
    job->take_line(job->context, row, codes);
}

static void run_rows(void *context, uint32_t worker, uint32_t first, uint32_t end)
{
    const struct pipeline *pipeline = context;
    for (uint32_t row = first; row < end; row++) {
        run_row(pipeline, &pipeline->scratch[worker], row);
    }
}

struct histogram pipeline_run(struct pipeline *pipeline, const struct pixel_kernels *kernels,
                              const struct frame_job *job)
{
    struct scratch *const end = pipeline->scratch + workers_count(pipeline->workers);
    for (struct scratch *scratch = pipeline->scratch; scratch < end; scratch++) {
        scratch->histogram = (struct histogram){0};
        for (uint32_t slot = 0; slot < KEPT_ROWS; slot++) {
            scratch->adc_row[slot] = -1;
        }
    }
    pipeline->kernels = kernels;
    pipeline->job = job;
    workers_run(pipeline->workers, job->rows, run_rows, pipeline);

    struct histogram total = {0};
    for (const struct scratch *scratch = pipeline->scratch; scratch < end; scratch++) {
        total.black += scratch->histogram.black;
        total.white += scratch->histogram.white;
        for (uint32_t bin = 0; bin < HISTOGRAM_BINS; bin++) {
            total.bins[bin] += scratch->histogram.bins[bin];
        }
    }
    return total;
}

struct pipeline *pipeline_create(uint32_t threads)
{
    struct pipeline *pipeline = calloc(1, sizeof *pipeline);
    if (pipeline == NULL) {
        return NULL;
    }
    pipeline->workers = workers_create(threads);
    if (pipeline->workers != NULL) {
        pipeline->scratch = aligned_alloc(
            _Alignof(struct scratch), workers_count(pipeline->workers) * sizeof(struct scratch));
    }
    if (pipeline->scratch == NULL) {
        pipeline_destroy(pipeline);
        return NULL;
    }
    return pipeline;
}

void pipeline_destroy(struct pipeline *pipeline)
{
    if (pipeline != NULL) {
        workers_destroy(pipeline->workers);
        free(pipeline->scratch);
        free(pipeline);
    }
}

struct workers *pipeline_workers(struct pipeline *pipeline)
{
    return pipeline->workers;
}
