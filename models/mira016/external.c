/* The full external control mode: section 6.8.2, with Tables 8 and 9. */
#include "models/mira016/mira016.h"

static double us_until(const struct mira016 *sensor, const struct event *event)
{
    return (double)(event->time_ps - time_now_ps(sensor)) / MIRASIM_US;
}

void mira016_external_exposure_request(struct mira016 *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    if (sequencer->glob_ends.pending) {
        sequencer->sampled.corrupt = true;
        chip_report(sensor->chip, EXP_DURING_GLOB,
                    "FE_i0: REQ_EXP came %.1f us before the end of GLOB, so that frame is corrupt. "
                    "Wait for GLOB_TIME after REQ_FRAME.",
                    us_until(sensor, &sequencer->glob_ends));
    }
    if (sequencer->phase == PHASE_EXPOSURE) {
        chip_report(sensor->chip, EXPOSURE_RESTARTED,
                    "FE_s0: REQ_EXP came %.1f us into an exposure, whose light is lost. End each "
                    "exposure with REQ_FRAME: set SINGLE_PIN_CTRL=1, or pulse CMD_REQ_2.",
                    cycles_us(sensor, cycle_now(sensor) - sequencer->exposing.exposure.start));
    }
    struct shot shot = mira016_new_shot(sensor);
    shot.exposure = (struct cycles){cycle_now(sensor), OPEN_ENDED};
    sensor->control.frame_was_last_request = false;
    mira016_begin_shot(sensor, &shot);
}

static void report_missing_exposure(struct mira016 *sensor)
{
    if (sensor->control.frame_was_last_request) {
        chip_report(sensor->chip, FRAME_TWICE,
                    "FE_i2: a second REQ_FRAME came with no REQ_EXP between, so its frame is "
                    "corrupt. Send them in turn.");
    }
    if (!mira016_busy(sensor) || !sensor->control.frame_was_last_request) {
        chip_report(sensor->chip, FRAME_WHILE_IDLE,
                    "FE_i3 (printed FE_j3): REQ_FRAME came while nothing was exposing, so its "
                    "frame is corrupt. Send REQ_EXP first.");
    }
}

void mira016_external_frame_request(struct mira016 *sensor)
{
    struct sequencer *sequencer = &sensor->sequencer;
    const uint64_t now = cycle_now(sensor);
    const bool exposed = sequencer->phase == PHASE_EXPOSURE;
    struct shot shot = exposed ? sequencer->exposing : mira016_new_shot(sensor);
    shot.exposure = (struct cycles){exposed ? shot.exposure.start : now, now};
    shot.corrupt = !exposed || sequencer->glob_ends.pending;
    if (sequencer->glob_ends.pending) {
        chip_report(sensor->chip, FRAME_DURING_GLOB,
                    "FE_i1: REQ_FRAME came %.1f us before the end of GLOB, which begins again and "
                    "gives a corrupt frame. Send one REQ_FRAME for each REQ_EXP.",
                    us_until(sensor, &sequencer->glob_ends));
    } else if (!exposed) {
        report_missing_exposure(sensor);
    }
    if (exposed) {
        mira016_exposure_cycles(sensor, now - shot.exposure.start, "REQ_EXP to REQ_FRAME");
        mira016_close_outputs(sensor, &shot);
    }
    if (sequencer->readout_ends.pending) {
        const double early_us = us_until(sensor, &sequencer->readout_ends);
        if (mira016_cut_readout(sensor)) {
            chip_report(sensor->chip, READOUT_INTERRUPTED,
                        "FE_s1: REQ_FRAME came %.1f us before the end of READOUT, so the rows not "
                        "yet read are lost. Send it that much later.",
                        early_us);
        }
    }
    sensor->control.frame_was_last_request = true;
    mira016_begin_glob(sensor, &shot);
}
