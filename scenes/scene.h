/* A scene as its file describes it (docs/scenes.md). Lengths are metres; x is right, y down. */
#ifndef SCENES_SCENE_H
#define SCENES_SCENE_H

#include "scenes/geometry.h"
#include "scenes/image.h"
#include "sim/pixel/light.h"

enum {
    SCENE_MAX_LIGHTS = LIGHT_MAX_STROBES,
    SCENE_MAX_CHANNELS = SCENE_MAX_LIGHTS + 1,
    SCENE_MAX_SHAPES = 1024,
    SCENE_MAX_CHANGING = 64,
    SCENE_MAX_POINTS = 256,
    SCENE_MAX_NAME = 31,
    SCENE_MAX_TEXT = 128
};

struct lens {
    double f_number;    /* 0 leaves it to the part */
    struct point field; /* the rectangle at 1 m that just fits on the array */
    double falloff;
    double distortion; /* how much nearer the axis than a pinhole it puts the array's corner */
    double mtf;        /* at half the Nyquist frequency, in focus */
    double focus;      /* 0 if all is in focus */
};

enum lamp_type { LAMP_AMBIENT, LAMP_FLOOD, LAMP_DOTS, LAMP_RING };

struct lamp {
    char name[SCENE_MAX_NAME + 1];
    enum lamp_type type;
    double irradiance[BAND_COUNT]; /* W/m2; of all but ambient light, at 1 m */
    bool strobed;
    size_t strobe; /* its index in light_exposure.strobes */
    double flicker_hz;
    double flicker_depth;
    double flicker_phase; /* turns */
    struct point position;
    double dot_spacing; /* at 1 m, as is the diameter */
    double dot_diameter;
    double ring_radius;
    size_t channel;
};

struct material {
    double reflectance[BAND_COUNT];
    double radiance[BAND_COUNT]; /* W/m2/sr */
    size_t radiance_channel;
    double opacity;
};

enum pattern_type {
    PATTERN_CHECKER,
    PATTERN_STRIPES,
    PATTERN_STAR,
    PATTERN_RAMP,
    PATTERN_RADIAL,
    PATTERN_SPECKLE,
    PATTERN_IMAGE,
    PATTERN_SEQUENCE,
    PATTERN_NONE
};

struct pattern {
    enum pattern_type type;
    struct material material; /* mixed with the shape's own; unused by images */
    double period;
    double cycles;
    double angle; /* turns, from the shape's x axis */
    char *file;
    bool linear;
    struct image image;
    struct sequence sequence;
};

enum shape_type { SHAPE_BACKDROP, SHAPE_RECTANGLE, SHAPE_ELLIPSE, SHAPE_POLYGON, SHAPE_TEXT };

struct shape {
    enum shape_type type;
    struct placement placement;
    struct box extent; /* before placement; a backdrop's depends on the array */
    struct point *points;
    size_t point_count;
    char text[SCENE_MAX_TEXT + 1];
    double text_height;
    struct material material;
    struct pattern pattern;
};

enum motion_repeat { REPEAT_BOUNCE, REPEAT_LOOP, REPEAT_ONCE };

struct waypoint {
    struct point offset;
    double travelled;
};

struct motion {
    struct waypoint *path; /* NULL for a still object; the first is at no offset */
    size_t count;
    double speed;
    double start_s;
    enum motion_repeat repeat;
};

/* Shapes that lie in one plane and move as one. */
struct object {
    double distance;
    struct motion motion;
    struct light_interval present;
    size_t first_shape;
    size_t shape_count;
};

struct light_scene {
    struct lens lens;
    struct lamp lamps[SCENE_MAX_LIGHTS];
    size_t lamp_count;
    /*
     * Light that varies alike shares a channel, which is painted once and then only scaled. Each
     * has the lamp that it follows, or NULL for the one of all steady light.
     */
    const struct lamp *channels[SCENE_MAX_CHANNELS];
    size_t channel_count;
    struct object *objects; /* far to near */
    size_t object_count;
    struct shape *shapes;
    size_t shape_count;
};

/* Whether it moves, appears or disappears. */
static inline bool object_changes(const struct object *object)
{
    return object->motion.path != NULL || object->present.start_ps > 0 ||
           object->present.end_ps < UINT64_MAX;
}

#endif
