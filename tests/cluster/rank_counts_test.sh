# One seed gives one result on any number of ranks.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
need_mpi

# compare RANK_COUNTS ARGUMENT...
compare() {
    local counts=$1 ranks
    shift
    "$SEEP" "$@" --json >alone.json
    for ranks in $counts; do
        on_ranks "$ranks" "$SEEP" "$@" --json >shared.json
        assert_equal "$(json_field shared.json run.ranks)" "$ranks" ranks
        assert_same_result alone.json shared.json
    done
}

compare "1 2 3 7 32" "$EXAMPLES/reservoir.hyleak" -D N=8 --method statistical --samples 3e6
compare "3" "$EXAMPLES/reservoir.hyleak" -D N=6 --method hybrid --precision 0.002
compare "2 7" "$EXAMPLES/reservoir.hyleak" -D N=12 --method rows --samples 500
compare "7" "$EXAMPLES/grid.hyleak" --method statistical --samples 5

# A sparse table of ten million cells, on three ranks and on one.
on_ranks 3 "$SEEP_BUILD/tests/cluster/ranks_test" large
