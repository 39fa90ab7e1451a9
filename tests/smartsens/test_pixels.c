/* Gain, black level, noise, the window, binning and the grey ramp. */
#include "tests/smartsens/small_mode.h"

#include <math.h>

/* Each run of the gain tables, by its first and last rows. Those between are evenly spaced. */
static const struct {
    int part;
    uint16_t coarse_address;
    uint8_t coarse, first_fine, last_fine;
    double first, last;
} GAINS[] = {{MIRA030, 0x3E08, 0x00, 0x10, 0x1F, 1, 1.9375},
             {MIRA030, 0x3E08, 0x04, 0x10, 0x1F, 2, 3.875},
             {MIRA030, 0x3E08, 0x0F, 0x10, 0x1F, 4, 7.75},
             {MIRA030, 0x3E08, 0x1C, 0x10, 0x1F, 8, 15.5},
             {MIRA030, 0x3E06, 0x0C, 0x80, 0xF8, 1, 1.9375},
             {MIRA030, 0x3E06, 0x01, 0x80, 0xF8, 2, 3.875},
             {MIRA030, 0x3E06, 0x03, 0x80, 0xF8, 4, 7.75},
             {MIRA130, 0x3E08, 0x03, 0x20, 0x39, 1, 1.781},
             {MIRA130, 0x3E08, 0x23, 0x20, 0x3F, 1.813, 3.568},
             {MIRA130, 0x3E08, 0x27, 0x20, 0x3F, 3.625, 7.137},
             {MIRA130, 0x3E08, 0x2F, 0x20, 0x3F, 7.25, 14.273},
             {MIRA130, 0x3E08, 0x3F, 0x20, 0x3F, 14.5, 28.547},
             {MIRA130, 0x3E06, 0x00, 0x80, 0xFC, 1, 1.969},
             {MIRA130, 0x3E06, 0x01, 0x80, 0xFC, 2, 3.938},
             {MIRA130, 0x3E06, 0x03, 0x80, 0xFC, 4, 7.875},
             {MIRA130, 0x3E06, 0x07, 0x80, 0xFC, 8, 15.75},
             {MIRA130, 0x3E06, 0x0F, 0x80, 0xFC, 16, 31.5}};

START_TEST(every_row_of_the_gain_tables_scales_the_signal)
{
    struct rig *rig = small_rig(GAINS[_i].part);
    const double unit_signal = frame_signal(rig_snap(rig));
    rig_light(rig, 1 / GAINS[_i].first);
    rig_write(rig, GAINS[_i].coarse_address, GAINS[_i].coarse);
    for (int fine = GAINS[_i].first_fine; fine <= GAINS[_i].last_fine; fine++) {
        const double gain = GAINS[_i].first + (GAINS[_i].last - GAINS[_i].first) *
                                                  (fine - GAINS[_i].first_fine) /
                                                  (GAINS[_i].last_fine - GAINS[_i].first_fine);
        rig_write(rig, GAINS[_i].coarse_address + 1, fine);
        const mirasim_frame *frame = rig_snap(rig);
        const bool analog = GAINS[_i].coarse_address == 0x3E08;
        assert_near(analog ? frame->analog_gain : frame->digital_gain, gain, 0.0006);
        assert_near(frame_signal(frame) / unit_signal * GAINS[_i].first, gain, 0.015 * gain);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_linear_mode_takes_one_code_and_goes_on_digitally)
{
    struct rig *rig = small_rig(_i);
    const double unit = _i == MIRA030 ? 16 : 32;
    ck_assert_double_eq(snap_after(rig, "0x3E03=3 0x3E08=0 0x3E09=0x68")->analog_gain, 0x68 / unit);
    const mirasim_frame *frame = snap_after(rig, "0x3E08=4");
    assert_near(frame->analog_gain, _i == MIRA030 ? 15.5 : 28.547, 0.001);
    assert_near(frame->analog_gain * frame->digital_gain, 0x468 / unit, 1e-9);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(black_is_the_target_at_any_gain_and_depth)
{
    static const struct {
        const char *steps;
        double black;
    } CASES[] = {{"", 36},
                 {"0x3E08=0x27 0x3E06=1", 36},
                 {"BLC_TARGET=0x400", 256},
                 {"BIT_DEPTH=12", 1024},
                 {"BIT_DEPTH=8 BLC_TARGET=0x91", 9},
                 {"BIT_DEPTH=12 BLC_AUTO=0 BLC_OFFSET=246", 0x91 + 2 * 10},
                 {"BLC_OFFSET=1000", 0},
                 {"BLC_EN=0", 2 * 256}};
    struct rig *rig = ideal_rig(_i);
    rig_scene(rig, "dark");
    for (int k = 0; k < COUNT(CASES); k++) {
        const mirasim_frame *frame = snap_after(rig, CASES[k].steps);
        ck_assert_double_eq(frame_statistics(frame).mean, CASES[k].black);
        ck_assert_uint_eq(frame->black_level, CASES[k].black);
    }
    rig_destroy(rig);
}
END_TEST

static double temporal_noise(struct rig *rig)
{
    const mirasim_frame *first = rig_snap(rig);
    return difference_statistics(first, rig_snap(rig)).deviation / sqrt(2);
}

/* The Mira030's Figure 13 and the Mira130's Figure 15, by photon transfer. */
START_TEST(the_well_and_the_noise_are_the_datasheets)
{
    struct rig *rig = rig_with_preset(model_name(_i), "default");
    rig_light(rig, 0);
    const double dark = temporal_noise(rig);
    rig_light(rig, 0.7);
    const double lit = temporal_noise(rig);
    const double codes_per_e = (lit * lit - dark * dark) / frame_signal(rig_snap(rig));
    rig_light(rig, 10);
    const mirasim_frame *white = rig_snap(rig);
    ck_assert_double_gt(frame_statistics(white).mean, 1022.9);
    const double well = frame_signal(white) / codes_per_e;
    assert_near(well / (_i == MIRA030 ? 7000 : 9000), 1, 0.05);
    assert_near(dark / codes_per_e, _i == MIRA030 ? 11 : 7.8, _i == MIRA030 ? 0.55 : 0.2);
    assert_near(10 * log10(well), _i == MIRA030 ? 38 : 40, 0.55);
    assert_near(20 * log10(frame_signal(white) / dark), _i == MIRA030 ? 56 : 61, 0.5);
    rig_destroy(rig);
}
END_TEST

static struct rig *chart_rig(int part)
{
    struct rig *rig = ideal_rig(part);
    rig_scene(rig, "chart");
    rig_steps(rig, "AREA_X_START=200 AREA_X_END=271 AREA_Y_START=230 AREA_Y_END=269");
    return rig;
}

static const mirasim_frame *snap_area(struct rig *rig)
{
    const mirasim_frame *area = snap_after(rig, "X_OFFSET=0 Y_OFFSET=0 WIDTH=72 HEIGHT=40");
    ck_assert_double_gt(frame_statistics(area).row_deviation, 3);
    ck_assert_double_gt(frame_statistics(area).column_deviation, 3);
    return area;
}

/* Parasitic light depends on when a row is read, and may tip a code. */
static void assert_code(double code, double expected, uint32_t x, uint32_t y)
{
    if (fabs(code - expected) > 1.01) {
        ck_abort_msg("(%u, %u) is %g, not %g", x, y, code, expected);
    }
}

START_TEST(the_window_is_cut_from_the_area_after_mirror_flip_and_skipping)
{
    static const uint8_t STEPS[] = {0x11, 0x22, 0x31};
    uint64_t seed = _i;
    struct rig *rig = chart_rig(_i % BOTH);
    const mirasim_frame *area = snap_area(rig);
    for (int round = 0; round < 24; round++) {
        const uint8_t step = STEPS[round % 3];
        const bool mirror = round & 4;
        const bool flip = round & 8;
        const uint32_t left = random_next(&seed) % 50;
        const uint32_t top = random_next(&seed) % 12;
        rig_write(rig, 0x3221, (mirror ? 0x06 : 0) | (flip ? 0x60 : 0));
        rig_write(rig, 0x3215, step);
        rig_set(rig, "X_OFFSET", left);
        rig_set(rig, "Y_OFFSET", top);
        const mirasim_frame *frame = snap_after(rig, "WIDTH=32 HEIGHT=12");
        ck_assert(frame->width == 32 && frame->height == 12);
        for (uint32_t k = 0; k < 32 * 12; k++) {
            const uint32_t x = left + k % 32;
            const uint32_t n = top + k / 32;
            const uint32_t y = step == 0x11 ? n : step == 0x22 ? 2 * n : n / 2 * 4 + n % 2;
            assert_code(frame->pixels[k],
                        x >= 72 || y >= 40 ? 36
                                           : pixel_at(area, mirror ? 71 - x : x, flip ? 39 - y : y),
                        x, y);
        }
    }
    rig_destroy(rig);
}
END_TEST

#define BINNING                                                                                    \
    "0x3220=0x87 0x3215=0x22 0x334F=0xBE 0x3231=0x0A 0x3230=0x04 0x5000=0x4E 0x5901=0x14 "         \
    "WIDTH=32 HEIGHT=16 "

/* Figures 56 and 57. */
START_TEST(binning_averages_rows_and_sums_averages_or_skips_columns)
{
    static const struct {
        const char *steps;
        double left, right;
    } MODES[] = {{BINNING "0x5900=0xF6", 1, 1},
                 {BINNING "0x5900=0xF5", 0.5, 0.5},
                 {BINNING "0x5900=0x01", 1, 0}};
    struct rig *rig = chart_rig(MIRA130);
    const mirasim_frame *area = snap_area(rig);
    const mirasim_frame *frame = snap_after(rig, MODES[_i].steps);
    for (uint32_t k = 0; k < 32 * 16; k++) {
        const uint32_t x = k % 32 * 2;
        const uint32_t y = k / 32 * 2;
        const double left = (pixel_at(area, x, y) + pixel_at(area, x, y + 1)) / 2.0 - 36;
        const double right = (pixel_at(area, x + 1, y) + pixel_at(area, x + 1, y + 1)) / 2.0 - 36;
        assert_code(frame->pixels[k], 36 + MODES[_i].left * left + MODES[_i].right * right, x, y);
    }
    ck_assert_uint_eq(frame->period_ps, FRAME_PS);
    rig_destroy(rig);
}
END_TEST

/* Measured: the same brightness, and 0.55 of the noise. */
START_TEST(binning_about_halves_the_noise)
{
    struct rig *rig = rig_with_preset("mira130", "120fps");
    const double noise = temporal_noise(rig);
    const double signal = frame_signal(rig_snap(rig));
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, "binned"));
    assert_near(temporal_noise(rig) / noise, 0.55, 0.06);
    assert_near(frame_signal(rig_snap(rig)) / signal, 1, 0.005);
    rig_destroy(rig);
}
END_TEST

/* Drivers and the Mira130's Figure 61 add digital gain. Without, 3% of full scale was measured. */
START_TEST(the_grey_ramp_needs_digital_gain_and_no_light)
{
    struct rig *rig = small_rig(_i);
    const mirasim_frame *dim = snap_after(rig, "0x4501=0xCC");
    assert_near(frame_statistics(dim).mean / 1023, _i == MIRA030 ? 0.125 : 0.03, 0.004);
    const mirasim_frame *ramp = snap_after(rig, "0x3902=0x85 0x391D=0xA8 0x3E06=0x0F");
    for (uint32_t x = 0; x < WIDTH; x++) {
        ck_assert_uint_eq(pixel_at(ramp, x, x % HEIGHT), 16 * x);
    }
    rig_light(rig, 0);
    ck_assert(same_pixels(ramp, snap_after(rig, "EXPOSURE=7")));
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_row_of_the_gain_tables_scales_the_signal, 0, COUNT(GAINS));
    tcase_add_loop_test(tests, the_linear_mode_takes_one_code_and_goes_on_digitally, 0, BOTH);
    tcase_add_loop_test(tests, black_is_the_target_at_any_gain_and_depth, 0, BOTH);
    tcase_add_loop_test(tests, the_well_and_the_noise_are_the_datasheets, 0, BOTH);
    tcase_add_loop_test(tests, the_window_is_cut_from_the_area_after_mirror_flip_and_skipping, 0,
                        BOTH);
    tcase_add_loop_test(tests, binning_averages_rows_and_sums_averages_or_skips_columns, 0, 3);
    tcase_add_test(tests, binning_about_halves_the_noise);
    tcase_add_loop_test(tests, the_grey_ramp_needs_digital_gain_and_no_light, 0, BOTH);
}
