#include "sim/link/csi2_receiver_frames.h"

#include "sim/core/util.h"

#include <stdlib.h>
#include <string.h>

/* The types of image data, whose lines must be equally long. */
enum { FIRST_IMAGE_TYPE = 0x18, LAST_IMAGE_TYPE = 0x2F };
enum { PIXEL_LIMIT = 1 << 26 };

static void open_frame(struct csi2_channel *channel, const struct csi2_packet *packet)
{
    const bool announced = packet->type == CSI2_FRAME_START;
    channel->frame = (struct received_frame){.offset = packet->offset,
                                             .channel = packet->channel,
                                             .number = announced ? packet->field : 0,
                                             .intact = announced};
    channel->in_frame = true;
    channel->number_known = announced;
    channel->in_line = false;
    channel->over_limit = false;
    memset(channel->lines, 0, sizeof channel->lines);
}

static void close_frame(struct csi2_frames *frames, struct csi2_channel *channel)
{
    struct received_frame *frame = &channel->frame;
    channel->in_frame = false;
    frame->index = frames->count++;
    frame->pixels = frame->height > 0 ? channel->pixels : NULL;
    frame->embedded = channel->embedded;
    if (frames->listener.on_frame != NULL) {
        frames->listener.on_frame(frames->listener.user, frame);
    }
}

/* Numbers are always 0, or count up and now and then restart at 1. */
static bool frame_number_follows(uint32_t last, uint32_t next)
{
    return last == 0 ? next == 0 : next == last + 1 || next == 1;
}

static void start_frame(struct csi2_frames *frames, struct csi2_channel *channel,
                        const struct csi2_packet *packet)
{
    if (channel->in_frame) {
        link_report(&frames->listener, packet->offset, "frame-end-missing",
                    "a frame starts on channel %u before the last has ended", packet->channel);
        channel->frame.intact = false;
        close_frame(frames, channel);
    }
    if (channel->number_known && !frame_number_follows(channel->frame.number, packet->field)) {
        link_report(&frames->listener, packet->offset, "frame-number",
                    "frame number %u follows %u on channel %u", packet->field,
                    channel->frame.number, packet->channel);
    }
    open_frame(channel, packet);
}

static void require_line_ended(const struct csi2_frames *frames, struct csi2_channel *channel,
                               uint64_t offset)
{
    if (channel->in_line) {
        link_report(&frames->listener, offset, "line-end-missing", "line number %u has no line end",
                    channel->line_number);
        channel->in_line = false;
    }
}

static void end_frame(struct csi2_frames *frames, struct csi2_channel *channel,
                      const struct csi2_packet *packet)
{
    require_line_ended(frames, channel, packet->offset);
    if (channel->number_known && packet->field != channel->frame.number) {
        link_report(&frames->listener, packet->offset, "frame-number",
                    "the frame that started as number %u ends as number %u", channel->frame.number,
                    packet->field);
        channel->frame.intact = false;
    }
    channel->frame.number = packet->field;
    channel->number_known = true;
    close_frame(frames, channel);
}

static void end_line(const struct csi2_frames *frames, struct csi2_channel *channel,
                     const struct csi2_packet *packet)
{
    if (!channel->in_line) {
        link_report(&frames->listener, packet->offset, "line-start-missing",
                    "line number %u ends without a line start", packet->field);
    } else if (packet->field != channel->line_number) {
        link_report(&frames->listener, packet->offset, "line-number",
                    "the line that started as number %u ends as number %u", channel->line_number,
                    packet->field);
        channel->frame.intact = false;
    } else if (!channel->line_has_data) {
        link_report(&frames->listener, packet->offset, "line-missing", "line number %u has no data",
                    packet->field);
        channel->frame.intact = false;
    }
    channel->in_line = false;
}

/* Lines are numbered per data type, which shows only when the data comes. */
static void check_line_number(const struct csi2_frames *frames, struct csi2_channel *channel,
                              const struct csi2_packet *packet)
{
    struct csi2_lines *lines = &channel->lines[packet->type];
    const uint32_t number = channel->line_number;
    const bool first = lines->count == 0;
    if (!first && channel->in_line != lines->synchronised) {
        link_report(&frames->listener, packet->offset, "line-sync",
                    "line %u has %s line start, unlike the line before it", lines->count,
                    channel->in_line ? "a" : "no");
    } else if (channel->in_line) {
        const uint32_t due = first                     ? MIN(number, 1)
                             : lines->last_number == 0 ? 0
                                                       : lines->last_number + 1;
        if (number != due) {
            link_report(&frames->listener, packet->offset, "line-number",
                        "line number %u comes where %u is due", number, due);
            channel->frame.intact = false;
        }
    }
    lines->synchronised = channel->in_line;
    lines->last_number = number;
    channel->line_has_data = true;
}

static void check_line_size(const struct csi2_frames *frames, struct csi2_channel *channel,
                            const struct csi2_packet *packet)
{
    struct csi2_lines *lines = &channel->lines[packet->type];
    const uint32_t bits = csi2_raw_bits(packet->type);
    if (lines->count == 0) {
        lines->first_size = packet->field;
        if (bits != 0 && packet->field % (csi2_padded_width(1, bits) * bits / 8) != 0) {
            link_report(&frames->listener, packet->offset, "line-length",
                        "%u bytes are not a whole number of RAW%u pixel groups", packet->field,
                        bits);
            channel->frame.intact = false;
        }
    } else if (packet->field != lines->first_size && packet->field != lines->last_size) {
        link_report(&frames->listener, packet->offset, "line-length",
                    "line %u has %u bytes, but the frame's first has %u", lines->count,
                    packet->field, lines->first_size);
        channel->frame.intact = false;
    }
    lines->last_size = packet->field;
}

static void report_over_limit(const struct csi2_frames *frames, struct csi2_channel *channel,
                              uint64_t offset)
{
    if (!channel->over_limit) {
        link_report(&frames->listener, offset, "frame-too-large",
                    "the frame is more than the receiver can hold; the rest is dropped");
    }
    channel->over_limit = true;
    channel->frame.intact = false;
}

static bool make_room_for_pixels(struct csi2_channel *channel, size_t count)
{
    if (count <= channel->pixel_capacity) {
        return true;
    }
    const size_t capacity = MIN(2 * count, (size_t)PIXEL_LIMIT);
    uint16_t *pixels = realloc(channel->pixels, capacity * sizeof *pixels);
    if (pixels == NULL) {
        return false;
    }
    channel->pixels = pixels;
    channel->pixel_capacity = capacity;
    return true;
}

/* A line of another length is cut or padded with zeros, so that the others keep their place. */
static void store_line(const struct csi2_frames *frames, struct csi2_channel *channel,
                       const struct csi2_packet *packet, uint32_t bits)
{
    struct received_frame *frame = &channel->frame;
    const uint32_t group = csi2_padded_width(1, bits);
    const uint32_t width = packet->field * 8 / bits / group * group;
    if (frame->height == 0 && width == 0) {
        return;
    }
    if (frame->height == 0) {
        frame->width = width;
        frame->bits = bits;
    } else if (bits != frame->bits) {
        if (channel->lines[packet->type].count == 0) {
            link_report(&frames->listener, packet->offset, "mixed-depths",
                        "RAW%u lines in a RAW%u frame are left out", bits, frame->bits);
        }
        frame->intact = false;
        return;
    }
    const size_t start = (size_t)frame->height * frame->width;
    const bool wanted = frames->listener.wants_pixels;
    if (start + frame->width > PIXEL_LIMIT ||
        (wanted && !make_room_for_pixels(channel, start + frame->width))) {
        report_over_limit(frames, channel, packet->offset);
        return;
    }
    if (wanted) {
        const uint32_t count = MIN(width, frame->width);
        uint16_t *row = channel->pixels + start;
        frames->kernels->unpack(row, packet->payload, count, bits);
        memset(row + count, 0, (frame->width - count) * sizeof *row);
    }
    frame->height++;
}

static void accept_data(const struct csi2_frames *frames, struct csi2_channel *channel,
                        const struct csi2_packet *packet)
{
    struct received_frame *frame = &channel->frame;
    check_line_number(frames, channel, packet);
    if (packet->type >= FIRST_IMAGE_TYPE && packet->type <= LAST_IMAGE_TYPE) {
        check_line_size(frames, channel, packet);
    }
    if (csi2_raw_bits(packet->type) != 0) {
        store_line(frames, channel, packet, csi2_raw_bits(packet->type));
    } else if (packet->type == CSI2_EMBEDDED) {
        if (frame->embedded_size + packet->field > CSI2_EMBEDDED_LIMIT) {
            report_over_limit(frames, channel, packet->offset);
        } else {
            memcpy(channel->embedded + frame->embedded_size, packet->payload, packet->field);
            frame->embedded_size += packet->field;
        }
    }
    channel->lines[packet->type].count++;
    frame->intact &= !packet->damaged;
}

void csi2_frames_accept(struct csi2_frames *frames, const struct csi2_packet *packet)
{
    struct csi2_channel *channel = &frames->channels[packet->channel];
    /* Generic short packets, null packets and blanking may come at any time. */
    if (packet->type > CSI2_LINE_END && packet->type < CSI2_EMBEDDED) {
        return;
    }
    if (packet->type == CSI2_FRAME_START) {
        start_frame(frames, channel, packet);
        return;
    }
    if (!channel->in_frame) {
        link_report(&frames->listener, packet->offset, "frame-start-missing",
                    "a packet of type 0x%02X comes outside a frame on channel %u", packet->type,
                    packet->channel);
        if (packet->type == CSI2_FRAME_END) {
            channel->number_known = false;
            return;
        }
        open_frame(channel, packet);
    }
    if (packet->type == CSI2_FRAME_END) {
        end_frame(frames, channel, packet);
    } else if (packet->type == CSI2_LINE_START) {
        require_line_ended(frames, channel, packet->offset);
        channel->in_line = true;
        channel->line_has_data = false;
        channel->line_number = packet->field;
    } else if (packet->type == CSI2_LINE_END) {
        end_line(frames, channel, packet);
    } else {
        accept_data(frames, channel, packet);
    }
}

void csi2_frames_mark_loss(struct csi2_frames *frames)
{
    for (size_t i = 0; i < CSI2_CHANNEL_COUNT; i++) {
        frames->channels[i].frame.intact = false;
    }
}

void csi2_frames_finish(struct csi2_frames *frames, uint64_t offset)
{
    for (uint32_t i = 0; i < CSI2_CHANNEL_COUNT; i++) {
        struct csi2_channel *channel = &frames->channels[i];
        if (channel->in_frame) {
            link_report(&frames->listener, offset, "frame-end-missing",
                        "the stream ends within a frame on channel %u", i);
            channel->frame.intact = false;
            close_frame(frames, channel);
        }
    }
}

void csi2_frames_release(struct csi2_frames *frames)
{
    for (size_t i = 0; i < CSI2_CHANNEL_COUNT; i++) {
        free(frames->channels[i].pixels);
    }
}
