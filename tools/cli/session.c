#include "tools/cli/session.h"

#include "sim/core/util.h"
#include "sim/core/workers.h"
#include "tools/cli/summary.h"
#include "tools/viewer/viewer.h"

#include <stdlib.h>

const struct option VIEW_OPTIONS[] = {
    {"--view", NULL, NULL, NULL, offsetof(struct view_settings, wanted),
     "show it live in a window, in real time; frames are then\nwritten only with -o or --emit"},
    {"--screenshot", NULL, "FILE", NULL, offsetof(struct view_settings, screenshot),
     "save the window as a PNG on exit"},
    {0}};

bool session_create(struct session *session, const char *sensor, struct error *error)
{
    session->board_name = sensor;
    session->board = setup_board(sensor, &session->board_settings, error);
    return session->board != NULL;
}

static bool open_capture(struct session *session, char *const *operands, size_t count,
                         struct error *error)
{
    const char *others[] = {session->board_settings.scene, session->board_settings.otp_path,
                            "/dev/stdin"};
    const char **paths = calloc(count + COUNT_OF(others), sizeof *paths);
    if (paths == NULL) {
        return error_set(error, "out of memory");
    }
    for (size_t i = 0; i < count + COUNT_OF(others); i++) {
        paths[i] = i < count ? operands[i] : others[i - count];
    }
    const struct optional_integer seed = session->board_settings.seed;
    session->capture_settings.sampler.seed = seed.given ? seed.value : 1;
    session->capture_settings.stimulus.seed = session->capture_settings.sampler.seed;
    session->capture = capture_open(session->board, &session->capture_settings,
                                    (struct inputs){paths, count + COUNT_OF(others)}, error);
    free(paths);
    return session->capture != NULL;
}

/* The OTP may be saved into the output folder, so that is made first. */
static bool check_outputs(const struct session *session, struct error *error)
{
    return session->board_settings.save_otp_path == NULL ||
           (capture_make_folder(&session->capture_settings, error) &&
            setup_check_outputs(&session->board_settings, error));
}

static bool open_viewer(struct session *session, struct error *error)
{
    const struct view_settings *view = &session->view_settings;
    const struct board_settings *board = &session->board_settings;
    struct capture_settings *capture = &session->capture_settings;
    if (!view->wanted) {
        return view->screenshot == NULL || error_set(error, "--screenshot needs --view");
    }
    if (capture->folder == NULL && capture->emit == 0) {
        capture->no_files = true;
        capture->emit = EMIT_GIVEN;
    }
    const struct viewer_settings settings = {.board_name = session->board_name,
                                             .preset = view->preset,
                                             .scene = board->scene,
                                             .light = board->light.given ? board->light.value : 1,
                                             .clock_hz = board->clock_hz,
                                             .frames = capture->frames};
    session->viewer = viewer_open(session->board, &settings, error);
    return session->viewer != NULL;
}

static bool follow_viewer(void *user, struct error *error)
{
    return viewer_follow(user, error);
}

static void attach_viewer(struct session *session)
{
    const struct viewer_relay relay = {
        capture_take_frame,     capture_take_signal,
        capture_take_bus_event, capture_needs_pixels(session->capture),
        capture_may_go_on,      session->capture};
    viewer_attach(session->viewer, &relay);
    session->runner.may_go_on = follow_viewer;
    session->runner.user = session->viewer;
}

bool session_begin(struct session *session, char *const *operands, size_t count,
                   struct error *error)
{
    if (!open_viewer(session, error) || !check_outputs(session, error) ||
        !open_capture(session, operands, count, error)) {
        return false;
    }
    findings_begin(&session->findings, session->board, capture_diagnostic, session->capture);
    session->runner = (struct runner){.board = session->board,
                                      .sensor = mirasim_board_sensor_at(session->board, 0),
                                      .findings = &session->findings,
                                      .readings = session->capture->to_stdout ? stderr : stdout,
                                      .clock_hz = session->board_settings.clock_hz,
                                      .may_go_on = capture_may_go_on,
                                      .user = session->capture};
    if (session->viewer != NULL) {
        attach_viewer(session);
    }
    return true;
}

bool session_idle(struct session *session, struct error *error)
{
    return session->viewer == NULL || viewer_idle(session->viewer, error);
}

static bool run_viewer(struct session *session, struct error *error)
{
    if (session->viewer == NULL || session->viewer_has_run) {
        return true;
    }
    session->viewer_has_run = true;
    const char *screenshot = session->view_settings.screenshot;
    const bool ran = viewer_run(session->viewer, error);
    return (screenshot == NULL || viewer_save_screenshot(session->viewer, screenshot, error)) &&
           ran;
}

bool session_remaining_frames(struct session *session, struct error *error)
{
    return run_viewer(session, error) &&
           ((session->viewer != NULL && viewer_was_closed(session->viewer)) ||
            capture_remaining_frames(session->capture, error));
}

enum exit_status session_finish(struct session *session)
{
    struct error error;
    /* After a driver has failed, the window still shows what it left. */
    if (!run_viewer(session, &error) ||
        !capture_commit(session->capture, &session->findings, &error) ||
        !setup_save(session->board, &session->board_settings, &error)) {
        return console_fail("%s", error.text);
    }
    return summary_print(session->runner.readings, session->capture, &session->findings,
                         session->runner.failed_checks);
}

void session_destroy(struct session *session)
{
    if (session->findings.board != NULL) {
        findings_end(&session->findings);
    }
    viewer_destroy(session->viewer);
    capture_destroy(session->capture);
    mirasim_board_destroy(session->board);
}

enum exit_status session_run(const struct command_syntax *syntax, struct session *session,
                             struct bring_up *bring_up, int argc, char **argv)
{
    enum exit_status status = EXIT_DONE;
    if (!options_parse(syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc == 0) {
        return options_misused(syntax, "name a sensor; 'mirasim list' shows them");
    }
    const char *preset = bring_up->settings.preset;
    session->view_settings.preset = preset == NULL && argc == 1 ? "default" : preset;
    const uint32_t threads = session->board_settings.threads;
    session->capture_settings.picture_threads = threads != 0 ? threads : workers_core_count();
    struct error error;
    const bool ready =
        session_create(session, argv[0], &error) &&
        bring_up_prepare(bring_up, session->board, argv + 1, (size_t)argc - 1, &error) &&
        session_begin(session, argv, (size_t)argc, &error);
    if (ready) {
        setup_arm_nak(session->board, &session->board_settings);
    }
    const bool finished = ready && bring_up_run(bring_up, &session->runner, &error) &&
                          session_remaining_frames(session, &error);
    status = finished ? session_finish(session) : console_fail("%s", error.text);
    session_destroy(session);
    bring_up_free(bring_up);
    return status;
}
