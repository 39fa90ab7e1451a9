/* MIPI output: the Mira030's section 7.4.1, and the Mira130's 8.4.1. */
#include "tests/smartsens/small_mode.h"

/* CSI-2's packing: the high bytes of a group, then its low bits. */
static uint32_t unpack(const uint8_t *payload, uint32_t bits, uint32_t x)
{
    const uint32_t extra = bits - 8;
    const uint32_t group = extra > 0 ? 8 / extra : 1;
    const uint8_t *bytes = payload + x / group * (group + (extra > 0));
    return bytes[x % group] << extra | (bytes[group] >> extra * (x % group) & ((1U << extra) - 1));
}

START_TEST(each_depth_goes_out_on_each_number_of_lanes)
{
    static const int LANES[][2] = {
        {MIRA030, 1}, {MIRA030, 2}, {MIRA130, 1}, {MIRA130, 2}, {MIRA130, 4}};
    const int part = LANES[_i / 3][0];
    const uint32_t lanes = LANES[_i / 3][1];
    const uint32_t bits = 8 + 2 * (_i % 3);
    struct rig *rig = small_rig(part);
    rig_write(rig, 0x3018, (lanes - 1) << 5 | 0x12);
    rig_write(rig, 0x3031, bits);
    rig_write(rig, 0x3037, part == MIRA030 ? _i % 3 << 5 : 0);
    rig_record_packets(rig);
    rig_record_lanes(rig);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->bits == bits && frame->link->lanes == lanes);
    ck_assert_uint_eq(rig->packets.count, HEIGHT + 2);
    ck_assert(rig_packet(rig, 0)->bytes[0] == 0x00 &&
              rig_packet(rig, HEIGHT + 1)->bytes[0] == 0x01);
    const mirasim_packet *line = rig_packet(rig, 1 + 5);
    ck_assert_uint_eq(line->bytes[0], 0x2A + _i % 3);
    ck_assert_uint_eq(line->size, 6 + WIDTH * bits / 8);
    assert_near(line->start_ps - frame->start_ps, (OFFSET + 5) * LINE_PS, MIRASIM_US);
    for (uint32_t x = 0; x < WIDTH; x++) {
        ck_assert_uint_eq(unpack(line->bytes + 4, bits, x), pixel_at(frame, x, 5));
    }
    uint32_t used = 0;
    for (size_t k = 0; k < rig->lanes.count; k++) {
        const mirasim_lane_event *event = rig_lane_event(rig, k);
        used |= event->state == MIRASIM_LANE_HS_DATA ? 1U << event->lane : 0;
    }
    ck_assert_uint_eq(used, (1U << lanes) - 1);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Figures 29 and 33: the two parts put lanes 0 and 1 in opposite nibbles. */
static const struct {
    const char *steps;
    int part;
    int32_t lane;
} INVERSIONS[] = {{"0x3652=0xC4", MIRA030, 0},  {"0x3652=0x4C", MIRA030, 1},
                  {"0x3654=0x0C", MIRA030, -1}, {"0x3652=0x08", MIRA130, 0},
                  {"0x3652=0x80", MIRA130, 1},  {"0x3653=0x08", MIRA130, 2},
                  {"0x3653=0x80", MIRA130, 3},  {"0x3654=0x08", MIRA130, -1}};

START_TEST(an_inverted_lane_sends_the_complement)
{
    struct rig *rig = small_rig(INVERSIONS[_i].part);
    rig_record_lanes(rig);
    snap_after(rig, INVERSIONS[_i].steps);
    int inverted = 0;
    for (size_t k = 0; k < rig->lanes.count; k++) {
        const mirasim_lane_event *event = rig_lane_event(rig, k);
        if (event->state == MIRASIM_LANE_HS_ZERO) {
            ck_assert_uint_eq(event->bytes[0], event->lane == INVERSIONS[_i].lane ? 0xFF : 0x00);
            inverted += event->bytes[0] != 0;
        }
    }
    ck_assert_int_gt(inverted, 0);
    rig_destroy(rig);
}
END_TEST

/* The vendor's uploads have 0x24 or 0x64 there. */
START_TEST(a_gated_clock_lane_stops_between_packets)
{
    const bool gated = _i >= BOTH;
    struct rig *rig = small_rig(_i % BOTH);
    rig_record_lanes(rig);
    ck_assert(snap_after(rig, gated ? "0x4800=0x24" : "0x4800=0x44")->complete);
    int bursts = 0;
    for (size_t k = 0; k < rig->lanes.count; k++) {
        const mirasim_lane_event *event = rig_lane_event(rig, k);
        bursts += event->lane == MIRASIM_LANE_CLOCK && event->state == MIRASIM_LANE_HS_CLOCK;
    }
    ck_assert_int_eq(bursts, gated ? HEIGHT + 2 : 1);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Figure 33. No public upload shows whether the part wants it. */
START_TEST(the_mira130_takes_the_datasheets_phy_depth_for_raw12)
{
    struct rig *rig = small_rig(MIRA130);
    ck_assert_uint_eq(snap_after(rig, "0x3031=0x0C 0x3037=0x40")->bits, 12);
    assert_contains(rig_diagnostic(rig, "assumed-behaviour")->message, "PHY_DEPTH");
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_output_can_be_held_back)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "0x4603=1 run=1");
    assert_contains(rig_no_frame(rig), "0x4603");
    ck_assert_uint_eq(rig->frames.count, 0);
    rig_write(rig, 0x4603, 0);
    ck_assert(rig_wait_frames(rig, 1)->complete);
    rig_destroy(rig);
}
END_TEST

START_TEST(too_slow_a_link_loses_rows_and_the_remedy_works)
{
    struct rig *rig = rig_with_preset("mira130", "120fps");
    rig_skip_pixels(rig);
    const mirasim_frame *frame = snap_after(rig, "LANES_LESS_1=1");
    ck_assert(!frame->complete && frame->height == 640);
    assert_contains(rig_diagnostic(rig, "link-overrun")->message, "HTS to 1146");
    ck_assert(!snap_after(rig, "HTS=1145")->complete);
    ck_assert(snap_after(rig, "HTS=1146")->complete);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_depth_goes_out_on_each_number_of_lanes, 0, 15);
    tcase_add_loop_test(tests, an_inverted_lane_sends_the_complement, 0, COUNT(INVERSIONS));
    tcase_add_loop_test(tests, a_gated_clock_lane_stops_between_packets, 0, 2 * BOTH);
    tcase_add_test(tests, the_mira130_takes_the_datasheets_phy_depth_for_raw12);
    tcase_add_loop_test(tests, the_output_can_be_held_back, 0, BOTH);
    tcase_add_test(tests, too_slow_a_link_loses_rows_and_the_remedy_works);
}
