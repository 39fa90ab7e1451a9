/*
 * Exposure, then readout. Running free, the start of a frame takes the window and the link for that
 * frame, and the exposure and gain for the next. That is why those two, written in frame N, show in
 * frame N + 2 (sections 8.3.2 and 9.4.2).
 */
#include "models/smartsens/smartsens.h"

/* Assumed: from the end of an exposure to the start of its frame, when VTS sets the period. */
enum { TRANSFER_LINES = 4 };

void sc_show_states(struct sc *sensor)
{
    const bool awake = !level(sensor, STATE_RESET);
    const bool busy = level(sensor, STATE_EXPOSURE) || level(sensor, STATE_READOUT);
    drive(sensor, LEDSTROBE, level(sensor, STATE_EXPOSURE) && get(sensor, STROBE_OFF) == 0);
    drive(sensor, STATE_SLEEP, awake && !get(sensor, STREAM) && !busy);
    drive(sensor, STATE_IDLE, awake && get(sensor, STREAM) && !busy);
}

static void show(struct sc *sensor, enum sc_signal state, bool on)
{
    drive(sensor, state, on);
    sc_show_states(sensor);
}

void sc_plan_exposure(struct sc *sensor, const struct shot *shot, uint64_t end,
                      uint64_t frame_start)
{
    struct sequencer *sequencer = &sensor->sequencer;
    sequencer->next = *shot;
    sequencer->next.start = end - sc_shot_cycles(shot, shot->steps);
    sequencer->next.knee = end - sc_shot_cycles(shot, shot->short_steps);
    sequencer->next.end = end;
    sequencer->next.frame_start = frame_start;
    if (sequencer->next.start < end) {
        timeline_schedule(sensor->chip->timeline, &sequencer->exposure_starts,
                          sc_shot_time_ps(sensor, &sequencer->next, sequencer->next.start));
    }
    schedule(sensor, &sequencer->exposure_ends, end);
}

uint32_t sc_plan_period(struct sc *sensor, uint64_t from, bool reading_twice)
{
    const struct shot shot = sc_take_shot(sensor);
    const uint32_t lines = sc_frame_lines(sensor, &shot, reading_twice);
    const uint64_t cycles = (uint64_t)shot.hts * lines;
    sc_plan_exposure(sensor, &shot, from + cycles - TRANSFER_LINES * shot.hts, from + cycles);
    return lines;
}

static void exposure_starts(void *context)
{
    show(context, STATE_EXPOSURE, true);
}

static void exposure_ends(void *context)
{
    struct sc *sensor = context;
    struct sequencer *sequencer = &sensor->sequencer;
    sequencer->exposed = sequencer->next;
    schedule(sensor, &sequencer->frame_starts, sequencer->exposed.frame_start);
    show(sensor, STATE_EXPOSURE, false);
}

/* The frame that is being read out goes on to its end. */
static void stop(struct sc *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    sequencer->mode = RUN_STOPPED;
    cancel(sensor, &sequencer->exposure_starts);
    cancel(sensor, &sequencer->exposure_ends);
    cancel(sensor, &sequencer->frame_starts);
    sc_cancel_fsync(sensor);
    show(sensor, STATE_EXPOSURE, false);
}

void sc_halt(struct sc *sensor, const char *cause)
{
    stop(sensor);
    cancel(sensor, &sensor->sequencer.readout_ends);
    show(sensor, STATE_READOUT, false);
    if (chip_break_frame(sensor->chip)) {
        chip_report(sensor->chip, FRAME_CUT,
                    "%s broke a frame off. To keep it whole, write STREAM=0 and let it end first.",
                    cause);
    }
}

static void frame_starts(void *context)
{
    struct sc *sensor = context;
    struct sequencer *sequencer = &sensor->sequencer;
    const struct shot shot = sequencer->exposed;
    /* Stands for the frame until it has begun, so that a group that stops the sensor shows. */
    schedule(sensor, &sequencer->frame_starts, shot.frame_start);
    if (sequencer->mode == RUN_FREE && sc_group_frame_begins(sensor, shot.frame_start)) {
        sc_settle(sensor);
    }
    if (!sequencer->frame_starts.pending) {
        return;
    }
    cancel(sensor, &sequencer->frame_starts);
    struct error why;
    if (sc_explain_empty_frame(sensor, &why)) {
        stop(sensor);
        sc_settle(sensor);
        return;
    }
    const struct geometry geometry = sc_geometry(sensor);
    struct frame_plan plan = sc_plan_frame(sensor, &shot, &geometry);
    if (sequencer->mode == RUN_FREE) {
        const uint32_t lines = sc_plan_period(sensor, shot.frame_start, shot.reads_twice);
        plan.period_ps = cycles_to_ps((uint64_t)lines * get(sensor, HTS), sequencer->clock.hz);
        sc_plan_fsync(sensor, shot.frame_start, lines);
    }
    schedule(sensor, &sequencer->readout_ends,
             shot.frame_start + (uint64_t)geometry.rows * plan.row_cycles);
    show(sensor, STATE_READOUT, true);
    sc_link_send_frame(sensor, &plan, &geometry);
}

static void readout_ends(void *context)
{
    show(context, STATE_READOUT, false);
}

static enum run_mode wanted_mode(const struct sc *sensor)
{
    if (level(sensor, STATE_RESET) || !get(sensor, STREAM)) {
        return RUN_STOPPED;
    }
    if (!get(sensor, TRIGGER_EN)) {
        return RUN_FREE;
    }
    return get(sensor, SYNC_END_MANUAL) && get(sensor, SYNC_RESETS_ROW) ? RUN_FRAME_SYNC
                                                                        : RUN_TRIGGERED;
}

enum stall { STALL_NONE, STALL_NO_CLOCKS, STALL_NO_LOCK, STALL_EMPTY_FRAME };

static enum stall find_stall(const struct sc *sensor, struct error *why)
{
    if (sc_explain_no_clocks(sensor, why)) {
        return STALL_NO_CLOCKS;
    }
    if (sensor->chip->pll_broken) {
        error_set(why, "the PLLs do not lock. Check EXTCLK and the supplies.");
        return STALL_NO_LOCK;
    }
    return sc_explain_empty_frame(sensor, why) ? STALL_EMPTY_FRAME : STALL_NONE;
}

bool sc_explain_stall(const struct sc *sensor, struct error *why)
{
    return find_stall(sensor, why) != STALL_NONE;
}

/* A frame of the last run may still be on its way out, and the first exposure then waits for it. */
static uint64_t first_free_cycle(const struct sc *sensor)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    return sequencer->readout_ends.pending
               ? clock_cycle_at(&sequencer->clock, sequencer->readout_ends.time_ps)
               : 0;
}

static void start(struct sc *sensor, enum run_mode mode)
{
    static const enum sc_rule RULES[] = {[STALL_NO_CLOCKS] = PLL_BYPASSED,
                                         [STALL_NO_LOCK] = PLL_NOT_LOCKED,
                                         [STALL_EMPTY_FRAME] = EMPTY_FRAME};
    struct sequencer *sequencer = &sensor->sequencer;
    struct error why;
    sensor->chip->was_started = true;
    const enum stall stall = find_stall(sensor, &why);
    if (stall != STALL_NONE) {
        /* A host may well stop EXTCLK first and the sensor after. */
        if (level(sensor, EXTCLK) != 0) {
            chip_report(sensor->chip, RULES[stall], "STREAM is 1, but %s", why.text);
        }
        return;
    }
    sc_check_oscillators(sensor);
    sequencer->mode = mode;
    sequencer->clock = (struct clock){sensor->clocks.system_hz, sensor->chip->timeline->now_ps};
    const uint64_t first = first_free_cycle(sensor);
    sensor->trigger.taken = 0;
    sensor->trigger.ready = first;
    if (mode == RUN_FREE) {
        const struct shot shot = sc_take_shot(sensor);
        const uint64_t transfer = (uint64_t)TRANSFER_LINES * shot.hts;
        const uint64_t end = first + transfer + sc_shot_cycles(&shot, shot.steps);
        sc_plan_exposure(sensor, &shot, end, end + transfer);
    }
}

static void stop_if_changed(struct sc *sensor)
{
    const struct clocks clocks = sc_clocks(sensor);
    if (clocks.system_hz != sensor->clocks.system_hz ||
        clocks.lane_bps != sensor->clocks.lane_bps) {
        sc_halt(sensor, "a change of EXTCLK or of a PLL");
        sensor->clocks = clocks;
    }
    if (wanted_mode(sensor) != sensor->sequencer.mode) {
        stop(sensor);
    }
}

void sc_sequencer_settle(struct sc *sensor)
{
    /* Groups wait for a frame only while frames are coming. */
    do {
        stop_if_changed(sensor);
    } while (sensor->sequencer.mode == RUN_STOPPED && sc_group_flush(sensor));
    if (wanted_mode(sensor) != sensor->sequencer.mode) {
        start(sensor, wanted_mode(sensor));
    }
}

void sc_sequencer_init(struct sc *sensor)
{
    sensor->sequencer =
        (struct sequencer){.clock.hz = 1,
                           .exposure_starts = {.fire = exposure_starts, .context = sensor},
                           .exposure_ends = {.fire = exposure_ends, .context = sensor},
                           .frame_starts = {.fire = frame_starts, .context = sensor},
                           .readout_ends = {.fire = readout_ends, .context = sensor}};
}
