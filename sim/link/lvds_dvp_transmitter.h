/* A frame as LVDS or DVP words. It has up to RECORD_MAX_HEIGHT rows. */
#ifndef SIM_LINK_LVDS_DVP_TRANSMITTER_H
#define SIM_LINK_LVDS_DVP_TRANSMITTER_H

#include "sim/link/transmitter.h"

/* Lines between sync codes, and then one dummy line. */
struct link_frame lvds_link_frame(const struct word_format *format);
/* FSYNC is high for a line's time and low for another, and then come the lines. */
struct link_frame dvp_link_frame(uint32_t width, uint32_t host_bits, uint64_t clock_hz,
                                 uint32_t line_clocks, uint16_t frame_number);

#endif
