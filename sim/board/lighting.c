#include "sim/board/lighting.h"

#include "sim/core/util.h"

#include <string.h>

static void make_room(void *entries, size_t entry_size, size_t *count, size_t capacity)
{
    if (*count == capacity) {
        *count = capacity / 2;
        memcpy(entries, (uint8_t *)entries + *count * entry_size, *count * entry_size);
    }
}

void pulse_history_record(struct pulse_history *history, uint64_t time_ps, bool level)
{
    if (level) {
        make_room(history->pulses, sizeof history->pulses[0], &history->count, PULSE_HISTORY);
        history->pulses[history->count++] = (struct light_interval){time_ps, UINT64_MAX};
    } else if (history->count > 0) {
        history->pulses[history->count - 1].end_ps = time_ps;
    }
}

struct light_pulses pulse_history_since(const struct pulse_history *history, uint64_t time_ps)
{
    size_t first = history->count;
    while (first > 0 && history->pulses[first - 1].end_ps > time_ps) {
        first--;
    }
    return (struct light_pulses){history->pulses + first, history->count - first};
}

void level_history_record(struct level_history *history, uint64_t time_ps, double level)
{
    make_room(history->changes, sizeof history->changes[0], &history->count, LEVEL_HISTORY);
    history->changes[history->count++] = (struct level_change){time_ps, level};
}

double level_history_mean(const struct level_history *history, struct light_interval interval)
{
    const double duration = (double)MAX(interval.end_ps - interval.start_ps, 1);
    double mean = 0;
    uint64_t until_ps = interval.end_ps;
    for (size_t i = history->count; i > 0 && until_ps > interval.start_ps; i--) {
        const struct level_change *change = &history->changes[i - 1];
        const uint64_t from_ps = MAX(change->time_ps, interval.start_ps);
        if (from_ps < until_ps) {
            mean += change->level * ((double)(until_ps - from_ps) / duration);
            until_ps = from_ps;
        }
    }
    return mean + (double)(until_ps - interval.start_ps) / duration;
}
