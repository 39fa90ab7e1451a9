/* What the fuzz tests of the CSI-2 sensors share. */
#ifndef TESTS_SUPPORT_FUZZ_H
#define TESTS_SUPPORT_FUZZ_H

#include "tests/support/rig.h"

struct watch {
    uint64_t packet_ps;
    uint64_t lane_ps[5]; /* the clock, and four data lanes */
    uint64_t signal_ps;
};

/* Fails the test if time runs backwards on any output, or a packet belies its header. */
void watch_outputs(struct rig *rig, struct watch *watch);

#define PICK(seed, array) (array)[random_next(seed) % (sizeof(array) / sizeof((array)[0]))]

/* The values at which things break, more often than chance would give them. */
uint32_t random_value(uint64_t *seed, const mirasim_field *field);
/* MIRASIM_FUZZ_SEEDS, or a number that is quick. */
int fuzz_seed_count(void);

#endif
