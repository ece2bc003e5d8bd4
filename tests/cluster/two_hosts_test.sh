# Two hosts, as network namespaces joined by a veth pair, with Open MPI over TCP. Only the first sees the files.
. "${SEEP_SOURCE:?}/tests/cluster/jobs.sh"
need_mpi
need_commands ip unshare hostname
"$MPIRUN" --version | grep -q 'Open MPI' || skip "this test starts its hosts through Open MPI"

near=seep-near-$$ far=seep-far-$$
clean_up() {
    ip netns delete "$near" 2>/dev/null || true
    ip netns delete "$far" 2>/dev/null || true
}
{
    ip netns add "$near" && ip netns add "$far" &&
        ip -n "$near" link add wire type veth peer name wire netns "$far" &&
        ip netns exec "$far" unshare --uts --mount true
} || skip "cannot make network namespaces; that takes root"
ip -n "$near" address add 192.0.2.1/24 dev wire
ip -n "$far" address add 192.0.2.2/24 dev wire
for host in "$near" "$far"; do
    ip -n "$host" link set lo up
    ip -n "$host" link set wire up
done

# Stands in for ssh: the far host has a name of its own, and an empty folder in place of `files`.
mkdir files
mv noisy.hyleak files
cat >remote <<SCRIPT
#!/bin/sh
shift
exec ip netns exec $far unshare --uts --mount \\
    sh -c 'hostname far && mount -t tmpfs none "$SCRATCH/files" && eval "\$*"' sh "\$@"
SCRIPT
chmod +x remote

across() {
    ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0 timeout "$HANG_SECONDS" ip netns exec "$near" \
        "$MPIRUN" -n 3 --host 192.0.2.1:1,192.0.2.2:2 -x ASAN_OPTIONS --mca plm_rsh_agent "$SCRATCH/remote" \
        --mca pml ob1 --mca btl tcp,self --mca btl_tcp_if_include wire --mca oob_tcp_if_include wire \
        "$@" </dev/null
}

assert_equal "$(across sh -c 'test -e files/noisy.hyleak && echo sees || echo blind' | sort | xargs)" \
    "blind blind sees" "what the ranks see"

run=(files/noisy.hyleak -D N=64 -D K=500 --method statistical --samples 2e7 --json)
"$SEEP" "${run[@]}" >alone.json
across "$SEEP" "${run[@]}" --checkpoint files/saved >across.json
assert_equal "$(json_field across.json run.ranks)" 3 ranks
assert_same_result alone.json across.json
received=$(ip netns exec "$near" cat /sys/class/net/wire/statistics/rx_bytes)
[ "$received" -gt 1000000 ] || fail "only $received bytes crossed the wire"

printf 'N,K\n2,1\n3,4\n9,2\n5,5\n' >files/points.csv
sweep=(sweep files/noisy.hyleak --points files/points.csv --method statistical --samples 1e5)
"$SEEP" "${sweep[@]}" --output alone.csv
across "$SEEP" "${sweep[@]}" --output files/across.csv
assert_same_table alone.csv files/across.csv
