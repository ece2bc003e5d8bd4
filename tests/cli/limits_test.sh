# Input past a limit is refused in a few words, within 1 GB. No memory limit leads to a crash.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

capped() (
    is_sanitized || ulimit -v 1048576
    exec timeout "$HANG_SECONDS" "$SEEP" "$@"
)

# refused STATUS WORDS ARGUMENT...
refused() {
    expect_error "$1" "$2" capped "${@:3}"
    [ "$(wc -c <err)" -lt 1000 ] || fail "a long message from: ${*:3}"
}

# model PYTHON-EXPRESSION: writes big.hyleak, with that text after two declarations.
model() {
    python3 -c "print('secret int1 h; observable int32 o;\n' + $1)" >big.hyleak
}

refused 3 "16 MiB" check /dev/zero
refused 3 "16 MiB" estimate - < <(yes | tr -d '\n')
model "'o := ' + '(' * 10**6 + 'h' + ')' * 10**6 + ';'"
refused 2 256 big.hyleak
model "'if h then ' * 10**5 + 'fi ' * 10**5"
refused 2 256 big.hyleak
model "'o := h' + ' + h' * 10**6 + ';'"
refused 2 4096 big.hyleak
model "'public array [100000] of array [100000] of int1 a;'"
refused 2 "big.hyleak:2:" big.hyleak
model "'secret int1001 wide;'"
refused 2 1000 big.hyleak

# Past the limit on unrolling, a loop stays a loop.
model "'for i in [1, 10**12] do o := o + h; od'"
expect_status 0 capped check big.hyleak

# A limit of the user's is named.
refused 3 --max-memory "$EXAMPLES/reservoir.hyleak" -D N=80 --method precise --max-memory 20M
refused 3 --time-limit "$EXAMPLES/reservoir.hyleak" -D N=22 --method precise --time-limit 0.2

# As --max-memory grows, one allocation after another is the first to fail.
starve() {
    local bytes status refusals=0
    for ((bytes = 1000; ; bytes += bytes / 4)); do
        status=0
        "$SEEP" "$@" --max-memory $bytes --json >out 2>err || status=$?
        [ $status != 0 ] || break
        [ $status = 3 ] && [ ! -s out ] && grep -q 'error: .*memory' err && [ $bytes -lt 1000000000 ] ||
            fail "status $status in $bytes bytes from: $*"$'\n'"$(cat err)"
        refusals=$((refusals + 1))
    done
    [ $refusals -gt 0 ] || fail "1000 bytes were enough for: $*"
    "$SEEP" "$@" --json >ample.json 2>/dev/null
    assert_near "$(json_field out leakage)" "$(json_field ample.json leakage)" 0.1 "leakage in $bytes bytes"
}
awk 'BEGIN { print "user,time"; for (i = 0; i < 5000; i++) print i % 50 "," i % 70 }' >traces.csv
starve "$EXAMPLES/reservoir.hyleak" --method precise --measures all --report page.html
starve "$EXAMPLES/retry.hyleak" --method statistical --samples 2e4
starve "$EXAMPLES/walk.hyleak" --method hybrid --samples 2e4
starve "$EXAMPLES/reservoir.hyleak" --method rows --samples 200
starve estimate traces.csv --bins 10
