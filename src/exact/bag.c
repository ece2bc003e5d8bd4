#include "exact/batch.h"

seep_status seep_bag_reserve(seep_context *context, seep_bag *bag, size_t more)
{
    const size_t wanted = bag->count + more;
    if (wanted >= SEEP_NONE / 2)
        return seep_fail(context, SEEP_ERROR_LIMIT, "%s needs more than 2^31 states in memory at once",
                         context->phase);
    if (wanted > bag->capacity && !seep_vector_grow(context, &bag->records, &bag->capacity, wanted,
                                                    seep_bag_stride(bag) * sizeof(uint64_t)))
        return SEEP_ERROR_LIMIT;
    return SEEP_OK;
}

static inline uint64_t hash_record(const uint64_t *record, size_t stride)
{
    uint64_t hash = record[SEEP_RECORD_CLASS] * UINT64_C(0xA0761D6478BD642F);
    for (size_t i = SEEP_RECORD_STATE; i < stride; i++)
        hash = seep_hash_step(hash, record[i]);
    return stride > SEEP_RECORD_STATE ? hash : hash >> 32U;
}

static inline bool same_state(const uint64_t *a, const uint64_t *b, size_t stride)
{
    uint64_t difference = a[SEEP_RECORD_CLASS] ^ b[SEEP_RECORD_CLASS];
    for (size_t i = SEEP_RECORD_STATE; i < stride; i++)
        difference |= a[i] ^ b[i];
    return difference == 0;
}

/* `slots` hold a kept record's index + 1, and `errors` what rounding took from its weight. */
static inline size_t merge(uint64_t *records, size_t count, size_t stride, uint32_t *slots, size_t size,
                           double *errors)
{
    enum { LOOK_AHEAD = 12 };
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t *record = records + i * stride;
        if (i + LOOK_AHEAD < count)
            __builtin_prefetch(&slots[hash_record(record + LOOK_AHEAD * stride, stride) & (size - 1)]);
        size_t at = hash_record(record, stride) & (size - 1);
        while (slots[at] && !same_state(records + (slots[at] - 1) * stride, record, stride))
            at = (at + 1) & (size - 1);
        if (!slots[at]) {
            seep_record_copy(records + kept * stride, record, stride);
            slots[at] = (uint32_t)++kept;
            continue;
        }
        uint64_t *equal = records + (slots[at] - 1) * stride;
        seep_sum sum = {seep_record_weight(equal), errors[slots[at] - 1]};
        seep_sum_add(&sum, seep_record_weight(record));
        seep_record_weigh(equal, sum.rounded);
        errors[slots[at] - 1] = sum.error;
    }
    for (size_t i = 0; i < kept; i++)
        seep_record_weigh(records + i * stride, seep_record_weight(records + i * stride) + errors[i]);
    return kept;
}

seep_status seep_bag_settle(seep_context *context, seep_bag *bag)
{
    if (bag->count > 1 && bag->distinct < bag->count) {
        size_t size = 4;
        while (size < bag->count + bag->count / 2)
            size *= 2;
        double *errors = NULL;
        SEEP_TRY(SEEP_NEW(context, errors, bag->count + size / 2));
        uint32_t *slots = (uint32_t *)(errors + bag->count);
        /* The usual stride is spelt out so that the compiler makes a loop for it alone. */
        bag->count = bag->station->width == 1
                         ? merge(bag->records, bag->count, SEEP_RECORD_STATE + 1, slots, size, errors)
                         : merge(bag->records, bag->count, seep_bag_stride(bag), slots, size, errors);
        seep_free(context, errors);
    }
    bag->distinct = bag->count;
    return SEEP_OK;
}
