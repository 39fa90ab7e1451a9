#ifndef SIM_PIXEL_TEST_PATTERN_H
#define SIM_PIXEL_TEST_PATTERN_H

#include "sim/pixel/plan.h"

/* A row of the span's test pattern, in output codes. */
void test_pattern_row(const struct span_plan *span, uint64_t key, uint32_t row, uint16_t *codes);

#endif
