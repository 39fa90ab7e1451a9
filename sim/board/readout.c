/* A frame's time on the link, and its delivery to the user when it ends. */
#include "sim/board/board.h"

#include "sim/core/util.h"

static void deliver_lane_event(void *context, const mirasim_lane_event *event)
{
    mirasim_sensor *sensor = context;
    CALL_USER(sensor->board, sensor->on_lane, sensor->lane_user, sensor, event)
}

/* Every link sends its lines from where they were built. */
static int32_t line_in(const mirasim_sensor *sensor, const mirasim_packet *packet, uint32_t lines)
{
    const size_t line_size = sensor->readout.schedule.frame.line_size;
    const uintptr_t offset = (uintptr_t)packet->bytes - (uintptr_t)sensor->cache.lines;
    return sensor->cache.lines != NULL && offset < lines * line_size ? (int32_t)(offset / line_size)
                                                                     : -1;
}

static void deliver_packet(void *context, const mirasim_packet *sent)
{
    mirasim_sensor *sensor = context;
    mirasim_packet packet = *sent;
    packet.frame_lines = link_schedule_lines(&sensor->readout.schedule);
    packet.line = line_in(sensor, sent, packet.frame_lines);
    CALL_USER(sensor->board, sensor->on_packet, sensor->packet_user, sensor, &packet)
    if (sensor->on_lane != NULL && packet.link->type == MIRASIM_LINK_CSI2) {
        dphy_send_packet(&sensor->readout.dphy, &packet);
    }
}

static uint64_t duration_ps(struct light_interval interval)
{
    return interval.end_ps - interval.start_ps;
}

static void describe_exposure(const struct frame_plan *plan, mirasim_frame *frame)
{
    struct light_interval reported = plan->exposure;
    if (plan->shutter.kind == SHUTTER_TWO_SLOPE) {
        reported.start_ps = plan->earlier_exposure.start_ps;
    }
    if (plan->shutter.kind != SHUTTER_ONCE) {
        frame->exposures_ps[0] = duration_ps(
            plan->shutter.kind == SHUTTER_TWO_SLOPE ? reported : plan->earlier_exposure);
        frame->exposures_ps[1] = duration_ps(plan->exposure);
    }
    frame->exposure_start_ps = light_since_zero(reported).start_ps;
    frame->exposure_ps = duration_ps(reported);
    frame->row_delay_ps = (uint64_t)(plan->row_delay_ps + 0.5);
}

static void deliver_frame(mirasim_sensor *sensor, bool with_pixels)
{
    const struct frame_plan *plan = &sensor->readout.plan;
    const struct link_schedule *schedule = &sensor->readout.schedule;
    const bool with_statistics =
        with_pixels && schedule->closed && schedule->frame.statistics_size > 0;
    /* A parallel host may leave the low pads unwired. */
    const uint32_t unsampled_bits = schedule->frame.link.type == MIRASIM_LINK_DVP
                                        ? plan->span.output_bits - schedule->frame.bits
                                        : 0;
    char color_filter[LIGHT_TILE * LIGHT_TILE + 1];
    plan_color_filter(sensor->model->physics, &plan->span, color_filter);
    mirasim_frame frame = {
        .index = sensor->frame_count - 1,
        .width = schedule->frame.width,
        .height = link_schedule_lines(schedule),
        .bits = schedule->frame.bits,
        .pixels = with_pixels ? sensor->cache.pixels : NULL,
        .complete = schedule->closed && schedule->rows == plan->rows && schedule->row_stride == 1,
        .start_ps = plan_row_time_ps(plan, 0),
        .end_ps = schedule->end_ps,
        .period_ps = plan->period_ps,
        .analog_gain = plan->span.analog_gain,
        .digital_gain = plan->span.digital_gain > 0 ? plan->span.digital_gain : 1,
        .black_level = plan_black_level(&plan->span) >> unsampled_bits,
        .white_level = plan_white_level(&plan->span) >> unsampled_bits,
        .color_filter = color_filter,
        .link = &schedule->frame.link,
        .statistics = with_statistics ? sensor->cache.embedded : NULL,
        .statistics_size = with_statistics ? schedule->frame.statistics_size : 0};
    describe_exposure(plan, &frame);
    CALL_USER(sensor->board, sensor->on_frame, sensor->frame_user, sensor, &frame)
}

static void end_frame(void *context)
{
    mirasim_sensor *sensor = context;
    struct readout *readout = &sensor->readout;
    const struct link_schedule *schedule = &readout->schedule;
    const bool with_pixels = sensor->on_frame != NULL && sensor->frame_wants_pixels;
    const bool with_packets = sensor->on_packet != NULL || sensor->on_lane != NULL;
    const bool with_tiles =
        readout->plan.tiles.enabled && schedule->closed && schedule->rows == readout->plan.rows;
    const bool failed =
        (with_pixels || with_packets || with_tiles) && !render_frame(sensor, with_pixels);
    sensor->frame_count++;
    readout->active = false;
    if (with_packets && !failed) {
        schedule->frame.kind->send_frame(schedule, sensor->cache.lines, sensor->cache.embedded,
                                         deliver_packet, sensor);
    }
    if (schedule->frame.link.type == MIRASIM_LINK_CSI2) {
        dphy_end_frame(&readout->dphy, schedule->end_ps, schedule->closed);
    }
    dphy_configure(&readout->dphy, &readout->next_phy, sensor->board->timeline.now_ps);
    if (sensor->on_frame != NULL && !failed) {
        deliver_frame(sensor, with_pixels);
    }
    signal_set(readout->link_signal, 0);
    if (with_tiles && !failed) {
        sensor->model->part->tiles_summed(sensor->state, &sensor->cache.statistics);
    }
}

void readout_init(mirasim_sensor *sensor)
{
    sensor->readout.end = (struct event){.fire = end_frame, .context = sensor};
    sensor->readout.dphy.context = sensor;
}

void chip_configure_link(struct chip *chip, const struct dphy_settings *settings)
{
    struct readout *readout = &chip->sensor->readout;
    readout->next_phy = *settings;
    if (!readout->active) {
        dphy_configure(&readout->dphy, settings, chip->timeline->now_ps);
    }
}

bool chip_sending_frame(const struct chip *chip)
{
    return chip->sensor->readout.active;
}

bool chip_link_free(const struct chip *chip)
{
    const struct readout *readout = &chip->sensor->readout;
    return !readout->active &&
           MAX(readout->dphy.time_ps, readout->schedule.end_ps) <= chip->timeline->now_ps;
}

struct link_frame *chip_link_frame(struct chip *chip)
{
    return &chip->sensor->readout.schedule.frame;
}

void chip_send_packet(struct chip *chip, const mirasim_packet *packet)
{
    deliver_packet(chip->sensor, packet);
}

void chip_begin_link_frame(struct chip *chip, const struct frame_plan *plan,
                           const struct link_frame *frame)
{
    struct readout *readout = &chip->sensor->readout;
    readout->active = true;
    readout->plan = *plan;
    readout->spans[0] = (struct span){0, plan->span};
    readout->span_count = 1;
    readout->temperature_c = chip->temperature_c;
    link_schedule_frame(&readout->schedule, &readout->plan, frame);
    timeline_schedule(chip->timeline, &readout->end, readout->schedule.end_ps);
    signal_set(readout->link_signal, 1);
}

void chip_begin_frame(struct chip *chip, const struct frame_plan *plan,
                      const struct csi2_format *format)
{
    const struct link_frame frame = csi2_link_frame(format, &chip->sensor->readout.dphy.settings);
    chip_begin_link_frame(chip, plan, &frame);
}

static uint64_t stretched(uint64_t value, double stretch)
{
    return (uint64_t)((double)value * stretch + 0.5);
}

void chip_retime_frame(struct chip *chip, uint64_t end_ps)
{
    struct readout *readout = &chip->sensor->readout;
    struct frame_plan *plan = &readout->plan;
    struct link_schedule *schedule = &readout->schedule;
    const uint64_t start_ps = plan_row_time_ps(plan, 0);
    const double stretch = (double)(end_ps - start_ps) / (double)(schedule->end_ps - start_ps);
    plan->clock = (struct clock){stretched(plan->clock.hz, 1 / stretch), start_ps};
    plan->first_cycle = 0;
    plan->row_delay_ps *= stretch;
    plan->period_ps = stretched(plan->period_ps, stretch);
    schedule->frame.line_ps = stretched(schedule->frame.line_ps, stretch);
    schedule->tail_start_ps = start_ps + stretched(schedule->tail_start_ps - start_ps, stretch);
    schedule->end_ps = end_ps;
    timeline_schedule(chip->timeline, &readout->end, end_ps);
}

static bool rows_remain(const struct chip *chip)
{
    const struct readout *readout = &chip->sensor->readout;
    return readout->active &&
           plan_rows_begun(&readout->plan, chip->timeline->now_ps) < readout->schedule.rows;
}

bool chip_change_span(struct chip *chip, const struct span_plan *span)
{
    struct readout *readout = &chip->sensor->readout;
    if (!rows_remain(chip)) {
        return false;
    }
    /* Past the limit, the latest change takes the place of the one before. */
    readout->span_count = MIN(readout->span_count + 1, (uint32_t)FRAME_MAX_SPANS);
    readout->spans[readout->span_count - 1] =
        (struct span){plan_rows_begun(&readout->plan, chip->timeline->now_ps), *span};
    return true;
}

bool chip_cut_frame(struct chip *chip)
{
    struct readout *readout = &chip->sensor->readout;
    if (!rows_remain(chip)) {
        return false;
    }
    link_schedule_cut(&readout->schedule, chip->timeline->now_ps);
    timeline_schedule(chip->timeline, &readout->end, readout->schedule.end_ps);
    return true;
}

bool chip_break_frame(struct chip *chip)
{
    struct readout *readout = &chip->sensor->readout;
    if (!readout->active) {
        return false;
    }
    link_schedule_break(&readout->schedule, chip->timeline->now_ps);
    timeline_cancel(chip->timeline, &readout->end);
    end_frame(chip->sensor);
    return true;
}

void mirasim_sensor_on_frame(mirasim_sensor *sensor, bool with_pixels, mirasim_frame_fn *callback,
                             void *user)
{
    sensor->on_frame = callback;
    sensor->frame_user = user;
    sensor->frame_wants_pixels = with_pixels;
}

void mirasim_sensor_on_packet(mirasim_sensor *sensor, mirasim_packet_fn *callback, void *user)
{
    sensor->on_packet = callback;
    sensor->packet_user = user;
}

void mirasim_sensor_on_lane(mirasim_sensor *sensor, mirasim_lane_fn *callback, void *user)
{
    sensor->on_lane = callback;
    sensor->lane_user = user;
    sensor->readout.dphy.watcher = callback != NULL ? deliver_lane_event : NULL;
}
