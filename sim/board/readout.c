/* A frame's time on the link, and its delivery to the user when it ends. */
#include "sim/board/board.h"

#include "sim/core/util.h"

static void deliver_lane_event(void *context, const mirasim_lane_event *event)
{
    mirasim_sensor *sensor = context;
    CALL_USER(sensor->board, sensor->on_lane, sensor->lane_user, sensor, event)
}

static void deliver_packet(void *context, const mirasim_packet *packet)
{
    mirasim_sensor *sensor = context;
    CALL_USER(sensor->board, sensor->on_packet, sensor->packet_user, sensor, packet)
    if (sensor->on_lane != NULL) {
        dphy_send_packet(&sensor->readout.dphy, packet);
    }
}

static void deliver_frame(mirasim_sensor *sensor, bool with_pixels)
{
    const struct frame_plan *plan = &sensor->readout.plan;
    const struct csi2_schedule *schedule = &sensor->readout.schedule;
    const uint32_t dropped_bits = plan->span.adc_bits - plan->span.output_bits;
    const bool with_statistics =
        with_pixels && schedule->closed && schedule->format.embedded_size > 0;
    const mirasim_link link = {MIRASIM_LINK_CSI2, schedule->phy.lanes, schedule->phy.lane_bps};
    char color_filter[LIGHT_TILE * LIGHT_TILE + 1];
    plan_color_filter(sensor->model->physics, &plan->span, color_filter);
    const mirasim_frame frame = {
        .index = sensor->frame_count - 1,
        .width = schedule->format.width,
        .height = csi2_schedule_lines(schedule),
        .bits = schedule->format.bits,
        .pixels = with_pixels ? sensor->cache.pixels : NULL,
        .complete = schedule->closed && schedule->rows == plan->rows && schedule->row_stride == 1,
        .start_ps = plan_row_time_ps(plan, 0),
        .end_ps = schedule->end_ps,
        .period_ps = plan->period_ps,
        .exposure_start_ps = plan->exposure.start_ps,
        .exposure_ps = plan->exposure.end_ps - plan->exposure.start_ps,
        .analog_gain = plan->span.analog_gain,
        .black_level = plan->span.black_code >> dropped_bits,
        .white_level = plan->span.white_code >> dropped_bits,
        .color_filter = color_filter,
        .link = &link,
        .statistics = with_statistics ? sensor->cache.embedded + CSI2_HEADER_SIZE : NULL,
        .statistics_size = with_statistics ? schedule->format.embedded_size : 0};
    CALL_USER(sensor->board, sensor->on_frame, sensor->frame_user, sensor, &frame)
}

static void end_frame(void *context)
{
    mirasim_sensor *sensor = context;
    struct readout *readout = &sensor->readout;
    const bool with_pixels = sensor->on_frame != NULL && sensor->frame_wants_pixels;
    const bool with_packets = sensor->on_packet != NULL || sensor->on_lane != NULL;
    const bool failed = (with_pixels || with_packets) && !render_frame(sensor, with_pixels);
    sensor->frame_count++;
    readout->active = false;
    if (with_packets && !failed) {
        csi2_send_frame(&readout->schedule, sensor->cache.lines, sensor->cache.embedded,
                        deliver_packet, sensor);
    }
    dphy_end_frame(&readout->dphy, readout->schedule.end_ps, readout->schedule.closed);
    dphy_configure(&readout->dphy, &readout->next_phy, sensor->board->timeline.now_ps);
    if (sensor->on_frame != NULL && !failed) {
        deliver_frame(sensor, with_pixels);
    }
    signal_set(readout->link_signal, 0);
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
    return !readout->active && readout->dphy.time_ps <= chip->timeline->now_ps;
}

void chip_begin_frame(struct chip *chip, const struct frame_plan *plan,
                      const struct csi2_format *format)
{
    struct readout *readout = &chip->sensor->readout;
    readout->active = true;
    readout->plan = *plan;
    readout->spans[0] = (struct span){0, plan->span};
    readout->span_count = 1;
    readout->temperature_c = chip->temperature_c;
    csi2_schedule_frame(&readout->schedule, &readout->plan, format, &readout->dphy.settings);
    timeline_schedule(chip->timeline, &readout->end, readout->schedule.end_ps);
    signal_set(readout->link_signal, 1);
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
    csi2_schedule_cut(&readout->schedule, chip->timeline->now_ps);
    timeline_schedule(chip->timeline, &readout->end, readout->schedule.end_ps);
    return true;
}

bool chip_break_frame(struct chip *chip)
{
    struct readout *readout = &chip->sensor->readout;
    if (!readout->active) {
        return false;
    }
    csi2_schedule_break(&readout->schedule, chip->timeline->now_ps);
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
