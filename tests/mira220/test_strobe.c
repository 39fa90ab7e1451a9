/* ILLUM_TRIGGER and READ_TRIGGER, and a light on the first: sections 8.5.1 and 8.5.2. */
#include "tests/mira220/small_mode.h"

#define STROBED_SCENE UNIFORM_SCENE("\"name\": \"led\", \"spectrum\": \"940nm\", \"strobed\": true")

static struct rig *strobe_rig(void)
{
    struct rig *rig = ideal_rig();
    rig_record_signals(rig);
    return rig;
}

static void assert_same_edges(const struct rig *rig, const char *pin, const char *state)
{
    for (uint32_t level = 0; level < 2; level++) {
        ck_assert_uint_eq(rig_edge_count(rig, pin, level), rig_edge_count(rig, state, level));
        for (size_t i = 0; i < 3; i++) {
            ck_assert_uint_eq(rig_edge_ps(rig, pin, level, i), rig_edge_ps(rig, state, level, i));
        }
    }
}

START_TEST(the_pins_follow_exposure_and_readout)
{
    struct rig *rig = strobe_rig();
    if (_i < 2) {
        /* The second is capped, and so begins in the very cycle that GLOB ends. */
        rig_set(rig, "ROW_LENGTH", _i == 0 ? 301 : 482);
        rig_set(rig, "EXP_TIME", _i == 0 ? 1 : 1000);
        rig_start(rig);
        rig_wait_frames(rig, 3);
    } else {
        arm(rig, ONE_PIN);
        for (int i = 0; i < 3; i++) {
            rig_pulse(rig, "REQ_EXP", 123456789);
            rig_wait_frames(rig, 1);
        }
    }
    assert_same_edges(rig, "ILLUM_TRIGGER", "EXPOSURE");
    assert_same_edges(rig, "READ_TRIGGER", "READOUT");
    rig_destroy(rig);
}
END_TEST

/* Table 32. */
START_TEST(it_can_be_inverted_or_disabled)
{
    struct rig *rig = strobe_rig();
    rig_set(rig, "ILLUM_POL", 0);
    rig_start(rig);
    ck_assert(rig_level(rig, "EXPOSURE") && !rig_level(rig, "ILLUM_TRIGGER"));
    rig_wait_level(rig, "READOUT", 1);
    ck_assert(rig_level(rig, "ILLUM_TRIGGER"));
    rig_set(rig, "ILLUM_EN", 0);
    rig_forget(rig);
    rig_wait_frames(rig, 3);
    ck_assert(!rig_level(rig, "ILLUM_TRIGGER") && rig_edge_count(rig, "ILLUM_TRIGGER", 1) == 0);
    rig_set(rig, "ILLUM_IDLE_LEVEL", 1);
    ck_assert(rig_level(rig, "ILLUM_TRIGGER"));
    rig_destroy(rig);
}
END_TEST

START_TEST(delay_width_and_count_shape_the_pulses)
{
    const int64_t delay_rows = _i == 0 ? 20 : -20;
    struct rig *rig = strobe_rig();
    rig_write(rig, 0x10D2, 20);
    rig_write(rig, 0x10D4, delay_rows < 0);
    rig_write(rig, 0x10D5, 30);
    rig_write(rig, 0x10DA, 3);
    rig_write(rig, 0x10DB, 5);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    for (int pulse = 0; pulse < 3; pulse++) {
        const uint64_t rose_ps = rig_edge_ps(rig, "ILLUM_TRIGGER", 1, 3 + pulse);
        ck_assert_uint_eq(rose_ps,
                          rig_edge_ps(rig, "EXPOSURE", 1, 1) + (delay_rows + 35 * pulse) * ROW_PS);
        ck_assert_uint_eq(rig_edge_ps(rig, "ILLUM_TRIGGER", 0, 3 + pulse), rose_ps + 30 * ROW_PS);
    }
    rig_destroy(rig);
}
END_TEST

/* The share of the exposure during which the light is on. */
static const struct {
    const char *field;
    uint32_t value;
    uint64_t lit_ps;
} STROBES[] = {{"ILLUM_DELAY", 0, 128 * ROW_PS - START_LAG_PS},
               {"ILLUM_DELAY", 64, 64 * ROW_PS + START_LAG_PS + OVERLAP_PS},
               {"ILLUM_WIDTH", 32, 32 * ROW_PS - START_LAG_PS},
               {"ILLUM_POL", 0, START_LAG_PS + OVERLAP_PS},
               {"ILLUM_EN", 0, 0}};

START_TEST(a_mistimed_strobe_gives_a_darker_picture)
{
    struct rig *rig = ideal_rig();
    rig_scene(rig, UNIFORM_SCENE("\"spectrum\": \"940nm\""));
    const mirasim_frame *steady = rig_snap(rig);
    ck_assert_double_gt(frame_signal(steady), 500);
    rig_scene(rig, STROBED_SCENE);
    rig_set(rig, STROBES[_i].field, STROBES[_i].value);
    rig_start(rig);
    assert_near(frame_signal(rig_wait_frames(rig, 2)),
                frame_signal(steady) * STROBES[_i].lit_ps / steady->exposure_ps, 1.5);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_light_on_the_wrong_pin_misses_the_exposure)
{
    struct rig *rig = ideal_rig();
    rig_scene(rig, STROBED_SCENE);
    rig_ok(rig, mirasim_sensor_wire_light(rig->sensor, "READ_TRIGGER", "led"));
    assert_near(frame_signal(rig_snap(rig)), 0, 1);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_pins_follow_exposure_and_readout, 0, 3);
    tcase_add_test(tests, it_can_be_inverted_or_disabled);
    tcase_add_loop_test(tests, delay_width_and_count_shape_the_pulses, 0, 2);
    tcase_add_loop_test(tests, a_mistimed_strobe_gives_a_darker_picture, 0, COUNT(STROBES));
    tcase_add_test(tests, a_light_on_the_wrong_pin_misses_the_exposure);
}
