/* Pixel packing and the payload checksum. See sim/kernels.cmake. */
#include "sim/link/link_kernels.h"

#include "sim/core/util.h"

#include <string.h>

#if defined(__AVX2__) || defined(__PCLMUL__)
#include <immintrin.h>
#endif

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are copied to and from bytes");

/*
 * Four pixels are one 64-bit word, and so are the five or six bytes they pack into. One loop
 * rearranges a block of words, which vectorises; another moves them with overlapping copies.
 */
enum { GROUP = 4, BLOCK = 128 };

static inline uint64_t load_word(const void *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static inline uint64_t pack_word(uint64_t w, uint32_t bits)
{
    if (bits == 12) {
        const uint64_t pairs = (w >> 4 & 0x000000FF000000FF) | (w >> 12 & 0x0000FF000000FF00) |
                               (w & 0x0000000F0000000F) << 16 | (w & 0x000F0000000F0000) << 4;
        return (pairs & 0xFFFFFF) | (pairs >> 8 & 0xFFFFFF000000);
    }
    const uint64_t pairs = (w >> 2 & 0x000000FF000000FF) | (w >> 10 & 0x0000FF000000FF00);
    const uint64_t low = (w & 0x0000000300000003) | (w >> 14 & 0x0000000C0000000C);
    return (pairs & 0xFFFF) | (pairs >> 16 & 0xFFFF0000) | low << 32 | (low << 4 & 0xF000000000);
}

static inline uint64_t unpack_word(uint64_t w, uint32_t bits)
{
    if (bits == 12) {
        const uint64_t pairs = (w & 0xFFFFFF) | (w & 0xFFFFFF000000) << 8;
        return (pairs & 0x000000FF000000FF) << 4 | (pairs & 0x0000FF000000FF00) << 12 |
               (pairs >> 16 & 0x0000000F0000000F) | (pairs >> 4 & 0x000F0000000F0000);
    }
    const uint64_t pairs = (w & 0xFFFF) | (w & 0xFFFF0000) << 16;
    const uint64_t low = (w >> 32 & 0xF) | (w >> 4 & 0xF00000000);
    return (pairs & 0x000000FF000000FF) << 2 | (pairs & 0x0000FF000000FF00) << 10 |
           (low & 0x0000000300000003) | (low & 0x0000000C0000000C) << 14;
}

/* The last group or two go one by one, because a whole word there would pass the end. */
static inline size_t overlapping_groups(size_t count)
{
    return count < 2 * (size_t)GROUP ? 0 : count / GROUP - 1;
}

static inline void pack_groups(uint8_t *payload, const uint16_t *pixels, size_t count,
                               uint32_t bits)
{
    const size_t group_size = GROUP * bits / 8;
    const size_t groups = overlapping_groups(count);
    for (size_t first = 0; first < groups; first += BLOCK) {
        uint64_t words[BLOCK];
        const size_t block = MIN(groups - first, (size_t)BLOCK);
        for (size_t i = 0; i < block; i++) {
            words[i] = pack_word(load_word(pixels + (first + i) * GROUP), bits);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < block; i++) {
            memcpy(payload + (first + i) * group_size, &words[i], sizeof words[i]);
        }
    }
    for (size_t at = groups * GROUP; at < count; at += GROUP) {
        const size_t left = MIN(count - at, (size_t)GROUP);
        uint64_t word = 0;
        memcpy(&word, pixels + at, left * sizeof *pixels);
        word = pack_word(word, bits);
        memcpy(payload + at * bits / 8, &word, left * bits / 8);
    }
}

static inline void unpack_groups(uint16_t *pixels, const uint8_t *payload, size_t count,
                                 uint32_t bits)
{
    const size_t group_size = GROUP * bits / 8;
    const size_t groups = overlapping_groups(count);
    for (size_t first = 0; first < groups; first += BLOCK) {
        uint64_t words[BLOCK];
        const size_t block = MIN(groups - first, (size_t)BLOCK);
#pragma GCC unroll 4
        for (size_t i = 0; i < block; i++) {
            words[i] = load_word(payload + (first + i) * group_size);
        }
        for (size_t i = 0; i < block; i++) {
            const uint64_t word = unpack_word(words[i], bits);
            memcpy(pixels + (first + i) * GROUP, &word, sizeof word);
        }
    }
    for (size_t at = groups * GROUP; at < count; at += GROUP) {
        const size_t left = MIN(count - at, (size_t)GROUP);
        uint64_t word = 0;
        memcpy(&word, payload + at * bits / 8, left * bits / 8);
        word = unpack_word(word, bits);
        memcpy(pixels + at, &word, left * sizeof *pixels);
    }
}

#if defined(__AVX2__)

/* Each half of a vector is eight pixels, and the 10 or 12 bytes that they pack into. */
enum { VECTOR_PIXELS = 16 };
#define EACH_HALF(...) _mm256_broadcastsi128_si256(_mm_setr_epi8(__VA_ARGS__))

static inline __m256i pack_vector(__m256i pixels, uint32_t bits)
{
    const __m256i high = _mm256_srli_epi16(pixels, (int)bits - 8);
    const __m256i low = pixels & _mm256_set1_epi16((int16_t)((1 << (bits - 8)) - 1));
    if (bits == 12) {
        const __m256i pairs = _mm256_madd_epi16(low, _mm256_set1_epi32(0x00100001));
        return _mm256_shuffle_epi8(
                   high, EACH_HALF(0, 2, -1, 4, 6, -1, 8, 10, -1, 12, 14, -1, -1, -1, -1, -1)) |
               _mm256_shuffle_epi8(
                   pairs, EACH_HALF(-1, -1, 0, -1, -1, 4, -1, -1, 8, -1, -1, 12, -1, -1, -1, -1));
    }
    const __m256i pairs = _mm256_madd_epi16(low, _mm256_set1_epi64x(0x0040001000040001));
    return _mm256_shuffle_epi8(
               high, EACH_HALF(0, 2, 4, 6, -1, 8, 10, 12, 14, -1, -1, -1, -1, -1, -1, -1)) |
           _mm256_shuffle_epi8(
               pairs | _mm256_srli_epi64(pairs, 32),
               EACH_HALF(-1, -1, -1, -1, 0, -1, -1, -1, -1, 8, -1, -1, -1, -1, -1, -1));
}

static inline __m256i unpack_vector(__m256i bytes, uint32_t bits)
{
    /* Each pixel gets its own byte on top, and its group's shared byte below. */
    const __m256i words = _mm256_shuffle_epi8(
        bytes, bits == 12 ? EACH_HALF(2, 0, 2, 1, 5, 3, 5, 4, 8, 6, 8, 7, 11, 9, 11, 10)
                          : EACH_HALF(4, 0, 4, 1, 4, 2, 4, 3, 9, 5, 9, 6, 9, 7, 9, 8));
    const __m256i to_bit_7 =
        bits == 12 ? _mm256_set1_epi32(0x00010010) : _mm256_set1_epi64x(0x0001000400100040);
    const __m256i low_byte = _mm256_set1_epi16(0xFF);
    const __m256i aligned = (words & ~low_byte) | (_mm256_mullo_epi16(words, to_bit_7) & low_byte);
    return _mm256_srli_epi16(aligned, 16 - (int)bits);
}

/* Lines lie back to back, and the next is not in the cache. This may point past the last. */
static inline void prefetch_ahead(const uint8_t *payload)
{
    enum { DISTANCE = 2048 };
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    __builtin_prefetch((const void *)((uintptr_t)payload + DISTANCE), 1);
}

/* These two return how many pixels they did. They stop where a whole half would pass the end. */
static inline size_t pack_vectors(uint8_t *payload, const uint16_t *pixels, size_t count,
                                  uint32_t bits)
{
    size_t at = 0;
    for (; at + VECTOR_PIXELS + 2 * (size_t)GROUP <= count;
         at += VECTOR_PIXELS, payload += 2 * (size_t)bits) {
        const __m256i bytes = pack_vector(_mm256_loadu_si256((const __m256i *)(pixels + at)), bits);
        prefetch_ahead(payload);
        _mm_storeu_si128((__m128i *)payload, _mm256_castsi256_si128(bytes));
        _mm_storeu_si128((__m128i *)(payload + bits), _mm256_extracti128_si256(bytes, 1));
    }
    return at;
}

static inline size_t unpack_vectors(uint16_t *pixels, const uint8_t *payload, size_t count,
                                    uint32_t bits)
{
    size_t at = 0;
    for (; at + VECTOR_PIXELS + 2 * (size_t)GROUP <= count;
         at += VECTOR_PIXELS, payload += 2 * (size_t)bits) {
        const __m256i bytes =
            _mm256_loadu2_m128i((const __m128i *)(payload + bits), (const __m128i *)payload);
        _mm256_storeu_si256((__m256i *)(pixels + at), unpack_vector(bytes, bits));
    }
    return at;
}

#else

#define pack_vectors(...) 0
#define unpack_vectors(...) 0

#endif

static inline __attribute__((always_inline)) void
pack_deep(uint8_t *payload, const uint16_t *pixels, size_t count, uint32_t bits)
{
    const size_t done = pack_vectors(payload, pixels, count, bits);
    pack_groups(payload + done * bits / 8, pixels + done, count - done, bits);
}

static inline __attribute__((always_inline)) void
unpack_deep(uint16_t *pixels, const uint8_t *payload, size_t count, uint32_t bits)
{
    const size_t done = unpack_vectors(pixels, payload, count, bits);
    unpack_groups(pixels + done, payload + done * bits / 8, count - done, bits);
}

static void pack(uint8_t *restrict payload, const uint16_t *restrict pixels, size_t count,
                 uint32_t bits)
{
    if (bits == 12) {
        pack_deep(payload, pixels, count, 12);
    } else if (bits == 10) {
        pack_deep(payload, pixels, count, 10);
    } else {
        for (size_t i = 0; i < count; i++) {
            payload[i] = (uint8_t)pixels[i];
        }
    }
}

static void unpack(uint16_t *restrict pixels, const uint8_t *restrict payload, size_t count,
                   uint32_t bits)
{
    if (bits == 12) {
        unpack_deep(pixels, payload, count, 12);
    } else if (bits == 10) {
        unpack_deep(pixels, payload, count, 10);
    } else {
        for (size_t i = 0; i < count; i++) {
            pixels[i] = payload[i];
        }
    }
}

/* The polynomial is P = x^16 + x^12 + x^5 + 1, taken bit 0 first. */
enum { CRC_START = 0xFFFF };

static uint16_t crc_bytes(uint32_t crc, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        uint32_t x = (crc ^ bytes[i]) & 0xFF;
        x = (x ^ x << 4) & 0xFF;
        crc = crc >> 8 ^ x << 8 ^ x << 3 ^ x >> 4;
    }
    return (uint16_t)crc;
}

#if defined(__PCLMUL__)

static inline __m128i load_block(const uint8_t *bytes)
{
    return _mm_loadu_si128((const __m128i *)bytes);
}

/* To move a block on by n bits: x^(n + 63) and x^(n - 1) modulo P, bit-reversed. */
static inline __m128i fold_factors(uint16_t first_half, uint16_t second_half)
{
    return _mm_slli_epi64(_mm_set_epi64x(second_half, first_half), 48);
}

static inline __m128i fold(__m128i block, __m128i factors, __m128i onto)
{
    return _mm_clmulepi64_si128(block, factors, 0x00) ^ _mm_clmulepi64_si128(block, factors, 0x11) ^
           onto;
}

static uint16_t crc(const uint8_t *payload, size_t size)
{
    enum { LANES = 4, BLOCK_SIZE = 16, STRIDE = LANES * BLOCK_SIZE };
    if (size < STRIDE) {
        return crc_bytes(CRC_START, payload, size);
    }
    const __m128i by_stride = fold_factors(0x9822, 0x7F90);
    const __m128i by_block = fold_factors(0xA95D, 0x7EEA);
    __m128i lanes[LANES];
    for (size_t k = 0; k < LANES; k++) {
        lanes[k] = load_block(payload + k * BLOCK_SIZE);
    }
    lanes[0] ^= _mm_cvtsi32_si128(CRC_START);
    size_t at = STRIDE;
    for (; at + STRIDE <= size; at += STRIDE) {
        for (size_t k = 0; k < LANES; k++) {
            lanes[k] = fold(lanes[k], by_stride, load_block(payload + at + k * BLOCK_SIZE));
        }
    }
    __m128i rest = lanes[0];
    for (size_t k = 1; k < LANES; k++) {
        rest = fold(rest, by_block, lanes[k]);
    }
    for (; at + BLOCK_SIZE <= size; at += BLOCK_SIZE) {
        rest = fold(rest, by_block, load_block(payload + at));
    }
    return crc_bytes(crc_bytes(0, (const uint8_t *)&rest, sizeof rest), payload + at, size - at);
}

#else

/*
 * P(x^64) is a multiple of P, so dividing by it keeps the remainder. That division moves whole
 * words 4, 11 and 16 places on, needs no table, and leaves 16 words to finish byte by byte.
 */
static uint16_t crc(const uint8_t *payload, size_t size)
{
    enum { DEGREE = 16, CHUNK = 256 };
    const size_t words = size / sizeof(uint64_t);
    if (words <= DEGREE) {
        return crc_bytes(CRC_START, payload, size);
    }
    /* The last DEGREE quotient words, then the next ones. The start value enters as the oldest. */
    uint64_t q[DEGREE + CHUNK] = {CRC_START};
    for (size_t first = 0; first < words - DEGREE; first += CHUNK) {
        const size_t chunk = MIN(words - DEGREE - first, (size_t)CHUNK);
        for (size_t i = 0; i < chunk; i++) {
            q[DEGREE + i] = load_word(payload + 8 * (first + i)) ^ q[i + 12] ^ q[i + 5] ^ q[i];
        }
        memmove(q, q + chunk, DEGREE * sizeof *q);
    }
    memset(q + DEGREE, 0, DEGREE * sizeof *q);
    uint64_t rest[DEGREE];
    for (size_t i = 0; i < DEGREE; i++) {
        rest[i] = load_word(payload + 8 * (words - DEGREE + i)) ^ q[i + 12] ^ q[i + 5] ^ q[i];
    }
    return crc_bytes(crc_bytes(0, (const uint8_t *)rest, sizeof rest), payload + 8 * words,
                     size % 8);
}

#endif

const struct link_kernels ISA_NAMED(link_kernels) = {.pack = pack, .unpack = unpack, .crc = crc};
