/* The NanEye as the board sees it: its signals, its supply and its presets. */
#include "models/naneye/model.h"

#include "models/naneye/naneye.h"
#include "sim/board/rails.h"

enum { USUAL_MV = 2100, LEAST_FREE_MV = 1800, LEAST_FPS = 38, LEAST_C = -20, MOST_C = 60 };

static const struct signal_spec SIGNALS[SIGNAL_COUNT] = {
    [VDDD] = {"VDDD", MIRASIM_SIGNAL_RAIL},
    [SDA] = {"SDA", MIRASIM_SIGNAL_INOUT},
    [SCL] = {"SCL", MIRASIM_SIGNAL_INOUT},
    [LED] = {"LED", MIRASIM_SIGNAL_INPUT},
    [LED_LIT] = {"LED_LIT", MIRASIM_SIGNAL_OUTPUT},
    [STATE_SYNC] = {"SYNC", MIRASIM_SIGNAL_STATE},
    [STATE_READOUT] = {"READOUT", MIRASIM_SIGNAL_STATE},
    [STATE_CONFIG] = {"CONFIG", MIRASIM_SIGNAL_STATE},
};

/* Figures 8 and 9. */
static const struct rail RAILS[] = {[VDDD] = {0, 1600, 2400, 3000}};
static const struct rail_table SUPPLY = {RAILS, COUNT_OF(RAILS), SUPPLY_RANGE, SUPPLY_OVERVOLTAGE};

static void init(void *state, struct chip *chip, const mirasim_model *model)
{
    (void)model;
    struct naneye *sensor = state;
    sensor->chip = chip;
    naneye_sequencer_init(sensor);
}

/* Figure 9, note 1. */
static void check_low_supply(struct naneye *sensor)
{
    const uint32_t millivolts = level(sensor, VDDD);
    if (millivolts >= RAILS[VDDD].least && millivolts < LEAST_FREE_MV &&
        naneye_frame_rate(sensor) <= LEAST_FPS) {
        chip_report(sensor->chip, SUPPLY_RANGE,
                    "VDDD is %u mV, which gives %.1f fps. Below %d mV the rate must stay above %d "
                    "fps, so raise it.",
                    millivolts, naneye_frame_rate(sensor), LEAST_FREE_MV, LEAST_FPS);
    }
}

static void supply_changed(struct naneye *sensor)
{
    if (!rail_works(sensor->chip, &SUPPLY, VDDD)) {
        naneye_power_off(sensor);
        return;
    }
    rail_check_maximum(sensor->chip, &SUPPLY, VDDD);
    rail_check_range(sensor->chip, &SUPPLY, VDDD);
    check_low_supply(sensor);
    if (sensor->phase == PHASE_OFF) {
        naneye_power_on(sensor);
    } else {
        naneye_retune(sensor);
    }
}

static void signal_changed(void *state, size_t signal)
{
    struct naneye *sensor = state;
    if (signal == VDDD) {
        supply_changed(sensor);
    } else if (signal == LED) {
        signal_set(&sensor->chip->signals[LED_LIT], level(sensor, LED));
    } else {
        naneye_pair_changed(sensor);
    }
}

static void temperature_changed(void *state)
{
    struct naneye *sensor = state;
    const double celsius = sensor->chip->temperature_c;
    if (celsius < LEAST_C || celsius > MOST_C) {
        chip_report(sensor->chip, TEMPERATURE_RANGE, "the die is at %g C. Keep it within %d to %d.",
                    celsius, LEAST_C, MOST_C);
    }
    check_low_supply(sensor);
    naneye_retune(sensor);
}

static mirasim_activity activity(const void *state)
{
    const struct naneye *sensor = state;
    return sensor->phase == PHASE_OFF ? MIRASIM_ACTIVITY_OFF : MIRASIM_ACTIVITY_STREAMING;
}

static bool explain_no_frame(const void *state, struct error *why)
{
    const struct naneye *sensor = state;
    return rail_explain_missing(sensor->chip, &SUPPLY, why);
}

static const struct step POWER_UP[] = {DRIVE(VDDD, USUAL_MV), DONE};
static const struct step POWER_DOWN[] = {DRIVE(VDDD, 0), DONE};

/* The reset values, but for the VRST_PIXEL that Figure 29 advises. */
static const struct step ADVISED[] = {
    SET(VRST_PIXEL, ADVISED_VRST_PIXEL), SET(ROWS_IN_RESET, 1), SET(VREF_CDS, ADVISED_VREF_CDS),
    SET(OFFSET, USUAL_OFFSET),           SET(INVERSE_GAIN, 2),  DONE};
static const struct step LEAST_SUPPLY[] = {DRIVE(VDDD, 1600), DONE};
static const struct step MOST_SUPPLY[] = {DRIVE(VDDD, 2400), DONE};

static const struct preset PRESETS[] = {
    {{"default", "249x250 RAW10, 56 fps at 2.1 V, exposed for nearly the whole frame"},
     {ADVISED},
     NULL},
    {{"43fps", "The same at 1.6 V"}, {LEAST_SUPPLY, ADVISED}, NULL},
    {{"62fps", "The same at 2.4 V"}, {MOST_SUPPLY, ADVISED}, NULL},
};

static const struct part PART = {
    .fields = NANEYE_FIELDS,
    .field_count = FIELD_COUNT,
    .rules = NANEYE_RULES,
    .rule_count = RULE_COUNT,
    .signals = SIGNALS,
    .signal_count = SIGNAL_COUNT,
    .clock_signal = NO_SIGNAL,
    .strobe_signal = LED_LIT,
    .presets = PRESETS,
    .preset_count = COUNT_OF(PRESETS),
    .power_up = POWER_UP,
    .power_down = POWER_DOWN,
    .state_size = sizeof(struct naneye),
    .init = init,
    .signal_changed = signal_changed,
    .temperature_changed = temperature_changed,
    .host_write = naneye_host_write,
    .activity = activity,
    .explain_no_frame = explain_no_frame,
};

const mirasim_model NANEYE_MONO = {
    {"naneye", "249x250 rolling shutter, monochrome, on one Manchester LVDS pair"},
    &PART,
    &NANEYE_PHYSICS[VARIANT_MONO],
    VARIANT_MONO};
const mirasim_model NANEYE_RGB = {{"naneye-rgb", "The NanEye with a Bayer filter"},
                                  &PART,
                                  &NANEYE_PHYSICS[VARIANT_RGB],
                                  VARIANT_RGB};
