/* The presets against Table 1, and the built-in board. */
#include "tests/mira016/default_mode.h"

static const struct {
    const char *name;
    uint32_t height;
    uint32_t bits;
    double fps;
} MODES[] = {{"default", 400, 10, 60},        {"360fps", 400, 10, 360},
             {"200fps", 400, 12, 200},        {"640fps", 300, 10, 640},
             {"730fps", 300, 8, 730},         {"blc", 400, 10, 100},
             {"wake-on-motion", 400, 10, 10}, {"sync-master", 400, 10, 150}};

START_TEST(a_preset_gives_its_mode_whatever_ran_before)
{
    struct rig *rig = rig_with("RW_CONTEXT=1 XMIRROR=1 NEXT_ACTIVE_CONTEXT=1 run=1 BANK_SEL=1");
    rig_scene(rig, "chart");
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, MODES[_i].name));
    rig_forget(rig);
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 3);
    ck_assert(frame->width == 400 && frame->height == MODES[_i].height && frame->complete);
    ck_assert_uint_eq(frame->bits, MODES[_i].bits);
    assert_near(1e6 / interval_us(rig, 2), MODES[_i].fps, 0.001 * MODES[_i].fps);
    if (frame->exposures_ps[0] == 0) {
        assert_near(frame_statistics(frame).most / frame->white_level, 0.8, 0.12);
    }
    rig_ok(rig, mirasim_sensor_power_down(rig->sensor));
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

struct turns {
    uint64_t link_free_ps;
    uint32_t overlaps;
    uint32_t frames;
    uint64_t exposure_start_ps;
};

static void take_packet(void *user, mirasim_sensor *sensor, const mirasim_packet *packet)
{
    struct turns *turns = user;
    turns->overlaps += packet->start_ps < turns->link_free_ps;
    turns->link_free_ps = packet->end_ps;
    if (packet->bytes[0] >> 6 != (mirasim_sensor_i2c_address(sensor) == 0x36)) {
        ck_abort_msg("a packet is on the other sensor's channel");
    }
}

static void take_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    struct turns *turns = user;
    if (turns->frames++ % 2 == 1) {
        assert_near(US(frame->exposure_start_ps), US(turns->exposure_start_ps), CYCLE_US);
    }
    assert_near(US(frame->exposure_ps), 1000, CYCLE_US);
    turns->exposure_start_ps = frame->exposure_start_ps;
}

START_TEST(two_sensors_expose_together_and_overlap_only_without_the_delay)
{
    struct turns turns = {0};
    mirasim_board *board = mirasim_board_create();
    ck_assert_int_eq(mirasim_board_load(board, "shared-receiver"), MIRASIM_OK);
    mirasim_sensor *sensors[] = {mirasim_board_sensor_at(board, 0),
                                 mirasim_board_sensor_at(board, 1)};
    for (size_t i = 0; i < 2; i++) {
        ck_assert_int_eq(mirasim_sensor_power_up(sensors[i], 0), MIRASIM_OK);
        mirasim_sensor_on_packet(sensors[i], take_packet, &turns);
        mirasim_sensor_on_frame(sensors[i], false, take_frame, &turns);
    }
    for (size_t i = 0; i < 2; i++) {
        ck_assert_int_eq(mirasim_sensor_apply_preset(sensors[i], NULL), MIRASIM_OK);
    }
    if (_i == 0) {
        ck_assert_int_eq(mirasim_sensor_write_field(sensors[1], "READOUT_DELAY", 5), MIRASIM_OK);
    }
    ck_assert_int_eq(mirasim_sensor_start(sensors[0]), MIRASIM_OK);
    ck_assert_int_eq(mirasim_sensor_wait_frames(sensors[1], 4), MIRASIM_OK);
    ck_assert_uint_eq(turns.frames, 8);
    ck_assert_uint_eq(turns.overlaps, _i == 0 ? 4 : 0);
    for (size_t i = 0; mirasim_board_diagnostic_at(board, i) != NULL; i++) {
        ck_assert(mirasim_board_diagnostic_at(board, i)->rule->severity == MIRASIM_SEVERITY_NOTE);
    }
    mirasim_board_destroy(board);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_preset_gives_its_mode_whatever_ran_before, 0, COUNT_OF(MODES));
    tcase_add_loop_test(tests, two_sensors_expose_together_and_overlap_only_without_the_delay, 0,
                        2);
}
