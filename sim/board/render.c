/* Computes the frame that is ending: from the scene, through the pipeline, into packets. */
#include "sim/board/board.h"

#include "sim/core/util.h"
#include "sim/pixel/noise.h"

#include <stdlib.h>

struct line_sink {
    const struct link_kernels *kernels;
    const struct link_schedule *schedule;
    uint8_t *lines;
    uint16_t *pixels; /* NULL if not wanted */
};

static void take_line(void *context, uint32_t row, const uint16_t *codes)
{
    const struct line_sink *sink = context;
    const struct link_frame *frame = &sink->schedule->frame;
    if (frame->line_size == 0 || row % sink->schedule->row_stride != 0) {
        return;
    }
    const uint32_t line = row / sink->schedule->row_stride;
    uint16_t *pixels = sink->pixels != NULL ? sink->pixels + (size_t)line * frame->width : NULL;
    frame->kind->build_line(sink->kernels, sink->schedule, line, codes,
                            sink->lines + line * frame->line_size, pixels);
}

static void *reserve(void *buffer, size_t *capacity, size_t size)
{
    if (buffer != NULL && size <= *capacity) {
        return buffer;
    }
    free(buffer);
    *capacity = size;
    return malloc(size + 1);
}

static size_t exposure_count(const mirasim_sensor *sensor)
{
    return sensor->readout.plan.shutter.kind == SHUTTER_ONCE ? 1 : 2;
}

static bool fill_cache(mirasim_sensor *sensor, bool with_pixels)
{
    mirasim_board *board = sensor->board;
    struct render_cache *cache = &sensor->cache;
    const struct pixel_physics *physics = sensor->model->physics;
    const struct link_frame *frame = &sensor->readout.schedule.frame;
    const size_t lines = link_schedule_lines(&sensor->readout.schedule);
    if (board->pipeline == NULL) {
        board->pipeline = pipeline_create(board->threads);
    }
    if (board->pipeline == NULL) {
        return false;
    }
    const struct light_compute compute = {board->isa, pipeline_workers(board->pipeline)};
    if (cache->die == NULL) {
        cache->die = board->noisy ? die_create(physics, sensor->die_seed,
                                               pixel_kernels_for(board->isa), compute.workers)
                                  : die_create_ideal(physics);
    }
    if (cache->responses == NULL) {
        cache->responses = response_cache_create(&physics->array);
    }
    for (size_t i = 0; i < exposure_count(sensor); i++) {
        if (cache->views[i] == NULL) {
            cache->views[i] =
                light_view_open(board->scene, &physics->array, sensor->viewpoint, compute);
        }
        if (cache->row_light_scales[i] == NULL) {
            cache->row_light_scales[i] = calloc(physics->array.height, sizeof(float));
        }
        if (cache->views[i] == NULL || cache->row_light_scales[i] == NULL) {
            return false;
        }
    }
    cache->lines = reserve(cache->lines, &cache->lines_capacity, lines * frame->line_size);
    cache->pixels = reserve(cache->pixels, &cache->pixels_capacity,
                            with_pixels ? lines * frame->width * sizeof(uint16_t) : 0);
    return cache->die != NULL && cache->responses != NULL && cache->lines != NULL &&
           cache->pixels != NULL;
}

static struct light_pulses strobe_since(const mirasim_board *board, const char *light,
                                        uint64_t time_ps)
{
    const struct light_wire *wire = board_find_light_wire(board, light);
    if (wire != NULL) {
        return pulse_history_since(wire->pulses, time_ps);
    }
    const mirasim_sensor *first = board->sensors[0];
    const size_t pin = first->model->part->strobe_signal;
    return pin != NO_SIGNAL ? pulse_history_since(first->taps[pin].pulses, time_ps)
                            : (struct light_pulses){0};
}

static bool expose(const mirasim_sensor *sensor, size_t index, struct light_interval interval,
                   double leak, struct collection *collection)
{
    const mirasim_board *board = sensor->board;
    struct light_view *view = sensor->cache.views[index];
    float *row_light_scales =
        sensor->readout.plan.row_delay_ps != 0 ? sensor->cache.row_light_scales[index] : NULL;
    struct light_exposure light = {
        .first_row = interval, .row_delay_ps = sensor->readout.plan.row_delay_ps, .leak = leak};
    for (size_t i = 0; i < LIGHT_MAX_STROBES && light_scene_strobe_at(board->scene, i) != NULL;
         i++) {
        light.strobes[i] = strobe_since(board, light_scene_strobe_at(board->scene, i),
                                        light_since_zero(interval).start_ps);
    }
    *collection = collection_make(sensor->model->physics, interval.end_ps - interval.start_ps,
                                  sensor->readout.temperature_c);
    collection->view = view;
    collection->light_scale = (float)level_history_mean(&board->light, light_since_zero(interval));
    collection->row_light_scales = row_light_scales;
    for (uint32_t y = 0; row_light_scales != NULL && y < sensor->model->physics->array.height;
         y++) {
        const struct light_interval row = light_row_interval(interval, light.row_delay_ps, y);
        row_light_scales[y] = (float)level_history_mean(&board->light, light_since_zero(row));
    }
    return light_view_expose(view, &light, board->error);
}

static bool expose_all(const mirasim_sensor *sensor, struct exposure *exposure)
{
    const mirasim_board *board = sensor->board;
    const struct frame_plan *plan = &sensor->readout.plan;
    const struct render_cache *cache = &sensor->cache;
    *exposure = (struct exposure){
        .physics = sensor->model->physics,
        .die = cache->die,
        .cache = cache->responses,
        .shutter = plan->shutter,
        .noisy = board->noisy,
        .noise_key = noise_key(noise_key(board->seed, sensor->chip.index), sensor->frame_count)};
    return expose(sensor, 0, plan->exposure, exposure->physics->leak, &exposure->last) &&
           (exposure_count(sensor) == 1 ||
            expose(sensor, 1, plan->earlier_exposure, 0, &exposure->earlier));
}

static void run_pipeline(mirasim_sensor *sensor, const struct exposure *exposure, bool with_pixels)
{
    const mirasim_board *board = sensor->board;
    const struct readout *readout = &sensor->readout;
    struct render_cache *cache = &sensor->cache;
    struct line_sink sink = {link_kernels_for(board->isa), &readout->schedule, cache->lines,
                             with_pixels ? cache->pixels : NULL};
    const struct frame_job job = {.plan = &readout->plan,
                                  .spans = readout->spans,
                                  .span_count = readout->span_count,
                                  .rows = readout->schedule.rows,
                                  .exposure = *exposure,
                                  .line_width = readout->schedule.frame.width,
                                  .take_line = take_line,
                                  .context = &sink};
    cache->statistics = pipeline_run(board->pipeline, pixel_kernels_for(board->isa), &job);
    if (readout->schedule.frame.statistics_size > 0) {
        sensor->model->part->write_statistics(&cache->statistics.histogram, cache->embedded);
    }
}

static mirasim_status try_render(mirasim_sensor *sensor, bool with_pixels)
{
    mirasim_board *board = sensor->board;
    if (board->scene == NULL) {
        board->scene = light_scene_open("chart", board->error);
    }
    if (board->scene == NULL || !fill_cache(sensor, with_pixels)) {
        return board_fail(board, MIRASIM_ERROR_MEMORY, "out of memory");
    }
    struct exposure exposure;
    if (!expose_all(sensor, &exposure)) {
        return MIRASIM_ERROR_FILE;
    }
    run_pipeline(sensor, &exposure, with_pixels);
    return MIRASIM_OK;
}

bool render_frame(mirasim_sensor *sensor, bool with_pixels)
{
    const mirasim_status status = try_render(sensor, with_pixels);
    if (status != MIRASIM_OK) {
        sensor->board->fault = status;
    }
    return status == MIRASIM_OK;
}

static void forget_responses(mirasim_sensor *sensor)
{
    response_cache_destroy(sensor->cache.responses);
    sensor->cache.responses = NULL;
}

void render_forget_view(mirasim_sensor *sensor)
{
    for (size_t i = 0; i < COUNT_OF(sensor->cache.views); i++) {
        light_view_close(sensor->cache.views[i]);
        sensor->cache.views[i] = NULL;
    }
    forget_responses(sensor);
}

void render_forget_die(mirasim_sensor *sensor)
{
    die_destroy(sensor->cache.die);
    sensor->cache.die = NULL;
    forget_responses(sensor);
}

void render_free(mirasim_sensor *sensor)
{
    render_forget_view(sensor);
    render_forget_die(sensor);
    free(sensor->cache.row_light_scales[0]);
    free(sensor->cache.row_light_scales[1]);
    free(sensor->cache.lines);
    free(sensor->cache.pixels);
}
