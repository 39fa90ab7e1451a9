#include "sim/io/json_text.h"

#include "sim/core/util.h"

#include <cJSON.h>
#include <stdint.h>
#include <string.h>

#define SPACE " \t\r\n"
#define PUNCTUATION "{}[],:"

struct token {
    const char *start;
    size_t length; /* 0 at the end of the text */
};

/* A string ends at its closing quote or, lacking one, at the end of its line. */
static size_t string_length(const char *start)
{
    size_t length = 1;
    while (start[length] != '\0' && start[length] != '\n' && start[length] != '"') {
        length += start[length] == '\\' && start[length + 1] != '\0' ? 2 : 1;
    }
    return start[length] == '"' ? length + 1 : length;
}

static struct token token_at(const char *text)
{
    const char *start = text + strspn(text, SPACE);
    if (*start == '"') {
        return (struct token){start, string_length(start)};
    }
    const size_t word = strcspn(start, SPACE PUNCTUATION "\"");
    return (struct token){start, word == 0 && *start != '\0' ? 1 : word};
}

static struct token token_after(struct token token)
{
    return token_at(token.start + token.length);
}

static bool is_one_of(struct token token, const char *marks)
{
    return token.length > 0 && strchr(marks, *token.start) != NULL;
}

static bool begins_value(struct token token)
{
    return !is_one_of(token, "}],:") && !is_one_of(token_after(token), ":");
}

static size_t line_at(const char *text, const char *place)
{
    size_t line = 1;
    for (const char *c = text; c < place; c++) {
        line += *c == '\n';
    }
    return line;
}

size_t json_text_line_of_value(const char *text, size_t ordinal)
{
    size_t passed = 0;
    struct token token = token_at(text);
    while (token.length > 0 && !(begins_value(token) && passed++ == ordinal)) {
        token = token_after(token);
    }
    return line_at(text, token.start);
}

static const char *string_fault(struct token token)
{
    size_t i = 1;
    for (; i < token.length && token.start[i] != '"'; i++) {
        if (token.start[i] != '\\') {
            continue;
        }
        i++;
        const char *escape = token.start + i;
        if (*escape == 'u' && strspn(escape + 1, "0123456789abcdefABCDEF") >= 4) {
            if (strncmp(escape, "u0000", 5) == 0) {
                return "a string cannot hold \\u0000";
            }
        } else if (*escape != '\0' && strchr("\"\\/bfnrt", *escape) == NULL) {
            return "a backslash in a string must be doubled; in a path, write / instead";
        }
    }
    return i >= token.length ? "a string has no closing quote on its line" : NULL;
}

static const char *word_fault(struct token token)
{
    static const char *const literals[] = {"true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(literals); i++) {
        if (token.length == strlen(literals[i]) &&
            strncmp(token.start, literals[i], token.length) == 0) {
            return NULL;
        }
    }
    if (is_one_of(token, "/#")) {
        return "JSON has no comments";
    }
    if (is_one_of(token, "-+.0123456789")) {
        const bool plain = strspn(token.start, "-+.0123456789eE") == token.length;
        return plain && !is_one_of(token, "+.") ? NULL : "write a number like 12, 0.5 or 1e-3";
    }
    return "keys and text need straight double quotes; the bare words are true, false and null";
}

/* A fault that shows in a token and its successor alone. */
static const char *token_fault(struct token token)
{
    const struct token next = token_after(token);
    if (is_one_of(token, ",") && is_one_of(next, "}]")) {
        return "no comma may follow the last item";
    }
    if (is_one_of(token, PUNCTUATION)) {
        return NULL;
    }
    return is_one_of(token, "\"") ? string_fault(token) : word_fault(token);
}

void json_text_hide_controls(char *text)
{
    for (; *text != '\0'; text++) {
        if ((uint8_t)*text < ' ' || *text == '\x7F') {
            *text = '?';
        }
    }
}

static bool fail_at(const char *name, const char *text, struct token token, const char *cause,
                    struct error *error)
{
    const size_t line = line_at(text, token.start);
    if (token.length == 0) {
        return error_set(error, "%s:%zu: not valid JSON: %s", name, line, cause);
    }
    char quoted[41] = "";
    memcpy(quoted, token.start, MIN(token.length, sizeof quoted - 1));
    json_text_hide_controls(quoted);
    return error_set(error, "%s:%zu: not valid JSON at '%s': %s", name, line, quoted, cause);
}

/* Runs before cJSON, so that no text can make it take much memory or stack. */
static bool check_tokens(const char *name, const char *text, struct error *error)
{
    size_t depth = 0;
    size_t values = 0;
    struct token token = token_at(text);
    if (token.length == 0) {
        return error_set(error, "%s: the file is empty", name);
    }
    for (; token.length > 0; token = token_after(token)) {
        const char *fault = values > 0 && depth == 0 ? "text follows the end" : token_fault(token);
        if (fault != NULL) {
            return fail_at(name, text, token, fault, error);
        }
        values += begins_value(token);
        depth += is_one_of(token, "{[");
        depth -= depth > 0 && is_one_of(token, "}]");
        if (depth > JSON_MAX_DEPTH) {
            return error_set(error, "%s:%zu: nested more than %d deep", name,
                             line_at(text, token.start), JSON_MAX_DEPTH);
        }
        if (values > JSON_MAX_VALUES) {
            return error_set(error, "%s: holds more than %d values", name, JSON_MAX_VALUES);
        }
    }
    return true;
}

/* The tokens are sound, so their order is not. cJSON stopped on the culprit or just inside it. */
static void explain_order(const char *name, const char *text, const char *stop, struct error *error)
{
    struct token before = {text, 0};
    struct token token = token_at(text);
    size_t open = 0;
    for (struct token each = token; each.length > 0; each = token_after(each)) {
        open += is_one_of(each, "{[");
        open -= open > 0 && is_one_of(each, "}]");
    }
    while (token.length > 0 && token.start + token.length <= stop) {
        before = token;
        token = token_after(token);
    }
    const char *cause = "it is out of place";
    if (open > 0 && (token.length == 0 || token_after(token).length == 0)) {
        cause = "the text ends before every { and [ is closed";
    } else if (is_one_of(before, ":") && is_one_of(token, "}],:")) {
        cause = "a value is missing";
    } else if (is_one_of(token, "}]")) {
        cause = "it does not match the bracket that is open, or a value is missing";
    } else if (before.length > 0 && !is_one_of(before, "{[,:") && !is_one_of(token, ",:")) {
        cause = "a comma or a colon is missing before it";
    }
    fail_at(name, text, token, cause, error);
}

struct cJSON *json_text_parse(const char *name, const char *text, struct error *error)
{
    if (!check_tokens(name, text, error)) {
        return NULL;
    }
    const char *stop = text;
    cJSON *root = cJSON_ParseWithOpts(text, &stop, true);
    if (root == NULL) {
        explain_order(name, text, stop, error);
    }
    return root;
}
