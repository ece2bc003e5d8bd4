/* The precise engine's loops over lanes of packed states. A lane is active if resume[lane] <= pc. */
#ifndef SEEP_EXACT_KERNELS_H
#define SEEP_EXACT_KERNELS_H

#include "exact/engine.h"

#define SEEP_ARRIVED INT64_MAX /* the `resume` of a lane that is done */

/* A field of a column. A constant is a field of no bits. */
typedef struct seep_view {
    uint64_t *column;
    seep_bitfield field;
} seep_view;

/* Returns false, with nothing done, if it has no loop for this operation. None of them may fault. */
bool seep_lanes_compute(const seep_lanes *lanes, int64_t pc, seep_op op, seep_view result, seep_view a,
                        seep_view b);

/* For an array within one word, whose first element is `array` and whose elements have `bits` bits. */
void seep_lanes_load(const seep_lanes *lanes, int64_t pc, seep_view result, seep_view array, uint32_t bits,
                     seep_view index);
void seep_lanes_store(const seep_lanes *lanes, int64_t pc, seep_view array, uint32_t bits, seep_view index,
                      seep_view value);

/* Sends the active lanes whose guard is 0 to `target`. Returns the least `resume` of any lane. */
int64_t seep_lanes_branch(const seep_lanes *lanes, int64_t pc, seep_view guard, int64_t target);

size_t seep_lanes_active(const seep_lanes *lanes, int64_t pc);

/* Adds the active lanes to the dense table. */
void seep_lanes_accumulate(const seep_lanes *lanes, int64_t pc, const seep_dense *dense);

/* Copies `count` lanes of `source` to the end of `lanes`, with the field set and the weight scaled. */
void seep_lanes_spawn(seep_lanes *lanes, const seep_lanes *source, uint32_t words, seep_bitfield field,
                      int64_t value, double probability);

#endif
