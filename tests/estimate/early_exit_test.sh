# The library example finds the leakage that the routines have, alone and on a communicator of its own.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

expect_status 0 "$SEEP_BUILD/examples/early_exit"
mv out alone
assert_lacks alone 'NOT reliable'

leakage_of() {
    sed -n "s/^$1: \([0-9.]*\) of 8 bits.*/\1/p" alone
}

# The entropy of the time and the answer, less that of the noise.
assert_near "$(leakage_of 'early exit')" 0.65318 0.002 'early exit'
assert_near "$(leakage_of 'constant time')" 0.03687 0.002 'constant time'

if have_mpi; then
    for ranks in 1 3; do
        expect_status 0 on_ranks "$ranks" "$SEEP_BUILD/examples/early_exit_mpi"
        assert_same_file alone out
    done
fi
