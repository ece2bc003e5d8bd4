# Sweeps, shards and plots, through the command line.
. "${SEEP_SOURCE:?}/tests/cluster/jobs.sh"

FIGURES=status,method,exact,reliable,leakage,low,high,samples,seconds,message
grid=(sweep noisy.hyleak -D N=2:6:2 -D K=1,3 --method statistical --samples 2e4)

# column TABLE NUMBERS: prints those cells of every row, on one line.
column() {
    tail -n +2 "$1" | cut -d, -f"$2" | xargs
}

# A point is a single run, and constants follow the swept ones.
expect_status 0 "$SEEP" "${grid[@]}" --output whole.csv
assert_equal "$(head -n 1 whole.csv)" "N,K,$FIGURES" header
assert_equal "$(column whole.csv 1-3)" "2,1,ok 2,3,ok 4,1,ok 4,3,ok 6,1,ok 6,3,ok" points
"$SEEP" noisy.hyleak -D N=6 -D K=3 --method statistical --samples 2e4 --json >single.json
assert_near "$(tail -n 1 whole.csv | cut -d, -f7)" "$(json_field single.json leakage)" 0 leakage
expect_status 0 "$SEEP" sweep noisy.hyleak -D K=0 -D N=1,2,4 --output exact.csv
assert_equal "$(column exact.csv 1,4,6)" "1,true,1 2,true,2 4,true,3" "the leakage without noise"

# Running again does only what is missing, whatever state the file was left in.
cp whole.csv before.csv
expect_status 0 "$SEEP" "${grid[@]}" --samples 20000 --seed 1 --max-memory 1G --output whole.csv
cmp before.csv whole.csv
{ sed -n '1p;6p' before.csv && sed -n 3p before.csv && sed -n 4p before.csv | head -c 20; } >whole.csv
expect_status 0 "$SEEP" "${grid[@]}" --output whole.csv
assert_contains err "has 2 of its 6 points already"
assert_same_table before.csv whole.csv
assert_equal "$(sed -n '3p;6p' whole.csv)" "$(sed -n '3p;6p' before.csv)" "rows that were kept"

# Nothing else is overwritten or mixed in.
cp whole.csv before.csv
expect_error 2 "'seed: 1' where this sweep has 'seed: 2'" "$SEEP" "${grid[@]}" --seed 2 --output whole.csv
expect_error 2 "where this sweep has 'swept K: 1 4'" "$SEEP" "${grid[@]}" -D K=1,4 --output whole.csv
expect_error 2 "'shard: 1/1' where" "$SEEP" "${grid[@]}" --shard 1/2 --output whole.csv
sed 's/random(0/random(1/' noisy.hyleak >other.hyleak
expect_error 2 "'model: checksum" "$SEEP" sweep other.hyleak "${grid[@]:2}" --output whole.csv
expect_error 2 "there is no 'before.csv.sweep'" "$SEEP" "${grid[@]}" --output before.csv
cmp before.csv whole.csv
sed -i '3s/^2/5/' whole.csv
expect_error 2 "whole.csv:3: error: this row is not a point" "$SEEP" "${grid[@]}" --output whole.csv
sed '1s/N,K/K,N/' before.csv >whole.csv
expect_error 2 "whole.csv:1: error: these are not the columns" "$SEEP" "${grid[@]}" --output whole.csv
sed -E '2s/true,[0-9.]+/true,?/' before.csv >whole.csv
expect_error 2 "whole.csv:2: error: the 'leakage' of this row" "$SEEP" "${grid[@]}" --output whole.csv

# A table that a spreadsheet has saved is still the sweep's own.
sed '1s/^/\xef\xbb\xbf/; s/true/TRUE/g; s/$/\r/; $d' before.csv >whole.csv
expect_status 0 "$SEEP" "${grid[@]}" --output whole.csv
assert_contains err "has 5 of its 6 points already"
assert_lacks err "not reliable"
cp before.csv whole.csv

# The stored form, which later versions must go on reading.
assert_equal "$(sed 2d whole.csv.sweep | paste -sd '|')" "seep sweep format: 1|table: csv|\
model: checksum c64dd5fb47ca0e6e|method: statistical|samples: 20000|precision: none|confidence: 0.95|seed: 1|\
prior: auto|target: leakage|no-abstraction: no|no-adaptive: no|max-steps: 1000000|swept N: 2 4 6|\
swept K: 1 3|shard: 1/1" sidecar

# Another version's table is resumed and merged.
sed 's/^version: .*/version: 0.9.0/' whole.csv.sweep >older.csv.sweep
sed '$d' whole.csv >older.csv
expect_status 0 "$SEEP" "${grid[@]}" --output older.csv
assert_contains err "has 5 of its 6 points already"
assert_same_table before.csv older.csv
for shard in 1 2; do
    expect_status 0 "$SEEP" "${grid[@]}" --shard "$shard/2" --output "release-$shard.csv"
done
sed -i 's/^version: .*/version: 0.9.0/' release-2.csv.sweep
expect_status 0 "$SEEP" merge release-1.csv release-2.csv --output releases.csv
assert_same_table before.csv releases.csv

# A mistake in the command leaves no file.
expect_error 2 "--output" "$SEEP" "${grid[@]}"
expect_error 2 "nothing to sweep" "$SEEP" sweep noisy.hyleak --output none.csv
expect_error 2 "'M'" "$SEEP" sweep noisy.hyleak -D M=1:3 --output none.csv
expect_error 2 "--shard takes I/N" "$SEEP" "${grid[@]}" --shard 4/3 --output none.csv
expect_error 2 ".svg or .png" "$SEEP" "${grid[@]}" --plot none.gif --output none.csv
expect_error 3 "limit" "$SEEP" sweep noisy.hyleak -D N=1:10000 -D K=1:10000 --output none.csv
[ ! -e none.csv ] || fail "a table was left behind"

# A point that fails gets a row, in either format, and the rest go on.
for attempt in first again; do
    expect_error 2 "1 of 3 points failed" "$SEEP" sweep noisy.hyleak -D K=12:14 --output faults.csv
    assert_equal "$(column faults.csv 1,2)" "12,ok 13,failed 14,ok" "statuses, $attempt"
    expect_error 2 "1 of 3 points failed" "$SEEP" sweep noisy.hyleak -D K=12:14 --output faults.jsonl
done
sed -n 2p faults.jsonl >row.json
assert_equal "$(json_field row.json K) $(json_field row.json status) $(json_field row.json leakage)" "13 failed null"
assert_contains row.json '"message":"line 7: '

# --retry does only the points that failed or ran out of time, and a merge takes their new rows.
limited=(sweep noisy.hyleak -D N=2,2000 -D K=300 --method precise --shard 1/1 --output limited.csv)
expect_error 2 "--retry" "$SEEP" "${limited[@]}" --max-memory 1M
assert_contains err "the point N=2000 failed: "
expect_status 0 "$SEEP" merge limited.csv --output joined.csv
assert_contains err "2 points, 1 failed"
kept=$(sed -n 2p limited.csv)
expect_status 0 "$SEEP" "${limited[@]}" --retry
assert_equal "$(sed -n 2p limited.csv) $(column limited.csv 1,2)" "$kept 2,ok 2000,ok" "after --retry"
expect_status 0 "$SEEP" merge limited.csv --output joined.csv
assert_same_file limited.csv joined.csv

endless=(sweep noisy.hyleak -D K=1 --method statistical --samples 1e15 --checkpoint late --output late.csv)
expect_status 0 "$SEEP" "${endless[@]}" --time-limit 0.3
assert_contains err "1 point, 1 cut short by --time-limit"
samples=$(column late.csv 9)
expect_status 0 "$SEEP" "${endless[@]}" --time-limit 0.1 --retry
[ "$(column late.csv 9)" -gt "$samples" ] || fail "--retry did not go on from the point's checkpoint"

# Points from a file, as a spreadsheet saves it, crossed with a list.
printf '\xef\xbb\xbf"K"; N;\r\n3; 6;\r\n\r\n1;2,0;\r\n;;\r\n' >points.csv
expect_status 0 "$SEEP" sweep noisy.hyleak --points points.csv -D TOP=1,3 --output points.out
assert_equal "$(column points.out 1-3)" "3,6,1 3,6,3 1,2,1 1,2,3" "points from a file"
# reads_points TEXT CELLS
reads_points() {
    printf "$1" >points.csv
    expect_status 0 "$SEEP" sweep noisy.hyleak --points points.csv --output read.csv
    assert_equal "$(sed -E 's/,(ok|status),.*//' read.csv | xargs)" "$2" "the points of $1"
    rm read.csv
}
reads_points 'Sizes to try\n\nN\n2\n5' "N 2 5"
reads_points 'sep=;\nK;N\n1.000;2,0\n' "K,N 1000,2"
reads_points '"","N","K"\n"1",4,2\n"2",6,"1,200"\n' "N,K 4,2 6,1200"
reads_points 'N,Remarks\n2,first try\n3,\n' "N 2 3"
printf 'N,k\n2,1\n' >points.csv
expect_error 2 "points.csv:1: error: the model has no constant 'k'" \
    "$SEEP" sweep noisy.hyleak --points points.csv --output none.csv
printf '2,1\n3,4\n' >points.csv
expect_error 2 "must name a constant" "$SEEP" sweep noisy.hyleak --points points.csv --output none.csv
printf 'N,K\n1,2\n3\n' >points.csv
expect_error 2 "points.csv:3: error: this line has 1 field" \
    "$SEEP" sweep noisy.hyleak --points points.csv --output none.csv

# Shards may be counted from 0 or from 1, and merge into the table of the whole sweep.
for shard in 0 1 2 3; do
    expect_status 0 "$SEEP" "${grid[@]}" --shard "$shard/4" --output "part$shard.csv"
done
expect_error 2 "shard 4/4 is missing" "$SEEP" merge part[123].csv --output merged.csv
expect_error 2 "and so is 'part1.csv'" "$SEEP" merge part?.csv part1.csv --output merged.csv
expect_error 2 "cannot merge 'exact.csv'" "$SEEP" merge part?.csv exact.csv --output merged.csv
sed -i '$d' part2.csv
expect_error 2 "'part2.csv' has only 1 of its 2 points" "$SEEP" merge part?.csv --output merged.csv
[ ! -e merged.csv ] || fail "shards with points missing were merged"
expect_status 0 "$SEEP" "${grid[@]}" --shard 2/4 --output part2.csv
expect_status 0 "$SEEP" merge part?.csv --output merged.csv
assert_same_table whole.csv merged.csv
assert_same_file whole.csv.sweep merged.csv.sweep

# A stop keeps the finished rows, and the progress of a point that was cut short.
start_job 0 sweep noisy.hyleak -D K=13,1 --method statistical --samples 1e15 --checkpoint saved --output stopped.csv
await test -e saved.2
kill -USR1 "$job"
end_job
assert_equal "$status $(column stopped.csv 1,2)" "4 13,failed" "after a stop"
assert_contains err "has 1 of its 2 points"
expect_status 0 "$SEEP" "${grid[@]}" --checkpoint kept --output kept.csv
assert_same_table whole.csv kept.csv
assert_equal "$(echo kept.*)" "kept.csv kept.csv.sweep" "files after a sweep with checkpoints"

if command -v gnuplot >/dev/null; then
    expect_status 0 "$SEEP" "${grid[@]}" --output whole.csv --plot whole.svg
    assert_contains whole.svg "K = 3"
    expect_status 0 "$SEEP" plot whole.csv --against K --output turned.svg
    assert_contains turned.svg "N = 6"
    expect_error 2 "no column for a constant 'M'" "$SEEP" plot whole.csv --against M --output none.svg
    printf 'K,N\n1,2\n10,3\n100,4\n1000,5\n' >decades.csv
    expect_status 0 "$SEEP" sweep noisy.hyleak --points decades.csv --output decades.out --plot decades.svg
    assert_contains decades.svg "> 10<"
    assert_lacks decades.svg "N = 2"
    expect_status 0 "$SEEP" plot faults.jsonl --output faults.png
    assert_equal "$(head -c 4 faults.png | tail -c 3)" PNG
    sed "1s/^N,K/a_b\`echo x\`,'.(6*7).'<i>/" whole.csv >names.csv
    expect_status 0 "$SEEP" plot names.csv --output names.svg
    for text in a_b "echo x" "(6*7)" "&lt;i"; do
        assert_contains names.svg "$text"
    done
fi
expect_error 2 "not the columns of a sweep's table" "$SEEP" plot points.csv --output none.svg
expect_error 1 "cannot run gnuplot" env PATH=/nonexistent "$SEEP" plot whole.csv --output none.svg

# With more ranks than points, ranks share them.
have_mpi || exit 0
for ranks in 2 8; do
    expect_status 0 on_ranks "$ranks" "$SEEP" "${grid[@]}" --output "ranks$ranks.csv"
    assert_same_table whole.csv "ranks$ranks.csv"
done
