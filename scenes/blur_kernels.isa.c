/* See sim/kernels.cmake. */
#include "scenes/blur_kernels.h"

#include <string.h>

typedef float lanes __attribute__((vector_size(VECTOR_BYTES)));
enum { LANES = VECTOR_BYTES / sizeof(float), VECTORS = BLUR_BLOCK / LANES };

static void sum_taps(float *sum, const float *plane, const struct row_tap *taps, size_t tap_count,
                     struct span columns)
{
    for (int32_t x = columns.first; x < columns.end; x += BLUR_BLOCK) {
        lanes block[VECTORS] = {{0}};
        for (const struct row_tap *tap = taps; tap < taps + tap_count; tap++) {
            if (tap->reach.end <= x || tap->reach.first >= x + BLUR_BLOCK) {
                continue;
            }
            const float *source = plane + (tap->column_zero + x);
            for (size_t k = 0; k < VECTORS; k++) {
                lanes loaded;
                memcpy(&loaded, source + k * LANES, sizeof loaded);
                block[k] += loaded * tap->weight;
            }
        }
        for (size_t k = 0; k < VECTORS; k++) {
            const lanes done = block[k];
            memcpy(sum + (x - columns.first) + k * LANES, &done, sizeof done);
        }
    }
}

static void cover(float *restrict under, const float *light, const float *opacity, int32_t count)
{
    /* Weights add up to 1 only within rounding, which must not let the sun through a wall. */
    const float least_clear = 1e-5F;
    for (int32_t i = 0; i < count; i++) {
        const float clear = 1 - opacity[i];
        under[i] = under[i] * (clear < least_clear ? 0 : clear) + light[i];
    }
}

const struct blur_kernels ISA_NAMED(blur_kernels) = {sum_taps, cover};
