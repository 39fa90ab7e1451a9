/*
 * A test bench for any sensor, on the public API alone. It keeps a copy of all that the sensor
 * sends. Every call fails the test if the library refuses it.
 */
#ifndef TESTS_SUPPORT_RIG_H
#define TESTS_SUPPORT_RIG_H

#include "mirasim/mirasim.h"
#include "tests/support/suite.h"

/* Copies of what a callback was handed, which stay in place until the rig forgets them. */
struct rig_log {
    void **entries;
    size_t count;
};

struct rig {
    mirasim_board *board;
    mirasim_sensor *sensor;
    struct rig_log frames;  /* with their pixels, unless rig_skip_pixels() was called */
    struct rig_log packets; /* these three are empty until their rig_record_*() is called */
    struct rig_log lanes;
    struct rig_log changes;
    struct rig *next; /* the board's next sensor */
};

/* ---- The bench. It looks at the scene "flat". ---- */

struct rig *rig_unpowered(const char *model);
struct rig *rig_powered(const char *model);
struct rig *rig_with_preset(const char *model, const char *preset);
/* Another unpowered sensor on the same board, which goes with the first rig. */
struct rig *rig_add_sensor(struct rig *first, const char *model, const char *name);
void rig_destroy(struct rig *first);

#define rig_ok(rig, call)                                                                          \
    ck_assert_msg((call) == MIRASIM_OK, "%s", mirasim_board_error((rig)->board))

/* A built-in scene, or the text of a JSON one. */
void rig_scene(struct rig *rig, const char *name_or_json);
void rig_light(struct rig *rig, double scale);
void rig_noise(struct rig *rig, bool enabled);

/* ---- Bus, pins and time ---- */

void rig_write(struct rig *rig, uint16_t address, uint8_t value);
uint8_t rig_read(struct rig *rig, uint16_t address);
void rig_set(struct rig *rig, const char *field, uint32_t value);
uint32_t rig_get(struct rig *rig, const char *field);
void rig_pin(struct rig *rig, const char *pin, bool level);
void rig_pulse(struct rig *rig, const char *pin, uint64_t width_ps);
/* The present value of a pin, rail, clock or state. */
uint32_t rig_level(const struct rig *rig, const char *signal);
uint64_t rig_now_ps(const struct rig *rig);
void rig_wait_ps(struct rig *rig, uint64_t duration_ps);
/* Advances in steps of 1 us until a signal has this value, for up to a second. */
void rig_wait_level(struct rig *rig, const char *signal, uint32_t value);
void rig_start(struct rig *rig);

/* ---- Capture ---- */

void rig_skip_pixels(struct rig *rig);
void rig_record_packets(struct rig *rig);
void rig_record_lanes(struct rig *rig);
/* Of every sensor on the board; the bus wires are left out. */
void rig_record_signals(struct rig *first);
void rig_forget(struct rig *rig);

/* Waits until so many more frames have ended, and returns the last. */
const mirasim_frame *rig_wait_frames(struct rig *rig, uint64_t count);
/* Starts, takes one frame, stops, and waits until nothing more is sent. Returns that frame. */
const mirasim_frame *rig_snap(struct rig *rig);
/* Asserts that no frame can come, and returns the reason given. */
const char *rig_no_frame(struct rig *rig);

const mirasim_frame *rig_frame(const struct rig *rig, size_t index);
const mirasim_packet *rig_packet(const struct rig *rig, size_t index);
const mirasim_lane_event *rig_lane_event(const struct rig *rig, size_t index);
/* How often, and when, a recorded signal took a value. */
size_t rig_edge_count(const struct rig *rig, const char *signal, uint32_t value);
uint64_t rig_edge_ps(const struct rig *rig, const char *signal, uint32_t value, size_t index);

/* ---- Diagnostics, of this rig's sensor and of the bus ---- */

/* The first with this id, or NULL. */
const mirasim_diagnostic *rig_diagnostic(const struct rig *rig, const char *id);
/* The first that is at least this severe, or NULL. */
const mirasim_diagnostic *rig_diagnostic_from(const struct rig *rig, mirasim_severity least);

#define assert_raised(rig, id) ck_assert_msg(rig_diagnostic(rig, id) != NULL, "no %s", id)
#define assert_no_diagnostic(found)                                                                \
    do {                                                                                           \
        const mirasim_diagnostic *unwanted = (found);                                              \
        ck_assert_msg(unwanted == NULL, "%s: %s", unwanted ? unwanted->rule->id : "",              \
                      unwanted ? unwanted->message : "");                                          \
    } while (0)
#define assert_not_raised(rig, id) assert_no_diagnostic(rig_diagnostic(rig, id))
/* Notes are allowed. */
#define assert_clean(rig) assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_WARNING))

#define assert_near(value, expected, tolerance)                                                    \
    ck_assert_double_eq_tol((double)(value), (double)(expected), (double)(tolerance))

/* ---- Images ---- */

struct image_statistics {
    double mean;
    double deviation;
    double row_deviation; /* of the rows' means */
    double column_deviation;
    double least;
    double most;
};

uint16_t pixel_at(const mirasim_frame *frame, uint32_t x, uint32_t y);
struct image_statistics frame_statistics(const mirasim_frame *frame);
/* Of a - b. Its deviations are the temporal ones times the root of 2. */
struct image_statistics difference_statistics(const mirasim_frame *a, const mirasim_frame *b);
/* The mean above the black level. */
double frame_signal(const mirasim_frame *frame);
bool same_pixels(const mirasim_frame *a, const mirasim_frame *b);

#endif
