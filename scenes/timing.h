/* How light and objects change with time. */
#ifndef SCENES_TIMING_H
#define SCENES_TIMING_H

#include "scenes/scene.h"

#define PS_PER_S 1e12

/* One channel's brightness over time, around a mean of 1 while it is on. */
struct waveform {
    const struct lamp *lamp;    /* NULL for steady light */
    struct light_pulses pulses; /* when it is on */
};

/* The lamp may be NULL. */
struct waveform waveform_of(const struct lamp *lamp, const struct light_exposure *exposure);
/* Only the pulses that reach into the interval. */
struct light_pulses waveform_pulses(const struct waveform *waveform,
                                    struct light_interval interval);
/* The integral of the brightness, in seconds. */
double waveform_integral(const struct waveform *waveform, struct light_interval interval);

/* Without what lies before time 0. */
struct light_interval exposure_of_row(const struct light_exposure *exposure, uint32_t y);
/* Of no length where they do not meet. */
struct light_interval interval_common(struct light_interval a, struct light_interval b);
double interval_seconds(struct light_interval interval);
double interval_middle_s(struct light_interval interval);

/* Metres from where the object was placed. */
struct point motion_offset(const struct motion *motion, double time_s);
/* Holds every offset. */
struct box motion_range(const struct motion *motion);

#endif
