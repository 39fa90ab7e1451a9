#include "tools/cli/emit.h"

#include "sim/io/words.h"

#include <string.h>

const struct emit_kind EMIT_KINDS[] = {
    {"png", EMIT_PNG},
    {"stream", EMIT_STREAM},
    {"preview", EMIT_PREVIEW},
    {"raw", EMIT_RAW},
    {"packets", EMIT_PACKETS},
    {"hashes", EMIT_HASHES},
    {"lanes", EMIT_LANES},
    {"trace", EMIT_TRACE},
    {"vcd", EMIT_VCD},
    {"samples", EMIT_SAMPLES},
    {0},
};

static bool unknown_kind(const char *name, struct error *error)
{
    error_set(error, "'%s' is not", name);
    for (const struct emit_kind *kind = EMIT_KINDS; kind->name != NULL; kind++) {
        error_set(error, "%s%s %s", error->text, kind > EMIT_KINDS ? "," : "", kind->name);
    }
    return error_set(error, "%s or none", error->text);
}

bool parse_emit(const char *text, void *member, struct error *error)
{
    uint32_t *emit = member;
    struct slice rest = {text, strlen(text)};
    struct word name;
    next_word(&rest, ",", &name);
    do {
        const struct emit_kind *kind = EMIT_KINDS;
        while (kind->name != NULL && !word_is(name.text, kind->name)) {
            kind++;
        }
        if (kind->name == NULL && !word_is(name.text, "none")) {
            return unknown_kind(name.text, error);
        }
        *emit |= kind->flag | EMIT_GIVEN;
    } while (next_word(&rest, ",", &name));
    return true;
}
