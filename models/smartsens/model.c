/* A part as the board sees it: its bus address, and who hears of what. */
#include "models/smartsens/smartsens.h"

enum { BASE_ADDRESS = 0x30 };

void sc_init(struct sc *sensor, struct chip *chip, const mirasim_model *model,
             const struct sc_traits *traits)
{
    sensor->chip = chip;
    sensor->traits = traits;
    sensor->physics = model->physics;
    sc_sequencer_init(sensor);
    sc_trigger_init(sensor);
    sc_group_init(sensor);
    drive(sensor, STATE_RESET, true);
}

static void show_status(struct sc *sensor)
{
    const bool twice = get(sensor, HDR_EN) && get(sensor, HDR_POINT_READ) == 3;
    put(sensor, ACTIVE_ROWS, MIN(sc_active_rows(sensor, twice), UINT16_MAX));
    if (has(sensor, TEMPERATURE_HIGH)) {
        const uint32_t quarters = (uint32_t)((sensor->chip->temperature_c + 273.15) * 4 + 0.5);
        put(sensor, TEMPERATURE_HIGH, quarters >> 3);
        put(sensor, TEMPERATURE_LOW, quarters);
    }
}

void sc_settle(struct sc *sensor)
{
    sc_sequencer_settle(sensor);
    sc_link_settle(sensor);
    sc_drive_pad(sensor);
    sc_show_states(sensor);
    show_status(sensor);
}

void sc_signal_changed(void *state, size_t signal)
{
    if (signal <= XSHUTDOWN) {
        sc_power_signal_changed(state, (enum sc_signal)signal);
        sc_settle(state);
    } else if (signal == TRIGGER || signal == FSYNC) {
        sc_trigger_pad_changed(state);
    } else if (signal == TRIGS) {
        sc_trigs_changed(state);
    }
}

void sc_temperature_changed(void *state)
{
    struct sc *sensor = state;
    const double celsius = sensor->chip->temperature_c;
    if (celsius < -25 || celsius > 85) {
        chip_report(sensor->chip, TEMPERATURE_RANGE,
                    "the die is at %g C. Keep it within -25 to 85.", celsius);
    }
    show_status(sensor);
}

uint8_t sc_i2c_address(const void *state)
{
    return (uint8_t)(BASE_ADDRESS | level(state, SID1) << 1 | level(state, SID0));
}

bool sc_i2c_select(void *state, uint8_t address, bool read)
{
    (void)read;
    struct sc *sensor = state;
    struct error why;
    if (address != sc_i2c_address(sensor)) {
        return false;
    }
    if (sc_explain_off(sensor, &why)) {
        chip_report(sensor->chip, ACCESS_IN_RESET, "address 0x%02X got no acknowledge: %s", address,
                    why.text);
        return false;
    }
    sc_check_first_access(sensor);
    return true;
}

void sc_mark_written(struct sc *sensor, uint16_t address)
{
    sensor->written[address / 8] |= (uint8_t)(1U << address % 8);
}

void sc_register_written(void *state, uint16_t address, uint8_t value, uint8_t previous)
{
    struct sc *sensor = state;
    if (holds(sensor, SOFT_RESET, address)) {
        if (value & 1) {
            sc_reset(sensor, "a soft reset");
        }
    } else if (!sc_group_takes(sensor, address, value, previous)) {
        sc_mark_written(sensor, address);
    }
    sc_settle(sensor);
}

void sc_register_was_read(void *state, uint16_t address)
{
    (void)state;
    (void)address;
}

mirasim_activity sc_activity(const void *state)
{
    const struct sc *sensor = state;
    const struct sequencer *sequencer = &sensor->sequencer;
    if (level(sensor, STATE_RESET)) {
        return MIRASIM_ACTIVITY_OFF;
    }
    if (sequencer->mode == RUN_FREE) {
        return MIRASIM_ACTIVITY_STREAMING;
    }
    if (sequencer->exposure_ends.pending || sequencer->frame_starts.pending ||
        chip_sending_frame(sensor->chip)) {
        return MIRASIM_ACTIVITY_FINISHING;
    }
    return sequencer->mode == RUN_STOPPED ? MIRASIM_ACTIVITY_IDLE : MIRASIM_ACTIVITY_ARMED;
}

bool sc_explain_no_frame(const void *state, struct error *why)
{
    const struct sc *sensor = state;
    if (chip_sending_frame(sensor->chip)) {
        return false;
    }
    if (sc_explain_off(sensor, why)) {
        return true;
    }
    if (!get(sensor, STREAM)) {
        error_set(why, "%s. Write STREAM=1 (0x0100)%s.",
                  sensor->chip->was_started ? "it is asleep" : "it was never started",
                  sensor->hold.open != NULL ? ", but first close the group that is open" : "");
        return true;
    }
    if (sensor->sequencer.mode == RUN_STOPPED) {
        if (!sc_explain_stall(sensor, why)) {
            error_set(why, "its PLLs did not lock. Write STREAM=1 again.");
        }
        return true;
    }
    const char *link_fault = sc_link_fault(sensor);
    if (link_fault != NULL) {
        error_set(why, "%s", link_fault);
        return true;
    }
    if (sc_activity(sensor) != MIRASIM_ACTIVITY_ARMED) {
        return false;
    }
    if (!sc_explain_pad(sensor, why)) {
        error_set(why, "it waits for a rising edge on %s. Pulse the pin, or set TRIGGER_EN=0.",
                  name_of(sensor, TRIGGER));
    }
    return true;
}
