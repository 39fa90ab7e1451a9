/* The CSI-2 transmitter and the D-PHY: section 8.3. */
#include "models/mira220/mira220.h"

enum { SEND_NO_PIXELS = 1 << 0, SEND_STATISTICS = 1 << 1 };
enum { RST_CFG_SUSPEND = 1, RST_CFG_STANDBY = 2 };
enum { ALL_LANES = 3 | DPHY_CLOCK_BIT };

/* The codes of MIPI_VCTRL that the lanes show. Any other leaves them in LP-11. */
enum vctrl {
    VCTRL_NORMAL = 0x00,
    VCTRL_LP_ONES = 0x02,
    VCTRL_LP_ZEROS = 0x03,
    VCTRL_HS_ONES = 0x04,
    VCTRL_HS_ZEROS = 0x05,
    VCTRL_CALIBRATED_PRBS9 = 0x12,
    VCTRL_CALIBRATED_PRBS9_BURST = 0x14,
    VCTRL_PRBS9_BURST = 0x16,
    VCTRL_PRBS9 = 0x1C,
    VCTRL_ULPS = 0x1E,
    VCTRL_SUSPEND = 0x1F
};

/* Table 28. */
static uint32_t packet_bits(const struct mira220 *sensor)
{
    const uint32_t code = get(sensor, CSI2_DTYPE);
    return code == 1 ? 8 : code == 2 ? 10 : 12;
}

struct csi2_format mira220_link_format(const struct mira220 *sensor)
{
    const uint32_t bits = packet_bits(sensor);
    const uint32_t content = get(sensor, PIXEL_DATA_SUPP);
    const uint32_t width = MIN(MAX(get(sensor, MIPI_HSIZE), 1), (uint32_t)PLAN_MAX_WIDTH);
    const bool statistics = get(sensor, HIST_EN) && (content & SEND_STATISTICS);
    return (struct csi2_format){.channel = get(sensor, VC_ID),
                                .bits = bits,
                                .width = csi2_padded_width(width, bits),
                                .lines = (content & SEND_NO_PIXELS) == 0,
                                .line_markers = get(sensor, FRAME_MODE) & 1,
                                .line_numbers = get(sensor, LINE_COUNT_RAW) >> (bits - 8) / 2 & 1,
                                .embedded_size = statistics ? STATISTICS_SIZE : 0,
                                .embedded_markers = get(sensor, FRAME_MODE) & 2,
                                .embedded_number = get(sensor, LINE_COUNT_EMB)};
}

/* Fitted to Table 26. 0 if the PLL cannot be said to run: under 1 Mbit/s. */
static uint64_t lane_bps(const struct mira220 *sensor)
{
    const uint32_t predivider = get(sensor, MIPI_PLL_PREDIV);
    const uint32_t halvings = MIN(get(sensor, MIPI_PLL_POSTDIV) >> 1, 63);
    const uint64_t bps =
        predivider > 0 ? sensor->clock.hz * get(sensor, MIPI_PLL_MULT) / predivider >> halvings : 0;
    return bps >= 1000000 ? bps : 0;
}

/* What keeps the D-PHY itself off, with the remedy; NULL if nothing does. */
static const char *phy_fault(const struct mira220 *sensor)
{
    const uint32_t reset_config = get(sensor, MIPI_RST_CFG) & 7;
    if (!level(sensor, STATE_PLL_LOCKED)) {
        return "the PLL is not locked.";
    }
    if (get(sensor, MIPI_PWR_DWN) & 1) {
        return "MIPI_PWR_DWN powers the D-PHY down. Clear its bit 0.";
    }
    if (reset_config == RST_CFG_SUSPEND || reset_config == RST_CFG_STANDBY) {
        return "MIPI_RST_CFG suspends the D-PHY. Clear its bits 2:0.";
    }
    if (get(sensor, MIPI_SOFT_RESET) != 0) {
        return "MIPI_SOFT_RESET holds the D-PHY in reset. Write 0.";
    }
    if (lane_bps(sensor) == 0) {
        return "MIPI_PLL_MULT, MIPI_PLL_PREDIV and MIPI_PLL_POSTDIV give no lane rate. Write a "
               "column of Table 26.";
    }
    return NULL;
}

static enum dphy_mode phy_mode(const struct mira220 *sensor)
{
    if (phy_fault(sensor) != NULL) {
        return DPHY_OFF;
    }
    switch (get(sensor, MIPI_VCTRL)) {
    case VCTRL_NORMAL:
        return get(sensor, TX_CTRL_EN) ? DPHY_READY : DPHY_STOPPED;
    case VCTRL_LP_ZEROS:
    case VCTRL_SUSPEND:
        return DPHY_OFF;
    case VCTRL_HS_ONES:
        return DPHY_TEST_ONES;
    case VCTRL_HS_ZEROS:
        return DPHY_TEST_ZEROS;
    case VCTRL_CALIBRATED_PRBS9:
    case VCTRL_PRBS9:
        return DPHY_TEST_PRBS9;
    case VCTRL_CALIBRATED_PRBS9_BURST:
    case VCTRL_PRBS9_BURST:
        return DPHY_TEST_PRBS9_BURST;
    default:
        return DPHY_STOPPED;
    }
}

/* Assumed to be half of CLK_IN: the reset values then give D-PHY's 100 us and 1 ms. */
static uint64_t escape_clocks_ps(const struct mira220 *sensor, enum mira220_field field)
{
    return cycles_to_ps(2 * (uint64_t)get(sensor, field), sensor->clock.hz);
}

struct dphy_settings mira220_link_settings(const struct mira220 *sensor)
{
    const uint32_t vctrl = get(sensor, MIPI_VCTRL);
    const uint32_t swap = get(sensor, DPDN_SWAP);
    const uint32_t lanes = get(sensor, LANE) + 1;
    const bool calibrates = vctrl == VCTRL_NORMAL ? get(sensor, INIT_SKEW_EN) != 0
                                                  : vctrl == VCTRL_CALIBRATED_PRBS9 ||
                                                        vctrl == VCTRL_CALIBRATED_PRBS9_BURST;
    const uint32_t ulps_lanes = vctrl == VCTRL_ULPS ? ALL_LANES : sensor->link.ulps_lanes;
    return (struct dphy_settings){
        .mode = phy_mode(sensor),
        .lanes = lanes,
        .lane_bps = lane_bps(sensor),
        .continuous_clock = !get(sensor, CLK_MODE) || sensor->link.clock_held,
        .scrambled = get(sensor, SCRAMBLING_EN),
        .swapped_lanes = (swap & 3) | (swap & 4 ? DPHY_CLOCK_BIT : 0),
        .ulps_lanes = ulps_lanes & (((1U << lanes) - 1) | DPHY_CLOCK_BIT),
        .wake_ps = escape_clocks_ps(sensor, TWAKE_TIMER),
        .init_ps = escape_clocks_ps(sensor, TINIT),
        .first_skew_bytes = calibrates ? get(sensor, INIT_SKEW) : 0,
        .frame_skew_bytes = get(sensor, SKEW_CAL_EN) ? get(sensor, SKEW_COUNT) : 0};
}

const char *mira220_link_fault(const struct mira220 *sensor)
{
    if (!get(sensor, TX_CTRL_EN)) {
        return "the transmitter is not enabled. Set TX_CTRL_EN=1 (0x6006) after configuring the "
               "link.";
    }
    if (get(sensor, MIPI_VCTRL) != VCTRL_NORMAL) {
        return "MIPI_VCTRL keeps the D-PHY in a test mode. Write 0.";
    }
    if (sensor->link.ulps_lanes & (get(sensor, LANE) ? ALL_LANES : 1 | DPHY_CLOCK_BIT)) {
        return "a lane is in ULPS. Leave it with ULPS_CLOCK=0x02 and ULPS_DATA=0x0A.";
    }
    return phy_fault(sensor);
}

/*
 * Section 8.2.2's least row holds for every clock mode and frame format. Assumed: where a row has
 * no time to stop and start the clock for each packet, the clock runs from GLOB to Frame End.
 */
static bool clock_must_run_on(const struct mira220 *sensor, const struct dphy_settings *settings)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    return !settings->continuous_clock && level(sensor, STATE_GLOB) &&
           csi2_line_ps(&sequencer->format, settings) >
               cycles_to_ps(sequencer->plan.row_cycles, sensor->clock.hz);
}

void mira220_link_settle(struct mira220 *sensor)
{
    const char *fault = mira220_link_fault(sensor);
    sensor->link.was_up = sensor->link.was_up || fault == NULL;
    if (fault != NULL && chip_break_frame(sensor->chip)) {
        const bool wanted = sensor->master.running || mira220_armed(sensor);
        chip_report(sensor->chip, wanted ? FRAME_LOST : FRAME_CUT,
                    "a frame broke off without its Frame End, because %s Stop the sensor and let "
                    "the frame end before changing the link.",
                    fault);
    }
    sensor->link.clock_held = false;
    struct dphy_settings settings = mira220_link_settings(sensor);
    if (fault == NULL && clock_must_run_on(sensor, &settings)) {
        sensor->link.clock_held = settings.continuous_clock = true;
    }
    chip_configure_link(sensor->chip, &settings);
}

void mira220_link_prepare_frame(struct mira220 *sensor)
{
    if (get(sensor, CLK_MODE)) {
        mira220_link_settle(sensor);
    }
}

/* One frame may fall into a gap while the link is changed; more mean that it was forgotten. */
static void report_lost_frame(struct mira220 *sensor, const char *fault)
{
    const struct link *link = &sensor->link;
    if (fault == NULL) {
        chip_report(sensor->chip, FRAME_LOST,
                    "a frame is assumed lost, because the link was still busy with its start-up "
                    "(TINIT, INIT_SKEW, TWAKE_TIMER) or with the frame before. Start it later.");
    } else {
        chip_report(sensor->chip, link->was_up && !link->lost_last_frame ? FRAME_LOST : TX_DISABLED,
                    "a frame was read out but not sent, because %s", fault);
    }
}

void mira220_link_send_frame(struct mira220 *sensor)
{
    struct link *link = &sensor->link;
    const char *fault = mira220_link_fault(sensor);
    const bool lost = fault != NULL || !chip_link_free(sensor->chip);
    if (lost) {
        report_lost_frame(sensor, fault);
    } else {
        const uint32_t last_number = get(sensor, FRAME_COUNTER);
        link->frame_number =
            link->frame_number < last_number ? link->frame_number + 1 : last_number > 0;
        sensor->sequencer.format.frame_number = link->frame_number;
        mira220_check_link(sensor);
        chip_begin_frame(sensor->chip, &sensor->sequencer.plan, &sensor->sequencer.format);
    }
    link->lost_last_frame = lost;
    if (link->clock_held) {
        mira220_link_settle(sensor);
    }
}

static void check_stopped_for_ulps(struct mira220 *sensor)
{
    if (sensor->master.running || mira220_armed(sensor)) {
        chip_report(sensor->chip, ULPS_WHILE_RUNNING,
                    "a lane entered ULPS while the imager was running. Stop it with IMAGER_STATE "
                    "first.");
    }
}

/* Two bits for a lane: the lower enters ULPS, the upper leaves it. */
static void command_ulps(struct mira220 *sensor, uint32_t lane, uint32_t command)
{
    if (command & 2) {
        sensor->link.ulps_lanes &= ~lane;
    } else if (command & 1) {
        sensor->link.ulps_lanes |= lane;
        check_stopped_for_ulps(sensor);
    }
}

static void check_order(struct mira220 *sensor, uint16_t address)
{
    static const enum mira220_field RATE[] = {MIPI_PLL_PREDIV, MIPI_PLL_MULT, MIPI_PLL_POSTDIV};
    static const enum mira220_field SET_UP[] = {VC_ID, TINIT,    INIT_SKEW_EN,  INIT_SKEW,
                                                LANE,  POLARITY, FRAME_COUNTER, FRAME_MODE};
    for (size_t i = 0; i < COUNT_OF(RATE) && (get(sensor, MIPI_SOFT_RESET) & 1) == 0; i++) {
        if (holds(RATE[i], address)) {
            chip_report(sensor->chip, LINK_RATE_SEQUENCE,
                        "%s changed while the D-PHY was running. Write MIPI_SOFT_RESET=1 before "
                        "the rate's registers, and 0 after.",
                        MIRA220_FIELDS[RATE[i]].public.name);
        }
    }
    for (size_t i = 0; i < COUNT_OF(SET_UP) && get(sensor, TX_CTRL_EN); i++) {
        if (holds(SET_UP[i], address)) {
            chip_report(sensor->chip, LINK_CHANGED_WHILE_ON,
                        "%s changed after TX_CTRL_EN was set, and is assumed to be taken. To be "
                        "sure, clear TX_CTRL_EN first and set it again after.",
                        MIRA220_FIELDS[SET_UP[i]].public.name);
        }
    }
}

static void check_test_mode(struct mira220 *sensor)
{
    const uint32_t vctrl = get(sensor, MIPI_VCTRL);
    const enum dphy_mode mode = phy_mode(sensor);
    if (mode == DPHY_TEST_PRBS9 || mode == DPHY_TEST_PRBS9_BURST) {
        chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                    "PRBS9 is assumed to start from nine ones, and a burst to be 511 bytes.");
    } else if (vctrl == VCTRL_ULPS) {
        check_stopped_for_ulps(sensor);
    } else if (mode == DPHY_STOPPED && vctrl != VCTRL_NORMAL && vctrl != VCTRL_LP_ONES) {
        chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                    "the test mode MIPI_VCTRL=0x%02X is not modelled; the lanes rest in LP-11.",
                    vctrl);
    }
}

void mira220_link_written(struct mira220 *sensor, uint16_t address, uint8_t value, uint8_t previous)
{
    if (holds(ULPS_CLOCK, address)) {
        command_ulps(sensor, DPHY_CLOCK_BIT, value);
    } else if (holds(ULPS_DATA, address)) {
        command_ulps(sensor, 1 << 0, value);
        command_ulps(sensor, 1 << 1, value >> 2U);
    } else if (holds(MIPI_VCTRL, address)) {
        check_test_mode(sensor);
    } else if (sensor->chip->bank->values[address] != previous) {
        check_order(sensor, address);
    }
}
