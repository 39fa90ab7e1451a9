/* PNG pictures as linear light, and numbered sequences of them. */
#ifndef SCENES_IMAGE_H
#define SCENES_IMAGE_H

#include "scenes/geometry.h"
#include "sim/io/png_read.h"

struct image {
    struct png_pixels pixels;
    float *linear; /* by sample value */
};

/* Red, green and blue, already multiplied by the fourth, alpha. */
typedef float texel __attribute__((vector_size(4 * sizeof(float))));
enum { TEXEL_ALPHA = 3 };

struct sequence {
    uint32_t first;
    uint32_t count;
    double rate_hz;
};

/* Samples are sRGB unless linear. A failure leaves the image zeroed. */
bool image_load(struct image *image, const char *path, bool linear, struct error *error);
/* Leaves it zeroed. */
void image_free(struct image *image);
/*
 * The means over boxes whose centres are a step apart, in the image's pixels. A box's half size is
 * at least half a pixel. Edge pixels continue outwards.
 */
void image_means(const struct image *image, struct point first, struct point step,
                 struct point half, size_t count, texel *means);

/* Which of its frames, from 0, a sequence shows at this time. */
uint32_t sequence_frame(const struct sequence *sequence, double time_s);
/* The template with its file name's last run of '#' replaced. The caller frees it. */
char *sequence_path(const struct sequence *sequence, const char *template, uint32_t frame,
                    struct error *error);

#endif
