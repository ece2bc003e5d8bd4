#!/bin/bash
# The leakage of a reservoir as the stream grows, as one MPI job. It writes reservoir.csv and reservoir.svg.
#
#     sbatch scripts/slurm/reservoir-sweep.sbatch [OPTION...]
#
# Submit it from the top of the source tree. If the time runs out, submit it again: it does what is missing.
# SEEP names the program, MODEL another model, and LAUNCHER=mpirun serves where Slurm lacks PMIx.
#SBATCH --job-name=seep-reservoir
#SBATCH --ntasks=4
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

PATH=$PWD/build:$PATH
read -ra launcher <<<"${LAUNCHER:-srun --mpi=pmix}"
# Compute nodes may lack gnuplot; `seep plot` draws the table anywhere.
command -v gnuplot >/dev/null && set -- --plot reservoir.svg "$@"

# The launcher takes this shell's place, so it gets Slurm's warning and passes it on.
exec "${launcher[@]}" "${SEEP:-seep}" sweep "${MODEL:-examples/reservoir.hyleak}" -D N=4:24:2 --precision 0.02 \
    --checkpoint reservoir.checkpoint --output reservoir.csv "$@" </dev/null
