/*
 * A strict reader for our JSON formats. The first failure sticks: it goes into the error with the
 * file, line, key path and cause, later getters return harmless values, and json_close() reports
 * it. So a format is read as straight-line code. Keys and words match in any letter case.
 *
 *     struct json_value root = json_root(document);
 *     json_keys(root, JSON_WORDS("format", "radius_m"));
 *     radius = json_number(json_required(root, "radius_m"), 0, 10, 0);
 *     return json_close(document);
 */
#ifndef SIM_IO_JSON_H
#define SIM_IO_JSON_H

#include "sim/core/error.h"

#include <stddef.h>
#include <stdint.h>

/* A list of keys or words, ended by NULL. */
#define JSON_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct json_document;

/* A value, or the absence of one. Valid until its document is closed. */
struct json_value {
    struct json_document *document;
    const struct cJSON *item; /* NULL when absent */
};

/*
 * Parses an object whose "format" is 1 to newest_format. NULL on failure. The error must outlive
 * the document. The name stands for the text in errors.
 */
struct json_document *json_open_file(const char *path, int32_t newest_format, struct error *error);
struct json_document *json_open_text(const char *name, const char *text, int32_t newest_format,
                                     struct error *error);
/* False if anything failed, or if the document is NULL. */
bool json_close(struct json_document *document);
struct json_value json_root(struct json_document *document);

/* Whether the value's document is still free of failures. */
bool json_ok(struct json_value value);
/* Fails at this value, for a cause of the caller's. Returns false. */
bool json_fail(struct json_value value, const char *format, ...) PRINTF_LIKE(2, 3);

bool json_present(struct json_value value);
bool json_is_bool(struct json_value value);
bool json_is_string(struct json_value value);
bool json_is_array(struct json_value value);
bool json_is_object(struct json_value value);

/* Fails unless the value is absent, or an object with only these keys, each at most once. */
bool json_keys(struct json_value object, const char *const *keys);
struct json_value json_optional(struct json_value object, const char *key);
struct json_value json_required(struct json_value object, const char *key);

/* The length of an array, which must be in range; 0 if it is absent or wrong. */
size_t json_length(struct json_value array, size_t least, size_t most);
/* These walk an array or an object, and are absent past its end. */
struct json_value json_first(struct json_value container);
struct json_value json_next(struct json_value element);
/* The key of an object's member; otherwise "". */
const char *json_key(struct json_value member);

/* Each returns the fallback when the value is absent or wrong. Ranges include their ends. */
bool json_bool(struct json_value value, bool fallback);
double json_number(struct json_value value, double least, double most, double fallback);
/* Also takes a string such as "0x54". The range must lie within 2^53 of zero. */
int64_t json_integer(struct json_value value, int64_t least, int64_t most, int64_t fallback);
/* The document owns the string. */
const char *json_string(struct json_value value, size_t most_bytes, const char *fallback);
/* The index of the value among the words. */
size_t json_word(struct json_value value, const char *const *words, size_t fallback);
/* An array of exactly this many numbers. Leaves them alone when it is absent. */
void json_numbers(struct json_value array, double least, double most, double *numbers,
                  size_t count);
/* A file name, taken relative to the document's folder. The caller frees it; NULL if absent. */
char *json_path(struct json_value value);

#endif
