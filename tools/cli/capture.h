/* Takes a board's output, from its callbacks to the files that the user asked for. */
#ifndef TOOLS_CLI_CAPTURE_H
#define TOOLS_CLI_CAPTURE_H

#include "sim/io/output_file.h"
#include "tools/cli/emit.h"
#include "tools/cli/emit_samples.h"
#include "tools/cli/exports.h"
#include "tools/cli/findings.h"
#include "tools/cli/frame_copy.h"
#include "tools/cli/options.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/stimulus.h"
#include "tools/cli/trace_log.h"
#include "tools/cli/trace_vcd.h"

/* All zeros are the defaults. */
struct capture_settings {
    uint64_t frames;
    const char *folder;
    uint32_t emit;
    bool strict;
    bool no_files; /* frames are only counted */
    /* Two or more write pictures late, so not where a program may look for them meanwhile. */
    uint32_t picture_threads;
    struct sampler_settings sampler;
    struct stimulus_settings stimulus;
};

extern const struct option CAPTURE_OPTIONS[];

/* Opened by its link's first packet. With -o -, only the bytes are counted here. */
struct stream_output {
    struct output_file file;
    char *buffer;
    uint64_t bytes;
    bool used;
};

struct sensor_capture {
    struct capture *capture;
    mirasim_sensor *sensor;
    struct path folder;
    struct output_file report;
    struct stream_output streams[LINK_TYPE_COUNT];
    struct exports *exports;        /* NULL with -o - */
    struct samples_output *samples; /* NULL unless asked for */
    struct stimulus *stimulus;
    uint64_t frame_limit;
    uint64_t frames;
    uint64_t incomplete_frames;
    struct frame_copy last; /* without its pixels */
    uint64_t previous_start_ps;
    struct error shortfall; /* why there are no frames, or fewer than asked for; else empty */
};

struct capture {
    struct capture_settings settings; /* with the defaults filled in */
    mirasim_board *board;
    bool to_stdout;
    bool failed;
    struct error failure;
    struct output_file log_file;
    struct trace_log log;
    struct output_file vcd_file;
    struct trace_vcd *vcd;
    /* If set, it is given the first chance to bring the sensor's next frame. False is a failure. */
    bool (*before_waiting)(void *user, mirasim_sensor *sensor, struct error *error);
    void *waiting_user;
    size_t sensor_count;
    struct sensor_capture sensors[];
};

/* Only needed by what comes before capture_open(), which does it too. */
bool capture_make_folder(const struct capture_settings *settings, struct error *error);
/* Clears the folder of our earlier outputs, so call it once all input is known to be good. */
struct capture *capture_open(mirasim_board *board, const struct capture_settings *settings,
                             struct inputs inputs, struct error *error);
/* Puts it in the trace. The user is the capture. */
void capture_diagnostic(void *user, const mirasim_diagnostic *diagnostic);
/* For one who takes the board's callbacks over, and passes them on. The user is the capture. */
mirasim_frame_fn capture_take_frame;
mirasim_signal_fn capture_take_signal;
mirasim_bus_fn capture_take_bus_event;
bool capture_needs_pixels(const struct capture *capture);
/* False after a failed write or an interrupt. It also shows progress. The user is the capture. */
bool capture_may_go_on(void *user, struct error *error);
/* Advances time until the frames asked for have come, or by default three more, or none can. */
bool capture_remaining_frames(struct capture *capture, struct error *error);
/* Gives the files their names. */
bool capture_commit(struct capture *capture, const struct findings *findings, struct error *error);
/* Removes what was not committed. Takes NULL too. */
void capture_destroy(struct capture *capture);

#endif
