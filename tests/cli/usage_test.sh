# Mistakes on the command line get one message that mends them.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
cp "$EXAMPLES/walk.hyleak" .

expect_error 2 "no model was given" "$SEEP"
expect_error 2 "no data file was given" "$SEEP" estimate
expect_error 2 "did you mean '--samples'" "$SEEP" walk.hyleak --smaples 5
expect_error 2 "did you mean '--output'" "$SEEP" walk.hyleak -output x
expect_error 2 "did you mean '--max-memory'" "$SEEP" walk.hyleak --memory=1G
expect_error 2 "did you mean 'hybrid'" "$SEEP" walk.hyleak --method hybird
expect_error 2 "did you mean 'check'" "$SEEP" chek walk.hyleak
expect_error 2 "did you mean the command 'explain'" "$SEEP" expalin
expect_error 2 "--samples needs a value" "$SEEP" walk.hyleak --samples
expect_error 2 "--output needs a value" "$SEEP" walk.hyleak --output --json
expect_error 2 "--json takes no value" "$SEEP" walk.hyleak --json=yes
expect_error 2 "--bins is an option of 'seep estimate'" "$SEEP" walk.hyleak --bins 4
expect_error 2 "NAME=VALUE" "$SEEP" walk.hyleak -D STEPS
expect_error 2 "-D SCALE=2" "$SEEP" walk.hyleak -D STEPS=2 SCALE=2
expect_error 2 "seep sweep" "$SEEP" walk.hyleak -D STEPS=1:5:1
expect_error 2 "STEPS" "$SEEP" walk.hyleak -D STEP=2
expect_error 2 "takes one model" "$SEEP" walk.hyleak walk.hyleak
expect_error 2 "long dash" "$SEEP" walk.hyleak –seed 3
expect_error 2 "first:last:step" "$SEEP" sweep walk.hyleak -D STEPS=1:2:9 --output table.csv
expect_status 0 "$SEEP" walk.hyleak --checkpoint-every 5
assert_contains err "nothing is saved"
expect_error 2 "needs --output" "$SEEP" sweep walk.hyleak -D STEPS=1,2
expect_error 2 "seep: error: cannot open 'absent.hyleak'" "$SEEP" absent.hyleak
printf 'user,time\n1,2\n' >traces.csv
expect_error 2 "seep estimate" "$SEEP" traces.csv

# A diagnostic gives the place, the line and a caret, which counts characters and not bytes.
printf 'secret int1 h;\nobservable int1 o;\n/* é */ o := hh;\n' >slip.hyleak
expect_error 2 "slip.hyleak:3:14: error: " "$SEEP" check slip.hyleak
assert_equal "$(tail -n 2 err)" $'/* é */ o := hh;\n             ^'

# Every way to spell a command line gives the same result.
"$SEEP" analyze walk.hyleak -D STEPS=5 --method precise --json >plain.json
"$SEEP" --json --method=precise -DSTEPS=5 walk.hyleak >terse.json
"$SEEP" analyse - --define=STEPS=9 -D STEPS=5 --method precise -o piped.json <walk.hyleak
cp walk.hyleak ./-dash
"$SEEP" -q --json -D STEPS=5 --method precise -- -dash >dash.json
for other in terse piped dash; do
    assert_same_result plain.json $other.json
done

expect_status 0 "$SEEP" check walk.hyleak
assert_equal "$(cat out err)" "walk.hyleak: ok"
expect_status 0 "$SEEP" explain walk.hyleak --dot
assert_contains out digraph

expect_status 0 "$SEEP" --version
grep -qx 'seep [0-9][0-9.]*' out || fail "the version is '$(cat out)'"
expect_status 0 "$SEEP" --no-such-option estimate --help
assert_contains out --bins
assert_lacks out --shard
