/* A shape's outline on the pixel grid, and the share of each pixel that it covers. */
#ifndef SCENES_OUTLINE_H
#define SCENES_OUTLINE_H

#include "scenes/font.h"
#include "scenes/scene.h"

/* Rows are worked on in strips of at most this many pixels. */
enum { STRIP = 2048 };

struct outline {
    enum shape_type type;
    struct box bounds;
    double pen_px;
    size_t line_count;
    struct stroke lines[SCENE_MAX_TEXT * FONT_MAX_STROKES]; /* edges, or the strokes of text */
};

/* to_pixels starts from the shape's own coordinates. */
void outline_trace(struct outline *outline, const struct shape *shape, struct placement to_pixels);
/* Returns the part of the strip that row y may cover; coverage[0] is for that part's first pixel.
 */
struct span outline_cover(const struct outline *outline, int32_t y, struct span strip,
                          float *coverage);

#endif
