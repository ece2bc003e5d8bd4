/* Merges classes that differ only in secrets that will not be read again. */
#include "exact/engine.h"

#include <math.h>

/* Equal probabilities that were summed in another order differ by a few roundings. */
static const double SAME_WITHIN = 1e-13;

typedef struct merger {
    seep_exact *engine;
    uint32_t horizon; /* no state waits before this instruction */
    uint64_t *digests, *sizes;
    uint32_t *leaders; /* by class: the one that it joins, or itself */
    bool *followed, *leaves;
    seep_keys keys;
    SEEP_VECTOR(uint64_t) key;
    SEEP_VECTOR(uint32_t) firsts;
    SEEP_VECTOR(double) weights;
} merger;

static bool is_live(const merger *self, size_t slot)
{
    const seep_exact *engine = self->engine;
    return engine->program.variables.items[engine->batch.open.items[slot]].last >= self->horizon;
}

/* Drops the low half of the mantissa, offset so that round numbers do not lie on a boundary. */
static uint64_t blur(double weight)
{
    return ((uint64_t)seep_real_to_bits(weight) + UINT64_C(0x5A827999)) >> 32U;
}

static bool close_to(double a, double b)
{
    return fabs(a - b) <= SAME_WITHIN * SEEP_MAX(a, b) + 1e6 * SEEP_FAINTEST;
}

/* The digest of a class is a sum over its states, so their order does not matter. */
static seep_status digest(merger *self)
{
    seep_batch *batch = &self->engine->batch;
    SEEP_FOR_EACH (seep_bag, bag, &batch->bags) {
        SEEP_TRY(seep_bag_settle(self->engine->context, bag));
        const size_t stride = seep_bag_stride(bag);
        for (size_t state = 0; state < bag->count; state++) {
            const uint64_t *record = seep_bag_record(bag, state);
            uint64_t hash = blur(seep_record_weight(record)) << 32U | bag->station->pc;
            hash = seep_hash_step(hash, 0);
            for (size_t i = SEEP_RECORD_STATE; i < stride; i++)
                hash = seep_hash_step(hash, record[i]);
            self->digests[record[SEEP_RECORD_CLASS]] += hash;
            self->sizes[record[SEEP_RECORD_CLASS]]++;
        }
    }
    return SEEP_OK;
}

/* Gives each class the first one with its digest, its size and its ranges of the live secrets. */
static seep_status find_leaders(merger *self)
{
    seep_context *context = self->engine->context;
    const seep_batch *batch = &self->engine->batch;
    SEEP_TRY(SEEP_RESERVE(context, &self->key, 2 + 2 * batch->open.count));
    for (uint32_t class = 0; class < batch->classes.count; class ++) {
        uint64_t *key = self->key.items;
        *key++ = self->digests[class];
        *key++ = self->sizes[class];
        for (size_t slot = 0; slot < batch->open.count; slot++) {
            if (is_live(self, slot)) {
                *key++ = (uint64_t)seep_batch_box(batch, class)[slot].low;
                *key++ = (uint64_t)seep_batch_box(batch, class)[slot].high;
            }
        }
        self->keys.width = (size_t)(key - self->key.items);
        uint32_t id = 0;
        SEEP_TRY(seep_keys_add(context, &self->keys, self->key.items, &id));
        if (id == self->firsts.count)
            SEEP_TRY(SEEP_PUSH(context, &self->firsts, class));
        self->leaders[class] = self->firsts.items[id];
        self->followed[self->leaders[class]] = self->leaders[class] != class;
    }
    return SEEP_OK;
}

static const uint64_t *key_in(const seep_exact *engine, const seep_bag *bag, const uint64_t *record,
                              uint32_t class)
{
    engine->key[0] = class;
    for (size_t i = 0; i < bag->station->width; i++)
        engine->key[1 + i] = record[SEEP_RECORD_STATE + i];
    return engine->key;
}

/* A digest only nominates: a class that has a state which its leader lacks, or weighs otherwise, stays. */
static seep_status verify(merger *self, const seep_bag *bag)
{
    seep_exact *engine = self->engine;
    seep_keys_free(engine->context, &self->keys);
    self->keys.width = 1 + bag->station->width;
    self->weights.count = 0;
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = seep_bag_record(bag, i);
        uint32_t id = (uint32_t)record[SEEP_RECORD_CLASS];
        if (!self->followed[id])
            continue;
        SEEP_TRY(seep_keys_add(engine->context, &self->keys, key_in(engine, bag, record, id), &id));
        SEEP_TRY(SEEP_PUSH(engine->context, &self->weights, seep_record_weight(record)));
    }
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = seep_bag_record(bag, i);
        const uint32_t class = (uint32_t)record[SEEP_RECORD_CLASS];
        if (self->leaders[class] == class)
            continue;
        const uint32_t id = seep_keys_find(&self->keys, key_in(engine, bag, record, self->leaders[class]));
        if (id == SEEP_NONE || !close_to(self->weights.items[id], seep_record_weight(record)))
            self->leaders[class] = class;
    }
    return seep_engine_spend(engine,
                             seep_hash_cost(self->keys.count) * (double)(2 * self->keys.count + bag->count));
}

static void join_equal(merger *self)
{
    seep_class *classes = self->engine->batch.classes.items;
    for (uint32_t class = 0; class < self->engine->batch.classes.count; class ++) {
        seep_class *leader = &classes[self->leaders[class]];
        self->leaves[class] = leader != &classes[class] && close_to(leader->endless, classes[class].endless);
        if (self->leaves[class]) {
            leader->mass += classes[class].mass;
            leader->log2_peak = SEEP_MAX(leader->log2_peak, classes[class].log2_peak);
        }
    }
}

/* Each leader becomes the average of its group. */
static seep_status join_all(merger *self)
{
    seep_batch *batch = &self->engine->batch;
    seep_class *classes = batch->classes.items;
    SEEP_TRY(SEEP_RESERVE(self->engine->context, &self->weights, batch->classes.count));
    double *shares = self->weights.items;
    for (uint32_t class = 0; class < batch->classes.count; class ++) {
        self->leaves[class] = self->leaders[class] != class;
        shares[class] = classes[class].mass;
        classes[self->leaders[class]].mass += self->leaves[class] ? classes[class].mass : 0;
    }
    for (uint32_t class = 0; class < batch->classes.count; class ++) {
        seep_class *leader = &classes[self->leaders[class]];
        shares[class] /= leader->mass;
        leader->endless =
            (self->leaves[class] ? leader->endless : 0) + shares[class] * classes[class].endless;
    }
    SEEP_FOR_EACH (seep_bag, bag, &batch->bags) {
        bag->distinct = 0;
        for (size_t i = 0; i < bag->count; i++) {
            uint64_t *record = seep_bag_record(bag, i);
            const double weight = seep_record_weight(record) * shares[record[SEEP_RECORD_CLASS]];
            seep_record_weigh(record, SEEP_MAX(weight, SEEP_FAINTEST));
            record[SEEP_RECORD_CLASS] = self->leaders[record[SEEP_RECORD_CLASS]];
        }
    }
    return SEEP_OK;
}

static void close_secrets(const merger *self)
{
    seep_batch *batch = &self->engine->batch;
    size_t kept = 0;
    for (size_t i = 0; i < batch->boxes.count; i++)
        if (is_live(self, i % batch->open.count))
            batch->boxes.items[kept++] = batch->boxes.items[i];
    batch->boxes.count = kept;
    kept = 0;
    for (size_t slot = 0; slot < batch->open.count; slot++)
        if (is_live(self, slot))
            batch->open.items[kept++] = batch->open.items[slot];
    batch->open.count = kept;
}

static seep_status merge(merger *self)
{
    seep_exact *engine = self->engine;
    seep_batch *batch = &engine->batch;
    const size_t classes = batch->classes.count;
    const bool averages = engine->request->merging == SEEP_MERGE_ALL;
    SEEP_TRY(SEEP_NEW(engine->context, self->digests, classes));
    SEEP_TRY(SEEP_NEW(engine->context, self->sizes, classes));
    SEEP_TRY(SEEP_NEW(engine->context, self->leaders, classes));
    SEEP_TRY(SEEP_NEW(engine->context, self->followed, classes));
    SEEP_TRY(SEEP_NEW(engine->context, self->leaves, classes));
    if (!averages && classes > 1)
        SEEP_TRY(digest(self));
    SEEP_TRY(find_leaders(self));
    const double work =
        SEEP_COST_CLASS * (double)classes + 2 * SEEP_COST_SCALAR * (double)seep_batch_states(batch);
    if (self->firsts.count < classes) {
        for (size_t i = 0; !averages && i < batch->bags.count; i++)
            SEEP_TRY(verify(self, &batch->bags.items[i]));
        if (averages)
            SEEP_TRY(join_all(self));
        else
            join_equal(self);
        SEEP_TRY(seep_batch_part(engine->context, batch, self->leaves, NULL));
    }
    batch->merges = batch->classes.count < classes - classes / 16;
    if (!engine->request->examples)
        close_secrets(self);
    seep_engine_classes_changed(engine);
    return seep_engine_spend(engine, work + SEEP_COST_VISIT);
}

seep_status seep_engine_merge(seep_exact *engine)
{
    seep_batch *batch = &engine->batch;
    if (engine->request->merging == SEEP_MERGE_NONE || batch->bags.count == 0)
        return SEEP_OK;
    merger self = {.engine = engine, .horizon = batch->bags.items[batch->bags.count - 1].station->pc};
    bool any_died = false;
    for (size_t slot = 0; slot < batch->open.count && !any_died; slot++)
        any_died = !is_live(&self, slot) &&
                   engine->program.variables.items[batch->open.items[slot]].last >= batch->closed_before;
    if (!any_died)
        return SEEP_OK;
    batch->closed_before = self.horizon;
    const seep_status status = merge(&self);
    seep_free(engine->context, self.digests);
    seep_free(engine->context, self.sizes);
    seep_free(engine->context, self.leaders);
    seep_free(engine->context, self.followed);
    seep_free(engine->context, self.leaves);
    seep_keys_free(engine->context, &self.keys);
    seep_free(engine->context, self.key.items);
    seep_free(engine->context, self.firsts.items);
    seep_free(engine->context, self.weights.items);
    return status;
}
