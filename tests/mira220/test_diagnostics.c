/* Every diagnostic is raised by its cause, and none by the same run without it. */
#include "tests/mira220/small_mode.h"
#include "tests/support/steps.h"

#include <string.h>

/*
 * A cause is done to the small mode, idle. Its steps are NAME=VALUE, for a field, a pin, a rail, or
 * one of the words of rig_steps().
 */
static const struct {
    const char *id;
    const char *cause;
    const char *part_of_message;
} CASES[] = {
    {"supply-overvoltage", "VDD25=3631", "3630"},
    {"supply-range", "VDD13P=1249", "VDD13P"},
    {"supply-range",
     "off=1 VDD25=2500 us=600 VDD13A=1350 VDD13D=1350 VDD13P=1350 VDD18=3300 hz=38400000 ARST_N=1",
     "VDD18"},
    {"temperature-range", "celsius=91", "91"},
    {"temperature-not-ready", "0x3187=0 read_from=0x54", "Take a frame"},
    {"power-up-order", "off=1 VDD18=1800", "VDD18 came before VDD25"},
    {"power-up-order", "off=1 VDD25=2500 us=599 VDD13D=1350", "600 us"},
    {"power-up-order", "off=1 hz=38400000", "CLK_IN came before"},
    {"power-up-order", "ARST_N=0 hz=0 ARST_N=1", "before CLK_IN"},
    {"power-down-order", "ARST_N=0 hz=0 VDD25=0", "VDD25 went off before VDD18"},
    {"power-down-order", "hz=0", "CLK_IN went off before ARST_N"},
    {"power-down-order", "run=1 ARST_N=0", "Stop"},
    {"access-in-reset", "ARST_N=0 read_from=0x54", "ARST_N"},
    {"access-in-reset", "off=1 read_from=0x54", "VDD25"},
    {"wrong-clock", "hz=24000000", "24 MHz"},
    {"wrong-clock", "hz=38401921", "38.401921"},
    {"global-read", "read_from=0x51", "0x54"},
    {"ldo-enabled", "LDO_CONTROL_2=0 run=1", "0x3B"},
    {"calibration-skipped", "ARST_N=0 ARST_N=1 run=1", "Table 35"},
    {"base-upload-missing", "ARST_N=0 ARST_N=1 run=1", "upload"},
    {"invalid-setting", "IMAGER_STATE=0x18", "0x18"},
    {"invalid-setting", "BIT_DEPTH=1 run=1", "BIT_DEPTH"},
    {"invalid-setting", "CSI2_DTYPE=7 run=1", "CSI2_DTYPE"},
    {"invalid-setting", "RNC_EN=1 run=1", "RNC_EN"},
    {"invalid-setting", "TEST_PATTERN_CFG=0x21 run=1", "TEST_PATTERN_CFG"},
    {"invalid-setting", "PIXEL_DATA_SUPP=1 run=1", "PIXEL_DATA_SUPP"},
    {"invalid-setting", "POLARITY=1 run=1", "POLARITY"},
    {"invalid-setting", "ANALOG_GAIN=3 run=1", "2.67"},
    {"msb-first", "0x100D=0 0x100C=9", "EXP_TIME"},
    {"value-torn", "VBLANK=255 run=1 0x1012=0x20 us=3000 0x1013=1", "VBLANK"},
    {"value-torn", "EXP_TIME=9 VBLANK=600 run=1 0x100D=1 us=6000 0x100C=0", "EXP_TIME"},
    {"assumed-behaviour", "SCRAMBLING_EN=1 run=1", "scrambler"},
    {"assumed-behaviour", "MIPI_VCTRL=0x1D", "not modelled"},
    {"start-ignored", "IMAGER_RUN=1", "IMAGER_STATE=0x01"},
    {"started-without-run", "IMAGER_RUN_CONT=1 IMAGER_STATE=0x10 us=9000", "IMAGER_RUN=1"},
    {"frame-count-ignored", "VBLANK=120 IMAGER_STATE=0x10 IMAGER_RUN=1 us=9000", "EXP_TIME + 7"},
    {"frame-cut", "run=1 reading=1 IMAGER_STATE=2", "close with a Frame End"},
    {"frame-cut", "run=1 reading=1 CMD_SOFT_RESET=1", "no Frame End"},
    {"trigger-too-short", "IMAGER_STATE=8 REQ_EXP=1 us=9 REQ_EXP=0", "10 us"},
    {"trigger-too-short", "IMAGER_STATE=8 REQ_EXP=1 us=10 REQ_FRAME=1 REQ_FRAME=0", "0.1 us"},
    {"trigger-too-early", "IMAGER_STATE=8 CMD_REQ_EXP=1 CMD_REQ_EXP=0 CMD_REQ_EXP=1", "REQ_FRAME"},
    {"trigger-ignored", "REQ_EXP=1", "0x08"},
    {"trigger-ignored", "IMAGER_STATE=8 CMD_REQ_FRAME=1", "no exposure"},
    {"trigger-ignored", "IMAGER_STATE=8 POWER_MODE=1 REQ_EXP=1", "sleep"},
    {"trigger-ignored", "EXT_EXP_PW_SEL=1 IMAGER_STATE=8 CMD_REQ_EXP=1 us=2000 CMD_REQ_EXP=1",
     "write 0 first"},
    {"exposure-capped", "EXP_TIME=226 run=1", "225 rows"},
    {"vblank-too-small", "EXP_TIME=9 VBLANK=16 run=1", "17"},
    {"row-too-short", "ROW_LENGTH=299 run=1", "300"},
    {"empty-frame", "ROW_LENGTH=0 run=1", "ROW_LENGTH"},
    {"empty-frame", "run=1 VSIZE1=0 us=9000", "VSIZE1"},
    {"empty-frame", "HSIZE=0 IMAGER_STATE=8 CMD_REQ_EXP=1 CMD_REQ_FRAME=1", "HSIZE"},
    {"window-off-array", "VSTART1=1369 run=1", "1401"},
    {"window-off-array", "HSTART=769 run=1", "1602"},
    {"windows-overlap", "VSTART3=715 VSIZE3=9 run=1", "715 to 715"},
    {"window-off-centre", "HSTART=0 run=1", "HSTART=384"},
    {"context-torn", "run=1 reading=1 0x1100=1", "bit 1"},
    {"context-torn", "EXT_EXP_PW_SEL=1 IMAGER_STATE=8 REQ_EXP=1 us=930 0x1100=1", "GLOB"},
    {"columns-powered-down", "READOUT_POWER_UP=0x6E run=1", "64 of"},
    {"columns-powered-down", "READOUT_POWER_DOWN=0x88 run=1", "row-noise"},
    {"tx-disabled", "ARST_N=0 ARST_N=1 run=1", "TX_CTRL_EN"},
    {"frame-lost", "run=1 reading=1 TX_CTRL_EN=0", "Frame End"},
    {"frame-lost", "TX_CTRL_EN=0 TINIT=0xFFFF TX_CTRL_EN=1 run=1", "TINIT"},
    {"depth-mismatch", "BIT_DEPTH=4 run=1", "CSI2_DTYPE=2"},
    {"hsize-mismatch", "MIPI_HSIZE=32 run=1", "MIPI_HSIZE=64"},
    {"line-padded", "BIT_DEPTH=4 CSI2_DTYPE=2 HSIZE=33 MIPI_HSIZE=66 run=1", "68"},
    {"link-overrun", "LANE=0 HSTART=0 HSIZE=800 MIPI_HSIZE=1600 run=1", "LANE=1"},
    {"link-rate", "MIPI_PLL_MULT=0x4F run=1", "1516.8"},
    {"link-rate", "MIPI_PLL_POSTDIV=2 run=1", "0x5097"},
    {"link-rate-sequence", "MIPI_PLL_MULT=0x48", "MIPI_SOFT_RESET=1"},
    {"link-changed-while-on", "VC_ID=1", "VC_ID"},
    {"ulps-while-running", "run=1 ULPS_DATA=1", "IMAGER_STATE"},
    {"ulps-while-running", "run=1 MIPI_VCTRL=0x1E", "IMAGER_STATE"},
    {"otp-not-ready", "OTP_CMD=2", "0x04"},
    {"otp-not-ready", "OTP_CMD=4 OTP_CMD=0x10 OTP_CMD=2", "0x20"},
    {"otp-factory-write", "OTP_CMD=4 OTP_ADDR=0xFF OTP_CMD=1", "0x0FF"},
    {"otp-rewrite", "OTP_CMD=4 OTP_ADDR=0x100 OTP_CMD=1 OTP_CMD=1", "0x100"},
    {"otp-write-limit", "OTP_CMD=4 OTP_ADDR=0x100 OTP_CMD=1 OTP_CMD=1 OTP_CMD=1 OTP_CMD=1",
     "0x100"},
    {"i2c-nak", "read_from=0x55", "0x54"},
    {"i2c-fault", "absent=1 read_from=0x54", "asked for"},
    {"i2c-address-clash", "twin=1 read_from=0x54", "2 sensors"},
    {"i2c-too-fast", "scl=1000000 EXP_TIME=9", "400000"},
    {"read-only-register", "0x50DC=0", "PLL_STATUS"}};

/* Each is the last value that a limit allows, or a sequence that only looks wrong. */
static const char *const WITHIN_LIMITS[] = {
    "run=1",
    "VDD25=2600 VDD13P=1250 VDD18=1900 celsius=90 run=1",
    "ARST_N=0 hz=38401920 ARST_N=1",
    "POWER_MODE=1 hz=0 us=1000 hz=38400000 POWER_MODE=0x0C run=1",
    "0x100C=9 0x100D=0 0x100C=10 0x100D=0 0x100D=0 0x100C=11 0x100D=0 run=1",
    "run=1 reading=1 VBLANK=0x120 us=6000 0x1012=0x30 us=3000 0x1013=1 0x1103=1 us=3000 0x1104=1",
    "run=1 0x3187=0 read_from=0x54",
    "EXP_TIME=225 run=1",
    "EXP_TIME=9 VBLANK=17 run=1",
    "VSTART1=1368 run=1",
    "VSTART2=716 VSIZE2=9 VSTART3=690 run=1",
    "VSTART1_B=2000 ROW_LENGTH_B=0 run=1",
    "HSIZE=33 MIPI_HSIZE=66 run=1",
    "VBLANK=0 IMAGER_STATE=8 CMD_REQ_EXP=1 CMD_REQ_FRAME=1 us=2000",
    "LANE=1 MIPI_PLL_MULT=0x4E run=1",
    "IMAGER_STATE=2 IMAGER_RUN=0 ULPS_DATA=0x55 ULPS_DATA=0xAA us=2000 run=1"};

static struct rig *rig_after(const char *steps)
{
    struct rig *rig = small_rig();
    rig_skip_pixels(rig);
    rig_steps(rig, steps);
    return rig;
}

START_TEST(a_cause_raises_its_diagnostic)
{
    struct rig *rig = rig_after(CASES[_i].cause);
    assert_raised(rig, CASES[_i].id);
    assert_contains(rig_diagnostic(rig, CASES[_i].id)->message, CASES[_i].part_of_message);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_run_within_the_limits_raises_nothing)
{
    struct rig *rig = rig_after(WITHIN_LIMITS[_i]);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    ck_assert(strstr(WITHIN_LIMITS[_i], "run") == NULL || rig->frames.count > 0);
    rig_destroy(rig);
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    const mirasim_rule *rule = NULL;
    for (size_t i = 0; (rule = mirasim_model_rule_at(mirasim_model_find("mira220"), i)); i++) {
        int cases = 0;
        for (int k = 0; k < COUNT(CASES); k++) {
            cases += strcmp(CASES[k].id, rule->id) == 0;
        }
        ck_assert_msg(cases > 0, "%s", rule->id);
    }
}
END_TEST

START_TEST(an_empty_frame_is_explained_and_can_be_put_right)
{
    struct rig *rig =
        rig_after(_i == 0 ? "VSIZE1=0 run=1" : "VSIZE1=0 IMAGER_STATE=0x10 IMAGER_RUN=1");
    ck_assert_int_eq(mirasim_sensor_activity(rig->sensor), MIRASIM_ACTIVITY_IDLE);
    assert_contains(rig_no_frame(rig), "VSIZE1");
    rig_set(rig, "VSIZE1", 8);
    ck_assert_uint_eq(rig_wait_frames(rig, 1)->height, 8);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_request_that_never_fell_is_explained)
{
    struct rig *rig = rig_after("REQ_EXP=1 IMAGER_STATE=8");
    assert_contains(rig_no_frame(rig), "REQ_EXP is still high");
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_cause_raises_its_diagnostic, 0, COUNT(CASES));
    tcase_add_loop_test(tests, a_run_within_the_limits_raises_nothing, 0, COUNT(WITHIN_LIMITS));
    tcase_add_test(tests, every_rule_has_a_case);
    tcase_add_test(tests, a_request_that_never_fell_is_explained);
    tcase_add_loop_test(tests, an_empty_frame_is_explained_and_can_be_put_right, 0, 2);
}
