/*
 * EXPOSURE, GLOB and READOUT (section 7.6). master.c and slave.c decide when exposures start and
 * end; the rest follows here. A frame takes its settings when its exposure ends.
 */
#include "models/mira220/mira220.h"

void mira220_show_idle(struct mira220 *sensor)
{
    drive(sensor, STATE_IDLE,
          !level(sensor, STATE_RESET) && !level(sensor, STATE_SLEEP) &&
              !level(sensor, STATE_EXPOSURE) && !level(sensor, STATE_GLOB) &&
              !level(sensor, STATE_READOUT));
}

bool mira220_busy(const struct mira220 *sensor)
{
    return sensor->sequencer.exposure_starts.pending || level(sensor, STATE_EXPOSURE) ||
           level(sensor, STATE_GLOB) || level(sensor, STATE_READOUT);
}

void mira220_plan_exposure(struct mira220 *sensor, uint64_t start, uint64_t end,
                           const struct context *context)
{
    struct sequencer *sequencer = &sensor->sequencer;
    const bool new_exposure = !sequencer->exposure_starts.pending;
    sequencer->start = start;
    sequencer->end = end;
    sequencer->selected_at_start = context->selected;
    sequencer->in_slave_mode = !sensor->master.running;
    schedule(sensor, &sequencer->exposure_starts, start);
    mira220_illumination_plan(sensor, new_exposure, context->row_length);
}

void mira220_end_open_exposure(struct mira220 *sensor, uint64_t end)
{
    struct sequencer *sequencer = &sensor->sequencer;
    sequencer->end = end;
    if (level(sensor, STATE_EXPOSURE)) {
        schedule(sensor, &sequencer->exposure_ends, end);
    }
    mira220_illumination_close(sensor, end - sequencer->start);
}

static void exposure_starts(void *context)
{
    struct mira220 *sensor = context;
    struct sequencer *sequencer = &sensor->sequencer;
    if (!sequencer->in_slave_mode && !mira220_master_exposure_starts(sensor)) {
        mira220_illumination_cancel(sensor, false);
        return;
    }
    if (sequencer->end != OPEN_ENDED) {
        schedule(sensor, &sequencer->exposure_ends, sequencer->end);
    }
    sensor->last_write.exposure_started = true;
    drive(sensor, STATE_IDLE, false);
    drive(sensor, STATE_EXPOSURE, true);
}

static void readout_ends(void *context)
{
    struct mira220 *sensor = context;
    cancel(sensor, &sensor->sequencer.readout_ends);
    drive(sensor, STATE_READOUT, false);
    drive(sensor, READ_TRIGGER, false);
    mira220_show_idle(sensor);
    mira220_illumination_update(sensor);
}

/* Assumed from the Mira016, whose datasheet describes it: GLOB overwrites the rows not yet read. */
static void interrupt_readout(struct mira220 *sensor)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    const uint64_t readout = (uint64_t)sequencer->plan.rows * sequencer->plan.row_cycles;
    chip_report(sensor->chip, TRIGGER_TOO_EARLY,
                "an exposure ended during the readout of the frame before, which is cut short. "
                "Leave more than %.1f us from one end of exposure to the next.",
                microseconds(sensor, GLOB_CYCLES + readout));
    chip_cut_frame(sensor->chip);
}

static void begin_glob(struct mira220 *sensor, const struct context *context)
{
    struct sequencer *sequencer = &sensor->sequencer;
    if (level(sensor, STATE_READOUT) && sequencer->readout_end > sequencer->end) {
        interrupt_readout(sensor);
    }
    sequencer->context = *context;
    sequencer->plan = mira220_plan_frame(sensor, context);
    sequencer->format = mira220_link_format(sensor);
    sequencer->readout_end =
        sequencer->plan.first_cycle + (uint64_t)sequencer->plan.rows * context->row_length;
    mira220_check_frame(sensor);
    schedule(sensor, &sequencer->glob_ends, sequencer->plan.first_cycle);
    drive(sensor, STATE_GLOB, true);
    mira220_link_prepare_frame(sensor);
    if (level(sensor, STATE_READOUT)) {
        readout_ends(sensor);
    }
}

static void exposure_ends(void *context)
{
    struct mira220 *sensor = context;
    struct sequencer *sequencer = &sensor->sequencer;
    const struct context settings = mira220_frame_context(sensor);
    sequencer->selected_at_end = mira220_selected_groups(sensor);
    sensor->last_write.exposure_ended = true;
    drive(sensor, STATE_EXPOSURE, false);
    struct error why;
    if (!mira220_frame_possible(&settings, &why)) {
        chip_report(sensor->chip, EMPTY_FRAME, "%s", why.text);
        sensor->master.running = false;
        mira220_settle(sensor);
        return;
    }
    begin_glob(sensor, &settings);
    if (!sequencer->in_slave_mode) {
        mira220_master_exposure_ended(sensor);
    }
}

static void glob_ends(void *context)
{
    struct mira220 *sensor = context;
    drive(sensor, STATE_GLOB, false);
    drive(sensor, STATE_READOUT, true);
    drive(sensor, READ_TRIGGER, true);
    schedule(sensor, &sensor->sequencer.readout_ends, sensor->sequencer.readout_end);
    mira220_temperature_convert(sensor);
    mira220_link_send_frame(sensor);
}

static void halt_readout(struct mira220 *sensor, enum halt how, const char *cause)
{
    struct sequencer *sequencer = &sensor->sequencer;
    const bool unclocked = how == HALT_UNCLOCKED;
    if (unclocked ? chip_break_frame(sensor->chip) : chip_cut_frame(sensor->chip)) {
        chip_report(sensor->chip, FRAME_CUT,
                    "%s cut a frame short; it is assumed to %s Frame End. For whole frames, write "
                    "IMAGER_STATE=0x04 and wait for the frame to end.",
                    cause, unclocked ? "have no" : "close with a");
    }
    if (how == HALT_AFTER_ROW && level(sensor, STATE_READOUT)) {
        const struct frame_plan *plan = &sequencer->plan;
        sequencer->readout_end =
            plan->first_cycle + (uint64_t)plan_rows_begun(plan, now_ps(sensor)) * plan->row_cycles;
        schedule(sensor, &sequencer->readout_ends, sequencer->readout_end);
        return;
    }
    sequencer->readout_end = 0;
    cancel(sensor, &sequencer->glob_ends);
    drive(sensor, STATE_GLOB, false);
    readout_ends(sensor);
}

void mira220_halt(struct mira220 *sensor, enum halt how, const char *cause)
{
    struct sequencer *sequencer = &sensor->sequencer;
    sensor->master.running = false;
    sequencer->end = 0;
    cancel(sensor, &sequencer->exposure_starts);
    cancel(sensor, &sequencer->exposure_ends);
    drive(sensor, STATE_EXPOSURE, false);
    mira220_illumination_cancel(sensor, true);
    if (how != HALT_AFTER_FRAME) {
        halt_readout(sensor, how, cause);
    }
}

/* Table 10. */
static void imager_state_written(struct mira220 *sensor, uint32_t state, uint32_t previous)
{
    if (state == IMAGER_MASTER || state == IMAGER_SLAVE) {
        sensor->chip->was_started = sensor->chip->was_started || state == IMAGER_SLAVE;
        if (state != previous) {
            mira220_halt(sensor, HALT_AFTER_FRAME, "a change of mode");
        }
    } else if (state == IMAGER_STOP_AT_FRAME) {
        mira220_halt(sensor, HALT_AFTER_FRAME, "a stop");
    } else if (state == IMAGER_FORCE_IDLE) {
        mira220_halt(sensor, HALT_NOW, "a forced stop");
    } else {
        if (state != IMAGER_STOP_AT_ROW && state != IMAGER_AFTER_RESET) {
            chip_report(sensor->chip, INVALID_SETTING,
                        "IMAGER_STATE=0x%02X is taken as a stop. Write 0x10 for master mode, 0x08 "
                        "for slave mode, or 0x02, 0x04 or 0x3F to stop.",
                        state);
        }
        mira220_halt(sensor, HALT_AFTER_ROW, "a stop at the row boundary");
    }
    sensor->master.requested = sensor->master.requested && state == IMAGER_MASTER;
}

/* Figure 22, case 3. Assumed: the frame keeps its number of rows and their timing. */
static void switch_context_at_once(struct mira220 *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    struct context context = mira220_load_context(sensor, mira220_selected_groups(sensor));
    for (size_t i = 0; i < WINDOW_COUNT; i++) {
        context.vsize[i] = sequencer->context.vsize[i];
    }
    const struct span_plan span = mira220_plan_span(sensor, &context);
    const bool in_glob = level(sensor, STATE_GLOB);
    if (in_glob) {
        sequencer->plan.span = span;
    }
    if (in_glob || chip_change_span(sensor->chip, &span)) {
        chip_report(sensor->chip, CONTEXT_TORN,
                    "the context changed during %s. Set bit 1 of CONTEXT_SEL to switch between "
                    "frames.",
                    in_glob ? "GLOB, so the frame uses the new one, at the old one's size"
                            : "a readout, so the frame's later rows use the new one");
    }
}

void mira220_sequencer_written(struct mira220 *sensor, uint16_t address, uint8_t value,
                               uint8_t previous)
{
    if (holds(IMAGER_STATE, address)) {
        imager_state_written(sensor, get(sensor, IMAGER_STATE), previous);
    } else if (holds(CONTEXT_SEL, address) && ((value ^ previous) & 1) &&
               mira220_switches_at_once(sensor)) {
        switch_context_at_once(sensor);
    }
}

void mira220_sequencer_init(struct mira220 *sensor)
{
    sensor->sequencer = (struct sequencer){
        .exposure_starts = {.fire = exposure_starts, .context = sensor},
        .exposure_ends = {.fire = exposure_ends, .context = sensor},
        .glob_ends = {.fire = glob_ends, .context = sensor},
        .readout_ends = {.fire = readout_ends, .context = sensor},
    };
}
