#!/bin/bash
# list, regs, decode and the help texts.
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"
needs jq

test_every_command_has_help() {
    exits 0 --help
    cp log usage
    for command in list run regs decode; do
        says "mirasim $command" usage
        exits 0 $command --help
        says "Usage: mirasim $command"
        exits 2 $command --no-such-option
    done
    exits 2
    exits 2 lsit
    says "did you mean 'list'"
    exits 0 --version
}

test_all_that_is_listed_can_be_run() {
    local name names
    exits 0 list
    cp log list
    names=$(awk '/^[A-Z]/ { runs = /^(Sensors|Boards):/ } runs && /^ / { print $1 }' list)
    [[ $names == *mira220-rgbir*stereo* ]]
    for name in $names; do
        exits 0 run "$name" --strict --frames 1 --emit none
    done
    says '  640x480 ' list
    says '  chart ' list
}

test_regs_finds_a_field_by_name_or_address() {
    exits 0 regs mira220 0x100D
    equal "$(awk 'NR > 1 { print $1, $2, $4, $5 }' log)" 'EXP_TIME 0x100C-0x100D[15:0] rw datasheet'
    exits 0 regs MIRA220 row_len
    says ROW_LENGTH
    exits 1 regs mira220 nothing-like-this
    exits 0 regs mira220 --diagnostics
    says link-overrun
    exits 0 regs stereo EXP_TIME
    says 0x100C
    exits 2 regs mira22
}

# cells FILE: how many unescaped bars the rows of its tables have.
cells() {
    sed -n -e 's/\\|//g' -e '/^|/p' "$1" | awk -F '|' '{ print NF - 2 }' | sort -u
}

test_markdown_tables_are_whole() {
    exits 0 regs mira220
    local fields=$(($(wc -l < log) - 1))
    exits 0 regs mira220 --markdown
    equal "$(grep -c '^| `' log)" $fields
    equal "$(cells log)" 6
    exits 0 regs --diagnostics --markdown
    says '## mira220, mira220-rgb, mira220-rgbir'
    equal "$(cells log)" 4
}

test_decode_gives_the_frames_of_the_run() {
    exits 0 run mira220 --preset 640x480 --frames 2
    exits 0 decode out/stream.csi2 -o again
    says 'frame 1: 640x480 RAW12, VC0, number 2'
    says '2 frames, 964 packets'
    equal "$(files_in again)" 'frame-0000.png frame-0001.png'
    cmp out/frame-0001.png again/frame-0001.png
    exits 0 decode - --packets < out/stream.csi2
    equal "$(grep -c 'RAW12  *size 960' log)" 960
}

test_decode_and_the_report_show_the_same_histogram() {
    script s.txt 'set HIST_EN 1' 'set PIXEL_DATA_SUPP 2'
    exits 0 run mira220 --preset 640x480 s.txt --frames 1
    holds '.frames[0].histogram | length == 36 and (.[3:35] | add) > 0'
    exits 0 decode out/stream.csi2
    equal "$(awk '/^ +B[0-9]/ { $1 = ""; print }' log | xargs)" \
        "$(jq '.frames[0].histogram[3:35][]' out/report.json | xargs)"
}

test_decode_names_damage() {
    exits 0 run mira220 --preset 640x480 --frames 2 --emit stream
    head -c 500000 out/stream.csi2 > cut.csi2
    exits 1 decode cut.csi2
    says truncated
    # In the second line, which follows a frame start and a line of 4 + 960 + 2 bytes.
    printf 'damage' | dd of=out/stream.csi2 bs=1 seek=1000 conv=notrunc 2> log
    exits 1 decode out/stream.csi2
    says 'offset 970: payload-crc'
    says '2 frames (1 damaged)'
    touch empty
    exits 1 decode empty
    exits 2 decode absent
    exits 2 decode out
}

run_tests
