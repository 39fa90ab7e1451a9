/* Background light cancellation: sections 5.2.1, 6.7.1 and 6.8.4. */
#include "tests/mira016/default_mode.h"

#include <math.h>

#define CANCELLING "CTRL_MODE=2 NROF_FRAMES=2 EXP_TIME_S=1000 EOB_TARGET=200 "
#define STROBED "0x033D=1 EN_TRIG_ILLUM=1 ILLUM_WIDTH=187500 "

static const char SUN_AND_FLASH[] =
    "{\"format\": 1, \"lights\": [{\"irradiance_w_m2\": 3.45}, {\"name\": \"flash\", "
    "\"irradiance_w_m2\": 1.725, \"strobed\": true}], \"objects\": [{\"shape\": \"backdrop\"}]}";

START_TEST(two_exposures_and_two_globs_make_one_readout)
{
    struct rig *rig = rig_with(CANCELLING STROBED "EXP_TIME_S=300 TARGET_FRAME_TIME=2462");
    rig_steps(rig, REQUEST "us=12000");
    ck_assert(rig_edge_count(rig, "GLOB", 1) == 4 && rig_edge_count(rig, "READOUT", 1) == 2);
    const double start = rise_us(rig, "EXPOSURE", 0);
    assert_near(rise_us(rig, "GLOB", 0), start + 300, 0.001);
    assert_near(rise_us(rig, "EXPOSURE", 1), start + 300 + GLOB_US, 0.001);
    assert_near(rise_us(rig, "REQ_1", 0), start + 300 + GLOB_US + LAG_US, 0.001);
    assert_near(rise_us(rig, "READOUT", 0), start + 1300 + 2 * GLOB_US, 0.001);
    /* Only the background exposure overlaps the readout. */
    ck_assert(rise_us(rig, "EXPOSURE", 2) < fall_us(rig, "READOUT", 0));
    ck_assert(rise_us(rig, "GLOB", 2) >= fall_us(rig, "READOUT", 0));
    assert_near(interval_us(rig, 1), 2462 + 1000 + GLOB_US, 0.001);
    const mirasim_frame *frame = rig_frame(rig, 1);
    assert_near(US(frame->period_ps), interval_us(rig, 1), 0.001);
    ck_assert(frame->exposures_ps[0] == 300 * MIRASIM_US && frame->exposures_ps[1] == MIRASIM_MS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* In electrons: the difference, and the sum whose shot noise it has. */
static const struct {
    const char *steps;
    double light;
    double difference;
    double shot_variance;
} LEVELS[] = {{CANCELLING, 1, 0, 2 * FLAT_E},
              {CANCELLING STROBED, 1, 2000, 2 * FLAT_E + 2000},
              {CANCELLING "EXP_TIME_S=1250", 1, -1000, FLAT_E + 5000},
              {CANCELLING STROBED, 2, 10300 - 8000, 8000}, /* the lit exposure fills the well */
              {CANCELLING STROBED, 4, 0, 0}};              /* both do */

START_TEST(each_exposure_has_its_own_shot_noise_and_saturation)
{
    struct rig *rig = rig_with(LEVELS[_i].steps);
    rig_scene(rig, SUN_AND_FLASH);
    rig_light(rig, LEVELS[_i].light);
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    assert_near(frame_signal(frame) / CODES_PER_E, LEVELS[_i].difference, 60);
    const double noise_e =
        difference_statistics(frame, rig_frame(rig, 0)).deviation / sqrt(2) / CODES_PER_E;
    const double expected_e = sqrt(LEVELS[_i].shot_variance + 6.6 * 6.6);
    assert_near(noise_e, expected_e, 0.04 * expected_e);
    rig_destroy(rig);
}
END_TEST

/* A white card on black moves right at 10 m/s, 1 m away, where a metre is 428 pixels. */
START_TEST(a_moving_object_leaves_a_bright_front_and_a_dark_wake)
{
    struct rig *rig = rig_with(CANCELLING "EOB_TARGET=500");
    rig_scene(rig, "{\"format\": 1, \"lights\": [{\"irradiance_w_m2\": 3.45}], \"objects\": "
                   "[{\"shape\": \"rectangle\", \"size_m\": [0.2, 0.2], \"position_m\": [-0.1, 0],"
                   "\"motion\": {\"path_m\": [[0.5, 0]], \"speed_m_s\": 10}}]}");
    rig_noise(rig, false);
    const mirasim_frame *frame = rig_snap(rig);
    double halves[2] = {0};
    for (uint32_t x = 0; x < 400; x++) {
        const double signal = pixel_at(frame, x, 200) - 500.0;
        ck_assert(signal >= 0 || halves[1] == 0);
        halves[signal > 0] += signal;
    }
    const double moved = 10 * (1000 + GLOB_US) * 1e-6 * 428;
    assert_near(halves[1] / (FLAT_E * CODES_PER_E), moved, 0.15);
    assert_near(halves[0] / (FLAT_E * CODES_PER_E), -moved, 0.15);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_preset_keeps_the_dots_and_loses_the_sun)
{
    struct rig *rig = rig_with_preset("mira016", "blc");
    rig_scene(rig, "blc");
    const mirasim_frame *lit = rig_snap(rig);
    rig_steps(rig, "EN_TRIG_ILLUM=0");
    const mirasim_frame *unlit = rig_snap(rig);
    rig_steps(rig, "CTRL_MODE=1");
    ck_assert_double_gt(frame_signal(rig_snap(rig)), 250);
    assert_near(frame_signal(unlit), 0, 0.5);
    size_t dots[2] = {0};
    /* Below the ball. */
    for (size_t i = 200 * 400; i < 400 * 400; i++) {
        dots[0] += unlit->pixels[i] > unlit->black_level + 60;
        dots[1] += lit->pixels[i] > lit->black_level + 60;
    }
    ck_assert(dots[0] == 0 && dots[1] > 4000);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, two_exposures_and_two_globs_make_one_readout);
    tcase_add_loop_test(tests, each_exposure_has_its_own_shot_noise_and_saturation, 0,
                        COUNT_OF(LEVELS));
    tcase_add_test(tests, a_moving_object_leaves_a_bright_front_and_a_dark_wake);
    tcase_add_test(tests, the_preset_keeps_the_dots_and_loses_the_sun);
}
