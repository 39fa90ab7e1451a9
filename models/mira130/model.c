/* Mira130: 1080 x 1280, global shutter with HDR, on CSI-2 or LVDS. The rest is in models/smartsens.
 */
#include "models/mira130/model.h"

#include "models/smartsens/smartsens.h"

#define PART_TITLE "Mira130"
#define PER(mira030, mira130) mira130
#define ONLY_030(...)
#define ONLY_130(...) __VA_ARGS__
#include "models/smartsens/tables.h"

/* Figures 11 and 12. */
static const struct rail RAILS[RAIL_COUNT] = {[DOVDD] = {1, 1700, 1900, 2200},
                                              [DVDD] = {2, 1140, 1260, 1400},
                                              [AVDD] = {3, 2400, 2600, 3000}};

static struct pll_output system_pll(uint32_t input_hz, struct pll pll)
{
    return sc_pll_output(input_hz, pll, pll.bytes[4] >> 4U, (pll.bytes[2] & 0xFU) + 1);
}

/* Figure 45. */
static double coarse_gain(uint32_t code, bool *valid)
{
    const double gain = sc_doublings(code >> 2 & 7, valid) * (code & 0x20 ? 1.8125 : 1);
    *valid = code == 0x03 || (*valid && (code & 0xE3) == 0x23);
    return gain;
}

static const struct sc_traits TRAITS = {
    .fields = FIELDS_BY_NAME,
    .rails = {RAILS, RAIL_COUNT, SUPPLY_RANGE, SUPPLY_OVERVOLTAGE},
    .shutdown_resets = true,
    .system_pll = system_pll,
    .exposure_margin = 8,
    .extra_rows = 26,
    .lines_a_blank_row = 1,
    .least_hts = 750,
    .least_row_offset = 4,
    .unit_fine_gain = 0x20,
    .coarse_gain = coarse_gain,
    .group_size = 16,
    .most_lanes = 4,
    .lane_bps_limit = 1250000000,
    /* With row noise and 10-bit quantisation, 7.9 e-. */
    .read_noise_e = 7.35F};

/*
 * Figure 15 gives the leak and the QE in the infrared. Its 9 ke- is the linear part of the well,
 * and its 40 dB of SNR needs a little more. The rest is assumed.
 */
static const struct pixel_physics PHYSICS = {.array = {.width = 1112,
                                                       .height = 1312,
                                                       .pitch_um = 2.7,
                                                       .qe = {{0.80, 0.90, 0.85, 0.57, 0.36}}},
                                             .filter_letters = "",
                                             .full_well_e = 9300,
                                             .prnu = 0.006F,
                                             .dsnu_e = 5,
                                             .dark_current_e_per_s = 60,
                                             .dark_current_at_c = 60,
                                             .dark_current_doubling_c = 7,
                                             .leak = 1.0 / 7500,
                                             .hot_pixels = 8,
                                             .hot_pixel_e = 700,
                                             .weak_pixels = 6};

/* A 121.5 MHz system clock and four lanes of 600 Mbit/s, from 24 MHz. */
static const struct step BASE[] = {PUT(SOFT_RESET, 1),
                                   WAIT_US(1000),
                                   PUT(LINK_PLL_RATIOS, 0x36041324),
                                   PUT(LINK_PLL_MODE, 0x24),
                                   PUT(SYSTEM_PLL_RATIOS, 0xE5050004),
                                   PUT(SYSTEM_PLL_MODE, 0x51),
                                   PUT(HTS, 750),
                                   PUT(VTS, 5400),
                                   PUT(BLC_TARGET, 0x91),
                                   PUT(ANALOG_FINE, 0x20),
                                   PUT(EXPOSURE, 162 * STEPS_A_LINE),
                                   DONE};

static const struct step AT_120_FPS[] = {PUT(VTS, 1350), DONE};
static const struct step LVDS[] = {PUT(LVDS_SELECT, 1), DONE};
static const struct step HDR[] = {PUT(HDR_EN, 1), PUT(EXPOSURE, 2880), PUT(HDR_EXPOSURE, 10), DONE};
static const struct step CALIBRATED[] = {PUT(HDR_POINT_READ, 3), PUT(HDRC_RATIO, 254),
                                         PUT(VTS, 3240), DONE};
static const struct step BINNED[] = {PUT(VBIN_EN, 1),
                                     PUT(ROW_STEP, 0x22),
                                     PUT(VBIN_ANALOG, 0xBE),
                                     PUT(VBIN_TIMING, 1),
                                     PUT(VBIN_MODE, 1),
                                     PUT(HBIN_EN, 1),
                                     PUT(HBIN_SETUP, 0x14),
                                     PUT(HBIN_MODE, 0xF5),
                                     PUT(WIDTH, 544),
                                     PUT(HEIGHT, 640),
                                     PUT(X_OFFSET, 6),
                                     PUT(Y_OFFSET, 8),
                                     DONE};
static const struct step SYNC_OUT[] = {PUT(FSYNC_PAD, 2), PUT(FSYNC_OUT_EN, 1), DONE};
static const struct step SYNC_IN[] = {PUT(SYNC_END_MANUAL, 1), PUT(SYNC_RESETS_ROW, 1), DONE};
static const struct step ARMED[] = {PUT(FSYNC_PAD, 1), PUT(TRIGGER_EN, 1), PUT(STREAM, 1), DONE};

static const struct preset PRESETS[] = {
    {{"default", "1080x1280 RAW10 at 30 fps, 1 ms, four lanes"}, {BASE}, NULL},
    {{"120fps", "The same at 120 fps"}, {BASE, AT_120_FPS}, NULL},
    {{"lvds", "120 fps on four LVDS lanes"}, {BASE, AT_120_FPS, LVDS}, NULL},
    {{"hdr", "Two slopes, 288 to 1, at 120 fps"}, {BASE, AT_120_FPS, HDR}, "wedge"},
    {{"hdrc", "The same with HDR calibration, at 50 fps"}, {BASE, HDR, CALIBRATED}, "wedge"},
    {{"binned", "544x640, each the mean of 2x2 pixels, at 120 fps"},
     {BASE, AT_120_FPS, BINNED},
     NULL},
    {{"trigger", "As default, but armed: each rising edge on TRIGL is one frame"},
     {BASE, ARMED},
     NULL},
    {{"sync-master", "As default, with a pulse on FSYNC as each frame starts"},
     {BASE, SYNC_OUT},
     NULL},
    {{"sync-slave", "As default, but armed to follow a master's FSYNC"},
     {BASE, SYNC_IN, ARMED},
     NULL},
};

static void init(void *state, struct chip *chip, const mirasim_model *model)
{
    sc_init(state, chip, model, &TRAITS);
}

static const struct part PART = SC_PART(PRESETS, init);

const mirasim_model MIRA130 = {
    {"mira130", "1080x1280 global shutter with HDR, monochrome, on CSI-2 or LVDS"},
    &PART,
    &PHYSICS,
    0};
