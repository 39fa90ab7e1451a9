/* Finds rows and frames in the Manchester line's chips, wherever they begin, and checks them. */
#ifndef SIM_LINK_MANCHESTER_FRAMER_H
#define SIM_LINK_MANCHESTER_FRAMER_H

#include "sim/link/manchester.h"
#include "sim/link/receiver.h"

struct manchester_framer;

/*
 * Exact chips were counted by the sensor's own clock and are 0 in the window, so the stretch
 * between frames is checked to the chip too. NULL when out of memory; release it with free().
 */
struct manchester_framer *manchester_framer_create(const struct link_listener *listener,
                                                   bool exact);
/* Eight chips, first in the top bit, and where they are in the file. */
void manchester_framer_push(struct manchester_framer *framer, uint8_t chips, uint64_t offset);
/* The file has ended, at this size. */
void manchester_framer_finish(struct manchester_framer *framer, uint64_t size);
/* Whether there is a faultless row among the chips that wait. */
bool manchester_framer_holds_row(const struct manchester_framer *framer);

#endif
