/* The options of `mirasim driver`. */
#ifndef TOOLS_CLI_DRIVER_SETTINGS_H
#define TOOLS_CLI_DRIVER_SETTINGS_H

#include "tools/cli/options.h"
#include "tools/linux/host/driver.h"

enum { MAX_DRIVER_OPTIONS = 256 };

struct control_change {
    char name[PROPERTY_NAME_SIZE];
    int64_t value;
    uint64_t after_frames;
};

/* All zeros are the defaults. */
struct driver_settings {
    struct control_change changes[MAX_DRIVER_OPTIONS];
    size_t change_count;
    struct property_entry *properties;
    mirasim_driver_format format;
    const char *compiler_flags;
    bool sanitize;
    bool list;
    bool verbose;
};

extern const struct option DRIVER_OPTIONS[];

#endif
