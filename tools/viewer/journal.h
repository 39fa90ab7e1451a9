/* What has been written to the sensors since their last reset, as the steps of a script. */
#ifndef TOOLS_VIEWER_JOURNAL_H
#define TOOLS_VIEWER_JOURNAL_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"

#include <stdio.h>

/* Zero it to begin. */
struct journal {
    struct journal_entry *entries;
    size_t count;
    size_t capacity;
    bool overflowed;
    bool muted; /* the bus writes belong to a step that is added by name */
    uint64_t last_ps;
    uint32_t next_address; /* of a burst that goes on */
};

/* A `set` replaces the entry before it, if that is of the same field. */
void journal_add(struct journal *journal, const mirasim_sensor *sensor, const char *format, ...)
    PRINTF_LIKE(3, 4);
void journal_add_write(struct journal *journal, const mirasim_bus_event *event);
void journal_forget(struct journal *journal, const mirasim_sensor *sensor);
void journal_print(const struct journal *journal, const mirasim_board *board, FILE *stream);
void journal_free(struct journal *journal);

#endif
