/* The inside of the public API's handles. */
#ifndef SIM_BOARD_BOARD_H
#define SIM_BOARD_BOARD_H

#include "sim/board/lighting.h"
#include "sim/board/model.h"
#include "sim/board/properties.h"
#include "sim/bus/cci.h"
#include "sim/bus/i2c.h"
#include "sim/core/diagnostics.h"
#include "sim/pixel/pipeline.h"

enum {
    BOARD_MAX_SENSORS = 16,
    BOARD_NAME_SIZE = 32,
    SENSOR_MAX_SIGNALS = 32,
    FRAME_MAX_SPANS = 16,
    MIN_CLOCK_HZ = 1000000,
    MAX_CLOCK_HZ = 1000000000,
    MIN_TEMPERATURE_C = -100,
    MAX_TEMPERATURE_C = 200,
    MAX_VIEWPOINT_M = 100
};

/* Rules that hold for every model. */
enum board_rule {
    RULE_I2C_NAK,
    RULE_I2C_FAULT,
    RULE_I2C_ADDRESS_CLASH,
    RULE_I2C_TOO_FAST,
    RULE_READ_ONLY,
    BOARD_RULE_COUNT
};

extern const mirasim_rule BOARD_RULES[BOARD_RULE_COUNT];

/* What the board hangs on each of a sensor's signals. */
struct tap {
    struct signal_listener trace;
    enum drive outside; /* of an input or a two-way pin */
    enum drive own;     /* of a two-way pin */
    struct signal_listener recorder;
    struct pulse_history *pulses; /* when the sensor drove it high */
    /* Of an input that is wired to an output: */
    mirasim_sensor *sensor;
    const struct signal *driver;
    struct signal_listener wire;
    struct event arrival;
};

/* The frame on the link. */
struct readout {
    bool active;
    struct frame_plan plan;
    struct span spans[FRAME_MAX_SPANS];
    uint32_t span_count;
    struct link_schedule schedule;
    double temperature_c;
    struct event end;
    struct signal *link_signal;
    struct dphy dphy;
    struct dphy_settings next_phy; /* takes over when the frame ends */
};

/* What is kept between frames, and only made once pixels are wanted. */
struct render_cache {
    struct light_view *views[2]; /* of the last exposure, and of an earlier one */
    float *row_light_scales[2];
    struct die *die;
    struct response_cache *responses;
    uint8_t *lines;
    size_t lines_capacity;
    uint16_t *pixels;
    size_t pixels_capacity;
    struct statistics statistics;
    uint8_t embedded[CSI2_MAX_EMBEDDED_SIZE];
};

struct mirasim_sensor {
    mirasim_board *board;
    const mirasim_model *model;
    char name[BOARD_NAME_SIZE];
    void *state;
    struct chip chip;

    struct signal signals[SENSOR_MAX_SIGNALS];
    struct tap taps[SENSOR_MAX_SIGNALS];
    size_t signal_count;
    struct register_bank bank;
    struct otp otp;
    struct i2c_target target;
    struct cci_pointer pointer;
    uint8_t selected_as;
    bool absent;

    struct light_viewpoint viewpoint;
    uint64_t die_seed;
    const struct preset *board_preset;
    uint32_t board_clock_hz;
    struct property_entry *properties;

    struct readout readout;
    struct render_cache cache;
    uint64_t frame_count;
    struct error *why_no_frame;

    mirasim_frame_fn *on_frame;
    void *frame_user;
    bool frame_wants_pixels;
    mirasim_packet_fn *on_packet;
    void *packet_user;
    mirasim_lane_fn *on_lane;
    void *lane_user;
};

struct light_wire {
    char light[64];
    const struct pulse_history *pulses;
};

struct mirasim_board {
    struct timeline timeline;
    struct i2c_bus bus;
    struct signal_listener bus_traces[2];
    uint64_t transfers_to_nak; /* counts down; 0 for none */
    bool naking;
    mirasim_sensor *sensors[BOARD_MAX_SENSORS];
    size_t sensor_count;
    const struct signal *signals[2 + BOARD_MAX_SENSORS * SENSOR_MAX_SIGNALS];
    uint32_t signal_count;

    struct light_scene *scene; /* NULL until one is set or needed */
    bool scene_chosen;         /* by the user or the board file, so presets leave it */
    struct level_history light;
    struct light_wire light_wires[LIGHT_MAX_STROBES];
    size_t light_wire_count;

    uint64_t seed;
    bool noisy;
    enum isa isa;
    uint32_t threads;
    struct pipeline *pipeline; /* NULL until pixels are wanted */

    struct diagnostics diagnostics;
    struct error *error;
    mirasim_status fault; /* met while time passed, and not yet returned */
    bool in_callback;

    mirasim_diagnostic_fn *on_diagnostic;
    void *diagnostic_user;
    mirasim_signal_fn *on_signal;
    void *signal_user;
    mirasim_bus_fn *on_bus;
    void *bus_user;
};

/* Sets the board's sentence, and returns the status. */
mirasim_status board_fail(const mirasim_board *board, mirasim_status status, const char *format,
                          ...) PRINTF_LIKE(3, 4);
/* Every public call that changes the simulation begins with this. */
#define RETURN_IF_BUSY(board)                                                                      \
    if ((board)->in_callback) {                                                                    \
        return board_fail(board, MIRASIM_ERROR_BUSY, "%s() cannot be called from a callback",      \
                          __func__);                                                               \
    }
/* And one in which a frame may have ended, ends with this. */
mirasim_status board_take_fault(mirasim_board *board);

/* Fails if this much more time would pass the limit. */
mirasim_status board_check_time(const mirasim_board *board, uint64_t duration_ps);

/* Runs a user's callback, if there is one. */
#define CALL_USER(board, callback, ...)                                                            \
    if ((callback) != NULL) {                                                                      \
        (board)->in_callback = true;                                                               \
        (callback)(__VA_ARGS__);                                                                   \
        (board)->in_callback = false;                                                              \
    }

/* The sensor may be NULL. */
void board_report(mirasim_board *board, const mirasim_sensor *sensor, const mirasim_rule *rule,
                  const char *format, ...) PRINTF_LIKE(4, 5);
/* Lists a signal, and shows its changes to the user. */
void board_trace_signal(mirasim_board *board, struct signal *signal,
                        struct signal_listener *listener);

/* bus_port.c */
void bus_port_init(mirasim_board *board);
void bus_port_attach(mirasim_sensor *sensor);
/* sensor.c */
void sensor_destroy(mirasim_sensor *sensor);
/* pins.c; false when out of memory */
bool pins_init(mirasim_sensor *sensor);
void pins_free(mirasim_sensor *sensor);
/* Sets a rail, the clock or an input from outside, and tells the model. */
void pins_set(mirasim_sensor *sensor, size_t signal, uint32_t value);
mirasim_status sensor_check_clock(const mirasim_sensor *sensor, uint32_t hz);
const struct light_wire *board_find_light_wire(const mirasim_board *board, const char *light);
/* readout.c */
void readout_init(mirasim_sensor *sensor);
/* render.c: fills the cache for the frame that is ending, or sets the board's fault */
bool render_frame(mirasim_sensor *sensor, bool with_pixels);
void render_forget_view(mirasim_sensor *sensor);
void render_forget_die(mirasim_sensor *sensor);
void render_free(mirasim_sensor *sensor);
/* register_access.c */
mirasim_status sensor_write_field(mirasim_sensor *sensor, const struct field *field,
                                  uint32_t value);
/* sequences.c; sets the board's sentence if there is no such preset */
const struct preset *sensor_find_preset(const mirasim_sensor *sensor, const char *name);

#endif
