/* The inner loops of motion blur, compiled once per instruction set. */
#ifndef SCENES_BLUR_KERNELS_H
#define SCENES_BLUR_KERNELS_H

#include "scenes/geometry.h"
#include "sim/core/isa.h"

#include <stddef.h>

/* Pixels that are summed at a time. A plane needs as many clear ones on each side of its ink. */
enum { BLUR_BLOCK = 32 };

/* One shifted row of a plane, as it falls on the array. */
struct row_tap {
    struct span reach;
    float weight;
    ptrdiff_t column_zero; /* the index in the plane of what it puts in array column 0 */
};

struct blur_kernels {
    /* Writes whole blocks; sum[0] is the first column's. */
    void (*sum_taps)(float *sum, const float *plane, const struct row_tap *taps, size_t tap_count,
                     struct span columns);
    /* The light is already multiplied by its opacity. */
    void (*cover)(float *under, const float *light, const float *opacity, int32_t count);
};

extern const struct blur_kernels blur_kernels_portable, blur_kernels_avx2, blur_kernels_avx512;

static inline const struct blur_kernels *blur_kernels_for(enum isa isa)
{
    return ISA_PICK(blur_kernels, isa);
}

#endif
