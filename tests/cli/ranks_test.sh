# Under mpirun there is one result or one message, and one status.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
need_mpi

model=("$EXAMPLES/walk.hyleak" --method hybrid --samples 2e5)
"$SEEP" "${model[@]}" --json --matrix alone.csv >alone.json
on_ranks 3 "$SEEP" "${model[@]}" --json --matrix three.csv >three.json
assert_same_result alone.json three.json
assert_same_file alone.csv three.csv
assert_equal "$(json_field three.json run.ranks)" 3

assert_equal "$(on_ranks 3 "$SEEP" --version)" "$("$SEEP" --version)"
assert_equal "$(on_ranks 2 "$SEEP" check "$EXAMPLES/walk.hyleak" | wc -l)" 1

refuses() {
    expect_error "$1" "$2" on_ranks 3 "$SEEP" "${@:3}"
    assert_lacks err MPI_ABORT
}
printf 'secret int4 h;\nobservable int4 o;\no := 1 / (h + random(0, 9999));\n' >rare.hyleak
refuses 2 "did you mean '--samples'" "${model[@]}" --smaples 1
refuses 2 "cannot open" absent.hyleak
refuses 2 "rare.hyleak:3:" rare.hyleak --method statistical --samples 1e8
refuses 1 "cannot write" "${model[@]}" --output /dev/full
