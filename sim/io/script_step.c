#include "sim/io/script_step.h"

#include "sim/core/util.h"
#include "sim/io/quantity.h"

#include <stdio.h>
#include <string.h>

enum { BYTE_LIMIT = 4096, READ_LIMIT = 65536, FRAME_LIMIT = 1000000000 };

/* A line being parsed, and the storage that its step points into. */
struct parse {
    struct slice rest;
    struct error *error;
    struct script_step step;
    struct word name;
    uint8_t bytes[BYTE_LIMIT];
};

static bool take(struct parse *parse, const char *what, struct word *word)
{
    return next_word(&parse->rest, "", word) || error_set(parse->error, "%s is missing", what);
}

static struct word peek(const struct parse *parse)
{
    struct slice rest = parse->rest;
    struct word word;
    next_word(&rest, "", &word);
    return word;
}

/* Takes the next word only if it is one of these. */
static bool accept(struct parse *parse, const char *choices)
{
    struct word word = peek(parse);
    return word_is(word.text, choices) && next_word(&parse->rest, "", &word);
}

static bool take_integer(struct parse *parse, const char *what, uint64_t least, uint64_t most,
                         uint64_t *value)
{
    struct word word;
    return take(parse, what, &word) &&
           parse_integer_in(word.text, least, most, what, value, parse->error);
}

static bool take_address(struct parse *parse, const char *what, uint16_t most)
{
    uint64_t address = 0;
    const bool valid = take_integer(parse, what, 0, most, &address);
    parse->step.address = (uint16_t)address;
    return valid;
}

static bool take_bytes(struct parse *parse)
{
    parse->step.bytes = parse->bytes;
    do {
        uint64_t byte = 0;
        if (parse->step.size == BYTE_LIMIT) {
            return error_set(parse->error, "a step takes up to %d bytes", BYTE_LIMIT);
        }
        if (!take_integer(parse, "a byte", 0, UINT8_MAX, &byte)) {
            return false;
        }
        parse->bytes[parse->step.size++] = (uint8_t)byte;
    } while (slice_trim(parse->rest).size > 0);
    return true;
}

static bool take_name(struct parse *parse)
{
    parse->step.name = parse->name.text;
    return take(parse, "a name", &parse->name);
}

/* The unit may stand apart from the number. */
static bool take_quantity(struct parse *parse, enum quantity quantity)
{
    struct word number;
    struct word unit = {""};
    if (!take(parse, "a value", &number)) {
        return false;
    }
    if (is_digit(number.text[strlen(number.text) - 1])) {
        next_word(&parse->rest, "", &unit);
    }
    char text[2 * WORD_SIZE];
    snprintf(text, sizeof text, "%s%s%s", number.text, unit.text[0] != '\0' ? " " : "", unit.text);
    return parse_quantity(text, quantity, &parse->step.value, parse->error);
}

static bool parse_transfer(struct parse *parse)
{
    return take_address(parse, "an address", UINT16_MAX) && take_bytes(parse);
}

static bool parse_i2c(struct parse *parse)
{
    return take_address(parse, "a 7-bit address", 0x7F) && take_bytes(parse);
}

static bool parse_field_value(struct parse *parse)
{
    return take_name(parse) && take_integer(parse, "a value", 0, UINT32_MAX, &parse->step.value);
}

static bool parse_pin(struct parse *parse)
{
    return take_name(parse) && take_integer(parse, "a level", 0, 1, &parse->step.value);
}

static bool parse_drive(struct parse *parse)
{
    if (!take_name(parse)) {
        return false;
    }
    if (accept(parse, "z")) {
        parse->step.kind = SCRIPT_RELEASE_PIN;
        return true;
    }
    return take_integer(parse, "a level", 0, 1, &parse->step.value);
}

static bool name_comes_next(const struct parse *parse)
{
    const char first = peek(parse).text[0];
    return is_name_character(first) && !is_digit(first);
}

static bool parse_expect(struct parse *parse)
{
    if (accept(parse, "pin")) {
        parse->step.kind = SCRIPT_EXPECT_PIN;
        return parse_pin(parse);
    }
    if (name_comes_next(parse)) {
        parse->step.kind = SCRIPT_EXPECT_FIELD;
        return parse_field_value(parse);
    }
    return parse_transfer(parse);
}

static bool parse_read(struct parse *parse)
{
    if (name_comes_next(parse)) {
        parse->step.kind = SCRIPT_READ_FIELD;
        return take_name(parse);
    }
    parse->step.value = 1;
    return take_address(parse, "an address", UINT16_MAX) &&
           (slice_trim(parse->rest).size == 0 ||
            take_integer(parse, "a count", 1, READ_LIMIT, &parse->step.value));
}

static bool parse_wait(struct parse *parse)
{
    struct word words[2];
    split_words(parse->rest, "", words, COUNT_OF(words));
    if (!word_is(words[1].text, "frame frames")) {
        return take_quantity(parse, QUANTITY_DURATION);
    }
    parse->step.kind = SCRIPT_WAIT_FRAMES;
    return take_integer(parse, "a number of frames", 0, FRAME_LIMIT, &parse->step.value) &&
           accept(parse, "frame frames");
}

static bool parse_rail(struct parse *parse)
{
    return take_name(parse) && (accept(parse, "off") || take_quantity(parse, QUANTITY_VOLTAGE));
}

static bool parse_clock(struct parse *parse)
{
    return accept(parse, "off") || take_quantity(parse, QUANTITY_CLOCK);
}

static bool parse_bus(struct parse *parse)
{
    return take_quantity(parse, QUANTITY_BUS_RATE);
}

static bool parse_temperature(struct parse *parse)
{
    struct word word;
    return take(parse, "a value", &word) &&
           parse_celsius(word.text, &parse->step.real, parse->error);
}

static bool parse_light(struct parse *parse)
{
    struct word word;
    return take(parse, "a value", &word) &&
           parse_light_scale(word.text, &parse->step.real, parse->error);
}

static bool parse_power(struct parse *parse)
{
    if (accept(parse, "down")) {
        parse->step.kind = SCRIPT_POWER_DOWN;
        return true;
    }
    return accept(parse, "up") || error_set(parse->error, "'up' or 'down' is missing");
}

static const struct syntax {
    const char *keyword;
    enum script_step_kind kind;
    bool (*parse)(struct parse *parse); /* NULL if it takes nothing */
    const char *usage;
} SYNTAX[] = {
    {"write", SCRIPT_WRITE, parse_transfer, "write ADDRESS BYTE..."},
    {"set", SCRIPT_SET, parse_field_value, "set FIELD VALUE"},
    {"expect", SCRIPT_EXPECT, parse_expect,
     "expect ADDRESS BYTE..., expect FIELD VALUE or expect pin NAME LEVEL"},
    {"read", SCRIPT_READ, parse_read, "read ADDRESS [COUNT] or read FIELD"},
    {"pin", SCRIPT_PIN, parse_drive, "pin NAME LEVEL"},
    {"wait", SCRIPT_WAIT, parse_wait, "wait 2ms or wait 3 frames"},
    {"start", SCRIPT_START, NULL, "start"},
    {"stop", SCRIPT_STOP, NULL, "stop"},
    {"sensor", SCRIPT_SENSOR, take_name, "sensor NAME"},
    {"rail", SCRIPT_RAIL, parse_rail, "rail NAME 1.8V or rail NAME off"},
    {"clock", SCRIPT_CLOCK, parse_clock, "clock 38.4MHz or clock off"},
    {"bus", SCRIPT_BUS, parse_bus, "bus 100kHz"},
    {"i2c", SCRIPT_I2C, parse_i2c, "i2c ADDRESS BYTE..."},
    {"temperature", SCRIPT_TEMPERATURE, parse_temperature, "temperature 60"},
    {"light", SCRIPT_LIGHT, parse_light, "light 0.5"},
    {"power", SCRIPT_POWER_UP, parse_power, "power up or power down"},
};

static const struct syntax *find_syntax(const char *keyword)
{
    for (size_t i = 0; i < COUNT_OF(SYNTAX); i++) {
        if (word_is(keyword, SYNTAX[i].keyword)) {
            return &SYNTAX[i];
        }
    }
    return NULL;
}

const char *script_step_resembled(const char *word)
{
    if (word_is(word, "delay sleep")) {
        return "wait";
    }
    for (size_t i = 0; i < COUNT_OF(SYNTAX); i++) {
        if (word_resembles(word, SYNTAX[i].keyword)) {
            return SYNTAX[i].keyword;
        }
    }
    return NULL;
}

static bool unknown_step(const char *keyword, struct error *error)
{
    const char *meant = script_step_resembled(keyword);
    if (meant != NULL) {
        return error_set(error, "unknown step '%s'; did you mean '%s'?", keyword, meant);
    }
    error_set(error, "unknown step '%s'; the steps are %s", keyword, SYNTAX[0].keyword);
    for (size_t i = 1; i < COUNT_OF(SYNTAX); i++) {
        error_set(error, "%s, %s", error->text, SYNTAX[i].keyword);
    }
    return false;
}

bool script_step_read(struct script_builder *builder, struct slice line, struct error *error)
{
    struct word word;
    next_word(&line, "", &word);
    const struct syntax *syntax = find_syntax(word.text);
    if (syntax == NULL) {
        return unknown_step(word.text, error);
    }
    /* Its bytes are left as they are, since clearing them would take longer than the parsing. */
    struct parse parse;
    parse.rest = line;
    parse.error = error;
    parse.step = (struct script_step){.kind = syntax->kind};
    if (syntax->parse != NULL && !syntax->parse(&parse)) {
        return error_set(error, "%s (usage: %s)", error->text, syntax->usage);
    }
    if (next_word(&parse.rest, "", &word)) {
        return error_set(error, "unexpected '%s' (usage: %s)", word.text, syntax->usage);
    }
    if (builder != NULL) {
        builder_add(builder, parse.step);
    }
    return true;
}

bool script_step_is_valid(struct slice line)
{
    struct word keyword;
    struct error ignored;
    next_word(&(struct slice){line.start, line.size}, "", &keyword);
    return find_syntax(keyword.text) != NULL && script_step_read(NULL, line, &ignored);
}
