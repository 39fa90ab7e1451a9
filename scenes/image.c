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

static void add_texel(const struct image *image, size_t index, double weight, struct texel *sum)
{
    const struct png_pixels *pixels = &image->pixels;
    const size_t first = index * pixels->channels;
    double alpha = weight;
    if (pixels->channels % 2 == 0) {
        alpha *= png_pixels_sample(pixels, first + pixels->channels - 1);
        alpha /= top_sample(pixels);
    }
    for (size_t colour = 0; colour < 3; colour++) {
        const size_t sample = pixels->channels >= 3 ? first + colour : first;
        sum->rgb[colour] += alpha * image->linear[png_pixels_sample(pixels, sample)];
    }
    sum->alpha += alpha;
}

struct texel image_mean(const struct image *image, struct box box)
{
    const double width = image->pixels.width;
    const double height = image->pixels.height;
    const struct point low = {clamp(box.low.x, 0, width - 1), clamp(box.low.y, 0, height - 1)};
    const struct point high = {clamp(box.high.x, low.x + 1, width),
                               clamp(box.high.y, low.y + 1, height)};
    const struct point size = point_minus(high, low);
    const double share = 1 / (size.x * size.y);
    struct texel sum = {{0}, 0};
    for (uint32_t y = (uint32_t)low.y; y < high.y; y++) {
        const double row_weight = share * (MIN(y + 1, high.y) - MAX(y, low.y));
        for (uint32_t x = (uint32_t)low.x; x < high.x; x++) {
            const double weight = row_weight * (MIN(x + 1, high.x) - MAX(x, low.x));
            add_texel(image, (size_t)y * image->pixels.width + x, weight, &sum);
        }
    }
    return sum;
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
