/* What the commands that capture share: a board, its outputs, its diagnostics and the summary. */
#ifndef TOOLS_CLI_SESSION_H
#define TOOLS_CLI_SESSION_H

#include "tools/cli/bring_up.h"
#include "tools/cli/capture.h"
#include "tools/cli/runner.h"
#include "tools/cli/setup.h"

struct view_settings {
    bool wanted;
    const char *screenshot;
    const char *preset; /* for the window to name */
};

/* --view and --screenshot, and the second alone. */
extern const struct option VIEW_OPTIONS[];
#define SCREENSHOT_OPTIONS (VIEW_OPTIONS + 1)

/* Zero it, and have the options parsed into its settings. */
struct session {
    struct board_settings board_settings;
    struct capture_settings capture_settings;
    struct view_settings view_settings;
    const char *board_name;
    mirasim_board *board;
    struct viewer *viewer; /* NULL without a window */
    bool viewer_has_run;
    struct capture *capture;
    struct findings findings;
    struct runner runner;
};

/* Makes the board, unpowered. Touches no output. */
bool session_create(struct session *session, const char *sensor, struct error *error);
/* Once all input is known to be good: replaces the earlier outputs, sparing these operands. */
bool session_begin(struct session *session, char *const *operands, size_t count,
                   struct error *error);
/* With a window, lets time pass as it really does. For a command that waits on something else. */
bool session_idle(struct session *session, struct error *error);
/* As capture_remaining_frames(); with a window, until that is closed or --frames have come. */
bool session_remaining_frames(struct session *session, struct error *error);
/* Commits the outputs, and prints the summary to the runner's stream. */
enum exit_status session_finish(struct session *session);
void session_destroy(struct session *session);

/* The whole of a command that brings a board up and captures. The syntax fills the two structs. */
enum exit_status session_run(const struct command_syntax *syntax, struct session *session,
                             struct bring_up *bring_up, int argc, char **argv);

#endif
