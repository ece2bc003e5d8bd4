/* A table that counts tuples of integers: dense where their ranges are small, sparse otherwise. */
#ifndef SEEP_SAMPLE_COUNTS_H
#define SEEP_SAMPLE_COUNTS_H

#include "base/numbers.h"
#include "base/tally.h"

typedef struct seep_counts seep_counts;

/* For tuples of `fields` values within `ranges`. The context is borrowed until the table is freed. */
seep_status seep_counts_new(seep_context *context, const seep_range *ranges, size_t fields,
                            seep_counts **counts);
void seep_counts_free(seep_counts *counts);

seep_status seep_counts_add(seep_counts *counts, const int64_t *tuple, uint64_t count);

/* The words in the key of a tuple. Keys depend on the ranges alone, and ascend as the tuples do, compared
 * field by field from the first. Checkpoints store them, so the packing is part of that format. */
size_t seep_counts_width(const seep_counts *counts);
void seep_counts_unpack(const seep_counts *counts, const uint64_t *key, int64_t *tuple);

/* Where a value lies in a key: its distance from range.low, shifted left within one word. Each word's last
 * field has a shift of 0. */
typedef struct seep_field {
    seep_range range;
    uint32_t word, shift;
} seep_field;

/* As many low bits as the field takes. */
static inline uint64_t seep_field_mask(const seep_field *field)
{
    const uint32_t bits = seep_range_bits(field->range);
    return bits ? UINT64_MAX >> (64 - bits) : 0;
}

size_t seep_counts_fields(const seep_counts *counts);
const seep_field *seep_counts_layout(const seep_counts *counts); /* of each field */

/* Counts each of `count` keys once. They lie one after another, and the table admits them. */
seep_status seep_counts_add_keys(seep_counts *counts, const uint64_t *keys, size_t count);

/* Whether seep_counts_unpack would give a tuple within the ranges. */
bool seep_counts_admits(const seep_counts *counts, const uint64_t *key);

/* Moves what has been counted into `tally`, which is empty, and leaves the table empty. */
seep_status seep_counts_drain(seep_counts *counts, seep_tally *tally);

#endif
