/* Divides what precise analysis left into components, and those into strata that are sampled apart. */
#ifndef SEEP_PLAN_STRATA_H
#define SEEP_PLAN_STRATA_H

#include "plan/frontier.h"
#include "seep/result.h"

typedef struct seep_strata_request {
    double budget; /* the samples that there are likely to be */
    bool abstraction;
    bool known_prior_asked, sampled_prior_asked;
} seep_strata_request;

/* The secrets of one class that have the same values of those that divide it. */
typedef struct seep_known_row {
    uint32_t class;
    double share; /* of the class */
} seep_known_row;

typedef struct seep_planned_stratum {
    uint32_t component;
    uint32_t row; /* if its prior is known */
    double weight;
    size_t first_start, start_count; /* a run takes one of these, by their masses */
} seep_planned_stratum;

/* The strata that start at one instruction, and so run one program. */
typedef struct seep_launch {
    uint32_t pc;
    seep_kind kind;
    size_t first_stratum, stratum_count;
    size_t first_start, start_count;
} seep_launch;

typedef struct seep_planned_component {
    uint32_t pc;
    seep_kind kind;
    double probability;
} seep_planned_component;

typedef struct seep_strata {
    SEEP_VECTOR(uint32_t) secrets; /* those that divide some class, in order */
    SEEP_VECTOR(seep_known_row) rows;
    SEEP_VECTOR(int64_t) row_values; /* for each known row in turn, a value for each of `secrets` */
    SEEP_VECTOR(seep_planned_stratum) strata;
    SEEP_VECTOR(seep_launch) launches;
    SEEP_VECTOR(seep_planned_component) components;
    double secret_values; /* how many strata a known prior would take at least */
    bool known_prior;
} seep_strata;

/* Sorts the frontier's starts, and settles how its classes are divided. `strata` starts all zero, and needs
 * freeing whatever the status. */
seep_status seep_stratify(seep_context *context, seep_frontier *frontier, const seep_strata_request *request,
                          seep_strata *strata);
void seep_strata_free(seep_context *context, seep_strata *strata);

static inline bool seep_divides(const seep_frontier *frontier, uint32_t class, uint32_t secret)
{
    return frontier->program->variables.items[secret].last >= frontier->classes.items[class].divided_from;
}

/* The probability, within a class, of these values of the strata's secrets. */
double seep_row_share(const seep_frontier *frontier, const seep_strata *strata, uint32_t class,
                      const int64_t *values);

/* The entropy of the rows into which the classes are divided. */
double seep_row_entropy(const seep_frontier *frontier, const seep_strata *strata);

#endif
