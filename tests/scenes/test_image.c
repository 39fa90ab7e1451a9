/* Pictures and sequences in scenes. */
#include "tests/scenes/scene_rig.h"

#include <png.h>
#include <stdio.h>

static const char *write_png(const char *name, uint32_t width, uint32_t height, uint32_t format,
                             const void *samples)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = format};
    const char *path = scratch_path(name);
    ck_assert(png_image_write_to_file(&image, path, 0, samples, 0, NULL));
    return path;
}

#define PICTURE(more) "{'shape': 'backdrop', 'pattern': {'type': 'image', 'file': 'a.png'" more "}}"

START_TEST(a_bare_png_of_the_arrays_size_maps_pixel_to_pixel)
{
    static const uint8_t codes[] = {255, 0, 10, 128, 188, 255};
    static const double linear[] = {1, 0, 0.003035, 0.215861, 0.502886, 1};
    struct scene_rig rig = rig_make(3, 2);
    rig_open(&rig, write_png("no-extension", 3, 2, PNG_FORMAT_GRAY, codes));
    rig_render(&rig);
    for (size_t i = 0; i < 6; i++) {
        ck_assert_double_eq_tol(rig.electrons[i] / rig.electrons[0], linear[i], 2e-6);
    }
    rig_close(&rig);
}
END_TEST

START_TEST(a_backdrops_picture_covers_the_view_and_shrinks_by_averaging)
{
    static const uint8_t codes[] = {255, 0, 255, 255, 0, 255, 0, 0};
    write_png("a.png", 4, 2, PNG_FORMAT_GRAY, codes);
    struct scene_rig rig = rig_make(1, 1);
    rig_show(&rig, RIG_LIT "'objects': [" PICTURE("") "]");
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE / 2, 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(enlarging_is_bilinear_and_a_turned_picture_keeps_its_pixels)
{
    static const uint8_t codes[] = {0, 204, 102, 255};
    write_png("a.png", 2, 2, PNG_FORMAT_GRAY, codes);
    struct scene_rig rig = rig_make(4, 4);
    rig_show(&rig, RIG_LIT "'objects': [" PICTURE(", 'encoding': 'linear'") "]");
    assert_near(rig_at(&rig, 1, 0), RIG_WHITE * 0.8 / 4, 1e-5);
    assert_near(rig_at(&rig, 2, 1), RIG_WHITE * (9 * 0.8 + 0.4 + 3) / 16, 1e-5);
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'rectangle', 'size_m': [1, 1], 'angle_deg': 90,"
                           "'pattern': {'type': 'image', 'file': 'a.png', 'encoding': 'linear'}}]");
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE * 0.4, 1e-5);
    assert_near(rig_at(&rig, 3, 3), RIG_WHITE * 0.8, 1e-5);
    assert_near(rig_at(&rig, 2, 2), RIG_WHITE * (9 * 0.8 + 0.4 + 3) / 16, 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(colours_go_to_their_bands_and_alpha_lets_light_through)
{
    static const uint8_t rgba[] = {255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 0, 51};
    write_png("a.png", 3, 1, PNG_FORMAT_RGBA, rgba);
    struct scene_rig rig = rig_make(3, 1);
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'backdrop'}, " PICTURE("") "]");
    ck_assert_double_eq_tol(rig_at(&rig, 0, 0), 0, 1e-3);
    assert_near(rig_at(&rig, 1, 0), RIG_WHITE, 1e-5);
    assert_near(rig_at(&rig, 2, 0), RIG_WHITE * 0.8, 1e-5);
    rig_show(&rig, "'lights': [{'irradiance_w_m2': 3, 'spectrum': '850nm'}],"
                   "'objects': [" PICTURE("") "]");
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE * 850 / 550, 1e-5);
    rig_close(&rig);
}
END_TEST

START_TEST(sixteen_linear_bits_keep_their_precision)
{
    static const uint16_t codes[] = {1, 40000};
    write_png("a.png", 2, 1, PNG_FORMAT_LINEAR_Y, codes);
    struct scene_rig rig = rig_make(2, 1);
    rig_show(&rig, RIG_LIT "'objects': [" PICTURE(", 'encoding': 'linear'") "]");
    assert_near(rig_at(&rig, 0, 0), RIG_WHITE / 65535, 1e-5);
    assert_near(rig_at(&rig, 1, 0), RIG_WHITE * 40000 / 65535, 1e-5);
    rig_close(&rig);
}
END_TEST

#define SEQUENCE(count)                                                                            \
    RIG_LIT "'objects': [{'shape': 'backdrop', 'pattern': {'type': 'sequence',"                    \
            "'file': 'f-##.png', 'first': 9, 'count': " count                                      \
            ", 'rate_hz': 10, 'encoding': 'linear'}}]"

START_TEST(a_sequence_plays_in_a_loop_and_reports_bad_frames)
{
    static const uint8_t codes[] = {51, 102, 255};
    write_png("f-09.png", 1, 1, PNG_FORMAT_GRAY, &codes[0]);
    write_png("f-10.png", 1, 1, PNG_FORMAT_GRAY, &codes[1]);
    write_png("f-11.png", 1, 1, PNG_FORMAT_GRAY, &codes[2]);
    struct error error;
    ck_assert_ptr_null(light_scene_open(rig_scene_file(SEQUENCE("4")), &error));
    assert_contains(error.text, "f-12.png: No such file");

    struct scene_rig rig = rig_make(4, 4);
    rig_open(&rig, rig_scene_file(SEQUENCE("3")));
    static const uint64_t tenths[] = {0, 2, 1, 1, 3, 5, 0};
    for (size_t i = 0; i < 7; i++) {
        const uint64_t start = tenths[i] * 100 * RIG_MS;
        rig.exposure.first_row = (struct light_interval){start, start + RIG_MS};
        rig_render(&rig);
        assert_near(rig_at(&rig, 2, 2), RIG_WHITE * codes[tenths[i] % 3] / 255, 1e-5);
    }
    scratch_file("f-10.png", "spoilt");
    const struct light_exposure second = {.first_row = {110 * RIG_MS, 111 * RIG_MS}};
    ck_assert(!light_view_expose(rig.view, &second, &error));
    assert_contains(error.text, "f-10.png: not a PNG file");
    rig_render(&rig);
    assert_near(rig_at(&rig, 2, 2), RIG_WHITE * 0.2, 1e-5);
    rig_close(&rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_bare_png_of_the_arrays_size_maps_pixel_to_pixel);
    tcase_add_test(tests, a_backdrops_picture_covers_the_view_and_shrinks_by_averaging);
    tcase_add_test(tests, enlarging_is_bilinear_and_a_turned_picture_keeps_its_pixels);
    tcase_add_test(tests, colours_go_to_their_bands_and_alpha_lets_light_through);
    tcase_add_test(tests, sixteen_linear_bits_keep_their_precision);
    tcase_add_test(tests, a_sequence_plays_in_a_loop_and_reports_bad_frames);
}
