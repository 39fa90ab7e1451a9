/* Opens a scene: a built-in one, a JSON file or a bare PNG. */
#include "scenes/scene_read.h"
#include "sim/io/embedded_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { SCENE_FORMAT = 1 };

extern const struct embedded_file builtin_scenes[];

/* A bare PNG is laid on this backdrop, where its white is as bright as the chart's. */
static const char PICTURE_SCENE[] = "{\"format\": 1, \"lights\": [{\"irradiance_w_m2\": 6.7}],"
                                    " \"objects\": [{\"shape\": \"backdrop\"}]}";

const mirasim_description *light_scene_builtin_at(size_t index)
{
    return embedded_file_description_at(builtin_scenes, index);
}

/* Closes the document, which may be NULL. */
static bool read_scene(struct json_document *document, struct light_scene *scene)
{
    if (document != NULL) {
        const struct json_value root = json_root(document);
        json_keys(root, JSON_WORDS("format", "summary", "lens", "lights", "objects"));
        json_string(json_optional(root, "summary"), SIZE_MAX, NULL);
        read_lens(json_optional(root, "lens"), scene);
        read_lamps(json_optional(root, "lights"), scene);
        read_objects(json_required(root, "objects"), scene);
        /* With no light at all, the one channel is steady and black. */
        scene->channel_count = MAX(scene->channel_count, 1);
    }
    return json_close(document);
}

static bool read_bare_picture(const char *path, struct light_scene *scene, struct error *error)
{
    if (!read_scene(json_open_text(path, PICTURE_SCENE, SCENE_FORMAT, error), scene)) {
        return false;
    }
    scene->shapes[0].pattern.type = PATTERN_IMAGE;
    return image_load(&scene->shapes[0].pattern.image, path, false, error);
}

static bool fail_unknown(const char *name, struct error *error)
{
    error_set(error, "%s: no such file or built-in scene; the built-in ones are", name);
    for (size_t i = 0; builtin_scenes[i].text != NULL; i++) {
        error_set(error, "%s%s %s", error->text, i > 0 ? "," : "",
                  builtin_scenes[i].description.name);
    }
    return false;
}

static bool read_named(const char *name, struct light_scene *scene, struct error *error)
{
    const struct embedded_file *builtin = embedded_file_find(builtin_scenes, name);
    if (builtin != NULL) {
        return read_scene(json_open_text(name, builtin->text, SCENE_FORMAT, error), scene);
    }
    if (access(name, F_OK) != 0 && errno == ENOENT) {
        return fail_unknown(name, error);
    }
    const char *dot = strrchr(name, '.');
    if (png_read_recognises(name) || (dot != NULL && strcasecmp(dot, ".png") == 0)) {
        return read_bare_picture(name, scene, error);
    }
    return read_scene(json_open_file(name, SCENE_FORMAT, error), scene);
}

struct light_scene *light_scene_open(const char *name_or_path, struct error *error)
{
    struct light_scene *scene = calloc(1, sizeof *scene);
    if (scene != NULL) {
        scene->objects = calloc(SCENE_MAX_SHAPES, sizeof *scene->objects);
        scene->shapes = calloc(SCENE_MAX_SHAPES, sizeof *scene->shapes);
    }
    if (scene == NULL || scene->objects == NULL || scene->shapes == NULL) {
        error_set(error, "%s: out of memory", name_or_path);
    } else if (read_named(name_or_path, scene, error)) {
        return scene;
    }
    light_scene_close(scene);
    return NULL;
}

void light_scene_close(struct light_scene *scene)
{
    if (scene == NULL) {
        return;
    }
    for (size_t i = 0; scene->objects != NULL && i < scene->object_count; i++) {
        free(scene->objects[i].motion.path);
    }
    for (size_t i = 0; scene->shapes != NULL && i < scene->shape_count; i++) {
        free(scene->shapes[i].points);
        free(scene->shapes[i].pattern.file);
        image_free(&scene->shapes[i].pattern.image);
    }
    free(scene->objects);
    free(scene->shapes);
    free(scene);
}

const char *light_scene_strobe_at(const struct light_scene *scene, size_t index)
{
    for (size_t i = 0; i < scene->lamp_count; i++) {
        if (scene->lamps[i].strobed && scene->lamps[i].strobe == index) {
            return scene->lamps[i].name;
        }
    }
    return NULL;
}
