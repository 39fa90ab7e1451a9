/* An object painted once on a canvas of its own, and laid over each exposure's rows. */
#ifndef SCENES_SPRITE_H
#define SCENES_SPRITE_H

#include "scenes/blur_kernels.h"
#include "scenes/canvas.h"
#include "scenes/smear.h"

struct sprite {
    const struct object *object;
    const struct blur_kernels *kernels;
    double pixels_per_metre;
    struct canvas canvas;
    struct span *inked; /* by canvas row: the columns that are not clear */
};

/* Every pixel that the object can ever touch. */
struct box sprite_sweep(const struct light_scene *scene, const struct camera *camera,
                        const struct object *object);

/* False when out of memory; free it even then. */
bool sprite_create(struct sprite *sprite, const struct light_scene *scene,
                   const struct camera *camera, const struct object *object, enum isa isa);
void sprite_free(struct sprite *sprite);
/* Call after painting the canvas. */
void sprite_trim(struct sprite *sprite);

/* The columns within the strip that the sprite touches in array row y. */
struct span sprite_reach(const struct sprite *sprite, const struct smear *smear, int32_t y,
                         struct span strip);
/* Lays it over one channel's light in those columns. under[0] is the first column's. */
void sprite_draw(const struct sprite *sprite, const struct smear *smear,
                 const struct light_scene *scene, const struct camera *camera, size_t channel,
                 int32_t y, struct span columns, float *under);

#endif
