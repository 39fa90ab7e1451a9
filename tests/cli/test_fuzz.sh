#!/usr/bin/env bash
# Seeded damage to each kind of stream and lane file, to scripts and to OTP images. Scenes, boards,
# cases and uploads have theirs beside their other tests. MIRASIM_FUZZ_SEEDS makes it longer.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/common.sh"
needs /usr/bin/python3

# fuzz FILE ARGUMENT...: runs mirasim on damaged copies of the file, each in place of the {}.
fuzz() {
    /usr/bin/python3 "$project/tests/cli/damage.py" "${MIRASIM_FUZZ_SEEDS:-6}" "$1" "$mirasim" "${@:2}"
}

fuzz_link() {
    exits 0 run "$@" --frames 2 --scene flat --max-idle 1us -o good
    for file in good/stream.* good/lanes-*; do
        fuzz "$file" decode {} -o frames
        fuzz "$file" diff "$file" {} -o difference
    done
}

test_csi2() {
    script small 'set VSIZE1 4' 'set HSIZE 32' 'set MIPI_HSIZE 64' 'set FRAME_MODE 1' 'set HIST_EN 1'
    fuzz_link mira220 small --preset default --emit stream,lanes
}

test_lvds_and_dvp() {
    script small 'set WIDTH 64' 'set HEIGHT 4'
    fuzz_link mira030 small --preset lvds --emit stream,lanes
    fuzz_link mira030 small --preset dvp --emit stream,lanes
}

test_manchester() {
    fuzz_link naneye --emit stream,lanes,samples --lines 0-3 --sample-rate 250MHz
}

test_scripts() {
    script all 'sensor mira220' 'bus 1MHz' 'write 0x100C 0x7E 0x00' 'set VSIZE1 8' 'read 0x100C 2' \
        'expect EXP_TIME 126' 'i2c 0x54 0x10 0x0C 0x7E' 'pin REQ_EXP 1' 'expect pin REQ_EXP 1' start \
        'wait 2 frames' 'temperature 60' 'light 0.5' 'clock 38.4MHz' 'wait 20us' stop 'rail VDD18 1.8V' \
        'power down' 'power up'
    MIRASIM_FUZZ_SEEDS=$((10 * ${MIRASIM_FUZZ_SEEDS:-6})) fuzz all run mira220 {} --preset 640x480 --emit none
}

test_otp_images() {
    exits 0 run mira220 --frames 1 --emit none --save-otp otp.json
    MIRASIM_FUZZ_SEEDS=$((10 * ${MIRASIM_FUZZ_SEEDS:-6})) fuzz otp.json run mira220 --otp {} --frames 1 --emit none
}

run_tests
