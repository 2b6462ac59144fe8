#!/bin/bash
# Usage: step.sh bake|merge-bake|render|merge-reports SHARDS FOLDER SCENE RENDER_OPTION...
# One step of a run that is split into SHARDS. FOLDER, which all machines must see, gets the bake and
# the timing reports. The shard is $SHARD, or the task's number in a Slurm job array.
set -euo pipefail

step=$1 shards=$2 folder=$3 scene=$4
shift 4
mixlight=${MIXLIGHT:-mixlight}
shard=${SHARD:-${SLURM_ARRAY_TASK_ID:-0}}

# PoCL would start a thread for each core of the node, whatever share of them is ours.
[ -z "${SLURM_CPUS_PER_TASK:-}" ] || export POCL_MAX_PTHREAD_COUNT=$SLURM_CPUS_PER_TASK

# The bake takes those of render's options that bear on it.
bake=("$mixlight" bake "$scene" --bake "$folder/bakes")
previous=
for word; do
    [[ $word == --reference && $step == *bake ]] && exit 0 # a traced frame needs no bake
    [[ $previous =~ ^--(set|mode|profile|camera|device|lanes|bake)$ ]] && bake+=("$previous" "$word")
    [[ $word =~ ^--((set|mode|profile|camera|device|lanes|bake)=|allow-outside-files$) ]] && bake+=("$word")
    previous=$word
done

case $step in
bake) exec "${bake[@]}" --shard "$shard/$shards" ;;
merge-bake) exec "${bake[@]}" --merge ;;
render)
    exec "$mixlight" render "$scene" --bake "$folder/bakes" "$@" --resume \
        --shard "$shard/$shards" --report "$folder/reports/$shard-of-$shards.json"
    ;;
merge-reports)
    exec "$mixlight" merge "$folder"/reports/*-of-"$shards".json -o "$folder/timing.json"
    ;;
*) echo "$0: there is no step \"$step\"" >&2 && exit 2 ;;
esac
