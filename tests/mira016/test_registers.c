/* Blocks, banks, contexts, resets, the PLL, OTP and temperature, by the addresses drivers use. */
#include "tests/mira016/default_mode.h"

START_TEST(blocks_share_their_registers_but_for_one)
{
    struct rig *rig = rig_powered("mira016");
    ck_assert_uint_eq(rig_read(rig, 0x011B), 33);
    rig_steps(rig, "0xE0C1=32 0x0207=0 0x2207=2 0x4207=3");
    ck_assert(rig_read(rig, 0x00C1) == 32 && rig_read(rig, 0x40C1) == 32);
    ck_assert(rig_read(rig, 0x0207) == 0 && rig_read(rig, 0x2207) == 2);
    ck_assert_uint_eq(rig_read(rig, 0x4207), 3);
    rig_steps(rig, "0xE207=7");
    ck_assert(rig_read(rig, 0x0207) == 7 && rig_read(rig, 0x2207) == 7);
    rig_destroy(rig);
}
END_TEST

START_TEST(each_bank_and_context_has_its_own_big_endian_copy)
{
    struct rig *rig = rig_powered("mira016");
    rig_steps(rig, "0x0000=1");
    for (uint8_t context = 0; context < 4; context++) {
        rig_write(rig, 0xE004, context);
        rig_ok(rig, mirasim_sensor_write(rig->sensor, 0x0008, (uint8_t[]){0, 1, 1, context}, 4));
    }
    for (uint32_t context = 0; context < 4; context++) {
        rig_set(rig, "RW_CONTEXT", context);
        ck_assert_uint_eq(rig_get(rig, "TARGET_FRAME_TIME"), 0x010100 + context);
    }
    /* In bank 0, 0x000A is the start command. */
    ck_assert(!mirasim_sensor_was_started(rig->sensor));
    rig_steps(rig, "0x2000=0");
    ck_assert(rig_read(rig, 0x000A) == 0 && rig_read(rig, 0xE004) == 3);
    rig_destroy(rig);
}
END_TEST

START_TEST(the_address_is_strapped_when_reset_ends)
{
    struct rig *rig = rig_with("");
    ck_assert_uint_eq(mirasim_sensor_i2c_address(rig->sensor), 0x36);
    rig_steps(rig, "RST_N=0 REQ_1=1 RST_N=1 REQ_1=0");
    ck_assert_uint_eq(mirasim_sensor_i2c_address(rig->sensor), 0x37);
    ck_assert(!mirasim_sensor_was_started(rig->sensor));
    rig_steps(rig, "0xE009=1 0xE340=1 0xE009=0");
    ck_assert_uint_eq(mirasim_sensor_i2c_address(rig->sensor), 0x37);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_soft_reset_keeps_the_registers_and_a_hard_one_does_not)
{
    struct rig *rig = rig_with("EXP_TIME_L=777 run=1 0xE009=0");
    assert_contains(rig_no_frame(rig), "soft reset");
    rig_steps(rig, "0xE009=1");
    assert_contains(rig_no_frame(rig), "CMD_REQ_1");
    assert_near(US(rig_snap(rig)->exposure_ps), 777, 0.001);
    rig_steps(rig, "RST_N=0 RST_N=1");
    ck_assert_uint_eq(rig_get(rig, "EXP_TIME_L"), 1000);
    assert_contains(rig_no_frame(rig), "PLL_PD");
    rig_destroy(rig);
}
END_TEST

/* The rates of public uploads, and other clocks as the mainline driver programs them. */
static const struct {
    const char *steps;
    uint64_t mbps;
} RATES[] = {{"0x2076=0xDE", 744},
             {"0x2076=0x83", 804},
             {"0x2076=0x93", 996},
             {"hz=12000000 0x2077=31", 1500},
             {"hz=19200000 0x2077=31 0x2076=139", 1440},
             {"hz=48000000 0x2077=16 0x2076=139", 1200},
             {"hz=64000000 0x2077=24 0x2076=208", 768}};

START_TEST(the_pll_relocks_to_its_coded_dividers)
{
    struct rig *rig = rig_with(RATES[_i].steps);
    ck_assert_uint_eq(rig_level(rig, "PLL_LOCKED"), 0);
    rig_steps(rig, "us=500");
    ck_assert_uint_eq(rig_read(rig, 0x207C), 1);
    ck_assert_uint_eq(rig_snap(rig)->link->lane_bps, RATES[_i].mbps * 1000000);
    assert_not_raised(rig, "pll-range");
    assert_not_raised(rig, "wrong-clock");
    rig_destroy(rig);
}
END_TEST

START_TEST(a_broken_pll_never_locks)
{
    struct rig *rig = rig_powered("mira016");
    rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_PLL_LOCK, true));
    rig_steps(rig, "0x2075=0 us=10000");
    ck_assert_uint_eq(rig_read(rig, 0x207C), 0);
    assert_contains(rig_no_frame(rig), "has not locked");
    rig_destroy(rig);
}
END_TEST

START_TEST(a_context_switch_never_splits_a_frame)
{
    uint64_t seed = _i;
    struct rig *rig = rig_with("TARGET_FRAME_TIME=3000 RW_CONTEXT=1 TARGET_FRAME_TIME=2000 "
                               "EXP_TIME_L=300 XWIN_RIGHT=213 YBINNING=1 GDIG_AMP=31 "
                               "ROW_LENGTH=1500");
    rig_skip_pixels(rig);
    rig_start(rig);
    rig_wait_frames(rig, 1);
    rig_wait_ps(rig, random_next(&seed) % 3000 * MIRASIM_US);
    rig_write(rig, 0xE003, 1);
    rig_wait_frames(rig, 5);
    bool switched = false;
    for (size_t i = 0; i < rig->frames.count; i++) {
        const mirasim_frame *frame = rig_frame(rig, i);
        if (i > 0) {
            assert_near(rise_us(rig, "GLOB", i) - rise_us(rig, "GLOB", i - 1),
                        switched ? 2000 : 3000, CYCLE_US);
        }
        switched = switched || frame->width == 200;
        ck_assert(frame->width == (switched ? 200 : 400) && frame->height == frame->width);
        ck_assert(frame->digital_gain == (switched ? 2 : 1));
        assert_near(US(frame->exposure_ps), switched ? 300 : 1000, 0.001);
    }
    ck_assert(switched && rig_read(rig, 0x4002) == 1);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(an_idle_sensor_switches_only_without_the_retiming)
{
    struct rig *rig = rig_with("0xE003=2");
    ck_assert_uint_eq(rig_read(rig, 0x4002), 0);
    rig_steps(rig, "0xE008=1 0x0006=1 0xE003=3");
    ck_assert_uint_eq(rig_read(rig, 0x4002), 2);
    rig_steps(rig, "0x0006=0");
    ck_assert_uint_eq(rig_read(rig, 0x4002), 3);
    rig_destroy(rig);
}
END_TEST

/* The delays of the vendor's libcamera table. */
START_TEST(gain_takes_one_frame_and_exposure_two)
{
    struct rig *rig = rig_with("");
    rig_start(rig);
    rig_steps(rig, "reading=1 EXP_TIME_L=500 BIAS_RG_MULT=1");
    rig_wait_frames(rig, 3);
    for (size_t i = 0; i < 3; i++) {
        assert_near(rig_frame(rig, i)->analog_gain, i < 1 ? 1.018 : 2.036, 0.001);
        assert_near(US(rig_frame(rig, i)->exposure_ps), i < 2 ? 1000 : 500, 0.001);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(param_hold_keeps_changes_back)
{
    struct rig *rig = rig_with("run=1 0x0006=1 EXP_TIME_L=500 BIAS_RG_MULT=1");
    const mirasim_frame *frame = rig_wait_frames(rig, 4);
    ck_assert(frame->exposure_ps == MIRASIM_MS && frame->analog_gain < 1.1);
    rig_steps(rig, "0x0006=0");
    frame = rig_wait_frames(rig, 3);
    ck_assert(frame->exposure_ps == MIRASIM_MS / 2 && frame->analog_gain > 2);
    rig_destroy(rig);
}
END_TEST

/* Vendor scripts bracket the bytes of an exposure so, without leaving bank 1. */
START_TEST(param_hold_works_from_bank_1)
{
    struct rig *rig = rig_with("run=1 0xE000=1 0x0006=1 0x0010=0x07");
    assert_near(US(rig_wait_frames(rig, 4)->exposure_ps), 1000, 0.001);
    rig_steps(rig, "0x0011=0xD0 0x0006=0");
    assert_near(US(rig_wait_frames(rig, 3)->exposure_ps), 2000, 0.001);
    assert_no_diagnostic(rig_diagnostic(rig, "wrong-bank"));
    rig_destroy(rig);
}
END_TEST

static uint32_t otp_word(struct rig *rig, uint8_t word)
{
    rig_write(rig, 0x0067, word);
    rig_steps(rig, "0x0066=0 0x0064=1 0x0064=0");
    ck_assert_uint_eq(rig_read(rig, 0x0065), 0);
    return rig_get(rig, "OTP_DOUT");
}

START_TEST(the_otp_reads_and_outlasts_power)
{
    struct rig *rig = rig_powered("mira016");
    /* A vendor driver loads default trims below this. */
    ck_assert_uint_ge(otp_word(rig, 0x10), 0xFFFFF000);
    rig_steps(rig, "OTP_DIN=0x12345678 0x0066=2 0x0067=0xFF 0x0064=1 0x0064=0 off=1");
    assert_clean(rig);
    rig_ok(rig, mirasim_sensor_power_up(rig->sensor, 0));
    ck_assert_uint_eq(otp_word(rig, 0xFF), 0x12345678);
    rig_steps(rig, "OTP_DIN=0 0x0066=2 0x0067=0x50 0x0064=1 0x0064=0");
    ck_assert_uint_eq(otp_word(rig, 0x50), 0xFFFFFFFF);
    rig_destroy(rig);
}
END_TEST

static double celsius(struct rig *rig)
{
    return (rig_get(rig, "TSENS_VALUE") - 2.0 * 526 - 400) / 1.29;
}

START_TEST(the_temperature_follows_a_command_or_a_readout_unless_held)
{
    struct rig *rig = rig_with("celsius=60 0x000E=1 0x000E=0 0x0074=1 celsius=10 run=1");
    assert_near(celsius(rig), 60, 0.5);
    rig_steps(rig, "0x0074=0 reading=1");
    assert_near(celsius(rig), 10, 0.5);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, blocks_share_their_registers_but_for_one);
    tcase_add_test(tests, each_bank_and_context_has_its_own_big_endian_copy);
    tcase_add_test(tests, the_address_is_strapped_when_reset_ends);
    tcase_add_test(tests, a_soft_reset_keeps_the_registers_and_a_hard_one_does_not);
    tcase_add_loop_test(tests, the_pll_relocks_to_its_coded_dividers, 0, COUNT_OF(RATES));
    tcase_add_test(tests, a_broken_pll_never_locks);
    tcase_add_loop_test(tests, a_context_switch_never_splits_a_frame, 0, 12);
    tcase_add_test(tests, an_idle_sensor_switches_only_without_the_retiming);
    tcase_add_test(tests, gain_takes_one_frame_and_exposure_two);
    tcase_add_test(tests, param_hold_keeps_changes_back);
    tcase_add_test(tests, param_hold_works_from_bank_1);
    tcase_add_test(tests, the_otp_reads_and_outlasts_power);
    tcase_add_test(tests, the_temperature_follows_a_command_or_a_readout_unless_held);
}
