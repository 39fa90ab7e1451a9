/* Finds what is wrong with scripts for a given board, before any of them runs. */
#ifndef TOOLS_CLI_SCRIPT_CHECK_H
#define TOOLS_CLI_SCRIPT_CHECK_H

#include "sim/io/script.h"

/* Checks names, field widths and the total of the waits. It leaves the board as it is. */
bool script_check(mirasim_board *board, const struct script *scripts, size_t count,
                  struct error *error);

#endif
