/*
 * Recovers the chips from samples of the line, at a rate that it is not told. A phase-locked loop
 * follows the edges. Once that has slipped, the next row marker or sync pattern sets it anew.
 */
#ifndef SIM_LINK_MANCHESTER_CLOCK_H
#define SIM_LINK_MANCHESTER_CLOCK_H

#include "sim/link/manchester_framer.h"

enum { CLOCK_KEPT_RUNS = 128 };

struct recovered_run {
    uint64_t start; /* in samples */
    uint64_t chips;
};

/* All zeros but the framer is a fresh one. */
struct manchester_clock {
    struct manchester_framer *framer;
    uint64_t samples;
    bool level;
    bool first_level;
    /* The runs of equal samples that have ended, of which the last are held back for correction. */
    uint64_t run_count;
    uint64_t runs_passed_on;
    struct recovered_run runs[CLOCK_KEPT_RUNS];

    bool locked;
    double period; /* samples a chip; 0 until it is known */
    double phase;  /* where the last edge was due */

    /* Chips on their way to a whole byte. */
    uint32_t pending;
    uint32_t pending_count;
    uint64_t pending_offset;
};

void manchester_clock_feed(struct manchester_clock *clock, const uint8_t *bytes, size_t size);
/* Passes on the runs that were held back. */
void manchester_clock_finish(struct manchester_clock *clock);

#endif
