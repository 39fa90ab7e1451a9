/* Fixed random bits for each cell of a grid. */
#ifndef SCENES_CELL_HASH_H
#define SCENES_CELL_HASH_H

#include <stdint.h>

static inline uint32_t cell_hash(int64_t column, int64_t row)
{
    uint64_t bits = (uint64_t)column * 0x9E3779B97F4A7C15U + (uint64_t)row * 0xC2B2AE3D27D4EB4FU;
    bits = (bits ^ bits >> 30 ^ 0x5CE7E5U) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return (uint32_t)(bits >> 32);
}

#endif
