/* A monospaced stroke font of capitals, digits and some punctuation. */
#ifndef SCENES_FONT_H
#define SCENES_FONT_H

#include "scenes/geometry.h"

#include <stddef.h>

#define FONT_PUNCTUATION ".,:-+/%()=!?"

enum { FONT_MAX_STROKES = 16 };

/* A straight line with round ends. */
struct stroke {
    struct point from;
    struct point to;
};

bool font_has(char character);
/* Text is centred on the origin, and its height includes the pen. */
struct box font_extent(const char *text, double height);
double font_pen_width(double height);
/* Lays out up to FONT_MAX_STROKES for one of the text's characters, and returns how many. */
size_t font_strokes(const char *text, size_t index, double height, struct stroke *strokes);

#endif
