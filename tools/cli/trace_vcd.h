/* trace.vcd: the board's signals and its sensors' D-PHY lanes. */
#ifndef TOOLS_CLI_TRACE_VCD_H
#define TOOLS_CLI_TRACE_VCD_H

#include "mirasim/mirasim.h"

#include <stdio.h>

struct trace_vcd;

/* NULL when out of memory. */
struct trace_vcd *trace_vcd_create(FILE *stream, const mirasim_board *board);
/* These two return false when out of memory. */
bool trace_vcd_signal(struct trace_vcd *trace, uint64_t time_ps, const mirasim_signal *signal);
bool trace_vcd_lane(struct trace_vcd *trace, size_t sensor_index, const mirasim_lane_event *event);
void trace_vcd_finish(struct trace_vcd *trace);
/* Takes NULL too. */
void trace_vcd_destroy(struct trace_vcd *trace);

#endif
