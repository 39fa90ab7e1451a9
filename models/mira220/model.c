/* The Mira220 as the board sees it: its signals, its bus address, and who hears of what. */
#include "models/mira220/model.h"

#include "models/mira220/mira220.h"

enum { BASE_ADDRESS = 0x54, GLOBAL_ADDRESS = 0x51 };
enum { INTERRUPT_READ = 1 << 0, INTERRUPT_WRITE = 1 << 1 };

static const struct signal_spec SIGNALS[SIGNAL_COUNT] = {
    [VDD25] = {"VDD25", MIRASIM_SIGNAL_RAIL},
    [VDD13A] = {"VDD13A", MIRASIM_SIGNAL_RAIL},
    [VDD13D] = {"VDD13D", MIRASIM_SIGNAL_RAIL},
    [VDD13P] = {"VDD13P", MIRASIM_SIGNAL_RAIL},
    [VDD18] = {"VDD18", MIRASIM_SIGNAL_RAIL},
    [CLK_IN] = {"CLK_IN", MIRASIM_SIGNAL_CLOCK},
    [ARST_N] = {"ARST_N", MIRASIM_SIGNAL_INPUT},
    [CCI_ADDR0] = {"CCI_ADDR0", MIRASIM_SIGNAL_INPUT},
    [CCI_ADDR1] = {"CCI_ADDR1", MIRASIM_SIGNAL_INPUT},
    [REQ_EXP] = {"REQ_EXP", MIRASIM_SIGNAL_INPUT},
    [REQ_FRAME] = {"REQ_FRAME", MIRASIM_SIGNAL_INPUT},
    [ILLUM_TRIGGER] = {"ILLUM_TRIGGER", MIRASIM_SIGNAL_OUTPUT},
    [READ_TRIGGER] = {"READ_TRIGGER", MIRASIM_SIGNAL_OUTPUT},
    [STATE_RESET] = {"RESET", MIRASIM_SIGNAL_STATE},
    [STATE_PLL_LOCKED] = {"PLL_LOCKED", MIRASIM_SIGNAL_STATE},
    [STATE_SLEEP] = {"SLEEP", MIRASIM_SIGNAL_STATE},
    [STATE_IDLE] = {"IDLE", MIRASIM_SIGNAL_STATE},
    [STATE_EXPOSURE] = {"EXPOSURE", MIRASIM_SIGNAL_STATE},
    [STATE_GLOB] = {"GLOB", MIRASIM_SIGNAL_STATE},
    [STATE_READOUT] = {"READOUT", MIRASIM_SIGNAL_STATE},
};

static void init(void *state, struct chip *chip, const mirasim_model *model)
{
    struct mira220 *sensor = state;
    sensor->chip = chip;
    sensor->clock.hz = USUAL_CLOCK_HZ;
    mira220_sequencer_init(sensor);
    mira220_master_init(sensor);
    mira220_illumination_init(sensor);
    mira220_otp_init(sensor, (enum mira220_variant)model->variant);
    mira220_power_init(sensor);
}

void mira220_settle(struct mira220 *sensor)
{
    mira220_link_settle(sensor);
    mira220_master_settle(sensor);
    mira220_illumination_update(sensor);
    mira220_show_idle(sensor);
}

static void signal_changed(void *state, size_t signal)
{
    if (signal <= ARST_N) {
        mira220_power_signal_changed(state, (enum mira220_signal)signal);
    } else if (signal == REQ_EXP || signal == REQ_FRAME) {
        mira220_slave_signal_changed(state, (enum mira220_signal)signal);
    }
}

/* Table 8. */
static uint8_t i2c_address(const void *state)
{
    return (uint8_t)(BASE_ADDRESS | level(state, CCI_ADDR1) << 1 | level(state, CCI_ADDR0));
}

static bool i2c_select(void *state, uint8_t address, bool read)
{
    struct mira220 *sensor = state;
    if (address != i2c_address(sensor) && address != GLOBAL_ADDRESS) {
        return false;
    }
    if (level(sensor, STATE_RESET)) {
        /* A global write may well be meant for the others. */
        if (address != GLOBAL_ADDRESS) {
            struct error why;
            mira220_can_run(sensor, &why);
            chip_report(sensor->chip, ACCESS_IN_RESET, "address 0x%02X got no acknowledge: %s",
                        address, why.text);
        }
        return false;
    }
    if (address == GLOBAL_ADDRESS && read) {
        chip_report(sensor->chip, GLOBAL_READ,
                    "0x%02X only takes writes. Read from the sensor's own address, 0x%02X.",
                    address, i2c_address(sensor));
        return false;
    }
    return true;
}

static void raise_interrupt(struct mira220 *sensor, uint32_t flag)
{
    put(sensor, INTERRUPT_STATUS,
        get(sensor, INTERRUPT_STATUS) | (get(sensor, INTERRUPT_EN) & flag));
}

static void register_written(void *state, uint16_t address, uint8_t value, uint8_t previous)
{
    struct mira220 *sensor = state;
    raise_interrupt(sensor, INTERRUPT_WRITE);
    mira220_check_byte_pair(sensor, address, previous);
    mira220_power_written(sensor, address, value);
    mira220_otp_written(sensor, address, value);
    mira220_link_written(sensor, address, value, previous);
    mira220_sequencer_written(sensor, address, value, previous);
    mira220_master_written(sensor, address, value);
    mira220_slave_written(sensor, address, value, previous);
    mira220_settle(sensor);
}

static void register_was_read(void *state, uint16_t address)
{
    if (address == MIRA220_FIELDS[TSENS_SIG].public.address) {
        mira220_temperature_read(state);
    }
    if (holds(INTERRUPT_STATUS, address)) {
        put(state, INTERRUPT_STATUS, 0);
    } else {
        raise_interrupt(state, INTERRUPT_READ);
    }
}

static mirasim_activity activity(const void *state)
{
    const struct mira220 *sensor = state;
    if (level(sensor, STATE_RESET)) {
        return MIRASIM_ACTIVITY_OFF;
    }
    const bool about_to_start =
        sensor->power.pll_locks.pending ||
        (sensor->master.stops_waiting_for_run.pending && mira220_can_run(sensor, NULL));
    if (sensor->master.running || (sensor->master.requested && about_to_start)) {
        return get(sensor, IMAGER_RUN_CONT) || sensor->master.pipelined
                   ? MIRASIM_ACTIVITY_STREAMING
                   : MIRASIM_ACTIVITY_FINISHING;
    }
    const struct sequencer *sequencer = &sensor->sequencer;
    const bool ends_by_itself = sequencer->glob_ends.pending || sequencer->readout_ends.pending ||
                                (mira220_busy(sensor) && sequencer->end != OPEN_ENDED);
    if (ends_by_itself || chip_sending_frame(sensor->chip)) {
        return MIRASIM_ACTIVITY_FINISHING;
    }
    return mira220_armed(sensor) ? MIRASIM_ACTIVITY_ARMED : MIRASIM_ACTIVITY_IDLE;
}

static void explain_slave(const struct mira220 *sensor, struct error *why)
{
    if (!mira220_busy(sensor) && sensor->slave.exposure_requested) {
        error_set(why,
                  "it is in slave mode and waits for a rising edge, but %s is still high. "
                  "Take it low first.",
                  level(sensor, REQ_EXP) ? "REQ_EXP" : "CMD_REQ_EXP");
    } else if (!mira220_busy(sensor)) {
        error_set(why, "it is in slave mode and waits for a rising edge on REQ_EXP. Pulse the pin, "
                       "or CMD_REQ_EXP.");
    } else if (get(sensor, EXT_EVENT_SEL)) {
        error_set(why, "it is exposing, and waits for a rising edge on REQ_FRAME. Pulse the pin or "
                       "CMD_REQ_FRAME, or set EXT_EVENT_SEL=0 to use REQ_EXP alone.");
    } else {
        error_set(why, "it is exposing, and waits for REQ_EXP to fall. Take the pin and "
                       "CMD_REQ_EXP low.");
    }
}

static void explain_idle(const struct mira220 *sensor, struct error *why)
{
    if (!sensor->chip->was_started) {
        error_set(why, "it was never started. Write IMAGER_STATE=0x10, IMAGER_RUN_CONT=1 and "
                       "IMAGER_RUN=1.");
    } else if (get(sensor, IMAGER_STATE) != IMAGER_MASTER) {
        error_set(why,
                  "it is stopped (IMAGER_STATE=0x%02X). Write IMAGER_STATE=0x10, "
                  "IMAGER_RUN_CONT=1 and IMAGER_RUN=1.",
                  get(sensor, IMAGER_STATE));
    } else if (!get(sensor, IMAGER_RUN_CONT)) {
        error_set(why,
                  "IMAGER_RUN_CONT is 0, so each IMAGER_RUN takes only NB_OF_FRAMES=%u frames. "
                  "Write IMAGER_RUN=1 again, or set IMAGER_RUN_CONT=1.",
                  mira220_exposure_context(sensor).frames);
    } else {
        error_set(why, "a soft reset stopped it. Write IMAGER_RUN=1.");
    }
}

static bool explain_no_frame(const void *state, struct error *why)
{
    const struct mira220 *sensor = state;
    if (!mira220_can_run(sensor, why)) {
        return true;
    }
    const mirasim_activity now = activity(sensor);
    if (now == MIRASIM_ACTIVITY_IDLE && !sensor->master.requested) {
        explain_idle(sensor, why);
        return true;
    }
    const struct context context = level(sensor, STATE_EXPOSURE) ? mira220_frame_context(sensor)
                                                                 : mira220_exposure_context(sensor);
    const char *link_fault = mira220_link_fault(sensor);
    if (link_fault != NULL) {
        error_set(why, "%s", link_fault);
        return true;
    }
    if (!level(sensor, STATE_GLOB) && !mira220_frame_possible(&context, why)) {
        return true;
    }
    if (now == MIRASIM_ACTIVITY_ARMED) {
        explain_slave(sensor, why);
        return true;
    }
    return false;
}

static const struct part PART = {
    .fields = MIRA220_FIELDS,
    .field_count = FIELD_COUNT,
    .rules = MIRA220_RULES,
    .rule_count = RULE_COUNT,
    .signals = SIGNALS,
    .signal_count = SIGNAL_COUNT,
    .clock_signal = CLK_IN,
    .strobe_signal = ILLUM_TRIGGER,
    .presets = MIRA220_PRESETS,
    .preset_count = PRESET_COUNT,
    .power_up = MIRA220_POWER_UP,
    .power_down = MIRA220_POWER_DOWN,
    .start = MIRA220_START,
    .stop = MIRA220_STOP,
    .usual_clock_hz = USUAL_CLOCK_HZ,
    .max_i2c_hz = 400000,
    .otp_words = OTP_WORDS,
    .state_size = sizeof(struct mira220),
    .init = init,
    .signal_changed = signal_changed,
    .temperature_changed = mira220_temperature_changed,
    .i2c_address = i2c_address,
    .i2c_select = i2c_select,
    .register_written = register_written,
    .register_was_read = register_was_read,
    .activity = activity,
    .explain_no_frame = explain_no_frame,
    .write_statistics = mira220_write_statistics,
};

const mirasim_model MIRA220_MONO = {
    {"mira220", "1600x1400 global shutter, monochrome, CSI-2 on 1 or 2 lanes"},
    &PART,
    &MIRA220_PHYSICS[VARIANT_MONO],
    VARIANT_MONO};
const mirasim_model MIRA220_RGB = {{"mira220-rgb", "The Mira220 with a Bayer filter"},
                                   &PART,
                                   &MIRA220_PHYSICS[VARIANT_RGB],
                                   VARIANT_RGB};
const mirasim_model MIRA220_RGBIR = {{"mira220-rgbir", "The Mira220 with a 4x4 RGB-IR filter"},
                                     &PART,
                                     &MIRA220_PHYSICS[VARIANT_RGBIR],
                                     VARIANT_RGBIR};
