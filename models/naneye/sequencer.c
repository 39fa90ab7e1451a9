/* The cycle of Figure 20, which runs for as long as there is a supply. */
#include "models/naneye/naneye.h"

enum {
    FRAME_CHIPS = MANCHESTER_FRAME_WORDS * MANCHESTER_WORD_CHIPS,
    LEAD_CHIPS = MANCHESTER_LEAD_WORDS * MANCHESTER_WORD_CHIPS
};

static uint64_t wanted_hz(const struct naneye *sensor)
{
    return (uint64_t)(naneye_frame_rate(sensor) * MANCHESTER_CYCLE_CHIPS + 0.5);
}

static uint64_t phase_end_ps(const struct naneye *sensor)
{
    const struct manchester_cycle *cycle = &sensor->cycle;
    return sensor->phase == PHASE_SYNC      ? cycle->piece_ps[MANCHESTER_PIECE_FIRST_ROW]
           : sensor->phase == PHASE_READOUT ? manchester_window_ps(cycle)
                                            : cycle->piece_ps[MANCHESTER_PIECES];
}

/* Ours is scheduled first, so whoever waits for a frame finds the window open. */
static void schedule_phase_end(struct naneye *sensor)
{
    timeline_schedule(sensor->chip->timeline, &sensor->phase_ends, phase_end_ps(sensor));
    if (sensor->phase == PHASE_READOUT) {
        chip_retime_frame(sensor->chip, phase_end_ps(sensor));
    }
}

static void enter(struct naneye *sensor, enum naneye_phase phase)
{
    struct signal *signals = sensor->chip->signals;
    sensor->phase = phase;
    signal_set(&signals[STATE_SYNC], phase == PHASE_SYNC);
    signal_set(&signals[STATE_READOUT], phase == PHASE_READOUT);
    signal_set(&signals[STATE_CONFIG], phase == PHASE_CONFIG);
}

/* From this piece on, the cycle runs at the rate that the surroundings now give. */
static void time_pieces(struct naneye *sensor, uint32_t first)
{
    const uint64_t hz = wanted_hz(sensor);
    if (hz != sensor->clock.hz) {
        sensor->clock = (struct clock){hz, sensor->cycle.piece_ps[first]};
        sensor->first_chip = -(int64_t)manchester_piece_chip(first);
    }
    for (uint32_t piece = first + 1; piece <= MANCHESTER_PIECES; piece++) {
        sensor->cycle.piece_ps[piece] = clock_time_ps(
            &sensor->clock, (uint64_t)(sensor->first_chip + manchester_piece_chip(piece)));
    }
}

void naneye_retune(struct naneye *sensor)
{
    if (sensor->phase >= PHASE_SYNC && wanted_hz(sensor) != sensor->clock.hz) {
        time_pieces(sensor, manchester_piece_at(&sensor->cycle, now_ps(sensor)));
        schedule_phase_end(sensor);
    }
}

static void begin_cycle(struct naneye *sensor)
{
    sensor->cycles++;
    sensor->first_chip += MANCHESTER_CYCLE_CHIPS;
    sensor->cycle.piece_ps[MANCHESTER_PIECE_LEAD] = now_ps(sensor);
    time_pieces(sensor, MANCHESTER_PIECE_LEAD);
    manchester_forget_forcing(&sensor->cycle);
    sensor->host.since_chip = 0;
    enter(sensor, PHASE_SYNC);
    schedule_phase_end(sensor);
}

static void send_packet(void *context, const mirasim_packet *packet)
{
    struct naneye *sensor = context;
    sensor->line_free_ps = packet->end_ps;
    chip_send_packet(sensor->chip, packet);
}

static void send_lead(struct naneye *sensor)
{
    const struct link_frame frame = manchester_link_frame(&sensor->cycle, sensor->clock.hz);
    manchester_send_lead(&frame, now_ps(sensor), send_packet, sensor);
}

static void begin_readout(struct naneye *sensor)
{
    naneye_settle_contention(sensor, LEAD_CHIPS);
    send_lead(sensor);
    const struct frame_plan plan = naneye_plan_frame(sensor);
    const struct link_frame frame = manchester_link_frame(&sensor->cycle, sensor->clock.hz);
    /* These rows were reset before the window, so a new exposure only shows a frame later. */
    sensor->integrating_rows_in_reset = get(sensor, ROWS_IN_RESET);
    enter(sensor, PHASE_READOUT);
    chip_begin_link_frame(sensor->chip, &plan, &frame);
    schedule_phase_end(sensor);
}

static void open_window(struct naneye *sensor)
{
    naneye_settle_contention(sensor, LEAD_CHIPS + FRAME_CHIPS);
    sensor->line_free_ps = sensor->cycle.piece_ps[MANCHESTER_PIECES];
    enter(sensor, PHASE_CONFIG);
    schedule_phase_end(sensor);
}

static void end_phase(void *context)
{
    struct naneye *sensor = context;
    if (sensor->phase == PHASE_SYNC) {
        begin_readout(sensor);
    } else if (sensor->phase == PHASE_READOUT) {
        open_window(sensor);
    } else {
        naneye_window_closes(sensor);
        begin_cycle(sensor);
    }
}

void naneye_sequencer_init(struct naneye *sensor)
{
    sensor->phase_ends = (struct event){.fire = end_phase, .context = sensor};
}

/* Assumed: the power-on reset takes no time, but outlasts the piece of line that was under way. */
void naneye_power_on(struct naneye *sensor)
{
    sensor->chip->was_started = true;
    sensor->clock.hz = 0;
    sensor->cycles = 0;
    sensor->integrating_rows_in_reset = get(sensor, ROWS_IN_RESET);
    if (sensor->line_free_ps > now_ps(sensor)) {
        enter(sensor, PHASE_POWER_ON_RESET);
        timeline_schedule(sensor->chip->timeline, &sensor->phase_ends, sensor->line_free_ps);
    } else {
        begin_cycle(sensor);
    }
}

/* The engine finds the rows that are out from the mean rate, so that becomes the rate so far. */
static void break_frame(struct naneye *sensor)
{
    const struct manchester_cycle *cycle = &sensor->cycle;
    const uint32_t next = MIN(manchester_piece_at(cycle, now_ps(sensor)), MANCHESTER_PIECE_QUIET);
    const uint64_t start_ps = cycle->piece_ps[MANCHESTER_PIECE_FIRST_ROW];
    if (next > MANCHESTER_PIECE_FIRST_ROW) {
        chip_retime_frame(sensor->chip, start_ps + (cycle->piece_ps[next] - start_ps) *
                                                       FRAME_CHIPS /
                                                       (manchester_piece_chip(next) - LEAD_CHIPS));
    }
    sensor->line_free_ps = cycle->piece_ps[next];
    chip_break_frame(sensor->chip);
    chip_report(sensor->chip, FRAME_CUT,
                "VDDD fell to %u mV in row %u of %d. To keep a frame whole, switch off in the "
                "configuration window.",
                level(sensor, VDDD), MAX(next - MANCHESTER_PIECE_FIRST_ROW, 1), MANCHESTER_HEIGHT);
}

void naneye_power_off(struct naneye *sensor)
{
    naneye_settle_contention(sensor, manchester_chip_at(&sensor->cycle, now_ps(sensor)));
    if (sensor->phase == PHASE_SYNC) {
        send_lead(sensor);
    } else if (sensor->phase == PHASE_READOUT) {
        break_frame(sensor);
    }
    timeline_cancel(sensor->chip->timeline, &sensor->phase_ends);
    enter(sensor, PHASE_OFF);
    chip_reset_registers(sensor->chip);
    sensor->written = false;
    sensor->shifter.bits = sensor->shifter.count = 0;
}
