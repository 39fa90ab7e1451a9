#include "tests/support/rig.h"

#include <stdio.h>

static mirasim_board *load(const char *path)
{
    mirasim_board *board = mirasim_board_create();
    ck_assert_msg(mirasim_board_load(board, path) == MIRASIM_OK, "%s", mirasim_board_error(board));
    return board;
}

static void bring_up(mirasim_board *board)
{
    mirasim_sensor *sensor = NULL;
    for (size_t i = 0; (sensor = mirasim_board_sensor_at(board, i)) != NULL; i++) {
        ck_assert_int_eq(mirasim_sensor_power_up(sensor, 0), MIRASIM_OK);
        ck_assert_int_eq(mirasim_sensor_apply_preset(sensor, NULL), MIRASIM_OK);
    }
}

static void keep_frame(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    *(mirasim_frame *)user = *frame;
}

START_TEST(in_the_stereo_pair_the_left_triggers_the_right)
{
    mirasim_board *board = load("Stereo");
    mirasim_sensor *left = mirasim_board_find_sensor(board, "left");
    mirasim_sensor *right = mirasim_board_find_sensor(board, "right");
    mirasim_frame frames[2];
    mirasim_sensor_on_frame(left, false, keep_frame, &frames[0]);
    mirasim_sensor_on_frame(right, false, keep_frame, &frames[1]);
    bring_up(board);
    ck_assert_uint_eq(mirasim_sensor_i2c_address(right), 0x55);
    ck_assert_int_eq(mirasim_sensor_wait_frames(right, 1), MIRASIM_ERROR_NO_FRAME);
    ck_assert_int_eq(mirasim_sensor_start(left), MIRASIM_OK);
    ck_assert_int_eq(mirasim_sensor_wait_frames(right, 3), MIRASIM_OK);
    ck_assert_int_eq(mirasim_board_advance_ps(board, MIRASIM_MS), MIRASIM_OK);
    ck_assert_uint_eq(frames[0].index, 2);
    assert_near(frames[1].exposure_start_ps, frames[0].exposure_start_ps, 100 * MIRASIM_NS);
    assert_near(frames[1].exposure_ps, frames[0].exposure_ps, 100 * MIRASIM_NS);
    ck_assert_int_eq(mirasim_sensor_set_pin(right, "REQ_EXP", true), MIRASIM_ERROR_ARGUMENT);
    assert_contains(mirasim_board_error(board), "already driven by ILLUM_TRIGGER of left");
    mirasim_board_destroy(board);
}
END_TEST

START_TEST(a_slave_waits_for_a_slow_master_beside_a_fast_sensor)
{
    mirasim_board *board = load("stereo");
    ck_assert_int_eq(
        mirasim_board_load(
            board,
            scratch_file("fast.json", "{\"format\": 1, \"sensors\": [{\"model\": \"mira220\", "
                                      "\"preset\": \"640x480\", \"pins\": {\"CCI_ADDR1\": 1}}]}")),
        MIRASIM_OK);
    bring_up(board);
    mirasim_sensor *left = mirasim_board_sensor_at(board, 0);
    mirasim_sensor *right = mirasim_board_sensor_at(board, 1);
    ck_assert_int_eq(mirasim_sensor_write_field(left, "VBLANK", 60000), MIRASIM_OK);
    ck_assert_int_eq(mirasim_sensor_start(mirasim_board_sensor_at(board, 2)), MIRASIM_OK);
    ck_assert_int_eq(mirasim_sensor_start(left), MIRASIM_OK);
    ck_assert_int_eq(mirasim_sensor_wait_frames(right, 3), MIRASIM_OK);
    ck_assert_int_eq(mirasim_sensor_write_field(left, "ILLUM_EN", 0), MIRASIM_OK);
    ck_assert_int_eq(mirasim_sensor_wait_frames(right, 3), MIRASIM_ERROR_NO_FRAME);
    assert_contains(mirasim_board_error(board), "REQ_EXP");
    mirasim_board_destroy(board);
}
END_TEST

START_TEST(paths_are_taken_from_the_board_file_and_its_settings_apply)
{
    scratch_file("lamp.json", "{\"format\": 1, \"objects\": [{\"shape\": \"backdrop\"}]}");
    scratch_file("otp.json", "{\"format\": 1, \"model\": \"mira220\", \"words\": [{\"address\": "
                             "\"0x100\", \"value\": 77}]}");
    mirasim_board *board = load(scratch_file(
        "board.json", "{\"format\": 1, \"scene\": \"lamp.json\", \"sensors\": [{\"model\": "
                      "\"mira220\", \"clock_hz\": 19200000, \"otp\": \"otp.json\"}]}"));
    mirasim_sensor *sensor = mirasim_board_sensor_at(board, 0);
    mirasim_frame frame;
    mirasim_sensor_on_frame(sensor, false, keep_frame, &frame);
    bring_up(board);
    uint32_t word = 0;
    mirasim_sensor_write_field(sensor, "OTP_CMD", 4);
    mirasim_sensor_write_field(sensor, "OTP_ADDR", 0x100);
    mirasim_sensor_write_field(sensor, "OTP_CMD", 2);
    mirasim_sensor_read_field(sensor, "OTP_RDATA", &word);
    ck_assert_uint_eq(word, 77);
    mirasim_sensor_start(sensor);
    ck_assert_int_eq(mirasim_sensor_wait_frames(sensor, 1), MIRASIM_OK);
    assert_near(frame.period_ps, 300 * (1400 + 2866) * 1e12 / 19.2e6, 1);
    mirasim_board_destroy(board);
}
END_TEST

#define SENSOR "{\"model\": \"mira220\", \"name\": \"a\""

static const char *const BAD[][3] = {
    {"[]", "sensors", "1"},
    {"[{\"model\": \"mira22\"}]", "sensors[0].model", "unknown sensor \"mira22\""},
    {"[" SENSOR ", \"presett\": \"slave\"}]", "presett", "preset"},
    {"[" SENSOR ", \"preset\": \"slav\"}]", "sensors[0].preset", "slave"},
    {"[" SENSOR "}, " SENSOR "}]", "sensors[1].name", "already"},
    {"[{\"model\": \"mira220\", \"name\": \"../a\"}]", "sensors[0].name", "letters"},
    {"[" SENSOR ", \"pins\": {\"ADDR0\": 1}}]", "pins.ADDR0", "CCI_ADDR0"},
    {"[" SENSOR ", \"pins\": [1]}]", "pins", "object"},
    {"[" SENSOR ", \"clock_hz\": 38}]", "clock_hz", "1000000"},
    {"[" SENSOR ", \"otp\": \"none.json\"}]", "sensors[0].otp", "none.json"},
    {"[" SENSOR "}], \"scene\": \"chrt\"", "scene", "chart"},
    {"[" SENSOR "}], \"wires\": [{\"from\": \"b.X\", \"to\": \"a.REQ_EXP\"}]", "wires[0].from",
     "there are a"},
    {"[" SENSOR "}], \"wires\": [{\"from\": \"READ_TRIGGER\", \"to\": \"a.REQ_EXP\"}]",
     "wires[0].from", "a sensor and a pin"},
    {"[" SENSOR "}], \"wires\": [{\"from\": \"a.REQ_EXP\", \"to\": \"a.REQ_EXP\"}]", "wires[0]",
     "no output pin"},
    {"[" SENSOR "}], \"wires\": [{\"from\": \"a.READ_TRIGGER\"}]", "wires[0]", "either"},
    {"[" SENSOR
     "}], \"scene\": \"flood\", \"wires\": [{\"from\": \"a.READ_TRIGGER\", \"light\": \"flod\"}]",
     "wires[0].light", "no strobed light"},
};

START_TEST(a_bad_file_gets_its_name_line_key_and_cause)
{
    char text[512];
    snprintf(text, sizeof text, "{\"format\": 1,\n\"sensors\": %s}", BAD[_i][0]);
    mirasim_board *board = mirasim_board_create();
    ck_assert_int_eq(mirasim_board_load(board, scratch_file("bad.json", text)), MIRASIM_ERROR_FILE);
    assert_contains(mirasim_board_error(board), "bad.json:2");
    assert_contains(mirasim_board_error(board), BAD[_i][1]);
    assert_contains(mirasim_board_error(board), BAD[_i][2]);
    mirasim_board_destroy(board);
}
END_TEST

START_TEST(damaged_files_load_or_are_refused_by_name)
{
    static const char GOOD[] =
        "{\"format\":1,\"scene\":\"flood\",\"sensors\":[" SENSOR
        ",\"pins\":{\"CCI_ADDR0\":1},\"viewpoint_m\":[0.1,0],\"die_seed\":7,\"preset\":\"slave\"}],"
        "\"wires\":[{\"from\":\"a.READ_TRIGGER\",\"to\":\"a.REQ_EXP\"}]}";
    uint64_t seed = 5;
    for (int i = 0; i < 400; i++) {
        char text[sizeof GOOD];
        for (size_t k = 0; k < sizeof GOOD; k++) {
            const bool damaged = k + 1 < sizeof GOOD && random_next(&seed) % 150 == 0;
            text[k] = GOOD[damaged ? random_next(&seed) % (sizeof GOOD - 1) : k];
        }
        mirasim_board *board = mirasim_board_create();
        if (mirasim_board_load(board, scratch_file("fuzz.json", text)) == MIRASIM_OK) {
            ck_assert_ptr_nonnull(mirasim_board_sensor_at(board, 0));
        } else {
            assert_contains(mirasim_board_error(board), "fuzz.json");
        }
        mirasim_board_destroy(board);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, in_the_stereo_pair_the_left_triggers_the_right);
    tcase_add_test(tests, a_slave_waits_for_a_slow_master_beside_a_fast_sensor);
    tcase_add_test(tests, paths_are_taken_from_the_board_file_and_its_settings_apply);
    tcase_add_loop_test(tests, a_bad_file_gets_its_name_line_key_and_cause, 0,
                        sizeof BAD / sizeof BAD[0]);
    tcase_add_test(tests, damaged_files_load_or_are_refused_by_name);
}
