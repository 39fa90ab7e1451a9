#include "tools/cli/report.h"

#include "sim/io/text_file.h"
#include "tools/cli/emit.h"
#include "tools/cli/histogram.h"
#include "tools/cli/setup.h"
#include "tools/cli/wording.h"

#include <inttypes.h>

/* Messages quote paths and lines, which may be in any encoding. */
static void put_string(FILE *stream, const char *before, const char *string)
{
    fprintf(stream, "%s\"", before);
    for (const unsigned char *text = (const unsigned char *)string; *text != '\0'; text++) {
        if (*text == '"' || *text == '\\') {
            fprintf(stream, "\\%c", *text);
        } else if (*text < ' ') {
            fprintf(stream, "\\u%04x", *text);
        } else if (*text < 0x80) {
            putc(*text, stream);
        } else if (utf8_sequence_size(text) == 0) {
            fputs("\\ufffd", stream);
        } else {
            fwrite(text, 1, utf8_sequence_size(text), stream);
            text += utf8_sequence_size(text) - 1;
        }
    }
    putc('"', stream);
}

static uint64_t nanoseconds(uint64_t time_ps)
{
    return (time_ps + MIRASIM_NS / 2) / MIRASIM_NS;
}

static void put_nanoseconds(FILE *stream, const char *key, uint64_t time_ps)
{
    fprintf(stream, ", \"%s\": %" PRIu64, key, nanoseconds(time_ps));
}

void report_begin(FILE *stream, const mirasim_sensor *sensor, uint32_t emit)
{
    const size_t sensor_count = setup_sensor_count(mirasim_sensor_board(sensor));
    put_string(stream, REPORT_SIGNATURE,
               mirasim_model_description(mirasim_sensor_model(sensor))->name);
    if (sensor_count > 1) {
        fprintf(stream, ", " REPORT_BOARD_MARK "%zu", sensor_count);
    }
    put_string(stream, ", " REPORT_NAME_MARK, mirasim_sensor_name(sensor));
    fputs(", " REPORT_EMIT_MARK, stream);
    const char *separator = "";
    for (const struct emit_kind *kind = EMIT_KINDS; kind->name != NULL; kind++) {
        if (emit & kind->flag) {
            put_string(stream, separator, kind->name);
            separator = ", ";
        }
    }
    fputs("],\n \"frames\": [", stream);
}

void report_frame(FILE *stream, const mirasim_frame *frame, const struct frame_extras *extras,
                  bool first)
{
    fprintf(stream, "%s\n  {\"width\": %" PRIu32 ", \"height\": %" PRIu32 ", \"bits\": %" PRIu32,
            first ? "" : ",", frame->width, frame->height, frame->bits);
    put_nanoseconds(stream, "start_ns", frame->start_ps);
    put_nanoseconds(stream, "exposure_ns", frame->exposure_ps);
    if (frame->exposures_ps[0] != 0 || frame->exposures_ps[1] != 0) {
        fprintf(stream, ", \"exposures_ns\": [%" PRIu64 ", %" PRIu64 "]",
                nanoseconds(frame->exposures_ps[0]), nanoseconds(frame->exposures_ps[1]));
    }
    if (frame->row_delay_ps != 0) {
        put_nanoseconds(stream, "row_delay_ns", frame->row_delay_ps);
    }
    fprintf(stream, ", \"analog_gain\": %.9g, \"digital_gain\": %.9g, \"complete\": %s",
            frame->analog_gain, frame->digital_gain, frame->complete ? "true" : "false");
    put_nanoseconds(stream, "end_ns", frame->end_ps);
    put_nanoseconds(stream, "exposure_start_ns", frame->exposure_start_ps);
    put_nanoseconds(stream, "period_ns", frame->period_ps);
    fprintf(stream, ", \"black_level\": %" PRIu32 ", \"white_level\": %" PRIu32, frame->black_level,
            frame->white_level);
    put_string(stream, ", \"color_filter\": ", frame->color_filter);
    if (extras->v4l2_format[0] != '\0') {
        put_string(stream, ", \"v4l2_format\": ", extras->v4l2_format);
    }
    if (extras->hashed) {
        fprintf(stream, ", \"pixel_hash\": \"%016" PRIx64 "\", \"stream_hash\": \"%016" PRIx64 "\"",
                extras->pixel_hash, extras->stream_hash);
    }
    if (frame->statistics != NULL && frame->statistics_size == HISTOGRAM_SIZE) {
        for (size_t i = 0; i < HISTOGRAM_WORDS; i++) {
            fprintf(stream, "%s%" PRIu32, i == 0 ? ", \"histogram\": [" : ", ",
                    histogram_word(frame->statistics, i));
        }
        putc(']', stream);
    }
    putc('}', stream);
}

static void put_diagnostic(FILE *stream, const mirasim_diagnostic *diagnostic, bool first)
{
    const mirasim_rule *rule = diagnostic->rule;
    put_string(stream, first ? "\n  {\"id\": " : ",\n  {\"id\": ", rule->id);
    put_string(stream, ", \"severity\": ", wording_severity(rule->severity));
    put_nanoseconds(stream, "time_ns", diagnostic->time_ps);
    put_string(stream, ", \"message\": ", diagnostic->message);
    fprintf(stream, ", \"count\": %" PRIu64, diagnostic->count);
    put_string(stream, ", \"reference\": ", rule->reference != NULL ? rule->reference : "");
    putc('}', stream);
}

void report_end_frames(FILE *stream)
{
    putc(']', stream);
}

void report_end(FILE *stream, const mirasim_sensor *sensor, const mirasim_link *link,
                const char *shortfall, const struct findings *findings)
{
    if (link == NULL) {
        fputs(",\n \"link\": null", stream);
    } else {
        fprintf(stream, ",\n \"link\": {\"type\": \"%s\", \"lanes\": %" PRIu32 ", \"mbps\": %.12g}",
                wording_link_type(link->type), link->lanes, (double)link->lane_bps / 1e6);
    }
    if (shortfall != NULL) {
        put_string(stream, ",\n \"why_no_frame\": ", shortfall);
    }
    fputs(",\n \"diagnostics\": [", stream);
    struct findings_cursor cursor = {0};
    bool first = true;
    for (const mirasim_diagnostic *next; (next = findings_next(findings, &cursor)) != NULL;) {
        if (next->sensor == NULL || next->sensor == sensor) {
            put_diagnostic(stream, next, first);
            first = false;
        }
    }
    fputs("]}\n", stream);
}
