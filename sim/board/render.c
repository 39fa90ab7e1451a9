/* Computes the frame that is ending: from the scene, through the pipeline, into packets. */
#include "sim/board/board.h"

#include "sim/pixel/noise.h"

#include <stdlib.h>

struct line_sink {
    const struct link_kernels *kernels;
    const struct csi2_schedule *schedule;
    uint8_t *lines;
    uint16_t *pixels; /* NULL if not wanted */
};

static void take_line(void *context, uint32_t row, const uint16_t *codes)
{
    const struct line_sink *sink = context;
    const struct csi2_format *format = &sink->schedule->format;
    if (!format->lines || row % sink->schedule->row_stride != 0) {
        return;
    }
    const size_t line = row / sink->schedule->row_stride;
    uint8_t *packet = sink->lines + line * csi2_line_size(format);
    csi2_build_line(sink->kernels, format, codes, packet);
    /* From the packet, so that users see what a receiver would, even of a misconfigured link. */
    if (sink->pixels != NULL) {
        sink->kernels->unpack(sink->pixels + line * format->width, packet + CSI2_HEADER_SIZE,
                              format->width, format->bits);
    }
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

static bool fill_cache(mirasim_sensor *sensor, bool with_pixels)
{
    mirasim_board *board = sensor->board;
    struct render_cache *cache = &sensor->cache;
    const struct pixel_physics *physics = sensor->model->physics;
    const struct csi2_schedule *schedule = &sensor->readout.schedule;
    const size_t lines = csi2_schedule_lines(schedule);
    if (board->pipeline == NULL) {
        board->pipeline = pipeline_create(board->threads);
    }
    if (board->pipeline != NULL && cache->die == NULL) {
        cache->die = board->noisy
                         ? die_create(physics, sensor->die_seed, pixel_kernels_for(board->isa),
                                      pipeline_workers(board->pipeline))
                         : die_create_ideal(physics);
    }
    if (cache->view == NULL) {
        cache->view = light_view_open(board->scene, &physics->array, sensor->viewpoint);
    }
    cache->lines =
        reserve(cache->lines, &cache->lines_capacity, lines * csi2_line_size(&schedule->format));
    cache->pixels = reserve(cache->pixels, &cache->pixels_capacity,
                            with_pixels ? lines * schedule->format.width * sizeof(uint16_t) : 0);
    return board->pipeline != NULL && cache->die != NULL && cache->view != NULL &&
           cache->lines != NULL && cache->pixels != NULL;
}

static const struct pulse_history *strobe_history(const mirasim_board *board, const char *light)
{
    const struct light_wire *wire = board_find_light_wire(board, light);
    const mirasim_sensor *first = board->sensors[0];
    return wire != NULL ? wire->pulses : first->taps[first->model->part->strobe_signal].pulses;
}

static struct light_exposure describe_light(const mirasim_sensor *sensor)
{
    struct light_exposure light = {.first_row = sensor->readout.plan.exposure,
                                   .leak = sensor->model->physics->leak};
    for (size_t i = 0; i < LIGHT_MAX_STROBES; i++) {
        const char *name = light_scene_strobe_at(sensor->board->scene, i);
        if (name == NULL) {
            break;
        }
        light.strobes[i] =
            pulse_history_since(strobe_history(sensor->board, name), light.first_row.start_ps);
    }
    return light;
}

static struct exposure describe_exposure(const mirasim_sensor *sensor)
{
    const mirasim_board *board = sensor->board;
    const struct light_interval interval = sensor->readout.plan.exposure;
    struct exposure exposure = {
        .physics = sensor->model->physics,
        .die = sensor->cache.die,
        .view = sensor->cache.view,
        .light_scale = (float)level_history_mean(&board->light, interval),
        .noisy = board->noisy,
        .noise_key = noise_key(noise_key(board->seed, sensor->chip.index), sensor->frame_count)};
    exposure_set_duration(&exposure, interval.end_ps - interval.start_ps,
                          sensor->readout.temperature_c);
    return exposure;
}

static void run_pipeline(mirasim_sensor *sensor, bool with_pixels)
{
    const mirasim_board *board = sensor->board;
    const struct readout *readout = &sensor->readout;
    const struct csi2_format *format = &readout->schedule.format;
    struct render_cache *cache = &sensor->cache;
    struct line_sink sink = {link_kernels_for(board->isa), &readout->schedule, cache->lines,
                             with_pixels ? cache->pixels : NULL};
    const struct frame_job job = {.plan = &readout->plan,
                                  .spans = readout->spans,
                                  .span_count = readout->span_count,
                                  .rows = readout->schedule.rows,
                                  .exposure = describe_exposure(sensor),
                                  .line_width = format->width,
                                  .take_line = take_line,
                                  .context = &sink};
    const struct histogram histogram =
        pipeline_run(board->pipeline, pixel_kernels_for(board->isa), &job);
    if (format->embedded_size > 0) {
        sensor->model->part->write_statistics(&histogram, cache->embedded + CSI2_HEADER_SIZE);
        csi2_build_embedded(sink.kernels, format, cache->embedded);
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
    const struct light_exposure light = describe_light(sensor);
    if (!light_view_expose(sensor->cache.view, &light, board->error)) {
        return MIRASIM_ERROR_FILE;
    }
    run_pipeline(sensor, with_pixels);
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

void render_forget_view(mirasim_sensor *sensor)
{
    light_view_close(sensor->cache.view);
    sensor->cache.view = NULL;
}

void render_forget_die(mirasim_sensor *sensor)
{
    die_destroy(sensor->cache.die);
    sensor->cache.die = NULL;
}

void render_free(mirasim_sensor *sensor)
{
    render_forget_view(sensor);
    render_forget_die(sensor);
    free(sensor->cache.lines);
    free(sensor->cache.pixels);
}
