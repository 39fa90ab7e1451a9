#!/usr/bin/env bash
# The generated references match the tables.
set -euo pipefail
top=$(dirname "$0")/../..
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT

"$top/tools/write-references" "$1" "$fresh"
if ! diff -r "$top/docs/reference" "$fresh"; then
    echo "docs/reference/ is stale: run tools/write-references" >&2
    exit 1
fi
