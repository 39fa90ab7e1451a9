#include "tools/cli/frame_reader.h"

#include "tools/cli/console.h"

#include <stdlib.h>
#include <string.h>

/* Keeps memory bounded when no frame ever ends. */
enum { MAX_PACKETS_A_PIECE = 1 << 18 };

static void close_piece(struct frame_reader *reader)
{
    struct stream_piece *next = calloc(1, sizeof *next);
    reader->out_of_memory |= next == NULL;
    if (next != NULL) {
        reader->open->next = next;
        reader->open = next;
    }
}

static void on_packet(void *user, const struct csi2_packet *packet)
{
    struct frame_reader *reader = user;
    struct stream_piece *piece = reader->open;
    const size_t count = piece->packet_count;
    if ((count & (count - 1)) == 0) {
        struct packet_digest *grown = realloc(piece->packets, (2 * count + 1) * sizeof *grown);
        if (grown == NULL) {
            reader->out_of_memory = true;
            return;
        }
        piece->packets = grown;
    }
    piece->packets[piece->packet_count++] = (struct packet_digest){
        packet->offset,  packet->channel,
        packet->type,    packet->field,
        packet->damaged, packet->payload != NULL ? XXH3_64bits(packet->payload, packet->field) : 0};
    if (piece->packet_count == MAX_PACKETS_A_PIECE) {
        close_piece(reader);
    }
}

static void on_frame(void *user, const struct received_frame *frame)
{
    struct frame_reader *reader = user;
    const size_t size = (size_t)frame->width * frame->height * sizeof *frame->pixels;
    uint16_t *pixels = reader->out_of_memory ? NULL : malloc(size + 1);
    if (pixels == NULL) {
        reader->out_of_memory = true;
        return;
    }
    if (size > 0) {
        memcpy(pixels, frame->pixels, size);
    }
    reader->open->has_frame = true;
    reader->open->frame = *frame;
    reader->open->frame.pixels = pixels;
    reader->open->frame.embedded = NULL;
    close_piece(reader);
}

static void on_violation(void *user, const struct link_violation *violation)
{
    (void)violation;
    struct frame_reader *reader = user;
    reader->violations++;
}

bool frame_reader_open(struct frame_reader *reader, const char *path,
                       const struct receiver_kind *kind, struct error *error)
{
    *reader = (struct frame_reader){.first = calloc(1, sizeof *reader->first)};
    reader->open = reader->first;
    const struct link_listener listener = {.user = reader,
                                           .wants_pixels = true,
                                           .on_packet = on_packet,
                                           .on_frame = on_frame,
                                           .on_violation = on_violation};
    if (!stream_input_open(&reader->input, path, kind, &listener, error)) {
        return false;
    }
    reader->input.hash = XXH3_createState();
    return (reader->first != NULL && XXH3_64bits_reset(reader->input.hash) == XXH_OK) ||
           error_set(error, "out of memory");
}

bool frame_reader_next(struct frame_reader *reader, struct stream_piece **piece,
                       struct error *error)
{
    *piece = NULL;
    while (reader->first == reader->open && !reader->input.ended && !reader->out_of_memory) {
        if (console_interrupted()) {
            return error_set(error, "interrupted");
        }
        if (!stream_input_step(&reader->input, error)) {
            return false;
        }
        if (reader->input.ended && reader->open->packet_count > 0) {
            close_piece(reader);
        }
    }
    if (reader->out_of_memory) {
        return error_set(error, "out of memory");
    }
    if (reader->first != reader->open) {
        *piece = reader->first;
        reader->first = reader->first->next;
    }
    return true;
}

void stream_piece_free(struct stream_piece *piece)
{
    if (piece != NULL) {
        free((void *)piece->frame.pixels);
        free(piece->packets);
        free(piece);
    }
}

void frame_reader_close(struct frame_reader *reader)
{
    while (reader->first != NULL) {
        struct stream_piece *piece = reader->first;
        reader->first = piece->next;
        stream_piece_free(piece);
    }
    XXH3_freeState(reader->input.hash);
    stream_input_close(&reader->input);
}
