# shellcheck shell=bash
# Sourced by each test here. It moves to a scratch folder; run_tests then runs every function whose
# name begins with test_ in a folder of its own, and the first command that fails ends that test.
set -u -o pipefail

mirasim=$(realpath "$1")
# shellcheck disable=SC2034
project=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1

skip() {
    echo "skipped: $*"
    exit 77
}

needs() {
    command -v "$1" > /dev/null || skip "$1 is not installed"
}

fail() {
    echo "$*" >&2
    return 1
}

# exits STATUS ARGUMENT...: runs mirasim, and leaves both its streams in the file "log".
exits() {
    local status=0
    "$mirasim" "${@:2}" > log 2>&1 || status=$?
    [[ $status == "$1" ]] || fail "mirasim ${*:2}: status $status, not $1: $(cat log)"
}

# says TEXT [FILE]
says() {
    grep -qF -- "$1" "${2:-log}" || fail "no '$1' in: $(head -n 40 "${2:-log}")"
}

equal() {
    [[ $1 == "$2" ]] || fail "got '$1', not '$2'"
}

# holds FILTER [FILE]: the jq filter is true of the report.
holds() {
    jq -e "$1" "${2:-out/report.json}" > /dev/null ||
        fail "not true: $1, of $(head -c 2000 "${2:-out/report.json}")"
}

# The files under a folder, on one line.
files_in() {
    (cd "$1" && find . ! -type d | cut -c 3- | LC_ALL=C sort | paste -s -d ' ')
}

# script FILE LINE...
script() {
    printf '%s\n' "${@:2}" > "$1"
}

run_tests() {
    local name status failures=0
    for name in $(compgen -A function test_); do
        mkdir "$name"
        # Not in a condition, where bash would ignore set -e.
        (
            set -eE
            trap 'echo "$name, line $LINENO: $BASH_COMMAND" >&2' ERR
            cd "$name"
            "$name"
        )
        status=$?
        if ((status != 0)); then
            echo "FAILED: $name" >&2
            failures=$((failures + 1))
        fi
        rm -rf "$name"
    done
    ((failures == 0))
}
