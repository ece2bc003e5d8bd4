# The benchmarks of the two engines run. That of the sampler also holds each model against its baseline, and each
# instruction set and rank count against the others.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

need_commands python3 cc
need_mpi
is_sanitized && skip "the benchmark is for optimised builds"

expect_status 0 python3 "$SEEP_SOURCE/scripts/benchmark/run" --quick --seep "$SEEP" sampling
for row in walk reservoir window grid retry 'geometric mean' probing; do
    grep -q "^| $row" out || fail "the table has no row for $row"
done

expect_status 0 python3 "$SEEP_SOURCE/scripts/benchmark/run" --quick --seep "$SEEP" exact
grep -q '^| reservoir N=12 | 1.4605 |' out || fail "$(cat out)"

# A model that differs from its baseline is refused, not timed.
cp -R "$EXAMPLES" models
chmod -R u+w models
sed -i 's/roll < 6/roll < 9/' models/walk.hyleak
expect_status 1 python3 "$SEEP_SOURCE/scripts/benchmark/run" --quick --seep "$SEEP" --models models sampling
grep -q 'walk leaks .* but its baseline' err || fail "$(cat err)"
