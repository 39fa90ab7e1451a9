/* The inside of mirasim_driver: the board's side of a loaded module. */
#ifndef TOOLS_LINUX_HOST_DRIVER_H
#define TOOLS_LINUX_HOST_DRIVER_H

#include "sim/board/board.h"
#include "tools/linux/module.h"

enum { MAX_LINES = 8, MAX_WISHES = 8, LINE_NAME_SIZE = 32 };

/* A rail, the clock or the reset pin, at its place in the datasheet's power-up sequence. */
struct stage {
    size_t signal;
    mirasim_signal_kind kind;
    uint32_t value;
    uint32_t wait_us; /* until the next may follow */
    bool drivers;     /* else the board switches it */
    bool on;
    uint64_t on_ps;
};

struct gpio_line {
    char name[LINE_NAME_SIZE];
    size_t signal; /* NO_SIGNAL if it leads nowhere */
    bool active_low;
    bool driven;
    bool level; /* logical */
    bool levels_seen[2];
    bool set_since_request;
    bool held_reset_at_first_transfer; /* and was set so on purpose */
};

/* How far a probe got, and what the driver looked for on its way. */
struct observations {
    uint64_t wishes[WISH_COUNT][MAX_WISHES]; /* 0 past the last */
    bool read_lanes;
    uint64_t transfers;
    uint64_t acknowledged;
    struct gpio_line lines[MAX_LINES];
    size_t line_count;
};

struct mirasim_driver {
    struct module_host host; /* first, so that the one leads to the other */
    mirasim_sensor *sensor;
    mirasim_board *board;
    void *library;
    const struct module_entry *entry;
    const char *busy_with; /* the call into the driver that is under way, or NULL */
    char access[96];       /* what that may point to */
    bool simulating;       /* within it, so that a fault is ours */

    /* Lets time pass instead of mirasim_board_advance_ps(), if set. False cancels the call. */
    bool (*wait)(void *user, uint64_t duration_ps);
    void *wait_user;
    mirasim_driver_log_fn *on_log;
    void *log_user;

    struct property_entry *properties;
    mirasim_link usual_link;
    char default_value[PROPERTY_VALUE_SIZE];
    struct stage stages[SENSOR_MAX_SIGNALS];
    size_t stage_count;
    uint32_t clock_hz;
    bool clock_fixed;
    bool lines_changed; /* by requests, which take effect together */
    struct observations seen;

    bool streaming;
    uint64_t next_work_ps;
    mirasim_driver_format format;
    mirasim_driver_control control;
    struct claims claims;
    uint64_t first_frame;   /* of this stream */
    uint64_t settled_frame; /* the first that the last change is sure to have reached */
};

extern const mirasim_rule DRIVER_RULES[DRIVER_RULE_COUNT];

static inline mirasim_driver *driver_of(struct module_host *host)
{
    return (mirasim_driver *)host;
}

/* driver.c */
void driver_report(mirasim_driver *driver, enum driver_rule rule, const char *format, ...)
    PRINTF_LIKE(3, 4);
void driver_wait(mirasim_driver *driver, uint64_t duration_ps);

/* module_file.c. False with the board's sentence set. */
bool module_open(mirasim_driver *driver, const char *path);

/* device_tree.c */
bool device_tree_init(mirasim_driver *driver);
/* What the user or the board file gave, without defaults; NULL if they gave none. */
const char *device_tree_given(const mirasim_driver *driver, const char *name);

/* wiring.c */
void wiring_init(mirasim_driver *driver);
/* The stages that are the board's come on, as far as the driver's allow. */
void wiring_settle(mirasim_driver *driver);
/* NULL if the power-up sequence does not have it. */
struct stage *wiring_stage_of(mirasim_driver *driver, size_t signal);
void wiring_switch(mirasim_driver *driver, struct stage *stage, bool on);
size_t wiring_find_signal(const mirasim_driver *driver, const char *name);

/* gpio_lines.c */
void gpio_lines_init(mirasim_driver *driver);
void gpio_lines_apply(mirasim_driver *driver);
void gpio_lines_note_first_transfer(mirasim_driver *driver);

/* bus_codes.c */
struct bus_code {
    uint32_t code;
    uint32_t bits;
    const char *name;
    const char *color_filter;
};

/* These two give NULL unless it is a raw format. */
const struct bus_code *bus_code_find(uint32_t code);
const struct bus_code *bus_code_named(const char *name);

#endif
