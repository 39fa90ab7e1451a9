/*
 * The Manchester line: 12-bit words of 24 chips (half-bits), in a cycle that never changes. A cycle
 * is the sync pattern, a transition word, the rows, the end of frame and the configuration window.
 */
#ifndef SIM_LINK_MANCHESTER_H
#define SIM_LINK_MANCHESTER_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MANCHESTER_WIDTH = 249, /* the last row has one pixel fewer */
    MANCHESTER_HEIGHT = 250,
    MANCHESTER_BITS = 10,

    MANCHESTER_WORD_CHIPS = 24,
    MANCHESTER_WORD_BYTES = MANCHESTER_WORD_CHIPS / 8,
    MANCHESTER_ZERO_WORD = 0xAAAAAA,

    MANCHESTER_SYNC_WORDS = 250,
    MANCHESTER_LEAD_WORDS = MANCHESTER_SYNC_WORDS + 1,
    MANCHESTER_MARKER_WORDS = 3,
    MANCHESTER_ROW_WORDS = MANCHESTER_MARKER_WORDS + MANCHESTER_WIDTH,
    MANCHESTER_END_WORDS = 4,
    MANCHESTER_WINDOW_WORDS = 505,
    /* From the first row's marker to the window. */
    MANCHESTER_FRAME_WORDS = MANCHESTER_HEIGHT * MANCHESTER_ROW_WORDS - 1 + MANCHESTER_END_WORDS,
    MANCHESTER_CYCLE_WORDS =
        MANCHESTER_LEAD_WORDS + MANCHESTER_FRAME_WORDS + MANCHESTER_WINDOW_WORDS,

    MANCHESTER_ROW_CHIPS = MANCHESTER_ROW_WORDS * MANCHESTER_WORD_CHIPS,
    MANCHESTER_CYCLE_CHIPS = MANCHESTER_CYCLE_WORDS * MANCHESTER_WORD_CHIPS,
    MANCHESTER_CYCLE_BYTES = MANCHESTER_CYCLE_WORDS * MANCHESTER_WORD_BYTES
};

static inline uint32_t manchester_row_pixels(uint32_t row)
{
    return row + 1 == MANCHESTER_HEIGHT ? MANCHESTER_WIDTH - 1 : MANCHESTER_WIDTH;
}

/* A start bit of 1, the code and a stop bit of 0, first chip in bit 23. A 0 is 10, and a 1 is 01.
 */
static inline uint32_t manchester_encode(uint32_t code)
{
    uint32_t bits = 1U << (MANCHESTER_BITS + 1) | code << 1;
    bits = (bits | bits << 8) & 0x0F00FF;
    bits = (bits | bits << 4) & 0x0F0F0F;
    bits = (bits | bits << 2) & 0x333333;
    bits = (bits | bits << 1) & 0x555555;
    return (bits | bits << 1) ^ MANCHESTER_ZERO_WORD;
}

/* Takes each bit from its second chip, so a damaged word has a code too. */
static inline uint16_t manchester_decode(uint32_t word)
{
    uint32_t bits = word & 0x555555;
    bits = (bits | bits >> 1) & 0x333333;
    bits = (bits | bits >> 2) & 0x0F0F0F;
    bits = (bits | bits >> 4) & 0x0F00FF;
    bits = bits | bits >> 8;
    return (uint16_t)(bits >> 1 & ((1U << MANCHESTER_BITS) - 1));
}

/* Whether the two chips of every bit differ. */
static inline bool manchester_is_encoded(uint32_t word)
{
    return ((word ^ word >> 1) & 0x555555) == 0x555555;
}

static inline bool manchester_is_pixel(uint32_t word)
{
    return manchester_is_encoded(word) && (word & 0xC00003) == 0x400002;
}

#endif
