#include "sim/io/c_expression.h"

#include "sim/core/util.h"
#include "sim/io/quantity.h"

#include <stdio.h>
#include <string.h>

/* Bounds the depth of brackets, and the work on macros that name each other. */
enum { OPERAND_LIMIT = 200 };

struct evaluation {
    const struct c_macros *macros;
    struct slice rest;
    uint32_t operands;
};

enum operation {
    OR_ELSE,
    AND_ALSO,
    SHIFT_LEFT,
    SHIFT_RIGHT,
    EQUAL,
    UNEQUAL,
    AT_MOST,
    AT_LEAST,
    LESS,
    MORE,
    BIT_OR,
    BIT_XOR,
    BIT_AND,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    REMAINDER,
    OPERATION_COUNT
};

/* A sign comes before any other that it begins with. */
static const struct {
    const char *sign;
    int precedence;
} OPERATORS[OPERATION_COUNT] = {
    [OR_ELSE] = {"||", 1},     [AND_ALSO] = {"&&", 2}, [SHIFT_LEFT] = {"<<", 8},
    [SHIFT_RIGHT] = {">>", 8}, [EQUAL] = {"==", 6},    [UNEQUAL] = {"!=", 6},
    [AT_MOST] = {"<=", 7},     [AT_LEAST] = {">=", 7}, [LESS] = {"<", 7},
    [MORE] = {">", 7},         [BIT_OR] = {"|", 3},    [BIT_XOR] = {"^", 4},
    [BIT_AND] = {"&", 5},      [ADD] = {"+", 9},       [SUBTRACT] = {"-", 9},
    [MULTIPLY] = {"*", 10},    [DIVIDE] = {"/", 10},   [REMAINDER] = {"%", 10}};

const struct c_macro *c_macros_find(const struct c_macros *macros, const char *name)
{
    for (size_t i = macros->count; i > 0; i--) {
        if (strcmp(macros->list[i - 1].name.text, name) == 0) {
            return &macros->list[i - 1];
        }
    }
    return NULL;
}

void c_macros_define(struct c_macros *macros, const struct word *name, struct slice body)
{
    if (macros->count < C_MACRO_LIMIT) {
        struct c_macro *macro = &macros->list[macros->count++];
        body = slice_trim(body);
        macro->name = *name;
        /* A body that does not fit is left empty, which no expression accepts. */
        snprintf(macro->body.text, WORD_SIZE, "%.*s", body.size < WORD_SIZE ? (int)body.size : 0,
                 body.start);
    }
}

static bool accept(struct evaluation *state, const char *sign)
{
    state->rest = slice_trim(state->rest);
    if (!slice_starts_with(state->rest, sign)) {
        return false;
    }
    state->rest.start += strlen(sign);
    state->rest.size -= strlen(sign);
    return true;
}

static bool take_name(struct evaluation *state, struct word *name)
{
    const struct slice rest = slice_trim(state->rest);
    size_t size = 0;
    while (size < rest.size && is_name_character(rest.start[size])) {
        size++;
    }
    state->rest = (struct slice){rest.start + size, rest.size - size};
    return next_word(&(struct slice){rest.start, size}, "", name);
}

static bool parse_literal(struct word literal, uint64_t *number)
{
    size_t size = strlen(literal.text);
    while (strchr("uUlL", literal.text[size - 1]) != NULL) {
        literal.text[--size] = '\0';
    }
    return literal.text[0] == '0' && is_digit(literal.text[1])
               ? parse_digits(literal.text, 8, number)
               : parse_integer(literal.text, number);
}

static bool apply(enum operation operation, uint64_t *left, uint64_t right)
{
    const uint64_t a = *left;
    const uint64_t shift = right % 64;
    const uint64_t divisor = MAX(right, 1);
    const uint64_t results[OPERATION_COUNT] = {
        [OR_ELSE] = a || right,     [AND_ALSO] = a && right, [SHIFT_LEFT] = a << shift,
        [SHIFT_RIGHT] = a >> shift, [EQUAL] = a == right,    [UNEQUAL] = a != right,
        [AT_MOST] = a <= right,     [AT_LEAST] = a >= right, [LESS] = (a < right),
        [MORE] = (a > right),       [BIT_OR] = a | right,    [BIT_XOR] = a ^ right,
        [BIT_AND] = a & right,      [ADD] = a + right,       [SUBTRACT] = a - right,
        [MULTIPLY] = a * right,     [DIVIDE] = a / divisor,  [REMAINDER] = a % divisor};
    *left = results[operation];
    const bool shifts = operation == SHIFT_LEFT || operation == SHIFT_RIGHT;
    const bool divides = operation == DIVIDE || operation == REMAINDER;
    return !(shifts && shift != right) && !(divides && right == 0);
}

static bool evaluate_from(struct evaluation *state, int precedence, struct c_value *value);
static bool evaluate_operand(struct evaluation *state, struct c_value *value);

static bool evaluate_call(struct evaluation *state, const char *name, struct c_value *value)
{
    if (!evaluate_from(state, 0, value) || !accept(state, ")")) {
        return false;
    }
    if (strcmp(name, "BIT") == 0) {
        const uint64_t position = value->number;
        value->number = 1;
        return apply(SHIFT_LEFT, &value->number, position);
    }
    static const uint32_t SIZES[] = {1, 2, 3, 4, 8};
    for (size_t i = 0; i < 2 * COUNT_OF(SIZES); i++) {
        char wrapper[WORD_SIZE];
        value->register_size = SIZES[i / 2];
        value->little_endian = i % 2 != 0;
        snprintf(wrapper, sizeof wrapper, "CCI_REG%u%s", 8U * value->register_size,
                 value->little_endian ? "_LE" : "");
        if (strcmp(name, wrapper) == 0) {
            return true;
        }
    }
    return false;
}

static bool evaluate_name(struct evaluation *state, const char *name, struct c_value *value)
{
    if (strcmp(name, "defined") == 0) {
        struct word macro;
        const bool bracketed = accept(state, "(");
        const bool named = take_name(state, &macro);
        value->number = c_macros_find(state->macros, macro.text) != NULL;
        return named && (!bracketed || accept(state, ")"));
    }
    if (accept(state, "(")) {
        return evaluate_call(state, name, value);
    }
    const struct c_macro *macro = c_macros_find(state->macros, name);
    if (macro == NULL) {
        return false;
    }
    const struct slice after = state->rest;
    state->rest = (struct slice){macro->body.text, strlen(macro->body.text)};
    const bool valid = evaluate_from(state, 0, value) && slice_trim(state->rest).size == 0;
    state->rest = after;
    return valid;
}

/* After the opening bracket: a cast or a bracketed expression. */
static bool evaluate_bracket(struct evaluation *state, struct c_value *value)
{
    struct evaluation cast = *state;
    struct word type;
    take_name(&cast, &type);
    const uint64_t mask = word_is(type.text, "u8 uint8_t")     ? UINT8_MAX
                          : word_is(type.text, "u16 uint16_t") ? UINT16_MAX
                          : word_is(type.text, "u32 uint32_t") ? UINT32_MAX
                                                               : 0;
    if (mask == 0 || !accept(&cast, ")")) {
        return evaluate_from(state, 0, value) && accept(state, ")");
    }
    *state = cast;
    return evaluate_operand(state, value) && apply(BIT_AND, &value->number, mask);
}

static bool evaluate_operand(struct evaluation *state, struct c_value *value)
{
    *value = (struct c_value){0};
    if (++state->operands > OPERAND_LIMIT) {
        return false;
    }
    if (accept(state, "(")) {
        return evaluate_bracket(state, value);
    }
    if (accept(state, "~")) {
        return evaluate_operand(state, value) && apply(BIT_XOR, &value->number, UINT64_MAX);
    }
    if (accept(state, "!")) {
        return evaluate_operand(state, value) && apply(EQUAL, &value->number, 0);
    }
    struct word name;
    return take_name(state, &name) &&
           (is_digit(name.text[0]) ? parse_literal(name, &value->number)
                                   : evaluate_name(state, name.text, value));
}

/* Takes operators that bind more tightly than `precedence`. */
static bool evaluate_from(struct evaluation *state, int precedence, struct c_value *value)
{
    if (!evaluate_operand(state, value)) {
        return false;
    }
    for (;;) {
        struct evaluation ahead = *state;
        enum operation operation = OR_ELSE;
        while (operation < OPERATION_COUNT && !accept(&ahead, OPERATORS[operation].sign)) {
            operation++;
        }
        if (operation == OPERATION_COUNT || OPERATORS[operation].precedence <= precedence) {
            return true;
        }
        *state = ahead;
        struct c_value right;
        if (!evaluate_from(state, OPERATORS[operation].precedence, &right) ||
            !apply(operation, &value->number, right.number)) {
            return false;
        }
    }
}

bool c_evaluate(const struct c_macros *macros, struct slice text, struct c_value *value)
{
    struct evaluation state = {.macros = macros, .rest = text};
    return evaluate_from(&state, 0, value) && slice_trim(state.rest).size == 0;
}
