# The commands that docs/data.md shows, standard input, and a matrix that is written and read back.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

ln -s "$EXAMPLES" examples
shown=0
while read -ra words; do
    expect_status 0 "$SEEP" "${words[@]:1}" --json
    assert_equal "$(json_field out reliable)" true "reliable, from ${words[*]}"
    assert_equal "$(json_field out verdict)" leak "the verdict of ${words[*]}"
    shown=$((shown + 1))
done < <(grep '^seep estimate ' "$SEEP_SOURCE/docs/data.md")
assert_equal "$shown" 5 "commands in docs/data.md"

"$SEEP" estimate examples/data/pin-check.csv --json >from-file
iconv -f UTF-8 -t UTF-16 examples/data/pin-check.csv | "$SEEP" estimate - --json >from-pipe
assert_equal "$(json_field from-pipe leakage)" "$(json_field from-file leakage)" "leakage through a pipe"

cat >awkward.csv <<'END'
secret,"a,b;c",'=SUM(1),"# x",-1,"say ""no"""
'@home,0.1,0.2,0.3,0.4,0
"# 2",0.5,0,0,0.25,0.25
" wide ",0,0,1,0,0
END
"$SEEP" estimate awkward.csv --channel --json --matrix once.csv >first
"$SEEP" estimate once.csv --channel --json --matrix twice.csv >second
assert_same_file awkward.csv once.csv
assert_same_file once.csv twice.csv
assert_same_result first second

# The matrix carries a prior that is not uniform.
"$SEEP" estimate examples/data/survey.csv --channel --prior-file examples/data/survey-prior.csv --json \
    --matrix weighted.csv >first
"$SEEP" estimate weighted.csv --channel --json >second
assert_same_result first second
