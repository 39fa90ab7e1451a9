/* Lines that may stand in an upload of any dialect. Comments are gone from all of them. */
#ifndef SIM_IO_UPLOAD_LINE_H
#define SIM_IO_UPLOAD_LINE_H

#include "sim/io/script_builder.h"

/* What stands between the words of an upload, besides blanks. */
#define UPLOAD_SEPARATORS ",;:=|\"'(){}[]"

/* Also takes 1F0h, and a spreadsheet's 12.0. Without a mark, it is in `base`. */
bool upload_number(const char *word, uint32_t base, uint64_t *value);

/* Whether it has the form `Write VALUE to ADDRESS`, whatever the two are. */
bool upload_line_is_write_to(struct slice line);
/* Whether it is a step of our own that cannot be a heading, as "Start" can. */
bool upload_line_is_step(struct slice line);

/*
 * Reads a line that the file's dialect has no use for: `Write VALUE to ADDRESS`, a delay, a step of
 * our own, or prose. What looks like a write gives a warning. So does what looks like a misspelt
 * step, unless the file has steps of our own: then that is an error. False for prose.
 */
bool upload_line_read(struct script_builder *builder, struct slice line, bool file_has_steps);

#endif
