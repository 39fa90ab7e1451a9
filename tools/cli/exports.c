#include "tools/cli/exports.h"

#include "sim/core/util.h"
#include "sim/io/output_file.h"
#include "sim/link/csi2.h"
#include "sim/link/link_kernels.h"
#include "tools/cli/emit.h"
#include "tools/cli/frame_writer.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/wording.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum side_file { UNPACKED, PACKED, PACKET_LIST, SIDE_FILE_COUNT };

static const struct {
    const char *name;
    enum emit kind;
} SIDE_FILES[SIDE_FILE_COUNT] = {[UNPACKED] = {RAW_NAME, EMIT_RAW},
                                 [PACKED] = {PACKED_RAW_NAME, EMIT_RAW},
                                 [PACKET_LIST] = {PACKETS_NAME, EMIT_PACKETS}};

struct exports {
    const char *folder;
    uint32_t emit;
    struct output_file files[SIDE_FILE_COUNT];
    XXH3_state_t *stream_hash; /* of the bytes since the last frame */
    struct frame_writer *writer;
    uint64_t pictures;
};

struct exports *exports_open(const char *folder, uint32_t emit, uint32_t threads,
                             struct error *error)
{
    struct exports *exports = calloc(1, sizeof *exports);
    if (exports == NULL) {
        error_set(error, "out of memory");
        return NULL;
    }
    *exports = (struct exports){.folder = folder,
                                .emit = emit,
                                .stream_hash = XXH3_createState(),
                                .writer = frame_writer_create(threads)};
    bool opened = (exports->writer != NULL && XXH3_64bits_reset(exports->stream_hash) == XXH_OK) ||
                  error_set(error, "out of memory");
    for (size_t i = 0; opened && i < SIDE_FILE_COUNT; i++) {
        opened =
            (emit & SIDE_FILES[i].kind) == 0 ||
            output_file_open(&exports->files[i], path_join(folder, SIDE_FILES[i].name).text, error);
    }
    if (!opened) {
        exports_destroy(exports);
        return NULL;
    }
    if (emit & EMIT_PACKETS) {
        fputs(PACKETS_HEADING "\n", exports->files[PACKET_LIST].stream);
    }
    return exports;
}

bool exports_packet(struct exports *exports, const mirasim_packet *packet, uint64_t offset,
                    struct error *error)
{
    if (exports->emit & EMIT_HASHES) {
        XXH3_64bits_update(exports->stream_hash, packet->bytes, packet->size);
    }
    FILE *list = exports->files[PACKET_LIST].stream;
    if (list == NULL) {
        return true;
    }
    fprintf(list, "%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%zu,", packet->start_ps, packet->end_ps,
            offset, packet->size);
    if (packet->link->type == MIRASIM_LINK_CSI2 && packet->size >= CSI2_HEADER_SIZE) {
        const uint32_t type = packet->bytes[0] & 0x3FU;
        fprintf(list, "%d,0x%02" PRIX32 ",%s,%d\n", packet->bytes[0] >> 6, type,
                wording_packet_type(type), packet->bytes[1] | packet->bytes[2] << 8);
    } else {
        fputs(",,,\n", list);
    }
    return output_file_check(&exports->files[PACKET_LIST], error);
}

/* V4L2's packed layouts are those of CSI-2, with each line padded to whole groups. */
static bool write_raw(struct exports *exports, const mirasim_frame *frame, struct error *error)
{
    const size_t padded_width = csi2_padded_width(frame->width, frame->bits);
    uint16_t *line = calloc(2 * padded_width, sizeof *line);
    if (line == NULL) {
        return error_set(error, "out of memory");
    }
    uint8_t *packed = (uint8_t *)(line + padded_width);
    const struct link_kernels *kernels = link_kernels_for(isa_best());
    for (size_t y = 0; y < frame->height; y++) {
        memcpy(line, frame->pixels + y * frame->width, frame->width * sizeof *line);
        kernels->pack(packed, line, padded_width, frame->bits);
        fwrite(packed, 1, padded_width * frame->bits / 8, exports->files[PACKED].stream);
        fwrite(frame->bits == 8 ? packed : (uint8_t *)line, frame->bits == 8 ? 1 : 2, frame->width,
               exports->files[UNPACKED].stream);
    }
    free(line);
    return output_file_check(&exports->files[UNPACKED], error) &&
           output_file_check(&exports->files[PACKED], error);
}

bool exports_frame(struct exports *exports, const mirasim_frame *frame, uint64_t index,
                   struct frame_extras *extras, struct error *error)
{
    const size_t pixels = (size_t)frame->width * frame->height;
    const uint32_t emit = exports->emit;
    if (emit & EMIT_HASHES) {
        extras->hashed = true;
        extras->pixel_hash = XXH3_64bits(frame->pixels, pixels * sizeof *frame->pixels);
        extras->stream_hash = XXH3_64bits_digest(exports->stream_hash);
        XXH3_64bits_reset(exports->stream_hash);
    }
    if (pixels == 0) {
        return true;
    }
    if (emit & EMIT_RAW) {
        /* V4L2 has no name for a 4x4 mosaic, which then goes as grey. */
        const bool bayer = strlen(frame->color_filter) == 4;
        snprintf(extras->v4l2_format, sizeof extras->v4l2_format, "%s%s%" PRIu32, bayer ? "S" : "Y",
                 bayer ? frame->color_filter : "", frame->bits);
        if (!bayer && frame->bits == 8) {
            snprintf(extras->v4l2_format, sizeof extras->v4l2_format, "GREY");
        }
    }
    exports->pictures++;
    return ((emit & EMIT_PNG) == 0 ||
            frame_writer_add(exports->writer, frame_path(exports->folder, index).text, frame,
                             FRAME_AS_CODES, error)) &&
           ((emit & EMIT_PREVIEW) == 0 ||
            frame_writer_add(exports->writer, preview_path(exports->folder, index).text, frame,
                             FRAME_AS_PREVIEW, error)) &&
           ((emit & EMIT_RAW) == 0 || write_raw(exports, frame, error));
}

bool exports_finish_pictures(struct exports *exports, struct error *error)
{
    return exports == NULL || frame_writer_finish(exports->writer, error);
}

bool exports_commit(struct exports *exports, struct error *error)
{
    bool committed = true;
    for (size_t i = 0; exports != NULL && committed && i < SIDE_FILE_COUNT; i++) {
        committed =
            exports->files[i].stream == NULL || output_file_commit(&exports->files[i], error);
    }
    return committed;
}

void exports_describe(const struct exports *exports, FILE *stream)
{
    if (exports == NULL) {
        return;
    }
    if (exports->pictures > 0 && (exports->emit & EMIT_PNG)) {
        fprintf(stream, ", %s", wording_count(exports->pictures, "PNG frame").text);
    }
    if (exports->pictures > 0 && (exports->emit & EMIT_PREVIEW)) {
        fprintf(stream, ", %s", wording_count(exports->pictures, "preview").text);
    }
    for (size_t i = 0; i < SIDE_FILE_COUNT; i++) {
        if (exports->emit & SIDE_FILES[i].kind) {
            fprintf(stream, ", %s", SIDE_FILES[i].name);
        }
    }
}

void exports_destroy(struct exports *exports)
{
    if (exports == NULL) {
        return;
    }
    for (size_t i = 0; i < SIDE_FILE_COUNT; i++) {
        output_file_discard(&exports->files[i]);
    }
    frame_writer_destroy(exports->writer);
    XXH3_freeState(exports->stream_hash);
    free(exports);
}
