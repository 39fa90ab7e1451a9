/* The statistics packet: little-endian words for a marker, an ID, C0, B0 to B31, and C31. */
#ifndef TOOLS_CLI_HISTOGRAM_H
#define TOOLS_CLI_HISTOGRAM_H

#include <stddef.h>
#include <stdint.h>

enum {
    HISTOGRAM_MARKER = 0,
    HISTOGRAM_ID = 1,
    HISTOGRAM_C0 = 2,
    HISTOGRAM_FIRST_BIN = 3,
    HISTOGRAM_C31 = 35,
    HISTOGRAM_WORDS = 36,
    HISTOGRAM_SIZE = 4 * HISTOGRAM_WORDS
};

static inline uint32_t histogram_word(const uint8_t *payload, size_t index)
{
    const uint8_t *word = payload + 4 * index;
    return word[0] | (uint32_t)word[1] << 8 | (uint32_t)word[2] << 16 | (uint32_t)word[3] << 24;
}

#endif
