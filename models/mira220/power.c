/* Rails, clock, resets, the PLL and the power modes: sections 7.2, 7.3, 7.5 and 7.7. */
#include "models/mira220/mira220.h"

#include "sim/board/rails.h"

#include <stdlib.h>

enum power_mode_bit {
    MODE_SLEEP = 1 << 0,
    MODE_IDLE = 1 << 1,
    MODE_SYSTEM_CLOCK = 1 << 2,
    MODE_SRAM_CLOCK = 1 << 3,
    MODE_ACTIVE = MODE_SYSTEM_CLOCK | MODE_SRAM_CLOCK
};
enum pll_status_bit { PLL_LOCKED = 1 << 0, PLL_CLOCK_MISSING = 1 << 1 };
enum { BANDGAP_SETTLING_US = 600, CLOCK_TOLERANCE_HZ = USUAL_CLOCK_HZ / 1000 * 50 / 1000 };

/* Tables 2 and 3. */
static const struct rail RAILS[RAIL_COUNT] = {
    [VDD25] = {1, 2400, 2600, 3630},  [VDD13A] = {2, 1250, 1450, 3630},
    [VDD13D] = {2, 1250, 1450, 3630}, [VDD13P] = {2, 1250, 1450, 3630},
    [VDD18] = {3, 1700, 1900, 4125},
};
static const struct rail_table RAIL_TABLE = {RAILS, RAIL_COUNT, SUPPLY_RANGE, SUPPLY_OVERVOLTAGE};

static const char *name_of(const struct mira220 *sensor, size_t signal)
{
    return sensor->chip->signals[signal].public.name;
}

static bool check_rails_before(struct mira220 *sensor, enum mira220_signal signal, uint32_t stage)
{
    const size_t missing = rail_missing_before(sensor->chip, &RAIL_TABLE, stage);
    if (missing != NO_SIGNAL) {
        chip_report(
            sensor->chip, POWER_UP_ORDER,
            "%s came before %s. The order is VDD25, the 1.35 V rails, VDD18, CLK_IN, ARST_N.",
            name_of(sensor, signal), name_of(sensor, missing));
    }
    return missing == NO_SIGNAL;
}

static void report_power_down(struct mira220 *sensor, enum mira220_signal gone,
                              enum mira220_signal still_on)
{
    chip_report(
        sensor->chip, POWER_DOWN_ORDER,
        "%s went off before %s. The order is ARST_N, CLK_IN, VDD18, the 1.35 V rails, VDD25.",
        name_of(sensor, gone), name_of(sensor, still_on));
}

static void rail_came_on(struct mira220 *sensor, enum mira220_signal rail)
{
    const uint64_t settled_ps = now_ps(sensor) - sensor->power.vdd25_on_ps;
    if (rail == VDD25) {
        sensor->power.vdd25_on_ps = now_ps(sensor);
    } else if (check_rails_before(sensor, rail, RAILS[rail].stage) && RAILS[rail].stage == 2 &&
               settled_ps < BANDGAP_SETTLING_US * MIRASIM_US) {
        chip_report(sensor->chip, POWER_UP_ORDER,
                    "a 1.35 V rail came %.0f us after VDD25. Wait %d us for the bandgap to settle.",
                    (double)settled_ps / MIRASIM_US, BANDGAP_SETTLING_US);
    }
}

static void rail_went_off(struct mira220 *sensor, enum mira220_signal rail)
{
    for (enum mira220_signal later = ARST_N; later > rail; later--) {
        const bool on =
            later > VDD18 ? level(sensor, later) != 0
                          : sensor->power.rail_on[later] && RAILS[later].stage > RAILS[rail].stage;
        if (on) {
            report_power_down(sensor, rail, later);
            return;
        }
    }
}

static void rail_changed(struct mira220 *sensor, enum mira220_signal rail)
{
    rail_check_maximum(sensor->chip, &RAIL_TABLE, rail);
    const bool on = rail_works(sensor->chip, &RAIL_TABLE, rail);
    if (on != sensor->power.rail_on[rail]) {
        sensor->power.rail_on[rail] = on;
        (on ? rail_came_on : rail_went_off)(sensor, rail);
    } else if (!level(sensor, STATE_RESET)) {
        rail_check_range(sensor->chip, &RAIL_TABLE, rail);
    }
}

static void count_lock_edge(struct mira220 *sensor, enum mira220_field counter)
{
    put(sensor, counter, get(sensor, counter) + 1);
}

static void show_pll_status(struct mira220 *sensor)
{
    put(sensor, PLL_STATUS,
        (level(sensor, STATE_PLL_LOCKED) ? PLL_LOCKED : 0) |
            (level(sensor, CLK_IN) == 0 ? PLL_CLOCK_MISSING : 0));
}

static void pll_locks(void *context)
{
    struct mira220 *sensor = context;
    if (sensor->chip->pll_broken) {
        return;
    }
    /* The counter's reset value of 1 stands for the first lock. */
    if (sensor->power.locked_since_reset) {
        count_lock_edge(sensor, PLL_LOCK_RISE_CNT);
    }
    sensor->power.locked_since_reset = true;
    sensor->clock = (struct clock){level(sensor, CLK_IN), now_ps(sensor)};
    sensor->sequencer.readout_end = 0;
    drive(sensor, STATE_PLL_LOCKED, true);
    show_pll_status(sensor);
    mira220_settle(sensor);
}

static void unlock_pll(struct mira220 *sensor, const char *cause)
{
    cancel(sensor, &sensor->power.pll_locks);
    if (level(sensor, STATE_PLL_LOCKED)) {
        mira220_halt(sensor, HALT_UNCLOCKED, cause);
        count_lock_edge(sensor, PLL_LOCK_FALL_CNT);
        drive(sensor, STATE_PLL_LOCKED, false);
    }
}

static void update_pll(struct mira220 *sensor)
{
    const bool wanted =
        !level(sensor, STATE_RESET) && level(sensor, CLK_IN) != 0 && !level(sensor, STATE_SLEEP);
    if (wanted && !level(sensor, STATE_PLL_LOCKED) && !sensor->power.pll_locks.pending) {
        timeline_schedule(sensor->chip->timeline, &sensor->power.pll_locks,
                          now_ps(sensor) + PLL_LOCK_US * MIRASIM_US);
    }
    show_pll_status(sensor);
}

static void clock_changed(struct mira220 *sensor)
{
    const uint32_t hz = level(sensor, CLK_IN);
    if (hz != 0) {
        check_rails_before(sensor, CLK_IN, AFTER_ALL_RAILS);
    } else if (!level(sensor, STATE_RESET) && !level(sensor, STATE_SLEEP)) {
        report_power_down(sensor, CLK_IN, ARST_N);
    }
    if (hz != 0 && labs((long)hz - USUAL_CLOCK_HZ) > CLOCK_TOLERANCE_HZ) {
        chip_report(
            sensor->chip, WRONG_CLOCK,
            "CLK_IN is %.9g MHz, so every time and rate scales by that; whether the real PLL "
            "would lock is unknown. Supply 38.4 MHz.",
            hz / 1e6);
    }
    unlock_pll(sensor, "a change of CLK_IN");
}

static void reset_pin_changed(struct mira220 *sensor)
{
    if (!level(sensor, ARST_N)) {
        if (sensor->master.running || level(sensor, STATE_EXPOSURE)) {
            chip_report(sensor->chip, POWER_DOWN_ORDER,
                        "ARST_N fell while frames were being taken. Stop with IMAGER_STATE first.");
        }
    } else if (check_rails_before(sensor, ARST_N, AFTER_ALL_RAILS) && level(sensor, CLK_IN) == 0) {
        chip_report(sensor->chip, POWER_UP_ORDER,
                    "ARST_N rose before CLK_IN was running. Start the clock first.");
    }
}

/* What a soft reset and a hard one both clear. */
static void reset_logic(struct mira220 *sensor, const char *cause)
{
    mira220_halt(sensor, HALT_UNCLOCKED, cause);
    sensor->master.requested = false;
    sensor->link.ulps_lanes = 0;
    sensor->link.frame_number = 0;
    put(sensor, OTP_STATUS, 0);
}

static void enter_reset(struct mira220 *sensor)
{
    reset_logic(sensor, level(sensor, ARST_N) ? "a loss of power" : "a hard reset");
    unlock_pll(sensor, "a hard reset");
    chip_reset_registers(sensor->chip);
    sensor->power.locked_since_reset = false;
    sensor->link = (struct link){0};
    sensor->slave.exposure_requested = level(sensor, REQ_EXP);
    sensor->trims_written = 0;
    drive(sensor, STATE_RESET, true);
    drive(sensor, STATE_SLEEP, false);
}

static void leave_reset(struct mira220 *sensor)
{
    drive(sensor, STATE_RESET, false);
    for (enum mira220_signal rail = VDD25; rail <= VDD18; rail++) {
        rail_check_range(sensor->chip, &RAIL_TABLE, rail);
    }
}

void mira220_power_signal_changed(struct mira220 *sensor, enum mira220_signal signal)
{
    if (signal == ARST_N) {
        reset_pin_changed(sensor);
    } else if (signal == CLK_IN) {
        clock_changed(sensor);
    } else {
        rail_changed(sensor, signal);
    }
    const bool held = !level(sensor, ARST_N) ||
                      rail_missing_before(sensor->chip, &RAIL_TABLE, AFTER_ALL_RAILS) != NO_SIGNAL;
    if (held != (level(sensor, STATE_RESET) != 0)) {
        (held ? enter_reset : leave_reset)(sensor);
    }
    update_pll(sensor);
    mira220_settle(sensor);
}

static void power_mode_written(struct mira220 *sensor)
{
    const uint32_t mode = get(sensor, POWER_MODE);
    if (mode != MODE_ACTIVE) {
        mira220_halt(sensor, HALT_UNCLOCKED, "a change of POWER_MODE");
    }
    if (mode & MODE_SLEEP) {
        unlock_pll(sensor, "sleep");
    }
    drive(sensor, STATE_SLEEP, mode & MODE_SLEEP);
    update_pll(sensor);
}

void mira220_power_written(struct mira220 *sensor, uint16_t address, uint8_t value)
{
    if (holds(POWER_MODE, address)) {
        power_mode_written(sensor);
    } else if (holds(CMD_SOFT_RESET, address) && (value & 1)) {
        reset_logic(sensor, "a soft reset");
    } else if (holds(PLL_LOCK_CNT_RST, address) && (value & 1)) {
        put(sensor, PLL_LOCK_RISE_CNT, 0);
        put(sensor, PLL_LOCK_FALL_CNT, 0);
        sensor->power.locked_since_reset = true;
    }
}

static void explain_cannot_run(const struct mira220 *sensor, struct error *why)
{
    if (rail_explain_missing(sensor->chip, &RAIL_TABLE, why)) {
        return;
    }
    const uint32_t mode = get(sensor, POWER_MODE);
    if (!level(sensor, ARST_N)) {
        error_set(why, "ARST_N is low, which holds the sensor in reset. Take it high.");
    } else if (level(sensor, CLK_IN) == 0) {
        error_set(why, "CLK_IN is not running. Supply 38.4 MHz.");
    } else if (mode != MODE_ACTIVE) {
        error_set(why, "POWER_MODE=0x%02X %s. Write 0x0C.", mode,
                  mode & MODE_SLEEP  ? "puts the sensor to sleep"
                  : mode & MODE_IDLE ? "holds the sensor in idle"
                                     : "leaves a clock off");
    } else {
        error_set(why, "the PLL has not locked yet. Wait for bit 0 of PLL_STATUS.");
    }
}

bool mira220_can_run(const struct mira220 *sensor, struct error *why)
{
    const bool can = level(sensor, STATE_PLL_LOCKED) && get(sensor, POWER_MODE) == MODE_ACTIVE;
    if (!can && why != NULL) {
        explain_cannot_run(sensor, why);
    }
    return can;
}

void mira220_power_init(struct mira220 *sensor)
{
    sensor->power.pll_locks = (struct event){.fire = pll_locks, .context = sensor};
    drive(sensor, STATE_RESET, true);
}
