#include "scenes/canvas.h"

#include "scenes/beam.h"
#include "scenes/pattern.h"
#include "sim/core/portable_math.h"

#include <stdlib.h>
#include <string.h>

/* Everything that painting a shape needs; too large for the stack. */
struct brush {
    struct canvas *canvas;
    const struct light_scene *scene;
    const struct camera *camera;
    double distance;
    struct outline outline;
    struct surface surface;
    float rate[SCENE_MAX_CHANNELS][MAX_INKS][LIGHT_MAX_FILTERS];
    struct span rows;
    struct span columns;
};

/* One thread's row in the making. */
struct strip {
    struct ink_row inks;
    float coverage[STRIP];
    float light[STRIP];
    float beam[STRIP];
};

static size_t value_count(const struct canvas *canvas)
{
    const size_t area = (size_t)span_length(canvas->columns) * (size_t)span_length(canvas->rows);
    return canvas->plane_count * area + LIGHT_ROW_SLACK;
}

bool canvas_create(struct canvas *canvas, const struct light_scene *scene,
                   const struct camera *camera, struct span columns, struct span rows, bool loose)
{
    *canvas = (struct canvas){.columns = columns, .rows = rows, .loose = loose};
    canvas->planes_per_channel = loose ? camera->filter_count : 1;
    canvas->plane_count = scene->channel_count * canvas->planes_per_channel + loose;
    canvas->values = calloc(value_count(canvas), sizeof *canvas->values);
    return canvas->values != NULL;
}

void canvas_free(struct canvas *canvas)
{
    free(canvas->values);
    canvas->values = NULL;
}

void canvas_clear(struct canvas *canvas)
{
    memset(canvas->values, 0, value_count(canvas) * sizeof *canvas->values);
}

/* W/m2 that leave the material in one band, of one channel's light. */
static double exitance(const struct brush *brush, const struct material *material, size_t channel,
                       size_t band)
{
    double sum = material->radiance_channel == channel ? PI * material->radiance[band] : 0;
    for (size_t i = 0; i < brush->scene->lamp_count; i++) {
        const struct lamp *lamp = &brush->scene->lamps[i];
        if (lamp->channel == channel) {
            const double spread =
                lamp->type == LAMP_AMBIENT ? 1 : brush->distance * brush->distance;
            sum += material->reflectance[band] * lamp->irradiance[band] / spread;
        }
    }
    return sum;
}

static void load_inks(struct brush *brush)
{
    for (size_t channel = 0; channel < brush->scene->channel_count; channel++) {
        for (size_t ink = 0; ink < brush->surface.ink_count; ink++) {
            for (size_t filter = 0; filter < brush->camera->filter_count; filter++) {
                double rate = 0;
                for (size_t band = 0; band < BAND_COUNT; band++) {
                    rate += exitance(brush, &brush->surface.inks[ink], channel, band) *
                            brush->camera->response[filter][band];
                }
                brush->rate[channel][ink][filter] = (float)rate;
            }
        }
    }
}

/* Turns the row's inks into light, under filters that repeat from its first pixel. */
static void mix_inks(const struct brush *brush, struct strip *strip, size_t channel,
                     const uint8_t *filters, size_t count)
{
    const size_t whole_tiles = (count + LIGHT_TILE - 1) / LIGHT_TILE * LIGHT_TILE;
    memset(strip->light, 0, whole_tiles * sizeof *strip->light);
    for (size_t ink = 0; ink < brush->surface.ink_count; ink++) {
        memset(strip->inks.amount[ink] + count, 0, (whole_tiles - count) * sizeof(float));
        float rate[LIGHT_TILE];
        for (size_t k = 0; k < LIGHT_TILE; k++) {
            rate[k] = brush->rate[channel][ink][filters[k]];
        }
        for (size_t i = 0; i < whole_tiles; i += LIGHT_TILE) {
            for (size_t k = 0; k < LIGHT_TILE; k++) {
                strip->light[i + k] += strip->inks.amount[ink][i + k] * rate[k];
            }
        }
    }
}

static void lay_over(float *restrict under, const float *over, const float *opacity, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        under[i] = under[i] * (1 - opacity[i]) + over[i];
    }
}

static void paint_row(const struct brush *brush, struct strip *strip, int32_t y,
                      struct span columns)
{
    const struct canvas *canvas = brush->canvas;
    const size_t count = (size_t)span_length(columns);
    const int32_t offset = columns.first - canvas->columns.first;
    const float *opacity = strip->inks.opacity;
    surface_ink(&brush->surface, y, columns, strip->coverage, &strip->inks);
    for (size_t plane = 0; plane < canvas->plane_count - canvas->loose; plane++) {
        const size_t channel = plane / canvas->planes_per_channel;
        uint8_t filters[LIGHT_TILE];
        for (int32_t k = 0; k < LIGHT_TILE; k++) {
            filters[k] =
                (uint8_t)(canvas->loose
                              ? plane % canvas->planes_per_channel
                              : brush->camera->array
                                    ->filter[y % LIGHT_TILE][(columns.first + k) % LIGHT_TILE]);
        }
        mix_inks(brush, strip, channel, filters, count);
        const struct lamp *lamp = brush->scene->channels[channel];
        if (!canvas->loose && lamp_has_beam(lamp)) {
            beam_row(lamp, brush->camera, brush->distance, y, columns, strip->beam);
            for (size_t i = 0; i < count; i++) {
                strip->light[i] *= strip->beam[i];
            }
        }
        lay_over(canvas_row(canvas, plane, y) + offset, strip->light, opacity, count);
    }
    if (canvas->loose) {
        float *row = canvas_row(canvas, canvas_opacity_plane(canvas), y);
        lay_over(row + offset, opacity, opacity, count);
    }
}

static void paint_rows(void *context, uint32_t worker, uint32_t first, uint32_t end)
{
    (void)worker;
    const struct brush *brush = context;
    struct strip strip;
    for (int32_t y = brush->rows.first + (int32_t)first; y < brush->rows.first + (int32_t)end;
         y++) {
        for (int32_t x = brush->columns.first; x < brush->columns.end; x += STRIP) {
            const struct span wanted = {x, MIN(x + STRIP, brush->columns.end)};
            const struct span covered = outline_cover(&brush->outline, y, wanted, strip.coverage);
            if (span_length(covered) > 0) {
                paint_row(brush, &strip, y, covered);
            }
        }
    }
}

bool canvas_paint(struct canvas *canvas, const struct light_scene *scene,
                  const struct camera *camera, const struct object *object,
                  const struct image *frames, struct workers *workers)
{
    struct brush *brush = calloc(1, sizeof *brush);
    if (brush == NULL) {
        return false;
    }
    brush->canvas = canvas;
    brush->scene = scene;
    brush->camera = camera;
    brush->distance = object->distance;
    const struct placement projection = camera_projection(camera, object->distance);
    for (size_t i = object->first_shape; i < object->first_shape + object->shape_count; i++) {
        const struct shape *shape = &scene->shapes[i];
        const struct placement to_pixels = placement_within(projection, shape->placement);
        const struct image *image = shape->pattern.type == PATTERN_IMAGE ? &shape->pattern.image
                                    : shape->pattern.type == PATTERN_SEQUENCE ? &frames[i]
                                                                              : NULL;
        outline_trace(&brush->outline, shape, to_pixels);
        brush->surface = surface_make(shape, image, to_pixels, camera_frame(camera));
        load_inks(brush);
        const struct box bounds = brush->outline.bounds;
        brush->rows = span_touching(bounds.low.y, bounds.high.y, canvas->rows);
        brush->columns = span_touching(bounds.low.x, bounds.high.x, canvas->columns);
        workers_run(workers, (uint32_t)span_length(brush->rows), paint_rows, brush);
    }
    free(brush);
    return true;
}
