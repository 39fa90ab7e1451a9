#include "sim/core/clock.h"

/* Both conversions go by way of microseconds, which keeps every product within 64 bits. */
static const uint64_t MILLION = 1000000;

uint64_t cycles_to_ps(uint64_t cycles, uint64_t hz)
{
    const uint64_t rest = cycles % hz * MILLION;
    const uint64_t microseconds = cycles / hz * MILLION + rest / hz;
    return microseconds * MILLION + rest % hz * MILLION / hz;
}

uint64_t clock_time_ps(const struct clock *clock, uint64_t cycle)
{
    return clock->origin_ps + cycles_to_ps(cycle, clock->hz);
}

uint64_t clock_cycle_at(const struct clock *clock, uint64_t time_ps)
{
    if (time_ps <= clock->origin_ps) {
        return 0;
    }
    const uint64_t elapsed = time_ps - clock->origin_ps;
    const uint64_t seconds = elapsed / MILLION / MILLION;
    const uint64_t microcycles = elapsed / MILLION % MILLION * clock->hz +
                                 (elapsed % MILLION * clock->hz + MILLION - 1) / MILLION;
    return seconds * clock->hz + (microcycles + MILLION - 1) / MILLION;
}
