/* Boxes and text in memory. Places are in points, and drawn at the screen's own density. */
#ifndef TOOLS_VIEWER_PAINT_H
#define TOOLS_VIEWER_PAINT_H

#include "tools/viewer/window.h"

enum colour {
    COLOUR_STAGE = 0x0D0F12,
    COLOUR_PANEL = 0x1A1D23,
    COLOUR_WELL = 0x121418,
    COLOUR_LINE = 0x2C313A,
    COLOUR_BUTTON = 0x2A2F38,
    COLOUR_HOVER = 0x39404C,
    COLOUR_CHOSEN = 0x1F5C99,
    COLOUR_TEXT = 0xE4E7EC,
    COLOUR_DIM = 0x939CAA,
    COLOUR_BLUE = 0x4DA6FF,
    COLOUR_GREEN = 0x4CC98A,
    COLOUR_AMBER = 0xF5B73D,
    COLOUR_RED = 0xF2594F,
    COLOUR_VIOLET = 0xB48CF2
};

struct box {
    int32_t x;
    int32_t y;
    int32_t width;
    int32_t height;
};

enum align { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT };
enum { GLYPH_COUNT = 256, TEXT_LINE = 16 };

struct paint {
    const struct window_system *system;
    struct window *window;
    struct window_size size;
    uint32_t *pixels;
    struct glyph glyphs[FACE_COUNT][GLYPH_COUNT];
};

/* Each takes a strip off one side of the box, and returns it. */
struct box box_cut_top(struct box *box, int32_t height);
struct box box_cut_bottom(struct box *box, int32_t height);
struct box box_cut_left(struct box *box, int32_t width);
struct box box_cut_right(struct box *box, int32_t width);
struct box box_inset(struct box box, int32_t across, int32_t down);

/* Follows the window's size. False when out of memory. */
bool paint_begin(struct paint *paint);
void paint_free(struct paint *paint);
struct box paint_whole(const struct paint *paint);
/* The box in the screen's pixels, cut to the window. */
struct box paint_pixels_of(const struct paint *paint, struct box box);

void paint_fill_pixels(struct paint *paint, struct box pixels, uint32_t colour);
void paint_fill(struct paint *paint, struct box box, uint32_t colour);
void paint_rounded(struct paint *paint, struct box box, int32_t radius, uint32_t colour);
/* The triangle of a menu, in the middle of the box. */
void paint_arrow(struct paint *paint, struct box box, uint32_t colour);

int32_t paint_text_width(struct paint *paint, enum face face, const char *text);
/* One line of UTF-8, centred in height and cut to the box. Returns its width. */
int32_t paint_text(struct paint *paint, struct box box, enum face face, enum align align,
                   uint32_t colour, const char *format, ...) PRINTF_LIKE(6, 7);
/* Wraps the text, and takes its lines off the top of the box. */
void paint_paragraph(struct paint *paint, struct box *box, enum face face, uint32_t colour,
                     const char *text);
bool paint_save(const struct paint *paint, const char *path, struct error *error);

#endif
