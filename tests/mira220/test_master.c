/* Master mode: sections 7.6, 7.7.1 and 8.2.1. */
#include "tests/mira220/small_mode.h"

static struct rig *timing_rig(void)
{
    struct rig *rig = small_rig();
    rig_skip_pixels(rig);
    rig_record_signals(rig);
    return rig;
}

static uint64_t spacing_ps(const struct rig *rig, size_t frame)
{
    return rig_frame(rig, frame)->start_ps - rig_frame(rig, frame - 1)->start_ps;
}

static double exposed_rows(const mirasim_frame *frame)
{
    return (double)(frame->exposure_ps - OVERLAP_PS) / ROW_PS;
}

/* Its figures are for ROW_LENGTH=300, whatever its caption says. */
static const struct {
    uint32_t width, height, fps, vblank;
} TABLE_16[] = {{1600, 1400, 90, 0x0016}, {1600, 1400, 60, 0x02DD},  {1600, 1400, 30, 0x0B32},
                {1600, 1400, 15, 0x1BDD}, {1280, 1120, 110, 0x002B}, {1280, 1120, 60, 0x03F5},
                {1280, 1120, 30, 0x0C4A}, {1280, 1120, 15, 0x1CF5},  {640, 480, 255, 0x0015},
                {640, 480, 60, 0x0675},   {640, 480, 30, 0x0ECA},    {640, 480, 15, 0x1F75}};

START_TEST(table_16_gives_its_frame_rates)
{
    struct rig *rig = timing_rig();
    set_central_window(rig, TABLE_16[_i].width, TABLE_16[_i].height);
    rig_set(rig, "VBLANK", TABLE_16[_i].vblank);
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 3);
    ck_assert_uint_eq(frame->width, TABLE_16[_i].width);
    ck_assert_uint_eq(frame->height, TABLE_16[_i].height);
    assert_near(1e12 / spacing_ps(rig, 2), TABLE_16[_i].fps, 0.002 * TABLE_16[_i].fps);
    ck_assert_uint_eq(spacing_ps(rig, 2), (TABLE_16[_i].height + TABLE_16[_i].vblank) * ROW_PS);
    ck_assert_uint_eq(frame->period_ps, spacing_ps(rig, 2));
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(random_settings_follow_equations_1_and_2)
{
    uint64_t seed = 100 + _i;
    const uint32_t row_length = 300 + random_next(&seed) % 3000;
    const uint32_t rows = 1 + random_next(&seed) % 1400;
    const uint32_t vblank = 18 + random_next(&seed) % 1000;
    const uint32_t asked = 1 + random_next(&seed) % 2000;
    const uint32_t most = (row_length * (rows + vblank) - 1928) / row_length;
    struct rig *rig = timing_rig();
    set_central_window(rig, WIDTH, rows);
    rig_set(rig, "ROW_LENGTH", row_length);
    rig_set(rig, "VBLANK", vblank);
    rig_set(rig, "EXP_TIME", asked);
    rig_start(rig);
    rig_wait_frames(rig, 3);
    for (size_t i = 0; i < 3; i++) {
        assert_near(rig_frame(rig, i)->exposure_ps,
                    (asked < most ? asked : most) * row_length * CYCLE_PS + OVERLAP_PS, 2);
    }
    assert_near(spacing_ps(rig, 1), row_length * (rows + vblank) * CYCLE_PS, 2);
    ck_assert_int_eq(rig_diagnostic(rig, "exposure-capped") != NULL, asked > most);
    ck_assert_uint_eq(rig_get(rig, "EXP_TIME"), asked);
    rig_destroy(rig);
}
END_TEST

START_TEST(an_hour_of_frames_does_not_drift)
{
    struct rig *rig = timing_rig();
    rig_set(rig, "ROW_LENGTH", 1001);
    rig_set(rig, "VBLANK", 38400 - HEIGHT); /* 1.001 s */
    rig_start(rig);
    const mirasim_frame *last = rig_wait_frames(rig, 3601);
    ck_assert_uint_eq(last->start_ps - rig_frame(rig, 0)->start_ps, 3600 * (1001 * MIRASIM_MS));
    rig_destroy(rig);
}
END_TEST

/* Figures 9 and 11. */
START_TEST(sequential_operation_passes_through_each_state)
{
    struct rig *rig = timing_rig();
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    const uint64_t start = rig_edge_ps(rig, "EXPOSURE", 1, 1);
    const uint64_t glob = rig_edge_ps(rig, "GLOB", 1, 1);
    const uint64_t readout = rig_edge_ps(rig, "READOUT", 1, 1);
    ck_assert_uint_eq(glob - start, EXPOSURE_ROWS * ROW_PS);
    ck_assert_uint_eq(rig_edge_ps(rig, "EXPOSURE", 0, 1), glob);
    assert_near(readout - glob, GLOB_PS, 2);
    ck_assert_uint_eq(rig_edge_ps(rig, "READOUT", 0, 1) - readout, HEIGHT * ROW_PS);
    ck_assert_uint_eq(rig_edge_ps(rig, "IDLE", 1, 0), rig_edge_ps(rig, "READOUT", 0, 0));
    ck_assert_uint_eq(rig_edge_ps(rig, "IDLE", 0, 1), start);
    ck_assert_uint_eq(frame->exposure_start_ps, start + 2015 * MIRASIM_NS);
    ck_assert_uint_eq(frame->exposure_start_ps + frame->exposure_ps, glob + 20110 * MIRASIM_NS);
    ck_assert_uint_eq(frame->start_ps, readout);
    rig_destroy(rig);
}
END_TEST

/* Figure 10. */
START_TEST(pipelined_operation_exposes_during_readout)
{
    struct rig *rig = timing_rig();
    set_central_window(rig, WIDTH, 200);
    rig_set(rig, "VBLANK", 17);
    rig_start(rig);
    ck_assert(rig_wait_frames(rig, 4)->complete);
    ck_assert_uint_gt(rig_edge_ps(rig, "EXPOSURE", 1, 1), rig_edge_ps(rig, "READOUT", 1, 0));
    ck_assert_uint_lt(rig_edge_ps(rig, "EXPOSURE", 1, 1), rig_edge_ps(rig, "READOUT", 0, 0));
    ck_assert_uint_eq(rig_edge_count(rig, "IDLE", 1), 0);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(too_little_blanking_is_stretched)
{
    struct rig *rig = timing_rig();
    rig_set(rig, "VBLANK", 0);
    rig_set(rig, "EXP_TIME", 10);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    ck_assert_uint_eq(spacing_ps(rig, 1), (HEIGHT + 1928 / 300 + 11) * ROW_PS);
    rig_destroy(rig);
}
END_TEST

START_TEST(new_settings_wait_for_their_boundary)
{
    struct rig *rig = timing_rig();
    rig_start(rig);
    /* During exposure 0. */
    rig_set(rig, "EXP_TIME", 300);
    rig_set(rig, "VBLANK", 600);
    /* Before exposure 2, and in time for it. */
    rig_wait_frames(rig, 2);
    rig_set(rig, "EXP_TIME", 50);
    /* Before exposure 3, but too late to begin one so long. */
    rig_wait_frames(rig, 1);
    rig_wait_ps(rig, 300 * ROW_PS);
    rig_set(rig, "EXP_TIME", 500);
    rig_wait_frames(rig, 2);
    const double expected[] = {EXPOSURE_ROWS, 300, 50, 50, 500};
    for (int i = 0; i < COUNT(expected); i++) {
        ck_assert_double_eq(exposed_rows(rig_frame(rig, i)), expected[i]);
        ck_assert(i == 0 || spacing_ps(rig, i) == (HEIGHT + 600) * ROW_PS);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

static void take_counted_frames(struct rig *rig, uint32_t count)
{
    rig_write(rig, 0x1003, 0x10);
    rig_write(rig, 0x1002, 0x00);
    rig_set(rig, "NB_OF_FRAMES", count);
    rig_write(rig, 0x10F0, 1);
    rig_wait_ps(rig, (count + 10) * FRAME_PS);
}

/* Vendor code enters master mode while the upload's IMAGER_RUN_CONT is still set. */
START_TEST(nb_of_frames_gives_exactly_that_many)
{
    const uint32_t counts[] = {1, 2, 5, 300};
    struct rig *rig = timing_rig();
    rig_ok(rig, mirasim_board_set_i2c_hz(rig->board, 100000));
    rig_set(rig, "EXP_TIME", _i & 1 ? 1 : EXPOSURE_ROWS);
    rig_set(rig, "IMAGER_RUN_CONT", _i >> 1 & 1);
    take_counted_frames(rig, counts[_i >> 2]);
    ck_assert_uint_eq(rig->frames.count, counts[_i >> 2]);
    ck_assert_uint_eq(rig_edge_count(rig, "ILLUM_TRIGGER", 1), counts[_i >> 2]);
    assert_contains(rig_no_frame(rig), "NB_OF_FRAMES");
    take_counted_frames(rig, 3);
    ck_assert_uint_eq(rig->frames.count, counts[_i >> 2] + 3);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

START_TEST(a_count_of_zero_takes_nothing_and_says_so)
{
    struct rig *rig = timing_rig();
    take_counted_frames(rig, 0);
    ck_assert_uint_eq(rig->changes.count, 0);
    assert_contains(rig_no_frame(rig), "NB_OF_FRAMES=0");
    assert_raised(rig, "start-ignored");
    rig_destroy(rig);
}
END_TEST

/* Table 11, note 2. */
START_TEST(the_count_is_ignored_only_while_pipelined)
{
    struct rig *rig = timing_rig();
    rig_set(rig, "VBLANK", EXPOSURE_ROWS + 6);
    take_counted_frames(rig, 3);
    ck_assert_uint_gt(rig->frames.count, 10);
    ck_assert_int_eq(mirasim_sensor_activity(rig->sensor), MIRASIM_ACTIVITY_STREAMING);
    rig_set(rig, "VBLANK", EXPOSURE_ROWS + 7);
    rig_wait_ps(rig, 3 * FRAME_PS);
    assert_contains(rig_no_frame(rig), "NB_OF_FRAMES");
    rig_destroy(rig);
}
END_TEST

START_TEST(continuous_mode_starts_without_imager_run)
{
    struct rig *rig = timing_rig();
    rig_write(rig, 0x1002, 0x04);
    rig_write(rig, 0x1003, 0x10);
    ck_assert_int_eq(mirasim_sensor_activity(rig->sensor), MIRASIM_ACTIVITY_STREAMING);
    rig_wait_frames(rig, 2);
    rig_write(rig, 0x10F0, 1);
    rig_write(rig, 0x10F0, 0);
    rig_wait_frames(rig, 1);
    ck_assert_uint_eq(spacing_ps(rig, 2), FRAME_PS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_global_imager_run_starts_two_sensors_together)
{
    struct rig *left = timing_rig();
    struct rig *right = rig_add_sensor(left, "mira220", "right");
    rig_pin(right, "CCI_ADDR0", true);
    rig_ok(right, mirasim_sensor_power_up(right->sensor, 0));
    set_small_mode(right);
    for (struct rig *rig = left; rig != NULL; rig = rig->next) {
        rig_write(rig, 0x1003, 0x10);
        rig_write(rig, 0x1002, 0x04);
    }
    uint8_t run[] = {0x10, 0xF0, 0x01};
    rig_ok(left,
           mirasim_board_i2c_transfer(left->board, &(mirasim_i2c_message){0x51, false, 3, run}, 1));
    rig_wait_ps(left, 3 * FRAME_PS);
    assert_near(rig_frame(left, 1)->exposure_start_ps, rig_frame(right, 1)->exposure_start_ps,
                CYCLE_PS);
    rig_destroy(left);
}
END_TEST

/* Table 10. */
START_TEST(a_stop_ends_at_the_row_or_the_frame)
{
    const uint8_t stop = (const uint8_t[]){0x04, 0x02, 0x3F}[_i];
    struct rig *rig = small_rig();
    rig_record_packets(rig);
    rig_record_signals(rig);
    rig_start(rig);
    rig_wait_level(rig, "READOUT", 1);
    rig_write(rig, 0x1003, stop); /* which takes 11.6 rows */
    rig_wait_ps(rig, 3 * FRAME_PS);
    const uint32_t rows = stop == 0x04 ? HEIGHT : 12;
    ck_assert_uint_eq(rig->frames.count, 1);
    ck_assert_uint_eq(rig_frame(rig, 0)->height, rows);
    ck_assert_int_eq(rig_frame(rig, 0)->complete, stop == 0x04);
    ck_assert_uint_eq(rig_packet(rig, 1 + rows)->bytes[0], 0x01);
    const uint64_t readout_ps = rig_edge_ps(rig, "IDLE", 1, 0) - rig_frame(rig, 0)->start_ps;
    ck_assert(stop == 0x3F ? readout_ps < rows * ROW_PS : readout_ps == rows * ROW_PS);
    assert_contains(rig_no_frame(rig), "stopped");
    ck_assert(rig_snap(rig)->complete);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* As vendor code does, which also sets the exposure after starting. */
START_TEST(a_restart_need_not_wait_for_the_last_frame)
{
    struct rig *rig = timing_rig();
    set_central_window(rig, WIDTH, 1400);
    rig_start(rig);
    rig_wait_level(rig, "READOUT", 1);
    rig_write(rig, 0x1003, 0x04);
    rig_set(rig, "VSIZE1", 1000);
    rig_start(rig);
    rig_set(rig, "EXP_TIME", 500);
    const mirasim_frame *second = rig_wait_frames(rig, 2);
    ck_assert(rig_frame(rig, 0)->complete && rig_frame(rig, 0)->height == 1400);
    ck_assert(second->complete && second->height == 1000);
    ck_assert_double_eq(exposed_rows(second), 500);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, table_16_gives_its_frame_rates, 0, COUNT(TABLE_16));
    tcase_add_loop_test(tests, random_settings_follow_equations_1_and_2, 0, 20);
    tcase_add_test(tests, an_hour_of_frames_does_not_drift);
    tcase_add_test(tests, sequential_operation_passes_through_each_state);
    tcase_add_test(tests, pipelined_operation_exposes_during_readout);
    tcase_add_test(tests, too_little_blanking_is_stretched);
    tcase_add_test(tests, new_settings_wait_for_their_boundary);
    tcase_add_loop_test(tests, nb_of_frames_gives_exactly_that_many, 0, 16);
    tcase_add_test(tests, a_count_of_zero_takes_nothing_and_says_so);
    tcase_add_test(tests, the_count_is_ignored_only_while_pipelined);
    tcase_add_test(tests, continuous_mode_starts_without_imager_run);
    tcase_add_test(tests, a_global_imager_run_starts_two_sensors_together);
    tcase_add_loop_test(tests, a_stop_ends_at_the_row_or_the_frame, 0, 3);
    tcase_add_test(tests, a_restart_need_not_wait_for_the_last_frame);
}
