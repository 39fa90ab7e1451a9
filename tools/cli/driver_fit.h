/* Finds the board that a driver wants, by trial probes in child processes. */
#ifndef TOOLS_CLI_DRIVER_FIT_H
#define TOOLS_CLI_DRIVER_FIT_H

#include "tools/cli/driver_settings.h"

/*
 * Changes nothing that the user gave, and says in a diagnostic what it changed. False if the driver
 * lacks one of the controls that the settings name.
 */
bool driver_fit(mirasim_driver *driver, const struct driver_settings *settings,
                struct error *error);

#endif
