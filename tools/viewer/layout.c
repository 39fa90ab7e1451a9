/* The window as a whole: the tool bar, its menus, the status line, and where the panes go. */
#include "sim/core/util.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/wording.h"
#include "tools/viewer/state.h"

#include <inttypes.h>
#include <string.h>

enum {
    BAR_HEIGHT = 46,
    STATUS_HEIGHT = 28,
    SIDE_WIDTH = 372,
    STRIP_HEIGHT = 160,
    GAP = 6,
    MARGIN = 14,
    MENU_ROW = 26
};

static const double NOTICE_S = 4;

static struct box next_left(struct box *bar, int32_t width)
{
    const struct box box = box_cut_left(bar, width);
    box_cut_left(bar, GAP);
    return box;
}

static struct box next_right(struct box *bar, int32_t width)
{
    const struct box box = box_cut_right(bar, width);
    box_cut_right(bar, GAP);
    return box;
}

static void dropdown(struct viewer *viewer, struct box box, enum menu menu, const char *label,
                     const char *value)
{
    if (widget_dropdown(&viewer->widgets, box, label, value)) {
        viewer->menu = menu;
        viewer->menu_anchor = box;
    }
}

static void draw_bar(struct viewer *viewer, struct box bar)
{
    struct widgets *widgets = &viewer->widgets;
    const struct watch *watch = viewer->chosen;
    const char *name =
        mirasim_model_description(mirasim_sensor_model(watch->controls.sensor))->name;
    const char *file = strrchr(viewer->scene, '/');
    const char *scene = viewer->scene[0] != '\0' ? viewer->scene : "default";
    const int32_t menu_width = bar.width < 1100 ? 140 : 190;
    bar = box_inset(bar, MARGIN, 9);
    next_left(&bar,
              paint_text(&widgets->paint, bar, FACE_BOLD, ALIGN_LEFT, COLOUR_BLUE, "%s", name) +
                  10);
    dropdown(viewer, next_left(&bar, menu_width), MENU_PRESET, "Preset",
             watch->preset != NULL ? watch->preset : "none");
    dropdown(viewer, next_left(&bar, menu_width), MENU_SCENE, "Scene",
             file != NULL ? file + 1 : scene);
    next_left(&bar, 8);
    viewer->paused ^= widget_button(widgets, next_left(&bar, 66),
                                    viewer->paused ? "Resume" : "Pause", viewer->paused);
    if (widget_button(widgets, next_left(&bar, 50), "Step", false)) {
        action_step(viewer);
    }
    dropdown(viewer, next_left(&bar, 142), MENU_SPEED, "Speed", SPEEDS[viewer->speed].label);
    if (widget_button(widgets, next_right(&bar, 30), "?", false)) {
        viewer->menu = MENU_HELP;
    }
    if (widget_button(widgets, next_right(&bar, 92), "Save script", false)) {
        action_save_script(viewer);
    }
    if (widget_button(widgets, next_right(&bar, 92), "Save frame", false)) {
        action_save_frame(viewer);
    }
}

/* A NULL name past the last. */
static mirasim_description menu_item(const struct viewer *viewer, size_t index)
{
    if (viewer->menu == MENU_SPEED) {
        return (mirasim_description){index < SPEED_COUNT ? SPEEDS[index].label : NULL, ""};
    }
    const mirasim_description *item =
        viewer->menu == MENU_SCENE
            ? mirasim_scene_at(index)
            : mirasim_model_preset_at(mirasim_sensor_model(viewer->chosen->controls.sensor), index);
    return item != NULL ? *item : (mirasim_description){0};
}

static void draw_menu(struct viewer *viewer)
{
    struct widgets *widgets = &viewer->widgets;
    int32_t count = 0;
    while (menu_item(viewer, (size_t)count).name != NULL) {
        count++;
    }
    const struct box anchor = viewer->menu_anchor;
    const struct box sheet = {anchor.x, anchor.y + anchor.height + 4,
                              viewer->menu == MENU_SPEED ? anchor.width : 640,
                              count * MENU_ROW + 12};
    widget_sheet(widgets, sheet, COLOUR_HOVER);
    struct box rows = box_inset(sheet, 6, 6);
    for (size_t i = 0; i < (size_t)count; i++) {
        const mirasim_description item = menu_item(viewer, i);
        const struct box row = box_cut_top(&rows, MENU_ROW);
        if (widget_hovered(widgets, row)) {
            paint_rounded(&widgets->paint, row, 4, COLOUR_HOVER);
        }
        struct box text = box_inset(row, 8, 0);
        paint_text(&widgets->paint, box_cut_left(&text, 124), FACE_TEXT, ALIGN_LEFT, COLOUR_TEXT,
                   "%s", item.name);
        paint_text(&widgets->paint, text, FACE_SMALL, ALIGN_LEFT, COLOUR_DIM, "%s", item.summary);
        if (!widget_clicked(widgets, row)) {
            continue;
        }
        if (viewer->menu == MENU_SPEED) {
            viewer->speed = i;
        } else if (viewer->menu == MENU_SCENE) {
            action_set_scene(viewer, item.name);
        } else {
            action_set_preset(viewer, item.name);
        }
    }
}

static void status_item(struct paint *paint, struct box *line, const char *label,
                        const struct error *value)
{
    box_cut_left(line,
                 paint_text(paint, *line, FACE_SMALL, ALIGN_LEFT, COLOUR_DIM, "%s", label) + 4);
    box_cut_left(line,
                 paint_text(paint, *line, FACE_SMALL, ALIGN_LEFT, COLOUR_TEXT, "%s", value->text) +
                     14);
}

static void draw_mode(struct paint *paint, struct box line, const struct watch *watch)
{
    static const char *const LINKS[LINK_TYPE_COUNT] = {"CSI-2", "LVDS", "DVP", "Manchester"};
    const mirasim_frame *frame = &watch->shown.frame;
    const double interval_s =
        (double)(watch->interval_ps != 0 ? watch->interval_ps : frame->period_ps) /
        (double)MIRASIM_S;
    const double rate = interval_s > 0 ? 1 / interval_s : 0;
    const double capacity_bps =
        (double)watch->shown.link.lanes * (double)watch->shown.link.lane_bps;
    struct error value;
    error_set(&value, "%" PRIu32 "×%" PRIu32 " RAW%" PRIu32 "  %.1f fps", frame->width,
              frame->height, frame->bits, rate);
    status_item(paint, &line, "", &value);
    error_set(&value, "%s", wording_duration(frame->exposure_ps).text);
    status_item(paint, &line, "Exposure", &value);
    error_set(&value, "%.2f×", frame->analog_gain * frame->digital_gain);
    status_item(paint, &line, "Gain", &value);
    error_set(&value, "%" PRIu32 " × %.0f Mbit/s, %.0f%% load", watch->shown.link.lanes,
              (double)watch->shown.link.lane_bps / 1e6,
              100 * rate * frame->width * frame->height * frame->bits / MAX(capacity_bps, 1));
    status_item(paint, &line, LINKS[watch->shown.link.type], &value);
    error_set(&value, "%" PRIu64 "%s", frame->index, frame->complete ? "" : ", incomplete");
    status_item(paint, &line, "Frame", &value);
}

static void draw_status(struct viewer *viewer, struct box line)
{
    static const struct {
        const char *label;
        uint32_t colour;
    } ACTIVITIES[] = {{"Off", COLOUR_RED},
                      {"Idle", COLOUR_DIM},
                      {"Armed", COLOUR_AMBER},
                      {"Running", COLOUR_GREEN},
                      {"Streaming", COLOUR_GREEN}};
    struct paint *paint = &viewer->widgets.paint;
    const size_t activity = MIN((size_t)mirasim_sensor_activity(viewer->chosen->controls.sensor),
                                COUNT_OF(ACTIVITIES) - 1);
    line = box_inset(line, MARGIN, 0);
    paint_rounded(paint, box_inset(box_cut_left(&line, 8), 0, (line.height - 8) / 2), 4,
                  ACTIVITIES[activity].colour);
    box_cut_left(&line, 7);
    paint_text(paint, box_cut_left(&line, 68), FACE_SMALL, ALIGN_LEFT, ACTIVITIES[activity].colour,
               "%s", ACTIVITIES[activity].label);
    const struct box speed = box_cut_right(&line, 104);
    if (viewer->paused) {
        paint_text(paint, speed, FACE_SMALL, ALIGN_RIGHT, COLOUR_AMBER, "Paused");
    } else if (viewer->measured_speed > 0) {
        const bool holds = viewer->measured_speed > 0.95 * SPEEDS[viewer->speed].factor;
        paint_text(paint, speed, FACE_SMALL, ALIGN_RIGHT, holds ? COLOUR_GREEN : COLOUR_AMBER,
                   "%.*f× real time", viewer->speed > 2 ? 3 : 2, viewer->measured_speed);
    }
    if (line.width > 900 && viewer->pictures_a_second > 0) {
        paint_text(paint, box_cut_right(&line, 100), FACE_SMALL, ALIGN_RIGHT, COLOUR_DIM,
                   "%.0f fps shown", viewer->pictures_a_second);
    }
    paint_text(paint, box_cut_right(&line, 76), FACE_SMALL, ALIGN_RIGHT, COLOUR_DIM, "%.3f s",
               (double)mirasim_board_time_ps(viewer->board) / (double)MIRASIM_S);
    if (viewer->chosen->shown.frame.pixels != NULL) {
        draw_mode(paint, line, viewer->chosen);
    }
}

static void draw_side(struct viewer *viewer, struct box side)
{
    side = box_inset(side, MARGIN, 6);
    pane_histogram(viewer, box_cut_top(&side, side.height < 720 ? 104 : 150));
    box_cut_top(&side, 8);
    struct box tabs = box_cut_top(&side, 28);
    if (widget_button(&viewer->widgets, next_left(&tabs, (tabs.width - GAP) / 2), "Controls",
                      !viewer->registers.open)) {
        viewer->registers.open = false;
    }
    if (widget_button(&viewer->widgets, tabs, "Registers", viewer->registers.open)) {
        viewer->registers.open = true;
    }
    box_cut_top(&side, 8);
    (viewer->registers.open ? pane_registers : pane_controls)(viewer, side);
}

static void draw_notice(struct viewer *viewer, struct box stage)
{
    if (viewer->notice.text[0] == '\0' || console_clock_s() - viewer->notice_s > NOTICE_S) {
        return;
    }
    struct paint *paint = &viewer->widgets.paint;
    const int32_t length = paint_text_width(paint, FACE_TEXT, viewer->notice.text) + 32;
    const int32_t width = MAX(MIN(length, stage.width - 60), 100);
    const int32_t lines = length <= width ? 1 : length / width + 2;
    struct box text = widget_sheet(&viewer->widgets,
                                   (struct box){stage.x + (stage.width - width) / 2, stage.y + 44,
                                                width, lines * TEXT_LINE + 16},
                                   viewer->notice_is_bad ? COLOUR_RED : COLOUR_GREEN);
    paint_paragraph(paint, &text, FACE_TEXT, COLOUR_TEXT, viewer->notice.text);
}

static struct box panel(struct paint *paint, struct box box)
{
    paint_fill(paint, box, COLOUR_PANEL);
    return box;
}

void layout_draw(struct viewer *viewer)
{
    struct widgets *widgets = &viewer->widgets;
    struct paint *paint = &widgets->paint;
    const enum menu menu = viewer->menu;
    widgets->covered = menu != MENU_NONE;
    if (widgets->pressed) {
        viewer->registers.typing = TYPING_NONE;
    }
    struct box rest = paint_whole(paint);
    draw_bar(viewer, panel(paint, box_cut_top(&rest, BAR_HEIGHT)));
    paint_fill(paint, box_cut_top(&rest, 1), COLOUR_LINE);
    draw_status(viewer, panel(paint, box_cut_bottom(&rest, STATUS_HEIGHT)));
    paint_fill(paint, box_cut_bottom(&rest, 1), COLOUR_LINE);
    draw_side(viewer, panel(paint, box_cut_right(&rest, SIDE_WIDTH)));
    paint_fill(paint, box_cut_right(&rest, 1), COLOUR_LINE);
    struct box strip = panel(paint, box_cut_bottom(&rest, STRIP_HEIGHT));
    paint_fill(paint, box_cut_bottom(&rest, 1), COLOUR_LINE);
    pane_diagnostics(viewer, box_inset(box_cut_right(&strip, strip.width * 36 / 100), MARGIN, 4));
    paint_fill(paint, box_cut_right(&strip, 1), COLOUR_LINE);
    pane_timing(viewer, box_inset(strip, MARGIN, 4));
    pane_pictures(viewer, rest);
    draw_notice(viewer, rest);
    widgets->covered = false;
    if (menu == MENU_HELP) {
        keys_draw_help(viewer, paint_whole(paint));
    } else if (menu != MENU_NONE) {
        draw_menu(viewer);
    }
    if (menu != MENU_NONE && widgets->pressed) {
        viewer->menu = MENU_NONE;
    }
}
