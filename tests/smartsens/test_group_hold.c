/* Group hold: the Mira030's section 8.4, and the Mira130's 9.5. */
#include "tests/smartsens/small_mode.h"

static const char *const OPEN[BOTH] = {"0x3812=0x00", "0x3800=0x02"};
static const char *const LAUNCH[BOTH] = {"0x3812=0x30", "0x3800=0x12 0x3800=0x42"};

START_TEST(a_group_closed_in_frame_m_is_applied_in_m_plus_1_plus_n)
{
    const int part = _i % BOTH;
    const size_t delay = _i / BOTH;
    struct rig *rig = small_rig(part);
    rig_set(rig, part == MIRA030 ? "GROUP_FRAME_DELAY" : "GROUP_DELAY", delay);
    rig_steps(rig, OPEN[part]);
    rig_steps(rig, "WIDTH=32 0x3E01=0x02");
    ck_assert_uint_eq(rig_get(rig, "WIDTH"), WIDTH);
    rig_steps(rig, LAUNCH[part]);
    /* Asleep, there is no frame to wait for. */
    ck_assert_uint_eq(rig_get(rig, "WIDTH"), 32);

    rig_steps(rig, "run=1");
    rig_steps(rig, OPEN[part]);
    rig_steps(rig, "WIDTH=48 0x3E01=0x03 us=5000 reading=1");
    const size_t m = rig->frames.count;
    rig_steps(rig, LAUNCH[part]);
    rig_wait_frames(rig, 6);
    for (size_t k = 0; k < m + 6; k++) {
        ck_assert_uint_eq(rig_frame(rig, k)->width, k < m + 1 + delay ? 32 : 48);
        /* That frame's exposure is over by then. */
        assert_near(rig_frame(rig, k)->exposure_ps, (k < m + 2 + delay ? 0x2E : 0x3E) * LINE_PS, 2);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_mira030_applies_its_group_so_many_lines_into_the_frame)
{
    struct rig *rig = small_rig(MIRA030);
    const mirasim_field *width =
        mirasim_model_find_field(mirasim_sensor_model(rig->sensor), "WIDTH");
    rig_steps(rig, "0x3236=100 run=1 reading=1 0x3812=0 WIDTH=32 0x3812=0x30 reading=1 us=990");
    ck_assert_uint_eq(mirasim_sensor_peek_field(rig->sensor, width), WIDTH);
    rig_steps(rig, "us=20");
    ck_assert_uint_eq(mirasim_sensor_peek_field(rig->sensor, width), 32);
    ck_assert_uint_eq(rig_frame(rig, rig->frames.count - 1)->width, WIDTH);
    ck_assert_uint_eq(rig_wait_frames(rig, 1)->width, 32);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_group_holds_ten_or_sixteen_registers)
{
    const uint16_t capacity = _i == MIRA030 ? 10 : 16;
    struct rig *rig = small_rig(_i);
    rig_steps(rig, OPEN[_i]);
    for (uint16_t k = 0; k <= capacity; k++) {
        assert_clean(rig);
        rig_write(rig, 0x3300 + k, 0x5A);
    }
    assert_raised(rig, "group-overflow");
    rig_steps(rig, LAUNCH[_i]);
    for (uint16_t k = 0; k <= capacity; k++) {
        ck_assert_uint_eq(rig_read(rig, 0x3300 + k), k < capacity ? 0x5A : 0);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(the_mira130_keeps_four_groups_and_applies_one_at_once)
{
    struct rig *rig = small_rig(MIRA130);
    rig_start(rig);
    for (uint8_t group = 0; group < 4; group++) {
        rig_write(rig, 0x3800, group);
        rig_write(rig, 0x3E09, 0x30 + group);
        rig_write(rig, 0x3800, 0x10 + group);
    }
    ck_assert_double_eq(rig_wait_frames(rig, 3)->analog_gain, 1);
    for (uint8_t k = 0; k < 8; k++) {
        rig_write(rig, 0x3800, 0x60 + 3 * k % 4);
        ck_assert_uint_eq(rig_read(rig, 0x3E09), 0x30 + 3 * k % 4);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_triggered_frame_takes_its_group_at_the_edge)
{
    struct rig *rig = small_rig(_i);
    arm(rig, _i);
    rig_steps(rig, OPEN[_i]);
    rig_steps(rig, "WIDTH=32 EXPOSURE=160");
    rig_steps(rig, LAUNCH[_i]);
    rig_pulse(rig, trigger_pin(_i), MIRASIM_US);
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    ck_assert_uint_eq(frame->width, 32);
    assert_near(frame->exposure_ps, 10 * LINE_PS, 2);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_group_can_stop_the_sensor_and_a_reset_ends_a_group)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "run=1 reading=1");
    const size_t m = rig->frames.count;
    rig_steps(rig, OPEN[_i]);
    rig_steps(rig, "0x0100=0");
    rig_steps(rig, LAUNCH[_i]);
    rig_steps(rig, "us=9000");
    ck_assert_uint_eq(rig->frames.count, m + 1);
    rig_steps(rig, OPEN[_i]);
    rig_start(rig);
    assert_contains(rig_no_frame(rig), "group");
    rig_steps(rig, "0x0103=1 WIDTH=8");
    ck_assert_uint_eq(rig_get(rig, "WIDTH"), 8);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_group_closed_in_frame_m_is_applied_in_m_plus_1_plus_n, 0,
                        3 * BOTH);
    tcase_add_test(tests, the_mira030_applies_its_group_so_many_lines_into_the_frame);
    tcase_add_loop_test(tests, a_group_holds_ten_or_sixteen_registers, 0, BOTH);
    tcase_add_test(tests, the_mira130_keeps_four_groups_and_applies_one_at_once);
    tcase_add_loop_test(tests, a_triggered_frame_takes_its_group_at_the_edge, 0, BOTH);
    tcase_add_loop_test(tests, a_group_can_stop_the_sensor_and_a_reset_ends_a_group, 0, BOTH);
}
