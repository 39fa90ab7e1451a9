#include "tests/link/word_stream.h"

#include "sim/core/util.h"

#include <stdio.h>
#include <string.h>

uint64_t little_endian(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    while (size-- > 0) {
        value = value << 8 | bytes[size];
    }
    return value;
}

uint32_t word_at(const mirasim_packet *record, size_t index)
{
    return little_endian(record->bytes + 42 + 2 * index, 2);
}

/* CRC-16/MCRF4XX, a bit at a time. */
static void append_crc(uint8_t *bytes, size_t size)
{
    uint32_t crc = 0xFFFF;
    for (size_t bit = 0; bit < 8 * size; bit++) {
        crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0x8408 : 0);
    }
    bytes[size] = crc;
    bytes[size + 1] = crc >> 8;
}

void reseal(uint8_t *record, size_t size)
{
    append_crc(record, 40);
    append_crc(record + 42, size - 44);
}

void join_packets(const struct rig *rig, struct word_stream *stream)
{
    stream->size = 0;
    for (size_t i = 0; i < rig->packets.count; i++) {
        const mirasim_packet *packet = rig_packet(rig, i);
        if (stream->size + packet->size > WORD_STREAM_LIMIT) {
            ck_abort_msg("the stream is too long");
        }
        memcpy(stream->bytes + stream->size, packet->bytes, packet->size);
        stream->size += packet->size;
    }
}

void remove_bytes(struct word_stream *stream, size_t offset, size_t count)
{
    stream->size -= count;
    memmove(stream->bytes + offset, stream->bytes + offset + count, stream->size - offset);
}

static void keep_frame(void *user, const struct received_frame *frame)
{
    struct decoded *decoded = user;
    decoded->frames++;
    decoded->intact_frames += frame->intact;
    decoded->last = *frame;
    memcpy(decoded->pixels, frame->pixels,
           MIN(sizeof(uint16_t) * frame->width * frame->height, sizeof decoded->pixels));
}

static void keep_violation(void *user, const struct link_violation *violation)
{
    char *ids = ((struct decoded *)user)->violations;
    snprintf(ids + strlen(ids), 256 - strlen(ids), "%s ", violation->id);
}

struct decoded decode_words(const struct word_stream *stream, size_t piece)
{
    struct decoded decoded = {0};
    const struct receiver_kind *kind = receiver_kind_for("stream", stream->bytes, stream->size);
    void *receiver = kind->create(
        isa_best(), &(struct link_listener){&decoded, true, NULL, keep_frame, keep_violation});
    for (size_t at = 0; at < stream->size; at += piece) {
        kind->feed(receiver, stream->bytes + at, MIN(piece, stream->size - at));
    }
    kind->finish(receiver);
    kind->destroy(receiver);
    return decoded;
}

void assert_recovery(const struct rig *rig, uint64_t seed)
{
    static struct word_stream stream;
    const mirasim_frame *second = rig_frame(rig, 1);
    for (int round = 0; round < 150; round++) {
        join_packets(rig, &stream);
        const size_t at = random_next(&seed) % (stream.size / 2 - 400);
        const size_t count = 1 + random_next(&seed) % 400;
        if (round % 3 == 0) {
            stream.bytes[at] ^= 1 << count % 8;
        } else if (round % 3 == 1) {
            remove_bytes(&stream, at, count | 1);
        } else {
            memmove(stream.bytes + at + count, stream.bytes + at, stream.size - at);
            memset(stream.bytes + at, 0xEE, count);
            stream.size += count;
        }
        const struct decoded decoded = decode_words(&stream, 1 + random_next(&seed) % 3000);
        ck_assert_msg(decoded.violations[0] != '\0', "round %d went unnoticed", round);
        ck_assert(decoded.frames == 2 && decoded.last.intact);
        ck_assert_mem_eq(decoded.pixels, second->pixels,
                         sizeof(uint16_t) * second->width * second->height);
        ck_assert_str_eq(decode_words(&stream, stream.size).violations, decoded.violations);
    }
}
