/* What each lane shows: sections 8.3.2 and 8.3.3, against D-PHY v1.2. */
#include "tests/mira220/small_mode.h"

#include <string.h>

#define UI_PS (1e12 / 1497.6e6)
enum { CLOCK = MIRASIM_LANE_CLOCK };

/* A lane's events, and a letter for each: 0 to 3 for LP-00 to LP-11, then the high-speed states. */
struct lane {
    const mirasim_lane_event *events[256];
    char states[257];
};

static struct lane lane_of(const struct rig *rig, int32_t number)
{
    struct lane lane = {0};
    size_t count = 0;
    for (size_t i = 0; i < rig->lanes.count; i++) {
        const mirasim_lane_event *event = rig_lane_event(rig, i);
        if (event->lane == number) {
            ck_assert(count < 256);
            ck_assert(count == 0 || event->time_ps >= lane.events[count - 1]->time_ps);
            lane.events[count] = event;
            lane.states[count++] = "0123zsdtcp"[event->state];
        }
    }
    return lane;
}

static double lasts_ps(const struct lane *lane, size_t first, size_t end)
{
    return (double)(lane->events[end]->time_ps - lane->events[first]->time_ps);
}

#define assert_states(rig, number, expected)                                                       \
    do {                                                                                           \
        const struct lane seen = lane_of(rig, number);                                             \
        ck_assert_str_eq(seen.states, expected);                                                   \
    } while (0)

#define PACKET "10zsdt3"
#define CALIBRATION "10zspt3"
#define CLOCK_START "10zc"
#define CLOCK_STOP "t3"
enum { BURST_EVENTS = 7, SYNC_AT = 3, DATA_AT = 4, TRAIL_AT = 5 };

/* Frames of one line, whose packet has an odd length. The transmitter is still off. */
static struct rig *lane_rig(void)
{
    struct rig *rig = ideal_rig();
    set_central_window(rig, 6, 1);
    rig_write(rig, 0x2091, 0x41); /* pixels that differ */
    rig_set(rig, "TX_CTRL_EN", 0);
    rig_record_packets(rig);
    rig_record_lanes(rig);
    return rig;
}

static void enable_and_forget(struct rig *rig)
{
    rig_set(rig, "TX_CTRL_EN", 1);
    rig_wait_ps(rig, MIRASIM_MS);
    rig_forget(rig);
}

START_TEST(packets_are_dealt_over_the_lanes_in_timed_bursts)
{
    const uint32_t lanes = _i + 1;
    struct rig *rig = lane_rig();
    rig_set(rig, "LANE", _i);
    enable_and_forget(rig);
    rig_snap(rig);
    assert_states(rig, CLOCK, ""); /* it just keeps running */
    assert_states(rig, 1, lanes == 2 ? PACKET PACKET PACKET : "");
    for (uint32_t number = 0; number < lanes; number++) {
        const struct lane lane = lane_of(rig, (int32_t)number);
        ck_assert_str_eq(lane.states, PACKET PACKET PACKET);
        for (size_t i = 0, at = 0; i < 3; i++, at += BURST_EVENTS) {
            const mirasim_packet *packet = rig_packet(rig, i);
            const mirasim_lane_event *data = lane.events[at + DATA_AT];
            ck_assert_uint_eq(lane.events[at]->time_ps, packet->start_ps);
            ck_assert_uint_eq(lane.events[at + SYNC_AT]->bytes[0], 0xB8);
            ck_assert_uint_eq(data->size, (packet->size + lanes - 1 - number) / lanes);
            for (size_t k = 0; k < data->size; k++) {
                ck_assert_uint_eq(data->bytes[k], packet->bytes[k * lanes + number]);
            }
            ck_assert_uint_eq(lane.events[at + TRAIL_AT]->bytes[0],
                              data->bytes[data->size - 1] & 0x80 ? 0x00 : 0xFF);
            ck_assert_double_ge(lasts_ps(&lane, at, at + 1), 50000);
            ck_assert_double_ge(lasts_ps(&lane, at + 1, at + 2), 40000 + 4 * UI_PS);
            ck_assert_double_le(lasts_ps(&lane, at + 1, at + 2), 85000 + 6 * UI_PS);
            ck_assert_double_ge(lasts_ps(&lane, at + 1, at + 3), 145000 + 10 * UI_PS);
            assert_near(lasts_ps(&lane, at + 4, at + 5), 8 * data->size * UI_PS, 2);
            ck_assert_double_ge(lasts_ps(&lane, at + 5, at + 6), 60000 + 4 * UI_PS);
            ck_assert_double_le(lasts_ps(&lane, at + 5, at + 6), 105000 + 12 * UI_PS);
            ck_assert(i == 2 || lasts_ps(&lane, at + 6, at + 7) >= 100000);
        }
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(a_non_continuous_clock_runs_only_around_each_packet)
{
    struct rig *rig = lane_rig();
    rig_set(rig, "CLK_MODE", 1);
    enable_and_forget(rig);
    rig_snap(rig);
    const struct lane clock = lane_of(rig, CLOCK);
    const struct lane data = lane_of(rig, 0);
    ck_assert_str_eq(clock.states,
                     CLOCK_START CLOCK_STOP CLOCK_START CLOCK_STOP CLOCK_START CLOCK_STOP);
    for (size_t i = 0; i < 3; i++) {
        const mirasim_lane_event *const *ticks = &clock.events[6 * i];
        const mirasim_lane_event *const *burst = &data.events[BURST_EVENTS * i];
        ck_assert_double_ge(lasts_ps(&clock, 6 * i + 1, 6 * i + 3), 300000);
        ck_assert_double_ge(burst[0]->time_ps, ticks[3]->time_ps + 8 * UI_PS);
        ck_assert_double_ge(ticks[4]->time_ps, burst[6]->time_ps + 60000 + 52 * UI_PS);
        ck_assert_uint_le(ticks[5]->time_ps, rig_packet(rig, i)->end_ps);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Section 8.2.2's least row makes no exception for the clock mode or the frame format. */
START_TEST(a_non_continuous_clock_runs_on_where_a_row_has_no_time_to_stop_it)
{
    struct rig *rig = lane_rig();
    set_central_window(rig, 1600, 3);
    rig_set(rig, "ROW_LENGTH", 304);
    rig_set(rig, "FRAME_MODE", 1);
    rig_set(rig, "CLK_MODE", 1);
    enable_and_forget(rig);
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    ck_assert(frame->complete && frame->height == 3);
    const struct lane clock = lane_of(rig, CLOCK);
    ck_assert_str_eq(clock.states, CLOCK_START CLOCK_STOP CLOCK_START CLOCK_STOP);
    ck_assert_double_le(clock.events[9]->time_ps + 8 * UI_PS, frame->start_ps);
    ck_assert_uint_ge(clock.events[10]->time_ps, frame->end_ps);
    assert_raised(rig, "assumed-behaviour");
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* The key is the one derived from CSI-2's polynomial and seeds; no capture has confirmed it. */
START_TEST(scrambling_restarts_on_each_lane_with_each_packet)
{
    static const uint8_t KEYS[2][8] = {{0x10, 0x88, 0xD3, 0x5D, 0x5A, 0x61, 0x6E, 0x38},
                                       {0x90, 0x89, 0x77, 0xBC, 0xDD, 0x3D, 0x55, 0x60}};
    struct rig *rig = lane_rig();
    rig_set(rig, "SCRAMBLING_EN", 1);
    enable_and_forget(rig);
    rig_snap(rig);
    ck_assert_mem_eq(rig_packet(rig, 0)->bytes, "\x00\x01\x00\x1A", 4);
    for (int32_t number = 0; number < 2; number++) {
        const struct lane lane = lane_of(rig, number);
        for (size_t i = 0; i < 3; i++) {
            const mirasim_lane_event *data = lane.events[BURST_EVENTS * i + DATA_AT];
            ck_assert_uint_eq(lane.events[BURST_EVENTS * i + SYNC_AT]->bytes[0], 0xB8);
            for (size_t k = 0; k < data->size; k++) {
                ck_assert_uint_eq(data->bytes[k] ^ KEYS[number][k],
                                  rig_packet(rig, i)->bytes[2 * k + number]);
            }
        }
    }
    rig_destroy(rig);
}
END_TEST

static void assert_calibration(const struct lane *lane, size_t at, uint32_t bytes)
{
    ck_assert_uint_eq(lane->events[at + SYNC_AT]->size, 2);
    ck_assert_mem_eq(lane->events[at + SYNC_AT]->bytes, "\xFF\xFF", 2);
    ck_assert_uint_eq(lane->events[at + DATA_AT]->bytes[0], 0xAA);
    assert_near(lasts_ps(lane, at + DATA_AT, at + TRAIL_AT), 8 * bytes * UI_PS, 2);
}

START_TEST(the_link_initialises_and_calibrates_its_skew)
{
    const bool initial = _i & 1;
    const bool periodic = _i & 2;
    struct rig *rig = lane_rig();
    rig_set(rig, "INIT_SKEW_EN", initial);
    rig_set(rig, "SKEW_CAL_EN", periodic);
    rig_set(rig, "SKEW_COUNT", 300);
    const uint64_t enabled_ps = rig_now_ps(rig);
    rig_set(rig, "TX_CTRL_EN", 1);
    rig_wait_ps(rig, MIRASIM_MS);
    struct lane lane = lane_of(rig, CLOCK);
    ck_assert_str_eq(lane.states, CLOCK_START);
    ck_assert_uint_ge(lane.events[0]->time_ps, enabled_ps + (90 + 100) * MIRASIM_US);
    lane = lane_of(rig, 1);
    ck_assert_str_eq(lane.states, initial ? CALIBRATION : "");
    if (initial) {
        assert_calibration(&lane, 0, 0x7A12);
    }
    rig_forget(rig);
    rig_snap(rig);
    lane = lane_of(rig, 1);
    ck_assert_str_eq(lane.states,
                     periodic ? PACKET PACKET PACKET CALIBRATION : PACKET PACKET PACKET);
    if (periodic) {
        assert_calibration(&lane, 3 * (size_t)BURST_EVENTS, 300);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Escape mode, then the command 00011110: a one is LP-10, a zero LP-01, each followed by LP-00. */
#define ULPS_ENTRY                                                                                 \
    "2010"                                                                                         \
    "1010102020202010"

START_TEST(lanes_enter_and_leave_ulps)
{
    struct rig *rig = lane_rig();
    enable_and_forget(rig);
    rig_write(rig, 0x6015, 0x01);
    assert_states(rig, 0, ULPS_ENTRY);
    assert_states(rig, 1, "");
    rig_write(rig, 0x6015, 0x05);
    assert_states(rig, 1, ULPS_ENTRY);
    assert_states(rig, CLOCK, ""); /* the data lanes' state is nothing to it */
    rig_write(rig, 0x6014, 0x01);
    assert_states(rig, CLOCK, CLOCK_STOP "20");
    rig_forget(rig);
    rig_write(rig, 0x6014, 0x02);
    rig_write(rig, 0x6015, 0x0A);
    rig_wait_ps(rig, 3 * MIRASIM_MS);
    for (int32_t number = CLOCK; number < 2; number++) {
        const struct lane lane = lane_of(rig, number);
        ck_assert_str_eq(lane.states, number == CLOCK ? "23" CLOCK_START : "23");
        assert_near(lasts_ps(&lane, 0, 1), 1.05e9, 0.05e9); /* at least 1 ms */
    }
    ck_assert(rig_snap(rig)->complete);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Table 25's MIPI_VCTRL. */
static const struct {
    uint8_t code;
    const char *states;
    const char *first_bytes;
} TEST_MODES[] = {
#define PRBS9 "\xFF\xC1\xFB\xE8\x4C\x90\x72\x8B\xE7\xB3\x51\x89\x63\xAB\x23\x23"
    {0x1C, "10zsp", PRBS9},   {0x12, CALIBRATION "10zsp", PRBS9},
    {0x16, "10zspt3", PRBS9}, {0x14, CALIBRATION "10zspt3", PRBS9},
    {0x04, "10zsp", "\xFF"},  {0x03, "0", NULL},
    {0x1E, ULPS_ENTRY, NULL}, {0x1F, "0", NULL}};

static int bit_of(const mirasim_lane_event *event, size_t index)
{
    return event->bytes[index / 8 % event->size] >> index % 8 & 1;
}

START_TEST(test_modes_send_their_patterns)
{
    struct rig *rig = lane_rig();
    rig_set(rig, "MIPI_VCTRL", TEST_MODES[_i].code);
    const char *first_bytes = TEST_MODES[_i].first_bytes;
    for (int32_t number = 0; number < 2; number++) {
        const struct lane lane = lane_of(rig, number);
        ck_assert_str_eq(lane.states, TEST_MODES[_i].states);
        if (first_bytes == NULL) {
            continue;
        }
        const mirasim_lane_event *pattern = lane.events[strrchr(lane.states, 'p') - lane.states];
        ck_assert_mem_eq(pattern->bytes, first_bytes, strlen(first_bytes));
        /* The recurrence holds across the point where the bytes repeat. */
        uint32_t wrong = 0;
        for (size_t n = 9; pattern->size > 1 && n < 16 * pattern->size; n++) {
            wrong += bit_of(pattern, n) != (bit_of(pattern, n - 5) ^ bit_of(pattern, n - 9));
        }
        ck_assert_uint_eq(wrong, 0);
    }
    rig_set(rig, "MIPI_VCTRL", 0);
    rig_wait_ps(rig, 2 * MIRASIM_MS);
    enable_and_forget(rig);
    ck_assert(rig_snap(rig)->complete);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_swap_exchanges_the_wires_of_one_lane)
{
    struct rig *rig = lane_rig();
    rig_set(rig, "CLK_MODE", 1);
    rig_set(rig, "DPDN_SWAP", 1U << _i);
    enable_and_forget(rig);
    rig_snap(rig);
    for (int bit = 0; bit < 3; bit++) {
        const struct lane lane = lane_of(rig, bit == 2 ? CLOCK : bit);
        const uint8_t inverted = bit == _i ? 0xFF : 0x00;
        ck_assert_int_eq(lane.states[0], bit == _i ? '2' : '1');
        ck_assert(lane.events[2] != NULL && lane.events[3] != NULL && lane.events[DATA_AT] != NULL);
        ck_assert_uint_eq(lane.events[2]->bytes[0], inverted);
        ck_assert_uint_eq(lane.events[3]->bytes[0], (bit == 2 ? 0x55 : 0xB8) ^ inverted);
        ck_assert(bit == 2 || lane.events[DATA_AT]->bytes[0] == (bit ^ inverted));
    }
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, packets_are_dealt_over_the_lanes_in_timed_bursts, 0, 2);
    tcase_add_test(tests, a_non_continuous_clock_runs_only_around_each_packet);
    tcase_add_test(tests, a_non_continuous_clock_runs_on_where_a_row_has_no_time_to_stop_it);
    tcase_add_test(tests, scrambling_restarts_on_each_lane_with_each_packet);
    tcase_add_loop_test(tests, the_link_initialises_and_calibrates_its_skew, 0, 4);
    tcase_add_test(tests, lanes_enter_and_leave_ulps);
    tcase_add_loop_test(tests, test_modes_send_their_patterns, 0, COUNT(TEST_MODES));
    tcase_add_loop_test(tests, a_swap_exchanges_the_wires_of_one_lane, 0, 3);
}
