#include "sim/io/png_write.h"

#include "sim/io/output_file.h"

#include <png.h>
#include <stdlib.h>

enum { CHUNK_SIZE = 256 << 10 };

struct picture {
    const uint16_t *codes; /* or else the bytes */
    const uint8_t *bytes;
    uint32_t channels;
    uint32_t width;
    uint32_t height;
    uint32_t bits;
};

static void on_error(png_structp png, png_const_charp message)
{
    error_set(png_get_error_ptr(png), "%s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void fill_row(uint16_t *restrict row, const uint16_t *restrict codes, size_t width,
                     uint32_t shift)
{
    for (size_t x = 0; x < width; x++) {
        const uint16_t sample = (uint16_t)(codes[x] << shift);
        row[x] = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sample : __builtin_bswap16(sample);
    }
}

static void write_picture(png_structp png, png_infop info, const struct picture *picture,
                          uint16_t *row)
{
    /* Noise hardly compresses, and trying takes many times as long as simulating the frame. */
    png_set_compression_level(png, 0);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
    png_set_compression_buffer_size(png, CHUNK_SIZE);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, picture->width, picture->height, picture->codes != NULL ? 16 : 8,
                 picture->channels == 3 ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
    if (picture->codes != NULL) {
        png_set_sBIT(png, info, &(png_color_8){.gray = (png_byte)picture->bits});
    }
    const png_text software = {
        .compression = PNG_TEXT_COMPRESSION_NONE, .key = "Software", .text = "mirasim"};
    png_set_text(png, info, &software, 1);
    png_write_info(png, info);
    for (size_t y = 0; y < picture->height; y++) {
        if (picture->codes != NULL) {
            fill_row(row, picture->codes + y * picture->width, picture->width, 16 - picture->bits);
            png_write_row(png, (png_const_bytep)row);
        } else {
            png_write_row(png, picture->bytes + y * picture->width * picture->channels);
        }
    }
    png_write_end(png, NULL);
}

static bool try_to_write(png_structp png, png_infop info, FILE *stream,
                         const struct picture *picture, uint16_t *row)
{
    if (setjmp(png_jmpbuf(png)) != 0) {
        return false;
    }
    png_init_io(png, stream);
    write_picture(png, info, picture, row);
    return true;
}

static bool write_file(const char *path, struct picture picture, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, path, error)) {
        return false;
    }
    struct error cause = {"out of memory"};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &cause, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    uint16_t *row = malloc(((size_t)picture.width + 1) * sizeof *row);
    const bool encoded =
        info != NULL && row != NULL && try_to_write(png, info, file.stream, &picture, row);
    const bool written = output_file_check(&file, error) &&
                         (encoded || error_set(error, "cannot write %s: %s", path, cause.text)) &&
                         output_file_commit(&file, error);
    output_file_discard(&file);
    png_destroy_write_struct(&png, &info);
    free(row);
    return written;
}

bool png_write_codes(const char *path, const uint16_t *codes, uint32_t width, uint32_t height,
                     uint32_t bits, struct error *error)
{
    return write_file(path, (struct picture){codes, NULL, 1, width, height, bits}, error);
}

bool png_write_picture(const char *path, const uint8_t *bytes, uint32_t width, uint32_t height,
                       uint32_t channels, struct error *error)
{
    return write_file(path, (struct picture){NULL, bytes, channels, width, height, 8}, error);
}
