/* The histogram, the timing strip and the diagnostics. */
#include "sim/core/util.h"
#include "tools/cli/wording.h"
#include "tools/viewer/state.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { FRAMES_IN_THE_STRIP = 3, LANE_LABEL_WIDTH = 98, LANE_HEIGHT = 22 };

void pane_histogram(struct viewer *viewer, struct box box)
{
    struct paint *paint = &viewer->widgets.paint;
    const struct levels *levels = &viewer->chosen->levels;
    const mirasim_frame *frame = &viewer->chosen->shown.frame;
    widget_heading(&viewer->widgets, &box, "Histogram",
                   levels->from_sensor ? "the sensor's own packet" : "from the pixels");
    const struct box scale = box_cut_bottom(&box, 20);
    paint_rounded(paint, box, 4, COLOUR_WELL);
    if (levels->bin_count == 0) {
        return;
    }
    uint32_t tallest = 1;
    for (uint32_t i = 0; i < levels->bin_count; i++) {
        tallest = MAX(tallest, levels->bins[i]);
    }
    const struct box plot = paint_pixels_of(paint, box_inset(box, 4, 4));
    const int32_t count = (int32_t)levels->bin_count;
    for (int32_t i = 0; i < count; i++) {
        /* The square root keeps small populations in sight. */
        const int32_t height = (int32_t)ceil(plot.height * sqrt((double)levels->bins[i] / tallest));
        const int32_t left = plot.width * i / count;
        const bool white = !levels->from_sensor && levels->clipped_share > 0 &&
                           (uint32_t)i == frame->white_level * MOST_BINS >> frame->bits;
        paint_fill_pixels(paint,
                          (struct box){plot.x + left, plot.y + plot.height - height,
                                       plot.width * (i + 1) / count - left - levels->from_sensor,
                                       height},
                          white                 ? COLOUR_RED
                          : levels->from_sensor ? COLOUR_GREEN
                                                : COLOUR_BLUE);
    }
    paint_text(paint, scale, FACE_SMALL, ALIGN_LEFT, COLOUR_DIM, "0");
    paint_text(paint, scale, FACE_SMALL, ALIGN_RIGHT, COLOUR_DIM, "%u", (1U << frame->bits) - 1);
    if (frame->height > 0) {
        paint_text(paint, scale, FACE_SMALL, ALIGN_CENTRE, COLOUR_DIM,
                   "mean %.0f · black %" PRIu32 " · %.1f%% clipped", levels->mean,
                   frame->black_level, 100 * levels->clipped_share);
    }
}

struct stretch {
    double start_ps;
    double span_ps;
};

/* It ends with the frame shown, so that it stands still as on a triggered oscilloscope. */
static struct stretch choose_stretch(const struct viewer *viewer)
{
    const struct watch *watch = viewer->chosen;
    const mirasim_frame *frame = &watch->shown.frame;
    const double now_ps = (double)mirasim_board_time_ps(viewer->board);
    if (frame->pixels == NULL) {
        return (struct stretch){now_ps - 100.0 * MIRASIM_MS, 100.0 * MIRASIM_MS};
    }
    const double life_ps =
        MAX((double)frame->end_ps - (double)frame->exposure_start_ps, (double)MIRASIM_MS);
    const double period_ps =
        (double)(frame->period_ps != 0 ? frame->period_ps : watch->interval_ps);
    const bool regular = period_ps > 0 && (frame->period_ps != 0 || period_ps < 20 * life_ps);
    const double span_ps = regular ? FRAMES_IN_THE_STRIP * period_ps : 1.25 * life_ps;
    const double end_ps = viewer->speed > 0 ? now_ps : (double)frame->end_ps;
    return (struct stretch){end_ps - span_ps, span_ps};
}

static int32_t place_of(struct stretch stretch, struct box plot, double time_ps)
{
    return plot.x +
           (int32_t)(plot.width * MIN(MAX((time_ps - stretch.start_ps) / stretch.span_ps, 0), 1));
}

static uint32_t lane_colour(const char *name)
{
    static const struct {
        const char *part;
        uint32_t colour;
    } COLOURS[] = {{"EXPOSURE", COLOUR_AMBER}, {"READOUT", COLOUR_BLUE}, {"GLOB", COLOUR_VIOLET},
                   {"CONFIG", COLOUR_VIOLET},  {"ILLUM", COLOUR_RED},    {"LED", COLOUR_RED}};
    for (size_t i = 0; i < COUNT_OF(COLOURS); i++) {
        if (strstr(name, COLOURS[i].part) != NULL) {
            return COLOURS[i].colour;
        }
    }
    return COLOUR_GREEN;
}

static void draw_lane(struct paint *paint, const struct lane *lane, struct stretch stretch,
                      struct box row)
{
    const uint32_t colour = lane_colour(lane->signal->name);
    const struct box plot = paint_pixels_of(paint, box_inset(row, 0, 4));
    paint_fill_pixels(paint, (struct box){plot.x, plot.y + plot.height - 1, plot.width, 1},
                      COLOUR_HOVER);
    double until_ps = HUGE_VAL;
    for (uint64_t i = lane->count;
         i > 0 && lane->count - i < EDGES_KEPT && until_ps > stretch.start_ps; i--) {
        const struct edge *edge = &lane->edges[(i - 1) % EDGES_KEPT];
        const double from_ps = (double)edge->time_ps;
        if (edge->level && from_ps < stretch.start_ps + stretch.span_ps) {
            const int32_t left = place_of(stretch, plot, from_ps);
            const int32_t width = MAX(place_of(stretch, plot, until_ps) - left, 1);
            paint_fill_pixels(paint, (struct box){left, plot.y, width, plot.height}, colour);
            const double scale = paint->size.scale;
            if (width > 64 * scale && until_ps != HUGE_VAL) {
                paint_text(paint,
                           (struct box){(int32_t)(left / scale), row.y, (int32_t)(width / scale),
                                        row.height},
                           FACE_SMALL, ALIGN_CENTRE, COLOUR_STAGE, "%s",
                           wording_duration((uint64_t)(until_ps - from_ps)).text);
            }
        }
        until_ps = from_ps;
    }
}

static void draw_grid(struct paint *paint, struct stretch stretch, struct box plot,
                      struct box scale)
{
    const double decade_ps = pow(10, floor(log10(stretch.span_ps / 3)));
    const double decades = stretch.span_ps / decade_ps;
    const double step_ps = decade_ps * (decades > 16 ? 5 : decades > 7 ? 2 : 1);
    for (int32_t i = 0; i * step_ps < 0.95 * stretch.span_ps; i++) {
        const int32_t x = place_of(stretch, plot, stretch.start_ps + i * step_ps);
        paint_fill(paint, (struct box){x, plot.y, 1, plot.height}, COLOUR_LINE);
        paint_text(paint, (struct box){x - 30, scale.y, 60, scale.height}, FACE_SMALL, ALIGN_CENTRE,
                   COLOUR_DIM, "%g%s", i * step_ps / (double)MIRASIM_MS, i == 0 ? " ms" : "");
    }
}

void pane_timing(struct viewer *viewer, struct box box)
{
    struct paint *paint = &viewer->widgets.paint;
    const struct watch *watch = viewer->chosen;
    const struct stretch stretch = choose_stretch(viewer);
    const uint64_t *exposures_ps = watch->shown.frame.exposures_ps;
    struct error note = {""};
    if (exposures_ps[0] != 0) {
        error_set(&note, "exposures of %s and %s", wording_duration(exposures_ps[0]).text,
                  wording_duration(exposures_ps[1]).text);
    }
    widget_heading(&viewer->widgets, &box, "Timing", note.text);
    const struct box scale = box_cut_bottom(&box, 16);
    struct box labels = box_cut_left(&box, LANE_LABEL_WIDTH);
    paint_fill(paint, box, COLOUR_WELL);
    draw_grid(paint, stretch, box, scale);
    const int32_t height = MAX(box.height / (int32_t)MAX(watch->lane_count, 1), LANE_HEIGHT);
    for (size_t i = 0; i < watch->lane_count; i++) {
        const char *name = watch->lanes[i].signal->name;
        paint_text(paint, box_cut_top(&labels, height), FACE_SMALL, ALIGN_LEFT, lane_colour(name),
                   "%s", name);
        draw_lane(paint, &watch->lanes[i], stretch, box_cut_top(&box, height));
    }
}

void pane_diagnostics(struct viewer *viewer, struct box box)
{
    static const uint32_t COLOURS[] = {COLOUR_BLUE, COLOUR_AMBER, COLOUR_RED};
    struct widgets *widgets = &viewer->widgets;
    struct paint *paint = &widgets->paint;
    size_t count = 0;
    while (mirasim_board_diagnostic_at(viewer->board, count) != NULL) {
        count++;
    }
    if (widget_hovered(widgets, box) && count > 0) {
        const int64_t skipped = (int64_t)viewer->diagnostics_skipped - widgets->wheel;
        viewer->diagnostics_skipped = (size_t)MIN(MAX(skipped, 0), (int64_t)count - 1);
    }
    struct error note;
    error_set(&note, "%zu, newest first", count);
    widget_heading(widgets, &box, "Diagnostics", count > 1 ? note.text : "");
    if (count == 0) {
        paint_paragraph(paint, &box, FACE_SMALL, COLOUR_DIM, "None so far.");
    }
    for (size_t i = count - viewer->diagnostics_skipped; i > 0 && box.height >= 2 * TEXT_LINE;
         i--) {
        const mirasim_diagnostic *diagnostic = mirasim_board_diagnostic_at(viewer->board, i - 1);
        const bool named = viewer->watch_count > 1 && diagnostic->sensor != NULL;
        struct box title = box_cut_top(&box, TEXT_LINE);
        box_cut_right(&title, paint_text(paint, title, FACE_SMALL, ALIGN_RIGHT, COLOUR_DIM,
                                         "%s %.2f s, %" PRIu64 "×",
                                         named ? mirasim_sensor_name(diagnostic->sensor) : "",
                                         (double)diagnostic->time_ps / (double)MIRASIM_S,
                                         diagnostic->count));
        paint_text(paint, title, FACE_SMALL, ALIGN_LEFT, COLOURS[diagnostic->rule->severity],
                   "%s: %s", wording_severity(diagnostic->rule->severity), diagnostic->rule->id);
        paint_paragraph(paint, &box, FACE_SMALL, COLOUR_TEXT, diagnostic->message);
        box_cut_top(&box, 5);
    }
}
