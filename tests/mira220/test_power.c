/* Rails, clock, resets, the PLL and the power modes: sections 7.2, 7.3, 7.5 and 7.7. */
#include "tests/mira220/small_mode.h"

static const struct {
    const char *name;
    uint32_t millivolts;
} RAILS[] = {
    {"VDD25", 2500}, {"VDD13A", 1350}, {"VDD13D", 1350}, {"VDD13P", 1350}, {"VDD18", 1800}};

static bool answers(struct rig *rig)
{
    uint8_t value = 0;
    return mirasim_sensor_read(rig->sensor, 0x102B, &value, 1) == MIRASIM_OK;
}

START_TEST(the_datasheets_sequences_are_clean)
{
    struct rig *rig = rig_unpowered("mira220");
    for (int i = 0; i < COUNT(RAILS); i++) {
        rig_ok(rig, mirasim_sensor_set_rail_mv(rig->sensor, RAILS[i].name, RAILS[i].millivolts));
        rig_wait_ps(rig, (i == 0 ? 600 : 30) * MIRASIM_US);
    }
    rig_ok(rig, mirasim_sensor_set_clock_hz(rig->sensor, 38400000));
    rig_pin(rig, "ARST_N", true);
    ck_assert_uint_eq(rig_read(rig, 0x50DC), 0);
    rig_wait_ps(rig, MIRASIM_MS);
    ck_assert_uint_eq(rig_read(rig, 0x50DC), 1);
    rig_pin(rig, "ARST_N", false);
    rig_ok(rig, mirasim_sensor_set_clock_hz(rig->sensor, 0));
    for (int i = COUNT(RAILS) - 1; i >= 0; i--) {
        rig_ok(rig, mirasim_sensor_set_rail_mv(rig->sensor, RAILS[i].name, 0));
    }
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

START_TEST(it_needs_every_rail)
{
    struct rig *rig = small_rig();
    rig_ok(rig, mirasim_sensor_set_rail_mv(rig->sensor, RAILS[_i].name, 0));
    ck_assert(!answers(rig));
    assert_contains(rig_no_frame(rig), RAILS[_i].name);
    rig_ok(rig, mirasim_sensor_set_rail_mv(rig->sensor, RAILS[_i].name, RAILS[_i].millivolts));
    ck_assert_uint_eq(rig_get(rig, "VSIZE1"), 1400);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_hard_reset_loses_the_registers_and_the_frame)
{
    struct rig *rig = small_rig();
    rig_record_packets(rig);
    rig_write(rig, 0x3300, 0x55);
    rig_start(rig);
    rig_wait_level(rig, "READOUT", 1);
    rig_wait_ps(rig, 10 * ROW_PS);
    rig_pin(rig, "ARST_N", false);
    ck_assert(!rig_frame(rig, 0)->complete);
    ck_assert_uint_eq(rig_frame(rig, 0)->height, 10);
    ck_assert_uint_eq(rig->packets.count, 1 + 10); /* no Frame End */
    ck_assert(!answers(rig));
    assert_contains(rig_no_frame(rig), "ARST_N");
    rig_pin(rig, "ARST_N", true);
    ck_assert_uint_eq(rig_get(rig, "ROW_LENGTH"), 304);
    ck_assert_uint_eq(rig_read(rig, 0x3300), 0);
    assert_contains(rig_no_frame(rig), "IMAGER_RUN");
    rig_destroy(rig);
}
END_TEST

START_TEST(a_soft_reset_stops_it_and_keeps_the_registers)
{
    struct rig *rig = small_rig();
    rig_start(rig);
    rig_wait_frames(rig, 2);
    rig_write(rig, 0x0040, 1);
    ck_assert_uint_eq(rig_read(rig, 0x0040), 0);
    ck_assert_uint_eq(rig_get(rig, "ROW_LENGTH"), 300);
    assert_contains(rig_no_frame(rig), "soft reset");
    rig_record_packets(rig);
    rig_write(rig, 0x10F0, 1);
    ck_assert(rig_wait_frames(rig, 1)->complete);
    ck_assert_uint_eq(rig_packet(rig, 0)->bytes[1], 1); /* frame numbers begin again */
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Table 7. */
START_TEST(the_pll_counts_its_edges_and_misses_its_clock)
{
    struct rig *rig = small_rig();
    rig_start(rig);
    for (uint32_t i = 1; i <= 3; i++) {
        rig_ok(rig, mirasim_sensor_set_clock_hz(rig->sensor, 0));
        ck_assert_uint_eq(rig_read(rig, 0x50DC), 2);
        ck_assert_uint_eq(rig_read(rig, 0x5015), i);
        ck_assert_uint_eq(rig_read(rig, 0x5016), i);
        assert_contains(rig_no_frame(rig), "CLK_IN");
        rig_ok(rig, mirasim_sensor_set_clock_hz(rig->sensor, 38400000));
        rig_wait_frames(rig, 1);
        ck_assert_uint_eq(rig_read(rig, 0x50DC), 1);
    }
    rig_write(rig, 0x5013, 1);
    ck_assert_uint_eq(rig_read(rig, 0x5015), 0);
    ck_assert_uint_eq(rig_read(rig, 0x5016), 0);
    rig_destroy(rig);
}
END_TEST

START_TEST(times_and_rates_scale_with_the_clock)
{
    struct rig *rig = rig_unpowered("mira220");
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 19200000));
    set_small_mode(rig);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert_uint_eq(frame->period_ps, 2 * FRAME_PS);
    ck_assert_uint_eq(frame->exposure_ps, 2 * (EXPOSURE_ROWS * ROW_PS + OVERLAP_PS));
    ck_assert_uint_eq(frame->link->lane_bps, 1497600000 / 2);
    rig_destroy(rig);
}
END_TEST

/* Section 7.7: idle keeps the PLL and the link, and sleep does not. */
START_TEST(sleep_and_idle_pause_the_frames_and_keep_the_settings)
{
    const bool sleeps = _i == 0;
    struct rig *rig = small_rig();
    rig_start(rig);
    rig_wait_frames(rig, 1);
    rig_record_lanes(rig);
    rig_write(rig, 0x0043, sleeps ? 0x01 : 0x0E);
    assert_contains(rig_no_frame(rig), sleeps ? "sleep" : "idle");
    ck_assert_uint_eq(rig_read(rig, 0x50DC), !sleeps);
    ck_assert_uint_eq(rig_level(rig, "SLEEP"), sleeps);
    ck_assert_int_eq(rig->lanes.count > 0, sleeps);
    rig_write(rig, 0x0043, 0x0C);
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    ck_assert(frame->complete && frame->width == WIDTH);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_datasheets_sequences_are_clean);
    tcase_add_loop_test(tests, it_needs_every_rail, 0, COUNT(RAILS));
    tcase_add_test(tests, a_hard_reset_loses_the_registers_and_the_frame);
    tcase_add_test(tests, a_soft_reset_stops_it_and_keeps_the_registers);
    tcase_add_test(tests, the_pll_counts_its_edges_and_misses_its_clock);
    tcase_add_test(tests, times_and_rates_scale_with_the_clock);
    tcase_add_loop_test(tests, sleep_and_idle_pause_the_frames_and_keep_the_settings, 0, 2);
}
