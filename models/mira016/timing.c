/* How long things take (section 6.7), by the formulas of vendor code. */
#include "models/mira016/mira016.h"

/* Steps of the pixel timing, before LUT_DEL_008. */
enum { GLOB_STEPS = 252, OLDER_GLOB_STEPS = 190, EXPOSURE_STEPS = 151, OLDER_PTR_EXP_0 = 92 };
/* Ours, so that no register values can stall virtual time or overflow it. */
enum { LEAST_GLOB_US = 10 };
static const uint64_t MOST_CYCLES = UINT64_C(1) << 38;

uint64_t mira016_units_to_cycles(const struct mira016 *sensor, uint32_t time_units)
{
    const uint32_t unit = mira016_setting(sensor, TIME_UNIT);
    return MIN((uint64_t)time_units * MAX(unit, 1), MOST_CYCLES);
}

uint64_t mira016_sequencer_clocks_ps(const struct mira016 *sensor, uint64_t clocks)
{
    return cycles_to_ps(clocks * BITS_A_SEQUENCER_CLOCK, sensor->power.lane_bps);
}

static uint64_t steps_to_cycles(const struct mira016 *sensor, uint32_t steps)
{
    const uint64_t clocks =
        (uint64_t)(steps + mira016_setting(sensor, LUT_DEL_008)) * mira016_setting(sensor, GRAN_TG);
    return clocks * BITS_A_SEQUENCER_CLOCK * sensor->clock.hz / sensor->power.lane_bps;
}

uint64_t mira016_glob_cycles(struct mira016 *sensor, enum mira016_field field)
{
    const uint32_t units = mira016_setting(sensor, field);
    const uint64_t cycles = mira016_units_to_cycles(sensor, units);
    const uint64_t needed = steps_to_cycles(
        sensor, reg(sensor, PTR_EXP_0) == OLDER_PTR_EXP_0 ? OLDER_GLOB_STEPS : GLOB_STEPS);
    /* One driver rounds it down. */
    if (mira016_units_to_cycles(sensor, units + 1) < needed) {
        chip_report(sensor->chip, GLOB_TOO_SHORT,
                    "%s=%u is %.1f us, but GRAN_TG and LUT_DEL_008 make the pixel timing last %.1f "
                    "us. Raise it to that.",
                    name_of(field), units, cycles_us(sensor, cycles), cycles_us(sensor, needed));
    }
    return MAX(cycles, sensor->clock.hz * LEAST_GLOB_US / 1000000);
}

uint64_t mira016_exposure_cycles(struct mira016 *sensor, uint64_t cycles, const char *cause)
{
    const uint64_t least = steps_to_cycles(sensor, EXPOSURE_STEPS);
    if (cycles + mira016_units_to_cycles(sensor, 1) <= least) {
        chip_report(sensor->chip, EXPOSURE_TOO_SHORT,
                    "%s gives %.1f us of exposure, and the pixel timing needs %.1f us. Expose for "
                    "at least that.",
                    cause, cycles_us(sensor, cycles), cycles_us(sensor, least));
    }
    return MAX(cycles, MAX(least, 1));
}

/* Section 6.7.2. The actual exposure ends within GLOB. */
struct shot mira016_new_shot(struct mira016 *sensor)
{
    const enum control_mode mode = reg(sensor, CTRL_MODE);
    uint64_t glob =
        mira016_glob_cycles(sensor, mode == MODE_CANCELLATION ? GLOB_TIME_B : GLOB_TIME);
    if (mode == MODE_CANCELLATION) {
        const uint64_t first_glob = mira016_glob_cycles(sensor, GLOB_TIME_A);
        glob = MIN(glob, first_glob);
    }
    const uint64_t asked_ps =
        mira016_sequencer_clocks_ps(sensor, mira016_setting(sensor, SHUTTER_LAG));
    const uint64_t lag_ps = MIN(asked_ps, cycles_to_ps(glob, sensor->clock.hz));
    return (struct shot){.mode = mode,
                         .context = mira016_switch_context(sensor),
                         .lag_ps = lag_ps,
                         .opening_lag_ps =
                             mira016_setting(sensor, SIM_SHUTTER_LAG_MATCHING) ? lag_ps : 0};
}

struct light_interval mira016_actual_exposure(const struct mira016 *sensor, const struct shot *shot,
                                              struct cycles exposure)
{
    /* The length is converted on its own, so that equal exposures are equal to the picosecond. */
    const uint64_t start_ps = cycle_ps(sensor, exposure.start);
    const uint64_t length_ps = cycles_to_ps(exposure.end - exposure.start, sensor->clock.hz);
    return (struct light_interval){start_ps + shot->opening_lag_ps,
                                   start_ps + length_ps + shot->lag_ps};
}
