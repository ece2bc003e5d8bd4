# SIGKILL at seeded random moments, 50 times for a run and 50 for a sweep. Each resume ends as an unbroken
# job does.
. "${SEEP_SOURCE:?}/tests/cluster/jobs.sh"

KILLS=50
RANDOM=2718
export OMPI_MCA_odls_base_sigkill_timeout=0 OMPI_MCA_btl_vader_backing_directory=$SCRATCH TMPDIR=$SCRATCH

# kill_repeatedly CHECK ARGUMENT...: the job's first file is `progress`. Moments are drawn from a span that
# shrinks whenever a job finishes first. Every fourth job has several ranks, of which one or all are killed.
kill_repeatedly() {
    local check=$1 kills=0 span=100 ranks
    shift
    while [ "$kills" -lt "$KILLS" ]; do
        rm -f progress* result
        ranks=0
        ! have_mpi || ranks=$((kills % 4 == 0 ? 2 + kills / 8 % 2 : 0))
        start_job "$ranks" "$@"
        await test -e progress
        sleep "$(printf '0.%03d' $((RANDOM % span)))"
        if [ $((kills % 8)) -eq 0 ]; then
            kill -KILL "${processes[RANDOM % ${#processes[@]}]}" 2>/dev/null || true
        else
            kill -KILL "${processes[@]}" 2>/dev/null || true
        fi
        end_job
        if [ "$status" -eq 0 ]; then
            span=$((span * 3 / 4 + 1))
            continue
        fi
        kills=$((kills + 1))
        if have_mpi && [ $((kills % 11)) -eq 0 ]; then
            expect_status 0 on_ranks 2 "$SEEP" "$@"
        else
            expect_status 0 "$SEEP" "$@"
        fi
        "$check"
    done
}

run=(noisy.hyleak -D N=64 --method statistical --samples 2e7 --json)
"$SEEP" "${run[@]}" >unbroken.json
check_run() {
    assert_same_result unbroken.json result
}
kill_repeatedly check_run "${run[@]}" --output result --checkpoint progress --checkpoint-every 0.005

sweep=(sweep noisy.hyleak -D N=1:20 -D K=1:10 --method statistical --samples 20000)
expect_status 0 "$SEEP" "${sweep[@]}" --output unbroken.csv
check_sweep() {
    assert_same_table unbroken.csv progress
}
kill_repeatedly check_sweep "${sweep[@]}" --output progress
