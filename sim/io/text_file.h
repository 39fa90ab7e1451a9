/* The one place that reads text as people save it. */
#ifndef SIM_IO_TEXT_FILE_H
#define SIM_IO_TEXT_FILE_H

#include "sim/core/error.h"

#include <stddef.h>

enum { TEXT_FILE_LIMIT_BYTES = 16 << 20 };

/*
 * The file as a string for the caller to free: UTF-16 and UTF-32 turned into UTF-8, without a
 * byte-order mark, every line end a '\n'. Bytes of a legacy code page pass through. NULL on
 * failure, with the path in the error.
 */
char *text_file_read(const char *path, struct error *error);

/* The size of the valid multi-byte UTF-8 character here, or 0. */
size_t utf8_sequence_size(const unsigned char *text);

#endif
