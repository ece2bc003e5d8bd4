# Dependencies between folders run one way, and the library neither prints nor exits.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
cd "$SEEP_SOURCE"

# A folder, then the folders whose private headers it may include. Any may include the public headers.
declare -A MAY_USE=(
    [base]=""
    [lang]="base"
    [ir]="base lang"
    [exact]="base lang ir"
    [sample]="base lang ir"
    [plan]="base lang ir"
    [stats]="base"
    [data]="base stats"
    [cluster]="base"
    [api]="base stats"
    [campaign]="base stats cluster api sample"
    [estimate]="base stats data cluster api campaign sample"
    [analysis]="base lang ir exact sample plan stats data cluster api campaign"
    [report]="base"
    [sweep]="base data report"
    [cli]="base report sweep"
)

for path in src/*/; do
    folder=$(basename "$path")
    [[ -v MAY_USE[$folder] ]] || fail "src/$folder has no place in this test's table"
    for used in $(sed -nE 's|^#include "([^/"]+)/.*|\1|p' "$path"*.[ch] | sort -u); do
        [[ " $folder seep ${MAY_USE[$folder]} " == *" $used "* ]] || fail "src/$folder includes $used/"
    done
done

# tsort fails on a cycle, so the table itself cannot let one in.
for folder in "${!MAY_USE[@]}"; do
    for used in ${MAY_USE[$folder]}; do echo "$used $folder"; done
done | tsort >/dev/null

assert_equal "$(grep -rl '<mpi\.h>' src include | grep -v '^src/cluster/')" "" "mpi.h outside src/cluster"
assert_equal "$(grep -rE '#include "' include | grep -vE '"(seep/)?[a-z]+\.h"')" "" "private headers in include/"

need_commands nm
nm "$SEEP_BUILD/.libs/libcore.a" >"$SCRATCH/symbols"
cd "$SCRATCH"
assert_equal "$(grep -E ' U (stdout|stderr|_?_?v?printf(_chk)?|puts|perror|_?exit|abort)$' symbols | sort -u)" "" \
    "calls that print or exit"
assert_equal "$(awk '$2 ~ /^[TDBR]$/ && $3 !~ /^(seep_|SEEP_|__)/' symbols)" "" "global names with no prefix"
