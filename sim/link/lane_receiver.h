/* Reads a lane file back into its link's stream, for that link's receiver. Offsets are the
 * stream's. */
#ifndef SIM_LINK_LANE_RECEIVER_H
#define SIM_LINK_LANE_RECEIVER_H

#include "sim/link/receiver.h"

extern const struct receiver_kind LANE_RECEIVER;

#endif
