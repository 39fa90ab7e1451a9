/* Exposure, frame length, the strobe, triggers and frame sync. */
#include "tests/smartsens/small_mode.h"

START_TEST(exposure_counts_sixteenths_and_stretches_the_frame)
{
    const uint32_t margin = _i == MIRA030 ? 6 : 8;
    const uint32_t steps[] = {0, 1, 17, 16 * (FRAME_LINES - margin), 16 * FRAME_LINES, 0x12345};
    struct rig *rig = small_rig(_i);
    rig_start(rig);
    for (int k = 0; k < COUNT(steps); k++) {
        rig_set(rig, "EXPOSURE", steps[k]);
        const mirasim_frame *frame = rig_wait_frames(rig, 4);
        const bool fits = steps[k] < 16 * FRAME_LINES;
        assert_near(frame->exposure_ps, steps[k] * LINE_PS / 16.0, CYCLE_PS);
        const uint64_t lines = fits ? FRAME_LINES : steps[k] / 16 + margin;
        assert_near(last_period_ps(rig), lines * LINE_PS, 2);
        ck_assert_int_eq(rig_diagnostic(rig, "exposure-too-long") == NULL, fits);
        ck_assert_uint_eq(rig_get(rig, "EXPOSURE"), steps[k]);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(exposure_and_gain_written_in_frame_n_show_in_n_plus_2)
{
    struct rig *rig = ideal_rig(_i % BOTH);
    rig_steps(rig, "run=1 reading=1");
    const size_t n = rig->frames.count;
    /* At either end of the frame. */
    rig_wait_ps(rig, _i < BOTH ? 0 : FRAME_PS - 500 * MIRASIM_US);
    rig_steps(rig, "0x3E01=0 0x3E02=0xA0 DIGITAL_FINE=0xC0");
    rig_wait_frames(rig, 4);
    for (size_t k = 0; k < 3; k++) {
        const mirasim_frame *frame = rig_frame(rig, n + k);
        assert_near(frame->exposure_ps, (k < 2 ? 30 : 10) * LINE_PS, 2);
        assert_near(frame_signal(frame) / frame_signal(rig_frame(rig, 0)), k < 2 ? 1 : 0.5, 0.01);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(a_thousand_frames_do_not_drift)
{
    struct rig *rig = rig_powered("mira030");
    rig_skip_pixels(rig);
    rig_start(rig);
    assert_near(rig_wait_frames(rig, 1001)->start_ps - rig_frame(rig, 0)->start_ps,
                1000 * 878.0 * 683 / 72e6 * 1e12, 2);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

/* The frame is no whole number of picoseconds, so its edges round differently each time. */
START_TEST(equal_exposures_are_equal_to_the_picosecond)
{
    struct rig *rig = rig_with_preset("mira130", "hdr");
    rig_skip_pixels(rig);
    rig_start(rig);
    for (int k = 0; k < 20; k++) {
        const mirasim_frame *frame = rig_wait_frames(rig, 1);
        ck_assert_mem_eq(frame->exposures_ps, rig_frame(rig, 0)->exposures_ps,
                         sizeof frame->exposures_ps);
    }
    rig_destroy(rig);
}
END_TEST

/* The Mira130's section 9.8.2. */
START_TEST(a_hundred_lines_fit_a_frame_of_124)
{
    struct rig *rig = small_rig(MIRA130);
    rig_steps(rig, "HEIGHT=100 AREA_Y_START=0 AREA_Y_END=0x6B Y_OFFSET=4 VTS=0x7C run=1");
    assert_near(last_period_ps(rig), 124 * LINE_PS, 2);
    assert_clean(rig);
    rig_steps(rig, "VTS=50 run=1");
    assert_near(last_period_ps(rig), 124 * LINE_PS, 2);
    rig_destroy(rig);
}
END_TEST

START_TEST(ledstrobe_is_high_during_exposure_and_lights_the_scene)
{
    struct rig *rig = ideal_rig(_i);
    rig_scene(rig, "flood");
    rig_record_signals(rig);
    const mirasim_frame *lit = rig_snap(rig);
    ck_assert_uint_eq(rig_edge_ps(rig, "LEDSTROBE", 1, 0), lit->exposure_start_ps);
    ck_assert_uint_eq(rig_edge_ps(rig, "LEDSTROBE", 0, 0),
                      lit->exposure_start_ps + lit->exposure_ps);
    const mirasim_frame *unlit = snap_after(rig, "0x3361=0xC0");
    ck_assert_uint_eq(rig_edge_count(rig, "LEDSTROBE", 1), 1);
    ck_assert_double_gt(frame_signal(lit), 3 * frame_signal(unlit));
    rig_destroy(rig);
}
END_TEST

/* Figures 35 and 36 of the one, 36 and 37 of the other. */
START_TEST(a_trigger_takes_delay_exposure_active_and_blank_rows)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "0x3226=9 0x3229=7 VTS=0x3FFF");
    arm(rig, _i);
    assert_contains(rig_no_frame(rig), trigger_pin(_i));
    const uint32_t active = AREA_ROWS + (_i == MIRA030 ? 22 : 26);
    ck_assert_uint_eq(rig_get(rig, "ACTIVE_ROWS"), active);
    const uint64_t busy_ps = (9 + EXPOSURE_LINES + active + (_i == MIRA030 ? 14 : 7)) * LINE_PS;
    const uint64_t edge_ps = rig_now_ps(rig);
    rig_pulse(rig, trigger_pin(_i), MIRASIM_US);
    rig_wait_ps(rig, busy_ps);
    rig_pulse(rig, trigger_pin(_i), MIRASIM_US);
    assert_clean(rig);
    rig_wait_ps(rig, busy_ps - 2 * MIRASIM_US);
    rig_pulse(rig, trigger_pin(_i), 10 * MIRASIM_MS);
    assert_raised(rig, "trigger-too-early");
    ck_assert_uint_eq(rig->frames.count, 2);
    assert_near(rig_frame(rig, 0)->exposure_start_ps, edge_ps + 9 * LINE_PS, CYCLE_PS);
    assert_near(rig_frame(rig, 0)->exposure_ps, EXPOSURE_LINES * LINE_PS, 2);
    ck_assert_uint_eq(rig_frame(rig, 0)->period_ps, 0);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_mira030_counts_active_rows_from_three_ranges)
{
    struct rig *rig = small_rig(MIRA030);
    rig_steps(rig, "0x3248=4 0x3249=7 0x324A=1 0x324B=0 0x324C=1 0x324D=2");
    ck_assert_uint_eq(rig_get(rig, "ACTIVE_ROWS"), AREA_ROWS + 4 + 3);
    rig_destroy(rig);
}
END_TEST

/* Measured on SC132GS modules. */
#define SLOW_LINES "SYSTEM_PLL_MODE=0x50 SYSTEM_PLL_RATIOS=0x2B0B0134 "
static const struct {
    const char *steps;
    uint32_t hz, fps;
} MEASURED[] = {
    {"EXPOSURE=4096", 120, 60}, {SLOW_LINES "EXPOSURE=12800", 60, 30}, {"EXPOSURE=4096", 90, 90}};

START_TEST(too_fast_a_trigger_halves_the_frame_rate)
{
    struct rig *rig = rig_with_preset("mira130", "trigger");
    rig_skip_pixels(rig);
    rig_steps(rig, MEASURED[_i].steps);
    for (uint32_t k = 0; k < MEASURED[_i].hz; k++) {
        rig_pulse(rig, "TRIGL", MIRASIM_MS);
        rig_wait_ps(rig, MIRASIM_S / MEASURED[_i].hz - MIRASIM_MS);
    }
    ck_assert_uint_eq(rig->frames.count, MEASURED[_i].fps);
    const mirasim_diagnostic *lost = rig_diagnostic(rig, "trigger-too-early");
    ck_assert_uint_eq(lost != NULL ? lost->count : 0, MEASURED[_i].hz - MEASURED[_i].fps);
    if (lost != NULL) {
        assert_contains(lost->message, _i == 0 ? "120 Hz gives 60 fps" : "60 Hz gives 30 fps");
    }
    rig_destroy(rig);
}
END_TEST

/* Measured too: the exposure and 345 us to Frame Start, and 15.385 ms from there to Frame End. */
START_TEST(a_triggered_frame_has_the_measured_latency_and_length)
{
    struct rig *rig = rig_with_preset("mira130", "trigger");
    rig_skip_pixels(rig);
    rig_steps(rig, SLOW_LINES "TRIGGER_DELAY=8 Y_OFFSET=12");
    const uint64_t edge_ps = rig_now_ps(rig);
    rig_pulse(rig, "FSYNC", MIRASIM_US);
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    assert_near(frame->start_ps - edge_ps - frame->exposure_ps, 345e6, 5e6);
    assert_near(frame->end_ps - frame->start_ps, 15385e6, 5e6);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_pad_must_be_an_input_and_shows_its_level)
{
    struct rig *rig = small_rig(MIRA130);
    rig_steps(rig, "0x3222=2 0x0100=1 TRIGL=1");
    assert_contains(rig_no_frame(rig), "0x300A");
    ck_assert_uint_eq(rig_read(rig, 0x300A), 0x66);
    rig_write(rig, 0x300A, 0x62);
    ck_assert_uint_eq(rig_read(rig, 0x300A), 0x6A);
    rig_steps(rig, "TRIGL=0 TRIGL=1");
    ck_assert(rig_wait_frames(rig, 1)->complete);
    rig_destroy(rig);
}
END_TEST

/* The exposure fills the frame, so a plain trigger would lose every second pulse. */
START_TEST(a_frame_sync_slave_keeps_step_with_its_master)
{
    struct rig *master = small_rig(MIRA130);
    struct rig *slave = rig_add_sensor(master, "mira130", "slave");
    rig_pin(slave, "SID0", true);
    rig_ok(slave, mirasim_sensor_power_up(slave->sensor, 0));
    set_small_mode(slave, MIRA130);
    rig_ok(master, mirasim_sensor_wire_pin(master->sensor, "FSYNC", slave->sensor, "TRIGL"));
    rig_record_signals(master);
    rig_steps(slave, "0x3223=0x44 0x3231=0x28 BLANK_ROWS=190 EXPOSURE=3072");
    arm(slave, MIRA130);
    rig_steps(master, "0x300A=0x64 0x3032=0xA0 FSYNC_ROW=194 STREAM=1");
    rig_wait_frames(slave, 20);
    for (size_t k = 0; k < 20; k++) {
        const uint64_t pulse_ps = rig_edge_ps(master, "FSYNC", 1, k);
        assert_near(pulse_ps, rig_frame(master, k)->start_ps + 194 * LINE_PS, 2);
        assert_near(rig_frame(slave, k)->start_ps, pulse_ps + FRAME_PS, CYCLE_PS);
    }
    assert_clean(master);
    assert_clean(slave);
    rig_destroy(master);
}
END_TEST

/* A vendor's slave settings put VTS - 6 in BLANK_ROWS, and take a pulse for each frame. */
START_TEST(the_mira030_follows_frame_sync_at_its_own_rate)
{
    struct rig *rig = small_rig(MIRA030);
    rig_steps(rig, "0x3223=0x4C 0x3231=0x2A BLANK_ROWS=194");
    arm(rig, MIRA030);
    for (int k = 0; k < 10; k++) {
        rig_pulse(rig, "TRIG", LINE_PS);
        rig_wait_ps(rig, FRAME_PS - LINE_PS);
    }
    rig_wait_ps(rig, FRAME_PS);
    ck_assert_uint_eq(rig->frames.count, 10);
    assert_near(last_period_ps(rig), FRAME_PS, CYCLE_PS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, exposure_counts_sixteenths_and_stretches_the_frame, 0, BOTH);
    tcase_add_loop_test(tests, exposure_and_gain_written_in_frame_n_show_in_n_plus_2, 0, 2 * BOTH);
    tcase_add_test(tests, a_thousand_frames_do_not_drift);
    tcase_add_test(tests, equal_exposures_are_equal_to_the_picosecond);
    tcase_add_test(tests, a_hundred_lines_fit_a_frame_of_124);
    tcase_add_loop_test(tests, ledstrobe_is_high_during_exposure_and_lights_the_scene, 0, BOTH);
    tcase_add_loop_test(tests, a_trigger_takes_delay_exposure_active_and_blank_rows, 0, BOTH);
    tcase_add_test(tests, the_mira030_counts_active_rows_from_three_ranges);
    tcase_add_loop_test(tests, too_fast_a_trigger_halves_the_frame_rate, 0, COUNT(MEASURED));
    tcase_add_test(tests, a_triggered_frame_has_the_measured_latency_and_length);
    tcase_add_test(tests, the_pad_must_be_an_input_and_shows_its_level);
    tcase_add_test(tests, a_frame_sync_slave_keeps_step_with_its_master);
    tcase_add_test(tests, the_mira030_follows_frame_sync_at_its_own_rate);
}
