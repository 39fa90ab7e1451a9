/* Plays scripts on a board. */
#ifndef TOOLS_CLI_RUNNER_H
#define TOOLS_CLI_RUNNER_H

#include "sim/io/script.h"
#include "tools/cli/findings.h"

#include <stdio.h>

struct runner {
    mirasim_board *board;
    mirasim_sensor *sensor; /* the one that steps address */
    struct findings *findings;
    FILE *readings;    /* where `read` prints */
    uint32_t clock_hz; /* for `power up`; 0 for the usual one */
    /* Asked between steps, and often during a wait. False ends the script, with the error. */
    bool (*may_go_on)(void *user, struct error *error);
    void *user;
    uint64_t failed_checks; /* of `expect` and `wait N frames` */
};

/* The script has passed script_check(). A NAK or a failed check is reported, and is no failure. */
bool runner_play(struct runner *runner, const struct script *script, struct error *error);
/* Lets virtual time pass, asking may_go_on() as it does. */
bool runner_wait(struct runner *runner, uint64_t duration_ps, struct error *error);

#endif
