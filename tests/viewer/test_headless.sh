#!/usr/bin/env bash
# The viewer with no screen.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/../cli/common.sh"

unset DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER
if [[ ! -e $(dirname "$mirasim")/libmirasim-window.so ]]; then
    exits 2 view mira220 && says "built without SDL2"
    exit
fi
needs jq
export ASAN_OPTIONS=detect_leaks=0

test_no_display_is_an_error_that_spares_earlier_output() {
    exits 0 run mira016 --frames 1
    exits 2 view mira016 -o out
    says "there is no display"
    exits 2 exec mira016 --view -- true
    says "there is no display"
    [[ -e out/frame-0000.png ]]
}

test_the_program_does_not_link_sdl() {
    ldd "$mirasim" > libraries
    equal "$(grep -c SDL libraries || true)" 0
}

test_only_the_screenshot_is_written() {
    SDL_VIDEODRIVER=dummy exits 0 view shared-receiver --frames 3 --screenshot window.png
    equal "$(files_in .)" "log window.png"
}

test_what_is_asked_for_is_written_as_by_run() {
    SDL_VIDEODRIVER=dummy exits 0 view mira016 --preset 730fps --frames 20 -o seen
    exits 0 run mira016 --preset 730fps --frames 20
    cmp seen/stream.csi2 out/stream.csi2
    cmp seen/frame-0019.png out/frame-0019.png
}

test_cancellation_goes_on_past_255_frames() {
    script quick.txt "set TARGET_FRAME_TIME 3000"
    SDL_VIDEODRIVER=dummy exits 0 view mira016 quick.txt --preset blc --frames 260
    says "260 frames"
}

test_frames_that_cannot_come_end_it() {
    SDL_VIDEODRIVER=dummy exits 1 view mira220 --no-start --frames 1
    says "No frames from mira220"
}

test_a_driver_is_watched() {
    SDL_VIDEODRIVER=dummy exits 0 driver mira220 "$project/tools/examples/mira220_v4l2.c" \
        --view --frames 3 --screenshot window.png
    says "3 frames"
    equal "$(files_in .)" "log window.png"
}

run_tests
