#include "tests/support/fuzz.h"

#include <stdlib.h>

static void keep_order(uint64_t *last_ps, uint64_t time_ps, const char *what)
{
    if (time_ps < *last_ps) {
        ck_abort_msg("%s went from %llu back to %llu ps", what, (unsigned long long)*last_ps,
                     (unsigned long long)time_ps);
    }
    *last_ps = time_ps;
}

static void watch_packet(void *user, mirasim_sensor *sensor, const mirasim_packet *packet)
{
    (void)sensor;
    struct watch *watch = user;
    keep_order(&watch->packet_ps, packet->start_ps, "a packet's start");
    keep_order(&watch->packet_ps, packet->end_ps, "a packet's end");
    const bool is_long = (packet->bytes[0] & 0x3F) >= 0x10;
    if (packet->link->type == MIRASIM_LINK_CSI2 &&
        packet->size != (is_long ? 6U + (packet->bytes[1] | packet->bytes[2] << 8) : 4U)) {
        ck_abort_msg("a packet's size is not that of its header");
    }
}

static void watch_lane(void *user, mirasim_sensor *sensor, const mirasim_lane_event *event)
{
    (void)sensor;
    keep_order(&((struct watch *)user)->lane_ps[event->lane + 1], event->time_ps, "a lane");
}

static void watch_signal(void *user, uint64_t time_ps, const mirasim_signal *signal)
{
    keep_order(&((struct watch *)user)->signal_ps, time_ps, signal->name);
}

uint32_t random_value(uint64_t *seed, const mirasim_field *field)
{
    const uint32_t values[] = {
        0, 1, UINT32_MAX, field->reset_value, random_next(seed) % 64, random_next(seed)};
    return PICK(seed, values) & (UINT32_MAX >> (32 - field->bits));
}

void watch_outputs(struct rig *rig, struct watch *watch)
{
    mirasim_sensor_on_packet(rig->sensor, watch_packet, watch);
    mirasim_sensor_on_lane(rig->sensor, watch_lane, watch);
    mirasim_board_on_signal(rig->board, watch_signal, watch);
}

int fuzz_seed_count(void)
{
    const char *seeds = getenv("MIRASIM_FUZZ_SEEDS");
    return seeds != NULL ? (int)strtol(seeds, NULL, 10) : 24;
}
