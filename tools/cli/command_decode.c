#include "sim/core/util.h"
#include "sim/core/workers.h"
#include "sim/link/csi2_receiver.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame_writer.h"
#include "tools/cli/histogram.h"
#include "tools/cli/options.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/stream_input.h"
#include "tools/cli/wording.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { BINS_A_ROW = 8 };

struct decode {
    const char *folder;
    bool list_packets;
    const struct receiver_kind *kind;
    struct stream_input input;
    struct frame_writer *writer;
    bool folder_ready;
    bool failed;
    struct error failure;
    uint64_t packets;
    uint64_t frames;
    uint64_t damaged_frames;
    uint64_t violations;
    uint64_t png_files;
};

static const struct option DECODE_OPTIONS[] = {
    {"--output", "-o", "DIR", NULL, offsetof(struct decode, folder),
     "write the frames there as PNG files"},
    {"--packets", NULL, NULL, NULL, offsetof(struct decode, list_packets),
     "list every CSI-2 packet"},
    {"--as", NULL, "KIND", parse_stream_kind, offsetof(struct decode, kind),
     "the kind of stream, by its usual extension (default: by content,\nthen by the file's "
     "extension, else csi2)"},
    {0}};

static void on_packet(void *user, const struct csi2_packet *packet)
{
    struct decode *decode = user;
    decode->packets++;
    if (decode->list_packets) {
        console_clear_progress();
        printf("%12" PRIu64 "  VC%" PRIu32 "  0x%02" PRIX32 " %-8s  %s %" PRIu32 "%s\n",
               packet->offset, packet->channel, packet->type, wording_packet_type(packet->type),
               packet->payload != NULL ? "size" : "number", packet->field,
               packet->damaged ? "  bad CRC" : "");
    }
}

static void on_violation(void *user, const struct link_violation *violation)
{
    struct decode *decode = user;
    decode->violations++;
    console_clear_progress();
    printf("offset %" PRIu64 ": %s: %s\n", violation->offset, violation->id, violation->message);
}

static void print_histogram(const uint8_t *payload)
{
    printf("  histogram: marker 0x%08" PRIX32 ", ID %" PRIu32 ", C0 %" PRIu32 ", C31 %" PRIu32 "\n",
           histogram_word(payload, HISTOGRAM_MARKER), histogram_word(payload, HISTOGRAM_ID),
           histogram_word(payload, HISTOGRAM_C0), histogram_word(payload, HISTOGRAM_C31));
    for (size_t bin = 0; HISTOGRAM_FIRST_BIN + bin < HISTOGRAM_C31; bin += BINS_A_ROW) {
        printf("    B%-2zu", bin);
        for (size_t i = bin; i < bin + BINS_A_ROW; i++) {
            printf(" %8" PRIu32, histogram_word(payload, HISTOGRAM_FIRST_BIN + i));
        }
        putchar('\n');
    }
}

static void print_frame(const struct received_frame *frame, bool csi2)
{
    console_clear_progress();
    printf("frame %" PRIu64 ": ", frame->index);
    if (frame->height > 0) {
        printf("%" PRIu32 "x%" PRIu32 " RAW%" PRIu32, frame->width, frame->height, frame->bits);
    } else {
        fputs("no RAW8, RAW10 or RAW12 lines", stdout);
    }
    if (csi2) {
        printf(", VC%" PRIu32 ", number %" PRIu32, frame->channel, frame->number);
    }
    printf(", at offset %" PRIu64, frame->offset);
    if (frame->embedded_size > 0) {
        printf(", %s embedded", wording_count(frame->embedded_size, "byte").text);
    }
    puts(frame->intact ? "" : ", damaged");
    if (frame->embedded_size == HISTOGRAM_SIZE) {
        print_histogram(frame->embedded);
    }
}

/* Not before the input has proved to be a stream, so that a wrong file costs no earlier frames. */
static bool prepare_folder(struct decode *decode)
{
    decode->folder_ready =
        decode->folder_ready || (out_folder_make(decode->folder, &decode->failure) &&
                                 out_folder_clear(decode->folder, CLEAR_FRAMES, &decode->failure));
    return decode->folder_ready;
}

static void on_frame(void *user, const struct received_frame *frame)
{
    struct decode *decode = user;
    decode->frames++;
    decode->damaged_frames += !frame->intact;
    print_frame(frame, decode->packets > 0);
    if (decode->folder == NULL || decode->failed || (frame->height == 0 && !frame->intact)) {
        return;
    }
    decode->failed = !prepare_folder(decode);
    if (!decode->failed && frame->height > 0) {
        const mirasim_frame codes = {.width = frame->width,
                                     .height = frame->height,
                                     .bits = frame->bits,
                                     .pixels = frame->pixels,
                                     .color_filter = "",
                                     .link = &(mirasim_link){0}};
        decode->failed =
            !frame_writer_add(decode->writer, frame_path(decode->folder, frame->index).text, &codes,
                              FRAME_AS_CODES, &decode->failure);
        decode->png_files++;
    }
}

static bool read_all(struct decode *decode)
{
    while (!decode->input.ended && !decode->failed && !console_interrupted()) {
        if (!stream_input_step(&decode->input, &decode->failure)) {
            return false;
        }
        if (ferror(stdout) && !decode->failed) {
            return error_set(&decode->failure, "cannot write standard output: %s", strerror(errno));
        }
        console_progress("%s, %s", wording_size(decode->input.bytes).text,
                         wording_count(decode->frames, "frame").text);
    }
    return decode->input.ended && !decode->failed &&
           frame_writer_finish(decode->writer, &decode->failure);
}

static enum exit_status print_summary(const struct decode *decode)
{
    const struct stream_input *input = &decode->input;
    console_clear_progress();
    if (decode->packets == 0 && decode->frames == 0) {
        printf("%s: no %s %s in %s\n", input->name, input->kind->title,
               input->kind == &CSI2_RECEIVER ? "packet" : "frame", wording_size(input->bytes).text);
        return EXIT_CHECK_FAILED;
    }
    printf("%s: %s", input->name, wording_count(decode->frames, "frame").text);
    if (decode->damaged_frames > 0) {
        printf(" (%" PRIu64 " damaged)", decode->damaged_frames);
    }
    printf(", %s, %s, %s",
           decode->packets > 0 ? wording_count(decode->packets, "packet").text : input->kind->title,
           wording_size(input->bytes).text,
           decode->violations > 0 ? wording_count(decode->violations, "violation").text : "intact");
    if (decode->folder != NULL) {
        printf("; %s in %s", wording_count(decode->png_files, "PNG frame").text,
               path_join(decode->folder, "").text);
    }
    putchar('\n');
    return decode->violations > 0 ? EXIT_CHECK_FAILED : EXIT_DONE;
}

static enum exit_status decode_input(struct decode *decode, const char *path)
{
    const struct link_listener listener = {.user = decode,
                                           .wants_pixels = decode->folder != NULL,
                                           .on_packet = on_packet,
                                           .on_frame = on_frame,
                                           .on_violation = on_violation};
    decode->writer = frame_writer_create(workers_core_count());
    if (decode->writer == NULL) {
        return console_fail("out of memory");
    }
    console_defer_interrupts(false);
    const bool opened =
        stream_input_open(&decode->input, path, decode->kind, &listener, &decode->failure);
    const bool finished = opened && read_all(decode);
    stream_input_close(&decode->input);
    frame_writer_destroy(decode->writer);
    return finished ? print_summary(decode) : console_fail("%s", decode->failure.text);
}

enum exit_status command_decode(int argc, char **argv)
{
    struct decode decode = {0};
    const struct command_syntax syntax = {
        "decode",
        "STREAM [OPTION...]",
        "Checks a stream and lists its frames and histograms; - is standard input.\n"
        "It names each violation with its byte offset, and carries on after damage.\n\n"
        "Exit status: 0 intact; 1 damaged; 2 bad usage, unreadable input or unwritable output.",
        {{DECODE_OPTIONS, &decode}}};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc != 1) {
        return options_misused(&syntax, "name one stream");
    }
    if (decode.folder != NULL && strcmp(decode.folder, "-") == 0) {
        return options_misused(&syntax, "decode writes its frames to a folder, not to -");
    }
    const char *path = strcmp(argv[0], "-") == 0 ? "/dev/stdin" : argv[0];
    if (decode.folder != NULL && !out_folder_spares(decode.folder, CLEAR_FRAMES,
                                                    (struct inputs){&path, 1}, &decode.failure)) {
        return console_fail("%s", decode.failure.text);
    }
    return decode_input(&decode, argv[0]);
}
