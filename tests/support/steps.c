#include "tests/support/steps.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void run_step(struct rig *rig, const char *name, uint32_t value)
{
    bool level = false;
    if (strcmp(name, "run") == 0) {
        rig_start(rig);
        rig_wait_ps(rig, 8 * MIRASIM_MS);
    } else if (strcmp(name, "reading") == 0) {
        rig_wait_level(rig, "READOUT", 0);
        rig_wait_level(rig, "READOUT", 1);
    } else if (strcmp(name, "us") == 0) {
        rig_wait_ps(rig, value * MIRASIM_US);
    } else if (strcmp(name, "off") == 0) {
        rig_ok(rig, mirasim_sensor_power_down(rig->sensor));
    } else if (strcmp(name, "hz") == 0) {
        rig_ok(rig, mirasim_sensor_set_clock_hz(rig->sensor, value));
    } else if (strcmp(name, "absent") == 0) {
        rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_ABSENT, value != 0));
    } else if (strcmp(name, "scl") == 0) {
        rig_ok(rig, mirasim_board_set_i2c_hz(rig->board, value));
    } else if (strcmp(name, "celsius") == 0) {
        rig_ok(rig, mirasim_sensor_set_temperature_c(rig->sensor, value));
    } else if (strcmp(name, "twin") == 0) {
        const mirasim_description *model =
            mirasim_model_description(mirasim_sensor_model(rig->sensor));
        rig_ok(rig, mirasim_sensor_power_up(rig_add_sensor(rig, model->name, name)->sensor, 0));
    } else if (strcmp(name, "read_from") == 0) {
        uint8_t byte = 0;
        mirasim_board_i2c_transfer(rig->board, &(mirasim_i2c_message){value, true, 1, &byte}, 1);
    } else if (strstr(name, "VDD") != NULL) {
        rig_ok(rig, mirasim_sensor_set_rail_mv(rig->sensor, name, value));
    } else if (mirasim_sensor_get_pin(rig->sensor, name, &level) == MIRASIM_OK) {
        rig_pin(rig, name, value);
    } else if (name[0] == '0') {
        rig_write(rig, strtoul(name, NULL, 0), value);
    } else {
        rig_set(rig, name, value);
    }
}

void rig_steps(struct rig *rig, const char *steps)
{
    while (*steps != '\0') {
        const char *equals = strchr(steps, '=');
        char name[32];
        snprintf(name, sizeof name, "%.*s", (int)(equals - steps), steps);
        char *end = NULL;
        run_step(rig, name, strtoul(equals + 1, &end, 0));
        steps = end + (*end == ' ');
    }
}
