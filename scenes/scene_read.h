/* The parts of the scene file's reader. Failures go to the JSON document. */
#ifndef SCENES_SCENE_READ_H
#define SCENES_SCENE_READ_H

#include "scenes/scene.h"
#include "sim/io/json.h"

#define SCENE_MAX_LENGTH_M 1e6
#define SCENE_MIN_LENGTH_M 1e-6
#define SCENE_MAX_POWER 1e9

struct scene_reader {
    struct light_scene *scene;
    /* What the objects so far have used of each limit. */
    size_t changing_objects;
    size_t sequences;
    size_t image_pixels;
};

/* lens_read.c */
void read_lens(struct json_value item, struct light_scene *scene);
/* The width that an angle spans at a distance of 1. */
double width_at_unit_distance(double degrees);

/* lamp_read.c */
void read_lamps(struct json_value lamps, struct light_scene *scene);
/* Shares the total among the bands. */
void read_spectrum(struct json_value spectrum, double total, double *bands);
struct point read_point(struct json_value pair, double least);
/* The channel of the named lamp or, with no name, of steady light. */
size_t read_channel(struct json_value name, struct light_scene *scene);

/* surface_read.c */
#define MATERIAL_KEYS "reflectance", "radiance_w_m2_sr", "spectrum", "follows", "opacity"
void read_surface(struct json_value object, struct scene_reader *reader, struct shape *shape);

/* object_read.c */
void read_objects(struct json_value objects, struct light_scene *scene);

#endif
