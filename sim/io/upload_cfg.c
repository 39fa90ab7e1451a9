#include "sim/io/upload_cfg.h"

#include "sim/core/util.h"
#include "sim/io/quantity.h"
#include "sim/io/upload_line.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum section { SECTION_REGISTERS, SECTION_OTHER_VARIANT, SECTION_NOT_FOR_SENSOR };

/* The I2C_MODE of 16-bit addresses and 8-bit values. */
static const char USUAL_I2C_MODE[] = "2";

struct header {
    bool known;
    bool registers;
    char variant[2 * WORD_SIZE + 4]; /* such as "[dev3][inf2]", or "" */
};

static struct slice without_comment(struct slice line)
{
    line = slice_before(line, ";#");
    for (size_t i = 0; i + 1 < line.size; i++) {
        if (line.start[i] == '/' && (line.start[i + 1] == '/' || line.start[i + 1] == '*')) {
            line.size = i;
        }
    }
    return slice_trim(line);
}

static bool read_header(struct slice line, struct header *header)
{
    if (!slice_starts_with(line, "[") || slice_contains(slice_before(line, "]"), "=")) {
        return false;
    }
    struct word words[4];
    const size_t count = split_words(line, "[]", words, COUNT_OF(words));
    *header = (struct header){.known = word_is(words[1].text, "parameter")};
    header->registers = header->known && word_is(words[0].text, "register");
    if (count > 2) {
        snprintf(header->variant, sizeof header->variant, count > 3 ? "[%s][%s]" : "[%s]%s",
                 words[2].text, words[3].text);
    }
    return true;
}

bool upload_cfg_recognise(const char *text)
{
    for (struct slice line; next_line(&text, &line);) {
        line = without_comment(line);
        struct header header;
        struct word words[2];
        const struct slice key = slice_before(line, "=");
        if ((read_header(line, &header) && header.known) ||
            (key.size < line.size && split_words(key, "", words, COUNT_OF(words)) == 1 &&
             strcmp(words[0].text, "REG") == 0)) {
            return true;
        }
    }
    return false;
}

/* Sections for different USB links are alternatives: take USB 3, or else the first. */
static struct header choose_variant(const char *text)
{
    struct header chosen = {0};
    for (struct slice line; next_line(&text, &line);) {
        struct header header;
        if (read_header(without_comment(line), &header) && header.registers &&
            (chosen.variant[0] == '\0' || strcasecmp(header.variant, "[dev3][inf3]") == 0)) {
            chosen = header;
        }
    }
    return chosen;
}

/* As in the vendor's reader, a number ends at its first bad character. */
static uint64_t read_number(struct script_builder *builder, const char *word)
{
    uint64_t value = 0;
    if (parse_integer(word, &value)) {
        return value;
    }
    const bool hex = strncasecmp(word, "0x", 2) == 0;
    const char *start = hex ? word + 2 : word;
    char digits[WORD_SIZE];
    snprintf(digits, sizeof digits, "%.*s",
             (int)strspn(start, hex ? "0123456789abcdefABCDEF" : "0123456789"), start);
    if (!parse_digits(digits, hex ? 16 : 10, &value) && digits[0] != '\0') {
        value = UINT64_MAX;
    }
    builder_warn(builder,
                 "'%s' is not a number; it is read as 0x%02" PRIX64 ", as Arducam's "
                 "software does",
                 word, value);
    return value;
}

static void read_register_line(struct script_builder *builder, struct slice line)
{
    struct word words[4];
    const size_t count = split_words(line, "=:,\"", words, COUNT_OF(words));
    const char *key = words[0].text;
    if (word_is(key, "DELAY") && count == 2 && parse_integer(words[1].text, &(uint64_t){0})) {
        builder_add_delay(builder, read_number(builder, words[1].text), MIRASIM_MS);
    } else if (!word_is(key, "REG BITSET BITCLR")) {
        if (!upload_line_read(builder, line, false) && slice_contains(line, "=") && count > 1) {
            builder_skip(builder, line, "it is not a valid REG, DELAY, BITSET or BITCLR");
        }
    } else if (count < 3) {
        builder_skip(builder, line, "it needs an address and a value");
    } else if (is_digit(words[3].text[0])) {
        builder_skip(builder, line, "it has more than an address and a value");
    } else {
        const uint64_t address = read_number(builder, words[1].text);
        const uint64_t value = read_number(builder, words[2].text);
        if (word_is(key, "REG")) {
            builder_add_write(builder, address, value, 1, false);
        } else if (address > UINT16_MAX || value > UINT8_MAX) {
            builder_skip(builder, line, "it needs a 16-bit address and an 8-bit mask");
        } else {
            const enum script_step_kind kind =
                word_is(key, "BITSET") ? SCRIPT_SET_BITS : SCRIPT_CLEAR_BITS;
            builder_add(builder, (struct script_step){
                                     .kind = kind, .address = (uint16_t)address, .value = value});
        }
    }
}

static void check_foreign_line(struct script_builder *builder, struct slice line)
{
    struct word words[2];
    split_words(line, "=:,\"", words, COUNT_OF(words));
    if (word_is(words[0].text, "REG BITSET BITCLR") || upload_line_is_write_to(line) ||
        upload_line_is_step(line)) {
        builder_skip(builder, line, "it is outside [register parameter]");
    } else if (word_is(words[0].text, "I2C_MODE") && strcmp(words[1].text, USUAL_I2C_MODE) != 0) {
        builder_warn(builder,
                     "I2C_MODE is %s, but the registers are written with 16-bit "
                     "addresses and 8-bit values (mode 2)",
                     words[1].text);
    }
}

static enum section enter_section(struct script_builder *builder, const struct header *header,
                                  const struct header *chosen)
{
    if (!header->registers) {
        return SECTION_NOT_FOR_SENSOR;
    }
    if (header->variant[0] == '\0' || strcasecmp(header->variant, chosen->variant) == 0) {
        return SECTION_REGISTERS;
    }
    builder_note(builder, "the registers for %s are skipped; those for %s apply", header->variant,
                 chosen->variant);
    return SECTION_OTHER_VARIANT;
}

void upload_cfg_read(struct script_builder *builder, const char *text)
{
    const struct header chosen = choose_variant(text);
    /* Lines copied out of a file come without their header. */
    enum section section = SECTION_REGISTERS;
    bool in_lua = false;
    builder->line = 1;
    for (struct slice line; next_line(&text, &line); builder->line++) {
        line = without_comment(line);
        struct header header;
        if (slice_starts_with(line, "=") && slice_contains(line, "CODE_BLOCK_")) {
            in_lua = slice_contains(line, "CODE_BLOCK_START");
        } else if (read_header(line, &header) && (!in_lua || header.known)) {
            if (in_lua) {
                builder_warn(builder, "the code block before this section has no CODE_BLOCK_END");
            }
            in_lua = false;
            section = enter_section(builder, &header, &chosen);
        } else if (!in_lua && section == SECTION_REGISTERS) {
            read_register_line(builder, line);
        } else if (!in_lua && section == SECTION_NOT_FOR_SENSOR) {
            check_foreign_line(builder, line);
        }
    }
    if (in_lua) {
        builder->line--;
        builder_warn(builder, "the file ends in a code block with no CODE_BLOCK_END");
    }
}
