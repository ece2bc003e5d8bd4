# The batch scripts on a real Slurm, under both launchers.
. "${SEEP_SOURCE:?}/tests/cluster/jobs.sh"
. "$SEEP_SOURCE/tests/cluster/slurm.sh"
need_mpi
"$MPIRUN" --version | grep -q 'Open MPI' || skip "the batch scripts are tried with Open MPI"
clean_up() {
    tail -n 20 slurm-*.out 2>/dev/null || true
    stop_slurm
}
start_slurm
srun --mpi=list 2>&1 | grep -q pmix || skip "this Slurm has no PMIx"

export ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0
scripts=$SEEP_SOURCE/scripts/slurm
ln -s "$EXAMPLES" examples

job_is() {
    scontrol show job "$1" | grep -q "JobState=$2"
}

# The job must be warned while it samples, so the run is sized to last some seconds on any machine.
run=(examples/reservoir.hyleak -D N=8 --method statistical)
"$SEEP" "${run[@]}" --samples 1e15 --time-limit 0.5 --json >trial.json 2>/dev/null
run+=(--samples $(($(json_field trial.json samples) * 3 * $(nproc --ignore=$(($(nproc) > 4 ? $(nproc) - 4 : 0))))))
"$SEEP" "${run[@]}" --json >unbroken.json 2>/dev/null
"$SEEP" sweep examples/reservoir.hyleak -D N=4:12:2 --precision 0.02 --output expected-reservoir.csv
"$SEEP" sweep examples/grid.hyleak -D N=6:30:2 -D S=1,2,3,5 --output expected-grid.csv

for LAUNCHER in "srun --mpi=pmix" "$MPIRUN"; do
    export LAUNCHER
    rm -f analysis.* reservoir.* grid*

    id=$(sbatch --parsable "$scripts/analysis.sbatch" "${run[@]}")
    await test -e analysis.checkpoint
    scancel --batch --signal=USR1 "$id"
    await job_is "$id" PENDING
    assert_contains "slurm-$id.out" "Requeueing job $id"
    # Slurm holds a requeued job back for two minutes. It would refuse one that starts in the very second in
    # which its credential was revoked.
    scontrol update "JobId=$id" StartTime=now+2
    await queue_is_empty
    job_is "$id" COMPLETED || fail "the analysis did not complete under $LAUNCHER"
    assert_equal "$(json_field analysis.json run.ranks)" 4 ranks
    assert_same_result unbroken.json analysis.json

    id=$(sbatch --parsable "$scripts/reservoir-sweep.sbatch" -D N=4:12:2)
    sbatch "$scripts/grid-array.sbatch"
    await queue_is_empty
    job_is "$id" COMPLETED || fail "the sweep did not complete under $LAUNCHER"
    assert_same_table expected-reservoir.csv reservoir.csv
    assert_same_table expected-grid.csv grid.csv
    ! command -v gnuplot >/dev/null || { assert_contains reservoir.svg '<svg' && assert_contains grid.svg 'S = 5'; }
done

# A job that is warned before it has anything to save is not requeued.
id=$(NAME=exact sbatch --parsable "$scripts/analysis.sbatch" examples/reservoir.hyleak -D N=26 --method precise)
await grep -q '^seep: precise' "slurm-$id.out"
scancel --batch --signal=USR1 "$id"
await queue_is_empty
assert_contains "slurm-$id.out" "is not requeued"

expect_status 0 srun --mpi=none --ntasks=2 "$SEEP" noisy.hyleak
assert_equal "$(grep -c 'did not join one MPI job' err)" 1 warnings
