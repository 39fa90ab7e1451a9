/* Compiles a driver into a module, in a folder of its own. */
#ifndef TOOLS_CLI_DRIVER_BUILD_H
#define TOOLS_CLI_DRIVER_BUILD_H

#include "tools/cli/driver_settings.h"
#include "tools/cli/out_folder.h"

/* Zero it to begin. */
struct driver_build {
    struct path folder;
    struct path module;
};

/* One source that ends in .so is taken as the module. */
bool driver_build_run(struct driver_build *build, const struct driver_settings *settings,
                      char *const *sources, size_t count, struct error *error);
void driver_build_remove(const struct driver_build *build);
/*
 * The address sanitizer must be a process's first library, so this starts the command anew with
 * these arguments. It returns only if the sanitizer is already there, or on failure.
 */
bool driver_build_load_sanitizer(char *const *arguments, struct error *error);
/* Runs a program and keeps the beginning of both its streams. Whether it exited with 0. */
bool driver_run_tool(const char *const *command, char *output, size_t size);

#endif
