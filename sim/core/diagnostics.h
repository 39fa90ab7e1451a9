/* The board's log of what the driver did wrong. Repeats are counted, so it stays small. */
#ifndef SIM_CORE_DIAGNOSTICS_H
#define SIM_CORE_DIAGNOSTICS_H

#include "mirasim/mirasim.h"

enum {
    DIAGNOSTIC_MESSAGE_SIZE = 400,
    /* Further wordings of one rule for one sensor are counted with the last of these. */
    DIAGNOSTIC_WORDINGS = 8
};

struct diagnostic {
    mirasim_diagnostic public;
    char message[DIAGNOSTIC_MESSAGE_SIZE];
    struct diagnostic *next;
};

struct diagnostics {
    struct diagnostic *first;
};

/* Returns the entry, whose count is 1 if it is new; NULL when out of memory. */
const mirasim_diagnostic *diagnostics_add(struct diagnostics *log, const mirasim_rule *rule,
                                          const mirasim_sensor *sensor, uint64_t time_ps,
                                          const char *message);
const mirasim_diagnostic *diagnostics_at(const struct diagnostics *log, size_t index);
void diagnostics_free(struct diagnostics *log);

#endif
