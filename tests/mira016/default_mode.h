/* The preset "default", and its times by the formulas of vendor code. */
#ifndef TESTS_MIRA016_DEFAULT_MODE_H
#define TESTS_MIRA016_DEFAULT_MODE_H

#include "sim/core/util.h"
#include "tests/support/steps.h"

#define US(ps) ((double)(ps) / MIRASIM_US)
#define CYCLE_US (1 / 24.0 + 1e-5)
#define ROW_US (1092 * 8 / 1500.0)
#define GLOB_US 68
#define READOUT_US (411 * ROW_US)
#define LAG_US (6982 * 8 / 1500.0)
/* The scene "flat" in 1 ms, and the codes that an electron gives at 10 bits and the vendor's 1x. */
#define FLAT_E 4000
#define CODES_PER_E (1023 / 10500.0)

#define REQUEST "CMD_REQ_1=1 CMD_REQ_1=0 "
#define HALT "CMD_HALT_BLOCK=1 CMD_HALT_BLOCK=0 "
#define SINGLE_PIN "SINGLE_PIN_CTRL=1 CTRL_MODE=0 "

/* Idle after these steps, with its signals recorded from then on. */
static inline struct rig *rig_with(const char *steps)
{
    struct rig *rig = rig_with_preset("mira016", "default");
    rig_steps(rig, steps);
    rig_record_signals(rig);
    return rig;
}

static inline double rise_us(const struct rig *rig, const char *signal, size_t index)
{
    return US(rig_edge_ps(rig, signal, 1, index));
}

static inline double fall_us(const struct rig *rig, const char *signal, size_t index)
{
    return US(rig_edge_ps(rig, signal, 0, index));
}

static inline double high_us(const struct rig *rig, const char *signal, size_t index)
{
    return fall_us(rig, signal, index) - rise_us(rig, signal, index);
}

/* From the frame before to this one. */
static inline double interval_us(const struct rig *rig, size_t frame)
{
    return US(rig_frame(rig, frame)->start_ps - rig_frame(rig, frame - 1)->start_ps);
}

#endif
