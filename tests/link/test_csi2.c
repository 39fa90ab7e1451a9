/* Headers, checksums and packing, against published vectors and bit-by-bit definitions. */
#include "sim/link/csi2.h"
#include "sim/link/link_kernels.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

START_TEST(ecc_matches_published_and_captured_headers)
{
    /* The CSI-2 v1.3 worked example, two captures from real sensors, and four DSI headers. */
    static const uint8_t headers[][4] = {{0x37, 0xF0, 0x01, 0x3F}, {0x00, 0xF7, 0x00, 0x2C},
                                         {0x02, 0x19, 0x02, 0x20}, {0x01, 0x00, 0x00, 0x07},
                                         {0x21, 0x00, 0x00, 0x12}, {0x31, 0x00, 0x00, 0x01},
                                         {0x11, 0x00, 0x00, 0x14}};
    for (size_t i = 0; i < sizeof headers / sizeof headers[0]; i++) {
        ck_assert_uint_eq(csi2_ecc(headers[i]), headers[i][3]);
    }
    uint8_t header[4];
    csi2_write_header(header, 0, CSI2_LINE_START, 537);
    ck_assert_mem_eq(header, headers[2], 4);
}
END_TEST

START_TEST(ecc_follows_the_parity_equations)
{
    static const uint32_t parity[6] = {0xF12CB7, 0xF2555B, 0x749A6D, 0xB8E38E, 0xDF03F0, 0xEFFC00};
    for (uint32_t bit = 0; bit < 24; bit++) {
        const uint32_t word = 1U << bit;
        const uint8_t header[3] = {word, word >> 8, word >> 16};
        for (uint32_t p = 0; p < 6; p++) {
            ck_assert_uint_eq(csi2_ecc(header) >> p & 1, parity[p] >> bit & 1);
        }
    }
}
END_TEST

static const struct link_kernels *kernels(int isa)
{
    return link_kernels_for(isa_supported(isa) ? isa : ISA_PORTABLE);
}

START_TEST(crc_matches_published_vectors)
{
    static const uint8_t first[] = {0xFF, 0x00, 0x00, 0x02, 0xB9, 0xDC, 0xF3, 0x72,
                                    0xBB, 0xD4, 0xB8, 0x5A, 0xC8, 0x75, 0xC2, 0x7C,
                                    0x81, 0xF8, 0x05, 0xDF, 0xFF, 0x00, 0x00, 0x01};
    static const uint8_t second[] = {0xFF, 0x00, 0x00, 0x00, 0x1E, 0xF0, 0x1E, 0xC7,
                                     0x4F, 0x82, 0x78, 0xC5, 0x82, 0xE0, 0x8C, 0x70,
                                     0xD2, 0x3C, 0x78, 0xE9, 0xFF, 0x00, 0x00, 0x01};
    ck_assert_uint_eq(kernels(_i)->crc(first, sizeof first), 0x00F0);
    ck_assert_uint_eq(kernels(_i)->crc(second, sizeof second), 0xE569);
    ck_assert_uint_eq(kernels(_i)->crc(first, 0), 0xFFFF);
    ck_assert_uint_eq(kernels(_i)->crc((const uint8_t *)"123456789", 9), 0x6F91);
}
END_TEST

START_TEST(crc_matches_a_shift_register_at_every_size)
{
    enum { SIZE = 5000 };
    uint8_t *bytes = malloc(SIZE);
    uint64_t seed = 2;
    uint32_t expected = 0xFFFF;
    for (size_t size = 1; size <= SIZE; size++) {
        bytes[size - 1] = random_next(&seed);
        expected ^= bytes[size - 1];
        for (int bit = 0; bit < 8; bit++) {
            expected = expected >> 1 ^ (expected & 1 ? 0x8408 : 0);
        }
        ck_assert_uint_eq(kernels(_i)->crc(bytes, size), expected);
    }
    free(bytes);
}
END_TEST

static void pack_by_definition(uint8_t *out, const uint16_t *pixels, size_t count, uint32_t bits)
{
    const uint32_t low_bits = bits - 8;
    const size_t group = low_bits == 0 ? 1 : 8 / low_bits;
    for (size_t first = 0; first < count; first += group) {
        uint8_t shared = 0;
        for (size_t i = 0; i < group; i++) {
            *out++ = pixels[first + i] >> low_bits;
            shared |= (pixels[first + i] & ((1 << low_bits) - 1)) << (i * low_bits);
        }
        if (low_bits > 0) {
            *out++ = shared;
        }
    }
}

START_TEST(the_first_pixel_owns_the_lowest_shared_bits)
{
    uint8_t bytes[5];
    kernels(_i)->pack(bytes, (const uint16_t[]){0x000, 0x3FF, 0x155, 0x2AA}, 4, 10);
    ck_assert_mem_eq(bytes, "\x00\xFF\x55\xAA\x9C", 5);
    kernels(_i)->pack(bytes, (const uint16_t[]){0xABC, 0x123}, 2, 12);
    ck_assert_mem_eq(bytes, "\xAB\x12\x3C", 3);
}
END_TEST

START_TEST(packing_matches_its_definition_at_any_width)
{
    uint64_t seed = 3;
    for (uint32_t round = 0; round < 300; round++) {
        const uint32_t bits = 8 + 2 * (round % 3);
        const size_t count = csi2_padded_width(1 + random_next(&seed) % (1 + 7 * round), bits);
        const size_t size = count * bits / 8;
        /* Exact sizes, so that the sanitizers see any overrun. */
        uint16_t *pixels = calloc(count, 2);
        uint16_t *unpacked = malloc(count * 2);
        uint8_t *expected = malloc(size);
        uint8_t *packed = malloc(size);
        for (size_t i = 0; i < count; i++) {
            pixels[i] = random_next(&seed);
        }
        kernels(_i)->pack(packed, pixels, count, bits);
        for (size_t i = 0; i < count; i++) {
            pixels[i] &= (1 << bits) - 1;
        }
        pack_by_definition(expected, pixels, count, bits);
        ck_assert_int_eq(memcmp(packed, expected, size), 0);
        kernels(_i)->unpack(unpacked, expected, count, bits);
        ck_assert_int_eq(memcmp(unpacked, pixels, count * 2), 0);
        free(pixels);
        free(unpacked);
        free(expected);
        free(packed);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, ecc_matches_published_and_captured_headers);
    tcase_add_test(tests, ecc_follows_the_parity_equations);
    tcase_add_loop_test(tests, crc_matches_published_vectors, 0, ISA_COUNT);
    tcase_add_loop_test(tests, crc_matches_a_shift_register_at_every_size, 0, ISA_COUNT);
    tcase_add_loop_test(tests, the_first_pixel_owns_the_lowest_shared_bits, 0, ISA_COUNT);
    tcase_add_loop_test(tests, packing_matches_its_definition_at_any_width, 0, ISA_COUNT);
}
