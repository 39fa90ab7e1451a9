/* The receiver's lower layer: finds the packets, and finds them again after damage. */
#include "sim/link/csi2_receiver.h"

#include "sim/core/util.h"
#include "sim/link/csi2_receiver_frames.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* The most short packets between two lines: LE, FE, FS, LS. */
    SHORT_RUN = 4,
    /* Nothing is decided with less than this in view, so the size of the pieces cannot matter. */
    LOOKAHEAD = (SHORT_RUN + 2) * CSI2_HEADER_SIZE + CSI2_MAX_PAYLOAD + CSI2_CRC_SIZE,
    BUFFER_SIZE = 6 * LOOKAHEAD
};

struct csi2_receiver {
    struct csi2_frames frames;
    uint64_t buffer_offset; /* in the stream */
    size_t position;
    size_t size;
    bool searching;
    bool in_step;           /* the last packet was sound, so a header is due here */
    uint32_t channels_seen; /* a bit each */
    uint64_t search_offset;
    uint8_t buffer[BUFFER_SIZE];
};

enum header_state { HEADER_SOUND, HEADER_REPAIRED, HEADER_BAD };

struct header {
    enum header_state state;
    uint32_t repaired_bit;
    uint32_t channel;
    uint32_t type;
    uint32_t field;
    size_t packet_size;
};

static bool is_long(uint32_t type)
{
    return type >= CSI2_FIRST_LONG_TYPE;
}

static bool is_reserved(uint32_t type)
{
    return (type > 0x04 && type < 0x08) || type > 0x38;
}

static struct header read_header(const struct csi2_receiver *receiver, size_t position, bool repair)
{
    struct header header = {.state = HEADER_BAD};
    if (receiver->size - position < CSI2_HEADER_SIZE) {
        return header;
    }
    uint8_t bytes[CSI2_HEADER_SIZE];
    memcpy(bytes, receiver->buffer + position, sizeof bytes);
    if (csi2_ecc(bytes) == bytes[3]) {
        header.state = HEADER_SOUND;
    }
    for (uint32_t bit = 0; repair && header.state == HEADER_BAD && bit < 8 * sizeof bytes; bit++) {
        bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
        if (csi2_ecc(bytes) == bytes[3]) {
            header.state = HEADER_REPAIRED;
            header.repaired_bit = bit;
        } else {
            bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
        }
    }
    header.channel = bytes[0] >> 6;
    header.type = bytes[0] & 0x3FU;
    header.field = bytes[1] | (uint32_t)bytes[2] << 8;
    header.packet_size =
        CSI2_HEADER_SIZE + (is_long(header.type) ? header.field + CSI2_CRC_SIZE : 0);
    return header;
}

static uint16_t computed_crc(const struct csi2_receiver *receiver, size_t position,
                             const struct header *header)
{
    return receiver->frames.kernels->crc(receiver->buffer + position + CSI2_HEADER_SIZE,
                                         header->field);
}

static uint16_t received_crc(const struct csi2_receiver *receiver, size_t position,
                             const struct header *header)
{
    const uint8_t *crc = receiver->buffer + position + header->packet_size - CSI2_CRC_SIZE;
    return (uint16_t)(crc[0] | crc[1] << 8);
}

/* Four zero bytes are a sound frame start, so black pixels and padding look like a run of them. */
static bool is_zero_fill(const struct csi2_receiver *receiver, size_t position)
{
    static const uint8_t ZEROS[2 * CSI2_HEADER_SIZE] = {0};
    return receiver->size - position >= sizeof ZEROS &&
           memcmp(receiver->buffer + position, ZEROS, sizeof ZEROS) == 0;
}

static bool header_or_end_at(const struct csi2_receiver *receiver, size_t position)
{
    const struct header header = read_header(receiver, position, false);
    return position == receiver->size ||
           (header.state == HEADER_SOUND && !is_reserved(header.type) &&
            !is_zero_fill(receiver, position));
}

/* Garbage that passes for a header is mostly on a channel that the stream does not use. */
static bool is_familiar(const struct csi2_receiver *receiver, const struct header *header)
{
    return receiver->channels_seen == 0 || (receiver->channels_seen >> header->channel & 1) != 0;
}

/* One position in 256 has a sound ECC by chance, so a search needs more proof than that. */
static bool packets_resume_at(const struct csi2_receiver *receiver, size_t position)
{
    for (int run = 0; run <= SHORT_RUN; run++) {
        const struct header header = read_header(receiver, position, false);
        if (header.state != HEADER_SOUND || is_reserved(header.type) ||
            header.packet_size > receiver->size - position) {
            return false;
        }
        const size_t next = position + header.packet_size;
        if (is_long(header.type)) {
            /* The CRC does not cover the header, whose first byte may be part of the damage. */
            return (run > 0 || is_familiar(receiver, &header)) &&
                   computed_crc(receiver, position, &header) ==
                       received_crc(receiver, position, &header);
        }
        if (next == receiver->size) {
            return header.type == CSI2_FRAME_END;
        }
        /* A flat picture repeats itself; real short packets do not. */
        if (receiver->buffer[position] == receiver->buffer[next]) {
            return false;
        }
        position = next;
    }
    return true;
}

static uint64_t stream_offset(const struct csi2_receiver *receiver)
{
    return receiver->buffer_offset + receiver->position;
}

static void begin_search(struct csi2_receiver *receiver, size_t skip)
{
    csi2_frames_mark_loss(&receiver->frames);
    receiver->searching = true;
    receiver->in_step = false;
    receiver->search_offset = stream_offset(receiver);
    receiver->position += skip;
}

static void search(struct csi2_receiver *receiver)
{
    if (!packets_resume_at(receiver, receiver->position)) {
        receiver->position++;
        return;
    }
    receiver->searching = false;
    link_report(&receiver->frames.listener, stream_offset(receiver), "resynchronised",
                "packets resume here, %" PRIu64 " bytes after the damage",
                stream_offset(receiver) - receiver->search_offset);
}

static void deliver(struct csi2_receiver *receiver, const struct header *header, bool damaged)
{
    const uint8_t *payload = receiver->buffer + receiver->position + CSI2_HEADER_SIZE;
    const struct csi2_packet packet = {.offset = stream_offset(receiver),
                                       .channel = header->channel,
                                       .type = header->type,
                                       .field = header->field,
                                       .payload = is_long(header->type) ? payload : NULL,
                                       .damaged = damaged};
    const struct link_listener *listener = &receiver->frames.listener;
    receiver->channels_seen |= 1U << header->channel;
    if (listener->on_packet != NULL) {
        listener->on_packet(listener->user, &packet);
    }
    if (is_reserved(header->type)) {
        link_report(&receiver->frames.listener, packet.offset, "data-type",
                    "data type 0x%02X is reserved", header->type);
    } else {
        csi2_frames_accept(&receiver->frames, &packet);
    }
}

static void reject_header(struct csi2_receiver *receiver)
{
    const uint8_t *bytes = receiver->buffer + receiver->position;
    if (is_zero_fill(receiver, receiver->position)) {
        link_report(&receiver->frames.listener, stream_offset(receiver), "zero-fill",
                    "zeros stand where a packet is due");
    } else {
        link_report(&receiver->frames.listener, stream_offset(receiver), "header-ecc",
                    "header %02X %02X %02X %02X is beyond repair", bytes[0], bytes[1], bytes[2],
                    bytes[3]);
    }
    begin_search(receiver, 1);
}

static void read_packet(struct csi2_receiver *receiver)
{
    const struct csi2_frames *frames = &receiver->frames;
    const size_t position = receiver->position;
    const size_t available = receiver->size - position;
    const uint64_t offset = stream_offset(receiver);
    if (available < CSI2_HEADER_SIZE) {
        link_report(&frames->listener, offset, "truncated", "the stream ends within a header");
        begin_search(receiver, available);
        return;
    }
    const struct header header = read_header(receiver, position, true);
    const bool whole = header.packet_size <= available;
    const bool checked = whole && is_long(header.type) && header.state != HEADER_BAD;
    const uint16_t computed = checked ? computed_crc(receiver, position, &header) : 0;
    const uint16_t received = checked ? received_crc(receiver, position, &header) : 0;
    const bool damaged = computed != received;
    const bool followed = whole && header_or_end_at(receiver, position + header.packet_size);
    /* An eighth of all garbage looks repairable, so a repair must be borne out. */
    const bool borne_out = checked
                               ? !damaged || followed
                               : followed || (receiver->in_step && header.type <= CSI2_LINE_END &&
                                              is_familiar(receiver, &header));
    if (header.state == HEADER_BAD || (header.state == HEADER_REPAIRED && !borne_out) ||
        is_zero_fill(receiver, position)) {
        reject_header(receiver);
        return;
    }
    if (header.state == HEADER_REPAIRED) {
        link_report(&frames->listener, offset, "header-repaired",
                    "bit %u of the header was wrong, and is repaired", header.repaired_bit);
    }
    if (!whole) {
        link_report(&frames->listener, offset, "truncated",
                    "the stream ends %zu bytes into a packet of %zu", available,
                    header.packet_size);
        begin_search(receiver, CSI2_HEADER_SIZE);
        return;
    }
    if (damaged) {
        link_report(&frames->listener, offset, "payload-crc",
                    "the CRC is 0x%04X, but the %u bytes of payload give 0x%04X", received,
                    header.field, computed);
    }
    deliver(receiver, &header, damaged);
    receiver->in_step = !damaged;
    if (damaged && !followed) {
        /* Bytes may have been lost, and then the next packet begins within this one. */
        begin_search(receiver, CSI2_HEADER_SIZE);
    } else {
        receiver->position += header.packet_size;
    }
}

static void read_while_more_than(struct csi2_receiver *receiver, size_t reserve)
{
    while (receiver->size - receiver->position > reserve) {
        if (receiver->searching) {
            search(receiver);
        } else {
            read_packet(receiver);
        }
    }
}

struct csi2_receiver *csi2_receiver_create(enum isa isa, const struct link_listener *listener)
{
    struct csi2_receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver != NULL) {
        receiver->frames.listener = *listener;
        receiver->frames.kernels = link_kernels_for(isa);
    }
    return receiver;
}

void csi2_receiver_feed(struct csi2_receiver *receiver, const uint8_t *bytes, size_t size)
{
    while (size > 0) {
        if (receiver->size == BUFFER_SIZE) {
            receiver->size -= receiver->position;
            memmove(receiver->buffer, receiver->buffer + receiver->position, receiver->size);
            receiver->buffer_offset += receiver->position;
            receiver->position = 0;
        }
        const size_t taken = MIN(size, BUFFER_SIZE - receiver->size);
        memcpy(receiver->buffer + receiver->size, bytes, taken);
        receiver->size += taken;
        bytes += taken;
        size -= taken;
        read_while_more_than(receiver, LOOKAHEAD);
    }
}

void csi2_receiver_finish(struct csi2_receiver *receiver)
{
    read_while_more_than(receiver, 0);
    csi2_frames_finish(&receiver->frames, stream_offset(receiver));
}

void csi2_receiver_destroy(struct csi2_receiver *receiver)
{
    if (receiver != NULL) {
        csi2_frames_release(&receiver->frames);
        free(receiver);
    }
}

static void *create(enum isa isa, const struct link_listener *listener)
{
    return csi2_receiver_create(isa, listener);
}

static void feed(void *receiver, const uint8_t *bytes, size_t size)
{
    csi2_receiver_feed(receiver, bytes, size);
}

static void finish(void *receiver)
{
    csi2_receiver_finish(receiver);
}

static void destroy(void *receiver)
{
    csi2_receiver_destroy(receiver);
}

const struct receiver_kind CSI2_RECEIVER = {"csi2", "CSI-2", NULL, create, feed, finish, destroy};
