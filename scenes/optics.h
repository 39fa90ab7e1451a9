/*
 * A scene through a lens that distorts or blurs. Each object is painted as a pinhole would see it,
 * on a plane larger than the array, and is then bent onto the array, softened and laid over the
 * rest.
 */
#ifndef SCENES_OPTICS_H
#define SCENES_OPTICS_H

#include "scenes/canvas.h"
#include "scenes/timing.h"

struct optics;

static inline bool lens_is_perfect(const struct lens *lens)
{
    return lens->distortion == 0 && lens->mtf == 1 && lens->focus == 0;
}

/* NULL when out of memory. The scene and the camera must outlive it. */
struct optics *optics_open(const struct light_scene *scene, const struct camera *camera,
                           struct light_compute compute);
/* Takes NULL too. */
void optics_close(struct optics *optics);

/* Does all that does not depend on time. False when out of memory. */
bool optics_paint(struct optics *optics, const struct image *frames);
/* Whether exposures differ. */
bool optics_change(const struct optics *optics);
/* Fills a fixed canvas as large as the array. There is a waveform for each channel. */
void optics_compose(struct optics *optics, const struct light_exposure *exposure,
                    const struct waveform *waveforms, struct canvas *canvas);

#endif
