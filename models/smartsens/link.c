/* MIPI, LVDS and the Mira030's DVP: sections 7.4 and 8.4. */
#include "models/smartsens/smartsens.h"

#include "sim/link/lvds_dvp_transmitter.h"

enum { DVP_USUAL_HOST_BITS = 8, PHY_12_BITS = 2 };

static bool serial_port_on(const struct sc *sensor)
{
    return !has(sensor, MIPI_CLOCK_EN) || (get(sensor, MIPI_CLOCK_EN) && !get(sensor, MIPI_RESET) &&
                                           !get(sensor, MIPI_POWER_DOWN));
}

/* They share their pads, and the serial port is assumed to win. */
static mirasim_link_type link_type(const struct sc *sensor)
{
    if (!serial_port_on(sensor) && get(sensor, DVP_CLOCK_EN) && !get(sensor, DVP_RESET)) {
        return MIRASIM_LINK_DVP;
    }
    return get(sensor, LVDS_EN) || get(sensor, LVDS_SELECT) ? MIRASIM_LINK_LVDS : MIRASIM_LINK_CSI2;
}

uint32_t sc_pixel_bits(const struct sc *sensor)
{
    const uint32_t bits = link_type(sensor) == MIRASIM_LINK_LVDS ? 8 + 2 * get(sensor, LVDS_DEPTH)
                                                                 : get(sensor, BIT_DEPTH);
    return bits == 8 || bits == 12 ? bits : 10;
}

static uint32_t lane_count(const struct sc *sensor)
{
    return get(sensor, LANES_LESS_1) + 1;
}

static bool lanes_exist(const struct sc *sensor)
{
    return lane_count(sensor) <= sensor->traits->most_lanes && lane_count(sensor) != 3;
}

const char *sc_link_fault(const struct sc *sensor)
{
    if (link_type(sensor) == MIRASIM_LINK_DVP) {
        return NULL;
    }
    if (!serial_port_on(sensor)) {
        return "neither output is on. For MIPI or LVDS, write 0x301C=0x78 and MIPI_POWER_DOWN=0; "
               "for DVP, 0x301C=0xB4.";
    }
    if (!lanes_exist(sensor)) {
        return "LANES_LESS_1 (0x3018) names a number of lanes that the part lacks. Write 0 or 1, "
               "or 3 on a Mira130.";
    }
    return get(sensor, OUTPUT_OFF) ? "OUTPUT_OFF stops the output. Write 0x4603=0x00." : NULL;
}

static uint32_t inverted_lanes(const struct sc *sensor)
{
    const uint32_t lanes = get(sensor, LANE0_INVERT) | get(sensor, LANE1_INVERT) << 1 |
                           get(sensor, LANE2_INVERT) << 2 | get(sensor, LANE3_INVERT) << 3;
    return lanes & ((1U << lane_count(sensor)) - 1);
}

/* Assumed: the lanes rest in LP-11 during sleep. */
static struct dphy_settings phy_settings(const struct sc *sensor)
{
    if (level(sensor, STATE_RESET) || link_type(sensor) != MIRASIM_LINK_CSI2 ||
        !serial_port_on(sensor) || !lanes_exist(sensor)) {
        return (struct dphy_settings){.mode = DPHY_OFF, .lanes = 1};
    }
    const bool running = sensor->sequencer.mode != RUN_STOPPED;
    return (struct dphy_settings){
        .mode = running ? DPHY_READY : DPHY_STOPPED,
        .lanes = lane_count(sensor),
        .lane_bps = running ? sensor->clocks.lane_bps : 0,
        .continuous_clock = !get(sensor, CLOCK_GATED),
        .swapped_lanes = inverted_lanes(sensor) | (get(sensor, CLOCK_INVERT) ? DPHY_CLOCK_BIT : 0)};
}

void sc_link_settle(struct sc *sensor)
{
    if ((sc_link_fault(sensor) != NULL || link_type(sensor) != sensor->sending_on) &&
        chip_break_frame(sensor->chip)) {
        chip_report(sensor->chip, FRAME_CUT,
                    "the output was switched off or changed, which broke a frame off. To keep it "
                    "whole, write STREAM=0 and let it end first.");
    }
    const struct dphy_settings settings = phy_settings(sensor);
    chip_configure_link(sensor->chip, &settings);
}

static void check_depth(struct sc *sensor, enum sc_field name, bool valid)
{
    if (!valid) {
        const mirasim_field *field = field_of(sensor, name);
        chip_report(sensor->chip, INVALID_SETTING,
                    "%s (0x%04X) is %u, and is taken as 10 bits. %s.", field->name, field->address,
                    get(sensor, name), field->meaning);
    }
}

static void check_phy_depth(struct sc *sensor, uint32_t bits)
{
    const uint32_t wanted = sensor->traits->phy_follows_depth ? (bits - 8) / 2 : 0;
    if (!sensor->traits->phy_follows_depth && bits == 12 && get(sensor, PHY_DEPTH) == PHY_12_BITS) {
        chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                    "PHY_DEPTH=2 is assumed to work at 12 bits, as the datasheet says. At 10 bits, "
                    "a real module needed 0, so try that if nothing is received.");
    } else if (get(sensor, PHY_DEPTH) != wanted) {
        chip_report(sensor->chip, DEPTH_MISMATCH,
                    "PHY_DEPTH (0x3037 bits 6:5) is %u at %u bits. The model sends the frames, but "
                    "%s. Set PHY_DEPTH=%u.",
                    get(sensor, PHY_DEPTH), bits,
                    sensor->traits->phy_follows_depth
                        ? "every working upload keeps the two in step"
                        : "on a real module that stopped reception, whatever the datasheet says",
                    wanted);
    }
}

static struct link_frame csi2_frame(struct sc *sensor, uint32_t width, uint32_t bits)
{
    const struct dphy_settings phy = phy_settings(sensor);
    const struct csi2_format format = {.bits = bits,
                                       .width = csi2_padded_width(width, bits),
                                       .frame_number = sensor->frame_number,
                                       .lines = true};
    if (format.width != width) {
        chip_report(sensor->chip, LINE_PADDED,
                    "a width of %u is not whole groups of RAW%u, and is assumed to be padded with "
                    "black. Set WIDTH=%u.",
                    width, bits, format.width);
    } else if (sensor->traits->even_packets && phy.lanes == 2 && width * bits / 8 % 2 != 0) {
        chip_report(sensor->chip, LINE_PADDED,
                    "a line of %u RAW%u pixels is %u bytes, and two lanes need an even number. "
                    "Make WIDTH a multiple of 8.",
                    width, bits, width * bits / 8);
    }
    /* The Mira130's datasheet gives every other code a meaning. */
    check_depth(sensor, BIT_DEPTH,
                get(sensor, BIT_DEPTH) == bits || !sensor->traits->phy_follows_depth);
    check_phy_depth(sensor, bits);
    return csi2_link_frame(&format, &phy);
}

static struct link_frame lvds_frame(struct sc *sensor, uint32_t width, uint32_t bits)
{
    const uint32_t mask = (1U << bits) - 1;
    check_depth(sensor, LVDS_DEPTH, get(sensor, LVDS_DEPTH) != 3);
    chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                "on LVDS, each sync code is assumed to follow all ones and two zeros on every "
                "lane, and the filler words to alternate%s.",
                has(sensor, LVDS_SELECT) ? "; all of the framing is assumed to be the Mira030's"
                                         : "");
    return lvds_link_frame(
        &(struct word_format){.type = MIRASIM_LINK_LVDS,
                              .lanes = lane_count(sensor),
                              .word_bits = bits,
                              .bits = bits,
                              .width = width,
                              .clock_hz = sensor->clocks.lane_bps,
                              .lsb_first = !get(sensor, LVDS_MSB_FIRST),
                              .clock_inverted = get(sensor, CLOCK_INVERT),
                              .inverted_lanes = inverted_lanes(sensor),
                              .idle = {(uint16_t)(get(sensor, LVDS_DUMMY0) & mask),
                                       (uint16_t)(get(sensor, LVDS_DUMMY1) & mask)},
                              .frame_number = sensor->frame_number});
}

/* No register tells how many pads the host has wired, so the depth it asks for stands for that. */
static struct link_frame dvp_frame(struct sc *sensor, uint32_t width, uint32_t bits)
{
    const uint32_t host_bits = was_written(sensor, BIT_DEPTH) ? bits : DVP_USUAL_HOST_BITS;
    check_depth(sensor, BIT_DEPTH, get(sensor, BIT_DEPTH) == bits);
    chip_report(sensor->chip, ASSUMED_BEHAVIOUR,
                "on DVP, the host is taken to sample the top %u data pads (8 until BIT_DEPTH is "
                "written), and FSYNC and LREF are assumed to be active high.",
                host_bits);
    return dvp_link_frame(width, host_bits, sensor->clocks.system_hz, get(sensor, HTS),
                          sensor->frame_number);
}

static void check_lanes(struct sc *sensor, const mirasim_link *link)
{
    const uint32_t used = (1U << link->lanes) - 1;
    const uint64_t limit = sensor->traits->lane_bps_limit;
    if (get(sensor, LANE_DISABLE) & used) {
        chip_report(sensor->chip, LANE_DISABLED,
                    "LANE_DISABLE (0x3019) is 0x%X with %u lanes in use, which the model ignores. "
                    "Uploads write 0x%X.",
                    get(sensor, LANE_DISABLE), link->lanes, 0xF & ~used);
    }
    if (limit != 0 && link->lane_bps >= limit) {
        chip_report(sensor->chip, LINK_RATE,
                    "each lane runs at %.6g Mbit/s. Keep it below %.6g, with more lanes if needed.",
                    (double)link->lane_bps / 1e6, (double)limit / 1e6);
    }
}

static void check_line_time(struct sc *sensor, const struct frame_plan *plan,
                            const struct link_frame *frame)
{
    const uint64_t row_ps = cycles_to_ps(plan->row_cycles, plan->clock.hz);
    if (frame->line_ps <= row_ps) {
        return;
    }
    const uint32_t readouts = plan->row_cycles > get(sensor, HTS) ? 2 : 1;
    const uint64_t cycles = clock_cycle_at(&(struct clock){plan->clock.hz, 0}, frame->line_ps);
    chip_report(sensor->chip, LINK_OVERRUN,
                "a line needs %.2f us on %u %s at %.6g Mbit/s, but HTS=%u allows %.2f us, so rows "
                "are assumed to be lost. Set HTS to %llu or more%s.",
                (double)frame->line_ps / MIRASIM_US, frame->link.lanes,
                frame->link.lanes == 1 ? "lane" : "lanes", (double)frame->link.lane_bps / 1e6,
                get(sensor, HTS), (double)row_ps / MIRASIM_US,
                (unsigned long long)((cycles + readouts - 1) / readouts),
                frame->link.type == MIRASIM_LINK_DVP ? "" : ", or use more lanes or a faster link");
}

void sc_link_send_frame(struct sc *sensor, const struct frame_plan *plan,
                        const struct geometry *geometry)
{
    const char *fault = sc_link_fault(sensor);
    if (fault != NULL) {
        chip_report(sensor->chip, TX_DISABLED, "a frame was read out but not sent, because %s",
                    fault);
        return;
    }
    if (!chip_link_free(sensor->chip)) {
        chip_report(sensor->chip, FRAME_LOST,
                    "a frame is assumed lost, because the link was still busy with the frame "
                    "before or with a change of its lanes. Change the link while STREAM is 0.");
        return;
    }
    const mirasim_link_type type = link_type(sensor);
    sensor->sending_on = type;
    sensor->frame_number = (uint16_t)(sensor->frame_number % UINT16_MAX + 1);
    struct link_frame frame =
        (type == MIRASIM_LINK_CSI2   ? csi2_frame
         : type == MIRASIM_LINK_LVDS ? lvds_frame
                                     : dvp_frame)(sensor, geometry->width, plan->span.output_bits);
    /* The frame starts with the area's first row, not the window's. */
    frame.pause_ps = cycles_to_ps((uint64_t)geometry->y_offset * plan->row_cycles, plan->clock.hz);
    if (type != MIRASIM_LINK_DVP) {
        check_lanes(sensor, &frame.link);
    }
    check_line_time(sensor, plan, &frame);
    chip_begin_link_frame(sensor->chip, plan, &frame);
}
