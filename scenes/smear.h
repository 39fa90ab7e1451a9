/* Motion blur: where an object was while the light was on, as weighted whole-pixel shifts. */
#ifndef SCENES_SMEAR_H
#define SCENES_SMEAR_H

#include "scenes/timing.h"

enum {
    SMEAR_MAX_STEPS = 384,
    SMEAR_MAX_PULSES = 128,
    SMEAR_MAX_TAPS = 4 * (SMEAR_MAX_STEPS + SMEAR_MAX_PULSES)
};

struct tap {
    int32_t right;
    int32_t down;
    float weight;
};

/* The weights add up to the share of the light for which the object was there. */
struct smear {
    struct span right; /* these hold every tap's shift */
    struct span down;
    size_t count;
    struct tap taps[SMEAR_MAX_TAPS];
};

/* Of an object that never changes. */
void smear_hold_still(struct smear *smear);
/* Light that is off for the whole exposure can still leak in; it gets the blur of steady light. */
void smear_trace(struct smear *smear, const struct object *object, double pixels_per_metre,
                 const struct waveform *waveform, struct light_interval exposure);

#endif
