/* The bus, the registers, the resets and the clocks. */
#include "tests/smartsens/small_mode.h"

START_TEST(the_address_pins_choose_where_the_id_answers)
{
    const int part = _i / 4;
    struct rig *rig = rig_powered(model_name(part));
    rig_pin(rig, "SID0", _i & 1);
    rig_pin(rig, "SID1", _i & 2);
    for (uint8_t address = 0x30; address <= 0x33; address++) {
        uint8_t pointer[] = {0x31, 0x07};
        uint8_t id[2] = {0};
        const mirasim_i2c_message messages[] = {{address, false, 2, pointer},
                                                {address, true, 2, id}};
        const bool own = address == 0x30 + _i % 4;
        ck_assert_int_eq(mirasim_board_i2c_transfer(rig->board, messages, 2) == MIRASIM_OK, own);
        ck_assert_uint_eq(id[0] << 8 | id[1], !own ? 0 : part == MIRA030 ? 0x0031 : 0x0132);
    }
    rig_destroy(rig);
}
END_TEST

/* From the datasheets' register tables, and from what was read back on hardware. */
static const uint16_t RESETS[BOTH][32][2] = {
    {{0x0100, 0x00},
     {0x3650, 0x02},
     {0x3651, 0x05},
     {0x3652, 0x44},
     {0x3654, 0x04},
     {0x4B00, 0x08},
     {0x4B03, 0x10},
     {0x4B05, 0x80},
     {0x3221, 0x00},
     {0x3E07, 0x80},
     {0x3E09, 0x10},
     {0x3109, 0x00}},
    {{0x3018, 0x72}, {0x3031, 0x0A}, {0x3037, 0x00}, {0x303F, 0x01}, {0x3651, 0x7D}, {0x300A, 0x66},
     {0x3223, 0x40}, {0x3231, 0x08}, {0x3226, 0x06}, {0x3227, 0x06}, {0x322B, 0x02}, {0x3229, 0x02},
     {0x320E, 0x05}, {0x320F, 0x46}, {0x3220, 0x83}, {0x3E01, 0x02}, {0x3E32, 0x20}, {0x3817, 0x20},
     {0x3208, 0x04}, {0x3209, 0x38}, {0x320A, 0x05}, {0x3211, 0x10}, {0x3213, 0x10}, {0x3215, 0x11},
     {0x334F, 0x9E}, {0x5000, 0x0E}, {0x5900, 0x01}, {0x3E03, 0x0B}, {0x391D, 0xAC}, {0x3933, 0x1F},
     {0x3934, 0xFF}}};

START_TEST(registers_reset_to_their_documented_values)
{
    struct rig *rig = rig_with_preset(model_name(_i), "lvds");
    rig_write(rig, 0x0103, 1);
    for (int k = 0; RESETS[_i][k][0] != 0; k++) {
        ck_assert_msg(rig_read(rig, RESETS[_i][k][0]) == RESETS[_i][k][1], "0x%04X",
                      RESETS[_i][k][0]);
    }
    const mirasim_field *field = NULL;
    uint16_t address = 0;
    for (size_t k = 0; (field = mirasim_model_field_at(mirasim_sensor_model(rig->sensor), k));
         k++) {
        ck_assert_msg(rig_get(rig, field->name) == field->reset_value, "%s", field->name);
        ck_assert_msg(field->address >= address, "%s is out of order", field->name);
        address = field->address;
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(every_bit_of_an_ordinary_register_reads_back)
{
    struct rig *rig = rig_powered(model_name(_i));
    for (uint32_t address = 0x3000; address < 0x5A00; address++) {
        bool ordinary = address != 0x3812;
        const mirasim_field *field = NULL;
        for (size_t k = 0; (field = mirasim_sensor_field_at(rig->sensor, address, k)); k++) {
            ordinary = ordinary && field->access == MIRASIM_ACCESS_READ_WRITE;
        }
        if (ordinary && (address % 64 == 0 || mirasim_sensor_field_at(rig->sensor, address, 0))) {
            rig_write(rig, address, 0xFF);
            ck_assert_msg(rig_read(rig, address) == 0xFF, "0x%04X", address);
        }
    }
    rig_write(rig, 0x3E12, 0x23);
    ck_assert_uint_eq(rig_read(rig, 0x3E12), _i == MIRA130 ? 0 : 0x23);
    rig_destroy(rig);
}
END_TEST

START_TEST(xshutdown_keeps_the_mira030s_registers_and_resets_the_mira130s)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "run=1 XSHUTDOWN=0");
    uint8_t byte = 0;
    ck_assert_int_eq(mirasim_sensor_read(rig->sensor, 0x3107, &byte, 1), MIRASIM_ERROR_NAK);
    assert_contains(rig_no_frame(rig), "XSHUTDOWN");
    rig_ok(rig, mirasim_sensor_release_pin(rig->sensor, "XSHUTDOWN"));
    ck_assert_uint_eq(rig_level(rig, "XSHUTDOWN"), 1);
    ck_assert_uint_eq(rig_get(rig, "WIDTH"), _i == MIRA030 ? WIDTH : 1080);
    ck_assert_int_eq(mirasim_sensor_activity(rig->sensor),
                     _i == MIRA030 ? MIRASIM_ACTIVITY_STREAMING : MIRASIM_ACTIVITY_IDLE);
    rig_steps(rig, "WIDTH=8 AVDD=0");
    assert_contains(rig_no_frame(rig), "AVDD");
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    ck_assert_uint_eq(rig_get(rig, "WIDTH"), _i == MIRA030 ? 640 : 1080);
    rig_destroy(rig);
}
END_TEST

START_TEST(sleep_lets_the_frame_end_and_a_reset_does_not)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "run=1 reading=1 STREAM=0");
    ck_assert(rig_wait_frames(rig, 1)->complete);
    assert_contains(rig_no_frame(rig), "asleep");
    ck_assert_uint_eq(rig_level(rig, "SLEEP"), 1);
    rig_steps(rig, "run=1 reading=1 STREAM=0 STREAM=1");
    ck_assert(rig_wait_frames(rig, 2)->complete);
    assert_clean(rig);
    rig_steps(rig, "reading=1 0x0103=1");
    ck_assert(!rig_frame(rig, rig->frames.count - 1)->complete);
    ck_assert_uint_eq(rig_read(rig, 0x0100) | rig_read(rig, 0x0103), 0);
    rig_destroy(rig);
}
END_TEST

/* PLL bytes of public drivers, with the frame rate and the lane rate (or 0) that they state. */
static const struct {
    int part;
    uint32_t mhz;
    uint8_t link[5], system[5];
    uint32_t hts, vts;
    double fps, mbps;
} CLOCKS[] = {
    {MIRA030,
     24,
     {0x00, 0x3B, 0x0E, 0x0E, 0x33},
     {0x00, 0x3A, 0x00, 0x01, 0x03},
     800,
     600,
     150,
     720},
    {MIRA030,
     24,
     {0x00, 0x3B, 0x0E, 0x1E, 0x33},
     {0x00, 0x3A, 0x00, 0x01, 0x03},
     878,
     683,
     120,
     360},
    {MIRA030, 24, {0x24, 0x37, 0x0E, 0x0E, 0x23}, {0x20, 0x37, 0x00, 0x02, 0x03}, 852, 528, 240, 0},
    {MIRA030,
     24,
     {0x20, 0x38, 0x0D, 0x1D, 0x20},
     {0x20, 0x36, 0x10, 0x02, 0x00},
     1364,
     2200,
     20,
     0},
    {MIRA130, 27, {0x20, 0x37, 0x04, 0x03, 0x24}, {0x24, 0x25, 0x15, 0x10, 0x04}, 750, 1350, 60, 0},
    {MIRA030, 10, {0x04, 0x39, 0x1E, 0x0E, 0x23}, {0x04, 0x39, 0x10, 0x01, 0x03}, 875, 1332, 30, 0},
    {MIRA030,
     20,
     {0x04, 0x3B, 0x1E, 0x0E, 0x20},
     {0x04, 0x3B, 0x30, 0x02, 0x00},
     1136,
     916,
     48.05,
     500},
    {MIRA030,
     24,
     {0x04, 0x34, 0x0D, 0x1D, 0x00},
     {0x03, 0x36, 0x10, 0x00, 0x00},
     1136,
     634,
     100,
     288},
    {MIRA030,
     27,
     {0x20, 0x31, 0x0F, 0x1F, 0x20},
     {0x52, 0x36, 0x10, 0x02, 0x00},
     1364,
     515,
     120,
     0},
    {MIRA130,
     24,
     {0x54, 0x36, 0x04, 0x03, 0x24},
     {0x50, 0x2B, 0x0B, 0x01, 0x34},
     750,
     1400,
     60,
     600},
    {MIRA130,
     24,
     {0x24, 0x3A, 0x04, 0x03, 0x24},
     {0x24, 0x25, 0x05, 0x00, 0x04},
     1696,
     2122,
     30,
     720},
    {MIRA130,
     24,
     {0x23, 0xF5, 0x04, 0x13, 0x04},
     {0x51, 0xE5, 0x05, 0x00, 0x04},
     1096,
     1847,
     60,
     594},
    {MIRA130, 24, {0x53, 0x36, 0x04, 0x03, 0x27}, {0x24, 0x37, 0x13, 0x00, 0x14}, 800, 4500, 30, 0},
    {MIRA130, 24, {0x31, 0x65, 0x05, 0x03, 0x04}, {0x31, 0x65, 0x09, 0x00, 0x07}, 750, 2592, 30, 0},
    {MIRA130,
     24,
     {0x54, 0x34, 0x14, 0x03, 0x24},
     {0x54, 0x37, 0x15, 0x01, 0x14},
     750,
     1600,
     30,
     360}};

START_TEST(the_plls_give_the_rates_that_drivers_state)
{
    struct rig *rig = small_rig(CLOCKS[_i].part);
    rig_skip_pixels(rig);
    rig_ok(rig, mirasim_sensor_set_clock_hz(rig->sensor, CLOCKS[_i].mhz * 1000000));
    rig_ok(rig, mirasim_sensor_write(rig->sensor, 0x36E9, CLOCKS[_i].link, 5));
    rig_ok(rig, mirasim_sensor_write(rig->sensor, 0x36F9, CLOCKS[_i].system, 5));
    rig_set(rig, "HTS", CLOCKS[_i].hts);
    rig_set(rig, "VTS", CLOCKS[_i].vts);
    rig_start(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    assert_near(1e12 / last_period_ps(rig), CLOCKS[_i].fps, 0.002 * CLOCKS[_i].fps);
    ck_assert(CLOCKS[_i].mbps == 0 || frame->link->lane_bps == CLOCKS[_i].mbps * 1e6);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(frames_wait_for_the_clocks)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "0x36F9=0x80 run=1");
    assert_contains(rig_no_frame(rig), "bypassed");
    rig_write(rig, 0x36F9, _i == MIRA030 ? 0x00 : 0x51);
    ck_assert_uint_eq(rig_wait_frames(rig, 1)->period_ps, FRAME_PS);
    rig_steps(rig, "hz=0");
    assert_contains(rig_no_frame(rig), "EXTCLK");
    rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_PLL_LOCK, true));
    rig_steps(rig, "hz=12000000");
    assert_contains(rig_no_frame(rig), "lock");
    assert_raised(rig, "pll-not-locked");
    rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_PLL_LOCK, false));
    rig_start(rig);
    ck_assert_uint_eq(rig_wait_frames(rig, 1)->period_ps, 2 * FRAME_PS);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_mira130_reads_its_temperature_in_quarter_kelvins)
{
    struct rig *rig = rig_powered("mira130");
    ck_assert_uint_eq(rig_read(rig, 0x4C10) << 8 | rig_read(rig, 0x4C11), 0x9501);
    for (int celsius = -25; celsius <= 85; celsius += 11) {
        rig_ok(rig, mirasim_sensor_set_temperature_c(rig->sensor, celsius));
        assert_near((rig_read(rig, 0x4C10) << 3 | rig_read(rig, 0x4C11)) / 4.0, celsius + 273.15,
                    0.13);
    }
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_address_pins_choose_where_the_id_answers, 0, 4 * BOTH);
    tcase_add_loop_test(tests, registers_reset_to_their_documented_values, 0, BOTH);
    tcase_add_loop_test(tests, every_bit_of_an_ordinary_register_reads_back, 0, BOTH);
    tcase_add_loop_test(tests, xshutdown_keeps_the_mira030s_registers_and_resets_the_mira130s, 0,
                        BOTH);
    tcase_add_loop_test(tests, sleep_lets_the_frame_end_and_a_reset_does_not, 0, BOTH);
    tcase_add_loop_test(tests, the_plls_give_the_rates_that_drivers_state, 0, COUNT(CLOCKS));
    tcase_add_loop_test(tests, frames_wait_for_the_clocks, 0, BOTH);
    tcase_add_test(tests, the_mira130_reads_its_temperature_in_quarter_kelvins);
}
