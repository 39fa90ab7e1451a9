#!/usr/bin/env bash
# The NanEye through run and decode.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/../cli/common.sh"

same_frames() {
    for frame in "$1"/frame-*.png; do
        cmp "$frame" "$2/${frame##*/}"
    done
}

test_both_streams_decode_to_the_frames() {
    exits 0 run naneye --frames 2 --strict --emit png,stream,samples --jitter 20%
    equal "$(wc -c < out/stream.chips)" $((2 * 63759 * 3))
    equal "$(wc -c < out/stream.samples)" $((2 * 300000000 * 10 / 564 / 8 + 1))
    for kind in chips samples; do
        exits 0 decode - -o "$kind" < "out/stream.$kind"
        same_frames out "$kind"
    done
    mv out/stream.samples first
    exits 0 run naneye --frames 2 --emit samples --jitter 20%
    cmp first out/stream.samples
    exits 0 run naneye --frames 1
    [[ ! -e out/stream.samples ]]
}

test_a_late_host_and_a_power_cut_decode_as_they_were_captured() {
    printf '%s\n' 'wait 1 frames' 'pin SDA 0' 'wait 240us' 'pin SDA z' 'wait 25ms' 'power down' \
        'power up' > script.txt
    exits 1 run naneye script.txt --frames 4 --strict
    says line-contention
    exits 1 decode out/stream.chips -o decoded
    says 'row-marker: frame 1, row 1'
    says 'rows-missing: frame 2'
    same_frames out decoded
}

test_the_stereo_pair_drifts() {
    exits 0 run naneye-stereo --frames 2 --strict
    holds '.frames[1].period_ns == 17730497' out/left/report.json
    holds '.frames[1].period_ns < 17600000' out/right/report.json
    exits 0 decode out/right/stream.chips -o right
    same_frames out/right right
}

test_sampling_options_are_checked() {
    exits 2 run naneye --emit samples --jitter 0.2
    says 'such as 20%'
    exits 2 run naneye --sample-rate 360MHz
    says 'add samples to --emit'
    exits 0 run mira220 --preset 640x480 --frames 1 --emit samples
    says 'only a Manchester line is sampled'
}

run_tests
