#include "tools/viewer/control_table.h"

#include "sim/core/util.h"

#include <string.h>

/* clang-format off */
#define SET(field, to) {.kind = MOVE_SET, .name = #field, .value = (to)}
#define IS(field, to) {.kind = MOVE_SET, .name = #field, .value = (to), .telling = true}
#define SCALE(field, from, thousandths) \
    {.kind = MOVE_COPY, .name = #field, .value = (thousandths), .source = #from}
#define COPY_TO_B(field) SCALE(field##_B, field, 1000)
#define ONLY_IF(field, is) {.kind = MOVE_ONLY_IF, .name = #field, .value = (is)}
#define PIN(pin, level) {.kind = MOVE_PIN, .name = #pin, .value = (level), .telling = true}
#define RAIL(rail, mv) {.kind = MOVE_RAIL, .name = #rail, .value = (mv), .telling = true}
#define PULSE(pin, us) \
    PIN(pin, 1), {.kind = MOVE_WAIT, .value = (us)}, {.kind = MOVE_RELEASE, .name = #pin}
#define STOP {.kind = MOVE_STOP}
#define START {.kind = MOVE_START}
#define CHOICES(title, ...) &(const struct control){.label = (title), .choices = {__VA_ARGS__}}
#define RANGE(title, ...) &(const struct control){.label = (title), .range = {__VA_ARGS__}}
#define SWITCH(title, field, on) CHOICES(title, {"Off", {IS(field, 0)}}, {"On", {IS(field, on)}})

/* The strobe's width counts sequencer clocks: 187.5 to a microsecond at 1500 Mbit/s. */
#define MATCH_EXPOSURES SCALE(EXP_TIME_S, EXP_TIME_L, 1000), SCALE(ILLUM_WIDTH, EXP_TIME_L, 187500)
#define ACROSS(way) {.kind = (way), .name = "YWIN1_START", .source = "YWIN1_SIZE"}
#define CONTEXT(label, n) {label, {SET(RW_CONTEXT, n), IS(NEXT_ACTIVE_CONTEXT, n)}}

static const struct sensor_controls MIRA016 = {
    .family = "mira016",
    .controls = {
        [CONTROL_EXPOSURE] = RANGE("Exposure", .field = "EXP_TIME_L", .least = 50, .most = 50000,
                                   .after = {ONLY_IF(CTRL_MODE, 2), MATCH_EXPOSURES}),
        [CONTROL_GAIN] = CHOICES("Gain", {"1", {IS(BIAS_RG_MULT, 2)}}, {"2", {IS(BIAS_RG_MULT, 1)}},
                                 {"4", {IS(BIAS_RG_MULT, 0)}}),
        [CONTROL_RATE] = RANGE("Frame rate", .field = "TARGET_FRAME_TIME", .least = 1370,
                               .most = 500000),
        [CONTROL_MIRROR] = SWITCH("Mirror", XMIRROR, 1),
        [CONTROL_FLIP] = CHOICES("Flip", /* the window then starts at its other end */
            {"Off", {SET(PARAM_HOLD, 1), IS(YWIN_DIR, 0), ACROSS(MOVE_BACK), SET(PARAM_HOLD, 0)}},
            {"On", {SET(PARAM_HOLD, 1), IS(YWIN_DIR, 1), ACROSS(MOVE_ON), SET(PARAM_HOLD, 0)}}),
        [CONTROL_PATTERN] = CHOICES("Test pattern", {"Off", {IS(TEST_LVDS, 0)}},
                                    {"Word", {IS(TEST_LVDS, 1)}}, {"Gradient", {IS(TEST_LVDS, 2)}}),
        [CONTROL_TRIGGER] = CHOICES("Trigger",
            {"Free run", {STOP, IS(CTRL_MODE, 3), START}},
            {"Pin", {STOP, IS(CTRL_MODE, 1), SET(NROF_FRAMES, 1), SET(EN_TRIG_ILLUM, 0),
                     SET(TRIG_ILLUM_ON_REQ_1, 0)}}),
        [CONTROL_FEATURE] = CHOICES("Cancellation",
            {"Off", {STOP, SET(CTRL_MODE, 3), START}},
            {"On", {STOP, IS(CTRL_MODE, 2), SET(NROF_FRAMES, 255), MATCH_EXPOSURES,
                    SET(TRIG_ILLUM_ON_REQ_1, 1), SET(EN_TRIG_ILLUM, 1), START}}),
        [CONTROL_CONTEXT] = CHOICES("Context", CONTEXT("0", 0), CONTEXT("1", 1), CONTEXT("2", 2),
                                    CONTEXT("3", 3)),
        [CONTROL_HISTOGRAM] = SWITCH("Statistics", STAT_NROF_HIST, 1)},
    .trigger = {PULSE(REQ_1, 1000)},
    /* Cancellation takes at most 255 frames for each request. */
    .when_armed = {ONLY_IF(CTRL_MODE, 2), START},
    .reset_pin = "RST_N",
    .lanes = {"REQ_1", "EXPOSURE", "TRIG_ILLUM", "GLOB", "READOUT"}};

#define GAIN(label, coarse, fine) {label, {IS(ANALOG_COARSE, coarse), IS(ANALOG_FINE, fine)}}
#define SMARTSENS_CONTROLS(least_lines, most_lines)                                                \
    [CONTROL_RATE] = RANGE("Frame rate", .field = "VTS", .least = (least_lines), .most = 60000),   \
    [CONTROL_EXPOSURE] = RANGE("Exposure", .field = "EXPOSURE", .least = 16,                       \
                               .most = 16 * (most_lines)),                                         \
    [CONTROL_MIRROR] = SWITCH("Mirror", MIRROR, 3),                                                \
    [CONTROL_FLIP] = SWITCH("Flip", FLIP, 3),                                                      \
    [CONTROL_PATTERN] = CHOICES("Test pattern", {"Off", {IS(GREY_RAMP, 0)}},                       \
                                {"Ramp", {IS(GREY_RAMP, 1)}})

static const struct sensor_controls MIRA030 = {
    .family = "mira030",
    .controls = {
        SMARTSENS_CONTROLS(500, 2900),
        [CONTROL_GAIN] = CHOICES("Gain", GAIN("1", 0x03, 0x10), GAIN("1.5", 0x03, 0x18),
                                 GAIN("2", 0x07, 0x10), GAIN("3", 0x07, 0x18),
                                 GAIN("4", 0x0F, 0x10), GAIN("6", 0x0F, 0x18),
                                 GAIN("8", 0x1F, 0x10), GAIN("15.5", 0x1F, 0x1F)),
        [CONTROL_TRIGGER] = CHOICES("Trigger", {"Free run", {STOP, IS(TRIGGER_EN, 0), START}},
                                    {"Pin", {STOP, IS(TRIGGER_EN, 1), START}})},
    .trigger = {PULSE(TRIG, 100)},
    .lanes = {"TRIG", "EXPOSURE", "LEDSTROBE", "READOUT"}};

static const struct sensor_controls MIRA130 = {
    .family = "mira130",
    .controls = {
        SMARTSENS_CONTROLS(1350, 5390),
        [CONTROL_GAIN] = CHOICES("Gain", GAIN("1", 0x03, 0x20), GAIN("1.5", 0x03, 0x30),
                                 GAIN("1.8", 0x23, 0x20), GAIN("2.7", 0x23, 0x30),
                                 GAIN("3.6", 0x27, 0x20), GAIN("7.3", 0x2F, 0x20),
                                 GAIN("14.5", 0x3F, 0x20), GAIN("28.5", 0x3F, 0x3F)),
        [CONTROL_TRIGGER] = CHOICES("Trigger", {"Free run", {STOP, IS(TRIGGER_EN, 0), START}},
                                    {"Pin", {STOP, SET(FSYNC_PAD, 1), IS(TRIGGER_EN, 1), START}}),
        [CONTROL_FEATURE] = SWITCH("HDR", HDR_EN, 1)},
    .trigger = {PULSE(TRIGL, 100)},
    .reset_pin = "XSHUTDOWN",
    .lanes = {"TRIGL", "EXPOSURE", "LEDSTROBE", "READOUT", "FSYNC"}};

static const struct sensor_controls MIRA220 = {
    .family = "mira220",
    .controls = {
        [CONTROL_EXPOSURE] = RANGE("Exposure", .field = "EXP_TIME", .least = 1, .most = 4200),
        [CONTROL_GAIN] = CHOICES("Gain", {"1", {IS(ANALOG_GAIN, 8)}}, {"2", {IS(ANALOG_GAIN, 4)}},
                                 {"4", {IS(ANALOG_GAIN, 2)}}),
        [CONTROL_RATE] = RANGE("Frame rate", .field = "VBLANK", .least = 18, .most = 62600,
                               .plus = "VSIZE1"),
        [CONTROL_MIRROR] = SWITCH("Mirror", HFLIP, 1),
        [CONTROL_FLIP] = SWITCH("Flip", VFLIP, 1),
        [CONTROL_PATTERN] = CHOICES("Test pattern", {"Off", {IS(TEST_PATTERN_CFG, 0)}},
                                    {"Vertical", {IS(TEST_PATTERN_CFG, 0x01)}},
                                    {"Diagonal", {IS(TEST_PATTERN_CFG, 0x11)}},
                                    {"Walking", {IS(TEST_PATTERN_CFG, 0x41)}}),
        [CONTROL_TRIGGER] = CHOICES("Trigger", {"Free run", {STOP, START}},
                                    {"Pin", {STOP, SET(EXT_EXP_PW_SEL, 1), IS(IMAGER_STATE, 8)}}),
        [CONTROL_CONTEXT] = CHOICES("Context", {"A", {SET(CONTEXT_SEL, 2)}},
                                    {"B", {IS(CONTEXT_SEL, 3)}}),
        [CONTROL_HISTOGRAM] = CHOICES("Statistics",
            {"Off", {SET(PIXEL_DATA_SUPP, 0), SET(HIST_EN, 0)}},
            {"On", {IS(HIST_EN, 1), IS(PIXEL_DATA_SUPP, 2)}})},
    .trigger = {PULSE(REQ_EXP, 1000)},
    .context_b = "CONTEXT_SEL",
    /* B resets to three slivers, so until it is set up it gets A with half the exposure. */
    .before_context = {ONLY_IF(VSIZE1_B, 10), COPY_TO_B(VSTART1), COPY_TO_B(VSIZE1),
                       COPY_TO_B(VSIZE2), COPY_TO_B(VSIZE3), COPY_TO_B(HSTART), COPY_TO_B(HSIZE),
                       COPY_TO_B(HFLIP), COPY_TO_B(ROW_LENGTH), COPY_TO_B(VBLANK),
                       COPY_TO_B(ANALOG_GAIN), SCALE(EXP_TIME_B, EXP_TIME, 500)},
    .reset_pin = "ARST_N",
    .lanes = {"REQ_EXP", "EXPOSURE", "ILLUM_TRIGGER", "GLOB", "READOUT"}};

static const struct sensor_controls NANEYE = {
    .family = "naneye",
    .controls = {
        [CONTROL_EXPOSURE] = RANGE("Exposure", .field = "ROWS_IN_RESET", .least = 248, .most = 0,
                                   .origin = 250),
        [CONTROL_GAIN] = CHOICES("Gain", {"0.8", {IS(INVERSE_GAIN, 3)}}, {"1", {IS(INVERSE_GAIN, 2)}},
                                 {"1.3", {IS(INVERSE_GAIN, 1)}}, {"2.1", {IS(INVERSE_GAIN, 0)}}),
        /* Its oscillator follows the supply. */
        [CONTROL_RATE] = CHOICES("Frame rate", {"1.6 V", {RAIL(VDDD, 1600)}},
                                 {"1.8 V", {RAIL(VDDD, 1800)}}, {"2.1 V", {RAIL(VDDD, 2100)}},
                                 {"2.4 V", {RAIL(VDDD, 2400)}}),
        [CONTROL_FEATURE] = CHOICES("LED", {"Off", {PIN(LED, 0)}}, {"On", {PIN(LED, 1)}})},
    .lanes = {"SYNC", "READOUT", "CONFIG", "SCL", "LED_LIT"}};
/* clang-format on */

const struct sensor_controls *control_table_find(const mirasim_model *model)
{
    static const struct sensor_controls *const TABLE[] = {&MIRA016, &MIRA030, &MIRA130, &MIRA220,
                                                          &NANEYE};
    static const struct sensor_controls NONE = {.lanes = {"EXPOSURE", "READOUT"}};
    const char *name = mirasim_model_description(model)->name;
    for (size_t i = 0; i < COUNT_OF(TABLE); i++) {
        if (strncmp(name, TABLE[i]->family, strlen(TABLE[i]->family)) == 0) {
            return TABLE[i];
        }
    }
    return &NONE;
}
