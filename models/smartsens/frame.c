/* From registers to a frame plan: black level, binning, the grey ramp and the two slopes. */
#include "models/smartsens/smartsens.h"

/* Levels on the 12-bit scale of BLC_TARGET. The well just fills the range above the usual one. */
enum { SCALE_BITS = 12, FULL_SCALE = 4096, USUAL_TARGET = 0x91 };
enum { HDR_PEDESTAL = 64 };  /* a Mira130 was measured at 52 of 1023 in HDR, and 37 without */
enum { RAW_PEDESTAL = 256 }; /* assumed: what black-level control takes away */

/* Assumed. */
static const float ROW_NOISE_E = 1.0F;
static const float KNEE_SPREAD_E = 150.0F;

enum { HBIN_COMBINES = 0xF0, HBIN_OPERATION = 3, HBIN_SUM = 2 };

static bool automatic_black(const struct sc *sensor)
{
    return get(sensor, BLC_EN) && get(sensor, BLC_AUTO);
}

/* Section 8.5. The offset that is left is amplified, and the target is added after the gain. */
static double black_level(struct sc *sensor, const struct shot *shot)
{
    const double target = get(sensor, BLC_TARGET) + (shot->hdr ? HDR_PEDESTAL : 0);
    if (automatic_black(sensor)) {
        return target;
    }
    if (!get(sensor, GREY_RAMP)) {
        chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                    "without automatic black-level control, the ADC's own offset is assumed to be "
                    "%d of 4096, and the manual offset to be {0x3909, 0x390A}.",
                    RAW_PEDESTAL);
    }
    return get(sensor, BLC_EN)
               ? target + (RAW_PEDESTAL - (double)get(sensor, BLC_OFFSET)) * shot->gains.digital
               : RAW_PEDESTAL * shot->gains.digital;
}

/* Figures 56 and 57: rows are averaged, and columns are summed, averaged or skipped. */
static struct digital_stage plan_binning(const struct sc *sensor, double gain)
{
    const uint32_t mode = get(sensor, HBIN_MODE);
    const bool halves = get(sensor, HBIN_EN);
    const bool combines = halves && (mode & HBIN_COMBINES);
    const bool averages = combines && (mode & HBIN_OPERATION) != HBIN_SUM;
    return (struct digital_stage){.enabled = halves || get(sensor, VBIN_EN) || gain != 1,
                                  .column_step = halves && !combines ? 2 : 1,
                                  .bin_columns = combines,
                                  .gain =
                                      (float)gain / (float)(1 << get(sensor, VBIN_EN) << averages)};
}

static void plan_levels(struct sc *sensor, const struct shot *shot, struct span_plan *span)
{
    const uint32_t shift = (uint32_t)SCALE_BITS - span->output_bits;
    const uint32_t white = ((uint32_t)FULL_SCALE >> shift) - 1;
    const uint32_t usual_black = (uint32_t)USUAL_TARGET >> shift;
    const int32_t black = (int32_t)(black_level(sensor, shot) / (1U << shift));
    span->adc_bits = span->output_bits;
    span->codes_per_e = (float)(shot->gains.analog * (FULL_SCALE - USUAL_TARGET) / (1U << shift) /
                                sensor->physics->full_well_e);
    span->white_code = white;
    span->digital = plan_binning(sensor, shot->gains.digital);
    span->digital.enabled = span->digital.enabled || black < 0 || black > (int32_t)white;
    span->digital.black_code = (float)black + 0.5F;
    span->digital.white_code = white;
    span->black_code = span->digital.enabled ? usual_black : (uint32_t)black;
    span->padding_code = (uint16_t)plan_black_level(span);
}

/* Assumed: it rises from left to right, and fills the range at the highest coarse digital gain. */
static struct ramp plan_ramp(const struct sc *sensor, const struct shot *shot, uint32_t width,
                             uint32_t bits)
{
    const double codes =
        (1U << bits) * shot->gains.digital / (1U << field_of(sensor, DIGITAL_COARSE)->bits);
    return (struct ramp){.step_x = (int64_t)(codes * RAMP_STEPS_A_CODE / width + 0.5)};
}

static struct span_plan plan_span(struct sc *sensor, const struct shot *shot,
                                  const struct geometry *geometry)
{
    struct span_plan span = {.read_noise_e = sensor->traits->read_noise_e,
                             .row_noise_e = ROW_NOISE_E,
                             .analog_gain = shot->gains.analog,
                             .digital_gain = shot->gains.digital,
                             .output_bits = sc_pixel_bits(sensor)};
    sc_plan_window(sensor, geometry, &span);
    plan_levels(sensor, shot, &span);
    if (get(sensor, GREY_RAMP)) {
        span.pattern = PATTERN_RAMP;
        span.ramp = plan_ramp(sensor, shot, geometry->width, span.output_bits);
    }
    return span;
}

struct frame_plan sc_plan_frame(struct sc *sensor, const struct shot *shot,
                                const struct geometry *geometry)
{
    const struct clock *clock = &sensor->sequencer.clock;
    sc_check_window(sensor, geometry);
    /* The part has no frame store, so calibration is taken to read each row twice in turn. */
    struct frame_plan plan = {
        .exposure = {sc_shot_time_ps(sensor, shot, shot->start), clock_time_ps(clock, shot->end)},
        .clock = *clock,
        .first_cycle = shot->frame_start,
        .row_cycles = get(sensor, HTS) << shot->reads_twice,
        .rows = geometry->height,
        .span = plan_span(sensor, shot, geometry)};
    if (shot->hdr) {
        const uint64_t knee_ps = sc_shot_time_ps(sensor, shot, shot->knee);
        plan.shutter =
            (struct shutter){SHUTTER_TWO_SLOPE, KNEE_SHARE * sensor->physics->full_well_e,
                             KNEE_SPREAD_E * shot->knee_spread};
        plan.earlier_exposure = (struct light_interval){plan.exposure.start_ps, knee_ps};
        plan.exposure.start_ps = knee_ps;
    }
    return plan;
}
