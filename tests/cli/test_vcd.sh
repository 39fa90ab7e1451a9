#!/bin/bash
# sigrok-cli reads the VCD back: the I2C bytes that were sent, and the pins' timing.
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"
needs sigrok-cli

decoded_bus() {
    sigrok-cli -I vcd -i out/trace.vcd -P i2c:scl=SCL:sda=SDA \
        -A i2c=start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write |
        sed -e 's/^i2c-1: //' -e '/^Read$/d' -e '/^Write$/d' -e 's/^Data [a-z]*: //' \
            -e 's/^Address write: /W/' -e 's/^Address read: /R/' -e 's/^Start repeat/Again/' |
        paste -s -d ' '
}

test_the_i2c_decoder_finds_the_bytes_sent() {
    script bus.txt 'write 0x100C 0xA5 0x01' 'expect 0x100C 0xA5 0x01' 'i2c 0x22 0x00'
    for rate in 100kHz 400kHz; do
        exits 0 run mira220 bus.txt --no-start --emit vcd --i2c $rate
        equal "$(decoded_bus)" "Start W54 ACK 10 ACK 0C ACK A5 ACK 01 ACK Stop \
Start W54 ACK 10 ACK 0C ACK Again R54 ACK A5 ACK 01 NACK Stop \
Start W22 NACK Stop"
    done
}

# Lane events reach the writer late, when their frame ends, and must not disturb the bus.
test_writes_during_readout_are_decoded_too() {
    script bus.txt start 'wait 1100us' 'expect pin READ_TRIGGER 1' 'write 0x7000 0x12 0x34 0x56'
    exits 0 run mira220 --preset 640x480 bus.txt --frames 1 --emit vcd
    decoded_bus > bus
    says 'Start W54 ACK 70 ACK 00 ACK 12 ACK 34 ACK 56 ACK Stop' bus
    grep '^#' out/trace.vcd | cut -c 2- | sort -c -n -u
}

bursts_in() {
    exits 0 run mira220 --preset 640x480 --frames "$1" --emit vcd
    sigrok-cli -I vcd -i out/trace.vcd -P counter:data=D1_HS:data_edge=rising \
        -A counter=edge_count | awk 'END { print $2 }'
}

# A frame start, 480 lines and a frame end. The difference leaves out the initial calibration.
test_a_lane_has_a_burst_for_each_packet() {
    equal $(($(bursts_in 2) - $(bursts_in 1))) 482
}

run_tests
