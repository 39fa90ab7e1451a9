/* report.json, written as the frames come so that memory does not grow with them. */
#ifndef TOOLS_CLI_REPORT_H
#define TOOLS_CLI_REPORT_H

#include "tools/cli/findings.h"

#include <stdio.h>

/* Near the start of the report of one sensor among several, and of no other. */
#define REPORT_BOARD_MARK "\"board_sensors\": "

void report_begin(FILE *stream, const mirasim_sensor *sensor);
void report_frame(FILE *stream, const mirasim_frame *frame, bool first);
/* The link is that of the last frame, or NULL. So is `shortfall` unless frames are missing. */
void report_end(FILE *stream, const mirasim_sensor *sensor, const mirasim_link *link,
                const char *shortfall, const struct findings *findings);

#endif
