#include "tools/cli/frame_copy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void frame_copy_without_pixels(struct frame_copy *copy, const mirasim_frame *frame)
{
    copy->link = *frame->link;
    snprintf(copy->color_filter, sizeof copy->color_filter, "%s", frame->color_filter);
    copy->frame = *frame;
    copy->frame.link = &copy->link;
    copy->frame.color_filter = copy->color_filter;
    copy->frame.pixels = NULL;
    copy->frame.statistics = NULL;
}

bool frame_copy_with_pixels(struct frame_copy *copy, const mirasim_frame *frame)
{
    const size_t count = (size_t)frame->width * frame->height;
    if (count >= copy->pixel_capacity) {
        uint16_t *pixels = realloc(copy->pixels, (count + 1) * sizeof *pixels);
        if (pixels == NULL) {
            return false;
        }
        copy->pixels = pixels;
        copy->pixel_capacity = count + 1;
    }
    if (frame->pixels != NULL) {
        memcpy(copy->pixels, frame->pixels, count * sizeof *frame->pixels);
    }
    frame_copy_without_pixels(copy, frame);
    copy->frame.pixels = copy->pixels;
    return true;
}

void frame_copy_free(struct frame_copy *copy)
{
    free(copy->pixels);
    *copy = (struct frame_copy){0};
}
