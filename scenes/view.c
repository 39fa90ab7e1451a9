/*
 * A scene on one array. What stands still is painted once, on the base canvas. What changes, and
 * whatever stands in front of that, becomes a sprite. A row is the sum over the channels of the
 * base with the sprites laid over it, each channel scaled by the time for which it shone. Behind
 * a lens that is not perfect there are no sprites: its optics make the base for each exposure.
 */
#include "scenes/optics.h"
#include "scenes/outline.h"
#include "scenes/sprite.h"

#include <stdlib.h>
#include <string.h>

struct layer {
    struct sprite sprite;
    struct box sweep;
    struct smear *smears; /* by channel, for a global shutter; NULL if the object never changes */
};

struct light_view {
    const struct light_scene *scene;
    struct light_compute compute;
    struct camera camera;
    struct canvas base;
    struct layer *layers; /* far to near */
    size_t layer_count;
    struct smear unmoved;
    struct optics *optics; /* NULL for a perfect lens */

    /* By shape: the picture that a sequence has loaded, and its number. */
    struct image *frames;
    uint32_t *frame_numbers;
    bool painted;
    uint32_t paintings;

    struct light_exposure exposure;
    struct waveform waveforms[SCENE_MAX_CHANNELS];
};

static bool needs_layer(const struct light_view *view, const struct object *object,
                        struct box sweep)
{
    if (object_changes(object)) {
        return true;
    }
    for (size_t i = 0; i < view->layer_count; i++) {
        if (boxes_overlap(view->layers[i].sweep, sweep)) {
            return true;
        }
    }
    return false;
}

static bool create_layers(struct light_view *view)
{
    const struct light_scene *scene = view->scene;
    if (!lens_is_perfect(&scene->lens)) {
        view->optics = optics_open(scene, &view->camera, view->compute);
        return view->optics != NULL;
    }
    for (size_t i = 0; i < scene->object_count; i++) {
        const struct object *object = &scene->objects[i];
        const struct box sweep = sprite_sweep(scene, &view->camera, object);
        if (!needs_layer(view, object, sweep)) {
            continue;
        }
        struct layer *layer = &view->layers[view->layer_count++];
        layer->sweep = sweep;
        if (object_changes(object)) {
            layer->smears = calloc(scene->channel_count, sizeof *layer->smears);
            if (layer->smears == NULL) {
                return false;
            }
        }
        if (!sprite_create(&layer->sprite, scene, &view->camera, object, view->compute.isa)) {
            return false;
        }
    }
    return true;
}

struct light_view *light_view_open(const struct light_scene *scene, const struct light_array *array,
                                   struct light_viewpoint viewpoint, struct light_compute compute)
{
    struct light_view *view = calloc(1, sizeof *view);
    if (view == NULL) {
        return NULL;
    }
    view->scene = scene;
    view->compute = compute;
    view->camera = camera_make(&scene->lens, array, viewpoint);
    smear_hold_still(&view->unmoved);
    view->layers = calloc(scene->object_count + 1, sizeof *view->layers);
    view->frames = calloc(scene->shape_count + 1, sizeof *view->frames);
    view->frame_numbers = calloc(scene->shape_count + 1, sizeof *view->frame_numbers);
    const struct span columns = {0, (int32_t)array->width};
    const struct span rows = {0, (int32_t)array->height};
    if (view->layers == NULL || view->frames == NULL || view->frame_numbers == NULL ||
        !canvas_create(&view->base, scene, &view->camera, columns, rows, false) ||
        !create_layers(view)) {
        light_view_close(view);
        return NULL;
    }
    return view;
}

void light_view_close(struct light_view *view)
{
    if (view == NULL) {
        return;
    }
    for (size_t i = 0; view->layers != NULL && i < view->layer_count; i++) {
        sprite_free(&view->layers[i].sprite);
        free(view->layers[i].smears);
    }
    for (size_t i = 0; view->frames != NULL && i < view->scene->shape_count; i++) {
        image_free(&view->frames[i]);
    }
    optics_close(view->optics);
    canvas_free(&view->base);
    free(view->layers);
    free(view->frames);
    free(view->frame_numbers);
    free(view);
}

static bool load_frame(struct image *image, const struct pattern *pattern, uint32_t number,
                       struct error *error)
{
    image_free(image);
    char *path = sequence_path(&pattern->sequence, pattern->file, number, error);
    const bool ok = path != NULL && image_load(image, path, pattern->linear, error);
    free(path);
    return ok;
}

static bool load_frames(struct light_view *view, double time_s, struct error *error)
{
    for (size_t i = 0; i < view->scene->shape_count; i++) {
        const struct pattern *pattern = &view->scene->shapes[i].pattern;
        if (pattern->type != PATTERN_SEQUENCE) {
            continue;
        }
        const uint32_t number = sequence_frame(&pattern->sequence, time_s);
        if (view->frames[i].linear == NULL || number != view->frame_numbers[i]) {
            view->painted = false;
            view->frame_numbers[i] = number;
            if (!load_frame(&view->frames[i], pattern, number, error)) {
                return false;
            }
        }
    }
    return true;
}

static void finish_base(struct light_view *view)
{
    view->paintings++;
    for (size_t channel = 0; channel < view->scene->channel_count; channel++) {
        for (int32_t y = 0; y < view->base.rows.end; y++) {
            camera_shade(&view->camera, y, view->base.columns, canvas_row(&view->base, channel, y));
        }
    }
}

static bool paint(struct light_view *view)
{
    const struct light_scene *scene = view->scene;
    size_t next_layer = 0;
    if (view->optics != NULL) {
        return optics_paint(view->optics, view->frames);
    }
    canvas_clear(&view->base);
    for (size_t i = 0; i < scene->object_count; i++) {
        const struct object *object = &scene->objects[i];
        struct sprite *sprite = &view->layers[next_layer].sprite;
        const bool loose = sprite->object == object;
        if (loose) {
            canvas_clear(&sprite->canvas);
        }
        struct canvas *canvas = loose ? &sprite->canvas : &view->base;
        if (!canvas_paint(canvas, scene, &view->camera, object, view->frames,
                          view->compute.workers)) {
            return false;
        }
        if (loose) {
            sprite_trim(sprite);
            next_layer++;
        }
    }
    finish_base(view);
    return true;
}

bool light_view_expose(struct light_view *view, const struct light_exposure *exposure,
                       struct error *error)
{
    view->exposure = *exposure;
    const struct light_interval middle_row =
        exposure_of_row(&view->exposure, view->camera.array->height / 2);
    if (!load_frames(view, interval_middle_s(middle_row), error)) {
        return false;
    }
    if (!view->painted && !paint(view)) {
        return error_set(error, "out of memory while painting the scene");
    }
    const bool fresh = !view->painted;
    view->painted = true;
    for (size_t channel = 0; channel < view->scene->channel_count; channel++) {
        view->waveforms[channel] = waveform_of(view->scene->channels[channel], exposure);
        for (size_t i = 0; i < view->layer_count && exposure->row_delay_ps == 0; i++) {
            const struct layer *layer = &view->layers[i];
            if (layer->smears != NULL) {
                smear_trace(&layer->smears[channel], layer->sprite.object,
                            layer->sprite.pixels_per_metre, &view->waveforms[channel],
                            exposure_of_row(&view->exposure, 0));
            }
        }
    }
    if (view->optics != NULL && (fresh || optics_change(view->optics))) {
        optics_compose(view->optics, exposure, view->waveforms, &view->base);
        finish_base(view);
    }
    return true;
}

/* Under a rolling shutter each row has a smear of its own, traced into the room given. */
static const struct smear *smear_of(const struct light_view *view, const struct layer *layer,
                                    size_t channel, int32_t y, struct smear *room)
{
    if (layer->smears == NULL) {
        return &view->unmoved;
    }
    if (view->exposure.row_delay_ps == 0) {
        return &layer->smears[channel];
    }
    smear_trace(room, layer->sprite.object, layer->sprite.pixels_per_metre,
                &view->waveforms[channel], exposure_of_row(&view->exposure, (uint32_t)y));
    return room;
}

/*
 * One channel's light in a strip, from its first column: the base's own where no sprite touches
 * it, otherwise composed in the room given.
 */
static const float *compose(const struct light_view *view, size_t channel, int32_t y,
                            struct span strip, float *room, uint64_t *touched_blocks)
{
    const float *light = canvas_row(&view->base, channel, y) + strip.first;
    for (size_t i = 0; i < view->layer_count; i++) {
        const struct layer *layer = &view->layers[i];
        if (y + 1 <= layer->sweep.low.y || y >= layer->sweep.high.y) {
            continue;
        }
        struct smear row_smear;
        const struct smear *smear = smear_of(view, layer, channel, y, &row_smear);
        const struct span reach = sprite_reach(&layer->sprite, smear, y, strip);
        if (span_length(reach) == 0) {
            continue;
        }
        for (int32_t block = reach.first / LIGHT_BLOCK; block * LIGHT_BLOCK < reach.end; block++) {
            *touched_blocks |= UINT64_C(1) << block % 64;
        }
        if (light != room) {
            light = memcpy(room, light, (size_t)span_length(strip) * sizeof *room);
        }
        sprite_draw(&layer->sprite, smear, view->scene, &view->camera, channel, y, reach,
                    room + (reach.first - strip.first));
    }
    return light;
}

/* The channels that shone on a row, and for how many seconds. */
struct mix {
    size_t count;
    size_t channels[SCENE_MAX_CHANNELS];
    float seconds[SCENE_MAX_CHANNELS];
};

static struct mix mix_of(const struct light_view *view, uint32_t y, uint64_t read_ps)
{
    const struct light_interval exposed = exposure_of_row(&view->exposure, y);
    const struct light_interval stored = {exposed.end_ps, MAX(exposed.end_ps, read_ps)};
    /* Before time 0, lights that are not strobed shone at their mean. */
    const double earlier_s = interval_seconds(view->exposure.first_row) - interval_seconds(exposed);
    struct mix mix = {0};
    for (size_t channel = 0; channel < view->scene->channel_count; channel++) {
        const struct waveform *waveform = &view->waveforms[channel];
        const bool strobed = waveform->lamp != NULL && waveform->lamp->strobed;
        const double seconds = (strobed ? 0 : earlier_s) + waveform_integral(waveform, exposed) +
                               view->exposure.leak * waveform_integral(waveform, stored);
        if (seconds > 0) {
            mix.channels[mix.count] = channel;
            mix.seconds[mix.count++] = (float)seconds;
        }
    }
    return mix;
}

/* The sum, which may be where the first term is, of two scaled rows. */
static void add_rows(float *sum, struct light_row first, struct light_row second, int32_t count)
{
    for (int32_t i = 0; i < count; i++) {
        sum[i] = first.values[i] * first.scale + second.values[i] * second.scale;
    }
}

static void mix_strip(const struct light_view *view, const struct mix *mix, int32_t y,
                      struct span strip, float *electrons)
{
    uint64_t touched = 0;
    struct light_row sum = {.values =
                                compose(view, mix->channels[0], y, strip, electrons, &touched),
                            .scale = mix->seconds[0]};
    for (size_t i = 1; i < mix->count; i++) {
        float room[STRIP];
        const struct light_row next = {
            .values = compose(view, mix->channels[i], y, strip, room, &touched),
            .scale = mix->seconds[i]};
        add_rows(electrons, sum, next, span_length(strip));
        sum = (struct light_row){.values = electrons, .scale = 1};
    }
    if (sum.values != electrons) {
        memcpy(electrons, sum.values, (size_t)span_length(strip) * sizeof *electrons);
    }
}

struct light_row light_view_row(const struct light_view *view, uint32_t y, uint32_t first_column,
                                uint32_t columns, uint64_t read_ps, float *scratch)
{
    const struct mix mix = mix_of(view, y, read_ps);
    const int32_t row = (int32_t)y;
    const struct span wanted = {(int32_t)first_column, (int32_t)(first_column + columns)};
    struct light_row cached = {canvas_row(&view->base, mix.channels[0], row), mix.seconds[0],
                               view->paintings * SCENE_MAX_CHANNELS + (uint32_t)mix.channels[0], 0};
    if (mix.count == 0) {
        return cached;
    }
    if (mix.count == 1 && (view->layer_count == 0 || columns <= STRIP)) {
        float *room = scratch + first_column;
        if (compose(view, mix.channels[0], row, wanted, room, &cached.moving_blocks) == room) {
            cached.values = scratch;
        }
        return cached;
    }
    for (int32_t x = wanted.first; x < wanted.end; x += STRIP) {
        mix_strip(view, &mix, row, (struct span){x, MIN(x + STRIP, wanted.end)}, scratch + x);
    }
    return (struct light_row){scratch, mix.count == 1 ? cached.scale : 1, LIGHT_PASSING, 0};
}
