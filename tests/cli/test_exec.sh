#!/usr/bin/env bash
# mirasim exec, with Debian's i2c-tools and smbus2. They only ever get the simulated bus's number.
# The commands are for the inner shell to expand.
# shellcheck disable=SC2016
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/common.sh"
PATH=$PATH:/usr/sbin
needs jq
needs i2ctransfer
needs cc
/usr/bin/python3 -c 'import smbus2' || skip "smbus2 is not installed"

# python STATUS CODE [OPTION...]
python() {
    exits "$1" exec mira220 --emit none "${@:3}" -- /usr/bin/python3 -c "
import errno, fcntl, os, time
from smbus2 import SMBus, i2c_msg
number = int(os.environ['MIRASIM_I2C_BUS'])
bus = SMBus(number)
def refusal(call, *arguments):
    try:
        call(*arguments)
    except OSError as error:
        return errno.errorcode[error.errno]
$2"
}

test_i2cdetect_finds_the_sensors() {
    exits 0 exec stereo --emit none -- sh -c 'i2cdetect -y -r $MIRASIM_I2C_BUS > table'
    equal "$(tail -n +2 table | cut -c 5- | grep -oE '[0-9a-f]{2}' | xargs)" '54 55'
}

test_child_processes_share_one_sensor() {
    exits 0 exec mira220 -- sh -c 'i2ctransfer -y $MIRASIM_I2C_BUS w4@0x54 0x10 0x0C 0x34 0x12
                                   i2ctransfer -y $MIRASIM_I2C_BUS w2@0x54 0x10 0x0C r2 > value'
    equal "$(cat value)" '0x34 0x12'
    says 'never started'
}

test_an_upload_gives_the_same_frames_every_time() {
    script upload 'write 0x401E 0x02' 'write 0x4038 0x3B' 'write 0x6012 1' 'write 0x6006 1' \
        'write 0x1012 0xFA 0x0A' 'write 0x100C 126 0' 'write 0x1003 0x10' 'write 0x1002 4' \
        'write 0x10F0 1'
    for folder in first second; do
        python 0 "
for line in open('upload'):
    address, *values = (int(word, 0) for word in line.split()[1:])
    bus.write_i2c_block_data(0x54, address >> 8, [address & 255, *values])
    time.sleep(0.001)
time.sleep(0.1)" --emit stream,trace --strict -o $folder
    done
    holds '(.frames | length) == 6 and .frames[0].exposure_ns == 1015595' first/report.json
    diff -r first second
}

test_smbus_calls_are_the_messages_of_the_specification() {
    python 0 "
bus.write_block_data(0x54, 0x70, [0xAA, 0xBB, 0xCC])  # the count, 3, is the address's low byte
bus.write_word_data(0x54, 0x70, 0x1102)
bus.write_byte_data(0x54, 0x70, 0x02)
assert bus.read_byte(0x54) == 0x11
assert bus.read_byte_data(0x54, 0x70) == 0xAA
assert bus.read_word_data(0x54, 0x70) == 0xCCBB
assert bus.process_call(0x54, 0x70, 0x2201) == 0xAA11
assert bus.read_i2c_block_data(0x54, 0x70, 2) == [0xBB, 0xCC]
bus.write_quick(0x54)"
}

test_errors_are_the_kernels() {
    python 0 "
assert refusal(bus.read_byte, 0x36) == 'ENXIO'
assert refusal(fcntl.ioctl, bus.fd, 0x0703, 0x80) == 'EINVAL'
assert refusal(bus.i2c_rdwr, *43 * [i2c_msg.read(0x54, 1)]) == 'EINVAL'
assert refusal(bus.i2c_rdwr, i2c_msg.read(0x54, 8193)) == 'EINVAL'
assert refusal(bus.read_block_data, 0x54, 0) == 'ENOTSUP'
assert refusal(fcntl.ioctl, bus.fd, 0x07FF, 0) == 'ENOTTY'
assert refusal(os.write, os.open(f'/dev/i2c-{number}', os.O_RDONLY), b'1') == 'EBADF'"
}

test_read_and_write_follow_the_open_file_into_a_child() {
    python 0 "
import subprocess
assert os.path.exists(f'/dev/i2c-{number}')
fcntl.ioctl(bus.fd, 0x0703, 0x54)
assert os.write(os.dup(bus.fd), b'\x70\x00abc') == 5
os.write(bus.fd, b'\x70\x00')
assert subprocess.check_output(['dd', 'bs=3', 'count=1'], stdin=bus.fd) == b'abc'
assert len(os.read(bus.fd, 10000)) == 8192"
}

test_a_fortified_c_program_works() {
    cat > program.c << 'END'
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    char path[32], value[4];
    sprintf(path, "/dev/i2c-%s", getenv("MIRASIM_I2C_BUS"));
    int bus = open(path, argc ? O_RDWR : O_RDONLY);
    usleep(250000);
    sleep(2);
    if (ioctl(bus, I2C_SLAVE, 0x54) || write(bus, "\x10\x0C", 2) != 2 || read(bus, value, argc) != 1)
        return 1;
    return value[0] == (char)0xBC ? 42 : 2;
}
END
    cc -O2 -D_FORTIFY_SOURCE=2 program.c -o program
    exits 42 exec mira220 -- ./program
    says ' in 2.251 s of virtual time'
}

test_sleeps_are_virtual_and_the_clocks_agree() {
    python 0 "
import threading
start = time.monotonic()
time.sleep(3000)
assert 3000 <= time.monotonic() - start < 3600
assert not threading.Event().wait(0.01)"
    says ' in 3000.001 s of virtual time'
}

test_faults_reach_the_program() {
    python 0 "assert [refusal(bus.read_byte, 0x54) for _ in range(3)] == [None, 'ENXIO', None]" \
        --preset default --nak 2
    says i2c-fault
    python 0 "assert refusal(bus.read_byte, 0x54) == 'ENXIO'" --absent
    python 0 "
bus.write_byte_data(0x54, 0x50, 0xDC)
assert bus.read_byte(0x54) == 0" --no-pll-lock
}

test_the_exit_status_is_passed_on() {
    exits 7 exec mira220 -- sh -c 'exit 7'
    exits 143 exec mira220 -- sh -c 'kill $$'
    exits 127 exec mira220 -- no-such-program
    exits 1 exec mira220 --frames 1 -- true
    exits 2 exec mira220 true
}

# The pipe stays open for as long as any of the program's processes lives.
test_a_failed_run_leaves_no_sleeper_behind() {
    script start start
    (ulimit -f 100; "$mirasim" exec mira220 start --preset 640x480 -- sh -c 'sleep 40; true' 2>&1 || true) |
        timeout 30 cat > log
    says 'cannot write out/'
}

test_only_this_user_can_reach_it_and_nothing_is_left() {
    exits 0 exec mira220 -- sh -c 'dirname $MIRASIM_I2C_SOCKET > folder; stat -c %a $(cat folder) > mode'
    equal "$(cat mode)" 700
    [[ ! -e $(cat folder) ]]
}

run_tests
