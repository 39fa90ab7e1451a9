#include "sim/core/signal.h"

void signal_listen(struct signal *signal, struct signal_listener *listener)
{
    struct signal_listener **link = &signal->listeners;
    while (*link != NULL) {
        link = &(*link)->next;
    }
    listener->next = NULL;
    *link = listener;
}

void signal_set(struct signal *signal, uint32_t value)
{
    if (signal->public.value == value) {
        return;
    }
    signal->public.value = value;
    for (const struct signal_listener *each = signal->listeners; each != NULL; each = each->next) {
        each->changed(each->context, signal);
    }
}
