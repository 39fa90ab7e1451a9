/* The constant tables: registers, rules and pixel physics. */
#include "models/mira220/mira220.h"

const struct field MIRA220_FIELDS[FIELD_COUNT] = {
#define FIELD(name, address, shift, bits, ...)                                                     \
    FIELD_AT(#name, address, shift, bits, false, 0, __VA_ARGS__),
#define FIELD_MSB_FIRST(name, address, shift, bits, ...)                                           \
    FIELD_AT(#name, address, shift, bits, true, 0, __VA_ARGS__),
#define FIELD_WITH_HOLES(name, address, shift, bits, ...)                                          \
    FIELD_AT(#name, address, shift, bits, false, __VA_ARGS__),
#include "models/mira220/fields.def"
};

const mirasim_rule MIRA220_RULES[RULE_COUNT] = {
#define RULE(name, id, severity, section, summary)                                                 \
    {id, MIRASIM_SEVERITY_##severity, summary, "Mira220 datasheet " section},
#include "models/mira220/rules.def"
};

/*
 * Table 5 gives the well, the dark current and the 95 dB shutter. The vendor measured a PRNU of
 * 0.46% and a DSNU of 6 e-, which these reach with the defects. The rest is assumed.
 */
#define COMMON_PHYSICS                                                                             \
    .array.width = ARRAY_WIDTH, .array.height = ARRAY_HEIGHT, .array.pitch_um = 2.79,              \
    .full_well_e = 10800, .dark_current_e_per_s = 58, .dark_current_at_c = 60, .leak = 1.778e-5,   \
    .prnu = 0.0043F, .dsnu_e = 5.7F, .dark_current_doubling_c = 7, .black_sun_e_per_s = 1e10,      \
    .hot_pixels = 12, .hot_pixel_e = 850, .weak_pixels = 10

/*
 * Table 5 gives the mono part's QE at 550, 850 and 940 nm, and each filter's in its own band and in
 * the infrared. The other entries are assumed.
 */
enum filter { R, G, B, I };
#define FILTER_QE                                                                                  \
    {                                                                                              \
        [R] = {0.04, 0.10, 0.80, 0.56, 0.36}, [G] = {0.10, 0.85, 0.20, 0.56, 0.36},                \
        [B] = {0.76, 0.12, 0.05, 0.56, 0.36}, [I] = {0.03, 0.04, 0.05, 0.56, 0.36},                \
    }

const struct pixel_physics MIRA220_PHYSICS[3] = {
    [VARIANT_MONO] = {COMMON_PHYSICS, .filter_letters = "",
                      .array.qe = {{0.85, 0.95, 0.90, 0.56, 0.36}}},
    [VARIANT_RGB] = {COMMON_PHYSICS, .filter_letters = "RGB", .array.qe = FILTER_QE,
                     .array.filter = {{G, R, G, R}, {B, G, B, G}, {G, R, G, R}, {B, G, B, G}}},
    [VARIANT_RGBIR] = {COMMON_PHYSICS, .filter_letters = "RGBI", .array.qe = FILTER_QE,
                       .array.filter = {{G, I, G, I}, {R, G, B, G}, {G, I, G, I}, {B, G, R, G}}},
};
