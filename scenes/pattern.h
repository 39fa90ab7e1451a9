/* What a shape's surface is made of, pixel by pixel: amounts of up to three inks. */
#ifndef SCENES_PATTERN_H
#define SCENES_PATTERN_H

#include "scenes/outline.h"

enum { MAX_INKS = 3 };

/* A shape's pattern laid on the pixel grid. */
struct surface {
    const struct shape *shape;
    const struct image *image; /* NULL unless the pattern is a picture */
    struct placement from_pixels;
    struct box extent; /* in the pattern's coordinates, as is the next */
    double pixel_size;
    size_t ink_count;
    struct material inks[MAX_INKS];
};

/* Amounts are already multiplied by coverage and opacity. */
struct ink_row {
    float amount[MAX_INKS][STRIP];
    float opacity[STRIP];
};

/* The frame, which a backdrop fills, is in pixels. */
struct surface surface_make(const struct shape *shape, const struct image *image,
                            struct placement to_pixels, struct box frame);
/* The coverage and the row both start at the first column. */
void surface_ink(const struct surface *surface, int32_t y, struct span columns,
                 const float *coverage, struct ink_row *row);

#endif
