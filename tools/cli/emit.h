/* The kinds of output that --emit chooses from. */
#ifndef TOOLS_CLI_EMIT_H
#define TOOLS_CLI_EMIT_H

#include "tools/cli/options.h"

#include <stdint.h>

enum emit {
    EMIT_GIVEN = 1 << 0, /* tells --emit none from no --emit */
    EMIT_PNG = 1 << 1,
    EMIT_STREAM = 1 << 2,
    EMIT_PREVIEW = 1 << 3,
    EMIT_RAW = 1 << 4,
    EMIT_PACKETS = 1 << 5,
    EMIT_HASHES = 1 << 6,
    EMIT_TRACE = 1 << 7,
    EMIT_VCD = 1 << 8,
    EMIT_SAMPLES = 1 << 9,
    EMIT_LANES = 1 << 10,

    EMIT_NEEDS_PIXELS = EMIT_PNG | EMIT_PREVIEW | EMIT_RAW | EMIT_HASHES,
    EMIT_NEEDS_PACKETS = EMIT_STREAM | EMIT_PACKETS | EMIT_HASHES | EMIT_SAMPLES | EMIT_LANES
};

struct emit_kind {
    const char *name;
    enum emit flag;
};

/* Ends with a NULL name. */
extern const struct emit_kind EMIT_KINDS[];

/* Adds to a uint32_t member. */
option_parser parse_emit;

#endif
