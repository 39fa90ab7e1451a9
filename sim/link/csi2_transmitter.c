#include "sim/link/csi2_transmitter.h"

#include "sim/core/util.h"

static size_t long_packet_size(size_t payload_size)
{
    return CSI2_HEADER_SIZE + payload_size + CSI2_CRC_SIZE;
}

static uint32_t line_payload_size(const struct csi2_format *format)
{
    return format->width * format->bits / 8;
}

size_t csi2_line_size(const struct csi2_format *format)
{
    return long_packet_size(line_payload_size(format));
}

static uint64_t marked_packet_ps(const struct dphy_settings *phy, size_t size, bool markers)
{
    return dphy_packet_ps(phy, size) + (markers ? 2 * dphy_packet_ps(phy, CSI2_HEADER_SIZE) : 0);
}

uint64_t csi2_line_ps(const struct csi2_format *format, const struct dphy_settings *phy)
{
    return format->lines ? marked_packet_ps(phy, csi2_line_size(format), format->line_markers) : 0;
}

uint32_t csi2_schedule_lines(const struct csi2_schedule *schedule)
{
    const uint32_t stride = schedule->row_stride;
    return schedule->format.lines ? (schedule->rows + stride - 1) / stride : 0;
}

/* Every line follows its row by the time that Frame Start takes. */
static uint64_t line_start_ps(const struct csi2_schedule *schedule, uint32_t line)
{
    return plan_row_time_ps(schedule->plan, line * schedule->row_stride) +
           schedule->short_packet_ps;
}

/* When the link is done with Frame Start and the lines. */
static uint64_t lines_end_ps(const struct csi2_schedule *schedule)
{
    const uint32_t lines = csi2_schedule_lines(schedule);
    return lines > 0 ? line_start_ps(schedule, lines - 1) + schedule->line_ps
                     : line_start_ps(schedule, 0);
}

static void schedule_tail(struct csi2_schedule *schedule, uint64_t earliest_ps)
{
    const struct csi2_format *format = &schedule->format;
    const uint64_t link_free_ps = lines_end_ps(schedule);
    schedule->tail_ps = MAX(earliest_ps, link_free_ps);
    schedule->end_ps = schedule->tail_ps + schedule->short_packet_ps;
    if (format->embedded_size > 0) {
        schedule->end_ps += marked_packet_ps(
            &schedule->phy, long_packet_size(format->embedded_size), format->embedded_markers);
    }
}

void csi2_schedule_frame(struct csi2_schedule *schedule, const struct frame_plan *plan,
                         const struct csi2_format *format, const struct dphy_settings *phy)
{
    const uint64_t line_ps = csi2_line_ps(format, phy);
    const uint64_t row_ps = cycles_to_ps(plan->row_cycles, plan->clock.hz);
    const uint64_t rows_a_line = (line_ps + row_ps - 1) / row_ps;
    *schedule = (struct csi2_schedule){.plan = plan,
                                       .format = *format,
                                       .phy = *phy,
                                       .short_packet_ps = dphy_packet_ps(phy, CSI2_HEADER_SIZE),
                                       .line_ps = line_ps,
                                       .row_stride = (uint32_t)MIN(MAX(rows_a_line, 1), plan->rows),
                                       .rows = plan->rows,
                                       .closed = true};
    schedule_tail(schedule, plan_row_time_ps(plan, plan->rows));
}

void csi2_schedule_cut(struct csi2_schedule *schedule, uint64_t now_ps)
{
    const uint32_t begun = plan_rows_begun(schedule->plan, now_ps);
    if (begun < schedule->rows) {
        schedule->rows = begun;
        schedule_tail(schedule, now_ps);
    }
}

void csi2_schedule_break(struct csi2_schedule *schedule, uint64_t now_ps)
{
    const uint32_t begun = plan_rows_begun(schedule->plan, now_ps);
    schedule->rows = MIN(schedule->rows, begun);
    while (csi2_schedule_lines(schedule) > 0 && lines_end_ps(schedule) > now_ps) {
        schedule->rows--;
    }
    const uint64_t link_free_ps = lines_end_ps(schedule);
    schedule->closed = false;
    schedule->end_ps = MAX(now_ps, link_free_ps);
}

static void wrap_payload(const struct link_kernels *kernels, uint32_t channel,
                         enum csi2_data_type type, uint8_t *packet, uint32_t payload_size)
{
    csi2_write_header(packet, channel, type, payload_size);
    const uint16_t crc = kernels->crc(packet + CSI2_HEADER_SIZE, payload_size);
    packet[CSI2_HEADER_SIZE + payload_size] = (uint8_t)crc;
    packet[CSI2_HEADER_SIZE + payload_size + 1] = (uint8_t)(crc >> 8);
}

void csi2_build_line(const struct link_kernels *kernels, const struct csi2_format *format,
                     const uint16_t *codes, uint8_t *packet)
{
    kernels->pack(packet + CSI2_HEADER_SIZE, codes, format->width, format->bits);
    wrap_payload(kernels, format->channel, csi2_raw_type(format->bits), packet,
                 line_payload_size(format));
}

void csi2_build_embedded(const struct link_kernels *kernels, const struct csi2_format *format,
                         uint8_t *packet)
{
    wrap_payload(kernels, format->channel, CSI2_EMBEDDED, packet, format->embedded_size);
}

struct sender {
    const struct csi2_schedule *schedule;
    csi2_packet_fn *send;
    void *context;
    uint64_t time_ps;
};

/* A long packet, and the markers around it. */
struct long_packet {
    const uint8_t *bytes;
    size_t size;
    uint64_t duration_ps;
    bool markers;
    uint32_t number;
};

static void send_bytes(struct sender *sender, const uint8_t *bytes, size_t size,
                       uint64_t duration_ps)
{
    const mirasim_packet packet = {sender->time_ps, sender->time_ps + duration_ps, bytes, size};
    sender->send(sender->context, &packet);
    sender->time_ps = packet.end_ps;
}

static void send_short(struct sender *sender, enum csi2_data_type type, uint32_t number)
{
    uint8_t header[CSI2_HEADER_SIZE];
    csi2_write_header(header, sender->schedule->format.channel, type, number);
    send_bytes(sender, header, sizeof header, sender->schedule->short_packet_ps);
}

static void send_long(struct sender *sender, const struct long_packet *packet)
{
    if (packet->markers) {
        send_short(sender, CSI2_LINE_START, packet->number);
    }
    send_bytes(sender, packet->bytes, packet->size, packet->duration_ps);
    if (packet->markers) {
        send_short(sender, CSI2_LINE_END, packet->number);
    }
}

void csi2_send_frame(const struct csi2_schedule *schedule, const uint8_t *lines,
                     const uint8_t *embedded, csi2_packet_fn *send, void *context)
{
    const struct csi2_format *format = &schedule->format;
    struct sender sender = {schedule, send, context, plan_row_time_ps(schedule->plan, 0)};
    send_short(&sender, CSI2_FRAME_START, format->frame_number);

    struct long_packet packet = {.size = csi2_line_size(format), .markers = format->line_markers};
    packet.duration_ps = dphy_packet_ps(&schedule->phy, packet.size);
    for (uint32_t line = 0; line < csi2_schedule_lines(schedule); line++) {
        packet.bytes = lines + line * packet.size;
        packet.number = format->line_numbers ? line + 1 : 0;
        sender.time_ps = line_start_ps(schedule, line);
        send_long(&sender, &packet);
    }
    if (!schedule->closed) {
        return;
    }
    sender.time_ps = schedule->tail_ps;
    if (format->embedded_size > 0) {
        const size_t size = long_packet_size(format->embedded_size);
        send_long(&sender,
                  &(struct long_packet){embedded, size, dphy_packet_ps(&schedule->phy, size),
                                        format->embedded_markers, format->embedded_number});
    }
    send_short(&sender, CSI2_FRAME_END, format->frame_number);
}
