/* A named value (a pin, a rail, a clock, a state) that anyone can listen to. */
#ifndef SIM_CORE_SIGNAL_H
#define SIM_CORE_SIGNAL_H

#include "mirasim/mirasim.h"

struct signal;

/* Owned by whoever listens; listens to one signal. */
struct signal_listener {
    void (*changed)(void *context, const struct signal *signal);
    void *context;
    struct signal_listener *next;
};

struct signal {
    mirasim_signal public;
    struct signal_listener *listeners;
};

/* Listeners hear of a change in the order they were added. */
void signal_listen(struct signal *signal, struct signal_listener *listener);
void signal_set(struct signal *signal, uint32_t value);

#endif
