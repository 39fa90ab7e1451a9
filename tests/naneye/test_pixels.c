/* The array, Figure 11's figures, and the rolling shutter. */
#include "sim/core/util.h"
#include "tests/support/steps.h"

#include <math.h>

#define SCENE(lights, objects)                                                                     \
    "{\"format\": 1, \"lights\": [" lights "], \"objects\": [" objects "]}"
#define WALL "{\"shape\": \"backdrop\"}"
#define RED_LIGHT "\"irradiance_w_m2\": 3, \"spectrum\": [0, 0, 1, 0, 0]"

static const double FRAME_S = 1 / 56.4;
static const double ROW_S = 252 / 56.4 / 63759;

START_TEST(the_electrical_pixels_are_where_figure_18_has_them)
{
    struct rig *rig = rig_with_preset("naneye", "default");
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    const uint16_t opening[] = {0, 1023, 0, 1023};
    const uint16_t closing[] = {0, 1023, 0};
    ck_assert_mem_eq(frame->pixels, opening, sizeof opening);
    ck_assert_mem_eq(&frame->pixels[249 * 250 - 3], closing, sizeof closing);
    for (uint32_t y = 0; y < 250; y++) {
        ck_assert(pixel_at(frame, 0, y) == 0 && pixel_at(frame, 4, y) > 100);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(the_colour_filter_is_grbg)
{
    struct rig *rig = rig_with_preset("naneye-rgb", "default");
    rig_noise(rig, false);
    rig_scene(rig, SCENE("{" RED_LIGHT "}", WALL));
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    ck_assert_str_eq(frame->color_filter, "GRBG");
    ck_assert_uint_gt(pixel_at(frame, 11, 10), pixel_at(frame, 10, 10) + 100);
    ck_assert_uint_eq(pixel_at(frame, 10, 10), pixel_at(frame, 11, 11));
    ck_assert_uint_gt(pixel_at(frame, 10, 10), pixel_at(frame, 10, 11) + 20);
    rig_destroy(rig);
}
END_TEST

/* As EMVA 1288 measures them, from two frames, without the electrical pixels. */
struct level {
    double mean;
    double temporal;
    double spatial;
};

static struct level measure(struct rig *rig, double light)
{
    rig_light(rig, light);
    const mirasim_frame *a = rig_wait_frames(rig, 3);
    const mirasim_frame *b = rig_wait_frames(rig, 1);
    double sum = 0;
    double products = 0;
    double differences = 0;
    const double count = 248 * 248;
    for (uint32_t i = 249; i < 249 * 249; i++) {
        if (i % 249 != 0) {
            sum += (a->pixels[i] + b->pixels[i]) / 2.0;
            products += (double)a->pixels[i] * b->pixels[i];
            differences += pow(a->pixels[i] - b->pixels[i], 2);
        }
    }
    rig_forget(rig);
    const double mean = sum / count;
    return (struct level){mean, sqrt(differences / count / 2),
                          sqrt(MAX(products / count - mean * mean, 0))};
}

/* Figure 11, by gain step. */
static const struct {
    double responsivity, dark_noise, dsnu, prnu, full_scale;
} FIGURES[] = {{4.6, 1.0, 2.8, 0.050, 655},
               {5.5, 1.1, 3.5, 0.048, 890},
               {7.2, 1.6, 4.7, 0.050, 834},
               {11.5, 2.6, 7.0, 0.052, 808}};

#define assert_within_5_percent(value, expected) assert_near(value, expected, 0.05 * (expected))

START_TEST(each_gain_step_meets_figure_11)
{
    struct rig *rig = rig_with_preset("naneye", "default");
    rig_scene(rig, SCENE("{" RED_LIGHT "}", WALL));
    rig_set(rig, "INVERSE_GAIN", 3 - _i);
    /* Through f/4, and 1 J/m2 is 1e5 nJ/cm2. */
    const double nj_cm2 = 3.0 / (4 * 16) * FRAME_S * 249 / 250 * 1e5;
    const double full_light = FIGURES[_i].full_scale / FIGURES[_i].responsivity / nj_cm2;
    const struct level dark = measure(rig, 0);
    const struct level half = measure(rig, full_light / 2);
    const double signal = half.mean - dark.mean;
    assert_within_5_percent(signal / (nj_cm2 * full_light / 2), FIGURES[_i].responsivity);
    assert_within_5_percent(dark.temporal, FIGURES[_i].dark_noise);
    assert_within_5_percent(dark.spatial, FIGURES[_i].dsnu);
    assert_within_5_percent(sqrt(pow(half.spatial, 2) - pow(dark.spatial, 2)) / signal,
                            FIGURES[_i].prnu);
    /* 1 nJ/cm2 at 610 nm is 276.4 photons on a pixel. */
    const double codes_per_e = (pow(half.temporal, 2) - pow(dark.temporal, 2)) / signal;
    assert_within_5_percent(signal / codes_per_e / (276.4 * nj_cm2 * full_light / 2), 0.30);

    struct level noisiest = half;
    for (uint32_t percent = 92; percent <= 112; percent += 4) {
        const struct level next = measure(rig, full_light * percent / 100);
        noisiest = next.temporal > noisiest.temporal ? next : noisiest;
    }
    assert_within_5_percent(noisiest.mean - dark.mean, FIGURES[_i].full_scale);
    rig_destroy(rig);
}
END_TEST

/* Figure 10, note 1, on a level field. */
START_TEST(a_die_has_fewer_than_ten_defects)
{
    struct rig *rig = rig_with_preset("naneye", "default");
    rig_ok(rig, mirasim_sensor_set_die_seed(rig->sensor, _i));
    rig_steps(rig, "INVERSE_GAIN=1 OFFSET=3");
    const double mean = measure(rig, 1).mean;
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    uint32_t defects = 0;
    for (uint32_t i = 249; i < 249 * 249; i++) {
        defects += i % 249 != 0 && fabs(frame->pixels[i] - mean) > 200;
    }
    ck_assert(defects > 0 && defects < 10);
    rig_destroy(rig);
}
END_TEST

START_TEST(offset_and_voltages_raise_the_dark_level_in_the_next_frame)
{
    const char *const fields[] = {"OFFSET", "VREF_CDS", "VRST_PIXEL"};
    struct rig *rig = rig_with_preset("naneye", "default");
    rig_scene(rig, "dark");
    rig_noise(rig, false);
    uint32_t before = 0;
    for (uint32_t code = 0; code < 4; code++) {
        rig_set(rig, fields[_i], code);
        const uint32_t level = pixel_at(rig_wait_frames(rig, 1), 99, 99);
        ck_assert_uint_gt(level, before);
        before = level;
    }
    rig_destroy(rig);
}
END_TEST

static double signal_at(const mirasim_frame *frame, uint32_t x, uint32_t y)
{
    return (double)pixel_at(frame, x, y) - frame->black_level;
}

static double centroid(const mirasim_frame *frame, uint32_t y)
{
    double sum = 0;
    double moment = 0;
    for (uint32_t x = 1; x < 249; x++) {
        sum += signal_at(frame, x, y);
        moment += signal_at(frame, x, y) * x;
    }
    return moment / sum;
}

/* At 1 m, a metre is 249 pixels. */
START_TEST(a_moving_bar_leans_by_its_speed_times_the_readout_time)
{
    struct rig *rig = rig_with_preset("naneye", "default");
    rig_noise(rig, false);
    rig_scene(rig, SCENE("{\"irradiance_w_m2\": 60}",
                         "{\"shape\": \"rectangle\", \"size_m\": [0.05, 2], \"position_m\": "
                         "[-0.45, 0], \"motion\": {\"path_m\": [[1, 0]], \"speed_m_s\": 10}}"));
    rig_set(rig, "ROWS_IN_RESET", 230);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    assert_near(centroid(frame, 248) - centroid(frame, 1), 10 * 249 * 247 * ROW_S, 0.05);
    const mirasim_frame *next = rig_wait_frames(rig, 1);
    assert_near(centroid(next, 1) - centroid(frame, 1), 10 * 249 * FRAME_S, 0.05);
    rig_destroy(rig);
}
END_TEST

START_TEST(flicker_makes_bands)
{
    struct rig *rig = rig_with_preset("naneye", "default");
    rig_noise(rig, false);
    rig_scene(rig, SCENE("{\"irradiance_w_m2\": 40, \"flicker\": {\"frequency_hz\": 100}}", WALL));
    rig_set(rig, "ROWS_IN_RESET", 230);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    const double exposure_s = 20 * FRAME_S / 250;
    const double omega = 2 * M_PI * 100;
    double measured[250];
    double expected[250];
    double scale[2] = {0};
    for (uint32_t y = 0; y < 250; y++) {
        const double end_s = (double)frame->start_ps * 1e-12 + y * ROW_S;
        expected[y] = exposure_s + (sin(omega * end_s) - sin(omega * (end_s - exposure_s))) / omega;
        measured[y] = signal_at(frame, 99, y);
        scale[0] += measured[y];
        scale[1] += expected[y];
    }
    ck_assert_double_gt(scale[0] / 250, 200);
    for (uint32_t y = 0; y < 250; y++) {
        assert_near(measured[y], expected[y] * scale[0] / scale[1], 1);
    }
    rig_destroy(rig);
}
END_TEST

/* By the board's light level, and by the LED ring's pin. */
START_TEST(light_that_comes_on_during_a_frame_reaches_only_later_rows)
{
    struct rig *rig = rig_powered("naneye");
    rig_noise(rig, false);
    rig_scene(rig, SCENE("{\"name\": \"ring\", \"strobed\": true, " RED_LIGHT "}", WALL));
    rig_light(rig, _i);
    rig_pin(rig, "LED", !_i);
    rig_wait_ps(rig, (uint64_t)((FRAME_S + (251.0 / 252 + 100) * ROW_S) * 1e12));
    rig_light(rig, 1);
    rig_pin(rig, "LED", true);
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    const double full = signal_at(rig_wait_frames(rig, 2), 99, 99);
    ck_assert_double_gt(full, 400);
    assert_near(signal_at(frame, 99, 99), 0, 0.5);
    assert_near(signal_at(frame, 99, 200), full * 100 * ROW_S / (FRAME_S * 249 / 250), 1);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_first_frame_is_fully_exposed)
{
    struct rig *rig = rig_unpowered("naneye");
    rig_noise(rig, false);
    rig_light(rig, 0.5);
    rig_steps(rig, "VDDD=2100");
    rig_wait_frames(rig, 3);
    ck_assert(same_pixels(rig_frame(rig, 0), rig_frame(rig, 2)));
    ck_assert_uint_eq(rig_frame(rig, 0)->exposure_start_ps, 0);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_electrical_pixels_are_where_figure_18_has_them);
    tcase_add_test(tests, the_colour_filter_is_grbg);
    tcase_add_loop_test(tests, each_gain_step_meets_figure_11, 0, COUNT_OF(FIGURES));
    tcase_add_loop_test(tests, a_die_has_fewer_than_ten_defects, 1, 4);
    tcase_add_loop_test(tests, offset_and_voltages_raise_the_dark_level_in_the_next_frame, 0, 3);
    tcase_add_test(tests, a_moving_bar_leans_by_its_speed_times_the_readout_time);
    tcase_add_test(tests, flicker_makes_bands);
    tcase_add_loop_test(tests, light_that_comes_on_during_a_frame_reaches_only_later_rows, 0, 2);
    tcase_add_test(tests, the_first_frame_is_fully_exposed);
}
