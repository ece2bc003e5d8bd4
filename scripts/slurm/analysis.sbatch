#!/bin/bash
# One large analysis. Ahead of each time limit it saves its progress and requeues itself, until it is done.
#
#     sbatch scripts/slurm/analysis.sbatch [MODEL [OPTION...]]
#
# Submit it from the top of the source tree, or name a model. The result is analysis.json.
# SEEP names the program, NAME replaces "analysis", and LAUNCHER=mpirun serves where Slurm lacks PMIx.
#SBATCH --job-name=seep-analysis
#SBATCH --ntasks=4
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

PATH=$PWD/build:$PATH
name=${NAME:-analysis}
read -ra launcher <<<"${LAUNCHER:-srun --mpi=pmix}"
[ $# -gt 0 ] || set -- examples/reservoir.hyleak -D N=12 --method statistical --samples 1e10

# Slurm warns this shell alone, and both launchers pass SIGUSR1 on to the ranks. SIGTERM means that the job
# is being cancelled or pre-empted, and Slurm itself decides whether it runs again.
warned=false
before=$(cksum "$name.checkpoint" 2>/dev/null)
trap 'warned=true; kill -USR1 "$job"' USR1
trap 'kill -USR1 "$job"' TERM
"${launcher[@]}" "${SEEP:-seep}" analyze "$@" --checkpoint "$name.checkpoint" --json --output "$name.json" \
    </dev/null &
job=$!

# A signal cuts `wait` short.
while kill -0 "$job" 2>/dev/null; do wait "$job"; done
wait "$job"
status=$?

# Precise analysis is not saved, so a job that never gets past it would be requeued for ever.
if $warned && [ "$status" -ne 0 ] && [ "$(cksum "$name.checkpoint" 2>/dev/null)" = "$before" ]; then
    echo "Job $SLURM_JOB_ID saved no progress, and is not requeued; give it a longer --time." >&2
# Status 4 is a stop with the progress saved; one above 128 is a rank that a signal ended.
elif $warned && { [ "$status" -eq 4 ] || [ "$status" -gt 128 ]; }; then
    echo "Requeueing job $SLURM_JOB_ID, which will go on from $name.checkpoint."
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
