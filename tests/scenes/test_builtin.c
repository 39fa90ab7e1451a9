/* The built-in scenes, and what the light interface promises of any scene. */
#include "sim/core/util.h"
#include "tests/scenes/scene_rig.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static struct scene_rig mira220_like(uint32_t width, uint32_t height)
{
    struct scene_rig rig = rig_make(width, height);
    rig.array =
        (struct light_array){width, height, 2.79, {{0}}, {{0.85, 0.95, 0.90, 0.56, 0.36}}, 0};
    return rig;
}

static double brightest(const struct scene_rig *rig)
{
    double most = 0;
    for (uint32_t i = 0; i < rig->array.width * rig->array.height; i++) {
        most = fmax(most, rig->electrons[i]);
    }
    return most;
}

static const struct {
    const char *name;
    double least;
    double most;
} PEAKS[] = {{"chart", 7800, 8200}, {"motion", 7800, 8200}, {"flood", 6000, 10800},
             {"dots", 6000, 10800}, {"sun", 1e9, 1e11},     {"dark", 0, 0}};

START_TEST(is_well_exposed_in_a_millisecond)
{
    struct scene_rig rig = mira220_like(640, 480);
    rig.exposure.strobes[0] = (struct light_pulses){&rig.exposure.first_row, 1};
    rig_open(&rig, PEAKS[_i].name);
    rig_render(&rig);
    ck_assert_double_ge(brightest(&rig), PEAKS[_i].least);
    ck_assert_double_le(brightest(&rig), PEAKS[_i].most);
    rig_close(&rig);
}
END_TEST

START_TEST(flat_is_exactly_uniform)
{
    struct scene_rig rig = mira220_like(249, 250);
    rig.viewpoint.right_m = 0.05;
    rig_open(&rig, "FLAT");
    rig_render(&rig);
    assert_near(rig_at(&rig, 0, 0), 4000, 0.01);
    ck_assert_mem_eq(rig.electrons, rig.electrons + 1, (249 * 250 - 1) * sizeof(float));
    rig_close(&rig);
}
END_TEST

START_TEST(the_charts_centre_shows_flips)
{
    struct scene_rig rig = mira220_like(400, 350);
    rig_open(&rig, "chart");
    rig_render(&rig);
    double mirrored = 0;
    double flipped = 0;
    for (uint32_t y = 115; y < 235; y++) {
        for (uint32_t x = 120; x < 280; x++) {
            mirrored += fabs(rig_at(&rig, x, y) - rig_at(&rig, 399 - x, y));
            flipped += fabs(rig_at(&rig, x, y) - rig_at(&rig, x, 349 - y));
        }
    }
    ck_assert_double_gt(fmin(mirrored, flipped) / (160 * 120), 1000);
    rig_close(&rig);
}
END_TEST

static const uint32_t ARRAYS[][2] = {
    {1600, 1400}, {400, 400}, {640, 480}, {1080, 1280}, {250, 250}};

START_TEST(the_whole_chart_fits_and_nearly_fills_the_array)
{
    const uint32_t width = ARRAYS[_i][0];
    const uint32_t height = ARRAYS[_i][1];
    struct scene_rig rig = mira220_like(width, height);
    rig_open(&rig, "chart");
    rig_render(&rig);
    uint32_t margin = UINT32_MAX;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            if (rig_at(&rig, x, y) > 2000) {
                margin = MIN(margin, MIN(MIN(x, width - 1 - x), MIN(y, height - 1 - y)));
            }
        }
    }
    ck_assert_uint_gt(margin, MIN(width, height) / 100);
    ck_assert_uint_lt(margin, MIN(width, height) / 30);
    rig_close(&rig);
}
END_TEST

START_TEST(the_wedge_is_as_documented)
{
    struct scene_rig rig = mira220_like(400, 400);
    rig_open(&rig, "wedge");
    rig_render(&rig);
    for (uint32_t i = 0; i < 21; i++) {
        const uint32_t row = i / 7;
        const double x = 200 + 400 * (-0.42 + 0.14 * (i % 7));
        const double y = 200 + 400 * (-0.28 + 0.26 * row);
        assert_near(rig_at(&rig, x, y), 800000 * pow(10, -5.0 * i / 20), 0.002);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(a_still_scene_is_handed_out_uncopied)
{
    struct scene_rig rig = rig_make(64, 64);
    float scratch[64 + LIGHT_ROW_SLACK];
    rig.exposure.leak = 1e-4;
    rig_open(&rig, _i == 0 ? "chart" : "flicker");
    rig_render(&rig);
    ck_assert_ptr_ne(light_view_row(rig.view, 9, 0, 64, 5 * RIG_MS, scratch).values, scratch);
    rig_close(&rig);
}
END_TEST

/* Whether a window of a row has the frame's own values. */
static bool window_agrees(const struct scene_rig *rig, uint32_t y, uint32_t first, uint32_t count)
{
    float *scratch = calloc(rig->array.width + LIGHT_ROW_SLACK, sizeof *scratch);
    const struct light_row row = light_view_row(rig->view, y, first, count, rig->read_ps, scratch);
    bool agrees = true;
    for (uint32_t x = first; x < first + count; x++) {
        agrees = agrees && row.values[x] * row.scale == rig_at(rig, x, y);
    }
    free(scratch);
    return agrees;
}

static void check_any_window_and_order(const char *name, uint32_t width, uint32_t height)
{
    struct scene_rig used = rig_make(width, height);
    struct scene_rig fresh = used;
    uint64_t seed = 4;
    rig_open(&used, name);
    for (int i = 0; i < 4; i++) {
        const uint64_t start = random_next(&seed) % 9000 * RIG_MS;
        used.exposure = (struct light_exposure){.first_row = {start, start + 20 * RIG_MS},
                                                .row_delay_ps = i % 2 ? 0 : 1e8};
        used.exposure.strobes[0] = (struct light_pulses){&used.exposure.first_row, 1};
        rig_render(&used);
        for (uint32_t y = 0; y < height; y++) {
            const uint32_t first = random_next(&seed) % width;
            const uint32_t count = 1 + random_next(&seed) % (width - first);
            ck_assert_msg(window_agrees(&used, y, first, count), "%s, row %u", name, y);
        }
    }
    fresh.exposure = used.exposure;
    rig_open(&fresh, name);
    rig_render(&fresh);
    ck_assert_mem_eq(fresh.electrons, used.electrons, (size_t)width * height * sizeof(float));
    rig_close(&used);
    rig_close(&fresh);
}

START_TEST(rows_depend_on_neither_the_window_nor_earlier_exposures)
{
    size_t count = 0;
    for (; light_scene_builtin_at(count) != NULL; count++) {
        check_any_window_and_order(light_scene_builtin_at(count)->name, 131, 150);
    }
    ck_assert_uint_ge(count, 9);
}
END_TEST

START_TEST(very_wide_arrays_work_too)
{
    check_any_window_and_order("motion", 4500, 20);
    check_any_window_and_order("dots", 4500, 20);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, is_well_exposed_in_a_millisecond, 0, sizeof PEAKS / sizeof *PEAKS);
    tcase_add_test(tests, flat_is_exactly_uniform);
    tcase_add_test(tests, the_charts_centre_shows_flips);
    tcase_add_loop_test(tests, the_whole_chart_fits_and_nearly_fills_the_array, 0,
                        COUNT_OF(ARRAYS));
    tcase_add_test(tests, the_wedge_is_as_documented);
    tcase_add_loop_test(tests, a_still_scene_is_handed_out_uncopied, 0, 2);
    tcase_add_test(tests, rows_depend_on_neither_the_window_nor_earlier_exposures);
    tcase_add_test(tests, very_wide_arrays_work_too);
}
