/* The triggers on REQ_1 (5.2.3) and the low-power state (5.2.4, 6.9), as pulses planned ahead. */
#include "models/mira016/mira016.h"

/* A pulse that finds no room is left out, as by a counter that is still busy. */
static void add_pulse(struct pulses *pulses, uint64_t start_ps, uint64_t end_ps)
{
    if (start_ps < end_ps && pulses->count < COUNT_OF(pulses->intervals)) {
        pulses->intervals[pulses->count++] = (struct light_interval){start_ps, end_ps};
    }
}

/* Forgets the pulses that are over. Brings next_edge_ps forward to the next change. */
static bool is_on(struct pulses *pulses, uint64_t now_ps, uint64_t *next_edge_ps)
{
    bool on = false;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < pulses->count; i++) {
        const struct light_interval pulse = pulses->intervals[i];
        if (pulse.end_ps > MAX(now_ps, pulse.start_ps)) {
            pulses->intervals[kept++] = pulse;
            on = on || pulse.start_ps <= now_ps;
            const uint64_t edge_ps = pulse.start_ps > now_ps ? pulse.start_ps : pulse.end_ps;
            *next_edge_ps = MIN(*next_edge_ps, edge_ps);
        }
    }
    pulses->count = kept;
    return on;
}

bool mira016_drives_pin(const struct mira016 *sensor)
{
    return reg(sensor, TRIG_ILLUM_ON_REQ_1) || reg(sensor, TRIG_SYNC_ON_REQ_1);
}

static void drive_pin(struct mira016 *sensor)
{
    const bool high = reg(sensor, TRIG_ILLUM_ON_REQ_1)
                          ? level_of(sensor, STATE_TRIG_ILLUM) != reg(sensor, SIM_ILLUM_ACTIVE_LOW)
                          : level_of(sensor, STATE_TRIG_SYNC) != 0;
    chip_drive_pin(sensor->chip, REQ_1,
                   !mira016_drives_pin(sensor) ? DRIVE_RELEASED
                   : high                      ? DRIVE_HIGH
                                               : DRIVE_LOW);
}

void mira016_outputs_settle(struct mira016 *sensor)
{
    struct outputs *outputs = &sensor->outputs;
    const uint64_t now_ps = time_now_ps(sensor);
    uint64_t next_edge_ps = OPEN_ENDED;
    const bool dozes = is_on(&outputs->automatic_sleep, now_ps, &next_edge_ps);
    show(sensor, STATE_LOW_POWER, is_on(&outputs->commanded_sleep, now_ps, &next_edge_ps) || dozes);
    show(sensor, STATE_TRIG_ILLUM, is_on(&outputs->illumination, now_ps, &next_edge_ps));
    show(sensor, STATE_TRIG_SYNC, is_on(&outputs->sync, now_ps, &next_edge_ps));
    drive_pin(sensor);
    call_off(sensor, &outputs->next_edge);
    if (next_edge_ps != OPEN_ENDED) {
        timeline_schedule(sensor->chip->timeline, &outputs->next_edge, next_edge_ps);
    }
    mira016_show_states(sensor);
}

static uint64_t units_ps(const struct mira016 *sensor, uint32_t units)
{
    return cycles_to_ps(mira016_units_to_cycles(sensor, units), sensor->clock.hz);
}

/* The sensor sleeps through a gap, but for its last LPS_CYCLE_TIME. */
static struct light_interval sleep_between(struct mira016 *sensor, uint64_t from, uint64_t until)
{
    const uint64_t awake = mira016_units_to_cycles(sensor, mira016_setting(sensor, LPS_CYCLE_TIME));
    const uint64_t start = MAX(from, sensor->sequencer.readout_end);
    if (until <= start + awake) {
        return (struct light_interval){0};
    }
    const struct light_interval sleep = {cycle_ps(sensor, start), cycle_ps(sensor, until - awake)};
    add_pulse(&sensor->outputs.automatic_sleep, sleep.start_ps, sleep.end_ps);
    return sleep;
}

/* Returns the sleep within the first exposure. */
static struct light_interval plan_sleep(struct mira016 *sensor, const struct shot *shot)
{
    if (!mira016_setting(sensor, EN_AUTO_LPS_TRANS) || shot->mode == MODE_FULL_EXTERNAL) {
        return (struct light_interval){0};
    }
    const struct cycles first = shot->mode == MODE_CANCELLATION ? shot->background : shot->exposure;
    sleep_between(sensor, cycle_now(sensor), first.start);
    return sleep_between(sensor, first.start, first.end);
}

static void plan_illumination(struct mira016 *sensor, const struct shot *shot,
                              struct light_interval sleep)
{
    const uint32_t delay = of(&shot->context, ILLUM_DELAY);
    uint64_t start_ps = cycle_ps(sensor, shot->exposure.start) + shot->opening_lag_ps;
    if (delay >= NO_ILLUM_DELAY) {
        start_ps += units_ps(sensor, delay - NO_ILLUM_DELAY);
    } else {
        /* It cannot lead the request. */
        const uint64_t lead_ps = units_ps(sensor, NO_ILLUM_DELAY - delay);
        start_ps -= MIN(lead_ps, start_ps - time_now_ps(sensor));
    }
    uint64_t end_ps =
        start_ps + mira016_sequencer_clocks_ps(sensor, of(&shot->context, ILLUM_WIDTH));
    /* A vendor driver takes the time asleep off ILLUM_WIDTH, so its counter must pause there. */
    if (end_ps > MAX(start_ps, sleep.start_ps) && start_ps < sleep.end_ps) {
        const uint64_t pause_ps = sleep.end_ps - MAX(start_ps, sleep.start_ps);
        end_ps += pause_ps;
        chip_report(sensor->chip, ASSUMED_TIMING,
                    "ILLUM_WIDTH is assumed not to count while the sensor sleeps, which lengthens "
                    "the pulse by %.0f us. EN_AUTO_LPS_TRANS=0 avoids that.",
                    (double)pause_ps / MIRASIM_US);
    }
    add_pulse(&sensor->outputs.illumination, start_ps, end_ps);
}

static uint64_t after_sync_delay(const struct mira016 *sensor, uint64_t cycle)
{
    return cycle == OPEN_ENDED ? OPEN_ENDED
                               : cycle_ps(sensor, cycle) +
                                     units_ps(sensor, mira016_setting(sensor, TRIG_SYNC_DELAY));
}

static void plan_sync(struct mira016 *sensor, const struct shot *shot)
{
    const uint32_t width = mira016_setting(sensor, SIM_TRIG_SYNC_WIDTH);
    const uint64_t start_ps = after_sync_delay(sensor, shot->exposure.start);
    if (mira016_setting(sensor, TRIG_SYNC_DELAY) > 0) {
        chip_report(sensor->chip, ASSUMED_TIMING,
                    "TRIG_SYNC_DELAY is assumed to count time units.");
    }
    add_pulse(&sensor->outputs.sync, start_ps,
              width > 0 ? start_ps + units_ps(sensor, width)
                        : after_sync_delay(sensor, shot->exposure.end));
}

static void check_routing(struct mira016 *sensor, const struct context *context)
{
    const bool illumination_out = reg(sensor, TRIG_ILLUM_ON_REQ_1);
    const bool sync_out = reg(sensor, TRIG_SYNC_ON_REQ_1);
    if (illumination_out && sync_out) {
        chip_report(sensor->chip, PIN_CONFLICT,
                    "both triggers are routed to REQ_1, and illumination is assumed to win. Clear "
                    "TRIG_ILLUM_ON_REQ_1 or TRIG_SYNC_ON_REQ_1.");
    } else if (mira016_drives_pin(sensor) && sensor->control.pin_high) {
        chip_report(sensor->chip, PIN_CONFLICT,
                    "REQ_1 is a trigger's output, but the outside drives it high. Release it after "
                    "RST_N has risen.");
    }
    if (of(context, EN_TRIG_ILLUM) && !illumination_out) {
        chip_report(sensor->chip, TRIGGER_NOT_ROUTED,
                    "EN_TRIG_ILLUM is 1, but no light follows it. Set TRIG_ILLUM_ON_REQ_1=1 "
                    "(0x033D in bank 0).");
    } else if (of(context, EN_TRIG_SYNC) && !sync_out) {
        chip_report(sensor->chip, TRIGGER_NOT_ROUTED,
                    "EN_TRIG_SYNC is 1, but no pin shows it. Set TRIG_SYNC_ON_REQ_1=1.");
    }
}

void mira016_plan_outputs(struct mira016 *sensor, const struct shot *shot)
{
    const struct light_interval sleep = plan_sleep(sensor, shot);
    check_routing(sensor, &shot->context);
    if (of(&shot->context, EN_TRIG_ILLUM)) {
        plan_illumination(sensor, shot, sleep);
    }
    if (of(&shot->context, EN_TRIG_SYNC)) {
        plan_sync(sensor, shot);
    }
    mira016_outputs_settle(sensor);
}

static void end_open_pulses(struct pulses *pulses, uint64_t end_ps)
{
    for (uint32_t i = 0; i < pulses->count; i++) {
        if (pulses->intervals[i].end_ps == OPEN_ENDED) {
            pulses->intervals[i].end_ps = end_ps;
        }
    }
}

void mira016_close_outputs(struct mira016 *sensor, const struct shot *shot)
{
    end_open_pulses(&sensor->outputs.sync, after_sync_delay(sensor, shot->exposure.end));
    mira016_outputs_settle(sensor);
}

void mira016_drop_outputs(struct mira016 *sensor)
{
    sensor->outputs.illumination.count = 0;
    sensor->outputs.sync.count = 0;
    sensor->outputs.automatic_sleep.count = 0;
    mira016_outputs_settle(sensor);
}

bool mira016_sleeps_on_command(const struct mira016 *sensor)
{
    return sensor->outputs.commanded_sleep.count > 0;
}

void mira016_command_sleep(struct mira016 *sensor, bool enter)
{
    struct pulses *sleep = &sensor->outputs.commanded_sleep;
    const uint64_t done_ps =
        time_now_ps(sensor) + units_ps(sensor, reg(sensor, enter ? ENTER_LPS_TIME : EXIT_LPS_TIME));
    if (!enter) {
        end_open_pulses(sleep, done_ps);
    } else if (level_of(sensor, STATE_IDLE)) {
        sleep->count = 0;
        add_pulse(sleep, level_of(sensor, STATE_LOW_POWER) ? 0 : done_ps, OPEN_ENDED);
    } else {
        chip_report(sensor->chip, REQUEST_IGNORED,
                    "SIM_CMD_ENTER_LP_STATE is assumed to work only in IDLE. Pulse CMD_HALT_BLOCK "
                    "and wait for the readout to end.");
    }
}

static void edge_is_due(void *context)
{
    mira016_outputs_settle(context);
}

void mira016_outputs_init(struct mira016 *sensor)
{
    sensor->outputs = (struct outputs){.next_edge = {.fire = edge_is_due, .context = sensor}};
}
