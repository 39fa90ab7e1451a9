#include "sim/link/manchester_transmitter.h"

#include "sim/core/util.h"

#include <string.h>

enum {
    ROW_BYTES = MANCHESTER_ROW_WORDS * MANCHESTER_WORD_BYTES,
    MARKER_BYTES = MANCHESTER_MARKER_WORDS * MANCHESTER_WORD_BYTES,
    LEAD_BYTES = MANCHESTER_LEAD_WORDS * MANCHESTER_WORD_BYTES,
    QUIET_WORDS = MANCHESTER_END_WORDS + MANCHESTER_WINDOW_WORDS,
    ZERO_BITS = MANCHESTER_ZERO_WORD & 0xFF
};

uint32_t manchester_piece_chip(uint32_t piece)
{
    if (piece >= MANCHESTER_PIECE_QUIET) {
        return MANCHESTER_CYCLE_CHIPS -
               (MANCHESTER_PIECES - piece) * QUIET_WORDS * MANCHESTER_WORD_CHIPS;
    }
    return piece == MANCHESTER_PIECE_LEAD
               ? 0
               : LEAD_BYTES * 8 + (piece - MANCHESTER_PIECE_FIRST_ROW) * MANCHESTER_ROW_CHIPS;
}

static uint32_t piece_chips(uint32_t piece)
{
    return manchester_piece_chip(piece + 1) - manchester_piece_chip(piece);
}

static uint64_t piece_duration_ps(const struct manchester_cycle *cycle, uint32_t piece)
{
    return cycle->piece_ps[piece + 1] - cycle->piece_ps[piece];
}

static uint64_t time_in_piece_ps(const struct manchester_cycle *cycle, uint32_t piece,
                                 uint64_t chips)
{
    return cycle->piece_ps[piece] + piece_duration_ps(cycle, piece) * chips / piece_chips(piece);
}

uint32_t manchester_piece_at(const struct manchester_cycle *cycle, uint64_t time_ps)
{
    uint32_t piece = 0;
    while (piece < MANCHESTER_PIECES && cycle->piece_ps[piece] < time_ps) {
        piece++;
    }
    return piece;
}

uint32_t manchester_chip_at(const struct manchester_cycle *cycle, uint64_t time_ps)
{
    const uint32_t next = manchester_piece_at(cycle, time_ps);
    if (next == 0 || time_ps >= cycle->piece_ps[next]) {
        return manchester_piece_chip(next);
    }
    const uint64_t left_ps = cycle->piece_ps[next] - time_ps;
    return manchester_piece_chip(next) -
           (uint32_t)(left_ps * piece_chips(next - 1) / piece_duration_ps(cycle, next - 1));
}

uint64_t manchester_window_ps(const struct manchester_cycle *cycle)
{
    return time_in_piece_ps(cycle, MANCHESTER_PIECE_QUIET,
                            (uint64_t)MANCHESTER_END_WORDS * MANCHESTER_WORD_CHIPS);
}

void manchester_force(struct manchester_cycle *cycle, uint32_t first_chip, uint32_t end_chip,
                      bool level)
{
    cycle->disturbed = true;
    for (uint32_t chip = first_chip; chip < end_chip; chip++) {
        const uint8_t bit = (uint8_t)(0x80 >> chip % 8);
        cycle->forced[chip / 8] |= bit;
        cycle->levels[chip / 8] |= level ? bit : 0;
    }
}

void manchester_forget_forcing(struct manchester_cycle *cycle)
{
    if (cycle->disturbed) {
        cycle->disturbed = false;
        memset(cycle->forced, 0, sizeof cycle->forced);
        memset(cycle->levels, 0, sizeof cycle->levels);
    }
}

static void disturb(const struct manchester_cycle *cycle, uint32_t piece, uint8_t *bytes)
{
    const uint32_t first = manchester_piece_chip(piece) / 8;
    for (uint32_t i = 0; cycle->disturbed && i < piece_chips(piece) / 8; i++) {
        bytes[i] = (uint8_t)((bytes[i] & ~cycle->forced[first + i]) | cycle->levels[first + i]);
    }
}

static void build_line(const struct link_kernels *kernels, const struct link_schedule *schedule,
                       uint32_t line, const uint16_t *codes, uint8_t *bytes, uint16_t *pixels)
{
    (void)kernels;
    const size_t count = manchester_row_pixels(line);
    memset(bytes, ZERO_BITS, MARKER_BYTES);
    uint8_t *words = bytes + MARKER_BYTES;
    for (size_t x = 0; x < count; x++) {
        const uint32_t word = manchester_encode(codes[x]);
        words[3 * x] = (uint8_t)(word >> 16);
        words[3 * x + 1] = (uint8_t)(word >> 8);
        words[3 * x + 2] = (uint8_t)word;
    }
    disturb(schedule->frame.manchester, MANCHESTER_PIECE_FIRST_ROW + line, bytes);
    if (pixels == NULL) {
        return;
    }
    pixels[MANCHESTER_WIDTH - 1] = 0;
    memcpy(pixels, codes, count * sizeof *pixels);
    for (size_t x = 0; schedule->frame.manchester->disturbed && x < count; x++) {
        pixels[x] = manchester_decode(
            (uint32_t)(words[3 * x] << 16 | words[3 * x + 1] << 8 | words[3 * x + 2]));
    }
}

static void send_piece(const struct link_frame *frame, uint32_t piece, const uint8_t *bytes,
                       uint32_t size, link_packet_fn *send, void *context)
{
    const struct manchester_cycle *cycle = frame->manchester;
    const mirasim_packet packet = {.start_ps = cycle->piece_ps[piece],
                                   .end_ps = time_in_piece_ps(cycle, piece, (uint64_t)size * 8),
                                   .bytes = bytes,
                                   .size = size,
                                   .link = &frame->link};
    send(context, &packet);
}

/* The window goes with its frame, so a stream that stops after a frame holds whole cycles. */
static void send_frame(const struct link_schedule *schedule, const uint8_t *lines,
                       const uint8_t *statistics, link_packet_fn *send, void *context)
{
    (void)statistics;
    const struct link_frame *frame = &schedule->frame;
    for (uint32_t row = 0; row < link_schedule_lines(schedule); row++) {
        const uint32_t piece = MANCHESTER_PIECE_FIRST_ROW + row;
        send_piece(frame, piece, lines + (size_t)row * ROW_BYTES, piece_chips(piece) / 8, send,
                   context);
    }
    if (schedule->closed) {
        uint8_t quiet[QUIET_WORDS * MANCHESTER_WORD_BYTES] = {0};
        disturb(frame->manchester, MANCHESTER_PIECE_QUIET, quiet);
        send_piece(frame, MANCHESTER_PIECE_QUIET, quiet, sizeof quiet, send, context);
    }
}

void manchester_send_lead(const struct link_frame *frame, uint64_t now_ps, link_packet_fn *send,
                          void *context)
{
    const uint32_t out = manchester_chip_at(frame->manchester, now_ps) / 8;
    uint8_t lead[LEAD_BYTES];
    memset(lead, ZERO_BITS, sizeof lead);
    disturb(frame->manchester, MANCHESTER_PIECE_LEAD, lead);
    if (out > 0) {
        send_piece(frame, MANCHESTER_PIECE_LEAD, lead, MIN(out, (uint32_t)LEAD_BYTES), send,
                   context);
    }
}

struct link_frame manchester_link_frame(const struct manchester_cycle *cycle, uint64_t chip_hz)
{
    static const struct link_kind KIND = {build_line, send_frame};
    /* The engine counts the last row as a whole one, so its missing word comes off the tail. */
    const uint64_t tail_chips = (uint64_t)(MANCHESTER_END_WORDS - 1) * MANCHESTER_WORD_CHIPS;
    return (struct link_frame){
        .kind = &KIND,
        .link = {MIRASIM_LINK_MANCHESTER, 1, chip_hz / 2},
        .width = MANCHESTER_WIDTH,
        .bits = MANCHESTER_BITS,
        .line_size = ROW_BYTES,
        .line_ps = cycles_to_ps(MANCHESTER_ROW_CHIPS - MANCHESTER_WORD_CHIPS, chip_hz),
        .tail_ps = cycles_to_ps(tail_chips, chip_hz),
        .manchester = cycle};
}
