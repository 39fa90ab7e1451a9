#include "tools/cli/golden/case.h"

#include "sim/io/json.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { CASE_FORMAT = 1, MAX_ITEMS = 1000, MAX_TEXT_BYTES = 4000, MAX_FRAMES = 2000 };

void string_list_add(struct string_list *list, const char *format, ...)
{
    char text[2 * MAX_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    char **items = realloc(list->items, (list->count + 2) * sizeof *items);
    if (items == NULL) {
        list->out_of_memory = true;
        return;
    }
    list->items = items;
    items[list->count] = strdup(text);
    list->out_of_memory |= items[list->count] == NULL;
    list->count += items[list->count] != NULL;
    items[list->count] = NULL;
}

void string_list_free(struct string_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    free(list->items);
    *list = (struct string_list){0};
}

static void add_string(struct string_list *list, const char *before, struct json_value value)
{
    const char *text = json_string(value, MAX_TEXT_BYTES, NULL);
    if (text != NULL) {
        string_list_add(list, "%s%s", before, text);
    }
}

static void add_strings(struct string_list *list, struct json_value array)
{
    json_length(array, 0, MAX_ITEMS);
    for (struct json_value item = json_first(array); json_present(item) && json_ok(item);
         item = json_next(item)) {
        add_string(list, "", item);
    }
}

static void add_integer(struct string_list *list, const char *before, struct json_value value,
                        int64_t least, int64_t most)
{
    if (json_present(value)) {
        string_list_add(list, "%s%" PRId64, before, json_integer(value, least, most, least));
    }
}

static void read_driver(struct golden_case *golden, struct json_value root)
{
    const struct json_value driver = json_optional(root, "driver");
    const struct json_value controls = json_optional(root, "controls");
    golden->command = json_present(driver) ? "driver" : "run";
    add_string(&golden->operands, "", driver);
    if (json_present(controls) && !(json_present(driver) && json_is_object(controls))) {
        json_fail(controls, "needs a \"driver\", and an object such as {\"exposure\": 500}");
    }
    for (struct json_value control = json_first(controls);
         json_present(control) && json_ok(control); control = json_next(control)) {
        string_list_add(&golden->options, "--ctrl=%.200s=%" PRId64, json_key(control),
                        json_integer(control, INT32_MIN, INT32_MAX, 0));
    }
    if (json_present(driver) && (json_present(json_optional(root, "preset")) ||
                                 json_present(json_optional(root, "scripts")) ||
                                 json_present(json_optional(root, "steps")))) {
        json_fail(
            driver,
            "sets the sensor up by itself, so leave out \"preset\", \"scripts\" and \"steps\"");
    }
}

bool golden_case_read(struct golden_case *golden, const char *path, struct error *error)
{
    *golden = (struct golden_case){0};
    struct json_document *document = json_open_file(path, CASE_FORMAT, error);
    if (document == NULL) {
        return false;
    }
    const struct json_value root = json_root(document);
    json_keys(root,
              JSON_WORDS("format", "summary", "sensor", "preset", "scripts", "steps", "driver",
                         "controls", "scene", "seed", "frames", "options", "status"));
    json_string(json_optional(root, "summary"), SIZE_MAX, NULL);
    add_string(&golden->operands, "", json_required(root, "sensor"));
    read_driver(golden, root);
    add_strings(&golden->operands, json_optional(root, "scripts"));
    add_strings(&golden->steps, json_optional(root, "steps"));
    add_string(&golden->options, "--preset=", json_optional(root, "preset"));
    add_string(&golden->options, "--scene=", json_optional(root, "scene"));
    add_integer(&golden->options, "--seed=", json_optional(root, "seed"), 0, INT64_C(1) << 53);
    add_integer(&golden->options, "--frames=", json_optional(root, "frames"), 1, MAX_FRAMES);
    add_strings(&golden->options, json_optional(root, "options"));
    golden->status = (enum exit_status)json_integer(json_optional(root, "status"), EXIT_DONE,
                                                    EXIT_CHECK_FAILED, EXIT_DONE);
    const bool whole = !golden->options.out_of_memory && !golden->operands.out_of_memory &&
                       !golden->steps.out_of_memory;
    return json_close(document) && (whole || error_set(error, "out of memory"));
}

void golden_case_free(struct golden_case *golden)
{
    string_list_free(&golden->options);
    string_list_free(&golden->operands);
    string_list_free(&golden->steps);
}
