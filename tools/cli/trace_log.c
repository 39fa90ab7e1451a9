#include "tools/cli/trace_log.h"

#include "sim/core/util.h"
#include "tools/cli/findings.h"
#include "tools/cli/wording.h"

#include <inttypes.h>
#include <string.h>

void trace_log_begin(struct trace_log *log, FILE *stream, const mirasim_board *board)
{
    *log = (struct trace_log){.stream = stream, .board = board};
    log->name_width = (int)strlen(findings_subject(board, NULL));
    for (size_t i = 0; mirasim_board_sensor_at(board, i) != NULL; i++) {
        const int width = (int)strlen(mirasim_sensor_name(mirasim_board_sensor_at(board, i)));
        log->name_width = MAX(log->name_width, width);
    }
    fputs(TRACE_LOG_SIGNATURE ": time, sensor, event\n", stream);
}

static void begin_line(const struct trace_log *log, uint64_t time_ps, const mirasim_sensor *sensor,
                       const char *event)
{
    fprintf(log->stream, "%15s  %-*s  %-7s ", wording_time_ms(time_ps, 6).text, log->name_width,
            findings_subject(log->board, sensor), event);
}

void trace_log_diagnostic(struct trace_log *log, const mirasim_diagnostic *diagnostic)
{
    const mirasim_rule *rule = diagnostic->rule;
    begin_line(log, diagnostic->time_ps, diagnostic->sensor, wording_severity(rule->severity));
    fprintf(log->stream, "%s: %s\n", rule->id, diagnostic->message);
}

/* A field within the byte shows what went over the bus; a wider one, what it holds now. */
static void put_fields(const struct trace_log *log, const mirasim_bus_event *event)
{
    const mirasim_field *field = NULL;
    for (size_t i = 0;
         (field = mirasim_sensor_field_at(event->sensor, event->register_address, i)) != NULL;
         i++) {
        const uint32_t value =
            field->byte_count == 1
                ? (uint32_t)(event->value >> field->shift) & ((1U << field->bits) - 1)
                : mirasim_sensor_peek_field(event->sensor, field);
        fprintf(log->stream, "%s%s=%" PRIu32, i == 0 ? "  " : " ", field->name, value);
    }
}

void trace_log_bus(struct trace_log *log, const mirasim_bus_event *event)
{
    if (event->kind == MIRASIM_BUS_NAK) {
        begin_line(log, event->time_ps, NULL, "NAK");
        fprintf(log->stream, "address 0x%02X\n", event->i2c_address);
        return;
    }
    begin_line(log, event->time_ps, event->sensor,
               event->kind == MIRASIM_BUS_WRITE ? "write" : "read");
    fprintf(log->stream, "0x%04X 0x%02X", event->register_address, event->value);
    put_fields(log, event);
    if (event->i2c_address != mirasim_sensor_i2c_address(event->sensor)) {
        fprintf(log->stream, "  (through address 0x%02X)", event->i2c_address);
    }
    putc('\n', log->stream);
}

void trace_log_signal(struct trace_log *log, uint64_t time_ps, const mirasim_signal *signal)
{
    switch (signal->kind) {
    case MIRASIM_SIGNAL_BUS:
        break;
    case MIRASIM_SIGNAL_INPUT:
    case MIRASIM_SIGNAL_OUTPUT:
    case MIRASIM_SIGNAL_INOUT:
        begin_line(log, time_ps, signal->sensor, "pin");
        fprintf(log->stream, "%s %" PRIu32 "\n", signal->name, signal->value);
        break;
    case MIRASIM_SIGNAL_RAIL:
        begin_line(log, time_ps, signal->sensor, "rail");
        fprintf(log->stream, "%s %.9g V\n", signal->name, signal->value / 1e3);
        break;
    case MIRASIM_SIGNAL_CLOCK:
        begin_line(log, time_ps, signal->sensor, "clock");
        fprintf(log->stream, "%s %.9g MHz\n", signal->name, signal->value / 1e6);
        break;
    case MIRASIM_SIGNAL_STATE:
        begin_line(log, time_ps, signal->sensor, "state");
        fprintf(log->stream, "%s %s\n", signal->name, signal->value != 0 ? "begins" : "ends");
        break;
    }
}

void trace_log_frame(struct trace_log *log, const mirasim_sensor *sensor,
                     const mirasim_frame *frame)
{
    begin_line(log, mirasim_board_time_ps(log->board), sensor, "frame");
    fprintf(log->stream, "%" PRIu64 ": %" PRIu32 "x%" PRIu32 ", %" PRIu32 " bits, exposed %s%s\n",
            frame->index, frame->width, frame->height, frame->bits,
            wording_duration(frame->exposure_ps).text, frame->complete ? "" : ", incomplete");
}
