/* ILLUM_TRIGGER (section 8.5.1), with the delay, width and count that vendor code shows. */
#include "models/mira220/mira220.h"

#include <string.h>

/* Whether a pulse is on at a cycle. Brings next_edge forward to the train's next change. */
static bool train_is_on(const struct pulse_train *train, uint64_t cycle, uint64_t *next_edge)
{
    uint64_t start = train->start;
    for (uint32_t pulse = 0; pulse < train->count; pulse++) {
        if (cycle < start) {
            *next_edge = MIN(*next_edge, start);
            return false;
        }
        if (train->width == OPEN_ENDED) {
            return true;
        }
        if (cycle < start + train->width) {
            *next_edge = MIN(*next_edge, start + train->width);
            return true;
        }
        start += train->width + train->gap;
    }
    return false;
}

void mira220_illumination_update(struct mira220 *sensor)
{
    struct illumination *illumination = &sensor->illumination;
    /* The cycle that is running now, not the next one to begin. */
    const uint64_t after = clock_cycle_at(&sensor->clock, now_ps(sensor) + 1);
    uint64_t next_edge = OPEN_ENDED;
    bool on = false;
    for (size_t i = 0; i < COUNT_OF(illumination->trains); i++) {
        on = train_is_on(&illumination->trains[i], after - 1, &next_edge) || on;
    }
    cancel(sensor, &illumination->next_edge);
    if (next_edge != OPEN_ENDED) {
        schedule(sensor, &illumination->next_edge, next_edge);
    }
    const bool stopped = !on && next_edge == OPEN_ENDED && !sensor->master.running &&
                         !mira220_armed(sensor) && !mira220_busy(sensor);
    drive(sensor, ILLUM_TRIGGER,
          stopped || !get(sensor, ILLUM_EN) ? get(sensor, ILLUM_IDLE_LEVEL) != 0
                                            : on == (get(sensor, ILLUM_POL) != 0));
}

void mira220_illumination_plan(struct mira220 *sensor, bool new_exposure, uint32_t row_length)
{
    const struct sequencer *sequencer = &sensor->sequencer;
    struct illumination *illumination = &sensor->illumination;
    struct pulse_train *trains = illumination->trains;
    if (new_exposure) {
        memmove(trains + 1, trains, sizeof illumination->trains - sizeof *trains);
    }
    const uint64_t delay = (uint64_t)get(sensor, ILLUM_DELAY) * row_length;
    const uint64_t width = (uint64_t)get(sensor, ILLUM_WIDTH) * row_length;
    const uint64_t exposure =
        sequencer->end == OPEN_ENDED ? OPEN_ENDED : sequencer->end - sequencer->start;
    /* A slave cannot know of a request in advance, so there both signs delay. */
    const bool leads = get(sensor, ILLUM_DELAY_SIGN) && !sequencer->in_slave_mode;
    trains[0] = (struct pulse_train){
        .start = leads ? sequencer->start - MIN(delay, sequencer->start) : sequencer->start + delay,
        .width = width > 0 ? width : exposure,
        .gap = (uint64_t)get(sensor, ILLUM_GAP) * row_length,
        .count = MAX(get(sensor, ILLUM_PULSES), 1)};
    mira220_illumination_update(sensor);
}

void mira220_illumination_close(struct mira220 *sensor, uint64_t exposure_cycles)
{
    struct pulse_train *train = &sensor->illumination.trains[0];
    if (train->width == OPEN_ENDED) {
        train->width = exposure_cycles;
    }
    mira220_illumination_update(sensor);
}

void mira220_illumination_cancel(struct mira220 *sensor, bool all)
{
    struct illumination *illumination = &sensor->illumination;
    memset(illumination->trains, 0, all ? sizeof illumination->trains : sizeof(struct pulse_train));
    mira220_illumination_update(sensor);
}

static void edge_is_due(void *context)
{
    mira220_illumination_update(context);
}

void mira220_illumination_init(struct mira220 *sensor)
{
    sensor->illumination.next_edge = (struct event){.fire = edge_is_due, .context = sensor};
}
