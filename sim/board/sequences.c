/* What a driver would do, ready made from the bus, the pins and time. */
#include "sim/board/board.h"

#include "sim/core/name_list.h"

#include <strings.h>

/*
 * While the awaited frame is not on its way, the sensors that may trigger it get this many frames
 * to do so. After that, this many events may pass, enough for it to report what stops it.
 */
enum { PATIENCE_IN_FRAMES = 3, PATIENCE_IN_EVENTS = 100 };

static mirasim_status run_step(mirasim_sensor *sensor, const struct step *step, uint32_t clock_hz)
{
    switch (step->kind) {
    case STEP_FIELD:
        return sensor_write_field(sensor, &sensor->model->part->fields[step->target], step->value);
    case STEP_SIGNAL:
        /* An input that another sensor drives is not the host's to set. */
        if (sensor->taps[step->target].driver == NULL) {
            pins_set(sensor, step->target, step->value);
        }
        break;
    case STEP_CLOCK_ON:
        return mirasim_sensor_set_clock_hz(sensor, clock_hz);
    case STEP_WAIT_US:
        return mirasim_board_advance_ps(sensor->board, step->value * MIRASIM_US);
    case STEP_END:
        break;
    }
    return board_take_fault(sensor->board);
}

static mirasim_status run_steps(mirasim_sensor *sensor, const struct step *steps, uint32_t clock_hz)
{
    mirasim_status status = MIRASIM_OK;
    for (; steps != NULL && steps->kind != STEP_END && status == MIRASIM_OK; steps++) {
        status = run_step(sensor, steps, clock_hz);
    }
    return status;
}

mirasim_status mirasim_sensor_power_up(mirasim_sensor *sensor, uint32_t clock_hz)
{
    RETURN_IF_BUSY(sensor->board)
    const uint32_t hz = clock_hz != 0 ? clock_hz : sensor->board_clock_hz;
    const mirasim_status status = sensor_check_clock(sensor, hz);
    return status != MIRASIM_OK ? status : run_steps(sensor, sensor->model->part->power_up, hz);
}

mirasim_status mirasim_sensor_power_down(mirasim_sensor *sensor)
{
    RETURN_IF_BUSY(sensor->board)
    const mirasim_activity activity = mirasim_sensor_activity(sensor);
    const mirasim_status status =
        activity > MIRASIM_ACTIVITY_IDLE ? mirasim_sensor_stop(sensor) : MIRASIM_OK;
    return status != MIRASIM_OK ? status : run_steps(sensor, sensor->model->part->power_down, 0);
}

const struct preset *sensor_find_preset(const mirasim_sensor *sensor, const char *name)
{
    const struct part *part = sensor->model->part;
    struct name_list known = {0};
    for (size_t i = 0; i < part->preset_count; i++) {
        if (strcasecmp(part->presets[i].description.name, name) == 0) {
            return &part->presets[i];
        }
        name_list_add(&known, part->presets[i].description.name);
    }
    error_set(sensor->board->error, "%s has no preset \"%s\"; it has %s",
              sensor->model->description.name, name, known.text);
    return NULL;
}

mirasim_status mirasim_sensor_apply_preset(mirasim_sensor *sensor, const char *preset)
{
    RETURN_IF_BUSY(sensor->board)
    const char *name = preset != NULL ? preset : mirasim_sensor_board_preset(sensor);
    const struct preset *found = sensor_find_preset(sensor, name != NULL ? name : "default");
    if (found == NULL) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    mirasim_status status = MIRASIM_OK;
    if (found->scene != NULL && !sensor->board->scene_chosen) {
        status = mirasim_board_set_scene(sensor->board, found->scene);
        sensor->board->scene_chosen = false;
    }
    for (size_t i = 0; i < PRESET_PARTS && status == MIRASIM_OK; i++) {
        status = run_steps(sensor, found->parts[i], 0);
    }
    return status;
}

const char *mirasim_sensor_board_preset(const mirasim_sensor *sensor)
{
    return sensor->board_preset != NULL ? sensor->board_preset->description.name : NULL;
}

mirasim_status mirasim_sensor_start(mirasim_sensor *sensor)
{
    RETURN_IF_BUSY(sensor->board)
    return run_steps(sensor, sensor->model->part->start, 0);
}

mirasim_status mirasim_sensor_stop(mirasim_sensor *sensor)
{
    RETURN_IF_BUSY(sensor->board)
    return run_steps(sensor, sensor->model->part->stop, 0);
}

/* Follows the wires upstream. Each sensor is visited once, so a loop of them ends. */
static bool may_yet_be_triggered(const mirasim_sensor *sensor, const uint64_t *counts_before,
                                 uint32_t *visited)
{
    *visited |= 1U << sensor->chip.index;
    for (size_t i = 0; i < sensor->signal_count; i++) {
        const struct signal *driver = sensor->taps[i].driver;
        const mirasim_sensor *source = driver != NULL ? driver->public.sensor : sensor;
        if (*visited >> source->chip.index & 1) {
            continue;
        }
        const bool running = mirasim_sensor_why_no_frame(source) == NULL;
        if (running ? source->frame_count - counts_before[source->chip.index] < PATIENCE_IN_FRAMES
                    : may_yet_be_triggered(source, counts_before, visited)) {
            return true;
        }
    }
    return false;
}

static mirasim_status wait_frame(mirasim_sensor *sensor)
{
    mirasim_board *board = sensor->board;
    uint64_t counts_before[BOARD_MAX_SENSORS] = {0};
    for (size_t i = 0; i < board->sensor_count; i++) {
        counts_before[i] = board->sensors[i]->frame_count;
    }
    uint32_t patience = PATIENCE_IN_EVENTS;
    while (sensor->frame_count == counts_before[sensor->chip.index] && board->fault == MIRASIM_OK) {
        if (board->timeline.now_ps > MIRASIM_TIME_LIMIT_PS) {
            return board_check_time(board, 0);
        }
        const char *why = mirasim_sensor_why_no_frame(sensor);
        uint32_t visited = 0;
        const bool stuck = why != NULL && !may_yet_be_triggered(sensor, counts_before, &visited);
        if ((stuck && patience-- == 0) || !timeline_step(&board->timeline)) {
            return board_fail(board, MIRASIM_ERROR_NO_FRAME, "%s",
                              why != NULL ? why : "nothing more is going to happen");
        }
    }
    return board_take_fault(board);
}

mirasim_status mirasim_sensor_wait_frames(mirasim_sensor *sensor, uint64_t count)
{
    RETURN_IF_BUSY(sensor->board)
    const uint64_t first = sensor->frame_count;
    mirasim_status status = MIRASIM_OK;
    while (status == MIRASIM_OK && sensor->frame_count - first < count) {
        status = wait_frame(sensor);
    }
    return status;
}
