#include "tools/cli/bring_up.h"

#include "tools/cli/script_check.h"
#include "tools/cli/setup.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MEMBER(name) offsetof(struct bring_up_settings, name)

const struct option BRING_UP_OPTIONS[] = {
    {"--preset", NULL, "NAME", NULL, MEMBER(preset),
     "a built-in configuration, applied before the files (default:\n"
     "'default' without files, reset values with them)"},
    {"--no-start", NULL, NULL, NULL, MEMBER(no_start),
     "do not start a sensor that the files left stopped"},
    {"--no-power-up", NULL, NULL, NULL, MEMBER(no_power_up),
     "begin unpowered; the files do the power sequence"},
    {0}};

static bool check_preset(const mirasim_model *model, const char *name, struct error *error)
{
    error_set(error, "%s has no preset '%.100s'; it has", mirasim_model_description(model)->name,
              name);
    const mirasim_description *preset = NULL;
    for (size_t i = 0; (preset = mirasim_model_preset_at(model, i)) != NULL; i++) {
        if (strcasecmp(preset->name, name) == 0) {
            return true;
        }
        error_set(error, "%s%s %s", error->text, i > 0 ? "," : "", preset->name);
    }
    return false;
}

bool bring_up_prepare(struct bring_up *bring_up, mirasim_board *board, char *const *paths,
                      size_t count, struct error *error)
{
    const struct bring_up_settings *settings = &bring_up->settings;
    if (settings->no_power_up && (count == 0 || settings->preset != NULL)) {
        return error_set(error, "%s",
                         count == 0 ? "--no-power-up needs a script that powers the sensor"
                                    : "--preset needs a powered sensor, so it cannot go with "
                                      "--no-power-up");
    }
    for (size_t i = 0; settings->preset != NULL && i < setup_sensor_count(board); i++) {
        const mirasim_model *model = mirasim_sensor_model(mirasim_board_sensor_at(board, i));
        if (!check_preset(model, settings->preset, error)) {
            return false;
        }
    }
    bring_up->scripts = calloc(count + 1, sizeof *bring_up->scripts);
    if (bring_up->scripts == NULL) {
        return error_set(error, "out of memory");
    }
    for (size_t i = 0; i < count; i++, bring_up->script_count++) {
        const char *path = strcmp(paths[i], "-") == 0 ? "/dev/stdin" : paths[i];
        if (!script_read(&bring_up->scripts[i], path, error)) {
            return false;
        }
    }
    return script_check(board, bring_up->scripts, count, error);
}

/* A NAK has raised its diagnostic, and the summary will say why no frames came. */
static bool goes_on(const mirasim_board *board, mirasim_status status, struct error *error)
{
    return status == MIRASIM_ERROR_NAK || setup_succeeded(board, status, error);
}

static bool power_and_preset(const struct bring_up *bring_up, const struct runner *runner,
                             struct error *error)
{
    mirasim_board *board = runner->board;
    const size_t count = setup_sensor_count(board);
    const char *preset = bring_up->settings.preset;
    bool ready = true;
    for (size_t i = 0; ready && i < count; i++) {
        mirasim_sensor *sensor = mirasim_board_sensor_at(board, i);
        ready = goes_on(board, mirasim_sensor_power_up(sensor, runner->clock_hz), error);
    }
    for (size_t i = 0; ready && i < count; i++) {
        mirasim_sensor *sensor = mirasim_board_sensor_at(board, i);
        /* The board's preset gives the sensor its role there, so it applies in any case. */
        if (mirasim_sensor_board_preset(sensor) != NULL ||
            (preset == NULL && bring_up->script_count == 0 &&
             !bring_up->settings.no_default_preset)) {
            ready = goes_on(board, mirasim_sensor_apply_preset(sensor, NULL), error);
        }
        if (ready && preset != NULL) {
            ready = goes_on(board, mirasim_sensor_apply_preset(sensor, preset), error);
        }
    }
    return ready;
}

/* Last to first, so that those which the first one triggers are waiting when it begins. */
static bool start_the_rest(mirasim_board *board, struct error *error)
{
    for (size_t i = setup_sensor_count(board); i > 0; i--) {
        mirasim_sensor *sensor = mirasim_board_sensor_at(board, i - 1);
        if (!mirasim_sensor_was_started(sensor) &&
            mirasim_sensor_activity(sensor) != MIRASIM_ACTIVITY_OFF &&
            !goes_on(board, mirasim_sensor_start(sensor), error)) {
            return false;
        }
    }
    return true;
}

bool bring_up_run(const struct bring_up *bring_up, struct runner *runner, struct error *error)
{
    bool running = bring_up->settings.no_power_up || power_and_preset(bring_up, runner, error);
    for (size_t i = 0; running && i < bring_up->script_count; i++) {
        running = runner_play(runner, &bring_up->scripts[i], error);
    }
    return running && (bring_up->settings.no_start || start_the_rest(runner->board, error));
}

void bring_up_free(struct bring_up *bring_up)
{
    for (size_t i = 0; i < bring_up->script_count; i++) {
        script_free(&bring_up->scripts[i]);
    }
    free(bring_up->scripts);
    bring_up->scripts = NULL;
    bring_up->script_count = 0;
}
