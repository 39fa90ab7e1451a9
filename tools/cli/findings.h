/* All of a run's diagnostics: the board's, and those that the command adds about its files. */
#ifndef TOOLS_CLI_FINDINGS_H
#define TOOLS_CLI_FINDINGS_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"

struct findings {
    mirasim_board *board;
    mirasim_diagnostic_fn *listener;
    void *user;
    /* The step being played, which is printed with the board's diagnostics; NULL if none is. */
    const char *path;
    uint32_t line;
    mirasim_diagnostic *added;
    size_t added_count;
    uint64_t totals[MIRASIM_SEVERITY_ERROR + 1]; /* by severity, without repeats */
};

/* Zero it to begin. */
struct findings_cursor {
    size_t board;
    size_t added;
};

/* From now on each diagnostic is printed as it comes, and handed to the listener if any. */
void findings_begin(struct findings *findings, mirasim_board *board,
                    mirasim_diagnostic_fn *listener, void *user);
void findings_end(struct findings *findings);

/* The rule must live for good. A NULL sensor stands for the whole board. */
void findings_add(struct findings *findings, const mirasim_rule *rule, const mirasim_sensor *sensor,
                  const char *format, ...) PRINTF_LIKE(4, 5);
/* In order of time; NULL past the last. */
const mirasim_diagnostic *findings_next(const struct findings *findings,
                                        struct findings_cursor *cursor);
/* Its sensor's name; else that of the only sensor, or "board". */
const char *findings_subject(const mirasim_board *board, const mirasim_sensor *sensor);

#endif
