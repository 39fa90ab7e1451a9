#!/usr/bin/env bash
# `mirasim driver` with the example driver, and with variants of it that a sed script makes.
# shellcheck disable=SC2317
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/../cli/common.sh"
needs jq
needs cc
example=$project/tools/examples/mira220_v4l2.c

# variant STATUS SED_SCRIPT [OPTION...]
variant() {
    sed -e "$2" "$example" > variant.c
    ! cmp -s variant.c "$example" || fail "'$2' changes nothing"
    exits "$1" driver mira220 variant.c --format 640x480 --frames 1 --emit none "${@:3}"
}

# caught IDS SED_SCRIPT: these are all of its warnings and errors.
caught() {
    variant 1 "$2" --strict
    equal "$(jq -r '[.diagnostics[] | select(.severity != "note").id] | unique | join(" ")' out/report.json)" "$1"
}

test_streams_and_changes_exposure() {
    exits 0 driver mira220 "$example" --format 640x480 --ctrl exposure=100,V4L2_CID_EXPOSURE=200@2 \
        --frames 6 --strict
    # 100 rows of 304 cycles at 38.4 MHz are 791.67 us.
    holds '(.frames[5].exposure_ns - .frames[0].exposure_ns - 791667 | fabs) < 2'
    holds '.frames | length == 6 and all(.width == 640 and .height == 480 and .bits == 12)'
    exits 0 decode out/stream.csi2
}

test_lists() {
    exits 0 driver mira220 "$example" --list
    says Y12_1X12/640x480
    says '384000000 (384000000 to 384000000), read-only'
    [[ ! -e out ]]
}

test_a_file_name_is_never_a_compiler_option() {
    cp "$example" ./-Wall.c
    exits 0 driver mira220 --list -- -Wall.c
    exits 2 driver mira220 .
    says 'is a folder'
}

test_false_claims() {
    caught driver-size 's|REG_VSIZE, format->height|& - 8|'
    caught driver-bus-code 's/Y12_1X12/Y10_1X10/'
    caught driver-bayer-order 's/Y12_1X12/SRGGB12_1X12/'
    caught driver-link-frequency 's/748800000/456000000/'
    caught driver-frame-rate 's/PIXEL_RATE 384000000/PIXEL_RATE 400000000/'
    caught driver-lanes 's/num_data_lanes != 2/num_data_lanes != 1/'
}

test_power_sequence() {
    caught power-up-order 's/fsleep(700)/fsleep(500)/'
    caught 'access-in-reset driver-failed' '/sensor->reset, 0/d'
    caught driver-left-on '/regulator_disable(sensor->vdd25)/d'
    says 'after remove: vdd25.'
    caught 'driver-left-on power-down-order' '/clk_disable_unprepare/d'
    caught driver-unbalanced '/regulator_disable(sensor->vdd25)/p'
}

test_a_missing_wait_is_reported_once_for_each_power_up() {
    cat > hasty.c << 'END'
#include <linux/i2c.h>
static int probe(struct i2c_client *client)
{
    struct gpio_desc *reset = devm_gpiod_get(&client->dev, "reset", GPIOD_OUT_HIGH);
    devm_clk_get_enabled(&client->dev, NULL);
    for (int i = 0; i < 2; i++) {
        gpiod_set_value_cansleep(reset, 0);
        fsleep(300 + 100 * i);
        for (int k = 0; k < 3; k++)
            i2c_master_send(client, "\x01\x00\x00", 3);
        gpiod_set_value_cansleep(reset, 1);
    }
    return -ENODEV;
}
static const struct of_device_id ids[] = {{.compatible = "hasty"}, {}};
static struct i2c_driver hasty = {.driver = {.name = "hasty", .of_match_table = ids}, .probe = probe};
module_i2c_driver(hasty);
END
    exits 1 driver mira130 hasty.c
    holds '[.diagnostics[] | select(.id == "power-up-order")] | length == 2'
}

test_misuse_of_the_kernel() {
    caught driver-leak '/v4l2_subdev_cleanup/d'
    caught driver-leak 's/ret = ret ? ret : devm_pm_runtime_enable/pm_runtime_enable/'
    says 'Call pm_runtime_disable()'
    caught driver-deadlock 's/__v4l2_ctrl_handler_setup/v4l2_ctrl_handler_setup/'
    caught driver-crash 's/^    mira220_release(sensor);/&kfree(sensor);/'
    caught driver-hang 's/fsleep(700)/for (;;) msleep(100)/'
    caught driver-crash 's/fsleep(700)/*(int *)NULL = 1/'
    says "in mira220_power_on at variant.c:$(grep -n 'NULL = 1' variant.c | cut -d : -f 1)"
}

# The work starts the stream after 200 ms, and shortens the exposure 20 ms later.
test_delayed_work_runs_when_due() {
    cat > work.h << 'END'
static struct regmap *map;
static void run(struct work_struct *item)
{
    static int runs;
    cci_write(map, runs++ ? REG_EXP_TIME : REG_IMAGER_STATE, 0x10, NULL);
    if (runs == 1 && cci_write(map, REG_IMAGER_RUN, 1, NULL) == 0)
        schedule_delayed_work(to_delayed_work(item), 20);
}
static struct delayed_work work = {{run}};
END
    variant 0 's/^static int mira220_start(/#include "work.h"\n&/; /REG_IMAGER_STATE, 0x10/d
        s/cci_write(sensor->map, REG_IMAGER_RUN, 1, &ret)/map = sensor->map; schedule_delayed_work(\&work, 200)/' \
        --frames 3 --strict
    exits 0 driver mira220 variant.c --emit trace --strict
    holds '.frames | length == 3 and .[0].start_ns > 200e6 and .[2].exposure_ns < 150e3'
    equal "$(awk '/IMAGER_RUN=1/ {t = $1} t && /write +0x100C/ {print int($1 - t)}' out/trace.txt)" 20
}

test_the_log_shows_no_address() {
    variant 0 's/fsleep(700)/&; dev_err(dev, "<%pe|%*ph|%4phN|%pOF|%d>", ERR_PTR(-5), 1, dev, dev, dev, 7)/'
    says '<-5| |||7>'
}

test_sanitizer() {
    [[ $(cc -print-file-name=libasan.so) == /* ]] || return 0
    variant 1 's/sizeof(\*sensor)/& - 8/' --sanitize
    says heap-buffer-overflow
    says mira220_init_controls
}

test_what_does_not_build() {
    variant 2 's/fsleep(700)/no_such_sleep(700)/'
    says "nor mirasim's kernel has no_such_sleep"
    variant 2 's/fsleep(700)/extern void elsewhere(void); elsewhere()/'
    says 'the driver uses elsewhere'
    [[ ! -e out ]]
}

test_other_kernel_generations() {
    variant 0 's/mira220_probe(struct i2c_client \*client/&, const struct i2c_device_id *id/' --strict
    variant 0 's/\.probe =/.probe_new =/' --strict
    variant 0 's/mira220_set_format(struct v4l2_subdev \*sd,/& const struct v4l2_subdev_client_info *ci,/' --strict
    holds '.frames[0].width == 640'
    variant 0 '1i #include "../platform/rockchip/isp/rkisp_tb_helper.h"
        s/fsleep(700)/struct preisp_hdrae_exp_s first = {700}; fsleep(first.long_exp_reg)/' --strict
}

test_fits_the_board() {
    caught driver-clock 's/CLOCK_HZ 38400000/CLOCK_HZ 23456789/'
    says '--prop clock-frequency=23456789'
    exits 0 driver mira220 variant.c --prop clock-frequency=23456789 --emit none --strict
    variant 0 's/reset, 1/reset, !1/; s/reset, 0/reset, !0/; s/GPIOD_OUT_HIGH/GPIOD_OUT_LOW/' --strict
    says '--prop reset-gpios=active-high'
    script board.json '{"format": 1, "sensors": [{"model": "mira220", "properties": {"data-lanes": [1]}}]}'
    exits 1 driver board.json "$example"
    says 'the endpoint must have two lanes'
}

test_faults_and_bad_usage() {
    exits 1 driver mira220 "$example" --no-pll-lock
    says 'probe failed with -110'
    exits 1 driver mira220 "$example" --absent
    says 'probe failed with -6'
    exits 2 driver mira220 "$example" --ctrl gain=1
    says 'vertical_blanking, exposure'
    holds '.diagnostics | any(.id == "driver-failed")'
    exits 2 driver mira220 "$example" --preset default
    says 'use --format'
    exits 2 driver mira220 "$example" --ctrl exposure
    exits 2 driver naneye "$example"
}

test_a_driver_for_each_sensor() {
    exits 0 driver stereo "$example" --format 640x480 --frames 1 --emit none
    holds '.frames | length == 1' out/right/report.json
}

run_tests
