#include "sim/pixel/pipeline.h"

#include "sim/core/util.h"
#include "sim/pixel/test_pattern.h"

#include <stdlib.h>
#include <string.h>

/* Defect correction looks one row up and one down. */
enum { KEPT_ROWS = 3 };

struct code_row {
    _Alignas(64) uint16_t codes[PLAN_MAX_WIDTH];
};

struct scratch {
    struct response_scratch analog;
    struct code_row adc[KEPT_ROWS];
    struct code_row stages[2];
    int64_t adc_row[KEPT_ROWS]; /* the frame's row in each of adc; -1 for none */
    struct statistics statistics;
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

/* Subsamples and bins the columns of summed codes, which it overwrites, and applies the gain. */
static void run_digital_stage(const struct pixel_kernels *kernels, const struct span_plan *span,
                              uint32_t rows_summed, uint16_t *sums, uint16_t *out)
{
    const struct digital_stage *digital = &span->digital;
    const size_t step = MAX(digital->column_step, 1);
    const size_t width = plan_width(span);
    if (digital->bin_columns) {
        for (size_t x = 0; x < width; x++) {
            sums[x] = (uint16_t)(sums[2 * x * step] + sums[(2 * x + 1) * step]);
        }
    } else if (step > 1) {
        for (size_t x = 0; x < width; x++) {
            sums[x] = sums[x * step];
        }
    }
    const float black_sum = (float)(span->black_code * rows_summed << digital->bin_columns);
    const struct rescale_row row = {digital->gain, digital->black_code - black_sum * digital->gain,
                                    (float)digital->white_code};
    kernels->rescale(out, sums, &row, width);
}

/* A row up to the defect correction, in output order. Uses the stage buffers. */
static void sample_row(const struct pipeline *pipeline, struct scratch *scratch,
                       const struct span_plan *span, uint32_t row, uint16_t *out)
{
    const struct pixel_kernels *kernels = pipeline->kernels;
    const struct exposure *exposure = &pipeline->job->exposure;
    const uint64_t read_ps = plan_row_time_ps(pipeline->job->plan, row);
    const struct row_window *window = plan_find_window(span, &row);
    const int32_t y = window != NULL ? window_array_row(window, row) : -1;
    const bool digital = span->digital.enabled;
    const bool binned = digital && window != NULL && window->binned_with != 0;
    uint16_t *codes = span->mirror || digital ? scratch->stages[0].codes : out;
    uint16_t *spare = scratch->stages[1].codes;
    analog_read_row(kernels, exposure, span, y, read_ps, &scratch->analog, codes);
    if (binned) {
        analog_read_row(kernels, exposure, span, y + window->binned_with, read_ps, &scratch->analog,
                        spare);
        kernels->add_codes(codes, spare, span->columns.count);
    }
    if (span->mirror) {
        kernels->mirror(digital ? spare : out, codes, span->columns.count);
        codes = spare;
    }
    if (digital) {
        run_digital_stage(kernels, span, binned ? 2 : 1, codes, out);
    }
}

static const uint16_t *adc_row(const struct pipeline *pipeline, struct scratch *scratch,
                               uint32_t row)
{
    const struct span_plan *span = span_of(pipeline->job, row);
    const uint32_t slot = span->correction.enabled ? row % KEPT_ROWS : 0;
    if (scratch->adc_row[slot] != row) {
        scratch->adc_row[slot] = row;
        sample_row(pipeline, scratch, span, row, scratch->adc[slot].codes);
    }
    return scratch->adc[slot].codes;
}

/* Pixels without all four neighbours in their span pass unchanged. */
static const uint16_t *corrected_row(const struct pipeline *pipeline, struct scratch *scratch,
                                     const struct span_plan *span, uint32_t row)
{
    const struct frame_job *job = pipeline->job;
    const uint16_t *codes = adc_row(pipeline, scratch, row);
    const uint32_t edge = span->correction.along_row ? 2 : 1;
    const uint32_t count = plan_width(span);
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
        test_pattern_row(span, pipeline->job->exposure.noise_key, row, scratch->stages[0].codes);
        return scratch->stages[0].codes;
    }
    const uint16_t *codes = corrected_row(pipeline, scratch, span, row);
    if (span->output_bits == span->adc_bits) {
        return codes;
    }
    uint16_t *out = spare_stage(scratch, codes);
    pipeline->kernels->shift_down(out, codes, span->adc_bits - span->output_bits, plan_width(span));
    return out;
}

static void count_row(const struct pipeline *pipeline, struct scratch *scratch,
                      const struct span_plan *span, const uint16_t *codes)
{
    const uint32_t step = 2 + 2 * pipeline->job->plan->histogram_skipped_pairs;
    const uint32_t width = plan_width(span);
    uint32_t count = width;
    if (step > 2) {
        uint16_t *kept = spare_stage(scratch, codes);
        count = 0;
        for (uint32_t x = 0; x + 1 < width; x += step, count += 2) {
            memcpy(kept + count, codes + x, 2 * sizeof *kept);
        }
        codes = kept;
    }
    pipeline->kernels->count(&scratch->statistics.histogram, codes, span->output_bits, count);
}

static void sum_tiles(const struct tile_grid *grid, uint32_t row, const uint16_t *codes,
                      uint32_t count, struct statistics *statistics)
{
    if (row < grid->y || row - grid->y >= PLAN_TILES_A_SIDE * grid->tile_height) {
        return;
    }
    for (uint32_t tile = 0; tile < PLAN_TILES_A_SIDE; tile++) {
        const uint32_t first = grid->x + tile * grid->tile_width;
        const size_t end = MIN(first + grid->tile_width, count);
        uint32_t sum = 0;
        for (size_t x = first; x < end; x++) {
            sum += codes[x];
        }
        statistics->tile_sums[(row - grid->y) / grid->tile_height][tile] += sum;
    }
}

static void run_row(const struct pipeline *pipeline, struct scratch *scratch, uint32_t row)
{
    const struct frame_job *job = pipeline->job;
    const struct span_plan *span = span_of(job, row);
    const uint32_t count = plan_width(span);
    const uint16_t *codes = output_row(pipeline, scratch, span, row);
    if (job->plan->histogram) {
        count_row(pipeline, scratch, span, codes);
    }
    if (job->plan->tiles.enabled) {
        sum_tiles(&job->plan->tiles, row, codes, count, &scratch->statistics);
    }
    if (span->reverse_bits || job->line_width > count) {
        uint16_t *out = spare_stage(scratch, codes);
        if (span->reverse_bits) {
            pipeline->kernels->reverse_bits(out, codes, span->output_bits, count);
        } else {
            memcpy(out, codes, count * sizeof *out);
        }
        for (uint32_t x = count; x < job->line_width; x++) {
            out[x] = span->padding_code;
        }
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

static void add_statistics(struct statistics *total, const struct statistics *part)
{
    total->histogram.black += part->histogram.black;
    total->histogram.white += part->histogram.white;
    for (uint32_t bin = 0; bin < HISTOGRAM_BINS; bin++) {
        total->histogram.bins[bin] += part->histogram.bins[bin];
    }
    for (uint32_t down = 0; down < PLAN_TILES_A_SIDE; down++) {
        for (uint32_t across = 0; across < PLAN_TILES_A_SIDE; across++) {
            total->tile_sums[down][across] += part->tile_sums[down][across];
        }
    }
}

struct statistics pipeline_run(struct pipeline *pipeline, const struct pixel_kernels *kernels,
                               const struct frame_job *job)
{
    struct scratch *const end = pipeline->scratch + workers_count(pipeline->workers);
    for (struct scratch *scratch = pipeline->scratch; scratch < end; scratch++) {
        scratch->statistics = (struct statistics){0};
        for (uint32_t slot = 0; slot < KEPT_ROWS; slot++) {
            scratch->adc_row[slot] = -1;
        }
    }
    pipeline->kernels = kernels;
    pipeline->job = job;
    workers_run(pipeline->workers, job->rows, run_rows, pipeline);

    struct statistics total = {0};
    for (const struct scratch *scratch = pipeline->scratch; scratch < end; scratch++) {
        add_statistics(&total, &scratch->statistics);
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
