#include "sim/core/util.h"
#include "sim/io/png_read.h"
#include "tests/support/suite.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 11, HEIGHT = 9 };

static const struct kind {
    int colour_type;
    int depth;
    uint32_t channels;
} KINDS[] = {
    {PNG_COLOR_TYPE_GRAY, 1, 1},        {PNG_COLOR_TYPE_GRAY, 2, 1},
    {PNG_COLOR_TYPE_GRAY, 4, 1},        {PNG_COLOR_TYPE_GRAY, 8, 1},
    {PNG_COLOR_TYPE_GRAY, 16, 1},       {PNG_COLOR_TYPE_GRAY_ALPHA, 8, 2},
    {PNG_COLOR_TYPE_GRAY_ALPHA, 16, 2}, {PNG_COLOR_TYPE_RGB, 8, 3},
    {PNG_COLOR_TYPE_RGB, 16, 3},        {PNG_COLOR_TYPE_RGB_ALPHA, 8, 4},
    {PNG_COLOR_TYPE_RGB_ALPHA, 16, 4},  {PNG_COLOR_TYPE_PALETTE, 1, 1},
    {PNG_COLOR_TYPE_PALETTE, 2, 1},     {PNG_COLOR_TYPE_PALETTE, 4, 1},
    {PNG_COLOR_TYPE_PALETTE, 8, 1},
};

static uint32_t sample_at(size_t index, int depth)
{
    return (uint32_t)(index * 2654435761U) >> (32 - depth);
}

/* Palette entry i is red i, green 255 - i, blue 7 and alpha i / 2. */
static void set_palette(png_structp png, png_infop info, int entries)
{
    png_color colours[256];
    uint8_t alphas[256];
    for (int i = 0; i < entries; i++) {
        colours[i] = (png_color){i, 255 - i, 7};
        alphas[i] = i / 2;
    }
    png_set_PLTE(png, info, colours, entries);
    png_set_tRNS(png, info, alphas, entries, NULL);
}

static const char *write_png(struct kind kind, uint32_t width, bool interlaced)
{
    const char *path = scratch_path("a.png");
    FILE *file = fopen(path, "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, width, HEIGHT, kind.depth, kind.colour_type, interlaced, 0, 0);
    if (kind.colour_type == PNG_COLOR_TYPE_PALETTE) {
        set_palette(png, info, 1 << kind.depth);
    }
    png_write_info(png, info);
    png_set_packing(png);
    const size_t samples = (size_t)width * kind.channels;
    static uint8_t row[2 * PNG_READ_MAX_SIDE];
    for (int pass = png_set_interlace_handling(png); pass > 0; pass--) {
        for (size_t y = 0; y < HEIGHT; y++) {
            for (size_t i = 0; i < samples; i++) {
                const uint32_t sample = sample_at(y * samples + i, kind.depth);
                if (kind.depth == 16) {
                    png_save_uint_16(row + 2 * i, sample);
                } else {
                    row[i] = sample;
                }
            }
            png_write_row(png, row);
        }
    }
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    fclose(file);
    return path;
}

START_TEST(reads_every_colour_type_and_depth)
{
    const struct kind kind = KINDS[_i / 2];
    const bool palette = kind.colour_type == PNG_COLOR_TYPE_PALETTE;
    struct png_pixels pixels;
    struct error error;
    ck_assert(png_read(write_png(kind, WIDTH, _i % 2), &pixels, &error));
    ck_assert(pixels.width == WIDTH && pixels.height == HEIGHT);
    ck_assert_uint_eq(pixels.channels, palette ? 4 : kind.channels);
    for (size_t i = 0; i < WIDTH * HEIGHT * kind.channels; i++) {
        const uint32_t sample = sample_at(i, kind.depth);
        if (palette) {
            const uint8_t rgba[] = {sample, 255 - sample, 7, sample / 2};
            ck_assert_mem_eq(pixels.bytes + 4 * i, rgba, 4);
        } else {
            const uint32_t scale = kind.depth < 8 ? 255 / ((1U << kind.depth) - 1) : 1;
            ck_assert_uint_eq(png_pixels_sample(&pixels, i), sample * scale);
        }
    }
    free(pixels.bytes);
}
END_TEST

START_TEST(refuses_a_picture_that_is_too_large)
{
    struct png_pixels pixels;
    struct error error;
    ck_assert(!png_read(write_png(KINDS[0], PNG_READ_MAX_SIDE + 1, false), &pixels, &error));
    assert_contains(error.text, "a.png: 16385x9 is too large");
}
END_TEST

START_TEST(explains_a_cut_or_damaged_file)
{
    uint8_t bytes[2000];
    FILE *file = fopen(write_png(KINDS[7], WIDTH, false), "rb");
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    struct png_pixels pixels;
    struct error error;
    /* The last 12 bytes are the end marker, which holds no picture. */
    for (size_t i = 0; i + 12 < size; i++) {
        ck_assert(!png_read(scratch_bytes("cut.png", bytes, i), &pixels, &error));
        assert_contains(error.text, (i < 8 ? "cut.png: not a PNG file" : "cut short"));
        bytes[i] ^= 0x10;
        ck_assert(!png_read(scratch_bytes("bad.png", bytes, size), &pixels, &error));
        assert_contains(error.text, "bad.png: ");
        ck_assert_ptr_null(pixels.bytes);
        bytes[i] ^= 0x10;
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, reads_every_colour_type_and_depth, 0, 2 * COUNT_OF(KINDS));
    tcase_add_test(tests, refuses_a_picture_that_is_too_large);
    tcase_add_test(tests, explains_a_cut_or_damaged_file);
}
