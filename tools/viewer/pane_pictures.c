/* The sensors' pictures, side by side. Only the pixels that reach the screen are developed. */
#include "sim/core/util.h"
#include "tools/viewer/state.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { HEADER_HEIGHT = 34, MOST_COLUMNS = 8192, CODES_FROM_ZOOM = 40 };

static const double LEAST_ZOOM = 0.05;
static const double MOST_ZOOM = 128;
/* How long a picture stands alone before the reason for no new one is put over it. */
static const double STALE_S = 0.5;

/* Where a frame lies on the screen, in its pixels. */
struct placement {
    struct box view;
    double zoom;
    double left;
    double top;
};

void pane_pictures_zoom(struct viewer *viewer, double factor)
{
    viewer->zoom = MIN(
        MAX((viewer->zoom > 0 ? viewer->zoom : viewer->fit_zoom) * factor, LEAST_ZOOM), MOST_ZOOM);
}

static struct placement place(const struct viewer *viewer, const mirasim_frame *frame,
                              struct box view)
{
    const bool fits = viewer->zoom == 0;
    const double fit = MIN((double)view.width / frame->width, (double)view.height / frame->height);
    const double zoom = fits ? MAX(fit, 1e-3) : viewer->zoom;
    return (struct placement){
        view, zoom,
        floor(view.x + view.width / 2.0 - (fits ? 0.5 : viewer->centre_x) * frame->width * zoom),
        floor(view.y + view.height / 2.0 - (fits ? 0.5 : viewer->centre_y) * frame->height * zoom)};
}

/* The wheel zooms about the pointer, and a drag pans. */
static void steer(struct viewer *viewer, const struct watch *watch, struct box box,
                  struct placement before)
{
    struct widgets *widgets = &viewer->widgets;
    const bool dragged =
        widget_dragged(widgets, box, watch) && !widgets->pressed && viewer->zoom > 0;
    const bool wheeled = widget_hovered(widgets, box) && widgets->wheel != 0;
    if (!dragged && !wheeled) {
        return;
    }
    const double x = ((dragged ? viewer->drag_x : widgets->x) - before.left) / before.zoom;
    const double y = ((dragged ? viewer->drag_y : widgets->y) - before.top) / before.zoom;
    if (wheeled) {
        pane_pictures_zoom(viewer, pow(2, widgets->wheel / 2.0));
    }
    const double centre_x =
        x - (widgets->x - before.view.x - before.view.width / 2.0 - 0.5) / viewer->zoom;
    const double centre_y =
        y - (widgets->y - before.view.y - before.view.height / 2.0 - 0.5) / viewer->zoom;
    viewer->centre_x = MIN(MAX(centre_x / watch->shown.frame.width, 0), 1);
    viewer->centre_y = MIN(MAX(centre_y / watch->shown.frame.height, 0), 1);
}

static uint32_t source_of(double screen, double origin, double zoom, uint32_t size)
{
    return (uint32_t)MIN(MAX((screen - origin) / zoom, 0), size - 1.0);
}

/* A shrunk picture averages two samples on a diagonal, against jagged edges. */
static void draw_pixels(struct viewer *viewer, const mirasim_frame *frame, struct placement at)
{
    struct paint *paint = &viewer->widgets.paint;
    const int32_t left = (int32_t)MAX(at.left, at.view.x);
    const int32_t right = (int32_t)MIN(at.left + frame->width * at.zoom, at.view.x + at.view.width);
    const int32_t bottom =
        (int32_t)MIN(at.top + frame->height * at.zoom, at.view.y + at.view.height);
    const size_t count = (size_t)MIN(MAX(right - left, 0), MOST_COLUMNS);
    const size_t samples = at.zoom < 1 ? 2 : 1;
    struct picture picture;
    uint32_t columns[2][MOST_COLUMNS];
    uint32_t colours[2][MOST_COLUMNS];
    uint32_t developed[2] = {UINT32_MAX, UINT32_MAX};
    struct picture_look look = viewer->look;
    look.clipped_colour = viewer->marks_clipping ? COLOUR_RED : 0;
    picture_prepare(&picture, frame, look);
    for (size_t i = 0; i < samples * count; i++) {
        const size_t sample = i / count;
        columns[sample][i % count] =
            source_of(left + (double)(i % count) + ((double)sample + 0.5) / (double)samples,
                      at.left, at.zoom, frame->width);
    }
    for (int32_t y = (int32_t)MAX(at.top, at.view.y); y < bottom; y++) {
        for (size_t sample = 0; sample < samples; sample++) {
            const uint32_t row = source_of(y + ((double)sample + 0.5) / (double)samples, at.top,
                                           at.zoom, frame->height);
            if (row != developed[sample]) {
                picture_develop_row(&picture, row, columns[sample], count, colours[sample]);
                developed[sample] = row;
            }
        }
        uint32_t *pixels = &paint->pixels[y * paint->size.width + left];
        const uint32_t *other = colours[samples - 1];
        for (size_t x = 0; x < count; x++) {
            pixels[x] = (colours[0][x] & other[x]) + (((colours[0][x] ^ other[x]) & 0xFEFEFE) >> 1);
        }
    }
}

/* Close up, each pixel shows its code. */
static void draw_codes(struct paint *paint, const mirasim_frame *frame, struct placement at)
{
    const double scale = paint->size.scale;
    const uint32_t first_x = (uint32_t)MAX(ceil((at.view.x - at.left) / at.zoom), 0);
    const uint32_t first_y = (uint32_t)MAX(ceil((at.view.y - at.top) / at.zoom), 0);
    for (uint32_t y = first_y;
         y < frame->height && at.top + (y + 1) * at.zoom <= at.view.y + at.view.height; y++) {
        for (uint32_t x = first_x;
             x < frame->width && at.left + (x + 1) * at.zoom <= at.view.x + at.view.width; x++) {
            const int32_t left = (int32_t)(at.left + x * at.zoom);
            const int32_t top = (int32_t)(at.top + y * at.zoom);
            const int32_t side = (int32_t)(at.zoom / scale);
            const bool bright =
                (paint->pixels[(top + 2) * paint->size.width + left + 2] >> 8 & 0xFF) > 120;
            paint_text(paint,
                       (struct box){(int32_t)(left / scale), (int32_t)(top / scale), side, side},
                       FACE_SMALL, ALIGN_CENTRE, bright ? COLOUR_STAGE : COLOUR_TEXT, "%u",
                       frame->pixels[y * frame->width + x]);
        }
    }
}

static void draw_reading(struct viewer *viewer, const mirasim_frame *frame, struct placement at,
                         struct box header)
{
    struct widgets *widgets = &viewer->widgets;
    const double across = (widgets->x + 0.5 - at.left) / at.zoom;
    const double down = (widgets->y + 0.5 - at.top) / at.zoom;
    if (across < 0 || down < 0 || across >= frame->width || down >= frame->height) {
        return;
    }
    const uint32_t x = (uint32_t)across;
    const uint32_t y = (uint32_t)down;
    const uint32_t side = picture_tile_side(frame);
    const char *filter = side > 0 ? &frame->color_filter[y % side * side + x % side] : "";
    paint_text(&widgets->paint, header, FACE_CODE, ALIGN_RIGHT, COLOUR_TEXT,
               "(%" PRIu32 ", %" PRIu32 ") %.1s %u", x, y, filter,
               frame->pixels[y * frame->width + x]);
}

static void draw_reason(struct viewer *viewer, const struct watch *watch, struct box box)
{
    enum { HEIGHT = 112 };
    const char *why = mirasim_sensor_why_no_frame(watch->controls.sensor);
    const bool pictured = watch->shown.frame.height > 0;
    if (why == NULL && watch->shown.frame.pixels != NULL && !pictured) {
        why = "The sensor sends its statistics, and no pixels.";
    }
    if (why == NULL || (pictured && (viewer->paused || viewer->speed > 0 ||
                                     viewer->clock_s - watch->last_frame_s < STALE_S))) {
        return;
    }
    const bool armed = mirasim_sensor_activity(watch->controls.sensor) == MIRASIM_ACTIVITY_ARMED;
    const int32_t width = MIN(box.width - 24, 540);
    const int32_t top = pictured ? box.height - HEIGHT - 12 : (box.height - HEIGHT) / 2;
    struct box text = widget_sheet(
        &viewer->widgets, (struct box){box.x + (box.width - width) / 2, box.y + top, width, HEIGHT},
        COLOUR_AMBER);
    widget_heading(&viewer->widgets, &text, "No frames are coming",
                   armed ? "t sends a trigger" : "");
    struct error sentence;
    error_set(&sentence, "%c%s", toupper((uint8_t)why[0]), why + 1);
    paint_paragraph(&viewer->widgets.paint, &text, FACE_TEXT, COLOUR_DIM, sentence.text);
}

static void draw_sensor(struct viewer *viewer, struct watch *watch, struct box box,
                        struct box header)
{
    struct widgets *widgets = &viewer->widgets;
    const mirasim_frame *frame = &watch->shown.frame;
    if (widget_clicked(widgets, box)) {
        viewer->chosen = watch;
    }
    if (viewer->watch_count > 1) {
        struct box title = box_cut_top(&box, 26);
        paint_fill(&widgets->paint, box_inset(box_cut_bottom(&title, 4), 0, 1),
                   watch == viewer->chosen ? COLOUR_BLUE : COLOUR_LINE);
        paint_text(&widgets->paint, title, FACE_BOLD, ALIGN_LEFT,
                   watch == viewer->chosen ? COLOUR_BLUE : COLOUR_DIM, "%s",
                   mirasim_sensor_name(watch->controls.sensor));
    }
    if (frame->height > 0 && frame->width > 0) {
        const struct box view = paint_pixels_of(&widgets->paint, box);
        steer(viewer, watch, box, place(viewer, frame, view));
        const struct placement at = place(viewer, frame, view);
        viewer->fit_zoom = watch == viewer->chosen ? at.zoom : viewer->fit_zoom;
        draw_pixels(viewer, frame, at);
        if (at.zoom >= CODES_FROM_ZOOM * widgets->paint.size.scale) {
            draw_codes(&widgets->paint, frame, at);
        }
        if (widget_hovered(widgets, box)) {
            draw_reading(viewer, frame, at, header);
        }
    }
    draw_reason(viewer, watch, box);
}

static bool header_button(struct viewer *viewer, struct box *header, const char *label, bool lit)
{
    const int32_t width = paint_text_width(&viewer->widgets.paint, FACE_SMALL, label) + 20;
    return widget_button(&viewer->widgets, box_inset(box_cut_left(header, width), 2, 6), label,
                         lit);
}

static void draw_header(struct viewer *viewer, struct box *header)
{
    if (header_button(viewer, header, "Fit", viewer->zoom == 0)) {
        viewer->zoom = 0;
    }
    if (header_button(viewer, header, "1:1", viewer->zoom == 1)) {
        viewer->zoom = 1;
    }
    paint_text(&viewer->widgets.paint, box_cut_left(header, 58), FACE_SMALL, ALIGN_CENTRE,
               COLOUR_DIM, "%.0f%%", 100 * (viewer->zoom > 0 ? viewer->zoom : viewer->fit_zoom));
    viewer->look.keeps_black ^=
        header_button(viewer, header, "Black level", !viewer->look.keeps_black);
    viewer->look.linear ^= header_button(viewer, header, "Gamma", !viewer->look.linear);
    viewer->marks_clipping ^= header_button(viewer, header, "Clipping", viewer->marks_clipping);
    if (viewer->chosen->shown.color_filter[0] != '\0') {
        viewer->look.mosaic ^= header_button(viewer, header, "Demosaic", !viewer->look.mosaic);
    }
}

void pane_pictures(struct viewer *viewer, struct box box)
{
    paint_fill(&viewer->widgets.paint, box, COLOUR_STAGE);
    struct box header = box_inset(box_cut_top(&box, HEADER_HEIGHT), 12, 0);
    draw_header(viewer, &header);
    box_cut_bottom(&box, 8);
    box = box_inset(box, 8, 0);
    const int32_t count = (int32_t)viewer->watch_count;
    const int32_t across = count <= 3 ? count : (int32_t)ceil(sqrt(count));
    const int32_t width = box.width / across;
    const int32_t height = box.height / ((count + across - 1) / across);
    for (int32_t i = 0; i < count; i++) {
        const struct box cell = {box.x + i % across * width, box.y + i / across * height, width,
                                 height};
        draw_sensor(viewer, &viewer->watches[i], box_inset(cell, 6, 0), header);
    }
    viewer->drag_x = viewer->widgets.x;
    viewer->drag_y = viewer->widgets.y;
}
