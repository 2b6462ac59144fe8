#!/bin/bash
# Usage: with-slurm.sh FOLDER COMMAND...
# Starts Slurm as one node with its state in FOLDER, runs the command, and stops Slurm. All of it runs
# in namespaces of its own, which needs root: the only network there is loopback, and no daemon can
# outlive the script.
set -euo pipefail

if [ "$1" != --inside ]; then
    [ "$(id -u)" = 0 ] || { echo "Starting Slurm needs root." >&2 && exit 1; }
    exec unshare --net --uts --pid --mount-proc --kill-child "$0" --inside "$@"
fi
mkdir -p "$2"
folder=$(realpath "$2")
shift 2

hostname localhost
ip link set lo up
# The resolver takes a host whose only address is 127.0.0.1 for one without IPv4.
ip address add 127.0.0.2/8 dev lo

export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=mixlight
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES
END

# Usage: await WHAT COMMAND...
await() {
    for _ in $(seq 300); do
        ! "${@:2}" 2>/dev/null || return 0
        sleep 0.1
    done
    tail -n 20 "$folder"/*.log >&2
    echo "$1 did not start." >&2
    exit 1
}

node_is_idle() { [ "$(sinfo --noheader --format %T)" = idle ]; }

daemons=()
trap 'kill "${daemons[@]}" || true; wait' EXIT
mungekey --create --force --keyfile "$folder/munge.key"
munged --foreground --socket "$folder/munge.socket" --key-file "$folder/munge.key" \
    --pid-file "$folder/munged.pid" --seed-file "$folder/munged.seed" 2>"$folder/munged.log" &
daemons+=($!)
await munged test -S "$folder/munge.socket"
slurmctld -D -c >"$folder/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -c >"$folder/slurmd.log" 2>&1 &
daemons+=($!)
await Slurm node_is_idle

"$@"
