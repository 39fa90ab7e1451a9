#include "scenes/sprite.h"

#include "scenes/beam.h"
#include "scenes/outline.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(STRIP % BLUR_BLOCK == 0, "a strip holds whole blocks");

/* Keeps sums of coordinates and shifts inside int32_t. */
static const struct span ANYWHERE = {-(1 << 27), 1 << 27};

static struct box resting_bounds(const struct light_scene *scene, const struct camera *camera,
                                 const struct object *object)
{
    const struct placement projection = camera_projection(camera, object->distance);
    struct box bounds = EMPTY_BOX;
    for (size_t i = 0; i < object->shape_count; i++) {
        const struct shape *shape = &scene->shapes[object->first_shape + i];
        if (shape->type == SHAPE_BACKDROP) {
            return camera_frame(camera);
        }
        const struct placement to_pixels = placement_within(projection, shape->placement);
        bounds = box_union(bounds, box_placed(to_pixels, shape->extent));
    }
    return box_grown(bounds, 1);
}

static struct box shift_range(const struct camera *camera, const struct object *object)
{
    const struct placement scaling = {{0, 0}, {camera->focal_px / object->distance, 0}};
    return box_grown(box_placed(scaling, motion_range(&object->motion)), 1);
}

struct box sprite_sweep(const struct light_scene *scene, const struct camera *camera,
                        const struct object *object)
{
    const struct box rest = resting_bounds(scene, camera, object);
    const struct box shifts = shift_range(camera, object);
    return (struct box){{rest.low.x + shifts.low.x, rest.low.y + shifts.low.y},
                        {rest.high.x + shifts.high.x, rest.high.y + shifts.high.y}};
}

bool sprite_create(struct sprite *sprite, const struct light_scene *scene,
                   const struct camera *camera, const struct object *object, enum isa isa)
{
    *sprite = (struct sprite){.object = object,
                              .kernels = blur_kernels_for(isa),
                              .pixels_per_metre = camera->focal_px / object->distance};
    /* Only the part that some shift brings into the frame. */
    const struct box rest = resting_bounds(scene, camera, object);
    const struct box shifts = shift_range(camera, object);
    const struct point far = point_minus(camera_frame(camera).high, shifts.low);
    const struct span seen =
        span_touching(rest.low.x, rest.high.x, span_touching(-shifts.high.x, far.x, ANYWHERE));
    const struct span columns = {seen.first - BLUR_BLOCK, seen.end + BLUR_BLOCK};
    const struct span rows =
        span_touching(rest.low.y, rest.high.y, span_touching(-shifts.high.y, far.y, ANYWHERE));
    sprite->inked = calloc((size_t)span_length(rows) + 1, sizeof *sprite->inked);
    return sprite->inked != NULL &&
           canvas_create(&sprite->canvas, scene, camera, columns, rows, true);
}

void sprite_free(struct sprite *sprite)
{
    canvas_free(&sprite->canvas);
    free(sprite->inked);
}

void sprite_trim(struct sprite *sprite)
{
    const struct canvas *canvas = &sprite->canvas;
    for (int32_t y = canvas->rows.first; y < canvas->rows.end; y++) {
        const float *opacity = canvas_row(canvas, canvas_opacity_plane(canvas), y);
        struct span inked = {canvas->columns.first + BLUR_BLOCK, canvas->columns.end - BLUR_BLOCK};
        while (inked.first < inked.end && opacity[inked.first - canvas->columns.first] == 0) {
            inked.first++;
        }
        while (inked.first < inked.end && opacity[inked.end - 1 - canvas->columns.first] == 0) {
            inked.end--;
        }
        sprite->inked[y - canvas->rows.first] = inked;
    }
}

/* The array columns that one tap puts ink on. */
static struct span tap_reach(const struct sprite *sprite, struct tap tap, int32_t y,
                             struct span limits)
{
    if (!span_holds(sprite->canvas.rows, y - tap.down)) {
        return (struct span){0, 0};
    }
    const struct span inked = sprite->inked[y - tap.down - sprite->canvas.rows.first];
    return span_common((struct span){inked.first + tap.right, inked.end + tap.right}, limits);
}

struct span sprite_reach(const struct sprite *sprite, const struct smear *smear, int32_t y,
                         struct span strip)
{
    const struct span rows = sprite->canvas.rows;
    struct span reach = {0, 0};
    if (y >= rows.first + smear->down.first && y < rows.end + smear->down.end) {
        for (size_t i = 0; i < smear->count; i++) {
            reach = span_union(reach, tap_reach(sprite, smear->taps[i], y, strip));
        }
    }
    return reach;
}

struct row_blur {
    const struct blur_kernels *kernels;
    const struct canvas *canvas;
    struct span columns;
    size_t count;
    struct row_tap taps[SMEAR_MAX_TAPS];
};

static void plan_blur(struct row_blur *blur, const struct sprite *sprite, const struct smear *smear,
                      int32_t y, struct span columns)
{
    const struct canvas *canvas = &sprite->canvas;
    blur->kernels = sprite->kernels;
    blur->canvas = canvas;
    blur->columns = columns;
    blur->count = 0;
    for (size_t i = 0; i < smear->count; i++) {
        const struct tap tap = smear->taps[i];
        const struct span reach = tap_reach(sprite, tap, y, columns);
        if (span_length(reach) > 0) {
            const ptrdiff_t row = canvas_row(canvas, 0, y - tap.down) - canvas->values;
            blur->taps[blur->count++] =
                (struct row_tap){reach, tap.weight, row - canvas->columns.first - tap.right};
        }
    }
}

static void blur_plane(const struct row_blur *blur, size_t plane, float *blurred)
{
    const float *values = canvas_row(blur->canvas, plane, blur->canvas->rows.first);
    blur->kernels->sum_taps(blurred, values, blur->taps, blur->count, blur->columns);
}

/* Each column takes the plane of its own colour filter. */
static void blur_light(const struct row_blur *blur, const uint8_t *filters, size_t channel,
                       float *light)
{
    const size_t first_plane = channel * blur->canvas->planes_per_channel;
    const int32_t count = span_length(blur->columns);
    blur_plane(blur, first_plane + filters[0], light);
    for (size_t k = 1; k < LIGHT_TILE; k++) {
        if (filters[k] == filters[0] || memchr(filters, filters[k], k) != NULL) {
            continue;
        }
        float other[STRIP];
        blur_plane(blur, first_plane + filters[k], other);
        for (int32_t phase = 0; phase < LIGHT_TILE; phase++) {
            if (filters[(blur->columns.first + phase) % LIGHT_TILE] != filters[k]) {
                continue;
            }
            for (int32_t i = phase; i < count; i += LIGHT_TILE) {
                light[i] = other[i];
            }
        }
    }
}

void sprite_draw(const struct sprite *sprite, const struct smear *smear,
                 const struct light_scene *scene, const struct camera *camera, size_t channel,
                 int32_t y, struct span columns, float *under)
{
    const int32_t count = span_length(columns);
    struct row_blur blur;
    plan_blur(&blur, sprite, smear, y, columns);
    float light[STRIP];
    blur_light(&blur, camera->array->filter[y % LIGHT_TILE], channel, light);
    camera_shade(camera, y, columns, light);
    const struct lamp *lamp = scene->channels[channel];
    if (lamp_has_beam(lamp)) {
        float beam[STRIP];
        beam_row(lamp, camera, sprite->object->distance, y, columns, beam);
        for (int32_t i = 0; i < count; i++) {
            light[i] *= beam[i];
        }
    }
    float opacity[STRIP];
    blur_plane(&blur, canvas_opacity_plane(&sprite->canvas), opacity);
    sprite->kernels->cover(under, light, opacity, count);
}
