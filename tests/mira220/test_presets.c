/* The ready-made configurations. */
#include "tests/support/rig.h"

static const char *const VARIANTS[] = {"mira220", "mira220-rgb", "mira220-rgbir"};

/* Tables 14 and 16. */
static const struct {
    const char *name;
    uint32_t width, height;
    double fps;
} PRESETS[] = {{"default", 1600, 1400, 30},
               {"1600x1400", 1600, 1400, 90},
               {"1280x1120", 1280, 1120, 110},
               {"640x480", 640, 480, 255}};

START_TEST(a_preset_gives_its_mode_without_a_diagnostic)
{
    struct rig *rig = rig_with_preset(VARIANTS[_i % 3], PRESETS[_i / 3].name);
    rig_skip_pixels(rig);
    ck_assert_int_eq(mirasim_sensor_activity(rig->sensor), MIRASIM_ACTIVITY_IDLE);
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 4);
    ck_assert_uint_eq(frame->width, PRESETS[_i / 3].width);
    ck_assert_uint_eq(frame->height, PRESETS[_i / 3].height);
    ck_assert_uint_eq(frame->bits, 12);
    ck_assert_uint_eq(frame->link->lanes, 2);
    ck_assert(frame->complete);
    assert_near(1e12 / (frame->start_ps - rig_frame(rig, 2)->start_ps), PRESETS[_i / 3].fps, 0.5);
    rig_ok(rig, mirasim_sensor_power_down(rig->sensor));
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

START_TEST(the_slave_preset_takes_a_frame_a_pulse)
{
    struct rig *rig = rig_with_preset("mira220", "slave");
    rig_skip_pixels(rig);
    ck_assert_int_eq(mirasim_sensor_activity(rig->sensor), MIRASIM_ACTIVITY_ARMED);
    rig_pulse(rig, "REQ_EXP", MIRASIM_MS);
    ck_assert(rig_wait_frames(rig, 1)->complete);
    assert_contains(rig_no_frame(rig), "REQ_EXP");
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

START_TEST(every_preset_is_tested_here)
{
    const mirasim_model *model = mirasim_model_find("mira220");
    ck_assert_ptr_nonnull(mirasim_model_preset_at(model, 4));
    ck_assert_ptr_null(mirasim_model_preset_at(model, 5));
}
END_TEST

START_TEST(the_default_is_well_exposed_on_the_chart)
{
    struct rig *rig = rig_with_preset("mira220", "default");
    rig_scene(rig, "chart");
    const mirasim_frame *frame = rig_snap(rig);
    const struct image_statistics image = frame_statistics(frame);
    ck_assert_double_gt(image.most, 0.6 * frame->white_level);
    assert_near(image.mean, 0.35 * frame->white_level, 0.2 * frame->white_level);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_preset_leaves_nothing_of_what_came_before)
{
    struct rig *rig = rig_with_preset("mira220", "640x480");
    rig_skip_pixels(rig);
    rig_start(rig);
    rig_wait_frames(rig, 1);
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, "default"));
    ck_assert_uint_eq(rig_snap(rig)->width, 1600);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_preset_gives_its_mode_without_a_diagnostic, 0, 12);
    tcase_add_test(tests, the_slave_preset_takes_a_frame_a_pulse);
    tcase_add_test(tests, every_preset_is_tested_here);
    tcase_add_test(tests, the_default_is_well_exposed_on_the_chart);
    tcase_add_test(tests, a_preset_leaves_nothing_of_what_came_before);
}
