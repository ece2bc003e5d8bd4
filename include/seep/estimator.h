/* Leakage of a system that has no model: one put together from components, or a C function. */
#ifndef SEEP_ESTIMATOR_H
#define SEEP_ESTIMATOR_H

#include "cluster.h"
#include "options.h"
#include "result.h"

/* A system in which each run falls into exactly one component. Secrets and outputs are labels. */
typedef struct seep_estimator seep_estimator;

SEEP_API seep_status seep_estimator_new(seep_estimator **estimator, seep_error *error);
SEEP_API void seep_estimator_free(seep_estimator *estimator);

/* Adds a component that runs with probability `weight`; the weights must sum to 1. `name` may be NULL. */
SEEP_API seep_status seep_estimator_add(seep_estimator *estimator, seep_kind kind, const char *name,
                                        double weight, size_t *component, seep_error *error);

/* The probability of a secret within a precise, known-prior or abstract component; scaled to sum to 1. A
 * component that is given none is uniform over its secrets (an abstract one, over those of the system). */
SEEP_API seep_status seep_estimator_prior(seep_estimator *estimator, size_t component, const char *secret,
                                          double probability, seep_error *error);

/* An entry P(output | secret) of a precise component. */
SEEP_API seep_status seep_estimator_entry(seep_estimator *estimator, size_t component, const char *secret,
                                          const char *output, double probability, seep_error *error);

/* Records `count` runs of any other component. An abstract one ignores `secret`, which may be NULL. */
SEEP_API seep_status seep_estimator_observe(seep_estimator *estimator, size_t component, const char *secret,
                                            const char *output, uint64_t count, seep_error *error);

/* The estimate from all that was given so far; more may be added afterwards. Options may be NULL. */
SEEP_API seep_status seep_estimator_result(const seep_estimator *estimator, const seep_options *options,
                                           seep_result **result, seep_error *error);

/* The randomness of a sampled function. One that uses no other gives one result for one seed, on any
 * number of ranks. */
typedef struct seep_random seep_random;

SEEP_API uint64_t seep_random_bits(seep_random *random);
SEEP_API uint64_t seep_random_below(seep_random *random, uint64_t bound); /* unbiased; 0 if bound is 0 */
SEEP_API double seep_random_real(seep_random *random);                    /* in [0, 1) */

/* Runs the system once. Anything but SEEP_OK ends the analysis on every rank with that status. */
typedef seep_status seep_function(void *user, uint64_t secret, seep_random *random, int64_t *output);

/* Collective, with the same arguments on every rank; rank 0 gets the result and the others NULL. Secrets
 * are 0 to `secrets` - 1, with the weights in `prior`, or uniform if that is NULL. */
SEEP_API seep_status seep_sample_function(seep_function *function, void *user, uint64_t secrets,
                                          const double *prior, const seep_options *options,
                                          seep_cluster *cluster, seep_result **result, seep_error *error);

#endif
