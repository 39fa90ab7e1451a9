/* The CSI-2 transmitter and the D-PHY: section 6.5. */
#include "models/mira016/mira016.h"

/* The least that D-PHY v1.2 allows. */
static const uint64_t INIT_PS = 100 * MIRASIM_US;
static const uint64_t WAKE_PS = MIRASIM_MS;

struct csi2_format mira016_link_format(const struct mira016 *sensor, const struct context *context,
                                       const struct span_plan *span)
{
    const uint32_t numbered = mira016_setting(sensor, MIPI_LINE_COUNT_EN);
    return (struct csi2_format){.channel = mira016_setting(sensor, MIPI_VC_ID),
                                .bits = span->output_bits,
                                .width = csi2_padded_width(plan_width(span), span->output_bits),
                                .lines = !of(context, SIM_PIXEL_OUTPUT_OFF),
                                .line_markers = mira016_setting(sensor, MIPI_FRAME_MODE_PIX),
                                .line_numbers = numbered & 1,
                                .embedded_size =
                                    of(context, STAT_NROF_HIST) > 0 ? STATISTICS_SIZE : 0,
                                .embedded_markers = mira016_setting(sensor, MIPI_FRAME_MODE_EMBED),
                                .embedded_number = numbered & 2,
                                .line_type = (uint8_t)mira016_setting(sensor, CSI2_DATA_TYPE),
                                .embedded_type = (uint8_t)mira016_setting(sensor, CSI2_EMBED_TYPE)};
}

/* The field that keeps the D-PHY off, or FIELD_COUNT. */
static enum mira016_field phy_blocker(const struct mira016 *sensor)
{
    if (!reg(sensor, PLL_LOCK) || !reg(sensor, CMD_RST_SOFT_N)) {
        return reg(sensor, PLL_LOCK) ? CMD_RST_SOFT_N : PLL_LOCK;
    }
    for (enum mira016_field reset = BYTE_RST_SOFT_N; reset <= AON_RST_SOFT_N; reset++) {
        if (!reg(sensor, reset)) {
            return reset;
        }
    }
    return reg(sensor, DPHY_PD) ? DPHY_PD : FIELD_COUNT;
}

static struct dphy_settings phy_settings(const struct mira016 *sensor)
{
    return (struct dphy_settings){
        .mode = phy_blocker(sensor) == FIELD_COUNT ? DPHY_READY : DPHY_OFF,
        .lanes = 1,
        .lane_bps = sensor->power.lane_bps,
        .continuous_clock = reg(sensor, CSI2_CONT_CLOCK_MODE),
        .scrambled = reg(sensor, CSI2_SCRAMBLING_EN),
        .ulps_lanes =
            reg(sensor, MIPI_DATA0_ULPS_EN) | (reg(sensor, MIPI_CLK_ULPS_EN) ? DPHY_CLOCK_BIT : 0),
        .wake_ps = WAKE_PS,
        .init_ps = INIT_PS};
}

bool mira016_link_works(const struct mira016 *sensor, struct error *why)
{
    const enum mira016_field blocker = phy_blocker(sensor);
    if (blocker != FIELD_COUNT) {
        return error_set(why, "%s=%u keeps the link off. Write %u to 0x%04X in bank 0.",
                         name_of(blocker), reg(sensor, blocker), 1 - reg(sensor, blocker),
                         MIRA016_FIELDS[blocker].public.address);
    }
    return phy_settings(sensor).ulps_lanes == 0 ||
           error_set(why, "a lane is in ULPS. Clear MIPI_CLK_ULPS_EN and MIPI_DATA0_ULPS_EN, and "
                          "wait 1 ms.");
}

void mira016_link_settle(struct mira016 *sensor)
{
    struct error why;
    if (chip_sending_frame(sensor->chip) && !mira016_link_works(sensor, &why)) {
        chip_break_frame(sensor->chip);
        chip_report(sensor->chip, sensor->control.streaming ? FRAME_LOST : FRAME_CUT,
                    "a frame broke off without its Frame End, because %s", why.text);
    }
    const struct dphy_settings settings = phy_settings(sensor);
    chip_configure_link(sensor->chip, &settings);
}

static void check_format(struct mira016 *sensor)
{
    const struct frame_plan *plan = &sensor->sequencer.plan;
    const struct csi2_format *format = &sensor->sequencer.format;
    const struct dphy_settings phy = phy_settings(sensor);
    const uint32_t type = csi2_raw_type(format->bits);
    if (format->lines && format->line_type != type) {
        chip_report(sensor->chip, DEPTH_MISMATCH,
                    "DPATH_BITMODE packs %u bits, but CSI2_DATA_TYPE is 0x%02X. Write 0x%02X.",
                    format->bits, format->line_type, type);
    }
    if (format->lines && format->width != plan_width(&plan->span)) {
        chip_report(sensor->chip, LINE_PADDED,
                    "a RAW%u line of %u pixels is assumed to be padded to %u. Choose that width.",
                    format->bits, plan_width(&plan->span), format->width);
    }
    const uint64_t line_ps = csi2_line_ps(format, &phy);
    const uint64_t row_ps = cycles_to_ps(plan->row_cycles, plan->clock.hz);
    if (line_ps > row_ps) {
        const struct clock bits = {.hz = phy.lane_bps};
        chip_report(sensor->chip, LINK_OVERRUN,
                    "a line needs %.2f us on the link, but ROW_LENGTH=%u allows %.2f us. Raise it "
                    "to %u.",
                    (double)line_ps / MIRASIM_US, plan->row_cycles / BITS_A_SEQUENCER_CLOCK,
                    (double)row_ps / MIRASIM_US,
                    (uint32_t)(clock_cycle_at(&bits, line_ps) / BITS_A_SEQUENCER_CLOCK + 1));
    }
    if (format->line_markers) {
        chip_report(sensor->chip, ASSUMED_LINK,
                    "MIPI_FRAME_MODE_PIX=1 is assumed to be the accurate timing mode.");
    }
}

void mira016_send_frame(struct mira016 *sensor)
{
    struct error why;
    if (!mira016_link_works(sensor, &why)) {
        chip_report(sensor->chip, TX_DISABLED, "a frame was read out but not sent, because %s",
                    why.text);
    } else if (!chip_link_free(sensor->chip)) {
        chip_report(sensor->chip, FRAME_LOST,
                    "a frame is assumed lost, because the link was still starting up, leaving ULPS "
                    "or sending the frame before. Request it later.");
    } else {
        const uint32_t wrap = reg(sensor, MIPI_FRAME_COUNT_WRAP);
        sensor->frame_number = sensor->frame_number < wrap ? sensor->frame_number + 1 : wrap > 0;
        sensor->sequencer.format.frame_number = sensor->frame_number;
        check_format(sensor);
        chip_begin_frame(sensor->chip, &sensor->sequencer.plan, &sensor->sequencer.format);
    }
}
