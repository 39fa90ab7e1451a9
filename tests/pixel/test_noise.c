/* The noise against the normal distribution. Limits are five standard errors. */
#include "sim/pixel/noise.h"
#include "sim/pixel/pixel_kernels.h"
#include "tests/support/rig.h"

#include <stdlib.h>

enum { WIDTH = 1600, ROWS = 1400 };

static struct noise_pool pool;

static void draw_row(uint64_t key, uint32_t y, int16_t *row)
{
    const struct noise_row terms = noise_pool_row(&pool, noise_key(key, y), 0);
    pixel_kernels_for(isa_best())->deviates(row, &terms, WIDTH);
}

START_TEST(single_deviates_follow_the_error_function)
{
    for (int tenths = 1; tenths <= 50; tenths++) {
        const double sigma = tenths / 10.0;
        const uint32_t tail = (uint32_t)(erfc(sigma / sqrt(2)) * 0x1p31);
        assert_near(noise_quantile(tail), sigma, 0.001 * fmax(sigma, 1));
        assert_near(noise_quantile(tail | 0x80000000U), -sigma, 0.001 * fmax(sigma, 1));
    }
}
END_TEST

START_TEST(the_tails_are_gaussian_to_five_sigma)
{
    enum { MANY_ROWS = 100000 };
    static uint64_t counts[MAX_DEVIATE + 1];
    noise_pool_fill(&pool);
    double negatives = 0;
    for (uint32_t y = 0; y < MANY_ROWS; y++) {
        int16_t row[WIDTH];
        draw_row(1, y, row);
        uint32_t below = 0;
        for (size_t x = 0; x < WIDTH; x++) {
            counts[abs(row[x])]++;
            below += row[x] < 0;
        }
        negatives += below;
    }
    const double total = (double)MANY_ROWS * WIDTH;
    assert_near(negatives, (total - counts[0]) / 2, 5 * sqrt(total) / 2);
    double beyond = 0;
    for (int step = MAX_DEVIATE; step > 0; step--) {
        beyond += (double)counts[step];
        if (step <= 5 * DEVIATE_STEPS_A_SIGMA && step % (DEVIATE_STEPS_A_SIGMA / 2) == 0) {
            const double expected = total * erfc((step - 0.5) / DEVIATE_STEPS_A_SIGMA / sqrt(2));
            assert_near(beyond, expected, 5 * sqrt(expected));
        }
    }
}
END_TEST

START_TEST(no_sum_passes_the_stated_bound)
{
    noise_pool_fill(&pool);
    for (size_t k = 0; k < NOISE_POOL_TABLES; k++) {
        for (size_t i = 0; i < NOISE_POOL_PLACES + PLAN_MAX_WIDTH; i++) {
            ck_assert(NOISE_POOL_TABLES * abs(pool.tables[k][i]) <= MAX_DEVIATE);
        }
    }
}
END_TEST

static double row_correlation(const int16_t *a, const int16_t *b, size_t count)
{
    double sum = 0;
    for (size_t x = 0; x < count; x++) {
        sum += a[x] * b[x];
    }
    return sum / (double)count / DEVIATE_STEPS_A_SIGMA / DEVIATE_STEPS_A_SIGMA;
}

START_TEST(rows_that_share_five_places_are_not_correlated)
{
    noise_pool_fill(&pool);
    double mean = 0;
    for (uint32_t y = 0; y < ROWS; y++) {
        int16_t a[WIDTH];
        int16_t b[WIDTH];
        struct noise_row terms = noise_pool_row(&pool, y, 0);
        pixel_kernels_for(isa_best())->deviates(a, &terms, WIDTH);
        terms.terms[y % NOISE_POOL_TABLES] += 1 + y % 400;
        pixel_kernels_for(isa_best())->deviates(b, &terms, WIDTH);
        const double correlation = row_correlation(a, b, WIDTH);
        assert_near(correlation, 0, 5 * sqrt(2.4 / WIDTH));
        mean += correlation / ROWS;
    }
    assert_near(mean, 0, 5 * sqrt(2.4 / WIDTH / ROWS));
}
END_TEST

START_TEST(a_row_is_white_at_every_lag)
{
    enum { SOME_ROWS = 60, SPAN = WIDTH / 2 };
    noise_pool_fill(&pool);
    static double sums[SPAN];
    for (uint32_t y = 0; y < SOME_ROWS; y++) {
        int16_t row[WIDTH];
        draw_row(2, y, row);
        for (size_t lag = 1; lag < SPAN; lag++) {
            sums[lag] += row_correlation(row, row + lag, SPAN) / SOME_ROWS;
        }
    }
    for (size_t lag = 1; lag < SPAN; lag++) {
        assert_near(sums[lag], 0, 5 / sqrt(SOME_ROWS * SPAN));
    }
}
END_TEST

/* Two frames' difference holds no fixed pattern; taking each row's mean off removes row noise. */
static float *temporal_noise(const mirasim_frame *a, const mirasim_frame *b)
{
    float *noise = malloc((size_t)WIDTH * ROWS * sizeof *noise);
    for (size_t y = 0; y < ROWS; y++) {
        float *row = noise + y * WIDTH;
        double sum = 0;
        for (size_t x = 0; x < WIDTH; x++) {
            row[x] = (float)(a->pixels[y * WIDTH + x] - b->pixels[y * WIDTH + x]);
            sum += row[x];
        }
        for (size_t x = 0; x < WIDTH; x++) {
            row[x] -= (float)(sum / WIDTH);
        }
    }
    return noise;
}

/* Of the values, or of their squares. */
static double correlation(const float *a, const float *b, size_t count, bool squared)
{
    double sums[5] = {0};
    for (size_t i = 0; i < count; i++) {
        const double u = squared ? a[i] * a[i] : a[i];
        const double v = squared ? b[i] * b[i] : b[i];
        sums[0] += u;
        sums[1] += v;
        sums[2] += u * u;
        sums[3] += v * v;
        sums[4] += u * v;
    }
    const double n = (double)count;
    return (sums[4] - sums[0] * sums[1] / n) /
           sqrt((sums[2] - sums[0] * sums[0] / n) * (sums[3] - sums[1] * sums[1] / n));
}

static void assert_unrelated(const float *a, const float *b, size_t offset)
{
    const size_t count = (size_t)WIDTH * ROWS - offset;
    /* Taking off a row's mean leaves this much between its pixels. */
    const double expected = a == b && offset < WIDTH ? -1.0 / WIDTH : 0;
    assert_near(correlation(a, b + offset, count, false), expected, 5 / sqrt((double)count));
    assert_near(correlation(a, b + offset, count, true), 0, 5 / sqrt((double)count));
}

START_TEST(frames_show_no_correlation_between_neighbours_frames_sensors_or_seeds)
{
    struct rig *rig = rig_with_preset("mira220", "default");
    struct rig *twin = rig_add_sensor(rig, "mira220", "twin");
    struct rig *reseeded = rig_with_preset("mira220", "default");
    rig_pin(twin, "CCI_ADDR0", true);
    rig_ok(rig, mirasim_sensor_set_die_seed(twin->sensor, 1));
    rig_ok(rig, mirasim_sensor_power_up(twin->sensor, 0));
    rig_ok(rig, mirasim_sensor_apply_preset(twin->sensor, "default"));
    rig_ok(reseeded, mirasim_board_set_seed(reseeded->board, 2));
    rig_start(rig);
    rig_start(twin);
    rig_start(reseeded);
    rig_wait_frames(rig, 4);
    rig_wait_frames(reseeded, 2);

    float *noise = temporal_noise(rig_frame(rig, 0), rig_frame(rig, 2));
    const size_t offsets[] = {1, 2, 3, 8, 16, WIDTH, WIDTH + 1, 2 * WIDTH, 16 * WIDTH};
    for (size_t i = 0; i < sizeof offsets / sizeof offsets[0]; i++) {
        assert_unrelated(noise, noise, offsets[i]);
    }
    float *others[] = {temporal_noise(rig_frame(rig, 1), rig_frame(rig, 3)),
                       temporal_noise(rig_frame(twin, 0), rig_frame(twin, 2)),
                       temporal_noise(rig_frame(reseeded, 0), rig_frame(reseeded, 1))};
    for (size_t i = 0; i < 3; i++) {
        assert_unrelated(noise, others[i], 0);
        assert_unrelated(noise, others[i], WIDTH);
        free(others[i]);
    }
    free(noise);
    rig_destroy(rig);
    rig_destroy(reseeded);
}
END_TEST

START_TEST(noise_adds_no_bias_and_its_tails_reach_the_frames)
{
    enum { PAIRS = 6 };
    struct rig *rig = rig_with_preset("mira220", "default");
    rig_start(rig);
    double beyond = 0;
    double signal = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
        rig_forget(rig);
        signal += frame_signal(rig_wait_frames(rig, 2)) / PAIRS;
        float *noise = temporal_noise(rig_frame(rig, 0), rig_frame(rig, 1));
        const double sigma = difference_statistics(rig_frame(rig, 0), rig_frame(rig, 1)).deviation;
        for (size_t i = 0; i < (size_t)WIDTH * ROWS; i++) {
            beyond += fabsf(noise[i]) > 4.5 * sigma;
        }
        free(noise);
    }
    const double expected = (double)PAIRS * WIDTH * ROWS * erfc(4.5 / sqrt(2));
    assert_near(beyond, expected, 5 * sqrt(expected));
    /* An ideal sensor rounds each row as one, so its mean can be half a code off. */
    rig_noise(rig, false);
    assert_near(signal, frame_signal(rig_wait_frames(rig, 1)), 0.55);
    rig_noise(rig, true);
    rig_scene(rig, "dark");
    assert_near(frame_signal(rig_wait_frames(rig, 1)), 0, 5 * 0.54 / sqrt(ROWS));
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, single_deviates_follow_the_error_function);
    tcase_add_test(tests, the_tails_are_gaussian_to_five_sigma);
    tcase_add_test(tests, no_sum_passes_the_stated_bound);
    tcase_add_test(tests, rows_that_share_five_places_are_not_correlated);
    tcase_add_test(tests, a_row_is_white_at_every_lag);
    tcase_add_test(tests, frames_show_no_correlation_between_neighbours_frames_sensors_or_seeds);
    tcase_add_test(tests, noise_adds_no_bias_and_its_tails_reach_the_frames);
}
