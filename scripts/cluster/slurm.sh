#!/bin/bash
# Bakes and renders one scene with Slurm job arrays.
set -euo pipefail

if [ $# -lt 5 ] || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    cat >&2 <<END
Usage: $0 SHARDS FOLDER SCENE -o OUT [OPTIONS of mixlight render]

Submits four jobs, each of which waits for the one before: bake in shards, merge the bake, render in
shards, and merge the timing reports into FOLDER/timing.json. Submit it again to finish a broken run.

  MIXLIGHT         the program, as the nodes see it (default: mixlight)
  MIXLIGHT_SBATCH  options for each sbatch, such as "--partition cpu --cpus-per-task 16"

Example:
  $0 8 work hall.json -o frames/%04d.png --frames 0-239
END
    exit 2
fi

run=("$@")
array=--array=0-$(($1 - 1))
logs=$2/logs
read -ra options <<<"${MIXLIGHT_SBATCH:-}"
mkdir -p -- "$logs"

# Usage: submit STEP [SBATCH_OPTION...]. A job whose forerunner fails is cancelled.
job=
submit() {
    job=$(sbatch --parsable --job-name "mixlight-$1" --output "${logs//%/%%}/%x-%j.log" \
        ${job:+--dependency "afterok:$job" --kill-on-invalid-dep yes} "${options[@]}" "${@:2}" \
        "$(dirname "$0")/step.sh" "$1" "${run[@]}")
    job=${job%%;*}
    echo "$job $1"
}

submit bake "$array"
submit merge-bake
submit render "$array"
submit merge-reports
