#include "sim/link/dphy.h"

#include "sim/core/clock.h"
#include "sim/core/util.h"
#include "sim/link/lane_codes.h"

/* An interval of so many nanoseconds plus so many bit times. */
struct interval {
    uint32_t ns;
    uint32_t ui;
};

static const struct interval LPX = {50, 0};
static const struct interval HS_PREPARE = {40, 4};
static const struct interval HS_ZERO = {105, 6};
static const struct interval HS_TRAIL = {60, 4};
static const struct interval HS_EXIT = {100, 0};
static const struct interval CLK_PREPARE = {38, 0};
static const struct interval CLK_ZERO = {262, 0};
static const struct interval CLK_PRE = {0, 8};
static const struct interval CLK_POST = {60, 52};
static const struct interval CLK_TRAIL = {60, 0};

static const uint8_t ZEROS[] = {0x00};
static const uint8_t ONES[] = {0xFF, 0xFF};
static const uint8_t SYNC[] = {0xB8};
static const uint8_t ALTERNATING[] = {0xAA};
static const uint8_t CLOCK[] = {0x55};
enum { ULPS_COMMAND = 0x1E };

static uint64_t bytes_ps(const struct dphy_settings *settings, uint64_t bytes)
{
    return cycles_to_ps(8 * bytes, settings->lane_bps);
}

/* Rounded up, since these are least times. */
static uint64_t interval_ps(const struct dphy_settings *settings, struct interval interval)
{
    const uint64_t bits = interval.ui > 0 ? cycles_to_ps(interval.ui, settings->lane_bps) + 1 : 0;
    return interval.ns * MIRASIM_NS + bits;
}

static void pass(struct dphy *dphy, struct interval interval)
{
    dphy->time_ps += interval_ps(&dphy->settings, interval);
}

static uint32_t data_lanes(const struct dphy_settings *settings)
{
    return ((1U << settings->lanes) - 1) & ~settings->ulps_lanes;
}

/* The bytes may be dphy->lane_bytes. */
static void enter_one(struct dphy *dphy, uint32_t lane, uint64_t time_ps, mirasim_lane_state state,
                      const uint8_t *bytes, size_t size)
{
    if (dphy->states[lane] == state && size == 0) {
        return;
    }
    dphy->states[lane] = state;
    if (dphy->watcher == NULL) {
        return;
    }
    if (dphy->settings.swapped_lanes >> lane & 1) {
        if (state == MIRASIM_LANE_LP01 || state == MIRASIM_LANE_LP10) {
            state = state == MIRASIM_LANE_LP01 ? MIRASIM_LANE_LP10 : MIRASIM_LANE_LP01;
        }
        for (size_t i = 0; i < size; i++) {
            dphy->lane_bytes[i] = (uint8_t)~bytes[i];
        }
        bytes = size > 0 ? dphy->lane_bytes : NULL;
    }
    const int32_t number = lane == DPHY_MAX_LANES ? MIRASIM_LANE_CLOCK : (int32_t)lane;
    const mirasim_link link = {MIRASIM_LINK_CSI2, dphy->settings.lanes, dphy->settings.lane_bps};
    dphy->watcher(dphy->context, &(mirasim_lane_event){time_ps, number, state, bytes, size, &link});
}

static void send(struct dphy *dphy, uint32_t lanes, mirasim_lane_state state, const uint8_t *bytes,
                 size_t size)
{
    for (uint32_t lane = 0; lane <= DPHY_MAX_LANES; lane++) {
        if (lanes >> lane & 1) {
            enter_one(dphy, lane, dphy->time_ps, state, bytes, size);
        }
    }
}

static void enter(struct dphy *dphy, uint32_t lanes, mirasim_lane_state state)
{
    send(dphy, lanes, state, NULL, 0);
}

static void request_high_speed(struct dphy *dphy, uint32_t lanes, struct interval prepare,
                               struct interval zero)
{
    enter(dphy, lanes, MIRASIM_LANE_LP01);
    pass(dphy, LPX);
    enter(dphy, lanes, MIRASIM_LANE_LP00);
    pass(dphy, prepare);
    send(dphy, lanes, MIRASIM_LANE_HS_ZERO, ZEROS, 1);
    pass(dphy, zero);
}

static void start_clock(struct dphy *dphy)
{
    if (!dphy->clock_running) {
        dphy->clock_running = true;
        request_high_speed(dphy, DPHY_CLOCK_BIT, CLK_PREPARE, CLK_ZERO);
        send(dphy, DPHY_CLOCK_BIT, MIRASIM_LANE_HS_CLOCK, CLOCK, 1);
        pass(dphy, CLK_PRE);
    }
}

static void stop_clock(struct dphy *dphy)
{
    if (dphy->clock_running) {
        dphy->clock_running = false;
        pass(dphy, CLK_POST);
        send(dphy, DPHY_CLOCK_BIT, MIRASIM_LANE_HS_TRAIL, ZEROS, 1);
        pass(dphy, CLK_TRAIL);
        enter(dphy, DPHY_CLOCK_BIT, MIRASIM_LANE_LP11);
    }
}

static void begin_burst(struct dphy *dphy, const uint8_t *sync, size_t sync_size)
{
    start_clock(dphy);
    request_high_speed(dphy, data_lanes(&dphy->settings), HS_PREPARE, HS_ZERO);
    send(dphy, data_lanes(&dphy->settings), MIRASIM_LANE_HS_SYNC, sync, sync_size);
    dphy->time_ps += bytes_ps(&dphy->settings, sync_size);
}

/* The trailer holds the inverse of the last bit. */
static const uint8_t *trailer_after(uint8_t last_byte)
{
    return last_byte & 0x80 ? ZEROS : ONES;
}

static void end_burst(struct dphy *dphy)
{
    pass(dphy, HS_TRAIL);
    enter(dphy, data_lanes(&dphy->settings), MIRASIM_LANE_LP11);
    if (!dphy->settings.continuous_clock) {
        stop_clock(dphy);
    }
    pass(dphy, HS_EXIT);
}

uint64_t dphy_packet_ps(const struct dphy_settings *settings, size_t size)
{
    const struct interval data[] = {LPX, HS_PREPARE, HS_ZERO, HS_TRAIL, HS_EXIT};
    const struct interval clock[] = {LPX, CLK_PREPARE, CLK_ZERO, CLK_PRE, CLK_POST, CLK_TRAIL};
    uint64_t total = bytes_ps(settings, sizeof SYNC) +
                     bytes_ps(settings, (size + settings->lanes - 1) / settings->lanes);
    for (size_t i = 0; i < COUNT_OF(data); i++) {
        total += interval_ps(settings, data[i]);
    }
    for (size_t i = 0; !settings->continuous_clock && i < COUNT_OF(clock); i++) {
        total += interval_ps(settings, clock[i]);
    }
    return total;
}

void dphy_send_packet(struct dphy *dphy, const mirasim_packet *packet)
{
    const struct dphy_settings *settings = &dphy->settings;
    dphy->time_ps = packet->start_ps;
    begin_burst(dphy, SYNC, sizeof SYNC);
    const uint64_t data_start_ps = dphy->time_ps;
    for (uint32_t lane = 0; lane < settings->lanes; lane++) {
        size_t size = 0;
        for (size_t i = lane; i < packet->size; i += settings->lanes) {
            dphy->lane_bytes[size++] = packet->bytes[i];
        }
        if (settings->scrambled) {
            scramble(dphy->lane_bytes, size, scrambler_seed(lane));
        }
        /* A lane that runs out of bytes begins its trailer early. */
        const uint64_t data_end_ps = data_start_ps + bytes_ps(settings, size);
        const uint8_t *trailer = trailer_after(dphy->lane_bytes[size - 1]);
        enter_one(dphy, lane, data_start_ps, MIRASIM_LANE_HS_DATA, dphy->lane_bytes, size);
        enter_one(dphy, lane, data_end_ps, MIRASIM_LANE_HS_TRAIL, trailer, 1);
        dphy->time_ps = MAX(dphy->time_ps, data_end_ps);
    }
    end_burst(dphy);
}

static void calibrate(struct dphy *dphy, uint32_t bytes)
{
    if (bytes > 0) {
        const uint32_t lanes = data_lanes(&dphy->settings);
        begin_burst(dphy, ONES, sizeof ONES);
        send(dphy, lanes, MIRASIM_LANE_HS_PATTERN, ALTERNATING, 1);
        dphy->time_ps += bytes_ps(&dphy->settings, bytes);
        send(dphy, lanes, MIRASIM_LANE_HS_TRAIL, trailer_after(ALTERNATING[0]), 1);
        end_burst(dphy);
    }
}

void dphy_end_frame(struct dphy *dphy, uint64_t end_ps, bool closed)
{
    dphy->time_ps = MAX(dphy->time_ps, end_ps);
    calibrate(dphy, closed ? dphy->settings.frame_skew_bytes : 0);
}

/* Returns its size. */
static size_t test_pattern(enum dphy_mode mode, uint8_t bytes[PRBS9_SIZE])
{
    if (mode == DPHY_TEST_ZEROS || mode == DPHY_TEST_ONES) {
        bytes[0] = mode == DPHY_TEST_ONES ? 0xFF : 0x00;
        return 1;
    }
    prbs9_fill(bytes);
    return PRBS9_SIZE;
}

/* After at least one whole byte, and on a byte boundary. */
static void end_test(struct dphy *dphy)
{
    uint8_t pattern[PRBS9_SIZE];
    const size_t size = test_pattern(dphy->settings.mode, pattern);
    const struct clock bits = {dphy->settings.lane_bps, dphy->pattern_start_ps};
    const uint64_t sent = MAX((clock_cycle_at(&bits, dphy->time_ps) + 7) / 8, 1);
    dphy->time_ps = clock_time_ps(&bits, 8 * sent);
    send(dphy, data_lanes(&dphy->settings), MIRASIM_LANE_HS_TRAIL,
         trailer_after(pattern[(sent - 1) % size]), 1);
    end_burst(dphy);
}

static void begin_test(struct dphy *dphy)
{
    uint8_t pattern[PRBS9_SIZE];
    const size_t size = test_pattern(dphy->settings.mode, pattern);
    calibrate(dphy, dphy->settings.first_skew_bytes);
    begin_burst(dphy, SYNC, sizeof SYNC);
    dphy->pattern_start_ps = dphy->time_ps;
    send(dphy, data_lanes(&dphy->settings), MIRASIM_LANE_HS_PATTERN, pattern, size);
    if (dphy->settings.mode == DPHY_TEST_PRBS9_BURST) {
        dphy->time_ps += bytes_ps(&dphy->settings, size);
        end_test(dphy);
    }
}

static void hold(struct dphy *dphy, uint32_t lanes, mirasim_lane_state state)
{
    if (lanes != 0) {
        enter(dphy, lanes, state);
        pass(dphy, LPX);
    }
}

/* A data lane goes through escape mode and a command; the clock lane needs neither. */
static void enter_ulps(struct dphy *dphy, uint32_t lanes)
{
    const uint32_t data = lanes & ~(uint32_t)DPHY_CLOCK_BIT;
    hold(dphy, lanes, MIRASIM_LANE_LP11);
    hold(dphy, lanes, MIRASIM_LANE_LP10);
    hold(dphy, lanes, MIRASIM_LANE_LP00);
    hold(dphy, data, MIRASIM_LANE_LP01);
    hold(dphy, data, MIRASIM_LANE_LP00);
    for (uint32_t mask = 0x80; mask != 0; mask >>= 1) {
        hold(dphy, data, ULPS_COMMAND & mask ? MIRASIM_LANE_LP10 : MIRASIM_LANE_LP01);
        hold(dphy, data, MIRASIM_LANE_LP00);
    }
}

static void leave_ulps(struct dphy *dphy, uint32_t lanes)
{
    if (lanes != 0) {
        hold(dphy, lanes, MIRASIM_LANE_LP10);
        dphy->time_ps += dphy->settings.wake_ps;
        hold(dphy, lanes, MIRASIM_LANE_LP11);
    }
}

static uint32_t powered_lanes(const struct dphy_settings *settings)
{
    return settings->mode == DPHY_OFF ? 0 : ((1U << settings->lanes) - 1) | DPHY_CLOCK_BIT;
}

static uint32_t sleeping_lanes(const struct dphy_settings *settings)
{
    return settings->ulps_lanes & powered_lanes(settings);
}

static bool sends_test(const struct dphy_settings *settings)
{
    return settings->mode > DPHY_READY && sleeping_lanes(settings) == 0;
}

/* Whether going from one to the other shows on the lanes at once. */
static bool lanes_change(const struct dphy_settings *a, const struct dphy_settings *b)
{
    return a->mode != b->mode || a->lanes != b->lanes || a->lane_bps != b->lane_bps ||
           a->continuous_clock != b->continuous_clock || a->swapped_lanes != b->swapped_lanes ||
           a->ulps_lanes != b->ulps_lanes;
}

void dphy_configure(struct dphy *dphy, const struct dphy_settings *settings, uint64_t now_ps)
{
    const struct dphy_settings old = dphy->settings;
    if (!lanes_change(&old, settings)) {
        dphy->settings = *settings;
        return;
    }
    dphy->time_ps = MAX(dphy->time_ps, now_ps);
    if (sends_test(&old) && old.mode != DPHY_TEST_PRBS9_BURST) {
        end_test(dphy);
    }
    /* A data lane's ULPS is nothing to the clock lane. */
    struct dphy_settings but_for_ulps = *settings;
    but_for_ulps.ulps_lanes =
        (settings->ulps_lanes & DPHY_CLOCK_BIT) | (old.ulps_lanes & ~(uint32_t)DPHY_CLOCK_BIT);
    if (dphy->clock_running && lanes_change(&old, &but_for_ulps)) {
        stop_clock(dphy);
        pass(dphy, HS_EXIT);
    }

    dphy->settings = *settings;
    const uint32_t powered = powered_lanes(settings);
    const uint32_t sleeping = sleeping_lanes(settings);
    enter(dphy, powered_lanes(&old) & ~powered, MIRASIM_LANE_LP00);
    hold(dphy, powered & ~powered_lanes(&old), MIRASIM_LANE_LP11);
    leave_ulps(dphy, sleeping_lanes(&old) & powered & ~sleeping);
    enter_ulps(dphy, sleeping & ~sleeping_lanes(&old));

    if (sends_test(settings)) {
        begin_test(dphy);
    } else if (settings->mode == DPHY_READY && (sleeping & DPHY_CLOCK_BIT) == 0) {
        const bool initialising = old.mode != DPHY_READY;
        dphy->time_ps += initialising ? settings->init_ps : 0;
        if (settings->continuous_clock) {
            start_clock(dphy);
        }
        calibrate(dphy, initialising && sleeping == 0 ? settings->first_skew_bytes : 0);
    }
}
