/*
 * Normal deviates for whole rows, at a few additions a pixel. A row's key picks a place in each of
 * six shuffled copies of the normal distribution; a pixel's deviate is the sum of the six entries
 * at its column, negated if it is odd. Pixels under different keys are independent, and the
 * negation leaves no correlation between rows that share up to five places. As with noise.h,
 * nothing here may ever change.
 */
#ifndef SIM_PIXEL_NOISE_POOL_H
#define SIM_PIXEL_NOISE_POOL_H

#include "sim/pixel/plan.h"

enum {
    NOISE_POOL_TABLES = 6,
    NOISE_POOL_PLACES = 4096,
    DEVIATE_STEPS_A_SIGMA = 2048, /* deviates are 16-bit integers */
    MAX_DEVIATE = 9 * DEVIATE_STEPS_A_SIGMA
};

struct noise_pool {
    /* Each table's beginning is repeated at its end, so a row never wraps. */
    int16_t tables[NOISE_POOL_TABLES][NOISE_POOL_PLACES + PLAN_MAX_WIDTH];
};

/* The entries to add up, from a row's first pixel on. */
struct noise_row {
    const int16_t *terms[NOISE_POOL_TABLES];
};

void noise_pool_fill(struct noise_pool *pool);
/* Good for columns up to PLAN_MAX_WIDTH. */
struct noise_row noise_pool_row(const struct noise_pool *pool, uint64_t key, uint32_t first_column);

#endif
