/* trace.txt: a line for each register byte, change of a signal, frame and diagnostic. */
#ifndef TOOLS_CLI_TRACE_LOG_H
#define TOOLS_CLI_TRACE_LOG_H

#include "mirasim/mirasim.h"

#include <stdio.h>

#define TRACE_LOG_SIGNATURE "# mirasim trace"

struct trace_log {
    FILE *stream;
    const mirasim_board *board;
    int name_width;
};

void trace_log_begin(struct trace_log *log, FILE *stream, const mirasim_board *board);
void trace_log_bus(struct trace_log *log, const mirasim_bus_event *event);
void trace_log_signal(struct trace_log *log, uint64_t time_ps, const mirasim_signal *signal);
void trace_log_frame(struct trace_log *log, const mirasim_sensor *sensor,
                     const mirasim_frame *frame);
void trace_log_diagnostic(struct trace_log *log, const mirasim_diagnostic *diagnostic);

#endif
