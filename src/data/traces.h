/* Recorded runs, counted as the file streams by. */
#ifndef SEEP_DATA_TRACES_H
#define SEEP_DATA_TRACES_H

#include "data/columns.h"
#include "data/counter.h"

typedef struct seep_traces {
    seep_labels secrets, outputs;
    seep_counter cells; /* a key is a secret, then an output */
    uint64_t samples;
} seep_traces;

/* Reads a surveyed sheet. Unless `bins` is 0, each numeric column of the output is grouped into that many.
 * `traces` needs freeing whatever the status. */
seep_status seep_traces_read(seep_sheet *sheet, const seep_column_choice *choice, uint64_t bins,
                             seep_traces *traces);
void seep_traces_free(seep_context *context, seep_traces *traces);

#endif
