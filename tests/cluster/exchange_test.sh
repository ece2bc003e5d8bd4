# The exchanges, the farm and campaigns, on several rank counts.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

program=$SEEP_BUILD/tests/cluster/ranks_test
"$program"
need_mpi
for ranks in 2 3 7; do
    on_ranks "$ranks" "$program" | tee out
    assert_contains out "ranks: $ranks"
done
