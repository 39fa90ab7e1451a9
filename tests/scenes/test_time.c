/* Flicker, strobes, leakage and motion. On a 100x100 rig, a pixel is 1 cm at a distance of 1 m. */
#include "scenes/blur_kernels.h"
#include "sim/core/portable_math.h"
#include "tests/scenes/scene_rig.h"

#include <math.h>
#include <stdio.h>

#define WALL "'objects': [{'shape': 'backdrop'}]"
#define FLICKER "'flicker': {'frequency_hz': 100, 'depth': 0.8, 'phase_deg': 30}"
#define STROBE "{'name': 'flash', 'strobed': true, " RIG_GREEN "}"
/* Covers columns 10 to 29 at time 0, and moves right by a pixel a millisecond. */
#define BAR_GOING(how)                                                                             \
    "{'shape': 'rectangle', 'size_m': [0.2, 2], 'position_m': [-0.3, 0],"                          \
    "'motion': {'path_m': [[0.6, 0]], 'speed_m_s': 10" how "}}"
#define BAR BAR_GOING("")

static struct light_interval between_ms(double start, double end)
{
    return (struct light_interval){llround(start * RIG_MS), llround(end * RIG_MS)};
}

static double flicker_ms(double start, double end)
{
    const double omega = 2 * PI / 10;
    return end - start + 0.8 * (sin(omega * end + PI / 6) - sin(omega * start + PI / 6)) / omega;
}

START_TEST(flicker_is_integrated_over_the_exposure_and_the_leak)
{
    struct scene_rig rig = rig_make(4, 4);
    rig_show(&rig, "'lights': [{" RIG_GREEN ", " FLICKER "}], " WALL);
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++) {
        const double start = random_next(&seed) % 3600000 + 0.37;
        const double end = start + 0.01 * (1 + random_next(&seed) % 3000);
        rig.exposure.first_row = between_ms(start, end);
        rig.exposure.leak = 0.1;
        rig.read_ps = rig.exposure.first_row.end_ps + 3 * RIG_MS;
        rig_render(&rig);
        const double expected = flicker_ms(start, end) + 0.1 * flicker_ms(end, end + 3);
        assert_near(rig_at(&rig, 1, 2), RIG_WHITE * expected, 1e-5);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(flicker_makes_bands_under_a_rolling_shutter)
{
    struct scene_rig rig = rig_make(4, 250);
    rig.exposure.row_delay_ps = 0.064 * RIG_MS;
    rig_show(&rig, "'lights': [{" RIG_GREEN ", " FLICKER "}, {" RIG_GREEN "}], " WALL);
    for (uint32_t y = 0; y < 250; y++) {
        const double expected = 1 + flicker_ms(0.064 * y, 0.064 * y + 1);
        assert_near(rig_at(&rig, 0, y), RIG_WHITE * expected, 1e-5);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(a_strobe_counts_only_within_the_exposure)
{
    struct scene_rig rig = rig_make(4, 4);
    rig.exposure.first_row = between_ms(10, 20);
    rig_show(&rig, "'lights': [{'name': 'other', 'strobed': true, 'irradiance_w_m2': 9},"
                   "{'irradiance_w_m2': 0}, " STROBE "], " WALL);
    ck_assert_str_eq(light_scene_strobe_at(rig.scene, 1), "flash");
    ck_assert_ptr_null(light_scene_strobe_at(rig.scene, 2));
    ck_assert_double_eq(rig_sum(&rig), 0);
    const struct light_interval pulses[] = {between_ms(1, 2),
                                            between_ms(9, 11),
                                            between_ms(14, 16),
                                            between_ms(19.5, 23),
                                            {29 * RIG_MS, UINT64_MAX}};
    rig.exposure.strobes[1] = (struct light_pulses){pulses, 5};
    rig_render(&rig);
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE * 3.5, 1e-5);
    rig.exposure.leak = 0.01;
    rig.read_ps = 30 * RIG_MS;
    rig_render(&rig);
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE * (3.5 + 0.01 * 4), 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(a_glowing_surface_can_follow_a_light)
{
    struct scene_rig rig = rig_make(4, 4);
    const struct light_interval pulse = between_ms(0.5, 0.75);
    rig.exposure.strobes[0] = (struct light_pulses){&pulse, 1};
    rig_show(&rig, "'lights': [" STROBE "], 'objects': [{'shape': 'backdrop', 'follows': 'FLASH',"
                   "'radiance_w_m2_sr': 1, 'spectrum': [0, 1, 0, 0, 0]}]");
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE * PI / 4, 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(blur_is_a_ramp_as_long_as_the_travel)
{
    struct scene_rig rig = rig_make(100, 100);
    rig.exposure.first_row = between_ms(5, 15);
    rig_show(&rig, RIG_LIT "'objects': [" BAR "]");
    for (uint32_t x = 0; x < 100; x++) {
        const double covered_ms = fmax(fmin(fmin(x + 0.5 - 15, 44.5 - x), 10), 0);
        ck_assert_double_eq_tol(rig_at(&rig, x, 40) / RIG_WHITE, covered_ms, 0.01);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(a_short_strobe_freezes_motion_that_steady_light_blurs)
{
    struct scene_rig rig = rig_make(100, 100);
    const struct light_interval pulse = between_ms(29.995, 30.005);
    rig.exposure.first_row = between_ms(0, 40);
    rig.exposure.strobes[0] = (struct light_pulses){&pulse, 1};
    rig_show(&rig, "'lights': [{'name': 'flash', 'strobed': true, 'irradiance_w_m2': 10000,"
                   "'spectrum': [0, 1, 0, 0, 0]}, {" RIG_GREEN "}], 'objects': [" BAR "]");
    for (uint32_t x = 0; x < 100; x++) {
        const double blurred = fmax(fmin(fmin(x + 0.5 - 10, 69.5 - x), 20), 0);
        const double frozen = x >= 40 && x < 60 ? 100 : 0;
        ck_assert_double_eq_tol(rig_at(&rig, x, 40) / RIG_WHITE, blurred + frozen, 0.3);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(skew_is_speed_times_readout_time)
{
    struct scene_rig rig = rig_make(100, 100);
    rig.exposure.row_delay_ps = 0.16 * RIG_MS;
    rig_show(&rig, RIG_LIT "'objects': [" BAR "]");
    for (uint32_t y = 0; y < 100; y++) {
        ck_assert_double_eq_tol(rig_centroid(&rig, y), 20.5 + 0.16 * y, 1e-3);
    }
    rig_close(&rig);
}
END_TEST

static const struct {
    const char *bar;
    double time_ms;
    double centre;
} PATHS[] = {
    {BAR, 70, 70},
    {BAR, 3600000 + 130, 30},
    {BAR_GOING(", 'repeat': 'loop'"), 70, 30},
    {BAR_GOING(", 'repeat': 'once'"), 70, 80},
    {BAR_GOING(", 'start_s': 0.05"), 10, 20},
    {BAR_GOING(", 'start_s': 0.05"), 75, 45},
    {"{'shape': 'rectangle', 'size_m': [0.2, 2],"
     "'motion': {'path_m': [[0, 0], [0.3, 0.4], [-0.3, 0.4]], 'speed_m_s': 10}}",
     60, 70},
};

START_TEST(objects_follow_their_paths)
{
    char scene[400];
    snprintf(scene, sizeof scene, RIG_LIT "'objects': [%s]", PATHS[_i].bar);
    struct scene_rig rig = rig_make(100, 100);
    rig.exposure.first_row = between_ms(PATHS[_i].time_ms - 0.5, PATHS[_i].time_ms + 0.5);
    rig_show(&rig, scene);
    ck_assert_double_eq_tol(rig_centroid(&rig, 50), PATHS[_i].centre, 1e-3);
    rig_close(&rig);
}
END_TEST

START_TEST(an_object_is_there_only_between_its_times)
{
    struct scene_rig rig = rig_make(10, 10);
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'backdrop', 'from_s': 0.002, 'until_s': 0.005}]");
    ck_assert_double_eq(rig_sum(&rig), 0);
    rig.exposure.first_row = between_ms(1, 9);
    rig_render(&rig);
    assert_near(rig_sum(&rig), 100 * 3 * RIG_WHITE, 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(nearer_objects_hide_farther_ones_completely)
{
    struct scene_rig rig = rig_make(100, 100);
    rig.exposure.first_row = between_ms(0.3, 7.1);
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'rectangle', 'size_m': [1, 0.1],"
                           "'distance_m': 0.5, 'reflectance': 0.5}, " BAR ","
                           "{'shape': 'backdrop', 'distance_m': 9, 'radiance_w_m2_sr': 1e9}]");
    assert_near(rig_at(&rig, 25, 50), 6.8 * RIG_WHITE / 2, 1e-5);
    assert_near(rig_at(&rig, 25, 10), 6.8 * RIG_WHITE, 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(motion_conserves_light_however_long_or_chopped)
{
    static struct light_interval pulses[1000];
    struct scene_rig rig = rig_make(60, 60);
    rig_open(&rig,
             rig_scene_file(
                 "'lights': [" STROBE "], 'objects': [{'shape': 'ellipse',"
                 "'size_m': [0.2, 0.2], 'motion': {'path_m': [[0.3, 0.2], [-0.3, 0.3], [0, 0]],"
                 "'speed_m_s': 7, 'repeat': 'loop'}}]"));
    uint64_t seed = 2;
    for (int i = 0; i < 30; i++) {
        const size_t count = 1 + random_next(&seed) % (i % 2 ? 1000 : 3);
        const double period = 0.01 * (1 << random_next(&seed) % 20);
        for (size_t k = 0; k < count; k++) {
            pulses[k] = between_ms(period * (double)k, period * ((double)k + 0.5));
        }
        rig.exposure.first_row = between_ms(0, period * (double)count);
        rig.exposure.strobes[0] = (struct light_pulses){pulses, count};
        rig_render(&rig);
        assert_near(rig_sum(&rig), RIG_WHITE * PI * 36 * period * (double)count / 2, 1e-4);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(every_instruction_set_blurs_alike)
{
    enum { WIDTH = 4 * BLUR_BLOCK, TAPS = 9 };
    float plane[2 * WIDTH];
    struct row_tap taps[TAPS];
    float expected[WIDTH] = {0};
    uint64_t seed = 3;
    for (size_t i = 0; i < COUNT_OF(plane); i++) {
        plane[i] = (float)random_next(&seed) / 7;
    }
    for (size_t k = 0; k < TAPS; k++) {
        taps[k] = (struct row_tap){{0, WIDTH}, 1 / (3 + (float)k), random_next(&seed) % WIDTH};
        for (size_t x = 0; x < WIDTH; x++) {
            expected[x] += plane[taps[k].column_zero + x] * taps[k].weight;
        }
    }
    for (enum isa isa = ISA_PORTABLE; isa < ISA_COUNT && isa_supported(isa); isa++) {
        float sum[WIDTH];
        blur_kernels_for(isa)->sum_taps(sum, plane, taps, TAPS, (struct span){0, WIDTH});
        ck_assert_mem_eq(sum, expected, sizeof sum);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, flicker_is_integrated_over_the_exposure_and_the_leak);
    tcase_add_test(tests, flicker_makes_bands_under_a_rolling_shutter);
    tcase_add_test(tests, a_strobe_counts_only_within_the_exposure);
    tcase_add_test(tests, a_glowing_surface_can_follow_a_light);
    tcase_add_test(tests, blur_is_a_ramp_as_long_as_the_travel);
    tcase_add_test(tests, a_short_strobe_freezes_motion_that_steady_light_blurs);
    tcase_add_test(tests, skew_is_speed_times_readout_time);
    tcase_add_loop_test(tests, objects_follow_their_paths, 0, COUNT_OF(PATHS));
    tcase_add_test(tests, an_object_is_there_only_between_its_times);
    tcase_add_test(tests, nearer_objects_hide_farther_ones_completely);
    tcase_add_test(tests, motion_conserves_light_however_long_or_chopped);
    tcase_add_test(tests, every_instruction_set_blurs_alike);
}
