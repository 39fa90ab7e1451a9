/*
 * Requests and commands (6.8.1, 6.9), and the modes that time themselves: triggered internal,
 * background light cancellation and streaming (6.8.3 to 6.8.5).
 */
#include "models/mira016/mira016.h"

enum { LONGEST_SEQUENCE = 255, LEAST_PULSE_CYCLES = 2 };

static uint64_t exposure_of(struct mira016 *sensor, const struct shot *shot,
                            enum mira016_field field)
{
    return mira016_exposure_cycles(
        sensor, mira016_units_to_cycles(sensor, of(&shot->context, field)), name_of(field));
}

/* Section 5.2.3: an exposure waits for an illumination trigger that must come before it. */
static uint64_t illumination_lead(const struct mira016 *sensor, const struct context *context)
{
    const uint32_t delay = of(context, ILLUM_DELAY);
    return of(context, EN_TRIG_ILLUM) && delay < NO_ILLUM_DELAY
               ? mira016_units_to_cycles(sensor, NO_ILLUM_DELAY - delay)
               : 0;
}

/* The first exposure is placed to end when the frame time does. Returns how late that is. */
static uint64_t plan_shot(struct mira016 *sensor)
{
    struct shot shot = mira016_new_shot(sensor);
    const bool cancels = shot.mode == MODE_CANCELLATION;
    const uint64_t length = exposure_of(sensor, &shot, cancels ? EXP_TIME_S : EXP_TIME_L);
    const uint64_t lead = cancels ? 0 : illumination_lead(sensor, &shot.context);
    const uint64_t soonest = cycle_now(sensor) + lead + length;
    const uint64_t end = MAX(soonest, sensor->control.next_glob);
    shot.exposure = (struct cycles){end - length, end};
    if (cancels) {
        shot.background = shot.exposure;
        shot.exposure.start = end + mira016_glob_cycles(sensor, GLOB_TIME_A);
        shot.exposure.end = shot.exposure.start + exposure_of(sensor, &shot, EXP_TIME_L);
    }
    mira016_begin_shot(sensor, &shot);
    return end - sensor->control.next_glob;
}

void mira016_replan(struct mira016 *sensor)
{
    if (sensor->sequencer.phase == PHASE_PLANNED) {
        plan_shot(sensor);
    }
}

uint64_t mira016_readout_began(struct mira016 *sensor)
{
    struct control *control = &sensor->control;
    const struct shot *shot = &sensor->sequencer.sampled;
    const uint32_t units = of(&shot->context, TARGET_FRAME_TIME);
    const uint64_t target = mira016_units_to_cycles(sensor, units);
    const uint64_t glob_start = shot->exposure.end;
    const uint64_t second_phase =
        shot->mode == MODE_CANCELLATION ? glob_start - shot->background.end : 0;
    control->next_glob = MAX(shot->halted ? 0 : glob_start + target, sensor->sequencer.readout_end);
    control->frames_left -= !shot->halted && !control->streaming;
    uint64_t period = MAX(target, control->next_glob - glob_start);
    if (control->streaming || control->frames_left > 0) {
        const uint64_t late = plan_shot(sensor);
        period += late;
        if (!shot->halted && period > target + mira016_units_to_cycles(sensor, 1)) {
            const bool leads = shot->mode != MODE_CANCELLATION &&
                               illumination_lead(sensor, &sensor->sequencer.exposing.context) > 0;
            const char *exposure = leads ? "exposure with ILLUM_DELAY's lead" : "exposure";
            chip_report(sensor->chip, FRAME_TIME_STRETCHED,
                        "TARGET_FRAME_TIME=%u is %.1f us, but GLOB and the %s take %.1f us. Raise "
                        "it, or %s.",
                        units, cycles_us(sensor, target), late > 0 ? exposure : "readout",
                        cycles_us(sensor, period),
                        late > 0 ? "shorten the exposure" : "read fewer or shorter rows");
        }
    } else {
        fire_at(sensor, &control->frame_time_ends, control->next_glob);
    }
    return period + second_phase;
}

/* Table 10. */
static void request_sequence(struct mira016 *sensor, enum control_mode mode)
{
    struct control *control = &sensor->control;
    const struct context context = mira016_next_context(sensor);
    const uint32_t frames = of(&context, NROF_FRAMES);
    const uint32_t under_way = control->frames_left;
    chip_report(sensor->chip, ASSUMED_CONTROL, "CTRL_MODE=%d is assumed to be %s.", (int)mode,
                mode == MODE_TRIGGERED ? "the triggered internal mode"
                                       : "background light cancellation, with EXP_TIME_S for the "
                                         "background and EXP_TIME_L for the lit exposure");
    if (frames == 0) {
        chip_report(sensor->chip, REQUEST_IGNORED,
                    "REQ_EXP is assumed to take nothing while NROF_FRAMES is 0. Write 1 to 255.");
        return;
    }
    control->frames_left = MIN(under_way + frames, (uint32_t)LONGEST_SEQUENCE);
    if (under_way + frames > LONGEST_SEQUENCE) {
        chip_report(sensor->chip, SEQUENCE_CAPPED,
                    "TI_s0: %u more frames were requested with %u to go, and a sequence holds %d. "
                    "Request them later.",
                    frames, under_way, LONGEST_SEQUENCE);
    } else if (under_way > 0) {
        chip_report(sensor->chip, SEQUENCE_EXTENDED,
                    "TI_s0: REQ_EXP came with %u frames to go, and adds %u.", under_way, frames);
    } else if (mira016_busy(sensor)) {
        chip_report(sensor->chip, SEQUENCE_FOLLOWS,
                    "TI_s1: REQ_EXP came within the last frame's time, and %u more follow it.",
                    frames);
    }
}

static void request_exposure(struct mira016 *sensor)
{
    struct control *control = &sensor->control;
    const enum control_mode mode = reg(sensor, CTRL_MODE);
    mira016_check_clocks(sensor);
    if (mode == MODE_FULL_EXTERNAL) {
        mira016_external_exposure_request(sensor);
        return;
    }
    const bool was_running = control->streaming || control->frames_left > 0;
    if (mode == MODE_STREAMING) {
        control->streaming = true;
    } else {
        request_sequence(sensor, mode);
    }
    if (was_running || (!control->streaming && control->frames_left == 0)) {
        return;
    }
    call_off(sensor, &control->frame_time_ends);
    /* If a halted frame is still in GLOB, its readout plans the next. */
    if (!sensor->sequencer.glob_ends.pending) {
        plan_shot(sensor);
    }
}

static bool takes_request(struct mira016 *sensor, const char *source)
{
    struct error why;
    if (mira016_can_run(sensor, &why)) {
        if (!mira016_sleeps_on_command(sensor)) {
            return true;
        }
        error_set(&why, "the sensor is in its low-power state. Pulse SIM_CMD_EXIT_LP_STATE and "
                        "wait for EXIT_LPS_TIME.");
    }
    chip_report(sensor->chip, REQUEST_IGNORED, "%s did nothing, because %s", source, why.text);
    return false;
}

/* Figure 20. */
static void request_1(struct mira016 *sensor, const char *source, bool rising)
{
    if (rising) {
        sensor->control.was_requested = true;
        if (takes_request(sensor, source)) {
            request_exposure(sensor);
        }
    } else if (reg(sensor, SINGLE_PIN_CTRL) && reg(sensor, CTRL_MODE) == MODE_FULL_EXTERNAL &&
               takes_request(sensor, source)) {
        mira016_external_frame_request(sensor);
    }
}

static void request_2(struct mira016 *sensor)
{
    chip_report(sensor->chip, ASSUMED_CONTROL, "CMD_REQ_2 is assumed to be at 0x000B.");
    if (reg(sensor, CTRL_MODE) != MODE_FULL_EXTERNAL) {
        chip_report(sensor->chip, FRAME_REQUEST_IGNORED,
                    "TI_s2: REQ_FRAME does nothing in CTRL_MODE=%u. Only mode 0 takes it.",
                    reg(sensor, CTRL_MODE));
    } else if (reg(sensor, SINGLE_PIN_CTRL)) {
        chip_report(sensor->chip, REQUEST_IGNORED,
                    "CMD_REQ_2 does nothing under single pin control. Clear SINGLE_PIN_CTRL, or "
                    "end the exposure with a falling edge.");
    } else if (takes_request(sensor, "CMD_REQ_2")) {
        mira016_external_frame_request(sensor);
    }
}

void mira016_pin_changed(struct mira016 *sensor)
{
    struct control *control = &sensor->control;
    const bool high = chip_outside_drive(sensor->chip, REQ_1) == DRIVE_HIGH;
    const bool edge = high != control->pin_high;
    control->pin_high = high;
    /* In either reset the pin is the address strap. */
    if (!edge || !reg(sensor, CMD_RST_SOFT_N) || mira016_drives_pin(sensor)) {
        return;
    }
    const uint64_t width_ps = time_now_ps(sensor) - control->pin_rose_ps;
    const uint64_t least_ps = cycles_to_ps(LEAST_PULSE_CYCLES, sensor->clock.hz);
    if (high) {
        control->pin_rose_ps = time_now_ps(sensor);
    } else if (width_ps < least_ps) {
        chip_report(sensor->chip, REQUEST_TOO_SHORT,
                    "REQ_1 was high for %.1f ns, which is assumed to work. Hold it for %.1f ns.",
                    (double)width_ps / MIRASIM_NS, (double)least_ps / MIRASIM_NS);
    }
    request_1(sensor, "REQ_1", high);
}

/* Table 11. That an exposure under way is dropped is assumed. */
void mira016_halt(struct mira016 *sensor)
{
    struct control *control = &sensor->control;
    control->streaming = false;
    control->frames_left = 0;
    control->next_glob = sensor->sequencer.readout_end;
    sensor->sequencer.sampled.halted = true;
    call_off(sensor, &control->frame_time_ends);
    mira016_drop_shot(sensor);
}

void mira016_command(struct mira016 *sensor, enum mira016_field command, bool rising)
{
    if (command == CMD_REQ_1) {
        request_1(sensor, "CMD_REQ_1", rising);
    } else if (command == CMD_REQ_2 && rising) {
        request_2(sensor);
    } else if (command == CMD_HALT_BLOCK && rising) {
        mira016_halt(sensor);
    }
}

static void frame_time_ends(void *context)
{
    mira016_show_states(context);
}

void mira016_control_init(struct mira016 *sensor)
{
    sensor->control.frame_time_ends = (struct event){.fire = frame_time_ends, .context = sensor};
}
