/* The ready-made configurations. */
#include "tests/smartsens/small_mode.h"

/* A rate of 0 waits for a trigger. */
static const struct {
    const char *name;
    int part;
    mirasim_link_type link;
    uint32_t width, height;
    double fps;
} PRESETS[] = {{"default", MIRA030, MIRASIM_LINK_CSI2, 640, 480, 30},
               {"180fps", MIRA030, MIRASIM_LINK_CSI2, 640, 480, 180},
               {"640x240", MIRA030, MIRASIM_LINK_CSI2, 640, 240, 300},
               {"lvds", MIRA030, MIRASIM_LINK_LVDS, 640, 480, 180},
               {"dvp", MIRA030, MIRASIM_LINK_DVP, 640, 480, 30},
               {"trigger", MIRA030, MIRASIM_LINK_CSI2, 640, 480, 0},
               {"default", MIRA130, MIRASIM_LINK_CSI2, 1080, 1280, 30},
               {"120fps", MIRA130, MIRASIM_LINK_CSI2, 1080, 1280, 120},
               {"lvds", MIRA130, MIRASIM_LINK_LVDS, 1080, 1280, 120},
               {"hdr", MIRA130, MIRASIM_LINK_CSI2, 1080, 1280, 120},
               {"hdrc", MIRA130, MIRASIM_LINK_CSI2, 1080, 1280, 50},
               {"binned", MIRA130, MIRASIM_LINK_CSI2, 544, 640, 120},
               {"trigger", MIRA130, MIRASIM_LINK_CSI2, 1080, 1280, 0},
               {"sync-master", MIRA130, MIRASIM_LINK_CSI2, 1080, 1280, 30},
               {"sync-slave", MIRA130, MIRASIM_LINK_CSI2, 1080, 1280, 0}};

START_TEST(a_preset_gives_its_mode_without_a_warning)
{
    const int part = PRESETS[_i].part;
    const bool triggered = PRESETS[_i].fps == 0;
    struct rig *rig = small_rig(part);
    rig_steps(rig, "run=1 MIRROR=3");
    rig_skip_pixels(rig);
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, PRESETS[_i].name));
    ck_assert_uint_eq(rig_get(rig, "MIRROR"), 0);
    ck_assert_int_eq(mirasim_sensor_activity(rig->sensor),
                     triggered ? MIRASIM_ACTIVITY_ARMED : MIRASIM_ACTIVITY_IDLE);
    if (triggered) {
        rig_pulse(rig, trigger_pin(part), MIRASIM_US);
    }
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, triggered ? 1 : 3);
    ck_assert(frame->complete && frame->link->type == PRESETS[_i].link);
    ck_assert(frame->width == PRESETS[_i].width && frame->height == PRESETS[_i].height);
    if (triggered) {
        assert_contains(rig_no_frame(rig), trigger_pin(part));
    } else {
        assert_near(1e12 / last_period_ps(rig), PRESETS[_i].fps, 0.001);
    }
    rig_ok(rig, mirasim_sensor_power_down(rig->sensor));
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(every_preset_is_tested_here)
{
    size_t index = 0;
    for (int k = 0; k < COUNT(PRESETS); k++) {
        index += PRESETS[k].part == _i;
    }
    ck_assert_ptr_nonnull(mirasim_model_preset_at(mirasim_model_find(model_name(_i)), index - 1));
    ck_assert_ptr_null(mirasim_model_preset_at(mirasim_model_find(model_name(_i)), index));
}
END_TEST

START_TEST(the_default_is_well_exposed_on_the_chart)
{
    struct rig *rig = rig_with_preset(model_name(_i), "default");
    rig_scene(rig, "chart");
    rig_noise(rig, false);
    assert_near(frame_statistics(rig_snap(rig)).most / 1023, 0.8, 0.15);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_preset_gives_its_mode_without_a_warning, 0, COUNT(PRESETS));
    tcase_add_loop_test(tests, every_preset_is_tested_here, 0, BOTH);
    tcase_add_loop_test(tests, the_default_is_well_exposed_on_the_chart, 0, BOTH);
}
