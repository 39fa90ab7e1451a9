#!/bin/bash
# The output folder: reruns, files that are not ours, failed writes and interrupts.
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"

vga=(run mira220 --preset 640x480)

test_a_rerun_leaves_nothing_stale() {
    exits 0 run stereo --frames 1 --emit png,trace
    exits 0 "${vga[@]}" --frames 3 --emit png,stream,vcd
    equal "$(files_in out)" \
        'frame-0000.png frame-0001.png frame-0002.png report.json stream.csi2 trace.vcd'
    echo 'from a killed run' > out/frame-0003.png.partial
    exits 0 "${vga[@]}" --frames 1 --emit png
    equal "$(files_in out)" 'frame-0000.png report.json'
}

test_a_rerun_keeps_what_is_not_ours() {
    local theirs='frame-0007.png frame-notes.png notes.txt stream.csi2 trace.txt trace.vcd'
    exits 0 run stereo --emit none
    cp -r out/left out/left-kept
    exits 0 "${vga[@]}" --emit none -o out/earlier
    for name in $theirs left/notes.txt; do
        echo mine > "out/$name"
    done
    exits 0 "${vga[@]}" --emit none
    says '1 frame-*.png file that mirasim did not write'
    exits 0 "${vga[@]}" --emit none
    equal "$(files_in out)" "earlier/report.json frame-0007.png frame-notes.png \
left-kept/report.json left/notes.txt notes.txt report.json stream.csi2 trace.txt trace.vcd"
}

test_bad_input_costs_no_earlier_output() {
    exits 0 "${vga[@]}" --frames 1
    cp -r out before
    script s.txt 'wiat 1ms'
    exits 2 "${vga[@]}" s.txt
    exits 2 "${vga[@]}" --scene out/frame-0000.png
    says 'is an input'
    exits 2 run naneye --clock 24MHz
    exits 127 exec mira220 -- no-such-program
    diff -r before out
}

test_an_unwritable_folder_is_named() {
    touch file
    exits 2 "${vga[@]}" -o file/out
    says 'file: it is a file, not a folder'
}

# A limit on file size stands in for a full disk. A frame is 615 kB as PNG and 464 kB in the stream.
test_a_failed_write_leaves_no_file_that_looks_whole() {
    (ulimit -f 1000 && exits 2 "${vga[@]}" --frames 1000000)
    says 'cannot write out/stream.csi2'
    equal "$(files_in out)" 'frame-0000.png frame-0001.png'
    (ulimit -f 100 && exits 2 "${vga[@]}" --emit png)
    says 'cannot write out/frame-0000.png'
    equal "$(files_in out)" ''
}

test_threads_change_no_picture_and_hide_no_failure() {
    local colour=(run mira220-rgb --preset 640x480 --scene motion --emit 'png,preview')
    exits 0 "${colour[@]}" --frames 7 --threads 1 -o alone
    for threads in 2 5; do
        exits 0 "${colour[@]}" --frames 7 --threads $threads -o out
        diff -r alone out
        # The last picture, which is still being written when the simulation ends.
        mkdir -p blocked/preview-0006.png
        exits 2 "${colour[@]}" --frames 7 --threads $threads -o blocked
        says 'cannot write blocked/preview-0006.png'
        equal "$(find blocked -name '*.json' -o -name '*.partial')" ''
    done
}

test_a_closed_pipe_ends_the_run() {
    local status=0
    "$mirasim" "${vga[@]}" --frames 1000000000 -o - 2> log | head -c 4 > first || status=$?
    equal $status 2
    says 'cannot write standard output'
    equal "$(od -A n -t x1 first)" ' 00 01 00 1a'
    [[ ! -e out ]]
}

test_commands_that_only_print_name_a_closed_pipe() {
    exits 0 "${vga[@]}" --frames 1
    mkfifo pipe
    # The first keeps the second from blocking, and then leaves it with no reader.
    exec 3<> pipe
    exec 4> pipe 3<&-
    for command in list 'regs mira220' 'decode out/stream.csi2 --packets' 'run --help'; do
        local status=0
        read -ra words <<< "$command"
        env --default-signal=PIPE "$mirasim" "${words[@]}" >&4 2> log || status=$?
        equal "$command $status" "$command 2"
        says 'cannot write standard output: Broken pipe'
    done
}

# Waits for up to 30 s until the command succeeds.
await() {
    for _ in {1..1500}; do
        "$@" && return
        sleep 0.02
    done
    fail "still false: $*"
}

has_ended() {
    ! kill -0 "$1" 2> /dev/null
}

# A background job would inherit an ignored SIGINT.
interruptible=(env --default-signal=INT "$mirasim")

interrupt() {
    local status=0
    kill -INT "$1"
    await has_ended "$1" || kill -KILL "$1"
    wait "$1" || status=$?
    equal $status 130
    says interrupted
}

test_ctrl_c_leaves_only_whole_frames() {
    "${interruptible[@]}" "${vga[@]}" --frames 2000 --emit png,stream,vcd > log 2>&1 &
    await test -e out/frame-0001.png
    interrupt $!
    equal "$(find out -type f ! -name 'frame-*.png')" ''
    equal "$(find out -type f ! -size "$(wc -c < out/frame-0000.png)c")" ''
}

test_ctrl_c_does_not_wait_for_a_stalled_reader() {
    mkfifo pipe
    "${interruptible[@]}" "${vga[@]}" --frames 2000 -o - > pipe 2> log &
    exec 3< pipe
    head -c 4 <&3 > first
    interrupt $!
}

test_ctrl_c_ends_diff_and_test_with_a_message() {
    mkfifo pipe
    "${interruptible[@]}" diff /dev/null pipe > log 2>&1 &
    exec 3> pipe
    cat /dev/zero >&3 2> /dev/null &
    interrupt "$(jobs -p | head -n 1)"

    mkdir cases
    echo '{"format": 1, "sensor": "naneye", "steps": ["wait 1000000000 frames"]}' > cases/slow.case.json
    "${interruptible[@]}" test cases --update --junit results.xml > log 2>&1 &
    await test -e out/slow/report.json.partial
    interrupt $!
    equal "$(files_in .)" 'cases/slow.case.json log pipe'
}

test_ctrl_c_ends_decode_with_a_message() {
    mkfifo pipe
    "${interruptible[@]}" decode pipe > log 2>&1 &
    local decode=$!
    exec 3> pipe
    cat /dev/zero >&3 2> /dev/null &
    interrupt $decode
}

test_ctrl_c_in_the_compiler_leaves_no_temporary_folder() {
    mkdir tmp
    script slow-cc '#!/bin/sh' 'touch compiling' 'until test -e go; do sleep 0.02; done'
    chmod +x slow-cc
    CC=./slow-cc TMPDIR=$PWD/tmp "${interruptible[@]}" driver mira220 slow-cc > log 2>&1 &
    await test -e compiling
    kill -INT $!
    touch go
    wait $! || says interrupted
    equal "$(ls tmp)" ''
}

test_every_command_names_a_failed_write() {
    exits 0 "${vga[@]}" --frames 1 -o a
    exits 0 "${vga[@]}" --frames 1 -o b --seed 2
    exits 0 characterize naneye --steps 20
    mkdir cases
    echo '{"format": 1, "sensor": "naneye", "frames": 12}' > cases/one.case.json
    for command in 'decode a/stream.csi2 -o other' 'diff a/stream.csi2 b/stream.csi2 -o other' \
        'test cases --update -o other' 'characterize naneye --steps 20' \
        "${vga[*]} -o other --emit "{raw,packets,lanes,vcd,preview} 'run naneye -o other --emit samples'; do
        read -ra words <<< "$command"
        (ulimit -f 1 && "$mirasim" "${words[@]}" 2>&1) | cat > log || echo "status $?" >> log
        says 'status 2'
        says 'cannot write '
    done
    equal "$(find other cases out -name '*.partial' -o -name '*.json' -o -name '*.png')" cases/one.case.json
}

run_tests
