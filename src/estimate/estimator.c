/* Takes in the components of a system, fact by fact. */
#include "estimate/estimator.h"

#include "base/bounds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

seep_status seep_estimator_new(seep_estimator **estimator, seep_error *error)
{
    seep_context context;
    seep_options_start(seep_options_or_defaults(NULL), 1, &context);
    const seep_status status = SEEP_NEW(&context, *estimator, 1);
    if (status == SEEP_OK) {
        (*estimator)->context = context;
        (*estimator)->index.width = 2;
    }
    return seep_context_finish(&context, status, error);
}

void seep_estimator_free(seep_estimator *estimator)
{
    if (!estimator)
        return;
    seep_labels_free(NULL, &estimator->secrets);
    seep_labels_free(NULL, &estimator->outputs);
    seep_free(NULL, estimator->components.items);
    seep_arena_free(NULL, &estimator->names);
    seep_keys_free(NULL, &estimator->index);
    seep_free(NULL, estimator->facts.items);
    seep_free(NULL, estimator);
}

const char *seep_estimator_describe(const seep_estimator *estimator, size_t component, char *text,
                                    size_t size)
{
    const seep_component *part = &estimator->components.items[component];
    if (part->name)
        (void)snprintf(text, size, "the %s component '%.80s'", seep_kind_name(part->kind), part->name);
    else
        (void)snprintf(text, size, "the %s component at index %zu", seep_kind_name(part->kind), component);
    return text;
}

static seep_status add_component(seep_estimator *estimator, seep_component component)
{
    seep_context *context = &estimator->context;
    if ((uint32_t)component.kind > SEEP_KIND_ABSTRACT)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "a component is precise, sampled, known-prior or abstract");
    if (!(component.probability >= 0 && component.probability <= 1))
        return seep_fail(context, SEEP_ERROR_INPUT, "a component's weight is a probability, and %g is not",
                         component.probability);
    if (estimator->components.count >= SEEP_MOST_LABELS)
        return seep_fail(context, SEEP_ERROR_LIMIT, "there are more than %d components", SEEP_MOST_LABELS);
    if (component.name) {
        component.name = seep_arena_copy(context, &estimator->names, component.name, strlen(component.name));
        if (!component.name)
            return SEEP_ERROR_LIMIT;
    }
    return SEEP_PUSH(context, &estimator->components, component);
}

seep_status seep_estimator_add(seep_estimator *estimator, seep_kind kind, const char *name, double weight,
                               size_t *component, seep_error *error)
{
    const seep_status status = add_component(
        estimator, (seep_component){.kind = kind, .name = name, .probability = weight, .next_share = NAN});
    if (status == SEEP_OK && component)
        *component = estimator->components.count - 1;
    return seep_context_finish(&estimator->context, status, error);
}

/* `kinds` has a bit for each kind of component that takes `what`. */
static seep_status check_component(seep_estimator *estimator, size_t component, uint32_t kinds,
                                   const char *what)
{
    char text[160];
    if (component >= estimator->components.count)
        return seep_fail(&estimator->context, SEEP_ERROR_INPUT, "there is no component at index %zu",
                         component);
    if (!(kinds & 1U << (uint32_t)estimator->components.items[component].kind))
        return seep_fail(&estimator->context, SEEP_ERROR_INPUT, "%s takes no %s",
                         seep_estimator_describe(estimator, component, text, sizeof text), what);
    return SEEP_OK;
}

static seep_status number_label(seep_context *context, seep_labels *labels, const char *text, uint32_t *id)
{
    if (!text)
        return seep_fail(context, SEEP_ERROR_INPUT, "a secret or an output is NULL");
    return seep_labels_add(context, labels, text, strlen(text), id);
}

/* Sets the probability of a fact, and adds to its count. */
static seep_status record(seep_estimator *estimator, seep_fact fact)
{
    const uint64_t key[] = {fact.component, (uint64_t)fact.secret << 32U | fact.output};
    uint32_t id = 0;
    SEEP_TRY(SEEP_RESERVE(&estimator->context, &estimator->facts, estimator->facts.count + 1));
    SEEP_TRY(seep_keys_add(&estimator->context, &estimator->index, key, &id));
    if (id == estimator->facts.count)
        estimator->facts.count++;
    else
        fact.count += estimator->facts.items[id].count;
    estimator->facts.items[id] = fact;
    return SEEP_OK;
}

static seep_status add_prior(seep_estimator *estimator, size_t component, const char *secret,
                             double probability)
{
    seep_context *context = &estimator->context;
    SEEP_TRY(check_component(estimator, component, ~(1U << SEEP_KIND_SAMPLED),
                             "prior, since its runs show it; make it known-prior"));
    if (!(probability >= 0 && isfinite(probability)))
        return seep_fail(context, SEEP_ERROR_INPUT, "a secret cannot have the probability %g", probability);
    seep_fact fact = {.component = (uint32_t)component, .output = SEEP_NONE, .probability = probability};
    SEEP_TRY(number_label(context, &estimator->secrets, secret, &fact.secret));
    return record(estimator, fact);
}

seep_status seep_estimator_prior(seep_estimator *estimator, size_t component, const char *secret,
                                 double probability, seep_error *error)
{
    return seep_context_finish(&estimator->context, add_prior(estimator, component, secret, probability),
                               error);
}

static seep_status add_entry(seep_estimator *estimator, size_t component, const char *secret,
                             const char *output, double probability)
{
    seep_context *context = &estimator->context;
    SEEP_TRY(check_component(estimator, component, 1U << SEEP_KIND_PRECISE, "matrix entries, only runs"));
    if (!(probability >= 0 && isfinite(probability)))
        return seep_fail(context, SEEP_ERROR_INPUT, "an output cannot have the probability %g", probability);
    seep_fact fact = {.component = (uint32_t)component, .probability = probability};
    SEEP_TRY(number_label(context, &estimator->outputs, output, &fact.output));
    SEEP_TRY(number_label(context, &estimator->secrets, secret, &fact.secret));
    return record(estimator, fact);
}

seep_status seep_estimator_entry(seep_estimator *estimator, size_t component, const char *secret,
                                 const char *output, double probability, seep_error *error)
{
    return seep_context_finish(&estimator->context,
                               add_entry(estimator, component, secret, output, probability), error);
}

static seep_status add_runs(seep_estimator *estimator, size_t component, const char *secret,
                            const char *output, uint64_t count)
{
    seep_context *context = &estimator->context;
    SEEP_TRY(check_component(estimator, component, ~(1U << SEEP_KIND_PRECISE), "runs, only matrix entries"));
    if (count > INT64_MAX - estimator->runs)
        return seep_fail(context, SEEP_ERROR_INPUT, "there are 2^63 runs or more");
    if (count == 0)
        return SEEP_OK;
    seep_fact fact = {.component = (uint32_t)component, .secret = SEEP_NONE, .count = count};
    SEEP_TRY(number_label(context, &estimator->outputs, output, &fact.output));
    if (estimator->components.items[component].kind != SEEP_KIND_ABSTRACT)
        SEEP_TRY(number_label(context, &estimator->secrets, secret, &fact.secret));
    SEEP_TRY(record(estimator, fact));
    estimator->runs += count;
    estimator->components.items[component].samples += count;
    return SEEP_OK;
}

seep_status seep_estimator_observe(seep_estimator *estimator, size_t component, const char *secret,
                                   const char *output, uint64_t count, seep_error *error)
{
    return seep_context_finish(&estimator->context, add_runs(estimator, component, secret, output, count),
                               error);
}
