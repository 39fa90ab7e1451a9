#include "sim/io/png_read.h"

#include <errno.h>
#include <inttypes.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { SIGNATURE_BYTES = 8 };

struct reading {
    const char *path;
    FILE *file;
    struct error *error;
};

/* Opens the file just past its signature. */
static FILE *open_png(const char *path, struct error *error)
{
    /* Opening a pipe would wait for its writer. */
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        error_set(error, "%s: not a regular file", path);
        return NULL;
    }
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    uint8_t signature[SIGNATURE_BYTES];
    if (fread(signature, 1, sizeof signature, file) != sizeof signature ||
        png_sig_cmp(signature, 0, sizeof signature) != 0) {
        fclose(file);
        error_set(error, "%s: not a PNG file", path);
        return NULL;
    }
    return file;
}

static void on_error(png_structp png, png_const_charp message)
{
    const struct reading *reading = png_get_error_ptr(png);
    error_set(reading->error, "%s: damaged PNG: %s", reading->path,
              feof(reading->file) ? "the file is cut short" : message);
    png_longjmp(png, 1);
}

/* Warnings concern chunks that we do not use, and libpng would print them. */
static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static bool decode(png_structp png, png_infop info, const struct reading *reading, bool with_rows,
                   struct png_pixels *pixels)
{
    png_init_io(png, reading->file);
    png_set_sig_bytes(png, SIGNATURE_BYTES);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    /* Skips compressed text and profiles, which can unpack to any size. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    pixels->width = png_get_image_width(png, info);
    pixels->height = png_get_image_height(png, info);
    if (pixels->width > PNG_READ_MAX_SIDE || pixels->height > PNG_READ_MAX_SIDE ||
        pixels->width * pixels->height > PNG_READ_MAX_PIXELS) {
        return error_set(reading->error,
                         "%s: %" PRIu32 "x%" PRIu32 " is too large; the limits are %d a side and "
                         "%d pixels",
                         reading->path, pixels->width, pixels->height, PNG_READ_MAX_SIDE,
                         PNG_READ_MAX_PIXELS);
    }
    png_set_expand(png);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    pixels->channels = png_get_channels(png, info);
    pixels->sample_bytes = png_get_bit_depth(png, info) / 8U;
    if (!with_rows) {
        return true;
    }
    const size_t row_bytes = png_get_rowbytes(png, info);
    pixels->bytes = calloc(pixels->height, row_bytes);
    if (pixels->bytes == NULL) {
        return error_set(reading->error, "%s: out of memory", reading->path);
    }
    for (int pass = 0; pass < passes; pass++) {
        for (size_t y = 0; y < pixels->height; y++) {
            png_read_row(png, pixels->bytes + y * row_bytes, NULL);
        }
    }
    return true;
}

static bool decode_or_return(png_structp png, png_infop info, const struct reading *reading,
                             bool with_rows, struct png_pixels *pixels)
{
    if (setjmp(png_jmpbuf(png)) != 0) {
        return false;
    }
    return decode(png, info, reading, with_rows, pixels);
}

static bool read_file(const char *path, bool with_rows, struct png_pixels *pixels,
                      struct error *error)
{
    *pixels = (struct png_pixels){0};
    struct reading reading = {path, open_png(path, error), error};
    if (reading.file == NULL) {
        return false;
    }
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reading, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    const bool ok = info != NULL ? decode_or_return(png, info, &reading, with_rows, pixels)
                                 : error_set(error, "%s: out of memory", path);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(reading.file);
    if (!ok) {
        free(pixels->bytes);
        pixels->bytes = NULL;
    }
    return ok;
}

bool png_read_recognises(const char *path)
{
    struct error ignored;
    FILE *file = open_png(path, &ignored);
    if (file == NULL) {
        return false;
    }
    fclose(file);
    return true;
}

bool png_read_size(const char *path, struct png_pixels *pixels, struct error *error)
{
    return read_file(path, false, pixels, error);
}

bool png_read(const char *path, struct png_pixels *pixels, struct error *error)
{
    return read_file(path, true, pixels, error);
}
