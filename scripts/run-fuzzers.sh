#!/bin/bash
# Usage: run-fuzzers.sh SECONDS FOLDER PROGRAM...
# Runs each libFuzzer program until it has had SECONDS of CPU time, however busy the machine is.
# FOLDER keeps each one's corpus, log and findings, so a later run goes on from there.
set -euo pipefail

wanted=$1 folder=$2
shift 2
[ $# -gt 0 ] || { echo "There are no fuzzers to run." >&2 && exit 1; }
TIMEFORMAT='%3U %3S'
status=0

# The sources' short strings are the keys and keywords of every format.
mkdir -p "$folder"
grep -rhoE '"[A-Za-z_0-9]{1,40}"' host/formats host/scene host/eval host/report host/cli |
    sort -u >"$folder/words"

for program; do
    name=${program##*/fuzz_}
    log=$folder/$name.log
    used=0 used_ms=0
    mkdir -p "$folder/$name"
    : >"$log"
    while [ "$used" -lt "$wanted" ]; do
        if ! times=$({ time "$program" -max_total_time=$((wanted - used)) -max_len=8192 \
            -timeout=120 -print_final_stats=1 -dict="$folder/words" \
            -artifact_prefix="$folder/$name-" "$folder/$name" "tests/fuzz/seeds/$name" \
            >>"$log" 2>&1; } 2>&1); then
            tail -n 60 "$log"
            echo "FAIL  $name; see $log"
            status=1
            continue 2
        fi
        times=${times//[.,]/}
        used_ms=$((used_ms + 10#${times% *} + 10#${times#* }))
        used=$((used_ms / 1000))
    done
    awk -v name="$name" -v used="$used" '
        /number_of_executed_units/ { runs += $2 }
        $2 == "DONE" { edges = $4 }
        END { printf "ok    %-12s %5d CPU s %10d runs %6d edges\n", name, used, runs, edges }' "$log"
done
exit "$status"
