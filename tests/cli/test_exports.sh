#!/usr/bin/env bash
# --emit raw, preview, packets and hashes, read back with NumPy, PyPNG and xxhsum; and diff.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/common.sh"
needs jq
needs xxhsum
/usr/bin/python3 -c 'import numpy, png' || skip "NumPy or PyPNG is not installed"

check() {
    /usr/bin/python3 -c "
import csv, numpy as np, png
def read(path):
    width, height, rows, info = png.Reader(path).read()
    return np.array(list(rows), int).reshape(height, width, info['planes'])
$1"
}

test_raw_layouts_are_those_of_v4l2() {
    script ten 'set BIT_DEPTH 4' 'set CSI2_DTYPE 2'
    exits 0 run mira220-rgb --preset 640x480 --frames 2 --emit png,raw -o twelve
    exits 0 run mira220 ten --preset 640x480 --frames 2 --emit png,raw
    holds '.frames[0].v4l2_format == "SGRBG12"' twelve/report.json
    holds '.frames[0].v4l2_format == "Y10"'
    check "
for folder, bits, group in ('twelve', 12, 2), ('out', 10, 4):
    codes = read(folder + '/frame-0001.png')[..., 0] >> 16 - bits
    assert (np.fromfile(folder + '/frames.raw', '<u2').reshape(2, 480, 640)[1] == codes).all()
    packed = np.fromfile(folder + '/frames-packed.raw', 'u1').reshape(2, -1, group + 1)[1].astype(int)
    low = packed[:, group:] >> (bits - 8) * np.arange(group) & (1 << bits - 8) - 1
    assert ((packed[:, :group] << bits - 8 | low).reshape(480, 640) == codes).all()"
}

test_a_preview_is_srgb_and_a_grey_scene_is_grey() {
    exits 0 run mira220 --preset 640x480 --frames 1 --emit png,preview
    exits 0 run mira220-rgb --preset 640x480 --frames 1 --scene flat --no-noise --emit preview -o rgb
    exits 0 run mira220-rgbir --preset 640x480 --frames 1 --scene flat --no-noise --emit preview -o ir
    check "
linear = np.clip(((read('out/frame-0000.png') >> 4) - 210) / (3945 - 210), 0, 1)
srgb = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
assert abs(read('out/preview-0000.png') - 255 * srgb).max() < 1
for folder in 'rgb', 'ir':
    colour = read(folder + '/preview-0000.png')
    assert colour.shape == (480, 640, 3) and colour.min() > 60 and np.ptp(colour) <= 2"
}

# Bilinear interpolation and a grey-world balance, from the codes.
test_a_bayer_preview_is_interpolated_from_the_nearest_pixels() {
    exits 0 run mira220-rgb --preset 640x480 --frames 1 --emit png,preview
    check "
codes = (read('out/frame-0000.png')[..., 0] >> 4) - 210
y, x = np.indices(codes.shape) % 2
planes = []
for mask in y < x, y == x, y > x:
    sparse = np.pad(codes * mask, 1, 'reflect')
    kernel = np.array([[0, 1, 0], [1, 4, 1], [0, 1, 0]]) if mask[0, 0] else np.outer([1, 2, 1], [1, 2, 1])
    planes.append(sum(kernel[j, i] * sparse[j:j + 480, i:i + 640] for j in range(3) for i in range(3)) / 4)
colour = np.dstack(planes)
means = colour[::7, ::7].mean((0, 1))
linear = np.clip(colour * means.max() / means / (3945 - 210), 0, 1)
srgb = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
assert abs(read('out/preview-0000.png') - 255 * srgb).max() < 1"
}

test_the_packet_list_points_into_the_stream() {
    exits 0 run mira220 --preset 640x480 --frames 2 --emit packets,stream
    check "
rows = list(csv.DictReader(open('out/packets.csv')))
stream = open('out/stream.csi2', 'rb').read()
assert [row['name'] for row in rows] == 2 * ['FS', *480 * ['RAW12'], 'FE']
assert all(stream[int(row['offset'])] == int(row['type'], 16) for row in rows)
assert int(rows[-1]['offset']) + int(rows[-1]['size']) == len(stream)
assert abs(int(rows[2]['start_ps']) - int(rows[1]['start_ps']) - 300e12 / 38.4e6) <= 1"
}

test_hashes_are_xxh3_of_the_files() {
    exits 0 run mira220 --preset 640x480 --frames 1 --emit hashes,raw,stream
    xxhsum -H3 out/frames.raw > pixels
    xxhsum -H3 out/stream.csi2 > stream
    says "$(jq -r '.frames[0].pixel_hash' out/report.json)" pixels
    says "$(jq -r '.frames[0].stream_hash' out/report.json)" stream
}

test_a_rerun_removes_them() {
    exits 0 run mira220 --preset 640x480 --frames 2 --emit raw,preview,packets
    exits 0 run mira220 --preset 640x480 --frames 1 --emit none
    equal "$(files_in out)" report.json
    echo mine > out/frames.raw
    exits 0 run mira220 --preset 640x480 --frames 1 --emit none
    equal "$(cat out/frames.raw)" mine
}

test_diff_finds_the_first_difference_and_counts_the_rest() {
    script later 'start' 'wait 1 frames' 'light 1.02'
    exits 0 run mira220 --preset 640x480 --frames 3 --emit stream,raw -o a
    exits 0 run mira220 later --preset 640x480 --frames 3 --emit stream,raw -o b
    exits 0 diff a/stream.csi2 - < <(cat a/stream.csi2)
    says 'the same: 3 frames'
    exits 1 diff a/stream.csi2 b/stream.csi2 --tolerance 20
    check "
a, b = (np.fromfile(name + '/frames.raw', '<u2').reshape(3, 480, 640).astype(int) for name in 'ab')
over = abs(a - b) > 20
frame, y, x = np.argwhere(over)[0]
log = open('log').read()
assert f'first frame: {frame},' in log
assert f'frame {frame}, x {x}, y {y}: {a[frame, y, x]} in A, {b[frame, y, x]} in B' in log
assert f'{over.sum()} of {over.size} pixels; the largest difference is {abs(a - b).max()} codes' in log
image = read('out/diff.png')
assert ((image[..., 0] != image[..., 1]) == over[frame]).all()"
    exits 1 diff a/stream.csi2 b/stream.csi2
    says 'first packet: frame 1, packet 1'
    exits 0 diff a/stream.csi2 b/stream.csi2 --tolerance 100
    equal "$(files_in out)" ''
}

test_diff_sees_missing_frames_and_bytes_that_change_no_pixel() {
    exits 0 run mira220 --preset 640x480 --frames 2 --emit stream -o a
    exits 0 run mira220 --preset 640x480 --frames 1 --emit stream -o b
    exits 1 diff a/stream.csi2 b/stream.csi2
    says 'first frame: 1, which is 640x480 RAW12 in A and missing in B'
    cp b/stream.csi2 hit
    printf '\x2D' | dd of=hit bs=1 seek=4 conv=notrunc status=none
    exits 1 diff b/stream.csi2 hit
    says 'first byte: offset 4'
    says '0 of 307200 pixels'
    : > empty
    exits 1 diff empty empty
    exits 2 diff empty missing
}

run_tests
