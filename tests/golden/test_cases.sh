#!/usr/bin/env bash
# Our own golden cases, with the best kernels and with the portable ones.
set -euo pipefail
output=$(dirname "$1")/golden-failures
"$1" test "$(dirname "$0")" -o "$output"
"$1" test "$(dirname "$0")" -o "$output" --isa portable
