/* What each rank samples with. Every rank, rank 0 too, builds its crew from the same orders, so no other rank
 * needs the model or its file. */
#ifndef SEEP_ANALYSIS_CREW_H
#define SEEP_ANALYSIS_CREW_H

#include "campaign/campaign.h"
#include "exact/exact.h"
#include "plan/derive.h"

typedef struct seep_crew {
    seep_context *context;
    char *name, *text;
    seep_source source; /* of those two */
    SEEP_VECTOR(struct seep_hand *) hands;
    SEEP_VECTOR(seep_sample_source) sources; /* one for each hand */
} seep_crew;

/* Orders are a heading and then any number of tasks. */
void seep_order_heading(seep_buffer *orders, const seep_source *source);
void seep_order_runs(seep_buffer *orders, const seep_derived *derived);

/* A row is counted as the bits of its divergence from P(Y), which `log2_output` gives for each of the
 * engine's outcomes. */
void seep_order_rows(seep_buffer *orders, const seep_program *program, const seep_exact *engine,
                     const double *log2_output);

/* `crew` starts all zero but for its context, and needs freeing whatever the status. */
seep_status seep_crew_build(seep_crew *crew, const seep_buffer *orders);
void seep_crew_free(seep_crew *crew);

/* The work that a source has done on this rank, in the precise engine's units. */
double seep_crew_work(const seep_crew *crew, size_t source);

/* Runs some samples of each stratum on this rank alone, on streams that no campaign uses, and adds their
 * counts to `tally`. Trials with different numbers are independent. */
seep_status seep_crew_try(seep_crew *crew, size_t source, uint32_t trial, const seep_stretch *stretches,
                          size_t count, seep_tally *tally);

#endif
