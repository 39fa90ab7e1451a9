/* A sensor's signals as the outside drives, reads and wires them. */
#include "sim/board/board.h"

#include "sim/core/name_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    INPUTS = 1 << MIRASIM_SIGNAL_INPUT | 1 << MIRASIM_SIGNAL_INOUT,
    OUTPUTS = 1 << MIRASIM_SIGNAL_OUTPUT | 1 << MIRASIM_SIGNAL_INOUT,
    RAILS = 1 << MIRASIM_SIGNAL_RAIL
};

static void drive_from_outside(mirasim_sensor *sensor, size_t index, enum drive drive)
{
    struct tap *tap = &sensor->taps[index];
    struct signal *signal = &sensor->signals[index];
    const bool level_changes = (tap->outside == DRIVE_HIGH) != (drive == DRIVE_HIGH);
    const bool matters =
        signal->public.kind == MIRASIM_SIGNAL_INOUT ? tap->outside != drive : level_changes;
    tap->outside = drive;
    if (tap->own == DRIVE_RELEASED) {
        signal_set(signal, drive == DRIVE_HIGH);
    }
    if (matters) {
        sensor->model->part->signal_changed(sensor->state, index);
    }
}

void pins_set(mirasim_sensor *sensor, size_t signal, uint32_t value)
{
    if (INPUTS >> sensor->signals[signal].public.kind & 1) {
        drive_from_outside(sensor, signal, value != 0 ? DRIVE_HIGH : DRIVE_LOW);
    } else if (sensor->signals[signal].public.value != value) {
        signal_set(&sensor->signals[signal], value);
        sensor->model->part->signal_changed(sensor->state, signal);
    }
}

enum drive chip_outside_drive(const struct chip *chip, size_t signal)
{
    return chip->sensor->taps[signal].outside;
}

void chip_drive_pin(struct chip *chip, size_t signal, enum drive drive)
{
    struct tap *tap = &chip->sensor->taps[signal];
    if ((tap->own == DRIVE_HIGH) != (drive == DRIVE_HIGH)) {
        pulse_history_record(tap->pulses, chip->timeline->now_ps, drive == DRIVE_HIGH);
    }
    tap->own = drive;
    signal_set(&chip->signals[signal],
               (drive != DRIVE_RELEASED ? drive : tap->outside) == DRIVE_HIGH);
}

static void record_pulse(void *context, const struct signal *signal)
{
    const mirasim_sensor *sensor = context;
    pulse_history_record(sensor->taps[signal - sensor->signals].pulses,
                         sensor->board->timeline.now_ps, signal->public.value != 0);
}

static struct signal *add_signal(mirasim_sensor *sensor, struct signal_spec spec)
{
    struct tap *tap = &sensor->taps[sensor->signal_count];
    struct signal *signal = &sensor->signals[sensor->signal_count++];
    signal->public = (mirasim_signal){.name = spec.name, .sensor = sensor, .kind = spec.kind};
    board_trace_signal(sensor->board, signal, &tap->trace);
    if (spec.kind == MIRASIM_SIGNAL_OUTPUT) {
        tap->recorder = (struct signal_listener){.changed = record_pulse, .context = sensor};
        signal_listen(signal, &tap->recorder);
    }
    return signal;
}

bool pins_init(mirasim_sensor *sensor)
{
    const struct part *part = sensor->model->part;
    for (size_t i = 0; i < part->signal_count; i++) {
        if (OUTPUTS >> part->signals[i].kind & 1) {
            sensor->taps[i].pulses = calloc(1, sizeof(struct pulse_history));
            if (sensor->taps[i].pulses == NULL) {
                return false;
            }
        }
    }
    for (size_t i = 0; i < part->signal_count; i++) {
        add_signal(sensor, part->signals[i]);
    }
    sensor->readout.link_signal =
        add_signal(sensor, (struct signal_spec){"LINK", MIRASIM_SIGNAL_STATE});
    return true;
}

void pins_free(mirasim_sensor *sensor)
{
    for (size_t i = 0; i < SENSOR_MAX_SIGNALS; i++) {
        free(sensor->taps[i].pulses);
    }
}

/* Among a mask of kinds. Sets the board's sentence if there is none. */
static bool find_signal(const mirasim_sensor *sensor, const char *name, uint32_t kinds,
                        size_t *index)
{
    struct name_list known = {0};
    for (size_t i = 0; i < sensor->signal_count; i++) {
        const mirasim_signal *signal = &sensor->signals[i].public;
        if (kinds >> signal->kind & 1) {
            if (name != NULL && strcasecmp(signal->name, name) == 0) {
                *index = i;
                return true;
            }
            name_list_add(&known, signal->name);
        }
    }
    const char *what = kinds == RAILS     ? "rail"
                       : kinds == INPUTS  ? "input pin"
                       : kinds == OUTPUTS ? "output pin"
                                          : "pin";
    return error_set(sensor->board->error, "%s has no %s \"%s\"; it has %s", sensor->name, what,
                     name != NULL ? name : "", known.text);
}

mirasim_status mirasim_sensor_set_rail_mv(mirasim_sensor *sensor, const char *rail,
                                          uint32_t millivolts)
{
    RETURN_IF_BUSY(sensor->board)
    size_t index = 0;
    if (!find_signal(sensor, rail, RAILS, &index)) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    pins_set(sensor, index, millivolts);
    return board_take_fault(sensor->board);
}

mirasim_status sensor_check_clock(const mirasim_sensor *sensor, uint32_t hz)
{
    if (hz != 0 && sensor->model->part->clock_signal == NO_SIGNAL) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT, "%s has no clock input",
                          sensor->name);
    }
    if (hz != 0 && (hz < MIN_CLOCK_HZ || hz > MAX_CLOCK_HZ)) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT,
                          "a clock of %u Hz is not 1 MHz to 1 GHz", hz);
    }
    return MIRASIM_OK;
}

mirasim_status mirasim_sensor_set_clock_hz(mirasim_sensor *sensor, uint32_t hz)
{
    RETURN_IF_BUSY(sensor->board)
    const mirasim_status status = sensor_check_clock(sensor, hz);
    if (status != MIRASIM_OK) {
        return status;
    }
    if (sensor->model->part->clock_signal != NO_SIGNAL) {
        pins_set(sensor, sensor->model->part->clock_signal, hz);
    }
    return board_take_fault(sensor->board);
}

static bool find_unwired_input(const mirasim_sensor *sensor, const char *name, size_t *index)
{
    if (!find_signal(sensor, name, INPUTS, index)) {
        return false;
    }
    const struct signal *driver = sensor->taps[*index].driver;
    return driver == NULL ||
           error_set(sensor->board->error, "%s of %s is already driven by %s of %s", name,
                     sensor->name, driver->public.name, driver->public.sensor->name);
}

static mirasim_status drive_named(mirasim_sensor *sensor, const char *pin, enum drive drive)
{
    size_t index = 0;
    if (!find_unwired_input(sensor, pin, &index)) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    drive_from_outside(sensor, index, drive);
    return board_take_fault(sensor->board);
}

mirasim_status mirasim_sensor_set_pin(mirasim_sensor *sensor, const char *pin, bool level)
{
    RETURN_IF_BUSY(sensor->board)
    return drive_named(sensor, pin, level ? DRIVE_HIGH : DRIVE_LOW);
}

mirasim_status mirasim_sensor_release_pin(mirasim_sensor *sensor, const char *pin)
{
    RETURN_IF_BUSY(sensor->board)
    return drive_named(sensor, pin, DRIVE_RELEASED);
}

mirasim_status mirasim_sensor_get_pin(const mirasim_sensor *sensor, const char *pin, bool *level)
{
    size_t index = 0;
    if (!find_signal(sensor, pin, INPUTS | OUTPUTS, &index)) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    *level = sensor->signals[index].public.value != 0;
    return MIRASIM_OK;
}

static void wire_arrives(void *context)
{
    const struct tap *tap = context;
    pins_set(tap->sensor, (size_t)(tap - tap->sensor->taps), tap->driver->public.value);
}

/*
 * A wire takes a picosecond. A model is then never entered from within itself, and a loop of wires
 * cannot stop time.
 */
static void wire_changes(void *context, const struct signal *output)
{
    struct tap *tap = context;
    struct timeline *timeline = &output->public.sensor->board->timeline;
    timeline_schedule(timeline, &tap->arrival, timeline->now_ps + 1);
}

mirasim_status mirasim_sensor_wire_pin(mirasim_sensor *from, const char *output, mirasim_sensor *to,
                                       const char *input)
{
    RETURN_IF_BUSY(from->board)
    if (to->board != from->board) {
        return board_fail(from->board, MIRASIM_ERROR_ARGUMENT, "%s and %s are on different boards",
                          from->name, to->name);
    }
    size_t source = 0;
    size_t target = 0;
    if (!find_signal(from, output, OUTPUTS, &source) || !find_unwired_input(to, input, &target)) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    struct tap *tap = &to->taps[target];
    tap->sensor = to;
    tap->driver = &from->signals[source];
    tap->arrival = (struct event){.fire = wire_arrives, .context = tap};
    tap->wire = (struct signal_listener){.changed = wire_changes, .context = tap};
    signal_listen(&from->signals[source], &tap->wire);
    wire_arrives(tap);
    return board_take_fault(from->board);
}

mirasim_status mirasim_sensor_wire_light(mirasim_sensor *from, const char *output,
                                         const char *light)
{
    mirasim_board *board = from->board;
    RETURN_IF_BUSY(board)
    size_t source = 0;
    if (!find_signal(from, output, OUTPUTS, &source)) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    if (light == NULL || strlen(light) >= sizeof board->light_wires[0].light) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "a light's name takes up to %zu bytes",
                          sizeof board->light_wires[0].light - 1);
    }
    if (board_find_light_wire(board, light) != NULL) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "the light \"%s\" is already wired",
                          light);
    }
    if (board->light_wire_count == LIGHT_MAX_STROBES) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "a board wires up to %d lights",
                          LIGHT_MAX_STROBES);
    }
    struct light_wire *wire = &board->light_wires[board->light_wire_count++];
    snprintf(wire->light, sizeof wire->light, "%s", light);
    wire->pulses = from->taps[source].pulses;
    return MIRASIM_OK;
}

const struct light_wire *board_find_light_wire(const mirasim_board *board, const char *light)
{
    for (size_t i = 0; i < board->light_wire_count; i++) {
        if (strcasecmp(board->light_wires[i].light, light) == 0) {
            return &board->light_wires[i];
        }
    }
    return NULL;
}
