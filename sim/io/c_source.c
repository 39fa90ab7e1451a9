#include "sim/io/c_source.h"

#include <string.h>

enum { NESTING_LIMIT = 64 };

enum branch { BRANCH_TAKEN, BRANCH_AWAITED, BRANCH_OVER };

struct conditions {
    enum branch branches[NESTING_LIMIT + 1]; /* the first stands for the file itself */
    size_t depth;
    uint32_t outermost_line;
};

void c_source_blank(char *start, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (start[i] != '\n') {
            start[i] = ' ';
        }
    }
}

static size_t size_of_line(const char *text)
{
    struct slice line = {text, 0};
    next_line(&text, &line);
    return line.size;
}

/* "# if this fails" and "#define the window" are comments; "#if 0" is not. */
static bool is_directive(const char *hash, bool source_has_tables)
{
    struct word words[3];
    const struct slice line = {hash + 1, size_of_line(hash + 1)};
    split_words(line, "(/", words, 3);
    const bool attached = is_name_character(hash[1]) && hash[1] >= 'a';
    return source_has_tables && word_is(words[0].text, "if ifdef ifndef elif else endif define") &&
           (attached || strcmp(words[1].text, "0") == 0 || strcmp(words[0].text, "endif") == 0);
}

/* What a spreadsheet leaves in a broken cell begins no comment; else its row would vanish. */
static bool is_error_cell(const char *hash)
{
    struct word cell;
    split_words((struct slice){hash, strnlen(hash, sizeof "#VALUE!,")}, ",;\"", &cell, 1);
    return word_is(cell.text, "#N/A #VALUE! #REF! #NAME? #NUM! #NULL! #DIV/0!");
}

static size_t size_of_block_comment(const char *start)
{
    for (const char *end = start + 2; *end != '\0'; end++) {
        if (end[0] == '*' && end[1] == '/') {
            return (size_t)(end + 2 - start);
        }
    }
    return 0;
}

void c_source_remove_comments(struct script_builder *builder, char *text)
{
    const bool has_tables = strchr(text, '{') != NULL || strstr(text, "\n#endif") != NULL;
    bool line_start = true;
    bool closers_left = true;
    builder->line = 1;
    for (char *at = text; *at != '\0'; at++) {
        if (at[0] == '/' && at[1] == '*') {
            const size_t size = closers_left ? size_of_block_comment(at) : 0;
            closers_left = size > 0;
            if (size == 0) {
                builder_warn(builder, "this comment is never closed; it is taken to end with "
                                      "its line");
            }
            c_source_blank(at, size > 0 ? size : size_of_line(at));
        } else if ((at[0] == '/' && at[1] == '/') || (at[0] == ';' && line_start && at[1] == ' ') ||
                   (at[0] == '#' && !(line_start && is_directive(at, has_tables)) &&
                    !is_error_cell(at))) {
            c_source_blank(at, size_of_line(at));
        }
        builder->line += *at == '\n';
        line_start = *at == '\n' || (line_start && (*at == ' ' || *at == '\t'));
    }
}

static bool condition_holds(struct script_builder *builder, const struct c_macros *macros,
                            const char *directive, struct slice rest)
{
    if (word_is(directive, "ifdef ifndef")) {
        struct word name;
        next_word(&rest, "", &name);
        const bool defined = c_macros_find(macros, name.text) != NULL;
        if (!defined) {
            builder_note(builder, "%s is taken as undefined", name.text);
        }
        return defined == word_is(directive, "ifdef");
    }
    struct c_value value;
    if (!c_evaluate(macros, rest, &value)) {
        builder_warn(builder, "this condition depends on something outside the file, and is taken "
                              "as false");
        return false;
    }
    return value.number != 0;
}

static void follow_condition(struct script_builder *builder, const struct c_macros *macros,
                             struct conditions *conditions, const char *directive,
                             struct slice rest)
{
    if (word_is(directive, "if ifdef ifndef")) {
        if (conditions->depth == NESTING_LIMIT) {
            builder_fail(builder, "conditions nest more than %d deep", NESTING_LIMIT);
            return;
        }
        if (conditions->depth == 0) {
            conditions->outermost_line = builder->line;
        }
        const bool active = conditions->branches[conditions->depth] == BRANCH_TAKEN;
        conditions->branches[++conditions->depth] = active ? BRANCH_AWAITED : BRANCH_OVER;
    } else if (conditions->depth == 0) {
        builder_warn(builder, "#%s has no #if, and is ignored", directive);
        return;
    }
    enum branch *branch = &conditions->branches[conditions->depth];
    if (word_is(directive, "endif")) {
        conditions->depth--;
    } else if (*branch != BRANCH_AWAITED) {
        *branch = BRANCH_OVER;
    } else if (word_is(directive, "else") || condition_holds(builder, macros, directive, rest)) {
        *branch = BRANCH_TAKEN;
    }
}

/* Returns how much of the line to remove: a table that a macro holds stays to be read. */
static size_t follow_directive(struct script_builder *builder, struct c_macros *macros,
                               struct conditions *conditions, struct slice line)
{
    struct slice rest = line;
    struct word directive;
    next_word(&rest, "#(!", &directive);
    if (!word_is(directive.text, "define")) {
        follow_condition(builder, macros, conditions, directive.text, rest);
    } else if (conditions->branches[conditions->depth] == BRANCH_TAKEN) {
        struct word name;
        next_word(&rest, "", &name);
        c_macros_define(macros, &name, rest);
        return slice_before(line, "{").size;
    }
    return line.size;
}

void c_source_preprocess(struct script_builder *builder, char *text, struct c_macros *macros)
{
    struct conditions conditions = {.branches = {BRANCH_TAKEN}};
    const char *cursor = text;
    builder->line = 1;
    for (struct slice line; next_line(&cursor, &line); builder->line++) {
        char *start = text + (line.start - text);
        if (slice_starts_with(slice_trim(line), "#") && !is_error_cell(slice_trim(line).start)) {
            c_source_blank(start, follow_directive(builder, macros, &conditions, line));
        } else if (conditions.branches[conditions.depth] != BRANCH_TAKEN) {
            c_source_blank(start, line.size);
        }
    }
    if (conditions.depth > 0) {
        builder->line = conditions.outermost_line;
        builder_warn(builder, "this #if has no #endif, so it reaches to the end of the file");
    }
}
