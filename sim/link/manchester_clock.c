#include "sim/link/manchester_clock.h"

#include "sim/core/util.h"

#include <math.h>

/* A row marker is this many runs of one chip, and then one of two that ends in the start bit. */
enum { EVEN_RUNS = MANCHESTER_MARKER_WORDS * MANCHESTER_WORD_CHIPS - 1, HELD_RUNS = EVEN_RUNS + 1 };

/* The loop is critically damped, and settles within a marker. */
static const double PHASE_GAIN = 1.0 / 8;
static const double PERIOD_GAIN = 1.0 / 256;
/* In chips. */
static const double MOST_ERROR = 0.42;
static const double LEAST_QUIET = 4;

static struct recovered_run *run_at(struct manchester_clock *clock, uint64_t index)
{
    return &clock->runs[index % CLOCK_KEPT_RUNS];
}

static double edge_at(struct manchester_clock *clock, uint64_t index)
{
    return (double)(int64_t)run_at(clock, index)->start;
}

static void pass_on_run(struct manchester_clock *clock)
{
    const struct recovered_run *run = run_at(clock, clock->runs_passed_on);
    const uint32_t level = (clock->runs_passed_on++ & 1) != clock->first_level;
    const uint64_t length = run_at(clock, clock->runs_passed_on)->start - run->start;
    for (uint64_t i = 0; i < run->chips; i++) {
        if (clock->pending_count == 0) {
            const double within = i == 0 ? 0 : (double)i * (double)length / (double)run->chips;
            clock->pending_offset = (run->start + (uint64_t)within) / 8;
        }
        clock->pending = clock->pending << 1 | level;
        if (++clock->pending_count == 8) {
            manchester_framer_push(clock->framer, (uint8_t)clock->pending, clock->pending_offset);
            clock->pending_count = 0;
        }
    }
}

/* Returns the chips since the last edge. */
static uint64_t track(struct manchester_clock *clock, double edge)
{
    if (clock->period == 0) {
        return 1;
    }
    const double elapsed = edge - clock->phase;
    if (elapsed >= 2.5 * clock->period) {
        clock->locked = false;
        clock->phase = edge;
        return (uint64_t)(elapsed / clock->period + 0.5);
    }
    const uint32_t chips = elapsed < 1.5 * clock->period ? 1 : 2;
    const double error = elapsed - chips * clock->period;
    if (fabs(error) > MOST_ERROR * clock->period) {
        clock->locked = false;
    }
    if (error < -0.5 * clock->period) {
        clock->phase = edge;
    } else {
        clock->phase = edge - (1 - PHASE_GAIN) * error;
        clock->period = MAX(clock->period + PERIOD_GAIN * error, 1);
    }
    return chips;
}

/* Takes the period and phase of EVEN_RUNS runs from this one on, if their edges lie on a line. */
static bool lock_to_even_runs(struct manchester_clock *clock, uint64_t first)
{
    const double origin = edge_at(clock, first);
    const double rough = (edge_at(clock, first + EVEN_RUNS) - origin) / EVEN_RUNS;
    const double count = EVEN_RUNS + 1;
    const double middle = EVEN_RUNS / 2.0;
    double sum = 0;
    double moment = 0;
    for (uint32_t i = 0; i <= EVEN_RUNS; i++) {
        const double edge = edge_at(clock, first + i) - origin;
        if (fabs(edge - i * rough) > rough) {
            return false;
        }
        sum += edge;
        moment += edge * (i - middle);
    }
    const double period = moment / (count * (count * count - 1) / 12);
    const double start = origin + sum / count - middle * period;
    for (uint32_t i = 0; i <= EVEN_RUNS; i++) {
        if (fabs(edge_at(clock, first + i) - start - i * period) > MOST_ERROR * period) {
            return false;
        }
    }
    for (uint32_t i = 0; i < EVEN_RUNS; i++) {
        run_at(clock, first + i)->chips = 1;
    }
    clock->locked = true;
    clock->period = period;
    clock->phase = start + EVEN_RUNS * period;
    return true;
}

/*
 * Even runs may also be pixels whose bits alternate, at half the rate. They are chips for certain
 * only before a longer run, or after the quiet window.
 */
static void try_to_lock(struct manchester_clock *clock, uint64_t last)
{
    const uint64_t first = last - EVEN_RUNS;
    const double chip = (edge_at(clock, last) - edge_at(clock, first)) / EVEN_RUNS;
    const double last_length = edge_at(clock, last + 1) - edge_at(clock, last);
    const bool before_start_bit = last_length > 1.4 * chip && last_length < 2.7 * chip;
    /* A stream's first run may be cut short. */
    const bool after_quiet =
        first <= 1 || edge_at(clock, first) - edge_at(clock, first - 1) > LEAST_QUIET * chip;
    if ((before_start_bit || after_quiet) && lock_to_even_runs(clock, first)) {
        run_at(clock, last)->chips = track(clock, edge_at(clock, last + 1));
    }
}

static void end_run(struct manchester_clock *clock, uint64_t sample)
{
    const uint64_t last = clock->run_count++;
    run_at(clock, last + 1)->start = sample;
    run_at(clock, last)->chips = track(clock, edge_at(clock, last + 1));
    if (!clock->locked && last >= EVEN_RUNS) {
        try_to_lock(clock, last);
    }
    if (clock->run_count - clock->runs_passed_on > HELD_RUNS) {
        pass_on_run(clock);
    }
}

void manchester_clock_feed(struct manchester_clock *clock, const uint8_t *bytes, size_t size)
{
    if (clock->samples == 0 && size > 0) {
        clock->first_level = clock->level = bytes[0] >> 7;
    }
    for (size_t i = 0; i < size; i++, clock->samples += 8) {
        uint32_t edges = (bytes[i] ^ (bytes[i] >> 1 | (uint32_t)clock->level << 7)) << 24;
        while (edges != 0) {
            const uint32_t sample = (uint32_t)__builtin_clz(edges);
            end_run(clock, clock->samples + sample);
            edges ^= 0x80000000U >> sample;
        }
        clock->level = bytes[i] & 1;
    }
}

void manchester_clock_finish(struct manchester_clock *clock)
{
    if (clock->samples > 0) {
        end_run(clock, clock->samples);
    }
    while (clock->runs_passed_on < clock->run_count) {
        pass_on_run(clock);
    }
}
