/* From D-PHY bursts on the lanes back to packets. It finds out a swap of wires and scrambling. */
#ifndef SIM_LINK_DPHY_RECEIVER_H
#define SIM_LINK_DPHY_RECEIVER_H

#include "sim/link/csi2.h"
#include "sim/link/lane_file.h"

enum { BURST_CAPACITY = 2 * CSI2_MAX_PAYLOAD };

struct burst {
    uint64_t first_clock; /* in bit times */
    size_t bits;
    uint8_t bytes[BURST_CAPACITY + 2];
};

/* Zero it, and set what is above the line. */
struct dphy_receiver {
    uint32_t lanes;
    void (*take_packet)(void *context, const uint8_t *bytes, size_t size);
    void (*complain)(void *context, const char *id, const char *message);
    void *context;

    uint64_t clock;
    bool in_burst;
    bool scrambled;
    uint64_t skew;
    struct burst bursts[LANE_FILE_LANES];
    uint8_t packet[LANE_FILE_LANES * BURST_CAPACITY];
};

/* One clock of 1 or 8 bits a lane, lane 0 lowest. A lane outside the mask is in a low-power state.
 */
void dphy_receiver_clock(struct dphy_receiver *receiver, uint32_t data, uint32_t active,
                         uint32_t bits);

#endif
