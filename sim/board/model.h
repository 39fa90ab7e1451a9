/* What a sensor model gives the board, and what the board lends it in return. */
#ifndef SIM_BOARD_MODEL_H
#define SIM_BOARD_MODEL_H

#include "sim/core/error.h"
#include "sim/core/otp.h"
#include "sim/core/registers.h"
#include "sim/core/signal.h"
#include "sim/core/timeline.h"
#include "sim/link/transmitter.h"
#include "sim/pixel/pipeline.h"

/* ---- Lent to a model ---- */

struct chip {
    struct timeline *timeline;
    struct signal *signals; /* in the order of the model's table */
    struct register_bank *bank;
    struct otp *otp;
    uint32_t index; /* on the board */
    double temperature_c;
    bool was_started; /* the model sets it when told to start, or armed */
    bool pll_broken;  /* MIRASIM_FAULT_PLL_LOCK */
    mirasim_sensor *sensor;
};

enum drive { DRIVE_RELEASED, DRIVE_LOW, DRIVE_HIGH };

/* What the outside does to an input or a two-way pin. */
enum drive chip_outside_drive(const struct chip *chip, size_t signal);
/* Of a two-way pin. */
void chip_drive_pin(struct chip *chip, size_t signal, enum drive drive);

/* Raises the model's rule of this index, with the values involved and the remedy. */
void chip_report(struct chip *chip, size_t rule, const char *format, ...) PRINTF_LIKE(3, 4);

uint64_t chip_die_seed(const struct chip *chip);

/* Reset values, and the bus pointer at 0. */
void chip_reset_registers(struct chip *chip);

/* Takes effect when the frame on the link, if any, has ended or been broken off. */
void chip_configure_link(struct chip *chip, const struct dphy_settings *settings);
/* False while a frame, an initialisation or a calibration still holds the link. */
bool chip_link_free(const struct chip *chip);
/* These two send a frame whose first row is read now. The link must be ready and free. */
void chip_begin_link_frame(struct chip *chip, const struct frame_plan *plan,
                           const struct link_frame *frame);
void chip_begin_frame(struct chip *chip, const struct frame_plan *plan,
                      const struct csi2_format *format);
/* These three return whether there was a frame to change. */
bool chip_change_span(struct chip *chip, const struct span_plan *span); /* from the next row on */
bool chip_cut_frame(struct chip *chip);                                 /* with a Frame End */
bool chip_break_frame(struct chip *chip);                               /* without */
bool chip_sending_frame(const struct chip *chip);
/* For a clock that changes its rate: stretches the frame on the link evenly, to end then. */
void chip_retime_frame(struct chip *chip, uint64_t end_ps);
/* Of the frame on the link. Its sizes and times must stay as they are. */
struct link_frame *chip_link_frame(struct chip *chip);
/* For a link that is never silent: what it sent between frames, once that has ended. */
void chip_send_packet(struct chip *chip, const mirasim_packet *packet);

/* For host_write(): sets the board's sentence, and returns the status. */
mirasim_status chip_fail(const struct chip *chip, mirasim_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* ---- Given by a model ---- */

struct signal_spec {
    const char *name;
    mirasim_signal_kind kind;
};

enum step_kind { STEP_END, STEP_FIELD, STEP_SIGNAL, STEP_CLOCK_ON, STEP_WAIT_US };

/* One step of a ready-made sequence, such as a preset. */
struct step {
    enum step_kind kind;
    uint32_t target; /* a field or a signal, by index */
    uint32_t value;
};

/* clang-format off */
#define SET(field, value) {STEP_FIELD, field, value}
#define DRIVE(signal, value) {STEP_SIGNAL, signal, value}
#define CLOCK_ON {STEP_CLOCK_ON, 0, 0}
#define WAIT_US(microseconds) {STEP_WAIT_US, 0, microseconds}
#define DONE {STEP_END, 0, 0}
/* clang-format on */

enum { PRESET_PARTS = 4 };

struct preset {
    mirasim_description description;
    /* Run in turn; those not needed are NULL. */
    const struct step *parts[PRESET_PARTS];
    const char *scene; /* a built-in one that shows it off, or NULL */
};

#define NO_SIGNAL SIZE_MAX

/* A part. Its variants differ only in their mirasim_model. */
struct part {
    const struct field *fields;
    size_t field_count;
    const mirasim_rule *rules;
    size_t rule_count;
    const struct signal_spec *signals;
    size_t signal_count;
    size_t clock_signal; /* these two may be NO_SIGNAL */
    size_t strobe_signal;
    const struct preset *presets; /* the first is "default" */
    size_t preset_count;
    const struct step *power_up;
    const struct step *power_down;
    const struct step *start;
    const struct step *stop;
    uint32_t usual_clock_hz;
    uint32_t max_i2c_hz;
    uint32_t otp_words;
    size_t bank_select; /* a field; used only if some field is in a bank */

    /* Each function below gets this many bytes, zeroed before init(). */
    size_t state_size;
    void (*init)(void *state, struct chip *chip, const mirasim_model *model);
    /* A rail, the clock, an input, or what the outside does to a two-way pin. */
    void (*signal_changed)(void *state, size_t signal);
    void (*temperature_changed)(void *state);

    /*
     * Only for a part that is not on the bus, where the rest of this group is NULL: does what its
     * host would do to write these bytes, through the public API.
     */
    mirasim_status (*host_write)(void *state, uint16_t address, const uint8_t *data, size_t size);
    uint8_t (*i2c_address)(const void *state);
    bool (*i2c_select)(void *state, uint8_t address, bool read);
    /* Both NULL without banks: where an address leads now, and which copy of a field the bus sees.
     */
    uint16_t (*locate)(const void *state, uint16_t address);
    uint32_t (*visible_copy)(const void *state);
    /* After the bank has taken the byte; previous is what the register held. */
    void (*register_written)(void *state, uint16_t address, uint8_t value, uint8_t previous);
    void (*register_was_read)(void *state, uint16_t address);

    mirasim_activity (*activity)(const void *state);
    /* False if a frame is on its way. */
    bool (*explain_no_frame)(const void *state, struct error *why);
    /* Up to CSI2_MAX_EMBEDDED_SIZE bytes. */
    void (*write_statistics)(const struct histogram *histogram, uint8_t *payload);
    /* When a frame whose plan has tiles has ended, and the link is free. */
    void (*tiles_summed)(void *state, const struct statistics *statistics);
};

struct mirasim_model {
    mirasim_description description;
    const struct part *part;
    const struct pixel_physics *physics;
    uint32_t variant; /* the part's own business */
};

/* Defined beside the models; ends with NULL. */
extern const mirasim_model *const MODEL_CATALOG[];

#endif
