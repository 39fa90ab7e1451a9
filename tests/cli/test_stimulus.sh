#!/usr/bin/env bash
# Lane files and faults: what is injected is found where the report says.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/common.sh"
needs jq
needs iverilog

# small_run STATUS OPTION...: 64x12 on a Mira220, with line numbers. The file "extra" adds steps.
small_run() {
    script small 'set VSIZE1 12' 'set HSIZE 32' 'set HSTART 384' 'set MIPI_HSIZE 64' 'set VBLANK 200' \
        'set FRAME_MODE 1' 'set LINE_COUNT_RAW 7' 'set LANE 1' 'set ROW_LENGTH 300' 'set EXP_TIME 128' \
        'set INIT_SKEW 64' 'set HIST_EN 0'
    echo 'set TX_CTRL_EN 1' >> extra
    exits "$1" run mira220 small extra --frames 3 --scene flat "${@:2}"
}

lanes_match_the_stream() {
    for form in bits bytes; do
        exits 0 decode "out/lanes-$form.hex"
        exits 0 diff out/stream.* "out/lanes-$form.hex" -o difference
    done
}

test_lane_files_decode_to_the_stream_on_every_link() {
    small_run 0 --emit stream,lanes --max-idle 1us
    lanes_match_the_stream
    script extra 'set LANE 0' 'set SCRAMBLING_EN 1' 'set DPDN_SWAP 1'
    small_run 0 --emit stream,lanes --max-idle 1us
    lanes_match_the_stream
    script window 'set WIDTH 64' 'set HEIGHT 8'
    for mode in 'mira130 --preset default' 'mira130 --preset lvds' 'mira030 --preset dvp'; do
        # shellcheck disable=SC2086
        exits 0 run $mode window --frames 2 --emit stream,lanes --max-idle 1us
        lanes_match_the_stream
    done
    exits 0 run naneye --frames 1 --emit stream,lanes
    lanes_match_the_stream
}

test_bursts_have_the_times_of_d_phy() {
    small_run 0 --emit lanes --frames 1
    # Runs of lane 0's state: HS, or its two wires. 1 ns is 1.4976 bit times.
    /usr/bin/python3 -c "
from itertools import groupby
words = [int(line, 16) for line in open('out/lanes-bits.hex') if line[0] != '/']
runs = [(state, [w & 1 for w in run]) for state, run in groupby(words, lambda w: 'HS' if w >> 4 & 1 else w >> 8 & 3)]
starts, at = [], 0
for i, (state, bits) in enumerate(runs):
    text = ''.join(map(str, bits))
    if state == 'HS' and text.lstrip('0').startswith('11101'):
        assert [run[0] for run in runs[i - 3:i + 2]] == [3, 1, 0, 'HS', 3]
        lpx, prepare, exit = (len(runs[i + k][1]) for k in (-2, -1, 1))
        assert lpx >= 74.88 and 63.9 <= prepare <= 133.2 and exit >= 149.76
        assert prepare + text.index('1') - 3 >= 227.1
        assert 93.8 <= len(text) - len(text.rstrip(text[-1])) <= 169.2 + 8
        starts += [at] * (len(bits) > 500)
    at += len(bits)
assert len(starts) == 12 and abs(starts[-1] - starts[0] - 11 * 300 * 39) <= 4"
}

test_a_range_of_lines_is_kept() {
    script extra 'set LINE_COUNT_RAW 0'
    small_run 0 --emit lanes --lines 4-6
    exits 0 decode out/lanes-bits.hex
    says 'frame 2: 64x3 RAW12'
    small_run 2 --lines 4-6
}

test_the_verilog_bench_checks_the_pixels() {
    iverilog -o replay "$project/tools/examples/verilog/replay_tb.v"
    small_run 0 --emit raw,lanes --max-idle 1us
    vvp replay +lanes=out/lanes-bits.hex +pixels=out/frames.raw > log
    says '3 frames, 2304 pixels, 0 errors'
    vvp replay +bytes +lanes=out/lanes-bytes.hex +pixels=out/frames.raw > log
    says '3 frames, 2304 pixels, 0 errors'
    small_run 0 --emit raw,lanes --max-idle 1us --fault crc
    vvp replay +lanes=out/lanes-bits.hex +pixels=out/frames.raw > log || true
    says '2304 pixels, 1 errors'
}

# found FAULT VIOLATION FILE...: at the reported offset.
found() {
    for seed in 1 2; do
        rm -f extra
        small_run 0 --emit stream,lanes --max-idle 1us --fault "$1" --seed $seed
        for file in "${@:3}"; do
            exits 1 decode "out/$file"
            says "offset $(jq ".faults[0].offset" out/report.json): $2"
        done
    done
}

test_each_fault_is_found_where_the_report_says() {
    local all=(stream.csi2 lanes-bits.hex lanes-bytes.hex)
    found header-bit header-repaired "${all[@]}"
    found header-bits header-ecc "${all[@]}"
    found crc payload-crc "${all[@]}"
    found word-count payload-crc "${all[@]}"
    found drop-line line-missing "${all[@]}"
    found lose-fs frame-start-missing "${all[@]}"
    found lose-fe frame-end-missing "${all[@]}"
    found cut-frame frame-end-missing "${all[@]}"
    found sync sync-byte "${all[@]:1}"
    found skew=3 lane-skew "${all[@]:1}"
}

test_bit_errors_come_at_their_rate_and_their_places() {
    exits 0 run mira220 --preset 640x480 --frames 1 --emit stream -o clean
    exits 0 run mira220 --preset 640x480 --frames 1 --emit stream --fault ber=1e-3
    holds '.fault_count > 3709 - 300 and .fault_count < 3709 + 300'
    /usr/bin/python3 -c "
import json
stream = bytearray(open('out/stream.csi2', 'rb').read())
for fault in json.load(open('out/report.json'))['faults']:
    stream[fault['offset'] + fault['bit'] // 8] ^= 1 << fault['bit'] % 8
assert stream == open('clean/stream.csi2', 'rb').read()"
    exits 1 decode out/stream.csi2
}

test_diff_finds_what_a_protocol_cannot() {
    for mode in 'mira030 --preset lvds' 'mira030 --preset dvp' naneye; do
        read -ra sensor <<< "$mode"
        exits 0 run "${sensor[@]}" --frames 2 --emit stream -o clean
        exits 0 run "${sensor[@]}" --frames 2 --emit stream --fault ber=1e-5
        exits 1 diff clean/stream.* out/stream.* -o difference
        for fault in drop-line@0:100 cut-frame@0:100; do
            exits 0 run "${sensor[@]}" --frames 2 --emit stream --fault $fault
            exits 1 decode out/stream.*
        done
    done
    exits 0 run mira220 --preset 640x480 --frames 1 --emit stream -o clean
    exits 0 run mira220 --preset 640x480 --frames 1 --emit stream --fault drop-line@0:7
    exits 1 diff clean/stream.csi2 out/stream.csi2 -o difference
    says 'x 0, y 7'
}

test_a_fault_with_no_place_fails_the_run() {
    small_run 1 --fault crc@0:12
    says 'crc found no place'
    exits 1 run naneye --frames 1 --fault crc
    for bad in crk ber ber=2 skew=0 crc=1 crc@x lose-fs@0:1 sync; do
        small_run 2 --fault $bad
    done
}

test_a_lane_file_reads_alike_however_it_is_saved() {
    small_run 0 --emit lanes,stream --max-idle 1us --frames 1
    { printf '\xEF\xBB\xBF' && sed '/\//!y/abcdef/ABCDEF/; s/$/\r/' out/lanes-bytes.hex; } > windows.txt
    tr '\n' '\r' < out/lanes-bytes.hex > mac.txt
    iconv -t UTF-16 out/lanes-bytes.hex > wide.txt
    for file in windows mac wide; do
        exits 0 decode $file.txt
        exits 0 diff out/stream.csi2 $file.txt
    done
}

run_tests
