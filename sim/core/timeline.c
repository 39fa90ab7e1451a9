#include "sim/core/timeline.h"

#include "sim/core/util.h"

#include <stddef.h>

void timeline_schedule(struct timeline *timeline, struct event *event, uint64_t time_ps)
{
    timeline_cancel(timeline, event);
    event->time_ps = MAX(time_ps, timeline->now_ps);
    event->pending = true;
    struct event **link = &timeline->first;
    while (*link != NULL && (*link)->time_ps <= event->time_ps) {
        link = &(*link)->next;
    }
    event->next = *link;
    *link = event;
}

void timeline_cancel(struct timeline *timeline, struct event *event)
{
    if (!event->pending) {
        return;
    }
    struct event **link = &timeline->first;
    while (*link != event) {
        link = &(*link)->next;
    }
    *link = event->next;
    event->pending = false;
}

bool timeline_step(struct timeline *timeline)
{
    struct event *event = timeline->first;
    if (event == NULL) {
        return false;
    }
    timeline->first = event->next;
    timeline->now_ps = event->time_ps;
    event->pending = false;
    event->fire(event->context);
    return true;
}

void timeline_run_until(struct timeline *timeline, uint64_t time_ps)
{
    while (timeline->first != NULL && timeline->first->time_ps <= time_ps) {
        timeline_step(timeline);
    }
    timeline->now_ps = MAX(time_ps, timeline->now_ps);
}
