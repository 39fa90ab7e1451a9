/* Rails, clock, resets, the bus address and the PLL: sections 6.1 to 6.4, and 6.6. */
#include "models/mira016/mira016.h"

#include "sim/board/rails.h"

enum { BASE_ADDRESS = 0x36, MHZ = 1000000 };
/* The limits that vendor code keeps. The PLL is assumed to lock from half to twice the rates. */
enum { LEAST_REFERENCE_MHZ = 12, MOST_REFERENCE_MHZ = 22, LEAST_MBPS = 640, MOST_MBPS = 1500 };

/* Tables 4 and 5. */
static const struct rail RAILS[] = {
    [VDD11] = {1, 990, 1210, 1260}, [VDD28] = {2, 2700, 2900, 3300}};
static const struct rail_table RAIL_TABLE = {RAILS, COUNT_OF(RAILS), SUPPLY_RANGE,
                                             SUPPLY_OVERVOLTAGE};

static const char *signal_name(const struct mira016 *sensor, size_t signal)
{
    return sensor->chip->signals[signal].public.name;
}

static void check_came_in_order(struct mira016 *sensor, enum mira016_signal signal, uint32_t stage)
{
    const size_t missing = rail_missing_before(sensor->chip, &RAIL_TABLE, stage);
    if (missing != NO_SIGNAL) {
        chip_report(sensor->chip, POWER_UP_ORDER,
                    "%s came before %s. The order is VDD11, VDD28, then RST_N and CLK_IN.",
                    signal_name(sensor, signal), signal_name(sensor, missing));
    }
}

static void check_went_after(struct mira016 *sensor, enum mira016_signal gone,
                             enum mira016_signal earlier)
{
    if (level_of(sensor, earlier) != 0) {
        chip_report(sensor->chip, POWER_DOWN_ORDER,
                    "%s went off before %s. The order is RST_N, CLK_IN, then the rails.",
                    signal_name(sensor, gone), signal_name(sensor, earlier));
    }
}

static void rail_changed(struct mira016 *sensor, enum mira016_signal rail)
{
    const bool was_on = sensor->power.rail_on[rail];
    const bool on = rail_works(sensor->chip, &RAIL_TABLE, rail);
    sensor->power.rail_on[rail] = on;
    rail_check_maximum(sensor->chip, &RAIL_TABLE, rail);
    if (on && !was_on) {
        check_came_in_order(sensor, rail, RAILS[rail].stage);
    } else if (was_on && !on) {
        check_went_after(sensor, rail, level_of(sensor, RST_N) ? RST_N : CLK_IN);
    } else if (!level_of(sensor, STATE_RESET)) {
        rail_check_range(sensor->chip, &RAIL_TABLE, rail);
    }
}

/* What every reset clears, and a lost clock too. */
static void stop_running(struct mira016 *sensor, const char *cause)
{
    if (sensor->power.running) {
        sensor->power.running = false;
        mira016_halt(sensor);
        mira016_abort_frames(sensor, cause);
        call_off(sensor, &sensor->outputs.next_edge);
        mira016_outputs_init(sensor);
        sensor->control.next_glob = 0;
        sensor->control.frame_was_last_request = false;
        sensor->events.has_reference = false;
        sensor->frame_number = 0;
    }
}

static void unlock_pll(struct mira016 *sensor, const char *cause)
{
    stop_running(sensor, cause);
    call_off(sensor, &sensor->power.pll_locks);
    sensor->power.lane_bps = 0;
    set_reg(sensor, PLL_LOCK, 0);
    show(sensor, STATE_PLL_LOCKED, false);
}

static void clock_changed(struct mira016 *sensor)
{
    const uint32_t hz = level_of(sensor, CLK_IN);
    unlock_pll(sensor, "a change of CLK_IN");
    if (hz == 0) {
        if (!level_of(sensor, STATE_RESET)) {
            check_went_after(sensor, CLK_IN, RST_N);
        }
        return;
    }
    sensor->clock = (struct clock){hz, time_now_ps(sensor)};
    check_came_in_order(sensor, CLK_IN, AFTER_ALL_RAILS);
    if (hz < 12 * MHZ || hz > 64 * MHZ || (hz > 20 * MHZ && hz < 24 * MHZ)) {
        chip_report(sensor->chip, WRONG_CLOCK,
                    "CLK_IN is %.9g MHz. Supply 12 to 20 MHz, or 24 to 64 MHz.", hz / 1e6);
    }
}

static void reset_pin_changed(struct mira016 *sensor)
{
    if (level_of(sensor, RST_N)) {
        check_came_in_order(sensor, RST_N, AFTER_ALL_RAILS);
    } else if (sensor->control.streaming || sensor->sequencer.phase != PHASE_NONE) {
        chip_report(sensor->chip, POWER_DOWN_ORDER,
                    "RST_N fell while frames were being taken. Pulse CMD_HALT_BLOCK first.");
    }
}

static uint8_t strapped_address(const struct mira016 *sensor)
{
    return BASE_ADDRESS | (chip_outside_drive(sensor->chip, REQ_1) == DRIVE_HIGH);
}

uint8_t mira016_i2c_address(const void *state)
{
    const struct mira016 *sensor = state;
    return level_of(sensor, STATE_RESET) ? strapped_address(sensor) : sensor->power.address;
}

void mira016_enter_soft_reset(struct mira016 *sensor)
{
    const uint8_t address = strapped_address(sensor);
    stop_running(sensor, "a soft reset");
    set_reg(sensor, SIM_FRAME_COUNT, 0);
    set_reg(sensor, SIM_EVENT_COUNT, 0);
    set_reg(sensor, SIM_FLAGGED_TILES, 0);
    if (!reg(sensor, DSBL_CCI_ADDR_SOFT_RST_UPDT) && address != sensor->power.address) {
        chip_report(sensor->chip, ADDRESS_CHANGED,
                    "a soft reset is assumed to read REQ_1 again, which moves the sensor from "
                    "0x%02X to 0x%02X. Set DSBL_CCI_ADDR_SOFT_RST_UPDT=1 to keep the address.",
                    sensor->power.address, address);
        sensor->power.address = address;
    }
}

void mira016_power_signal_changed(struct mira016 *sensor, enum mira016_signal signal)
{
    if (signal == RST_N) {
        reset_pin_changed(sensor);
    } else if (signal == CLK_IN) {
        clock_changed(sensor);
    } else {
        rail_changed(sensor, signal);
    }
    const bool powered = sensor->power.rail_on[VDD11] && sensor->power.rail_on[VDD28];
    const bool held = !powered || !level_of(sensor, RST_N);
    if (held && !level_of(sensor, STATE_RESET)) {
        unlock_pll(sensor, powered ? "a hard reset" : "a loss of power");
        chip_reset_registers(sensor->chip);
    } else if (!held && level_of(sensor, STATE_RESET)) {
        sensor->power.address = strapped_address(sensor);
        rail_check_range(sensor->chip, &RAIL_TABLE, VDD11);
        rail_check_range(sensor->chip, &RAIL_TABLE, VDD28);
    }
    show(sensor, STATE_RESET, held);
}

/* 0 for a code that has no meaning. */
static uint32_t multiplier(const struct mira016 *sensor)
{
    const uint32_t code = reg(sensor, PLL_DIV_M);
    return code < 128   ? code + 128
           : code < 192 ? code - 64
           : code < 224 ? code - 160
           : code < 240 ? code - 208
                        : 0;
}

static uint32_t divider(const struct mira016 *sensor)
{
    static const uint8_t CODES[32] = {31, 0,  16, 24, 28, 14, 7,  19, 9,  4, 2,  17, 8,  20, 10, 21,
                                      26, 29, 30, 15, 23, 27, 13, 22, 11, 5, 18, 25, 12, 6,  3,  1};
    uint32_t n = 1;
    while (n < COUNT_OF(CODES) && CODES[n - 1] != reg(sensor, PLL_DIV_N)) {
        n++;
    }
    return n;
}

static uint64_t programmed_bps(const struct mira016 *sensor)
{
    return (uint64_t)level_of(sensor, CLK_IN) * multiplier(sensor) / divider(sensor);
}

static bool can_lock(uint64_t bps)
{
    return bps >= (uint64_t)LEAST_MBPS * MHZ / 2 && bps <= (uint64_t)MOST_MBPS * MHZ * 2;
}

static void pll_locks(void *context)
{
    struct mira016 *sensor = context;
    if (!sensor->chip->pll_broken) {
        set_reg(sensor, PLL_LOCK, 1);
        show(sensor, STATE_PLL_LOCKED, true);
        mira016_settle(sensor);
    }
}

/* The first of the sequencer's enables that is 0, or FIELD_COUNT. */
static enum mira016_field missing_enable(const struct mira016 *sensor)
{
    static const enum mira016_field ENABLES[] = {CMD_RST_SOFT_N, EN_CLK_MAIN, EN_CLK_AON,
                                                 EN_CLK_RG};
    for (size_t i = 0; i < COUNT_OF(ENABLES); i++) {
        if (!reg(sensor, ENABLES[i])) {
            return ENABLES[i];
        }
    }
    return FIELD_COUNT;
}

void mira016_power_settle(struct mira016 *sensor)
{
    const uint64_t bps = reg(sensor, PLL_PD) ? 0 : programmed_bps(sensor);
    if (bps != sensor->power.lane_bps) {
        unlock_pll(sensor, "a change of the PLL");
        sensor->power.lane_bps = bps;
        if (can_lock(bps)) {
            timeline_schedule(sensor->chip->timeline, &sensor->power.pll_locks,
                              time_now_ps(sensor) + PLL_LOCK_US * MIRASIM_US);
        }
    }
    if (reg(sensor, PLL_LOCK) && missing_enable(sensor) == FIELD_COUNT) {
        sensor->power.running = true;
    } else {
        stop_running(sensor, "a stopped clock");
    }
}

bool mira016_can_run(const struct mira016 *sensor, struct error *why)
{
    if (sensor->power.running || rail_explain_missing(sensor->chip, &RAIL_TABLE, why)) {
        return sensor->power.running;
    }
    if (!level_of(sensor, RST_N)) {
        return error_set(why, "RST_N is low, which holds the sensor in reset. Take it high.");
    }
    if (level_of(sensor, CLK_IN) == 0) {
        return error_set(why, "CLK_IN is not running. Supply 24 MHz.");
    }
    if (reg(sensor, PLL_PD)) {
        return error_set(why, "the PLL is off. Write PLL_PD=0 (0x2075 in bank 0).");
    }
    if (!can_lock(programmed_bps(sensor))) {
        return error_set(why,
                         "the PLL cannot lock at %.6g Mbit/s, which is CLK_IN / %u x %u. Choose "
                         "PLL_DIV_N and PLL_DIV_M for %d to %d.",
                         (double)programmed_bps(sensor) / MHZ, divider(sensor), multiplier(sensor),
                         LEAST_MBPS, MOST_MBPS);
    }
    if (!reg(sensor, PLL_LOCK)) {
        return error_set(why, "the PLL has not locked. Wait for PLL_LOCK.");
    }
    const enum mira016_field enable = missing_enable(sensor);
    return error_set(why, "%s is 0, which %s. Write 1 to 0x%04X in bank 0.", name_of(enable),
                     enable == CMD_RST_SOFT_N ? "holds the sensor in soft reset" : "stops a clock",
                     MIRA016_FIELDS[enable].public.address);
}

void mira016_check_clocks(struct mira016 *sensor)
{
    const double clock_mhz = (double)sensor->clock.hz / MHZ;
    const double reference_mhz = clock_mhz / divider(sensor);
    const double mbps = (double)sensor->power.lane_bps / MHZ;
    if (reference_mhz < LEAST_REFERENCE_MHZ || reference_mhz > MOST_REFERENCE_MHZ ||
        mbps < LEAST_MBPS || mbps > MOST_MBPS) {
        chip_report(sensor->chip, PLL_RANGE,
                    "CLK_IN / N is %.6g MHz and the lane runs at %.6g Mbit/s. Choose PLL_DIV_N for "
                    "%d to %d MHz, and PLL_DIV_M for %d to %d Mbit/s.",
                    reference_mhz, mbps, LEAST_REFERENCE_MHZ, MOST_REFERENCE_MHZ, LEAST_MBPS,
                    MOST_MBPS);
    }
    const uint32_t escape_divider = reg(sensor, CLKGEN_TX_ESC_H) + reg(sensor, CLKGEN_TX_ESC_L);
    const double escape_mhz = clock_mhz / MAX(escape_divider, 1);
    if (escape_mhz < 12 || escape_mhz > 20) {
        chip_report(sensor->chip, ESCAPE_CLOCK,
                    "the escape clock is %.6g MHz. Choose CLKGEN_TX_ESC_H + CLKGEN_TX_ESC_L to "
                    "divide CLK_IN down to 12 to 20 MHz.",
                    escape_mhz);
    }
}

void mira016_power_init(struct mira016 *sensor)
{
    sensor->power.pll_locks = (struct event){.fire = pll_locks, .context = sensor};
    show(sensor, STATE_RESET, true);
}
