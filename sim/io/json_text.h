/* What cJSON does not tell about a text: why it is wrong, and where its values are. */
#ifndef SIM_IO_JSON_TEXT_H
#define SIM_IO_JSON_TEXT_H

#include "sim/core/error.h"

#include <stddef.h>

enum { JSON_MAX_DEPTH = 32, JSON_MAX_VALUES = 200000 };

/* NULL on failure, with the name, the line and the cause in the error. */
struct cJSON *json_text_parse(const char *name, const char *text, struct error *error);
/* The line of a parsed text's nth value, counting from 0 in the order in which they begin. */
size_t json_text_line_of_value(const char *text, size_t ordinal);
/* Errors quote the file, whose text must not break the line or steer a terminal. */
void json_text_hide_controls(char *text);

#endif
