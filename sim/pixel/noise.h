/*
 * Noise as a function of a key and a counter. Users commit hashes of what this gives, so no
 * constant and no order of operations here may ever change.
 */
#ifndef SIM_PIXEL_NOISE_H
#define SIM_PIXEL_NOISE_H

#include <math.h>
#include <stdint.h>
#include <string.h>

enum noise_stream {
    NOISE_PIXEL = 1,
    NOISE_ROW = 2,
    NOISE_PRNU = 3,
    NOISE_DSNU = 4,
    NOISE_COLUMN = 5,
    NOISE_DEFECT = 6
};

static inline uint64_t noise_mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

/* An unrelated key for each value. Mixing the parent first keeps (a, b) apart from (b, a). */
static inline uint64_t noise_key(uint64_t parent, uint64_t value)
{
    return noise_mix(noise_mix(parent) + (value + 1) * UINT64_C(0x9E3779B97F4A7C15));
}

static inline uint32_t noise_bits(uint64_t key, uint32_t counter)
{
    return (uint32_t)(noise_key(key, counter) >> 32);
}

static inline uint32_t float_bits(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/*
 * A standard normal deviate. The top bit is its sign, and the others its two-sided tail probability
 * p. In w = -log2(p (2 - p)) its square is nearly a straight line, so a cubic gives it within
 * 0.001, or 0.1% from 1 to 5 sigma. The tails end at 6.2 sigma.
 */
static inline float noise_quantile(uint32_t bits)
{
    const float p = (float)(int32_t)((bits & 0x7FFFFFFFU) | 1U) * 0x1p-31F;
    const uint32_t below_one = 0x3F800000U - float_bits(p * (2.0F - p));
    const float octaves = (float)(int32_t)(below_one >> 23);
    const float d = (float)(int32_t)(below_one & 0x7FFFFFU) * 0x1p-23F;
    const float w =
        octaves + d * (0.71831287F + d * (0.20560832F + d * (-0.00422849F + d * 0.0803073F)));
    const float square =
        w * (1.08843764F + w * (1.8641238e-2F + w * (-6.85544827e-4F + w * 9.90944595e-6F)));
    return bits >> 31 ? -sqrtf(square) : sqrtf(square);
}

static inline float noise_normal(uint64_t key, uint32_t counter)
{
    return noise_quantile(noise_bits(key, counter));
}

#endif
