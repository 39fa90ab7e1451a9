/*
 * One part's tables, and what its sequences share with the other's. The file that includes this
 * first includes smartsens.h, and then defines PER(), ONLY_030(), ONLY_130() and PART_TITLE.
 */
#ifndef MODELS_SMARTSENS_TABLES_H
#define MODELS_SMARTSENS_TABLES_H

#include "models/smartsens/smartsens.h"

#define BYTE(address, reset, source)                                                               \
    FIELD(REG_##address, 0x##address, 0, 8, reset, READ_WRITE, source,                             \
          "The whole byte, and the source of its reset value. Bits of no other field are stored "  \
          "only")

enum {
#define FIELD(name, ...) INDEX_OF_##name,
#include "models/smartsens/fields.def"
#undef FIELD
};

static const struct field FIELDS[] = {
#define FIELD(name, address, shift, bits, ...)                                                     \
    FIELD_AT(#name, address, shift, bits, true, 0, __VA_ARGS__),
#include "models/smartsens/fields.def"
#undef FIELD
};

static const struct field *const FIELDS_BY_NAME[FIELD_NAME_COUNT] = {
#define FIELD(name, ...) [name] = &FIELDS[INDEX_OF_##name],
#include "models/smartsens/fields.def"
#undef FIELD
};

#define SEVERITY(name) MIRASIM_SEVERITY_##name
static const mirasim_rule RULES[] = {
#define RULE(name, id, severity, section, summary)                                                 \
    {id, SEVERITY(severity), summary, PART_TITLE " datasheet " section},
#include "models/smartsens/rules.def"
#undef RULE
};

static const struct signal_spec SIGNALS[] = {
    [DOVDD] = {"DOVDD", MIRASIM_SIGNAL_RAIL},
    [DVDD] = {"DVDD", MIRASIM_SIGNAL_RAIL},
    [AVDD] = {"AVDD", MIRASIM_SIGNAL_RAIL},
    [EXTCLK] = {"EXTCLK", MIRASIM_SIGNAL_CLOCK},
    [XSHUTDOWN] = {"XSHUTDOWN", MIRASIM_SIGNAL_INOUT}, /* for its pull-up */
    [SID0] = {"SID0", MIRASIM_SIGNAL_INPUT},
    [SID1] = {"SID1", MIRASIM_SIGNAL_INPUT},
    [TRIGGER] = {PER("TRIG", "TRIGL"), MIRASIM_SIGNAL_INPUT},
    [LEDSTROBE] = {"LEDSTROBE", MIRASIM_SIGNAL_OUTPUT},
    [STATE_RESET] = {"RESET", MIRASIM_SIGNAL_STATE},
    [STATE_SLEEP] = {"SLEEP", MIRASIM_SIGNAL_STATE},
    [STATE_IDLE] = {"IDLE", MIRASIM_SIGNAL_STATE},
    [STATE_EXPOSURE] = {"EXPOSURE", MIRASIM_SIGNAL_STATE},
    [STATE_READOUT] = {"READOUT", MIRASIM_SIGNAL_STATE},
    ONLY_130([FSYNC] = {"FSYNC", MIRASIM_SIGNAL_INOUT}, [TRIGS] = {"TRIGS", MIRASIM_SIGNAL_INPUT})};

#define PUT(name, value) SET(INDEX_OF_##name, value)

/* Each wait is a little over the datasheet's. */
static const struct step POWER_UP[] = {DRIVE(XSHUTDOWN, 0),
                                       DRIVE(DOVDD, 1800),
                                       WAIT_US(100),
                                       DRIVE(DVDD, PER(1500, 1200)),
                                       WAIT_US(1100),
                                       DRIVE(AVDD, PER(2800, 2500)),
                                       WAIT_US(2100),
                                       DRIVE(XSHUTDOWN, 1),
                                       CLOCK_ON,
                                       WAIT_US(2100),
                                       DONE};
static const struct step POWER_DOWN[] = {
    DRIVE(XSHUTDOWN, 0), DRIVE(EXTCLK, 0), WAIT_US(100), DRIVE(AVDD, 0),
    DRIVE(DVDD, 0),      DRIVE(DOVDD, 0),  WAIT_US(100), DONE};
static const struct step START[] = {PUT(STREAM, 1), DONE};
static const struct step STOP[] = {PUT(STREAM, 0), DONE};

#define SC_PART(presets_table, init_function)                                                      \
    {                                                                                              \
        .fields = FIELDS, .field_count = COUNT_OF(FIELDS), .rules = RULES,                         \
        .rule_count = COUNT_OF(RULES), .signals = SIGNALS, .signal_count = COUNT_OF(SIGNALS),      \
        .clock_signal = EXTCLK, .strobe_signal = LEDSTROBE, .presets = (presets_table),            \
        .preset_count = COUNT_OF(presets_table), .power_up = POWER_UP, .power_down = POWER_DOWN,   \
        .start = START, .stop = STOP, .usual_clock_hz = 24000000, .max_i2c_hz = 400000,            \
        .state_size = sizeof(struct sc), .init = (init_function),                                  \
        .signal_changed = sc_signal_changed, .temperature_changed = sc_temperature_changed,        \
        .i2c_address = sc_i2c_address, .i2c_select = sc_i2c_select,                                \
        .register_written = sc_register_written, .register_was_read = sc_register_was_read,        \
        .activity = sc_activity, .explain_no_frame = sc_explain_no_frame                           \
    }

#endif
