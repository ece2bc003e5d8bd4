# Checkpoints that a release wrote part of the way through a run resume to the unbroken result. The files in
# stored/ are named by method and format, and never change: if this fails, add a format and a migration.
. "${SEEP_SOURCE:?}/tests/support/shell.sh"

stored=$SEEP_SOURCE/tests/cluster/stored

# resumes METHOD SAMPLES
resumes() {
    local run=("$SEEP" "$stored/model.hyleak" --method "$1" --samples "$2" --json)
    cat "$stored/$1-1.checkpoint" >saved
    expect_status 0 "${run[@]}" --output unbroken.json
    expect_status 0 "${run[@]}" --output resumed.json --checkpoint saved
    assert_same_result unbroken.json resumed.json
}

resumes statistical 1e7
resumes hybrid 1e7
resumes rows 1e5
