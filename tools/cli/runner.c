#include "tools/cli/runner.h"

#include "sim/core/util.h"
#include "tools/cli/console.h"
#include "tools/cli/setup.h"
#include "tools/cli/wording.h"

#include <inttypes.h>
#include <string.h>

enum { NAKS_LISTED = 10, BYTES_LISTED = 16, TRANSFER_LIMIT = 1 << 16 };

/* Short enough in real time that Ctrl-C and a full disk are noticed at once. */
#define BUSY_SLICE_PS (20 * MIRASIM_MS)

static const mirasim_rule UPLOAD_SLIP = {"upload-slip", MIRASIM_SEVERITY_WARNING,
                                         "A line of an upload is malformed.", ""};
static const mirasim_rule UPLOAD_ASSUMPTION = {"upload-assumption", MIRASIM_SEVERITY_NOTE,
                                               "A line of an upload can be read in several ways.",
                                               ""};
static const mirasim_rule EXPECT_FAILED = {"expect-failed", MIRASIM_SEVERITY_ERROR,
                                           "An expect step found something else.", ""};
static const mirasim_rule WAIT_FAILED = {"wait-failed", MIRASIM_SEVERITY_ERROR,
                                         "The frames that a step waits for cannot come.", ""};

/* A step being played. */
struct play {
    struct runner *runner;
    const struct script *script;
    const struct script_step *step;
    struct error *error;
    bool stopped; /* by may_go_on */
    uint64_t naks;
    uint8_t bytes[TRANSFER_LIMIT];
};

struct hex_text {
    char text[BYTES_LISTED * sizeof " 0x00" + sizeof " ..."];
};

static struct hex_text format_bytes(const uint8_t *bytes, size_t size)
{
    struct hex_text hex = {""};
    size_t used = 0;
    for (size_t i = 0; i < MIN(size, (size_t)BYTES_LISTED); i++) {
        used += (size_t)snprintf(hex.text + used, sizeof hex.text - used, "%s0x%02X",
                                 i > 0 ? " " : "", bytes[i]);
    }
    snprintf(hex.text + used, sizeof hex.text - used, "%s", size > BYTES_LISTED ? " ..." : "");
    return hex;
}

static void fail_check(const struct play *play, const mirasim_rule *rule, const char *what)
{
    struct runner *runner = play->runner;
    runner->failed_checks++;
    findings_add(runner->findings, rule, runner->sensor, "%s:%" PRIu32 ": %s", play->script->path,
                 play->step->line, what);
}

static bool may_go_on(struct play *play)
{
    const struct runner *runner = play->runner;
    play->stopped = play->stopped || !runner->may_go_on(runner->user, play->error);
    return !play->stopped;
}

static mirasim_status expect_bytes(struct play *play)
{
    const struct script_step *step = play->step;
    const mirasim_status status =
        mirasim_sensor_read(play->runner->sensor, step->address, play->bytes, step->size);
    if (status != MIRASIM_OK || memcmp(play->bytes, step->bytes, step->size) == 0) {
        return status;
    }
    /* Of a long run, show the part where it first differs. */
    size_t first = 0;
    while (step->size > BYTES_LISTED && play->bytes[first] == step->bytes[first]) {
        first++;
    }
    struct error what;
    error_set(&what, "expected %s at 0x%04X, but read %s",
              format_bytes(step->bytes + first, step->size - first).text,
              (uint16_t)(step->address + first),
              format_bytes(play->bytes + first, step->size - first).text);
    fail_check(play, &EXPECT_FAILED, what.text);
    return MIRASIM_OK;
}

static mirasim_status expect_named(const struct play *play)
{
    const struct script_step *step = play->step;
    uint32_t value = 0;
    bool level = false;
    const mirasim_status status =
        step->kind == SCRIPT_EXPECT_PIN
            ? mirasim_sensor_get_pin(play->runner->sensor, step->name, &level)
            : mirasim_sensor_read_field(play->runner->sensor, step->name, &value);
    value = step->kind == SCRIPT_EXPECT_PIN ? level : value;
    if (status == MIRASIM_OK && value != step->value) {
        struct error what;
        error_set(&what, "expected %s to be %" PRIu64 ", but it is %" PRIu32, step->name,
                  step->value, value);
        fail_check(play, &EXPECT_FAILED, what.text);
    }
    return status;
}

static mirasim_status print_bytes(struct play *play)
{
    const struct script_step *step = play->step;
    const size_t size = (size_t)step->value;
    const mirasim_status status =
        mirasim_sensor_read(play->runner->sensor, step->address, play->bytes, size);
    console_clear_progress();
    for (size_t i = 0; status == MIRASIM_OK && i < size; i += BYTES_LISTED) {
        fprintf(play->runner->readings, "%s:%" PRIu32 ": 0x%04X = %s\n", play->script->path,
                step->line, (uint16_t)(step->address + i),
                format_bytes(play->bytes + i, MIN(size - i, (size_t)BYTES_LISTED)).text);
    }
    return status;
}

static mirasim_status print_field(const struct play *play)
{
    uint32_t value = 0;
    const mirasim_status status =
        mirasim_sensor_read_field(play->runner->sensor, play->step->name, &value);
    console_clear_progress();
    if (status == MIRASIM_OK) {
        fprintf(play->runner->readings, "%s:%" PRIu32 ": %s = %" PRIu32 " (0x%02" PRIX32 ")\n",
                play->script->path, play->step->line, play->step->name, value, value);
    }
    return status;
}

static mirasim_status change_bits(mirasim_sensor *sensor, const struct script_step *step)
{
    uint8_t byte = 0;
    const mirasim_status status = mirasim_sensor_read(sensor, step->address, &byte, 1);
    byte = (uint8_t)(step->kind == SCRIPT_SET_BITS ? byte | step->value : byte & ~step->value);
    return status == MIRASIM_OK ? mirasim_sensor_write(sensor, step->address, &byte, 1) : status;
}

static bool board_is_busy(const mirasim_board *board)
{
    for (size_t i = 0; mirasim_board_sensor_at(board, i) != NULL; i++) {
        const mirasim_activity activity =
            mirasim_sensor_activity(mirasim_board_sensor_at(board, i));
        if (activity == MIRASIM_ACTIVITY_FINISHING || activity == MIRASIM_ACTIVITY_STREAMING) {
            return true;
        }
    }
    return false;
}

/* A quiet board takes ever longer slices, so that waiting a day costs nothing. */
static mirasim_status wait_time(struct play *play, uint64_t duration_ps)
{
    mirasim_board *board = play->runner->board;
    mirasim_status status = MIRASIM_OK;
    uint64_t slice_ps = BUSY_SLICE_PS;
    for (uint64_t left_ps = duration_ps; left_ps > 0 && status == MIRASIM_OK && may_go_on(play);) {
        slice_ps = MIN(left_ps, board_is_busy(board) ? BUSY_SLICE_PS : 2 * slice_ps);
        status = mirasim_board_advance_ps(board, slice_ps);
        left_ps -= slice_ps;
    }
    return status;
}

static mirasim_status wait_frames(struct play *play)
{
    const struct runner *runner = play->runner;
    for (uint64_t done = 0; done < play->step->value && may_go_on(play); done++) {
        const mirasim_status status = mirasim_sensor_wait_frames(runner->sensor, 1);
        if (status == MIRASIM_ERROR_NO_FRAME) {
            struct error what;
            error_set(&what, "%" PRIu64 " of %s came: %s", done,
                      wording_count(play->step->value, "frame").text,
                      mirasim_board_error(runner->board));
            fail_check(play, &WAIT_FAILED, what.text);
            break;
        }
        if (status != MIRASIM_OK) {
            return status;
        }
    }
    return MIRASIM_OK;
}

static mirasim_status play_step(struct play *play)
{
    struct runner *runner = play->runner;
    mirasim_sensor *sensor = runner->sensor;
    const struct script_step *step = play->step;
    const uint32_t value = (uint32_t)step->value;
    switch (step->kind) {
    case SCRIPT_WRITE:
        return mirasim_sensor_write(sensor, step->address, step->bytes, step->size);
    case SCRIPT_SET_BITS:
    case SCRIPT_CLEAR_BITS:
        return change_bits(sensor, step);
    case SCRIPT_I2C: {
        const mirasim_i2c_message message = {(uint8_t)step->address, false, step->size,
                                             step->bytes};
        return mirasim_board_i2c_transfer(runner->board, &message, 1);
    }
    case SCRIPT_SET:
        return mirasim_sensor_write_field(sensor, step->name, value);
    case SCRIPT_READ:
        return print_bytes(play);
    case SCRIPT_READ_FIELD:
        return print_field(play);
    case SCRIPT_EXPECT:
        return expect_bytes(play);
    case SCRIPT_EXPECT_FIELD:
    case SCRIPT_EXPECT_PIN:
        return expect_named(play);
    case SCRIPT_RELEASE_PIN:
        return mirasim_sensor_release_pin(sensor, step->name);
    case SCRIPT_PIN:
        return mirasim_sensor_set_pin(sensor, step->name, value != 0);
    case SCRIPT_RAIL:
        return mirasim_sensor_set_rail_mv(sensor, step->name, value);
    case SCRIPT_CLOCK:
        return mirasim_sensor_set_clock_hz(sensor, value);
    case SCRIPT_BUS:
        return mirasim_board_set_i2c_hz(runner->board, value);
    case SCRIPT_TEMPERATURE:
        return mirasim_sensor_set_temperature_c(sensor, step->real);
    case SCRIPT_LIGHT:
        return mirasim_board_set_light(runner->board, step->real);
    case SCRIPT_WAIT:
        return wait_time(play, step->value);
    case SCRIPT_WAIT_FRAMES:
        return wait_frames(play);
    case SCRIPT_POWER_UP:
        return mirasim_sensor_power_up(sensor, runner->clock_hz);
    case SCRIPT_POWER_DOWN:
        return mirasim_sensor_power_down(sensor);
    case SCRIPT_START:
        return mirasim_sensor_start(sensor);
    case SCRIPT_STOP:
        return mirasim_sensor_stop(sensor);
    case SCRIPT_SENSOR:
        runner->sensor = mirasim_board_find_sensor(runner->board, step->name);
        break;
    }
    return MIRASIM_OK;
}

static void report_nak(struct play *play)
{
    const char *cause = mirasim_board_error(play->runner->board);
    if (play->step->kind == SCRIPT_EXPECT || play->step->kind == SCRIPT_EXPECT_FIELD) {
        fail_check(play, &EXPECT_FAILED, cause);
    } else if (play->naks++ < NAKS_LISTED) {
        console_warn("%s:%" PRIu32 ": NAK: %s", play->script->path, play->step->line, cause);
    }
}

static void report_remarks(const struct runner *runner, const struct script *script)
{
    for (size_t i = 0; i < script->remark_count; i++) {
        const struct script_remark *remark = &script->remarks[i];
        findings_add(runner->findings,
                     remark->severity == MIRASIM_SEVERITY_NOTE ? &UPLOAD_ASSUMPTION : &UPLOAD_SLIP,
                     runner->sensor, "%s:%" PRIu32 ": %s", script->path, remark->line,
                     remark->text);
    }
}

bool runner_play(struct runner *runner, const struct script *script, struct error *error)
{
    struct play play = {.runner = runner, .script = script, .error = error};
    report_remarks(runner, script);
    for (size_t i = 0; i < script->step_count && may_go_on(&play); i++) {
        play.step = &script->steps[i];
        runner->findings->path = script->path;
        runner->findings->line = play.step->line;
        const mirasim_status status = play_step(&play);
        runner->findings->path = NULL;
        if (status == MIRASIM_ERROR_NAK) {
            report_nak(&play);
        } else if (status != MIRASIM_OK) {
            return error_set(error, "%s:%" PRIu32 ": %s", script->path, play.step->line,
                             mirasim_board_error(runner->board));
        }
    }
    if (play.naks > NAKS_LISTED) {
        console_warn("%s: %s got a NAK as well", script->path,
                     wording_count(play.naks - NAKS_LISTED, "more step").text);
    }
    return !play.stopped;
}

bool runner_wait(struct runner *runner, uint64_t duration_ps, struct error *error)
{
    struct play play;
    play.runner = runner;
    play.error = error;
    play.stopped = false;
    return setup_succeeded(runner->board, wait_time(&play, duration_ps), error) && !play.stopped;
}
