/* The state that the parts of lowering share. */
#ifndef SEEP_IR_LOWERING_H
#define SEEP_IR_LOWERING_H

#include "ir/builder.h"
#include "ir/lower.h"

typedef struct seep_axis {
    int64_t first;
    uint32_t length, stride;
} seep_axis;

/* An element of a variable or, if `depth` is below its rank, a part of it. */
typedef struct seep_reference {
    const seep_symbol *symbol; /* never an alias */
    uint32_t depth;
    seep_operand offset;
} seep_reference;

/* What a name stands for. */
typedef struct seep_binding {
    int64_t value; /* of a constant */
    bool real, floored;

    seep_axis *axes;
    uint32_t cell, cell_count;
    bool wide;
    uint32_t variable; /* the first of its own, if it is a secret, an observable or in memory */
    uint32_t table;    /* where its values were last put in the program's tables, plus 1 */

    seep_reference alias;
} seep_binding;

typedef struct seep_assignment {
    uint32_t statement;
    seep_range range;
} seep_assignment;

/* What one attempt at lowering hands to the next. */
typedef struct seep_lessons {
    bool *in_memory; /* by symbol id: it is indexed by values that only a run knows */
    bool *rolled;    /* by statement id: unrolling it failed */
    bool again;      /* this attempt has found an array that must be in memory, and is void */
} seep_lessons;

typedef struct seep_lowering {
    seep_builder builder;
    const seep_ast *ast;
    const seep_lower_request *request;
    seep_lessons *lessons;
    seep_lowered *lowered;
    seep_binding *bindings; /* by symbol id */
    seep_arena arena;
    SEEP_VECTOR(seep_assignment) assignments; /* one for each copy of a statement, if remarks are wanted */
    uint32_t logic_cell;                      /* holds the value of && and || across their branch */
    uint32_t updated_cell;                    /* that the present statement assigns, if known; or SEEP_NONE */
    uint64_t reads;                           /* of cells: the clock for `consulted` */
    uint32_t loop_depth;                      /* in loops that stay loops */
    uint64_t effort, wasted_effort;           /* statements and cells gone through, kept and given up */
    uint64_t fingerprint;                     /* of the constants read from variables; 0 if there were none */
} seep_lowering;

#define seep_lowering_fail(lowering, place, ...) \
    seep_fail_at((lowering)->builder.context, &(lowering)->ast->source, place, __VA_ARGS__)

static inline seep_binding *seep_binding_of(const seep_lowering *lowering, const seep_symbol *symbol)
{
    return &lowering->bindings[symbol->id];
}

/* Whether the elements are program variables, written and read in place, and not cells. */
static inline bool seep_in_memory(const seep_lowering *lowering, const seep_symbol *symbol)
{
    return symbol->role != SEEP_ROLE_SECRET && lowering->lessons->in_memory[symbol->id];
}

/* declarations.c */
seep_status seep_lower_declarations(seep_lowering *lowering);

/* priors.c: adds the distribution of a secret or private variable to the program. */
seep_status seep_lower_prior(seep_lowering *lowering, const seep_symbol *symbol, uint32_t *distribution);

/* expressions.c */
seep_status seep_lower_integer(seep_lowering *lowering, const seep_expr *expr, seep_operand *value);
seep_status seep_lower_real(seep_lowering *lowering, const seep_expr *expr, seep_operand *value);
seep_status seep_lower_constant(seep_lowering *lowering, const seep_expr *expr, int64_t *value);

/* storage.c */
const seep_symbol *seep_root_symbol(const seep_expr *expr);
seep_status seep_lower_reference(seep_lowering *lowering, const seep_expr *expr, seep_reference *reference);
seep_status seep_reference_step(seep_lowering *lowering, seep_reference *reference, seep_operand position,
                                uint32_t place);
seep_status seep_lower_load(seep_lowering *lowering, const seep_reference *from, uint32_t place,
                            seep_operand *value);
seep_status seep_lower_store(seep_lowering *lowering, const seep_reference *to, seep_operand value,
                             uint32_t place);
seep_operand seep_read_cell(seep_lowering *lowering, uint32_t cell);

/* statements.c */
seep_status seep_lower_block(seep_lowering *lowering, const seep_stmt *first);
seep_status seep_lower_return(seep_lowering *lowering, uint32_t place);

/* loops.c */
seep_status seep_lower_loop(seep_lowering *lowering, const seep_stmt *statement);

#endif
