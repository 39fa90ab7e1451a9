#!/usr/bin/env bash
# The viewer under Xvfb, worked by real key and mouse events.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/../cli/common.sh"

for tool in Xvfb xdotool jq; do needs $tool; done
[[ -e $(dirname "$mirasim")/libmirasim-window.so ]] || skip "built without SDL2"
python=/usr/bin/python3
$python -c 'import png' 2> /dev/null || skip "python3-png is not installed"

mkfifo display
Xvfb -displayfd 3 -nolisten tcp -noreset -screen 0 1360x860x24 3> display 2> /dev/null &
server=$!
trap 'kill $server; rm -rf "$scratch"' EXIT
read -r number < display
# Xlib and D-Bus keep memory for good.
export DISPLAY=:$number MIRASIM_SCALE=1 ASAN_OPTIONS=detect_leaks=0
unset SDL_VIDEODRIVER WAYLAND_DISPLAY

# open COMMAND ARGUMENT...: starts mirasim, and waits for its window.
open() {
    timeout 60 "$mirasim" "$@" > log 2>&1 &
    viewer=$!
    window=$(timeout 20 xdotool search --sync --onlyvisible --name ' - mirasim$')
    xdotool mousemove 500 300 windowfocus --sync "$window"
}

# Input is taken in order, and stepping takes the place of waiting, so nothing depends on speed.
keys() {
    xdotool key --delay 4 "$@"
}
settle=(period period period period)

close() {
    keys q
    wait "$viewer" || fail "status $?: $(cat log)"
}

mean() {
    $python -c 'import png, sys
width, height, rows, _ = png.Reader(sys.argv[1]).read()
print(sum(map(sum, rows)) // (width * height))' "$1"
}

# replays SENSOR FRAME [SCRIPT]: the saved script ends in the same picture.
replays() {
    exits 0 run "$1" "${3:-changes-001.txt}" --no-noise --emit png
    local frames=(out/frame-*.png)
    cmp "${frames[-1]}" "$2"
}

# Each of the keys changes the picture, and the script that follows them all replays it.
changes_and_replays() {
    local sensor=$1 preset=$2 key step=1
    open view "$sensor" --preset "$preset" --no-noise
    keys space "${settle[@]}" s
    for key in "${@:3}"; do
        keys "$key" "${settle[@]}" s
    done
    keys w
    close
    for key in "${@:3}"; do
        step=$((step + 1))
        ! cmp -s "$sensor-00$((step - 1)).png" "$sensor-00$step.png" || fail "$key changed nothing"
    done
    replays "$sensor" "$sensor-00$step.png"
}

test_exposure_brightens_by_key_and_by_mouse() {
    open view mira030 --no-noise
    keys space "${settle[@]}" s Down Down Down "${settle[@]}" s
    xdotool mousemove 1100 286 mousedown 1 mousemove 1230 286 mouseup 1
    keys "${settle[@]}" s w
    close
    (($(mean mira030-002.png) * 10 < $(mean mira030-001.png) * 7))
    (($(mean mira030-003.png) > $(mean mira030-001.png)))
    [[ ! -e out ]]
    replays mira030 mira030-003.png
}

test_mira016() { changes_and_replays mira016 default Down Right h v c p; }
test_mira030() { changes_and_replays mira030 default Down Right h v l p; }
test_mira130() { changes_and_replays mira130 binned Up x Right h v; }
test_mira220() { changes_and_replays mira220 640x480 Down Right h v c Down p; }
test_naneye() { changes_and_replays naneye default Down Right Prior; }

test_a_register_is_searched_and_written() {
    open view mira016 --no-noise
    keys space
    xdotool type --delay 4 $'/exp_time_l\r0x12C\r'
    keys "${settle[@]}" s w
    close
    says "set EXP_TIME_L 300" changes-001.txt
    says "exposure     300.000 us"
    replays mira016 mira016-001.png
}

test_a_preset_is_picked_from_its_menu() {
    open view mira220 --no-noise --strict
    keys space Up
    xdotool mousemove 200 22 click 1 mousemove 200 136 click 1
    keys "${settle[@]}" s w
    close
    says "640x480"
    says "diagnostics  none"
    replays mira220 mira220-001.png
}

test_cancellation_takes_the_daylight_away() {
    open view mira016 --no-noise
    keys space "${settle[@]}" s x Down "${settle[@]}" s w
    close
    (($(mean mira016-002.png) * 5 < $(mean mira016-001.png)))
    replays mira016 mira016-002.png
}

test_a_trigger_takes_one_frame() {
    local sensor
    for sensor in mira016 mira030 mira130 mira220; do
        open view $sensor --emit trace -o seen
        # The write between them outlasts the rows in which a trigger is lost.
        keys space period m period t period period h t period period
        close
        # From the first pulse on.
        sed -En '/ (REQ_1|TRIG|TRIGL|REQ_EXP)\b.*1$/,$p' seen/trace.txt > after
        equal "$sensor $(grep -c ' frame ' after)" "$sensor 2"
    done
}

test_a_program_is_watched_and_its_writes_are_saved() {
    PATH=$PATH:/usr/sbin
    command -v i2ctransfer > /dev/null || return 0
    # shellcheck disable=SC2016
    open exec mira030 --preset default --view --no-noise -- sh -c \
        'i2ctransfer -y $MIRASIM_I2C_BUS w3@0x30 0x01 0x00 1 w3@0x30 0x32 0x21 6 && touch written'
    timeout 20 sh -c 'until [ -e written ]; do sleep 0.05; done'
    keys space "${settle[@]}" s w
    close
    says "write 0x3221 0x06" changes-001.txt
    replays mira030 mira030-001.png
}

test_the_window_follows_the_desktops_density() {
    mkfifo large-display
    Xvfb -displayfd 3 -nolisten tcp -noreset -screen 0 2880x1800x24 3> large-display 2> /dev/null &
    local large_server=$! large dpi widths=
    read -r large < large-display
    for dpi in 96 144 192; do
        echo "Xft.dpi: $dpi" > resources
        DISPLAY=:$large XENVIRONMENT=resources MIRASIM_SCALE='' \
            "$mirasim" view naneye --frames 1 --screenshot $dpi.png > log 2>&1 || break
        widths+=$(od -A n -j 18 -N 2 -t u2 --endian big $dpi.png)
    done
    kill $large_server
    equal "$(xargs <<< "$widths")" '1360 2040 2720'
}

run_tests
