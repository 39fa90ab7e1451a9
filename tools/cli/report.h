/* report.json, written as the frames come so that memory does not grow with them. */
#ifndef TOOLS_CLI_REPORT_H
#define TOOLS_CLI_REPORT_H

#include "tools/cli/findings.h"

#include <stdio.h>

/* Near a report's start, these tell a later run what is ours to remove. */
#define REPORT_SIGNATURE "{\"format\": 1, \"sensor\": "
#define REPORT_NAME_MARK "\"name\": "
#define REPORT_EMIT_MARK "\"emit\": ["
/* Only in the report of one sensor among several. */
#define REPORT_BOARD_MARK "\"board_sensors\": "

/* What other outputs have to say about a frame. */
struct frame_extras {
    bool hashed;
    uint64_t pixel_hash;
    uint64_t stream_hash;
    char v4l2_format[24]; /* empty for none */
};

void report_begin(FILE *stream, const mirasim_sensor *sensor, uint32_t emit);
void report_frame(FILE *stream, const mirasim_frame *frame, const struct frame_extras *extras,
                  bool first);
/* Others may then add keys, each after a comma. */
void report_end_frames(FILE *stream);
/* The link is that of the last frame, or NULL. So is `shortfall` unless frames are missing. */
void report_end(FILE *stream, const mirasim_sensor *sensor, const mirasim_link *link,
                const char *shortfall, const struct findings *findings);

#endif
