/*
 * Locks the two halves of a NanEye Stereo. Each runs on its own oscillator, so they drift apart.
 * The host compares their frame starts and trims the right one's supply (datasheet 7.2.4).
 */
#include <mirasim/mirasim.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    USUAL_MV = 2100,
    MOST_TRIM_MV = 300,
    FREE_FRAMES = 20,
    FRAMES_TO_LOCK = 80,
    FRAMES_TO_HOLD = 100
};

/* Millivolts for each frame of lag. One millivolt changes the rate by about 0.04%. */
static const double PROPORTIONAL_MV = 800;
static const double INTEGRAL_MV = 80;
/* One row. */
static const double LOCKED_US = 70;

struct eye {
    mirasim_sensor *sensor;
    uint64_t start_ps;
    uint64_t period_ps; /* as measured, from the frame before */
};

struct pair {
    mirasim_board *board;
    struct eye left;
    struct eye right;
    double integral_mv;
    uint32_t supply_mv;
};

static void check(const struct pair *pair, mirasim_status status)
{
    if (status != MIRASIM_OK) {
        fprintf(stderr, "%s\n", mirasim_board_error(pair->board));
        exit(EXIT_FAILURE);
    }
}

static void on_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    struct eye *eye = user;
    eye->period_ps = frame->start_ps - eye->start_ps;
    eye->start_ps = frame->start_ps;
}

static void open_eye(struct pair *pair, struct eye *eye, const char *name)
{
    eye->sensor = mirasim_board_find_sensor(pair->board, name);
    mirasim_sensor_on_frame(eye->sensor, false, on_frame, eye);
    check(pair, mirasim_sensor_power_up(eye->sensor, 0));
}

/* Waits for a frame, and returns how late it was after the nearest left one, in frames. */
static double next_lag(struct pair *pair)
{
    check(pair, mirasim_sensor_wait_frames(pair->right.sensor, 1));
    const double lag =
        ((double)pair->right.start_ps - (double)pair->left.start_ps) / (double)pair->left.period_ps;
    return lag > 0.5 ? lag - 1 : lag < -0.5 ? lag + 1 : lag;
}

static double in_us(const struct pair *pair, double lag)
{
    return lag * (double)pair->left.period_ps / (double)MIRASIM_US;
}

static double limited(double millivolts)
{
    return millivolts > MOST_TRIM_MV    ? MOST_TRIM_MV
           : millivolts < -MOST_TRIM_MV ? -MOST_TRIM_MV
                                        : millivolts;
}

static void trim(struct pair *pair, double lag)
{
    pair->integral_mv = limited(pair->integral_mv + INTEGRAL_MV * lag);
    pair->supply_mv =
        (uint32_t)(USUAL_MV + limited(pair->integral_mv + PROPORTIONAL_MV * lag) + 0.5);
    check(pair, mirasim_sensor_set_rail_mv(pair->right.sensor, "VDDD", pair->supply_mv));
}

/* Returns the largest lag in microseconds, either way. */
static double run(struct pair *pair, const char *stage, uint32_t frames, bool trimming)
{
    double worst_us = 0;
    for (uint32_t i = 1; i <= frames; i++) {
        const double lag = next_lag(pair);
        const double size_us = in_us(pair, lag < 0 ? -lag : lag);
        worst_us = size_us > worst_us ? size_us : worst_us;
        if (i % 10 == 0) {
            printf("%-8s %4u mV  lag %8.1f us\n", stage, pair->supply_mv, in_us(pair, lag));
        }
        if (trimming) {
            trim(pair, lag);
        }
    }
    return worst_us;
}

int main(void)
{
    struct pair pair = {.board = mirasim_board_create(), .supply_mv = USUAL_MV};
    if (pair.board == NULL) {
        return EXIT_FAILURE;
    }
    check(&pair, mirasim_board_load(pair.board, "naneye-stereo"));
    open_eye(&pair, &pair.left, "left");
    open_eye(&pair, &pair.right, "right");
    check(&pair, mirasim_sensor_apply_preset(pair.right.sensor, "default"));
    check(&pair, mirasim_sensor_apply_preset(pair.left.sensor, "default"));
    check(&pair, mirasim_sensor_wait_frames(pair.left.sensor, 1));

    const double free_us = run(&pair, "free", FREE_FRAMES, false);
    run(&pair, "locking", FRAMES_TO_LOCK, true);
    const double held_us = run(&pair, "holding", FRAMES_TO_HOLD, true);
    const bool clean = mirasim_board_diagnostic_at(pair.board, 0) == NULL;
    const bool locked = free_us > LOCKED_US && held_us < LOCKED_US;
    printf("%s: %.0f us apart when free, within %.1f us when trimmed\n",
           locked ? "locked" : "not locked", free_us, held_us);
    mirasim_board_destroy(pair.board);
    return locked && clean ? EXIT_SUCCESS : EXIT_FAILURE;
}
