/* The Mira130's two slopes and their calibration: sections 9.3 and 9.6. */
#include "tests/smartsens/small_mode.h"

#include <math.h>

enum { PATCHES = 21, PATCH_SIDE = 100 };

struct patch {
    double signal;
    double noise;
    bool clipped;
};

/* The wedge's patches are 5 dB apart, in three rows of seven. A metre is 1112 pixels. */
static struct patch measure_patch(const mirasim_frame *a, const mirasim_frame *b, int index)
{
    const int row = index / 7;
    const uint32_t left = (uint32_t)(540 + 1112 * 0.14 * (index % 7 - 3)) - PATCH_SIDE / 2;
    const uint32_t top = (uint32_t)(640 + 1112 * (0.26 * row - 0.28)) - PATCH_SIDE / 2;
    const double count = PATCH_SIDE * PATCH_SIDE;
    double sum = 0;
    double squares = 0;
    double whites = 0;
    for (uint32_t k = 0; k < PATCH_SIDE * PATCH_SIDE; k++) {
        const double code = pixel_at(a, left + k % PATCH_SIDE, top + k / PATCH_SIDE);
        const double change = code - pixel_at(b, left + k % PATCH_SIDE, top + k / PATCH_SIDE);
        sum += code;
        squares += change * change;
        whites += code == a->white_level;
    }
    return (struct patch){sum / count - a->black_level, sqrt(squares / count / 2),
                          whites > count / 100};
}

/*
 * From the light that would just turn white, by the slope of the two brightest patches that do not,
 * down to the light whose signal equals the noise.
 */
static double dynamic_range_db(const char *preset, int *brightest)
{
    struct rig *rig = rig_with_preset("mira130", preset);
    rig_scene(rig, "wedge");
    const mirasim_frame *a = rig_snap(rig);
    const mirasim_frame *b = rig_snap(rig);
    *brightest = 0;
    while (measure_patch(a, b, *brightest).clipped) {
        ++*brightest;
    }
    const double step = pow(10, -5.0 / 20);
    const double top = measure_patch(a, b, *brightest).signal;
    const double slope = (top - measure_patch(a, b, *brightest + 1).signal) / (1 - step);
    const double most =
        pow(step, *brightest) * (1 + (a->white_level - a->black_level - top) / slope);
    rig_light(rig, 0);
    const mirasim_frame *dark = rig_snap(rig);
    const double noise = measure_patch(dark, rig_snap(rig), PATCHES - 1).noise;
    const double least = pow(step, 15) * noise / measure_patch(a, b, 15).signal;
    assert_clean(rig);
    rig_destroy(rig);
    return 20 * log10(most / least);
}

START_TEST(the_wedge_shows_61_db_and_over_100_in_hdr)
{
    static const char *const PRESETS[] = {"120fps", "hdr", "hdrc"};
    int brightest = 0;
    const double range = dynamic_range_db(PRESETS[_i], &brightest);
    if (_i == 0) {
        assert_near(range, 61, 1);
    } else {
        ck_assert_double_ge(range, 100);
        ck_assert_int_eq(brightest, 0);
    }
}
END_TEST

static double signal_at(struct rig *rig, double light)
{
    rig_light(rig, light);
    return frame_signal(rig_snap(rig));
}

/* Measured: mid-tones do not depend on the short part, and black rises to 52 or 53. */
START_TEST(the_slope_above_the_knee_is_the_ratio_of_the_exposures)
{
    struct rig *rig = ideal_rig(MIRA130);
    const double slope = signal_at(rig, 2) / 2;
    rig_steps(rig, "0x3220=0xC3");
    for (uint32_t ratio = 8; ratio <= 32; ratio *= 2) {
        rig_set(rig, "HDR_EXPOSURE", 480 / ratio);
        assert_near(signal_at(rig, 2) / 2, slope, 0.5);
        assert_near((signal_at(rig, 16) - signal_at(rig, 8)) / 8 * ratio / slope, 1, 0.03);
    }
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert_uint_eq(frame->black_level, 52);
    assert_near(frame->exposure_ps, EXPOSURE_LINES * LINE_PS, 2);
    assert_near(frame->exposures_ps[1], EXPOSURE_LINES * LINE_PS / 32.0, CYCLE_PS);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Measured: at 3.5x, ratios of up to 16 recovered nothing. */
START_TEST(hdr_recovers_nothing_at_high_gain)
{
    struct rig *rig = ideal_rig(MIRA130);
    rig_steps(rig, "HDR_EN=1 HDR_EXPOSURE=30");
    ck_assert_double_lt(signal_at(rig, 20), 900);
    assert_clean(rig);
    rig_steps(rig, "0x3E08=0x23 0x3E09=0x3E");
    /* Turns white with the same light as it would without HDR. */
    ck_assert_double_eq(signal_at(rig, 3), 1023 - 52);
    rig_steps(rig, "HDR_EN=0");
    ck_assert_double_lt(signal_at(rig, 2), 1023 - 36);
    ck_assert_double_eq(signal_at(rig, 3), 1023 - 36);
    assert_raised(rig, "hdr-knee-clipped");
    rig_destroy(rig);
}
END_TEST

START_TEST(calibration_removes_the_knees_noise_and_keeps_the_mean)
{
    struct rig *rig = small_rig(MIRA130);
    rig_light(rig, 10);
    const struct image_statistics raw =
        frame_statistics(snap_after(rig, "HDR_EN=1 HDR_EXPOSURE=8"));
    const struct image_statistics clean =
        frame_statistics(snap_after(rig, "0x3222=0x30 0x5400=251"));
    ck_assert_double_lt(clean.deviation, raw.deviation / 4);
    assert_near(clean.mean, raw.mean, 1.5);
    assert_clean(rig);
    assert_near(frame_statistics(snap_after(rig, "0x5001=0x08")).deviation, raw.deviation, 1);
    assert_near(frame_statistics(snap_after(rig, "0x5001=0 0x5400=0")).deviation, raw.deviation, 1);
    rig_destroy(rig);
}
END_TEST

START_TEST(calibration_doubles_the_readout_and_exposes_outside_it)
{
    struct rig *rig = small_rig(MIRA130);
    const mirasim_frame *once =
        snap_after(rig, "HDR_EN=1 HDR_EXPOSURE=16 HDRC_RATIO=253 EXPOSURE=2400");
    rig_steps(rig, "0x3222=0x30 run=1");
    const mirasim_frame *twice = rig_wait_frames(rig, 2);
    const mirasim_frame *before = rig_frame(rig, rig->frames.count - 2);
    assert_near(twice->end_ps - twice->start_ps, 2 * (once->end_ps - once->start_ps), MIRASIM_US);
    ck_assert_uint_eq(twice->height, HEIGHT);
    ck_assert_uint_ge(twice->exposure_start_ps, before->end_ps);
    ck_assert_uint_eq(rig_get(rig, "ACTIVE_ROWS"), 2 * (AREA_ROWS + 26));
    assert_near(last_period_ps(rig), (150 + 2 * (AREA_ROWS + 26)) * LINE_PS, 2);
    rig_destroy(rig);
}
END_TEST

START_TEST(trigs_begins_the_short_part)
{
    struct rig *rig = small_rig(MIRA130);
    rig_steps(rig, "HDR_EN=1");
    arm(rig, MIRA130);
    rig_steps(rig, "TRIGL=1 us=310 TRIGS=1");
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    assert_near(frame->exposures_ps[0], 300 * MIRASIM_US, 2);
    assert_near(frame->exposures_ps[1], 50 * MIRASIM_US, CYCLE_PS);
    assert_raised(rig, "assumed-behaviour");
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_wedge_shows_61_db_and_over_100_in_hdr, 0, 3);
    tcase_add_test(tests, the_slope_above_the_knee_is_the_ratio_of_the_exposures);
    tcase_add_test(tests, hdr_recovers_nothing_at_high_gain);
    tcase_add_test(tests, calibration_removes_the_knees_noise_and_keeps_the_mean);
    tcase_add_test(tests, calibration_doubles_the_readout_and_exposes_outside_it);
    tcase_add_test(tests, trigs_begins_the_short_part);
}
