#include "tools/viewer/widgets.h"

#include "sim/core/util.h"

enum { RADIUS = 4, KNOB = 14 };

bool widget_hovered(const struct widgets *widgets, struct box box)
{
    const struct box area = paint_pixels_of(&widgets->paint, box);
    return !widgets->covered && widgets->x >= area.x && widgets->x < area.x + area.width &&
           widgets->y >= area.y && widgets->y < area.y + area.height;
}

bool widget_clicked(const struct widgets *widgets, struct box box)
{
    return widgets->pressed && widget_hovered(widgets, box);
}

bool widget_dragged(struct widgets *widgets, struct box box, const void *identity)
{
    if (widget_clicked(widgets, box)) {
        widgets->dragged = identity;
    }
    return widgets->dragged == identity;
}

bool widget_button(struct widgets *widgets, struct box box, const char *label, bool lit)
{
    const uint32_t resting = widget_hovered(widgets, box) ? COLOUR_HOVER : COLOUR_BUTTON;
    paint_rounded(&widgets->paint, box, RADIUS, lit ? COLOUR_CHOSEN : resting);
    paint_text(&widgets->paint, box, box.height < 26 ? FACE_SMALL : FACE_TEXT, ALIGN_CENTRE,
               COLOUR_TEXT, "%s", label);
    return widget_clicked(widgets, box);
}

bool widget_dropdown(struct widgets *widgets, struct box box, const char *label, const char *value)
{
    struct paint *paint = &widgets->paint;
    const bool clicked = widget_button(widgets, box, "", false);
    paint_arrow(paint, box_cut_right(&box, 22), COLOUR_DIM);
    box_cut_left(&box, 10);
    box_cut_left(&box, paint_text(paint, box, FACE_SMALL, ALIGN_LEFT, COLOUR_DIM, "%s", label) + 7);
    paint_text(paint, box, FACE_TEXT, ALIGN_LEFT, COLOUR_TEXT, "%s", value);
    return clicked;
}

bool widget_slider(struct widgets *widgets, struct box box, const void *identity, double *position)
{
    struct paint *paint = &widgets->paint;
    struct box track = box_inset(box, KNOB / 2, (box.height - 4) / 2);
    const bool dragged = widget_dragged(widgets, box, identity);
    if (dragged) {
        *position = (widgets->x / paint->size.scale - track.x) / MAX(track.width, 1);
    }
    *position = MIN(MAX(*position, 0), 1);
    paint_rounded(paint, track, 2, COLOUR_HOVER);
    track.width = (int32_t)(track.width * *position);
    paint_rounded(paint, track, 2, COLOUR_BLUE);
    paint_rounded(paint,
                  (struct box){box.x + track.width, box.y + (box.height - KNOB) / 2, KNOB, KNOB},
                  KNOB / 2, dragged || widget_hovered(widgets, box) ? COLOUR_BLUE : COLOUR_TEXT);
    return dragged;
}

void widget_heading(struct widgets *widgets, struct box *box, const char *title, const char *note)
{
    struct box row = box_cut_top(box, 26);
    box_cut_left(&row,
                 paint_text(&widgets->paint, row, FACE_BOLD, ALIGN_LEFT, COLOUR_TEXT, "%s", title) +
                     10);
    paint_text(&widgets->paint, row, FACE_SMALL, ALIGN_RIGHT, COLOUR_DIM, "%s", note);
}

struct box widget_sheet(struct widgets *widgets, struct box box, uint32_t edge)
{
    paint_rounded(&widgets->paint, box, 7, edge);
    paint_rounded(&widgets->paint, box_inset(box, 1, 1), 6, COLOUR_PANEL);
    return box_inset(box, 14, 8);
}
