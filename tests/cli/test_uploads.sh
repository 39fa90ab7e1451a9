#!/bin/bash
# Each real upload in ../shared/uploads gives the mode that expected.json lists for it.
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"
needs jq

uploads=$project/../shared/uploads
[[ -d $uploads ]] || skip "there is no $uploads"

# Prints what differs on the fourth frame. A null in expected.json is a figure that nobody states.
# shellcheck disable=SC2016
differences='
def near($name; $got; $share; $slack):
    select($want[$name] != null
           and ($got == null or (($got - $want[$name]) | fabs) > $want[$name] * $share + $slack))
    | "\($name) is \($got), not \($want[$name])";
.frames[3] as $frame
| near("width"; $frame.width; 0; 0),
  near("height"; $frame.height; 0; 0),
  near("bits"; $frame.bits; 0; 0),
  near("lanes"; .link.lanes; 0; 0),
  near("link_mbps"; .link.mbps; 0.02; 0),
  near("fps"; 1e9 / ($frame.start_ns - .frames[2].start_ns); 0.005; 0),
  near("exposure_us"; $frame.exposure_ns / 1000; 0.01; 25),
  near("analog_gain"; $frame.analog_gain; 0.03; 0),
  (select($frame.complete | not) | "the frame is incomplete"),
  (.diagnostics[] | select(.severity == "error") | "error \(.id): \(.message)"),
  ($want | keys - ["file", "source", "evidence", "width", "height", "bits", "lanes", "link_mbps",
                   "clk_in_mhz", "fps", "exposure_us", "analog_gain", "starts_streaming"]
   | .[] | "this test does not know the key \(.)")'

# check_upload SENSOR ENTRY
check_upload() {
    local file clock found
    file=$uploads/$1/$(jq -r .file <<< "$2")
    clock=$(jq -r '.clk_in_mhz // empty' <<< "$2")
    local run=(run "$1" "$file" --frames 4 --emit none ${clock:+--clock "${clock}MHz"})
    exits 0 "${run[@]}" || return
    found=$(jq -r --argjson want "$2" "$differences" out/report.json) || return
    [[ -z $found ]] || fail "$file: $found" || return
    # False says only that the file has no start command; the part may stream all the same.
    if [[ $(jq .starts_streaming <<< "$2") == true ]]; then
        exits 0 "${run[@]}" --no-start
    else
        "$mirasim" "${run[@]}" --no-start > log 2>&1
        holds '.frames == [] or any(.diagnostics[]; .id == "started-without-run")'
    fi
}

exits 0 list || exit 1
sensors=$(awk '/^$/ { exit } /^ / { print $1 }' log)
checked=0
failures=0
for sensor in $sensors; do
    [[ -f $uploads/$sensor/expected.json ]] || continue
    entries=$(jq -c '.[]' "$uploads/$sensor/expected.json") || exit 1
    while read -r entry; do
        check_upload "$sensor" "$entry" || failures=$((failures + 1))
        checked=$((checked + 1))
    done <<< "$entries"
done
echo "$checked uploads checked, $failures failed"
((checked > 0 && failures == 0))
