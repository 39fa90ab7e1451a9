/* Runs one golden case in a process of its own, and judges it. */
#ifndef TOOLS_CLI_GOLDEN_RUN_H
#define TOOLS_CLI_GOLDEN_RUN_H

#include "sim/core/error.h"

#include <stdint.h>

enum outcome { OUTCOME_PASSED, OUTCOME_UPDATED, OUTCOME_FAILED, OUTCOME_BROKEN, OUTCOME_COUNT };

struct verdict {
    enum outcome outcome;
    struct error detail; /* lines; empty if it passed */
    double seconds;
};

struct golden_settings {
    const char *cases;  /* the folder */
    const char *output; /* each case gets a subfolder, which stays only if it fails */
    const char *isa;
    uint32_t threads;
    uint64_t timeout_s;
    bool update;
};

/* The name is the case's path within the folder, without its suffix. */
struct verdict golden_run(const struct golden_settings *settings, const char *name);

#endif
