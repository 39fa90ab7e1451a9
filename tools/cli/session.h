/* What the commands that capture share: a board, its outputs, its diagnostics and the summary. */
#ifndef TOOLS_CLI_SESSION_H
#define TOOLS_CLI_SESSION_H

#include "tools/cli/capture.h"
#include "tools/cli/runner.h"
#include "tools/cli/setup.h"

/* Zero it, and have the options parsed into its settings. */
struct session {
    struct board_settings board_settings;
    struct capture_settings capture_settings;
    mirasim_board *board;
    struct capture *capture;
    struct findings findings;
    struct runner runner;
};

/* Makes the board, unpowered. Touches no output. */
bool session_create(struct session *session, const char *sensor, struct error *error);
/* Once all input is known to be good: replaces the earlier outputs, sparing these operands. */
bool session_begin(struct session *session, char *const *operands, size_t count,
                   struct error *error);
/* Commits the outputs, and prints the summary to the runner's stream. */
enum exit_status session_finish(struct session *session);
void session_destroy(struct session *session);

#endif
