/* Writes one lane file from a link's packets and lane events. */
#ifndef SIM_LINK_LANE_WRITER_H
#define SIM_LINK_LANE_WRITER_H

#include "sim/link/lane_file.h"

#include <stdio.h>

enum { MAX_SKEW_UI = 64 };

/* What becomes of a packet on the lanes. */
struct lane_packet {
    const mirasim_packet *clean;
    const uint8_t *bytes; /* as many, maybe damaged; NULL leaves the packet out */
    uint32_t sync_lane;
    uint8_t sync_flips;
    /* From this packet on, if not 0. */
    uint32_t skewed_lane;
    uint32_t skew_ui;
};

struct lane_writer;

/* Longer idle times are cut to the one given. NULL when out of memory. */
struct lane_writer *lane_writer_create(FILE *stream, enum lane_form form, uint64_t max_idle_ps);
/* A CSI-2 packet comes before its lane events. */
void lane_writer_packet(struct lane_writer *writer, const struct lane_packet *packet);
void lane_writer_event(struct lane_writer *writer, const mirasim_lane_event *event);
void lane_writer_finish(struct lane_writer *writer);
/* Takes NULL too. */
void lane_writer_destroy(struct lane_writer *writer);

#endif
