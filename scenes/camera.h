/* The optics: where a point of the scene lands on the array, and how many electrons it makes. */
#ifndef SCENES_CAMERA_H
#define SCENES_CAMERA_H

#include "scenes/scene.h"

struct camera {
    const struct light_array *array;
    struct point viewpoint;
    struct point centre; /* pixel (x, y) spans x to x + 1 */
    double focal_px;
    double falloff;
    double f_number;
    size_t filter_count;
    /* Electrons a second on the axis, for each W/m2 that leaves a matt surface. */
    double response[LIGHT_MAX_FILTERS][BAND_COUNT];
};

struct camera camera_make(const struct lens *lens, const struct light_array *array,
                          struct light_viewpoint viewpoint);
/* From metres in the plane at this distance to pixels. */
struct placement camera_projection(const struct camera *camera, double distance);
struct box camera_frame(const struct camera *camera);
/* Applies the lens's fall-off to part of row y. values[0] is the first column's. */
void camera_shade(const struct camera *camera, int32_t y, struct span columns, float *values);

#endif
