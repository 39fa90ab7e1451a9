/* The receiver of CSI-2 packets. It looks one packet ahead, so callbacks lag the input. */
#ifndef SIM_LINK_CSI2_RECEIVER_H
#define SIM_LINK_CSI2_RECEIVER_H

#include "sim/link/receiver.h"

struct csi2_receiver;

/* As in struct receiver_kind. */
struct csi2_receiver *csi2_receiver_create(enum isa isa, const struct link_listener *listener);
void csi2_receiver_feed(struct csi2_receiver *receiver, const uint8_t *bytes, size_t size);
void csi2_receiver_finish(struct csi2_receiver *receiver);
void csi2_receiver_destroy(struct csi2_receiver *receiver);

extern const struct receiver_kind CSI2_RECEIVER;

#endif
