/* The variance is least when each stratum's samples are in proportion to its spread. But the spreads come
 * from the same samples as the estimate, so following them biases it: a stratum that has not yet shown its
 * rare outputs would get fewer chances to. That bias grows with the number of strata and falls with their
 * samples, and the spreads are trusted accordingly. */
#include "stats/allocation.h"

#include <math.h>

#define EVEN_PART 0.1    /* of each batch goes to all strata alike */
#define MOST_TRUST 0.95  /* the rest of a stratum's claim always follows its weight */
#define HALF_TRUST_AT 10 /* times as many samples in a stratum as there are strata */

typedef struct totals {
    double weight, spread, drawn;
} totals;

static totals total_demand(const seep_demand *demand)
{
    totals sum = {0};
    for (size_t i = 0; i < demand->strata; i++) {
        sum.weight += demand->weight[i];
        sum.spread += demand->spread ? demand->spread[i] : 0;
        sum.drawn += (double)demand->drawn[i];
    }
    return sum;
}

/* The part of all samples that a stratum should have, up to a common factor. */
static double claim(const seep_demand *demand, const totals *sum, size_t stratum)
{
    const double strata = (double)demand->strata;
    double share = sum->weight > 0 ? demand->weight[stratum] / sum->weight : 1 / strata;
    if (demand->spread && sum->spread > 0 && isfinite(sum->spread)) {
        const double usual = sum->drawn * (EVEN_PART / strata + (1 - EVEN_PART) * share);
        const double trust = MOST_TRUST * usual / (usual + HALF_TRUST_AT * strata);
        share += trust * (demand->spread[stratum] / sum->spread - share);
    }
    return EVEN_PART / strata + (1 - EVEN_PART) * share;
}

void seep_allocate_shares(const seep_demand *demand, double batch, double *shares)
{
    const totals sum = total_demand(demand);
    double claims = 0, lacking = 0;
    for (size_t i = 0; i < demand->strata; i++) {
        shares[i] = claim(demand, &sum, i);
        claims += shares[i];
    }
    for (size_t i = 0; i < demand->strata; i++) {
        const double due = shares[i] / claims * (sum.drawn + batch);
        shares[i] = SEEP_MAX(due - (double)demand->drawn[i], EVEN_PART * batch / (double)demand->strata);
        lacking += shares[i];
    }
    for (size_t i = 0; i < demand->strata; i++)
        shares[i] /= lacking;
}

/* Gives one sample to each stratum that has none, while they last. Returns how many are left. */
static uint64_t feed_the_unfed(const seep_demand *demand, uint64_t batch, uint64_t *counts)
{
    for (size_t i = 0; i < demand->strata; i++) {
        counts[i] = demand->drawn[i] == 0 && batch > 0;
        batch -= counts[i];
    }
    return batch;
}

seep_status seep_allocate_samples(seep_context *context, const seep_demand *demand, uint64_t batch,
                                  uint64_t *counts)
{
    const uint64_t left = feed_the_unfed(demand, batch, counts);
    if (left == 0 || demand->strata == 0)
        return SEEP_OK;
    double *wanted = NULL;
    SEEP_TRY(SEEP_NEW(context, wanted, demand->strata));
    seep_allocate_shares(demand, (double)batch, wanted);
    double total = 0;
    for (size_t i = 0; i < demand->strata; i++) {
        wanted[i] = fmax(0, wanted[i] * (double)batch - (double)counts[i]);
        total += wanted[i];
    }
    /* Rounding the running sum keeps the total, and each count within one of its due. */
    double running = 0;
    uint64_t given = 0;
    for (size_t i = 0; i < demand->strata; i++) {
        running += wanted[i];
        const double due = running / total * (double)left + 0.5;
        const uint64_t reached = due < (double)left && i + 1 < demand->strata ? (uint64_t)due : left;
        counts[i] += reached - given;
        given = reached;
    }
    seep_free(context, wanted);
    return SEEP_OK;
}
