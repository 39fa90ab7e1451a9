/* A stream file or standard input, on its way through the receiver that fits it. */
#ifndef TOOLS_CLI_STREAM_INPUT_H
#define TOOLS_CLI_STREAM_INPUT_H

#include "sim/link/receiver.h"
#include "tools/cli/options.h"

#include <xxhash.h>

struct stream_input {
    const char *name; /* for messages */
    const struct receiver_kind *kind;
    uint64_t bytes;
    XXH3_state_t *hash; /* the caller may set it, to have all bytes added */
    bool ended;
    int descriptor;
    void *receiver;
    size_t buffered;
    uint8_t *buffer;
};

/* For a const struct receiver_kind * member. */
option_parser parse_stream_kind;

/* The path may be "-", and the kind NULL to have it found out. Close it even after a failure. */
bool stream_input_open(struct stream_input *input, const char *path,
                       const struct receiver_kind *kind, const struct link_listener *listener,
                       struct error *error);
/* Feeds the receiver one more piece, or tells it of the end. */
bool stream_input_step(struct stream_input *input, struct error *error);
void stream_input_close(struct stream_input *input);

#endif
