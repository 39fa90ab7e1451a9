#include "scenes/image.h"

#include "sim/core/portable_math.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* IEC 61966-2-1. */
static double srgb_to_linear(double code)
{
    if (code <= 0.04045) {
        return code / 12.92;
    }
    return portable_exp2(2.4 * portable_log2((code + 0.055) / 1.055));
}

static uint32_t top_sample(const struct png_pixels *pixels)
{
    return pixels->sample_bytes == 1 ? UINT8_MAX : UINT16_MAX;
}

bool image_load(struct image *image, const char *path, bool linear, struct error *error)
{
    *image = (struct image){0};
    if (!png_read(path, &image->pixels, error)) {
        image_free(image);
        return false;
    }
    const uint32_t top = top_sample(&image->pixels);
    image->linear = malloc((top + 1) * sizeof *image->linear);
    if (image->linear == NULL) {
        image_free(image);
        return error_set(error, "%s: out of memory", path);
    }
    for (uint32_t sample = 0; sample <= top; sample++) {
        const double code = (double)sample / top;
        image->linear[sample] = (float)(linear ? code : srgb_to_linear(code));
    }
    return true;
}

void image_free(struct image *image)
{
    free(image->pixels.bytes);
    free(image->linear);
    *image = (struct image){0};
}

/* Pixels first to last of a line of them; the two at the ends may count only in part. */
struct window {
    uint32_t first;
    uint32_t last;
    float first_share;
    float inner_share;
    float last_share; /* unused if the last is the first */
};

/* The part of the line that is within half of the centre, or its end pixel. */
static inline struct window window_at(double centre, double half, uint32_t line)
{
    const double low = clamp(centre - half, 0, line - 1);
    const double high = clamp(centre + half, low + 1, line);
    const uint32_t first = (uint32_t)low;
    const uint32_t last = (uint32_t)high - ((uint32_t)high == high);
    const float share = 1 / (float)(high - low);
    return (struct window){first, last, (float)(first + 1 - low) * share, share,
                           (float)(high - last) * share};
}

static inline float share_of(struct window window, uint32_t at)
{
    return at == window.first  ? window.first_share
           : at == window.last ? window.last_share
                               : window.inner_share;
}

static inline texel texel_at(const struct image *image, uint32_t x, uint32_t y)
{
    const struct png_pixels *pixels = &image->pixels;
    const size_t first = ((size_t)y * pixels->width + x) * pixels->channels;
    const size_t step = pixels->channels >= 3;
    const texel opaque = {image->linear[png_pixels_sample(pixels, first)],
                          image->linear[png_pixels_sample(pixels, first + step)],
                          image->linear[png_pixels_sample(pixels, first + 2 * step)], 1};
    if (pixels->channels % 2 == 1) {
        return opaque;
    }
    return opaque * ((float)png_pixels_sample(pixels, first + pixels->channels - 1) /
                     (float)top_sample(pixels));
}

static inline texel column_mean(const struct image *image, uint32_t x, struct window rows)
{
    texel mean = {0};
    for (uint32_t y = rows.first; y <= rows.last; y++) {
        mean += texel_at(image, x, y) * share_of(rows, y);
    }
    return mean;
}

void image_means(const struct image *image, struct point first, struct point step,
                 struct point half, size_t count, texel *means)
{
    /* Along a row of the picture, neighbouring boxes share up to two columns. */
    uint32_t kept_columns[2] = {UINT32_MAX, UINT32_MAX};
    texel kept_means[2] = {0};
    struct window rows = window_at(first.y, half.y, image->pixels.height);
    for (size_t i = 0; i < count; i++) {
        if (step.y != 0) {
            rows = window_at(first.y + (double)i * step.y, half.y, image->pixels.height);
            kept_columns[0] = kept_columns[1] = UINT32_MAX;
        }
        const struct window columns =
            window_at(first.x + (double)i * step.x, half.x, image->pixels.width);
        texel mean = {0};
        for (uint32_t x = columns.first; x <= columns.last; x++) {
            if (kept_columns[x % 2] != x) {
                kept_columns[x % 2] = x;
                kept_means[x % 2] = column_mean(image, x, rows);
            }
            mean += kept_means[x % 2] * share_of(columns, x);
        }
        means[i] = mean;
    }
}

uint32_t sequence_frame(const struct sequence *sequence, double time_s)
{
    return (uint32_t)((uint64_t)(time_s * sequence->rate_hz) % sequence->count);
}

char *sequence_path(const struct sequence *sequence, const char *template, uint32_t frame,
                    struct error *error)
{
    const char *last = strrchr(template, '#');
    if (last == NULL || strchr(last, '/') != NULL) {
        error_set(error, "the name needs a # for each digit of the number, as in frame-####.png");
        return NULL;
    }
    const char *first = last;
    while (first > template && first[-1] == '#') {
        first--;
    }
    const size_t size = strlen(template) + sizeof "4294967295";
    char *path = malloc(size);
    if (path == NULL) {
        error_set(error, "%s: out of memory", template);
        return NULL;
    }
    snprintf(path, size, "%.*s%0*" PRIu32 "%s", (int)(first - template), template,
             (int)(last + 1 - first), sequence->first + frame, last + 1);
    return path;
}
