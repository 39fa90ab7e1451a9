#include "tools/cli/golden/junit.h"

#include "sim/io/text_file.h"

#include <string.h>

/* XML can hold neither control characters nor what is not UTF-8. */
static void put_text(FILE *stream, const char *text, size_t size)
{
    for (const unsigned char *at = (const unsigned char *)text;
         at < (const unsigned char *)text + size; at++) {
        const size_t sequence = utf8_sequence_size(at);
        const bool noncharacter = sequence == 3 && at[0] == 0xEF && at[1] == 0xBF && at[2] >= 0xBE;
        if (strchr("<>&\"\n", *at) != NULL) {
            fprintf(stream, "&#%d;", *at);
        } else if (*at >= ' ' && *at < 0x80) {
            putc(*at, stream);
        } else if (sequence == 0 || noncharacter) {
            fputs("&#xFFFD;", stream);
        } else {
            fwrite(at, 1, sequence, stream);
            at += sequence - 1;
        }
    }
}

static void put_attribute(FILE *stream, const char *name, const char *text, size_t size)
{
    fprintf(stream, " %s=\"", name);
    put_text(stream, text, size);
    putc('"', stream);
}

static void put_case(FILE *stream, const char *suite, const char *name,
                     const struct verdict *verdict)
{
    fputs("  <testcase", stream);
    put_attribute(stream, "classname", suite, strlen(suite));
    put_attribute(stream, "name", name, strlen(name));
    fprintf(stream, " time=\"%.3f\">", verdict->seconds);
    if (verdict->outcome >= OUTCOME_FAILED) {
        const char *element = verdict->outcome == OUTCOME_FAILED ? "failure" : "error";
        const char *detail = verdict->detail.text;
        fprintf(stream, "<%s", element);
        put_attribute(stream, "message", detail, strcspn(detail, "\n"));
        putc('>', stream);
        put_text(stream, detail, strlen(detail));
        fprintf(stream, "</%s>", element);
    }
    fputs("</testcase>\n", stream);
}

void junit_write(FILE *stream, const char *suite, char *const *names,
                 const struct verdict *verdicts, size_t count)
{
    size_t totals[OUTCOME_COUNT] = {0};
    double seconds = 0;
    for (size_t i = 0; i < count; i++) {
        totals[verdicts[i].outcome]++;
        seconds += verdicts[i].seconds;
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n <testsuite", stream);
    put_attribute(stream, "name", suite, strlen(suite));
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n", count,
            totals[OUTCOME_FAILED], totals[OUTCOME_BROKEN], seconds);
    for (size_t i = 0; i < count; i++) {
        put_case(stream, suite, names[i], &verdicts[i]);
    }
    fputs(" </testsuite>\n</testsuites>\n", stream);
}
