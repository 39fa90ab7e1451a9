#include "sim/core/util.h"
#include "tools/cli/bring_up.h"
#include "tools/cli/capture.h"
#include "tools/cli/commands.h"
#include "tools/cli/setup.h"
#include "tools/cli/summary.h"

#include <stdlib.h>

struct run {
    struct board_settings board_settings;
    struct capture_settings capture_settings;
    struct bring_up bring_up;
    mirasim_board *board;
    struct capture *capture;
};

static bool open_capture(struct run *run, char *const *operands, size_t count, struct error *error)
{
    const char *others[] = {run->board_settings.scene, run->board_settings.otp_path, "/dev/stdin"};
    const char **paths = calloc(count + COUNT_OF(others), sizeof *paths);
    if (paths == NULL) {
        return error_set(error, "out of memory");
    }
    for (size_t i = 0; i < count + COUNT_OF(others); i++) {
        paths[i] = i < count ? operands[i] : others[i - count];
    }
    run->capture = capture_open(run->board, &run->capture_settings,
                                (struct inputs){paths, count + COUNT_OF(others)}, error);
    free(paths);
    return run->capture != NULL;
}

/* The OTP may be saved into the output folder, so that is made first. */
static bool check_outputs(const struct run *run, struct error *error)
{
    return run->board_settings.save_otp_path == NULL ||
           (capture_make_folder(&run->capture_settings, error) &&
            setup_check_outputs(&run->board_settings, error));
}

static enum exit_status simulate(struct run *run)
{
    struct findings findings;
    findings_begin(&findings, run->board, capture_diagnostic, run->capture);
    FILE *text = run->capture->to_stdout ? stderr : stdout;
    struct runner runner = {.board = run->board,
                            .sensor = mirasim_board_sensor_at(run->board, 0),
                            .findings = &findings,
                            .readings = text,
                            .clock_hz = run->board_settings.clock_hz,
                            .may_go_on = capture_may_go_on,
                            .user = run->capture};
    struct error error;
    const bool finished = bring_up_run(&run->bring_up, &runner, &error) &&
                          capture_remaining_frames(run->capture, &error) &&
                          capture_commit(run->capture, &findings, &error) &&
                          setup_save(run->board, &run->board_settings, &error);
    const enum exit_status status =
        finished ? summary_print(text, run->capture, &findings, runner.failed_checks)
                 : console_fail("%s", error.text);
    findings_end(&findings);
    return status;
}

enum exit_status command_run(int argc, char **argv)
{
    struct run run = {0};
    const struct command_syntax syntax = {
        "run",
        "SENSOR [FILE...] [OPTION...]",
        "Powers the sensor up, applies the files in order, starts it and captures frames.\n"
        "SENSOR is a sensor or a board from 'mirasim list', or a .json board file. A FILE is a\n"
        "script or a register upload; - is standard input.\n\n"
        "Exit status: 0 done; 1 a check failed (an expect, --strict, too few frames); 2 bad\n"
        "usage, unreadable input or unwritable output.",
        {{CAPTURE_OPTIONS, &run.capture_settings},
         {BRING_UP_OPTIONS, &run.bring_up.settings},
         {BOARD_OPTIONS, &run.board_settings}}};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc == 0) {
        return options_misused(&syntax, "name a sensor; 'mirasim list' shows them");
    }
    struct error error;
    run.board = setup_board(argv[0], &run.board_settings, &error);
    const bool ready =
        run.board != NULL &&
        bring_up_prepare(&run.bring_up, run.board, argv + 1, (size_t)argc - 1, &error) &&
        check_outputs(&run, &error) && open_capture(&run, argv, (size_t)argc, &error);
    status = ready ? simulate(&run) : console_fail("%s", error.text);
    capture_destroy(run.capture);
    bring_up_free(&run.bring_up);
    mirasim_board_destroy(run.board);
    return status;
}
