#include "sim/io/json.h"

#include "sim/core/util.h"
#include "sim/io/json_text.h"
#include "sim/io/text_file.h"

#include <cJSON.h>
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 63, LONGEST_PATH = 4095 };

struct json_document {
    char *name;
    char *text;
    cJSON *root;
    struct error *error;
    bool failed;
};

struct phrase {
    char text[400];
};

static void PRINTF_LIKE(2, 3) append(struct phrase *phrase, const char *format, ...)
{
    const size_t used = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + used, sizeof phrase->text - used, format, arguments);
    va_end(arguments);
}

/* Finds the target's key path, and counts the values that begin before it. */
static bool locate(const cJSON *item, const cJSON *target, struct phrase *path, size_t *ordinal)
{
    if (item == target) {
        return true;
    }
    ++*ordinal;
    const size_t used = strlen(path->text);
    size_t index = 0;
    for (const cJSON *child = item->child; child != NULL; child = child->next) {
        if (cJSON_IsArray(item)) {
            append(path, "[%zu]", index++);
        } else {
            append(path, "%s%.64s", used > 0 ? "." : "", child->string);
        }
        if (locate(child, target, path, ordinal)) {
            return true;
        }
        path->text[used] = '\0';
    }
    return false;
}

bool json_fail(struct json_value value, const char *format, ...)
{
    struct json_document *document = value.document;
    if (document->failed) {
        return false;
    }
    document->failed = true;
    struct error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    struct phrase path = {""};
    size_t ordinal = 0;
    const bool found = locate(document->root, value.item, &path, &ordinal);
    json_text_hide_controls(cause.text);
    json_text_hide_controls(path.text);
    if (!found) {
        return error_set(document->error, "%s: %s", document->name, cause.text);
    }
    return error_set(document->error, "%s:%zu: %s%s%s", document->name,
                     json_text_line_of_value(document->text, ordinal), path.text,
                     path.text[0] != '\0' ? ": " : "", cause.text);
}

static void check_format(struct json_value root, int32_t newest)
{
    const struct json_value format = json_optional(root, "format");
    if (!json_present(format)) {
        json_fail(root, "the key \"format\" is missing; add \"format\": %" PRId32, newest);
    }
    const int64_t number = json_integer(format, 1, INT32_MAX, 1);
    if (number > newest) {
        json_fail(format, "%" PRId64 " needs a newer mirasim; this one reads up to format %" PRId32,
                  number, newest);
    }
}

/* Takes over the text. */
static struct json_document *open_owned(const char *name, char *text, int32_t newest_format,
                                        struct error *error)
{
    struct json_document *document = malloc(sizeof *document);
    char *own_name = strdup(name);
    if (document == NULL || own_name == NULL || text == NULL) {
        free(document);
        free(own_name);
        free(text);
        error_set(error, "%s: out of memory", name);
        return NULL;
    }
    *document = (struct json_document){.name = own_name, .text = text, .error = error};
    document->root = json_text_parse(name, text, error);
    if (document->root != NULL) {
        check_format(json_root(document), newest_format);
    }
    if (document->root == NULL || document->failed) {
        json_close(document);
        return NULL;
    }
    return document;
}

struct json_document *json_open_file(const char *path, int32_t newest_format, struct error *error)
{
    char *text = text_file_read(path, error);
    return text != NULL ? open_owned(path, text, newest_format, error) : NULL;
}

struct json_document *json_open_text(const char *name, const char *text, int32_t newest_format,
                                     struct error *error)
{
    return open_owned(name, strdup(text), newest_format, error);
}

bool json_close(struct json_document *document)
{
    if (document == NULL) {
        return false;
    }
    const bool ok = !document->failed;
    cJSON_Delete(document->root);
    free(document->text);
    free(document->name);
    free(document);
    return ok;
}

struct json_value json_root(struct json_document *document)
{
    return (struct json_value){document, document->root};
}

bool json_ok(struct json_value value)
{
    return !value.document->failed;
}

bool json_present(struct json_value value)
{
    return value.item != NULL;
}

bool json_is_bool(struct json_value value)
{
    return cJSON_IsBool(value.item);
}

bool json_is_string(struct json_value value)
{
    return cJSON_IsString(value.item);
}

bool json_is_array(struct json_value value)
{
    return cJSON_IsArray(value.item);
}

bool json_is_object(struct json_value value)
{
    return cJSON_IsObject(value.item);
}

static struct phrase describe(const cJSON *item)
{
    struct phrase phrase = {""};
    if (cJSON_IsNumber(item)) {
        append(&phrase, "%.15g", item->valuedouble);
    } else if (cJSON_IsString(item)) {
        append(&phrase, "the text \"%.64s\"", item->valuestring);
    } else if (cJSON_IsBool(item)) {
        append(&phrase, "%s", cJSON_IsTrue(item) ? "true" : "false");
    } else if (cJSON_IsArray(item)) {
        append(&phrase, "a list");
    } else {
        append(&phrase, "%s", cJSON_IsObject(item) ? "an object" : "null");
    }
    return phrase;
}

/* Whether the value is there to be read. One of the wrong type fails. */
static bool readable(struct json_value value, bool right_type, const char *wanted)
{
    if (!json_present(value) || !json_ok(value)) {
        return false;
    }
    if (!right_type) {
        const struct phrase found = describe(value.item);
        json_fail(value, "must be %s, not %s", wanted, found.text);
    }
    return right_type;
}

static size_t edit_distance(const char *typed, const char *word)
{
    const size_t length = strnlen(word, LONGEST_WORD);
    size_t costs[LONGEST_WORD + 1];
    for (size_t j = 0; j <= length; j++) {
        costs[j] = j;
    }
    for (size_t i = 0; i < LONGEST_WORD && typed[i] != '\0'; i++) {
        size_t diagonal = costs[0]++;
        for (size_t j = 1; j <= length; j++) {
            const bool same = tolower((uint8_t)typed[i]) == tolower((uint8_t)word[j - 1]);
            const size_t replace = diagonal + !same;
            diagonal = costs[j];
            costs[j] = MIN(replace, MIN(costs[j], costs[j - 1]) + 1);
        }
    }
    return costs[length];
}

/* The commonest slip: "size" for "size_m", or "940" for "940nm". */
static bool lacks_unit(const char *typed, const char *word)
{
    const size_t length = strlen(typed);
    return length > 0 && strncasecmp(typed, word, length) == 0 &&
           (word[length] == '_' ||
            (isdigit((uint8_t)typed[length - 1]) && isalpha((uint8_t)word[length])));
}

static struct phrase suggest(const char *typed, const char *const *words)
{
    const char *best = NULL;
    size_t best_distance = strlen(typed) > 4 ? 3 : 2;
    for (const char *const *word = words; *word != NULL; word++) {
        const size_t distance = lacks_unit(typed, *word) ? 1 : edit_distance(typed, *word);
        if (distance < best_distance) {
            best = *word;
            best_distance = distance;
        }
    }
    struct phrase phrase = {""};
    if (best != NULL) {
        append(&phrase, "did you mean \"%s\"?", best);
        return phrase;
    }
    append(&phrase, "%s", *words != NULL ? "the choices are " : "there is none to choose from");
    for (const char *const *word = words; *word != NULL; word++) {
        append(&phrase, "%s%s", word == words ? "" : ", ", *word);
    }
    return phrase;
}

/* The index of the closing NULL if it is not there. */
static size_t find_word(const char *typed, const char *const *words)
{
    size_t index = 0;
    while (words[index] != NULL && strcasecmp(typed, words[index]) != 0) {
        index++;
    }
    return index;
}

bool json_keys(struct json_value object, const char *const *keys)
{
    if (!readable(object, json_is_object(object), "an object in { }")) {
        return json_ok(object);
    }
    for (struct json_value member = json_first(object); json_present(member);
         member = json_next(member)) {
        const char *key = json_key(member);
        if (keys[find_word(key, keys)] == NULL) {
            const struct phrase hint = suggest(key, keys);
            return json_fail(member, "unknown key; %s", hint.text);
        }
        if (json_optional(object, key).item != member.item) {
            return json_fail(member, "the key is given twice");
        }
    }
    return true;
}

struct json_value json_optional(struct json_value object, const char *key)
{
    const bool usable = readable(object, json_is_object(object), "an object in { }");
    return (struct json_value){object.document,
                               usable ? cJSON_GetObjectItem(object.item, key) : NULL};
}

struct json_value json_required(struct json_value object, const char *key)
{
    const struct json_value member = json_optional(object, key);
    if (!json_present(member)) {
        json_fail(object, "the key \"%s\" is missing", key);
    }
    return member;
}

size_t json_length(struct json_value array, size_t least, size_t most)
{
    if (!readable(array, json_is_array(array), "a list in [ ]")) {
        return 0;
    }
    const size_t length = (size_t)cJSON_GetArraySize(array.item);
    if (length >= least && length <= most) {
        return length;
    }
    if (least == most) {
        json_fail(array, "must have %zu items, not %zu", least, length);
    } else {
        json_fail(array, "must have %zu to %zu items, not %zu", least, most, length);
    }
    return 0;
}

struct json_value json_first(struct json_value container)
{
    const bool usable = json_present(container) && json_ok(container);
    return (struct json_value){container.document, usable ? container.item->child : NULL};
}

struct json_value json_next(struct json_value element)
{
    const bool usable = json_present(element) && json_ok(element);
    return (struct json_value){element.document, usable ? element.item->next : NULL};
}

const char *json_key(struct json_value member)
{
    return json_present(member) && member.item->string != NULL ? member.item->string : "";
}

bool json_bool(struct json_value value, bool fallback)
{
    if (!readable(value, cJSON_IsBool(value.item), "true or false")) {
        return fallback;
    }
    return cJSON_IsTrue(value.item);
}

static bool check_range(struct json_value value, double number, double least, double most)
{
    return (number >= least && number <= most) ||
           json_fail(value, "must be from %.15g to %.15g, not %.15g", least, most, number);
}

double json_number(struct json_value value, double least, double most, double fallback)
{
    if (!readable(value, cJSON_IsNumber(value.item), "a number")) {
        return fallback;
    }
    const double number = cJSON_GetNumberValue(value.item);
    return check_range(value, number, least, most) ? number : fallback;
}

/* NaN unless the value is a number or a hexadecimal string. */
static double number_or_hex(struct json_value value)
{
    const char *text = cJSON_GetStringValue(value.item);
    if (text == NULL) {
        return cJSON_GetNumberValue(value.item);
    }
    if (strncasecmp(text, "0x", 2) != 0) {
        return NAN;
    }
    const size_t digits = strspn(text + 2, "0123456789abcdefABCDEF");
    return digits > 0 && text[2 + digits] == '\0' ? (double)strtoull(text, NULL, 16) : NAN;
}

int64_t json_integer(struct json_value value, int64_t least, int64_t most, int64_t fallback)
{
    const double number = number_or_hex(value);
    if (!readable(value, number == floor(number), "a whole number")) {
        return fallback;
    }
    return check_range(value, number, (double)least, (double)most) ? (int64_t)number : fallback;
}

const char *json_string(struct json_value value, size_t most_bytes, const char *fallback)
{
    if (!readable(value, json_is_string(value), "text in double quotes")) {
        return fallback;
    }
    if (strlen(value.item->valuestring) > most_bytes) {
        json_fail(value, "must be at most %zu characters long", most_bytes);
        return fallback;
    }
    return value.item->valuestring;
}

size_t json_word(struct json_value value, const char *const *words, size_t fallback)
{
    const char *typed = json_string(value, SIZE_MAX, NULL);
    if (typed == NULL) {
        return fallback;
    }
    const size_t index = find_word(typed, words);
    if (words[index] == NULL) {
        const struct phrase hint = suggest(typed, words);
        json_fail(value, "\"%.64s\" is unknown; %s", typed, hint.text);
        return fallback;
    }
    return index;
}

void json_numbers(struct json_value array, double least, double most, double *numbers, size_t count)
{
    const size_t length = json_length(array, count, count);
    struct json_value element = json_first(array);
    for (size_t i = 0; i < length; i++) {
        numbers[i] = json_number(element, least, most, least);
        element = json_next(element);
    }
}

char *json_path(struct json_value value)
{
    const char *file = json_string(value, LONGEST_PATH, NULL);
    if (file == NULL) {
        return NULL;
    }
    if (file[0] == '\0') {
        json_fail(value, "must name a file");
        return NULL;
    }
    const char *name = value.document->name;
    const char *slash = strrchr(name, '/');
    const size_t folder = slash != NULL && file[0] != '/' ? (size_t)(slash + 1 - name) : 0;
    const size_t size = folder + strlen(file) + 1;
    char *path = malloc(size);
    if (path == NULL) {
        json_fail(value, "out of memory");
        return NULL;
    }
    snprintf(path, size, "%.*s%s", (int)folder, name, file);
    return path;
}
