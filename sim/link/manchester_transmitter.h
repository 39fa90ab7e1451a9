/* Sends the Manchester line's cycle as packets: the sync pattern, each row, and the quiet rest. */
#ifndef SIM_LINK_MANCHESTER_TRANSMITTER_H
#define SIM_LINK_MANCHESTER_TRANSMITTER_H

#include "sim/link/manchester.h"
#include "sim/link/transmitter.h"

enum {
    MANCHESTER_PIECE_LEAD = 0,
    MANCHESTER_PIECE_FIRST_ROW = 1,
    MANCHESTER_PIECE_QUIET = MANCHESTER_PIECE_FIRST_ROW + MANCHESTER_HEIGHT,
    MANCHESTER_PIECES
};

/* The cycle under way. Its model keeps it up to date until the frame has been sent. */
struct manchester_cycle {
    /* When each piece begins, and then the next cycle. A piece's chips are of one length. */
    uint64_t piece_ps[MANCHESTER_PIECES + 1];
    /* The chips that something else on the wires overrode, and their levels, as in a packet. */
    bool disturbed;
    uint8_t forced[MANCHESTER_CYCLE_BYTES];
    uint8_t levels[MANCHESTER_CYCLE_BYTES];
};

/* Chips are counted from the start of the cycle. MANCHESTER_PIECES stands for the next cycle. */
uint32_t manchester_piece_chip(uint32_t piece);
/* The first piece, or chip, that begins at or after a time. */
uint32_t manchester_piece_at(const struct manchester_cycle *cycle, uint64_t time_ps);
uint32_t manchester_chip_at(const struct manchester_cycle *cycle, uint64_t time_ps);
uint64_t manchester_window_ps(const struct manchester_cycle *cycle);

void manchester_force(struct manchester_cycle *cycle, uint32_t first_chip, uint32_t end_chip,
                      bool level);
void manchester_forget_forcing(struct manchester_cycle *cycle);

/* The cycle must outlive the frame. */
struct link_frame manchester_link_frame(const struct manchester_cycle *cycle, uint64_t chip_hz);
/* The sync pattern and the transition word, as far as they are out by now. */
void manchester_send_lead(const struct link_frame *frame, uint64_t now_ps, link_packet_fn *send,
                          void *context);

#endif
