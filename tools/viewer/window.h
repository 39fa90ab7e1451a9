/*
 * All that the viewer needs of a window system. It is a module, loaded on demand, so that no other
 * command pays for SDL's start-up or needs it installed.
 */
#ifndef TOOLS_VIEWER_WINDOW_H
#define TOOLS_VIEWER_WINDOW_H

#include "sim/core/error.h"

#include <stdint.h>

#define WINDOW_MODULE_NAME "libmirasim-window.so"
#define WINDOW_MODULE_SYMBOL "MIRASIM_WINDOW_SYSTEM"

/* Other keys are their ASCII characters. */
enum key {
    KEY_BACKSPACE = '\b',
    KEY_TAB = '\t',
    KEY_ENTER = '\r',
    KEY_ESCAPE = 27,
    KEY_UP = 256,
    KEY_DOWN,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN
};

enum input_kind {
    INPUT_OTHER,
    INPUT_CLOSE,
    INPUT_KEY,
    INPUT_MOVE,
    INPUT_PRESS,
    INPUT_RELEASE,
    INPUT_WHEEL,
    INPUT_DROP
};

struct input {
    enum input_kind kind;
    int32_t key;
    int32_t x; /* in the screen's pixels */
    int32_t y; /* of the wheel: notches away from the user */
    char path[4096];
};

struct window_size {
    int32_t width; /* in the screen's pixels */
    int32_t height;
    double scale; /* pixels to a point */
};

enum face { FACE_TEXT, FACE_SMALL, FACE_BOLD, FACE_CODE, FACE_COUNT };

/* A line high, and beginning at the pen. The caller frees the coverage. */
struct glyph {
    int32_t width;
    int32_t height;
    int32_t advance;
    uint8_t *coverage;
};

struct window;

struct window_system {
    struct window *(*open)(const char *title, struct error *error);
    void (*close)(struct window *window);
    struct window_size (*size)(struct window *window);
    /* False if there is none. */
    bool (*next_input)(struct window *window, struct input *input);
    /* Pixels are 0xRRGGBB. */
    void (*show)(struct window *window, const uint32_t *pixels, struct window_size size);
    struct glyph (*glyph)(struct window *window, enum face face, uint16_t character);
};

#endif
