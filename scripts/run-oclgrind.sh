#!/bin/sh
# Usage: run-oclgrind.sh JOBS MIXLIGHT FOLDER
# Runs the self-test on Oclgrind, JOBS parts at a time, with the logs in FOLDER. It fails on a wrong
# result and on any report: an invalid access, a data race, a divergent barrier or a bad API call.
set -eu

if [ "$1" = --one ]; then
    program=$2 folder=$3 lanes=$4
    shift 4
    log=$folder/$lanes-${1%/*}.log reports=$folder/$lanes-${1%/*}.reports
    start=$(date +%s)
    status=0
    : >"$reports"
    oclgrind --data-races --check-api --num-threads 1 --max-errors 10 --log "$reports" \
        "$program" selftest --lanes "$lanes" "$@" >"$log" 2>&1 || status=$?
    if [ "$status" -eq 0 ] && [ ! -s "$reports" ]; then
        printf 'ok    lanes %s: %-40s %4d s\n' "$lanes" "$*" $(($(date +%s) - start))
        exit
    fi
    cat "$log" "$reports"
    echo "FAIL  lanes $lanes: $* (exit status $status)"
    exit 1
fi

mkdir -p "$3"
# The longest come first. Ray tracing and the baker are always built at one lane.
# Frames are slow, so only enough are drawn to run each kernel.
xargs -L 1 -P "$1" "$0" --one "$2" "$3" <<END
1 frame/deferred frame/blending frame/light_culling frame/shadow_image frame/views frame/probe_view frame/output
1 reflections
1 bake rays reference
8 frame/subtractive frame/blending frame/light_culling frame/output
1 raster layout lighting texels sky
8 raster lighting texels sky
END
