/* The bus as a driver meets it. 0x7000 and on are plain storage in a Mira220. */
#include "tests/support/rig.h"

static mirasim_status send(struct rig *rig, uint8_t address, bool read, uint8_t *data, size_t size)
{
    return mirasim_board_i2c_transfer(rig->board, &(mirasim_i2c_message){address, read, size, data},
                                      1);
}

START_TEST(the_pointer_increments_and_is_kept_across_stop)
{
    struct rig *rig = rig_powered("mira220");
    uint8_t bytes[2];
    rig_ok(rig, send(rig, 0x54, false, (uint8_t[]){0x70, 0xFE, 1, 2, 3, 4}, 6));
    rig_ok(rig, send(rig, 0x54, false, (uint8_t[]){0x70, 0xFE}, 2));
    rig_ok(rig, send(rig, 0x54, true, bytes, 2));
    ck_assert_mem_eq(bytes, "\1\2", 2);
    rig_ok(rig, send(rig, 0x54, true, bytes, 2));
    ck_assert_mem_eq(bytes, "\3\4", 2);
    const mirasim_i2c_message repeated_start[] = {{0x54, false, 2, (uint8_t[]){0x71, 0x00}},
                                                  {0x54, true, 1, bytes}};
    rig_ok(rig, mirasim_board_i2c_transfer(rig->board, repeated_start, 2));
    ck_assert_uint_eq(bytes[0], 3);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_byte_takes_nine_periods)
{
    struct rig *rig = rig_powered("mira220");
    const uint32_t hz = _i == 0 ? 100000 : 400000;
    uint8_t bytes[12] = {0x70};
    rig_ok(rig, mirasim_board_set_i2c_hz(rig->board, hz));
    const uint64_t start_ps = rig_now_ps(rig);
    rig_ok(rig, send(rig, 0x54, false, bytes, 2));
    const uint64_t short_ps = rig_now_ps(rig) - start_ps;
    rig_ok(rig, send(rig, 0x54, false, bytes, 12));
    ck_assert_uint_eq(rig_now_ps(rig) - start_ps - 2 * short_ps, 10 * 9 * MIRASIM_S / hz);
    /* Three bytes, with START and STOP. */
    ck_assert_uint_eq(short_ps, (3 * 9 + 2) * MIRASIM_S / hz);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_wrong_address_is_not_acknowledged_and_explained)
{
    struct rig *rig = rig_powered("mira220");
    ck_assert_int_eq(send(rig, 0x28, false, (uint8_t[]){0x70, 0, 9}, 3), MIRASIM_ERROR_NAK);
    assert_contains(rig_diagnostic(rig, "i2c-nak")->message, "7-bit address");
    ck_assert_uint_eq(rig_read(rig, 0x7000), 0);
    ck_assert_int_eq(send(rig, 0xA8, false, NULL, 0), MIRASIM_ERROR_ARGUMENT);
    assert_contains(mirasim_board_error(rig->board), "0x54");
    rig_destroy(rig);
}
END_TEST

START_TEST(two_answers_are_anded_on_the_wire)
{
    struct rig *rig = rig_powered("mira220");
    struct rig *other = rig_add_sensor(rig, "mira220", "other");
    rig_pin(other, "CCI_ADDR0", true);
    rig_ok(rig, mirasim_sensor_power_up(other->sensor, 0));
    rig_write(rig, 0x7000, 0x0F);
    rig_write(other, 0x7000, 0x3C);
    rig_pin(other, "CCI_ADDR0", false);
    ck_assert_uint_eq(rig_read(rig, 0x7000), 0x0C);
    assert_raised(rig, "i2c-address-clash");
    rig_destroy(rig);
}
END_TEST

START_TEST(faults_come_on_demand)
{
    struct rig *rig = rig_powered("mira220");
    rig_ok(rig, mirasim_board_nak_transfer(rig->board, 2));
    for (uint8_t i = 1; i <= 3; i++) {
        ck_assert_int_eq(send(rig, 0x54, false, (uint8_t[]){0x70, i, i}, 3),
                         i == 2 ? MIRASIM_ERROR_NAK : MIRASIM_OK);
    }
    ck_assert_uint_eq(rig_read(rig, 0x7002), 0);
    ck_assert_uint_eq(rig_read(rig, 0x7003), 3);
    rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_ABSENT, true));
    ck_assert_int_eq(send(rig, 0x54, false, NULL, 0), MIRASIM_ERROR_NAK);
    rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_ABSENT, false));
    rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_PLL_LOCK, true));
    rig_ok(rig, mirasim_sensor_apply_preset(rig->sensor, "default"));
    rig_start(rig);
    ck_assert_uint_eq(rig_read(rig, 0x50DC) & 1, 0);
    assert_contains(rig_no_frame(rig), "PLL");
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_pointer_increments_and_is_kept_across_stop);
    tcase_add_loop_test(tests, a_byte_takes_nine_periods, 0, 2);
    tcase_add_test(tests, a_wrong_address_is_not_acknowledged_and_explained);
    tcase_add_test(tests, two_answers_are_anded_on_the_wire);
    tcase_add_test(tests, faults_come_on_demand);
}
