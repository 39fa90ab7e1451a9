/* Reads a PNG of any colour type and depth, interlaced or not, with no gamma conversion. */
#ifndef SIM_IO_PNG_READ_H
#define SIM_IO_PNG_READ_H

#include "sim/core/error.h"

#include <stddef.h>
#include <stdint.h>

enum { PNG_READ_MAX_SIDE = 16384, PNG_READ_MAX_PIXELS = 1 << 24 };

/* Palettes and transparent colours are expanded, and depths under 8 bits scaled up to 8. */
struct png_pixels {
    uint32_t width;
    uint32_t height;
    uint32_t channels;     /* grey; grey and alpha; RGB; RGB and alpha */
    uint32_t sample_bytes; /* 1, or 2 with the high byte first */
    uint8_t *bytes;        /* rows back to back; the caller frees them */
};

/* Whether this is a regular file that starts as a PNG does. */
bool png_read_recognises(const char *path);
/* Only the header: the bytes are left NULL. */
bool png_read_size(const char *path, struct png_pixels *pixels, struct error *error);
/* On failure the bytes are NULL, and the error names the path. */
bool png_read(const char *path, struct png_pixels *pixels, struct error *error);

/* A sample, by its index among all of the picture's. */
static inline uint32_t png_pixels_sample(const struct png_pixels *pixels, size_t index)
{
    if (pixels->sample_bytes == 1) {
        return pixels->bytes[index];
    }
    return (uint32_t)pixels->bytes[2 * index] << 8 | pixels->bytes[2 * index + 1];
}

#endif
