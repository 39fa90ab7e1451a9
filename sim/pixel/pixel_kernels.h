/* The pixel pipeline's inner loops, compiled once per instruction set. Arrays never overlap. */
#ifndef SIM_PIXEL_PIXEL_KERNELS_H
#define SIM_PIXEL_PIXEL_KERNELS_H

#include "sim/core/isa.h"
#include "sim/pixel/plan.h"

/* Fixed patterns are stored as bytes, with this many steps to a standard deviation. */
enum { PATTERN_STEPS_A_SIGMA = 24, HISTOGRAM_BINS = 32 };

struct histogram {
    uint32_t bins[HISTOGRAM_BINS];
    uint32_t black; /* pixels at 0 */
    uint32_t white; /* pixels at the highest code */
};

struct collect_row {
    const float *light;
    const int8_t *prnu;
    const float *deviates;
    float light_scale;
    float prnu_scale; /* what one step adds to light_scale */
    float dark_e;
    float read_variance;
    float full_well_e;
};

struct convert_row {
    const float *charge;
    const int8_t *dsnu;
    float codes_per_e;
    float dsnu_codes; /* of one step */
    float offset_codes;
    float white_code;
};

/* A pixel's neighbours are the same element of these rows; v and w are a pair, and x and y. */
struct neighbours {
    const uint16_t *v;
    const uint16_t *w;
    const uint16_t *x;
    const uint16_t *y;
};

struct pixel_kernels {
    /* noise_signed_square() for counters from first on. */
    void (*deviates)(float *out, uint64_t key, uint32_t first, size_t count);
    void (*to_pattern)(int8_t *out, const float *deviates, size_t count);
    /* Light to electrons. */
    void (*collect)(float *charge, const struct collect_row *row, size_t count);
    /* Fades the charge to nothing as light * scale goes from 1 to 2. */
    void (*black_sun)(float *charge, const float *light, float scale, size_t count);
    void (*add_scaled)(float *charge, const float *addend, float scale, size_t count);
    /* Electrons to codes. */
    void (*convert)(uint16_t *codes, const struct convert_row *row, size_t count);
    void (*mirror)(uint16_t *out, const uint16_t *codes, size_t count);
    void (*correct)(uint16_t *out, const uint16_t *codes, const struct neighbours *around,
                    const struct defect_correction *correction, uint32_t bits, size_t count);
    void (*shift_down)(uint16_t *out, const uint16_t *codes, uint32_t shift, size_t count);
    void (*reverse_bits)(uint16_t *out, const uint16_t *codes, uint32_t bits, size_t count);
    /* Adds up to PLAN_MAX_WIDTH codes. */
    void (*count)(struct histogram *histogram, const uint16_t *codes, uint32_t bits, size_t count);
};

extern const struct pixel_kernels pixel_kernels_portable, pixel_kernels_avx2, pixel_kernels_avx512;

static inline const struct pixel_kernels *pixel_kernels_for(enum isa isa)
{
    return ISA_PICK(pixel_kernels, isa);
}

#endif
