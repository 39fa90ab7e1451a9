#include "tools/cli/script_check.h"

#include "sim/io/words.h"
#include "tools/cli/setup.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

struct check {
    mirasim_board *board;
    mirasim_sensor *sensor;
    uint64_t waited_ps;
};

static bool unknown_field(const mirasim_model *model, const char *name, struct error *error)
{
    const char *model_name = mirasim_model_description(model)->name;
    const char *closest = NULL;
    size_t least = 1 + strlen(name) / 3;
    for (size_t i = 0; mirasim_model_field_at(model, i) != NULL; i++) {
        const char *candidate = mirasim_model_field_at(model, i)->name;
        if (edit_distance(name, candidate) < least) {
            least = edit_distance(name, candidate);
            closest = candidate;
        }
    }
    if (closest != NULL) {
        return error_set(error, "%s has no field '%s'; did you mean %s?", model_name, name,
                         closest);
    }
    return error_set(error, "%s has no field '%s'; 'mirasim regs %s' lists them", model_name, name,
                     model_name);
}

static bool check_field(const mirasim_sensor *sensor, const struct script_step *step,
                        struct error *error)
{
    const mirasim_model *model = mirasim_sensor_model(sensor);
    const mirasim_field *field = mirasim_model_find_field(model, step->name);
    if (field == NULL) {
        return unknown_field(model, step->name, error);
    }
    return step->value >> field->bits == 0 ||
           error_set(error, "%" PRIu64 " does not fit %s, which takes 0 to %" PRIu64, step->value,
                     field->name, (UINT64_C(1) << field->bits) - 1);
}

static uint32_t signal_value(const struct check *check, const char *name)
{
    const mirasim_signal *signal = NULL;
    for (size_t i = 0; (signal = mirasim_board_signal_at(check->board, i)) != NULL; i++) {
        if (signal->sensor == check->sensor && strcasecmp(signal->name, name) == 0) {
            return signal->value;
        }
    }
    return 0;
}

/* Setting a pin or a rail to the value it has changes nothing, and gets the library's verdict. */
static bool check_signal(const struct check *check, const struct script_step *step,
                         struct error *error)
{
    const uint32_t value = signal_value(check, step->name);
    bool level = false;
    const mirasim_status status =
        step->kind == SCRIPT_RAIL ? mirasim_sensor_set_rail_mv(check->sensor, step->name, value)
        : step->kind == SCRIPT_EXPECT_PIN
            ? mirasim_sensor_get_pin(check->sensor, step->name, &level)
        : value != 0 ? mirasim_sensor_set_pin(check->sensor, step->name, true)
                     : mirasim_sensor_release_pin(check->sensor, step->name);
    return setup_succeeded(check->board, status, error);
}

static bool select_sensor(struct check *check, const char *name, struct error *error)
{
    check->sensor = mirasim_board_find_sensor(check->board, name);
    if (check->sensor != NULL) {
        return true;
    }
    error_set(error, "the board has no sensor '%s'; it has", name);
    for (size_t i = 0; i < setup_sensor_count(check->board); i++) {
        error_set(error, "%s%s %s", error->text, i > 0 ? "," : "",
                  mirasim_sensor_name(mirasim_board_sensor_at(check->board, i)));
    }
    return false;
}

static bool check_step(struct check *check, const struct script_step *step, struct error *error)
{
    switch (step->kind) {
    case SCRIPT_SET:
    case SCRIPT_READ_FIELD:
    case SCRIPT_EXPECT_FIELD:
        return check_field(check->sensor, step, error);
    case SCRIPT_PIN:
    case SCRIPT_RELEASE_PIN:
    case SCRIPT_EXPECT_PIN:
    case SCRIPT_RAIL:
        return check_signal(check, step, error);
    case SCRIPT_SENSOR:
        return select_sensor(check, step->name, error);
    case SCRIPT_WAIT:
        check->waited_ps += step->value;
        return check->waited_ps < MIRASIM_TIME_LIMIT_PS ||
               error_set(error, "the waits reach the limit of 100 days of virtual time");
    default:
        return true;
    }
}

bool script_check(mirasim_board *board, const struct script *scripts, size_t count,
                  struct error *error)
{
    struct check check = {.board = board, .sensor = mirasim_board_sensor_at(board, 0)};
    for (const struct script *script = scripts; script < scripts + count; script++) {
        for (size_t i = 0; i < script->step_count; i++) {
            if (!check_step(&check, &script->steps[i], error)) {
                return error_set(error, "%s:%" PRIu32 ": %s", script->path, script->steps[i].line,
                                 error->text);
            }
        }
    }
    return true;
}
