/*
 * What every receiver does: it checks and unpacks a stream that is fed in pieces of any size, and
 * carries on after damage. Its memory does not depend on the stream's length.
 */
#ifndef SIM_LINK_RECEIVER_H
#define SIM_LINK_RECEIVER_H

#include "sim/core/error.h"
#include "sim/core/isa.h"
#include "sim/link/csi2.h"

struct csi2_packet {
    uint64_t offset; /* of its header in the stream */
    uint32_t channel;
    uint32_t type;
    uint32_t field;         /* the payload's size, or a short packet's number */
    const uint8_t *payload; /* NULL for a short packet */
    bool damaged;           /* its CRC is wrong */
};

struct received_frame {
    uint64_t index; /* from 0 in order of ending, over all channels */
    uint64_t offset;
    uint32_t channel; /* this and the number are CSI-2's alone */
    uint32_t number;
    uint32_t width; /* 0, like the height and the depth, without RAW8, RAW10 or RAW12 lines */
    uint32_t height;
    uint32_t bits;
    const uint16_t *pixels;  /* NULL unless asked for */
    const uint8_t *embedded; /* its embedded-data payloads, joined */
    size_t embedded_size;
    bool intact; /* false if data was lost or damaged */
};

struct link_violation {
    uint64_t offset;
    const char *id; /* stable; docs/outputs.md lists them */
    const char *message;
};

/* Any callback may be NULL. What it is handed is valid until it returns. */
struct link_listener {
    void *user;
    bool wants_pixels;
    void (*on_packet)(void *user, const struct csi2_packet *packet); /* CSI-2 only */
    void (*on_frame)(void *user, const struct received_frame *frame);
    void (*on_violation)(void *user, const struct link_violation *violation);
};

void link_report(const struct link_listener *listener, uint64_t offset, const char *id,
                 const char *format, ...) PRINTF_LIKE(4, 5);

/* How much of a stream's beginning is there to recognise it by, unless it is shorter. */
enum { RECEIVER_HEAD_SIZE = 64 << 10 };

struct receiver_kind {
    const char *extension; /* of its files, without the dot */
    const char *title;
    /* True only if it is sure. May be NULL. */
    bool (*recognises)(const uint8_t *head, size_t size);
    /* NULL when out of memory. */
    void *(*create)(enum isa isa, const struct link_listener *listener);
    void (*feed)(void *receiver, const uint8_t *bytes, size_t size);
    /* The stream has ended: hands over all that is left. */
    void (*finish)(void *receiver);
    /* Takes NULL too. */
    void (*destroy)(void *receiver);
};

/* NULL past the last, or if there is none of that name. */
const struct receiver_kind *receiver_kind_at(size_t index);
const struct receiver_kind *receiver_kind_named(const char *extension);
/* By content, then by extension. Never NULL. */
const struct receiver_kind *receiver_kind_for(const char *path, const uint8_t *head, size_t size);

#endif
