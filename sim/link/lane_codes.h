/* The shift-register sequences of D-PHY lanes. */
#ifndef SIM_LINK_LANE_CODES_H
#define SIM_LINK_LANE_CODES_H

#include <stddef.h>
#include <stdint.h>

/* Eight periods of 511 bits end on a byte. */
enum { PRBS9_SIZE = 511 };

/* From nine ones, the first bit in bit 0. */
void prbs9_fill(uint8_t bytes[PRBS9_SIZE]);

/* The CSI-2 scrambler's start value for a lane from 0 to 3. */
uint16_t scrambler_seed(uint32_t lane);
/* Scrambles one burst's bytes, or unscrambles them. */
void scramble(uint8_t *bytes, size_t size, uint16_t seed);

#endif
