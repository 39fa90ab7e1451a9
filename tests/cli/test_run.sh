#!/bin/bash
# mirasim run, as a user runs it.
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"
needs jq

vga=(run mira220 --preset 640x480)

test_the_default_run_is_clean() {
    exits 0 run mira220 --strict
    equal "$(files_in out)" 'frame-0000.png frame-0001.png frame-0002.png report.json stream.csi2'
    holds '.format == 1 and .sensor == "mira220" and .diagnostics == []'
    holds '.link == {type: "csi2", lanes: 2, mbps: 1497.6}'
    holds '[.frames[] | [.width, .height, .bits, .analog_gain]] == [range(3) | [1600, 1400, 12, 1]]'
    # ROW_LENGTH x (VSIZE + VBLANK) = 300 x 4266 cycles of 38.4 MHz.
    holds '(.frames[1].start_ns - .frames[0].start_ns - 33328125) | fabs <= 1'
    # A frame is two short packets, and 1400 lines of header, 2400 bytes and CRC.
    equal "$(wc -c < out/stream.csi2)" $((3 * (8 + 1400 * 2406)))
    says '1600x1400, 12 bits'
    says '30.005 fps'
    says '2 lanes at 1497.6 Mbit/s'
}

test_frames_during_the_files_count() {
    script s.txt start 'wait 5 frames'
    exits 0 "${vga[@]}" s.txt --emit none
    holds '.frames | length == 8'
    script s.txt start 'wait 5 frames' stop
    exits 0 "${vga[@]}" s.txt --emit none
    holds '.frames | length >= 5 and length <= 6'
}

test_the_files_run_to_their_end() {
    script s.txt start 'wait 4 frames' 'expect EXP_TIME 1'
    exits 1 "${vga[@]}" s.txt --frames 1 --emit none
    says 's.txt:3: expected EXP_TIME to be 1, but it is 128'
    holds '(.frames | length) == 1 and any(.diagnostics[]; .id == "expect-failed")'
}

test_files_apply_in_order_after_the_preset() {
    script a.txt '0x100C, 10' '0x100D, 1'
    script b.txt 'expect EXP_TIME 266' 'expect VSIZE1 480' 'read 0x100C 2' 'read exp_time'
    exits 0 "${vga[@]}" a.txt - --emit none < b.txt
    says ':3: 0x100C = 0x0A 0x01'
    says ':4: exp_time = 266'
    script c.txt 'expect ROW_LENGTH 304'
    exits 0 run mira220 c.txt --no-start --emit none
}

test_without_frames_the_last_line_says_why() {
    exits 1 "${vga[@]}" --no-start --frames 1
    tail -n 1 log | says 'never started' -
    holds '.frames == [] and .link == null and (.why_no_frame | contains("never started"))'
    exits 0 run mira220 --preset slave
    tail -n 1 log | says 'REQ_EXP' -
    script s.txt 'set TX_CTRL_EN 0'
    exits 1 "${vga[@]}" s.txt --frames 1000000000
    tail -n 1 log | says 'TX_CTRL_EN' -
    script s.txt 'wait 2 frames'
    exits 1 run mira220 --preset slave s.txt
    says 's.txt:1: 0 of 2 frames came'
}

test_a_trigger_gives_one_frame() {
    script s.txt 'wait 2ms' 'pin REQ_EXP 1' 'wait 500us' 'expect pin ILLUM_TRIGGER 1' \
        'pin REQ_EXP 0'
    exits 1 run mira220 --preset slave s.txt --frames 2 --emit none
    tail -n 1 log | says 'Only 1 of 2 frames' -
    holds '(.frames[0].exposure_ns - 500000) | fabs < 25000'
}

test_strict_fails_on_a_warning() {
    script s.txt 'Write 1 to 0x100CC' 'Write 100 to 0x100C'
    exits 0 "${vga[@]}" s.txt --emit none
    says 'upload-slip: s.txt:1'
    exits 1 "${vga[@]}" s.txt --emit none --strict
}

test_a_diagnostic_names_the_step() {
    script s.txt 'wait 1ms' 'i2c 0x22 0'
    exits 0 "${vga[@]}" s.txt --emit none
    says '[during s.txt:2]'
    holds '.diagnostics[] | select(.id == "i2c-nak") | .severity == "warning" and .time_ns > 1e6'
}

test_a_script_can_do_the_power_sequence() {
    script s.txt 'rail VDD25 2.5V' 'wait 1ms' 'rail VDD13A 1.35V' 'rail VDD13D 1.35V' \
        'rail VDD13P 1.35V' 'wait 1ms' 'rail VDD18 1.8V' 'wait 1ms' 'clock 38.4MHz' 'wait 1ms' \
        'pin ARST_N 1' 'wait 1ms' 'bus 100kHz' 'expect ROW_LENGTH 304' 'power down'
    exits 0 run mira220 s.txt --no-power-up --strict --emit trace
    says '3.000000 ms  mira220  clock   CLK_IN 38.4 MHz' out/trace.txt
    script s.txt 'expect ROW_LENGTH 304'
    exits 1 run mira220 s.txt --no-power-up
    says access-in-reset
}

test_the_trace_names_fields_states_and_failures() {
    script s.txt 'write 0x100C 100' 'expect 0x100C 7'
    exits 1 "${vga[@]}" s.txt --emit trace --frames 1
    says 'write   0x100C 0x64  EXP_TIME=100' out/trace.txt
    says 'state   READOUT begins' out/trace.txt
    says 'error   expect-failed: s.txt:2' out/trace.txt
    says 'frame   0: 640x480' out/trace.txt
}

test_the_clock_scales_the_frame_time() {
    exits 0 run mira220 --clock 19.2MHz --emit none
    holds '.frames[0].period_ns == 2 * 33328125'
}

stream_hash() {
    "$mirasim" "${vga[@]}" --frames 1 -o - "$@" 2> log | cksum
}

test_only_what_should_change_the_bytes_does() {
    local usual other option
    exits 0 "${vga[@]}" --frames 1
    usual=$(cksum < out/stream.csi2)
    for option in --threads=1 --threads=3 --isa=portable --seed=1 --die-seed=1 --scene=chart; do
        equal "$(stream_hash $option)" "$usual"
    done
    for option in --seed=2 --die-seed=2 --no-noise --light=0.5 --scene=flat --temperature=85; do
        other=$(stream_hash $option)
        [[ $other != "$usual" ]] || fail "$option changes nothing"
    done
    equal "$(stream_hash --no-noise --seed 5)" "$(stream_hash --no-noise --die-seed 7)"
    script s.txt 'light 0.5' 'temperature 85'
    equal "$(stream_hash s.txt)" "$(stream_hash --light 0.5 --temperature 85)"
}

test_the_otp_survives_between_runs() {
    local power=('write 0x0080 0x04' 'wait 1ms' 'set OTP_ADDR 0x100')
    script w.txt "${power[@]}" 'set OTP_WDATA 0x12345678' 'write 0x0080 0x01' 'wait 10ms'
    script r.txt "${power[@]}" 'write 0x0080 0x02' 'wait 1ms' 'expect OTP_RDATA 0x12345678'
    exits 0 run mira220 w.txt --no-start --save-otp out/otp.json
    exits 0 run mira220 r.txt --no-start --otp out/otp.json
    exits 1 run mira220 r.txt --no-start
}

test_a_board_has_a_folder_for_each_sensor() {
    script s.txt 'sensor right' 'i2c 0x22 0' 'set TEST_PATTERN_CFG 1' 'sensor left' \
        'expect TEST_PATTERN_CFG 0'
    exits 0 run stereo s.txt --frames 2 --emit trace
    equal "$(files_in out)" 'left/report.json right/report.json trace.txt'
    for name in left right; do
        holds ".name == \"$name\" and (.frames | length) == 2" out/$name/report.json
        holds 'any(.diagnostics[]; .id == "i2c-nak")' out/$name/report.json
    done
    says 'board  i2c-nak'
    exits 2 run stereo -o -
    echo '{"format": 1, "sensors": [{"name": "a", "model": "mira220-rgb"}]}' > one.json
    exits 0 run one.json --emit none
    holds '.sensor == "mira220-rgb" and .name == "a"'
}

test_any_file_name_stays_text_in_the_report() {
    local name=$'a"b\\c\t\xFF\xC3\xA9.txt'
    script "$name" 'expect 0x100C 1'
    exits 1 run mira220 "$name" --no-start
    holds '.diagnostics[0].message | startswith("a\"b\\c\t\ufffd\u00e9.txt:1:")'
}

# script(1) gives the run a terminal. Its reader is slow, so that it lasts long enough.
test_a_terminal_gets_progress_and_no_binary() {
    local run
    type -P script > /dev/null || return 0
    run="$(printf %q "$mirasim") ${vga[*]} --frames 3 -o -"
    SHELL=$BASH command script -qec "$run | (head -c 1; sleep 0.7; cat) > /dev/null" log > /dev/null
    says 'of 3, '
    SHELL=$BASH command script -qc "$run" log > /dev/null
    says 'binary stream to the terminal'
    exits 0 "${vga[@]}" --frames 3
    equal "$(tr -cd '\r\033' < log)" ''
}

# refuses TEXT ARGUMENT...
refuses() {
    exits 2 "${@:2}"
    says "$1"
}

test_bad_input_is_refused_before_anything_is_written() {
    script field.txt start 'set EXP_TIM 1'
    script wide.txt 'set LANE 9'
    script pin.txt 'pin ILLUM_TRIGGER 1'
    script sensor.txt 'sensor middle'
    script empty.txt '# nothing'
    refuses 'name a sensor' run
    refuses 'mira220-rgb' run mira22
    refuses 'absent.txt: No such file' run mira220 absent.txt
    refuses "field.txt:2: mira220 has no field 'EXP_TIM'; did you mean EXP_TIME" run mira220 field.txt
    refuses 'wide.txt:1: 9 does not fit LANE' run mira220 wide.txt
    refuses 'pin.txt:1' run mira220 pin.txt
    refuses 'it has left, right' run stereo sensor.txt
    refuses 'no step' run mira220 empty.txt
    refuses "did you mean '--frames'" run mira220 --frame 2
    refuses 'needs a value' run mira220 --frames
    refuses 'number of frames' run mira220 --frames -1
    refuses "'jpg'" run mira220 --emit png,jpg
    refuses '640x480' run mira220 --preset vga
    refuses 'chart' run mira220 --scene chrat
    refuses '38.4MHz' run mira220 --clock 24
    refuses 'portable' run mira220 --isa mmx
    refuses 'absent.json' run mira220 --otp absent.json
    refuses 'absent.json' run absent.json
    [[ ! -e out ]]
    refuses 'absent/otp.json' run mira220 --save-otp absent/otp.json
    equal "$(files_in out)" ''
}

run_tests
