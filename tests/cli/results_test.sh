# What a result says as text, as JSON and as a matrix.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

"$SEEP" "$EXAMPLES/walk.hyleak" --json >exact.json
for expected in format=1 method=precise exact=true reliable=true partial=false samples=0 seed=1 bias=0.0 \
    variance=0.0 verdict=leak 'warnings=[]' components.0.kind=precise run.ranks=1; do
    assert_equal "$(json_field exact.json "${expected%%=*}")" "${expected#*=}" "$expected"
done
leakage=$(json_field exact.json leakage)
assert_equal "$(json_field exact.json interval)" "[$leakage, $leakage]"
assert_near "$(json_field exact.json prior_entropy)" 9.228818690495881 1e-12 "log2(600)"

expect_status 0 "$SEEP" "$EXAMPLES/walk.hyleak" --method hybrid --samples 50000 --confidence 0.99
for words in "99% interval [2.1" "Before correction" "Prior entropy" "Posterior entropy" "50,000" abstract; do
    assert_contains out "$words"
done
assert_lacks out reliable

# Doubt comes on the first line, and the warning goes to standard error too.
expect_status 0 "$SEEP" "$EXAMPLES/reservoir.hyleak" -D N=12 --method statistical --samples 5000
[[ $(head -n 1 out) == *"not reliable"* ]] || fail "the first line is: $(head -n 1 out)"
assert_contains err "seep: warning: "

expect_status 0 "$SEEP" "$EXAMPLES/walk.hyleak" --method statistical --samples 1e15 --time-limit 1 -o late.json
assert_equal "$(json_field late.json partial) $(json_field late.json stopped_by)" "true time-limit"

printf 'secret int32 key;\nobservable int1 hit;\nif key == 7 then hit := 1; fi\n' >tiny.hyleak
expect_status 0 "$SEEP" tiny.hyleak --measures epsilon
assert_contains out "7.78648e-09 bits"
assert_contains out infinite
"$SEEP" tiny.hyleak --measures epsilon --json >tiny.json
assert_equal "$(json_field tiny.json epsilon)" null

expect_status 0 "$SEEP" "$EXAMPLES/retry.hyleak" --method statistical --samples 1e5 --measures min-entropy
assert_contains out "no interval"

# A matrix reads back to the same leakage. Grouped rows and uneven priors get a column of priors.
round_trip() {
    "$SEEP" "$@" --matrix matrix.csv --json >model.json
    "$SEEP" estimate matrix.csv --channel --json >matrix.json
    assert_near "$(json_field matrix.json leakage)" "$(json_field model.json leakage)" 1e-12 "read back: $*"
}
round_trip "$EXAMPLES/retry.hyleak"
round_trip "$EXAMPLES/reservoir.hyleak" -D N=6
round_trip "$EXAMPLES/grid.hyleak" -D S=3
round_trip "$EXAMPLES/walk.hyleak"
round_trip tiny.hyleak
assert_contains matrix.csv secret,prior,

expect_status 0 "$SEEP" "$EXAMPLES/randomized-response.hyleak" --matrix -
assert_equal "$(tail -n +2 out | cut -d, -f2- | xargs)" "0.8,0.75,0.25 0.2,0.25,0.75"

# Recorded data gets a verdict in words.
awk 'BEGIN { print "user,reply"; for (i = 0; i < 4000; i++) print i % 2 "," i % 2 }' >leaky.csv
awk 'BEGIN { print "user,reply"; for (i = 0; i < 4000; i++) print i % 2 "," int(i / 2) % 2 }' >tight.csv
awk 'BEGIN { print "user,reply"; for (i = 0; i < 8; i++) print i % 2 "," i }' >scant.csv
for expected in "leaky:There is a leak" "tight:No leak found above" "scant:too few samples"; do
    expect_status 0 "$SEEP" estimate "${expected%%:*}.csv"
    assert_contains out "${expected#*:}"
done
