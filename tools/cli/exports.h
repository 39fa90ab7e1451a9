/* One sensor's outputs that are made from its frames and packets: pictures, raw video, lists,
 * hashes. */
#ifndef TOOLS_CLI_EXPORTS_H
#define TOOLS_CLI_EXPORTS_H

#include "tools/cli/report.h"

struct exports;

/*
 * Of the kinds in a mask of enum emit. The folder must outlive it, and the threads are those of a
 * frame_writer. NULL on failure.
 */
struct exports *exports_open(const char *folder, uint32_t emit, uint32_t threads,
                             struct error *error);
/* The offset is the packet's in its stream. */
bool exports_packet(struct exports *exports, const mirasim_packet *packet, uint64_t offset,
                    struct error *error);
bool exports_frame(struct exports *exports, const mirasim_frame *frame, uint64_t index,
                   struct frame_extras *extras, struct error *error);
/* These take NULL too. */
bool exports_finish_pictures(struct exports *exports, struct error *error);
bool exports_commit(struct exports *exports, struct error *error);
void exports_describe(const struct exports *exports, FILE *stream);
void exports_destroy(struct exports *exports);

#endif
