/* The constant tables: the register, rules and pixel physics. */
#include "models/naneye/naneye.h"

const struct field NANEYE_FIELDS[FIELD_COUNT] = {
#define FIELD(name, address, shift, bits, ...)                                                     \
    FIELD_AT(#name, address, shift, bits, true, 0, __VA_ARGS__),
#include "models/naneye/fields.def"
};

const mirasim_rule NANEYE_RULES[RULE_COUNT] = {
#define RULE(name, id, severity, section, summary)                                                 \
    {id, MIRASIM_SEVERITY_##severity, summary, "NanEye datasheet " section},
#include "models/naneye/rules.def"
};

/*
 * Figure 11 gives the largest well, a PRNU of 5% and a DSNU of 53 e-, which these reach with the
 * defects. The dark current and the defects are assumed.
 */
#define COMMON_PHYSICS                                                                             \
    .array.width = MANCHESTER_WIDTH, .array.height = MANCHESTER_HEIGHT, .array.pitch_um = 3,       \
    .array.f_number = 4, .full_well_e = 17000, .prnu = 0.0496F, .dsnu_e = 53.3F,                   \
    .dark_current_e_per_s = 50, .dark_current_at_c = 25, .dark_current_doubling_c = 8,             \
    .weak_pixels = 4

/* From the responsivities of Figures 13 and 14, where 92 at 625 nm is Figure 11's QE of 30%. */
#define QE_AT(nm, responsivity) (0.30 * (responsivity) / 92 * 625 / (nm))
#define QE(blue, green, red, at_850, at_940)                                                       \
    {                                                                                              \
        QE_AT(450, blue), QE_AT(550, green), QE_AT(610, red), QE_AT(850, at_850),                  \
            QE_AT(940, at_940)                                                                     \
    }

enum filter { R, G, B };

const struct pixel_physics NANEYE_PHYSICS[VARIANT_COUNT] = {
    [VARIANT_MONO] = {COMMON_PHYSICS, .filter_letters = "",
                      .array.qe = {QE(69.5, 79.6, 89.8, 51.6, 24)}},
    [VARIANT_RGB] = {COMMON_PHYSICS, .filter_letters = "RGB",
                     .array.qe = {[R] = QE(1, 1, 81, 51, 24),
                                  [G] = QE(8, 64, 16.6, 48, 24),
                                  [B] = QE(58, 5, 1, 48, 23)},
                     .array.filter = {{G, R, G, R}, {B, G, B, G}, {G, R, G, R}, {B, G, B, G}}},
};
