# Stopping, checkpoints and faults, through the command line.
. "${SEEP_SOURCE:?}/tests/cluster/jobs.sh"

endless=(noisy.hyleak -D N=64 --method statistical --samples 1e15 --time-limit 60 --json
    --checkpoint saved --checkpoint-every 0.05)

# stop_with SIGNAL RANKS WHOM: each stop adds to the samples of the one before.
stop_with() {
    local before
    before=$(cksum <saved)
    start_job "$2" "${endless[@]}"
    await eval '[ "$(cksum <saved)" != "$before" ]'
    if [ "$3" = launcher ]; then kill "-$1" "$job"; else kill "-$1" "${processes[-1]}"; fi
    end_job
    assert_equal "$status" 4 "status after $1"
    assert_contains out partial
    [ "$(json_field out samples)" -gt "$samples" ] || fail "no samples were added before $1"
    samples=$(json_field out samples)
}

expect_status 0 "$SEEP" "${endless[@]}" --time-limit 0.5
samples=$(json_field out samples)
for signal in USR1 TERM INT; do
    stop_with "$signal" 0 rank
done

cp saved good
expect_error 2 "it has 'seed: 1' where this run has 'seed: 2'" "$SEEP" "${endless[@]}" --seed 2
expect_error 2 "cannot resume from the checkpoint" "$SEEP" "${endless[@]}" -D K=4
expect_error 1 "cannot write 'saved'" bash -c 'trap "" XFSZ; ulimit -f 1; exec "$@"' bash "$SEEP" "${endless[@]}"
cmp saved good
head -c -1 good >saved
expect_error 2 "it is damaged" "$SEEP" "${endless[@]}"
cmp saved <(head -c -1 good)
cp good saved

SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 expect_status 0 "$SEEP" noisy.hyleak
assert_contains err "did not join one MPI job"

have_mpi || exit 0
stop_with USR1 2 launcher
stop_with USR1 3 rank

# Few blocks meet the fault, and so few ranks do.
cat >rare.hyleak <<'MODEL'
secret int1 bit;
observable int32 shown;
public int32 draw;
draw := random(0, 2000000);
shown := bit + 2 / draw;
MODEL
expect_error 2 "zero" "$SEEP" rare.hyleak --method statistical --samples 1e8
grep ': error: ' err >alone
expect_error 2 "zero" on_ranks 3 "$SEEP" rare.hyleak --method statistical --samples 1e8
assert_equal "$(grep ': error: ' err)" "$(cat alone)" "the fault on three ranks"
