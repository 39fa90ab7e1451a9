#include "tools/cli/bring_up.h"
#include "tools/cli/commands.h"
#include "tools/cli/session.h"

enum exit_status command_run(int argc, char **argv)
{
    struct session session = {0};
    struct bring_up bring_up = {0};
    const struct command_syntax syntax = {
        "run",
        "SENSOR [FILE...] [OPTION...]",
        "Powers the sensor up, applies the files in order, starts it and captures frames.\n"
        "SENSOR is a sensor or a board from 'mirasim list', or a .json board file. A FILE is a\n"
        "script or a register upload; - is standard input.\n\n"
        "Exit status: 0 done; 1 a check failed (an expect, --strict, too few frames); 2 bad\n"
        "usage, unreadable input or unwritable output.",
        {{CAPTURE_OPTIONS, &session.capture_settings},
         {BRING_UP_OPTIONS, &bring_up.settings},
         {BOARD_OPTIONS, &session.board_settings}}};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc == 0) {
        return options_misused(&syntax, "name a sensor; 'mirasim list' shows them");
    }
    struct error error;
    const bool ready =
        session_create(&session, argv[0], &error) &&
        bring_up_prepare(&bring_up, session.board, argv + 1, (size_t)argc - 1, &error) &&
        session_begin(&session, argv, (size_t)argc, &error);
    if (ready) {
        setup_arm_nak(session.board, &session.board_settings);
    }
    const bool finished = ready && bring_up_run(&bring_up, &session.runner, &error) &&
                          capture_remaining_frames(session.capture, &error);
    status = finished ? session_finish(&session) : console_fail("%s", error.text);
    session_destroy(&session);
    bring_up_free(&bring_up);
    return status;
}
