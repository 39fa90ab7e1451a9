/* Power-up, start, stop and the presets, as a driver would do them. */
#include "models/mira220/mira220.h"

/* Section 7.2.1, to step 6. A rail is given 100 us to ramp. */
const struct step MIRA220_POWER_UP[] = {DRIVE(ARST_N, 0),     DRIVE(VDD25, 2500),
                                        WAIT_US(700),         DRIVE(VDD13A, 1350),
                                        DRIVE(VDD13D, 1350),  DRIVE(VDD13P, 1350),
                                        WAIT_US(100),         DRIVE(VDD18, 1800),
                                        WAIT_US(100),         CLOCK_ON,
                                        WAIT_US(100),         DRIVE(ARST_N, 1),
                                        WAIT_US(PLL_LOCK_US), DONE};

/* Section 7.2.2. */
const struct step MIRA220_POWER_DOWN[] = {DRIVE(ARST_N, 0), WAIT_US(100),     DRIVE(CLK_IN, 0),
                                          DRIVE(VDD18, 0),  WAIT_US(100),     DRIVE(VDD13A, 0),
                                          DRIVE(VDD13D, 0), DRIVE(VDD13P, 0), WAIT_US(100),
                                          DRIVE(VDD25, 0),  WAIT_US(100),     DONE};

const struct step MIRA220_START[] = {SET(IMAGER_STATE, IMAGER_MASTER), SET(IMAGER_RUN_CONT, 1),
                                     SET(IMAGER_RUN, 1), DONE};

const struct step MIRA220_STOP[] = {SET(IMAGER_STATE, IMAGER_STOP_AT_FRAME), DONE};

/*
 * Stands in for the vendor's base upload, which is theirs to publish: it sets what that sets and
 * the model uses. It begins with a hard reset, so nothing is left of an earlier configuration.
 */
static const struct step BASE[] = {SET(IMAGER_STATE, IMAGER_STOP_AT_ROW),
                                   DRIVE(ARST_N, 0),
                                   WAIT_US(10),
                                   DRIVE(ARST_N, 1),
                                   WAIT_US(PLL_LOCK_US),
                                   SET(LDO_CONTROL_1, 0x02),
                                   SET(LDO_CONTROL_2, 0x3B),
#define TRIM(field, word, value) SET(field, value),
#include "models/mira220/trims.def"
                                   SET(TIMING_PROGRAM_ACCESS, 0x0B),
                                   SET(LANE, 1),
                                   SET(TX_CTRL_EN, 1),
                                   SET(HIST_EN, 0),
                                   SET(PIXEL_DATA_SUPP, 0),
                                   SET(DC_CFG, 0),
                                   SET(DC_LIMIT_LOW, 3),
                                   SET(DC_LIMIT_HIGH, 3),
                                   SET(BSP, 0x8),
                                   SET(READOUT_POWER_UP, 0x6F),
                                   SET(RNC_DARK_TARGET, 100),
                                   SET(ROW_LENGTH, 300),
                                   SET(EXP_TIME, 128),
                                   DONE};

/* Tables 16 and 19. */
static const struct step FULL_AT_30_FPS[] = {SET(VBLANK, 0x0B32), DONE};
static const struct step FULL_AT_90_FPS[] = {SET(VBLANK, 0x0016), DONE};
static const struct step MEDIUM_AT_110_FPS[] = {SET(VSIZE1, 1120),
                                                SET(VSTART1, 140),
                                                SET(HSIZE, 640),
                                                SET(HSTART, 80),
                                                SET(MIPI_HSIZE, 1280),
                                                SET(VBLANK, 0x002B),
                                                DONE};
static const struct step VGA_AT_255_FPS[] = {SET(VSIZE1, 480),
                                             SET(VSTART1, 460),
                                             SET(HSIZE, 320),
                                             SET(HSTART, 240),
                                             SET(MIPI_HSIZE, 640),
                                             SET(VBLANK, 0x0015),
                                             DONE};

static const struct step SINGLE_PIN_SLAVE[] = {SET(EXT_EVENT_SEL, 0),
                                               SET(IMAGER_STATE, IMAGER_SLAVE), DONE};

const struct preset MIRA220_PRESETS[PRESET_COUNT] = {
    {{"default", "1600x1400 RAW12 at 30 fps, 1 ms, two lanes"}, {BASE, FULL_AT_30_FPS}, NULL},
    {{"1600x1400", "The same at 90 fps"}, {BASE, FULL_AT_90_FPS}, NULL},
    {{"1280x1120", "The central 1.4 MP at 110 fps"}, {BASE, MEDIUM_AT_110_FPS}, NULL},
    {{"640x480", "The central VGA at 255 fps"}, {BASE, VGA_AT_255_FPS}, NULL},
    {{"slave", "As default, but armed: each pulse on REQ_EXP is one exposure"},
     {BASE, FULL_AT_30_FPS, SINGLE_PIN_SLAVE},
     NULL},
};
