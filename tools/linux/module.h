/*
 * Between a module, which is a driver linked with its own copy of our kernel, and the library that
 * loads it. The kernel's global state thus lives in the module, and the library has none.
 */
#ifndef TOOLS_LINUX_MODULE_H
#define TOOLS_LINUX_MODULE_H

#include "mirasim/linux_driver.h"

/* Raise it with any change to this file or to rules.def. */
enum { MODULE_INTERFACE = 1 };

enum driver_rule {
#define RULE(name, id, severity, summary) name,
#include "tools/linux/rules.def"
#undef RULE
    DRIVER_RULE_COUNT
};

enum { NO_LINE = -1, NO_SUCH_SUPPLY = -1, MAX_PROPERTY_NUMBERS = 64 };

/* The values that a driver may refuse, and whose comparisons are watched. */
enum wish { WISH_CLOCK, WISH_LINK_FREQUENCY, WISH_COUNT };

/* The board, as the library lends it. Those that let time pass may set `cancelled`. */
struct module_host {
    const char *model;
    bool cancelled;
    uint64_t (*now_ps)(struct module_host *host);
    void (*wait)(struct module_host *host, uint64_t duration_ps);
    void (*log)(struct module_host *host, int level, const char *text);
    void (*report)(struct module_host *host, enum driver_rule rule, const char *text);

    /* NULL if there is none. */
    const char *(*property)(struct module_host *host, const char *name);
    /* How many it has; -1 if it is not a list of numbers. */
    int (*property_numbers)(struct module_host *host, const char *name, uint64_t *numbers);
    void (*wished)(struct module_host *host, enum wish wish, uint64_t value);

    /* 0 or a negative errno value. The driver may have declared the device as another chip. */
    int (*transfer)(struct module_host *host, const mirasim_i2c_message *messages, size_t count,
                    bool other_chip);
    /* A mask of the rails that it feeds, or NO_SUCH_SUPPLY if it is optional and absent. */
    int64_t (*take_supply)(struct module_host *host, const char *name, bool optional);
    uint32_t (*rail_mv)(struct module_host *host, uint32_t rails);
    void (*set_rail_mv)(struct module_host *host, uint32_t rails, uint32_t millivolts);
    void (*switch_rails)(struct module_host *host, uint32_t rails, bool on, bool in_bulk);
    void (*take_clock)(struct module_host *host);
    uint32_t (*clock_hz)(struct module_host *host);
    void (*set_clock_hz)(struct module_host *host, uint64_t hz);
    void (*switch_clock)(struct module_host *host, bool on);
    /* A GPIO's number, or NO_LINE. Levels are logical. */
    int (*take_line)(struct module_host *host, const char *name, bool optional);
    bool (*line_is_active_low)(struct module_host *host, int line);
    void (*set_line)(struct module_host *host, int line, bool level, bool on_request);
    bool (*get_line)(struct module_host *host, int line);
};

/* What the driver says of its stream; 0 where it says nothing. */
struct claims {
    mirasim_driver_format format;
    uint32_t lanes;
    uint64_t link_hz;
    bool read_endpoint;
    bool read_link_frequencies;
    int64_t pixel_rate;
    bool has_blanking;
    int64_t horizontal_blanking;
    int64_t vertical_blanking;
    uint32_t interval_numerator;
    uint32_t interval_denominator;
};

enum operation {
    OPERATION_PROBE,
    OPERATION_REMOVE,
    OPERATION_START,
    OPERATION_STOP,
    OPERATION_SUSPEND,
    OPERATION_RESUME,
    OPERATION_RUN_WORK,
    OPERATION_LIST_FORMAT,
    OPERATION_GET_FORMAT,
    OPERATION_SET_FORMAT,
    OPERATION_LIST_CONTROL,
    OPERATION_GET_CONTROL,
    OPERATION_SET_CONTROL,
    OPERATION_GET_CLAIMS
};

struct module_call {
    enum operation operation;
    const char *what; /* for messages, such as "probe" */
    size_t index;     /* of a format or a control */
    mirasim_driver_format format;
    mirasim_driver_control control;
    const char *control_symbol; /* such as "VBLANK"; NULL for the driver's own */
    struct claims claims;
    const char *cause;     /* of a failure that is the kernel's verdict, not the driver's */
    uint64_t next_work_ps; /* UINT64_MAX if none is pending */
};

struct module_entry {
    uint32_t interface;
    int (*call)(struct module_host *host, struct module_call *call);
    /* Frees all that the kernel and the driver still hold. */
    void (*release)(void);
};

#define MODULE_ENTRY_NAME "mirasim_module_entry"

#endif
