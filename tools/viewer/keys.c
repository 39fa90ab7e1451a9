/* The keyboard, and the sheet that explains it. */
#include "sim/core/util.h"
#include "tools/viewer/state.h"

#include <string.h>

static const struct {
    int32_t key;
    enum control_role role;
    int32_t direction;
} CONTROL_KEYS[] = {{KEY_UP, CONTROL_EXPOSURE, 1},  {KEY_DOWN, CONTROL_EXPOSURE, -1},
                    {KEY_RIGHT, CONTROL_GAIN, 1},   {KEY_LEFT, CONTROL_GAIN, -1},
                    {KEY_PAGE_UP, CONTROL_RATE, 1}, {KEY_PAGE_DOWN, CONTROL_RATE, -1},
                    {'h', CONTROL_MIRROR, 1},       {'v', CONTROL_FLIP, 1},
                    {'p', CONTROL_PATTERN, 1},      {'m', CONTROL_TRIGGER, 1},
                    {'x', CONTROL_FEATURE, 1},      {'c', CONTROL_CONTEXT, 1},
                    {'i', CONTROL_HISTOGRAM, 1}};

/* A heading has no keys. The right column begins at the third. */
static const char *const HELP[][2] = {{"", "Sensor"},
                                      {"Up Down", "Exposure"},
                                      {"Right Left", "Gain"},
                                      {"PgUp PgDn", "Frame rate"},
                                      {"h v", "Mirror, flip"},
                                      {"p", "Test pattern"},
                                      {"m t", "Trigger mode, trigger now"},
                                      {"x", "HDR, cancellation or LED"},
                                      {"c i", "Context, statistics packet"},
                                      {"r /", "Registers, search them"},
                                      {"Tab", "Next sensor of a board"},
                                      {"", "Scene"},
                                      {"n", "Next scene"},
                                      {"L l", "More light, less light"},
                                      {"Drop a PNG", "Make it the scene"},
                                      {"", "Picture"},
                                      {"f 1", "Fit, one to one"},
                                      {"+ - Wheel", "Zoom; drag to pan"},
                                      {"b g", "Subtract black, gamma"},
                                      {"k", "Mark clipped pixels"},
                                      {"d", "Demosaic"},
                                      {"", "Time"},
                                      {"Space", "Pause"},
                                      {".", "Step one frame"},
                                      {"[ ]", "Slower, faster"},
                                      {"", "Files"},
                                      {"s", "Save the frame's codes"},
                                      {"w", "Save the changes as a script"},
                                      {"?", "These keys"},
                                      {"q", "Quit"}};

void keys_draw_help(struct viewer *viewer, struct box window)
{
    enum { WIDTH = 700, ROW = 25, ROWS = COUNT_OF(HELP) / 2, HEIGHT = ROWS * ROW + 36 };
    struct paint *paint = &viewer->widgets.paint;
    const struct box sheet = {(window.width - WIDTH) / 2, (window.height - HEIGHT) / 2, WIDTH,
                              HEIGHT};
    struct box right = box_inset(widget_sheet(&viewer->widgets, sheet, COLOUR_BLUE), 12, 10);
    struct box left = box_cut_left(&right, right.width / 2);
    for (size_t i = 0; i < COUNT_OF(HELP); i++) {
        struct box row = box_cut_top(i < ROWS ? &left : &right, ROW);
        const bool heading = HELP[i][0][0] == '\0';
        paint_text(paint, box_cut_left(&row, heading ? 0 : 100), FACE_CODE, ALIGN_LEFT, COLOUR_BLUE,
                   "%s", HELP[i][0]);
        paint_text(paint, row, heading ? FACE_BOLD : FACE_TEXT, ALIGN_LEFT,
                   heading ? COLOUR_TEXT : COLOUR_DIM, "%s", HELP[i][1]);
    }
}

static void turn_control(struct viewer *viewer, int32_t key)
{
    const struct controls *controls = &viewer->chosen->controls;
    for (size_t i = 0; i < COUNT_OF(CONTROL_KEYS); i++) {
        if (CONTROL_KEYS[i].key != key) {
            continue;
        }
        if (controls->table->controls[CONTROL_KEYS[i].role] == NULL) {
            action_notice(viewer, true, "This sensor has no such control.");
        } else {
            action_check(viewer,
                         controls_nudge(controls, CONTROL_KEYS[i].role, CONTROL_KEYS[i].direction));
        }
    }
}

static void next_scene(struct viewer *viewer)
{
    size_t next = 0;
    for (size_t i = 0; mirasim_scene_at(i + 1) != NULL; i++) {
        next = strcmp(mirasim_scene_at(i)->name, viewer->scene) == 0 ? i + 1 : next;
    }
    action_set_scene(viewer, mirasim_scene_at(next)->name);
}

static bool *switch_of(struct viewer *viewer, int32_t key)
{
    static const char KEYS[] = " bgdkrq";
    bool *const switches[] = {&viewer->paused,         &viewer->look.keeps_black,
                              &viewer->look.linear,    &viewer->look.mosaic,
                              &viewer->marks_clipping, &viewer->registers.open,
                              &viewer->closed};
    const char *found = key < KEY_UP ? strchr(KEYS, key) : NULL;
    return found != NULL ? switches[found - KEYS] : NULL;
}

void keys_press(struct viewer *viewer, int32_t key)
{
    if (viewer->registers.typing != TYPING_NONE) {
        pane_registers_type(viewer, key);
        return;
    }
    bool *on = switch_of(viewer, key);
    if (on != NULL) {
        *on = !*on;
        return;
    }
    switch (key) {
    case '?':
    case KEY_ESCAPE:
        viewer->menu = key == '?' && viewer->menu != MENU_HELP ? MENU_HELP : MENU_NONE;
        break;
    case '/':
        viewer->registers = (struct register_pane){.open = true, .typing = TYPING_SEARCH};
        break;
    case KEY_TAB:
        viewer->chosen =
            &viewer->watches[(size_t)(viewer->chosen - viewer->watches + 1) % viewer->watch_count];
        break;
    case 'f':
    case '1':
        viewer->zoom = key == '1';
        break;
    case '+':
    case '=':
    case '-':
        pane_pictures_zoom(viewer, key == '-' ? 0.5 : 2);
        break;
    case '[':
        viewer->speed += viewer->speed + 1 < SPEED_COUNT;
        break;
    case ']':
        viewer->speed -= viewer->speed > 0;
        break;
    case 'l':
    case 'L':
        action_set_light(viewer, key == 'L' ? MAX(viewer->settings.light * 2, 1.0 / 1024)
                                            : viewer->settings.light / 2);
        break;
    case 'n':
        next_scene(viewer);
        break;
    case '.':
        action_step(viewer);
        break;
    case 't':
        action_trigger(viewer);
        break;
    case 's':
        action_save_frame(viewer);
        break;
    case 'w':
        action_save_script(viewer);
        break;
    default:
        turn_control(viewer, key);
    }
}
