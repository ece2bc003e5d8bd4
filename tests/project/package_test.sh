# A clone makes a tarball that holds all of it. From that, seep installs into a prefix, runs under mpirun and
# links into a C program.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"
need_mpi
need_commands git autoreconf pkg-config cc
[ -e "$SEEP_SOURCE/.git" ] || skip "the source is not a git checkout"
unset MAKEFLAGS MAKELEVEL MFLAGS TESTS TEST_LOGS TEST_SUITE_LOG
export CONFIG_SHELL=/bin/sh # as in scripts/build
jobs=-j$(nproc)

quietly() {
    "$@" >"$SCRATCH/log" 2>&1 || fail "$*"$'\n'"$(tail -n 40 "$SCRATCH/log")"
}

cat >client.c <<'EOF'
#include <seep.h>
#include <stdio.h>

int main(void)
{
    static const char text[] = "secret int4 h; observable int2 o; o := h % 4;";
    seep_model *model = NULL;
    seep_result *result = NULL;
    if (seep_model_parse("text", text, sizeof text - 1, &model, NULL) != SEEP_OK ||
        seep_model_analyze(model, NULL, NULL, &result, NULL) != SEEP_OK)
        return 1;
    printf("%.6f\n", seep_result_summary(result)->leakage);
    return 0;
}
EOF

try_installed() (
    prefix=$1
    export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
    on_ranks 2 "$prefix/bin/seep" "$prefix/share/doc/seep/examples/walk.hyleak" --method hybrid --samples 1e5 \
        --json >result.json
    assert_equal "$(json_field result.json run.ranks)" 2
    assert_near "$(json_field result.json leakage)" 2.167 0.02

    read -ra shared < <(pkg-config --cflags --libs seep)
    read -ra static < <(pkg-config --cflags --libs --static seep | sed 's/-lseep/-l:libseep.a/')
    quietly cc -std=c11 -Wall -Wextra -Wpedantic -Werror client.c -o shared "${shared[@]}"
    quietly cc client.c -o static "${static[@]}"
    assert_equal "$(LD_LIBRARY_PATH=$prefix/lib ./shared) $(./static)" "2.000000 2.000000"

    nm -D --defined-only "$prefix/lib/libseep.so" | awk '{ print $3 }' | sort >exported
    sed -nE 's/^SEEP_API [^(]*[ *](seep_[a-z_]+)\(.*/\1/p' "$prefix"/include/seep/*.h | sort >declared
    assert_same_file declared exported
    ls "$prefix"/share/{man/man1/seep.1,bash-completion/completions/seep,doc/seep/tutorial.md} >/dev/null
)

quietly git -c safe.directory='*' clone "file://$SEEP_SOURCE" clone
(
    cd clone
    quietly autoreconf --install
    quietly ./configure --disable-dependency-tracking
    quietly make examples/early_exit.o
    quietly make dist
    mv seep-*.tar.gz ..
    git ls-files | grep -vx .gitignore | sort >../tracked
)
rm -rf clone
tar -tf seep-*.tar.gz | cut -d/ -f2- | sort >packed
assert_equal "$(comm -23 tracked packed)" "" "files that the tarball lacks"
assert_equal "$(comm -13 tracked packed |
    grep -vxE '|.*/|Makefile.in|aclocal.m4|configure|src/config.h.in|scripts/autotools/.*')" "" "stray files in it"

# The tarball needs no Autotools, and configure names at once all that is missing.
mkdir unpacked tarball-build
tar -xf seep-*.tar.gz -C unpacked --strip-components=1
chmod -R a-w unpacked
(
    cd tarball-build
    expect_status 1 ../unpacked/configure GSL_LIBS=-lno-such-library MPICC=no-such-wrapper
    assert_contains err libgsl-dev
    assert_contains err no-such-wrapper
    # Optimising would only make the build slow.
    quietly ../unpacked/configure --prefix="$SCRATCH/from-tarball" --disable-dependency-tracking MPICC=mpicc \
        CFLAGS=-O0
    quietly make "$jobs" install ACLOCAL=false AUTOCONF=false AUTOMAKE=false AUTOHEADER=false
)
try_installed "$SCRATCH/from-tarball"
quietly make -C tarball-build uninstall
assert_equal "$(find from-tarball ! -type d)" "" "files left by make uninstall"
