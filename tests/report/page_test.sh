# The page has each of its parts, stays small, and keeps users' words as text, as the other formats do.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

# Prints the text of a page. Fails if its tags do not nest, or if any could load or run something.
text_of() {
    python3 "$SEEP_SOURCE/tests/report/page_text.py" "$1" >text
}

"$SEEP" "$EXAMPLES/walk.hyleak" --method hybrid --samples 50000 --report walk.html --json >walk.json
text_of walk.html
for words in "There is a leak of" "$(printf '%.6f bits' "$(json_field walk.json leakage)")" "The channel" \
    "The secrets that leak most" "round by round" "50,000 samples" abstract "reported := spot;"; do
    assert_contains text "$words"
done

# Secret c alone gives output y, so it gives away log2(4) bits; each other secret gives away log2(4/3).
printf 'secret,x,y\na,1,0\nb,1,0\nc,0,1\nd,1,0\n' >small.csv
"$SEEP" estimate small.csv --channel --report small.html >/dev/null
text_of small.html
assert_contains text "Bits given away c 25% 61.6% 2.000000 a 25% 12.8% 0.415037"

"$SEEP" "$EXAMPLES/reservoir.hyleak" -D N=14 --method statistical --samples 1e5 --report large.html >/dev/null 2>&1
text_of large.html
assert_contains text "not reliable"
assert_contains text "averaged in groups"
[ "$(wc -c <large.html)" -lt 1500000 ] || fail "the page has $(wc -c <large.html) bytes"

"$SEEP" "$EXAMPLES/reservoir.hyleak" --method rows --samples 300 --report rows.html >/dev/null 2>&1
text_of rows.html
assert_contains text "no heat map"

# Hostile labels, in a file with a hostile name.
name=$'<img src=x>\xff.csv'
cat >"$name" <<'EOF'
secret,</title><script>x</script>,"=1+2",-3
"""><svg onload=x>",0.5,0.25,0.25
@SUM(A1),0.1,0.2,0.7
"a,b&amp;",1,0,0
EOF
"$SEEP" estimate "$name" --channel --report hostile.html --matrix hostile.csv --json >hostile.json
text_of hostile.html
for label in '</title><script>x</script>' '"><svg onload=x>' 'a,b&amp;' '<img src=x>'; do
    assert_contains text "$label"
done
assert_equal "$(head -n 1 hostile.csv)" "secret,</title><script>x</script>,'=1+2,-3"
assert_contains hostile.csv "'@SUM(A1),"
"$SEEP" estimate hostile.csv --channel --matrix again.csv --json >again.json
assert_same_file hostile.csv again.csv
assert_same_result hostile.json again.json

cat >parts.json <<'EOF'
{"components": [{"name": "</td>\"\\\u001b[2J", "weight": 1, "kind": "precise", "file": "small.csv"}]}
EOF
"$SEEP" estimate parts.json --report parts.html --json >parts.out
assert_equal "$(json_field parts.out components.0.name)" $'</td>"\\\033[2J'
text_of parts.html

printf 'secret int1 h; // </pre><script>"\\\nobservable int1 o;\nif h < 1 && h > -1 then o := 1; fi\n' >'"<b>.hyleak'
"$SEEP" '"<b>.hyleak' --report source.html >/dev/null
text_of source.html
assert_contains text '</pre><script>'
if command -v dot >/dev/null; then
    "$SEEP" explain '"<b>.hyleak' --dot | dot -Tsvg >graph.svg
    assert_lacks graph.svg '<b>'
fi
