# Each example against a value that is known apart from seep.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

# leaks EXAMPLE BITS [OPTION]...
leaks() {
    local example=$1 bits=$2
    shift 2
    "$SEEP" "$EXAMPLES/$example.hyleak" "$@" --json >result.json
    assert_equal "$(json_field result.json exact)" true "$example is exact"
    assert_near "$(json_field result.json leakage)" "$bits" 1e-9 "leakage of $example $*"
    echo "$example.hyleak" >>tried
}

# entropy WEIGHT...: in bits, once the weights are scaled to sum to 1.
entropy() {
    printf '%s\n' "$@" |
        awk '{ total += $1; sum += $1 * log($1) } END { printf "%.15f", (log(total) - sum / total) / log(2) }'
}

difference() {
    awk -v a="$1" -v b="$2" 'BEGIN { printf "%.15f", a - b }'
}

# These come from a plain interpreter that follows every path.
leaks walk 2.1670075713
leaks walk 2.7105257229 -D STEPS=5 -D SCALE=1000000
leaks reservoir 1.0982029338
leaks reservoir 0.7317116550 -D N=4
leaks cryptographers 0.5032583348
leaks window 0.0151104349
leaks retry 0.4304643164
leaks grid 0.0650729751
leaks grid 0.4246274987 -D S=5

# Fair coins show only whether a diner paid; coins that never vary show who.
leaks dining "$(entropy 1 3)"
leaks dining "$(entropy 1 5)" -D N=5
leaks dining 2 -D HEADS=1

# A program that draws nothing leaks the entropy of its output.
leaks password "$(entropy 9000 900 90 9 1)"
leaks password "$(entropy 9999 1)" -D EARLY_EXIT=0
leaks voting "$(entropy 1 5 10 10 5 1)"
leaks voting "$(entropy 1 1 1 2 2 2)" -D VOTERS=2 -D CANDIDATES=3

# A binary symmetric channel, whose output is yes with probability 0.2 * 0.75 + 0.8 * 0.25.
leaks randomized-response "$(difference "$(entropy 35 65)" "$(entropy 1 3)")" --measures all
assert_near "$(json_field result.json epsilon)" 1.0986122887 1e-9 "ln 3"

assert_equal "$(sort -u tried)" "$(cd "$EXAMPLES" && printf '%s\n' *.hyleak | sort)" "examples tried"
