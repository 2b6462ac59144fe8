#!/bin/bash
# Bakes and renders one scene with GNU parallel.
set -euo pipefail

if [ $# -lt 5 ] || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    cat >&2 <<END
Usage: $0 SHARDS FOLDER SCENE -o OUT [OPTIONS of mixlight render]

Bakes in shards, merges the bake, renders in shards, and merges the timing reports into
FOLDER/timing.json. Run it again to finish a broken run.

  MIXLIGHT  the program (default: mixlight)
  PARALLEL  options for GNU parallel, such as "--jobs 1 --sshlogin one,two --env MIXLIGHT"

Example:
  $0 8 work hall.json -o frames/%04d.png --frames 0-239
END
    exit 2
fi

step=$(realpath "$(dirname "$0")/step.sh")

# The commands go in as lines, since parallel would rewrite a {} among the words of a template.
in_shards() {
    local command
    printf -v command ' %q' "$step" "$@"
    for ((shard = 0; shard < $2; shard++)); do
        printf 'cd %q && SHARD=%d%s\n' "$PWD" "$shard" "$command"
    done | PARALLEL_SHELL=bash parallel --halt soon,fail=1
}

in_shards bake "$@"
"$step" merge-bake "$@"
in_shards render "$@"
"$step" merge-reports "$@"
