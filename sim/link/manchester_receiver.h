/* The receivers of the Manchester line's two kinds of file: its chips, and samples of it. */
#ifndef SIM_LINK_MANCHESTER_RECEIVER_H
#define SIM_LINK_MANCHESTER_RECEIVER_H

#include "sim/link/receiver.h"

extern const struct receiver_kind CHIPS_RECEIVER, SAMPLES_RECEIVER;

#endif
