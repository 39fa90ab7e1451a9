/* Every diagnostic, raised by its cause. */
#include "tests/smartsens/small_mode.h"

#include <string.h>

#define ARMED_130 "0x300A=0x62 TRIGGER_EN=1 STREAM=1 "
#define PULSE "TRIGL=1 TRIGL=0 us=2000 "

static const struct {
    int part;
    const char *id;
    const char *steps; /* after the small mode */
    const char *says;
} CASES[] = {
    {BOTH, "supply-overvoltage", "DOVDD=2300", "2200 mV"},
    {MIRA030, "supply-range", "AVDD=2500", "2700 to 2900"},
    {MIRA130, "supply-range", "DVDD=1300", "1140 to 1260"},
    {BOTH, "temperature-range", "celsius=86", "86 C"},
    {BOTH, "power-up-order", "off=1 AVDD=2600", "AVDD came before DVDD"},
    {BOTH, "power-up-order", "off=1 DOVDD=1800 DVDD=1400 us=900 AVDD=2600", "900 us after DVDD"},
    {BOTH, "power-up-order", "off=1 DOVDD=1800 DVDD=1400 us=1000 AVDD=2600 XSHUTDOWN=1",
     "after AVDD"},
    {BOTH, "power-up-order", "XSHUTDOWN=0 XSHUTDOWN=1 us=500 0x0100=0", "the bus"},
    {BOTH, "access-in-reset", "XSHUTDOWN=0 read_from=0x30", "XSHUTDOWN is low"},
    {BOTH, "wrong-clock", "hz=38400000", "38.4 MHz"},
    {BOTH, "pll-bypassed", "0x36E9=0x80 run=1", "0x36E9=0x80"},
    {BOTH, "pll-not-locked", NULL, "lock"},
    {BOTH, "vco-range", "hz=6000000 run=1", "system PLL"},
    {BOTH, "invalid-setting", "0x3221=0x02 run=1", "MIRROR"},
    {BOTH, "invalid-setting", "0x3215=0x12 run=1", "ROW_STEP"},
    {BOTH, "invalid-setting", "0x3E03=0x00 0x3E08=0 run=1", "GAIN_MODE"},
    {MIRA030, "invalid-setting", "0x3031=9 run=1", "BIT_DEPTH"},
    {MIRA030, "invalid-setting", "LVDS_EN=1 LVDS_DEPTH=3 run=1", "LVDS_DEPTH"},
    {BOTH, "assumed-behaviour", "BLC_EN=0 run=1", "black-level"},
    {BOTH, "frame-cut", "run=1 reading=1 0x0103=1", "a soft reset"},
    {BOTH, "frame-cut", "run=1 reading=1 0x36EA=0x3A", "PLL"},
    {BOTH, "frame-cut", "run=1 reading=1 0x4603=1", "output"},
    {BOTH, "empty-frame", "HEIGHT=0 run=1", "64 x 0"},
    {BOTH, "empty-frame", "run=1 AREA_Y_END=300 us=3000", "rows 400 to 300"},
    {BOTH, "empty-frame", "HTS=0 run=1", "HTS=0"},
    {BOTH, "exposure-too-long", "EXPOSURE=3200 run=1", "200 lines"},
    {BOTH, "vts-too-small", "VTS=55 run=1", "56 or more"},
    {BOTH, "window-overrun", "X_OFFSET=9 run=1", "72 x 40"},
    {BOTH, "window-overrun", "Y_OFFSET=9 run=1", "(4, 9)"},
    {BOTH, "area-off-array", "AREA_X_END=1112 run=1", "1112"},
    {BOTH, "invalid-gain", "0x3E08=0x0B run=1", "0x3E08"},
    {BOTH, "invalid-gain", "0x3E06=0x02 run=1", "0x3E06"},
    {BOTH, "invalid-gain", "0x3E07=0x7F run=1", "0x3E07"},
    {BOTH, "invalid-gain", "0x3E03=3 0x3E08=0 0x3E09=1 run=1", "0x0001"},
    {MIRA030, "invalid-gain", "0x3E09=0x20 run=1", "0x10 to 0x1F"},
    {MIRA130, "invalid-gain", "0x3E09=0x10 run=1", "0x20 to 0x3F"},
    {MIRA130, "invalid-gain", "0x3E08=0x07 run=1", "0x23, 0x27"},
    {MIRA030, "trigger-too-early", "TRIGGER_EN=1 STREAM=1 TRIG=1 TRIG=0 us=500 TRIG=1", "1.020 ms"},
    {MIRA130, "trigger-too-early", ARMED_130 "TRIGL=1 TRIGL=0 us=500 TRIGL=1", "961.5 Hz"},
    {MIRA030, "trigger-ignored", "run=1 TRIG=1", "TRIGGER_EN"},
    {MIRA130, "trigger-ignored", "TRIGGER_EN=1 STREAM=1 TRIGL=1", "0x300A"},
    {MIRA130, "trigger-ignored", ARMED_130 "TRIGS=1", "TRIGS"},
    {MIRA030, "group-overflow", "0x3812=0 WIDTH=8 HEIGHT=8 HTS=9 VTS=9 X_OFFSET=1 0x3300=7",
     "0x3300=0x07"},
    {MIRA130, "group-overflow",
     "0x3800=0 WIDTH=8 HEIGHT=8 HTS=9 VTS=9 LINK_PLL_RATIOS=1 SYSTEM_PLL_RATIOS=1 0x3300=7",
     "16 registers"},
    {MIRA030, "group-sequence", "0x3812=0x10", "0x10"},
    {MIRA030, "group-sequence", "0x3812=0 WIDTH=8 0x3812=0", "still open"},
    {MIRA130, "group-sequence", "0x3800=0x01 0x3800=0x61", "0x61"},
    {MIRA130, "group-sequence", "0x3800=0x04", "0x04"},
    {MIRA030, "group-left-open", "run=1 0x3812=0 STREAM=0 us=7000", "0x3812=0x30"},
    {MIRA130, "group-left-open", ARMED_130 "0x3800=1 WIDTH=8 " PULSE PULSE PULSE, "0x3800=0x11"},
    {BOTH, "tx-disabled", "LANES_LESS_1=2 run=1", "LANES_LESS_1"},
    {MIRA030, "tx-disabled", "0x3018=0x1F run=1", "0x301C"},
    {MIRA030, "frame-lost", "run=1 0x3812=0 0x3018=0x13 0x3812=0x30 us=3000", "busy"},
    {MIRA130, "frame-lost", "run=1 0x3800=0 0x3018=0x12 0x3800=0x10 0x3800=0x40 us=3000", "busy"},
    {BOTH, "link-overrun", "LANES_LESS_1=0 WIDTH=640 run=1", "1 lane"},
    {MIRA030, "link-overrun", "0x301C=0xB4 WIDTH=720 run=1", "HTS to 721"},
    {MIRA030, "depth-mismatch", "0x3031=12 run=1", "PHY_DEPTH=2"},
    {MIRA130, "depth-mismatch", "0x3037=0x20 run=1", "PHY_DEPTH=0"},
    {BOTH, "lane-disabled", "0x3019=0x0E run=1", "0xE"},
    {BOTH, "line-padded", "WIDTH=62 run=1", "WIDTH=64"},
    {MIRA030, "line-padded", "WIDTH=60 run=1", "75 bytes"},
    {MIRA130, "link-rate", "0x36EC=0x03 hz=25000000 run=1", "1250"},
    {MIRA130, "hts-too-small", "HTS=749 run=1", "749"},
    {MIRA130, "row-offset-too-small", "Y_OFFSET=3 run=1", "is 3"},
    {MIRA130, "binning-incomplete", "VBIN_EN=1 run=1", "ROW_STEP=0x11"},
    {MIRA130, "binning-incomplete", "HBIN_EN=1 run=1", "0x5901"},
    {MIRA130, "hdr-knee-clipped", "HDR_EN=1 0x3E08=0x23 run=1", "1.81"},
    {MIRA130, "hdr-exposure-range", "HDR_EN=1 HDR_EXPOSURE=480 run=1", "no knee"},
    {MIRA130, "hdrc-mismatch", "HDR_EN=1 HDR_POINT_READ=3 run=1", "write 238"},
    {MIRA130, "hdrc-too-slow", "HDR_EN=1 HDR_POINT_READ=3 VTS=161 run=1", "162 or more"},
    {MIRA130, "fsync-missing", "FSYNC_OUT_EN=1 FSYNC_ROW=200 run=1", "200 lines"}};

START_TEST(a_cause_raises_its_diagnostic)
{
    for (int part = 0; part < BOTH; part++) {
        if (CASES[_i].part != part && CASES[_i].part != BOTH) {
            continue;
        }
        struct rig *rig = ideal_rig(part);
        rig_skip_pixels(rig);
        rig_ok(rig, mirasim_sensor_set_fault(rig->sensor, MIRASIM_FAULT_PLL_LOCK,
                                             CASES[_i].steps == NULL));
        rig_steps(rig, CASES[_i].steps != NULL ? CASES[_i].steps : "run=1");
        assert_raised(rig, CASES[_i].id);
        assert_contains(rig_diagnostic(rig, CASES[_i].id)->message, CASES[_i].says);
        rig_destroy(rig);
    }
}
END_TEST

START_TEST(a_run_at_the_limits_raises_nothing)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "celsius=85 DOVDD=1900 VTS=56 X_OFFSET=8 Y_OFFSET=8");
    rig_steps(rig, _i == MIRA030 ? "EXPOSURE=815 hz=27000000 run=1" : "EXPOSURE=768 HTS=750 run=1");
    ck_assert_uint_gt(rig->frames.count, 3);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

START_TEST(a_drivers_other_binning_code_raises_nothing)
{
    struct rig *rig = small_rig(MIRA130);
    rig_steps(rig, "0x3220=0x87 0x3215=0x22 0x3231=0x0A 0x3230=0x0C HEIGHT=16 run=1");
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    const mirasim_rule *rule = NULL;
    for (size_t i = 0; (rule = mirasim_model_rule_at(mirasim_model_find(model_name(_i)), i)); i++) {
        int cases = 0;
        for (int k = 0; k < COUNT(CASES); k++) {
            cases += strcmp(CASES[k].id, rule->id) == 0 &&
                     (CASES[k].part == _i || CASES[k].part == BOTH);
        }
        /* The rules of the bus have their own suite. */
        ck_assert_msg(cases > 0 || strncmp(rule->reference, "Mira", 4) != 0, "%s", rule->id);
    }
}
END_TEST

START_TEST(an_empty_frame_is_explained_and_can_be_put_right)
{
    struct rig *rig = small_rig(_i);
    rig_steps(rig, "run=1 HEIGHT=0 us=3000");
    assert_contains(rig_no_frame(rig), "HEIGHT");
    rig_set(rig, "HEIGHT", 8);
    ck_assert_uint_eq(rig_wait_frames(rig, 1)->height, 8);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_cause_raises_its_diagnostic, 0, COUNT(CASES));
    tcase_add_loop_test(tests, a_run_at_the_limits_raises_nothing, 0, BOTH);
    tcase_add_test(tests, a_drivers_other_binning_code_raises_nothing);
    tcase_add_loop_test(tests, every_rule_has_a_case, 0, BOTH);
    tcase_add_loop_test(tests, an_empty_frame_is_explained_and_can_be_put_right, 0, BOTH);
}
