/* A frame as CSI-2 packets. */
#ifndef SIM_LINK_CSI2_TRANSMITTER_H
#define SIM_LINK_CSI2_TRANSMITTER_H

#include "sim/link/dphy.h"

enum { CSI2_MAX_EMBEDDED_SIZE = 1024 };

/* How a model wants a frame sent. */
struct csi2_format {
    uint32_t channel;
    uint32_t bits;
    uint32_t width; /* a padded width, from 1 to PLAN_MAX_WIDTH */
    uint32_t frame_number;
    bool lines;        /* false sends statistics alone */
    bool line_markers; /* Line Start and Line End */
    bool line_numbers;
    uint32_t embedded_size; /* of a packet after the last line; 0 for none */
    bool embedded_markers;
    bool embedded_number;
    /* Data types to send in place of the usual ones, unless 0. */
    uint8_t line_type;
    uint8_t embedded_type;
};

struct csi2_framing {
    struct csi2_format format;
    struct dphy_settings phy;
};

struct link_frame;

/* A line's time on the link, markers included. */
uint64_t csi2_line_ps(const struct csi2_format *format, const struct dphy_settings *phy);
struct link_frame csi2_link_frame(const struct csi2_format *format,
                                  const struct dphy_settings *phy);

#endif
