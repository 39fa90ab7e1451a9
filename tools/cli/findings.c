#include "tools/cli/findings.h"

#include "tools/cli/console.h"
#include "tools/cli/wording.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT_LIMIT = 10000, MESSAGE_SIZE = 2048, WRAP_INDENT = 11 };

const char *findings_subject(const mirasim_board *board, const mirasim_sensor *sensor)
{
    if (sensor == NULL && mirasim_board_sensor_at(board, 1) == NULL) {
        sensor = mirasim_board_sensor_at(board, 0);
    }
    return sensor != NULL ? mirasim_sensor_name(sensor) : "board";
}

static void announce(struct findings *findings, const mirasim_diagnostic *diagnostic,
                     const char *place)
{
    const mirasim_rule *rule = diagnostic->rule;
    const bool cited = rule->reference != NULL && rule->reference[0] != '\0';
    char text[2 * MESSAGE_SIZE];
    snprintf(text, sizeof text, "%s  %s  %s  %s: %s%s%s%s%s",
             wording_time_ms(diagnostic->time_ps, 3).text, wording_severity(rule->severity),
             findings_subject(findings->board, diagnostic->sensor), rule->id, diagnostic->message,
             cited ? " (" : "", cited ? rule->reference : "", cited ? ")" : "", place);
    console_paragraph(text, WRAP_INDENT);
    findings->totals[rule->severity]++;
    if (findings->listener != NULL) {
        findings->listener(findings->user, diagnostic);
    }
}

static void on_diagnostic(void *user, const mirasim_diagnostic *diagnostic)
{
    struct findings *findings = user;
    char place[MESSAGE_SIZE / 2] = "";
    if (findings->path != NULL) {
        snprintf(place, sizeof place, " [during %s:%" PRIu32 "]", findings->path, findings->line);
    }
    announce(findings, diagnostic, place);
}

void findings_begin(struct findings *findings, mirasim_board *board,
                    mirasim_diagnostic_fn *listener, void *user)
{
    *findings = (struct findings){.board = board, .listener = listener, .user = user};
    for (size_t i = 0; mirasim_board_diagnostic_at(board, i) != NULL; i++) {
        on_diagnostic(findings, mirasim_board_diagnostic_at(board, i));
    }
    mirasim_board_on_diagnostic(board, on_diagnostic, findings);
}

void findings_end(struct findings *findings)
{
    mirasim_board_on_diagnostic(findings->board, NULL, NULL);
    for (size_t i = 0; i < findings->added_count; i++) {
        free((char *)findings->added[i].message);
    }
    free(findings->added);
    *findings = (struct findings){0};
}

void findings_add(struct findings *findings, const mirasim_rule *rule, const mirasim_sensor *sensor,
                  const char *format, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    mirasim_diagnostic diagnostic = {.rule = rule,
                                     .sensor = sensor,
                                     .time_ps = mirasim_board_time_ps(findings->board),
                                     .count = 1,
                                     .message = message};
    announce(findings, &diagnostic, "");
    /* One that cannot be kept has still been printed and counted. */
    if (findings->added == NULL) {
        findings->added = malloc(KEPT_LIMIT * sizeof *findings->added);
    }
    if (findings->added != NULL && findings->added_count < KEPT_LIMIT) {
        diagnostic.message = strdup(message);
        findings->added[findings->added_count] = diagnostic;
        findings->added_count += diagnostic.message != NULL;
    }
}

const mirasim_diagnostic *findings_next(const struct findings *findings,
                                        struct findings_cursor *cursor)
{
    const mirasim_diagnostic *raised = mirasim_board_diagnostic_at(findings->board, cursor->board);
    if (cursor->added < findings->added_count &&
        (raised == NULL || findings->added[cursor->added].time_ps < raised->time_ps)) {
        return &findings->added[cursor->added++];
    }
    cursor->board += raised != NULL;
    return raised;
}
