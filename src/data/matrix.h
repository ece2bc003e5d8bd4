/* A channel matrix: for each secret, the probability of each output. */
#ifndef SEEP_DATA_MATRIX_H
#define SEEP_DATA_MATRIX_H

#include "data/prior.h"

/* Row r is the entries from row_start[r] up to row_start[r + 1]. Zeros are left out, and rows sum to 1. */
typedef struct seep_labelled_matrix {
    seep_prior rows; /* uniform, unless the file has a column headed `prior` */
    seep_labels outputs;
    SEEP_VECTOR(size_t) row_start;
    SEEP_VECTOR(uint32_t) column;
    SEEP_VECTOR(double) probability;
} seep_labelled_matrix;

/* Whether a surveyed sheet is a matrix in leakiEst's format, which starts with "(rows,columns) |". */
seep_status seep_sheet_is_leakiest_matrix(seep_sheet *sheet, bool *is_matrix);

/* Reads a surveyed sheet. Unless it is NULL, `prior` takes the place of the matrix's own. `matrix` needs
 * freeing whatever the status. */
seep_status seep_labelled_matrix_read(seep_sheet *sheet, const seep_prior *prior,
                                      seep_labelled_matrix *matrix);
void seep_labelled_matrix_free(seep_context *context, seep_labelled_matrix *matrix);

#endif
