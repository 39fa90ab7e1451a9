/* The names that the shared code uses. A part may lack some. */
#ifndef MODELS_SMARTSENS_NAMES_H
#define MODELS_SMARTSENS_NAMES_H

#define ONLY_030(...) __VA_ARGS__
#define ONLY_130(...) __VA_ARGS__

enum sc_field {
#define FIELD(name, ...) name,
#define BYTE(address, ...) REG_##address,
#include "models/smartsens/fields.def"
#undef FIELD
#undef BYTE
    FIELD_NAME_COUNT
};

enum sc_rule {
#define RULE(name, ...) name,
#include "models/smartsens/rules.def"
#undef RULE
};

#undef ONLY_030
#undef ONLY_130

/* The rails come first, in the order they are switched on. The Mira130's own pins come last. */
enum sc_signal {
    DOVDD,
    DVDD,
    AVDD,
    EXTCLK,
    XSHUTDOWN,
    SID0,
    SID1,
    TRIGGER,
    LEDSTROBE,
    STATE_RESET,
    STATE_SLEEP,
    STATE_IDLE,
    STATE_EXPOSURE,
    STATE_READOUT,
    FSYNC,
    TRIGS
};
enum { RAIL_COUNT = EXTCLK };

#endif
