/* Turns a driver's crash, or its endless loop, into a diagnostic. */
#ifndef TOOLS_CLI_DRIVER_GUARD_H
#define TOOLS_CLI_DRIVER_GUARD_H

#include "tools/linux/host/driver.h"

/* Calls the function. If one of the drivers dies in it, reports that and returns false. */
bool driver_guard_run(mirasim_driver *const *drivers, size_t count, const char *module,
                      void (*function)(void *user), void *user);

#endif
