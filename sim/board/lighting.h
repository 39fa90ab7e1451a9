/* The recent past of the light, since pixels are computed only after their exposure. */
#ifndef SIM_BOARD_LIGHTING_H
#define SIM_BOARD_LIGHTING_H

#include "sim/pixel/light.h"

/* When a history is full, it forgets its older half. */
enum { PULSE_HISTORY = 16384, LEVEL_HISTORY = 4096 };

/* When a pin was high. A pulse that has not ended lasts for ever. */
struct pulse_history {
    struct light_interval pulses[PULSE_HISTORY];
    size_t count;
};

void pulse_history_record(struct pulse_history *history, uint64_t time_ps, bool level);
struct light_pulses pulse_history_since(const struct pulse_history *history, uint64_t time_ps);

/* The scale of the scene's light; 1 before the first change. */
struct level_history {
    struct level_change {
        uint64_t time_ps;
        double level;
    } changes[LEVEL_HISTORY];
    size_t count;
};

void level_history_record(struct level_history *history, uint64_t time_ps, double level);
double level_history_mean(const struct level_history *history, struct light_interval interval);

#endif
