/* From an unpowered board to a running one: power, presets, the user's files, and the start. */
#ifndef TOOLS_CLI_BRING_UP_H
#define TOOLS_CLI_BRING_UP_H

#include "tools/cli/options.h"
#include "tools/cli/runner.h"

/* All zeros are the defaults. */
struct bring_up_settings {
    const char *preset;
    bool no_start;
    bool no_power_up;
    bool no_default_preset;
};

extern const struct option BRING_UP_OPTIONS[];

struct bring_up {
    struct bring_up_settings settings;
    struct script *scripts;
    size_t script_count;
};

/* Reads the files ("-" is standard input) and checks them and the preset, running nothing. */
bool bring_up_prepare(struct bring_up *bring_up, mirasim_board *board, char *const *paths,
                      size_t count, struct error *error);
bool bring_up_run(const struct bring_up *bring_up, struct runner *runner, struct error *error);
void bring_up_free(struct bring_up *bring_up);

#endif
