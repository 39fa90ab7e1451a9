#include "sim/core/diagnostics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const mirasim_diagnostic *diagnostics_add(struct diagnostics *log, const mirasim_rule *rule,
                                          const mirasim_sensor *sensor, uint64_t time_ps,
                                          const char *message)
{
    uint32_t wordings = 0;
    struct diagnostic **link = &log->first;
    for (; *link != NULL; link = &(*link)->next) {
        mirasim_diagnostic *known = &(*link)->public;
        if (known->rule == rule && known->sensor == sensor &&
            (++wordings == DIAGNOSTIC_WORDINGS || strcmp(known->message, message) == 0)) {
            known->count++;
            return known;
        }
    }
    struct diagnostic *entry = calloc(1, sizeof *entry);
    if (entry == NULL) {
        return NULL;
    }
    snprintf(entry->message, sizeof entry->message, "%s", message);
    entry->public = (mirasim_diagnostic){
        .rule = rule, .sensor = sensor, .time_ps = time_ps, .count = 1, .message = entry->message};
    *link = entry;
    return &entry->public;
}

const mirasim_diagnostic *diagnostics_at(const struct diagnostics *log, size_t index)
{
    const struct diagnostic *entry = log->first;
    for (size_t i = 0; entry != NULL && i < index; i++) {
        entry = entry->next;
    }
    return entry != NULL ? &entry->public : NULL;
}

void diagnostics_free(struct diagnostics *log)
{
    while (log->first != NULL) {
        struct diagnostic *entry = log->first;
        log->first = entry->next;
        free(entry);
    }
}
