/* What the reader of each dialect adds its steps and remarks to. */
#ifndef SIM_IO_SCRIPT_BUILDER_H
#define SIM_IO_SCRIPT_BUILDER_H

#include "sim/io/script.h"
#include "sim/io/words.h"

struct script_builder {
    struct script *script;
    struct error *error;
    bool failed; /* after which nothing more is added */
    uint32_t line;
    size_t step_capacity;
    size_t unlisted_warnings;
    uint32_t first_unlisted_line;
};

/* Adds the step at the current line, with copies of its name and bytes. */
void builder_add(struct script_builder *builder, struct script_step step);
/* An upload's write of `size` bytes. An address or a value that does not fit gives a warning. */
void builder_add_write(struct script_builder *builder, uint64_t address, uint64_t value,
                       uint32_t size, bool little_endian);
void builder_add_delay(struct script_builder *builder, uint64_t count, uint64_t unit_ps);

void builder_warn(struct script_builder *builder, const char *format, ...) PRINTF_LIKE(2, 3);
void builder_note(struct script_builder *builder, const char *format, ...) PRINTF_LIKE(2, 3);
/* Warns that this text is skipped, quoting its start. */
void builder_skip(struct script_builder *builder, struct slice text, const char *reason);
void builder_fail(struct script_builder *builder, const char *format, ...) PRINTF_LIKE(2, 3);
/* Sums up the warnings that were too many to list. */
void builder_finish(struct script_builder *builder);

#endif
