/* The chosen sensor's controls, and the scene's light. */
#include "sim/core/util.h"
#include "tools/cli/wording.h"
#include "tools/viewer/state.h"

#include <inttypes.h>
#include <math.h>

enum { LABEL_WIDTH = 94, LIGHT_STOPS = 8, TALL_PANE = 480 };

/* Takes a titled slider off the top of the box. True while it is being moved. */
static bool slider(struct viewer *viewer, struct box *box, const char *label, const char *detail,
                   const char *value, double *position, bool roomy)
{
    struct paint *paint = &viewer->widgets.paint;
    struct box title = box_cut_top(box, 20);
    paint_text(paint, box_cut_left(&title, LABEL_WIDTH), FACE_TEXT, ALIGN_LEFT, COLOUR_TEXT, "%s",
               label);
    box_cut_right(&title,
                  paint_text(paint, title, FACE_BOLD, ALIGN_RIGHT, COLOUR_TEXT, "%s", value) + 6);
    paint_text(paint, title, FACE_SMALL, ALIGN_LEFT, COLOUR_DIM, "%s", detail);
    const bool moved = widget_slider(&viewer->widgets, box_cut_top(box, 22), label, position);
    box_cut_top(box, roomy ? 12 : 2);
    return moved;
}

/* What the last frame says, which is not always what was asked for. */
static struct error measured(const struct watch *watch, enum control_role role)
{
    const mirasim_frame *frame = &watch->shown.frame;
    const uint64_t period_ps = frame->period_ps != 0 ? frame->period_ps : watch->interval_ps;
    struct error value = {"-"};
    if (frame->pixels != NULL && role == CONTROL_EXPOSURE) {
        error_set(&value, "%s", wording_duration(frame->exposure_ps).text);
    } else if (frame->pixels != NULL && role == CONTROL_GAIN) {
        error_set(&value, "%.2f×", frame->analog_gain * frame->digital_gain);
    } else if (role == CONTROL_RATE && period_ps != 0) {
        error_set(&value, "%.1f fps", (double)MIRASIM_S / (double)period_ps);
    }
    return value;
}

static void draw_slider(struct viewer *viewer, struct box *box, enum control_role role, bool roomy)
{
    const struct controls *controls = &viewer->chosen->controls;
    const struct control *control = controls->table->controls[role];
    const char *name =
        control->range.field != NULL ? control->range.field : control->choices[0].moves[0].name;
    const mirasim_field *field = controls_field(controls, name);
    struct error detail;
    error_set(&detail, "%s %" PRIu32, field != NULL ? field->name : name,
              field != NULL ? mirasim_sensor_peek_field(controls->sensor, field)
                            : controls_signal(controls, name)->value);
    double position = controls_position(controls, role);
    if (slider(viewer, box, control->label, detail.text, measured(viewer->chosen, role).text,
               &position, roomy)) {
        action_check(viewer, controls_slide(controls, role, position));
    }
}

static void draw_choices(struct viewer *viewer, struct box row, enum control_role role)
{
    const struct controls *controls = &viewer->chosen->controls;
    const struct control *control = controls->table->controls[role];
    const int32_t chosen = controls_chosen(controls, role);
    const int32_t count = (int32_t)controls_choice_count(control);
    const int32_t buttons = count + (role == CONTROL_TRIGGER);
    paint_text(&viewer->widgets.paint, box_cut_left(&row, LABEL_WIDTH), FACE_TEXT, ALIGN_LEFT,
               COLOUR_TEXT, "%s", control->label);
    for (int32_t i = 0; i < buttons; i++) {
        const struct box button =
            box_inset(box_cut_left(&row, row.width / (buttons - i)), 1, (row.height - 24) / 2);
        if (!widget_button(&viewer->widgets, button, i < count ? control->choices[i].label : "Fire",
                           i == chosen)) {
            continue;
        }
        if (i == count) {
            action_trigger(viewer);
        } else if (i != chosen || role == CONTROL_TRIGGER) {
            action_check(viewer, controls_choose(controls, role, (size_t)i));
        }
    }
}

void pane_controls(struct viewer *viewer, struct box box)
{
    const bool roomy = box.height >= TALL_PANE;
    box_cut_top(&box, roomy ? 8 : 0);
    for (enum control_role role = 0; role < CONTROL_COUNT; role++) {
        if (viewer->chosen->controls.table->controls[role] == NULL) {
            continue;
        }
        if (role <= CONTROL_RATE) {
            draw_slider(viewer, &box, role, roomy);
        } else {
            draw_choices(viewer, box_cut_top(&box, roomy ? 34 : 28), role);
        }
    }
    paint_fill(&viewer->widgets.paint,
               box_inset(box_cut_top(&box, roomy ? 25 : 9), 0, roomy ? 12 : 4), COLOUR_LINE);
    struct error value;
    error_set(&value, "%.3g×", viewer->settings.light);
    double position = 0.5 + log2(MAX(viewer->settings.light, 1e-9)) / (2 * LIGHT_STOPS);
    if (slider(viewer, &box, "Scene light", "", value.text, &position, roomy)) {
        action_set_light(viewer, exp2(round((position - 0.5) * 2 * LIGHT_STOPS * 4) / 4));
    }
}
