/* A stream, handed out a frame at a time, for comparing it with another. */
#ifndef TOOLS_CLI_FRAME_READER_H
#define TOOLS_CLI_FRAME_READER_H

#include "tools/cli/stream_input.h"

struct packet_digest {
    uint64_t offset;
    uint32_t channel;
    uint32_t type;
    uint32_t field;
    bool damaged;
    uint64_t payload_hash;
};

/* A frame with the packets since the last one, or packets that no frame followed. */
struct stream_piece {
    bool has_frame;
    struct received_frame frame; /* owns its pixels, and lacks its embedded data */
    struct packet_digest *packets;
    size_t packet_count;
    struct stream_piece *next;
};

struct frame_reader {
    struct stream_input input;
    struct stream_piece *first;
    struct stream_piece *open; /* the last, which is still gathering packets */
    uint64_t violations;
    bool out_of_memory;
};

/* It must stay in place. Close it even after a failure. */
bool frame_reader_open(struct frame_reader *reader, const char *path,
                       const struct receiver_kind *kind, struct error *error);
/* The caller frees the piece, which is NULL at the end. */
bool frame_reader_next(struct frame_reader *reader, struct stream_piece **piece,
                       struct error *error);
/* Takes NULL too. */
void stream_piece_free(struct stream_piece *piece);
void frame_reader_close(struct frame_reader *reader);

#endif
