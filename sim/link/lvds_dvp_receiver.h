#ifndef SIM_LINK_LVDS_DVP_RECEIVER_H
#define SIM_LINK_LVDS_DVP_RECEIVER_H

#include "sim/link/receiver.h"

extern const struct receiver_kind LVDS_RECEIVER, DVP_RECEIVER;

#endif
