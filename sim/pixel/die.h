/* One die's fixed pattern and defects. They belong to the physical pixel, whatever the window. */
#ifndef SIM_PIXEL_DIE_H
#define SIM_PIXEL_DIE_H

#include "sim/core/workers.h"
#include "sim/pixel/pixel_kernels.h"

enum { DIE_MAX_DEFECTS = 64 };

struct defect {
    uint32_t x;
    uint32_t y;
    float response; /* 1 for a sound pixel */
    float excess_e;
};

struct die {
    /* Unit normal deviates: per pixel in steps of PATTERN_STEPS_A_SIGMA, and per column. */
    int8_t *prnu;
    int8_t *dsnu;
    float column_offsets[PLAN_MAX_WIDTH];
    struct defect defects[DIE_MAX_DEFECTS];
    uint32_t defect_count;
    struct noise_pool pool; /* the same for every die, but all 0 in an ideal one */
};

/* NULL when out of memory. */
struct die *die_create(const struct pixel_physics *physics, uint64_t seed,
                       const struct pixel_kernels *kernels, struct workers *workers);
/* With no pattern and no defects. */
struct die *die_create_ideal(const struct pixel_physics *physics);
void die_destroy(struct die *die);

#endif
