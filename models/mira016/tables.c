/* The constant tables: registers, rules and pixel physics. */
#include "models/mira016/mira016.h"

#define IN_BANK(bank, page, copies, name, address, bits, ...)                                      \
    BANKED_FIELD_AT(bank, (page)*REGISTER_PAGE_SIZE + (address) % REGISTER_PAGE_SIZE, copies,      \
                    name, address, 0, bits, true, 0, __VA_ARGS__),

const struct field MIRA016_FIELDS[FIELD_COUNT] = {
#define BANKLESS(name, ...) IN_BANK(MIRASIM_ANY_BANK, 0, 1, #name, __VA_ARGS__)
#define GLOBAL(name, ...) IN_BANK(0, 0, 1, #name, __VA_ARGS__)
#define PER_CONTEXT(name, ...) IN_BANK(1, 1, CONTEXT_COUNT, #name, __VA_ARGS__)
#include "models/mira016/fields.def"
};

const mirasim_rule MIRA016_RULES[RULE_COUNT] = {
#define RULE(name, id, severity, section, summary)                                                 \
    {id, MIRASIM_SEVERITY_##severity, summary, "Mira016 datasheet " section},
#include "models/mira016/rules.def"
};

/*
 * Table 3 gives the well, the dark current, the QE at 550, 850 and 940 nm, and the shutter's 93 dB
 * at 940 nm. The vendor measured a DSNU of 3.3 e-, which this reaches with the hot pixels. The rest
 * is assumed.
 */
const struct pixel_physics MIRA016_PHYSICS = {.array = {.width = ARRAY_SIDE,
                                                        .height = ARRAY_SIDE,
                                                        .pitch_um = 2.79,
                                                        .qe = {{0.85, 0.95, 0.90, 0.56, 0.36}}},
                                              .filter_letters = "",
                                              .full_well_e = 10300,
                                              .prnu = 0.005F,
                                              .dsnu_e = 3.0F,
                                              .dark_current_e_per_s = 66,
                                              .dark_current_at_c = 60,
                                              .dark_current_doubling_c = 7,
                                              .leak = 2.239e-5,
                                              .black_sun_e_per_s = 1e10,
                                              .hot_pixels = 4,
                                              .hot_pixel_e = 300,
                                              .weak_pixels = 2};
