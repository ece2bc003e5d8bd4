/* Precise analysis. It carries a weighted set of states through the program for each class of secrets, and
 * hands over each class's row as it is finished. */
#ifndef SEEP_EXACT_EXACT_H
#define SEEP_EXACT_EXACT_H

#include "ir/program.h"

typedef struct seep_exact seep_exact;

/* What happens to classes once the secrets that set them apart will not be read again. */
typedef enum seep_merging {
    SEEP_MERGE_NONE,  /* nothing, so a class is just the secrets in its box */
    SEEP_MERGE_EQUAL, /* those with the same future become one */
    SEEP_MERGE_ALL    /* they are averaged, which is good for P(Y) alone */
} seep_merging;

typedef struct seep_entries {
    size_t count;
    const uint32_t *ids;
    const double *probabilities;
} seep_entries;

/* Secrets that all behave alike. Secret open[i] lies in box[i], which is within one segment of its prior.
 * Any other is free or, after merging, will not be read again. */
typedef struct seep_exact_row {
    double mass, log2_peak; /* the prior probability of the class, and of its likeliest secret */
    size_t open_count;
    const uint32_t *open;
    const seep_range *box;
    seep_entries outcomes; /* of the runs that ended, or never will */
    seep_entries halts;    /* the states of the runs that reached a CUT */
} seep_exact_row;

typedef struct seep_exact_request {
    seep_merging merging;
    bool examples; /* a merged class keeps the box of one of its members, for a label */
    /* To analyse some secrets alone: each one's values in turn. Each gives one row, of mass 1. */
    const int64_t *chosen;
    size_t chosen_count;
    /* Gives up with SEEP_ERROR_LIMIT past this much work, unless the end is in sight; 0 for never. A unit is
     * about a nanosecond, but the count is the same on every machine. */
    double most_work;
    size_t memory; /* the user's own limit, within which to size batches; 0 if there is none */
    bool quiet;    /* report no progress */
    seep_status (*take)(void *user, const seep_exact_row *row);
    void *user;
} seep_exact_request;

typedef struct seep_exact_report {
    double work;
    double endless; /* the probability of not ending */
    bool cut_off;   /* some runs count as not ending only because they passed most_steps */
    bool rounded;   /* some probability was too small to follow, so an entry near 0 may be far out in ratio */
} seep_exact_report;

/* The context is borrowed until the engine is freed; the program is copied. */
seep_status seep_exact_new(seep_context *context, const seep_program *program, seep_exact **engine);
void seep_exact_free(seep_exact *engine);

/* May be called again; ids keep their meaning. `report` is written whatever the status. */
seep_status seep_exact_run(seep_exact *engine, const seep_exact_request *request, seep_exact_report *report);

size_t seep_exact_outcome_count(const seep_exact *engine);

/* Writes the value of each output, or returns false for the outcome of not ending. */
bool seep_exact_outcome(const seep_exact *engine, uint32_t outcome, int64_t *values);

/* Gives another engine for the same program the same ids for outcomes. Unpack before its first run. */
void seep_exact_pack_outcomes(const seep_exact *engine, seep_buffer *buffer);
seep_status seep_exact_unpack_outcomes(seep_exact *engine, seep_cursor *cursor);

size_t seep_exact_halt_count(const seep_exact *engine);
uint32_t seep_exact_halt_pc(const seep_exact *engine, uint32_t halt);

/* For a variable, not a secret, whose lifetime spans the CUT. */
int64_t seep_exact_halt_value(const seep_exact *engine, uint32_t halt, uint32_t variable);

#endif
