/* Steps under construction, whose columns have no storage yet.
 *
 * A draft remembers its first failure and does nothing after it, so a run of calls needs one check at its
 * end. */
#ifndef SEEP_SAMPLE_DRAFT_H
#define SEEP_SAMPLE_DRAFT_H

#include "sample/kernels.h"

/* A row of a column, or a constant. All zero is the constant 0. */
typedef struct seep_value {
    uint32_t column; /* 0 for a constant */
    uint32_t row;
    int64_t constant;
} seep_value;

typedef struct seep_column {
    seep_width width;
    uint32_t rows;        /* an array has one for each element */
    bool rewritten;       /* more than one step may write it */
    uint32_t first, last; /* the steps that mention it; `first` is SEEP_NONE if none does */
} seep_column;

/* A step, with values in place of its columns. */
typedef struct seep_call {
    seep_value out, a, b, c;
    int64_t x, y;
    const void *data;
} seep_call;

enum { SEEP_STEP_COLUMNS = 4 };

/* What a step's `out`, `a`, `b` and `c` will point to. */
typedef struct seep_mentions {
    uint32_t columns[SEEP_STEP_COLUMNS], rows[SEEP_STEP_COLUMNS];
    uint32_t loop; /* the innermost that the step is in, or SEEP_NONE */
} seep_mentions;

typedef struct seep_draft {
    seep_context *context;
    const seep_kernels *kernels;
    seep_status status;
    SEEP_VECTOR(seep_step) steps;
    SEEP_VECTOR(seep_mentions) mentions; /* by step */
    SEEP_VECTOR(seep_column) columns;    /* the first is no column */
    SEEP_VECTOR(seep_loop) loops;
    uint32_t loop; /* that new steps are in */
} seep_draft;

seep_status seep_draft_start(seep_context *context, const seep_kernels *kernels, seep_draft *draft);
void seep_draft_free(seep_draft *draft);

static inline seep_value seep_value_of(int64_t constant)
{
    return (seep_value){.constant = constant};
}

static inline bool seep_value_is_constant(seep_value value)
{
    return value.column == 0;
}

/* The narrowest that holds the range. */
seep_width seep_width_for(seep_range range);
seep_width seep_draft_width(const seep_draft *draft, seep_value value);

/* Whether no later step can change the value. */
bool seep_draft_is_stable(const seep_draft *draft, seep_value value);

/* A column for one step to write, and one for several. */
seep_value seep_draft_temporary(seep_draft *draft, seep_width width);
seep_value seep_draft_storage(seep_draft *draft, seep_width width, uint32_t rows);

/* Both append a step. The first returns its number. */
uint32_t seep_draft_step(seep_draft *draft, seep_kernel *kernel, seep_call call);
void seep_draft_kernel(seep_draft *draft, seep_kernel_id id, seep_width width, seep_call call);

/* Makes an earlier step jump to the next one that is appended. */
void seep_draft_land(seep_draft *draft, uint32_t jump);

/* Calls a kernel with a new column as its `out`, and with `a` and `b` as they are. */
seep_value seep_draft_compute(seep_draft *draft, seep_kernel_id id, seep_width width, seep_call call);

/* Calls a kernel on a and b, which it first brings to the width. */
seep_value seep_draft_binary(seep_draft *draft, seep_kernel_id id, seep_width width, seep_value a,
                             seep_value b);

/* The same, for the first kernel of a pair whose second takes a constant. */
seep_value seep_draft_commutative(seep_draft *draft, seep_kernel_id id, seep_width width, seep_value a,
                                  seep_value b);
seep_value seep_draft_subtract(seep_draft *draft, seep_width width, seep_value a, seep_value b);

/* The value as a column of that width, cut short or extended. */
seep_value seep_draft_column(seep_draft *draft, seep_value value, seep_width width);
void seep_draft_copy(seep_draft *draft, seep_value to, seep_value from);

/* Masks, or the constant 0 or 1, for whether a value lies in a range. The range may be empty. */
seep_value seep_draft_inside(seep_draft *draft, seep_value value, seep_range range);
seep_value seep_draft_outside(seep_draft *draft, seep_value value, seep_range range);

/* out := condition ? yes : no. Returns `out`. */
seep_value seep_draft_select(seep_draft *draft, seep_value out, seep_value condition, seep_value yes,
                             seep_value no);

#endif
