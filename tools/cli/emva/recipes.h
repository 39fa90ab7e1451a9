/* How each sensor is set up for measuring, and what its datasheet says it should give. */
#ifndef TOOLS_CLI_EMVA_RECIPES_H
#define TOOLS_CLI_EMVA_RECIPES_H

#include <stddef.h>
#include <stdint.h>

enum figure {
    FIGURE_GAIN,
    FIGURE_QE,
    FIGURE_RESPONSIVITY,
    FIGURE_DARK_NOISE_E,
    FIGURE_DARK_NOISE_DN,
    FIGURE_SATURATION_E,
    FIGURE_SATURATION_DN,
    FIGURE_SNR,
    FIGURE_RANGE,
    FIGURE_EMVA_RANGE,
    FIGURE_LINEARITY,
    FIGURE_DSNU_E,
    FIGURE_DSNU_DN,
    FIGURE_PRNU,
    FIGURE_DARK_CURRENT,
    FIGURE_COUNT
};

enum { MAX_SETTINGS = 3, MAX_BANDS = 5, DARK_CURRENT_AT_C = 60 };

struct setting {
    const char *field; /* NULL ends a list */
    uint32_t value;
};

struct stated {
    double value;          /* 0 if the datasheet gives none */
    const char *set_aside; /* why the model does not follow it; NULL if it does */
};

struct band {
    uint32_t nanometres; /* one of the scenes' bands; 0 ends a list */
    char filter;         /* of a colour sensor */
    double stated_qe;
};

/* One operating point, on top of the default preset. */
struct recipe {
    const char *model;
    const char *point; /* empty if the model has but one */
    struct setting settings[MAX_SETTINGS];
    const char *exposure_field;
    uint32_t shortest;
    uint32_t longest;
    struct setting long_exposure[MAX_SETTINGS]; /* for the dark current */
    double pitch_um;
    struct band bands[MAX_BANDS]; /* the sweep is made in the first */
    struct stated stated[FIGURE_COUNT];
};

/* NULL past the last. */
const struct recipe *recipe_at(size_t index);

#endif
