#include "sim/link/lane_codes.h"

void prbs9_fill(uint8_t bytes[PRBS9_SIZE])
{
    /* The next nine bits, the first in bit 0; b[n] = b[n - 5] ^ b[n - 9]. */
    uint32_t ahead = 0x1FF;
    for (size_t i = 0; i < PRBS9_SIZE; i++) {
        bytes[i] = (uint8_t)ahead;
        for (uint32_t bit = 0; bit < 8; bit++) {
            ahead = ahead >> 1 | ((ahead ^ ahead >> 4) & 1) << 8;
        }
    }
}

uint16_t scrambler_seed(uint32_t lane)
{
    static const uint16_t SEEDS[] = {0x0810, 0x0990, 0x0A51, 0x0BD0};
    return SEEDS[lane];
}

void scramble(uint8_t *bytes, size_t size, uint16_t seed)
{
    /* x^16 + x^5 + x^4 + x^3 + 1 in Galois form: the top byte leaves bit 15 first, unchanged. */
    uint32_t state = seed;
    for (size_t i = 0; i < size; i++) {
        const uint32_t top = state >> 8;
        uint32_t key = (top & 0x55) << 1 | (top >> 1 & 0x55);
        key = (key & 0x33) << 2 | (key >> 2 & 0x33);
        bytes[i] ^= (uint8_t)(key << 4 | key >> 4);
        state = (state << 8 ^ top << 5 ^ top << 4 ^ top << 3 ^ top) & 0xFFFF;
    }
}
