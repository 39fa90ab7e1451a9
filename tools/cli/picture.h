/* Raw codes as a picture for people: black taken off, colours interpolated and balanced, gamma. */
#ifndef TOOLS_CLI_PICTURE_H
#define TOOLS_CLI_PICTURE_H

#include "mirasim/mirasim.h"

/* All zeros develop it fully. */
struct picture_look {
    bool keeps_black;
    bool linear;
    bool mosaic;             /* shows a colour part's codes as grey */
    uint32_t clipped_colour; /* 0 leaves clipped pixels unmarked */
};

enum {
    PICTURE_MAX_SIDE = 4,
    PICTURE_FILTERS = 4,
    PICTURE_TAPS = 4,
    PICTURE_STEPS = 4096,
    PICTURE_SPAN = 256
};

/* The pixels of one filter that are nearest to a place in the tile, repeated to make four. */
struct picture_taps {
    int32_t dx[PICTURE_TAPS];
    int32_t dy[PICTURE_TAPS];
    int32_t offsets[PICTURE_TAPS];
};

struct picture {
    const mirasim_frame *frame;
    struct picture_look look;
    uint32_t side; /* 0 for grey */
    int32_t black;
    float steps_a_code;
    uint8_t curve[PICTURE_STEPS];
    uint32_t greys[PICTURE_STEPS]; /* by code */
    int32_t top_sum;               /* from here on, a colour is at its brightest */
    uint8_t levels[3][PICTURE_TAPS * PICTURE_STEPS]; /* of each colour, by the sum of its taps */
    uint16_t tile_starts[PICTURE_SPAN + PICTURE_MAX_SIDE]; /* all ones a tile apart, else 0 */
    struct picture_taps taps[PICTURE_MAX_SIDE][PICTURE_MAX_SIDE][PICTURE_FILTERS];
};

/* Of its colour filter: 0, 2 or 4. */
uint32_t picture_tile_side(const mirasim_frame *frame);
/* 1 for a monochrome frame, and 3 for red, green and blue. */
uint32_t picture_channels(const mirasim_frame *frame);
/* Fills width x height x channels sRGB bytes. */
void picture_develop(const mirasim_frame *frame, uint8_t *bytes);

/* For part of a frame, which must outlive the picture. */
void picture_prepare(struct picture *picture, const mirasim_frame *frame, struct picture_look look);
/* Gives 0xRRGGBB for each of these columns. */
void picture_develop_row(const struct picture *picture, uint32_t y, const uint32_t *columns,
                         size_t count, uint32_t *colours);

#endif
