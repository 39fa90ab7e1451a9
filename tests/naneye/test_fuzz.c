/* Random traffic on the supply and the pair must never crash, hang or turn time back. */
#include "tests/naneye/line.h"
#include "tests/support/fuzz.h"

static void do_something(struct rig *rig, uint64_t *seed)
{
    const uint32_t supplies[] = {0, 1279, 1280, 1600, 2100, 2101, 2400, 3000, UINT32_MAX};
    const uint64_t waits_ps[] = {1, MIRASIM_NS, MIRASIM_US, 69 * MIRASIM_US, 7 * MIRASIM_MS};
    const char *const pins[] = {"SDA", "SCL", "LED"};
    const uint32_t value = random_next(seed);
    switch (random_next(seed) % 10) {
    case 0:
    case 1:
        rig_ok(rig, mirasim_sensor_set_rail_mv(rig->sensor, "VDDD", PICK(seed, supplies)));
        break;
    case 2:
        rig_ok(rig, mirasim_sensor_set_temperature_c(rig->sensor, value % 301 - 100.0));
        break;
    case 3:
        rig_pin(rig, PICK(seed, pins), value & 1);
        break;
    case 4:
        line_clock_out(rig, value, value % 31, PICK(seed, waits_ps) % MIRASIM_MS);
        line_release(rig);
        break;
    case 5:
        mirasim_sensor_write(rig->sensor, value % 7 == 0, (const uint8_t[]){value >> 8, value}, 2);
        break;
    case 6:
        mirasim_sensor_wait_frames(rig->sensor, 1);
        break;
    default:
        rig_wait_ps(rig, PICK(seed, waits_ps));
    }
}

START_TEST(survives_random_traffic_and_then_works)
{
    uint64_t seed = _i;
    struct rig *rig = rig_powered(_i % 2 ? "naneye-rgb" : "naneye");
    struct watch watch = {0};
    watch_outputs(rig, &watch);
    for (uint32_t step = 0; step < 80; step++) {
        do_something(rig, &seed);
        rig_forget(rig);
    }
    line_release(rig);
    rig_ok(rig, mirasim_sensor_set_temperature_c(rig->sensor, 25));
    rig_ok(rig, mirasim_sensor_power_down(rig->sensor));
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    const mirasim_frame *frame = rig_wait_frames(rig, 1);
    ck_assert(frame->complete && pixel_at(frame, 1, 0) == 1023 && pixel_at(frame, 2, 0) == 0);
    assert_near(frame->period_ps, 1e12 / 56.4, 1000);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, survives_random_traffic_and_then_works, 0, fuzz_seed_count());
}
