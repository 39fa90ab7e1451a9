/* Rails, XSHUTDOWN and the resets: sections 7.1 and 8.1. */
#include "models/smartsens/smartsens.h"

#include <string.h>

enum { LEAST_CLOCK_HZ = 6000000, MOST_CLOCK_HZ = 27000000, FIRST_ACCESS_US = 2000 };

/* The datasheets' T1 to T3; T4 is FIRST_ACCESS_US. Which edges they lie between is assumed. */
static const struct {
    enum sc_signal after;
    uint32_t wait_us;
} ORDER[XSHUTDOWN + 1] = {[DVDD] = {DOVDD, 0}, [AVDD] = {DVDD, 1000}, [XSHUTDOWN] = {AVDD, 2000}};

#define ASSUMED_ORDER                                                                              \
    "The sequence is taken to be DOVDD, DVDD, 1 ms, AVDD, 2 ms, XSHUTDOWN, 2 ms, the first "       \
    "access."

static double microseconds_since(const struct sc *sensor, uint64_t time_ps)
{
    return (double)(sensor->chip->timeline->now_ps - time_ps) / MIRASIM_US;
}

static void check_order(struct sc *sensor, enum sc_signal signal)
{
    const enum sc_signal earlier = ORDER[signal].after;
    const double waited_us = microseconds_since(sensor, sensor->power.on_ps[earlier]);
    if (!sensor->power.on[earlier]) {
        chip_report(sensor->chip, POWER_UP_ORDER, "%s came before %s. " ASSUMED_ORDER,
                    name_of(sensor, signal), name_of(sensor, earlier));
    } else if (waited_us < ORDER[signal].wait_us) {
        chip_report(sensor->chip, POWER_UP_ORDER, "%s came %.0f us after %s. " ASSUMED_ORDER,
                    name_of(sensor, signal), waited_us, name_of(sensor, earlier));
    }
}

void sc_check_first_access(struct sc *sensor)
{
    const double waited_us = microseconds_since(sensor, sensor->power.awake_ps);
    if (!sensor->power.accessed && waited_us < FIRST_ACCESS_US) {
        chip_report(sensor->chip, POWER_UP_ORDER,
                    "the bus addressed it %.0f us after it came on. " ASSUMED_ORDER, waited_us);
    }
    sensor->power.accessed = true;
}

static void switch_to(struct sc *sensor, enum sc_signal signal, bool on)
{
    if (on && !sensor->power.on[signal]) {
        sensor->power.on_ps[signal] = sensor->chip->timeline->now_ps;
        if (signal != DOVDD) {
            check_order(sensor, signal);
        }
    }
    sensor->power.on[signal] = on;
}

void sc_reset(struct sc *sensor, const char *cause)
{
    sc_halt(sensor, cause);
    sc_group_clear(sensor);
    chip_reset_registers(sensor->chip);
    memset(sensor->written, 0, sizeof sensor->written);
    sensor->frame_number = 0;
}

bool sc_explain_off(const struct sc *sensor, struct error *why)
{
    if (level(sensor, STATE_RESET) &&
        !rail_explain_missing(sensor->chip, &sensor->traits->rails, why)) {
        error_set(why, "XSHUTDOWN is low, which shuts the sensor down. Take it high.");
    }
    return level(sensor, STATE_RESET);
}

static void check_clock(struct sc *sensor)
{
    const uint32_t hz = level(sensor, EXTCLK);
    if (hz != 0 && (hz < LEAST_CLOCK_HZ || hz > MOST_CLOCK_HZ)) {
        chip_report(sensor->chip, WRONG_CLOCK,
                    "EXTCLK is %.9g MHz, and every time and rate scales with it; whether the real "
                    "PLLs would lock is unknown. Supply 6 to 27 MHz.",
                    hz / 1e6);
    }
}

static void update_shutdown(struct sc *sensor)
{
    const struct rail_table *rails = &sensor->traits->rails;
    const enum drive outside = chip_outside_drive(sensor->chip, XSHUTDOWN);
    const bool pulled_up = outside == DRIVE_RELEASED && sensor->power.on[DOVDD];
    chip_drive_pin(sensor->chip, XSHUTDOWN, pulled_up ? DRIVE_HIGH : DRIVE_RELEASED);
    /* The pull-up is in no hurry, so only the host's edge is held to the sequence. */
    switch_to(sensor, XSHUTDOWN, outside == DRIVE_HIGH);

    const bool powered = rail_missing_before(sensor->chip, rails, AFTER_ALL_RAILS) == NO_SIGNAL;
    const bool awake = powered && level(sensor, XSHUTDOWN);
    if (!powered) {
        sc_reset(sensor, "a loss of power");
    } else if (!awake) {
        (sensor->traits->shutdown_resets ? sc_reset : sc_halt)(sensor, "XSHUTDOWN");
    } else if (level(sensor, STATE_RESET)) {
        sensor->power.awake_ps = sensor->chip->timeline->now_ps;
        sensor->power.accessed = false;
        for (size_t rail = 0; rail < RAIL_COUNT; rail++) {
            rail_check_range(sensor->chip, rails, rail);
        }
    }
    drive(sensor, STATE_RESET, !awake);
}

void sc_power_signal_changed(struct sc *sensor, enum sc_signal signal)
{
    const struct rail_table *rails = &sensor->traits->rails;
    if (signal == EXTCLK) {
        check_clock(sensor);
        return;
    }
    if (signal != XSHUTDOWN) {
        const bool works = rail_works(sensor->chip, rails, signal);
        rail_check_maximum(sensor->chip, rails, signal);
        if (works && !level(sensor, STATE_RESET)) {
            rail_check_range(sensor->chip, rails, signal);
        }
        switch_to(sensor, signal, works);
    }
    update_shutdown(sensor);
}
