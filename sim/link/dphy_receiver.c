#include "sim/link/dphy_receiver.h"

#include "sim/core/util.h"
#include "sim/link/lane_codes.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* A burst's bytes after its sync byte, which it leaves at the burst's beginning. */
struct content {
    size_t size;
    uint8_t sync;
    uint64_t sync_clock;
};

static uint32_t bit_at(const struct burst *burst, size_t index)
{
    return burst->bytes[index / 8] >> index % 8 & 1;
}

/*
 * The trailer is the inverse of the last bit, so it shows where the data ends. Counting bytes back
 * from there finds even a wrong sync byte.
 */
static struct content unwrap(struct burst *burst)
{
    const uint32_t zero = bit_at(burst, 0);
    size_t first = 0;
    size_t end = burst->bits;
    while (first < end && bit_at(burst, first) == zero) {
        first++;
    }
    while (end > first && bit_at(burst, end - 1) == bit_at(burst, burst->bits - 1)) {
        end--;
    }
    const size_t count = MIN((end - first + 7) / 8, end / 8);
    const size_t start = end - 8 * count;
    struct content content = {.size = count > 0 ? count - 1 : 0,
                              .sync_clock = burst->first_clock + start};
    for (size_t i = 0; i < count; i++) {
        const uint8_t *pair = burst->bytes + start / 8 + i;
        const uint8_t byte = (uint8_t)((pair[0] | pair[1] << 8) >> start % 8 ^ (zero ? 0xFF : 0));
        *(i == 0 ? &content.sync : &burst->bytes[i - 1]) = byte;
    }
    return content;
}

static size_t merge(struct dphy_receiver *receiver, const struct content *contents)
{
    size_t size = 0;
    for (size_t at = 0; at < contents[0].size; at++) {
        for (uint32_t lane = 0; lane < receiver->lanes && at < contents[lane].size; lane++) {
            receiver->packet[size++] = receiver->bursts[lane].bytes[at];
        }
    }
    return size;
}

static size_t toggle_scrambling(struct dphy_receiver *receiver, const struct content *contents)
{
    for (uint32_t lane = 0; lane < receiver->lanes; lane++) {
        scramble(receiver->bursts[lane].bytes, contents[lane].size, scrambler_seed(lane));
    }
    return merge(receiver, contents);
}

static bool is_packet(const uint8_t *bytes, size_t size)
{
    const bool is_long = (bytes[0] & 0x3F) >= CSI2_FIRST_LONG_TYPE;
    const size_t payload = is_long ? (size_t)(bytes[1] | bytes[2] << 8) + CSI2_CRC_SIZE : 0;
    return size == CSI2_HEADER_SIZE + payload && csi2_ecc(bytes) == bytes[3];
}

static void check_lanes(struct dphy_receiver *receiver, const struct content *contents)
{
    char message[128];
    uint32_t earliest = 0;
    uint32_t latest = 0;
    for (uint32_t lane = 0; lane < receiver->lanes; lane++) {
        if (contents[lane].sync != DPHY_SYNC_BYTE) {
            snprintf(message, sizeof message, "lane %" PRIu32 " begins with 0x%02X, not 0xB8", lane,
                     contents[lane].sync);
            receiver->complain(receiver->context, "sync-byte", message);
        }
        earliest = contents[lane].sync_clock < contents[earliest].sync_clock ? lane : earliest;
        latest = contents[lane].sync_clock > contents[latest].sync_clock ? lane : latest;
    }
    const uint64_t skew = contents[latest].sync_clock - contents[earliest].sync_clock;
    if (skew != 0 && skew != receiver->skew) {
        snprintf(message, sizeof message,
                 "from here on, lane %" PRIu32 " is %" PRIu64 " bit times behind lane %" PRIu32,
                 latest, skew, earliest);
        receiver->complain(receiver->context, "lane-skew", message);
    }
    receiver->skew = skew;
}

static void end_burst(struct dphy_receiver *receiver)
{
    struct content contents[LANE_FILE_LANES] = {{0}};
    for (uint32_t lane = 0; lane < receiver->lanes; lane++) {
        contents[lane] = unwrap(&receiver->bursts[lane]);
        receiver->bursts[lane].bits = 0;
    }
    const bool calibration = contents[0].sync == 0xFF && receiver->bursts[0].bytes[0] == 0xFF;
    if (calibration) {
        return;
    }
    check_lanes(receiver, contents);
    const size_t size =
        receiver->scrambled ? toggle_scrambling(receiver, contents) : merge(receiver, contents);
    if (!is_packet(receiver->packet, size)) {
        toggle_scrambling(receiver, contents);
        if (is_packet(receiver->packet, size)) {
            receiver->scrambled = !receiver->scrambled;
        } else {
            toggle_scrambling(receiver, contents);
        }
    }
    receiver->take_packet(receiver->context, receiver->packet, size);
}

void dphy_receiver_clock(struct dphy_receiver *receiver, uint32_t data, uint32_t active,
                         uint32_t bits)
{
    for (uint32_t lane = 0; lane < receiver->lanes; lane++) {
        struct burst *burst = &receiver->bursts[lane];
        if ((active >> lane & 1) && burst->bits < 8 * (size_t)BURST_CAPACITY) {
            const uint32_t value = data >> bits * lane & ((1U << bits) - 1);
            uint8_t *byte = &burst->bytes[burst->bits / 8];
            *byte = (uint8_t)(burst->bits % 8 == 0 ? value : *byte | value << burst->bits % 8);
            burst->first_clock = burst->bits == 0 ? receiver->clock : burst->first_clock;
            burst->bits += bits;
        }
    }
    if (receiver->in_burst && active == 0) {
        end_burst(receiver);
    }
    receiver->in_burst = active != 0;
    receiver->clock += bits;
}
