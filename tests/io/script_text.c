#include "tests/io/script_text.h"

#include "tests/support/suite.h"

#include <inttypes.h>
#include <stdio.h>

static void put_step(FILE *stream, const struct script_step *step)
{
    if (step->kind == SCRIPT_WRITE) {
        fprintf(stream, "%04X=", step->address);
        for (uint32_t i = 0; i < step->size; i++) {
            fprintf(stream, "%02X", step->bytes[i]);
        }
    } else if (step->kind == SCRIPT_SET_BITS || step->kind == SCRIPT_CLEAR_BITS) {
        fprintf(stream, "%04X%s%02" PRIX64, step->address,
                step->kind == SCRIPT_SET_BITS ? "|" : "&~", step->value);
    } else if (step->kind == SCRIPT_WAIT) {
        fprintf(stream, "%" PRIu64 "us", step->value / MIRASIM_US);
    } else {
        fputs(step->kind == SCRIPT_START ? "start" : "other", stream);
    }
}

struct script_text script_text_of(const struct script *script)
{
    struct script_text text = {"", ""};
    FILE *stream = fmemopen(text.steps, sizeof text.steps - 1, "w");
    for (size_t i = 0; i < script->step_count; i++) {
        fputs(i > 0 ? " " : "", stream);
        put_step(stream, &script->steps[i]);
    }
    fclose(stream);
    stream = fmemopen(text.remarks, sizeof text.remarks - 1, "w");
    for (size_t i = 0; i < script->remark_count; i++) {
        const struct script_remark *remark = &script->remarks[i];
        fprintf(stream, "%s%s@%" PRIu32, i > 0 ? " " : "",
                remark->severity == MIRASIM_SEVERITY_NOTE ? "note" : "warning", remark->line);
    }
    fclose(stream);
    return text;
}

struct script_text script_text_parse(const char *text)
{
    struct script script;
    struct error error;
    ck_assert_msg(script_parse(&script, "in", text, &error), "%s", error.text);
    const struct script_text result = script_text_of(&script);
    script_free(&script);
    return result;
}
