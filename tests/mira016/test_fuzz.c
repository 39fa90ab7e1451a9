/* Random register and pin traffic: time keeps its order, waits end, and a reset mends it all. */
#include "tests/mira016/default_mode.h"
#include "tests/support/fuzz.h"

static void bring_up(struct rig *rig)
{
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, "360fps"));
    rig_steps(rig, "YWIN1_SIZE=16 XWIN_RIGHT=45 EXP_TIME_L=100 TARGET_FRAME_TIME=400");
}

static void write_field(struct rig *rig, uint64_t *seed, bool of_the_timing)
{
    static const char *const TIMING[] = {
        "CTRL_MODE",           "CTRL_MODE",           "SINGLE_PIN_CTRL",      "CMD_REQ_1",
        "CMD_REQ_2",           "CMD_HALT_BLOCK",      "NROF_FRAMES",          "EXP_TIME_S",
        "EXP_TIME_L",          "GLOB_TIME",           "ROW_LENGTH",           "READOUT_DELAY",
        "EN_TRIG_ILLUM",       "ILLUM_DELAY",         "EN_TRIG_SYNC",         "PARAM_HOLD",
        "EN_AUTO_LPS_TRANS",   "EN_EVENT_DETECTION",  "EN_AUTO_CNTXT_SWITCH", "MIN_FLAGGED_TILES",
        "NEXT_ACTIVE_CONTEXT", "DISABLE_CONTEXTSYNC", "TARGET_FRAME_TIME"};
    const mirasim_model *model = mirasim_sensor_model(rig->sensor);
    const mirasim_field *field = mirasim_model_find_field(model, PICK(seed, TIMING));
    while (!of_the_timing &&
           (field = mirasim_model_field_at(model, random_next(seed) % 256)) == NULL) {
    }
    uint32_t value = random_value(seed, field);
    /* A packet type below 0x10 makes a header that belies its packet, as it should. */
    value |= field->address == 0x0168 || field->address == 0x0169 ? 0x10 : 0;
    mirasim_sensor_write_field(rig->sensor, field->name, value);
}

/* Calls may fail here: the sensor is often in reset. */
static void take_step(struct rig *rig, uint64_t *seed)
{
    static const uint32_t CLOCKS[] = {0, 1000000, 12000000, 24000000, 1000000000};
    const uint32_t choice = random_next(seed) % 100;
    if (choice < 45) {
        write_field(rig, seed, choice < 20);
    } else if (choice < 52) {
        mirasim_sensor_start(rig->sensor);
    } else if (choice < 68) {
        rig_pin(rig, "REQ_1", choice & 1);
    } else if (choice < 88) {
        rig_wait_ps(rig, random_next(seed) >> random_next(seed) % 8);
    } else if (choice < 96) {
        const mirasim_status status = mirasim_sensor_wait_frames(rig->sensor, 1);
        ck_assert(status == MIRASIM_OK || status == MIRASIM_ERROR_NO_FRAME);
    } else if (choice < 97) {
        mirasim_sensor_set_clock_hz(rig->sensor, PICK(seed, CLOCKS));
    } else if (choice < 98) {
        mirasim_sensor_set_rail_mv(rig->sensor, "VDD28", random_next(seed) % 4000);
    } else {
        bring_up(rig);
    }
}

START_TEST(random_traffic_does_no_lasting_harm)
{
    uint64_t seed = 16000 + _i;
    struct watch watch = {0};
    struct rig *rig = rig_unpowered("mira016");
    rig_skip_pixels(rig);
    watch_outputs(rig, &watch);
    bring_up(rig);
    for (int step = 0; step < 300; step++) {
        take_step(rig, &seed);
    }
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    rig_steps(rig, "us=5000");
    bring_up(rig);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->complete && frame->width == 32 && frame->height == 16);
    ck_assert_uint_eq(frame->period_ps, 400 * MIRASIM_US);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_traffic_does_no_lasting_harm, 0, fuzz_seed_count());
}
