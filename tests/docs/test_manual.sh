#!/usr/bin/env bash
# Runs every ```sh block of the README and the manual, each page in a folder of its own that looks
# like the checkout and has its ```c blocks as main.c, and checks their links.
set -euo pipefail
if [[ -n ${MIRASIM_SANITIZE:-} ]]; then
    echo "skipped: the manual's programs are not built with a sanitizer"
    exit 77
fi
build=$(realpath "$(dirname "$1")")
project=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PATH=$build:$PATH:/usr/sbin

run_page() {
    local folder
    folder=$scratch/$(basename "$1")
    mkdir "$folder"
    ln -s "$build" "$folder/build"
    ln -s "$project"/{tools,tests,include} "$folder"
    awk '/^```/ {running = $0 == "```sh"; next} running' "$1" >"$folder/commands"
    awk '/^```/ {copying = $0 == "```c"; next} copying' "$1" >"$folder/main.c"
    (cd "$folder" && bash -ex -o pipefail commands >log 2>&1 </dev/null) || {
        echo "$1:" >&2
        tail -n 20 "$folder/log" >&2
        return 1
    }
    rm -rf "$folder"
}

anchors_of() {
    sed -nE 's/^#+ //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd 'a-z0-9_\n-'
}

check_links() {
    local link target broken=0
    while read -r link; do
        target=$(dirname "$1")/${link%%#*}
        [[ $link != \#* ]] || target=$1
        if [[ ! -e $target ]] || { [[ $link == *\#* ]] && ! grep -qxF "${link#*#}" <(anchors_of "$target"); }; then
            echo "$1: the link $link leads nowhere" >&2
            broken=1
        fi
    done < <(grep -oE '\]\([^):]+\)' "$1" | sed -E 's/^..|.$//g')
    return $broken
}

status=0
for page in "$project/README.md" "$project"/docs/*.md; do
    run_page "$page" || status=1
    check_links "$page" || status=1
done
exit $status
