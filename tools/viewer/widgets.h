/* Buttons, sliders and menus. Each is drawn and asked about the pointer in one call. */
#ifndef TOOLS_VIEWER_WIDGETS_H
#define TOOLS_VIEWER_WIDGETS_H

#include "tools/viewer/paint.h"

struct widgets {
    struct paint paint;
    int32_t x; /* the pointer, in the screen's pixels */
    int32_t y;
    bool down;
    bool pressed; /* since the last drawing, like the wheel */
    int32_t wheel;
    bool covered;        /* by a menu, which then has the pointer */
    const void *dragged; /* what the press began on */
};

bool widget_hovered(const struct widgets *widgets, struct box box);
bool widget_clicked(const struct widgets *widgets, struct box box);
/* Whether the button has been down since a press in the box. */
bool widget_dragged(struct widgets *widgets, struct box box, const void *identity);
bool widget_button(struct widgets *widgets, struct box box, const char *label, bool lit);
/* A button that shows a choice and opens its menu. */
bool widget_dropdown(struct widgets *widgets, struct box box, const char *label, const char *value);
/* The position is 0 to 1. True while it is being moved. */
bool widget_slider(struct widgets *widgets, struct box box, const void *identity, double *position);
/* Takes a heading off the top of the box. */
void widget_heading(struct widgets *widgets, struct box *box, const char *title, const char *note);
/* A raised sheet. Returns the room inside. */
struct box widget_sheet(struct widgets *widgets, struct box box, uint32_t edge);

#endif
