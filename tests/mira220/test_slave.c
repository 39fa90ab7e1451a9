/* Slave mode: sections 7.7.2 and 8.2.1. */
#include "tests/mira220/small_mode.h"

static const uint64_t PULSE_PS = 400 * MIRASIM_US;

static struct rig *slave_rig(enum slave_control control)
{
    struct rig *rig = ideal_rig();
    arm(rig, control);
    return rig;
}

/* A request is taken at the next edge of CLK_IN. */
static void assert_exposure(const mirasim_frame *frame, uint64_t start_ps, uint64_t length_ps)
{
    ck_assert(frame->complete);
    assert_near(frame->exposure_start_ps, start_ps + START_LAG_PS, CYCLE_PS);
    assert_near(frame->exposure_ps, length_ps + OVERLAP_PS, CYCLE_PS);
    assert_near(frame->start_ps, start_ps + length_ps + GLOB_PS, CYCLE_PS);
    ck_assert_uint_eq(frame->period_ps, 0);
}

/* Figures 15 and 16. */
START_TEST(one_pin_exposes_for_its_pulse_after_the_delay)
{
    const uint32_t delay_rows = (const uint32_t[]){0, 10, 300}[_i];
    struct rig *rig = slave_rig(ONE_PIN);
    rig_set(rig, "EXT_EXP_DELAY", delay_rows);
    const uint64_t rose_ps = rig_now_ps(rig);
    rig_pulse(rig, "REQ_EXP", PULSE_PS);
    assert_exposure(rig_wait_frames(rig, 1), rose_ps + delay_rows * ROW_PS, PULSE_PS);
    assert_contains(rig_no_frame(rig), "REQ_EXP");
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Figure 14, with the shortest pulses of Table 3. */
START_TEST(two_pins_expose_from_one_edge_to_the_other)
{
    struct rig *rig = slave_rig(TWO_PINS);
    const uint64_t rose_ps = rig_now_ps(rig);
    rig_pulse(rig, "REQ_EXP", 10 * MIRASIM_US);
    assert_contains(rig_no_frame(rig), "REQ_FRAME");
    rig_wait_ps(rig, rose_ps + PULSE_PS - rig_now_ps(rig));
    rig_pulse(rig, "REQ_FRAME", 100 * MIRASIM_NS);
    assert_exposure(rig_wait_frames(rig, 1), rose_ps, PULSE_PS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(exp_time_can_set_the_length_instead)
{
    struct rig *rig = slave_rig(_i & 1 ? TWO_PINS_TIMED : ONE_PIN_TIMED);
    const uint64_t rose_ps = rig_now_ps(rig);
    rig_pulse(rig, "REQ_EXP", _i & 2 ? 5 * MIRASIM_MS : 10 * MIRASIM_US);
    rig_wait_ps(rig, 2 * FRAME_PS);
    ck_assert_uint_eq(rig->frames.count, 1);
    assert_exposure(rig_frame(rig, 0), rose_ps, EXPOSURE_ROWS * ROW_PS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_command_registers_stand_in_for_the_pins)
{
    struct rig *rig = slave_rig(_i == 0 ? ONE_PIN : TWO_PINS);
    rig_write(rig, 0x0041, 1);
    const uint64_t first_ps = rig_now_ps(rig);
    rig_wait_ps(rig, PULSE_PS);
    rig_write(rig, 0x0041, 0);
    if (_i == 1) {
        rig_write(rig, 0x0042, 1);
    }
    const uint64_t length_ps = rig_now_ps(rig) - first_ps;
    assert_near(rig_wait_frames(rig, 1)->exposure_ps, length_ps + OVERLAP_PS, CYCLE_PS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Equation 1. The exposures overlap the readouts. */
START_TEST(triggers_may_come_as_fast_as_glob_and_readout_allow)
{
    const bool too_fast = _i == 1;
    const uint64_t least_ps = (uint64_t)GLOB_PS + HEIGHT * ROW_PS;
    const uint64_t period_ps = too_fast ? least_ps - 2 * ROW_PS : least_ps + 100 * MIRASIM_NS;
    struct rig *rig = slave_rig(ONE_PIN);
    for (int i = 0; i < 5; i++) {
        rig_pulse(rig, "REQ_EXP", 200 * MIRASIM_US);
        rig_wait_ps(rig, period_ps - 200 * MIRASIM_US);
    }
    rig_wait_ps(rig, FRAME_PS);
    ck_assert_uint_eq(rig->frames.count, 5);
    ck_assert_int_eq(rig_frame(rig, 3)->complete, !too_fast);
    ck_assert(rig_frame(rig, 4)->complete);
    ck_assert_int_eq(rig_diagnostic(rig, "trigger-too-early") != NULL, too_fast);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_request_during_glob_is_lost)
{
    struct rig *rig = slave_rig(ONE_PIN);
    rig_pulse(rig, "REQ_EXP", PULSE_PS);
    rig_wait_ps(rig, 49 * MIRASIM_US);
    rig_pulse(rig, "REQ_EXP", PULSE_PS);
    rig_wait_ps(rig, 2 * FRAME_PS);
    ck_assert_uint_eq(rig->frames.count, 1);
    assert_raised(rig, "trigger-too-early");
    rig_destroy(rig);
}
END_TEST

/* Some drivers write the master's start registers in slave mode too. */
START_TEST(imager_run_does_not_make_a_slave_run_free)
{
    struct rig *rig = slave_rig(ONE_PIN);
    rig_write(rig, 0x1002, 0x04);
    rig_write(rig, 0x10F0, 1);
    rig_wait_ps(rig, 5 * FRAME_PS);
    ck_assert_uint_eq(rig->frames.count, 0);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_masters_strobe_triggers_a_slave)
{
    struct rig *master = small_rig();
    struct rig *slave = rig_add_sensor(master, "mira220", "slave");
    rig_pin(slave, "CCI_ADDR0", true);
    rig_ok(slave,
           mirasim_sensor_wire_pin(master->sensor, "ILLUM_TRIGGER", slave->sensor, "REQ_EXP"));
    rig_ok(slave, mirasim_sensor_power_up(slave->sensor, 0));
    set_small_mode(slave);
    arm(slave, ONE_PIN);
    rig_start(master);
    rig_wait_frames(slave, 4);
    assert_exposure(rig_frame(slave, 2), rig_frame(master, 2)->exposure_start_ps - START_LAG_PS,
                    EXPOSURE_ROWS * ROW_PS);
    assert_clean(slave);
    rig_destroy(master);
}
END_TEST

START_TEST(an_exposure_for_an_empty_window_is_not_taken_for_a_frame_on_its_way)
{
    struct rig *rig = slave_rig(ONE_PIN_TIMED);
    rig_set(rig, "VSIZE1", 0);
    rig_pulse(rig, "REQ_EXP", PULSE_PS);
    ck_assert(rig_level(rig, "EXPOSURE"));
    assert_contains(mirasim_sensor_why_no_frame(rig->sensor), "VSIZE1");
    assert_contains(rig_no_frame(rig), "VSIZE1");
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_exposure_for_an_empty_window_is_not_taken_for_a_frame_on_its_way);
    tcase_add_loop_test(tests, one_pin_exposes_for_its_pulse_after_the_delay, 0, 3);
    tcase_add_test(tests, two_pins_expose_from_one_edge_to_the_other);
    tcase_add_loop_test(tests, exp_time_can_set_the_length_instead, 0, 4);
    tcase_add_loop_test(tests, the_command_registers_stand_in_for_the_pins, 0, 2);
    tcase_add_loop_test(tests, triggers_may_come_as_fast_as_glob_and_readout_allow, 0, 2);
    tcase_add_test(tests, a_request_during_glob_is_lost);
    tcase_add_test(tests, imager_run_does_not_make_a_slave_run_free);
    tcase_add_test(tests, a_masters_strobe_triggers_a_slave);
}
