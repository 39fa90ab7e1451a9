/* Virtual time, and the queue of events in order of time, then of scheduling. */
#ifndef SIM_CORE_TIMELINE_H
#define SIM_CORE_TIMELINE_H

#include <stdbool.h>
#include <stdint.h>

/* Owned by whoever schedules it. */
struct event {
    void (*fire)(void *context);
    void *context;
    bool pending;
    uint64_t time_ps;
    struct event *next;
};

struct timeline {
    uint64_t now_ps;
    struct event *first;
};

/* Moves the event if it is pending. A time in the past means now. */
void timeline_schedule(struct timeline *timeline, struct event *event, uint64_t time_ps);
void timeline_cancel(struct timeline *timeline, struct event *event);
/* Fires the next event; false if there is none. */
bool timeline_step(struct timeline *timeline);
void timeline_run_until(struct timeline *timeline, uint64_t time_ps);

#endif
