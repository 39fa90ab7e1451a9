/*
 * The D-PHY transmitter: what is on each lane, with the least timings of D-PHY v1.2. It keeps its
 * own time and may run ahead of the board's; what it has begun, it finishes.
 */
#ifndef SIM_LINK_DPHY_H
#define SIM_LINK_DPHY_H

#include "mirasim/mirasim.h"
#include "sim/link/csi2.h"

/* In masks of lanes, the clock comes after the data lanes. */
enum { DPHY_MAX_LANES = 4, DPHY_CLOCK_BIT = 1 << DPHY_MAX_LANES };

enum dphy_mode {
    DPHY_OFF,     /* LP-00 */
    DPHY_STOPPED, /* LP-11 */
    DPHY_READY,
    DPHY_TEST_ZEROS,
    DPHY_TEST_ONES,
    DPHY_TEST_PRBS9,
    DPHY_TEST_PRBS9_BURST /* one period */
};

struct dphy_settings {
    enum dphy_mode mode;
    uint32_t lanes;
    uint64_t lane_bps; /* not 0 from DPHY_READY on */
    bool continuous_clock;
    bool scrambled;
    uint32_t swapped_lanes; /* P and N */
    uint32_t ulps_lanes;
    uint64_t wake_ps; /* to leave ULPS */
    /* On entering DPHY_READY: LP-11, then calibration. A test mode begins with calibration too. */
    uint64_t init_ps;
    uint32_t first_skew_bytes;
    uint32_t frame_skew_bytes; /* calibration after each frame */
};

struct dphy {
    struct dphy_settings settings;
    uint64_t time_ps; /* when it is next free */
    bool clock_running;
    uint64_t pattern_start_ps;
    mirasim_lane_state states[DPHY_MAX_LANES + 1];
    /* NULL while nobody watches the lanes. */
    void (*watcher)(void *context, const mirasim_lane_event *event);
    void *context;
    uint8_t lane_bytes[CSI2_HEADER_SIZE + CSI2_MAX_PAYLOAD + CSI2_CRC_SIZE];
};

void dphy_configure(struct dphy *dphy, const struct dphy_settings *settings, uint64_t now_ps);
/* From leaving LP-11 until the next packet may. */
uint64_t dphy_packet_ps(const struct dphy_settings *settings, size_t size);
/* Only a watcher needs this to be called. */
void dphy_send_packet(struct dphy *dphy, const mirasim_packet *packet);
/* Calibration follows only a frame that was closed. */
void dphy_end_frame(struct dphy *dphy, uint64_t end_ps, bool closed);

#endif
