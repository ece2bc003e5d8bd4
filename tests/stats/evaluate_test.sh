# The evaluation runs, and its intervals narrow as they should.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
need_commands python3 cc

expect_status 0 python3 "$SEEP_SOURCE/scripts/evaluate" --seep "$SEEP" --seeds 2
assert_equal "$(grep -c '^### ' out)" 3 tables
assert_contains out '| reservoir N=12 | 1.4605 |'

half_width() {
    awk -F ' [|] ' -v part="| $1" -v samples="$2" '$1 == part && $2 == samples { print $6 }' out
}

# Sixteen times the samples give a quarter of the width.
assert_near "$(awk "BEGIN { print $(half_width '10 × 10' 5,000) / $(half_width '10 × 10' 80,000) }")" 4 0.5 narrowing
