/* The pattern of a dot projector: one dot at a random place in each cell of a square grid. */
#ifndef SCENES_DOTS_H
#define SCENES_DOTS_H

#include "scenes/camera.h"

/*
 * The irradiance, relative to its mean, on the plane at this distance where row y sees it.
 * gain[0] is the first column's.
 */
void dots_row(const struct lamp *lamp, const struct camera *camera, double distance, int32_t y,
              struct span columns, float *gain);

#endif
