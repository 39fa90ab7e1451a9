/* Contexts A and B (section 8.2.5), and the frame time that one gives (8.2.1). */
#include "models/mira220/mira220.h"

enum context_sel_bit { SELECT_B = 1 << 0, SELECT_DYNAMICALLY = 1 << 1 };

uint32_t mira220_selected_groups(const struct mira220 *sensor)
{
    return get(sensor, CONTEXT_SEL) & SELECT_B ? ALL_GROUPS : 0;
}

bool mira220_switches_at_once(const struct mira220 *sensor)
{
    return (get(sensor, CONTEXT_SEL) & SELECT_DYNAMICALLY) == 0;
}

struct context mira220_load_context(const struct mira220 *sensor, uint32_t groups_from_b)
{
#define LOAD(group, field) get(sensor, groups_from_b &(group) ? field##_B : (field))
    return (struct context){
        .selected = mira220_selected_groups(sensor),
        .vblank = LOAD(GROUP_VBLANK, VBLANK),
        .vstart = {LOAD(GROUP_VSTART, VSTART1), LOAD(GROUP_VSTART, VSTART2),
                   LOAD(GROUP_VSTART, VSTART3)},
        .vsize = {LOAD(GROUP_VSIZE, VSIZE1), LOAD(GROUP_VSIZE, VSIZE2), LOAD(GROUP_VSIZE, VSIZE3)},
        .frames = LOAD(GROUP_FRAMES, NB_OF_FRAMES),
        .row_length = LOAD(GROUP_ROW_LENGTH, ROW_LENGTH),
        .exp_time = LOAD(GROUP_EXP_TIME, EXP_TIME),
        .hstart = LOAD(GROUP_COLUMNS, HSTART),
        .hsize = LOAD(GROUP_COLUMNS, HSIZE),
        .hflip = LOAD(GROUP_COLUMNS, HFLIP),
        .gain_code = LOAD(GROUP_GAIN, ANALOG_GAIN)};
#undef LOAD
}

/* The present selection, except for the groups that still hold an earlier one. */
static struct context mixed_context(const struct mira220 *sensor, uint32_t held_groups,
                                    uint32_t earlier_selection)
{
    const uint32_t held = mira220_switches_at_once(sensor) ? 0 : held_groups;
    return mira220_load_context(sensor, (earlier_selection & held) |
                                            (mira220_selected_groups(sensor) & ~held));
}

struct context mira220_exposure_context(const struct mira220 *sensor)
{
    /* Between runs no end of exposure is coming, so nothing waits for one. */
    const uint32_t switching_at_end = sensor->master.running ? ~get(sensor, CONTEXT_SW_SEL) : 0;
    return mixed_context(sensor, switching_at_end, sensor->sequencer.selected_at_end);
}

struct context mira220_frame_context(const struct mira220 *sensor)
{
    return mixed_context(sensor, get(sensor, CONTEXT_SW_SEL), sensor->sequencer.selected_at_start);
}

uint32_t mira220_window_rows(const struct context *context)
{
    return context->vsize[0] + context->vsize[1] + context->vsize[2];
}

/* Equation 2, rounded down as vendor drivers do; a part was measured to run at that. */
uint32_t mira220_least_vblank(const struct context *context)
{
    return GLOB_CYCLES / context->row_length + 11;
}

/* Equation 1: a frame is the window plus the blanking, counted in rows. */
uint64_t mira220_frame_cycles(const struct context *context)
{
    const uint32_t vblank = MAX(context->vblank, mira220_least_vblank(context));
    return (uint64_t)context->row_length * (mira220_window_rows(context) + vblank);
}
