/* The control modes of section 6.8, with every case of Tables 8, 9 and 10. */
#include "tests/mira016/default_mode.h"

START_TEST(streaming_takes_the_longest_of_target_readout_and_exposure)
{
    uint64_t seed = _i;
    const uint32_t target = 1000 + random_next(&seed) % 3000;
    const uint32_t exposure = 50 + random_next(&seed) % 3500;
    struct rig *rig = rig_with("");
    rig_skip_pixels(rig);
    rig_set(rig, "TARGET_FRAME_TIME", target);
    rig_set(rig, "EXP_TIME_L", exposure);
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 4);
    const double period = MAX(target, GLOB_US + MAX(READOUT_US, exposure));
    assert_near(interval_us(rig, 3), period, CYCLE_US);
    assert_near(US(frame->period_ps), period, CYCLE_US);
    assert_near(high_us(rig, "EXPOSURE", 2), exposure, 0.001);
    assert_near(high_us(rig, "GLOB", 2), GLOB_US, 0.001);
    assert_near(high_us(rig, "READOUT", 2), READOUT_US, CYCLE_US);
    ck_assert(frame->complete);
    rig_destroy(rig);
}
END_TEST

START_TEST(streaming_ignores_requests_and_does_not_drift)
{
    struct rig *rig = rig_with("hz=38400000 PLL_DIV_N=16 PLL_DIV_M=181 TIME_UNIT=38 us=500 "
                               "SINGLE_PIN_CTRL=1 REQ_1=1 us=3000 REQ_1=0 " REQUEST);
    rig_skip_pixels(rig);
    rig_forget(rig);
    rig_wait_frames(rig, 1001);
    assert_near(US(rig_frame(rig, 1000)->start_ps - rig_frame(rig, 0)->start_ps),
                1000 * 16667 * 38 / 38.4, 0.001);
    rig_destroy(rig);
}
END_TEST

START_TEST(halt_finishes_the_readout_and_a_start_at_any_moment_resumes)
{
    struct rig *rig = rig_with("TARGET_FRAME_TIME=2777");
    rig_skip_pixels(rig);
    rig_steps(rig, REQUEST "reading=1 " HALT "us=9000");
    ck_assert(rig->frames.count == 1 && rig_frame(rig, 0)->complete && rig_level(rig, "IDLE"));
    rig_steps(rig, REQUEST "reading=1");
    rig_wait_ps(rig, (2400 + 25 * _i) * MIRASIM_US);
    rig_steps(rig, "CMD_HALT_BLOCK=1 REQ_1=1");
    rig_wait_frames(rig, 4);
    for (size_t i = 0; i < rig->frames.count; i++) {
        ck_assert(rig_frame(rig, i)->complete && rig_frame(rig, i)->exposure_ps == MIRASIM_MS);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_shutter_lags_at_both_ends_unless_unmatched)
{
    struct rig *rig = rig_with(_i ? "" : "SIM_SHUTTER_LAG_MATCHING=0");
    const mirasim_frame *frame = rig_snap(rig);
    assert_near(US(frame->exposure_start_ps), rise_us(rig, "EXPOSURE", 0) + _i * LAG_US, 0.001);
    assert_near(US(frame->exposure_start_ps + frame->exposure_ps), rise_us(rig, "GLOB", 0) + LAG_US,
                0.001);
    rig_destroy(rig);
}
END_TEST

#define TRIGGERED "CTRL_MODE=1 NROF_FRAMES=2 TARGET_FRAME_TIME=5000 "
#define CANCELLING TRIGGERED "CTRL_MODE=2 EXP_TIME_S=1000 EXP_TIME_L=400 "
#define PULSE "REQ_1=1 us=1 REQ_1=0 "

/* Figure 26, for both modes that it applies to. */
static const struct {
    const char *steps;
    size_t frames;
    double third_late_us; /* beyond the frame time */
    const char *name;
} SEQUENCES[] = {{PULSE, 2, 0, NULL},
                 {PULSE "reading=1 " PULSE, 4, 0, "TI_s0"},
                 {PULSE "reading=1 reading=1 " PULSE, 4, 0, "TI_s1"},
                 {PULSE "reading=1 reading=1 us=4500 " PULSE, 4, 68 + 4500 + 1000 - 5000, "TI_s1"},
                 {PULSE "us=300 CMD_REQ_2=1", 2, 0, "TI_s2"}};

START_TEST(a_sequence_follows_table_10)
{
    const size_t k = _i / 2;
    const double period = _i % 2 ? 5000 + 400 + GLOB_US : 5000;
    struct rig *rig = rig_with(_i % 2 ? CANCELLING : TRIGGERED);
    rig_steps(rig, SEQUENCES[k].steps);
    rig_steps(rig, "us=40000");
    ck_assert_uint_eq(rig->frames.count, SEQUENCES[k].frames);
    for (size_t i = 1; i < rig->frames.count; i++) {
        assert_near(interval_us(rig, i), period + (i == 2) * SEQUENCES[k].third_late_us, 1.1);
        ck_assert_uint_eq(rig_frame(rig, i)->exposure_ps, rig_frame(rig, 0)->exposure_ps);
    }
    /* IDLE comes only when the last frame's time is over. */
    const size_t globs = rig_edge_count(rig, "GLOB", 1);
    assert_near(rise_us(rig, "IDLE", 0), rise_us(rig, "GLOB", globs - 1) + 5000, CYCLE_US);
    const char *last = "";
    for (size_t i = 0; mirasim_board_diagnostic_at(rig->board, i) != NULL; i++) {
        last = mirasim_board_diagnostic_at(rig->board, i)->message;
    }
    assert_contains(last, SEQUENCES[k].name ? SEQUENCES[k].name : "CTRL_MODE");
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_sequence_holds_255_frames)
{
    struct rig *rig = rig_with(TRIGGERED "NROF_FRAMES=200");
    rig_skip_pixels(rig);
    rig_steps(rig, PULSE PULSE "us=3000000");
    ck_assert_uint_eq(rig->frames.count, 255);
    assert_contains(rig_no_frame(rig), "NROF_FRAMES=200");
    rig_destroy(rig);
}
END_TEST

#define EXP_1000 "REQ_1=1 us=1000 REQ_1=0 "
#define FRAME "CMD_REQ_2=1 CMD_REQ_2=0 "
#define DUAL "CTRL_MODE=0 "

/* A letter for each frame: Good, Corrupt, or Short of rows. */
static const struct {
    const char *steps;
    const char *frames;
    const char *id;
} EXTERNAL[] = {
    {SINGLE_PIN EXP_1000 "us=3000 " EXP_1000, "GG", NULL},
    {SINGLE_PIN EXP_1000 "us=1462 " EXP_1000, "GG", NULL}, /* pipelined, at the highest rate */
    {SINGLE_PIN "CMD_REQ_1=1 us=905 CMD_REQ_1=0", "G", NULL},
    {DUAL PULSE "us=906 " FRAME, "G", NULL},
    {SINGLE_PIN EXP_1000 "us=30 REQ_1=1", "C", "exp-during-glob"},
    {DUAL "GLOB_TIME=300 " PULSE "us=906 " FRAME FRAME, "C", "frame-during-glob"},
    {DUAL PULSE "us=906 " FRAME "us=3000 " FRAME, "GC", "frame-twice"},
    {DUAL PULSE "us=906 " FRAME "us=1000 " FRAME, "SC", "frame-twice"},
    {DUAL FRAME, "C", "frame-while-idle"},
    {DUAL PULSE "us=700 " PULSE "us=906 " FRAME, "G", "exposure-restarted"},
    {SINGLE_PIN EXP_1000 "us=300 " EXP_1000, "SG", "readout-interrupted"}};

START_TEST(full_external_follows_tables_8_and_9)
{
    struct rig *rig = rig_with(EXTERNAL[_i].steps);
    rig_steps(rig, "us=9000");
    char kinds[8] = "";
    for (size_t i = 0; i < MIN(rig->frames.count, 7); i++) {
        const mirasim_frame *frame = rig_frame(rig, i);
        const bool corrupt = frame_statistics(frame).deviation > 100;
        kinds[i] = (char)(corrupt ? 'C' : frame->height < 400 ? 'S' : 'G');
        ck_assert(frame->complete == (frame->height == 400));
        if (!corrupt) {
            assert_near(US(frame->exposure_ps), 1000, 5);
            assert_near(frame_signal(frame), FLAT_E * CODES_PER_E, 8);
        }
    }
    ck_assert_str_eq(kinds, EXTERNAL[_i].frames);
    if (EXTERNAL[_i].id != NULL) {
        assert_raised(rig, EXTERNAL[_i].id);
    } else {
        assert_clean(rig);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(the_illumination_trigger_follows_the_actual_exposure)
{
    const int delay = (_i - 1) * 200;
    struct rig *rig = rig_with("0x033D=1 EN_TRIG_ILLUM=1 ILLUM_WIDTH=1875");
    rig_set(rig, "ILLUM_DELAY", 0x80000 + delay);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    for (size_t i = 0; i < 2; i++) {
        assert_near(rise_us(rig, "REQ_1", i), US(rig_frame(rig, i)->exposure_start_ps) + delay,
                    0.001);
        assert_near(high_us(rig, "REQ_1", i), 10, 0.001);
    }
    rig_steps(rig, "SIM_ILLUM_ACTIVE_LOW=1");
    ck_assert_uint_eq(rig_level(rig, "REQ_1"), 1);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_sync_trigger_has_a_delay_and_a_width)
{
    struct rig *rig = rig_with("0x001D=1 EN_TRIG_SYNC=1 TRIG_SYNC_DELAY=30");
    rig_set(rig, "SIM_TRIG_SYNC_WIDTH", 7 * _i);
    rig_snap(rig);
    assert_near(rise_us(rig, "REQ_1", 0), rise_us(rig, "EXPOSURE", 0) + 30, 0.001);
    assert_near(high_us(rig, "REQ_1", 0), _i ? 7 : 1000, 0.001);
    rig_destroy(rig);
}
END_TEST

/* A vendor driver writes the exposure less the time asleep, for a pulse as long as the exposure. */
START_TEST(the_sensor_sleeps_in_long_gaps_and_the_strobe_counter_with_it)
{
    struct rig *rig = rig_with("EN_AUTO_LPS_TRANS=1 EXP_TIME_L=5000 0x033D=1 EN_TRIG_ILLUM=1");
    rig_set(rig, "ILLUM_WIDTH", 1145 * 1500 / 8);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    assert_near(high_us(rig, "LOW_POWER", 1), 16667 - GLOB_US - READOUT_US - 5000 - 1145, CYCLE_US);
    assert_near(high_us(rig, "LOW_POWER", 2), 5000 - 1145, CYCLE_US);
    assert_near(high_us(rig, "REQ_1", 1), 5000, 50);
    assert_near(interval_us(rig, 1), 16667, 0.001);
    rig_destroy(rig);
}
END_TEST

START_TEST(commands_enter_and_leave_the_low_power_state)
{
    struct rig *rig = rig_with("SIM_CMD_ENTER_LP_STATE=1 us=10 " REQUEST);
    ck_assert_uint_eq(rig_get(rig, "SIM_STATE"), 8);
    assert_contains(rig_no_frame(rig), "low-power");
    rig_steps(rig, "SIM_CMD_EXIT_LP_STATE=1 us=1100");
    ck_assert_uint_eq(rig_level(rig, "LOW_POWER"), 1);
    rig_steps(rig, "us=50");
    ck_assert(rig_snap(rig)->complete);
    ck_assert_uint_eq(rig_get(rig, "SIM_FRAME_COUNT"), 1);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, streaming_takes_the_longest_of_target_readout_and_exposure, 0, 16);
    tcase_add_test(tests, streaming_ignores_requests_and_does_not_drift);
    tcase_add_loop_test(tests, halt_finishes_the_readout_and_a_start_at_any_moment_resumes, 0, 14);
    tcase_add_loop_test(tests, the_shutter_lags_at_both_ends_unless_unmatched, 0, 2);
    tcase_add_loop_test(tests, a_sequence_follows_table_10, 0, 2 * COUNT_OF(SEQUENCES));
    tcase_add_test(tests, a_sequence_holds_255_frames);
    tcase_add_loop_test(tests, full_external_follows_tables_8_and_9, 0, COUNT_OF(EXTERNAL));
    tcase_add_loop_test(tests, the_illumination_trigger_follows_the_actual_exposure, 0, 3);
    tcase_add_loop_test(tests, the_sync_trigger_has_a_delay_and_a_width, 0, 2);
    tcase_add_test(tests, the_sensor_sleeps_in_long_gaps_and_the_strobe_counter_with_it);
    tcase_add_test(tests, commands_enter_and_leave_the_low_power_state);
}
