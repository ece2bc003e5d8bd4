/* A channel that is held whole, and the measures that need it so. */
#ifndef SEEP_STATS_MATRIX_H
#define SEEP_STATS_MATRIX_H

#include "stats/fold.h"

/* Sparse rows as in seep_channel. All zero is empty. */
typedef struct seep_matrix {
    size_t columns;
    bool grouped;
    SEEP_VECTOR(double) prior, log2_peak, probability;
    SEEP_VECTOR(size_t) row_start;
    SEEP_VECTOR(uint32_t) column;
    SEEP_VECTOR(const char *) labels;
    seep_arena arena;                             /* holds the labels */
    SEEP_VECTOR(struct seep_matrix_entry) sorted; /* room to put a row in order */
} seep_matrix;

/* `label` is NULL for every row or for none. */
seep_status seep_matrix_add(seep_context *context, seep_matrix *matrix, const seep_row *row,
                            const char *label);
void seep_matrix_free(seep_context *context, seep_matrix *matrix); /* leaves it empty */

/* The expected number of guesses that find the secret, once the output is known. */
seep_status seep_matrix_guessing_entropy(seep_context *context, const seep_matrix *matrix, double *guesses);

/* Bounds on the largest leakage under any prior. They meet to 1e-10 bits unless that takes too much work. */
seep_status seep_matrix_capacity(seep_context *context, const seep_matrix *matrix, seep_interval *bits);

#endif
