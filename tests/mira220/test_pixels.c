/* From light to codes: Table 5, and what the vendor measured at 12 bits and gain 1. */
#include "tests/mira220/small_mode.h"

#include <math.h>

/* Between the two measured parts' 0.327 and 0.396. */
static const double CODES_PER_E = 0.35;

static struct rig *patch_rig(void)
{
    struct rig *rig = small_rig();
    set_central_window(rig, 256, 256);
    return rig;
}

static double temporal_noise(struct rig *rig)
{
    const mirasim_frame *first = rig_snap(rig);
    return difference_statistics(first, rig_snap(rig)).deviation / sqrt(2);
}

/* Table 5. The filters' QE is that of the brightest pixels. */
static const struct {
    const char *model;
    const char *scene;
    double nanometres, qe;
} BANDS[] = {{"mira220", UNIFORM_SCENE("\"spectrum\": [0, 1, 0, 0, 0]"), 550, 0.95},
             {"mira220", UNIFORM_SCENE("\"spectrum\": \"850nm\""), 850, 0.56},
             {"mira220", UNIFORM_SCENE("\"spectrum\": \"940nm\""), 940, 0.36},
             {"mira220-rgb", UNIFORM_SCENE("\"spectrum\": [1, 0, 0, 0, 0]"), 450, 0.76},
             {"mira220-rgb", UNIFORM_SCENE("\"spectrum\": [0, 1, 0, 0, 0]"), 550, 0.85},
             {"mira220-rgb", UNIFORM_SCENE("\"spectrum\": [0, 0, 1, 0, 0]"), 610, 0.80},
             {"mira220-rgbir", UNIFORM_SCENE("\"spectrum\": \"940nm\""), 940, 0.36}};

START_TEST(the_signal_is_photons_times_qe)
{
    struct rig *rig = small_variant(BANDS[_i].model);
    rig_noise(rig, false);
    rig_scene(rig, BANDS[_i].scene);
    const mirasim_frame *frame = rig_snap(rig);
    /* 3 W/m2 on a white wall, through f/2, on a pixel of 2.79 um, for 1 ms and the overlap. */
    const double joules = 3.0 / 16 * 2.79e-6 * 2.79e-6 * 1018.095e-6;
    const double photons = joules * BANDS[_i].nanometres * 1e-9 / (6.62607e-34 * 2.99792e8);
    assert_near(frame_statistics(frame).most - frame->black_level,
                photons * BANDS[_i].qe * CODES_PER_E, 1.5);
    rig_destroy(rig);
}
END_TEST

START_TEST(dark_noise_is_seven_electrons)
{
    struct rig *rig = patch_rig();
    rig_scene(rig, "dark");
    assert_near(temporal_noise(rig) / CODES_PER_E, 7.0, 0.1);
    assert_near(frame_statistics(rig_frame(rig, 0)).mean, 208, 3);
    rig_set(rig, "RNC_DARK_TARGET", 300);
    assert_near(difference_statistics(rig_snap(rig), rig_frame(rig, 0)).mean, 200, 0.5);
    rig_destroy(rig);
}
END_TEST

START_TEST(shot_noise_gives_the_gain_and_the_well_gives_40_db)
{
    struct rig *rig = patch_rig();
    const double noise = temporal_noise(rig);
    const double signal = frame_signal(rig_frame(rig, 0));
    assert_near((noise * noise - pow(7 * CODES_PER_E, 2)) / signal, CODES_PER_E, 0.01);
    rig_light(rig, 10000 * CODES_PER_E / signal);
    assert_near(20 * log10(10000 * CODES_PER_E / temporal_noise(rig)), 40, 0.2);
    rig_light(rig, 100);
    const mirasim_frame *white = rig_snap(rig);
    assert_near(frame_signal(white) / CODES_PER_E, 10800, 200);
    ck_assert_double_eq(frame_statistics(white).most, 3945);
    rig_destroy(rig);
}
END_TEST

static double fixed_pattern(struct rig *rig)
{
    const double temporal = temporal_noise(rig);
    const double total = frame_statistics(rig_frame(rig, rig->frames.count - 1)).deviation;
    return sqrt(total * total - temporal * temporal);
}

/* The vendor measured 0.46% and 2.1 codes. */
START_TEST(the_fixed_pattern_is_as_measured)
{
    struct rig *rig = rig_with_preset("mira220", "default");
    const double lit = fixed_pattern(rig);
    rig_light(rig, 0);
    const double dark = fixed_pattern(rig);
    assert_near(dark, 2.1, 0.1);
    assert_near(sqrt(lit * lit - dark * dark) / frame_signal(rig_frame(rig, 0)), 0.0046, 0.0003);
    rig_destroy(rig);
}
END_TEST

START_TEST(dark_current_follows_the_temperature)
{
    struct rig *rig = ideal_rig();
    rig_scene(rig, "dark");
    rig_set(rig, "ROW_LENGTH", 38400); /* 1 ms */
    rig_set(rig, "VBLANK", 20000);
    rig_set(rig, "EXP_TIME", 20000);
    rig_start(rig);
    ck_assert_double_lt(frame_signal(rig_wait_frames(rig, 1)) / CODES_PER_E, 5 * 20);
    rig_ok(rig, mirasim_sensor_set_temperature_c(rig->sensor, 60));
    assert_near(frame_signal(rig_wait_frames(rig, 1)) / CODES_PER_E, 58 * 20, 3);
    rig_destroy(rig);
}
END_TEST

/* The longer a row waits to be read, the more light leaks into it: 95 dB less than in exposure. */
START_TEST(parasitic_light_brightens_the_later_rows)
{
    struct rig *rig = ideal_rig();
    rig_scene(rig, UNIFORM_SCENE("\"spectrum\": \"940nm\""));
    set_central_window(rig, 2, 1400);
    rig_set(rig, "ROW_LENGTH", 3840); /* 100 us */
    rig_set(rig, "VFLIP", _i);
    rig_light(rig, 50);
    arm(rig, ONE_PIN);
    rig_pulse(rig, "REQ_EXP", 10 * MIRASIM_US);
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    const double per_us = (pixel_at(frame, 0, 0) - frame->black_level) / 28.095;
    const double leak_per_us = (pixel_at(frame, 0, 1399) - pixel_at(frame, 0, 0)) / 139900.0;
    assert_near(20 * log10(per_us / leak_per_us), 95, 0.2);
    rig_destroy(rig);
}
END_TEST

START_TEST(analog_gain_is_eight_over_its_code)
{
    struct rig *rig = ideal_rig();
    rig_light(rig, 0.3);
    const double unity = frame_signal(rig_snap(rig));
    for (uint32_t gain = 2; gain <= 4; gain *= 2) {
        rig_write(rig, 0x400A, 8 / gain);
        const mirasim_frame *frame = rig_snap(rig);
        assert_near(frame_signal(frame), gain * unity, gain);
        ck_assert_double_eq(frame->analog_gain, gain);
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(fewer_bits_drop_the_low_ones_and_bit_order_reverses_the_rest)
{
    const uint32_t bits = 8 + 2 * _i;
    struct rig *rig = ideal_rig();
    rig_scene(rig, "chart");
    set_central_window(rig, 1600, 4);
    const mirasim_frame *twelve = rig_snap(rig);
    set_depth(rig, bits);
    const mirasim_frame *plain = rig_snap(rig);
    rig_set(rig, "BIT_ORDER", 1);
    const mirasim_frame *reversed = rig_snap(rig);
    ck_assert_uint_eq(plain->bits, bits);
    uint32_t wrong = 0;
    for (uint32_t i = 0; i < 1600 * 4; i++) {
        wrong += plain->pixels[i] != twelve->pixels[i] >> (12 - bits);
        for (uint32_t bit = 0; bit < bits; bit++) {
            wrong += (plain->pixels[i] >> bit & 1) != (reversed->pixels[i] >> (bits - 1 - bit) & 1);
        }
    }
    ck_assert_uint_eq(wrong, 0);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

/* Table 37 names the patterns but gives no values, so this checks what the names say. */
START_TEST(test_patterns_are_what_their_names_say)
{
    const uint32_t bits = 8 + 2 * _i;
    const uint32_t mask = (1U << bits) - 1;
    struct rig *rig = small_rig();
    set_depth(rig, bits);
    const mirasim_frame *frames[4];
    for (int i = 0; i < 4; i++) {
        rig_write(rig, 0x2091, (const uint8_t[]){0x01, 0x11, 0x41, 0x51}[i]);
        frames[i] = rig_snap(rig);
    }
    uint32_t wrong = 0;
    for (uint32_t y = 1; y < HEIGHT; y++) {
        for (uint32_t x = 1; x < WIDTH; x++) {
            wrong += pixel_at(frames[0], x, y) != pixel_at(frames[0], 0, y - 1) + 1;
            wrong += pixel_at(frames[1], x, y) != pixel_at(frames[1], x - 1, y - 1) + 2;
            const uint32_t one = pixel_at(frames[2], x - 1, y);
            wrong += one == 0 || (one & (one - 1)) != 0;
            wrong += pixel_at(frames[2], x, y) != ((one << 1 | one >> (bits - 1)) & mask);
            wrong += pixel_at(frames[3], x - 1, y) != (~one & mask);
        }
    }
    ck_assert_uint_eq(wrong, 0);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_signal_is_photons_times_qe, 0, COUNT(BANDS));
    tcase_add_test(tests, dark_noise_is_seven_electrons);
    tcase_add_test(tests, shot_noise_gives_the_gain_and_the_well_gives_40_db);
    tcase_add_test(tests, the_fixed_pattern_is_as_measured);
    tcase_add_test(tests, dark_current_follows_the_temperature);
    tcase_add_loop_test(tests, parasitic_light_brightens_the_later_rows, 0, 2);
    tcase_add_test(tests, analog_gain_is_eight_over_its_code);
    tcase_add_loop_test(tests, fewer_bits_drop_the_low_ones_and_bit_order_reverses_the_rest, 0, 3);
    tcase_add_loop_test(tests, test_patterns_are_what_their_names_say, 0, 3);
}
