/* Serves a board's bus and time to the programs that have the library of tools/i2cdev preloaded. */
#ifndef TOOLS_CLI_BUS_SERVER_H
#define TOOLS_CLI_BUS_SERVER_H

#include "tools/cli/out_folder.h"
#include "tools/cli/runner.h"

/* Zero it to begin. */
struct bus_server {
    struct path folder; /* which only this user may enter */
    struct path socket_path;
    struct path library_path;
    bool listening;
    int listener;
    uint8_t *data;
};

/* Close it even after a failure. */
bool bus_server_open(struct bus_server *server, struct error *error);
/* Sets this process's environment, for its children to inherit. */
bool bus_server_export(const struct bus_server *server, uint64_t bus, bool real_sleeps,
                       struct error *error);
/* Answers one request, if one comes within the time. */
bool bus_server_step(struct bus_server *server, struct runner *runner, int timeout_ms,
                     struct error *error);
void bus_server_close(struct bus_server *server);

#endif
