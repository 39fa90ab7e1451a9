/* A sensor's life, surroundings and state. */
#include "sim/board/board.h"

#include "sim/core/name_list.h"
#include "sim/io/otp_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Names become folders and VCD scopes, so they are kept plain. */
static mirasim_status check_name(const mirasim_board *board, const char *name)
{
    const size_t length = strlen(name);
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    if (length == 0 || length >= BOARD_NAME_SIZE || strspn(name, allowed) != length) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT,
                          "the name \"%s\" is not 1 to %d letters, digits, '-' and '_'", name,
                          BOARD_NAME_SIZE - 1);
    }
    if (mirasim_board_find_sensor(board, name) != NULL) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "there is already a sensor named \"%s\"",
                          name);
    }
    return MIRASIM_OK;
}

static mirasim_status unknown_model(const mirasim_board *board, const char *name)
{
    struct name_list known = {0};
    for (size_t i = 0; MODEL_CATALOG[i] != NULL; i++) {
        name_list_add(&known, MODEL_CATALOG[i]->description.name);
    }
    return board_fail(board, MIRASIM_ERROR_ARGUMENT, "unknown sensor \"%s\"; there are %s",
                      name != NULL ? name : "", known.text);
}

static mirasim_sensor *sensor_create(mirasim_board *board, const mirasim_model *model,
                                     const char *name)
{
    mirasim_sensor *sensor = calloc(1, sizeof *sensor);
    if (sensor == NULL) {
        return NULL;
    }
    sensor->board = board;
    sensor->model = model;
    sensor->state = calloc(1, model->part->state_size);
    sensor->why_no_frame = calloc(1, sizeof *sensor->why_no_frame);
    if (sensor->state == NULL || sensor->why_no_frame == NULL || !pins_init(sensor)) {
        sensor_destroy(sensor);
        return NULL;
    }
    snprintf(sensor->name, sizeof sensor->name, "%s", name);
    sensor->die_seed = board->sensor_count + 1;
    sensor->board_clock_hz = model->part->usual_clock_hz;
    sensor->chip = (struct chip){.timeline = &board->timeline,
                                 .signals = sensor->signals,
                                 .bank = &sensor->bank,
                                 .otp = &sensor->otp,
                                 .index = (uint32_t)board->sensor_count,
                                 .temperature_c = 25,
                                 .sensor = sensor};
    register_bank_init(&sensor->bank, model->part->fields, model->part->field_count);
    otp_erase(&sensor->otp, model->part->otp_words);
    readout_init(sensor);
    if (model->part->i2c_select != NULL) {
        bus_port_attach(sensor);
    }
    board->sensors[board->sensor_count++] = sensor;
    model->part->init(sensor->state, &sensor->chip, model);
    return sensor;
}

void sensor_destroy(mirasim_sensor *sensor)
{
    render_free(sensor);
    pins_free(sensor);
    properties_free(sensor->properties);
    free(sensor->why_no_frame);
    free(sensor->state);
    free(sensor);
}

mirasim_status mirasim_board_add_sensor(mirasim_board *board, const char *model, const char *name,
                                        mirasim_sensor **sensor)
{
    RETURN_IF_BUSY(board)
    const mirasim_model *found = mirasim_model_find(model);
    if (found == NULL) {
        return unknown_model(board, model);
    }
    if (board->sensor_count == BOARD_MAX_SENSORS) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "a board holds up to %d sensors",
                          BOARD_MAX_SENSORS);
    }
    const char *own_name = name != NULL ? name : found->description.name;
    const mirasim_status status = check_name(board, own_name);
    if (status != MIRASIM_OK) {
        return status;
    }
    mirasim_sensor *created = sensor_create(board, found, own_name);
    if (created == NULL) {
        return board_fail(board, MIRASIM_ERROR_MEMORY, "out of memory");
    }
    if (sensor != NULL) {
        *sensor = created;
    }
    return MIRASIM_OK;
}

const char *mirasim_sensor_name(const mirasim_sensor *sensor)
{
    return sensor->name;
}

const mirasim_model *mirasim_sensor_model(const mirasim_sensor *sensor)
{
    return sensor->model;
}

mirasim_board *mirasim_sensor_board(const mirasim_sensor *sensor)
{
    return sensor->board;
}

uint8_t mirasim_sensor_i2c_address(const mirasim_sensor *sensor)
{
    const struct part *part = sensor->model->part;
    return part->i2c_address != NULL ? part->i2c_address(sensor->state) : 0;
}

mirasim_status mirasim_sensor_set_viewpoint_m(mirasim_sensor *sensor, double right, double down)
{
    RETURN_IF_BUSY(sensor->board)
    if (!(fabs(right) <= MAX_VIEWPOINT_M && fabs(down) <= MAX_VIEWPOINT_M)) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT,
                          "the viewpoint (%g, %g) is not within %d m", right, down,
                          MAX_VIEWPOINT_M);
    }
    sensor->viewpoint = (struct light_viewpoint){right, down};
    render_forget_view(sensor);
    return MIRASIM_OK;
}

mirasim_status mirasim_sensor_set_temperature_c(mirasim_sensor *sensor, double celsius)
{
    RETURN_IF_BUSY(sensor->board)
    if (!(celsius >= MIN_TEMPERATURE_C && celsius <= MAX_TEMPERATURE_C)) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT,
                          "a temperature of %g C is not %d to %d", celsius, MIN_TEMPERATURE_C,
                          MAX_TEMPERATURE_C);
    }
    sensor->chip.temperature_c = celsius;
    sensor->model->part->temperature_changed(sensor->state);
    return board_take_fault(sensor->board);
}

mirasim_status mirasim_sensor_set_die_seed(mirasim_sensor *sensor, uint64_t seed)
{
    RETURN_IF_BUSY(sensor->board)
    sensor->die_seed = seed;
    render_forget_die(sensor);
    return MIRASIM_OK;
}

uint64_t chip_die_seed(const struct chip *chip)
{
    return chip->sensor->die_seed;
}

static bool check_otp_call(const mirasim_sensor *sensor, const char *path)
{
    if (sensor->otp.word_count == 0) {
        return error_set(sensor->board->error, "%s has no OTP memory", sensor->name);
    }
    return path != NULL || error_set(sensor->board->error, "no OTP file was named");
}

mirasim_status mirasim_sensor_load_otp(mirasim_sensor *sensor, const char *path)
{
    RETURN_IF_BUSY(sensor->board)
    if (!check_otp_call(sensor, path)) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    return otp_file_read(path, sensor->model->description.name, &sensor->otp, sensor->board->error)
               ? MIRASIM_OK
               : MIRASIM_ERROR_FILE;
}

mirasim_status mirasim_sensor_save_otp(const mirasim_sensor *sensor, const char *path)
{
    if (!check_otp_call(sensor, path)) {
        return MIRASIM_ERROR_ARGUMENT;
    }
    return otp_file_write(path, sensor->model->description.name, &sensor->otp, sensor->board->error)
               ? MIRASIM_OK
               : MIRASIM_ERROR_FILE;
}

mirasim_activity mirasim_sensor_activity(const mirasim_sensor *sensor)
{
    return sensor->model->part->activity(sensor->state);
}

bool mirasim_sensor_was_started(const mirasim_sensor *sensor)
{
    return sensor->chip.was_started;
}

uint64_t mirasim_sensor_frame_count(const mirasim_sensor *sensor)
{
    return sensor->frame_count;
}

const char *mirasim_sensor_why_no_frame(const mirasim_sensor *sensor)
{
    const bool none = !sensor->readout.active &&
                      sensor->model->part->explain_no_frame(sensor->state, sensor->why_no_frame);
    return none ? sensor->why_no_frame->text : NULL;
}

mirasim_status mirasim_sensor_set_fault(mirasim_sensor *sensor, mirasim_fault fault, bool present)
{
    RETURN_IF_BUSY(sensor->board)
    if (sensor->model->part->host_write != NULL) {
        return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT, "%s has neither a bus nor a PLL",
                          sensor->name);
    }
    switch (fault) {
    case MIRASIM_FAULT_ABSENT:
        sensor->absent = present;
        return MIRASIM_OK;
    case MIRASIM_FAULT_PLL_LOCK:
        sensor->chip.pll_broken = present;
        return MIRASIM_OK;
    }
    return board_fail(sensor->board, MIRASIM_ERROR_ARGUMENT, "there is no fault %d", (int)fault);
}
