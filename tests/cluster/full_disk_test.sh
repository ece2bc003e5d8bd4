# A disk that really fills: a small tmpfs in a mount namespace of the test's own.
if [ -z "${SEEP_OWN_MOUNTS:-}" ] && unshare --mount true 2>/dev/null; then
    SEEP_OWN_MOUNTS=1 exec unshare --mount bash "$0"
fi
. "${SEEP_SOURCE:?}/tests/cluster/jobs.sh"
[ -n "${SEEP_OWN_MOUNTS:-}" ] || skip "cannot make a mount namespace; that takes root"
mkdir disk
mount -t tmpfs -o size=256k none disk || skip "cannot mount a tmpfs"
clean_up() {
    stop_job
    umount disk
}

fill_disk() {
    ! cat /dev/zero >disk/filler 2>/dev/null || fail "the disk did not fill"
}

run=(noisy.hyleak --method statistical --samples 1e15 --json --checkpoint disk/saved --checkpoint-every 0.05)
expect_status 0 "$SEEP" "${run[@]}" --time-limit 0.5
samples=$(json_field out samples)
cp disk/saved good
fill_disk
expect_error 1 "No space left on device" "$SEEP" "${run[@]}"
! have_mpi || expect_error 1 "No space left on device" on_ranks 2 "$SEEP" "${run[@]}"
cmp good disk/saved
assert_equal "$(ls disk | xargs)" "filler saved" "files on the full disk"
rm disk/filler
expect_status 0 "$SEEP" "${run[@]}" --time-limit 0.5
[ "$(json_field out samples)" -gt "$samples" ] || fail "the run did not go on from its last checkpoint"

sweep=(sweep noisy.hyleak -D N=1:60 -D K=1:10)
expect_status 0 "$SEEP" "${sweep[@]}" --output unbroken.csv
fill_disk
truncate -s -20K disk/filler
expect_error 1 "No space left on device" "$SEEP" "${sweep[@]}" --output disk/table.csv
has_lines 10 disk/table.csv || fail "the rows that fitted were not kept"
assert_same_table disk/table.csv <(head -n "$(wc -l <disk/table.csv)" unbroken.csv)
rm disk/filler
expect_status 0 "$SEEP" "${sweep[@]}" --output disk/table.csv
assert_same_table unbroken.csv disk/table.csv
