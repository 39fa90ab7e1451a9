#include "tools/cli/bring_up.h"
#include "tools/cli/commands.h"
#include "tools/cli/session.h"

enum exit_status command_view(int argc, char **argv)
{
    struct session session = {.view_settings.wanted = true};
    struct bring_up bring_up = {0};
    const struct command_syntax syntax = {
        "view",
        "SENSOR [FILE...] [OPTION...]",
        "Brings the sensor up as 'run' does, and shows it live in a window, with its controls,\n"
        "registers, timing and diagnostics. There, ? lists the keys. It runs until the window is\n"
        "closed, or for --frames, and writes no frames unless -o or --emit is given.\n\n"
        "Exit status: as for 'run'; 2 also with no display.",
        {{SCREENSHOT_OPTIONS, &session.view_settings},
         {CAPTURE_OPTIONS, &session.capture_settings},
         {BRING_UP_OPTIONS, &bring_up.settings},
         {BOARD_OPTIONS, &session.board_settings}}};
    return session_run(&syntax, &session, &bring_up, argc, argv);
}
