/* Lights that do not fall evenly on a plane: a dot projector, and a ring of LEDs round the lens. */
#ifndef SCENES_BEAM_H
#define SCENES_BEAM_H

#include "scenes/camera.h"

/* Takes NULL too. */
static inline bool lamp_has_beam(const struct lamp *lamp)
{
    return lamp != NULL && (lamp->type == LAMP_DOTS || lamp->type == LAMP_RING);
}

/*
 * The irradiance, relative to a flood's, on the plane at this distance where row y sees it.
 * gain[0] is the first column's.
 */
void beam_row(const struct lamp *lamp, const struct camera *camera, double distance, int32_t y,
              struct span columns, float *gain);

#endif
