/* A mode small enough to keep the tests of the Mira030 and the Mira130 quick. */
#ifndef TESTS_SMARTSENS_SMALL_MODE_H
#define TESTS_SMARTSENS_SMALL_MODE_H

#include "tests/support/steps.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Loop tests count through these. */
enum part { MIRA030, MIRA130, BOTH };

enum {
    WIDTH = 64,
    HEIGHT = 32,
    AREA_ROWS = 40,
    OFFSET = 4,
    FRAME_LINES = 200,
    EXPOSURE_LINES = 30
};
#define LINE_PS (10 * MIRASIM_US)
#define FRAME_PS (FRAME_LINES * LINE_PS)
/* An edge waits for the next cycle of the system clock. */
#define CYCLE_PS 14000

static inline const char *model_name(int part)
{
    return part == MIRA030 ? "mira030" : "mira130";
}

static inline const char *trigger_pin(int part)
{
    return part == MIRA030 ? "TRIG" : "TRIGL";
}

static inline void set_small_mode(struct rig *rig, int part)
{
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, "default"));
    rig_steps(rig, "AREA_X_START=300 AREA_X_END=371 AREA_Y_START=400 AREA_Y_END=439 X_OFFSET=4 "
                   "Y_OFFSET=4 WIDTH=64 HEIGHT=32 VTS=200 EXPOSURE=480");
    rig_set(rig, "HTS", part == MIRA030 ? 720 : 1215);
}

static inline struct rig *small_rig(int part)
{
    struct rig *rig = rig_powered(model_name(part));
    set_small_mode(rig, part);
    return rig;
}

static inline struct rig *ideal_rig(int part)
{
    struct rig *rig = small_rig(part);
    rig_noise(rig, false);
    return rig;
}

static inline const mirasim_frame *snap_after(struct rig *rig, const char *steps)
{
    rig_steps(rig, steps);
    return rig_snap(rig);
}

static inline void arm(struct rig *rig, int part)
{
    rig_steps(rig, part == MIRA030 ? "0x3222=2 0x0100=1" : "0x300A=0x62 0x3222=2 0x0100=1");
}

static inline uint64_t last_period_ps(const struct rig *rig)
{
    return rig_frame(rig, rig->frames.count - 1)->start_ps -
           rig_frame(rig, rig->frames.count - 2)->start_ps;
}

#endif
