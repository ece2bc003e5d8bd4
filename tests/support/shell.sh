# What every shell test shares. Source it first:
#
#     . "${SEEP_SOURCE:?}/tests/support/shell.sh"
#
# The test then runs in an empty temporary folder, and ends at the first command or assertion that fails.
# `make check` sets SEEP (the program), SEEP_BUILD and SEEP_SOURCE.
set -euo pipefail

: "${SEEP:?}" "${SEEP_BUILD:?}" "${SEEP_SOURCE:?}"
EXAMPLES=$SEEP_SOURCE/examples
SCRATCH=$(mktemp -d)

# A test that must undo something defines its own `clean_up`.
clean_up() { :; }
trap 'clean_up; cd /; chmod -R u+w "$SCRATCH"; rm -rf "$SCRATCH"' EXIT
cd "$SCRATCH"

export LC_ALL=C.UTF-8
# Containers run tests as root, on fewer cores than ranks. Other MPIs ignore these.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
MPIRUN=${MPIRUN:-mpirun}
HANG_SECONDS=300

# The python3 on the path may be a version manager's script, which takes ten times as long to start.
PYTHON=$(command -pv python3 || echo python3)
python3() { command "$PYTHON" "$@"; }

fail() {
    echo "FAIL (${BASH_SOURCE[-1]##*/}:${BASH_LINENO[-2]}): $*" >&2
    exit 1
}

skip() {
    echo "skipped: $*"
    exit 77
}

# need_commands NAME...: skips the test unless each is installed.
need_commands() {
    local name
    for name; do
        command -v "$name" >/dev/null || skip "$name is not installed"
    done
}

have_mpi() {
    grep -q 'define HAVE_MPI 1' "$SEEP_BUILD/src/config.h" && command -v "$MPIRUN" >/dev/null
}

need_mpi() {
    have_mpi || skip "built without MPI, or $MPIRUN is not installed"
}

# A sanitizer reserves terabytes of address space, so its programs cannot run under `ulimit -v`.
is_sanitized() {
    grep -q '^CFLAGS = .*-fsanitize' "$SEEP_BUILD/Makefile"
}

# on_ranks N COMMAND...: runs under mpirun. MPI never frees all it allocates, so leaks go unreported.
on_ranks() {
    local ranks=$1
    shift
    ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0 timeout "$HANG_SECONDS" "$MPIRUN" -n "$ranks" "$@" </dev/null
}

# expect_status N COMMAND...: leaves what the command printed in the files `out` and `err`.
expect_status() {
    local expected=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    [ "$status" = "$expected" ] || fail "status $status, not $expected, from: $*"$'\n'"$(tail -n 20 err)"
}

# expect_error N TEXT COMMAND...: that status, no result, and one error message, which holds TEXT.
expect_error() {
    local expected=$1 text=$2
    shift 2
    expect_status "$expected" "$@"
    [ ! -s out ] || fail "a result was printed by: $*"
    assert_equal "$(grep -ac ': error: ' err)" 1 "error messages from $*"
    assert_contains err "$text"
}

# assert_equal GOT EXPECTED [WHAT]
assert_equal() {
    [ "$1" = "$2" ] || fail "${3:-value}: '$1', not '$2'"
}

# assert_near GOT EXPECTED TOLERANCE [WHAT]
assert_near() {
    awk -v got="$1" -v expected="$2" -v most="$3" \
        'BEGIN { exit !(got ~ /^-?[0-9.]/ && got - expected <= most + 0 && expected - got <= most + 0) }' ||
        fail "${4:-value}: '$1', not $2 within $3"
}

# assert_contains FILE TEXT and assert_lacks FILE TEXT
assert_contains() {
    grep -aqF -- "$2" "$1" || fail "'$2' is not in $1:"$'\n'"$(head -c 2000 "$1")"
}

assert_lacks() {
    ! grep -aF -- "$2" "$1" >&2 || fail "'$2' is in $1"
}

assert_same_file() {
    diff -u "$1" "$2" >&2 || fail "$1 and $2 differ"
}

# json_field FILE PATH: prints a value, such as `leakage` or `components.0.kind`. A string has no quotes.
json_field() {
    python3 -c '
import json, sys
value = json.load(open(sys.argv[1], encoding="utf-8"))
for key in sys.argv[2].split("."):
    value = value[int(key) if isinstance(value, list) else key]
print(value if isinstance(value, str) else json.dumps(value))' "$1" "$2"
}

# assert_same_result FILE FILE: two JSON results are the same apart from "run".
assert_same_result() {
    python3 -c '
import json, sys
first, second = ({**json.load(open(path, encoding="utf-8")), "run": None} for path in sys.argv[1:])
differing = [key for key in {**first, **second} if first.get(key) != second.get(key)]
sys.exit("differing keys: " + ", ".join(differing) if differing else 0)' "$1" "$2" ||
        fail "$1 and $2 hold different results"
}
