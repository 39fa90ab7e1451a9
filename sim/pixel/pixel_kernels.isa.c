/* Plain loops, shaped so that gcc and clang vectorise them. See sim/kernels.cmake. */
#include "sim/pixel/pixel_kernels.h"
#include "sim/core/util.h"

#include <math.h>
#include <string.h>

static inline int16_t deviate(const struct noise_row *r, size_t i)
{
    _Static_assert(NOISE_POOL_TABLES == 6, "the sum is written out");
    const int16_t sum = (int16_t)(r->terms[0][i] + r->terms[1][i] + r->terms[2][i] +
                                  r->terms[3][i] + r->terms[4][i] + r->terms[5][i]);
    const int16_t odd = (int16_t)(sum & 1);
    return (int16_t)((sum ^ (int16_t)-odd) + odd);
}

static void deviates(int16_t *restrict out, const struct noise_row *row, size_t count)
{
    const struct noise_row r = *row;
    for (size_t i = 0; i < count; i++) {
        out[i] = deviate(&r, i);
    }
}

static void to_pattern(int8_t *restrict out, const int16_t *restrict deviates, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        /* Made positive, so that the division rounds down. */
        const int32_t raised =
            deviates[i] * PATTERN_STEPS_A_SIGMA + 513 * DEVIATE_STEPS_A_SIGMA / 2;
        const int32_t steps = (int32_t)((uint32_t)raised / DEVIATE_STEPS_A_SIGMA) - 256;
        out[i] = (int8_t)MIN(MAX(steps, -127), 127);
    }
}

static void collect(float *restrict mean, const struct collect_row *row, size_t count)
{
    const struct collect_row r = *row;
    for (size_t i = 0; i < count; i++) {
        const float arriving =
            r.light[i] * (r.light_scale + r.prnu_scale * (float)r.prnu[i]) + r.dark_e;
        mean[i] = MIN(arriving, r.ceiling_e);
    }
}

static void black_sun(float *restrict mean, const float *restrict light, float scale, float well_e,
                      size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float left = 2.0F - light[i] * scale;
        const float faded = MIN(mean[i], well_e) * MAX(left, 0.0F);
        mean[i] = left < 1.0F ? faded : mean[i];
    }
}

static void combine(float *restrict mean, float *restrict variance, const struct combine_row *row,
                    size_t count)
{
    const struct combine_row r = *row;
    for (size_t i = 0; i < count; i++) {
        const float earlier = r.earlier[i];
        const float last = mean[i];
        const float limit = r.earlier_limit_e + r.pattern_e * (float)r.pattern[i];
        variance[i] = (earlier < limit ? earlier : 0.0F) + (last < r.last_limit_e ? last : 0.0F);
        mean[i] = MIN(last, r.last_limit_e) + r.earlier_sign * MIN(earlier, limit);
    }
}

static void add_scaled(float *restrict mean, const float *restrict addend, float scale,
                       size_t count)
{
    for (size_t i = 0; i < count; i++) {
        mean[i] += addend[i] * scale;
    }
}

static void quantise(int16_t *restrict levels, int16_t *restrict sigmas,
                     const struct quantise_row *row, size_t count)
{
    const float most = MAX_LEVEL;
    /* Raising a level above 0 makes the conversion round it down. */
    const float raise = 32768;
    const struct quantise_row r = *row;
    const float sigma_scale = r.levels_per_e * SIGMA_STEPS_A_LEVEL;
    const float offset = r.rounding + raise;
    for (size_t i = 0; i < count; i++) {
        const float level =
            r.mean[i] * r.levels_per_e + (r.dsnu_levels * (float)r.dsnu[i] + offset);
        const float bounded = MAX(level, raise - most);
        levels[i] = (int16_t)((int32_t)MIN(bounded, raise + most) - (int32_t)raise);
        const float sigma = sqrtf(r.variance[i] + r.read_variance) * sigma_scale + 0.5F;
        sigmas[i] = (int16_t)(int32_t)MIN(sigma, (float)INT16_MAX);
    }
}

/* The shift is a constant in each use, or compilers would widen it to 32 bits. */
static inline __attribute__((always_inline)) void convert_run(uint16_t *restrict codes,
                                                              const struct convert_row *r,
                                                              uint32_t shift, size_t first,
                                                              size_t count)
{
    for (size_t k = 0; k < count; k++) {
        const size_t i = first + k;
        const int16_t noise = (int16_t)(r->sigmas[i] * deviate(&r->noise, i) >> 16);
        const int16_t level = (int16_t)(r->levels[i] + noise);
        const int16_t raised = MAX(level, r->least);
        const int16_t clipped = MIN(raised, r->most);
        codes[i] = (uint16_t)((uint16_t)(clipped + r->offset) >> shift);
    }
}

/* A cache line at a time, fetching the next row's. The last one overlaps the one before. */
static inline __attribute__((always_inline)) void
convert_shifted(uint16_t *restrict codes, struct convert_row r, uint32_t shift, size_t count)
{
    enum { LINE = 32 };
    if (count < LINE) {
        convert_run(codes, &r, shift, 0, count);
        return;
    }
    for (size_t at = 0; at < count; at += LINE) {
        const size_t first = MIN(at, count - LINE);
        __builtin_prefetch(r.levels + r.next_row + first);
        __builtin_prefetch(r.sigmas + r.next_row + first);
        convert_run(codes, &r, shift, first, LINE);
    }
}

static void convert(uint16_t *restrict codes, const struct convert_row *row, size_t count)
{
    _Static_assert(MAX_FRACTION_BITS == 5, "each shift is written out");
    switch (row->fraction_bits) {
    case 0:
        convert_shifted(codes, *row, 0, count);
        break;
    case 1:
        convert_shifted(codes, *row, 1, count);
        break;
    case 2:
        convert_shifted(codes, *row, 2, count);
        break;
    case 3:
        convert_shifted(codes, *row, 3, count);
        break;
    case 4:
        convert_shifted(codes, *row, 4, count);
        break;
    default:
        convert_shifted(codes, *row, 5, count);
        break;
    }
}

static void add_codes(uint16_t *restrict codes, const uint16_t *restrict addend, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        codes[i] = (uint16_t)(codes[i] + addend[i]);
    }
}

static void rescale(uint16_t *restrict out, const uint16_t *restrict codes,
                    const struct rescale_row *row, size_t count)
{
    const struct rescale_row r = *row;
    for (size_t i = 0; i < count; i++) {
        const float level = (float)codes[i] * r.gain + r.offset;
        const float positive = MAX(level, 0.0F);
        out[i] = (uint16_t)(int32_t)MIN(positive, r.white_code);
    }
}

static void mirror(uint16_t *restrict out, const uint16_t *restrict codes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = codes[count - 1 - i];
    }
}

/*
 * C widens shifts of 16-bit values to 32 bits, which halves the pixels in a vector. Vector types
 * keep them narrow.
 */
typedef int16_t code_vector __attribute__((vector_size(VECTOR_BYTES)));
typedef int8_t byte_vector __attribute__((vector_size(VECTOR_BYTES)));
enum { CODES_A_VECTOR = VECTOR_BYTES / 2 };

static inline code_vector load_codes(const uint16_t *codes, size_t count)
{
    code_vector vector = {0};
    memcpy(&vector, codes, count * sizeof *codes);
    return vector;
}

static inline code_vector choose(code_vector mask, code_vector if_set, code_vector if_clear)
{
    return (mask & if_set) | (~mask & if_clear);
}

static inline code_vector lower(code_vector a, code_vector b)
{
    for (size_t i = 0; i < CODES_A_VECTOR; i++) {
        a[i] = MIN(a[i], b[i]);
    }
    return a;
}

static inline code_vector higher(code_vector a, code_vector b)
{
    for (size_t i = 0; i < CODES_A_VECTOR; i++) {
        a[i] = MAX(a[i], b[i]);
    }
    return a;
}

/* Codes have at most 12 bits, so sums of four fit. */
static inline __attribute__((always_inline)) void
correct_vector(uint16_t *out, const uint16_t *codes, struct neighbours around,
               struct defect_correction rule, int16_t inverted_bits, size_t at, size_t count)
{
    const code_vector v = load_codes(around.v + at, count);
    const code_vector w = load_codes(around.w + at, count);
    const code_vector x = load_codes(around.x + at, count);
    const code_vector y = load_codes(around.y + at, count);
    const code_vector least = lower(lower(v, w), lower(x, y));
    const code_vector most = higher(higher(v, w), higher(x, y));
    const code_vector low = least - (least >> (int16_t)rule.low_shift);
    const code_vector high = most + ((most ^ inverted_bits) >> (int16_t)rule.high_shift);
    code_vector replacement = (v + w + x + y) >> 2;
    if (rule.replacement == REPLACE_MEDIAN) {
        replacement = (v + w + x + y - least - most) >> 1;
    } else if (rule.replacement == REPLACE_LOWER_MEAN) {
        replacement = lower(v + w, x + y) >> 1;
    } else if (rule.replacement == REPLACE_HIGHER_MEAN) {
        replacement = higher(v + w, x + y) >> 1;
    }
    const code_vector code = load_codes(codes + at, count);
    const code_vector result = choose((code < low) | (code > high), replacement, code);
    memcpy(out + at, &result, count * sizeof *out);
}

static void correct(uint16_t *restrict out, const uint16_t *codes, const struct neighbours *around,
                    const struct defect_correction *correction, uint32_t bits, size_t count)
{
    const struct neighbours rows = *around;
    const struct defect_correction rule = *correction;
    const int16_t inverted_bits = (int16_t)(rule.high_from_headroom ? (1 << bits) - 1 : 0);
    size_t at = 0;
    for (; at + CODES_A_VECTOR <= count; at += CODES_A_VECTOR) {
        correct_vector(out, codes, rows, rule, inverted_bits, at, CODES_A_VECTOR);
    }
    correct_vector(out, codes, rows, rule, inverted_bits, at, count - at);
}

static void shift_down(uint16_t *restrict out, const uint16_t *restrict codes, uint32_t shift,
                       size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = (uint16_t)(codes[i] >> (shift & 15));
    }
}

static void reverse_bits(uint16_t *restrict out, const uint16_t *restrict codes, uint32_t bits,
                         size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t code = codes[i];
        code = (code & 0x5555U) << 1 | (code >> 1 & 0x5555U);
        code = (code & 0x3333U) << 2 | (code >> 2 & 0x3333U);
        code = (code & 0x0F0FU) << 4 | (code >> 4 & 0x0F0FU);
        code = (code & 0x00FFU) << 8 | code >> 8;
        out[i] = (uint16_t)(code >> (16 - bits));
    }
}

static inline uint32_t sum_bytes(byte_vector counts)
{
    uint64_t words[VECTOR_BYTES / 8];
    memcpy(words, &counts, sizeof words);
    const uint64_t even = UINT64_C(0x00FF00FF00FF00FF);
    uint64_t sums = 0;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        sums += (words[i] & even) + (words[i] >> 8 & even);
    }
    return (uint32_t)(sums * UINT64_C(0x0001000100010001) >> 48);
}

/* Compares whole vectors with each bin in use, which beats one increment a pixel. */
static void count_codes(struct histogram *histogram, const uint16_t *codes, uint32_t bits,
                        size_t count)
{
    enum { BINS_A_PASS = 4 };
    typedef uint8_t tally_vector __attribute__((vector_size(VECTOR_BYTES)));
    byte_vector vectors[PLAN_MAX_WIDTH / VECTOR_BYTES + 1];
    int8_t *bins = (int8_t *)vectors;
    const uint16_t top = (uint16_t)((1U << bits) - 1);
    const uint16_t to_bin = (uint16_t)((uint32_t)HISTOGRAM_BINS << (16 - bits));
    uint16_t black = 0;
    uint16_t white = 0;
    uint16_t least = top;
    uint16_t most = 0;
    for (size_t i = 0; i < count; i++) {
        const uint16_t code = codes[i];
        bins[i] = (int8_t)((uint32_t)code * to_bin >> 16);
        black = (uint16_t)(black + (code == 0));
        white = (uint16_t)(white + (code == top));
        least = MIN(least, code);
        most = MAX(most, code);
    }
    histogram->black += black;
    histogram->white += white;
    memset(bins + count, -1, VECTOR_BYTES);

    const size_t vector_count = (count + VECTOR_BYTES - 1) / VECTOR_BYTES;
    const uint32_t first = ((uint32_t)least * to_bin >> 16) / BINS_A_PASS * BINS_A_PASS;
    for (uint32_t bin = first; bin <= (uint32_t)most * to_bin >> 16; bin += BINS_A_PASS) {
        tally_vector tallies[BINS_A_PASS] = {0};
        for (size_t i = 0; i < vector_count; i++) {
            for (uint32_t k = 0; k < BINS_A_PASS; k++) {
                tallies[k] -= (tally_vector)(vectors[i] == (int8_t)(bin + k));
            }
        }
        for (uint32_t k = 0; k < BINS_A_PASS; k++) {
            histogram->bins[bin + k] += sum_bytes((byte_vector)tallies[k]);
        }
    }
}

const struct pixel_kernels ISA_NAMED(pixel_kernels) = {
    .deviates = deviates,
    .to_pattern = to_pattern,
    .collect = collect,
    .black_sun = black_sun,
    .combine = combine,
    .add_scaled = add_scaled,
    .quantise = quantise,
    .convert = convert,
    .add_codes = add_codes,
    .rescale = rescale,
    .mirror = mirror,
    .correct = correct,
    .shift_down = shift_down,
    .reverse_bits = reverse_bits,
    .count = count_codes,
};
