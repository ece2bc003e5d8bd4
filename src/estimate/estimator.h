/* What lies behind the public estimator handle. */
#ifndef SEEP_ESTIMATE_ESTIMATOR_H
#define SEEP_ESTIMATE_ESTIMATOR_H

#include "api/result.h"
#include "base/table.h"
#include "seep/estimator.h"

/* What is known of one secret in a component, or of one pair of secret and output. */
typedef struct seep_fact {
    uint32_t component;
    uint32_t secret; /* SEEP_NONE in the runs of an abstract component */
    uint32_t output; /* SEEP_NONE for a secret's prior probability */
    double probability;
    uint64_t count;
} seep_fact;

struct seep_estimator {
    seep_context context; /* counts the memory of all that follows */
    seep_labels secrets, outputs;
    SEEP_VECTOR(seep_component) components; /* their `probability` is the weight as it was given */
    seep_arena names;
    seep_keys index; /* numbers the facts */
    SEEP_VECTOR(seep_fact) facts;
    uint64_t runs;
};

/* Names a component in messages. Returns `text`. */
const char *seep_estimator_describe(const seep_estimator *estimator, size_t component, char *text,
                                    size_t size);

/* The sum of the weights, which may be a little off 1. */
double seep_estimator_weight(const seep_estimator *estimator);

/* Fills in `joint`, which starts all zero and needs freeing whatever the status. The strata of component i
 * are those from first_stratum[i] up to first_stratum[i + 1]. */
seep_status seep_estimator_compose(seep_context *context, const seep_estimator *estimator, seep_joint *joint,
                                   size_t *first_stratum);

#endif
