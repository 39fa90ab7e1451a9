/* Every diagnostic is raised by its cause, and none at the limit beside it. */
#include "tests/mira016/default_mode.h"

#include <string.h>

#define EXPOSE "REQ_1=1 us=500 REQ_1=0 "
#define PROGRAM "OTP_COMMAND=2 OTP_START=1 OTP_START=0 "

static const struct {
    const char *id;
    const char *cause;
    const char *part_of_message;
} CASES[] = {
    {"supply-overvoltage", "VDD11=1261", "1260 mV"},
    {"supply-range", "VDD28=2699", "2700 to 2900"},
    {"temperature-range", "celsius=91", "91 C"},
    {"power-up-order", "off=1 VDD28=2800", "VDD28 came before VDD11"},
    {"power-up-order", "off=1 VDD11=1100 RST_N=1", "RST_N came before VDD28"},
    {"power-down-order", "hz=0", "CLK_IN went off before RST_N"},
    {"power-down-order", "RST_N=0 VDD28=0", "VDD28 went off before CLK_IN"},
    {"power-down-order", "run=1 RST_N=0", "CMD_HALT_BLOCK"},
    {"access-in-reset", "RST_N=0 read_from=0x36", "RST_N is low"},
    {"wrong-clock", "hz=20000001", "20.000001 MHz"},
    {"wrong-clock", "hz=23999999", "24 to 64"},
    {"wrong-clock", "hz=11999999", "12 to 20"},
    {"wrong-clock", "hz=64000001", "24 to 64"},
    {"pll-range", "PLL_DIV_M=190 us=300 run=1", "1512 Mbit/s"},
    {"pll-range", "PLL_DIV_N=16 us=300 run=1", "is 8 MHz"},
    {"escape-clock", "CLKGEN_TX_ESC_L=0 run=1", "24 MHz"},
    {"address-changed", "0xE340=0 REQ_1=1 0xE009=0", "0x36 to 0x37"},
    {"wrong-bank", "BANK_SEL=1 0x01F0=7", "BIAS_RG_ADCGAIN"},
    {"base-upload-missing", "PTR_EXP_0=0 run=1", "base upload"},
    {"invalid-setting", "TIME_UNIT=0 run=1", "TIME_UNIT=0"},
    {"invalid-setting", "ADC_CYC_ACT2=526 run=1", "every pixel is black"},
    {"invalid-setting", "OTP_COMMAND=1 OTP_START=1", "OTP_COMMAND=1"},
    {"simulator-only", "SIM_PIXEL_OUTPUT_OFF=1", "SIM_PIXEL_OUTPUT_OFF"},
    {"assumed-control", "CTRL_MODE=2 run=1", "EXP_TIME_S"},
    {"assumed-timing", "READOUT_DELAY=105 run=1", "by 100 us"},
    {"assumed-processing", "DEFECT_ON=1 run=1", "defect"},
    {"assumed-link", "MIPI_FRAME_MODE_PIX=1 run=1", "accurate"},
    {"assumed-calibration", "OTP_START=1", "Mira050"},
    {"exp-during-glob", SINGLE_PIN EXPOSE "us=67 REQ_1=1", "FE_i0"},
    {"frame-during-glob", "GLOB_TIME=300 CTRL_MODE=0 " EXPOSE "0x0B=1 0x0B=0 0x0B=1", "FE_i1"},
    {"frame-twice", "CTRL_MODE=0 " EXPOSE "0x0B=1 0x0B=0 0x0B=1", "FE_i2"},
    {"frame-while-idle", "CTRL_MODE=0 0x0B=1", "FE_i3"},
    {"exposure-restarted", "CTRL_MODE=0 " EXPOSE EXPOSE, "FE_s0"},
    {"readout-interrupted", SINGLE_PIN EXPOSE "us=100 " EXPOSE, "FE_s1"},
    {"sequence-extended", "CTRL_MODE=1 " EXPOSE EXPOSE, "TI_s0"},
    {"sequence-follows", "CTRL_MODE=1 run=1 " EXPOSE, "TI_s1"},
    {"frame-request-ignored", "CMD_REQ_2=1", "TI_s2"},
    {"sequence-capped", "CTRL_MODE=1 NROF_FRAMES=128 " EXPOSE EXPOSE, "255"},
    {"request-ignored", "CMD_RST_SOFT_N=0 run=1", "soft reset"},
    {"request-ignored", "EN_CLK_RG=0 run=1", "EN_CLK_RG"},
    {"request-ignored", "PLL_DIV_M=255 run=1", "cannot lock"},
    {"request-ignored", "CTRL_MODE=1 NROF_FRAMES=0 run=1", "NROF_FRAMES"},
    {"request-ignored", SINGLE_PIN "CMD_REQ_2=1", "single pin"},
    {"request-ignored", "run=1 SIM_CMD_ENTER_LP_STATE=1", "only in IDLE"},
    {"request-too-short", "REQ_1=1 REQ_1=0", "83.3 ns"},
    {"pin-conflict", "0x033D=1 0x001D=1 run=1", "both triggers"},
    {"pin-conflict", "0x033D=1 REQ_1=1 run=1", "outside"},
    {"trigger-not-routed", "EN_TRIG_ILLUM=1 run=1", "0x033D"},
    {"frame-cut", REQUEST "reading=1 " HALT "CMD_RST_SOFT_N=0", "soft reset"},
    {"frame-time-stretched", "TARGET_FRAME_TIME=2460 run=1", "readout take 2461.7"},
    {"frame-time-stretched", "TARGET_FRAME_TIME=3000 EXP_TIME_L=2940 run=1", "exposure take 3008"},
    {"frame-time-stretched",
     "TARGET_FRAME_TIME=3000 EXP_TIME_L=2900 EN_TRIG_ILLUM=1 ILLUM_DELAY=0x7FF00 run=1",
     "lead take 3224"},
    {"exposure-too-short", "EXP_TIME_L=39 run=1", "40.2"},
    {"exposure-too-short", SINGLE_PIN "REQ_1=1 us=30 REQ_1=0", "REQ_EXP to REQ_FRAME"},
    {"glob-too-short", "GLOB_TIME=51 run=1", "67.2 us"},
    {"row-too-short", "YBINNING=1 run=1", "binned"},
    {"empty-frame", "YWIN_ENA=4 run=1", "no rows"},
    {"empty-frame", "XWIN_LEFT=414 run=1", "no columns"},
    {"empty-frame", "ROW_LENGTH=0 run=1", "ROW_LENGTH"},
    {"window-off-array", "YWIN_DIR=1 run=1", "highest row"},
    {"window-off-array", "YWIN1_START=29 run=1", "29 to 428"},
    {"window-off-array", "XWIN_RIGHT=428 run=1", "XWIN_RIGHT"},
    {"window-0-faulty", "YWIN_ENA=1 run=1", "windows 1 to 9"},
    {"tiles-off-frame", "EN_EVENT_DETECTION=1 TILE_XSTART=1 run=1", "400 x 400"},
    {"context-torn", "run=1 DISABLE_CONTEXTSYNC=1 NEXT_ACTIVE_CONTEXT=1", "context 1"},
    {"tx-disabled", "DPHY_PD=1 run=1", "DPHY_PD"},
    {"tx-disabled", "UI_RST_SOFT_N=0 run=1", "0x2130"},
    {"frame-lost", REQUEST "reading=1 DPHY_PD=1", "broke off"},
    {"frame-lost", "EXP_TIME_L=100 0xE085=1 0xE085=0 run=1", "ULPS"},
    {"depth-mismatch", "DPATH_BITMODE=0 run=1", "0x2A"},
    {"line-padded", "XWIN_RIGHT=412 run=1", "399"},
    {"link-overrun", "ROW_LENGTH=640 run=1", "ROW_LENGTH=640"},
    {"otp-factory-write", "OTP_ADDR=0x7F " PROGRAM, "left as it is"},
    {"otp-rewrite", "OTP_ADDR=0x80 " PROGRAM PROGRAM, "0x80"},
};

static const char *const WITHIN_LIMITS[] = {
    "VDD11=1210 VDD28=2700 celsius=90 run=1 off=1",
    "hz=20000000 hz=12000000 hz=64000000 hz=24000000 us=300 run=1",
    "off=1 VDD11=1100 VDD28=2800 RST_N=1 hz=24000000",
    "TARGET_FRAME_TIME=2462 EXP_TIME_L=2394 run=1",
    "EXP_TIME_L=40 GLOB_TIME=67 run=1",
    "PTR_EXP_0=92 GLOB_TIME=51 CSI2_CONT_CLOCK_MODE=1 ROW_LENGTH=696 run=1",
    "YWIN_DIR=1 YWIN1_START=413 XWIN_LEFT=28 XWIN_RIGHT=427 run=1",
    (SINGLE_PIN EXPOSE "us=69 REQ_1=1 us=2394 REQ_1=0 us=3000")};

START_TEST(a_cause_raises_its_diagnostic)
{
    struct rig *rig = rig_with("");
    rig_skip_pixels(rig);
    rig_steps(rig, CASES[_i].cause);
    assert_raised(rig, CASES[_i].id);
    assert_contains(rig_diagnostic(rig, CASES[_i].id)->message, CASES[_i].part_of_message);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_run_within_the_limits_raises_nothing)
{
    struct rig *rig = rig_with(WITHIN_LIMITS[_i]);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    ck_assert(strstr(WITHIN_LIMITS[_i], "run") == NULL || rig->frames.count > 0);
    rig_destroy(rig);
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    const mirasim_model *model = mirasim_model_find("mira016");
    for (size_t i = 0; mirasim_model_rule_at(model, i) != NULL; i++) {
        const char *id = mirasim_model_rule_at(model, i)->id;
        size_t k = 0;
        while (k < COUNT_OF(CASES) && strcmp(CASES[k].id, id) != 0) {
            k++;
        }
        const char *reference = mirasim_model_rule_at(model, i)->reference;
        /* The rules of the bus belong to the board. */
        ck_assert_msg(k < COUNT_OF(CASES) || !text_contains(reference, "Mira016"), "%s", id);
    }
}
END_TEST

START_TEST(an_empty_frame_is_explained_and_can_be_put_right)
{
    struct rig *rig = rig_with("YWIN_ENA=0 run=1");
    assert_contains(rig_no_frame(rig), "YWIN_ENA");
    rig_steps(rig, "YWIN_ENA=2");
    ck_assert_uint_eq(rig_wait_frames(rig, 1)->height, 400);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_cause_raises_its_diagnostic, 0, COUNT_OF(CASES));
    tcase_add_loop_test(tests, a_run_within_the_limits_raises_nothing, 0, COUNT_OF(WITHIN_LIMITS));
    tcase_add_test(tests, every_rule_has_a_case);
    tcase_add_test(tests, an_empty_frame_is_explained_and_can_be_put_right);
}
