/*
 * Master mode (sections 7.7.1 and 8.2.1). Exposures end one frame time apart, so a longer one
 * starts earlier and the frames' rhythm holds.
 */
#include "models/mira220/mira220.h"

/*
 * Some vendor files never write IMAGER_RUN in continuous mode. Assumed: the sensor then starts by
 * itself after this long, which leaves the start to IMAGER_RUN for every driver that does write it.
 */
static const uint64_t WAIT_FOR_RUN_PS = 2 * MIRASIM_MS;

/* Plans an exposure that ends as given, unless it would have had to start already. */
static bool fit_exposure(struct mira220 *sensor, const struct context *context, uint64_t end)
{
    struct master *master = &sensor->master;
    const uint32_t row_length = MAX(context->row_length, 1);
    /* Equation 2: it cannot start until GLOB is over. */
    const uint64_t most_rows = (end - master->earliest_start) / row_length;
    const uint32_t rows = (uint32_t)MIN(context->exp_time, most_rows);
    const uint64_t start = end - (uint64_t)rows * row_length;
    if (start < now_cycle(sensor)) {
        return false;
    }
    master->asked_rows = context->exp_time;
    master->granted_rows = rows;
    mira220_plan_exposure(sensor, start, end, context);
    return true;
}

static void start_running(struct mira220 *sensor, const struct context *context)
{
    struct master *master = &sensor->master;
    const uint64_t most_rows = (mira220_frame_cycles(context) - GLOB_CYCLES) / context->row_length;
    const uint64_t exposure = MIN(context->exp_time, most_rows) * context->row_length;
    /* A frame from before the last stop may still be on its way out. */
    const uint64_t glob_over = level(sensor, STATE_GLOB) ? sensor->sequencer.plan.first_cycle : 0;
    const uint64_t end =
        MAX(MAX(now_cycle(sensor), glob_over) + exposure, sensor->sequencer.readout_end);
    master->running = true;
    master->pipelined = false;
    master->frames_taken = 0;
    master->earliest_start = end - exposure;
    master->at_boundary = *context;
    sensor->sequencer.selected_at_end = mira220_selected_groups(sensor);
    fit_exposure(sensor, context, end);
}

void mira220_master_settle(struct mira220 *sensor)
{
    const struct master *master = &sensor->master;
    if (master->requested && !master->running && !master->stops_waiting_for_run.pending &&
        mira220_can_run(sensor, NULL)) {
        const struct context context = mira220_exposure_context(sensor);
        struct error why;
        if (mira220_frame_possible(&context, &why)) {
            start_running(sensor, &context);
        } else {
            chip_report(sensor->chip, EMPTY_FRAME, "%s", why.text);
        }
    }
}

/* Table 11: NB_OF_FRAMES counts only while no exposure overlaps a readout. */
static bool run_is_over(struct mira220 *sensor, const struct context *context)
{
    struct master *master = &sensor->master;
    if (get(sensor, IMAGER_RUN_CONT) || master->frames_taken < context->frames) {
        return false;
    }
    if (master->pipelined) {
        chip_report(sensor->chip, FRAME_COUNT_IGNORED,
                    "exposures overlap the readout, so the sensor does not stop after "
                    "NB_OF_FRAMES=%u. Raise VBLANK to at least EXP_TIME + %u.",
                    context->frames, GLOB_CYCLES / MAX(context->row_length, 1) + 1);
        return false;
    }
    master->running = false;
    master->requested = false;
    return true;
}

bool mira220_master_exposure_starts(struct mira220 *sensor)
{
    struct master *master = &sensor->master;
    const struct context context = mira220_exposure_context(sensor);
    if (!master->pipelined && run_is_over(sensor, &context)) {
        return false;
    }
    master->pipelined =
        master->frames_taken > 0 && sensor->sequencer.start < sensor->sequencer.readout_end;
    if (master->granted_rows < master->asked_rows) {
        chip_report(
            sensor->chip, EXPOSURE_CAPPED,
            "EXP_TIME=%u does not fit the frame, and is cut to %u rows (%.1f us). Lower it, "
            "or raise VBLANK by %u.",
            master->asked_rows, master->granted_rows,
            microseconds(sensor, sensor->sequencer.end - sensor->sequencer.start),
            master->asked_rows - master->granted_rows);
    }
    return true;
}

void mira220_master_exposure_ended(struct mira220 *sensor)
{
    struct master *master = &sensor->master;
    const struct sequencer *sequencer = &sensor->sequencer;
    master->frames_taken += master->frames_taken < UINT32_MAX;
    /* By now a driver that meant to write IMAGER_RUN has done so. */
    if (master->frames_taken == 2 && !master->confirmed) {
        chip_report(
            sensor->chip, STARTED_WITHOUT_RUN,
            "IMAGER_STATE=0x10 with IMAGER_RUN_CONT=1 is assumed to start the sensor. To be "
            "sure, also write IMAGER_RUN=1.");
    }
    if (!run_is_over(sensor, &sequencer->context)) {
        master->earliest_start = sequencer->end + GLOB_CYCLES;
        master->at_boundary = mira220_exposure_context(sensor);
        fit_exposure(sensor, &master->at_boundary,
                     sequencer->end + mira220_frame_cycles(&sequencer->context));
    }
}

/*
 * A new EXP_TIME counts for the next exposure if there is still time to start it. If not, the
 * value from the frame boundary stands, rather than one torn between two byte writes. So does that
 * boundary's context, for all that switches with the exposure.
 */
static void replan_exposure(struct mira220 *sensor)
{
    const struct context context = mira220_exposure_context(sensor);
    struct error why;
    if (sensor->master.frames_taken == 0 && mira220_frame_possible(&context, &why)) {
        start_running(sensor, &context); /* there is no rhythm to keep yet */
    } else if (!fit_exposure(sensor, &context, sensor->sequencer.end)) {
        fit_exposure(sensor, &sensor->master.at_boundary, sensor->sequencer.end);
    }
}

static void run_written(struct mira220 *sensor)
{
    struct master *master = &sensor->master;
    const uint32_t state = get(sensor, IMAGER_STATE);
    if (state == IMAGER_MASTER) {
        master->requested = true;
        master->confirmed = true;
        sensor->chip->was_started = true;
        cancel(sensor, &master->stops_waiting_for_run);
        if (!get(sensor, IMAGER_RUN_CONT) && mira220_exposure_context(sensor).frames == 0) {
            master->requested = master->running;
            chip_report(sensor->chip, START_IGNORED,
                        "NB_OF_FRAMES=0 is assumed to take no frame. Write 1 or more, or set "
                        "IMAGER_RUN_CONT=1.");
        }
    } else if (state != IMAGER_SLAVE) {
        chip_report(sensor->chip, START_IGNORED,
                    "IMAGER_RUN was written while IMAGER_STATE=0x%02X. Write IMAGER_STATE=0x10 "
                    "first.",
                    state);
    }
}

/* Without IMAGER_RUN, a run lasts only while both registers ask for it. */
static void mode_written(struct mira220 *sensor)
{
    struct master *master = &sensor->master;
    const bool continuous =
        get(sensor, IMAGER_STATE) == IMAGER_MASTER && get(sensor, IMAGER_RUN_CONT);
    if (continuous && !master->requested) {
        master->requested = true;
        master->confirmed = false;
        sensor->chip->was_started = true;
        timeline_schedule(sensor->chip->timeline, &master->stops_waiting_for_run,
                          now_ps(sensor) + WAIT_FOR_RUN_PS);
    } else if (!continuous && master->requested && !master->confirmed) {
        master->requested = false;
        mira220_halt(sensor, HALT_AFTER_FRAME, "a stop");
    }
}

void mira220_master_written(struct mira220 *sensor, uint16_t address, uint8_t value)
{
    if (holds(IMAGER_RUN, address) && (value & 1)) {
        run_written(sensor);
    } else if (holds(IMAGER_STATE, address) || holds(IMAGER_RUN_CONT, address)) {
        mode_written(sensor);
    } else if (sensor->master.running && sensor->sequencer.exposure_starts.pending) {
        replan_exposure(sensor);
    }
}

static void stop_waiting_for_run(void *context)
{
    mira220_settle(context);
}

void mira220_master_init(struct mira220 *sensor)
{
    sensor->master.stops_waiting_for_run =
        (struct event){.fire = stop_waiting_for_run, .context = sensor};
}
