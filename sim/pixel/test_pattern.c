#include "sim/pixel/test_pattern.h"

#include "sim/core/util.h"
#include "sim/pixel/noise.h"

static uint32_t ramp_code(const struct ramp *ramp, uint32_t mask, uint32_t x, uint32_t y)
{
    const int64_t level = ramp->start + ramp->step_x * x + ramp->step_y * y;
    const uint64_t code = (uint64_t)(ramp->wraps ? level : MAX(level, 0)) / RAMP_STEPS_A_CODE;
    return (uint32_t)(ramp->wraps ? code : MIN(code, mask));
}

static uint32_t pattern_code(const struct span_plan *span, uint64_t key, uint32_t x, uint32_t y)
{
    const uint32_t bits = span->output_bits;
    switch (span->pattern) {
    case PATTERN_VERTICAL_GRADIENT:
        return y;
    case PATTERN_DIAGONAL_GRADIENT:
        return x + y;
    case PATTERN_WALKING_ONES:
        return 1U << x % bits;
    case PATTERN_WALKING_ZEROS:
        return ~(1U << x % bits);
    case PATTERN_RAMP:
        return ramp_code(&span->ramp, (1U << bits) - 1, x, y);
    case PATTERN_GARBAGE:
        return noise_bits(key, y * PLAN_MAX_WIDTH + x);
    case PATTERN_OFF:
        break;
    }
    return 0;
}

void test_pattern_row(const struct span_plan *span, uint64_t key, uint32_t row, uint16_t *codes)
{
    const uint32_t mask = (1U << span->output_bits) - 1;
    const uint32_t width = plan_width(span);
    for (uint32_t x = 0; x < width; x++) {
        codes[x] = (uint16_t)(pattern_code(span, key, x, row) & mask);
    }
}
