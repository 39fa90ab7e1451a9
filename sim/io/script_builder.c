#include "sim/io/script_builder.h"

#include "sim/core/util.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REMARK_LIMIT = 100, QUOTE_SIZE = 60 };

void builder_fail(struct script_builder *builder, const char *format, ...)
{
    if (builder->failed) {
        return;
    }
    struct error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    error_set(builder->error, "%s:%" PRIu32 ": %s", builder->script->path, builder->line,
              cause.text);
    builder->failed = true;
}

static bool make_room_for_step(struct script_builder *builder)
{
    struct script *script = builder->script;
    if (script->step_count < builder->step_capacity) {
        return true;
    }
    const size_t capacity = MAX(builder->step_capacity * 2, 256);
    struct script_step *steps = realloc(script->steps, capacity * sizeof *steps);
    if (steps == NULL) {
        return false;
    }
    script->steps = steps;
    builder->step_capacity = capacity;
    return true;
}

void builder_add(struct script_builder *builder, struct script_step step)
{
    if (builder->failed) {
        return;
    }
    char *name = step.name != NULL ? strdup(step.name) : NULL;
    uint8_t *bytes = step.size > 0 ? malloc(step.size) : NULL;
    if ((step.name != NULL && name == NULL) || (step.size > 0 && bytes == NULL) ||
        !make_room_for_step(builder)) {
        free(name);
        free(bytes);
        builder_fail(builder, "out of memory");
        return;
    }
    if (bytes != NULL) {
        memcpy(bytes, step.bytes, step.size);
    }
    step.name = name;
    step.bytes = bytes;
    step.line = builder->line;
    builder->script->steps[builder->script->step_count++] = step;
}

void builder_add_write(struct script_builder *builder, uint64_t address, uint64_t value,
                       uint32_t size, bool little_endian)
{
    if (address > UINT16_MAX) {
        builder_warn(builder, "address 0x%" PRIX64 " is wider than 16 bits; the write is skipped",
                     address);
        return;
    }
    uint8_t bytes[sizeof value];
    if (size < sizeof value && value >> 8 * size != 0) {
        builder_warn(builder,
                     "value 0x%" PRIX64 " for 0x%04" PRIX64 " is wider than %" PRIu32
                     " bits; 0x%02" PRIX64 " is written",
                     value, address, 8 * size, value & ((UINT64_C(1) << 8 * size) - 1));
    }
    for (uint32_t i = 0; i < size; i++) {
        bytes[little_endian ? i : size - 1 - i] = (uint8_t)(value >> 8 * i);
    }
    builder_add(builder, (struct script_step){.kind = SCRIPT_WRITE,
                                              .address = (uint16_t)address,
                                              .bytes = bytes,
                                              .size = size});
}

void builder_add_delay(struct script_builder *builder, uint64_t count, uint64_t unit_ps)
{
    if (count > 3600 * MIRASIM_S / unit_ps) {
        builder_warn(builder, "a delay of more than an hour is skipped");
        return;
    }
    builder_add(builder, (struct script_step){.kind = SCRIPT_WAIT, .value = count * unit_ps});
}

/* NULL if it cannot be listed. A reader may go over the file twice, hence the insertion. */
static struct script_remark *insert_remark(struct script_builder *builder,
                                           mirasim_severity severity, uint32_t line)
{
    struct script *script = builder->script;
    if (script->remarks == NULL) {
        script->remarks = calloc(REMARK_LIMIT + 1, sizeof *script->remarks);
    }
    if (script->remarks == NULL) {
        builder_fail(builder, "out of memory");
        return NULL;
    }
    size_t place = script->remark_count++;
    for (; place > 0 && script->remarks[place - 1].line > line; place--) {
        script->remarks[place] = script->remarks[place - 1];
    }
    script->remarks[place] = (struct script_remark){.severity = severity, .line = line};
    return &script->remarks[place];
}

PRINTF_LIKE(3, 0)
static void add_remark(struct script_builder *builder, mirasim_severity severity,
                       const char *format, va_list arguments)
{
    if (builder->script->remark_count < REMARK_LIMIT) {
        struct script_remark *remark = insert_remark(builder, severity, builder->line);
        if (remark != NULL) {
            vsnprintf(remark->text, sizeof remark->text, format, arguments);
        }
    } else if (severity != MIRASIM_SEVERITY_NOTE && builder->unlisted_warnings++ == 0) {
        builder->first_unlisted_line = builder->line;
    }
}

void builder_warn(struct script_builder *builder, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_remark(builder, MIRASIM_SEVERITY_WARNING, format, arguments);
    va_end(arguments);
}

void builder_note(struct script_builder *builder, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_remark(builder, MIRASIM_SEVERITY_NOTE, format, arguments);
    va_end(arguments);
}

void builder_skip(struct script_builder *builder, struct slice text, const char *reason)
{
    text = slice_trim(text);
    char quote[QUOTE_SIZE + 1] = {0};
    for (size_t i = 0; i < MIN(text.size, (size_t)QUOTE_SIZE); i++) {
        quote[i] = text.start[i];
        if ((unsigned char)quote[i] < ' ') {
            quote[i] = ' ';
        }
    }
    builder_warn(builder, "'%s%s' is skipped: %s", quote, text.size > QUOTE_SIZE ? "..." : "",
                 reason);
}

void builder_finish(struct script_builder *builder)
{
    if (builder->unlisted_warnings == 0) {
        return;
    }
    struct script_remark *remark =
        insert_remark(builder, MIRASIM_SEVERITY_WARNING, builder->first_unlisted_line);
    if (remark != NULL) {
        snprintf(remark->text, sizeof remark->text,
                 "%zu more warnings, from this line on, are not listed",
                 builder->unlisted_warnings);
    }
}
