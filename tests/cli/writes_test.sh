# A write that fails gives an error and harms no file. A doomed one is refused before the work.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
cp "$EXAMPLES/reservoir.hyleak" model.hyleak
endless=(model.hyleak --method statistical --samples 1e15)

mkdir folder
ln -s model.hyleak alias
for option in --output --matrix --report --checkpoint; do
    expect_error 1 "cannot write 'absent/file'" "$SEEP" "${endless[@]}" $option absent/file
    expect_error 1 "cannot write 'folder'" "$SEEP" "${endless[@]}" $option folder
    expect_error 2 "is an input" "$SEEP" "${endless[@]}" $option alias
done
expect_error 2 "is an input" "$SEEP" sweep model.hyleak -D N=2,4 --output ./model.hyleak
expect_error 2 "two outputs" "$SEEP" "${endless[@]}" --output new --matrix folder/../new
assert_same_file model.hyleak "$EXAMPLES/reservoir.hyleak"

# A full disk. The result is not lost with its file.
into_full() { "$@" >/dev/full; }
expect_error 1 "standard output" into_full "$SEEP" model.hyleak
expect_error 1 "standard output" into_full "$SEEP" --help
expect_error 1 "No space left" "$SEEP" model.hyleak --output /dev/full
assert_contains err 1.098203

# A file that cannot grow leaves the old one whole and no draft behind.
within_2_kib() (ulimit -f 2 && exec "$@")
for option in --matrix --report; do
    echo old >folder/kept
    expect_status 1 within_2_kib "$SEEP" model.hyleak $option folder/kept
    assert_contains err "cannot write 'folder/kept'"
    assert_contains out 1.098203
    assert_equal "$(ls folder) $(cat folder/kept)" "kept old"
done

# A pipe whose reader leaves. The matrix is larger than the pipe's buffer.
into_closed_pipe() { "$@" | true; }
expect_error 1 "Broken pipe" into_closed_pipe "$SEEP" model.hyleak -D N=12 --matrix -

# Standard output by another name is added to, not replaced.
echo before >log
"$SEEP" model.hyleak --output /dev/stdout >>log
assert_equal "$(head -n 1 log)" before
assert_contains log 1.098203
