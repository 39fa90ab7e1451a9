/*
 * What the Mira030 and the Mira130 share. They have the registers of the SmartSens SC031GS and
 * SC132GS, hence the names here. Code for a feature that one part lacks serves both, since a field
 * that a part lacks reads 0.
 *
 *   Rails    DOVDD, DVDD, AVDD
 *   Inputs   EXTCLK, XSHUTDOWN, SID0, SID1, TRIG (Mira130: TRIGL and TRIGS)
 *   Outputs  LEDSTROBE, and the Mira130's FSYNC, which shares TRIGL's pad
 *
 * Not emulated: currents, the analog trims that uploads write, lane delays and drive strengths.
 * Section numbers are those of the Mira030's datasheet v2-00, then the Mira130's v5-00.
 */
#ifndef MODELS_SMARTSENS_SMARTSENS_H
#define MODELS_SMARTSENS_SMARTSENS_H

#include "models/smartsens/names.h"
#include "sim/board/rails.h"
#include "sim/core/util.h"

enum {
    STEPS_A_LINE = 16, /* of the exposure */
    LEAST_BLANK_LINES = 16,
    MAX_OUTPUT_SIZE = PLAN_MAX_WIDTH,
    GROUP_COUNT = 4,
    MAX_GROUP_SIZE = 16,
    MAX_LAUNCHES = 16
};

/* The five bytes of a PLL. */
struct pll {
    uint8_t bytes[5];
};

struct pll_output {
    uint64_t vco_hz;
    uint64_t hz;
};

/* What sets one part apart, besides its tables. */
struct sc_traits {
    const struct field *const *fields; /* by enum sc_field; NULL for those it lacks */
    struct rail_table rails;
    bool shutdown_resets;
    struct pll_output (*system_pll)(uint32_t input_hz, struct pll pll);
    uint32_t exposure_margin; /* lines of a frame that the exposure leaves */
    uint32_t extra_rows;      /* read besides the area's, where no register counts them */
    uint32_t lines_a_blank_row;
    uint32_t least_hts; /* these two are 0 where there is no stated limit */
    uint32_t least_row_offset;
    uint32_t unit_fine_gain; /* the ANALOG_FINE of gain 1 */
    /* The gain of an ANALOG_COARSE code, and whether the table has that code. */
    double (*coarse_gain)(uint32_t code, bool *valid);
    uint32_t group_size;
    uint32_t most_lanes;
    uint64_t lane_bps_limit; /* 0 where none is stated */
    bool phy_follows_depth;
    bool even_packets; /* on two lanes */
    float read_noise_e;
};

struct gains {
    double analog;
    double digital;
};

/* The rows and columns of a frame. Offsets and sizes count pixels after skipping and binning. */
struct geometry {
    uint32_t row_factor;
    bool rows_in_pairs;
    uint32_t column_factor;
    uint32_t area_rows;
    uint32_t area_columns;
    uint32_t y_offset;
    uint32_t width;
    uint32_t height;
    uint32_t rows; /* line times that its readout takes: the area's, or more if it is overrun */
};

/* What is settled before an exposure begins. Times here are cycles of the system clock. */
struct shot {
    uint32_t hts;
    uint32_t steps;
    struct gains gains;
    bool hdr;
    bool reads_twice;
    uint32_t short_steps;
    float knee_spread; /* the share of it that calibration leaves */
    uint64_t start;
    uint64_t knee; /* when the short part begins */
    uint64_t end;
    uint64_t frame_start;
};

/* Assumed: measurements put the knee between 29% and all of the well. */
#define KNEE_SHARE 0.6F

enum run_mode { RUN_STOPPED, RUN_FREE, RUN_TRIGGERED, RUN_FRAME_SYNC };

struct sequencer {
    enum run_mode mode;
    struct clock clock;
    struct shot next;    /* planned or under way */
    struct shot exposed; /* waits for its frame to start */
    struct event exposure_starts;
    struct event exposure_ends;
    struct event frame_starts;
    struct event readout_ends;
};

struct trigger {
    bool pad_high;
    uint64_t taken; /* the cycle of the last edge that was taken */
    uint64_t ready;
    bool fsync_high;
    struct event fsync_rises;
    struct event fsync_falls;
    uint64_t fsync_end;
};

struct group {
    struct {
        uint16_t address;
        uint8_t value;
    } writes[MAX_GROUP_SIZE];
    uint32_t count;
};

struct launch {
    struct group group;
    uint32_t frames; /* frame starts still to come, its own included */
    uint32_t lines;
    uint64_t due; /* once it has no frame to wait for */
};

struct group_hold {
    struct group groups[GROUP_COUNT];
    struct group *open;   /* or NULL */
    uint32_t frames_open; /* that began with writes in it */
    struct launch launches[MAX_LAUNCHES];
    uint32_t launch_count;
    struct event line_comes;
};

struct power {
    bool on[XSHUTDOWN + 1];
    uint64_t on_ps[XSHUTDOWN + 1];
    uint64_t awake_ps;
    bool accessed; /* Since awake_ps. */
};

/* Both are 0 while a PLL is bypassed or has no input. */
struct clocks {
    uint64_t system_hz;
    uint64_t lane_bps;
};

struct sc {
    struct chip *chip;
    const struct sc_traits *traits;
    const struct pixel_physics *physics;
    struct power power;
    struct clocks clocks;
    struct sequencer sequencer;
    struct trigger trigger;
    struct group_hold hold;
    uint16_t frame_number;
    mirasim_link_type sending_on;
    uint8_t written[REGISTER_COUNT / 8]; /* a bit for each address, since the last reset */
};

static inline bool has(const struct sc *sensor, enum sc_field name)
{
    return sensor->traits->fields[name] != NULL;
}

/* These three are for fields that the part has. */
static inline const mirasim_field *field_of(const struct sc *sensor, enum sc_field name)
{
    return &sensor->traits->fields[name]->public;
}

static inline void put(struct sc *sensor, enum sc_field name, uint32_t value)
{
    const mirasim_field *field = field_of(sensor, name);
    field_insert(field, &sensor->chip->bank->values[field->address], value);
}

static inline bool was_written(const struct sc *sensor, enum sc_field name)
{
    const uint16_t address = field_of(sensor, name)->address;
    return sensor->written[address / 8] >> address % 8 & 1;
}

static inline uint32_t get(const struct sc *sensor, enum sc_field name)
{
    const struct field *field = sensor->traits->fields[name];
    return field != NULL ? field_extract(&field->public, &sensor->chip->bank->values[field->home])
                         : 0;
}

static inline bool holds(const struct sc *sensor, enum sc_field name, uint16_t address)
{
    return has(sensor, name) && field_covers(field_of(sensor, name), address);
}

static inline uint32_t level(const struct sc *sensor, enum sc_signal signal)
{
    return sensor->chip->signals[signal].public.value;
}

static inline const char *name_of(const struct sc *sensor, enum sc_signal signal)
{
    return sensor->chip->signals[signal].public.name;
}

static inline void drive(struct sc *sensor, enum sc_signal signal, bool high)
{
    signal_set(&sensor->chip->signals[signal], high);
}

static inline uint64_t now_cycle(const struct sc *sensor)
{
    return clock_cycle_at(&sensor->sequencer.clock, sensor->chip->timeline->now_ps);
}

static inline void schedule(struct sc *sensor, struct event *event, uint64_t cycle)
{
    timeline_schedule(sensor->chip->timeline, event,
                      clock_time_ps(&sensor->sequencer.clock, cycle));
}

static inline void cancel(struct sc *sensor, struct event *event)
{
    timeline_cancel(sensor->chip->timeline, event);
}

static inline double milliseconds(const struct sc *sensor, uint64_t cycles)
{
    return (double)cycles * 1e3 / (double)sensor->sequencer.clock.hz;
}

/* model.c: the functions of struct part */
void sc_init(struct sc *sensor, struct chip *chip, const mirasim_model *model,
             const struct sc_traits *traits);
void sc_signal_changed(void *state, size_t signal);
void sc_temperature_changed(void *state);
uint8_t sc_i2c_address(const void *state);
bool sc_i2c_select(void *state, uint8_t address, bool read);
void sc_register_written(void *state, uint16_t address, uint8_t value, uint8_t previous);
void sc_register_was_read(void *state, uint16_t address);
mirasim_activity sc_activity(const void *state);
bool sc_explain_no_frame(const void *state, struct error *why);
/* Brings everything in line with the registers and the power state. */
void sc_settle(struct sc *sensor);
void sc_mark_written(struct sc *sensor, uint16_t address);

/* power.c */
void sc_power_signal_changed(struct sc *sensor, enum sc_signal signal);
void sc_reset(struct sc *sensor, const char *cause);
/* Whether it is unpowered or shut down. If so, it says which. */
bool sc_explain_off(const struct sc *sensor, struct error *why);
void sc_check_first_access(struct sc *sensor);

/* clocks.c */
/* A PLL's oscillator, with the multiplier of this two-bit code, and that divided. */
struct pll_output sc_pll_output(uint32_t input_hz, struct pll pll, uint32_t multiplier_code,
                                uint32_t divisor);
struct clocks sc_clocks(const struct sc *sensor);
/* Whether EXTCLK or a bypass leaves it without clocks. If so, it says why. */
bool sc_explain_no_clocks(const struct sc *sensor, struct error *why);
void sc_check_oscillators(struct sc *sensor);

/* sequencer.c */
void sc_sequencer_init(struct sc *sensor);
/* Whether something keeps a sensor that is told to stream from running. If so, it says what. */
bool sc_explain_stall(const struct sc *sensor, struct error *why);
void sc_sequencer_settle(struct sc *sensor);
/* Stops, and breaks off the frame on the link. */
void sc_halt(struct sc *sensor, const char *cause);
void sc_plan_exposure(struct sc *sensor, const struct shot *shot, uint64_t end,
                      uint64_t frame_start);
/* Plans an exposure whose frame starts a frame's time after a cycle. Returns its lines. */
uint32_t sc_plan_period(struct sc *sensor, uint64_t from, bool reading_twice);
void sc_show_states(struct sc *sensor);

/* exposure.c */
struct shot sc_take_shot(struct sc *sensor);
uint64_t sc_shot_cycles(const struct shot *shot, uint32_t steps);
/* Of a cycle within the exposure. */
uint64_t sc_shot_time_ps(const struct sc *sensor, const struct shot *shot, uint64_t cycle);
/* VTS, or more if the readout and this next shot need it. */
uint32_t sc_frame_lines(struct sc *sensor, const struct shot *next, bool reading_twice);

/* gain.c */
struct gains sc_take_gains(struct sc *sensor);
/* 2 to the power of the bits that are set. Valid if they are the lowest ones. */
double sc_doublings(uint32_t code, bool *valid);

/* trigger.c */
void sc_trigger_init(struct sc *sensor);
void sc_trigger_pad_changed(struct sc *sensor);
void sc_trigs_changed(struct sc *sensor);
/* Whether the pad is set so that no trigger can arrive. If so, it says so. */
bool sc_explain_pad(const struct sc *sensor, struct error *why);
void sc_plan_fsync(struct sc *sensor, uint64_t frame_start, uint32_t frame_lines);
void sc_cancel_fsync(struct sc *sensor);
void sc_drive_pad(struct sc *sensor);

/* group.c */
void sc_group_init(struct sc *sensor);
/* True if the write was a group command, or went into an open group. */
bool sc_group_takes(struct sc *sensor, uint16_t address, uint8_t value, uint8_t previous);
/* Applies what is due at the start of a frame, and says whether there was any. */
bool sc_group_frame_begins(struct sc *sensor, uint64_t cycle);
/* Applies all that waits for a frame, and says whether there was any. */
bool sc_group_flush(struct sc *sensor);
void sc_group_clear(struct sc *sensor);

/* window.c */
struct geometry sc_geometry(const struct sc *sensor);
/* Rows that are read besides the area's. */
uint32_t sc_extra_rows(const struct sc *sensor);
uint32_t sc_active_rows(const struct sc *sensor, bool reading_twice);
bool sc_explain_empty_frame(const struct sc *sensor, struct error *why);
void sc_plan_window(const struct sc *sensor, const struct geometry *geometry,
                    struct span_plan *span);
void sc_check_window(struct sc *sensor, const struct geometry *geometry);

/* frame.c */
struct frame_plan sc_plan_frame(struct sc *sensor, const struct shot *shot,
                                const struct geometry *geometry);

/* link.c */
uint32_t sc_pixel_bits(const struct sc *sensor);
/* What keeps frames from leaving, with the remedy; NULL if nothing does. */
const char *sc_link_fault(const struct sc *sensor);
void sc_link_settle(struct sc *sensor);
void sc_link_send_frame(struct sc *sensor, const struct frame_plan *plan,
                        const struct geometry *geometry);

#endif
