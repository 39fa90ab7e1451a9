#include "sim/io/upload_table.h"

#include "sim/core/util.h"
#include "sim/io/c_source.h"
#include "sim/io/upload_line.h"

#include <inttypes.h>
#include <string.h>

enum { COMMON_END_ADDRESS = 0xFFFF, COMMON_DELAY_ADDRESS = 0xFFFE };

struct reader {
    struct script_builder *builder;
    const struct c_macros *macros;
    bool third_is_delay; /* Linux's struct reg_sequence */
    bool ended;          /* by a marker, until the table closes */
    bool table_has_entries;
    bool earlier_table_had_entries;
    bool extras_reported;
};

struct entry {
    struct slice text; /* with its braces */
    struct slice address;
    struct slice value;
    struct slice delay;
    uint64_t delay_unit_ps;
    bool has_extras;
    bool extras_matter;
    bool last;
};

enum marker { MARKER_NONE, MARKER_END, MARKER_DELAY_MS, MARKER_DELAY_US };

static const char *skip_blanks(const char *text, const char *also)
{
    while (*text != '\0' && ((unsigned char)*text <= ' ' || strchr(also, *text) != NULL)) {
        text++;
    }
    return text;
}

/* The size of the entry at this '{': innermost braces that are not code or a whole variable. */
static size_t entry_size(const char *text, const char *brace)
{
    const char *end = brace + 1;
    while (*end != '\0' && strchr("{};\"", *end) == NULL) {
        end++;
    }
    const struct slice before = slice_trim((struct slice){text, (size_t)(brace - text)});
    const bool declared = before.size > 0 && (before.start[before.size - 1] == '=' ||
                                              is_name_character(before.start[before.size - 1]));
    if (*end != '}' || (declared && *skip_blanks(end + 1, "") == ';')) {
        return 0;
    }
    return (size_t)(end + 1 - brace);
}

size_t upload_table_count_entries(const char *text)
{
    size_t count = 0;
    text = skip_blanks(text, "");
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '{') {
            count += slice_contains((struct slice){at, entry_size(text, at)}, ",");
        }
    }
    return count;
}

/* Takes the text up to the next comma outside brackets. */
static struct slice next_member(struct slice *rest)
{
    size_t size = 0;
    for (int depth = 0; size < rest->size && (depth > 0 || rest->start[size] != ','); size++) {
        depth += (rest->start[size] == '(') - (rest->start[size] == ')');
    }
    const struct slice member = {rest->start, size};
    const size_t taken = MIN(size + 1, rest->size);
    *rest = (struct slice){rest->start + taken, rest->size - taken};
    return slice_trim(member);
}

static void add_extra(const struct reader *reader, struct entry *entry, struct slice member)
{
    struct c_value value;
    entry->has_extras = true;
    entry->extras_matter |= !c_evaluate(reader->macros, member, &value) || value.number != 0;
}

static void add_designated(const struct reader *reader, struct entry *entry, struct slice member)
{
    const struct slice name = slice_before(member, "=");
    const size_t skipped = MIN(name.size + 1, member.size);
    const struct slice value =
        slice_trim((struct slice){name.start + skipped, member.size - skipped});
    struct word word;
    split_words(name, ".", &word, 1);
    if (slice_contains(name, "delay")) {
        entry->delay = value;
        entry->delay_unit_ps = slice_contains(name, "us") ? MIRASIM_US : MIRASIM_MS;
    } else if (slice_contains(name, "val") || slice_contains(name, "data") ||
               word_is(word.text, "def")) {
        entry->value = value;
    } else if (slice_contains(name, "addr") || word_is(word.text, "reg reg_num offset")) {
        entry->address = value;
    } else {
        add_extra(reader, entry, value);
    }
}

static void split_entry(const struct reader *reader, struct entry *entry)
{
    struct slice rest = {entry->text.start + 1, entry->text.size - 2};
    entry->address = entry->value = entry->delay = (struct slice){rest.start, 0};
    for (size_t position = 0; slice_trim(rest).size > 0; position++) {
        const struct slice member = next_member(&rest);
        if (slice_starts_with(member, ".")) {
            add_designated(reader, entry, member);
        } else if (position == 0) {
            entry->address = member;
        } else if (position == 1) {
            entry->value = member;
        } else if (position == 2 && reader->third_is_delay) {
            entry->delay = member;
            entry->delay_unit_ps = MIRASIM_US;
        } else {
            add_extra(reader, entry, member);
        }
    }
}

/* By how the name ends: REG_NULL, SENSOR_REG_DELAY, TABLE_WAIT_MS, END_OF_TABLE. */
static enum marker marker_by_name(struct slice name)
{
    enum marker marker = MARKER_NONE;
    for (struct word word; next_word(&name, "_", &word);) {
        if (word_is(word.text, "END NULL NULL0 TERM EOT EOF TAIL")) {
            marker = MARKER_END;
        } else if (word_is(word.text, "DELAY DLY WAIT SLEEP PAUSE")) {
            marker = MARKER_DELAY_MS;
        } else if (marker == MARKER_DELAY_MS && word_is(word.text, "US")) {
            marker = MARKER_DELAY_US;
        } else if (!word_is(word.text, "MS OF TABLE LIST FLAG TOKEN MARK MARKER")) {
            marker = MARKER_NONE;
        }
    }
    return marker;
}

/* Drivers have no common convention, so each use of these rules is noted for the user. */
static enum marker marker_of(const struct entry *entry, const struct c_value *address,
                             uint64_t value)
{
    const enum marker named = marker_by_name(entry->address);
    if (address == NULL) {
        return named;
    }
    const uint64_t number = address->number;
    if (address->register_size != 0) {
        return MARKER_NONE;
    }
    if (named != MARKER_NONE && (number <= 1 || number >= 0xFF00 || (number | 1) == 0xFF)) {
        return named;
    }
    if (entry->last && (number == COMMON_END_ADDRESS || (number == 0 && value == 0))) {
        return MARKER_END;
    }
    return number == COMMON_END_ADDRESS || number == COMMON_DELAY_ADDRESS ? MARKER_DELAY_MS
                                                                          : MARKER_NONE;
}

static void add_write(struct reader *reader, const struct entry *entry, struct c_value address,
                      uint64_t value)
{
    struct script_builder *builder = reader->builder;
    struct c_value delay = {0};
    if (entry->extras_matter ||
        (entry->delay.size > 0 && !c_evaluate(reader->macros, entry->delay, &delay))) {
        builder_skip(builder, entry->text, "it has more than an address and a value");
        return;
    }
    if (entry->has_extras && !reader->extras_reported) {
        builder_note(builder, "members after the address and the value are ignored where 0");
        reader->extras_reported = true;
    }
    if (reader->earlier_table_had_entries && !reader->table_has_entries) {
        builder_note(builder,
                     "another table begins; all of the file's tables are applied in order");
    }
    reader->table_has_entries = true;
    builder_add_write(builder, address.number, value, MAX(address.register_size, 1),
                      address.little_endian);
    if (delay.number > 0) {
        builder_add_delay(builder, delay.number, entry->delay_unit_ps);
    }
}

static void read_entry(struct reader *reader, struct entry *entry)
{
    struct script_builder *builder = reader->builder;
    split_entry(reader, entry);
    /* Empty braces, or a struct of another kind. */
    if (entry->address.size == 0 && entry->value.size == 0) {
        return;
    }
    struct c_value address;
    struct c_value value = {0};
    const bool has_address = c_evaluate(reader->macros, entry->address, &address);
    const bool has_value = c_evaluate(reader->macros, entry->value, &value);
    const enum marker marker = marker_of(entry, has_address ? &address : NULL, value.number);
    const int quoted = (int)MIN(slice_before(entry->address, "\n").size, 60);
    if (reader->ended) {
        builder_skip(builder, entry->text, "it comes after the table's end marker");
    } else if (marker == MARKER_END) {
        builder_note(builder, "%.*s is taken as the table's end marker, and is not written", quoted,
                     entry->address.start);
        reader->ended = !entry->last;
    } else if (marker != MARKER_NONE && has_value) {
        const bool in_us = marker == MARKER_DELAY_US;
        builder_note(builder, "%.*s is taken as a delay of %" PRIu64 " %s", quoted,
                     entry->address.start, value.number, in_us ? "us" : "ms");
        builder_add_delay(builder, value.number, in_us ? MIRASIM_US : MIRASIM_MS);
    } else if (!has_address || !has_value) {
        builder_skip(builder, entry->text,
                     has_address ? "the value is not a number, or a name that the file defines"
                                 : "the address is not a number, or a name that the file defines");
    } else {
        add_write(reader, entry, address, value.number);
    }
}

static void close_table(struct reader *reader)
{
    reader->earlier_table_had_entries |= reader->table_has_entries;
    reader->table_has_entries = false;
    reader->ended = false;
    reader->third_is_delay = false;
}

void upload_table_read(struct script_builder *builder, char *text, const struct c_macros *macros,
                       bool file_has_steps)
{
    struct reader reader = {.builder = builder, .macros = macros};
    const char *line_start = text;
    const char *after_entry = text; /* how far back a declaration can begin */
    builder->line = 1;
    for (char *at = text;; at++) {
        const size_t size = *at == '{' ? entry_size(skip_blanks(after_entry, ""), at) : 0;
        if (size > 0) {
            const char next = *skip_blanks(at + size, ",\\");
            struct entry entry = {.text = {at, size}, .last = next == '}' || next == '\0'};
            read_entry(&reader, &entry);
            c_source_blank(at, size);
            after_entry = at + size;
        } else if (*at == '{') {
            reader.third_is_delay = slice_contains(
                (struct slice){after_entry, (size_t)(at - after_entry)}, "reg_sequence");
            after_entry = at;
        } else if (*at == '}') {
            close_table(&reader);
        } else if (*at == '\n' || *at == '\0') {
            /* What is left: declarations, steps of our own, or an entry that lost a brace. */
            upload_line_read(builder, (struct slice){line_start, (size_t)(at - line_start)},
                             file_has_steps);
            if (*at == '\0') {
                return;
            }
            line_start = at + 1;
            builder->line++;
        }
    }
}
