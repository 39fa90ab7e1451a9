/* What a test does to a sensor, in one line of text. */
#ifndef TESTS_SUPPORT_STEPS_H
#define TESTS_SUPPORT_STEPS_H

#include "tests/support/rig.h"

/*
 * Steps are NAME=VALUE, with a space between. A name is a field, an address, a pin, a rail or:
 *
 *   run        starts, and waits 8 ms     us, hz, scl, celsius   waits, or sets that
 *   reading    waits for a READOUT        read_from              reads a byte from that address
 *   absent     takes it off the bus
 *   off        powers down                twin                   powers up a second sensor
 */
void rig_steps(struct rig *rig, const char *steps);

#endif
