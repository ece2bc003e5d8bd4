/* The probability of each secret, by its label. */
#ifndef SEEP_DATA_PRIOR_H
#define SEEP_DATA_PRIOR_H

#include "data/sheet.h"

/* All zero is empty. */
typedef struct seep_prior {
    seep_labels secrets;               /* none in a bare list, which follows the rows of a matrix */
    SEEP_VECTOR(double) probabilities; /* by the id of a secret */
} seep_prior;

static inline bool seep_prior_is_list(const seep_prior *prior)
{
    return prior->secrets.texts.count < prior->probabilities.count;
}

/* Whether a sum of probabilities is as near to 1 as rounded figures come. */
bool seep_is_nearly_one(double sum);

/* Whether the current row, from column `first` on, is probabilities that sum to 1. */
bool seep_row_sums_to_one(const seep_sheet *sheet, size_t first);

/* These two place their errors in `file`. Once all secrets are added, scaling makes the probabilities sum
 * to 1. It takes a sum that is nearly 1, or weights that are all whole numbers. */
seep_status seep_prior_add(seep_context *context, const char *file, uint64_t line, seep_field secret,
                           double probability, seep_prior *prior);
seep_status seep_prior_scale(seep_context *context, const char *file, seep_prior *prior);

/* `prior` starts empty, and needs freeing whatever the status. */
seep_status seep_prior_read(seep_context *context, const char *path, seep_labels *notes, seep_prior *prior);
void seep_prior_free(seep_context *context, seep_prior *prior);

/* Fails unless the prior has each of `secrets`, and, if `closed`, gives probability to no other. `name` is
 * the file that the secrets come from. */
seep_status seep_prior_check(seep_context *context, const seep_prior *prior, const seep_labels *secrets,
                             const char *name, bool closed);

#endif
