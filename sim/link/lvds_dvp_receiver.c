#include "sim/link/lvds_dvp_receiver.h"

#include "sim/core/error.h"
#include "sim/core/util.h"
#include "sim/link/lvds_dvp_record.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct open_frame {
    bool open;
    bool intact;
    uint64_t offset;
    struct record_header first;
    uint32_t next_line;
};

struct receiver {
    mirasim_link_type type;
    const struct link_kernels *kernels;
    struct link_listener listener;

    uint8_t bytes[16 * RECORD_MAX_SIZE];
    size_t size;
    uint64_t offset;       /* of bytes[0] in the stream */
    uint64_t explained_to; /* the bytes before this are a record's, or have been reported */
    bool foreign_reported;

    bool any_record;
    struct record_header last; /* the latest record */
    struct open_frame frame;
    uint64_t frame_count;
    uint16_t *pixels;
};

/* ---- Frames ---- */

static void close_frame(struct receiver *receiver)
{
    struct open_frame *frame = &receiver->frame;
    const struct word_format *format = &frame->first.format;
    const bool has_lines = frame->next_line > 0;
    const struct received_frame whole = {.index = receiver->frame_count++,
                                         .offset = frame->offset,
                                         .number = format->frame_number,
                                         .width = has_lines ? format->width : 0,
                                         .height = frame->next_line,
                                         .bits = has_lines ? format->bits : 0,
                                         .pixels = receiver->pixels,
                                         .intact = frame->intact};
    frame->open = false;
    if (receiver->listener.on_frame != NULL) {
        receiver->listener.on_frame(receiver->listener.user, &whole);
    }
}

static void break_frame(struct receiver *receiver, uint64_t offset)
{
    struct open_frame *frame = &receiver->frame;
    if (frame->open) {
        link_report(&receiver->listener, offset, "frame-end-missing",
                    "the frame at offset %" PRIu64 " ends after %u of %u lines%s", frame->offset,
                    frame->next_line, frame->first.height,
                    receiver->type == MIRASIM_LINK_LVDS ? ", without its dummy line" : "");
        frame->intact = false;
        close_frame(receiver);
    }
}

static bool continues_frame(const struct open_frame *frame, const struct record_header *header)
{
    const struct record_header *first = &frame->first;
    return frame->open && header->format.frame_number == first->format.frame_number &&
           header->format.width == first->format.width &&
           header->format.bits == first->format.bits && header->height == first->height &&
           (header->line == RECORD_NO_LINE ? frame->next_line == 0
                                           : header->line >= frame->next_line);
}

static void open_frame(struct receiver *receiver, const struct record_header *header,
                       uint64_t offset)
{
    const uint16_t number = header->format.frame_number;
    const uint16_t previous = receiver->last.format.frame_number;
    receiver->frame =
        (struct open_frame){.open = true, .intact = true, .offset = offset, .first = *header};
    if (receiver->any_record && number != 1 && number != previous + 1) {
        link_report(&receiver->listener, offset, "frame-number", "frame number %u follows %u",
                    number, previous);
    }
    if (receiver->type == MIRASIM_LINK_DVP && header->line != RECORD_NO_LINE) {
        link_report(&receiver->listener, offset, "frame-start-missing",
                    "line %u comes with no FSYNC before it", header->line);
        receiver->frame.intact = false;
    }
}

static uint16_t *pixel_row(const struct receiver *receiver, uint32_t line)
{
    return receiver->pixels + (size_t)line * receiver->frame.first.format.width;
}

/* Lines that were lost stay black, so that the rest keep their places. */
static void skip_to_line(struct receiver *receiver, uint32_t line, uint64_t offset)
{
    struct open_frame *frame = &receiver->frame;
    if (line > frame->next_line) {
        link_report(&receiver->listener, offset, "line-missing", "lines %u to %u are missing",
                    frame->next_line, line - 1);
        frame->intact = false;
        if (receiver->pixels != NULL) {
            memset(pixel_row(receiver, frame->next_line), 0,
                   sizeof(uint16_t) * frame->first.format.width * (line - frame->next_line));
        }
        frame->next_line = line;
    }
}

static void keep_line(struct receiver *receiver, const struct record_header *header,
                      const uint16_t *words, uint32_t data_bits)
{
    const struct word_format *format = &header->format;
    if (receiver->pixels != NULL) {
        uint16_t *row = pixel_row(receiver, header->line);
        for (size_t x = 0; x < format->width; x++) {
            row[x] = (uint16_t)((words[x] & ((1U << data_bits) - 1)) >> (data_bits - format->bits));
        }
    }
    receiver->frame.next_line++;
}

/* ---- Words ---- */

static bool has_sync(const struct word_format *format, enum lvds_code code, const uint16_t *words)
{
    uint16_t sync[LVDS_SYNC_WORDS * RECORD_MAX_LANES];
    lvds_write_sync(format, code, sync);
    return memcmp(words, sync, sizeof *sync * LVDS_SYNC_WORDS * format->lanes) == 0;
}

/* These two return what is wrong with the record's framing, or NULL. */
static const char *take_lvds_words(struct receiver *receiver, const struct record_header *header,
                                   uint16_t *words)
{
    const struct word_format *format = &header->format;
    const bool dummy = header->line == header->height;
    lvds_turn_words(format, words, header->count);
    if (!dummy) {
        keep_line(receiver, header, words + LVDS_SYNC_WORDS * format->lanes, format->bits);
    }
    if (!has_sync(format, dummy ? LVDS_DUMMY_SAV : LVDS_ACTIVE_SAV, words)) {
        return "a lane lacks the SAV code of this line";
    }
    return has_sync(format, dummy ? LVDS_DUMMY_EAV : LVDS_ACTIVE_EAV,
                    words + (header->count - LVDS_SYNC_WORDS) * format->lanes)
               ? NULL
               : "a lane lacks the EAV code of this line";
}

static const char *take_dvp_words(struct receiver *receiver, const struct record_header *header,
                                  const uint16_t *words)
{
    if (header->line == RECORD_NO_LINE) {
        return words[0] & DVP_LREF ? "LREF is high at an edge of FSYNC" : NULL;
    }
    keep_line(receiver, header, words, DVP_DATA_PADS);
    uint32_t wrong = 0;
    for (size_t x = 0; x < header->count; x++) {
        wrong |= (words[x] ^ DVP_LREF) & (DVP_LREF | DVP_FSYNC);
    }
    return wrong != 0 ? "LREF is low or FSYNC is high within this line" : NULL;
}

/* False if its words are damaged. */
static bool take_record(struct receiver *receiver, const struct record_header *header,
                        const uint8_t *record, uint64_t offset)
{
    struct open_frame *frame = &receiver->frame;
    if (!continues_frame(frame, header)) {
        break_frame(receiver, offset);
        open_frame(receiver, header, offset);
    }
    receiver->any_record = true;
    receiver->last = *header;
    if (header->line != RECORD_NO_LINE) {
        skip_to_line(receiver, header->line, offset);
    }
    uint16_t words[RECORD_MAX_WORDS];
    const bool sound = record_read_words(receiver->kernels, header, record, words);
    const bool lvds = receiver->type == MIRASIM_LINK_LVDS;
    const char *fault =
        lvds ? take_lvds_words(receiver, header, words) : take_dvp_words(receiver, header, words);
    if (!sound) {
        link_report(&receiver->listener, offset, "payload-crc",
                    "the words of this record do not match their checksum");
    } else if (fault != NULL) {
        link_report(&receiver->listener, offset, "sync-code", "%s", fault);
    }
    frame->intact = frame->intact && sound && fault == NULL;
    if (lvds ? header->line == header->height : frame->next_line == header->height) {
        close_frame(receiver);
    }
    return sound;
}

/* ---- Records ---- */

static void report_gap(struct receiver *receiver, uint64_t end)
{
    if (end > receiver->explained_to && !receiver->foreign_reported) {
        link_report(&receiver->listener, receiver->explained_to, "resynchronised",
                    "%" PRIu64 " bytes belong to no record, and are skipped",
                    end - receiver->explained_to);
    }
    receiver->foreign_reported = false;
}

/* Once for a run of them. */
static void report_foreign(struct receiver *receiver, enum record_verdict verdict, uint64_t offset)
{
    if (receiver->foreign_reported) {
        return;
    }
    report_gap(receiver, offset);
    receiver->foreign_reported = true;
    if (verdict == RECORD_OTHER_VERSION) {
        link_report(&receiver->listener, offset, "version",
                    "records from here on are not of version %d, the one that this mirasim reads",
                    RECORD_VERSION);
    } else {
        link_report(&receiver->listener, offset, "header-invalid",
                    "this header's lanes, depth or sizes are impossible");
    }
}

/* Returns how many bytes it is done with; 0 if it needs more. */
static size_t take_next(struct receiver *receiver, size_t at, bool ended)
{
    const uint8_t *record = receiver->bytes + at;
    const uint64_t offset = receiver->offset + at;
    struct record_header header;
    const enum record_verdict verdict = record_read_header(receiver->type, record, &header);
    if (verdict != RECORD_VALID) {
        if (verdict != RECORD_ABSENT) {
            report_foreign(receiver, verdict, offset);
        }
        return 1;
    }
    const size_t size = record_size(&header.format, header.count);
    const size_t present = receiver->size - at;
    if (size > present && !ended) {
        return 0;
    }
    report_gap(receiver, offset);
    receiver->explained_to = offset + size;
    if (size > present) {
        link_report(&receiver->listener, offset, "truncated",
                    "the stream ends %zu bytes into a record of %zu", present, size);
        return RECORD_HEADER_SIZE;
    }
    /* Damage may have taken bytes out, and then the next record begins within this one. */
    return take_record(receiver, &header, record, offset) ? size : RECORD_HEADER_SIZE;
}

static void take_all(struct receiver *receiver, bool ended)
{
    size_t at = 0;
    for (size_t taken = 1; taken > 0 && receiver->size - at >= RECORD_HEADER_SIZE; at += taken) {
        taken = take_next(receiver, at, ended);
    }
    receiver->size -= at;
    receiver->offset += at;
    memmove(receiver->bytes, receiver->bytes + at, receiver->size);
}

static void feed(void *state, const uint8_t *bytes, size_t size)
{
    struct receiver *receiver = state;
    while (size > 0) {
        const size_t piece = MIN(size, sizeof receiver->bytes - receiver->size);
        memcpy(receiver->bytes + receiver->size, bytes, piece);
        receiver->size += piece;
        bytes += piece;
        size -= piece;
        take_all(receiver, false);
    }
}

static void finish(void *state)
{
    struct receiver *receiver = state;
    take_all(receiver, true);
    const uint64_t end = receiver->offset + receiver->size;
    report_gap(receiver, end);
    break_frame(receiver, end);
}

static void destroy(void *state)
{
    struct receiver *receiver = state;
    if (receiver != NULL) {
        free(receiver->pixels);
        free(receiver);
    }
}

static void *create(mirasim_link_type type, enum isa isa, const struct link_listener *listener)
{
    struct receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver == NULL) {
        return NULL;
    }
    receiver->type = type;
    receiver->kernels = link_kernels_for(isa);
    receiver->listener = *listener;
    if (listener->wants_pixels) {
        receiver->pixels = malloc(sizeof(uint16_t) * RECORD_MAX_WIDTH * RECORD_MAX_HEIGHT);
        if (receiver->pixels == NULL) {
            destroy(receiver);
            return NULL;
        }
    }
    return receiver;
}

/* Any header will do, since the first may be damaged. */
static bool recognises(mirasim_link_type type, const uint8_t *head, size_t size)
{
    struct record_header header;
    for (size_t at = 0; at + RECORD_HEADER_SIZE <= size; at++) {
        if (record_read_header(type, head + at, &header) != RECORD_ABSENT) {
            return true;
        }
    }
    return false;
}

static bool recognises_lvds(const uint8_t *head, size_t size)
{
    return recognises(MIRASIM_LINK_LVDS, head, size);
}

static bool recognises_dvp(const uint8_t *head, size_t size)
{
    return recognises(MIRASIM_LINK_DVP, head, size);
}

static void *create_lvds(enum isa isa, const struct link_listener *listener)
{
    return create(MIRASIM_LINK_LVDS, isa, listener);
}

static void *create_dvp(enum isa isa, const struct link_listener *listener)
{
    return create(MIRASIM_LINK_DVP, isa, listener);
}

const struct receiver_kind LVDS_RECEIVER = {"lvds", "LVDS", recognises_lvds, create_lvds,
                                            feed,   finish, destroy};
const struct receiver_kind DVP_RECEIVER = {"dvp", "DVP",  recognises_dvp, create_dvp,
                                           feed,  finish, destroy};
