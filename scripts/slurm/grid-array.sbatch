#!/bin/bash
# The smart grid over homes and watched homes, as a job array with a shard for each task. The task that
# finishes last merges the shards into grid.csv, and draws grid.svg.
#
#     sbatch scripts/slurm/grid-array.sbatch [OPTION...]
#
# Submit it from the top of the source tree. If a task is cut short, submit it again: it does what is missing.
# SEEP names the program, MODEL another model, and LAUNCHER=mpirun serves where Slurm lacks PMIx.
#SBATCH --job-name=seep-grid
#SBATCH --array=1-4
#SBATCH --ntasks=2
#SBATCH --time=00:30:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

shards=4 # as in --array above; it stays 4 when only some tasks are submitted again
seep=${SEEP:-seep}
PATH=$PWD/build:$PATH
read -ra launcher <<<"${LAUNCHER:-srun --mpi=pmix}"

"${launcher[@]}" "$seep" sweep "${MODEL:-examples/grid.hyleak}" -D N=6:30:2 -D S=1,2,3,5 "$@" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --output "grid-$SLURM_ARRAY_TASK_ID.csv" </dev/null
status=$?

# A merge writes nothing until every shard is whole.
mapfile -t tables < <(seq -f 'grid-%g.csv' "$shards")
if outcome=$("$seep" merge "${tables[@]}" --output grid.csv 2>&1); then
    echo "$outcome"
    ! command -v gnuplot >/dev/null || "$seep" plot grid.csv --output grid.svg || exit
else
    echo "Not merged yet: ${outcome#seep: error: }"
fi
exit "$status"
