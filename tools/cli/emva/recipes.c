#include "tools/cli/emva/recipes.h"

#include "sim/core/util.h"

/* Table 3. */
#define MIRA016                                                                                    \
    .model = "mira016", .exposure_field = "EXP_TIME_L", .shortest = 100, .longest = 10000,         \
    .long_exposure = {{"EXP_TIME_L", 2000000}}, .pitch_um = 2.79

/* Table 5. */
#define MIRA220                                                                                    \
    .point = "", .exposure_field = "EXP_TIME", .shortest = 10, .longest = 1200,                    \
    .long_exposure = {{"VBLANK", 60000}, {"EXP_TIME", 60000}}, .pitch_um = 2.79,                   \
    .stated = {[FIGURE_SATURATION_E] = {10800, NULL},                                              \
               [FIGURE_DARK_NOISE_E] = {7.0, NULL},                                                \
               [FIGURE_RANGE] = {63.7, NULL},                                                      \
               [FIGURE_SNR] = {40, NULL},                                                          \
               [FIGURE_DARK_CURRENT] = {58, NULL}}

#define SMARTSENS                                                                                  \
    .point = "", .exposure_field = "EXPOSURE", .shortest = 80, .longest = 8000,                    \
    .long_exposure = {{"VTS", 60008}, {"EXPOSURE", 16 * 60000}}

#define NANEYE                                                                                     \
    .exposure_field = "ROWS_IN_RESET", .shortest = 248, .longest = 0,                              \
    .long_exposure = {{"ROWS_IN_RESET", 0}}, .pitch_um = 3

/* A column of Figure 11, whose 625 nm fall in the band of 610. */
#define NANEYE_GAIN(step, responsivity, noise, full_scale, dsnu, prnu, ...)                        \
    {                                                                                              \
        NANEYE, .model = "naneye", .point = "gain" #step,                                          \
                .settings = {{"INVERSE_GAIN", 3 - (step)}}, .bands = {{610, 0, 30}}, .stated = {   \
                    [FIGURE_RESPONSIVITY] = {responsivity, NULL},                                  \
                    [FIGURE_DARK_NOISE_DN] = {noise, NULL},                                        \
                    [FIGURE_SATURATION_DN] = {full_scale, NULL},                                   \
                    [FIGURE_DSNU_DN] = {dsnu, NULL},                                               \
                    [FIGURE_PRNU] = {prnu, NULL},                                                  \
                    __VA_ARGS__                                                                    \
                }                                                                                  \
    }
#define WELL(...) [FIGURE_SATURATION_E] = {__VA_ARGS__}
#define SNR(...) [FIGURE_SNR] = {__VA_ARGS__}
#define RANGE(...) [FIGURE_RANGE] = {__VA_ARGS__}

static const char NOT_THE_FULL_SCALE[] = "contradicts its own full scale, responsivity and QE";
static const char NOT_THE_NOISE[] = "contradicts its own full scale and dark noise";

static const struct recipe RECIPES[] = {
    {MIRA016, .point = "gain1", .bands = {{550, 0, 95}, {850, 0, 56}, {940, 0, 36}},
     .stated = {[FIGURE_SATURATION_E] = {10300, NULL}, [FIGURE_DARK_CURRENT] = {66, NULL}}},
    {MIRA016, .point = "gain2", .settings = {{"BIAS_RG_MULT", 1}}, .bands = {{550, 0, 95}},
     .stated = {[FIGURE_DARK_NOISE_E] = {6.1, NULL}}},
    /* Figure 13. */
    {SMARTSENS, .model = "mira030", .pitch_um = 3.744,
     .bands = {{550, 0, 0}, {850, 0, 0}, {940, 0, 0}},
     .stated = {WELL(7000, NULL), [FIGURE_DARK_NOISE_E] = {11, NULL}, RANGE(56, NULL),
                SNR(38, NULL)}},
    /* Figure 15, whose noise is "under 8". */
    {SMARTSENS, .model = "mira130", .pitch_um = 2.7,
     .bands = {{550, 0, 0}, {850, 0, 58}, {940, 0, 36}},
     .stated = {WELL(9000, NULL), [FIGURE_DARK_NOISE_E] = {8, NULL},
                RANGE(57, "contradicts its own well and noise, which give 61 dB"), SNR(40, NULL)}},
    {MIRA220, .model = "mira220", .bands = {{550, 0, 95}, {850, 0, 56}, {940, 0, 36}}},
    {MIRA220, .model = "mira220-rgb",
     .bands = {{550, 'G', 85}, {450, 'B', 76}, {610, 'R', 80}, {850, 'G', 56}, {940, 'G', 36}}},
    {MIRA220, .model = "mira220-rgbir",
     .bands = {{550, 'G', 85}, {450, 'B', 76}, {610, 'R', 80}, {850, 'I', 56}, {940, 'I', 36}}},
    NANEYE_GAIN(0, 4.6, 1.0, 655, 2.8, 5.0, WELL(17000, NOT_THE_FULL_SCALE),
                SNR(44, NOT_THE_FULL_SCALE), RANGE(56, NULL)),
    NANEYE_GAIN(1, 5.5, 1.1, 890, 3.5, 4.8, WELL(15800, NOT_THE_FULL_SCALE), SNR(41, NULL),
                RANGE(58, NULL)),
    NANEYE_GAIN(2, 7.2, 1.6, 834, 4.7, 5.0, WELL(13500, NOT_THE_FULL_SCALE), SNR(40, NULL),
                RANGE(53, NOT_THE_NOISE)),
    NANEYE_GAIN(3, 11.5, 2.6, 808, 7.0, 5.2, WELL(6800, NOT_THE_FULL_SCALE), SNR(38, NULL),
                RANGE(49, NOT_THE_NOISE)),
    /* Figure 11 is of the monochrome part alone. */
    {NANEYE, .model = "naneye-rgb", .point = "",
     .bands = {{550, 'G', 0}, {450, 'B', 0}, {610, 'R', 0}}},
};

const struct recipe *recipe_at(size_t index)
{
    return index < COUNT_OF(RECIPES) ? &RECIPES[index] : NULL;
}
