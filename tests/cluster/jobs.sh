# What the tests of jobs share: a model, and ways to start, watch and signal a job.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

# It divides by zero when K is 13.
cat >noisy.hyleak <<'MODEL'
const N := 4;
const K := 3;
const TOP := 2 * N - 1;
secret int8 value := [0, TOP];
observable int32 shown;
shown := random(0, K);
shown := shown + value + 0 * (value / (K - 13));
MODEL

# await CONDITION...: waits until the command succeeds.
await() {
    local deadline=$((SECONDS + HANG_SECONDS))
    until "$@" 2>/dev/null; do
        [ "$SECONDS" -lt "$deadline" ] || fail "gave up waiting for: $*"
        sleep 0.01
    done
}

has_lines() {
    [ "$(wc -l <"$2")" -ge "$1" ]
}

# start_job RANKS ARGUMENT...: starts seep in the background; 0 ranks means without a launcher. Sets `job` to
# the launcher's process and `processes` to seep's own.
start_job() {
    local ranks=$1 launcher=()
    shift
    [ "$ranks" -eq 0 ] || launcher=(env "ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0" "$MPIRUN" -n "$ranks")
    : >pids
    "${launcher[@]}" env --default-signal=INT sh -c 'echo $$ >>pids && exec "$@"' sh "$SEEP" "$@" \
        >out 2>err </dev/null &
    job=$!
    await has_lines $((ranks ? ranks : 1)) pids
    mapfile -t processes <pids
}

# end_job: waits for the job, and sets `status`.
end_job() {
    status=0
    wait "$job" 2>/dev/null || status=$?
    job=
}

stop_job() {
    [ -z "${job:-}" ] || kill -KILL "$job" "${processes[@]}" 2>/dev/null || true
}

clean_up() {
    stop_job
}

# without_seconds TABLE: prints a CSV table without the one column that differs from run to run.
without_seconds() {
    sed -E 's/,[0-9]+\.[0-9]{6},([^0-9].*)?$/,,\1/' "$1"
}

assert_same_table() {
    diff -u <(without_seconds "$1") <(without_seconds "$2") >&2 || fail "the tables $1 and $2 differ"
}
