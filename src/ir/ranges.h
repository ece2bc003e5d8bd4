/* What each operation means on ranges of values. */
#ifndef SEEP_IR_RANGES_H
#define SEEP_IR_RANGES_H

#include "ir/program.h"

typedef struct seep_outcome {
    seep_range range; /* holds every result that is not a fault */
    bool may_fault;
} seep_outcome;

/* For an operation from MOVE to REAL_POWER. */
seep_outcome seep_op_outcome(seep_op op, seep_range a, seep_range b);

/* Narrows both ranges, given that the comparison `op` came out as `holds`. They may end up empty. */
void seep_op_assume(seep_op op, bool holds, seep_range *a, seep_range *b);

#endif
