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

const struct row_window *plan_find_window(const struct span_plan *span, uint32_t *row)
{
    for (uint32_t i = 0; i < span->window_count; i++) {
        if (*row < span->windows[i].rows) {
            return &span->windows[i];
        }
        *row -= span->windows[i].rows;
    }
    return NULL;
}

int32_t window_array_row(const struct row_window *window, uint32_t row)
{
    const int32_t second = window->in_pairs ? (int32_t)(row % 2) : 0;
    return window->first + window->step * ((int32_t)row - second) +
           (window->step < 0 ? -second : second);
}

uint32_t plan_width(const struct span_plan *span)
{
    const struct digital_stage *digital = &span->digital;
    return digital->enabled
               ? span->columns.count / MAX(digital->column_step, 1) >> digital->bin_columns
               : span->columns.count;
}

uint32_t plan_white_level(const struct span_plan *span)
{
    const uint32_t code = span->digital.enabled ? span->digital.white_code : span->white_code;
    return code >> (span->adc_bits - span->output_bits);
}

uint32_t plan_black_level(const struct span_plan *span)
{
    const float digital = MIN(MAX(span->digital.black_code, 0), (float)span->digital.white_code);
    const uint32_t code = span->digital.enabled ? (uint32_t)digital : span->black_code;
    return code >> (span->adc_bits - span->output_bits);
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
        uint32_t row = y;
        const struct row_window *window = plan_find_window(span, &row);
        row = window != NULL ? (uint32_t)window_array_row(window, row) : y;
        for (uint32_t x = 0; x < side; x++) {
            const uint32_t column =
                span->columns.first + (span->mirror ? span->columns.count - 1 - x : x);
            const uint8_t filter = physics->array.filter[row % LIGHT_TILE][column % LIGHT_TILE];
            tile[y * side + x] = physics->filter_letters[filter];
        }
    }
}
