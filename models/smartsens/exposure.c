/* How long an exposure and its frame are, and HDR: sections 8.3.2, and 9.3, 9.4.2 and 9.6. */
#include "models/smartsens/smartsens.h"

#include <math.h>

/* Drivers round 255 x (1 - t2 / t) either way. */
static const double RATIO_TOLERANCE = 1.5;

uint64_t sc_shot_cycles(const struct shot *shot, uint32_t steps)
{
    return ((uint64_t)steps * shot->hts + STEPS_A_LINE / 2) / STEPS_A_LINE;
}

/*
 * Counted back from the end, so that equal exposures are equal to the picosecond, and the pipeline
 * can keep what it has worked out for them.
 */
uint64_t sc_shot_time_ps(const struct sc *sensor, const struct shot *shot, uint64_t cycle)
{
    const struct clock *clock = &sensor->sequencer.clock;
    return clock_time_ps(clock, shot->end) - cycles_to_ps(shot->end - cycle, clock->hz);
}

/* Assumed: the knees are weighted by HDRC_RATIO, so an error in it leaves that share of them. */
static float calibrate(struct sc *sensor, const struct shot *shot)
{
    if (!shot->reads_twice || get(sensor, HDRC_OFF) || shot->short_steps == shot->steps) {
        return 1;
    }
    const double wanted = 255 * (1 - (double)shot->short_steps / shot->steps);
    const double error = fabs(get(sensor, HDRC_RATIO) - wanted);
    if (error > RATIO_TOLERANCE) {
        chip_report(sensor->chip, HDRC_MISMATCH,
                    "HDRC_RATIO is %u, so noise remains above the knee. For EXPOSURE=%u and "
                    "HDR_EXPOSURE=%u, write %.0f to 0x5400.",
                    get(sensor, HDRC_RATIO), shot->steps, shot->short_steps, wanted);
    }
    return (float)MIN(error / wanted, 1);
}

static void take_hdr(struct sc *sensor, struct shot *shot)
{
    const uint32_t short_steps = get(sensor, HDR_EXPOSURE);
    const double gain = shot->gains.analog * shot->gains.digital;
    shot->hdr = true;
    shot->reads_twice = get(sensor, HDR_POINT_READ) == 3;
    shot->short_steps = MIN(short_steps, shot->steps);
    shot->knee_spread = calibrate(sensor, shot);
    if (short_steps == 0 || short_steps >= shot->steps) {
        chip_report(sensor->chip, HDR_EXPOSURE_RANGE,
                    "HDR_EXPOSURE is %u and EXPOSURE %u, so %s. Keep it above 0 and well below "
                    "EXPOSURE.",
                    short_steps, shot->steps,
                    short_steps == 0 ? "the response is flat above the knee" : "there is no knee");
    }
    if (gain * KNEE_SHARE >= 1) {
        chip_report(sensor->chip, HDR_KNEE_CLIPPED,
                    "at a gain of %.3g, pixels turn white at %.0f%% of the well, before the knee "
                    "at an assumed %.0f%%, so HDR recovers nothing. Keep the gain below %.2f, and "
                    "best at 1.",
                    gain, 100 / gain, 100 * KNEE_SHARE, 1 / KNEE_SHARE);
    }
}

struct shot sc_take_shot(struct sc *sensor)
{
    struct shot shot = {
        .hts = get(sensor, HTS), .steps = get(sensor, EXPOSURE), .gains = sc_take_gains(sensor)};
    if (get(sensor, HDR_EN)) {
        take_hdr(sensor, &shot);
    }
    return shot;
}

static double frames_a_second(const struct sc *sensor, const struct shot *shot, uint32_t lines)
{
    return 1e3 / milliseconds(sensor, (uint64_t)shot->hts * lines);
}

uint32_t sc_frame_lines(struct sc *sensor, const struct shot *next, bool reading_twice)
{
    const uint32_t vts = get(sensor, VTS);
    const uint32_t margin = sensor->traits->exposure_margin;
    const uint32_t rows = sc_geometry(sensor).rows;
    const uint32_t exposure = next->steps / STEPS_A_LINE;
    const uint32_t both_readouts = sc_active_rows(sensor, true);
    const uint32_t for_rows = rows + LEAST_BLANK_LINES;
    const uint32_t for_exposure = exposure + margin;
    const uint32_t for_hdrc = reading_twice || next->reads_twice ? both_readouts + exposure : 0;
    const uint32_t lines = MAX(MAX(vts, for_hdrc), MAX(for_rows, for_exposure));
    if (lines == vts) {
        return lines;
    }
    const double fps = frames_a_second(sensor, next, lines);
    if (lines == for_hdrc) {
        chip_report(sensor->chip, HDRC_TOO_SLOW,
                    "HDR calibration reads for %u lines and exposes for %u only after that, so "
                    "VTS=%u gives way and the rate is %.4g fps. Set VTS to %u or more, or "
                    "HDR_POINT_READ=0.",
                    both_readouts, exposure, vts, fps, lines);
    } else if (lines == for_rows) {
        chip_report(sensor->chip, VTS_TOO_SMALL,
                    "%u rows are read, which VTS=%u has no room for; the rate is assumed to fall "
                    "to %.4g fps. Set VTS to %u or more, or shrink the readout area.",
                    rows, vts, fps, lines);
    } else {
        chip_report(sensor->chip, EXPOSURE_TOO_LONG,
                    "an exposure of %u lines is over VTS=%u less %u, so the frame takes %u lines "
                    "and the rate is %.4g fps. Shorten the exposure, or raise VTS.",
                    exposure, vts, margin, lines, fps);
    }
    return lines;
}
