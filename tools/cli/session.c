#include "tools/cli/session.h"

#include "sim/core/util.h"
#include "tools/cli/summary.h"

#include <stdlib.h>

bool session_create(struct session *session, const char *sensor, struct error *error)
{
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

bool session_begin(struct session *session, char *const *operands, size_t count,
                   struct error *error)
{
    const struct optional_integer seed = session->board_settings.seed;
    session->capture_settings.stimulus.seed = seed.given ? seed.value : 1;
    if (!check_outputs(session, error) || !open_capture(session, operands, count, error)) {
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
    return true;
}

enum exit_status session_finish(struct session *session)
{
    struct error error;
    if (!capture_commit(session->capture, &session->findings, &error) ||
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
    capture_destroy(session->capture);
    mirasim_board_destroy(session->board);
}
