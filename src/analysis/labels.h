/* Numbers and names for the outputs and the secrets of a model. A name is the values in order of declaration,
 * with spaces between. */
#ifndef SEEP_ANALYSIS_LABELS_H
#define SEEP_ANALYSIS_LABELS_H

#include "exact/exact.h"

/* A table of outcomes has keys of this many words: 1 for not ending, or 0 and then the outputs. */
static inline size_t seep_outcome_width(const seep_program *program)
{
    return 1 + program->outputs.count;
}

/* Fills an empty table with an engine's outcomes, under the engine's ids. */
seep_status seep_import_outcomes(seep_context *context, const seep_exact *engine, seep_keys *outcomes);

/* The columns of a matrix, in order of value. All zero is empty. */
typedef struct seep_headings {
    uint32_t *position;  /* by outcome */
    const char **labels; /* by position */
    seep_arena arena;
} seep_headings;

seep_status seep_order_columns(seep_context *context, const seep_keys *outcomes, seep_headings *columns);
void seep_headings_free(seep_context *context, seep_headings *columns);

/* Names the secrets within `bounds`, which has a range for each secret: "3", "201..250", or "*" for any
 * value. If the row's `mass` is more than theirs, the name says that it has others. */
void seep_name_secrets(const seep_program *program, const seep_range *bounds, double mass, seep_buffer *name);

#endif
