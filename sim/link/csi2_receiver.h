/*
 * Checks and unpacks a stream of CSI-2 packets. It is fed in pieces of any size, and its memory
 * does not depend on the stream's length. It looks one packet ahead, so callbacks lag the input.
 */
#ifndef SIM_LINK_CSI2_RECEIVER_H
#define SIM_LINK_CSI2_RECEIVER_H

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

struct csi2_frame {
    uint64_t index; /* from 0 in order of ending, over all channels */
    uint64_t offset;
    uint32_t channel;
    uint32_t number;
    uint32_t width; /* 0, like the height and the depth, without RAW8, RAW10 or RAW12 lines */
    uint32_t height;
    uint32_t bits;
    const uint16_t *pixels;  /* NULL unless asked for */
    const uint8_t *embedded; /* its embedded-data payloads, joined */
    size_t embedded_size;
    bool intact; /* false if data was lost or damaged */
};

struct csi2_violation {
    uint64_t offset;
    const char *id; /* stable; docs/outputs.md lists them */
    const char *message;
};

/* Any callback may be NULL. What it is handed is valid until it returns. */
struct csi2_listener {
    void *user;
    bool wants_pixels;
    void (*on_packet)(void *user, const struct csi2_packet *packet);
    void (*on_frame)(void *user, const struct csi2_frame *frame);
    void (*on_violation)(void *user, const struct csi2_violation *violation);
};

struct csi2_receiver;

/* NULL when out of memory. */
struct csi2_receiver *csi2_receiver_create(enum isa isa, const struct csi2_listener *listener);
void csi2_receiver_feed(struct csi2_receiver *receiver, const uint8_t *bytes, size_t size);
/* The stream has ended: hands over all that is left. */
void csi2_receiver_finish(struct csi2_receiver *receiver);
/* Takes NULL too. */
void csi2_receiver_destroy(struct csi2_receiver *receiver);

#endif
