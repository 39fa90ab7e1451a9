/* Radiometry and geometry. On a 100x100 rig, a pixel is 1 cm at a distance of 1 m. */
#include "sim/core/portable_math.h"
#include "sim/core/util.h"
#include "tests/scenes/scene_rig.h"

#include <math.h>
#include <stdio.h>

#define WALL "'objects': [{'shape': 'backdrop'}]"

static const struct {
    const char *scene;
    double of_white;
} LEVELS[] = {
    {RIG_LIT WALL, 1},
    {RIG_LIT "'lens': {'f_number': 4}, " WALL, 0.25},
    {"'lights': [{'irradiance_w_m2': 1, 'spectrum': '940nm'}], " WALL, 940.0 / 550},
    {"'lights': [{'irradiance_w_m2': 4, 'spectrum': [3, 0, 0, 1, 0]}], " WALL, 2200.0 / 550},
    {"'lights': [{" RIG_GREEN "}, {" RIG_GREEN "}], " WALL, 2},
    {RIG_LIT "'objects': [{'shape': 'backdrop', 'reflectance': [1, 0.3, 1, 1, 1]}]", 0.3},
    {RIG_LIT "'objects': [{'shape': 'backdrop', 'distance_m': 2}]", 1},
    {"'lights': [{'type': 'flood', " RIG_GREEN "}],"
     "'objects': [{'shape': 'backdrop', 'distance_m': 2}]",
     0.25},
    {RIG_LIT "'objects': [{'shape': 'backdrop', 'radiance_w_m2_sr': 1,"
             "'spectrum': [0, 1, 0, 0, 0]}]",
     PI},
    {RIG_LIT "'objects': [{'shape': 'backdrop'},"
             "{'shape': 'backdrop', 'reflectance': 0, 'opacity': 0.25}]",
     0.75},
    {RIG_LIT "'objects': [{'shape': 'backdrop', 'reflectance': 0.5},"
             "{'shape': 'backdrop', 'distance_m': 2}]",
     0.5},
};

START_TEST(levels_follow_the_camera_equation)
{
    struct scene_rig rig = rig_make(8, 6);
    rig_show(&rig, LEVELS[_i].scene);
    assert_near(rig_at(&rig, 7, 5), RIG_WHITE * LEVELS[_i].of_white, 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(each_pixel_has_its_own_filter_even_on_a_moving_object)
{
    struct scene_rig rig = rig_make(100, 100);
    for (uint32_t i = 0; i < 16; i++) {
        rig.array.filter[i / 4][i % 4] = (i + i / 4 * 3 + i / 8) % 4;
        rig.array.qe[i % 4][BAND_GREEN] = 0.2 * (i % 4 + 1);
    }
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'backdrop', 'reflectance': 0.5},"
                           "{'shape': 'rectangle', 'size_m': [0.5, 2], 'position_m': [0.26, 0],"
                           "'motion': {'path_m': [[1, 0]], 'speed_m_s': 33}}]");
    for (uint32_t i = 0; i < 16; i++) {
        const uint8_t filter = rig.array.filter[i / 4][i % 4];
        const double qe = 0.2 * (filter + 1);
        assert_near(rig_at(&rig, i % 4, i / 4), RIG_WHITE * qe * 0.5, 1e-5);
        assert_near(rig_at(&rig, 80 + i % 4, i / 4), RIG_WHITE * qe, 1e-5);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(falloff_is_the_fourth_power_of_the_cosine)
{
    struct scene_rig rig = rig_make(201, 101);
    rig_show(&rig, RIG_LIT "'lens': {'fov_deg': 90, 'falloff': 1}, " WALL);
    assert_near(rig_at(&rig, 100, 50), RIG_WHITE, 1e-5);
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE * pow(cos(atan(hypot(100, 50) / 50.5)), 4), 1e-5);
    rig_close(&rig);
}
END_TEST

static const struct {
    const char *shape;
    double pixels;
} AREAS[] = {
    {"'rectangle', 'size_m': [0.333, 0.207], 'position_m': [0.011, 0.003]", 33.3 * 20.7},
    {"'rectangle', 'size_m': [0.333, 0.207], 'angle_deg': 31", 33.3 * 20.7},
    {"'rectangle', 'size_m': [0.333, 0.207], 'distance_m': 3", 11.1 * 6.9},
    {"'rectangle', 'size_m': [0.001, 0.5], 'angle_deg': 10", 5},
    {"'rectangle', 'size_m': [2, 0.1], 'position_m': [-1, 0.5]", 50 * 5},
    {"'ellipse', 'size_m': [0.6, 0.3], 'angle_deg': -20", PI * 30 * 15},
    {"'ellipse', 'size_m': [0.002, 0.002], 'position_m': [0.004, 0.003]", PI * 0.01},
    {"'polygon', 'points_m': [[0, 0], [0.4, 0], [0.1, 0.1], [0, 0.4]]", 400},
    {"'polygon', 'points_m': [[0, 0.4], [0.1, 0.1], [0.4, 0], [0, 0]]", 400},
    {"'text', 'text': '-', 'height_m': 0.7", 20 * 10 + PI * 25},
    {"'backdrop', 'pattern': {'type': 'checker', 'period_m': 0.125}", 5000},
    {"'backdrop', 'pattern': {'type': 'stripes', 'period_m': 0.003}", 5000},
    {"'backdrop', 'pattern': {'type': 'ramp', 'angle_deg': 90}", 5000},
    {"'backdrop', 'pattern': {'type': 'radial'}", PI * 2500 / 6},
    {"'ellipse', 'size_m': [1, 1], 'pattern': {'type': 'star', 'cycles': 18}", PI * 1250},
};

START_TEST(shapes_give_light_in_proportion_to_their_area)
{
    char scene[300];
    snprintf(scene, sizeof scene, RIG_LIT "'objects': [{'shape': %s}]", AREAS[_i].shape);
    struct scene_rig rig = rig_make(100, 100);
    rig_show(&rig, scene);
    assert_near(rig_sum(&rig) / RIG_WHITE, AREAS[_i].pixels, 2e-3);
    rig_close(&rig);
}
END_TEST

START_TEST(x_is_right_y_is_down_and_angles_run_clockwise)
{
    struct scene_rig rig = rig_make(160, 100);
    rig_show(&rig,
             RIG_LIT "'objects': [{'shape': 'group', 'position_m': [0.1025, 0],"
                     "'angle_deg': 90, 'objects': [{'shape': 'rectangle', 'position_m': [0.3, 0],"
                     "'size_m': [0.02, 0.1]}]}]");
    ck_assert_double_eq_tol(rig_centroid(&rig, 79), 90.25, 1e-4);
    assert_near(rig_at(&rig, 85, 80), 0.75 * RIG_WHITE, 1e-4);
    assert_near(rig_at(&rig, 95, 80), 0.25 * RIG_WHITE, 1e-4);
    ck_assert_double_eq(rig_at(&rig, 90, 81), 0);
    rig_close(&rig);
}
END_TEST

START_TEST(stripes_have_their_period_and_speckle_has_contrast)
{
    struct scene_rig rig = rig_make(100, 100);
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'backdrop',"
                           "'pattern': {'type': 'stripes', 'period_m': 0.05}}]");
    static const double profile[] = {0, 0, 0.5, 1, 1};
    for (uint32_t x = 0; x < 100; x++) {
        ck_assert_double_eq_tol(rig_at(&rig, x, 3) / RIG_WHITE, profile[x % 5], 1e-5);
    }
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'backdrop',"
                           "'pattern': {'type': 'speckle', 'period_m': 0.03}}]");
    assert_near(rig_sum(&rig), 5000 * RIG_WHITE, 0.05);
    uint32_t dark = 0;
    for (uint32_t i = 0; i < 10000; i++) {
        dark += rig.electrons[i] < 0.25 * RIG_WHITE;
    }
    ck_assert(dark > 500 && dark < 2500);
    rig_close(&rig);
}
END_TEST

START_TEST(disparity_is_focal_length_times_baseline_over_distance)
{
    struct scene_rig rig = rig_make(200, 200);
    rig.viewpoint.right_m = 0.05;
    rig_show(&rig, RIG_LIT "'objects': ["
                           "{'shape': 'rectangle', 'size_m': [0.1, 0.1], 'position_m': [0, -0.1],"
                           "'distance_m': 0.5}, {'shape': 'rectangle', 'size_m': [0.4, 0.4],"
                           "'position_m': [0, 1], 'distance_m': 4}]");
    ck_assert_double_eq_tol(rig_centroid(&rig, 60), 100 - 200 * 0.05 / 0.5, 1e-4);
    ck_assert_double_eq_tol(rig_centroid(&rig, 150), 100 - 200 * 0.05 / 4, 1e-4);
    rig_close(&rig);
}
END_TEST

#define DOTS                                                                                       \
    "'lights': [{'type': 'dots', 'spacing_deg': 3, 'position_m': [0.02, 0], " RIG_GREEN "}], "

START_TEST(projected_dots_show_disparity_and_keep_their_power)
{
    static const char scene[] = DOTS "'objects': [{'shape': 'backdrop', 'distance_m': 2}]";
    struct scene_rig left = rig_make(200, 200);
    struct scene_rig right = left;
    right.viewpoint.right_m = 0.05;
    rig_show(&left, scene);
    rig_show(&right, scene);
    double brightest = 0;
    double mismatch = 0;
    for (uint32_t y = 0; y < 200; y++) {
        for (uint32_t x = 0; x < 195; x++) {
            mismatch = fmax(mismatch, fabs(rig_at(&right, x, y) - rig_at(&left, x + 5, y)));
            brightest = fmax(brightest, rig_at(&left, x, y));
        }
    }
    ck_assert_double_lt(mismatch, 0.01);
    ck_assert_double_gt(brightest, 10 * RIG_WHITE / 4);
    assert_near(rig_sum(&left), 40000 * RIG_WHITE / 4, 0.03);
    rig_close(&left);
    rig_close(&right);
}
END_TEST

START_TEST(projected_dots_do_not_travel_with_an_object)
{
    struct scene_rig still = rig_make(100, 100);
    struct scene_rig moving = still;
    rig_show(&still, DOTS WALL);
    rig_show(&moving, DOTS "'objects': [{'shape': 'rectangle', 'size_m': [1.4, 1.4],"
                           "'motion': {'path_m': [[0.1, 0.1]], 'speed_m_s': 100}}]");
    for (uint32_t i = 0; i < 10000; i += 7) {
        ck_assert_double_eq_tol(moving.electrons[i], still.electrons[i], 0.05);
    }
    rig_close(&still);
    rig_close(&moving);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, levels_follow_the_camera_equation, 0, COUNT_OF(LEVELS));
    tcase_add_test(tests, each_pixel_has_its_own_filter_even_on_a_moving_object);
    tcase_add_test(tests, falloff_is_the_fourth_power_of_the_cosine);
    tcase_add_loop_test(tests, shapes_give_light_in_proportion_to_their_area, 0, COUNT_OF(AREAS));
    tcase_add_test(tests, x_is_right_y_is_down_and_angles_run_clockwise);
    tcase_add_test(tests, stripes_have_their_period_and_speckle_has_contrast);
    tcase_add_test(tests, disparity_is_focal_length_times_baseline_over_distance);
    tcase_add_test(tests, projected_dots_show_disparity_and_keep_their_power);
    tcase_add_test(tests, projected_dots_do_not_travel_with_an_object);
}
