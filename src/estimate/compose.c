/* Checks an estimator's facts against each other, and turns them into exact cells and strata. */
#include "estimate/estimator.h"

#include "base/numbers.h"
#include "data/prior.h"

#include <math.h>
#include <stdlib.h>

/* Consecutive facts, in the order of compare_facts. */
typedef struct facts {
    const seep_fact *first, *end;
} facts;

/* The component that is being added. */
typedef struct composer {
    seep_context *context;
    const seep_estimator *estimator;
    seep_joint *joint;
    seep_kind kind;
    double weight;
    double prior_total; /* of the probabilities that were given; 0 if none were */
    size_t secrets;
    char name[160];
} composer;

/* A secret's prior probability thus comes after its outputs. */
static int compare_facts(const void *first, const void *second)
{
    const seep_fact *a = first, *b = second;
    if (a->component != b->component)
        return a->component < b->component ? -1 : 1;
    if (a->secret != b->secret)
        return a->secret < b->secret ? -1 : 1;
    return (a->output > b->output) - (a->output < b->output);
}

/* Takes the facts of the next secret off the front of `rest`. */
static facts next_secret(facts *rest)
{
    const seep_fact *first = rest->first;
    while (rest->first < rest->end && rest->first->secret == first->secret)
        rest->first++;
    return (facts){first, rest->first};
}

static seep_status add_stratum(composer *self, double weight, facts runs, size_t first_share)
{
    seep_joint *joint = self->joint;
    const seep_stratum stratum = {.kind = self->kind,
                                  .weight = weight,
                                  .first_cell = joint->cells.count,
                                  .cell_count = (size_t)(runs.end - runs.first),
                                  .first_share = first_share,
                                  .share_count = joint->shares.count - first_share};
    for (const seep_fact *fact = runs.first; fact < runs.end; fact++)
        SEEP_TRY(SEEP_PUSH(
            self->context, &joint->cells,
            (seep_count_cell){fact->secret == SEEP_NONE ? 0 : fact->secret, fact->output, fact->count}));
    return SEEP_PUSH(self->context, &joint->strata, stratum);
}

static seep_status add_exact_row(composer *self, uint32_t secret, double mass, facts entries)
{
    seep_sum sum = {0};
    for (const seep_fact *fact = entries.first; fact < entries.end; fact++)
        seep_sum_add(&sum, fact->probability);
    const double total = seep_sum_value(sum);
    if (!seep_is_nearly_one(total))
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "in %s, the row of the secret '%.200s' sums to %.6g, not to 1", self->name,
                         self->estimator->secrets.texts.items[secret], total);
    for (const seep_fact *fact = entries.first; fact < entries.end; fact++)
        SEEP_TRY(SEEP_PUSH(self->context, &self->joint->exact,
                           (seep_exact_cell){secret, fact->output, mass * fact->probability / total}));
    return SEEP_OK;
}

static seep_status add_secret(composer *self, facts own)
{
    const uint32_t secret = own.first->secret;
    double share = 1 / (double)self->secrets;
    if (own.end[-1].output == SEEP_NONE)
        share = (--own.end)->probability / self->prior_total;
    else if (self->prior_total > 0)
        return seep_fail(self->context, SEEP_ERROR_INPUT, "the prior of %s lacks the secret '%.200s'",
                         self->name, self->estimator->secrets.texts.items[secret]);
    if (share == 0)
        return SEEP_OK;
    if (self->kind == SEEP_KIND_PRECISE)
        return add_exact_row(self, secret, self->weight * share, own);
    const bool abstract = self->kind == SEEP_KIND_ABSTRACT;
    SEEP_TRY(SEEP_PUSH(self->context, &self->joint->shares, (seep_share){secret, abstract ? share : 1}));
    return abstract ? SEEP_OK : add_stratum(self, self->weight * share, own, self->joint->shares.count - 1);
}

/* Counts the secrets and sums the prior. */
static seep_status size_up(composer *self, facts all)
{
    seep_sum total = {0};
    bool given = false;
    while (all.first < all.end) {
        const facts own = next_secret(&all);
        self->secrets += own.first->secret != SEEP_NONE;
        if (own.end[-1].output == SEEP_NONE) {
            seep_sum_add(&total, own.end[-1].probability);
            given = true;
        }
    }
    self->prior_total = seep_sum_value(total);
    if (given && !(self->prior_total > 0 && isfinite(self->prior_total)))
        return seep_fail(self->context, SEEP_ERROR_INPUT, "the prior of %s cannot be scaled to sum to 1",
                         self->name);
    if (!self->secrets && (self->kind != SEEP_KIND_ABSTRACT || !self->joint->rows))
        return seep_fail(self->context, SEEP_ERROR_INPUT, "%s has no secrets", self->name);
    return SEEP_OK;
}

static seep_status add_component(composer *self, facts all)
{
    seep_joint *joint = self->joint;
    const size_t first_share = joint->shares.count;
    if (self->kind == SEEP_KIND_SAMPLED)
        return add_stratum(self, self->weight, all, first_share);
    SEEP_TRY(size_up(self, all));
    while (all.first < all.end && all.first->secret != SEEP_NONE)
        SEEP_TRY(add_secret(self, next_secret(&all)));
    if (self->kind != SEEP_KIND_ABSTRACT)
        return SEEP_OK;
    for (uint32_t row = 0; !self->secrets && row < joint->rows; row++)
        SEEP_TRY(SEEP_PUSH(self->context, &joint->shares, (seep_share){row, 1.0 / joint->rows}));
    return add_stratum(self, self->weight, all, first_share);
}

static seep_status add_components(seep_context *context, const seep_estimator *estimator, facts rest,
                                  seep_joint *joint, size_t *first_stratum)
{
    const double total = seep_estimator_weight(estimator);
    if (!seep_is_nearly_one(total))
        return seep_fail(context, SEEP_ERROR_INPUT, "the components' weights sum to %.6g, not to 1", total);
    for (size_t index = 0; index < estimator->components.count; index++) {
        const seep_component *component = &estimator->components.items[index];
        const seep_fact *first = rest.first;
        while (rest.first < rest.end && rest.first->component == index)
            rest.first++;
        composer self = {context, estimator, joint, component->kind,
                         .weight = component->probability / total};
        seep_estimator_describe(estimator, index, self.name, sizeof self.name);
        if (self.weight > 0)
            SEEP_TRY(add_component(&self, (facts){first, rest.first}));
        first_stratum[index + 1] = joint->strata.count;
    }
    return SEEP_OK;
}

double seep_estimator_weight(const seep_estimator *estimator)
{
    seep_sum total = {0};
    for (size_t index = 0; index < estimator->components.count; index++)
        seep_sum_add(&total, estimator->components.items[index].probability);
    return seep_sum_value(total);
}

seep_status seep_estimator_compose(seep_context *context, const seep_estimator *estimator, seep_joint *joint,
                                   size_t *first_stratum)
{
    const size_t count = estimator->facts.count;
    seep_fact *sorted = NULL;
    SEEP_TRY(SEEP_NEW(context, sorted, count));
    for (size_t i = 0; i < count; i++)
        sorted[i] = estimator->facts.items[i];
    qsort(sorted, count, sizeof *sorted, compare_facts);
    joint->rows = (uint32_t)estimator->secrets.texts.count;
    joint->columns = (uint32_t)estimator->outputs.texts.count;
    joint->log2_outcomes = INFINITY;
    joint->may_draw_rarely = true;
    first_stratum[0] = 0;
    const seep_status status =
        add_components(context, estimator, (facts){sorted, sorted + count}, joint, first_stratum);
    seep_free(context, sorted);
    return status == SEEP_OK ? seep_joint_find_row_entropy(context, joint) : status;
}
