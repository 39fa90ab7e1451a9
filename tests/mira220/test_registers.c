/* The bus and the register bank: sections 7.4 and 9. */
#include "tests/mira220/small_mode.h"

/* Table 39: address, reset value, and the bits that a write changes. */
static const struct {
    uint16_t address;
    uint8_t reset, writable;
} REGISTERS[] = {
    {0x0012, 0x00, 0x07}, {0x0040, 0x00, 0x00}, {0x0041, 0x00, 0x01}, {0x0042, 0x00, 0x00},
    {0x0043, 0x0C, 0x0F}, {0x0081, 0x00, 0x00}, {0x0082, 0x00, 0x00}, {0x0083, 0x00, 0x00},
    {0x0084, 0x00, 0x00}, {0x0085, 0x00, 0x00}, {0x0086, 0x00, 0xFF}, {0x0087, 0x00, 0x03},
    {0x0088, 0x00, 0xFF}, {0x0089, 0x00, 0xFF}, {0x008A, 0x00, 0xFF}, {0x008B, 0x00, 0xFF},
    {0x1001, 0xD0, 0xFF}, {0x1002, 0x00, 0x04}, {0x1003, 0x01, 0x3F}, {0x100C, 0xBC, 0xFF},
    {0x100D, 0x02, 0xFF}, {0x1012, 0x06, 0xFF}, {0x1013, 0x00, 0xFF}, {0x102B, 0x30, 0xFF},
    {0x102C, 0x01, 0xFF}, {0x107D, 0x00, 0xFF}, {0x107E, 0x00, 0xFF}, {0x107F, 0x00, 0xFF},
    {0x1080, 0x00, 0xFF}, {0x1081, 0x00, 0x01}, {0x1087, 0x78, 0xFF}, {0x1088, 0x05, 0xFF},
    {0x1089, 0x00, 0xFF}, {0x108A, 0x00, 0xFF}, {0x108B, 0x00, 0x01}, {0x1095, 0x00, 0x01},
    {0x10D0, 0x00, 0xFF}, {0x10D1, 0x00, 0xFF}, {0x10D7, 0x01, 0x01}, {0x10D8, 0x02, 0x02},
    {0x10F0, 0x00, 0x00}, {0x10F2, 0x04, 0xFF}, {0x10F3, 0x00, 0xFF}, {0x1100, 0x00, 0x03},
    {0x1101, 0x40, 0xFF}, {0x1102, 0x00, 0x01}, {0x1103, 0x06, 0xFF}, {0x1104, 0x00, 0xFF},
    {0x1105, 0x10, 0xFF}, {0x1106, 0x00, 0xFF}, {0x1107, 0x02, 0xFF}, {0x1108, 0x30, 0xFF},
    {0x1109, 0x00, 0x01}, {0x110A, 0x0A, 0xFF}, {0x110B, 0xC0, 0xFF}, {0x110C, 0x00, 0xFF},
    {0x110D, 0x0E, 0xFF}, {0x110E, 0x00, 0x01}, {0x1111, 0x04, 0xFF}, {0x1112, 0x00, 0xFF},
    {0x1113, 0x30, 0xFF}, {0x1114, 0x01, 0xFF}, {0x1115, 0x0A, 0xFF}, {0x1116, 0x00, 0xFF},
    {0x2008, 0x20, 0xFF}, {0x2009, 0x03, 0x03}, {0x200A, 0x00, 0xFF}, {0x200B, 0x00, 0x03},
    {0x2045, 0x01, 0x01}, {0x2048, 0x01, 0x01}, {0x204B, 0x03, 0x03}, {0x205B, 0x20, 0xFF},
    {0x205C, 0x00, 0x0F}, {0x205D, 0x01, 0x01}, {0x205E, 0x01, 0xFF}, {0x2063, 0x04, 0x07},
    {0x2064, 0xF8, 0xFF}, {0x2065, 0x07, 0xFF}, {0x2066, 0x6C, 0xFF}, {0x2067, 0x07, 0xFF},
    {0x2068, 0x00, 0xFF}, {0x2069, 0x02, 0xFF}, {0x206A, 0x04, 0x0F}, {0x206B, 0xFF, 0xFF},
    {0x206C, 0x00, 0xFF}, {0x206D, 0x02, 0xFF}, {0x206E, 0x7E, 0xFF}, {0x206F, 0x06, 0xFF},
    {0x2070, 0x6A, 0xFF}, {0x2071, 0x07, 0xFF}, {0x2072, 0xC8, 0xFF}, {0x2073, 0x00, 0xFF},
    {0x2074, 0x64, 0xFF}, {0x2075, 0x00, 0xFF}, {0x2076, 0xC8, 0xFF}, {0x2077, 0x00, 0xFF},
    {0x2078, 0x1E, 0xFF}, {0x2079, 0x04, 0xFF}, {0x207A, 0xD4, 0xFF}, {0x207B, 0x04, 0xFF},
    {0x207C, 0x00, 0x03}, {0x207D, 0x40, 0xFF}, {0x207E, 0x06, 0xFF}, {0x208D, 0x04, 0x07},
    {0x2091, 0x00, 0x71}, {0x2098, 0x20, 0xFF}, {0x2099, 0x03, 0x03}, {0x209A, 0x40, 0xFF},
    {0x209B, 0x00, 0x03}, {0x209C, 0x00, 0x01}, {0x209D, 0x00, 0x01}, {0x209E, 0x02, 0x07},
    {0x24DC, 0x01, 0x33}, {0x24DD, 0x00, 0x0F}, {0x24DE, 0x00, 0x0F}, {0x24DF, 0x00, 0x01},
    {0x3188, 0x00, 0x00}, {0x3189, 0x00, 0x00}, {0x318E, 0x00, 0x00}, {0x318F, 0x00, 0x00},
    {0x4006, 0x0F, 0x0F}, {0x4007, 0x00, 0xFF}, {0x401C, 0x5F, 0xFF}, {0x5004, 0x00, 0x3F},
    {0x5006, 0x10, 0x11}, {0x5011, 0x33, 0xFF}, {0x5013, 0x00, 0x00}, {0x5015, 0x01, 0x00},
    {0x5016, 0x00, 0x00}, {0x5099, 0x00, 0x1F}, {0x50D9, 0x00, 0x07}, {0x50DC, 0x01, 0x00},
    {0x6001, 0x07, 0xFF}, {0x6002, 0xD8, 0xFF}, {0x6003, 0x01, 0x01}, {0x6004, 0x7A, 0xFF},
    {0x6005, 0x12, 0xFF}, {0x6006, 0x00, 0x01}, {0x6010, 0x00, 0x03}, {0x6011, 0x00, 0x07},
    {0x6012, 0x00, 0x01}, {0x6013, 0x00, 0x01}, {0x6014, 0x00, 0x03}, {0x6015, 0x00, 0xFF},
    {0x6016, 0x00, 0xFF}, {0x6017, 0x3C, 0xFF}, {0x6018, 0x00, 0x03}, {0x6019, 0x00, 0x00},
    {0x601C, 0x00, 0x01}, {0x601D, 0x02, 0x0F}, {0x601E, 0x00, 0xFF}, {0x601F, 0x00, 0x01},
    {0x6037, 0x0F, 0xFF}, {0x6038, 0xFF, 0xFF}, {0x6039, 0x01, 0x01}, {0x6065, 0x4F, 0xFF},
    {0x6066, 0x00, 0xFF}};

START_TEST(registers_reset_and_mask_as_table_39_says)
{
    struct rig *rig = rig_powered("mira220");
    for (int i = 0; i < COUNT(REGISTERS); i++) {
        const uint16_t address = REGISTERS[i].address;
        const uint8_t fixed = REGISTERS[i].reset & ~REGISTERS[i].writable;
        ck_assert_msg(rig_read(rig, address) == REGISTERS[i].reset, "0x%04X", address);
        rig_write(rig, address, 0xFF);
        ck_assert_msg(rig_read(rig, address) == (fixed | REGISTERS[i].writable), "0x%04X", address);
        rig_write(rig, address, 0x00);
        ck_assert_msg(rig_read(rig, address) == fixed, "0x%04X", address);
        rig_pin(rig, "ARST_N", false);
        rig_pin(rig, "ARST_N", true);
        rig_wait_level(rig, "PLL_LOCKED", 1);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(a_reset_value_that_table_39_lacks_is_marked_assumed)
{
    const mirasim_field *field = NULL;
    for (size_t i = 0; (field = mirasim_model_field_at(mirasim_model_find("mira220"), i)); i++) {
        bool listed = field->address == 0x0080; /* OTP_CMD, which acts when REGISTERS tries it */
        for (int k = 0; k < COUNT(REGISTERS); k++) {
            listed = listed || REGISTERS[k].address == field->address;
        }
        if (!listed && field->source != MIRASIM_SOURCE_ASSUMED) {
            assert_contains(field->meaning, "Reset value assumed");
        }
    }
}
END_TEST

/* Where bit 0 of each field lies, by Tables 7 to 37. The other tests go by these names. */
static const struct {
    const char *name;
    uint16_t address;
    uint8_t bit;
} PLACES[] = {{"CMD_REQ_EXP", 0x0041, 0},
              {"POWER_MODE", 0x0043, 0},
              {"OTP_ADDR", 0x0086, 0},
              {"OTP_WDATA", 0x0088, 0},
              {"EXT_EXP_PW_SEL", 0x1001, 0},
              {"EXT_EVENT_SEL", 0x1001, 6},
              {"IMAGER_RUN_CONT", 0x1002, 2},
              {"IMAGER_STATE", 0x1003, 0},
              {"EXP_TIME", 0x100C, 0},
              {"VBLANK", 0x1012, 0},
              {"ROW_LENGTH", 0x102B, 0},
              {"VSTART1", 0x107D, 0},
              {"VSTART2", 0x107E, 3},
              {"VSTART3", 0x107F, 6},
              {"VSIZE1", 0x1087, 0},
              {"VSIZE2", 0x1088, 3},
              {"VSIZE3", 0x1089, 6},
              {"VFLIP", 0x1095, 0},
              {"EXT_EXP_DELAY", 0x10D0, 0},
              {"ILLUM_EN", 0x10D7, 0},
              {"ILLUM_POL", 0x10D8, 1},
              {"NB_OF_FRAMES", 0x10F2, 0},
              {"CONTEXT_SEL", 0x1100, 0},
              {"CONTEXT_SW_SEL", 0x1101, 0},
              {"VBLANK_B", 0x1103, 0},
              {"VSTART1_B", 0x1105, 0},
              {"VSIZE1_B", 0x110A, 0},
              {"NB_OF_FRAMES_B", 0x1111, 0},
              {"ROW_LENGTH_B", 0x1113, 0},
              {"EXP_TIME_B", 0x1115, 0},
              {"HSIZE", 0x2008, 0},
              {"HSTART", 0x200A, 0},
              {"CDS_RNC", 0x2045, 0},
              {"CDS_IMG", 0x2048, 0},
              {"RNC_EN", 0x204B, 0},
              {"RNC_DARK_TARGET", 0x205B, 0},
              {"HIST_EN", 0x205D, 0},
              {"HIST_USAGE_RATIO", 0x205E, 0},
              {"BIT_ORDER", 0x2063, 0},
              {"PIXEL_DATA_SUPP", 0x2063, 1},
              {"VC_ID", 0x207C, 0},
              {"MIPI_HSIZE", 0x207D, 0},
              {"HSIZE_B", 0x2098, 0},
              {"HSTART_B", 0x209A, 0},
              {"HFLIP", 0x209C, 0},
              {"HFLIP_B", 0x209D, 0},
              {"DC_CFG", 0x24DC, 0},
              {"DC_LIMIT_LOW", 0x24DD, 0},
              {"DC_LIMIT_HIGH", 0x24DE, 0},
              {"DC_LIMIT_HIGH_MODE", 0x24DF, 0},
              {"BSP", 0x4006, 0},
              {"MIPI_VCTRL", 0x5099, 0},
              {"DPDN_SWAP", 0x50D9, 0},
              {"TINIT", 0x6002, 0},
              {"INIT_SKEW_EN", 0x6003, 0},
              {"INIT_SKEW", 0x6005, 0},
              {"TX_CTRL_EN", 0x6006, 0},
              {"FRAME_MODE", 0x6010, 0},
              {"LANE", 0x6012, 0},
              {"CLK_MODE", 0x6013, 0},
              {"FRAME_COUNTER", 0x6017, 0},
              {"INTERRUPT_EN", 0x6018, 0},
              {"SKEW_CAL_EN", 0x601C, 0},
              {"SKEW_COUNT", 0x601E, 0},
              {"SCRAMBLING_EN", 0x601F, 0},
              {"LINE_COUNT_RAW", 0x6037, 0},
              {"LINE_COUNT_EMB", 0x6039, 0},
              {"TWAKE_TIMER", 0x6066, 0}};

START_TEST(fields_lie_where_the_datasheet_puts_them)
{
    struct rig *rig = rig_powered("mira220");
    for (int i = 0; i < COUNT(PLACES); i++) {
        rig_set(rig, PLACES[i].name, 0);
        const uint8_t cleared = rig_read(rig, PLACES[i].address);
        rig_set(rig, PLACES[i].name, 1);
        ck_assert_msg((rig_read(rig, PLACES[i].address) ^ cleared) == 1 << PLACES[i].bit, "%s",
                      PLACES[i].name);
    }
    rig_destroy(rig);
}
END_TEST

static mirasim_status write_to(struct rig *rig, uint8_t target, uint8_t value)
{
    uint8_t bytes[] = {0x10, 0x0C, value};
    return mirasim_board_i2c_transfer(rig->board, &(mirasim_i2c_message){target, false, 3, bytes},
                                      1);
}

/* Table 8. */
START_TEST(four_sensors_share_a_bus_and_a_global_write)
{
    struct rig *rigs[4] = {rig_powered("mira220")};
    for (int i = 1; i < 4; i++) {
        rigs[i] = rig_add_sensor(rigs[0], "mira220", (const char[]){(char)('a' + i), 0});
        rig_pin(rigs[i], "CCI_ADDR0", i & 1);
        rig_pin(rigs[i], "CCI_ADDR1", i & 2);
        rig_ok(rigs[i], mirasim_sensor_power_up(rigs[i]->sensor, 0));
    }
    for (int i = 0; i < 4; i++) {
        ck_assert_int_eq(write_to(rigs[0], 0x54 + i, 10 + i), MIRASIM_OK);
    }
    for (int i = 0; i < 4; i++) {
        ck_assert_uint_eq(rig_read(rigs[i], 0x100C), 10 + i);
    }
    ck_assert_int_eq(write_to(rigs[0], 0xA2 >> 1, 99), MIRASIM_OK);
    for (int i = 0; i < 4; i++) {
        ck_assert_uint_eq(rig_read(rigs[i], 0x100C), 99);
        assert_clean(rigs[i]);
    }
    ck_assert_int_eq(write_to(rigs[0], 0x58, 0), MIRASIM_ERROR_NAK);
    rig_destroy(rigs[0]);
}
END_TEST

START_TEST(bursts_increment_and_the_pointer_outlives_a_stop)
{
    struct rig *rig = rig_powered("mira220");
    uint8_t bytes[] = {0x33, 0x00, 0xA1, 0xB2, 0xC3}; /* in no table, so plain storage */
    mirasim_i2c_message message = {0x54, false, sizeof bytes, bytes};
    rig_ok(rig, mirasim_board_i2c_transfer(rig->board, &message, 1));
    message.size = 2;
    rig_ok(rig, mirasim_board_i2c_transfer(rig->board, &message, 1));
    uint8_t read[3] = {0};
    message = (mirasim_i2c_message){0x54, true, 2, read};
    rig_ok(rig, mirasim_board_i2c_transfer(rig->board, &message, 1));
    message = (mirasim_i2c_message){0x54, true, 1, read + 2};
    rig_ok(rig, mirasim_board_i2c_transfer(rig->board, &message, 1));
    ck_assert_mem_eq(read, bytes + 2, 3);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_byte_takes_nine_clocks_at_either_speed)
{
    const uint32_t hz = _i == 0 ? 100000 : 400000;
    struct rig *rig = rig_powered("mira220");
    rig_ok(rig, mirasim_board_set_i2c_hz(rig->board, hz));
    const uint64_t before = rig_now_ps(rig);
    rig_write(rig, 0x100C, 1);
    /* Four bytes, and up to three clocks for START, STOP and the free bus. */
    assert_near((rig_now_ps(rig) - before) * 1e-12 * hz, 37.5, 1.51);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(interrupt_flags_follow_their_enables)
{
    struct rig *rig = rig_powered("mira220");
    rig_set(rig, "INTERRUPT_EN", _i);
    rig_read(rig, 0x6019);
    rig_read(rig, 0x100C);
    ck_assert_uint_eq(rig_read(rig, 0x6019), _i & 1);
    rig_write(rig, 0x100C, 0);
    ck_assert_uint_eq(rig_read(rig, 0x6019), _i & 2);
    ck_assert_uint_eq(rig_read(rig, 0x6019), 0);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, registers_reset_and_mask_as_table_39_says);
    tcase_add_test(tests, a_reset_value_that_table_39_lacks_is_marked_assumed);
    tcase_add_test(tests, fields_lie_where_the_datasheet_puts_them);
    tcase_add_test(tests, four_sensors_share_a_bus_and_a_global_write);
    tcase_add_test(tests, bursts_increment_and_the_pointer_outlives_a_stop);
    tcase_add_loop_test(tests, a_byte_takes_nine_clocks_at_either_speed, 0, 2);
    tcase_add_loop_test(tests, interrupt_flags_follow_their_enables, 0, 4);
}
