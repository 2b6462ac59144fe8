#!/bin/bash
# Usage: MIXLIGHT=program run.sh FOLDER [parallel] [slurm]
# Runs the scripts of scripts/cluster on their real schedulers. The frames and the bake must be those
# of one process, byte for byte, and the merged report must hold every frame. FOLDER is emptied.
set -euo pipefail

FRAMES=10 SHARDS=3
here=$(realpath "$(dirname "$0")")
scripts=$here/../../scripts/cluster
scene=$here/scene.json
options=(--frames "0-$((FRAMES - 1))" --fps 10 --size 160x90 --mode distance_shadowmask)

# Usage: split SCRIPT FOLDER
split() { "$scripts/$1" $SHARDS "$2" "$scene" -o "$2/frames/%04d.png" "${options[@]}"; }

if [ "$1" = --on-slurm ]; then
    split slurm.sh "$2"
    # A job that fails cancels those after it, so the queue empties either way.
    while [ -n "$(squeue --noheader)" ] && [ $SECONDS -lt 600 ]; do sleep 0.3; done
    cat "$2"/logs/*
    exit
fi

check() {
    diff -r one/frames "$1/frames" && diff -r one/bakes "$1/bakes" &&
        grep -q "\"frames_rendered\": $FRAMES,\$" "$1/timing.json" &&
        "$MIXLIGHT" compare one/timing.json "$1/timing.json"
}

rm -rf "$1"
mkdir -p "$1"
cd "$1"
shift
"$MIXLIGHT" render "$scene" -q -o one/frames/%04d.png --bake one/bakes --report one/timing.json \
    "${options[@]}"
for scheduler; do
    start=$SECONDS
    folder="{$scheduler} d'été" # a name that tests the quoting
    if ! {
        case $scheduler in
        parallel) split parallel.sh "$folder" ;;
        slurm) "$here/with-slurm.sh" slurm "$here/run.sh" --on-slurm "$folder" ;;
        *) echo "There is no scheduler \"$scheduler\"." && false ;;
        esac && check "$folder"
    } >"$scheduler.log" 2>&1; then
        cat "$scheduler.log"
        echo "FAIL  $scheduler"
        exit 1
    fi
    echo "ok    $scheduler: the same bytes as one process, in $((SECONDS - start)) s"
done
