/* The receiver's upper layer: puts packets together into frames, and checks their order. */
#ifndef SIM_LINK_CSI2_RECEIVER_FRAMES_H
#define SIM_LINK_CSI2_RECEIVER_FRAMES_H

#include "sim/core/error.h"
#include "sim/link/csi2_receiver.h"
#include "sim/link/link_kernels.h"

enum { CSI2_CHANNEL_COUNT = 4, CSI2_TYPE_COUNT = 64, CSI2_EMBEDDED_LIMIT = 1 << 18 };

/* The lines of one data type within a frame. */
struct csi2_lines {
    uint32_t count;
    uint32_t first_size;
    uint32_t last_size;
    uint32_t last_number;
    bool synchronised; /* the last one had a line start */
};

struct csi2_channel {
    bool in_frame;
    bool number_known; /* of this frame, or between frames of the last */
    bool in_line;
    bool line_has_data;
    bool over_limit;
    uint32_t line_number;
    struct received_frame frame;
    struct csi2_lines lines[CSI2_TYPE_COUNT];
    uint16_t *pixels;
    size_t pixel_capacity;
    uint8_t embedded[CSI2_EMBEDDED_LIMIT];
};

struct csi2_frames {
    struct link_listener listener;
    const struct link_kernels *kernels;
    uint64_t count;
    struct csi2_channel channels[CSI2_CHANNEL_COUNT];
};

void csi2_frames_accept(struct csi2_frames *frames, const struct csi2_packet *packet);
/* Bytes were lost, so no open frame is intact. */
void csi2_frames_mark_loss(struct csi2_frames *frames);
void csi2_frames_finish(struct csi2_frames *frames, uint64_t offset);
void csi2_frames_release(struct csi2_frames *frames);

#endif
