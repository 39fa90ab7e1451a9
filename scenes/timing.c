#include "scenes/timing.h"

#include "sim/core/portable_math.h"

static const struct light_interval ALWAYS = {0, UINT64_MAX};

struct light_interval interval_common(struct light_interval a, struct light_interval b)
{
    const uint64_t start = MAX(a.start_ps, b.start_ps);
    const uint64_t end = MIN(a.end_ps, b.end_ps);
    return (struct light_interval){start, MAX(start, end)};
}

struct light_interval exposure_of_row(const struct light_exposure *exposure, uint32_t y)
{
    return light_since_zero(light_row_interval(exposure->first_row, exposure->row_delay_ps, y));
}

double interval_seconds(struct light_interval interval)
{
    return (double)(interval.end_ps - interval.start_ps) / PS_PER_S;
}

double interval_middle_s(struct light_interval interval)
{
    return (double)interval.start_ps / PS_PER_S + interval_seconds(interval) / 2;
}

struct waveform waveform_of(const struct lamp *lamp, const struct light_exposure *exposure)
{
    if (lamp != NULL && lamp->strobed) {
        return (struct waveform){lamp, exposure->strobes[lamp->strobe]};
    }
    return (struct waveform){lamp, {&ALWAYS, 1}};
}

struct light_pulses waveform_pulses(const struct waveform *waveform, struct light_interval interval)
{
    const struct light_pulses all = waveform->pulses;
    if (all.count == 0) {
        return all;
    }
    size_t first = 0;
    for (size_t limit = all.count; first < limit;) {
        const size_t middle = first + (limit - first) / 2;
        if (all.intervals[middle].end_ps <= interval.start_ps) {
            first = middle + 1;
        } else {
            limit = middle;
        }
    }
    size_t end = first;
    while (end < all.count && all.intervals[end].start_ps < interval.end_ps) {
        end++;
    }
    return (struct light_pulses){all.intervals + first, end - first};
}

/* Of 1 + depth * cos(2 pi f t), written as a product so that short intervals lose no digits. */
static double flicker_integral(const struct lamp *lamp, struct light_interval interval)
{
    const double seconds = interval_seconds(interval);
    if (lamp == NULL || lamp->flicker_hz == 0) {
        return seconds;
    }
    const double hz = lamp->flicker_hz;
    const double swing = portable_cos(hz * interval_middle_s(interval) + lamp->flicker_phase);
    const double integral =
        seconds + lamp->flicker_depth * swing * portable_sin(hz * seconds / 2) / (PI * hz);
    return MAX(integral, 0);
}

double waveform_integral(const struct waveform *waveform, struct light_interval interval)
{
    const struct light_pulses pulses = waveform_pulses(waveform, interval);
    double sum = 0;
    for (size_t i = 0; i < pulses.count; i++) {
        sum += flicker_integral(waveform->lamp, interval_common(pulses.intervals[i], interval));
    }
    return sum;
}

static double distance_along_path(const struct motion *motion, double time_s)
{
    const double length = motion->path[motion->count - 1].travelled;
    const double laps = MAX(time_s - motion->start_s, 0) * motion->speed / length;
    switch (motion->repeat) {
    case REPEAT_LOOP:
        return length * (laps - floor(laps));
    case REPEAT_BOUNCE:
        return length * (1 - fabs(laps - 2 * floor(laps / 2) - 1));
    default:
        return length * MIN(laps, 1);
    }
}

struct point motion_offset(const struct motion *motion, double time_s)
{
    if (motion->path == NULL) {
        return (struct point){0, 0};
    }
    const double travelled = distance_along_path(motion, time_s);
    size_t next = 1;
    while (next + 1 < motion->count && motion->path[next].travelled < travelled) {
        next++;
    }
    const struct waypoint from = motion->path[next - 1];
    const struct waypoint to = motion->path[next];
    const double share = (travelled - from.travelled) / (to.travelled - from.travelled);
    const struct point leg = point_minus(to.offset, from.offset);
    return (struct point){from.offset.x + share * leg.x, from.offset.y + share * leg.y};
}

struct box motion_range(const struct motion *motion)
{
    struct box range = {{0, 0}, {0, 0}};
    for (size_t i = 0; i < motion->count; i++) {
        range = box_with(range, motion->path[i].offset);
    }
    return range;
}
