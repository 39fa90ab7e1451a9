/* Slave mode (section 7.7.2): requests by pin or by register time each exposure. */
#include "models/mira220/mira220.h"

/* Table 3. */
static const uint64_t LEAST_REQ_EXP_PS = 10 * MIRASIM_US;
static const uint64_t LEAST_REQ_FRAME_PS = 100 * MIRASIM_NS;

bool mira220_armed(const struct mira220 *sensor)
{
    return get(sensor, IMAGER_STATE) == IMAGER_SLAVE && mira220_can_run(sensor, NULL);
}

static bool exposure_claimed(const struct mira220 *sensor)
{
    return sensor->sequencer.exposure_starts.pending || level(sensor, STATE_EXPOSURE);
}

static bool awaits_end(const struct mira220 *sensor)
{
    return exposure_claimed(sensor) && sensor->sequencer.end == OPEN_ENDED;
}

static bool takes_requests(struct mira220 *sensor, const char *request)
{
    struct error why;
    if (mira220_armed(sensor)) {
        return true;
    }
    if (level(sensor, STATE_RESET)) {
        return false;
    }
    if (mira220_can_run(sensor, &why)) {
        error_set(&why, "IMAGER_STATE is 0x%02X. Write 0x08 for slave mode.",
                  get(sensor, IMAGER_STATE));
    }
    chip_report(sensor->chip, TRIGGER_IGNORED, "%s was ignored: %s", request, why.text);
    return false;
}

static void request_exposure(struct mira220 *sensor)
{
    if (!takes_requests(sensor, "REQ_EXP")) {
        return;
    }
    const struct context context = mira220_exposure_context(sensor);
    const uint64_t delay = (uint64_t)get(sensor, EXT_EXP_DELAY) * context.row_length;
    const uint64_t start = now_cycle(sensor) + delay;
    const bool in_glob = level(sensor, STATE_GLOB) && start < sensor->sequencer.plan.first_cycle;
    if (exposure_claimed(sensor) || in_glob) {
        chip_report(sensor->chip, TRIGGER_TOO_EARLY,
                    "REQ_EXP rose during %s, and is assumed to be lost. %s",
                    in_glob ? "GLOB" : "an exposure",
                    awaits_end(sensor) && get(sensor, EXT_EVENT_SEL)
                        ? "End each exposure with REQ_FRAME, or set EXT_EVENT_SEL=0 to use REQ_EXP "
                          "alone."
                        : "Wait until 1928 cycles of CLK_IN after the exposure has ended.");
        return;
    }
    sensor->slave.delay = delay;
    const uint64_t timed_end = start + (uint64_t)context.exp_time * context.row_length;
    mira220_plan_exposure(sensor, start, get(sensor, EXT_EXP_PW_SEL) ? timed_end : OPEN_ENDED,
                          &context);
}

/* Assumed: the end is delayed as the start was, since Table 15 makes the pulse the exposure. */
static void end_exposure(struct mira220 *sensor)
{
    mira220_end_open_exposure(sensor, now_cycle(sensor) + sensor->slave.delay);
}

static void request_frame(struct mira220 *sensor)
{
    if (!takes_requests(sensor, "REQ_FRAME") || !get(sensor, EXT_EVENT_SEL)) {
        return;
    }
    if (awaits_end(sensor)) {
        end_exposure(sensor);
    } else if (!get(sensor, EXT_EXP_PW_SEL)) {
        chip_report(sensor->chip, TRIGGER_IGNORED,
                    "REQ_FRAME was ignored: there was no exposure to end. Pulse REQ_EXP first.");
    }
}

static void check_width(struct mira220 *sensor, const char *pin, uint64_t rose_ps,
                        uint64_t least_ps)
{
    const uint64_t width_ps = now_ps(sensor) - rose_ps;
    if (width_ps < least_ps && mira220_armed(sensor)) {
        chip_report(
            sensor->chip, TRIGGER_TOO_SHORT,
            "%s was high for %.4g us. The model takes it, but the part may not: hold it for "
            "%g us.",
            pin, (double)width_ps / MIRASIM_US, (double)least_ps / MIRASIM_US);
    }
}

static void exposure_request_changed(struct mira220 *sensor)
{
    struct slave *slave = &sensor->slave;
    const bool requested = level(sensor, REQ_EXP) || get(sensor, CMD_REQ_EXP);
    if (requested == slave->exposure_requested) {
        return;
    }
    slave->exposure_requested = requested;
    if (requested) {
        slave->exposure_request_ps = now_ps(sensor);
        request_exposure(sensor);
        return;
    }
    check_width(sensor, "REQ_EXP", slave->exposure_request_ps, LEAST_REQ_EXP_PS);
    if (awaits_end(sensor) && !get(sensor, EXT_EVENT_SEL)) {
        end_exposure(sensor);
    }
}

void mira220_slave_signal_changed(struct mira220 *sensor, enum mira220_signal signal)
{
    if (signal == REQ_EXP) {
        exposure_request_changed(sensor);
    } else if (level(sensor, REQ_FRAME)) {
        sensor->slave.frame_request_ps = now_ps(sensor);
        request_frame(sensor);
    } else {
        check_width(sensor, "REQ_FRAME", sensor->slave.frame_request_ps, LEAST_REQ_FRAME_PS);
    }
}

void mira220_slave_written(struct mira220 *sensor, uint16_t address, uint8_t value,
                           uint8_t previous)
{
    if (holds(CMD_REQ_EXP, address)) {
        if ((value & previous & 1) && mira220_armed(sensor) && !exposure_claimed(sensor)) {
            chip_report(sensor->chip, TRIGGER_IGNORED,
                        "CMD_REQ_EXP was 1 already, so there was no rising edge. It does not clear "
                        "itself: write 0 first.");
        }
        exposure_request_changed(sensor);
    } else if (holds(CMD_REQ_FRAME, address) && (value & 1)) {
        request_frame(sensor);
    }
}
