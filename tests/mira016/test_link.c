/* Packets and lanes: section 6.5. */
#include "tests/mira016/default_mode.h"

#define TWO_ROWS "YWIN1_SIZE=2 "

/* Each packet's data identifier and 16-bit field, for two rows. Figures 11 and 12. */
static const struct {
    const char *steps;
    size_t count;
    uint32_t headers[11][2];
} FRAMES[] = {
    {TWO_ROWS, 4, {{0x00, 1}, {0x2B, 500}, {0x2B, 500}, {0x01, 1}}},
    {TWO_ROWS "0x207E=2 0x016A=2 0x0168=0x2C 0x2083=0",
     4,
     {{0x80, 0}, {0xAC, 600}, {0xAC, 600}, {0x81, 0}}},
    {TWO_ROWS "0x207F=1 0x2080=1 STAT_NROF_HIST=1",
     11,
     {{0x00, 1},
      {0x02, 1},
      {0x2B, 500},
      {0x03, 1},
      {0x02, 2},
      {0x2B, 500},
      {0x03, 2},
      {0x02, 1},
      {0x12, 128},
      {0x03, 1},
      {0x01, 1}}},
    {TWO_ROWS "STAT_NROF_HIST=1 SIM_PIXEL_OUTPUT_OFF=1", 3, {{0x00, 1}, {0x12, 128}, {0x01, 1}}}};

START_TEST(a_frame_is_these_packets)
{
    struct rig *rig = rig_with(FRAMES[_i].steps);
    rig_record_packets(rig);
    rig_snap(rig);
    ck_assert_uint_eq(rig->packets.count, FRAMES[_i].count);
    for (size_t i = 0; i < rig->packets.count; i++) {
        const uint8_t *bytes = rig_packet(rig, i)->bytes;
        ck_assert_uint_eq(bytes[0], FRAMES[_i].headers[i][0]);
        ck_assert_uint_eq(bytes[1] | bytes[2] << 8, FRAMES[_i].headers[i][1]);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(frames_count_to_the_wrap_and_lines_follow_the_rows)
{
    struct rig *rig = rig_with(TWO_ROWS);
    rig_record_packets(rig);
    rig_start(rig);
    rig_wait_frames(rig, 3);
    ck_assert(rig_packet(rig, 4)->bytes[1] == 2 && rig_packet(rig, 8)->bytes[1] == 1);
    assert_near(US(rig_packet(rig, 2)->start_ps - rig_packet(rig, 1)->start_ps), ROW_US, 0.001);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_histogram_counts_the_pixels_with_or_without_them)
{
    struct rig *rig = rig_with("STAT_NROF_HIST=1");
    rig_scene(rig, "chart");
    rig_noise(rig, false);
    const mirasim_frame *frame = rig_snap(rig);
    uint32_t bins[32] = {0};
    for (size_t i = 0; i < 400 * 400; i++) {
        bins[frame->pixels[i] / 32]++;
    }
    for (size_t i = 0; i < 32; i++) {
        const uint8_t *word = frame->statistics + 4 * i;
        ck_assert_uint_eq(word[0] << 24 | word[1] << 16 | word[2] << 8 | word[3], bins[i]);
    }
    rig_steps(rig, "SIM_PIXEL_OUTPUT_OFF=1");
    const mirasim_frame *alone = rig_snap(rig);
    ck_assert_uint_eq(alone->height, 0);
    ck_assert_mem_eq(alone->statistics, frame->statistics, 128);
    rig_destroy(rig);
}
END_TEST

static size_t count_states(const struct rig *rig, int32_t lane, mirasim_lane_state state,
                           const mirasim_lane_event **last)
{
    size_t count = 0;
    for (size_t i = 0; i < rig->lanes.count; i++) {
        const mirasim_lane_event *event = rig_lane_event(rig, i);
        if (event->lane == lane) {
            count += event->state == state;
            *last = event;
        }
    }
    return count;
}

START_TEST(the_clock_lane_stops_between_packets_unless_continuous)
{
    struct rig *rig = rig_with(TWO_ROWS);
    rig_record_lanes(rig);
    rig_set(rig, "CSI2_CONT_CLOCK_MODE", _i);
    rig_snap(rig);
    const mirasim_lane_event *last = NULL;
    ck_assert_uint_eq(count_states(rig, MIRASIM_LANE_CLOCK, MIRASIM_LANE_HS_CLOCK, &last),
                      _i ? 1 : 4);
    ck_assert(last != NULL && last->state == (_i ? MIRASIM_LANE_HS_CLOCK : MIRASIM_LANE_LP11));
    rig_destroy(rig);
}
END_TEST

/* Frame Start 1 is 00 01 00 1A, and the key from the seed 0x0810 begins 10 88 D3 5D. */
START_TEST(scrambling_changes_the_lane_and_not_the_packet)
{
    struct rig *rig = rig_with(TWO_ROWS "0x2097=1");
    rig_record_lanes(rig);
    rig_record_packets(rig);
    rig_snap(rig);
    size_t i = 0;
    while (rig_lane_event(rig, i)->state != MIRASIM_LANE_HS_DATA) {
        i++;
    }
    ck_assert_mem_eq(rig_lane_event(rig, i)->bytes, "\x10\x89\xD3\x47", 4);
    ck_assert_mem_eq(rig_packet(rig, 0)->bytes, "\x00\x01\x00\x1A", 4);
    rig_destroy(rig);
}
END_TEST

START_TEST(either_lane_enters_and_leaves_ulps)
{
    struct rig *rig = rig_with(TWO_ROWS);
    const int32_t lane = _i ? 0 : MIRASIM_LANE_CLOCK;
    rig_record_lanes(rig);
    rig_write(rig, 0xE084 + _i, 1);
    const mirasim_lane_event *last = NULL;
    /* The data lane also sends a command of eight bits. */
    ck_assert_uint_eq(count_states(rig, lane, MIRASIM_LANE_LP00, &last), _i ? 10 : 1);
    assert_contains(rig_no_frame(rig), "ULPS");
    rig_write(rig, 0xE084 + _i, 0);
    count_states(rig, lane, MIRASIM_LANE_LP11, &last);
    ck_assert(last != NULL && last->state == MIRASIM_LANE_LP11);
    assert_near(US(last->time_ps) - US(rig_now_ps(rig)), 1000, 10);
    ck_assert(rig_snap(rig)->complete);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_frame_is_these_packets, 0, COUNT_OF(FRAMES));
    tcase_add_test(tests, frames_count_to_the_wrap_and_lines_follow_the_rows);
    tcase_add_test(tests, the_histogram_counts_the_pixels_with_or_without_them);
    tcase_add_loop_test(tests, the_clock_lane_stops_between_packets_unless_continuous, 0, 2);
    tcase_add_test(tests, scrambling_changes_the_lane_and_not_the_packet);
    tcase_add_loop_test(tests, either_lane_enters_and_leaves_ulps, 0, 2);
}
