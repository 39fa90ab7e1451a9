/* Positions count chips from the start of the stream. Messages count rows and columns from 1. */
#include "sim/link/manchester_framer.h"

#include "sim/core/error.h"
#include "sim/core/util.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const uint64_t WORD = MANCHESTER_WORD_CHIPS;
static const uint64_t ROW = MANCHESTER_ROW_CHIPS;
static const uint64_t NOWHERE = UINT64_MAX;

enum {
    /* The transition word may look like one pixel after a marker, but not like several. */
    PIXELS_TO_BE_SURE = 4,
    SYNC_WORDS_TO_BE_SURE = 16,
    LAST_ROW_WORDS = MANCHESTER_ROW_WORDS - 1,
    /* From a frame's end to the next one's first row, with room for a sync pattern begun twice. */
    MOST_GAP_WORDS = MANCHESTER_WINDOW_WORDS + 2 * MANCHESTER_LEAD_WORDS + 16,
    ROWS_TO_LOOK_BACK = 2,
    KEPT_BYTES = (ROWS_TO_LOOK_BACK + 3) * MANCHESTER_ROW_CHIPS / 8,
    CAPACITY = 2 * MANCHESTER_CYCLE_BYTES + 2 * KEPT_BYTES
};

struct manchester_framer {
    struct link_listener listener;
    bool exact;
    uint64_t file_size; /* known once it has ended */
    bool ended;

    uint64_t first; /* the position of the first chip that is kept */
    size_t size;
    uint8_t chips[CAPACITY + sizeof(uint32_t)];
    uint64_t offsets[CAPACITY];

    uint64_t searched; /* no frame that is still to come has a marker before this */
    /* Of the last frame, if there was one. It is closed if it had its last row. */
    uint64_t last_end;
    uint64_t last_end_offset;
    bool last_closed;
    uint64_t frames;
    uint16_t pixels[MANCHESTER_HEIGHT][MANCHESTER_WIDTH];
};

/* Where a frame's rows are, before they are checked. */
struct layout {
    uint64_t rows[MANCHESTER_HEIGHT];
    uint32_t count;
    bool synced; /* its first row follows a sync pattern */
    bool closed;
    bool truncated;
};

static uint64_t end_of(const struct manchester_framer *framer)
{
    return framer->first + framer->size * 8;
}

static bool holds(const struct manchester_framer *framer, uint64_t at, uint64_t words)
{
    return at + words * WORD <= end_of(framer);
}

static uint32_t word_at(const struct manchester_framer *framer, uint64_t at)
{
    const uint8_t *bytes = &framer->chips[(at - framer->first) / 8];
    const uint32_t four =
        (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
    return four << at % 8 >> 8;
}

static uint64_t offset_of(const struct manchester_framer *framer, uint64_t at)
{
    return at < end_of(framer) ? framer->offsets[(at - framer->first) / 8] : framer->file_size;
}

/* ---- Finding rows ---- */

/* How many words from here on, up to a limit, are this one. */
static uint32_t count_words(const struct manchester_framer *framer, uint64_t at, uint32_t word,
                            uint32_t most)
{
    uint32_t count = 0;
    while (count < most && holds(framer, at, count + 1) &&
           word_at(framer, at + count * WORD) == word) {
        count++;
    }
    return count;
}

/* Among the first pixel words of the row that begins here. */
static uint32_t count_pixels(const struct manchester_framer *framer, uint64_t row, uint32_t among)
{
    uint32_t count = 0;
    for (uint32_t i = MANCHESTER_MARKER_WORDS;
         i < MANCHESTER_MARKER_WORDS + among && holds(framer, row, i + 1); i++) {
        count += manchester_is_pixel(word_at(framer, row + i * WORD));
    }
    return count;
}

static bool is_row_start(const struct manchester_framer *framer, uint64_t at)
{
    return count_words(framer, at, MANCHESTER_ZERO_WORD, MANCHESTER_MARKER_WORDS) ==
               MANCHESTER_MARKER_WORDS &&
           count_pixels(framer, at, PIXELS_TO_BE_SURE) == PIXELS_TO_BE_SURE;
}

static bool looks_like_row(const struct manchester_framer *framer, uint64_t at)
{
    return count_pixels(framer, at, MANCHESTER_WIDTH) > MANCHESTER_WIDTH / 2;
}

static uint64_t find_row_start(const struct manchester_framer *framer, uint64_t at, uint64_t end)
{
    while (at < end && holds(framer, at, MANCHESTER_MARKER_WORDS)) {
        const uint8_t inside = framer->chips[(at - framer->first) / 8 + 1];
        if (inside != 0xAA && inside != 0x55) {
            at = (at | 7) + 1;
        } else if (is_row_start(framer, at)) {
            return at;
        } else {
            at++;
        }
    }
    return NOWHERE;
}

/* The zero words before the transition word of the row that begins here, back to a limit. */
static uint32_t count_sync(const struct manchester_framer *framer, uint64_t row, uint64_t limit)
{
    uint32_t count = 0;
    while (count <= MANCHESTER_SYNC_WORDS &&
           row >= MAX(limit, framer->first) + (count + 2) * WORD &&
           word_at(framer, row - (count + 2) * WORD) == MANCHESTER_ZERO_WORD) {
        count++;
    }
    return count;
}

static bool is_last_row(const struct manchester_framer *framer, uint64_t row)
{
    const uint64_t end = row + LAST_ROW_WORDS * WORD;
    return count_words(framer, end, 0, MANCHESTER_END_WORDS) == MANCHESTER_END_WORDS &&
           manchester_is_pixel(word_at(framer, end - WORD));
}

/* Adds the next row with a marker, and the damaged ones before it. False at the frame's end. */
static bool add_rows(const struct manchester_framer *framer, struct layout *layout)
{
    const uint64_t last = layout->rows[layout->count - 1];
    const uint64_t limit = layout->rows[0] + (MANCHESTER_HEIGHT + 1) * ROW;
    const uint64_t next = last + ROW < limit && is_row_start(framer, last + ROW)
                              ? last + ROW
                              : find_row_start(framer, last + 1, limit);
    /* A dropout can look like the end of frame, but the rows then go on in step. */
    const bool ends = is_last_row(framer, last) && (next == NOWHERE || (next - last) % ROW != 0);
    if (ends) {
        return false;
    }
    if (next != NOWHERE && count_sync(framer, next, last) < SYNC_WORDS_TO_BE_SURE) {
        const uint64_t steps = MAX((next - last + ROW / 2) / ROW, 1);
        if (layout->count + steps <= MANCHESTER_HEIGHT) {
            for (uint64_t step = 1; step <= steps; step++) {
                layout->rows[layout->count++] = step < steps ? last + step * ROW : next;
            }
            return true;
        }
    }
    if (next < last + 2 * ROW || last + ROW >= limit || !looks_like_row(framer, last + ROW)) {
        return false;
    }
    layout->rows[layout->count++] = last + ROW;
    return true;
}

static void lay_out(const struct manchester_framer *framer, uint64_t marker, struct layout *layout)
{
    /* The first rows may have lost their markers. */
    const uint64_t earliest = MAX(framer->last_end, framer->first);
    for (uint32_t i = 0;
         i < ROWS_TO_LOOK_BACK && marker >= earliest + ROW && looks_like_row(framer, marker - ROW);
         i++) {
        marker -= ROW;
    }
    *layout = (struct layout){.rows = {marker}, .count = 1};
    layout->synced = count_sync(framer, marker, earliest) >= SYNC_WORDS_TO_BE_SURE;
    while (layout->count < MANCHESTER_HEIGHT && add_rows(framer, layout)) {
    }
    const uint64_t last = layout->rows[layout->count - 1];
    layout->closed = holds(framer, last, LAST_ROW_WORDS) &&
                     (layout->count == MANCHESTER_HEIGHT || is_last_row(framer, last));
    layout->truncated =
        !layout->closed &&
        !holds(framer, last, MANCHESTER_ROW_WORDS + MANCHESTER_MARKER_WORDS + PIXELS_TO_BE_SURE);
    /* Until its clock is recovered, the rest of a capture's first row passes for a short sync. */
    if (!framer->exact && framer->last_end == 0 && layout->closed &&
        layout->count < MANCHESTER_HEIGHT) {
        layout->synced = count_sync(framer, marker, earliest) >= MANCHESTER_SYNC_WORDS - 1;
    }
    if (!layout->closed && !holds(framer, last, MANCHESTER_ROW_WORDS)) {
        layout->count--;
    }
}

/* ---- Checking them ---- */

static void check_gap(const struct manchester_framer *framer, uint64_t until)
{
    const uint64_t allowed = MOST_GAP_WORDS * WORD + (framer->last_closed ? 0 : ROW);
    if (until > framer->last_end + allowed) {
        link_report(&framer->listener, framer->last_end_offset, "no-frame",
                    "the next %" PRIu64 " half-bits hold no row", until - framer->last_end);
    }
}

static void check_sync(const struct manchester_framer *framer, uint64_t row)
{
    const uint32_t words = count_sync(framer, row, framer->last_end);
    const uint64_t start = row - MIN((words + 1) * WORD, row - framer->first);
    if (start < (framer->exact ? WORD : 2 * WORD)) {
        return;
    }
    const uint64_t before = MAX(start - WORD, framer->first);
    const uint64_t window_end = framer->last_end + MANCHESTER_WINDOW_WORDS * WORD;
    const bool in_step =
        framer->exact && framer->last_closed && row <= framer->last_end + MOST_GAP_WORDS * WORD;
    if (words < MANCHESTER_SYNC_WORDS - 1 ||
        (framer->exact && start > framer->last_end && words <= MANCHESTER_SYNC_WORDS &&
         word_at(framer, before) != 0)) {
        link_report(&framer->listener, offset_of(framer, before), "sync",
                    "frame %" PRIu64 "'s sync pattern is damaged: only its last %" PRIu32
                    " words are zero words",
                    framer->frames, words);
    } else if (in_step && start != window_end) {
        link_report(&framer->listener, offset_of(framer, start), "frame-period",
                    "frame %" PRIu64 "'s sync pattern comes %" PRId64
                    " half-bits after the end of frame, not %" PRIu64,
                    framer->frames, (int64_t)(start - framer->last_end),
                    MANCHESTER_WINDOW_WORDS * WORD);
    }
}

/* The first thing that is wrong with a row, or with several in a run. */
struct fault {
    const char *id; /* NULL for none */
    uint64_t at;
    uint32_t row;
    uint32_t rows;
    char cause[120];
};

static PRINTF_LIKE(4, 5) void blame(struct fault *fault, const char *id, uint64_t at,
                                    const char *format, ...)
{
    if (fault->id == NULL) {
        fault->id = id;
        fault->at = at;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(fault->cause, sizeof fault->cause, format, arguments);
        va_end(arguments);
    }
}

static struct fault read_row(struct manchester_framer *framer, const struct layout *layout,
                             uint32_t index, uint32_t y)
{
    const uint64_t row = layout->rows[index];
    const bool last = index + 1 == layout->count;
    const uint32_t width = last && layout->closed ? MANCHESTER_WIDTH - 1 : MANCHESTER_WIDTH;
    struct fault fault = {.row = y, .rows = 1};
    const uint32_t zeros = count_words(framer, row, MANCHESTER_ZERO_WORD, MANCHESTER_MARKER_WORDS);
    if (zeros < MANCHESTER_MARKER_WORDS) {
        blame(&fault, "row-marker", row + zeros * WORD, "its marker is not three zero words");
    }
    uint64_t first_bad = row + ROW;
    for (uint32_t x = 0; x < width && holds(framer, row, MANCHESTER_MARKER_WORDS + x + 1); x++) {
        const uint64_t at = row + (MANCHESTER_MARKER_WORDS + x) * WORD;
        const uint32_t word = word_at(framer, at);
        framer->pixels[y][x] = manchester_decode(word);
        if (!manchester_is_pixel(word)) {
            const bool encoded = manchester_is_encoded(word);
            first_bad = MIN(first_bad, at);
            blame(&fault, encoded ? "start-stop" : "not-manchester", at,
                  "column %" PRIu32 ", half-bits 0x%06" PRIX32 ", %s", x + 1, word,
                  encoded ? "lacks its start or stop bit" : "has a bit without a transition");
        }
    }
    if (!last && layout->rows[index + 1] != row + ROW) {
        const int64_t excess = (int64_t)(layout->rows[index + 1] - row - ROW);
        fault.id = NULL;
        blame(&fault, "row-length", MIN(first_bad, layout->rows[index + 1]),
              "the next row comes %" PRId64 " half-bits %s", MAX(excess, -excess),
              excess > 0 ? "late" : "early");
    }
    return fault;
}

static void report_fault(const struct manchester_framer *framer, const struct fault *fault)
{
    char others[64] = "";
    if (fault->rows > 1) {
        snprintf(others, sizeof others, "; the damage runs to row %" PRIu32,
                 fault->row + fault->rows);
    }
    if (fault->id != NULL) {
        link_report(&framer->listener, offset_of(framer, fault->at), fault->id,
                    "frame %" PRIu64 ", row %" PRIu32 ": %s%s", framer->frames, fault->row + 1,
                    fault->cause, others);
    }
}

/* Returns whether they are intact. */
static bool read_rows(struct manchester_framer *framer, const struct layout *layout, uint32_t top)
{
    memset(framer->pixels, 0, sizeof framer->pixels);
    bool intact = true;
    struct fault run = {0};
    for (uint32_t i = 0; i < layout->count; i++) {
        const struct fault fault = read_row(framer, layout, i, top + i);
        intact = intact && fault.id == NULL;
        if (fault.id != NULL && run.id != NULL && strcmp(fault.id, "row-length") != 0) {
            run.rows++;
        } else {
            report_fault(framer, &run);
            run = fault;
        }
    }
    report_fault(framer, &run);
    return intact;
}

static uint64_t layout_end(const struct layout *layout)
{
    const uint64_t words =
        layout->closed ? LAST_ROW_WORDS + MANCHESTER_END_WORDS : MANCHESTER_ROW_WORDS;
    return layout->count > 0 ? layout->rows[layout->count - 1] + words * WORD : layout->rows[0];
}

static void check_end(const struct manchester_framer *framer, const struct layout *layout)
{
    const uint64_t end = layout_end(layout);
    if (layout->truncated || end > end_of(framer)) {
        link_report(&framer->listener, framer->file_size, "truncated",
                    "the stream ends in frame %" PRIu64 ", after %" PRIu32 " of its %d rows",
                    framer->frames, layout->count, MANCHESTER_HEIGHT);
        return;
    }
    if (layout->count < MANCHESTER_HEIGHT) {
        link_report(&framer->listener, offset_of(framer, layout->synced ? end : layout->rows[0]),
                    "rows-missing",
                    "frame %" PRIu64 " has %" PRIu32 " of its %d rows, and lacks %s",
                    framer->frames, layout->count, MANCHESTER_HEIGHT,
                    !layout->synced  ? "its beginning"
                    : layout->closed ? "some within"
                                     : "its end");
    }
    if (!layout->closed) {
        return;
    }
    const uint64_t start = end - MANCHESTER_END_WORDS * WORD;
    const uint32_t due = MANCHESTER_END_WORDS + (framer->exact ? MANCHESTER_WINDOW_WORDS : 0);
    const uint32_t quiet = count_words(framer, start, 0, due);
    if (quiet < due && holds(framer, start, quiet + 1)) {
        const bool in_window = quiet >= MANCHESTER_END_WORDS;
        link_report(&framer->listener, offset_of(framer, start + quiet * WORD),
                    in_window ? "window" : "end-of-frame",
                    "the line is not a steady 0 in frame %" PRIu64 "'s %s", framer->frames,
                    in_window ? "configuration window" : "end of frame");
    }
}

static void deliver(struct manchester_framer *framer, const struct layout *layout)
{
    /* With no sync pattern to count from, rows are counted back from the last. */
    const uint32_t top = !layout->synced && layout->closed ? MANCHESTER_HEIGHT - layout->count : 0;
    check_sync(framer, layout->rows[0]);
    const bool rows_intact = read_rows(framer, layout, top);
    check_end(framer, layout);
    const struct received_frame frame = {
        .index = framer->frames++,
        .offset = offset_of(framer, layout->rows[0]),
        .width = layout->count > 0 ? MANCHESTER_WIDTH : 0,
        .height = top + layout->count,
        .bits = layout->count > 0 ? MANCHESTER_BITS : 0,
        .pixels = framer->listener.wants_pixels ? framer->pixels[0] : NULL,
        .intact = rows_intact && layout->count == MANCHESTER_HEIGHT};
    if (framer->listener.on_frame != NULL) {
        framer->listener.on_frame(framer->listener.user, &frame);
    }
}

static void take_frame(struct manchester_framer *framer, uint64_t marker)
{
    struct layout layout;
    lay_out(framer, marker, &layout);
    check_gap(framer, layout.rows[0]);
    /* A capture may begin anywhere, and a frame that grew has been reported already. */
    const bool rest_of_a_frame =
        !layout.synced && layout.count < MANCHESTER_HEIGHT &&
        layout.rows[0] <= framer->last_end + ROW + MANCHESTER_MARKER_WORDS * WORD;
    if (!rest_of_a_frame) {
        deliver(framer, &layout);
    } else if (framer->last_end > 0) {
        link_report(&framer->listener, offset_of(framer, layout.rows[0]), "extra-rows",
                    "%" PRIu32 " rows belong to no frame", layout.count);
    }
    framer->last_closed = layout.closed;
    framer->last_end = layout.truncated ? end_of(framer) : MIN(layout_end(&layout), end_of(framer));
    framer->last_end_offset = offset_of(framer, framer->last_end);
    /* A row that was cut short ends before its time. */
    const uint64_t last_row = layout.rows[MAX(layout.count, 1) - 1];
    framer->searched = layout.truncated ? framer->last_end : MAX(last_row, marker) + 1;
}

/* Takes each frame that has arrived with all that follows it, and then makes room. */
static void take_frames(struct manchester_framer *framer)
{
    const uint64_t ahead = framer->ended ? 0 : MANCHESTER_CYCLE_CHIPS + 2 * ROW;
    const uint64_t limit = end_of(framer) - ahead;
    for (uint64_t marker = 0;
         (marker = find_row_start(framer, framer->searched, limit)) != NOWHERE;) {
        take_frame(framer, marker);
    }
    framer->searched = MAX(framer->searched, limit);
    if (!framer->ended) {
        const size_t dropped = (size_t)(framer->searched - framer->first) / 8 - KEPT_BYTES;
        framer->size -= dropped;
        framer->first += dropped * 8;
        memmove(framer->chips, framer->chips + dropped, framer->size);
        memmove(framer->offsets, framer->offsets + dropped, framer->size * sizeof(uint64_t));
    }
}

struct manchester_framer *manchester_framer_create(const struct link_listener *listener, bool exact)
{
    struct manchester_framer *framer = calloc(1, sizeof *framer);
    if (framer != NULL) {
        framer->listener = *listener;
        framer->exact = exact;
    }
    return framer;
}

void manchester_framer_push(struct manchester_framer *framer, uint8_t chips, uint64_t offset)
{
    framer->chips[framer->size] = chips;
    framer->offsets[framer->size++] = offset;
    if (framer->size == CAPACITY) {
        take_frames(framer);
    }
}

void manchester_framer_finish(struct manchester_framer *framer, uint64_t size)
{
    framer->ended = true;
    framer->file_size = size;
    take_frames(framer);
    check_gap(framer, end_of(framer));
}

bool manchester_framer_holds_row(const struct manchester_framer *framer)
{
    uint64_t row = find_row_start(framer, framer->searched, NOWHERE);
    while (row != NOWHERE && count_pixels(framer, row, MANCHESTER_WIDTH) < MANCHESTER_WIDTH) {
        row = find_row_start(framer, row + 1, NOWHERE);
    }
    return row != NOWHERE;
}
