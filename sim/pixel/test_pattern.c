#include "sim/pixel/test_pattern.h"

static uint32_t pattern_code(enum test_pattern pattern, uint32_t bits, uint32_t x, uint32_t y)
{
    switch (pattern) {
    case PATTERN_VERTICAL_GRADIENT:
        return y;
    case PATTERN_DIAGONAL_GRADIENT:
        return x + y;
    case PATTERN_WALKING_ONES:
        return 1U << x % bits;
    case PATTERN_WALKING_ZEROS:
        return ~(1U << x % bits);
    case PATTERN_OFF:
        break;
    }
    return 0;
}

void test_pattern_row(const struct span_plan *span, uint32_t row, uint16_t *codes)
{
    const uint32_t mask = (1U << span->output_bits) - 1;
    for (uint32_t x = 0; x < span->columns.count; x++) {
        codes[x] = (uint16_t)(pattern_code(span->pattern, span->output_bits, x, row) & mask);
    }
}
