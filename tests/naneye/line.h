/* The NanEye's pair as tests drive and record it. */
#ifndef TESTS_NANEYE_LINE_H
#define TESTS_NANEYE_LINE_H

#include "tests/support/rig.h"

/* From the datasheet's Figure 20, three bytes a pixel period. */
enum {
    LINE_LEAD_BYTES = 251 * 3,
    LINE_ROW_BYTES = 252 * 3,
    LINE_CYCLE_BYTES = 63759 * 3,
    LINE_WINDOW_BYTES = 505 * 3
};

struct recording {
    uint8_t *bytes; /* the caller frees it */
    size_t size;
};

/* The rig's recorded packets, joined, and as samples. */
struct recording line_chips(const struct rig *rig);
struct recording line_samples(const struct rig *rig, uint64_t sample_hz, double jitter,
                              uint64_t seed);

/* Clocks out the low bits, highest first, and leaves both pins driven low. */
void line_clock_out(struct rig *rig, uint32_t bits, uint32_t count, uint64_t period_ps);
void line_release(struct rig *rig);

#endif
