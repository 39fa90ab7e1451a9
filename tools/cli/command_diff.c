#include "sim/core/util.h"
#include "sim/io/png_write.h"
#include "sim/io/quantity.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame_reader.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* How many things of one sort were compared, and how many of them differ. */
struct count {
    uint64_t all;
    uint64_t different;
};

struct diff {
    const char *folder;
    uint64_t tolerance;
    const struct receiver_kind *kind;
    struct frame_reader readers[2];
    bool has_packets[2];
    struct count frames;
    struct count packets;
    struct count pixels;
    uint32_t largest;
    bool wrote_image;
    struct error error;
};

static bool parse_tolerance(const char *text, void *member, struct error *error)
{
    return parse_integer_in(text, 0, UINT16_MAX, "a number of codes", member, error);
}

static const struct option DIFF_OPTIONS[] = {
    {"--tolerance", NULL, "CODES", parse_tolerance, offsetof(struct diff, tolerance),
     "pixels this close count as the same (default: 0, and every\nbyte must match)"},
    {"--output", "-o", "DIR", NULL, offsetof(struct diff, folder),
     "where " DIFFERENCE_NAME " goes if pixels differ (default: out)"},
    {"--as", NULL, "KIND", parse_stream_kind, offsetof(struct diff, kind),
     "the kind of both streams, as for decode"},
    {0}};

static void print_packet(const char *side, const struct stream_piece *piece, size_t index)
{
    if (index >= piece->packet_count) {
        printf("  %s: none\n", side);
        return;
    }
    const struct packet_digest *packet = &piece->packets[index];
    printf("  %s: %s, VC%" PRIu32 ", %s %" PRIu32 ", at offset %" PRIu64 "%s\n", side,
           wording_packet_type(packet->type), packet->channel,
           packet->type < CSI2_FIRST_LONG_TYPE ? "number" : "size", packet->field, packet->offset,
           packet->damaged ? ", bad CRC" : "");
}

/* With a tolerance, what is made from the pixels may differ too. */
static bool same_packet(const struct diff *diff, const struct packet_digest *a,
                        const struct packet_digest *b)
{
    const bool from_pixels = csi2_raw_bits(a->type) != 0 || a->type == CSI2_EMBEDDED;
    return a->channel == b->channel && a->type == b->type && a->field == b->field &&
           a->damaged == b->damaged &&
           (a->payload_hash == b->payload_hash || (diff->tolerance > 0 && from_pixels));
}

static void compare_packets(struct diff *diff, const struct stream_piece *a,
                            const struct stream_piece *b)
{
    diff->has_packets[0] |= a->packet_count > 0;
    diff->has_packets[1] |= b->packet_count > 0;
    const size_t count =
        diff->has_packets[0] && diff->has_packets[1] ? MAX(a->packet_count, b->packet_count) : 0;
    diff->packets.all += count;
    for (size_t i = 0; i < count; i++) {
        const bool same = i < MIN(a->packet_count, b->packet_count) &&
                          same_packet(diff, &a->packets[i], &b->packets[i]);
        if (!same && diff->packets.different++ == 0) {
            printf("first packet: frame %" PRIu64 ", packet %zu\n", diff->frames.all, i);
            print_packet("A", a, i);
            print_packet("B", b, i);
        }
    }
}

/* A, dimmed, with red where B is brighter and blue where it is darker. */
static bool write_image(struct diff *diff, const struct received_frame *a,
                        const struct received_frame *b, uint32_t height, uint32_t largest)
{
    enum { LEAST_MARK = 128 };
    const size_t count = (size_t)a->width * height;
    uint8_t *bytes = malloc(3 * count);
    if (bytes == NULL) {
        return error_set(&diff->error, "out of memory");
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t distance = (uint32_t)abs(a->pixels[i] - b->pixels[i]);
        const bool marked = distance > diff->tolerance;
        memset(bytes + 3 * i, marked ? 0 : a->pixels[i] * (LEAST_MARK - 1) >> a->bits, 3);
        if (marked) {
            bytes[3 * i + (b->pixels[i] > a->pixels[i] ? 0 : 2)] =
                (uint8_t)(LEAST_MARK + (UINT8_MAX - LEAST_MARK) * distance / largest);
        }
    }
    diff->wrote_image = out_folder_make(diff->folder, &diff->error) &&
                        png_write_picture(path_join(diff->folder, DIFFERENCE_NAME).text, bytes,
                                          a->width, height, 3, &diff->error);
    free(bytes);
    return diff->wrote_image;
}

/* Of the lines that both have. */
static bool compare_pixels(struct diff *diff, const struct received_frame *a,
                           const struct received_frame *b)
{
    const uint32_t height =
        a->width == b->width && a->bits == b->bits ? MIN(a->height, b->height) : 0;
    const size_t count = (size_t)a->width * height;
    diff->pixels.all += count;
    if (count == 0 || memcmp(a->pixels, b->pixels, count * sizeof *a->pixels) == 0) {
        return true;
    }
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t distance = (uint32_t)abs(a->pixels[i] - b->pixels[i]);
        largest = MAX(largest, distance);
        if (distance > diff->tolerance && diff->pixels.different++ == 0) {
            printf("first pixel: frame %" PRIu64 ", x %zu, y %zu: %d in A, %d in B\n",
                   diff->frames.all, i % a->width, i / a->width, a->pixels[i], b->pixels[i]);
        }
    }
    diff->largest = MAX(diff->largest, largest);
    return diff->wrote_image || largest <= diff->tolerance ||
           write_image(diff, a, b, height, largest);
}

static struct phrase describe_frame(const struct stream_piece *piece)
{
    struct phrase phrase = {"missing"};
    if (piece->has_frame) {
        snprintf(phrase.text, sizeof phrase.text, "%" PRIu32 "x%" PRIu32 " RAW%" PRIu32 "%s",
                 piece->frame.width, piece->frame.height, piece->frame.bits,
                 piece->frame.intact ? "" : " and damaged");
    }
    return phrase;
}

static bool compare_pieces(struct diff *diff, const struct stream_piece *a,
                           const struct stream_piece *b)
{
    const uint64_t differences_before = diff->packets.different + diff->pixels.different;
    compare_packets(diff, a, b);
    if (!a->has_frame && !b->has_frame) {
        return true;
    }
    const bool compared = compare_pixels(diff, &a->frame, &b->frame);
    const bool same_shape = strcmp(describe_frame(a).text, describe_frame(b).text) == 0;
    const bool same =
        same_shape && diff->packets.different + diff->pixels.different == differences_before;
    if (!same && diff->frames.different++ == 0) {
        printf("first frame: %" PRIu64 ", which is %s in A and %s in B\n", diff->frames.all,
               describe_frame(a).text, describe_frame(b).text);
    }
    diff->frames.all++;
    return compared;
}

static bool compare_streams(struct diff *diff)
{
    static const struct stream_piece NOTHING = {0};
    for (bool more = true; more;) {
        struct stream_piece *a = NULL;
        struct stream_piece *b = NULL;
        const bool compared =
            frame_reader_next(&diff->readers[0], &a, &diff->error) &&
            frame_reader_next(&diff->readers[1], &b, &diff->error) &&
            compare_pieces(diff, a != NULL ? a : &NOTHING, b != NULL ? b : &NOTHING);
        more = a != NULL || b != NULL;
        stream_piece_free(a);
        stream_piece_free(b);
        if (!compared) {
            return false;
        }
    }
    return true;
}

/* Says nothing of a pipe, which cannot be read again. */
static void print_first_byte(const struct diff *diff)
{
    uint8_t blocks[2][4096];
    for (off_t offset = 0;; offset += (off_t)sizeof blocks[0]) {
        const ssize_t size_a =
            pread(diff->readers[0].input.descriptor, blocks[0], sizeof blocks[0], offset);
        const ssize_t size_b =
            pread(diff->readers[1].input.descriptor, blocks[1], sizeof blocks[1], offset);
        ssize_t same = 0;
        while (same < MIN(size_a, size_b) && blocks[0][same] == blocks[1][same]) {
            same++;
        }
        if (size_a < 0 || size_b < 0) {
            return;
        }
        if (same < (ssize_t)sizeof blocks[0]) {
            printf("first byte: offset %jd\n", (intmax_t)(offset + same));
            return;
        }
    }
}

static void print_count(const char *before, struct count count, const char *noun)
{
    printf("%s%" PRIu64 " of %s", before, count.different, wording_count(count.all, noun).text);
}

static enum exit_status print_verdict(const struct diff *diff)
{
    const struct frame_reader *a = &diff->readers[0];
    const struct frame_reader *b = &diff->readers[1];
    const bool bytes_differ =
        diff->tolerance == 0 && a->input.kind == b->input.kind &&
        XXH3_64bits_digest(a->input.hash) != XXH3_64bits_digest(b->input.hash);
    if (bytes_differ) {
        print_first_byte(diff);
    }
    if (a->violations + b->violations > 0) {
        printf("violations: %" PRIu64 " in A, %" PRIu64 " in B; 'mirasim decode' lists them\n",
               a->violations, b->violations);
    }
    if (diff->frames.all == 0) {
        printf("neither %s nor %s holds a frame\n", a->input.name, b->input.name);
        return EXIT_CHECK_FAILED;
    }
    const bool same = !bytes_differ && diff->frames.different + diff->packets.different == 0 &&
                      a->violations == b->violations;
    if (same) {
        printf("the same: %s", wording_count(diff->frames.all, "frame").text);
    } else {
        print_count("different: ", diff->frames, "frame");
        if (diff->packets.all > 0) {
            print_count(", ", diff->packets, "packet");
        }
        print_count(", ", diff->pixels, "pixel");
    }
    if (diff->largest > 0) {
        printf("; the largest difference is %s", wording_count(diff->largest, "code").text);
    }
    if (diff->wrote_image) {
        printf("; see %s", path_join(diff->folder, DIFFERENCE_NAME).text);
    }
    putchar('\n');
    return same ? EXIT_DONE : EXIT_CHECK_FAILED;
}

enum exit_status command_diff(int argc, char **argv)
{
    struct diff diff = {.folder = "out"};
    const struct command_syntax syntax = {
        "diff",
        "A B [OPTION...]",
        "Compares two streams, which may be of different kinds; - is standard input. It names the\n"
        "first frame, packet and pixel that differ, and counts the rest.\n\n"
        "Exit status: 0 the same; 1 different; 2 bad usage, unreadable input or unwritable output.",
        {{DIFF_OPTIONS, &diff}}};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc != 2 || (strcmp(argv[0], "-") == 0 && strcmp(argv[1], "-") == 0)) {
        return options_misused(&syntax, "name two streams");
    }
    if (strcmp(diff.folder, "-") == 0) {
        return options_misused(&syntax, "diff writes its image to a folder, not to -");
    }
    console_defer_interrupts(false);
    const bool opened_a = frame_reader_open(&diff.readers[0], argv[0], diff.kind, &diff.error);
    const bool compared =
        opened_a && frame_reader_open(&diff.readers[1], argv[1], diff.kind, &diff.error) &&
        out_folder_spares(diff.folder, CLEAR_DIFFERENCE,
                          (struct inputs){(const char *const *)argv, 2}, &diff.error) &&
        out_folder_clear(diff.folder, CLEAR_DIFFERENCE, &diff.error) && compare_streams(&diff);
    status = compared ? print_verdict(&diff) : console_fail("%s", diff.error.text);
    frame_reader_close(&diff.readers[0]);
    if (opened_a) {
        frame_reader_close(&diff.readers[1]);
    }
    return status;
}
