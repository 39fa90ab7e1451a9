/* Finds the board that a driver wants, by trial probes in child processes. */
#ifndef TOOLS_CLI_DRIVER_FIT_H
#define TOOLS_CLI_DRIVER_FIT_H

#include "tools/linux/host/driver.h"

/* Changes nothing that the user gave, and says in a diagnostic what it changed. */
void driver_fit(mirasim_driver *driver);

#endif
