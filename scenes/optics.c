#include "scenes/optics.h"

#include "scenes/beam.h"
#include "scenes/softening.h"
#include "scenes/sprite.h"

#include <stdlib.h>
#include <string.h>

/* Samples along a pixel's side, where the lens packs many of the plane's pixels into it. */
enum { MOST_STILL_SAMPLES = 4, MOST_MOVING_SAMPLES = 2, MAX_PLANES = LIGHT_MAX_FILTERS + 1 };

/* The plane's longer side is at most the larger of these; past that it is painted more coarsely. */
static const double MOST_PLANE_PX = 1280;
static const double MOST_PLANE_ARRAYS = 1.5;

/* One object on the array. */
struct patch {
    struct sprite sprite; /* freed once the image of a still object is made */
    struct softening softening;
    struct span columns;
    struct span rows;
    float *image; /* for each channel, the light under each pixel's filter and then the opacity */
};

struct optics {
    const struct light_scene *scene;
    const struct camera *camera;
    struct light_compute compute;
    double bend; /* the distortion at a radius of one pixel */
    double plane_scale;
    struct light_array plane;
    struct camera pinhole;

    struct canvas still;   /* all that lies behind the first object that changes */
    struct patch *patches; /* of that object and the nearer ones, far to near */
    size_t patch_count;
    float *planes[MAX_PLANES + 1]; /* one for each filter, the opacity, and a spare */
};

/* One channel of a patch, to be bent into the optics' planes. */
struct bending {
    const struct optics *optics;
    const struct patch *patch;
    size_t channel;
    const struct light_exposure *exposure; /* NULL for an object that never changes */
    const struct waveform *waveforms;
};

static double bend_at(const struct optics *optics, struct point offset)
{
    return optics->bend * (offset.x * offset.x + offset.y * offset.y);
}

/* A point at radius r on the array shows what a pinhole puts at r / (1 - bend r^2). */
static struct point to_plane(const struct optics *optics, struct point p)
{
    const struct point offset = point_minus(p, optics->camera->centre);
    const double scale = optics->plane_scale / (1 - bend_at(optics, offset));
    return place((struct placement){optics->pinhole.centre, {scale, 0}}, offset);
}

static struct point to_array(const struct optics *optics, struct point p)
{
    const struct placement unscale = {{0, 0}, {1 / optics->plane_scale, 0}};
    const struct point offset = place(unscale, point_minus(p, optics->pinhole.centre));
    const double scale = 2 / (1 + sqrt(1 + 4 * bend_at(optics, offset)));
    return place((struct placement){optics->camera->centre, {scale, 0}}, offset);
}

/* Sides bulge outwards, most where they cross the axes. */
static struct box box_on_array(const struct optics *optics, struct box box)
{
    const struct point centre = optics->pinhole.centre;
    const double xs[] = {box.low.x, clamp(centre.x, box.low.x, box.high.x), box.high.x};
    const double ys[] = {box.low.y, clamp(centre.y, box.low.y, box.high.y), box.high.y};
    struct box bounds = EMPTY_BOX;
    for (size_t i = 0; i < COUNT_OF(xs) * COUNT_OF(ys); i++) {
        bounds = box_with(bounds, to_array(optics, (struct point){xs[i % 3], ys[i / 3]}));
    }
    return bounds;
}

static uint32_t plane_side(uint32_t side, double growth)
{
    return side + 2 * (uint32_t)ceil(side * (growth - 1) / 2 + 1);
}

static void make_pinhole(struct optics *optics)
{
    const struct camera *camera = optics->camera;
    const double distortion = optics->scene->lens.distortion;
    const double corner = point_length(camera->centre);
    const double side = MAX(camera->array->width, camera->array->height);
    const double growth = MIN(1 / (1 - distortion), MAX(MOST_PLANE_PX / side, MOST_PLANE_ARRAYS));
    optics->bend = distortion / (corner * corner);
    optics->plane_scale = growth * (1 - distortion);
    optics->plane = *camera->array;
    optics->plane.width = plane_side(camera->array->width, growth);
    optics->plane.height = plane_side(camera->array->height, growth);
    optics->pinhole = *camera;
    optics->pinhole.array = &optics->plane;
    optics->pinhole.centre = (struct point){optics->plane.width / 2.0, optics->plane.height / 2.0};
    optics->pinhole.focal_px *= optics->plane_scale;
}

struct optics *optics_open(const struct light_scene *scene, const struct camera *camera,
                           struct light_compute compute)
{
    struct optics *optics = calloc(1, sizeof *optics);
    if (optics == NULL) {
        return NULL;
    }
    optics->scene = scene;
    optics->camera = camera;
    optics->compute = compute;
    make_pinhole(optics);
    const struct span columns = {0, (int32_t)camera->array->width};
    const struct span rows = {0, (int32_t)camera->array->height};
    optics->patches = calloc(scene->object_count + 1, sizeof *optics->patches);
    bool made = optics->patches != NULL &&
                canvas_create(&optics->still, scene, camera, columns, rows, false);
    for (size_t i = 0; made && i < camera->filter_count + 2; i++) {
        optics->planes[i] = calloc((size_t)columns.end * (size_t)rows.end, sizeof(float));
        made = optics->planes[i] != NULL;
    }
    if (!made) {
        optics_close(optics);
        return NULL;
    }
    return optics;
}

static void drop_sprite(struct patch *patch)
{
    sprite_free(&patch->sprite);
    patch->sprite = (struct sprite){0};
}

static void drop_patches(struct optics *optics)
{
    for (; optics->patch_count > 0; optics->patch_count--) {
        struct patch *patch = &optics->patches[optics->patch_count - 1];
        drop_sprite(patch);
        free(patch->image);
        patch->image = NULL;
    }
}

void optics_close(struct optics *optics)
{
    if (optics == NULL) {
        return;
    }
    drop_patches(optics);
    for (size_t i = 0; i < COUNT_OF(optics->planes); i++) {
        free(optics->planes[i]);
    }
    canvas_free(&optics->still);
    free(optics->patches);
    free(optics);
}

static size_t patch_area(const struct patch *patch)
{
    return (size_t)span_length(patch->columns) * (size_t)span_length(patch->rows);
}

/* Adds the sprite's pixel that each tap brings to this one of the plane. The opacity comes last. */
static void add_taps(const struct canvas *canvas, const struct smear *smear, size_t channel,
                     int32_t x, int32_t y, float share, float *sums)
{
    const size_t filters = canvas->planes_per_channel;
    const size_t area = (size_t)span_length(canvas->columns) * (size_t)span_length(canvas->rows);
    for (const struct tap *tap = smear->taps; tap < smear->taps + smear->count; tap++) {
        if (span_holds(canvas->columns, x - tap->right) &&
            span_holds(canvas->rows, y - tap->down)) {
            const float *pixel =
                canvas_row(canvas, 0, y - tap->down) + (x - tap->right - canvas->columns.first);
            const float weight = share * tap->weight;
            for (size_t i = 0; i < filters; i++) {
                sums[i] += weight * pixel[(channel * filters + i) * area];
            }
            sums[filters] += weight * pixel[canvas_opacity_plane(canvas) * area];
        }
    }
}

static void add_sample(const struct bending *bending, const struct smear *smear, struct point at,
                       float share, float *totals)
{
    const struct optics *optics = bending->optics;
    const struct sprite *sprite = &bending->patch->sprite;
    const struct canvas *canvas = &sprite->canvas;
    const size_t channel = bending->channel;
    const int32_t x = (int32_t)floor(at.x - 0.5);
    const int32_t y = (int32_t)floor(at.y - 0.5);
    if (x + 1 < canvas->columns.first + BLUR_BLOCK + smear->right.first ||
        x >= canvas->columns.end - BLUR_BLOCK + smear->right.end ||
        y + 1 < canvas->rows.first + smear->down.first || y >= canvas->rows.end + smear->down.end) {
        return;
    }
    const float right = (float)(at.x - 0.5 - x);
    const float down = (float)(at.y - 0.5 - y);
    float sums[MAX_PLANES] = {0};
    add_taps(canvas, smear, channel, x, y, (1 - right) * (1 - down), sums);
    add_taps(canvas, smear, channel, x + 1, y, right * (1 - down), sums);
    add_taps(canvas, smear, channel, x, y + 1, (1 - right) * down, sums);
    add_taps(canvas, smear, channel, x + 1, y + 1, right * down, sums);
    const size_t filters = canvas->planes_per_channel;
    const struct lamp *lamp = optics->scene->channels[channel];
    float gain = 1;
    if (sums[filters] > 0 && lamp_has_beam(lamp)) {
        beam_row(lamp, &optics->pinhole, sprite->object->distance, (int32_t)at.y,
                 (struct span){(int32_t)at.x, (int32_t)at.x + 1}, &gain);
    }
    for (size_t i = 0; i < filters; i++) {
        totals[i] += sums[i] * gain * share;
    }
    totals[filters] += sums[filters] * share;
}

static void bend_row(const struct bending *bending, const struct smear *smear, int32_t y)
{
    const struct optics *optics = bending->optics;
    const struct patch *patch = bending->patch;
    const double most =
        object_changes(patch->sprite.object) ? MOST_MOVING_SAMPLES : MOST_STILL_SAMPLES;
    size_t index = (size_t)(y - patch->rows.first) * (size_t)span_length(patch->columns);
    for (int32_t x = patch->columns.first; x < patch->columns.end; x++, index++) {
        const double bend =
            bend_at(optics, point_minus((struct point){x + 0.5, y + 0.5}, optics->camera->centre));
        const double stretch = optics->plane_scale * (1 + bend) / ((1 - bend) * (1 - bend));
        const int32_t side = (int32_t)clamp(stretch + 0.5, 1, most);
        float totals[MAX_PLANES] = {0};
        for (int32_t down = 0; down < side; down++) {
            for (int32_t across = 0; across < side; across++) {
                const struct point p = {x + (across + 0.5) / side, y + (down + 0.5) / side};
                add_sample(bending, smear, to_plane(optics, p), 1 / (float)(side * side), totals);
            }
        }
        for (size_t i = 0; i <= optics->camera->filter_count; i++) {
            optics->planes[i][index] = totals[i];
        }
    }
}

static void bend_rows(void *context, uint32_t worker, uint32_t first, uint32_t end)
{
    (void)worker;
    const struct bending *bending = context;
    const struct sprite *sprite = &bending->patch->sprite;
    const int32_t top = bending->patch->rows.first;
    struct smear smear;
    smear_hold_still(&smear);
    for (int32_t y = top + (int32_t)first; y < top + (int32_t)end; y++) {
        if (bending->exposure != NULL) {
            smear_trace(&smear, sprite->object, sprite->pixels_per_metre,
                        &bending->waveforms[bending->channel],
                        exposure_of_row(bending->exposure, (uint32_t)y));
        }
        bend_row(bending, &smear, y);
    }
}

/* From the optics' planes to one channel of the patch's image. */
static void soften_and_filter(struct optics *optics, struct patch *patch, size_t channel)
{
    const size_t filters = optics->camera->filter_count;
    for (size_t i = 0; i <= filters; i++) {
        softening_apply(&patch->softening, optics->planes[i], optics->planes[filters + 1],
                        span_length(patch->columns), span_length(patch->rows));
    }
    float *light = patch->image + 2 * channel * patch_area(patch);
    size_t index = 0;
    for (int32_t y = patch->rows.first; y < patch->rows.end; y++) {
        const uint8_t *tile = optics->camera->array->filter[y % LIGHT_TILE];
        for (int32_t x = patch->columns.first; x < patch->columns.end; x++, index++) {
            light[index] = optics->planes[tile[x % LIGHT_TILE]][index];
        }
    }
    memcpy(light + index, optics->planes[filters], index * sizeof *light);
}

/* The exposure and the waveforms are NULL for an object that never changes. */
static void make_image(struct optics *optics, struct patch *patch,
                       const struct light_exposure *exposure, const struct waveform *waveforms)
{
    for (size_t channel = 0; channel < optics->scene->channel_count; channel++) {
        struct bending bending = {optics, patch, channel, exposure, waveforms};
        workers_run(optics->compute.workers, (uint32_t)span_length(patch->rows), bend_rows,
                    &bending);
        soften_and_filter(optics, patch, channel);
    }
}

static void lay_on(const struct optics *optics, const struct patch *patch, struct canvas *canvas)
{
    const struct blur_kernels *kernels = blur_kernels_for(optics->compute.isa);
    const int32_t width = span_length(patch->columns);
    for (size_t channel = 0; channel < canvas->plane_count; channel++) {
        const float *light = patch->image + 2 * channel * patch_area(patch);
        for (int32_t y = patch->rows.first; y < patch->rows.end; y++, light += width) {
            kernels->cover(canvas_row(canvas, channel, y) + patch->columns.first, light,
                           light + patch_area(patch), width);
        }
    }
}

static bool add_patch(struct optics *optics, const struct object *object,
                      const struct image *frames)
{
    const struct light_scene *scene = optics->scene;
    struct patch patch = {.softening =
                              softening_at(&scene->lens, optics->camera, object->distance)};
    const struct box bounds =
        box_grown(box_on_array(optics, sprite_sweep(scene, &optics->pinhole, object)),
                  patch.softening.radius + 1);
    patch.columns = span_touching(bounds.low.x, bounds.high.x, optics->still.columns);
    patch.rows = span_touching(bounds.low.y, bounds.high.y, optics->still.rows);
    if (patch_area(&patch) == 0) {
        return true;
    }
    struct patch *added = &optics->patches[optics->patch_count++];
    *added = patch;
    added->image = calloc(2 * scene->channel_count * patch_area(added) + 1, sizeof(float));
    if (added->image == NULL ||
        !sprite_create(&added->sprite, scene, &optics->pinhole, object, optics->compute.isa) ||
        !canvas_paint(&added->sprite.canvas, scene, &optics->pinhole, object, frames,
                      optics->compute.workers)) {
        return false;
    }
    if (!object_changes(object)) {
        make_image(optics, added, NULL, NULL);
        drop_sprite(added);
        if (optics->patch_count == 1) {
            lay_on(optics, added, &optics->still);
            drop_patches(optics);
        }
    }
    return true;
}

bool optics_paint(struct optics *optics, const struct image *frames)
{
    drop_patches(optics);
    canvas_clear(&optics->still);
    for (size_t i = 0; i < optics->scene->object_count; i++) {
        if (!add_patch(optics, &optics->scene->objects[i], frames)) {
            return false;
        }
    }
    return true;
}

bool optics_change(const struct optics *optics)
{
    return optics->patch_count > 0;
}

void optics_compose(struct optics *optics, const struct light_exposure *exposure,
                    const struct waveform *waveforms, struct canvas *canvas)
{
    const size_t area = (size_t)canvas->columns.end * (size_t)canvas->rows.end;
    memcpy(canvas->values, optics->still.values, canvas->plane_count * area * sizeof(float));
    for (struct patch *patch = optics->patches; patch < optics->patches + optics->patch_count;
         patch++) {
        if (patch->sprite.object != NULL) {
            make_image(optics, patch, exposure, waveforms);
        }
        lay_on(optics, patch, canvas);
    }
}
