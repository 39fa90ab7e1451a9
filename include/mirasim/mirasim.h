/*
 * mirasim: image sensors on a virtual board.
 *
 * Create a board, add sensors, drive their rails, pins and I2C bus as a driver would, and let
 * virtual time pass. Frames, packets and diagnostics come back through callbacks.
 *
 * Ownership. The caller owns the board and nothing else. Sensors, signals and diagnostics live as
 * long as their board; models and all they list live for good. What a callback is handed is valid
 * until it returns. The library keeps no pointer to a caller's string or buffer.
 *
 * Growth. The library allocates every struct here except mirasim_i2c_message, and later versions
 * add members at the end: do not depend on their size. Enums may gain values.
 *
 * Errors. A call that can fail returns a status, and mirasim_board_error() gives the sentence.
 *
 * Threads. Boards share nothing; use each from one thread at a time. Callbacks run on that thread.
 * They may read state and set or clear callbacks. Any other change gets MIRASIM_ERROR_BUSY.
 *
 * Names of models, presets, scenes, fields, pins and rails match in any letter case.
 */
#ifndef MIRASIM_MIRASIM_H
#define MIRASIM_MIRASIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define MIRASIM_API __attribute__((visibility("default")))
#else
#define MIRASIM_API
#endif

/* Virtual time is counted in picoseconds, up to MIRASIM_TIME_LIMIT_PS (100 days). */
#define MIRASIM_NS UINT64_C(1000)
#define MIRASIM_US UINT64_C(1000000)
#define MIRASIM_MS UINT64_C(1000000000)
#define MIRASIM_S UINT64_C(1000000000000)
#define MIRASIM_TIME_LIMIT_PS (MIRASIM_S * 8640000)

typedef struct mirasim_board mirasim_board;
typedef struct mirasim_sensor mirasim_sensor;
typedef struct mirasim_model mirasim_model;

typedef enum mirasim_status {
    MIRASIM_OK = 0,
    MIRASIM_ERROR_ARGUMENT = 1, /* an unknown name, or a value out of range */
    MIRASIM_ERROR_MEMORY = 2,
    MIRASIM_ERROR_FILE = 3,     /* unreadable, invalid or unwritable */
    MIRASIM_ERROR_NAK = 4,      /* nothing acknowledged on the bus */
    MIRASIM_ERROR_NO_FRAME = 5, /* the awaited frame cannot come */
    MIRASIM_ERROR_BUSY = 6      /* called from a callback */
} mirasim_status;

MIRASIM_API const char *mirasim_version(void);

/* ---- The catalog. Each *_at() returns NULL past the last entry. ---- */

/* How we know a behaviour. */
typedef enum mirasim_source {
    MIRASIM_SOURCE_DATASHEET = 0,
    MIRASIM_SOURCE_DRIVER = 1, /* public vendor code, or measurements */
    MIRASIM_SOURCE_ASSUMED = 2
} mirasim_source;

typedef enum mirasim_access {
    MIRASIM_ACCESS_READ_WRITE = 0,
    MIRASIM_ACCESS_READ_ONLY = 1,
    MIRASIM_ACCESS_STROBE = 2, /* acts when written, and reads 0 */
    MIRASIM_ACCESS_WRITE_ONLY = 3
} mirasim_access;

#define MIRASIM_ANY_BANK (-1)

/*
 * A register field: take byte_count bytes from address as one integer, shift it right, and keep
 * the low bits.
 */
typedef struct mirasim_field {
    const char *name;
    const char *meaning;
    uint16_t address;
    uint8_t byte_count;
    uint8_t shift;
    uint8_t bits;
    bool big_endian;
    uint32_t reset_value;
    mirasim_access access;
    mirasim_source source;
    int32_t bank; /* the register bank that shows it; MIRASIM_ANY_BANK if all do */
} mirasim_field;

/* A model, a preset, or a built-in scene or board. */
typedef struct mirasim_description {
    const char *name;
    const char *summary;
} mirasim_description;

typedef enum mirasim_severity {
    MIRASIM_SEVERITY_NOTE = 0,    /* the run leans on assumed behaviour */
    MIRASIM_SEVERITY_WARNING = 1, /* outside the datasheet's limits */
    MIRASIM_SEVERITY_ERROR = 2    /* data is lost or the part is at risk */
} mirasim_severity;

/* Something a model can report. */
typedef struct mirasim_rule {
    const char *id; /* stable, such as "link-overrun" */
    mirasim_severity severity;
    const char *summary;
    const char *reference; /* such as "Mira220 datasheet 8.2.2" */
} mirasim_rule;

MIRASIM_API const mirasim_model *mirasim_model_at(size_t index);
MIRASIM_API const mirasim_model *mirasim_model_find(const char *name);
MIRASIM_API const mirasim_description *mirasim_model_description(const mirasim_model *model);
MIRASIM_API const mirasim_description *mirasim_model_preset_at(const mirasim_model *model,
                                                               size_t index);
/* In the order of the register reference. */
MIRASIM_API const mirasim_field *mirasim_model_field_at(const mirasim_model *model, size_t index);
MIRASIM_API const mirasim_field *mirasim_model_find_field(const mirasim_model *model,
                                                          const char *name);
MIRASIM_API const mirasim_rule *mirasim_model_rule_at(const mirasim_model *model, size_t index);
MIRASIM_API const mirasim_description *mirasim_scene_at(size_t index);
MIRASIM_API const mirasim_description *mirasim_board_builtin_at(size_t index);

/* ---- The board ---- */

/* An empty board at time 0, looking at the scene "chart". NULL when out of memory. */
MIRASIM_API mirasim_board *mirasim_board_create(void);
/* Takes NULL too. Not from a callback. */
MIRASIM_API void mirasim_board_destroy(mirasim_board *board);
/* Why the last failing call on this board or its sensors failed. */
MIRASIM_API const char *mirasim_board_error(const mirasim_board *board);

/*
 * Adds an unpowered sensor; a board holds up to 16. The name, of up to 31 letters, digits, '-'
 * and '_', must be unique; NULL takes the model's.
 */
MIRASIM_API mirasim_status mirasim_board_add_sensor(mirasim_board *board, const char *model,
                                                    const char *name, mirasim_sensor **sensor);
/*
 * Adds the unpowered sensors and the wires of a board file, and takes its scene. The path may
 * also name a built-in board. After a failure the board is only fit to be destroyed.
 */
MIRASIM_API mirasim_status mirasim_board_load(mirasim_board *board, const char *path);
MIRASIM_API mirasim_sensor *mirasim_board_sensor_at(const mirasim_board *board, size_t index);
MIRASIM_API mirasim_sensor *mirasim_board_find_sensor(const mirasim_board *board, const char *name);

/* A built-in scene, or a JSON or PNG file. Frames that end from now on show it. */
MIRASIM_API mirasim_status mirasim_board_set_scene(mirasim_board *board, const char *name_or_path);
/* Scales all the scene's light from now on: 0 to 1e9, 1 by default. */
MIRASIM_API mirasim_status mirasim_board_set_light(mirasim_board *board, double scale);
/* The seed of the temporal noise; 1 by default. */
MIRASIM_API mirasim_status mirasim_board_set_seed(mirasim_board *board, uint64_t seed);
/* false gives ideal sensors: no temporal noise, fixed pattern or defects. */
MIRASIM_API mirasim_status mirasim_board_set_noise(mirasim_board *board, bool enabled);
/* Up to 256; 0, the default, is one a core. The output does not depend on it. */
MIRASIM_API mirasim_status mirasim_board_set_threads(mirasim_board *board, uint32_t count);
/*
 * "portable", "avx2", "avx512", or "auto", the default: the fastest that this processor runs.
 * The output does not depend on it.
 */
MIRASIM_API mirasim_status mirasim_board_set_isa(mirasim_board *board, const char *name);
MIRASIM_API const char *mirasim_board_isa(const mirasim_board *board);

MIRASIM_API uint64_t mirasim_board_time_ps(const mirasim_board *board);
MIRASIM_API mirasim_status mirasim_board_advance_ps(mirasim_board *board, uint64_t duration_ps);

/* ---- I2C. Transfers take their time on the bus. ---- */

typedef struct mirasim_i2c_message {
    uint8_t address; /* 7 bits */
    bool read;
    size_t size;
    uint8_t *data; /* filled by a read, left alone by a write */
} mirasim_i2c_message;

/* 1 kHz to 3.4 MHz; 400 kHz by default. */
MIRASIM_API mirasim_status mirasim_board_set_i2c_hz(mirasim_board *board, uint32_t hz);
/* START, the messages with a repeated START between them, STOP. A NAK ends the transfer. */
MIRASIM_API mirasim_status mirasim_board_i2c_transfer(mirasim_board *board,
                                                      const mirasim_i2c_message *messages,
                                                      size_t count);

/* ---- A sensor's rails, clock, pins and surroundings. These take no time. ---- */

MIRASIM_API const char *mirasim_sensor_name(const mirasim_sensor *sensor);
MIRASIM_API const mirasim_model *mirasim_sensor_model(const mirasim_sensor *sensor);
MIRASIM_API mirasim_board *mirasim_sensor_board(const mirasim_sensor *sensor);
/* The 7-bit address that its address pins select; 0 if it is not on the bus. */
MIRASIM_API uint8_t mirasim_sensor_i2c_address(const mirasim_sensor *sensor);

/* Rails and pins go by their datasheet names. */
MIRASIM_API mirasim_status mirasim_sensor_set_rail_mv(mirasim_sensor *sensor, const char *rail,
                                                      uint32_t millivolts);
/* The input clock: 0 stops it, else 1 MHz to 1 GHz. */
MIRASIM_API mirasim_status mirasim_sensor_set_clock_hz(mirasim_sensor *sensor, uint32_t hz);
MIRASIM_API mirasim_status mirasim_sensor_set_pin(mirasim_sensor *sensor, const char *pin,
                                                  bool level);
/* Stops driving an input. It then reads low, unless the sensor drives it. Pins begin released. */
MIRASIM_API mirasim_status mirasim_sensor_release_pin(mirasim_sensor *sensor, const char *pin);
MIRASIM_API mirasim_status mirasim_sensor_get_pin(const mirasim_sensor *sensor, const char *pin,
                                                  bool *level);
/* Makes an input follow an output of a sensor on the same board. */
MIRASIM_API mirasim_status mirasim_sensor_wire_pin(mirasim_sensor *from, const char *output,
                                                   mirasim_sensor *to, const char *input);
/*
 * Makes the scene's strobed light of this name shine while the output is high. A strobed light
 * that is not wired follows the strobe pin of the board's first sensor.
 */
MIRASIM_API mirasim_status mirasim_sensor_wire_light(mirasim_sensor *from, const char *output,
                                                     const char *light);
/* Where it stands, in metres right of and below the scene's own viewpoint. */
MIRASIM_API mirasim_status mirasim_sensor_set_viewpoint_m(mirasim_sensor *sensor, double right,
                                                          double down);
/* The die temperature: -100 to 200, 25 by default. */
MIRASIM_API mirasim_status mirasim_sensor_set_temperature_c(mirasim_sensor *sensor, double celsius);
/* Picks the die: its fixed pattern and defects. By default, the sensor's index plus 1. */
MIRASIM_API mirasim_status mirasim_sensor_set_die_seed(mirasim_sensor *sensor, uint64_t seed);
/* The one-time programmable memory, as a JSON file. A failure changes neither it nor the file. */
MIRASIM_API mirasim_status mirasim_sensor_load_otp(mirasim_sensor *sensor, const char *path);
MIRASIM_API mirasim_status mirasim_sensor_save_otp(const mirasim_sensor *sensor, const char *path);

/* ---- What a driver would do, ready made. These use the rails, pins and bus, and take time. ----
 */

/* The datasheet's power-up sequence. A clock_hz of 0 takes the board file's, or the usual one. */
MIRASIM_API mirasim_status mirasim_sensor_power_up(mirasim_sensor *sensor, uint32_t clock_hz);
MIRASIM_API mirasim_status mirasim_sensor_power_down(mirasim_sensor *sensor);
/*
 * Configures, but does not start. NULL takes the board file's preset, or "default". Some presets
 * bring a scene, which is shown unless one was set.
 */
MIRASIM_API mirasim_status mirasim_sensor_apply_preset(mirasim_sensor *sensor, const char *preset);
/* The preset that the board file names for it, or NULL. */
MIRASIM_API const char *mirasim_sensor_board_preset(const mirasim_sensor *sensor);
MIRASIM_API mirasim_status mirasim_sensor_start(mirasim_sensor *sensor);
MIRASIM_API mirasim_status mirasim_sensor_stop(mirasim_sensor *sensor);
/* One transfer to or from consecutive registers; up to 65536 bytes. */
MIRASIM_API mirasim_status mirasim_sensor_write(mirasim_sensor *sensor, uint16_t address,
                                                const uint8_t *data, size_t size);
MIRASIM_API mirasim_status mirasim_sensor_read(mirasim_sensor *sensor, uint16_t address,
                                               uint8_t *data, size_t size);
/*
 * Writing reads first if the field shares a byte with another. For a field in another register
 * bank, these select that bank, and afterwards the earlier one again.
 */
MIRASIM_API mirasim_status mirasim_sensor_write_field(mirasim_sensor *sensor, const char *field,
                                                      uint32_t value);
MIRASIM_API mirasim_status mirasim_sensor_read_field(mirasim_sensor *sensor, const char *field,
                                                     uint32_t *value);
/* Advances time until count more frames have ended, or says why they cannot. It never hangs. */
MIRASIM_API mirasim_status mirasim_sensor_wait_frames(mirasim_sensor *sensor, uint64_t count);

/* ---- Faults, to test a driver's error paths ---- */

typedef enum mirasim_fault {
    MIRASIM_FAULT_ABSENT = 0,  /* it acknowledges nothing */
    MIRASIM_FAULT_PLL_LOCK = 1 /* a PLL that starts never locks */
} mirasim_fault;

MIRASIM_API mirasim_status mirasim_sensor_set_fault(mirasim_sensor *sensor, mirasim_fault fault,
                                                    bool present);
/* Nothing acknowledges the n-th transfer from now, counting from 1. 0 calls that off. */
MIRASIM_API mirasim_status mirasim_board_nak_transfer(mirasim_board *board, uint64_t n);

/* ---- Looking inside, with no effect on the simulation ---- */

typedef enum mirasim_activity {
    MIRASIM_ACTIVITY_OFF = 0, /* unpowered or in reset */
    MIRASIM_ACTIVITY_IDLE = 1,
    MIRASIM_ACTIVITY_ARMED = 2,     /* waits for a trigger */
    MIRASIM_ACTIVITY_FINISHING = 3, /* has frames under way, and will then stop or wait */
    MIRASIM_ACTIVITY_STREAMING = 4
} mirasim_activity;

MIRASIM_API mirasim_activity mirasim_sensor_activity(const mirasim_sensor *sensor);
/* Whether it was ever told to start, or armed for a trigger. */
MIRASIM_API bool mirasim_sensor_was_started(const mirasim_sensor *sensor);
/* Frames that have ended on its link. */
MIRASIM_API uint64_t mirasim_sensor_frame_count(const mirasim_sensor *sensor);
/* Why no frame is on its way, with the remedy; NULL if one is. */
MIRASIM_API const char *mirasim_sensor_why_no_frame(const mirasim_sensor *sensor);
/* The fields that a register address reaches in the bank now selected; NULL past the last. */
MIRASIM_API const mirasim_field *mirasim_sensor_field_at(const mirasim_sensor *sensor,
                                                         uint16_t address, size_t index);
/* The field must be one of its model's. Of several contexts, it is the one that the bus sees. */
MIRASIM_API uint32_t mirasim_sensor_peek_field(const mirasim_sensor *sensor,
                                               const mirasim_field *field);

/*
 * ---- Output. Each on_*() replaces the earlier callback; NULL removes it. ----
 *
 * Pixels are computed only while a callback needs them. When a frame ends, its packets and lane
 * events are handed over in order with their own times, and then the frame.
 */

typedef enum mirasim_link_type {
    MIRASIM_LINK_CSI2 = 0,
    MIRASIM_LINK_LVDS = 1,
    MIRASIM_LINK_DVP = 2,       /* each data pad counts as a lane */
    MIRASIM_LINK_MANCHESTER = 3 /* a bit is two chips */
} mirasim_link_type;

typedef struct mirasim_link {
    mirasim_link_type type;
    uint32_t lanes;
    uint64_t lane_bps;
} mirasim_link;

/* A frame as a receiver gets it from the link. */
typedef struct mirasim_frame {
    uint64_t index; /* from 0, per sensor */
    uint32_t width;
    uint32_t height; /* lines sent: 0 for a frame of statistics alone */
    uint32_t bits;
    const uint16_t *pixels; /* width x height codes, row by row; NULL unless asked for */
    bool complete;          /* false if it was cut short or lost lines */
    uint64_t start_ps;      /* on the link */
    uint64_t end_ps;
    uint64_t period_ps;         /* the programmed frame time; 0 when triggered */
    uint64_t exposure_start_ps; /* when light was first collected */
    uint64_t exposure_ps;       /* for how long, shutter lag included */
    double analog_gain;
    uint32_t black_level; /* in codes */
    uint32_t white_level;
    /* "" if monochrome, else the square tile at the first pixel, row by row in R, G, B and I. */
    const char *color_filter;
    const mirasim_link *link;
    const uint8_t *statistics; /* the payload of its statistics packet; comes with the pixels */
    size_t statistics_size;
    double digital_gain;
    /*
     * HDR: the whole exposure, then its last part. Cancellation: the background, then the lit one,
     * which is also what exposure_ps gives. Otherwise both are 0.
     */
    uint64_t exposures_ps[2];
    uint64_t row_delay_ps; /* of a rolling shutter: how much later each next row is exposed */
} mirasim_frame;

typedef void mirasim_frame_fn(void *user, mirasim_sensor *sensor, const mirasim_frame *frame);
MIRASIM_API void mirasim_sensor_on_frame(mirasim_sensor *sensor, bool with_pixels,
                                         mirasim_frame_fn *callback, void *user);

/*
 * The next piece of the link's stream file. On CSI-2 that is one packet (header, payload, CRC),
 * before scrambling and lane distribution.
 */
typedef struct mirasim_packet {
    uint64_t start_ps;
    uint64_t end_ps;
    const uint8_t *bytes;
    size_t size;
    const mirasim_link *link;
    int32_t line;         /* the line of pixels that it holds, from 0; -1 if it holds none */
    uint32_t frame_lines; /* how many its frame has */
} mirasim_packet;

typedef void mirasim_packet_fn(void *user, mirasim_sensor *sensor, const mirasim_packet *packet);
MIRASIM_API void mirasim_sensor_on_packet(mirasim_sensor *sensor, mirasim_packet_fn *callback,
                                          void *user);

/* In the low-power states, bit 1 is the P wire and bit 0 the N wire. */
typedef enum mirasim_lane_state {
    MIRASIM_LANE_LP00 = 0,
    MIRASIM_LANE_LP01 = 1,
    MIRASIM_LANE_LP10 = 2,
    MIRASIM_LANE_LP11 = 3,
    MIRASIM_LANE_HS_ZERO = 4,
    MIRASIM_LANE_HS_SYNC = 5,
    MIRASIM_LANE_HS_DATA = 6,
    MIRASIM_LANE_HS_TRAIL = 7,
    MIRASIM_LANE_HS_CLOCK = 8,
    MIRASIM_LANE_HS_PATTERN = 9 /* calibration or test data */
} mirasim_lane_state;

#define MIRASIM_LANE_CLOCK (-1)

/*
 * A D-PHY lane enters a state, and stays in it until its next event. In the high-speed states it
 * sends these bytes, bit 0 first, over and over. A P/N swap shows in both states and bytes. Lanes
 * begin in LP-00, and each lane's events come in order of time.
 */
typedef struct mirasim_lane_event {
    uint64_t time_ps;
    int32_t lane; /* a data lane from 0, or MIRASIM_LANE_CLOCK */
    mirasim_lane_state state;
    const uint8_t *bytes;
    size_t size;
    const mirasim_link *link; /* its rate is 0 while the PLL does not run */
} mirasim_lane_event;

typedef void mirasim_lane_fn(void *user, mirasim_sensor *sensor, const mirasim_lane_event *event);
MIRASIM_API void mirasim_sensor_on_lane(mirasim_sensor *sensor, mirasim_lane_fn *callback,
                                        void *user);

/* ---- Diagnostics and tracing ---- */

typedef struct mirasim_diagnostic {
    const mirasim_rule *rule;
    const mirasim_sensor *sensor; /* NULL if it concerns the bus */
    uint64_t time_ps;             /* of the first time */
    uint64_t count;               /* times so far */
    const char *message;          /* the values involved and the remedy */
} mirasim_diagnostic;

/* In order of first time; NULL past the last. */
MIRASIM_API const mirasim_diagnostic *mirasim_board_diagnostic_at(const mirasim_board *board,
                                                                  size_t index);
/* Called the first time only. */
typedef void mirasim_diagnostic_fn(void *user, const mirasim_diagnostic *diagnostic);
MIRASIM_API void mirasim_board_on_diagnostic(mirasim_board *board, mirasim_diagnostic_fn *callback,
                                             void *user);

typedef enum mirasim_signal_kind {
    MIRASIM_SIGNAL_BUS = 0, /* SCL and SDA */
    MIRASIM_SIGNAL_INPUT = 1,
    MIRASIM_SIGNAL_OUTPUT = 2,
    MIRASIM_SIGNAL_RAIL = 3,  /* millivolts */
    MIRASIM_SIGNAL_CLOCK = 4, /* hertz */
    MIRASIM_SIGNAL_STATE = 5, /* 1 while in it: IDLE, EXPOSURE, GLOB, READOUT, LINK and others */
    MIRASIM_SIGNAL_INOUT = 6  /* a pin that either side may drive; the sensor wins */
} mirasim_signal_kind;

typedef struct mirasim_signal {
    const char *name;
    const mirasim_sensor *sensor; /* NULL for the bus */
    mirasim_signal_kind kind;
    uint32_t index; /* for mirasim_board_signal_at() */
    uint32_t value;
} mirasim_signal;

/* NULL past the last. */
MIRASIM_API const mirasim_signal *mirasim_board_signal_at(const mirasim_board *board, size_t index);
/* Called on every change, in order of time. */
typedef void mirasim_signal_fn(void *user, uint64_t time_ps, const mirasim_signal *signal);
MIRASIM_API void mirasim_board_on_signal(mirasim_board *board, mirasim_signal_fn *callback,
                                         void *user);

typedef enum mirasim_bus_event_kind {
    MIRASIM_BUS_WRITE = 0, /* reported once the byte is stored, before the sensor acts on it */
    MIRASIM_BUS_READ = 1,
    MIRASIM_BUS_NAK = 2 /* only time_ps and i2c_address apply */
} mirasim_bus_event_kind;

typedef struct mirasim_bus_event {
    uint64_t time_ps;
    mirasim_bus_event_kind kind;
    uint8_t i2c_address;
    const mirasim_sensor *sensor;
    uint16_t register_address;
    uint8_t value;
} mirasim_bus_event;

typedef void mirasim_bus_fn(void *user, const mirasim_bus_event *event);
MIRASIM_API void mirasim_board_on_bus(mirasim_board *board, mirasim_bus_fn *callback, void *user);

#ifdef __cplusplus
}
#endif

#endif
