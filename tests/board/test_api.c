/* What the public header promises of every model. */
#include "tests/support/rig.h"

#include <pthread.h>

static int model_count(void)
{
    int count = 0;
    while (mirasim_model_at((size_t)count) != NULL) {
        count++;
    }
    return count;
}

START_TEST(every_name_in_the_catalog_is_found)
{
    const mirasim_model *model = mirasim_model_at(_i);
    ck_assert_ptr_eq(mirasim_model_find(mirasim_model_description(model)->name), model);
    ck_assert_str_eq(mirasim_model_preset_at(model, 0)->name, "default");
    const mirasim_field *field = NULL;
    for (size_t i = 0; (field = mirasim_model_field_at(model, i)) != NULL; i++) {
        ck_assert_ptr_eq(mirasim_model_find_field(model, field->name), field);
        ck_assert_uint_eq((uint64_t)field->reset_value >> field->bits, 0);
    }
}
END_TEST

START_TEST(the_default_preset_is_clean_and_well_exposed)
{
    struct rig *rig =
        rig_with_preset(mirasim_model_description(mirasim_model_at(_i))->name, "default");
    rig_scene(rig, "chart");
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 3);
    size_t clipped = 0;
    size_t bright = 0;
    const size_t count = (size_t)frame->width * frame->height;
    for (size_t i = 0; i < count; i++) {
        clipped += frame->pixels[i] >= frame->white_level;
        bright +=
            frame->pixels[i] > frame->black_level + (frame->white_level - frame->black_level) / 4;
    }
    ck_assert_uint_lt(clipped, count / 100);
    ck_assert_uint_gt(bright, count / 100);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

static void meddle(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    ck_assert_ptr_null(frame->pixels);
    ck_assert_int_eq(mirasim_board_advance_ps(mirasim_sensor_board(sensor), 1), MIRASIM_ERROR_BUSY);
    ck_assert_int_eq(mirasim_sensor_stop(sensor), MIRASIM_ERROR_BUSY);
    mirasim_sensor_on_frame(sensor, false, NULL, NULL);
    ++*(int *)user;
}

START_TEST(a_callback_may_remove_itself_but_not_drive_the_board)
{
    struct rig *rig = rig_with_preset("mira220", "default");
    int calls = 0;
    mirasim_sensor_on_frame(rig->sensor, false, meddle, &calls);
    rig_start(rig);
    rig_ok(rig, mirasim_sensor_wait_frames(rig->sensor, 3));
    ck_assert_int_eq(calls, 1);
    rig_destroy(rig);
}
END_TEST

#define assert_refused(rig, call, text)                                                            \
    ck_assert_int_eq(call, MIRASIM_ERROR_ARGUMENT);                                                \
    assert_contains(mirasim_board_error((rig)->board), text)

START_TEST(bad_arguments_get_a_sentence)
{
    struct rig *rig = rig_powered("MIRA220");
    assert_refused(rig, mirasim_board_add_sensor(rig->board, NULL, NULL, NULL), "mira220-rgb");
    assert_refused(rig, mirasim_sensor_set_pin(rig->sensor, "READ_TRIGGER", true), "REQ_EXP");
    assert_refused(rig, mirasim_sensor_set_rail_mv(rig->sensor, "VDD", 1), "VDD25");
    assert_refused(rig, mirasim_sensor_set_clock_hz(rig->sensor, 24), "1 MHz");
    assert_refused(rig, mirasim_sensor_write_field(rig->sensor, "vflip", 2), "1 bits of VFLIP");
    assert_refused(rig, mirasim_board_set_light(rig->board, -1), "-1");
    assert_refused(rig, mirasim_board_advance_ps(rig->board, UINT64_MAX), "100 days");
    rig_destroy(rig);
}
END_TEST

START_TEST(an_hour_of_frames_does_not_drift)
{
    struct rig *rig = rig_with_preset("mira220", "default");
    rig_skip_pixels(rig);
    rig_start(rig);
    const uint64_t first_ps = rig_wait_frames(rig, 1)->start_ps;
    /* 300 x (1400 + 2866) cycles of 38.4 MHz are 33.328125 ms. */
    assert_near(rig_wait_frames(rig, 108000)->start_ps - first_ps - 108000 * UINT64_C(33328125000),
                0, 0.5);
    rig_destroy(rig);
}
END_TEST

static void sum_packet(void *user, mirasim_sensor *sensor, const mirasim_packet *packet)
{
    (void)sensor;
    uint64_t *sum = user;
    *sum = *sum * 31 + packet->bytes[packet->size - 1];
}

static void *run_board(void *sum)
{
    mirasim_board *board = mirasim_board_create();
    mirasim_sensor *sensor = NULL;
    mirasim_board_add_sensor(board, "mira220", NULL, &sensor);
    mirasim_board_set_scene(board, "motion");
    mirasim_board_set_threads(board, 3);
    mirasim_sensor_on_packet(sensor, sum_packet, sum);
    mirasim_sensor_power_up(sensor, 0);
    mirasim_sensor_apply_preset(sensor, "640x480");
    mirasim_sensor_write_field(sensor, "DC_CFG", 1);
    mirasim_sensor_start(sensor);
    mirasim_sensor_wait_frames(sensor, 4);
    mirasim_board_destroy(board);
    return NULL;
}

START_TEST(two_boards_in_two_threads_give_what_one_gives)
{
    uint64_t sums[3] = {0};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, run_board, &sums[0]), 0);
    run_board(&sums[1]);
    pthread_join(thread, NULL);
    run_board(&sums[2]);
    ck_assert(sums[0] != 0 && sums[0] == sums[1] && sums[1] == sums[2]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_name_in_the_catalog_is_found, 0, model_count());
    tcase_add_loop_test(tests, the_default_preset_is_clean_and_well_exposed, 0, model_count());
    tcase_add_test(tests, a_callback_may_remove_itself_but_not_drive_the_board);
    tcase_add_test(tests, bad_arguments_get_a_sentence);
    tcase_add_test(tests, an_hour_of_frames_does_not_drift);
    tcase_add_test(tests, two_boards_in_two_threads_give_what_one_gives);
}
