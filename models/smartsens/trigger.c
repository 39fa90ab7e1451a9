/* External triggers, frame sync and the FSYNC output: sections 8.2 and 9.2. */
#include "models/smartsens/smartsens.h"

#include <math.h>

enum { PAD_INPUT = 1, PAD_OUTPUT_BIT = 2 };

/*
 * A Mira130 was measured to start its frame 21 lines after the exposure, of the 26 that it reads
 * besides the area. The other five are taken to follow the frame, on both parts.
 */
enum { TRAILING_ROWS = 5 };
enum { FSYNC_LINES = 2 }; /* assumed */

bool sc_explain_pad(const struct sc *sensor, struct error *why)
{
    const bool closed = has(sensor, FSYNC_PAD) && get(sensor, FSYNC_PAD) != PAD_INPUT;
    if (closed) {
        error_set(why,
                  "FSYNC_PAD is %u, so the TRIGL/FSYNC pad is not an input. Set FSYNC_PAD=1 "
                  "(0x300A=0x62).",
                  get(sensor, FSYNC_PAD));
    }
    return closed;
}

/* Figures 35 and 36: the delay, the exposure, Active Rows and Blank Rows. */
static void begin_sequence(struct sc *sensor, uint64_t edge)
{
    const struct shot shot = sc_take_shot(sensor);
    const uint64_t hts = shot.hts;
    const uint32_t extra_rows = sc_extra_rows(sensor);
    const uint32_t lead = (extra_rows - MIN(extra_rows, TRAILING_ROWS)) << shot.reads_twice;
    const uint32_t blank = get(sensor, BLANK_ROWS) * sensor->traits->lines_a_blank_row;
    const uint64_t end =
        edge + hts * get(sensor, TRIGGER_DELAY) + sc_shot_cycles(&shot, shot.steps);
    sc_plan_exposure(sensor, &shot, end, end + hts * lead);
    sensor->trigger.ready = end + hts * (sc_active_rows(sensor, shot.reads_twice) + blank);
}

/* Assumed: the pulse begins a period of VTS, at whose end the frame starts, as it would run free.
 */
static void begin_period(struct sc *sensor, uint64_t edge)
{
    sc_plan_period(sensor, edge, sensor->sequencer.next.reads_twice);
    sensor->trigger.ready = sensor->sequencer.next.end + 1;
}

static void report_lost_edge(struct sc *sensor, uint64_t edge)
{
    const uint64_t busy = sensor->trigger.ready - sensor->trigger.taken;
    const uint64_t interval = MAX(edge - sensor->trigger.taken, 1);
    const uint64_t edges_a_frame = (busy + interval - 1) / interval;
    const double hz = 1e3 / milliseconds(sensor, interval);
    const double most_hz = floor(1e4 / milliseconds(sensor, busy)) / 10;
    const bool in_turn = sensor->sequencer.mode == RUN_TRIGGERED;
    chip_report(sensor->chip, TRIGGER_TOO_EARLY,
                "%s rose %.3f ms into a sequence of %.3f ms (%s), so that pulse is lost, and a "
                "steady %.4g Hz gives %.4g fps. Trigger at %.1f Hz or less, or shorten %s.",
                name_of(sensor, TRIGGER), milliseconds(sensor, interval),
                milliseconds(sensor, busy),
                in_turn ? "delay, exposure, Active Rows and Blank Rows in turn" : "one frame", hz,
                hz / (double)edges_a_frame, most_hz, in_turn ? "the exposure or HTS" : "VTS");
}

static void take_edge(struct sc *sensor)
{
    const enum run_mode mode = sensor->sequencer.mode;
    const uint64_t edge = now_cycle(sensor);
    struct error why;
    if (mode == RUN_FREE) {
        chip_report(sensor->chip, TRIGGER_IGNORED,
                    "%s rose while the sensor runs free. Set TRIGGER_EN=1 (0x3222 bit 1).",
                    name_of(sensor, TRIGGER));
    } else if (sc_explain_pad(sensor, &why)) {
        chip_report(sensor->chip, TRIGGER_IGNORED, "a trigger came, but %s", why.text);
    } else if (edge < sensor->trigger.ready) {
        report_lost_edge(sensor, edge);
    } else if (sc_explain_empty_frame(sensor, &why)) {
        chip_report(sensor->chip, EMPTY_FRAME, "a trigger came, but %s", why.text);
    } else {
        sensor->trigger.taken = edge;
        (mode == RUN_TRIGGERED ? begin_sequence : begin_period)(sensor, edge);
    }
}

static bool outside_drives_high(const struct sc *sensor)
{
    return level(sensor, TRIGGER) ||
           (has(sensor, FSYNC_PAD) && chip_outside_drive(sensor->chip, FSYNC) == DRIVE_HIGH);
}

void sc_drive_pad(struct sc *sensor)
{
    if (!has(sensor, FSYNC_PAD)) {
        return;
    }
    const bool output = !level(sensor, STATE_RESET) && (get(sensor, FSYNC_PAD) & PAD_OUTPUT_BIT);
    const bool high = sensor->trigger.fsync_high;
    chip_drive_pin(sensor->chip, FSYNC, !output ? DRIVE_RELEASED : high ? DRIVE_HIGH : DRIVE_LOW);
    put(sensor, FSYNC_LEVEL, output ? high : outside_drives_high(sensor));
}

static bool can_take_edge(const struct sc *sensor)
{
    struct error why;
    return sensor->sequencer.mode > RUN_FREE && now_cycle(sensor) >= sensor->trigger.ready &&
           !sc_explain_pad(sensor, &why);
}

void sc_trigger_pad_changed(struct sc *sensor)
{
    const bool rose = outside_drives_high(sensor) && !sensor->trigger.pad_high;
    sensor->trigger.pad_high = outside_drives_high(sensor);
    sc_drive_pad(sensor);
    /* For groups, a triggered frame begins with its edge. */
    if (rose && can_take_edge(sensor) && sc_group_frame_begins(sensor, now_cycle(sensor))) {
        sc_settle(sensor);
    }
    if (rose && sensor->sequencer.mode != RUN_STOPPED) {
        take_edge(sensor);
    }
}

/* The datasheet says only that TRIGS triggers HDR's short exposure. */
void sc_trigs_changed(struct sc *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    if (!level(sensor, TRIGS) || sequencer->mode == RUN_STOPPED) {
        return;
    }
    if (sequencer->mode != RUN_TRIGGERED || !sequencer->next.hdr ||
        !level(sensor, STATE_EXPOSURE)) {
        chip_report(sensor->chip, TRIGGER_IGNORED,
                    "TRIGS rose outside a triggered HDR exposure. Set HDR_EN=1 and TRIGGER_EN=1, "
                    "and pulse it after TRIGL, before the exposure ends.");
        return;
    }
    sequencer->next.knee = MIN(now_cycle(sensor), sequencer->next.end);
    chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                "TRIGS is assumed to begin the short part of the exposure, in place of "
                "HDR_EXPOSURE, and to leave its end where EXPOSURE puts it.");
}

static void fsync_rises(void *context)
{
    struct sc *sensor = context;
    sensor->trigger.fsync_high = true;
    schedule(sensor, &sensor->trigger.fsync_falls, sensor->trigger.fsync_end);
    sc_drive_pad(sensor);
}

static void fsync_falls(void *context)
{
    struct sc *sensor = context;
    sensor->trigger.fsync_high = false;
    sc_drive_pad(sensor);
}

void sc_plan_fsync(struct sc *sensor, uint64_t frame_start, uint32_t frame_lines)
{
    if (!get(sensor, FSYNC_OUT_EN) || !(get(sensor, FSYNC_PAD) & PAD_OUTPUT_BIT)) {
        return;
    }
    const uint64_t hts = get(sensor, HTS);
    const uint64_t delay = hts * get(sensor, FSYNC_ROW);
    if (get(sensor, FSYNC_ROW) >= frame_lines) {
        chip_report(sensor->chip, FSYNC_MISSING,
                    "FSYNC_ROW is %u, but the frame has %u lines, so FSYNC is assumed not to "
                    "pulse. Move it with VTS; uploads use VTS - 6.",
                    get(sensor, FSYNC_ROW), frame_lines);
        return;
    }
    sensor->trigger.fsync_end = frame_start + delay + FSYNC_LINES * hts;
    schedule(sensor, &sensor->trigger.fsync_rises, frame_start + delay);
}

void sc_cancel_fsync(struct sc *sensor)
{
    cancel(sensor, &sensor->trigger.fsync_rises);
    cancel(sensor, &sensor->trigger.fsync_falls);
    sensor->trigger.fsync_high = false;
}

void sc_trigger_init(struct sc *sensor)
{
    sensor->trigger.fsync_rises = (struct event){.fire = fsync_rises, .context = sensor};
    sensor->trigger.fsync_falls = (struct event){.fire = fsync_falls, .context = sensor};
}
