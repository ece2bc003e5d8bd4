# Progress reaches a log and a terminal, and each stop signal gives a partial result.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
endless=("$SEEP" "$EXAMPLES/walk.hyleak" --method statistical --samples 1e15)

running=
clean_up() { [ -z "$running" ] || kill -KILL "$running" 2>/dev/null || true; }

# stop_after CONDITION SIGNAL OPTION...
stop_after() {
    local condition=$1 signal=$2 status=0
    shift 2
    rm -f state err
    "${endless[@]}" "$@" >out 2>err &
    running=$!
    until eval "$condition"; do
        kill -0 "$running" || fail "the run ended by itself: $(cat err)"
        sleep 0.05
    done
    kill "-$signal" "$running"
    wait "$running" || status=$?
    running=
    assert_equal "$status" 4 "status after SIG$signal"
}

stop_after 'grep -qs "^seep: .*%" err' USR1
[[ $(head -n 1 out) == *partial* ]] || fail "the first line is: $(head -n 1 out)"
assert_lacks err $'\r'

for signal in TERM INT; do
    stop_after '[ -s state ]' $signal --json --checkpoint state --checkpoint-every 0.1
    assert_equal "$(json_field out partial) $(json_field out stopped_by)" "true signal"
    assert_contains err "saved in 'state'"
done

# On a terminal the bar is drawn over itself, and gone before the result.
TERM=xterm python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "${endless[@]}" --time-limit 1.5 </dev/null >screen
assert_contains screen $'\r['
assert_contains screen $'\r\033[KThis result is partial'
