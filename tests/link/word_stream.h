/* Reads and damages stream.lvds and stream.dvp, by the layout in docs/lvds-dvp.md alone. */
#ifndef TESTS_LINK_WORD_STREAM_H
#define TESTS_LINK_WORD_STREAM_H

#include "sim/link/receiver.h"
#include "tests/support/rig.h"

enum { WORD_STREAM_LIMIT = 1 << 16, DECODED_PIXELS = 64 * 32 };

struct word_stream {
    size_t size;
    uint8_t bytes[WORD_STREAM_LIMIT];
};

struct decoded {
    char violations[256]; /* the first ids, each followed by a blank */
    uint32_t frames;
    uint32_t intact_frames;
    struct received_frame last;
    uint16_t pixels[DECODED_PIXELS]; /* of the last frame, as far as they fit */
};

uint64_t little_endian(const uint8_t *bytes, size_t size);
/* Of a record, counting through the lanes. */
uint32_t word_at(const mirasim_packet *record, size_t index);
/* Makes a record's two checksums right again. */
void reseal(uint8_t *record, size_t size);

/* The rig's packets, back to back. */
void join_packets(const struct rig *rig, struct word_stream *stream);
void remove_bytes(struct word_stream *stream, size_t offset, size_t count);
/* With the receiver that the content calls for, fed in pieces of this size. */
struct decoded decode_words(const struct word_stream *stream, size_t piece);
/* Any one piece of damage to the first of two frames is reported, and spares the second. */
void assert_recovery(const struct rig *rig, uint64_t seed);

#endif
