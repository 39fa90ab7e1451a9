/* Gain, noise, windows and on-chip processing. */
#include "tests/mira016/default_mode.h"

#include <math.h>

#define RAW8 "DPATH_BITMODE=0 CSI2_DATA_TYPE=0x2A "
#define RAW12 "DPATH_BITMODE=2 CSI2_DATA_TYPE=0x2C ADC_CYC_ACT2=2574 "

/* The settings of the vendor's modes, their labels, and the usual black levels. */
static const struct {
    const char *steps;
    double gain;
    uint32_t black;
} GAINS[] = {{RAW8 "0x01F0=7 0x01F3=2 GDIG_AMP=1 EOB_TARGET=48", 1, 6},
             {RAW8 "0x01F0=37 0x01F3=0 0x00D0=2 EOB_TARGET=6", 4, 6},
             {RAW8 "0x01F0=7 0x01F3=1 EOB_TARGET=6", 16, 6},
             {RAW8 "0x01F0=36 0x0195=3", 1, 6},
             {"0x01F0=7 GDIG_AMP=7 EOB_TARGET=48", 1, 24},
             {"0x01F0=37 0x01F3=1", 2, 24},
             {"0x01F0=7 0x01F3=0", 8, 24},
             {RAW12 "0x01F0=7 0x01F3=1 EOB_TARGET=96", 1, 96},
             {RAW12 "0x01F0=7 0x01F3=0 EOB_TARGET=96", 2, 96}};

START_TEST(gain_1_puts_the_well_at_full_scale_in_every_depth)
{
    struct rig *rig = rig_with(GAINS[_i].steps);
    const double gain = GAINS[_i].gain;
    rig_light(rig, 1 / gain);
    const mirasim_frame *frame = rig_snap(rig);
    const uint32_t top = (1U << frame->bits) - 1;
    assert_near(frame->analog_gain, gain, 0.02 * gain);
    ck_assert(frame->black_level == GAINS[_i].black && frame->white_level == top);
    assert_near(frame_signal(frame) / (top - GAINS[_i].black), FLAT_E / 10300.0, 0.02);
    rig_light(rig, 5);
    ck_assert_double_gt(frame_statistics(rig_snap(rig)).mean, 0.98 * top);
    rig_destroy(rig);
}
END_TEST

START_TEST(digital_gain_scales_signal_and_black_in_sixteenths)
{
    struct rig *rig = rig_with("");
    const double plain = frame_signal(rig_snap(rig));
    rig_steps(rig, "GDIG_AMP=23");
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->digital_gain == 1.5 && frame->black_level == 36);
    assert_near(frame_signal(frame), 1.5 * plain, 1);
    rig_destroy(rig);
}
END_TEST

static struct image_statistics temporal(struct rig *rig)
{
    const mirasim_frame *first = rig_snap(rig);
    return difference_statistics(first, rig_snap(rig));
}

/* Table 3, by photon transfer at 10 bits and gain 2. */
START_TEST(dark_noise_and_dark_current_are_the_datasheets)
{
    struct rig *rig = rig_with("0x01F0=37 0x01F3=1");
    const double variance = pow(temporal(rig).deviation, 2) / 2;
    const double signal = frame_signal(rig_frame(rig, 0));
    rig_scene(rig, "dark");
    const struct image_statistics dark = temporal(rig);
    const double codes_per_e = (variance - pow(dark.deviation, 2) / 2) / signal;
    assert_near(signal / codes_per_e, FLAT_E, 120);
    assert_near(dark.deviation / sqrt(2) / codes_per_e, 6.1, 0.15);
    rig_steps(rig, "BLACK_CLAMP_ENBL=0");
    ck_assert_double_gt(temporal(rig).row_deviation, 2 * dark.row_deviation);
    rig_steps(rig, "celsius=60 EXP_TIME_L=10000000");
    assert_near(frame_signal(rig_snap(rig)) / codes_per_e / 10, 66, 2);
    rig_destroy(rig);
}
END_TEST

static struct rig *ideal_chart(const mirasim_frame **whole)
{
    struct rig *rig = rig_with("EXP_TIME_L=250 ROW_LENGTH=2000");
    rig_scene(rig, "chart");
    rig_noise(rig, false);
    *whole = rig_snap(rig);
    return rig;
}

/* The shutter's leak depends on when a row is read, which may move a code. */
#define assert_pixel(frame, x, y, expected, slack)                                                 \
    if (fabs((double)pixel_at(frame, x, y) - (expected)) > (slack)) {                              \
        ck_abort_msg("(%u, %u) is %u, not %d", x, y, pixel_at(frame, x, y), (int)(expected));      \
    }

START_TEST(ten_windows_come_in_order_with_subsampling_and_flips)
{
    uint64_t seed = _i;
    const mirasim_frame *whole = NULL;
    struct rig *rig = ideal_chart(&whole);
    const bool flip = _i & 1;
    const bool mirror = _i & 2;
    const uint32_t mask = _i < 2 ? 0x3FF : random_next(&seed) % 1024 | 2;
    uint32_t rows[10 * 20];
    uint32_t height = 0;
    for (uint32_t n = 0; n < 10; n++) {
        const uint32_t size = 1 + random_next(&seed) % 20;
        const uint32_t start = 160 + random_next(&seed) % 80;
        const uint32_t subs = random_next(&seed) % 4;
        const uint8_t bytes[] = {0, size, 0, 14 + start, subs};
        rig_ok(rig, mirasim_sensor_write(rig->sensor, 0x0024 + 5 * n, bytes, sizeof bytes));
        for (uint32_t y = 0; y < size && (mask >> n & 1); y++) {
            rows[height++] = flip ? start - (y << subs) : start + (y << subs);
        }
    }
    const uint32_t subs = _i % 3;
    rig_steps(rig, "XWIN_LEFT=54 XWIN_RIGHT=373");
    rig_set(rig, "YWIN_ENA", mask);
    rig_set(rig, "YWIN_DIR", flip);
    rig_set(rig, "XMIRROR", mirror);
    rig_set(rig, "XSUBSAMPLING", subs);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->width == 320U >> subs && frame->height == height);
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < frame->width; x++) {
            const uint32_t column = mirror ? 359 - (x << subs) : 40 + (x << subs);
            assert_pixel(frame, x, y, pixel_at(whole, column, rows[y]), 1)
        }
    }
    rig_destroy(rig);
}
END_TEST

/* The vendor's 100 x 100 from the whole field. */
START_TEST(binning_combines_the_pixels_that_subsampling_keeps)
{
    const mirasim_frame *whole = NULL;
    struct rig *rig = ideal_chart(&whole);
    rig_steps(rig, "YWIN1_SIZE=200 YWIN1_SUBS=1 XSUBSAMPLING=1 XBINNING=1 YBINNING=1");
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->width == 100 && frame->height == 100);
    for (uint32_t y = 0; y < 100; y++) {
        for (uint32_t x = 0; x < 100; x++) {
            int sum = 0;
            for (uint32_t k = 0; k < 4; k++) {
                sum += pixel_at(whole, 4 * x + (k & 2), 4 * y + 2 * (k & 1)) - 24;
            }
            assert_pixel(frame, x, y, 24 + sum / 2.0, 2)
        }
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* The vendor's modes have GDIG_AMP=7 without binning and 3 with it. */
START_TEST(binning_at_half_the_digital_gain_keeps_the_level)
{
    struct rig *rig = rig_with("BIAS_RG_ADCGAIN=7 EOB_TARGET=48 GDIG_AMP=7");
    rig_noise(rig, false);
    rig_scene(rig, "flat");
    assert_near(frame_signal(rig_snap(rig)), FLAT_E * CODES_PER_E, 2);
    rig_steps(rig, "XBINNING=1 YBINNING=1 ROW_LENGTH=1970 GDIG_AMP=3");
    assert_near(frame_signal(rig_snap(rig)), FLAT_E * CODES_PER_E, 2);
    assert_contains(rig_diagnostic(rig, "assumed-processing")->message, "binning");
    rig_destroy(rig);
}
END_TEST

START_TEST(defect_correction_removes_hot_and_weak_pixels)
{
    struct rig *rig = rig_with("");
    rig_scene(rig, _i ? "flat" : "dark");
    const struct image_statistics raw = frame_statistics(rig_snap(rig));
    rig_steps(rig, "0x0057=1");
    const struct image_statistics mended = frame_statistics(rig_snap(rig));
    ck_assert(_i ? raw.least < 300 && mended.least > 370 : raw.most > 40 && mended.most < 34);
    assert_near(mended.mean, raw.mean, 0.2);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_sun_turns_black_without_protection)
{
    struct rig *rig = rig_with("");
    rig_scene(rig, "sun");
    ck_assert_uint_gt(pixel_at(rig_snap(rig), 251, 157), 1015);
    rig_steps(rig, "0x01B5=0");
    ck_assert_uint_lt(pixel_at(rig_snap(rig), 251, 157), 40);
    rig_destroy(rig);
}
END_TEST

START_TEST(test_patterns_replace_the_pixels)
{
    struct rig *rig = rig_with("0x0060=3 0x0061=0xE8 0x0062=1");
    const struct image_statistics word = frame_statistics(rig_snap(rig));
    ck_assert(word.least == 1000 && word.most == 1000);
    rig_steps(rig, "0x0062=2 0x0056=1");
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(pixel_at(frame, 300, 7) == 307 && pixel_at(frame, 7, 300) == 307);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, gain_1_puts_the_well_at_full_scale_in_every_depth, 0,
                        COUNT_OF(GAINS));
    tcase_add_test(tests, digital_gain_scales_signal_and_black_in_sixteenths);
    tcase_add_test(tests, dark_noise_and_dark_current_are_the_datasheets);
    tcase_add_loop_test(tests, ten_windows_come_in_order_with_subsampling_and_flips, 0, 12);
    tcase_add_test(tests, binning_combines_the_pixels_that_subsampling_keeps);
    tcase_add_test(tests, binning_at_half_the_digital_gain_keeps_the_level);
    tcase_add_loop_test(tests, defect_correction_removes_hot_and_weak_pixels, 0, 2);
    tcase_add_test(tests, the_sun_turns_black_without_protection);
    tcase_add_test(tests, test_patterns_replace_the_pixels);
}
