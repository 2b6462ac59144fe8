#!/bin/sh
# Usage: run-tests.sh JOBS PROGRAM...
# Runs cmocka programs, JOBS at a time. Each one's output goes to PROGRAM.log, and is shown whole if
# it fails. The last line counts the tests.
set -eu

SECONDS_ALLOWED=${MIXLIGHT_TEST_SECONDS:-600}

count() { grep -c "^\[ *$1 *\] " "$2" || true; }

# Leaves "passed failed" in PROGRAM.result. A crash or a leak counts as one failure at least, and
# so does a program that ran no test.
run_one() {
    status=0
    timeout --foreground "$SECONDS_ALLOWED" "$1" >"$1.log" 2>&1 </dev/null || status=$?
    times >"$1.result"
    seconds=$(awk -F '[ms ]+' 'END { printf "%d", 60 * ($1 + $3) + $2 + $4 }' "$1.result")
    passed=$(count OK "$1.log")
    failed=$(($(count RUN "$1.log") - passed))
    if [ "$failed" -le 0 ] && { [ "$status" -ne 0 ] || [ "$passed" -eq 0 ]; }; then
        failed=1
    fi
    echo "$passed $failed" >"$1.result"
    # The lock keeps two reports from mixing.
    exec 9<"$0"
    flock 9
    if [ "$failed" -eq 0 ]; then
        printf 'ok    %-44s %3d tests %4d s of CPU\n' "${1##*/tests/}" "$passed" "$seconds"
    else
        cat "$1.log"
        echo "FAIL  ${1##*/tests/} (exit status $status)"
    fi
}

if [ "$1" = --one ]; then
    run_one "$2"
    exit
fi

jobs=$1
shift
[ $# -gt 0 ] || { echo "There are no test programs to run." >&2 && exit 1; }
# A stored bake outlives its baker, and the tests must judge this build's.
if [ -n "${MIXLIGHT:-}" ] && [ -d "${XDG_CACHE_HOME:-}/mixlight/bakes" ]; then
    find "$XDG_CACHE_HOME/mixlight/bakes" -name '*.bake' ! -newer "$MIXLIGHT" -delete
fi
printf '%s\0' "$@" | xargs -0 -n 1 -P "$jobs" "$0" --one
for program; do
    cat "$program.result"
done | awk '{ passed += $1; failed += $2 }
    END { printf "%d passed, %d failed\n", passed, failed; exit failed > 0 }'
