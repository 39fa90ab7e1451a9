/* The 24-clock write, by the pins and by the API, and every diagnostic. */
#include "sim/core/util.h"
#include "tests/naneye/line.h"
#include "tests/support/steps.h"

#include <stdlib.h>
#include <string.h>

static const uint64_t SCL_PS = 400 * MIRASIM_NS;

static uint32_t peek(const struct rig *rig, const char *field)
{
    return mirasim_sensor_peek_field(
        rig->sensor, mirasim_model_find_field(mirasim_sensor_model(rig->sensor), field));
}

static uint32_t register_value(const struct rig *rig)
{
    return peek(rig, "VREF_CDS") << 14 | peek(rig, "VRST_PIXEL") << 12 | peek(rig, "OFFSET") << 10 |
           peek(rig, "INVERSE_GAIN") << 8 | peek(rig, "ROWS_IN_RESET");
}

static struct rig *in_first_window(void)
{
    struct rig *rig = rig_powered("naneye");
    rig_wait_frames(rig, 1);
    ck_assert_uint_eq(rig_level(rig, "CONFIG"), 1);
    return rig;
}

/* 058F is the example in the manual of the vendor's deserializer. */
START_TEST(a_driver_writes_over_the_pins)
{
    struct rig *rig = in_first_window();
    ck_assert_uint_eq(register_value(rig), 0xA601);
    line_clock_out(rig, 0, 29, SCL_PS);
    line_clock_out(rig, 0x900B1E >> 1, 23, SCL_PS);
    ck_assert_uint_eq(register_value(rig), 0xA601);
    line_clock_out(rig, 0, 1, SCL_PS);
    ck_assert_uint_eq(register_value(rig), 0x058F);
    line_release(rig);
    const mirasim_frame *frame = rig_wait_frames(rig, 2);
    assert_near(frame->exposure_ps, (250 - 0x8F) / 250.0 * frame->period_ps, 1000);
    assert_near(frame->analog_gain, 1.309, 0.001);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_api_waits_for_the_window_and_uses_the_pins)
{
    struct rig *rig = rig_powered("naneye");
    rig_record_signals(rig);
    rig_ok(rig, mirasim_sensor_write(rig->sensor, 0, (const uint8_t[]){0x96, 0x01}, 2));
    ck_assert_uint_eq(rig_edge_count(rig, "SCL", 1), 24);
    ck_assert_uint_gt(rig_edge_ps(rig, "SCL", 1, 0), rig_edge_ps(rig, "CONFIG", 1, 0));
    /* 912C02 has six runs of ones. */
    ck_assert_uint_eq(rig_edge_count(rig, "SDA", 1), 6);
    /* A window of 140 us takes 14 writes of 9.6 us, and the next one waits. */
    for (uint32_t i = 2; i <= 15; i++) {
        rig_set(rig, "ROWS_IN_RESET", i);
        ck_assert_uint_eq(register_value(rig), 0x9600 + i);
        ck_assert_uint_eq(rig->frames.count, i < 15 ? 1 : 2);
    }
    rig_wait_frames(rig, 3);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    uint8_t bytes[2] = {0};
    ck_assert_int_eq(mirasim_sensor_write(rig->sensor, 1, bytes, 2), MIRASIM_ERROR_ARGUMENT);
    ck_assert_int_eq(mirasim_sensor_read(rig->sensor, 0, bytes, 2), MIRASIM_ERROR_ARGUMENT);
    rig_destroy(rig);
}
END_TEST

static const struct {
    uint32_t rows_in_reset;
    double rows_exposed;
} EXPOSURES[] = {{0, 250}, {1, 249}, {125, 125}, {248, 2}, {255, 2}};

START_TEST(exposure_follows_equation_1_from_the_second_frame_on)
{
    struct rig *rig = in_first_window();
    rig_noise(rig, false);
    rig_set(rig, "ROWS_IN_RESET", EXPOSURES[_i].rows_in_reset);
    const mirasim_frame *before = rig_wait_frames(rig, 1);
    const mirasim_frame *after = rig_wait_frames(rig, 1);
    assert_near(before->exposure_ps, 249 / 250.0 * 1e12 / 56.4, 1000);
    assert_near(after->exposure_ps, EXPOSURES[_i].rows_exposed / 250 * 1e12 / 56.4, 1000);
    assert_near(pixel_at(after, 99, 99) - after->black_level,
                (pixel_at(before, 99, 99) - before->black_level) * EXPOSURES[_i].rows_exposed / 249,
                1);
    rig_destroy(rig);
}
END_TEST

static const struct {
    uint32_t wait_us;
    uint32_t bits;
    uint32_t period_ns;
    uint32_t value;
    const char *id;
    const char *says;
} WRITES[] = {{0, 0xB12C02, 400, 0xA601, "wrong-update-code", "begin with 1011"},
              {0, 0x932C02, 400, 0xA601, "wrong-address", "register 1"},
              {0, 0x912C02, 398, 0x9601, "scl-too-fast", "398 ns"},
              {0, 0x912C02, 4, 0x9601, "sda-timing", "2 ns before"},
              {0, 0x912DF2, 400, 0x96F9, "forbidden-value", "ROWS_IN_RESET=249"},
              {0, 0x916C02, 400, 0xB601, "forbidden-value", "VRST_PIXEL=3"},
              {0, 0x914C04, 400, 0xA602, "forbidden-value", "VRST_PIXEL=2"},
              {0, 0x913C02, 400, 0x9E01, "assumed-behaviour", "OFFSET=3"},
              {136, 0x912C02, 400, 0xA601, "write-cut-off", "after 11 of"},
              {1000, 0x912C02, 400, 0xA601, "line-contention", "the frame"}};

START_TEST(a_faulty_write_is_explained_and_the_next_one_works)
{
    struct rig *rig = in_first_window();
    rig_wait_ps(rig, WRITES[_i].wait_us * MIRASIM_US);
    line_clock_out(rig, WRITES[_i].bits, 24, WRITES[_i].period_ns * MIRASIM_NS);
    line_release(rig);
    assert_raised(rig, WRITES[_i].id);
    assert_contains(rig_diagnostic(rig, WRITES[_i].id)->message, WRITES[_i].says);
    ck_assert_uint_eq(register_value(rig), WRITES[_i].value);
    rig_wait_frames(rig, 1);
    line_clock_out(rig, 0x900B1E, 24, SCL_PS);
    ck_assert_uint_eq(register_value(rig), 0x058F);
    rig_destroy(rig);
}
END_TEST

static const struct {
    const char *steps;
    const char *id;
} CAUSES[] = {{"VDDD=3100", "supply-overvoltage"}, {"VDDD=2500", "supply-range"},
              {"VDDD=1500", "supply-range"},       {"VDDD=1600 celsius=110", "supply-range"},
              {"celsius=61", "temperature-range"}, {"us=1000 off=1", "frame-cut"},
              {"us=60000", "reset-voltage-kept"},  {"us=17600 SCL=1 SDA=1", "sda-timing"}};

START_TEST(each_cause_raises_its_diagnostic)
{
    struct rig *rig = rig_powered("naneye");
    rig_steps(rig, CAUSES[_i].steps);
    assert_raised(rig, CAUSES[_i].id);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_write_without_supply_is_lost)
{
    struct rig *rig = rig_unpowered("naneye");
    ck_assert_int_eq(mirasim_sensor_write_field(rig->sensor, "OFFSET", 0), MIRASIM_ERROR_NAK);
    assert_raised(rig, "write-unpowered");
    rig_destroy(rig);
}
END_TEST

/* Section 7.3 advises driving the pair for the whole window. */
START_TEST(a_late_host_corrupts_just_the_chips_that_it_covers)
{
    const double period_ps = 1e12 / 56.4 / 63759;
    const size_t late_words = _i ? 251 + 3 + 100 : 0;
    struct recording streams[2];
    for (size_t driven = 0; driven < 2; driven++) {
        struct rig *rig = in_first_window();
        rig_record_packets(rig);
        if (driven) {
            rig_steps(rig, "SDA=1 SCL=0");
            rig_wait_ps(rig, (uint64_t)((double)(505 + late_words) * period_ps) - 1000);
            line_release(rig);
        }
        const mirasim_frame *frame = rig_wait_frames(rig, 1);
        ck_assert((rig_diagnostic(rig, "line-contention") != NULL) == (driven && _i));
        ck_assert((pixel_at(frame, 99, 0) == 1023) == (driven && _i));
        streams[driven] = line_chips(rig);
        rig_destroy(rig);
    }
    memset(streams[0].bytes, 0xFF, 3 * late_words);
    ck_assert_int_eq(memcmp(streams[0].bytes, streams[1].bytes, LINE_CYCLE_BYTES), 0);
    free(streams[0].bytes);
    free(streams[1].bytes);
}
END_TEST

/* 9.6 us are 828.5 half-bits at 56.4 fps. */
START_TEST(a_write_outside_the_window_is_one_contention)
{
    struct rig *rig = in_first_window();
    rig_wait_ps(rig, MIRASIM_MS);
    line_clock_out(rig, 0x912C02, 24, SCL_PS);
    line_release(rig);
    rig_wait_frames(rig, 1);
    assert_raised(rig, "line-contention");
    const mirasim_diagnostic *contention = rig_diagnostic(rig, "line-contention");
    ck_assert_uint_eq(contention->count, 1);
    assert_contains(contention->message, "SDA and SCL over 82");
    rig_destroy(rig);
}
END_TEST

static const struct {
    const char *name;
    double fps;
} PRESETS[] = {{"default", 56}, {"43fps", 43}, {"62fps", 62}};

START_TEST(presets_are_clean)
{
    struct rig *rig = rig_with_preset("naneye", PRESETS[_i].name);
    assert_near(1e12 / rig_wait_frames(rig, 4)->period_ps, PRESETS[_i].fps, 0.5);
    ck_assert_uint_eq(register_value(rig), 0x9601);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_driver_writes_over_the_pins);
    tcase_add_test(tests, the_api_waits_for_the_window_and_uses_the_pins);
    tcase_add_loop_test(tests, exposure_follows_equation_1_from_the_second_frame_on, 0,
                        COUNT_OF(EXPOSURES));
    tcase_add_loop_test(tests, a_faulty_write_is_explained_and_the_next_one_works, 0,
                        COUNT_OF(WRITES));
    tcase_add_loop_test(tests, each_cause_raises_its_diagnostic, 0, COUNT_OF(CAUSES));
    tcase_add_test(tests, a_write_without_supply_is_lost);
    tcase_add_loop_test(tests, a_late_host_corrupts_just_the_chips_that_it_covers, 0, 2);
    tcase_add_test(tests, a_write_outside_the_window_is_one_contention);
    tcase_add_loop_test(tests, presets_are_clean, 0, COUNT_OF(PRESETS));
}
