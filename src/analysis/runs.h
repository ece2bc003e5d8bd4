/* The statistical and the hybrid method, on rank 0: what precise analysis left, and the matrix that the
 * counts of sampled runs make of it. */
#ifndef SEEP_ANALYSIS_RUNS_H
#define SEEP_ANALYSIS_RUNS_H

#include "analysis/study.h"
#include "plan/decompose.h"

/* The matrix is built afresh from the counts at each review, so its numbering depends on them alone. */
typedef struct seep_tableau {
    seep_joint joint;
    seep_keys outcomes;
    seep_keys drawn_rows;             /* a class, and a value for each of the strata's secrets */
    SEEP_VECTOR(seep_known_row) rows; /* the known or the drawn ones, then what is left of each class */
    size_t named_rows;                /* how many come before those */
    double endless;                   /* the probability of not ending */
    bool cut_off;
} seep_tableau;

typedef struct seep_run_survey {
    seep_survey base;
    seep_program program;
    seep_exact *engine; /* NULL if sampling starts with the program */
    seep_exact_report report;
    seep_frontier frontier;
    SEEP_VECTOR(seep_exact_cell) ended; /* the runs that ended before a CUT; a row is a class */
    seep_strata strata;
    double *weights;
    double row_entropy;
    seep_tableau matrix;
} seep_run_survey;

/* halts.c: runs precise analysis up to the CUTs, or takes the start of a program that has none. */
seep_status seep_find_frontier(seep_run_survey *survey, double most_work);

/* matrix.c */
seep_status seep_tableau_build(seep_run_survey *survey, const seep_tally *tallies);
void seep_tableau_free(seep_context *context, seep_tableau *matrix);

/* estimated.c: adds the estimated channel and its measures to the result, if they were asked for. */
seep_status seep_tableau_publish(seep_run_survey *survey);

#endif
