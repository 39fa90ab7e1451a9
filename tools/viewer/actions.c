/* What both a key and a button can do. */
#include "sim/core/util.h"
#include "sim/io/output_file.h"
#include "sim/io/png_write.h"
#include "tools/cli/console.h"
#include "tools/cli/out_folder.h"
#include "tools/viewer/state.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

void action_notice(struct viewer *viewer, bool bad, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(viewer->notice.text, sizeof viewer->notice.text, format, arguments);
    va_end(arguments);
    viewer->notice_is_bad = bad;
    viewer->notice_s = console_clock_s();
}

bool action_check(struct viewer *viewer, mirasim_status status)
{
    if (status != MIRASIM_OK) {
        action_notice(viewer, true, "%s", mirasim_board_error(viewer->board));
    }
    return status == MIRASIM_OK;
}

void action_set_scene(struct viewer *viewer, const char *scene)
{
    if (action_check(viewer, mirasim_board_set_scene(viewer->board, scene))) {
        snprintf(viewer->scene, sizeof viewer->scene, "%s", scene);
    }
}

void action_set_light(struct viewer *viewer, double light)
{
    if (action_check(viewer, mirasim_board_set_light(viewer->board, light))) {
        viewer->settings.light = light;
    }
}

void action_set_preset(struct viewer *viewer, const char *preset)
{
    struct watch *watch = viewer->chosen;
    mirasim_sensor *sensor = watch->controls.sensor;
    const bool can_stop = watch->controls.table->controls[CONTROL_TRIGGER] != NULL;
    if (mirasim_sensor_activity(sensor) == MIRASIM_ACTIVITY_OFF &&
        !action_check(viewer, mirasim_sensor_power_up(sensor, viewer->settings.clock_hz))) {
        return;
    }
    /* A preset begins with a reset, which would cut a frame short. */
    static const struct move STOP[] = {{.kind = MOVE_STOP}, {.kind = MOVE_END}};
    if (can_stop && mirasim_sensor_activity(sensor) >= MIRASIM_ACTIVITY_FINISHING) {
        action_check(viewer, controls_play(&watch->controls, STOP));
    }
    journal_forget(&viewer->journal, sensor);
    if (!action_check(viewer, mirasim_sensor_apply_preset(sensor, preset))) {
        return;
    }
    watch->preset = preset;
    /* A preset that arms the sensor has started it. */
    if (can_stop && mirasim_sensor_activity(sensor) == MIRASIM_ACTIVITY_IDLE) {
        action_check(viewer, mirasim_sensor_start(sensor));
    }
}

void action_trigger(struct viewer *viewer)
{
    const struct controls *controls = &viewer->chosen->controls;
    if (controls->table->trigger[0].kind == MOVE_END) {
        action_notice(viewer, true, "This sensor has no trigger.");
    } else if (mirasim_sensor_activity(controls->sensor) == MIRASIM_ACTIVITY_STREAMING) {
        action_notice(viewer, true,
                      "The sensor is running free. Set Trigger to Pin first (key m).");
    } else {
        action_check(viewer, controls_play(controls, controls->table->trigger));
    }
}

void action_step(struct viewer *viewer)
{
    viewer->paused = true;
    for (size_t i = 0; i < viewer->watch_count; i++) {
        watch_listen(&viewer->watches[i]);
    }
    action_check(viewer, mirasim_sensor_wait_frames(viewer->chosen->controls.sensor, 1));
}

static struct path unused_path(const char *name, const char *extension)
{
    struct path path;
    uint32_t number = 1;
    do {
        snprintf(path.text, sizeof path.text, "%s-%03" PRIu32 ".%s", name, number++, extension);
    } while (access(path.text, F_OK) == 0);
    return path;
}

static void tell_saved(struct viewer *viewer, bool saved, const char *path,
                       const struct error *error)
{
    action_notice(viewer, !saved, "%s%s", saved ? "Saved " : "", saved ? path : error->text);
    console_warn("%s%s", saved ? "saved " : "", saved ? path : error->text);
}

void action_save_frame(struct viewer *viewer)
{
    const mirasim_frame *frame = &viewer->chosen->shown.frame;
    const struct path path =
        unused_path(mirasim_sensor_name(viewer->chosen->controls.sensor), "png");
    struct error error;
    const bool saved = frame->height > 0 ? png_write_codes(path.text, frame->pixels, frame->width,
                                                           frame->height, frame->bits, &error)
                                         : error_set(&error, "there is no frame to save yet");
    tell_saved(viewer, saved, path.text, &error);
}

/* As a shell takes it, and on one line. */
static void print_argument(FILE *stream, const char *text)
{
    const bool plain =
        text[strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./")] ==
        '\0';
    fputs(plain ? " " : " '", stream);
    for (; *text != '\0'; text++) {
        if (*text == '\'') {
            fputs("'\\''", stream);
        } else {
            putc((uint8_t)*text < ' ' ? '?' : *text, stream);
        }
    }
    fputs(plain ? "" : "'", stream);
}

static void print_script(const struct viewer *viewer, const char *path, FILE *stream)
{
    fputs("# mirasim run", stream);
    print_argument(stream, viewer->settings.board_name);
    print_argument(stream, path);
    if (viewer->scene[0] != '\0') {
        fputs(" --scene", stream);
        print_argument(stream, viewer->scene);
    }
    if (viewer->settings.clock_hz != 0) {
        fprintf(stream, " --clock %" PRIu32 "Hz", viewer->settings.clock_hz);
    }
    fprintf(stream, "\nlight %.9f\n", viewer->settings.light);
    journal_print(&viewer->journal, viewer->board, stream);
}

void action_save_script(struct viewer *viewer)
{
    const struct path path = unused_path("changes", "txt");
    struct output_file file = {0};
    struct error error;
    bool saved = viewer->journal.overflowed
                     ? error_set(&error, "there have been too many writes for a script")
                     : output_file_open(&file, path.text, &error);
    if (saved) {
        print_script(viewer, path.text, file.stream);
        saved = output_file_commit(&file, &error);
    }
    tell_saved(viewer, saved, path.text, &error);
}
