/* Board files: sensors, their surroundings, and the wires between them. See docs/boards.md. */
#include "sim/board/board.h"

#include "sim/core/name_list.h"
#include "sim/io/embedded_file.h"
#include "sim/io/json.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { BOARD_FORMAT = 1, MAX_WIRES = 256, MAX_NAME_BYTES = 128 };
static const int64_t MAX_DIE_SEED = INT64_C(1) << 53;

extern const struct embedded_file builtin_boards[];

const mirasim_description *mirasim_board_builtin_at(size_t index)
{
    return embedded_file_description_at(builtin_boards, index);
}

/* Blames the value for a call that failed. */
static bool check(const mirasim_board *board, struct json_value value, mirasim_status status)
{
    return status == MIRASIM_OK || json_fail(value, "%s", board->error->text);
}

static bool is_builtin_scene(const char *name)
{
    for (size_t i = 0; light_scene_builtin_at(i) != NULL; i++) {
        if (strcasecmp(light_scene_builtin_at(i)->name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void read_scene(mirasim_board *board, struct json_value value)
{
    const char *name = json_string(value, SIZE_MAX, NULL);
    if (name == NULL) {
        return;
    }
    char *path = is_builtin_scene(name) ? NULL : json_path(value);
    check(board, value, mirasim_board_set_scene(board, path != NULL ? path : name));
    free(path);
}

static void read_pins(mirasim_sensor *sensor, struct json_value pins)
{
    if (json_present(pins) && !json_is_object(pins)) {
        json_fail(pins, "expected an object such as {\"CCI_ADDR0\": 1}");
    }
    for (struct json_value pin = json_first(pins); json_present(pin); pin = json_next(pin)) {
        const bool level = json_integer(pin, 0, 1, 0) != 0;
        check(sensor->board, pin, mirasim_sensor_set_pin(sensor, json_key(pin), level));
    }
}

static void read_preset(mirasim_sensor *sensor, struct json_value value)
{
    const char *name = json_string(value, MAX_NAME_BYTES, NULL);
    if (name != NULL) {
        sensor->board_preset = sensor_find_preset(sensor, name);
        check(sensor->board, value,
              sensor->board_preset != NULL ? MIRASIM_OK : MIRASIM_ERROR_ARGUMENT);
    }
}

static void read_otp(mirasim_sensor *sensor, struct json_value value)
{
    char *path = json_path(value);
    if (path != NULL) {
        check(sensor->board, value, mirasim_sensor_load_otp(sensor, path));
    }
    free(path);
}

static void read_surroundings(mirasim_sensor *sensor, struct json_value entry)
{
    double viewpoint[2] = {0};
    json_numbers(json_optional(entry, "viewpoint_m"), -MAX_VIEWPOINT_M, MAX_VIEWPOINT_M, viewpoint,
                 2);
    mirasim_sensor_set_viewpoint_m(sensor, viewpoint[0], viewpoint[1]);
    mirasim_sensor_set_temperature_c(sensor, json_number(json_optional(entry, "temperature_c"),
                                                         MIN_TEMPERATURE_C, MAX_TEMPERATURE_C,
                                                         sensor->chip.temperature_c));
    mirasim_sensor_set_die_seed(sensor,
                                (uint64_t)json_integer(json_optional(entry, "die_seed"), 0,
                                                       MAX_DIE_SEED, (int64_t)sensor->die_seed));
    sensor->board_clock_hz = (uint32_t)json_integer(json_optional(entry, "clock_hz"), MIN_CLOCK_HZ,
                                                    MAX_CLOCK_HZ, sensor->board_clock_hz);
}

static void read_property(mirasim_sensor *sensor, struct json_value value)
{
    char text[PROPERTY_VALUE_SIZE + 32] = "";
    bool present = true;
    if (json_is_string(value)) {
        snprintf(text, sizeof text, "%s", json_string(value, SIZE_MAX, ""));
    } else if (json_is_bool(value)) {
        present = json_bool(value, true);
    } else {
        const bool list = json_is_array(value);
        size_t used = 0;
        for (struct json_value number = list ? json_first(value) : value;
             json_present(number) && used < PROPERTY_VALUE_SIZE;
             number = list ? json_next(number) : (struct json_value){0}) {
            used +=
                (size_t)snprintf(text + used, sizeof text - used, "%s%" PRId64, used > 0 ? "," : "",
                                 json_integer(number, 0, INT64_C(1) << 53, 0));
        }
    }
    if (!properties_set(&sensor->properties, json_key(value), present ? text : NULL)) {
        json_fail(value, "a property's name takes up to %d bytes, and its value %d",
                  PROPERTY_NAME_SIZE - 1, PROPERTY_VALUE_SIZE - 1);
    }
}

static void read_properties(mirasim_sensor *sensor, struct json_value properties)
{
    if (json_present(properties) && !json_is_object(properties)) {
        json_fail(properties, "expected an object such as {\"data-lanes\": [1, 2]}");
    }
    for (struct json_value value = json_first(properties); json_present(value);
         value = json_next(value)) {
        read_property(sensor, value);
    }
}

static void read_sensor(mirasim_board *board, struct json_value entry)
{
    json_keys(entry, JSON_WORDS("name", "model", "preset", "clock_hz", "pins", "viewpoint_m",
                                "die_seed", "temperature_c", "otp", "properties"));
    const struct json_value model = json_required(entry, "model");
    const struct json_value name = json_optional(entry, "name");
    const char *model_name = json_string(model, MAX_NAME_BYTES, NULL);
    const char *own_name = json_string(name, MAX_NAME_BYTES, NULL);
    const bool name_at_fault = own_name != NULL && mirasim_model_find(model_name) != NULL;
    mirasim_sensor *sensor = NULL;
    if (!json_ok(entry) || !check(board, name_at_fault ? name : model,
                                  mirasim_board_add_sensor(board, model_name, own_name, &sensor))) {
        return;
    }
    read_preset(sensor, json_optional(entry, "preset"));
    read_pins(sensor, json_optional(entry, "pins"));
    read_otp(sensor, json_optional(entry, "otp"));
    read_surroundings(sensor, entry);
    read_properties(sensor, json_optional(entry, "properties"));
}

struct wire_end {
    mirasim_sensor *sensor; /* NULL after a failure */
    const char *pin;
};

static struct wire_end read_wire_end(const mirasim_board *board, struct json_value value)
{
    const char *text = json_string(value, MAX_NAME_BYTES, "");
    const char *dot = strchr(text, '.');
    if (dot == NULL) {
        json_fail(value, "\"%s\" is not a sensor and a pin, such as \"left.REQ_EXP\"", text);
        return (struct wire_end){0};
    }
    char name[MAX_NAME_BYTES + 1];
    snprintf(name, sizeof name, "%.*s", (int)(dot - text), text);
    mirasim_sensor *sensor = mirasim_board_find_sensor(board, name);
    if (sensor == NULL) {
        struct name_list known = {0};
        for (size_t i = 0; i < board->sensor_count; i++) {
            name_list_add(&known, board->sensors[i]->name);
        }
        json_fail(value, "no sensor is named \"%s\"; there are %s", name, known.text);
    }
    return (struct wire_end){sensor, dot + 1};
}

/* Without a scene of its own, a board may name the light of any. */
static void check_light(const mirasim_board *board, struct json_value value, const char *name)
{
    struct name_list known = {0};
    const char *strobed = NULL;
    for (size_t i = 0;
         board->scene != NULL && (strobed = light_scene_strobe_at(board->scene, i)) != NULL; i++) {
        if (strcasecmp(strobed, name) == 0) {
            return;
        }
        name_list_add(&known, strobed);
    }
    if (board->scene != NULL) {
        json_fail(value, "the scene has no strobed light \"%s\"; it has %s", name,
                  known.text[0] != '\0' ? known.text : "none");
    }
}

static void read_wire(mirasim_board *board, struct json_value wire)
{
    json_keys(wire, JSON_WORDS("from", "to", "light"));
    const struct wire_end from = read_wire_end(board, json_required(wire, "from"));
    const struct json_value to = json_optional(wire, "to");
    const struct json_value light = json_optional(wire, "light");
    if (json_present(to) == json_present(light)) {
        json_fail(wire, "a wire needs either \"to\" or \"light\"");
    } else if (json_present(light)) {
        const char *name = json_string(light, MAX_NAME_BYTES, "");
        check_light(board, light, name);
        if (json_ok(wire)) {
            check(board, wire, mirasim_sensor_wire_light(from.sensor, from.pin, name));
        }
    } else {
        const struct wire_end end = read_wire_end(board, to);
        if (json_ok(wire)) {
            check(board, wire, mirasim_sensor_wire_pin(from.sensor, from.pin, end.sensor, end.pin));
        }
    }
}

static void read_each(mirasim_board *board, struct json_value array, size_t least, size_t most,
                      void (*read_one)(mirasim_board *, struct json_value))
{
    json_length(array, least, most);
    for (struct json_value entry = json_first(array); json_present(entry) && json_ok(entry);
         entry = json_next(entry)) {
        read_one(board, entry);
    }
}

mirasim_status mirasim_board_load(mirasim_board *board, const char *path)
{
    RETURN_IF_BUSY(board)
    if (path == NULL) {
        return board_fail(board, MIRASIM_ERROR_ARGUMENT, "no board was named");
    }
    /* Apart from the board's own sentence, which it may quote. */
    struct error error;
    const struct embedded_file *builtin = embedded_file_find(builtin_boards, path);
    struct json_document *document = builtin != NULL
                                         ? json_open_text(path, builtin->text, BOARD_FORMAT, &error)
                                         : json_open_file(path, BOARD_FORMAT, &error);
    if (document != NULL) {
        const struct json_value root = json_root(document);
        json_keys(root, JSON_WORDS("format", "summary", "scene", "sensors", "wires"));
        json_string(json_optional(root, "summary"), SIZE_MAX, NULL);
        read_scene(board, json_optional(root, "scene"));
        read_each(board, json_required(root, "sensors"), 1, BOARD_MAX_SENSORS, read_sensor);
        read_each(board, json_optional(root, "wires"), 0, MAX_WIRES, read_wire);
    }
    return json_close(document) ? MIRASIM_OK
                                : board_fail(board, MIRASIM_ERROR_FILE, "%s", error.text);
}
