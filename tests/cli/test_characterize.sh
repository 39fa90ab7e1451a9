#!/usr/bin/env bash
# Every sensor measures as its datasheet says, and the export holds what was measured.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/common.sh"
needs jq
/usr/bin/python3 -c 'import numpy, png' || skip "NumPy or PyPNG is not installed"

test_the_datasheets_figures_are_met() {
    for sensor in mira016 mira030 mira130 mira220 mira220-rgbir naneye; do
        exits 0 characterize $sensor
        holds '[.figures[] | select(.datasheet and (.not_followed | not)) | .met] | length >= 4 and all' \
            out/characterization.json
    done
}

test_the_plots_are_well_formed() {
    exits 0 characterize naneye-stereo --steps 20 --threads 1
    for plot in snr photon-transfer; do
        /usr/bin/python3 -c "import xml.etree.ElementTree as xml; xml.parse('out/naneye-rgb-$plot.svg')"
    done
    script mixed.json '{"format": 1, "sensors": [{"model": "mira016"}, {"model": "naneye"}]}'
    exits 2 characterize mixed.json
    says 'both a mira016 and a naneye'
}

test_the_gain_from_the_export_is_the_one_reported() {
    exits 0 characterize naneye-rgb --steps 20 --export
    /usr/bin/python3 -c "
import json, numpy as np, png
lines = [line.split() for line in open('out/naneye-rgb-emva/EMVA1288_Data.txt')]
assert lines[1] == ['n', '10', '122', '123'] and len(lines) == 2 + 20 * 6 + 2 * 51
def pair(at):
    a, b = (np.array(list(png.Reader('out/naneye-rgb-emva/' + name).read()[2]), float) for _, name in lines[at + 1:at + 3])
    return np.array([(a + b).mean() / 2, (a - b).var() / 2])
signal, variance = sum(pair(at) - pair(at + 3) for at in range(8, 62, 6))
gain = json.load(open('out/characterization.json'))['figures'][0]['measured']
assert abs(variance / signal / gain - 1) < 0.02"
}

run_tests
