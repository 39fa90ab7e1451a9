/*
 * Mira220: 1600 x 1400, pipelined global shutter, CSI-2 on one or two lanes.
 *
 *   Rails    VDD25, VDD13A, VDD13D, VDD13P, VDD18
 *   Inputs   CLK_IN, ARST_N, CCI_ADDR0, CCI_ADDR1, REQ_EXP, REQ_FRAME
 *   Outputs  ILLUM_TRIGGER, READ_TRIGGER
 *
 * Not emulated: currents and ramp times, the effect of trims and of the uploaded pixel timing, the
 * FSYNC_* pulse positions, and the D-PHY's electrical test modes. Section numbers are those of
 * datasheet v9-00.
 */
#ifndef MODELS_MIRA220_MIRA220_H
#define MODELS_MIRA220_MIRA220_H

#include "sim/board/model.h"
#include "sim/core/util.h"

enum mira220_field {
#define FIELD(name, ...) name,
#define FIELD_MSB_FIRST FIELD
#define FIELD_WITH_HOLES FIELD
#include "models/mira220/fields.def"
#undef FIELD
#undef FIELD_MSB_FIRST
#undef FIELD_WITH_HOLES
    FIELD_COUNT
};

enum mira220_rule {
#define RULE(name, ...) name,
#include "models/mira220/rules.def"
#undef RULE
    RULE_COUNT
};

/* The rails come first, in the order they are switched on. */
enum mira220_signal {
    VDD25,
    VDD13A,
    VDD13D,
    VDD13P,
    VDD18,
    CLK_IN,
    ARST_N,
    CCI_ADDR0,
    CCI_ADDR1,
    REQ_EXP,
    REQ_FRAME,
    ILLUM_TRIGGER,
    READ_TRIGGER,
    STATE_RESET,
    STATE_PLL_LOCKED,
    STATE_SLEEP,
    STATE_IDLE,
    STATE_EXPOSURE,
    STATE_GLOB,
    STATE_READOUT,
    SIGNAL_COUNT
};

enum {
    RAIL_COUNT = CLK_IN,
    ARRAY_WIDTH = 1600,
    ARRAY_HEIGHT = 1400,
    WINDOW_COUNT = 3,
    USUAL_CLOCK_HZ = 38400000,
    GLOB_CYCLES = 1928,
    PLL_LOCK_US = 200, /* assumed */
    OTP_WORDS = 1024,
    STATISTICS_SIZE = 144
};

enum mira220_variant { VARIANT_MONO, VARIANT_RGB, VARIANT_RGBIR };

enum imager_state {
    IMAGER_AFTER_RESET = 0x01,
    IMAGER_STOP_AT_ROW = 0x02,
    IMAGER_STOP_AT_FRAME = 0x04,
    IMAGER_SLAVE = 0x08,
    IMAGER_MASTER = 0x10,
    IMAGER_FORCE_IDLE = 0x3F
};

/* The groups of fields that switch context together, as bits of CONTEXT_SW_SEL. */
enum context_group {
    GROUP_VBLANK = 1 << 0,
    GROUP_VSTART = 1 << 1,
    GROUP_VSIZE = 1 << 2,
    GROUP_FRAMES = 1 << 4,
    GROUP_ROW_LENGTH = 1 << 5,
    GROUP_EXP_TIME = 1 << 6,
    GROUP_COLUMNS = 1 << 7,
    GROUP_GAIN = 1 << 8,
    ALL_GROUPS = 0x1FF
};

/* The fields that have two contexts, as one frame uses them. */
struct context {
    uint32_t selected; /* what CONTEXT_SEL asked for then, as a mask of groups */
    uint32_t vblank;
    uint32_t vstart[WINDOW_COUNT];
    uint32_t vsize[WINDOW_COUNT];
    uint32_t frames;
    uint32_t row_length;
    uint32_t exp_time;
    uint32_t hstart;
    uint32_t hsize;
    bool hflip;
    uint32_t gain_code;
};

/* The end of an exposure that waits for a request. */
#define OPEN_ENDED UINT64_MAX

/* Times here are cycles of CLK_IN. */
struct sequencer {
    struct event exposure_starts;
    struct event exposure_ends;
    struct event glob_ends;
    struct event readout_ends;

    /* The exposure that is planned or under way. */
    uint64_t start;
    uint64_t end;
    bool in_slave_mode;
    /* Which context its start was planned with, and which the one before ended in: group masks. */
    uint32_t selected_at_start;
    uint32_t selected_at_end;

    /* The frame in GLOB or READOUT. */
    struct context context;
    struct frame_plan plan;
    struct csi2_format format;
    uint64_t readout_end;
};

struct master {
    bool requested;
    bool confirmed; /* by IMAGER_RUN */
    struct event stops_waiting_for_run;
    bool running;
    bool pipelined;
    uint32_t frames_taken;
    /* The time open to the next exposure, and what was asked of it when that time began. */
    uint64_t earliest_start;
    struct context at_boundary;
    uint32_t asked_rows;
    uint32_t granted_rows;
};

struct slave {
    bool exposure_requested; /* by the pin or its register */
    uint64_t exposure_request_ps;
    uint64_t frame_request_ps;
    uint64_t delay;
};

struct pulse_train {
    uint64_t start;
    uint64_t width; /* may be OPEN_ENDED */
    uint64_t gap;
    uint32_t count;
};

struct illumination {
    struct pulse_train trains[3]; /* the newest exposure's first */
    struct event next_edge;
};

struct power {
    bool rail_on[RAIL_COUNT];
    uint64_t vdd25_on_ps;
    bool locked_since_reset;
    struct event pll_locks;
};

struct link {
    uint32_t ulps_lanes;
    uint32_t frame_number;
    bool was_up;
    bool lost_last_frame;
    bool clock_held; /* a non-continuous clock runs on, for the frame in GLOB */
};

/* For the rules on fields of two bytes. */
struct last_write {
    uint16_t addresses[2]; /* the latest first */
    bool changed;
    bool ended_pair;
    /* What has happened since. */
    bool exposure_started;
    bool exposure_ended;
};

struct mira220 {
    struct chip *chip;
    struct clock clock;
    struct power power;
    struct sequencer sequencer;
    struct master master;
    struct slave slave;
    struct illumination illumination;
    struct link link;
    struct last_write last_write;
    uint32_t trims_written; /* a bit for each of Table 35's registers */
};

extern const struct field MIRA220_FIELDS[FIELD_COUNT];
extern const mirasim_rule MIRA220_RULES[RULE_COUNT];
extern const struct pixel_physics MIRA220_PHYSICS[3];

static inline uint32_t get(const struct mira220 *sensor, enum mira220_field field)
{
    return register_bank_get(sensor->chip->bank, field);
}

static inline void put(struct mira220 *sensor, enum mira220_field field, uint32_t value)
{
    register_bank_set(sensor->chip->bank, field, value);
}

static inline bool holds(enum mira220_field field, uint16_t address)
{
    return field_covers(&MIRA220_FIELDS[field].public, address);
}

static inline uint32_t level(const struct mira220 *sensor, enum mira220_signal signal)
{
    return sensor->chip->signals[signal].public.value;
}

static inline void drive(struct mira220 *sensor, enum mira220_signal signal, bool high)
{
    signal_set(&sensor->chip->signals[signal], high);
}

static inline uint64_t now_ps(const struct mira220 *sensor)
{
    return sensor->chip->timeline->now_ps;
}

static inline uint64_t now_cycle(const struct mira220 *sensor)
{
    return clock_cycle_at(&sensor->clock, now_ps(sensor));
}

static inline void schedule(struct mira220 *sensor, struct event *event, uint64_t cycle)
{
    timeline_schedule(sensor->chip->timeline, event, clock_time_ps(&sensor->clock, cycle));
}

static inline void cancel(struct mira220 *sensor, struct event *event)
{
    timeline_cancel(sensor->chip->timeline, event);
}

static inline double microseconds(const struct mira220 *sensor, uint64_t cycles)
{
    return (double)cycles * 1e6 / (double)sensor->clock.hz;
}

/* model.c: brings everything in line with the registers and the power state */
void mira220_settle(struct mira220 *sensor);

/* power.c */
void mira220_power_init(struct mira220 *sensor);
void mira220_power_signal_changed(struct mira220 *sensor, enum mira220_signal signal);
void mira220_power_written(struct mira220 *sensor, uint16_t address, uint8_t value);
/* Whether the sequencer has power and clocks. If not, and why is given, it says what is missing. */
bool mira220_can_run(const struct mira220 *sensor, struct error *why);

/* context.c */
/* ALL_GROUPS if CONTEXT_SEL selects B, else 0. */
uint32_t mira220_selected_groups(const struct mira220 *sensor);
bool mira220_switches_at_once(const struct mira220 *sensor);
struct context mira220_load_context(const struct mira220 *sensor, uint32_t groups_from_b);
/* For an exposure yet to start, and for the frame whose exposure ends now. */
struct context mira220_exposure_context(const struct mira220 *sensor);
struct context mira220_frame_context(const struct mira220 *sensor);
uint32_t mira220_window_rows(const struct context *context);
uint32_t mira220_least_vblank(const struct context *context);
uint64_t mira220_frame_cycles(const struct context *context);

/* sequencer.c */
enum halt { HALT_AFTER_FRAME, HALT_AFTER_ROW, HALT_NOW, HALT_UNCLOCKED };
void mira220_sequencer_init(struct mira220 *sensor);
void mira220_sequencer_written(struct mira220 *sensor, uint16_t address, uint8_t value,
                               uint8_t previous);
void mira220_show_idle(struct mira220 *sensor);
/* Plans the next exposure, or moves the planned one. */
void mira220_plan_exposure(struct mira220 *sensor, uint64_t start, uint64_t end,
                           const struct context *context);
void mira220_end_open_exposure(struct mira220 *sensor, uint64_t end);
void mira220_halt(struct mira220 *sensor, enum halt how, const char *cause);
/* Whether an exposure is planned or under way, or a frame is in GLOB or READOUT. */
bool mira220_busy(const struct mira220 *sensor);

/* master.c */
void mira220_master_init(struct mira220 *sensor);
void mira220_master_written(struct mira220 *sensor, uint16_t address, uint8_t value);
void mira220_master_settle(struct mira220 *sensor);
/* False if the run turns out to be over. */
bool mira220_master_exposure_starts(struct mira220 *sensor);
void mira220_master_exposure_ended(struct mira220 *sensor);

/* slave.c */
bool mira220_armed(const struct mira220 *sensor);
void mira220_slave_signal_changed(struct mira220 *sensor, enum mira220_signal signal);
void mira220_slave_written(struct mira220 *sensor, uint16_t address, uint8_t value,
                           uint8_t previous);

/* illumination.c */
void mira220_illumination_init(struct mira220 *sensor);
void mira220_illumination_plan(struct mira220 *sensor, bool new_exposure, uint32_t row_length);
void mira220_illumination_close(struct mira220 *sensor, uint64_t exposure_cycles);
/* Drops the newest exposure's pulses, or all. */
void mira220_illumination_cancel(struct mira220 *sensor, bool all);
void mira220_illumination_update(struct mira220 *sensor);

/* frame.c */
uint32_t mira220_pixel_bits(const struct mira220 *sensor);
struct span_plan mira220_plan_span(const struct mira220 *sensor, const struct context *context);
struct frame_plan mira220_plan_frame(const struct mira220 *sensor, const struct context *context);
bool mira220_dark_columns_powered(const struct mira220 *sensor);
void mira220_write_statistics(const struct histogram *histogram, uint8_t *payload);

/* checks.c */
/* Whether the context gives a frame at all. If not, it says why. */
bool mira220_frame_possible(const struct context *context, struct error *why);
void mira220_check_byte_pair(struct mira220 *sensor, uint16_t address, uint8_t previous);
/* Report on the frame that enters GLOB, and on the one that enters the link. */
void mira220_check_frame(struct mira220 *sensor);
void mira220_check_link(struct mira220 *sensor);

/* link.c */
struct csi2_format mira220_link_format(const struct mira220 *sensor);
struct dphy_settings mira220_link_settings(const struct mira220 *sensor);
/* What keeps frames from leaving, with the remedy; NULL if nothing does. */
const char *mira220_link_fault(const struct mira220 *sensor);
void mira220_link_written(struct mira220 *sensor, uint16_t address, uint8_t value,
                          uint8_t previous);
void mira220_link_settle(struct mira220 *sensor);
void mira220_link_prepare_frame(struct mira220 *sensor);
void mira220_link_send_frame(struct mira220 *sensor);

/* otp.c */
void mira220_otp_init(struct mira220 *sensor, enum mira220_variant variant);
void mira220_otp_written(struct mira220 *sensor, uint16_t address, uint8_t value);
bool mira220_calibrated(const struct mira220 *sensor);

/* temperature.c */
struct temperature_codes {
    uint32_t signal;
    uint32_t reference;
};
struct temperature_codes mira220_temperature_codes(double celsius, double gain);
void mira220_temperature_convert(struct mira220 *sensor);
void mira220_temperature_changed(void *state);
void mira220_temperature_read(struct mira220 *sensor);

/* sequences.c */
enum { PRESET_COUNT = 5 };
extern const struct preset MIRA220_PRESETS[PRESET_COUNT];
extern const struct step MIRA220_POWER_UP[], MIRA220_POWER_DOWN[], MIRA220_START[], MIRA220_STOP[];

#endif
