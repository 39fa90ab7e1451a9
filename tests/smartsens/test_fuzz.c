/*
 * Random register and pin traffic. Whatever it does, time never runs backwards on any output, a
 * wait ends, and a reset brings back a working sensor. MIRASIM_FUZZ_SEEDS asks for a longer run.
 */
#include "tests/smartsens/small_mode.h"
#include "tests/support/fuzz.h"

static void write_some_field(struct rig *rig, uint64_t *seed, bool often_used)
{
    static const char *const OFTEN_USED[] = {"HTS",
                                             "VTS",
                                             "EXPOSURE",
                                             "WIDTH",
                                             "HEIGHT",
                                             "Y_OFFSET",
                                             "X_OFFSET",
                                             "ROW_STEP",
                                             "REG_3221",
                                             "TRIGGER_EN",
                                             "LVDS_EN",
                                             "LVDS_SELECT",
                                             "MIPI_RESET",
                                             "HDR_EN",
                                             "HBIN_EN",
                                             "VBIN_EN",
                                             "HDR_POINT_READ",
                                             "FSYNC_PAD",
                                             "FSYNC_OUT_EN",
                                             "FSYNC_ROW",
                                             "AREA_X_END",
                                             "LINK_PLL_RATIOS",
                                             "SYSTEM_PLL_RATIOS"};
    const mirasim_model *model = mirasim_sensor_model(rig->sensor);
    const mirasim_field *field = NULL;
    while (field == NULL) {
        field = often_used ? mirasim_model_find_field(model, PICK(seed, OFTEN_USED))
                           : mirasim_model_field_at(model, random_next(seed) % 128);
    }
    mirasim_sensor_write_field(rig->sensor, field->name, random_value(seed, field));
}

static void write_command(struct rig *rig, uint64_t *seed)
{
    static const uint16_t WRITES[][2] = {
        {0x3812, 0x00}, {0x3812, 0x30}, {0x3812, 0x30}, {0x3800, 0x00},
        {0x3800, 0x10}, {0x3800, 0x10}, {0x3800, 0x40}, {0x3800, 0x60},
        {0x301C, 0xB4}, {0x301C, 0x78}, {0x300A, 0x62}, {0x3222, 0x02},
        {0x3222, 0x30}, {0x3223, 0x44}, {0x3231, 0x28}, {0x0100, 0x00}};
    const uint16_t *write = PICK(seed, WRITES);
    mirasim_sensor_write(rig->sensor, write[0], &(uint8_t){(uint8_t)write[1]}, 1);
}

/* Calls may fail here: the sensor is often off, and a wired pin refuses the host. */
static void take_some_step(struct rig *rig, int part, uint64_t *seed)
{
    static const uint32_t CLOCKS[] = {0, 1000000, 24000000, 27000000, 1000000000};
    const char *const pins[] = {trigger_pin(part), trigger_pin(part), "FSYNC", "TRIGS"};
    const uint32_t choice = random_next(seed) % 100;
    if (choice < 30) {
        write_some_field(rig, seed, choice < 15);
    } else if (choice < 45) {
        write_command(rig, seed);
    } else if (choice < 53) {
        mirasim_sensor_start(rig->sensor);
    } else if (choice < 71) {
        mirasim_sensor_set_pin(rig->sensor, PICK(seed, pins), choice & 1);
    } else if (choice < 87) {
        rig_wait_ps(rig, random_next(seed) >> random_next(seed) % 8);
    } else if (choice < 95) {
        const mirasim_status status = mirasim_sensor_wait_frames(rig->sensor, 1);
        ck_assert(status == MIRASIM_OK || status == MIRASIM_ERROR_NO_FRAME);
    } else if (choice == 95) {
        mirasim_sensor_set_clock_hz(rig->sensor, PICK(seed, CLOCKS));
    } else if (choice == 96) {
        mirasim_sensor_set_rail_mv(rig->sensor, "DVDD", random_next(seed) % 4000);
    } else {
        mirasim_sensor_power_up(rig->sensor, 0);
        set_small_mode(rig, part);
    }
}

START_TEST(random_traffic_does_no_lasting_harm)
{
    const int part = _i % BOTH;
    uint64_t seed = 3000 + _i;
    struct watch watch = {0};
    struct rig *rig = small_rig(part);
    rig_noise(rig, _i % 7 == 0);
    rig_skip_pixels(rig);
    watch_outputs(rig, &watch);
    if (_i % 3 == 0) {
        rig_ok(rig,
               mirasim_sensor_wire_pin(rig->sensor, "LEDSTROBE", rig->sensor, trigger_pin(part)));
    }
    for (int step = 0; step < 300; step++) {
        take_some_step(rig, part, &seed);
    }
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    set_small_mode(rig, part);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->complete && frame->width == WIDTH && frame->period_ps == FRAME_PS);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_traffic_does_no_lasting_harm, 0, fuzz_seed_count());
}
