/* Event detection (section 5.2.2), after the vendor's emulator of the Mira050's. */
#include "models/mira016/mira016.h"

#include <string.h>

enum { TILE_COUNT = PLAN_TILES_A_SIDE * PLAN_TILES_A_SIDE };

static bool tile_changed(const struct mira016 *sensor, uint64_t sum, uint64_t reference)
{
    const uint64_t share = reference >> (1 + mira016_setting(sensor, TILE_THRESHOLD));
    const uint64_t change = sum > reference ? sum - reference : reference - sum;
    return change > share && change > mira016_setting(sensor, TILE_MIN_THRESHOLD);
}

static void compare_tiles(struct mira016 *sensor, const uint64_t *sums)
{
    uint32_t flags = 0;
    uint32_t count = 0;
    for (uint32_t tile = 0; tile < TILE_COUNT; tile++) {
        if ((mira016_setting(sensor, TILE_DISABLE_MASK) >> tile & 1) == 0 &&
            tile_changed(sensor, sums[tile], sensor->events.reference[tile])) {
            flags |= 1U << tile;
            count++;
        }
    }
    set_reg(sensor, SIM_FLAGGED_TILES, flags);
    if (count < mira016_setting(sensor, MIN_FLAGGED_TILES) ||
        count > mira016_setting(sensor, MAX_FLAGGED_TILES)) {
        return;
    }
    set_reg(sensor, SIM_EVENT_COUNT, reg(sensor, SIM_EVENT_COUNT) + 1);
    const uint32_t target = mira016_setting(sensor, AUTO_SWITCHTO_CNTXT);
    if (mira016_setting(sensor, EN_AUTO_CNTXT_SWITCH) &&
        target != reg(sensor, NEXT_ACTIVE_CONTEXT)) {
        set_reg(sensor, NEXT_ACTIVE_CONTEXT, target);
        mira016_replan(sensor);
    }
}

void mira016_tiles_summed(void *state, const struct statistics *statistics)
{
    struct mira016 *sensor = state;
    struct events *events = &sensor->events;
    uint64_t sums[TILE_COUNT];
    for (uint32_t tile = 0; tile < TILE_COUNT; tile++) {
        sums[tile] = statistics->tile_sums[tile / PLAN_TILES_A_SIDE][tile % PLAN_TILES_A_SIDE] >>
                     mira016_setting(sensor, TILE_DISCARD_NR_BITS);
    }
    /* Frames of different contexts cannot be compared. */
    const bool comparable =
        events->has_reference && events->context_index == sensor->sequencer.context_index;
    if (comparable) {
        compare_tiles(sensor, sums);
    }
    if (!comparable || events->frames_since_copy++ >= mira016_setting(sensor, CPY_TILES_INTERVAL)) {
        *events = (struct events){.has_reference = true,
                                  .context_index = sensor->sequencer.context_index};
        memcpy(events->reference, sums, sizeof sums);
    }
}
