/* All that a campaign has to remember, and its form as a checkpoint. docs/clusters.md gives the format. */
#ifndef SEEP_CAMPAIGN_LEDGER_H
#define SEEP_CAMPAIGN_LEDGER_H

#include "base/buffer.h"
#include "campaign/round.h"

/* Other ranks than 0 keep only the present round: its number, `runs` and `left`. */
typedef struct seep_ledger {
    seep_sources sources;
    uint32_t round;
    uint64_t *runs;                  /* for each stratum, in the present round */
    seep_spans left;                 /* the turns of that round that are not counted yet */
    uint64_t *drawn;                 /* for each stratum, in the rounds before it */
    SEEP_VECTOR(seep_round) history; /* the estimate after each of those */
    seep_tally *tallies;             /* for each source, all that is counted */
} seep_ledger;

/* An empty one. Free it even after a failure. */
seep_status seep_ledger_init(seep_context *context, seep_sources sources, seep_ledger *ledger);
void seep_ledger_free(seep_context *context, seep_ledger *ledger);

uint64_t seep_ledger_drawn(const seep_ledger *ledger); /* in the rounds before the present one */
uint64_t seep_ledger_runs(const seep_ledger *ledger);  /* in the present round */
uint64_t seep_ledger_cells(const seep_ledger *ledger);

/* The present round alone. Reading it lays it out, and checks that the turns left are among its own. */
void seep_ledger_write_round(const seep_ledger *ledger, seep_buffer *into);
seep_status seep_ledger_read_round(seep_cursor *from, seep_ledger *ledger, seep_roster *roster);

/* A whole checkpoint, into an empty buffer. `identity` is lines of "name: value". */
void seep_ledger_write(const seep_ledger *ledger, const char *identity, seep_buffer *into);

/* Reads any bytes at all into an empty ledger. Unless they are a whole checkpoint with this identity, whose
 * counts fit its sources and its rounds, it fails with SEEP_ERROR_INPUT and a clause that says why. The last
 * eight bytes are seep_checksum of the others. */
seep_status seep_ledger_read(seep_context *context, const void *bytes, size_t size, const char *identity,
                             seep_ledger *ledger);

#endif
