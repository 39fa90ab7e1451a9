#include "sim/core/util.h"
#include "tools/cli/commands.h"
#include "tools/cli/driver_build.h"
#include "tools/cli/driver_fit.h"
#include "tools/cli/driver_guard.h"
#include "tools/cli/session.h"
#include "tools/cli/wording.h"

#include <errno.h>
#include <inttypes.h>
#include <linux/videodev2.h>
#include <stdlib.h>
#include <string.h>

enum { WARNING_LEVEL = 4, LOG_LINES_SHOWN = 20, WORK_PATIENCE_S = 10 };

struct run {
    struct session session;
    struct driver_settings settings;
    struct driver_build build;
    mirasim_driver *drivers[BOARD_MAX_SENSORS];
    size_t count;
    size_t probed;
    uint64_t log_lines;
    bool failed;   /* the driver did */
    bool troubled; /* we did, or the user; the error says how */
    struct error error;
    struct error failure;
};

static bool wait_in_runner(void *user, uint64_t duration_ps)
{
    struct run *run = user;
    run->troubled = run->troubled || !runner_wait(&run->session.runner, duration_ps, &run->error);
    return !run->troubled;
}

static void print_log(void *user, int level, const char *text)
{
    struct run *run = user;
    if (!run->settings.verbose && (level > WARNING_LEVEL || run->log_lines++ > LOG_LINES_SHOWN)) {
        return;
    }
    console_clear_progress();
    fprintf(stderr, "%s  log  %s\n",
            wording_time_ms(mirasim_board_time_ps(run->session.board), 3).text,
            run->log_lines > LOG_LINES_SHOWN ? "... --verbose shows the rest" : text);
}

static bool succeeded(struct run *run, mirasim_driver *driver, int result)
{
    if (result != 0 && !run->troubled && !run->failed) {
        error_set(&run->failure, "%s", mirasim_board_error(driver->board));
        run->failed = true;
        if (result != -ENOTRECOVERABLE) {
            driver_report(driver, DRIVER_FAILED, "%s.", run->failure.text);
        }
    }
    return result == 0;
}

static void list(struct run *run, mirasim_driver *driver)
{
    printf("%s: formats\n", mirasim_sensor_name(driver->sensor));
    const mirasim_driver_format *format = NULL;
    for (size_t i = 0; (format = mirasim_driver_format_at(driver, i)) != NULL; i++) {
        printf("  0x%04X  %s/%ux%u\n", format->code, format->code_name, format->width,
               format->height);
    }
    printf("%s: controls\n", mirasim_sensor_name(driver->sensor));
    const mirasim_driver_control *control = NULL;
    for (size_t i = 0; (control = mirasim_driver_control_at(driver, i)) != NULL; i++) {
        printf("  %-24s %" PRId64 " (%" PRId64 " to %" PRId64 ")%s\n", control->name,
               control->value, control->minimum, control->maximum,
               control->flags & V4L2_CTRL_FLAG_READ_ONLY ? ", read-only" : "");
    }
    succeeded(run, driver, mirasim_driver_advance_ps(driver, 0));
}

static bool set_format(struct run *run, mirasim_driver *driver)
{
    /* As an application does, whether or not it then picks one. */
    for (size_t i = 0; mirasim_driver_format_at(driver, i) != NULL; i++) {
    }
    const mirasim_driver_format *asked = &run->settings.format;
    if (!succeeded(run, driver,
                   mirasim_driver_set_format(driver, asked->code, asked->width, asked->height))) {
        return false;
    }
    const mirasim_driver_format *taken = mirasim_driver_active_format(driver);
    if (taken != NULL &&
        ((asked->code != 0 && asked->code != taken->code) ||
         (asked->width != 0 && (asked->width != taken->width || asked->height != taken->height)))) {
        driver_report(driver, DRIVER_ADJUSTED,
                      "the driver's format is %s/%ux%u, not the one asked for. --list shows them.",
                      taken->code_name, taken->width, taken->height);
    }
    return true;
}

static bool change_control(struct run *run, mirasim_driver *driver,
                           const struct control_change *change)
{
    if (!succeeded(run, driver, mirasim_driver_set_control(driver, change->name, change->value))) {
        return false;
    }
    const mirasim_driver_control *control = mirasim_driver_find_control(driver, change->name);
    if (control != NULL && control->value != change->value &&
        (control->flags & (V4L2_CTRL_FLAG_VOLATILE | V4L2_CTRL_FLAG_WRITE_ONLY)) == 0) {
        driver_report(driver, DRIVER_ADJUSTED,
                      "%s is %" PRId64 ", not %" PRId64 ": its range is %" PRId64 " to %" PRId64
                      " in steps of %" PRIu64 ".",
                      control->name, control->value, change->value, control->minimum,
                      control->maximum, control->step);
    }
    return true;
}

static bool change_controls(struct run *run, uint64_t frames)
{
    for (size_t i = 0; i < run->settings.change_count * run->count; i++) {
        const struct control_change *change = &run->settings.changes[i / run->count];
        if (change->after_frames == frames &&
            !change_control(run, run->drivers[i % run->count], change)) {
            return false;
        }
    }
    return true;
}

static void check_last_frames(const struct run *run)
{
    for (size_t i = 0; i < run->count; i++) {
        const struct sensor_capture *output = &run->session.capture->sensors[i];
        if (output->frames > 0) {
            mirasim_driver_check_frame(run->drivers[i], &output->last.frame);
        }
    }
}

static void check_frame(void *driver, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    mirasim_driver_check_frame(driver, frame);
}

/* The capture may have ended before the last change reached a frame. */
static void check_settled_frame(mirasim_driver *driver, const struct sensor_capture *output)
{
    if (output->frames > 0 && output->last.frame.index < driver->settled_frame) {
        const uint64_t count = driver->sensor->frame_count;
        mirasim_sensor_on_frame(driver->sensor, false, check_frame, driver);
        mirasim_sensor_wait_frames(driver->sensor, MAX(driver->settled_frame, count) - count + 1);
        mirasim_sensor_on_frame(driver->sensor, false, NULL, NULL);
    }
}

static uint64_t next_work_ps(const struct run *run)
{
    uint64_t due_ps = UINT64_MAX;
    for (size_t i = 0; i < run->count; i++) {
        due_ps = MIN(due_ps, run->drivers[i]->next_work_ps);
    }
    return due_ps;
}

/* While work is pending, lets time pass up to the sensor's next frame, and runs it when due. */
static bool run_work(void *user, mirasim_sensor *sensor, struct error *error)
{
    struct run *run = user;
    const struct timeline *timeline = &sensor->board->timeline;
    const uint64_t count = sensor->frame_count;
    const uint64_t last_hope_ps = timeline->now_ps + WORK_PATIENCE_S * MIRASIM_S;
    while (!run->failed && !run->troubled && sensor->frame_count == count) {
        const uint64_t due_ps = next_work_ps(run);
        if (due_ps == UINT64_MAX ||
            (due_ps > last_hope_ps && mirasim_sensor_why_no_frame(sensor) != NULL)) {
            break;
        }
        const uint64_t event_ps = timeline->first != NULL ? timeline->first->time_ps : UINT64_MAX;
        wait_in_runner(run, MAX(MIN(due_ps, event_ps), timeline->now_ps + 1) - timeline->now_ps);
        for (size_t i = 0; !run->troubled && timeline->now_ps >= due_ps && i < run->count; i++) {
            succeeded(run, run->drivers[i], mirasim_driver_advance_ps(run->drivers[i], 0));
        }
    }
    *error = run->error;
    return !run->troubled;
}

static bool wait_for_frame(struct run *run)
{
    mirasim_sensor *sensor = run->session.runner.sensor;
    const uint64_t count = sensor->frame_count;
    return run_work(run, sensor, &run->error) && !run->failed &&
           (sensor->frame_count > count || mirasim_sensor_wait_frames(sensor, 1) == MIRASIM_OK);
}

static void stream(struct run *run)
{
    struct capture *capture = run->session.capture;
    uint64_t last_change = 0;
    for (size_t i = 0; i < run->settings.change_count; i++) {
        last_change = MAX(last_change, run->settings.changes[i].after_frames);
    }
    bool going = true;
    for (uint64_t done = 1;
         going && (done <= last_change || capture->sensors[0].frames < capture->settings.frames) &&
         wait_for_frame(run);
         done++) {
        check_last_frames(run);
        going = wait_in_runner(run, 1) && change_controls(run, done);
    }
    /* The window runs no work, so what starts the stream must be done before it takes over. */
    if (going && run->session.viewer != NULL && capture->sensors[0].frames == 0) {
        going = run_work(run, run->session.runner.sensor, &run->error);
    }
    going = going && !run->failed;
    capture->before_waiting = run_work;
    capture->waiting_user = run;
    run->troubled =
        run->troubled || (going && !session_remaining_frames(&run->session, &run->error));
    for (size_t i = 0; going && !run->troubled && i < run->count; i++) {
        check_last_frames(run);
        check_settled_frame(run->drivers[i], &capture->sensors[i]);
    }
}

static void play_the_kernel(void *user)
{
    struct run *run = user;
    bool going = true;
    while (going && run->probed < run->count) {
        mirasim_driver *driver = run->drivers[run->probed];
        going = succeeded(run, driver, mirasim_driver_probe(driver));
        run->probed += going;
        going = going && set_format(run, driver);
    }
    going = going && change_controls(run, 0);
    /* Last to first, so that those which the first one triggers are waiting when it begins. */
    for (size_t i = run->count; going && !run->settings.list && i > 0; i--) {
        going = succeeded(run, run->drivers[i - 1], mirasim_driver_start(run->drivers[i - 1]));
    }
    if (going && !run->settings.list) {
        stream(run);
    }
    for (size_t i = 0; !run->troubled && i < run->probed; i++) {
        if (going && run->settings.list) {
            list(run, run->drivers[i]);
        }
        succeeded(run, run->drivers[i], mirasim_driver_remove(run->drivers[i]));
    }
}

static bool load(struct run *run, mirasim_sensor *sensor)
{
    const uint32_t clock_hz = run->session.board_settings.clock_hz;
    mirasim_driver *driver = NULL;
    bool loaded = mirasim_driver_load(sensor, run->build.module.text, &driver) == 0;
    run->drivers[run->count] = driver;
    run->count += loaded;
    loaded = loaded && (clock_hz == 0 || mirasim_driver_set_clock_hz(driver, clock_hz) == 0);
    for (const struct property_entry *entry = run->settings.properties; loaded && entry != NULL;
         entry = entry->next) {
        loaded = mirasim_driver_set_property(driver, entry->name,
                                             entry->removed ? NULL : entry->value) == 0;
    }
    return loaded ? driver_fit(driver, &run->settings, &run->error)
                  : error_set(&run->error, "%s", mirasim_board_error(run->session.board));
}

static bool prepare(struct run *run, char *const *operands, size_t count)
{
    struct session *session = &run->session;
    console_defer_interrupts(false);
    bool ready =
        session_create(session, operands[0], &run->error) &&
        driver_build_run(&run->build, &run->settings, operands + 1, count - 1, &run->error);
    for (size_t i = 0; ready && i < setup_sensor_count(session->board); i++) {
        ready = load(run, mirasim_board_sensor_at(session->board, i));
    }
    ready = ready && (!console_interrupted() || error_set(&run->error, "interrupted"));
    if (ready && run->settings.list) {
        findings_begin(&session->findings, session->board, NULL, NULL);
    } else {
        ready = ready && session_begin(session, operands, count, &run->error);
    }
    for (size_t i = 0; ready && i < run->count; i++) {
        mirasim_driver_on_log(run->drivers[i], print_log, run);
        run->drivers[i]->wait = run->settings.list ? NULL : wait_in_runner;
        run->drivers[i]->wait_user = run;
    }
    return ready;
}

static enum exit_status run_driver(struct run *run)
{
    setup_arm_nak(run->session.board, &run->session.board_settings);
    if (!driver_guard_run(run->drivers, run->count, run->build.module.text, play_the_kernel, run)) {
        run->failed = !error_set(&run->failure, "it crashed or hung");
    }
    if (run->troubled) {
        return console_fail("%s", run->error.text);
    }
    const enum exit_status status = run->settings.list ? EXIT_DONE : session_finish(&run->session);
    if (run->failed) {
        console_warn("the driver did not get through: %s", run->failure.text);
    }
    return run->failed && status == EXIT_DONE ? EXIT_CHECK_FAILED : status;
}

enum exit_status command_driver(int argc, char **argv)
{
    struct run run = {0};
    const struct command_syntax syntax = {
        "driver",
        "SENSOR DRIVER.c... [OPTION...]",
        "Compiles a Linux V4L2 sensor driver and plays the kernel's part: probe, set the format\n"
        "and the controls, stream, stop, remove. Frames are captured as by 'run', and compared\n"
        "with what the driver claims.\n\n"
        "Exit status: 0 done; 1 the driver failed or crashed, or a check failed (--strict, too\n"
        "few frames); 2 bad usage, a compile error or unwritable output.",
        {{DRIVER_OPTIONS, &run.settings},
         {VIEW_OPTIONS, &run.session.view_settings},
         {CAPTURE_OPTIONS, &run.session.capture_settings},
         {BOARD_OPTIONS, &run.session.board_settings}}};
    /* Parsing overwrites them. */
    char **arguments = calloc((size_t)argc + 1, sizeof *arguments);
    if (arguments == NULL) {
        return console_fail("out of memory");
    }
    memcpy(arguments, argv, (size_t)argc * sizeof *arguments);
    enum exit_status status = EXIT_DONE;
    if (options_parse(&syntax, &argc, argv, &status)) {
        if (argc < 2) {
            status = options_misused(&syntax, "name a sensor and a driver's source file");
        } else if ((!run.settings.sanitize || driver_build_load_sanitizer(arguments, &run.error)) &&
                   prepare(&run, argv, (size_t)argc)) {
            status = run_driver(&run);
        } else {
            status = console_fail("%s", run.error.text);
        }
    }
    for (size_t i = 0; i < run.count; i++) {
        mirasim_driver_unload(run.drivers[i]);
    }
    driver_build_remove(&run.build);
    session_destroy(&run.session);
    properties_free(run.settings.properties);
    free(arguments);
    return status;
}
