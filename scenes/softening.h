/* A lens's blur of one object: its own softness, and what it adds out of focus. */
#ifndef SCENES_SOFTENING_H
#define SCENES_SOFTENING_H

#include "scenes/camera.h"

enum { SOFTENING_MAX_RADIUS = 32 };

/* A bell curve, applied along rows and then along columns. */
struct softening {
    int32_t radius;
    float weights[SOFTENING_MAX_RADIUS + 1]; /* from the middle outwards */
};

struct softening softening_at(const struct lens *lens, const struct camera *camera,
                              double distance);
/* Edge values go on outside the plane. The scratch is as large as the plane. */
void softening_apply(const struct softening *softening, float *plane, float *scratch, int32_t width,
                     int32_t height);

#endif
