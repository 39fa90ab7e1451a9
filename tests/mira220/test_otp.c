/* The OTP and the temperature sensor: sections 8.5.4 and 8.5.5. */
#include "tests/mira220/small_mode.h"

static uint32_t read_bytes(struct rig *rig, uint16_t address, uint32_t count)
{
    uint32_t value = 0;
    for (uint32_t i = 0; i < count; i++) {
        value |= (uint32_t)rig_read(rig, address + i) << 8 * i;
    }
    return value;
}

/* The procedure below Table 36. */
static uint32_t read_word(struct rig *rig, uint32_t word)
{
    rig_write(rig, 0x0080, 0x04);
    rig_set(rig, "OTP_ADDR", word);
    rig_write(rig, 0x0080, 0x02);
    const uint32_t value = read_bytes(rig, 0x0082, 4);
    rig_write(rig, 0x0080, 0x08);
    return value;
}

static void write_word(struct rig *rig, uint32_t word, uint32_t value)
{
    rig_write(rig, 0x0080, 0x04);
    rig_set(rig, "OTP_ADDR", word);
    rig_set(rig, "OTP_WDATA", value);
    rig_write(rig, 0x0080, 0x01);
    rig_write(rig, 0x0080, 0x08);
}

static uint32_t gray_to_decimal(uint32_t code)
{
    uint32_t value = 0;
    for (; code != 0; code >>= 1) {
        value ^= code;
    }
    return value;
}

static double equation_3(uint32_t signal, uint32_t reference)
{
    return (((double)gray_to_decimal(signal) - gray_to_decimal(reference)) * 0.181 - 140) / 1.63 +
           25;
}

/* What the vendor's drivers check. */
START_TEST(the_factory_content_identifies_the_part)
{
    const char *const models[] = {"mira220", "mira220-rgb", "mira220-rgbir"};
    const uint32_t material_codes[] = {0x1E62A032, 0x1E62A03B, 0x1E62A042};
    struct rig *rig = rig_powered(models[_i]);
    ck_assert_uint_eq(read_word(rig, 0x3E), material_codes[_i]);
    ck_assert_uint_eq(read_word(rig, 0x3A) & 0xFF, 2);
    ck_assert_uint_ne(read_word(rig, 0x1D) & 0xFF, 0xFF);
    ck_assert_uint_eq(read_word(rig, 0x06) & 7, 7);
    ck_assert_uint_eq(read_word(rig, 0x19), 60);
    assert_near(equation_3(read_word(rig, 0x1B), read_word(rig, 0x1C)), 60, 0.1);
    ck_assert_uint_eq(read_word(rig, 0x100) & read_word(rig, 0x3FF), 0xFFFFFFFF);
    struct rig *other = rig_add_sensor(rig, models[_i], "other");
    rig_pin(other, "CCI_ADDR0", true);
    rig_ok(other, mirasim_sensor_power_up(other->sensor, 0));
    ck_assert_uint_ne(read_word(other, 0x1E), read_word(rig, 0x1E));
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(copying_the_trims_of_table_35_counts_as_calibration)
{
    const uint16_t trims[][2] = {{0x00, 0x4015}, {0x01, 0x4016}, {0x04, 0x403B}, {0x05, 0x4040},
                                 {0x06, 0x4041}, {0x07, 0x4042}, {0x08, 0x402A}, {0x09, 0x4029},
                                 {0x0A, 0x4009}, {0x0D, 0x403E}};
    struct rig *rig = rig_powered("mira220");
    for (int i = _i; i < COUNT(trims); i++) {
        rig_write(rig, trims[i][1], (uint8_t)read_word(rig, trims[i][0]));
    }
    rig_start(rig);
    rig_wait_ps(rig, 20 * MIRASIM_MS);
    ck_assert_int_eq(rig_diagnostic(rig, "calibration-skipped") != NULL, _i > 0);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_status_follows_power_and_standby)
{
    const uint8_t steps[][2] = {{0x04, 0x03}, {0x10, 0x06}, {0x20, 0x03}, {0x08, 0x00}};
    struct rig *rig = rig_powered("mira220");
    for (int i = 0; i < COUNT(steps); i++) {
        rig_write(rig, 0x0080, steps[i][0]);
        ck_assert_uint_eq(rig_read(rig, 0x0080), 0);
        ck_assert_uint_eq(rig_read(rig, 0x0081), steps[i][1]);
    }
    rig_write(rig, 0x0080, 0x02);
    ck_assert_uint_eq(read_bytes(rig, 0x0082, 4), 0);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_word_takes_three_writes_that_only_clear_bits)
{
    struct rig *rig = rig_powered("mira220");
    write_word(rig, 0x2A5, 0x12345678);
    assert_clean(rig);
    rig_ok(rig, mirasim_sensor_power_down(rig->sensor));
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    ck_assert_uint_eq(read_word(rig, 0x2A5), 0x12345678);
    ck_assert_uint_eq(read_word(rig, 0x1A5), 0xFFFFFFFF);
    write_word(rig, 0x2A5, 0xFFFFFF00);
    write_word(rig, 0x2A5, 0x00FFFFFF);
    assert_not_raised(rig, "otp-write-limit");
    write_word(rig, 0x2A5, 0);
    assert_raised(rig, "otp-write-limit");
    ck_assert_uint_eq(read_word(rig, 0x2A5), 0x00345600);
    /* Nothing protects the factory's words. */
    write_word(rig, 0x3E, 0);
    ck_assert_uint_eq(read_word(rig, 0x3E), 0);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_saved_image_carries_words_and_wear_to_another_run)
{
    struct rig *rig = rig_powered("mira220-rgb");
    for (int i = 0; i < 3; i++) {
        write_word(rig, 0x3FF, 0xCAFE0123);
    }
    rig_ok(rig, mirasim_sensor_save_otp(rig->sensor, scratch_path("otp.json")));
    rig_destroy(rig);
    rig = rig_powered("mira220-rgb");
    rig_ok(rig, mirasim_sensor_load_otp(rig->sensor, scratch_path("otp.json")));
    write_word(rig, 0x3FF, 0);
    assert_raised(rig, "otp-write-limit");
    ck_assert_uint_eq(read_word(rig, 0x3FF), 0xCAFE0123);
    ck_assert_uint_eq(read_word(rig, 0x3E), 0x1E62A03B);
    rig_destroy(rig);
}
END_TEST

static double read_celsius(struct rig *rig)
{
    const uint32_t signal = read_bytes(rig, 0x3188, 2);
    return equation_3(signal, read_bytes(rig, 0x318E, 2));
}

START_TEST(the_temperature_is_updated_during_readout)
{
    struct rig *rig = small_rig();
    rig_skip_pixels(rig);
    ck_assert_uint_eq(read_bytes(rig, 0x3188, 2), 0);
    rig_snap(rig);
    double last = 25;
    for (int celsius = -30; celsius <= 90; celsius += 15) {
        rig_ok(rig, mirasim_sensor_set_temperature_c(rig->sensor, celsius));
        assert_near(read_celsius(rig), last, 0.06);
        rig_snap(rig);
        assert_near(read_celsius(rig), celsius, 0.06);
        last = celsius;
    }
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_factory_content_identifies_the_part, 0, 3);
    tcase_add_loop_test(tests, copying_the_trims_of_table_35_counts_as_calibration, 0, 2);
    tcase_add_test(tests, the_status_follows_power_and_standby);
    tcase_add_test(tests, a_word_takes_three_writes_that_only_clear_bits);
    tcase_add_test(tests, a_saved_image_carries_words_and_wear_to_another_run);
    tcase_add_test(tests, the_temperature_is_updated_during_readout);
}
