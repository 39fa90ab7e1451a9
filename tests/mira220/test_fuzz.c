/*
 * Random register and pin traffic. Whatever it does, time never runs backwards on any output, a
 * wait ends, and a reset brings back a working sensor. MIRASIM_FUZZ_SEEDS asks for a longer run.
 */
#include "tests/mira220/small_mode.h"
#include "tests/support/fuzz.h"

static void write_random_field(struct rig *rig, uint64_t *seed, bool of_the_timing)
{
    static const char *const TIMING[] = {
        "ROW_LENGTH",    "VSIZE1",          "VSIZE2",       "HSIZE",       "HSTART",
        "MIPI_HSIZE",    "VBLANK",          "EXP_TIME",     "CONTEXT_SEL", "EXT_CONTROL",
        "EXT_EXP_DELAY", "IMAGER_RUN_CONT", "NB_OF_FRAMES", "CMD_REQ_EXP", "CMD_REQ_FRAME",
        "MIPI_PLL_MULT", "ILLUM_DELAY",     "ILLUM_POL",    "ROW_LENGTH_B"};
    const mirasim_model *model = mirasim_sensor_model(rig->sensor);
    const mirasim_field *field =
        of_the_timing ? mirasim_model_find_field(model, PICK(seed, TIMING)) : NULL;
    while (field == NULL) {
        field = mirasim_model_field_at(model, random_next(seed) % 256);
    }
    mirasim_sensor_write_field(rig->sensor, field->name, random_value(seed, field));
}

static void disturb_power(struct rig *rig, uint64_t *seed)
{
    static const uint32_t CLOCKS[] = {0, 1000000, 38400000, 38400000, 1000000000};
    switch (random_next(seed) % 4) {
    case 0:
        mirasim_sensor_set_clock_hz(rig->sensor, PICK(seed, CLOCKS));
        break;
    case 1:
        mirasim_sensor_set_rail_mv(rig->sensor, "VDD18", random_next(seed) % 4000);
        break;
    default:
        mirasim_sensor_power_up(rig->sensor, 0);
        set_small_mode(rig);
    }
}

/* Calls may fail here: the sensor is often in reset, and a wired pin refuses the host. */
static void take_random_step(struct rig *rig, uint64_t *seed)
{
    static const uint8_t STATES[] = {0x02, 0x04, 0x08, 0x08, 0x10, 0x3F};
    const uint32_t choice = random_next(seed) % 100;
    if (choice < 35) {
        write_random_field(rig, seed, choice < 15);
    } else if (choice < 43) {
        mirasim_sensor_write_field(rig->sensor, "IMAGER_STATE", PICK(seed, STATES));
    } else if (choice < 51) {
        mirasim_sensor_start(rig->sensor);
    } else if (choice < 71) {
        mirasim_sensor_set_pin(rig->sensor, choice & 1 ? "REQ_EXP" : "REQ_FRAME", choice & 2);
    } else if (choice < 89) {
        rig_wait_ps(rig, random_next(seed) >> random_next(seed) % 8);
    } else if (choice < 96) {
        const mirasim_status status = mirasim_sensor_wait_frames(rig->sensor, 1);
        ck_assert(status == MIRASIM_OK || status == MIRASIM_ERROR_NO_FRAME);
    } else {
        disturb_power(rig, seed);
    }
}

START_TEST(random_traffic_does_no_lasting_harm)
{
    uint64_t seed = 1000 + _i;
    struct watch watch = {0};
    struct rig *rig = small_variant(_i % 2 ? "mira220" : "mira220-rgbir");
    rig_noise(rig, _i % 8 == 0);
    rig_skip_pixels(rig);
    watch_outputs(rig, &watch);
    if (_i % 3 == 0) {
        rig_ok(rig, mirasim_sensor_wire_pin(rig->sensor, _i & 1 ? "READ_TRIGGER" : "ILLUM_TRIGGER",
                                            rig->sensor, _i & 2 ? "REQ_EXP" : "REQ_FRAME"));
    }
    for (int step = 0; step < 300; step++) {
        take_random_step(rig, &seed);
    }
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    set_small_mode(rig);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->complete && frame->width == WIDTH && frame->height == HEIGHT);
    ck_assert_uint_eq(frame->period_ps, FRAME_PS);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_traffic_does_no_lasting_harm, 0, fuzz_seed_count());
}
