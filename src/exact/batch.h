/* Classes of secrets that go through the program together, with their states. */
#ifndef SEEP_EXACT_BATCH_H
#define SEEP_EXACT_BATCH_H

#include "exact/layout.h"

/* Probabilities stop falling here, which keeps every path alive and denormals out of the hot loops. */
#define SEEP_FAINTEST 1e-280

/* The states that wait at one station. Each is a record of its class, its probability given that class (as
 * the bits of a double), and the station's live words. */
typedef struct seep_bag {
    const seep_station *station;
    uint64_t *records;
    size_t count, capacity;
    size_t distinct;  /* no two of the first this many are equal */
    uint64_t touched; /* the engine's clock when a state last arrived */
} seep_bag;

enum { SEEP_RECORD_CLASS, SEEP_RECORD_WEIGHT, SEEP_RECORD_STATE };

static inline size_t seep_bag_stride(const seep_bag *bag)
{
    return SEEP_RECORD_STATE + bag->station->width;
}

static inline uint64_t *seep_bag_record(const seep_bag *bag, size_t index)
{
    return bag->records + index * seep_bag_stride(bag);
}

static inline double seep_record_weight(const uint64_t *record)
{
    return seep_real_from_bits((int64_t)record[SEEP_RECORD_WEIGHT]);
}

static inline void seep_record_weigh(uint64_t *record, double weight)
{
    record[SEEP_RECORD_WEIGHT] = (uint64_t)seep_real_to_bits(weight);
}

/* Records are a few words long, too short for a call of memcpy to pay. */
static inline void seep_record_copy(uint64_t *to, const uint64_t *from, size_t stride)
{
    to[SEEP_RECORD_CLASS] = from[SEEP_RECORD_CLASS];
    to[SEEP_RECORD_WEIGHT] = from[SEEP_RECORD_WEIGHT];
    if (stride == SEEP_RECORD_STATE + 1)
        to[SEEP_RECORD_STATE] = from[SEEP_RECORD_STATE];
    else
        memmove(to + SEEP_RECORD_STATE, from + SEEP_RECORD_STATE, (stride - SEEP_RECORD_STATE) * sizeof *to);
}

seep_status seep_bag_reserve(seep_context *context, seep_bag *bag, size_t more);

/* Merges equal states, adding their probabilities with compensation. */
seep_status seep_bag_settle(seep_context *context, seep_bag *bag);

typedef struct seep_class {
    double mass, log2_peak;
    double endless; /* the probability, given the class, of the runs that were found never to end */
} seep_class;

typedef struct seep_batch {
    SEEP_VECTOR(seep_class) classes;
    SEEP_VECTOR(uint32_t) open;    /* the secrets that classes have been split on */
    SEEP_VECTOR(seep_range) boxes; /* for each class in turn, the range of each open secret */
    SEEP_VECTOR(seep_bag) bags;    /* those of the last stations first */
    uint64_t steps;                /* no run has taken more */
    uint32_t closed_before;        /* secrets last read before this instruction have been merged away */
    bool merges;                   /* the last try at merging its classes did */
} seep_batch;

/* A part of class `parent`, with this range of one open secret. */
typedef struct seep_piece {
    uint32_t parent;
    seep_range range;
    double share, log2_gain; /* of the parent's mass; what to add to its peak */
} seep_piece;

static inline seep_range *seep_batch_box(const seep_batch *batch, size_t class)
{
    return batch->boxes.items + class * batch->open.count;
}

void seep_batch_free(seep_context *context, seep_batch *batch);
size_t seep_batch_states(const seep_batch *batch);

/* Finds or adds the bag of a station. That may move the others. */
seep_status seep_batch_bag(seep_context *context, seep_batch *batch, const seep_station *station,
                           seep_bag **bag);
void seep_batch_drop_bag(seep_context *context, seep_batch *batch, size_t index);

/* Replaces the classes by pieces, which are in order of parent and give each at least one. The ranges are of
 * `secret`, which is opened if it is not open yet. */
seep_status seep_batch_refine(seep_context *context, seep_batch *batch, uint32_t secret,
                              const seep_piece *pieces, size_t count);

/* Removes the classes that `leaves` marks, with their states. They go to `other`, which starts all zero and
 * needs freeing whatever the status, unless that is NULL. */
seep_status seep_batch_part(seep_context *context, seep_batch *batch, const bool *leaves, seep_batch *other);

#endif
