#include "sim/io/script.h"

#include "sim/core/util.h"
#include "sim/io/c_source.h"
#include "sim/io/script_step.h"
#include "sim/io/text_file.h"
#include "sim/io/upload_cfg.h"
#include "sim/io/upload_line.h"
#include "sim/io/upload_list.h"
#include "sim/io/upload_table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_LIMIT = 2000000, PROSE_LIMIT = 100000 };

/* How many lines of each kind the text has. */
struct census {
    size_t steps;
    size_t upload_writes;
};

/* Text copied from a PDF, a web page or a word processor has these in place of ASCII. */
static void replace_typography(char *text)
{
    static const struct {
        const char *bytes;
        char plain;
    } REPLACEMENTS[] = {{"\xC2\xA0", ' '},      {"\xE2\x80\x89", ' '}, {"\xE2\x80\x8B", ' '},
                        {"\xE2\x80\xAF", ' '},  {"\xE3\x80\x80", ' '}, {"\xE2\x80\x98", '\''},
                        {"\xE2\x80\x99", '\''}, {"\xE2\x80\x9C", '"'}, {"\xE2\x80\x9D", '"'},
                        {"\xEF\xBC\x8C", ','},  {"\xE2\x88\x92", '-'}};
    char *out = text;
    bool after_ascii = true;
    for (const char *in = text; *in != '\0'; out++) {
        char plain = *in;
        size_t size = 1;
        const bool ascii = (unsigned char)*in < 0x80;
        for (size_t i = 0; !ascii && i < COUNT_OF(REPLACEMENTS); i++) {
            if (strncmp(in, REPLACEMENTS[i].bytes, strlen(REPLACEMENTS[i].bytes)) == 0) {
                plain = REPLACEMENTS[i].plain;
                size = strlen(REPLACEMENTS[i].bytes);
            }
        }
        /* The no-break space of the Windows code pages. */
        if (after_ascii && (unsigned char)*in == 0xA0) {
            plain = ' ';
        }
        after_ascii = (unsigned char)plain < 0x80;
        in += size;
        *out = plain;
    }
    *out = '\0';
}

static bool has_too_many_lines(const char *text)
{
    size_t count = 0;
    for (struct slice line; count <= LINE_LIMIT && next_line(&text, &line);) {
        count++;
    }
    return count > LINE_LIMIT;
}

/* It gives up on a file that is plainly something else, such as a log. */
static struct census take_census(struct script_builder *builder, const char *text,
                                 struct upload_list list)
{
    struct census census = {0};
    size_t prose = 0;
    builder->line = 1;
    for (struct slice line; !builder->failed && next_line(&text, &line); builder->line++) {
        if (slice_trim(line).size == 0) {
            continue;
        }
        if (upload_line_is_write_to(line) || upload_list_read(&list, NULL, line)) {
            census.upload_writes++;
        } else if (upload_line_is_step(line)) {
            census.steps++;
        } else if (slice_before(line, "{").size == line.size && !script_step_is_valid(line) &&
                   ++prose > PROSE_LIMIT) {
            builder_fail(builder, "more than %d lines are neither a step nor a register write",
                         PROSE_LIMIT);
        }
    }
    return census;
}

/* In a script of ours every line must be understood; an upload may hold prose. */
static void read_lines(struct script_builder *builder, const char *text, struct census census,
                       struct upload_list list)
{
    const bool ours = census.steps >= census.upload_writes;
    builder->line = 1;
    for (struct slice line; !builder->failed && next_line(&text, &line); builder->line++) {
        struct error error;
        const bool write_to = upload_line_is_write_to(line);
        if (slice_trim(line).size == 0 || (!write_to && upload_list_read(&list, builder, line))) {
            continue;
        }
        if (!ours || write_to) {
            if (!upload_line_read(builder, line, census.steps > 0)) {
                upload_list_check_leftover(&list, builder, line);
            }
        } else if (!script_step_read(builder, line, &error)) {
            struct word first;
            split_words(line, "", &first, 1);
            const bool foreign = census.steps == 0 && builder->script->step_count == 0 &&
                                 script_step_resembled(first.text) == NULL;
            if (foreign) {
                error_set(&error,
                          "'%.40s' begins neither a step nor a register write, and the "
                          "file has no write in a form that mirasim reads, such as "
                          "'0x100C, 0x7E' or 'write 0x100C 0x7E'",
                          first.text);
            }
            builder_fail(builder, "%s", error.text);
        }
    }
}

static void read_any_dialect(struct script_builder *builder, char *text)
{
    replace_typography(text);
    if (upload_cfg_recognise(text)) {
        upload_cfg_read(builder, text);
        return;
    }
    struct c_macros *macros = calloc(1, sizeof *macros);
    if (macros == NULL) {
        builder_fail(builder, "out of memory");
        return;
    }
    upload_list_drop_text_cells(text);
    c_source_remove_comments(builder, text);
    c_source_preprocess(builder, text, macros);
    struct upload_list list;
    upload_list_begin(&list, text);
    const struct census census = take_census(builder, text, list);
    const size_t entries = builder->failed ? 0 : upload_table_count_entries(text);
    if (entries > 0 && 2 * entries >= census.upload_writes) {
        upload_table_read(builder, text, macros, census.steps > 0);
    } else {
        read_lines(builder, text, census, list);
    }
    free(macros);
}

static bool explain_no_step(const struct script *script, struct error *error)
{
    if (script->remark_count == 0) {
        return error_set(error, "%s: the file has no step and no register write", script->path);
    }
    return error_set(error, "%s:%" PRIu32 ": %s; the file has no step that can be run",
                     script->path, script->remarks[0].line, script->remarks[0].text);
}

bool script_parse(struct script *script, const char *path, const char *text, struct error *error)
{
    *script = (struct script){.path = strdup(path)};
    char *copy = strdup(text);
    bool valid = false;
    if (script->path == NULL || copy == NULL) {
        error_set(error, "%s: out of memory", path);
    } else if (has_too_many_lines(text)) {
        error_set(error, "%s: the file has more than %d lines", path, LINE_LIMIT);
    } else {
        struct script_builder builder = {.script = script, .error = error, .line = 1};
        read_any_dialect(&builder, copy);
        builder_finish(&builder);
        valid = !builder.failed && (script->step_count > 0 || explain_no_step(script, error));
    }
    free(copy);
    if (!valid) {
        script_free(script);
    }
    return valid;
}

bool script_read(struct script *script, const char *path, struct error *error)
{
    *script = (struct script){0};
    char *text = text_file_read(path, error);
    const bool valid = text != NULL && script_parse(script, path, text, error);
    free(text);
    return valid;
}

void script_free(struct script *script)
{
    for (size_t i = 0; i < script->step_count; i++) {
        free(script->steps[i].bytes);
        free(script->steps[i].name);
    }
    free(script->steps);
    free(script->remarks);
    free(script->path);
    *script = (struct script){0};
}
