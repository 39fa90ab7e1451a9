#include "tools/cli/trace_vcd.h"

#include "sim/core/util.h"
#include "sim/io/vcd_writer.h"
#include "tools/cli/setup.h"

#include <stdlib.h>
#include <string.h>

enum { DATA_LANES = 4 };
enum lane_wire { WIRE_LP_P, WIRE_LP_N, WIRE_HS, WIRES_PER_LANE };

struct sensor_wires {
    uint32_t first_lane_wire;
    const mirasim_signal *link;
    /* Lane events come when their frame ends, so all from its start on is held back until then. */
    uint64_t held_from_ps;
};

struct trace_vcd {
    const mirasim_board *board;
    struct vcd_writer *writer;
    uint32_t wire_count;
    uint32_t *signal_wires; /* by the signal's index */
    size_t sensor_count;
    struct sensor_wires sensors[];
};

/* PulseView ignores scopes, so with several sensors each name carries its own. */
static bool declare(struct trace_vcd *trace, const mirasim_sensor *sensor, const char *name,
                    const char *suffix, bool level)
{
    const bool prefixed = sensor != NULL && trace->sensor_count > 1;
    char full_name[128];
    snprintf(full_name, sizeof full_name, "%s%s%s%s", prefixed ? mirasim_sensor_name(sensor) : "",
             prefixed ? "_" : "", name, suffix);
    trace->wire_count++;
    return vcd_writer_declare(trace->writer, full_name, level);
}

static bool declare_signals(struct trace_vcd *trace, const mirasim_sensor *sensor,
                            struct sensor_wires *wires)
{
    const mirasim_signal *signal = NULL;
    for (size_t i = 0; (signal = mirasim_board_signal_at(trace->board, i)) != NULL; i++) {
        if (signal->sensor != sensor) {
            continue;
        }
        if (wires != NULL && signal->kind == MIRASIM_SIGNAL_STATE &&
            strcmp(signal->name, "LINK") == 0) {
            wires->link = signal;
        }
        trace->signal_wires[i] = trace->wire_count;
        if (!declare(trace, sensor, signal->name, "", signal->value != 0)) {
            return false;
        }
    }
    return true;
}

static bool declare_sensor(struct trace_vcd *trace, size_t index)
{
    static const char *const LANES[1 + DATA_LANES] = {"CLK", "D0", "D1", "D2", "D3"};
    static const char *const WIRES[WIRES_PER_LANE] = {"_LP_P", "_LP_N", "_HS"};
    const mirasim_sensor *sensor = mirasim_board_sensor_at(trace->board, index);
    struct sensor_wires *wires = &trace->sensors[index];
    vcd_writer_scope(trace->writer, mirasim_sensor_name(sensor));
    bool declared = declare_signals(trace, sensor, wires);
    wires->first_lane_wire = trace->wire_count;
    wires->held_from_ps = UINT64_MAX;
    for (size_t i = 0; declared && i < COUNT_OF(LANES) * WIRES_PER_LANE; i++) {
        declared =
            declare(trace, sensor, LANES[i / WIRES_PER_LANE], WIRES[i % WIRES_PER_LANE], false);
    }
    return declared;
}

struct trace_vcd *trace_vcd_create(FILE *stream, const mirasim_board *board)
{
    const size_t sensor_count = setup_sensor_count(board);
    struct trace_vcd *trace = calloc(1, sizeof *trace + sensor_count * sizeof trace->sensors[0]);
    if (trace == NULL) {
        return NULL;
    }
    size_t signal_count = 0;
    while (mirasim_board_signal_at(board, signal_count) != NULL) {
        signal_count++;
    }
    trace->board = board;
    trace->sensor_count = sensor_count;
    trace->signal_wires = calloc(signal_count + 1, sizeof *trace->signal_wires);
    trace->writer = vcd_writer_create(stream);
    bool declared = trace->signal_wires != NULL && trace->writer != NULL;
    if (declared) {
        vcd_writer_scope(trace->writer, "i2c");
        declared = declare_signals(trace, NULL, NULL);
    }
    for (size_t i = 0; declared && i < sensor_count; i++) {
        declared = declare_sensor(trace, i);
    }
    if (!declared) {
        trace_vcd_destroy(trace);
        return NULL;
    }
    return trace;
}

bool trace_vcd_signal(struct trace_vcd *trace, uint64_t time_ps, const mirasim_signal *signal)
{
    uint64_t settled_ps = time_ps;
    for (size_t i = 0; i < trace->sensor_count; i++) {
        struct sensor_wires *wires = &trace->sensors[i];
        if (signal == wires->link) {
            wires->held_from_ps = signal->value != 0 ? time_ps : UINT64_MAX;
        }
        settled_ps = MIN(settled_ps, wires->held_from_ps);
    }
    vcd_writer_release(trace->writer, settled_ps);
    return vcd_writer_change(trace->writer, time_ps, trace->signal_wires[signal->index],
                             signal->value != 0);
}

bool trace_vcd_lane(struct trace_vcd *trace, size_t sensor_index, const mirasim_lane_event *event)
{
    if (event->lane >= DATA_LANES) {
        return true;
    }
    const uint32_t first = trace->sensors[sensor_index].first_lane_wire +
                           (uint32_t)(event->lane - MIRASIM_LANE_CLOCK) * WIRES_PER_LANE;
    /* A low-power receiver sees both wires low during a burst. */
    const bool high_speed = event->state > MIRASIM_LANE_LP11;
    const uint32_t levels = high_speed ? 0 : (uint32_t)event->state;
    return vcd_writer_change(trace->writer, event->time_ps, first + WIRE_LP_P, (levels & 2) != 0) &&
           vcd_writer_change(trace->writer, event->time_ps, first + WIRE_LP_N, (levels & 1) != 0) &&
           vcd_writer_change(trace->writer, event->time_ps, first + WIRE_HS, high_speed);
}

void trace_vcd_finish(struct trace_vcd *trace)
{
    vcd_writer_finish(trace->writer, mirasim_board_time_ps(trace->board));
}

void trace_vcd_destroy(struct trace_vcd *trace)
{
    if (trace != NULL) {
        vcd_writer_destroy(trace->writer);
        free(trace->signal_wires);
        free(trace);
    }
}
