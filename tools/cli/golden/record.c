#include "tools/cli/golden/record.h"

#include "sim/io/json.h"
#include "sim/io/output_file.h"
#include "tools/cli/out_folder.h"

#include <cJSON.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RECORD_FORMAT = 1, REPORT_FORMAT = 1, CHANGES_SHOWN = 6, MAX_SENSORS = 16 };

#define FRAME_KEYS                                                                                 \
    JSON_WORDS("width", "height", "bits", "start_ns", "end_ns", "exposure_ns", "analog_gain",      \
               "complete", "pixel_hash", "stream_hash")
/* Not the message, which may be reworded. */
#define DIAGNOSTIC_KEYS JSON_WORDS("id", "severity", "time_ns", "count")

struct golden_record {
    cJSON *sensors;
};

static cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItem(object, key);
}

static void copy_member(cJSON *to, const cJSON *from, const char *key)
{
    cJSON_AddItemToObject(to, key, cJSON_Duplicate(member(from, key), true));
}

static void copy_list(cJSON *to, const cJSON *from, const char *key, const char *const *kept)
{
    cJSON *list = cJSON_AddArrayToObject(to, key);
    const cJSON *source = member(from, key);
    for (const cJSON *entry = source != NULL ? source->child : NULL; entry != NULL;
         entry = entry->next) {
        cJSON *copy = cJSON_CreateObject();
        for (const char *const *name = kept; *name != NULL; name++) {
            copy_member(copy, entry, *name);
        }
        cJSON_AddItemToArray(list, copy);
    }
}

static bool add_report(struct golden_record *record, const char *folder, struct error *error)
{
    const struct path path = path_join(folder, REPORT_NAME);
    if (access(path.text, F_OK) != 0) {
        return true;
    }
    struct json_document *document = json_open_file(path.text, REPORT_FORMAT, error);
    if (document != NULL) {
        const cJSON *report = json_root(document).item;
        cJSON *sensor = cJSON_CreateObject();
        copy_member(sensor, report, "name");
        copy_member(sensor, report, "link");
        copy_list(sensor, report, "frames", FRAME_KEYS);
        copy_list(sensor, report, "diagnostics", DIAGNOSTIC_KEYS);
        cJSON_AddItemToArray(record->sensors, sensor);
    }
    return json_close(document);
}

static struct golden_record *create(cJSON *sensors, struct error *error)
{
    struct golden_record *record = sensors != NULL ? malloc(sizeof *record) : NULL;
    if (record == NULL) {
        cJSON_Delete(sensors);
        error_set(error, "out of memory");
        return NULL;
    }
    record->sensors = sensors;
    return record;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

struct golden_record *golden_record_gather(const char *folder, struct error *error)
{
    struct golden_record *record = create(cJSON_CreateArray(), error);
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, by_name);
    bool gathered = record != NULL;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        gathered = gathered && (strcmp(name, "..") == 0 ||
                                add_report(record, path_join(folder, name).text, error));
        free(entries[i]);
    }
    free(entries);
    if (!gathered || (record->sensors->child == NULL &&
                      !error_set(error, "the run left no report in %s", folder))) {
        golden_record_destroy(record);
        return NULL;
    }
    return record;
}

static void check_list(struct json_value list, const char *const *keys, const char *required)
{
    json_length(list, 0, SIZE_MAX);
    for (struct json_value entry = json_first(list); json_present(entry);
         entry = json_next(entry)) {
        json_keys(entry, keys);
        json_required(entry, required);
    }
}

struct golden_record *golden_record_read(const char *path, struct error *error)
{
    struct json_document *document = json_open_file(path, RECORD_FORMAT, error);
    if (document == NULL) {
        return NULL;
    }
    json_keys(json_root(document), JSON_WORDS("format", "sensors"));
    const struct json_value sensors = json_required(json_root(document), "sensors");
    json_length(sensors, 1, MAX_SENSORS);
    check_list(sensors, JSON_WORDS("name", "link", "frames", "diagnostics"), "name");
    for (struct json_value sensor = json_first(sensors); json_present(sensor);
         sensor = json_next(sensor)) {
        json_string(json_required(sensor, "name"), SIZE_MAX, NULL);
        check_list(json_required(sensor, "frames"), FRAME_KEYS, "width");
        check_list(json_required(sensor, "diagnostics"), DIAGNOSTIC_KEYS, "id");
    }
    struct golden_record *record =
        json_ok(sensors) ? create(cJSON_Duplicate(sensors.item, true), error) : NULL;
    json_close(document);
    return record;
}

struct rendering {
    char text[512];
};

static struct rendering render(const cJSON *value)
{
    struct rendering rendering = {"missing"};
    if (value != NULL && !cJSON_PrintPreallocated((cJSON *)value, rendering.text,
                                                  sizeof rendering.text - 8, false)) {
        snprintf(rendering.text, sizeof rendering.text, "\"too long\"");
    }
    return rendering;
}

/* An entry a line, so that a change reads well in version control. */
static void put_list(FILE *stream, const cJSON *sensor, const char *key)
{
    fprintf(stream, ",\n  \"%s\": [", key);
    for (const cJSON *entry = member(sensor, key)->child; entry != NULL; entry = entry->next) {
        fprintf(stream, "\n   %s%s", render(entry).text, entry->next != NULL ? "," : "");
    }
    putc(']', stream);
}

bool golden_record_write(const struct golden_record *record, const char *path, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, path, error)) {
        return false;
    }
    fprintf(file.stream, "{\"format\": %d, \"sensors\": [", RECORD_FORMAT);
    for (const cJSON *sensor = record->sensors->child; sensor != NULL; sensor = sensor->next) {
        fprintf(file.stream, "\n {\"name\": %s, \"link\": %s", render(member(sensor, "name")).text,
                render(member(sensor, "link")).text);
        put_list(file.stream, sensor, "frames");
        put_list(file.stream, sensor, "diagnostics");
        fputs(sensor->next != NULL ? "}," : "}", file.stream);
    }
    fputs("]}\n", file.stream);
    return output_file_commit(&file, error);
}

struct comparison {
    struct error *changes;
    size_t count;
    const char *sensor;
};

static void note_change(struct comparison *comparison, const char *place, const char *key,
                        const char *was, const char *is)
{
    if (comparison->count++ < CHANGES_SHOWN) {
        error_set(comparison->changes, "%s%s: %s%s%s was %.100s, and is %.100s\n",
                  comparison->changes->text, comparison->sensor, place, place[0] != '\0' ? " " : "",
                  key, was, is);
    }
}

static void compare_values(struct comparison *comparison, const char *place, const cJSON *expected,
                           const cJSON *actual_object)
{
    const cJSON *actual = member(actual_object, expected->string);
    if (!cJSON_Compare(expected, actual, false)) {
        note_change(comparison, place, expected->string, render(expected).text,
                    render(actual).text);
    }
}

static void compare_entries(struct comparison *comparison, const char *place, const cJSON *expected,
                            const cJSON *actual)
{
    for (const cJSON *value = expected->child; value != NULL; value = value->next) {
        compare_values(comparison, place, value, actual);
    }
}

static void compare_frames(struct comparison *comparison, const cJSON *expected,
                           const cJSON *actual)
{
    char texts[2][32];
    snprintf(texts[0], sizeof texts[0], "%d", cJSON_GetArraySize(expected));
    snprintf(texts[1], sizeof texts[1], "%d", cJSON_GetArraySize(actual));
    if (strcmp(texts[0], texts[1]) != 0) {
        note_change(comparison, "", "the number of frames", texts[0], texts[1]);
    }
    size_t index = 0;
    for (const cJSON *was = expected->child, *is = actual->child; was != NULL && is != NULL;
         was = was->next, is = is->next) {
        char place[32];
        snprintf(place, sizeof place, "frame %zu", index++);
        compare_entries(comparison, place, was, is);
    }
}

/* The entry of the list whose key has the same value as this one's, and as many such before it. */
static const cJSON *find_twin(const cJSON *own_list, const cJSON *entry, const cJSON *list,
                              const char *key)
{
    size_t before = 0;
    for (const cJSON *other = own_list->child; other != entry; other = other->next) {
        before += (size_t)cJSON_Compare(member(other, key), member(entry, key), false);
    }
    const cJSON *twin = list->child;
    while (twin != NULL &&
           !(cJSON_Compare(member(twin, key), member(entry, key), false) && before-- == 0)) {
        twin = twin->next;
    }
    return twin;
}

/* Of entries that are known by a key. */
static void compare_sets(struct comparison *comparison, const cJSON *expected, const cJSON *actual,
                         const char *noun, const char *key,
                         void (*compare)(struct comparison *, const char *, const cJSON *,
                                         const cJSON *))
{
    for (const cJSON *is = actual->child; is != NULL; is = is->next) {
        if (find_twin(actual, is, expected, key) == NULL) {
            note_change(comparison, noun, render(member(is, key)).text, "absent", "there");
        }
    }
    for (const cJSON *was = expected->child; was != NULL; was = was->next) {
        const cJSON *is = find_twin(expected, was, actual, key);
        if (is == NULL) {
            note_change(comparison, noun, render(member(was, key)).text, "there", "absent");
        } else {
            compare(comparison, render(member(was, key)).text, was, is);
        }
    }
}

static void compare_sensors(struct comparison *comparison, const char *name, const cJSON *expected,
                            const cJSON *actual)
{
    (void)name;
    const char *outer = comparison->sensor;
    comparison->sensor = member(actual, "name")->valuestring;
    compare_sets(comparison, member(expected, "diagnostics"), member(actual, "diagnostics"),
                 "diagnostic", "id", compare_entries);
    if (member(expected, "link") != NULL) {
        compare_values(comparison, "", member(expected, "link"), actual);
    }
    compare_frames(comparison, member(expected, "frames"), member(actual, "frames"));
    comparison->sensor = outer;
}

bool golden_record_matches(const struct golden_record *expected, const struct golden_record *actual,
                           struct error *changes)
{
    struct comparison comparison = {changes, 0, "board"};
    changes->text[0] = '\0';
    compare_sets(&comparison, expected->sensors, actual->sensors, "sensor", "name",
                 compare_sensors);
    if (comparison.count > CHANGES_SHOWN) {
        error_set(changes, "%sand %zu more\n", changes->text, comparison.count - CHANGES_SHOWN);
    }
    return comparison.count == 0;
}

void golden_record_destroy(struct golden_record *record)
{
    if (record != NULL) {
        cJSON_Delete(record->sensors);
        free(record);
    }
}
