/* The packets of one frame: which are sent, when, and with what bytes. */
#ifndef SIM_LINK_CSI2_TRANSMITTER_H
#define SIM_LINK_CSI2_TRANSMITTER_H

#include "sim/link/dphy.h"
#include "sim/link/link_kernels.h"
#include "sim/pixel/plan.h"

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
};

/*
 * A line is sent as its row is read. If lines take longer than rows, a row that finds the link
 * busy is dropped, so only every row_stride-th is sent.
 */
struct csi2_schedule {
    const struct frame_plan *plan;
    struct csi2_format format;
    struct dphy_settings phy;
    uint64_t short_packet_ps;
    uint64_t line_ps;
    uint32_t row_stride;
    uint32_t rows; /* fewer than planned once it is cut */
    bool closed;   /* false if it broke off, without statistics or Frame End */
    uint64_t tail_ps;
    uint64_t end_ps;
};

typedef void csi2_packet_fn(void *context, const mirasim_packet *packet);

/* A line's time on the link, markers included. */
uint64_t csi2_line_ps(const struct csi2_format *format, const struct dphy_settings *phy);
/* Of a line's packet. */
size_t csi2_line_size(const struct csi2_format *format);

/* The plan must outlive the schedule. */
void csi2_schedule_frame(struct csi2_schedule *schedule, const struct frame_plan *plan,
                         const struct csi2_format *format, const struct dphy_settings *phy);
/* Rows that have begun are still sent, and the frame is closed. */
void csi2_schedule_cut(struct csi2_schedule *schedule, uint64_t now_ps);
/* Only the lines that are already out count. */
void csi2_schedule_break(struct csi2_schedule *schedule, uint64_t now_ps);
uint32_t csi2_schedule_lines(const struct csi2_schedule *schedule);

void csi2_build_line(const struct link_kernels *kernels, const struct csi2_format *format,
                     const uint16_t *codes, uint8_t *packet);
/* The payload is already in place, after room for the header. */
void csi2_build_embedded(const struct link_kernels *kernels, const struct csi2_format *format,
                         uint8_t *packet);
/* Hands over every packet in order, given the built lines back to back and the embedded packet. */
void csi2_send_frame(const struct csi2_schedule *schedule, const uint8_t *lines,
                     const uint8_t *embedded, csi2_packet_fn *send, void *context);

#endif
