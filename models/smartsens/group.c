/* Group hold: sections 8.4 and 9.5. */
#include "models/smartsens/smartsens.h"

#include <string.h>

enum hold_code { HOLD_OPEN = 0x00, HOLD_LAUNCH = 0x30 };
enum command { COMMAND_OPEN = 0, COMMAND_CLOSE = 1, COMMAND_LAUNCH = 4, COMMAND_APPLY = 6 };

static void apply(struct sc *sensor, const struct group *group)
{
    for (uint32_t i = 0; i < group->count; i++) {
        register_bank_write(sensor->chip->bank, group->writes[i].address, group->writes[i].value);
        sc_mark_written(sensor, group->writes[i].address);
    }
}

static void apply_launch(struct sc *sensor, uint32_t index)
{
    struct group_hold *hold = &sensor->hold;
    struct launch *launch = &hold->launches[index];
    apply(sensor, &launch->group);
    hold->launch_count--;
    memmove(launch, launch + 1, (hold->launch_count - index) * sizeof *launch);
}

/* Applies those whose line has come by a cycle, and waits for the next. */
static bool apply_due(struct sc *sensor, uint64_t cycle)
{
    struct group_hold *hold = &sensor->hold;
    const uint32_t before = hold->launch_count;
    uint64_t next = UINT64_MAX;
    for (uint32_t i = 0; i < hold->launch_count;) {
        const uint64_t due = hold->launches[i].frames == 0 ? hold->launches[i].due : UINT64_MAX;
        if (due != UINT64_MAX && due <= cycle) {
            apply_launch(sensor, i);
        } else {
            next = MIN(next, due);
            i++;
        }
    }
    cancel(sensor, &hold->line_comes);
    if (next != UINT64_MAX) {
        schedule(sensor, &hold->line_comes, next);
    }
    return hold->launch_count < before;
}

static void line_comes(void *context)
{
    apply_due(context, now_cycle(context));
    sc_settle(context);
}

/* A slow host may need a frame or two to fill a group. */
static void check_left_open(struct sc *sensor)
{
    enum { PATIENCE_FRAMES = 3 };
    struct group_hold *hold = &sensor->hold;
    if (hold->open == NULL || hold->open->count == 0 || ++hold->frames_open != PATIENCE_FRAMES) {
        return;
    }
    const bool one_group = has(sensor, GROUP_HOLD);
    chip_report(sensor->chip, GROUP_LEFT_OPEN,
                "a group has been open for %d frames, so no write has taken effect since "
                "0x%04X=0x%02X. Close it with 0x%04X=0x%02X.",
                PATIENCE_FRAMES, hold->open->writes[0].address, hold->open->writes[0].value,
                field_of(sensor, one_group ? GROUP_HOLD : GROUP_COMMAND)->address,
                one_group ? HOLD_LAUNCH : COMMAND_CLOSE << 4 | (int)(hold->open - hold->groups));
}

bool sc_group_frame_begins(struct sc *sensor, uint64_t cycle)
{
    struct group_hold *hold = &sensor->hold;
    check_left_open(sensor);
    for (uint32_t i = 0; i < hold->launch_count; i++) {
        struct launch *launch = &hold->launches[i];
        if (launch->frames == 0) {
            launch->due = cycle; /* its line was past the end of its frame */
        } else if (--launch->frames == 0) {
            launch->due = cycle + (uint64_t)launch->lines * get(sensor, HTS);
        }
    }
    return apply_due(sensor, cycle);
}

bool sc_group_flush(struct sc *sensor)
{
    const bool any = sensor->hold.launch_count > 0;
    while (sensor->hold.launch_count > 0) {
        apply_launch(sensor, 0);
    }
    cancel(sensor, &sensor->hold.line_comes);
    return any;
}

static void launch(struct sc *sensor, const struct group *group, uint32_t frames, uint32_t lines)
{
    struct group_hold *hold = &sensor->hold;
    if (hold->launch_count == MAX_LAUNCHES) {
        chip_report(sensor->chip, GROUP_SEQUENCE,
                    "%d launches already wait for their frames, so the oldest is applied now. "
                    "Launch a group once a frame at most.",
                    MAX_LAUNCHES);
        apply_launch(sensor, 0);
    }
    hold->launches[hold->launch_count++] = (struct launch){*group, frames + 1, lines, 0};
}

static void open_group(struct sc *sensor, struct group *group)
{
    if (sensor->hold.open != NULL && sensor->hold.open->count > 0) {
        chip_report(sensor->chip, GROUP_SEQUENCE,
                    "a group was opened while one with %u registers was still open. Close that "
                    "first.",
                    sensor->hold.open->count);
    }
    group->count = 0;
    sensor->hold.open = group;
    sensor->hold.frames_open = 0;
}

/* The Mira030's one group. */
static void hold_written(struct sc *sensor, uint8_t value)
{
    struct group_hold *hold = &sensor->hold;
    if (value == HOLD_OPEN) {
        open_group(sensor, &hold->groups[0]);
    } else if (value != HOLD_LAUNCH) {
        chip_report(sensor->chip, GROUP_SEQUENCE,
                    "GROUP_HOLD=0x%02X is ignored. Write 0x00 to open the group, and 0x30 to close "
                    "it.",
                    value);
    } else if (hold->open != NULL) {
        launch(sensor, hold->open, get(sensor, GROUP_FRAME_DELAY), get(sensor, GROUP_LINE_DELAY));
        hold->open = NULL;
    }
}

/* The Mira130's four. A group keeps its registers, and can be launched again. */
static void command_written(struct sc *sensor, uint8_t value)
{
    struct group_hold *hold = &sensor->hold;
    const uint32_t command = value >> 4;
    struct group *group = (value & 0xF) < GROUP_COUNT ? &hold->groups[value & 0xF] : NULL;
    const bool is_open = group != NULL && group == hold->open;
    if (group != NULL && command == COMMAND_OPEN) {
        open_group(sensor, group);
    } else if (is_open && command == COMMAND_CLOSE) {
        hold->open = NULL;
    } else if (group != NULL && !is_open && command == COMMAND_APPLY) {
        apply(sensor, group);
    } else if (group != NULL && !is_open && command == COMMAND_LAUNCH) {
        launch(sensor, group, get(sensor, GROUP_DELAY), 0);
    } else {
        chip_report(sensor->chip, GROUP_SEQUENCE,
                    "GROUP_COMMAND=0x%02X is ignored. For a group X of 0 to 3, write 0x0X, the "
                    "registers, 0x1X, and then 0x4X or 0x6X.",
                    value);
    }
}

static void stage(struct sc *sensor, uint16_t address, uint8_t value)
{
    struct group *group = sensor->hold.open;
    uint32_t i = 0;
    while (i < group->count && group->writes[i].address != address) {
        i++;
    }
    if (i == sensor->traits->group_size) {
        chip_report(sensor->chip, GROUP_OVERFLOW,
                    "the open group already holds its %u registers, so 0x%04X=0x%02X is assumed "
                    "to be dropped. Close the group sooner, or write the rest outside it.",
                    i, address, value);
        return;
    }
    group->writes[i].address = address;
    group->writes[i].value = value;
    group->count = MAX(group->count, i + 1);
}

bool sc_group_takes(struct sc *sensor, uint16_t address, uint8_t value, uint8_t previous)
{
    if (holds(sensor, GROUP_HOLD, address)) {
        hold_written(sensor, value);
    } else if (holds(sensor, GROUP_COMMAND, address)) {
        command_written(sensor, value);
    } else if (sensor->hold.open != NULL) {
        sensor->chip->bank->values[address] = previous;
        stage(sensor, address, value);
    } else {
        return false;
    }
    return true;
}

void sc_group_clear(struct sc *sensor)
{
    cancel(sensor, &sensor->hold.line_comes);
    sc_group_init(sensor);
}

void sc_group_init(struct sc *sensor)
{
    sensor->hold = (struct group_hold){.line_comes = {.fire = line_comes, .context = sensor}};
}
