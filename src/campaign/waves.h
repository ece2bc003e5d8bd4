/* Runs the blocks of a round over the ranks, in waves.
 *
 * A wave deals out the earliest turns left. Each rank runs its share until it is through or the wave's time
 * is up, and then all tell each other how far they got. So a slow rank holds nobody up, and after each wave
 * every rank knows exactly which blocks are counted. */
#ifndef SEEP_CAMPAIGN_WAVES_H
#define SEEP_CAMPAIGN_WAVES_H

#include "campaign/ledger.h"

/* Start with the first three fields, and the rest zero. All three are borrowed. */
typedef struct seep_waves {
    seep_context *context;
    seep_cluster *cluster;
    seep_roster *roster;
    struct seep_wave_report *reports; /* one for each rank */
    uint64_t share;                   /* the most blocks dealt to a rank */
    double seconds;                   /* that a wave may last */
} seep_waves;

/* Not collective. Free the waves even after a failure. */
seep_status seep_waves_init(seep_waves *waves);
void seep_waves_free(seep_waves *waves);

typedef struct seep_shift {
    uint64_t seed;
    double seconds; /* after which to pause, even if blocks are left */
    /* For rank 0's progress reports: the fraction done at the start and the end of the round, or negative. */
    double fraction_before, fraction_after;
} seep_shift;

/* Collective; every rank gets the same status and error, which is that of the earliest turn that fails. Runs
 * blocks of the ledger's round and strikes them from those left, until there are none, the shift is over, or
 * the stop flag or the time limit of some rank sets `ending`. The counts stay in the sources. */
seep_status seep_waves_run(seep_waves *waves, const seep_shift *shift, seep_ledger *ledger,
                           seep_ending *ending);

#endif
