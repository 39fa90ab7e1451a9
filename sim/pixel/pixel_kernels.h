/* The pixel pipeline's inner loops, compiled once per instruction set. Arrays never overlap. */
#ifndef SIM_PIXEL_PIXEL_KERNELS_H
#define SIM_PIXEL_PIXEL_KERNELS_H

#include "sim/core/isa.h"
#include "sim/pixel/noise_pool.h"

enum {
    PATTERN_STEPS_A_SIGMA = 24, /* fixed patterns are stored as bytes */
    /* So that the high half of sigma x deviate is in levels. */
    SIGMA_STEPS_A_LEVEL = 65536 / DEVIATE_STEPS_A_SIGMA,
    MAX_LEVEL = INT16_MAX - MAX_DEVIATE / 2 - 1, /* no noise takes it past 16 bits */
    MAX_FRACTION_BITS = 5,
    HISTOGRAM_BINS = 32
};

struct histogram {
    uint32_t bins[HISTOGRAM_BINS];
    uint32_t black; /* pixels at 0 */
    uint32_t white; /* pixels at the highest code */
};

struct collect_row {
    const float *light;
    const int8_t *prnu;
    float light_scale;
    float prnu_scale; /* what one step adds to light_scale */
    float dark_e;
    float ceiling_e; /* far enough above the well that no noise brings a pixel back */
};

/* Each exposure is clipped at its limit, which also takes away its shot noise. */
struct combine_row {
    const float *earlier;
    const int8_t *pattern;
    float earlier_limit_e;
    float pattern_e; /* what one step adds to that limit */
    float earlier_sign;
    float last_limit_e;
};

/* A level is a fixed-point code, counted from black. */
struct quantise_row {
    const float *mean;
    const float *variance; /* may be the mean itself */
    const int8_t *dsnu;
    float levels_per_e;
    float dsnu_levels; /* of one step */
    float read_variance;
    float rounding;
};

/* A noisy level is kept from least to most, and then gets the offset. */
struct convert_row {
    const int16_t *levels;
    const int16_t *sigmas;
    size_t next_row; /* how far on in both the next row lies; 0 if there is none */
    struct noise_row noise;
    int16_t least;
    int16_t most;
    int16_t offset;
    uint32_t fraction_bits;
};

struct rescale_row {
    float gain;
    float offset;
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
    void (*deviates)(int16_t *out, const struct noise_row *row, size_t count);
    void (*to_pattern)(int8_t *out, const int16_t *deviates, size_t count);
    /* Light to mean electrons. */
    void (*collect)(float *mean, const struct collect_row *row, size_t count);
    /* Fades a full well to nothing as light * scale goes from 1 to 2. */
    void (*black_sun)(float *mean, const float *light, float scale, float well_e, size_t count);
    void (*combine)(float *mean, float *variance, const struct combine_row *row, size_t count);
    void (*add_scaled)(float *mean, const float *addend, float scale, size_t count);
    /* Electrons to levels. */
    void (*quantise)(int16_t *levels, int16_t *sigmas, const struct quantise_row *row,
                     size_t count);
    /* Levels to noisy codes. */
    void (*convert)(uint16_t *codes, const struct convert_row *row, size_t count);
    void (*add_codes)(uint16_t *codes, const uint16_t *addend, size_t count);
    void (*rescale)(uint16_t *out, const uint16_t *codes, const struct rescale_row *row,
                    size_t count);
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
