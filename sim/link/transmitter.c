#include "sim/link/transmitter.h"

#include "sim/core/util.h"

uint32_t link_schedule_lines(const struct link_schedule *schedule)
{
    const uint32_t stride = schedule->row_stride;
    return schedule->frame.line_size > 0 ? (schedule->rows + stride - 1) / stride : 0;
}

uint64_t link_line_start_ps(const struct link_schedule *schedule, uint32_t line)
{
    return plan_row_time_ps(schedule->plan, line * schedule->row_stride) + schedule->frame.lead_ps +
           schedule->frame.pause_ps;
}

/* When the link is done with all but the tail. */
static uint64_t lines_end_ps(const struct link_schedule *schedule)
{
    const uint32_t lines = link_schedule_lines(schedule);
    return lines > 0 ? link_line_start_ps(schedule, lines - 1) + schedule->frame.line_ps
                     : plan_row_time_ps(schedule->plan, 0) + schedule->frame.lead_ps;
}

static void schedule_tail(struct link_schedule *schedule, uint64_t earliest_ps)
{
    const uint64_t link_free_ps = lines_end_ps(schedule);
    schedule->tail_start_ps = MAX(earliest_ps, link_free_ps);
    schedule->end_ps = schedule->tail_start_ps + schedule->frame.tail_ps;
}

void link_schedule_frame(struct link_schedule *schedule, const struct frame_plan *plan,
                         const struct link_frame *frame)
{
    const uint64_t row_ps = cycles_to_ps(plan->row_cycles, plan->clock.hz);
    const uint64_t rows_a_line = (frame->line_ps + row_ps - 1) / row_ps;
    *schedule = (struct link_schedule){.plan = plan,
                                       .frame = *frame,
                                       .row_stride = (uint32_t)MIN(MAX(rows_a_line, 1), plan->rows),
                                       .rows = plan->rows,
                                       .closed = true};
    schedule_tail(schedule, plan_row_time_ps(plan, plan->rows) + frame->pause_ps);
}

void link_schedule_cut(struct link_schedule *schedule, uint64_t now_ps)
{
    const uint32_t begun = plan_rows_begun(schedule->plan, now_ps);
    if (begun < schedule->rows) {
        schedule->rows = begun;
        schedule_tail(schedule, now_ps);
    }
}

void link_schedule_break(struct link_schedule *schedule, uint64_t now_ps)
{
    const uint32_t begun = plan_rows_begun(schedule->plan, now_ps);
    schedule->rows = MIN(schedule->rows, begun);
    while (link_schedule_lines(schedule) > 0 && lines_end_ps(schedule) > now_ps) {
        schedule->rows--;
    }
    const uint64_t link_free_ps = lines_end_ps(schedule);
    schedule->closed = false;
    schedule->end_ps = MAX(now_ps, link_free_ps);
}
