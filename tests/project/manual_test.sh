# The commands shown in the README and the tutorial run, and every option is documented.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

mkdir build
ln -s "$SEEP" build/seep
ln -s "$EXAMPLES" examples
PATH=$PWD/build:$PATH

# The lines of a page's sh blocks, with continued lines joined.
shell_lines() {
    sed -n '/^```sh$/,/^```$/{/^```/!p}' "$SEEP_SOURCE/$1" | sed -e ':a' -e '/\\$/{N;s/\\\n//;ba}'
}

# Where MPI or gnuplot is missing, the commands that need it are left out.
runnable() {
    sed -e "$(have_mpi || echo '/^mpirun /d')" -e "$(command -v gnuplot >/dev/null || echo '/^seep plot /d')" \
        -e 's/^mpirun -np\{0,1\} /on_ranks /'
}

shell_lines README.md | grep -E '^(build/seep|seep|mpirun) ' | runnable >readme.sh
shell_lines docs/tutorial.md | runnable >tutorial.sh
for page in readme tutorial; do
    grep -q 'seep ' $page.sh || fail "the $page shows no command"
    (. ./$page.sh) >$page.out </dev/null
done

# The exact results that the tutorial quotes are the ones it gets.
grep -E '^Leakage .*exact$' "$SEEP_SOURCE/docs/tutorial.md" >quoted
while IFS= read -r line; do
    assert_contains tutorial.out "$line"
done <quoted

sed 's/\\-/-/g' "$SEEP_SOURCE/docs/seep.1" >man
"$SEEP" --help | sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' >options
while read -r option; do
    for page in man "$SEEP_SOURCE/docs/commands.md"; do
        grep -qE -- "$option([^a-z-]|$)" "$page" || fail "$page does not mention $option"
    done
done <options
if command -v groff >/dev/null; then
    assert_equal "$(groff -man -ww -z "$SEEP_SOURCE/docs/seep.1" 2>&1)" "" "warnings about the man page"
fi

# completes EXPECTED WORD...: what bash offers for the last word.
completes() (
    set +eu
    . "$SEEP_SOURCE/scripts/completion/seep"
    COMP_WORDS=(seep "${@:2}") COMP_CWORD=$(($# - 1))
    _seep seep
    assert_equal "${COMPREPLY[*]}" "$1" "completion of '${*:2}'"
)
completes estimate est
completes --shard sweep --sh
completes "" check --sh
completes hybrid --method = hy
completes "STEPS= SCALE=" examples/walk.hyleak -D S
completes examples/walk.hyleak check examples/wa
