/*
 * NanEye: 249 x 250, rolling shutter, self-timed, on one pair that carries Manchester data out and
 * the configuration in.
 *
 *   Rail     VDDD
 *   Two-way  SDA (DATA+), SCL (DATA-). They show the host's levels; the chips come as packets.
 *   Input    LED, the LED ring's supply
 *   Output   LED_LIT, which strobed lights follow
 *
 * Not emulated: currents, the cable, and supply noise. Section numbers are those of datasheet
 * DS000501 v2-02.
 */
#ifndef MODELS_NANEYE_NANEYE_H
#define MODELS_NANEYE_NANEYE_H

#include "sim/board/model.h"
#include "sim/core/util.h"
#include "sim/link/manchester_transmitter.h"

enum naneye_field {
#define FIELD(name, ...) name,
#include "models/naneye/fields.def"
#undef FIELD
    FIELD_COUNT
};

enum naneye_rule {
#define RULE(name, ...) name,
#include "models/naneye/rules.def"
#undef RULE
    RULE_COUNT
};

enum naneye_signal {
    VDDD,
    SDA,
    SCL,
    LED,
    LED_LIT,
    STATE_SYNC,
    STATE_READOUT,
    STATE_CONFIG,
    SIGNAL_COUNT
};

enum naneye_variant { VARIANT_MONO, VARIANT_RGB, VARIANT_COUNT };

enum { ADVISED_VRST_PIXEL = 1, ADVISED_VREF_CDS = 2, USUAL_OFFSET = 1 };

enum naneye_phase { PHASE_OFF, PHASE_POWER_ON_RESET, PHASE_SYNC, PHASE_READOUT, PHASE_CONFIG };

/* The input shift register of section 7.4.2. */
struct shifter {
    uint32_t bits;
    uint32_t count;
    bool scl;
    bool sda;
    /* Of the last rising edge of SCL and the last change of SDA; 0 for none. */
    uint64_t rise_ps;
    uint64_t sda_ps;
};

/* What the host does to the pair, and from which chip of the cycle on. */
struct host_drive {
    enum drive sda;
    enum drive scl;
    uint32_t since_chip;
    /* The contention that is yet to be reported. */
    uint32_t overridden_chips;
    bool sda_overrode;
    bool scl_overrode;
};

struct naneye {
    struct chip *chip;
    enum naneye_phase phase;
    struct event phase_ends;
    uint64_t cycles; /* begun since power-up */

    /* The oscillator counts chips, and had counted first_chip when this cycle began. */
    struct clock clock;
    int64_t first_chip;
    struct manchester_cycle cycle;
    uint64_t line_free_ps; /* the end of the last packet */

    uint32_t integrating_rows_in_reset; /* what the next frame's rows were reset by */
    bool written;
    struct shifter shifter;
    struct host_drive host;
};

static inline uint32_t get(const struct naneye *sensor, enum naneye_field field)
{
    return register_bank_get(sensor->chip->bank, field);
}

static inline uint32_t level(const struct naneye *sensor, enum naneye_signal signal)
{
    return sensor->chip->signals[signal].public.value;
}

static inline uint64_t now_ps(const struct naneye *sensor)
{
    return sensor->chip->timeline->now_ps;
}

/* tables.c */
extern const struct field NANEYE_FIELDS[FIELD_COUNT];
extern const mirasim_rule NANEYE_RULES[RULE_COUNT];
extern const struct pixel_physics NANEYE_PHYSICS[VARIANT_COUNT];

/* oscillator.c */
double naneye_frame_rate(const struct naneye *sensor);

/* frame.c: of the frame whose first row is read now */
struct frame_plan naneye_plan_frame(const struct naneye *sensor);

/* sequencer.c */
void naneye_sequencer_init(struct naneye *sensor);
void naneye_power_on(struct naneye *sensor);
void naneye_power_off(struct naneye *sensor);
/* After a change of supply or temperature. */
void naneye_retune(struct naneye *sensor);

/* configuration.c */
void naneye_pair_changed(struct naneye *sensor);
/* Marks the chips that the host has overridden up to this one, and reports them. */
void naneye_settle_contention(struct naneye *sensor, uint32_t end_chip);
void naneye_window_closes(struct naneye *sensor);
mirasim_status naneye_host_write(void *state, uint16_t address, const uint8_t *data, size_t size);

#endif
