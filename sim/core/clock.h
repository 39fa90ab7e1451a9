/* Cycles counted from an origin, so that rounding to picoseconds never adds up. */
#ifndef SIM_CORE_CLOCK_H
#define SIM_CORE_CLOCK_H

#include <stdint.h>

struct clock {
    uint64_t hz; /* 1 to 1e12 */
    uint64_t origin_ps;
};

/* Rounded down. */
uint64_t cycles_to_ps(uint64_t cycles, uint64_t hz);
uint64_t clock_time_ps(const struct clock *clock, uint64_t cycle);
/* The first cycle at or after a time. */
uint64_t clock_cycle_at(const struct clock *clock, uint64_t time_ps);

#endif
