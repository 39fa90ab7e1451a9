#include "sim/io/upload_line.h"

#include "sim/core/util.h"
#include "sim/io/quantity.h"
#include "sim/io/script_step.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

bool upload_number(const char *word, uint32_t base, uint64_t *value)
{
    char digits[WORD_SIZE];
    const size_t size = strnlen(word, sizeof digits - 1);
    memcpy(digits, word, size);
    digits[size] = '\0';
    if (size > 1 && (digits[size - 1] | 0x20) == 'h' && strpbrk(digits, "0123456789") != NULL) {
        digits[size - 1] = '\0';
        return parse_digits(digits, 16, value);
    }
    char *point = strchr(digits, '.');
    if (point != NULL && point[1] == '0' && point[2] == '\0') {
        *point = '\0';
    }
    return parse_digits(digits, base, value) || parse_integer(digits, value);
}

static bool has_digit(struct slice text)
{
    return slice_before(text, "0123456789").size < text.size;
}

bool upload_line_is_write_to(struct slice line)
{
    struct word word;
    struct slice rest = line;
    return next_word(&rest, UPLOAD_SEPARATORS, &word) && word_is(word.text, "write") &&
           next_word(&rest, UPLOAD_SEPARATORS, &word) &&
           next_word(&rest, UPLOAD_SEPARATORS, &word) && word_is(word.text, "to") &&
           has_digit(line);
}

bool upload_line_is_step(struct slice line)
{
    struct word first;
    next_word(&(struct slice){line.start, line.size}, "", &first);
    const bool keyword_as_ours =
        islower((unsigned char)first.text[0]) || word_is(first.text, "write wait expect");
    return keyword_as_ours && script_step_is_valid(line);
}

static void read_write_to(struct script_builder *builder, struct slice line)
{
    struct word words[5];
    split_words(line, UPLOAD_SEPARATORS, words, COUNT_OF(words));
    uint64_t value = 0;
    uint64_t address = 0;
    if (!upload_number(words[1].text, 10, &value)) {
        builder_skip(builder, line, "the value is not a number");
    } else if (!upload_number(words[3].text, 10, &address)) {
        builder_skip(builder, line, "the address is not a number");
    } else {
        builder_add_write(builder, address, value, 1, false);
        if (is_digit(words[4].text[0]) || word_is(words[4].text, "write")) {
            builder_warn(builder, "'%s' and what follows it are skipped: a line holds one write",
                         words[4].text);
        }
    }
}

/* `delay 10`, `sleep 5 ms`, `msleep(10)` and the like. */
static bool read_delay(struct script_builder *builder, struct slice line)
{
    struct word words[3];
    const size_t count = split_words(line, UPLOAD_SEPARATORS, words, COUNT_OF(words));
    const bool in_us = word_is(words[0].text, "usleep udelay delay_us");
    const bool in_ms = word_is(words[0].text, "msleep mdelay delay_ms");
    if (count > 3 || !is_digit(words[1].text[0]) ||
        !(in_us || in_ms || word_is(words[0].text, "delay sleep wait"))) {
        return false;
    }
    uint64_t value = 0;
    if (count == 2 && upload_number(words[1].text, 10, &value)) {
        if (!in_us && !in_ms) {
            builder_note(builder, "the delay has no unit, and is taken as %s ms", words[1].text);
        }
        builder_add_delay(builder, value, in_us ? MIRASIM_US : MIRASIM_MS);
        return true;
    }
    char text[2 * WORD_SIZE];
    struct error ignored;
    snprintf(text, sizeof text, "%s%s", words[1].text, words[2].text);
    if (!parse_quantity(text, QUANTITY_DURATION, &value, &ignored)) {
        return false;
    }
    builder_add_delay(builder, value, 1);
    return true;
}

static bool looks_like_write(struct slice line)
{
    struct word first = {""};
    size_t words = 0;
    size_t numbers = 0;
    size_t hex_numbers = 0;
    struct slice rest = line;
    for (struct word word; next_word(&rest, UPLOAD_SEPARATORS, &word); words++) {
        const struct slice text = {word.text, strlen(word.text)};
        const bool hex = slice_starts_with(text, "0x") || slice_starts_with(text, "ox");
        numbers += hex || is_digit(word.text[word.text[0] == '-']);
        hex_numbers += hex;
        if (words == 0) {
            first = word;
        }
    }
    uint64_t ignored = 0;
    const struct slice first_text = {first.text, strlen(first.text)};
    const bool writes = word_resembles(first.text, "write") || word_is(first.text, "w wr reg") ||
                        slice_contains(first_text, "write");
    const bool listed = slice_before(line, ",;\t").size < line.size;
    return (writes && has_digit(line)) || (hex_numbers > 0 && (numbers > 1 || words <= 2)) ||
           (upload_number(first.text, 10, &ignored) && (words == 1 || (words == 2 && listed))) ||
           (words >= 2 && words <= 3 && numbers == words && listed);
}

static bool looks_like_step(struct slice line)
{
    struct word words[1];
    const size_t count = split_words(line, "", words, COUNT_OF(words));
    return islower((unsigned char)words[0].text[0]) && count <= 4 &&
           (count == 1 || has_digit(line)) && slice_before(line, ":;({").size == line.size &&
           script_step_resembled(words[0].text) != NULL;
}

/* The vendor's own reader skips these, which record what was read when the file was made. */
static bool is_read_from(struct slice line)
{
    struct word words[3];
    split_words(line, UPLOAD_SEPARATORS, words, COUNT_OF(words));
    return word_is(words[0].text, "read") && word_is(words[2].text, "from");
}

bool upload_line_read(struct script_builder *builder, struct slice line, bool file_has_steps)
{
    struct error error;
    line = slice_trim(line);
    if (line.size == 0 || line.start[0] == ';' || is_read_from(line)) {
        return false;
    }
    if (upload_line_is_write_to(line)) {
        read_write_to(builder, line);
    } else if (upload_line_is_step(line)) {
        script_step_read(builder, line, &error);
    } else if (read_delay(builder, line)) {
        return true;
    } else if (script_step_is_valid(line)) {
        builder_note(builder, "'%.*s' is taken as a heading; in an upload, a step is in lower case",
                     (int)MIN(line.size, 60), line.start);
    } else if (file_has_steps && looks_like_step(line)) {
        script_step_read(NULL, line, &error);
        builder_fail(builder, "%s", error.text);
    } else if (looks_like_write(line)) {
        builder_skip(builder, line, "it looks like a write, but not in a form that mirasim reads");
    } else if (looks_like_step(line)) {
        script_step_read(NULL, line, &error);
        builder_skip(builder, line, error.text);
    } else {
        return false;
    }
    return true;
}
