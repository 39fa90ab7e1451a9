/* The Mira016 as the board sees it: its signals, its bus, and who hears of what. */
#include "models/mira016/model.h"

#include "models/mira016/mira016.h"

static const struct signal_spec SIGNALS[SIGNAL_COUNT] = {
    [VDD11] = {"VDD11", MIRASIM_SIGNAL_RAIL},
    [VDD28] = {"VDD28", MIRASIM_SIGNAL_RAIL},
    [CLK_IN] = {"CLK_IN", MIRASIM_SIGNAL_CLOCK},
    [RST_N] = {"RST_N", MIRASIM_SIGNAL_INPUT},
    [REQ_1] = {"REQ_1", MIRASIM_SIGNAL_INOUT},
    [STATE_RESET] = {"RESET", MIRASIM_SIGNAL_STATE},
    [STATE_PLL_LOCKED] = {"PLL_LOCKED", MIRASIM_SIGNAL_STATE},
    [STATE_IDLE] = {"IDLE", MIRASIM_SIGNAL_STATE},
    [STATE_EXPOSURE] = {"EXPOSURE", MIRASIM_SIGNAL_STATE},
    [STATE_GLOB] = {"GLOB", MIRASIM_SIGNAL_STATE},
    [STATE_READOUT] = {"READOUT", MIRASIM_SIGNAL_STATE},
    [STATE_LOW_POWER] = {"LOW_POWER", MIRASIM_SIGNAL_STATE},
    [STATE_TRIG_ILLUM] = {"TRIG_ILLUM", MIRASIM_SIGNAL_STATE},
    [STATE_TRIG_SYNC] = {"TRIG_SYNC", MIRASIM_SIGNAL_STATE},
};

static void init(void *state, struct chip *chip, const mirasim_model *model)
{
    (void)model;
    struct mira016 *sensor = state;
    sensor->chip = chip;
    sensor->clock.hz = USUAL_CLOCK_HZ;
    mira016_power_init(sensor);
    mira016_control_init(sensor);
    mira016_sequencer_init(sensor);
    mira016_outputs_init(sensor);
    mira016_otp_init(sensor);
}

void mira016_settle(struct mira016 *sensor)
{
    mira016_power_settle(sensor);
    mira016_context_settle(sensor);
    mira016_link_settle(sensor);
    mira016_outputs_settle(sensor);
    /* The other modes wait for a start that software can give. */
    const bool armed = sensor->power.running && reg(sensor, CTRL_MODE) == MODE_FULL_EXTERNAL;
    sensor->chip->was_started = sensor->control.was_requested || armed;
}

static void signal_changed(void *state, size_t signal)
{
    if (signal == REQ_1) {
        mira016_pin_changed(state);
    } else {
        mira016_power_signal_changed(state, (enum mira016_signal)signal);
    }
    mira016_settle(state);
}

static bool i2c_select(void *state, uint8_t address, bool read)
{
    (void)read;
    struct mira016 *sensor = state;
    const bool own = address == mira016_i2c_address(sensor);
    if (own && level_of(sensor, STATE_RESET)) {
        struct error why;
        mira016_can_run(sensor, &why);
        chip_report(sensor->chip, ACCESS_IN_RESET, "address 0x%02X got no acknowledge: %s", address,
                    why.text);
        return false;
    }
    return own;
}

/* The commands act on a bit's edges, so only a write that changes it counts. */
static void field_changed(struct mira016 *sensor, enum mira016_field field)
{
    const bool rising = reg(sensor, field) != 0;
    if (field == CTRL_MODE) {
        mira016_halt(sensor);
    } else if (field == CMD_RST_SOFT_N && !rising) {
        mira016_enter_soft_reset(sensor);
    } else if (field == PARAM_HOLD && rising) {
        mira016_hold_settings(sensor);
    } else if (field == OTP_START && rising) {
        mira016_otp_start(sensor);
    } else if (field == CMD_TSENS && rising) {
        mira016_temperature_convert(sensor);
    } else if ((field == SIM_CMD_ENTER_LP_STATE || field == SIM_CMD_EXIT_LP_STATE) && rising) {
        mira016_command_sleep(sensor, field == SIM_CMD_ENTER_LP_STATE);
    } else if ((field == MIPI_CLK_ULPS_EN || field == MIPI_DATA0_ULPS_EN) && rising) {
        chip_report(sensor->chip, ASSUMED_LINK,
                    "%s is assumed to put its lane in ULPS at once, until it is cleared.",
                    name_of(field));
    } else {
        mira016_command(sensor, field, rising);
    }
}

static void register_written(void *state, uint16_t address, uint8_t value, uint8_t previous)
{
    struct mira016 *sensor = state;
    const enum mira016_field field = mira016_field_written(sensor, address, value);
    if (field < FIRST_CONTEXT_FIELD &&
        sensor->chip->bank->values[mira016_locate(sensor, address)] != previous) {
        field_changed(sensor, field);
        mira016_settle(sensor);
    }
}

static void register_was_read(void *state, uint16_t address)
{
    struct mira016 *sensor = state;
    if (mira016_field_read(sensor, address) == TSENS_VALUE) {
        chip_report(sensor->chip, ASSUMED_CALIBRATION,
                    "TSENS_VALUE is assumed to follow the Mira050's conversion: degrees C = (value "
                    "- 2 x ADC_CYC_ACT1 - 400) / 1.29.");
    }
}

/* Whether a frame will be read out with no further request. */
static bool frame_under_way(const struct mira016 *sensor)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    return sequencer->phase_ends.pending || sequencer->glob_ends.pending ||
           sequencer->first_row.pending;
}

static mirasim_activity activity(const void *state)
{
    const struct mira016 *sensor = state;
    if (level_of(sensor, STATE_RESET)) {
        return MIRASIM_ACTIVITY_OFF;
    }
    if (sensor->control.streaming) {
        return MIRASIM_ACTIVITY_STREAMING;
    }
    if (frame_under_way(sensor) || chip_sending_frame(sensor->chip)) {
        return MIRASIM_ACTIVITY_FINISHING;
    }
    return sensor->power.running && reg(sensor, CTRL_MODE) != MODE_STREAMING &&
                   !mira016_sleeps_on_command(sensor)
               ? MIRASIM_ACTIVITY_ARMED
               : MIRASIM_ACTIVITY_IDLE;
}

static void explain_waiting(const struct mira016 *sensor, struct error *why)
{
    const char *request = mira016_drives_pin(sensor)
                              ? "Write 1 and then 0 to CMD_REQ_1 (0x000A in bank 0); the REQ_1 pin "
                                "is a trigger's output."
                              : "Write 1 and then 0 to CMD_REQ_1 (0x000A in bank 0), or pulse the "
                                "REQ_1 pin.";
    const struct context context = mira016_next_context(sensor);
    const enum control_mode mode = reg(sensor, CTRL_MODE);
    if (mira016_sleeps_on_command(sensor)) {
        error_set(why, "it is in its low-power state. Pulse SIM_CMD_EXIT_LP_STATE.");
    } else if (sensor->sequencer.phase == PHASE_EXPOSURE) {
        error_set(why, "it is exposing, and waits for REQ_FRAME. %s",
                  reg(sensor, SINGLE_PIN_CTRL)
                      ? "Take REQ_1 or CMD_REQ_1 low."
                      : "Pulse CMD_REQ_2, or set SINGLE_PIN_CTRL=1: the package has no REQ_2.");
    } else if (mode == MODE_STREAMING) {
        error_set(why, "it %s. %s",
                  sensor->control.was_requested ? "is stopped" : "was never started", request);
    } else if (mode == MODE_FULL_EXTERNAL) {
        error_set(why, "it is in full external mode, and waits for REQ_EXP. %s", request);
    } else {
        error_set(why, "in CTRL_MODE=%d it waits for a request, which takes NROF_FRAMES=%u. %s",
                  (int)mode, of(&context, NROF_FRAMES), request);
    }
}

static bool explain_no_frame(const void *state, struct error *why)
{
    const struct mira016 *sensor = state;
    const struct sequencer *sequencer = &sensor->sequencer;
    if (!mira016_can_run(sensor, why) || !mira016_link_works(sensor, why)) {
        return true;
    }
    if (!frame_under_way(sensor)) {
        explain_waiting(sensor, why);
        return true;
    }
    const struct shot *next =
        sequencer->glob_ends.pending ? &sequencer->sampled : &sequencer->exposing;
    return !sequencer->first_row.pending && !mira016_frame_possible(sensor, &next->context, why);
}

static const struct part PART = {
    .fields = MIRA016_FIELDS,
    .field_count = FIELD_COUNT,
    .rules = MIRA016_RULES,
    .rule_count = RULE_COUNT,
    .signals = SIGNALS,
    .signal_count = SIGNAL_COUNT,
    .clock_signal = CLK_IN,
    .strobe_signal = REQ_1,
    .presets = MIRA016_PRESETS,
    .preset_count = PRESET_COUNT,
    .power_up = MIRA016_POWER_UP,
    .power_down = MIRA016_POWER_DOWN,
    .start = MIRA016_START,
    .stop = MIRA016_STOP,
    .usual_clock_hz = USUAL_CLOCK_HZ,
    .max_i2c_hz = 400000,
    .otp_words = OTP_WORDS,
    .bank_select = BANK_SEL,
    .state_size = sizeof(struct mira016),
    .init = init,
    .signal_changed = signal_changed,
    .temperature_changed = mira016_temperature_changed,
    .i2c_address = mira016_i2c_address,
    .i2c_select = i2c_select,
    .locate = mira016_locate,
    .visible_copy = mira016_visible_copy,
    .register_written = register_written,
    .register_was_read = register_was_read,
    .activity = activity,
    .explain_no_frame = explain_no_frame,
    .write_statistics = mira016_write_statistics,
    .tiles_summed = mira016_tiles_summed,
};

const mirasim_model MIRA016 = {
    {"mira016", "400x400 global shutter with background light cancellation, CSI-2 on 1 lane"},
    &PART,
    &MIRA016_PHYSICS,
    0};
