/* The window's life, and the pace of virtual time. */
#include "sim/core/util.h"
#include "tools/cli/resources.h"
#include "tools/cli/setup.h"
#include "tools/viewer/state.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <time.h>

static const double DRAWING_INTERVAL_S = 1.0 / 40;
static const double QUIET_DRAWING_INTERVAL_S = 0.1;
static const double MOST_LAG_S = 0.5;
static const double BEHIND_S = 0.08;
static const double CAUGHT_UP_S = 0.02;
static const double LONGEST_WORK_S = 0.03;
static const double MEASURING_S = 1;
/* With --frames, how long a sensor may have no frame on its way. */
static const double PATIENCE_S = 2;

const struct speed SPEEDS[SPEED_COUNT] = {
    {"Real time", 1}, {"1/3", 1.0 / 3},     {"1/10", 0.1},    {"1/30", 1.0 / 30},
    {"1/100", 0.01},  {"1/300", 1.0 / 300}, {"1/1000", 0.001}};

/* It stays loaded, since SDL's own libraries do not all survive being unloaded. */
static const struct window_system *load_window_system(struct error *error)
{
#ifdef MIRASIM_NO_WINDOW
    error_set(error,
              "this mirasim was built without SDL2, so it has no viewer. Install libsdl2-dev and "
              "libsdl2-ttf-dev, and build it again with -DMIRASIM_VIEWER=ON");
    return NULL;
#else
    struct path path;
    if (!resource_find(WINDOW_MODULE_NAME, &path, error)) {
        return NULL;
    }
    void *module = dlopen(path.text, RTLD_NOW);
    const struct window_system *system =
        module != NULL ? dlsym(module, WINDOW_MODULE_SYMBOL) : NULL;
    if (system == NULL) {
        error_set(error, "the viewer needs SDL2 and SDL2_ttf: %s", dlerror());
    }
    return system;
#endif
}

struct viewer *viewer_open(mirasim_board *board, const struct viewer_settings *settings,
                           struct error *error)
{
    struct error title;
    error_set(&title, "%s - mirasim", settings->board_name);
    const struct window_system *system = load_window_system(error);
    struct window *window = system != NULL ? system->open(title.text, error) : NULL;
    if (window == NULL) {
        return NULL;
    }
    const size_t count = setup_sensor_count(board);
    struct viewer *viewer = calloc(1, sizeof *viewer + count * sizeof viewer->watches[0]);
    if (viewer == NULL) {
        system->close(window);
        error_set(error, "out of memory");
        return NULL;
    }
    viewer->board = board;
    viewer->settings = *settings;
    viewer->widgets.paint.system = system;
    viewer->widgets.paint.window = window;
    viewer->widgets.x = viewer->widgets.y = -1;
    viewer->centre_x = viewer->centre_y = 0.5;
    viewer->marks_clipping = true;
    viewer->chosen = viewer->watches;
    viewer->watch_count = count;
    snprintf(viewer->scene, sizeof viewer->scene, "%s",
             settings->scene != NULL ? settings->scene : "");
    for (size_t i = 0; i < count; i++) {
        watch_begin(&viewer->watches[i], viewer, mirasim_board_sensor_at(board, i));
    }
    return viewer;
}

void viewer_attach(struct viewer *viewer, const struct viewer_relay *relay)
{
    viewer->relay = *relay;
    viewer->clock_s = console_clock_s();
    mirasim_board_on_signal(viewer->board, watch_signal, viewer);
    mirasim_board_on_bus(viewer->board, watch_bus, viewer);
    for (size_t i = 0; i < viewer->watch_count; i++) {
        viewer->watches[i].last_frame_s = viewer->clock_s;
        watch_listen(&viewer->watches[i]);
    }
}

static void draw(struct viewer *viewer)
{
    struct widgets *widgets = &viewer->widgets;
    struct paint *paint = &widgets->paint;
    viewer->drawn_s = console_clock_s();
    if (paint_begin(paint)) {
        layout_draw(viewer);
        paint->system->show(paint->window, paint->pixels, paint->size);
    }
    /* What a click changed shows in the next drawing. */
    viewer->stirred = widgets->pressed || widgets->wheel != 0;
    viewer->measurement.pictures += viewer->chosen->undrawn;
    widgets->pressed = false;
    widgets->wheel = 0;
    widgets->dragged = widgets->down ? widgets->dragged : NULL;
    for (size_t i = 0; i < viewer->watch_count; i++) {
        viewer->watches[i].undrawn = false;
        watch_listen(&viewer->watches[i]);
    }
}

/* The widgets see a click only when drawn, so later input waits for that. */
static void take_input(struct viewer *viewer)
{
    struct widgets *widgets = &viewer->widgets;
    struct input input;
    while (!viewer->closed && widgets->paint.system->next_input(widgets->paint.window, &input)) {
        viewer->stirred = true;
        switch (input.kind) {
        case INPUT_CLOSE:
            viewer->closed = true;
            break;
        case INPUT_KEY:
            keys_press(viewer, input.key);
            break;
        case INPUT_DROP:
            action_set_scene(viewer, input.path);
            break;
        case INPUT_WHEEL:
            widgets->wheel += input.y;
            break;
        case INPUT_MOVE:
        case INPUT_PRESS:
        case INPUT_RELEASE:
            widgets->x = input.x;
            widgets->y = input.y;
            if (input.kind != INPUT_MOVE) {
                widgets->down = widgets->pressed = input.kind == INPUT_PRESS;
                draw(viewer);
            }
            break;
        case INPUT_OTHER:
            break;
        }
    }
}

static double board_ps(const struct viewer *viewer)
{
    return (double)mirasim_board_time_ps(viewer->board);
}

/* The due time falls short of real time only by what could not be caught up. */
static void measure(struct viewer *viewer, double rate)
{
    struct measurement *measurement = &viewer->measurement;
    const double elapsed_s = viewer->clock_s - measurement->start_s;
    if (rate == measurement->rate && elapsed_s < MEASURING_S) {
        return;
    }
    const bool whole = rate == measurement->rate;
    viewer->measured_speed =
        whole ? (viewer->due_ps - measurement->start_ps) / (double)MIRASIM_S / elapsed_s : 0;
    viewer->pictures_a_second = whole ? measurement->pictures / elapsed_s : 0;
    *measurement = (struct measurement){viewer->clock_s, viewer->due_ps, rate, 0};
}

static void keep_time(struct viewer *viewer)
{
    const double now_s = console_clock_s();
    const double rate = viewer->paused ? 0 : SPEEDS[viewer->speed].factor * (double)MIRASIM_S;
    viewer->due_ps = MIN(viewer->due_ps + (now_s - viewer->clock_s) * rate,
                         board_ps(viewer) + MOST_LAG_S * rate);
    viewer->clock_s = now_s;
    const double lag_ps = viewer->due_ps - board_ps(viewer);
    viewer->hurrying = rate > 0 && lag_ps > (viewer->hurrying ? CAUGHT_UP_S : BEHIND_S) * rate;
    for (size_t i = 0; i < viewer->watch_count; i++) {
        watch_listen(&viewer->watches[i]);
    }
    measure(viewer, rate);
}

static void close_window(struct viewer *viewer)
{
    struct paint *paint = &viewer->widgets.paint;
    if (paint->window != NULL) {
        paint->system->close(paint->window);
        paint->window = NULL;
    }
}

static void serve(struct viewer *viewer)
{
    const double before_ps = board_ps(viewer);
    take_input(viewer);
    bool changed = viewer->stirred || (viewer->speed > 0 && !viewer->paused);
    for (size_t i = 0; i < viewer->watch_count; i++) {
        changed = changed || viewer->watches[i].undrawn;
    }
    if (viewer->closed || console_clock_s() - viewer->drawn_s >=
                              (changed ? DRAWING_INTERVAL_S : QUIET_DRAWING_INTERVAL_S)) {
        draw(viewer);
    }
    /* The user need not wait out the time that a step or a write took. */
    if (board_ps(viewer) != before_ps && (viewer->paused || viewer->speed > 0)) {
        viewer->due_ps = board_ps(viewer);
    }
    keep_time(viewer);
    if (viewer->closed) {
        close_window(viewer);
    }
}

static void rest(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 3000000}, NULL);
}

static bool may_go_on(const struct viewer *viewer, struct error *error)
{
    return viewer->relay.may_go_on(viewer->relay.user, error);
}

bool viewer_follow(struct viewer *viewer, struct error *error)
{
    while (may_go_on(viewer, error)) {
        if (!viewer->closed) {
            serve(viewer);
        }
        if (viewer->closed || (!viewer->paused && viewer->due_ps >= board_ps(viewer))) {
            return true;
        }
        rest();
    }
    return false;
}

static bool has_its_frames(const struct watch *watch)
{
    const uint64_t wanted = watch->viewer->settings.frames;
    return wanted != 0 && watch->frames >= wanted;
}

static bool is_done(const struct viewer *viewer)
{
    bool done = viewer->settings.frames != 0;
    for (size_t i = 0; done && i < viewer->watch_count; i++) {
        const struct watch *watch = &viewer->watches[i];
        done = has_its_frames(watch) ||
               (viewer->clock_s - watch->last_frame_s > PATIENCE_S && !viewer->paused &&
                viewer->speed == 0 && mirasim_sensor_why_no_frame(watch->controls.sensor) != NULL);
    }
    return done;
}

static bool catch_up(struct viewer *viewer, bool until_done, struct error *error)
{
    mirasim_status status = MIRASIM_OK;
    while (status == MIRASIM_OK && viewer->due_ps - board_ps(viewer) >= (double)MIRASIM_NS &&
           console_clock_s() - viewer->clock_s < LONGEST_WORK_S &&
           !(until_done && is_done(viewer))) {
        status = mirasim_board_advance_ps(
            viewer->board, (uint64_t)MIN(viewer->due_ps - board_ps(viewer), (double)MIRASIM_MS));
    }
    return setup_succeeded(viewer->board, status, error);
}

bool viewer_idle(struct viewer *viewer, struct error *error)
{
    if (!viewer->closed) {
        serve(viewer);
    }
    return viewer->closed || catch_up(viewer, false, error);
}

static void restart_armed_sensors(struct viewer *viewer)
{
    for (size_t i = 0; i < viewer->watch_count && !viewer->paused; i++) {
        struct controls controls = viewer->watches[i].controls;
        if (mirasim_sensor_activity(controls.sensor) == MIRASIM_ACTIVITY_ARMED) {
            /* It changes no setting, so it stays out of the script. */
            struct journal unkept = {0};
            controls.journal = &unkept;
            viewer->journal.muted = true;
            action_check(viewer, controls_play(&controls, controls.table->when_armed));
            viewer->journal.muted = false;
            journal_free(&unkept);
        }
    }
}

bool viewer_run(struct viewer *viewer, struct error *error)
{
    while (!viewer->closed && !is_done(viewer)) {
        serve(viewer);
        restart_armed_sensors(viewer);
        if (!may_go_on(viewer, error) || !catch_up(viewer, true, error)) {
            return false;
        }
        keep_time(viewer);
        if (viewer->due_ps - board_ps(viewer) < (double)MIRASIM_MS) {
            rest();
        }
    }
    return true;
}

bool viewer_was_closed(const struct viewer *viewer)
{
    return viewer->closed;
}

bool viewer_save_screenshot(struct viewer *viewer, const char *path, struct error *error)
{
    if (!viewer->closed) {
        draw(viewer);
    }
    return paint_save(&viewer->widgets.paint, path, error);
}

void viewer_destroy(struct viewer *viewer)
{
    if (viewer == NULL) {
        return;
    }
    mirasim_board_on_signal(viewer->board, NULL, NULL);
    mirasim_board_on_bus(viewer->board, NULL, NULL);
    for (size_t i = 0; i < viewer->watch_count; i++) {
        mirasim_sensor_on_frame(viewer->watches[i].controls.sensor, false, NULL, NULL);
        frame_copy_free(&viewer->watches[i].shown);
    }
    close_window(viewer);
    paint_free(&viewer->widgets.paint);
    journal_free(&viewer->journal);
    free(viewer);
}
