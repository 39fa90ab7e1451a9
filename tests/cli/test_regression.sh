#!/usr/bin/env bash
# mirasim test, as a user's CI runs it.
# shellcheck source=tests/cli/common.sh
source "$(dirname "$0")/common.sh"
needs jq
needs /usr/bin/python3

# add_case NAME [MORE JSON]
add_case() {
    mkdir -p "$(dirname "cases/$1")"
    echo "{\"format\": 1, \"sensor\": \"mira220\", \"preset\": \"640x480\", \"scene\": \"flat\",
           \"frames\": 2 ${2:+,$2}}" > "cases/$1.case.json"
}

test_record_pass_and_fail() {
    add_case sub/one '"scripts": ["exposure.txt"]'
    script cases/sub/exposure.txt 'set EXP_TIME 100'
    exits 1 test cases
    says '--update records it'
    exits 0 test cases --update
    says '1 updated'
    exits 0 test cases
    equal "$(files_in out)" ''

    cp cases/sub/one.expected.json before
    script cases/sub/exposure.txt 'set EXP_TIME 110' 'write 0x50DC 0'
    exits 1 test cases
    says 'diagnostic "read-only-register" was absent, and is there'
    says 'frame 0 exposure_ns was 799345, and is 877470'
    says 'frame 0 pixel_hash was'
    says frame-0001.png <(files_in out/sub+one)
    cmp before cases/sub/one.expected.json
}

test_a_case_that_cannot_run_is_never_recorded() {
    add_case one '"steps": ["set EXP_TIME 100"]'
    exits 0 test cases --update
    cp cases/one.expected.json before
    add_case one '"steps": ["set EXP_TIM 100"]'
    exits 2 test cases --update
    says EXP_TIM
    add_case one '"steps": ["expect VFLIP 1"]'
    exits 1 test cases --update
    says 'the exit status is 1, not 0'
    add_case one '"sed": 2'
    exits 2 test cases --update
    says 'one.case.json:2: sed'
    cmp before cases/one.expected.json
    add_case one '"steps": ["expect VFLIP 1"], "status": 1'
    exits 0 test cases --update
}

test_a_damaged_or_emptied_record_does_not_pass() {
    add_case one
    exits 0 test cases --update
    jq '.sensors[0].frames |= .[:1]' cases/one.expected.json > edited
    mv edited cases/one.expected.json
    exits 1 test cases
    says 'the number of frames was 1, and is 2'
    echo '{"format": 1, "sensors": []}' > cases/one.expected.json
    exits 2 test cases
    says one.expected.json:1
}

test_filter_shards_and_jobs() {
    for name in a b c d e; do
        add_case "$name"
    done
    exits 0 test cases --update --jobs 4
    for shard in 1 2 3; do
        exits 0 test cases --shard "$shard/3" -j 1
        grep '^passed' log >> all
    done
    equal "$(sort all | tr -d ' \n')" passedapassedbpassedcpasseddpassede
    exits 0 test cases --filter '[bd]'
    says '2 cases: 2 passed'
    exits 0 test cases --shard 9/9
    exits 1 test cases --filter z
    exits 2 test cases --shard 0/3
}

test_no_case_is_a_failure() {
    mkdir cases
    echo '{}' > cases/one.json
    exits 1 test cases
    says .case.json
    exits 2 test missing
}

test_junit_keeps_names_as_text() {
    add_case good
    exits 0 test cases --update
    add_case $'a<b>&"\xff\x01'
    exits 1 test cases --junit results.xml
    /usr/bin/python3 -c "
import xml.etree.ElementTree as xml
suite = xml.parse('results.xml').find('testsuite')
assert (suite.get('tests'), suite.get('failures')) == ('2', '1')
assert suite[0].get('name') == 'a<b>&\"\ufffd\ufffd' and '--update' in suite[0].find('failure').text
assert len(suite[1]) == 0"
}

test_damaged_cases_and_records_never_crash_it() {
    add_case one '"steps": ["set VSIZE1 8"], "options": ["--no-noise"], "seed": 3'
    exits 0 test cases --update
    /usr/bin/python3 -c "
import random
random.seed(1)
files = {kind: open(f'cases/one.{kind}.json').read() for kind in ('case', 'expected')}
for i in range(60):
    for kind, text in files.items():
        if i % 2 == (kind == 'case'):
            words = text.replace(':', ' : ').replace(',', ' , ').split(' ')
            words[random.randrange(len(words))] = random.choice(['null', '[]', '{}', '-1', '1e99', '\"\"', ''])
            text = ' '.join(words)
        open(f'cases/{i}.{kind}.json', 'w').write(text)"
    exits 2 test cases
    says '61 cases: '
    if grep -E 'it died|without a result|Sanitizer' log; then
        fail 'it crashed'
    fi
}

test_a_slow_case_times_out() {
    add_case one '"steps": ["start", "wait 1000000000 frames"]'
    exits 1 test cases --timeout 1
    says 'more than the 1 s'
}

run_tests
