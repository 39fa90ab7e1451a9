/* Mira030: 640 x 480, global shutter, on CSI-2, LVDS or DVP. The rest is in models/smartsens. */
#include "models/mira030/model.h"

#include "models/smartsens/smartsens.h"

#define PART_TITLE "Mira030"
#define PER(mira030, mira130) mira030
#define ONLY_030(...) __VA_ARGS__
#define ONLY_130(...)
#include "models/smartsens/tables.h"

/* Figures 9 and 10. */
static const struct rail RAILS[RAIL_COUNT] = {[DOVDD] = {1, 1700, 1900, 2200},
                                              [DVDD] = {2, 1400, 1600, 1800},
                                              [AVDD] = {3, 2700, 2900, 3400}};

/* In vendors' tables, byte 4 changes the rate only together with multiplier code 1. */
static struct pll_output system_pll(uint32_t input_hz, struct pll pll)
{
    const uint32_t multiplier_code = pll.bytes[3] & 3U;
    const uint32_t divisor = multiplier_code == 1 ? 5 + (pll.bytes[4] & 3U) : 5;
    return sc_pll_output(input_hz, pll, multiplier_code, divisor);
}

/* Figure 39. */
static double coarse_gain(uint32_t code, bool *valid)
{
    return sc_doublings(code >> 2 & 7, valid);
}

static const struct sc_traits TRAITS = {
    .fields = FIELDS_BY_NAME,
    .rails = {RAILS, RAIL_COUNT, SUPPLY_RANGE, SUPPLY_OVERVOLTAGE},
    .system_pll = system_pll,
    .exposure_margin = 6,
    .lines_a_blank_row = 2,
    .unit_fine_gain = 0x10,
    .coarse_gain = coarse_gain,
    .group_size = 10,
    .most_lanes = 2,
    .phy_follows_depth = true,
    .even_packets = true,
    /* With row noise and 10-bit quantisation, 10.7 e-. */
    .read_noise_e = 10.45F};

/* The well and the noise meet all four of Figure 13's 7 ke-, 11 e-, 56 dB and 38 dB. The rest is
 * assumed. */
static const struct pixel_physics PHYSICS = {.array = {.width = 656,
                                                       .height = 512,
                                                       .pitch_um = 3.744,
                                                       .qe = {{0.70, 0.80, 0.72, 0.35, 0.18}}},
                                             .filter_letters = "",
                                             .full_well_e = 7050,
                                             .prnu = 0.008F,
                                             .dsnu_e = 6,
                                             .dark_current_e_per_s = 100,
                                             .dark_current_at_c = 60,
                                             .dark_current_doubling_c = 7,
                                             .leak = 1.0 / 7500,
                                             .hot_pixels = 3,
                                             .hot_pixel_e = 500,
                                             .weak_pixels = 2};

/* A 72 MHz system clock and two lanes of 360 Mbit/s, from 24 MHz. */
static const struct step BASE[] = {PUT(SOFT_RESET, 1),
                                   WAIT_US(1000),
                                   PUT(LANES_LESS_1, 1),
                                   PUT(LANE_DISABLE, 0xC),
                                   PUT(LINK_PLL_RATIOS, 0x3B0E1E33),
                                   PUT(HTS, 800),
                                   PUT(VTS, 3000),
                                   PUT(EXPOSURE, 40 * STEPS_A_LINE),
                                   DONE};

static const struct step AT_180_FPS[] = {PUT(AREA_Y_START, 14), PUT(AREA_Y_END, 497),
                                         PUT(Y_OFFSET, 2), PUT(VTS, 500), DONE};
static const struct step LVDS[] = {PUT(LVDS_EN, 1), DONE};
static const struct step DVP[] = {PUT(MIPI_POWER_DOWN, 3), PUT(LANE_DISABLE, 0xF),
                                  PUT(REG_301C, 0xB4), DONE};
static const struct step EVERY_SECOND_ROW[] = {PUT(ROW_STEP, 0x22), PUT(Y_OFFSET, 4),
                                               PUT(HEIGHT, 240), PUT(VTS, 300), DONE};
static const struct step ARMED[] = {PUT(TRIGGER_EN, 1), PUT(STREAM, 1), DONE};

static const struct preset PRESETS[] = {
    {{"default", "640x480 RAW10 at 30 fps, 0.44 ms, two lanes"}, {BASE}, NULL},
    {{"180fps", "The same at 180 fps"}, {BASE, AT_180_FPS}, NULL},
    {{"640x240", "Every second row, at 300 fps"}, {BASE, EVERY_SECOND_ROW}, NULL},
    {{"lvds", "180 fps on two LVDS lanes"}, {BASE, AT_180_FPS, LVDS}, NULL},
    {{"dvp", "30 fps on the parallel output, to an 8-bit host"}, {BASE, DVP}, NULL},
    {{"trigger", "As default, but armed: each rising edge on TRIG is one frame"},
     {BASE, ARMED},
     NULL},
};

static void init(void *state, struct chip *chip, const mirasim_model *model)
{
    sc_init(state, chip, model, &TRAITS);
}

static const struct part PART = SC_PART(PRESETS, init);

const mirasim_model MIRA030 = {
    {"mira030", "640x480 global shutter, monochrome, on CSI-2, LVDS or DVP"}, &PART, &PHYSICS, 0};
