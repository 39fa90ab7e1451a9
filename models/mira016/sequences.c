/* Power-up, start, stop and the presets, as a driver would do them. */
#include "models/mira016/mira016.h"

/* Section 6.2.1. REQ_1 is left as it is, so a board can strap it. A rail is given 100 us. */
const struct step MIRA016_POWER_UP[] = {
    DRIVE(RST_N, 0), DRIVE(VDD11, 1100), WAIT_US(100),    DRIVE(VDD28, 2800), WAIT_US(100),
    CLOCK_ON,        WAIT_US(100),       DRIVE(RST_N, 1), WAIT_US(500),       DONE};

/* Section 6.2.2. */
const struct step MIRA016_POWER_DOWN[] = {
    DRIVE(RST_N, 0), WAIT_US(100), DRIVE(CLK_IN, 0), DRIVE(VDD28, 0), DRIVE(VDD11, 0),
    WAIT_US(100),    DONE};

const struct step MIRA016_START[] = {SET(CMD_REQ_1, 1), SET(CMD_REQ_1, 0), DONE};

const struct step MIRA016_STOP[] = {SET(CMD_HALT_BLOCK, 1), SET(CMD_HALT_BLOCK, 0), DONE};

/* Presets begin with a hard reset, so nothing is left of an earlier configuration. */
static const struct step RESET[] = {SET(CMD_HALT_BLOCK, 1), DRIVE(RST_N, 0), WAIT_US(10),
                                    DRIVE(RST_N, 1),        WAIT_US(500),    DONE};

static const struct step RESET_TO_0X37[] = {
    SET(CMD_HALT_BLOCK, 1), DRIVE(RST_N, 0), DRIVE(REQ_1, 1), WAIT_US(10),
    DRIVE(RST_N, 1),        WAIT_US(500),    DRIVE(REQ_1, 0), DONE};

/*
 * Stands in for the vendor's base upload, which is theirs to publish. With the reset values it
 * gives 400 x 400 RAW10 at 1500 Mbit/s and 1 ms. The gain is that of the vendor's 1x.
 */
static const struct step BASE[] = {SET(PTR_EXP_0, 100),       SET(PLL_PD, 0),
                                   SET(BIAS_RG_ADCGAIN, 35),  SET(DSBL_CCI_ADDR_SOFT_RST_UPDT, 1),
                                   SET(CMD_RST_SOFT_N, 1),    SET(BYTE_RST_SOFT_N, 1),
                                   SET(UI_RST_SOFT_N, 1),     SET(ESC_SRC_RST_SOFT_N, 1),
                                   SET(TX_ESC_RST_SOFT_N, 1), SET(RX_ESC_RST_SOFT_N, 1),
                                   SET(DPHY_RST_SOFT_N, 1),   SET(AON_RST_SOFT_N, 1),
                                   SET(EN_CLK_AON, 1),        SET(EN_CLK_RG, 1),
                                   SET(EN_CLK_MAIN, 1),       DONE};

/* Table 1. */
static const struct step AT_60_FPS[] = {SET(TARGET_FRAME_TIME, 16667), DONE};
static const struct step AT_360_FPS[] = {SET(TARGET_FRAME_TIME, 2777), DONE};
static const struct step RAW12_AT_200_FPS[] = {
    SET(DPATH_BITMODE, 2),        SET(CSI2_DATA_TYPE, 0x2C),
    SET(BIAS_RG_MULT, 0),         SET(ADC_CYC_ACT2, 2574),
    SET(EOB_TARGET, 96),          SET(ROW_LENGTH, 1504),
    SET(TARGET_FRAME_TIME, 5000), DONE};

/* No upload for these two is public. */
static const struct step CENTRAL_300_ROWS[] = {SET(YWIN1_START, 64), SET(YWIN1_SIZE, 300),
                                               SET(ADC_CYC_ACT1, 270), SET(ADC_CYC_ACT2, 782),
                                               DONE};
static const struct step AT_640_FPS[] = {SET(ROW_LENGTH, 896), SET(TARGET_FRAME_TIME, 1562), DONE};
static const struct step RAW8_AT_730_FPS[] = {
    SET(DPATH_BITMODE, 0), SET(CSI2_DATA_TYPE, 0x2A),    SET(GDIG_AMP, 3),
    SET(ROW_LENGTH, 780),  SET(TARGET_FRAME_TIME, 1370), DONE};

/*
 * The lit exposure and its GLOB add 568 us to the frame time. The black level is raised, to leave
 * room for differences below zero.
 */
static const struct step CANCELLATION[] = {SET(CTRL_MODE, MODE_CANCELLATION),
                                           SET(NROF_FRAMES, 255),
                                           SET(EXP_TIME_S, 500),
                                           SET(EXP_TIME_L, 500),
                                           SET(TARGET_FRAME_TIME, 10000 - 568),
                                           SET(EOB_TARGET, 64),
                                           SET(ILLUM_WIDTH, 500 * 1500 / BITS_A_SEQUENCER_CLOCK),
                                           SET(EN_TRIG_ILLUM, 1),
                                           SET(TRIG_ILLUM_ON_REQ_1, 1),
                                           DONE};

static const struct step WAKE_ON_MOTION[] = {
    SET(RW_CONTEXT, 1),          SET(TARGET_FRAME_TIME, 2777),
    SET(RW_CONTEXT, 0),          SET(TARGET_FRAME_TIME, 100000),
    SET(EN_EVENT_DETECTION, 1),  SET(TILE_THRESHOLD, 2),
    SET(AUTO_SWITCHTO_CNTXT, 1), SET(EN_AUTO_CNTXT_SWITCH, 1),
    SET(EN_AUTO_LPS_TRANS, 1),   DONE};

static const struct step SYNC_MASTER[] = {SET(TARGET_FRAME_TIME, 6667), SET(EN_TRIG_SYNC, 1),
                                          SET(TRIG_SYNC_ON_REQ_1, 1), DONE};
/* A readout takes 2394 us. */
static const struct step DELAYED_SLAVE[] = {SET(READOUT_DELAY, 2400 + USUAL_READOUT_DELAY),
                                            SET(MIPI_VC_ID, 1), SET(SINGLE_PIN_CTRL, 1),
                                            SET(CTRL_MODE, MODE_FULL_EXTERNAL), DONE};

const struct preset MIRA016_PRESETS[PRESET_COUNT] = {
    {.description = {"default", "400x400 RAW10 at 60 fps, 1 ms"},
     .parts = {RESET, BASE, AT_60_FPS}},
    {.description = {"360fps", "The same at 360 fps"}, .parts = {RESET, BASE, AT_360_FPS}},
    {.description = {"200fps", "400x400 RAW12 at 200 fps"},
     .parts = {RESET, BASE, RAW12_AT_200_FPS}},
    {.description = {"640fps", "400x300 RAW10 at 640 fps"},
     .parts = {RESET, BASE, CENTRAL_300_ROWS, AT_640_FPS}},
    {.description = {"730fps", "400x300 RAW8 at 730 fps"},
     .parts = {RESET, BASE, CENTRAL_300_ROWS, RAW8_AT_730_FPS}},
    {.description = {"blc",
                     "Background light cancellation: 255 frames at 100 fps, strobe on REQ_1"},
     .parts = {RESET, BASE, CANCELLATION},
     .scene = "blc"},
    {.description = {"wake-on-motion",
                     "Watches at 10 fps, and switches itself to 360 fps on an event"},
     .parts = {RESET, BASE, WAKE_ON_MOTION},
     .scene = "wake-on-motion"},
    {.description = {"sync-master", "150 fps at bus address 0x37, with the sync trigger on REQ_1"},
     .parts = {RESET_TO_0X37, BASE, SYNC_MASTER}},
    {.description = {"delayed-slave",
                     "Exposes while REQ_1 is high, and sends a readout later, on channel 1"},
     .parts = {RESET, BASE, DELAYED_SLAVE}},
};
