/* A JSON list of the weighted components that make up a system. docs/data.md gives the format. */
#ifndef SEEP_DATA_MANIFEST_H
#define SEEP_DATA_MANIFEST_H

#include "data/columns.h"
#include "data/prior.h"
#include "seep/result.h"

typedef struct seep_manifest_entry {
    seep_kind kind;
    const char *name; /* may be NULL */
    double weight;
    const char *path;
    seep_column_choice columns;
    seep_prior prior; /* empty if none is given */
} seep_manifest_entry;

/* All zero is empty. */
typedef struct seep_manifest {
    SEEP_VECTOR(seep_manifest_entry) entries;
    seep_arena texts;
} seep_manifest;

/* Whether a file that was just opened holds a JSON object. */
bool seep_is_manifest(const seep_input *input);

/* Reads the manifest and its priors, but not its other files. `manifest` starts empty, and needs freeing
 * whatever the status. */
seep_status seep_manifest_read(seep_input *input, seep_labels *notes, seep_manifest *manifest);
void seep_manifest_free(seep_context *context, seep_manifest *manifest);

#endif
