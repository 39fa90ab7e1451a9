/* Reads the objects: their shapes, places and motion. */
#include "scenes/font.h"
#include "scenes/scene_read.h"
#include "scenes/timing.h"
#include "sim/core/portable_math.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHAPE_GROUP = SHAPE_TEXT + 1, MAX_KEYS = 20 };

static const double LATEST_S = 1e7;
/* Limits on time and memory, in squares of the array's shorter side. */
static const double MOST_PAINTED_AREA = 128;
static const double MOST_SPRITE_AREA = 12;
static const double WIDEST_VIEW = 1.5;

static const char *const SHAPE_NAMES[] = {"backdrop", "rectangle", "ellipse", "polygon",
                                          "text",     "group",     NULL};

#define SURFACE_KEYS MATERIAL_KEYS, "pattern"
#define PLACEMENT_KEYS "position_m", "angle_deg"
static const char *const SHAPE_KEYS[][MAX_KEYS] = {
    [SHAPE_BACKDROP] = {"shape", SURFACE_KEYS},
    [SHAPE_RECTANGLE] = {"shape", "size_m", PLACEMENT_KEYS, SURFACE_KEYS},
    [SHAPE_ELLIPSE] = {"shape", "size_m", PLACEMENT_KEYS, SURFACE_KEYS},
    [SHAPE_POLYGON] = {"shape", "points_m", PLACEMENT_KEYS, SURFACE_KEYS},
    [SHAPE_TEXT] = {"shape", "text", "height_m", PLACEMENT_KEYS, SURFACE_KEYS},
    [SHAPE_GROUP] = {"shape", "objects", PLACEMENT_KEYS},
};
/* A group's members take these from the group. */
static const char *const OBJECT_KEYS[] = {"distance_m", "from_s", "until_s", "motion"};

static size_t read_shape_type(struct json_value item, bool in_group)
{
    const struct json_value name = json_required(item, "shape");
    const size_t type = json_word(name, SHAPE_NAMES, SHAPE_RECTANGLE);
    if (in_group && (type == SHAPE_GROUP || type == SHAPE_BACKDROP)) {
        json_fail(name, "a group cannot hold a %s", SHAPE_NAMES[type]);
    }
    const char *keys[MAX_KEYS] = {NULL};
    size_t count = 0;
    for (; SHAPE_KEYS[type][count] != NULL; count++) {
        keys[count] = SHAPE_KEYS[type][count];
    }
    for (size_t i = 0; i < COUNT_OF(OBJECT_KEYS); i++) {
        const struct json_value value = json_optional(item, OBJECT_KEYS[i]);
        if (!in_group) {
            keys[count++] = OBJECT_KEYS[i];
        } else if (json_present(value)) {
            json_fail(value, "belongs on the group, not on one of its members");
        }
    }
    json_keys(item, keys);
    return type;
}

static struct placement read_placement(struct json_value item)
{
    const double turns = json_number(json_optional(item, "angle_deg"), -360, 360, 0) / 360;
    const struct point position =
        read_point(json_optional(item, "position_m"), -SCENE_MAX_LENGTH_M);
    if (turns == 0) {
        return (struct placement){position, {1, 0}};
    }
    return (struct placement){position, {portable_cos(turns), portable_sin(turns)}};
}

static void read_polygon(struct json_value points, struct shape *shape)
{
    const size_t count = json_length(points, 3, SCENE_MAX_POINTS);
    shape->points = calloc(count + 1, sizeof *shape->points);
    if (shape->points == NULL) {
        json_fail(points, "out of memory");
        return;
    }
    shape->point_count = count;
    shape->extent = EMPTY_BOX;
    struct json_value item = json_first(points);
    for (size_t i = 0; i < count; i++, item = json_next(item)) {
        shape->points[i] = read_point(item, -SCENE_MAX_LENGTH_M);
        shape->extent = box_with(shape->extent, shape->points[i]);
    }
    const struct point size = box_size(shape->extent);
    if (MIN(size.x, size.y) < SCENE_MIN_LENGTH_M) {
        json_fail(points, "the polygon has no area");
    }
}

static void read_text(struct json_value item, struct shape *shape)
{
    const struct json_value text = json_required(item, "text");
    snprintf(shape->text, sizeof shape->text, "%s", json_string(text, SCENE_MAX_TEXT, ""));
    if (shape->text[0] == '\0') {
        json_fail(text, "must not be empty");
    }
    for (size_t i = 0; shape->text[i] != '\0'; i++) {
        if (!font_has(shape->text[i])) {
            json_fail(text, "character %zu is not in the font, which has A to Z, 0 to 9 and %s",
                      i + 1, FONT_PUNCTUATION);
        }
    }
    shape->text_height =
        json_number(json_required(item, "height_m"), SCENE_MIN_LENGTH_M, SCENE_MAX_LENGTH_M, 1);
    shape->extent = font_extent(shape->text, shape->text_height);
}

static void read_shape(struct json_value item, size_t type, struct placement placement,
                       struct scene_reader *reader)
{
    struct light_scene *scene = reader->scene;
    if (scene->shape_count == SCENE_MAX_SHAPES) {
        json_fail(item, "a scene can have at most %d shapes", SCENE_MAX_SHAPES);
    }
    if (!json_ok(item)) {
        return;
    }
    struct shape *shape = &scene->shapes[scene->shape_count++];
    shape->type = (enum shape_type)type;
    shape->placement = placement;
    if (type == SHAPE_POLYGON) {
        read_polygon(json_required(item, "points_m"), shape);
    } else if (type == SHAPE_TEXT) {
        read_text(item, shape);
    } else if (type != SHAPE_BACKDROP) {
        const struct point size = read_point(json_required(item, "size_m"), SCENE_MIN_LENGTH_M);
        shape->extent = (struct box){{-size.x / 2, -size.y / 2}, {size.x / 2, size.y / 2}};
    }
    read_surface(item, reader, shape);
}

static void read_group(struct json_value members, struct placement placement,
                       struct scene_reader *reader)
{
    const size_t count = json_length(members, 1, SCENE_MAX_SHAPES);
    struct json_value item = json_first(members);
    for (size_t i = 0; i < count; i++, item = json_next(item)) {
        const size_t type = read_shape_type(item, true);
        read_shape(item, type, placement_within(placement, read_placement(item)), reader);
    }
}

static void read_motion(struct json_value item, struct motion *motion)
{
    json_keys(item, JSON_WORDS("path_m", "speed_m_s", "repeat", "start_s"));
    motion->speed = json_number(json_required(item, "speed_m_s"), 1e-9, 1e6, 1);
    motion->start_s = json_number(json_optional(item, "start_s"), -LATEST_S, LATEST_S, 0);
    motion->repeat = (enum motion_repeat)json_word(json_optional(item, "repeat"),
                                                   JSON_WORDS("bounce", "loop", "once"), 0);
    const struct json_value path = json_required(item, "path_m");
    const size_t count = json_length(path, 1, SCENE_MAX_POINTS);
    motion->path = calloc(count + 1, sizeof *motion->path);
    if (motion->path == NULL) {
        json_fail(path, "out of memory");
        return;
    }
    motion->count = 1;
    for (struct json_value at = json_first(path); json_present(at); at = json_next(at)) {
        const struct waypoint last = motion->path[motion->count - 1];
        const struct point offset = read_point(at, -SCENE_MAX_LENGTH_M);
        const double leg = point_length(point_minus(offset, last.offset));
        if (leg >= SCENE_MIN_LENGTH_M) {
            motion->path[motion->count++] = (struct waypoint){offset, last.travelled + leg};
        }
    }
    if (motion->count == 1) {
        json_fail(path, "the path never leaves [0, 0], where it starts");
    }
}

static uint64_t read_time_ps(struct json_value seconds, uint64_t fallback)
{
    if (!json_present(seconds)) {
        return fallback;
    }
    return (uint64_t)(json_number(seconds, 0, LATEST_S, 0) * PS_PER_S + 0.5);
}

static void read_object(struct json_value item, struct scene_reader *reader, struct object *object)
{
    const size_t type = read_shape_type(item, false);
    object->distance = json_number(json_optional(item, "distance_m"), 1e-3, SCENE_MAX_LENGTH_M, 1);
    const struct json_value until = json_optional(item, "until_s");
    object->present.start_ps = read_time_ps(json_optional(item, "from_s"), 0);
    object->present.end_ps = read_time_ps(until, UINT64_MAX);
    if (object->present.end_ps <= object->present.start_ps) {
        json_fail(until, "must be later than \"from_s\"");
    }
    const struct json_value motion = json_optional(item, "motion");
    if (json_present(motion) && type == SHAPE_BACKDROP) {
        json_fail(motion, "a backdrop cannot move; use a large rectangle");
    } else if (json_present(motion)) {
        read_motion(motion, &object->motion);
    }
    reader->changing_objects += object_changes(object);
    if (reader->changing_objects > SCENE_MAX_CHANGING) {
        json_fail(item, "at most %d objects can move, appear or disappear", SCENE_MAX_CHANGING);
    }
    object->first_shape = reader->scene->shape_count;
    if (type == SHAPE_GROUP) {
        read_group(json_required(item, "objects"), read_placement(item), reader);
    } else {
        read_shape(item, type, read_placement(item), reader);
    }
    object->shape_count = reader->scene->shape_count - object->first_shape;
}

/* Far to near, and in the file's order at the same distance. */
static int compare_depth(const void *first, const void *second)
{
    const struct object *a = first;
    const struct object *b = second;
    if (a->distance != b->distance) {
        return a->distance > b->distance ? -1 : 1;
    }
    return (a->first_shape > b->first_shape) - (a->first_shape < b->first_shape);
}

/* How much of a box around part of the object can ever come into view. */
static double visible_area(const struct light_scene *scene, const struct object *object,
                           struct box box)
{
    /* A hair-thin shape still has its padding. */
    const double margin = 0.05;
    const double scale = 1 / (MIN(scene->lens.field.x, scene->lens.field.y) * object->distance);
    const struct point size = box_size(box);
    const struct point travel = box_size(motion_range(&object->motion));
    return (MIN(size.x * scale, travel.x * scale + WIDEST_VIEW) + margin) *
           (MIN(size.y * scale, travel.y * scale + WIDEST_VIEW) + margin);
}

static void check_area(struct json_value objects, const char *what, double area, double limit)
{
    if (area > limit) {
        json_fail(objects,
                  "%s cover %.0f views, counted once for each kind of light; the limit is %.0f",
                  what, ceil(area), limit);
    }
}

static void check_areas(struct json_value objects, const struct light_scene *scene)
{
    double painted = 0;
    double sprites = 0;
    bool behind_changes = false;
    for (size_t i = 0; i < scene->object_count; i++) {
        const struct object *object = &scene->objects[i];
        struct box whole = EMPTY_BOX;
        for (size_t k = 0; k < object->shape_count; k++) {
            const struct shape *shape = &scene->shapes[object->first_shape + k];
            const struct box box = shape->type == SHAPE_BACKDROP
                                       ? (struct box){{0, 0}, {INFINITY, INFINITY}}
                                       : box_placed(shape->placement, shape->extent);
            painted += visible_area(scene, object, box);
            whole = box_union(whole, box);
        }
        behind_changes = behind_changes || object_changes(object);
        sprites += behind_changes ? visible_area(scene, object, whole) : 0;
    }
    const double channels = (double)MAX(scene->channel_count, 1);
    check_area(objects, "the shapes", painted * channels, MOST_PAINTED_AREA);
    check_area(objects, "objects that change, and those in front of them,", sprites * channels,
               MOST_SPRITE_AREA);
}

void read_objects(struct json_value objects, struct light_scene *scene)
{
    struct scene_reader reader = {.scene = scene};
    scene->object_count = json_length(objects, 0, SCENE_MAX_SHAPES);
    struct json_value item = json_first(objects);
    for (size_t i = 0; i < scene->object_count; i++, item = json_next(item)) {
        read_object(item, &reader, &scene->objects[i]);
    }
    if (json_ok(objects)) {
        qsort(scene->objects, scene->object_count, sizeof *scene->objects, compare_depth);
        check_areas(objects, scene);
    }
}
