/* The datasheet's constants, and a mode small enough to keep the Mira220's tests quick. */
#ifndef TESTS_MIRA220_SMALL_MODE_H
#define TESTS_MIRA220_SMALL_MODE_H

#include "tests/support/rig.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define CYCLE_PS (1e12 / 38.4e6)
#define ROW_PS UINT64_C(7812500) /* 300 cycles */
#define GLOB_PS (1928 * CYCLE_PS)
/* Section 7.6.4. */
#define START_LAG_PS UINT64_C(2015000)
#define OVERLAP_PS (UINT64_C(20110000) - START_LAG_PS)

/* Sequential: 1 ms of exposure in a frame of 1.8 ms. */
enum { WIDTH = 64, HEIGHT = 32, BLANK_ROWS = 200, EXPOSURE_ROWS = 128 };
#define FRAME_PS ((HEIGHT + BLANK_ROWS) * ROW_PS)

static inline void set_window(struct rig *rig, uint32_t x, uint32_t y, uint32_t width,
                              uint32_t height)
{
    rig_set(rig, "HSTART", x / 2);
    rig_set(rig, "HSIZE", width / 2);
    rig_set(rig, "MIPI_HSIZE", width);
    rig_set(rig, "VSTART1", y);
    rig_set(rig, "VSIZE1", height);
}

static inline void set_central_window(struct rig *rig, uint32_t width, uint32_t height)
{
    set_window(rig, (1600 - width) / 2, (1400 - height) / 2, width, height);
}

static inline void set_small_mode(struct rig *rig)
{
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, "default"));
    set_central_window(rig, WIDTH, HEIGHT);
    rig_set(rig, "VBLANK", BLANK_ROWS);
}

static inline struct rig *small_variant(const char *model)
{
    struct rig *rig = rig_powered(model);
    set_small_mode(rig);
    return rig;
}

static inline struct rig *small_rig(void)
{
    return small_variant("mira220");
}

static inline struct rig *ideal_rig(void)
{
    struct rig *rig = small_rig();
    rig_noise(rig, false);
    return rig;
}

/* Table 28. */
static inline void set_depth(struct rig *rig, uint32_t bits)
{
    rig_write(rig, 0x209E, bits == 12 ? 2 : bits == 10 ? 4 : 6);
    rig_write(rig, 0x208D, bits == 12 ? 4 : bits == 10 ? 2 : 1);
}

/* Table 12: bit 6 chooses two pins, bit 0 the exposure from EXP_TIME. */
enum slave_control { ONE_PIN = 0x00, ONE_PIN_TIMED = 0x01, TWO_PINS = 0x40, TWO_PINS_TIMED = 0x41 };

static inline void arm(struct rig *rig, enum slave_control control)
{
    rig_write(rig, 0x1001, control);
    rig_write(rig, 0x1003, 0x08);
}

/* A uniform scene under one light, whose other keys are given. */
#define UNIFORM_SCENE(keys)                                                                        \
    "{\"format\": 1, \"lights\": [{\"irradiance_w_m2\": 3, " keys "}],"                            \
    "\"objects\": [{\"shape\": \"backdrop\", \"reflectance\": 1}]}"

#endif
