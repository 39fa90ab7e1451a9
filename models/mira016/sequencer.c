/* The states of section 6.7: one frame may be exposing while another is in GLOB or READOUT. */
#include "models/mira016/mira016.h"

/* Beyond NR_DUMMIES. That all but one come before the picture is assumed. */
enum { LEADING_ROWS = 7, TRAILING_ROWS = 1 };

bool mira016_busy(const struct mira016 *sensor)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    return sequencer->phase != PHASE_NONE || sequencer->glob_ends.pending ||
           sequencer->readout_ends.pending || sensor->control.frame_time_ends.pending;
}

void mira016_show_states(struct mira016 *sensor)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    const bool on[SIGNAL_COUNT] = {[STATE_IDLE] = sensor->power.running && !mira016_busy(sensor),
                                   [STATE_EXPOSURE] = sequencer->phase == PHASE_BACKGROUND ||
                                                      sequencer->phase == PHASE_EXPOSURE,
                                   [STATE_GLOB] = sequencer->phase == PHASE_BACKGROUND_GLOB ||
                                                  sequencer->glob_ends.pending,
                                   [STATE_READOUT] = sequencer->readout_ends.pending};
    for (enum mira016_signal state = STATE_IDLE; state <= STATE_READOUT; state++) {
        show(sensor, state, on[state]);
    }
    uint32_t bits = 0;
    for (enum mira016_signal state = STATE_EXPOSURE; state <= STATE_LOW_POWER; state++) {
        bits |= level_of(sensor, state) << (state - STATE_EXPOSURE);
    }
    set_reg(sensor, SIM_STATE, bits);
}

static void enter_phase(struct mira016 *sensor, enum shot_phase phase, uint64_t end)
{
    sensor->sequencer.phase = phase;
    call_off(sensor, &sensor->sequencer.phase_ends);
    if (end != OPEN_ENDED) {
        fire_at(sensor, &sensor->sequencer.phase_ends, end);
    }
    mira016_show_states(sensor);
}

void mira016_begin_shot(struct mira016 *sensor, const struct shot *shot)
{
    if (sensor->sequencer.phase != PHASE_NONE) {
        mira016_drop_outputs(sensor);
    }
    sensor->sequencer.exposing = *shot;
    if (shot->mode == MODE_FULL_EXTERNAL) {
        enter_phase(sensor, PHASE_EXPOSURE, OPEN_ENDED);
    } else {
        enter_phase(sensor, PHASE_PLANNED,
                    shot->mode == MODE_CANCELLATION ? shot->background.start
                                                    : shot->exposure.start);
    }
    mira016_plan_outputs(sensor, shot);
}

void mira016_drop_shot(struct mira016 *sensor)
{
    if (sensor->sequencer.phase != PHASE_NONE) {
        enter_phase(sensor, PHASE_NONE, OPEN_ENDED);
        mira016_drop_outputs(sensor);
    }
}

void mira016_begin_glob(struct mira016 *sensor, const struct shot *shot)
{
    struct sequencer *sequencer = &sensor->sequencer;
    const enum mira016_field time = shot->mode == MODE_CANCELLATION ? GLOB_TIME_B : GLOB_TIME;
    sequencer->sampled = *shot;
    fire_at(sensor, &sequencer->glob_ends, shot->exposure.end + mira016_glob_cycles(sensor, time));
    enter_phase(sensor, PHASE_NONE, OPEN_ENDED);
}

static void phase_ends(void *context)
{
    struct mira016 *sensor = context;
    const struct shot *shot = &sensor->sequencer.exposing;
    const enum shot_phase phase = sensor->sequencer.phase;
    if (phase == PHASE_EXPOSURE) {
        mira016_begin_glob(sensor, shot);
    } else if (phase == PHASE_BACKGROUND) {
        enter_phase(sensor, PHASE_BACKGROUND_GLOB, shot->exposure.start);
    } else if (phase == PHASE_PLANNED && shot->mode == MODE_CANCELLATION) {
        enter_phase(sensor, PHASE_BACKGROUND, shot->background.end);
    } else {
        enter_phase(sensor, PHASE_EXPOSURE, shot->exposure.end);
    }
}

/* Section 5.3. The usual value is taken as no delay: the vendor's fastest mode leaves it no room.
 */
static uint64_t readout_delay(struct mira016 *sensor)
{
    const uint32_t units = mira016_setting(sensor, READOUT_DELAY);
    if (units <= USUAL_READOUT_DELAY) {
        return 0;
    }
    const uint64_t cycles = mira016_units_to_cycles(sensor, units - USUAL_READOUT_DELAY);
    chip_report(sensor->chip, ASSUMED_TIMING,
                "READOUT_DELAY=%u is assumed to count time units, and delays the readout by %.0f "
                "us.",
                units, cycles_us(sensor, cycles));
    return cycles;
}

static void plan_readout(struct mira016 *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    const struct shot *shot = &sequencer->sampled;
    struct frame_plan *plan = &sequencer->plan;
    const uint64_t start = cycle_now(sensor) + readout_delay(sensor);
    *plan = mira016_plan_frame(sensor, &shot->context);
    plan->exposure = mira016_actual_exposure(sensor, shot, shot->exposure);
    if (shot->mode == MODE_CANCELLATION) {
        plan->shutter.kind = SHUTTER_DIFFERENCE;
        plan->earlier_exposure = mira016_actual_exposure(sensor, shot, shot->background);
    }
    if (shot->corrupt) {
        plan->span.pattern = PATTERN_GARBAGE;
    }
    plan->clock = (struct clock){sensor->power.lane_bps, cycle_ps(sensor, start)};
    plan->first_cycle =
        (uint64_t)(LEADING_ROWS + mira016_setting(sensor, NR_DUMMIES)) * plan->row_cycles;
    const struct clock from_start = {.hz = sensor->clock.hz, .origin_ps = plan->clock.origin_ps};
    sequencer->readout_end =
        start + clock_cycle_at(&from_start, plan_row_time_ps(plan, plan->rows + TRAILING_ROWS));
    sequencer->format = mira016_link_format(sensor, &shot->context, &plan->span);
    sequencer->context_index = shot->context.index;
}

static void glob_ends(void *context)
{
    struct mira016 *sensor = context;
    struct sequencer *sequencer = &sensor->sequencer;
    const struct shot *shot = &sequencer->sampled;
    plan_readout(sensor);
    struct error why;
    if (mira016_frame_possible(sensor, &shot->context, &why)) {
        mira016_check_frame(sensor, &shot->context);
        timeline_schedule(sensor->chip->timeline, &sequencer->first_row,
                          plan_row_time_ps(&sequencer->plan, 0));
    } else {
        chip_report(sensor->chip, EMPTY_FRAME, "%s", why.text);
    }
    fire_at(sensor, &sequencer->readout_ends, sequencer->readout_end);
    sensor->events.has_reference = sensor->events.has_reference && sequencer->plan.tiles.enabled;
    set_reg(sensor, SIM_FRAME_COUNT, reg(sensor, SIM_FRAME_COUNT) + 1);
    mira016_temperature_convert(sensor);
    /* The mode may have changed during GLOB, which halts; then a new run may be waiting. */
    if (reg(sensor, CTRL_MODE) != MODE_FULL_EXTERNAL) {
        sequencer->plan.period_ps = cycles_to_ps(mira016_readout_began(sensor), sensor->clock.hz);
    }
    mira016_show_states(sensor);
}

static void first_row(void *context)
{
    mira016_send_frame(context);
}

static void readout_ends(void *context)
{
    mira016_show_states(context);
}

static void end_readout_now(struct mira016 *sensor)
{
    call_off(sensor, &sensor->sequencer.first_row);
    call_off(sensor, &sensor->sequencer.readout_ends);
    sensor->sequencer.readout_end = 0;
}

bool mira016_cut_readout(struct mira016 *sensor)
{
    const bool unsent = sensor->sequencer.first_row.pending;
    end_readout_now(sensor);
    return chip_cut_frame(sensor->chip) || unsent;
}

void mira016_abort_frames(struct mira016 *sensor, const char *cause)
{
    call_off(sensor, &sensor->sequencer.glob_ends);
    end_readout_now(sensor);
    if (chip_break_frame(sensor->chip)) {
        chip_report(sensor->chip, FRAME_CUT,
                    "%s broke a frame off without its Frame End. To keep it, pulse CMD_HALT_BLOCK "
                    "and wait for the readout to end.",
                    cause);
    }
}

void mira016_sequencer_init(struct mira016 *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    sequencer->phase_ends = (struct event){.fire = phase_ends, .context = sensor};
    sequencer->glob_ends = (struct event){.fire = glob_ends, .context = sensor};
    sequencer->first_row = (struct event){.fire = first_row, .context = sensor};
    sequencer->readout_ends = (struct event){.fire = readout_ends, .context = sensor};
}
