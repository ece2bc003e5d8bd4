/* Counts by key. */
#ifndef SEEP_DATA_COUNTER_H
#define SEEP_DATA_COUNTER_H

#include "base/table.h"

/* Start with {.keys.width = width}. */
typedef struct seep_counter {
    seep_keys keys;
    SEEP_VECTOR(uint64_t) counts; /* by the id of the key */
} seep_counter;

static inline seep_status seep_counter_add(seep_context *context, seep_counter *counter, const uint64_t *key,
                                           uint64_t count)
{
    uint32_t id = 0;
    SEEP_TRY(seep_keys_add(context, &counter->keys, key, &id));
    if (id == counter->counts.count)
        return SEEP_PUSH(context, &counter->counts, count);
    counter->counts.items[id] += count;
    return SEEP_OK;
}

/* Leaves it empty and usable. */
static inline void seep_counter_free(seep_context *context, seep_counter *counter)
{
    seep_keys_free(context, &counter->keys);
    seep_free(context, counter->counts.items);
    *counter = (seep_counter){.keys = counter->keys};
}

#endif
