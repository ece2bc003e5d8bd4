# A private Slurm of one node and four slots, on loopback ports of its own, for a test that runs as root.
# Source it after the shell support. Slurm's commands reach it through SLURM_CONF.

slurm_daemons=()

start_daemon() {
    "$@" >"$SCRATCH/slurm/$1.log" 2>&1 </dev/null &
    slurm_daemons=("$!" "${slurm_daemons[@]}")
}

two_free_ports() {
    python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in sockets))'
}

node_is_idle() {
    [ "$(sinfo --noheader --format=%T)" = idle ]
}

queue_is_empty() {
    local jobs
    jobs=$(squeue --noheader) && [ -z "$jobs" ]
}

start_slurm() {
    [ "$(id -u)" -eq 0 ] || skip "starting Slurm takes root"
    need_commands munged slurmctld slurmd sbatch python3
    local home=$SCRATCH/slurm node controller_port node_port
    node=$(hostname -s)
    read -r controller_port node_port < <(two_free_ports)
    unset "${!SLURM_@}" "${!SBATCH_@}"
    export SLURM_CONF=$home/slurm.conf

    chmod 755 "$SCRATCH"
    mkdir -m 755 "$home" "$home/controller" "$home/node"
    install -m 600 <(head -c 128 /dev/urandom) "$home/munge.key"
    printf '%s\n' >"$SLURM_CONF" \
        ClusterName=seep SlurmUser=root "AuthInfo=socket=$home/munge.socket" \
        "SlurmctldHost=$node(127.0.0.1)" "SlurmctldPort=$controller_port" "SlurmdPort=$node_port" \
        CommunicationParameters=NoInAddrAny,NoCtldInAddrAny \
        "StateSaveLocation=$home/controller" "SlurmctldPidFile=$home/controller.pid" \
        "SlurmdSpoolDir=$home/node" "SlurmdPidFile=$home/node.pid" \
        TaskPlugin=task/none ProctrackType=proctrack/linuxproc SlurmdParameters=config_overrides \
        SelectType=select/cons_tres SelectTypeParameters=CR_CPU \
        SchedulerParameters=batch_sched_delay=0,sched_interval=1 \
        "NodeName=$node NodeAddr=127.0.0.1 CPUs=4" "PartitionName=all Nodes=$node Default=YES State=UP"

    start_daemon munged --foreground --force "--socket=$home/munge.socket" "--key-file=$home/munge.key" \
        "--seed-file=$home/munge.seed" "--pid-file=$home/munge.pid"
    await test -S "$home/munge.socket"
    start_daemon slurmctld -D
    start_daemon slurmd -D
    await node_is_idle
}

stop_slurm() {
    [ "${#slurm_daemons[@]}" -gt 0 ] || return 0
    scancel --full --signal=KILL --partition=all || true
    local daemon
    for daemon in "${slurm_daemons[@]}"; do
        kill "$daemon" && wait "$daemon" || true
    done
}
