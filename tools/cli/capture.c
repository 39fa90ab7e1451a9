#include "tools/cli/capture.h"

#include "sim/core/util.h"
#include "sim/io/quantity.h"
#include "tools/cli/report.h"
#include "tools/cli/setup.h"
#include "tools/cli/wording.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FRAMES_AFTER_THE_FILES = 3, FRAME_LIMIT = 1000000000, STREAM_BUFFER_SIZE = 256 << 10 };

static bool parse_frames(const char *text, void *member, struct error *error)
{
    return parse_integer_in(text, 1, FRAME_LIMIT, "a number of frames", member, error);
}

#define MEMBER(name) offsetof(struct capture_settings, name)

const struct option CAPTURE_OPTIONS[] = {
    {"--frames", NULL, "N", parse_frames, MEMBER(frames),
     "capture each sensor's first N frames (default: all until the\n"
     "files end, and three more if it is streaming)"},
    {"--output", "-o", "DIR", NULL, MEMBER(folder),
     "where to write (default: out); - writes only the stream, to\nstandard output"},
    {"--emit", NULL, "LIST", parse_emit, MEMBER(emit),
     "what to write besides report.json: png, stream, preview, raw,\n"
     "packets, hashes, lanes, samples, trace, vcd or none\n(default: png,stream)"},
    {"--lines", NULL, "FIRST-LAST", parse_line_range, MEMBER(stimulus.lines),
     "for --emit lanes: keep only these lines, counted from 0"},
    {"--max-idle", NULL, "TIME", parse_max_idle, MEMBER(stimulus.max_idle_ps),
     "for --emit lanes: cut idle times to this (default: 20us)"},
    {"--fault", NULL, "KIND[@FRAME[:LINE]]", parse_faults, MEMBER(stimulus.faults),
     "damage the link: header-bit, header-bits, crc, word-count,\n"
     "drop-line, lose-fs, lose-fe, cut-frame, sync, skew=UI or\nber=RATE; may be repeated"},
    {"--sample-rate", NULL, "HZ", parse_sample_rate, MEMBER(sampler.sample_hz),
     "for --emit samples (default: 300MHz)"},
    {"--jitter", NULL, "P%", parse_jitter, MEMBER(sampler.jitter),
     "for --emit samples: how much of a half-bit a pulse may gain\nor lose (default: 0%)"},
    {"--strict", NULL, NULL, NULL, MEMBER(strict), "any warning or error fails the run"},
    {0}};

static void check_file(struct capture *capture, const struct output_file *file)
{
    if (!capture->failed && file->stream != NULL) {
        capture->failed = !output_file_check(file, &capture->failure);
    }
}

static void check_memory(struct capture *capture, bool enough)
{
    if (!capture->failed && !enough) {
        capture->failed = !error_set(&capture->failure, "out of memory");
    }
}

static void check_stdout(struct capture *capture)
{
    if (!capture->failed && ferror(stdout)) {
        capture->failed =
            !error_set(&capture->failure, "cannot write standard output: %s", strerror(errno));
    }
}

static void open_stream(struct sensor_capture *output, mirasim_link_type type)
{
    struct capture *capture = output->capture;
    struct stream_output *stream = &output->streams[type];
    stream->used = true;
    if (capture->to_stdout || capture->failed) {
        return;
    }
    capture->failed = !output_file_open(
        &stream->file, path_join(output->folder.text, STREAM_NAMES[type]).text, &capture->failure);
    if (!capture->failed) {
        stream->buffer = malloc(STREAM_BUFFER_SIZE);
        setvbuf(stream->file.stream, stream->buffer, _IOFBF, STREAM_BUFFER_SIZE);
    }
}

static void write_packet(struct sensor_capture *output, const mirasim_packet *packet)
{
    struct capture *capture = output->capture;
    struct stream_output *stream = &output->streams[packet->link->type];
    const bool wanted = capture->settings.emit & EMIT_STREAM;
    if (wanted && !stream->used) {
        open_stream(output, packet->link->type);
    }
    if (capture->failed || console_interrupted()) {
        return;
    }
    if (capture->to_stdout) {
        fwrite(packet->bytes, 1, packet->size, stdout);
        check_stdout(capture);
    } else {
        capture->failed =
            !exports_packet(output->exports, packet, stream->bytes, &capture->failure) ||
            !samples_packet(output->samples, packet, &capture->failure);
    }
    if (stream->file.stream != NULL) {
        fwrite(packet->bytes, 1, packet->size, stream->file.stream);
        check_file(capture, &stream->file);
    }
    stream->bytes += packet->size;
}

static void on_packet(void *user, mirasim_sensor *sensor, const mirasim_packet *clean)
{
    (void)sensor;
    struct sensor_capture *output = user;
    struct capture *capture = output->capture;
    mirasim_packet packet = *clean;
    capture->failed = capture->failed ||
                      !stimulus_packet(output->stimulus, &packet, output->frames,
                                       output->streams[packet.link->type].bytes, &capture->failure);
    if (packet.bytes != NULL) {
        write_packet(output, &packet);
    }
}

static void on_lane(void *user, mirasim_sensor *sensor, const mirasim_lane_event *event)
{
    (void)sensor;
    const struct sensor_capture *output = user;
    struct capture *capture = output->capture;
    if (capture->vcd != NULL) {
        check_memory(capture,
                     trace_vcd_lane(capture->vcd, (size_t)(output - capture->sensors), event));
    }
    if (!capture->failed && !console_interrupted()) {
        stimulus_lane_event(output->stimulus, event);
    }
}

static void stop_listening(mirasim_sensor *sensor)
{
    mirasim_sensor_on_frame(sensor, false, NULL, NULL);
    mirasim_sensor_on_packet(sensor, NULL, NULL);
    mirasim_sensor_on_lane(sensor, NULL, NULL);
}

static void remember_frame(struct sensor_capture *output, const mirasim_frame *frame)
{
    output->previous_start_ps = output->last.frame.start_ps;
    frame_copy_without_pixels(&output->last, frame);
    output->incomplete_frames += !frame->complete;
    output->frames++;
}

static void on_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    struct sensor_capture *output = user;
    struct capture *capture = output->capture;
    if (output->exports != NULL && !capture->failed) {
        struct frame_extras extras = {0};
        capture->failed =
            !exports_frame(output->exports, frame, output->frames, &extras, &capture->failure);
        report_frame(output->report.stream, frame, &extras, output->frames == 0);
        check_file(capture, &output->report);
    }
    if (capture->log.stream != NULL) {
        trace_log_frame(&capture->log, sensor, frame);
    }
    remember_frame(output, frame);
    if (output->frames >= output->frame_limit || capture->failed) {
        stop_listening(sensor);
    }
}

void capture_take_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    struct capture *capture = user;
    for (size_t i = 0; i < capture->sensor_count; i++) {
        struct sensor_capture *output = &capture->sensors[i];
        if (output->sensor == sensor && output->frames < output->frame_limit) {
            on_frame(output, sensor, frame);
        }
    }
}

void capture_take_signal(void *user, uint64_t time_ps, const mirasim_signal *signal)
{
    struct capture *capture = user;
    if (capture->log.stream != NULL) {
        trace_log_signal(&capture->log, time_ps, signal);
        check_file(capture, &capture->log_file);
    }
    if (capture->vcd != NULL) {
        check_memory(capture, trace_vcd_signal(capture->vcd, time_ps, signal));
        check_file(capture, &capture->vcd_file);
    }
}

void capture_take_bus_event(void *user, const mirasim_bus_event *event)
{
    struct capture *capture = user;
    if (capture->log.stream != NULL) {
        trace_log_bus(&capture->log, event);
        check_file(capture, &capture->log_file);
    }
}

void capture_diagnostic(void *user, const mirasim_diagnostic *diagnostic)
{
    struct capture *capture = user;
    if (capture->log.stream != NULL) {
        trace_log_diagnostic(&capture->log, diagnostic);
        check_file(capture, &capture->log_file);
    }
}

static bool settle_for_stdout(struct capture *capture, struct error *error)
{
    const uint32_t emit = capture->settings.emit;
    if (capture->sensor_count > 1) {
        return error_set(error,
                         "-o - carries one sensor's stream, and this board has %zu sensors; "
                         "give a folder",
                         capture->sensor_count);
    }
    if ((emit & EMIT_STREAM) == 0) {
        return error_set(error, "-o - writes only the stream, which --emit leaves out");
    }
    if (isatty(STDOUT_FILENO)) {
        return error_set(error, "-o - would write a binary stream to the terminal; redirect it");
    }
    if ((emit & EMIT_GIVEN) != 0 && emit != (EMIT_STREAM | EMIT_GIVEN)) {
        console_warn("-o - writes only the stream; the rest of --emit is left out");
    }
    capture->settings.emit = EMIT_STREAM;
    return true;
}

/* Looks at every folder before it removes anything from one. */
static bool prepare_folders(const struct capture *capture, struct inputs inputs,
                            struct error *error)
{
    const char *top = capture->settings.folder;
    const size_t subfolders = capture->sensor_count > 1 ? capture->sensor_count : 0;
    bool ready = out_folder_spares(top, CLEAR_ALL, inputs, error) && out_folder_make(top, error);
    for (size_t i = 0; ready && i < subfolders; i++) {
        const char *folder = capture->sensors[i].folder.text;
        ready =
            out_folder_spares(folder, CLEAR_ALL, inputs, error) && out_folder_make(folder, error);
    }
    ready = ready && out_folder_clear(top, CLEAR_ALL, error);
    for (size_t i = 0; ready && i < subfolders; i++) {
        const char *folder = capture->sensors[i].folder.text;
        ready = out_folder_make(folder, error) && out_folder_clear(folder, CLEAR_ALL, error);
    }
    return ready;
}

static bool open_traces(struct capture *capture, struct error *error)
{
    const char *folder = capture->settings.folder;
    if ((capture->settings.emit & EMIT_TRACE) != 0) {
        if (!output_file_open(&capture->log_file, path_join(folder, TRACE_NAME).text, error)) {
            return false;
        }
        trace_log_begin(&capture->log, capture->log_file.stream, capture->board);
        mirasim_board_on_bus(capture->board, capture_take_bus_event, capture);
    }
    if ((capture->settings.emit & EMIT_VCD) != 0) {
        if (!output_file_open(&capture->vcd_file, path_join(folder, VCD_NAME).text, error)) {
            return false;
        }
        capture->vcd = trace_vcd_create(capture->vcd_file.stream, capture->board);
        if (capture->vcd == NULL) {
            return error_set(error, "out of memory");
        }
    }
    if ((capture->settings.emit & (EMIT_TRACE | EMIT_VCD)) != 0) {
        mirasim_board_on_signal(capture->board, capture_take_signal, capture);
    }
    return true;
}

static bool open_files(struct sensor_capture *output, struct error *error)
{
    const char *folder = output->folder.text;
    if (!output_file_open(&output->report, path_join(folder, REPORT_NAME).text, error)) {
        return false;
    }
    report_begin(output->report.stream, output->sensor, output->capture->settings.emit);
    const struct capture *capture = output->capture;
    if (capture->settings.emit & EMIT_SAMPLES) {
        output->samples = samples_open(folder, &capture->settings.sampler,
                                       (size_t)(output - capture->sensors), error);
        if (output->samples == NULL) {
            return false;
        }
    }
    output->exports =
        exports_open(folder, capture->settings.emit, capture->settings.picture_threads, error);
    return output->exports != NULL;
}

/* The stream needs the pixels anyway, and the report then gets the histogram. */
bool capture_needs_pixels(const struct capture *capture)
{
    return !capture->to_stdout && (capture->settings.emit & (EMIT_NEEDS_PIXELS | EMIT_STREAM)) != 0;
}

static bool listen_to_sensor(struct sensor_capture *output, struct error *error)
{
    const struct capture *capture = output->capture;
    if (capture->to_stdout) {
        static char stdout_buffer[STREAM_BUFFER_SIZE];
        setvbuf(stdout, stdout_buffer, _IOFBF, sizeof stdout_buffer);
    } else if (!capture->settings.no_files && !open_files(output, error)) {
        return false;
    }
    const struct capture_settings *settings = &capture->settings;
    output->stimulus =
        stimulus_open(&settings->stimulus, settings->emit & EMIT_LANES ? output->folder.text : NULL,
                      (size_t)(output - capture->sensors),
                      settings->frames != 0 ? settings->frames : FRAMES_AFTER_THE_FILES, error);
    if (output->stimulus == NULL) {
        return false;
    }
    mirasim_sensor_on_frame(output->sensor, capture_needs_pixels(capture), on_frame, output);
    if ((capture->settings.emit & EMIT_NEEDS_PACKETS) != 0) {
        mirasim_sensor_on_packet(output->sensor, on_packet, output);
    }
    if (capture->vcd != NULL || (settings->emit & EMIT_LANES)) {
        mirasim_sensor_on_lane(output->sensor, on_lane, output);
    }
    return true;
}

static const char *folder_of(const struct capture_settings *settings)
{
    return settings->folder != NULL ? settings->folder : "out";
}

bool capture_make_folder(const struct capture_settings *settings, struct error *error)
{
    return settings->no_files || strcmp(folder_of(settings), "-") == 0 ||
           out_folder_make(folder_of(settings), error);
}

static struct capture *create(mirasim_board *board, const struct capture_settings *settings)
{
    const size_t count = setup_sensor_count(board);
    struct capture *capture = calloc(1, sizeof *capture + count * sizeof capture->sensors[0]);
    if (capture == NULL) {
        return NULL;
    }
    const char *folder = folder_of(settings);
    capture->settings = *settings;
    capture->settings.folder = folder;
    capture->settings.emit = settings->emit != 0 ? settings->emit : EMIT_PNG | EMIT_STREAM;
    capture->board = board;
    capture->to_stdout = strcmp(folder, "-") == 0;
    capture->sensor_count = count;
    for (size_t i = 0; i < count; i++) {
        struct sensor_capture *output = &capture->sensors[i];
        output->capture = capture;
        output->sensor = mirasim_board_sensor_at(board, i);
        output->folder = path_join(folder, count > 1 ? mirasim_sensor_name(output->sensor) : "");
        output->folder = path_join(output->folder.text, "");
        output->frame_limit = settings->frames != 0 ? settings->frames : UINT64_MAX;
    }
    return capture;
}

struct capture *capture_open(mirasim_board *board, const struct capture_settings *settings,
                             struct inputs inputs, struct error *error)
{
    if ((settings->sampler.sample_hz != 0 || settings->sampler.jitter != 0) &&
        (settings->emit & EMIT_SAMPLES) == 0) {
        error_set(error,
                  "--sample-rate and --jitter only shape " SAMPLES_NAME "; add samples to --emit");
        return NULL;
    }
    if (!stimulus_check(&settings->stimulus, settings->emit, error)) {
        return NULL;
    }
    struct capture *capture = create(board, settings);
    if (capture == NULL) {
        error_set(error, "out of memory");
        return NULL;
    }
    console_defer_interrupts(capture->to_stdout);
    bool opened = capture->to_stdout
                      ? settle_for_stdout(capture, error)
                      : settings->no_files || (prepare_folders(capture, inputs, error) &&
                                               open_traces(capture, error));
    for (size_t i = 0; opened && i < capture->sensor_count; i++) {
        opened = listen_to_sensor(&capture->sensors[i], error);
    }
    if (!opened) {
        capture_destroy(capture);
        return NULL;
    }
    return capture;
}

bool capture_may_go_on(void *user, struct error *error)
{
    const struct capture *capture = user;
    if (capture->failed || console_interrupted()) {
        return error_set(error, "%s", capture->failed ? capture->failure.text : "interrupted");
    }
    const double seconds = (double)mirasim_board_time_ps(capture->board) / (double)MIRASIM_S;
    if (capture->settings.frames != 0) {
        console_progress("frame %" PRIu64 " of %" PRIu64 ", %.2f s of virtual time",
                         capture->sensors[0].frames, capture->settings.frames, seconds);
    } else {
        console_progress("frame %" PRIu64 ", %.2f s of virtual time", capture->sensors[0].frames,
                         seconds);
    }
    return true;
}

static bool await_frames(struct sensor_capture *output, struct error *error)
{
    struct capture *capture = output->capture;
    const bool asked = capture->settings.frames != 0;
    while (output->frames < output->frame_limit) {
        const uint64_t before = output->frames;
        if (!capture_may_go_on(capture, error) ||
            (capture->before_waiting != NULL &&
             !capture->before_waiting(capture->waiting_user, output->sensor, error))) {
            return false;
        }
        const mirasim_status status =
            output->frames > before ? MIRASIM_OK : mirasim_sensor_wait_frames(output->sensor, 1);
        if (status == MIRASIM_ERROR_NO_FRAME) {
            if (asked || output->frames == 0) {
                error_set(&output->shortfall, "%s", mirasim_board_error(capture->board));
            }
            /* Its count is final, whatever waiting for another sensor brings. */
            stop_listening(output->sensor);
            return true;
        }
        if (!setup_succeeded(capture->board, status, error)) {
            return false;
        }
    }
    return true;
}

bool capture_remaining_frames(struct capture *capture, struct error *error)
{
    for (size_t i = 0; capture->settings.frames == 0 && i < capture->sensor_count; i++) {
        capture->sensors[i].frame_limit = capture->sensors[i].frames + FRAMES_AFTER_THE_FILES;
    }
    for (size_t i = 0; i < capture->sensor_count; i++) {
        if (!await_frames(&capture->sensors[i], error)) {
            return false;
        }
    }
    return true;
}

static bool commit_if_open(struct output_file *file, struct error *error)
{
    return file->stream == NULL || output_file_commit(file, error);
}

bool capture_commit(struct capture *capture, const struct findings *findings, struct error *error)
{
    if (capture->to_stdout && !console_interrupted()) {
        fflush(stdout);
        check_stdout(capture);
    }
    if (capture->vcd != NULL) {
        trace_vcd_finish(capture->vcd);
    }
    for (size_t i = 0; !capture->failed && i < capture->sensor_count; i++) {
        capture->failed = !exports_finish_pictures(capture->sensors[i].exports, &capture->failure);
    }
    bool committed = capture_may_go_on(capture, error) &&
                     commit_if_open(&capture->log_file, error) &&
                     commit_if_open(&capture->vcd_file, error);
    for (size_t i = 0; committed && i < capture->sensor_count; i++) {
        committed = stimulus_commit(capture->sensors[i].stimulus, error) &&
                    exports_commit(capture->sensors[i].exports, error) &&
                    samples_commit(capture->sensors[i].samples, error);
        for (size_t type = 0; committed && type < LINK_TYPE_COUNT; type++) {
            committed = commit_if_open(&capture->sensors[i].streams[type].file, error);
        }
    }
    /* The reports come last, so that one stands for a finished run. */
    const bool has_reports = capture->sensors[0].report.stream != NULL;
    for (size_t i = 0; committed && has_reports && i < capture->sensor_count; i++) {
        struct sensor_capture *output = &capture->sensors[i];
        report_end_frames(output->report.stream);
        stimulus_report(output->stimulus, output->report.stream);
        report_end(output->report.stream, output->sensor, output->last.frame.link,
                   output->shortfall.text[0] != '\0' ? output->shortfall.text : NULL, findings);
        committed = output_file_commit(&output->report, error);
    }
    return committed;
}

void capture_destroy(struct capture *capture)
{
    if (capture == NULL) {
        return;
    }
    mirasim_board_on_signal(capture->board, NULL, NULL);
    mirasim_board_on_bus(capture->board, NULL, NULL);
    for (size_t i = 0; i < capture->sensor_count; i++) {
        struct sensor_capture *output = &capture->sensors[i];
        stop_listening(output->sensor);
        output_file_discard(&output->report);
        stimulus_destroy(output->stimulus);
        exports_destroy(output->exports);
        samples_destroy(output->samples);
        for (size_t type = 0; type < LINK_TYPE_COUNT; type++) {
            output_file_discard(&output->streams[type].file);
            free(output->streams[type].buffer);
        }
    }
    trace_vcd_destroy(capture->vcd);
    output_file_discard(&capture->vcd_file);
    output_file_discard(&capture->log_file);
    free(capture);
}
