/* A board as the command line describes it. */
#ifndef TOOLS_CLI_SETUP_H
#define TOOLS_CLI_SETUP_H

#include "mirasim/mirasim.h"
#include "tools/cli/options.h"

struct optional_integer {
    bool given;
    uint64_t value;
};

struct optional_real {
    bool given;
    double value;
};

/* All zeros are the defaults. */
struct board_settings {
    const char *scene;
    struct optional_real light;
    uint32_t clock_hz;
    uint32_t i2c_hz;
    struct optional_real temperature_c;
    struct optional_integer seed;
    struct optional_integer die_seed;
    bool no_noise;
    uint32_t threads;
    const char *isa;
    const char *otp_path;
    const char *save_otp_path;
    uint64_t nak_transfer;
    bool absent;
    bool no_pll_lock;
};

extern const struct option BOARD_OPTIONS[];
/* Of those, the two seeds and the threads. */
extern const struct option LAB_OPTIONS[];

/* An unpowered board of one model, or from a board file or a built-in board. NULL on failure. */
mirasim_board *setup_board(const char *sensor, const struct board_settings *settings,
                           struct error *error);
/* --nak counts transfers from this call on. */
void setup_arm_nak(mirasim_board *board, const struct board_settings *settings);
/* Whether setup_save() is likely to work. */
bool setup_check_outputs(const struct board_settings *settings, struct error *error);
/* Saves what the settings ask to be kept after the run. */
bool setup_save(mirasim_board *board, const struct board_settings *settings, struct error *error);

size_t setup_sensor_count(const mirasim_board *board);
/* Copies the board's sentence if the status is a failure. */
bool setup_succeeded(const mirasim_board *board, mirasim_status status, struct error *error);
/* Of a sensor, or of a board whose sensors are all alike. NULL on failure. */
const mirasim_model *setup_model(const char *sensor, struct error *error);

#endif
