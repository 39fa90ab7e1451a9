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
    return session_run(&syntax, &session, &bring_up, argc, argv);
}
