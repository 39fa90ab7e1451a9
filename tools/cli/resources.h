/* Files that come with the program: beside it in a build folder, or under lib/mirasim once
 * installed. */
#ifndef TOOLS_CLI_RESOURCES_H
#define TOOLS_CLI_RESOURCES_H

#include "tools/cli/out_folder.h"

/* Gives an absolute path. */
bool resource_find(const char *name, struct path *path, struct error *error);

#endif
