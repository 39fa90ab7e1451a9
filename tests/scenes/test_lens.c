/* Distortion, blur, the NanEye's lenses and its LED ring. */
#include "sim/core/util.h"
#include "tests/scenes/scene_rig.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static struct scene_rig naneye_like(void)
{
    struct scene_rig rig = rig_make(249, 250);
    rig.array.pitch_um = 3;
    return rig;
}

/* NanEye datasheet, Figure 12. */
static const struct {
    const char *lens;
    double f_number, diagonal_deg, distortion, mtf, focus_m;
} LENSES[] = {{"'naneye-fov90-f2.7'", 2.7, 90, 0.23, 0.69, 0.013},
              {"'naneye-fov90-f4.0'", 4.0, 90, 0.23, 0.73, 0.010},
              {"'naneye-fov90-f6.0'", 6.0, 90, 0.23, 0.65, 0.010},
              {"'naneye-fov120-f2.8'", 2.8, 120, 0.50, 0.66, 0.008},
              {"'naneye-fov120-f4.0'", 4.0, 120, 0.50, 0.73, 0.008},
              {"'naneye-fov160-f2.4'", 2.4, 160, 0.80, 0.57, 0.010},
              {"'naneye-fov160-f2.4', 'medium': 'water'", 2.4, 95, 0.20, 0.57, 0.010}};

static void show_disc(struct scene_rig *rig, size_t lens, const char *more, double tangent)
{
    const double size_m = 2 * tangent * LENSES[lens].focus_m;
    char members[400];
    snprintf(members, sizeof members,
             RIG_LIT "'lens': {'name': %s%s}, 'objects': [{'shape': 'ellipse', 'size_m': [%g, %g], "
                     "'distance_m': %g}]",
             LENSES[lens].lens, more, size_m, size_m, LENSES[lens].focus_m);
    rig_show(rig, members);
}

START_TEST(a_named_lens_has_its_field_distortion_and_aperture)
{
    struct scene_rig rig = naneye_like();
    const double white = RIG_WHITE * 2.25 * 4 / pow(LENSES[_i].f_number, 2);
    const double tangent = tan(LENSES[_i].diagonal_deg / 360 * M_PI);
    show_disc(&rig, _i, ", 'falloff': 0", 1.05 * tangent);
    assert_near(rig_at(&rig, 0, 0), white, 0.02);
    show_disc(&rig, _i, ", 'falloff': 0", 0.85 * tangent);
    ck_assert_double_lt(rig_at(&rig, 0, 0), 0.05 * white);

    /* Near the axis, a pinhole's corner would lie this much farther out than the real one. */
    show_disc(&rig, _i, ", 'falloff': 0", 0.1);
    const double focal_px = sqrt(rig_sum(&rig) / white / M_PI) / 0.1;
    assert_near(1 - hypot(124.5, 125) / (focal_px * tangent), LENSES[_i].distortion, 0.03);

    show_disc(&rig, _i, "", 2 * tangent);
    assert_near(rig_at(&rig, 124, 125), white, 0.01);
    ck_assert_double_lt(rig_at(&rig, 0, 0), 0.7 * white);
    rig_close(&rig);
}
END_TEST

/* Of a step down the middle, at a quarter cycle a pixel, over that of the pixel itself. */
static double edge_mtf(const struct scene_rig *rig)
{
    double real = 0;
    double imaginary = 0;
    for (uint32_t x = 104; x < 144; x++) {
        const double slope = rig_at(rig, x + 1, 125) - rig_at(rig, x, 125);
        real += slope * cos(x * M_PI / 2);
        imaginary += slope * sin(x * M_PI / 2);
    }
    return hypot(real, imaginary) / rig_at(rig, 144, 125) / cos(M_PI / 4);
}

static void show_edge(struct scene_rig *rig, size_t lens, double distance_m)
{
    char members[400];
    snprintf(members, sizeof members,
             RIG_LIT "'lens': {'name': %s, 'falloff': 0}, 'objects': [{'shape': 'rectangle', "
                     "'size_m': [0.1, 0.1], 'position_m': [0.05, 0], 'distance_m': %g}]",
             LENSES[lens].lens, distance_m);
    rig_show(rig, members);
}

START_TEST(a_named_lens_has_its_contrast_in_focus_and_less_outside)
{
    struct scene_rig rig = naneye_like();
    show_edge(&rig, _i, LENSES[_i].focus_m);
    assert_near(edge_mtf(&rig), LENSES[_i].mtf, 0.02);
    show_edge(&rig, _i, 0.003);
    ck_assert_double_lt(edge_mtf(&rig), LENSES[_i].mtf / 2);
    show_edge(&rig, _i, 0.05);
    ck_assert_double_lt(edge_mtf(&rig), LENSES[_i].mtf * 0.9);
    rig_close(&rig);
}
END_TEST

/* Behind a nearly perfect lens, the two ways of making a row must agree. */
START_TEST(motion_dots_and_colour_are_the_same_through_the_optics)
{
    float pixels[2][64 * 48];
    for (size_t bent = 0; bent < 2; bent++) {
        struct scene_rig rig = rig_make(64, 48);
        rig.array.filter[1][1] = 1;
        rig.array.qe[1][BAND_GREEN] = 0.3;
        rig.exposure.row_delay_ps = 1e8;
        char members[800];
        snprintf(members, sizeof members,
                 "'lens': {'falloff': 0.5, 'distortion': %s}, 'lights': [{" RIG_GREEN "}, {'type': "
                 "'dots', 'spacing_deg': 9, " RIG_GREEN "}], 'objects': [{'shape': 'backdrop', "
                 "'distance_m': 2, 'reflectance': 0.2}, {'shape': 'ellipse', 'size_m': [0.3, 0.9], "
                 "'motion': {'path_m': [[1, 0.2]], 'speed_m_s': 90}}, {'shape': 'text', 'text': "
                 "'A', 'height_m': 0.2, 'distance_m': 0.5, 'reflectance': 0.1}]",
                 bent ? "1e-9" : "0");
        rig_show(&rig, members);
        memcpy(pixels[bent], rig.electrons, sizeof pixels[0]);
        rig_close(&rig);
    }
    for (size_t i = 0; i < COUNT_OF(pixels[0]); i++) {
        ck_assert_double_eq_tol(pixels[1][i], pixels[0][i], 0.5);
    }
}
END_TEST

START_TEST(a_ring_falls_off_with_distance_and_angle)
{
    struct scene_rig rig = rig_make(101, 101);
    rig_show(&rig, "'lights': [{'type': 'ring', " RIG_GREEN "}], 'objects': [{'shape': "
                   "'backdrop', 'distance_m': 0.5}]");
    assert_near(rig_at(&rig, 50, 50), 4 * RIG_WHITE, 1e-4);
    assert_near(rig_at(&rig, 100, 50), 4 * RIG_WHITE * pow(cos(atan(50.0 / 101)), 4), 1e-4);
    rig_show(&rig, "'lights': [{'type': 'ring', 'radius_m': 1, " RIG_GREEN "}], 'objects': "
                   "[{'shape': 'backdrop'}]");
    assert_near(rig_at(&rig, 50, 50), RIG_WHITE / 4, 1e-4);
    rig_close(&rig);
}
END_TEST

START_TEST(a_parts_own_aperture_yields_to_the_scenes)
{
    struct scene_rig rig = rig_make(8, 8);
    rig.array.f_number = 4;
    rig_show(&rig, RIG_LIT "'objects': [{'shape': 'backdrop'}]");
    assert_near(rig_at(&rig, 4, 4), RIG_WHITE / 4, 1e-4);
    rig_show(&rig, RIG_LIT "'lens': {'f_number': 2}, 'objects': [{'shape': 'backdrop'}]");
    assert_near(rig_at(&rig, 4, 4), RIG_WHITE, 1e-4);
    rig_close(&rig);
}
END_TEST

/* The focal length is 176.4 pixels / (1 - 23%). */
START_TEST(two_viewpoints_see_parallax_through_the_lens)
{
    double centres[2];
    for (size_t i = 0; i < 2; i++) {
        struct scene_rig rig = naneye_like();
        rig.viewpoint.right_m = i ? 0.0006 : -0.0006;
        show_disc(&rig, 0, ", 'falloff': 0", 0.02);
        centres[i] = rig_centroid(&rig, 125);
        rig_close(&rig);
    }
    assert_near(centres[0] - centres[1], 229.1 * 1.2 / 13, 0.01);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_named_lens_has_its_field_distortion_and_aperture, 0,
                        COUNT_OF(LENSES));
    tcase_add_loop_test(tests, a_named_lens_has_its_contrast_in_focus_and_less_outside, 0,
                        COUNT_OF(LENSES));
    tcase_add_test(tests, motion_dots_and_colour_are_the_same_through_the_optics);
    tcase_add_test(tests, a_ring_falls_off_with_distance_and_angle);
    tcase_add_test(tests, a_parts_own_aperture_yields_to_the_scenes);
    tcase_add_test(tests, two_viewpoints_see_parallax_through_the_lens);
}
