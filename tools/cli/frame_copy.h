/* A frame that outlives its callback, without its statistics packet. */
#ifndef TOOLS_CLI_FRAME_COPY_H
#define TOOLS_CLI_FRAME_COPY_H

#include "mirasim/mirasim.h"

/* Zero it to begin. It must stay in place, since the frame points into it. */
struct frame_copy {
    mirasim_frame frame;
    mirasim_link link;
    char color_filter[40];
    uint16_t *pixels;
    size_t pixel_capacity;
};

void frame_copy_without_pixels(struct frame_copy *copy, const mirasim_frame *frame);
/* Its pixels are then not NULL, even if it has none. Out of memory, the earlier frame stays. */
bool frame_copy_with_pixels(struct frame_copy *copy, const mirasim_frame *frame);
void frame_copy_free(struct frame_copy *copy);

#endif
