#include "sim/pixel/plan.h"

#include "sim/core/util.h"

#include <string.h>

uint64_t plan_row_time_ps(const struct frame_plan *plan, uint32_t row)
{
    return clock_time_ps(&plan->clock, plan->first_cycle + (uint64_t)row * plan->row_cycles);
}

uint32_t plan_rows_begun(const struct frame_plan *plan, uint64_t time_ps)
{
    const uint64_t cycle = clock_cycle_at(&plan->clock, time_ps);
    const uint64_t elapsed = cycle > plan->first_cycle ? cycle - plan->first_cycle : 0;
    return (uint32_t)MIN((elapsed + plan->row_cycles - 1) / plan->row_cycles, plan->rows);
}

int32_t plan_array_row(const struct span_plan *span, uint32_t row)
{
    for (uint32_t i = 0; i < span->window_count; i++) {
        const struct row_window *window = &span->windows[i];
        if (row < window->rows) {
            return window->first + window->step * (int32_t)row;
        }
        row -= window->rows;
    }
    return -1;
}

struct column_range column_overlap(struct column_range a, struct column_range b)
{
    const uint32_t first = MAX(a.first, b.first);
    const uint32_t end = MIN(a.first + a.count, b.first + b.count);
    return (struct column_range){first, end > first ? end - first : 0};
}

static bool repeats_every_two(const struct light_array *array)
{
    for (uint32_t y = 0; y < LIGHT_TILE; y++) {
        for (uint32_t x = 0; x < LIGHT_TILE; x++) {
            if (array->filter[y][x] != array->filter[y % 2][x % 2]) {
                return false;
            }
        }
    }
    return true;
}

void plan_color_filter(const struct pixel_physics *physics, const struct span_plan *span,
                       char tile[LIGHT_TILE * LIGHT_TILE + 1])
{
    memset(tile, 0, LIGHT_TILE * LIGHT_TILE + 1);
    if (physics->filter_letters[0] == '\0') {
        return;
    }
    const uint32_t side = repeats_every_two(&physics->array) ? 2 : LIGHT_TILE;
    for (uint32_t y = 0; y < side; y++) {
        const uint32_t row = (uint32_t)plan_array_row(span, y);
        for (uint32_t x = 0; x < side; x++) {
            const uint32_t column =
                span->columns.first + (span->mirror ? span->columns.count - 1 - x : x);
            const uint8_t filter = physics->array.filter[row % LIGHT_TILE][column % LIGHT_TILE];
            tile[y * side + x] = physics->filter_letters[filter];
        }
    }
}
