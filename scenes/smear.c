#include "scenes/smear.h"

static const double STEPS_PER_PIXEL = 4;
/* Far outside any array, and far inside int32_t. */
static const double FARTHEST_PX = 1 << 28;
static const double GOLDEN_RATIO = 0.6180339887498949;

struct tracer {
    struct smear *smear;
    const struct motion *motion;
    double pixels_per_metre;
    const struct waveform *waveform;
    double total; /* of all weights */
};

static void add_tap(struct smear *smear, int32_t right, int32_t down, double weight)
{
    if ((float)weight <= 0) {
        return;
    }
    /* A path only comes back to pixels that it has just touched, or too seldom to matter. */
    for (size_t back = 1; back <= MIN(smear->count, 8); back++) {
        struct tap *tap = &smear->taps[smear->count - back];
        if (tap->right == right && tap->down == down) {
            tap->weight += (float)weight;
            return;
        }
    }
    smear->taps[smear->count++] = (struct tap){right, down, (float)weight};
    smear->right = span_union(smear->right, (struct span){right, right + 1});
    smear->down = span_union(smear->down, (struct span){down, down + 1});
}

static void add_moment(struct tracer *tracer, double time_s, double weight)
{
    const struct point offset = motion_offset(tracer->motion, time_s);
    const double x = clamp(offset.x * tracer->pixels_per_metre, -FARTHEST_PX, FARTHEST_PX);
    const double y = clamp(offset.y * tracer->pixels_per_metre, -FARTHEST_PX, FARTHEST_PX);
    const int32_t right = (int32_t)floor(x);
    const int32_t down = (int32_t)floor(y);
    const struct point part = {x - right, y - down};
    add_tap(tracer->smear, right, down, weight * (1 - part.x) * (1 - part.y));
    add_tap(tracer->smear, right + 1, down, weight * part.x * (1 - part.y));
    add_tap(tracer->smear, right, down + 1, weight * (1 - part.x) * part.y);
    add_tap(tracer->smear, right + 1, down + 1, weight * part.x * part.y);
    tracer->total += weight;
}

static void add_pulse(struct tracer *tracer, struct light_interval pulse, double most_steps)
{
    const double seconds = interval_seconds(pulse);
    const double travel_px = tracer->motion->speed * seconds * tracer->pixels_per_metre;
    const uint64_t steps = 1 + (uint64_t)MIN(travel_px * STEPS_PER_PIXEL, most_steps);
    const uint64_t length_ps = pulse.end_ps - pulse.start_ps;
    const bool sparse = travel_px > 8.0 * (double)steps;
    struct light_interval step = {0, pulse.start_ps};
    for (uint64_t i = 0; i < steps; i++) {
        step.start_ps = step.end_ps;
        step.end_ps += length_ps / steps + (i < length_ps % steps);
        double time_s = interval_middle_s(step);
        if (sparse) {
            /* Even steps could fall in time with a path that repeats, and freeze it. */
            const double scatter = (double)i * GOLDEN_RATIO;
            time_s += (scatter - floor(scatter) - 0.5) * interval_seconds(step);
        }
        add_moment(tracer, time_s, waveform_integral(tracer->waveform, step));
    }
}

static void add_pulses(struct tracer *tracer, struct light_interval interval)
{
    const struct light_pulses pulses = waveform_pulses(tracer->waveform, interval);
    const size_t stride = pulses.count / SMEAR_MAX_PULSES + 1;
    double lit_s = 0;
    for (size_t i = 0; i < pulses.count; i += stride) {
        lit_s += interval_seconds(interval_common(pulses.intervals[i], interval));
    }
    for (size_t i = 0; i < pulses.count; i += stride) {
        const struct light_interval pulse = interval_common(pulses.intervals[i], interval);
        if (pulse.end_ps > pulse.start_ps) {
            add_pulse(tracer, pulse, SMEAR_MAX_STEPS * (interval_seconds(pulse) / lit_s));
        }
    }
}

void smear_hold_still(struct smear *smear)
{
    smear->right = smear->down = (struct span){0, 1};
    smear->taps[0] = (struct tap){0, 0, 1};
    smear->count = 1;
}

void smear_trace(struct smear *smear, const struct object *object, double pixels_per_metre,
                 const struct waveform *waveform, struct light_interval exposure)
{
    const struct waveform steady = waveform_of(NULL, NULL);
    struct tracer tracer = {smear, &object->motion, pixels_per_metre, waveform, 0};
    smear->count = 0;
    smear->right = smear->down = (struct span){0, 0};
    if (exposure.end_ps == exposure.start_ps) {
        exposure.end_ps += exposure.end_ps < UINT64_MAX;
    }
    if (waveform_integral(waveform, exposure) == 0) {
        tracer.waveform = &steady;
    }
    const struct light_interval seen = interval_common(exposure, object->present);
    add_pulses(&tracer, seen);
    if (smear->count == 0) {
        return;
    }
    const double share =
        waveform_integral(tracer.waveform, seen) / waveform_integral(tracer.waveform, exposure);
    for (size_t i = 0; i < smear->count; i++) {
        smear->taps[i].weight = (float)(smear->taps[i].weight / tracer.total * share);
    }
}
