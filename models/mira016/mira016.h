/*
 * Mira016: 400 x 400, pipelined global shutter, CSI-2 on one lane, in the CSP package.
 *
 *   Rails    VDD11, VDD28
 *   Inputs   CLK_IN, RST_N
 *   Two-way  REQ_1: requests and the address strap in, the illumination or sync trigger out
 *
 * Not emulated: currents and ramp times, the effect of trims and of the uploaded pixel timing, and
 * the bare die's test pads. Section numbers are those of datasheet v2-00.
 */
#ifndef MODELS_MIRA016_MIRA016_H
#define MODELS_MIRA016_MIRA016_H

#include "sim/board/model.h"
#include "sim/core/util.h"

enum mira016_field {
#define BANKLESS(name, ...) name,
#define GLOBAL BANKLESS
#define PER_CONTEXT BANKLESS
#include "models/mira016/fields.def"
#undef BANKLESS
#undef GLOBAL
#undef PER_CONTEXT
    FIELD_COUNT,
    FIRST_CONTEXT_FIELD = NROF_FRAMES
};

enum mira016_rule {
#define RULE(name, ...) name,
#include "models/mira016/rules.def"
#undef RULE
    RULE_COUNT
};

enum mira016_signal {
    VDD11,
    VDD28,
    CLK_IN,
    RST_N,
    REQ_1,
    STATE_RESET,
    STATE_PLL_LOCKED,
    STATE_IDLE,
    STATE_EXPOSURE,
    STATE_GLOB,
    STATE_READOUT,
    STATE_LOW_POWER,
    STATE_TRIG_ILLUM,
    STATE_TRIG_SYNC,
    SIGNAL_COUNT
};

enum {
    ARRAY_SIDE = 428,
    WINDOW_COUNT = 10,
    CONTEXT_COUNT = 4,
    USUAL_CLOCK_HZ = 24000000,
    PLL_LOCK_US = 200, /* assumed */
    BITS_A_SEQUENCER_CLOCK = 8,
    NO_ILLUM_DELAY = 0x80000,
    USUAL_READOUT_DELAY = 5,
    OTP_WORDS = 256,
    STATISTICS_SIZE = 4 * HISTOGRAM_BINS,
    /* The store holds bank 0 in its first page, then bank 1 of each context. */
    BANKS_SIZE = (1 + CONTEXT_COUNT) * REGISTER_PAGE_SIZE
};

enum control_mode { MODE_FULL_EXTERNAL, MODE_TRIGGERED, MODE_CANCELLATION, MODE_STREAMING };

/* Bank 1, as one frame uses it. */
struct context {
    uint32_t index;
    uint32_t values[FIELD_COUNT - FIRST_CONTEXT_FIELD];
};

/* The end of an exposure that waits for a request. */
#define OPEN_ENDED UINT64_MAX

/* In cycles of CLK_IN. */
struct cycles {
    uint64_t start;
    uint64_t end;
};

/* One frame, from its planning to the end of its GLOB. */
struct shot {
    enum control_mode mode;
    struct context context;
    struct cycles background; /* in cancellation only */
    struct cycles exposure;
    uint64_t lag_ps;
    uint64_t opening_lag_ps; /* 0 without shutter lag matching */
    bool corrupt;
    bool halted; /* its run was stopped during its GLOB */
};

enum shot_phase {
    PHASE_NONE,
    PHASE_PLANNED,
    PHASE_BACKGROUND,
    PHASE_BACKGROUND_GLOB,
    PHASE_EXPOSURE
};

struct sequencer {
    enum shot_phase phase;
    struct shot exposing;
    struct event phase_ends;

    struct shot sampled; /* the frame in GLOB */
    struct event glob_ends;

    /* The frame in READOUT. */
    struct frame_plan plan;
    struct csi2_format format;
    uint32_t context_index;
    struct event first_row;
    struct event readout_ends;
    uint64_t readout_end;
};

struct control {
    bool was_requested;
    bool streaming;
    uint32_t frames_left; /* of a sequence: those whose READOUT has not begun */
    bool frame_was_last_request;
    uint64_t next_glob; /* the earliest cycle that keeps the frame time */
    struct event frame_time_ends;
    bool pin_high;
    uint64_t pin_rose_ps;
};

/* The pulses that are on or still to come, of one signal. */
struct pulses {
    struct light_interval intervals[4];
    uint32_t count;
};

struct outputs {
    struct pulses illumination;
    struct pulses sync;
    struct pulses automatic_sleep;
    struct pulses commanded_sleep;
    struct event next_edge;
};

struct power {
    bool rail_on[CLK_IN];
    bool running;
    uint8_t address;
    uint64_t lane_bps; /* what the PLL is locked or locking to; 0 while it is off */
    struct event pll_locks;
};

struct events {
    bool has_reference;
    uint32_t context_index;
    uint32_t frames_since_copy;
    uint64_t reference[PLAN_TILES_A_SIDE * PLAN_TILES_A_SIDE];
};

struct mira016 {
    struct chip *chip;
    struct clock clock;
    struct power power;
    struct control control;
    struct sequencer sequencer;
    struct outputs outputs;
    struct events events;
    uint32_t frame_number;
    uint8_t held[BANKS_SIZE]; /* the store when PARAM_HOLD rose */
};

extern const struct field MIRA016_FIELDS[FIELD_COUNT];
extern const mirasim_rule MIRA016_RULES[RULE_COUNT];
extern const struct pixel_physics MIRA016_PHYSICS;

/* A field of bank 0, as the bus sees it. */
static inline uint32_t reg(const struct mira016 *sensor, enum mira016_field field)
{
    return register_bank_get(sensor->chip->bank, field);
}

static inline void set_reg(struct mira016 *sensor, enum mira016_field field, uint32_t value)
{
    register_bank_set(sensor->chip->bank, field, value);
}

static inline uint32_t of(const struct context *context, enum mira016_field field)
{
    return context->values[field - FIRST_CONTEXT_FIELD];
}

static inline const char *name_of(enum mira016_field field)
{
    return MIRA016_FIELDS[field].public.name;
}

static inline uint32_t level_of(const struct mira016 *sensor, enum mira016_signal signal)
{
    return sensor->chip->signals[signal].public.value;
}

static inline void show(struct mira016 *sensor, enum mira016_signal state, bool on)
{
    signal_set(&sensor->chip->signals[state], on);
}

static inline uint64_t time_now_ps(const struct mira016 *sensor)
{
    return sensor->chip->timeline->now_ps;
}

static inline uint64_t cycle_now(const struct mira016 *sensor)
{
    return clock_cycle_at(&sensor->clock, time_now_ps(sensor));
}

static inline uint64_t cycle_ps(const struct mira016 *sensor, uint64_t cycle)
{
    return clock_time_ps(&sensor->clock, cycle);
}

static inline double cycles_us(const struct mira016 *sensor, uint64_t cycles)
{
    return (double)cycles_to_ps(cycles, sensor->clock.hz) / MIRASIM_US;
}

static inline void fire_at(struct mira016 *sensor, struct event *event, uint64_t cycle)
{
    timeline_schedule(sensor->chip->timeline, event, cycle_ps(sensor, cycle));
}

static inline void call_off(struct mira016 *sensor, struct event *event)
{
    timeline_cancel(sensor->chip->timeline, event);
}

/* model.c: brings everything in line with the registers and the power state */
void mira016_settle(struct mira016 *sensor);

/* banks.c */
uint16_t mira016_locate(const void *state, uint16_t address);
uint32_t mira016_visible_copy(const void *state);
/* The field that a write or a read reached, or FIELD_COUNT. */
enum mira016_field mira016_field_written(struct mira016 *sensor, uint16_t address, uint8_t value);
enum mira016_field mira016_field_read(struct mira016 *sensor, uint16_t address);
void mira016_hold_settings(struct mira016 *sensor);
/* A field of bank 0, as frames see it: PARAM_HOLD keeps changes back. */
uint32_t mira016_setting(const struct mira016 *sensor, enum mira016_field field);
struct context mira016_next_context(const struct mira016 *sensor);
/* The same at a frame boundary, where it becomes the active one. */
struct context mira016_switch_context(struct mira016 *sensor);
void mira016_context_settle(struct mira016 *sensor);

/* power.c */
void mira016_power_init(struct mira016 *sensor);
void mira016_power_signal_changed(struct mira016 *sensor, enum mira016_signal signal);
void mira016_power_settle(struct mira016 *sensor);
void mira016_enter_soft_reset(struct mira016 *sensor);
uint8_t mira016_i2c_address(const void *state);
/* Whether the sequencer has power and clocks. If not, it says what is missing. */
bool mira016_can_run(const struct mira016 *sensor, struct error *why);
void mira016_check_clocks(struct mira016 *sensor);

/* timing.c: these need a locked PLL */
uint64_t mira016_units_to_cycles(const struct mira016 *sensor, uint32_t time_units);
uint64_t mira016_sequencer_clocks_ps(const struct mira016 *sensor, uint64_t clocks);
uint64_t mira016_glob_cycles(struct mira016 *sensor, enum mira016_field field);
/* The cycles given, or the least that the pixel timing allows. The cause names them. */
uint64_t mira016_exposure_cycles(struct mira016 *sensor, uint64_t cycles, const char *cause);
/* A shot with its context and its shutter lag. */
struct shot mira016_new_shot(struct mira016 *sensor);
struct light_interval mira016_actual_exposure(const struct mira016 *sensor, const struct shot *shot,
                                              struct cycles exposure);

/* sequencer.c */
void mira016_sequencer_init(struct mira016 *sensor);
/* It takes the place of any shot that is planned or exposing. */
void mira016_begin_shot(struct mira016 *sensor, const struct shot *shot);
void mira016_drop_shot(struct mira016 *sensor);
void mira016_begin_glob(struct mira016 *sensor, const struct shot *shot);
/* Returns whether rows were lost. */
bool mira016_cut_readout(struct mira016 *sensor);
void mira016_abort_frames(struct mira016 *sensor, const char *cause);
bool mira016_busy(const struct mira016 *sensor);
void mira016_show_states(struct mira016 *sensor);

/* control.c */
void mira016_control_init(struct mira016 *sensor);
void mira016_pin_changed(struct mira016 *sensor);
void mira016_command(struct mira016 *sensor, enum mira016_field command, bool rising);
void mira016_halt(struct mira016 *sensor);
/* The frame boundary of the modes that time themselves. Returns the frame time, in cycles. */
uint64_t mira016_readout_began(struct mira016 *sensor);
/* Gives the next frame the new context, if its exposure has not begun. */
void mira016_replan(struct mira016 *sensor);

/* external.c */
void mira016_external_exposure_request(struct mira016 *sensor);
void mira016_external_frame_request(struct mira016 *sensor);

/* outputs.c */
void mira016_outputs_init(struct mira016 *sensor);
void mira016_plan_outputs(struct mira016 *sensor, const struct shot *shot);
/* For a shot whose end has just been requested. */
void mira016_close_outputs(struct mira016 *sensor, const struct shot *shot);
void mira016_drop_outputs(struct mira016 *sensor);
void mira016_outputs_settle(struct mira016 *sensor);
bool mira016_drives_pin(const struct mira016 *sensor);
void mira016_command_sleep(struct mira016 *sensor, bool enter);
bool mira016_sleeps_on_command(const struct mira016 *sensor);

/* frame.c */
uint32_t mira016_pixel_bits(const struct mira016 *sensor);
/* All but its times. */
struct frame_plan mira016_plan_frame(const struct mira016 *sensor, const struct context *context);
void mira016_write_statistics(const struct histogram *histogram, uint8_t *payload);

/* checks.c */
/* Whether the context gives a frame at all. If not, it says why. */
bool mira016_frame_possible(const struct mira016 *sensor, const struct context *context,
                            struct error *why);
/* Reports on the frame that enters READOUT. */
void mira016_check_frame(struct mira016 *sensor, const struct context *context);

/* link.c */
struct csi2_format mira016_link_format(const struct mira016 *sensor, const struct context *context,
                                       const struct span_plan *span);
/* Whether frames can leave. If not, it says why. */
bool mira016_link_works(const struct mira016 *sensor, struct error *why);
void mira016_link_settle(struct mira016 *sensor);
void mira016_send_frame(struct mira016 *sensor);

/* events.c */
void mira016_tiles_summed(void *state, const struct statistics *statistics);

/* otp.c */
void mira016_otp_init(struct mira016 *sensor);
void mira016_otp_start(struct mira016 *sensor);

/* temperature.c */
void mira016_temperature_convert(struct mira016 *sensor);
void mira016_temperature_changed(void *state);

/* sequences.c */
enum { PRESET_COUNT = 9 };
extern const struct preset MIRA016_PRESETS[PRESET_COUNT];
extern const struct step MIRA016_POWER_UP[], MIRA016_POWER_DOWN[], MIRA016_START[], MIRA016_STOP[];

#endif
