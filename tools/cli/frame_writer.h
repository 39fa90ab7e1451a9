/* Writes frames as PNG files on threads of its own, since that takes longer than making them. */
#ifndef TOOLS_CLI_FRAME_WRITER_H
#define TOOLS_CLI_FRAME_WRITER_H

#include "mirasim/mirasim.h"
#include "sim/core/error.h"

enum frame_look { FRAME_AS_CODES, FRAME_AS_PREVIEW };

struct frame_writer;

/* With fewer than two threads, each file is written at once. NULL when out of memory. */
struct frame_writer *frame_writer_create(uint32_t threads);
/* It keeps a copy of the frame, which must have pixels. The failure may be an earlier file's. */
bool frame_writer_add(struct frame_writer *writer, const char *path, const mirasim_frame *frame,
                      enum frame_look look, struct error *error);
/* Waits for the files under way. Of several failures, it gives the earliest file's. */
bool frame_writer_finish(struct frame_writer *writer, struct error *error);
/* It waits for them too, so no partial file stays. Takes NULL too. */
void frame_writer_destroy(struct frame_writer *writer);

#endif
