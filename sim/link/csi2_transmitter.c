#include "sim/link/transmitter.h"

#include <string.h>

enum { PREFETCHED_LINES = 8 };

static size_t long_packet_size(size_t payload_size)
{
    return CSI2_HEADER_SIZE + payload_size + CSI2_CRC_SIZE;
}

static uint32_t line_payload_size(const struct csi2_format *format)
{
    return format->width * format->bits / 8;
}

static uint64_t marked_packet_ps(const struct dphy_settings *phy, size_t payload_size, bool markers)
{
    return dphy_packet_ps(phy, long_packet_size(payload_size)) +
           (markers ? 2 * dphy_packet_ps(phy, CSI2_HEADER_SIZE) : 0);
}

uint64_t csi2_line_ps(const struct csi2_format *format, const struct dphy_settings *phy)
{
    return format->lines ? marked_packet_ps(phy, line_payload_size(format), format->line_markers)
                         : 0;
}

static void wrap_payload(const struct link_kernels *kernels, uint32_t channel, uint32_t type,
                         uint8_t *packet, uint32_t payload_size)
{
    csi2_write_header(packet, channel, (enum csi2_data_type)type, payload_size);
    const uint16_t crc = kernels->crc(packet + CSI2_HEADER_SIZE, payload_size);
    packet[CSI2_HEADER_SIZE + payload_size] = (uint8_t)crc;
    packet[CSI2_HEADER_SIZE + payload_size + 1] = (uint8_t)(crc >> 8);
}

static void build_line(const struct link_kernels *kernels, const struct link_schedule *schedule,
                       uint32_t line, const uint16_t *codes, uint8_t *packet, uint16_t *pixels)
{
    (void)line;
    const struct csi2_format *format = &schedule->frame.csi2.format;
    const uint32_t type = format->line_type != 0 ? format->line_type : csi2_raw_type(format->bits);
    kernels->pack(packet + CSI2_HEADER_SIZE, codes, format->width, format->bits);
    wrap_payload(kernels, format->channel, type, packet, line_payload_size(format));
    if (pixels != NULL) {
        kernels->unpack(pixels, packet + CSI2_HEADER_SIZE, format->width, format->bits);
    }
}

struct sender {
    const struct link_frame *frame;
    link_packet_fn *send;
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
    const mirasim_packet packet = {.start_ps = sender->time_ps,
                                   .end_ps = sender->time_ps + duration_ps,
                                   .bytes = bytes,
                                   .size = size,
                                   .link = &sender->frame->link};
    sender->send(sender->context, &packet);
    sender->time_ps = packet.end_ps;
}

static void send_short(struct sender *sender, enum csi2_data_type type, uint32_t number)
{
    uint8_t header[CSI2_HEADER_SIZE];
    csi2_write_header(header, sender->frame->csi2.format.channel, type, number);
    send_bytes(sender, header, sizeof header, sender->frame->lead_ps);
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

static void send_embedded(struct sender *sender, const uint8_t *payload)
{
    const struct csi2_format *format = &sender->frame->csi2.format;
    uint8_t packet[CSI2_HEADER_SIZE + CSI2_MAX_EMBEDDED_SIZE + CSI2_CRC_SIZE];
    memcpy(packet + CSI2_HEADER_SIZE, payload, format->embedded_size);
    wrap_payload(link_kernels_for(ISA_PORTABLE), format->channel,
                 format->embedded_type != 0 ? format->embedded_type : CSI2_EMBEDDED, packet,
                 format->embedded_size);
    const size_t size = long_packet_size(format->embedded_size);
    send_long(sender,
              &(struct long_packet){packet, size, dphy_packet_ps(&sender->frame->csi2.phy, size),
                                    format->embedded_markers, format->embedded_number});
}

static void send_frame(const struct link_schedule *schedule, const uint8_t *lines,
                       const uint8_t *statistics, link_packet_fn *send, void *context)
{
    const struct link_frame *frame = &schedule->frame;
    const struct csi2_format *format = &frame->csi2.format;
    struct sender sender = {frame, send, context, plan_row_time_ps(schedule->plan, 0)};
    send_short(&sender, CSI2_FRAME_START, format->frame_number);

    struct long_packet packet = {.size = frame->line_size, .markers = format->line_markers};
    packet.duration_ps = dphy_packet_ps(&frame->csi2.phy, packet.size);
    const uint32_t line_count = link_schedule_lines(schedule);
    for (uint32_t line = 0; line < line_count; line++) {
        packet.bytes = lines + line * packet.size;
        if (line + PREFETCHED_LINES < line_count) {
            /* Another core may have built it. */
            __builtin_prefetch(packet.bytes + PREFETCHED_LINES * packet.size - 1);
            __builtin_prefetch(packet.bytes + PREFETCHED_LINES * packet.size);
        }
        packet.number = format->line_numbers ? line + 1 : 0;
        sender.time_ps = link_line_start_ps(schedule, line);
        send_long(&sender, &packet);
    }
    if (!schedule->closed) {
        return;
    }
    sender.time_ps = schedule->tail_start_ps;
    if (format->embedded_size > 0) {
        send_embedded(&sender, statistics);
    }
    send_short(&sender, CSI2_FRAME_END, format->frame_number);
}

static const struct link_kind CSI2_LINK = {build_line, send_frame};

struct link_frame csi2_link_frame(const struct csi2_format *format, const struct dphy_settings *phy)
{
    const uint64_t short_packet_ps = dphy_packet_ps(phy, CSI2_HEADER_SIZE);
    const uint64_t embedded_ps =
        format->embedded_size > 0
            ? marked_packet_ps(phy, format->embedded_size, format->embedded_markers)
            : 0;
    return (struct link_frame){.kind = &CSI2_LINK,
                               .link = {MIRASIM_LINK_CSI2, phy->lanes, phy->lane_bps},
                               .width = format->width,
                               .bits = format->bits,
                               .line_size =
                                   format->lines ? long_packet_size(line_payload_size(format)) : 0,
                               .statistics_size = format->embedded_size,
                               .lead_ps = short_packet_ps,
                               .line_ps = csi2_line_ps(format, phy),
                               .tail_ps = embedded_ps + short_packet_ps,
                               .csi2 = {*format, *phy}};
}
