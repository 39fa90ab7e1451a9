#include "tests/scenes/scene_rig.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct scene_rig rig_make(uint32_t width, uint32_t height)
{
    return (struct scene_rig){
        .array = {.width = width, .height = height, .pitch_um = 2, .qe = {{1, 1, 1, 1, 1}}},
        .exposure = {.first_row = {0, RIG_MS}},
    };
}

const char *rig_scene_file(const char *members)
{
    const size_t size = strlen(members) + 32;
    char *text = malloc(size);
    if (text == NULL) {
        abort();
    }
    snprintf(text, size, "{'format': 1, %s}", members);
    for (char *quote = strchr(text, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    const char *path = scratch_file("scene.json", text);
    free(text);
    return path;
}

void rig_open(struct scene_rig *rig, const char *name_or_path)
{
    rig_close(rig);
    struct error error = {""};
    rig->scene = light_scene_open(name_or_path, &error);
    ck_assert_msg(rig->scene != NULL, "%s", error.text);
    rig->workers = workers_create(2);
    rig->view = light_view_open(rig->scene, &rig->array, rig->viewpoint,
                                (struct light_compute){isa_best(), rig->workers});
    rig->electrons = calloc((size_t)rig->array.width * rig->array.height, sizeof(float));
    ck_assert(rig->view != NULL && rig->electrons != NULL);
}

void rig_render(struct scene_rig *rig)
{
    struct error error = {""};
    ck_assert_msg(light_view_expose(rig->view, &rig->exposure, &error), "%s", error.text);
    const uint32_t width = rig->array.width;
    float *scratch = calloc(width + LIGHT_ROW_SLACK, sizeof *scratch);
    bool sound = true;
    for (uint32_t y = 0; y < rig->array.height; y++) {
        const struct light_row row = light_view_row(rig->view, y, 0, width, rig->read_ps, scratch);
        for (uint32_t x = 0; x < width; x++) {
            const float electrons = row.values[x] * row.scale;
            rig->electrons[y * width + x] = electrons;
            sound = sound && isfinite(electrons) && electrons >= 0;
        }
    }
    free(scratch);
    ck_assert_msg(sound, "a pixel is negative or not finite");
}

void rig_show(struct scene_rig *rig, const char *members)
{
    rig_open(rig, rig_scene_file(members));
    rig_render(rig);
}

void rig_close(struct scene_rig *rig)
{
    light_view_close(rig->view);
    light_scene_close(rig->scene);
    workers_destroy(rig->workers);
    free(rig->electrons);
    rig->workers = NULL;
    rig->view = NULL;
    rig->scene = NULL;
    rig->electrons = NULL;
}

double rig_at(const struct scene_rig *rig, uint32_t x, uint32_t y)
{
    return rig->electrons[y * rig->array.width + x];
}

double rig_sum(const struct scene_rig *rig)
{
    double sum = 0;
    for (uint32_t i = 0; i < rig->array.width * rig->array.height; i++) {
        sum += rig->electrons[i];
    }
    return sum;
}

double rig_centroid(const struct scene_rig *rig, uint32_t y)
{
    double sum = 0;
    double moment = 0;
    for (uint32_t x = 0; x < rig->array.width; x++) {
        sum += rig_at(rig, x, y);
        moment += rig_at(rig, x, y) * (x + 0.5);
    }
    return moment / sum;
}
