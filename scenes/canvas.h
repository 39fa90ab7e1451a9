/* Planes of electrons a second that shapes are painted on, one set for each channel of light. */
#ifndef SCENES_CANVAS_H
#define SCENES_CANVAS_H

#include "scenes/camera.h"

/*
 * A fixed canvas lies on the array: it has one plane a channel, each pixel under its own colour
 * filter, with beams painted in. A loose one will be shifted about, so it has a plane for
 * every filter, keeps its opacity, and leaves the beams for later. Neither has the lens's fall-off.
 */
struct canvas {
    struct span columns;
    struct span rows;
    bool loose;
    size_t planes_per_channel;
    size_t plane_count;
    float *values;
};

/* False when out of memory. It starts clear, and LIGHT_ROW_SLACK floats follow its last row. */
bool canvas_create(struct canvas *canvas, const struct light_scene *scene,
                   const struct camera *camera, struct span columns, struct span rows, bool loose);
void canvas_free(struct canvas *canvas);
void canvas_clear(struct canvas *canvas);
/* frames holds each sequence's picture, by the index of its shape. False when out of memory. */
bool canvas_paint(struct canvas *canvas, const struct light_scene *scene,
                  const struct camera *camera, const struct object *object,
                  const struct image *frames, struct workers *workers);

/* These point at the canvas's first column. */
static inline float *canvas_row(const struct canvas *canvas, size_t plane, int32_t y)
{
    const size_t height = (size_t)span_length(canvas->rows);
    const size_t row = plane * height + (size_t)(y - canvas->rows.first);
    return canvas->values + row * (size_t)span_length(canvas->columns);
}

static inline size_t canvas_opacity_plane(const struct canvas *canvas)
{
    return canvas->plane_count - 1;
}

#endif
