/* Writes a program while running it on ranges.
 *
 * The model's variables are cells, each holding a constant or the program variable that has its value now.
 * So assignment writes no code, and where branches meet, only the cells that differ get a joining variable.
 * Every change is logged, to be undone at the end of a branch or when an attempt at a loop is given up. */
#ifndef SEEP_IR_BUILDER_H
#define SEEP_IR_BUILDER_H

#include "ir/program.h"

typedef struct seep_cell {
    seep_operand value;
    /* It stands for an array that lives in the program's own variables, and only its range means anything. */
    bool summary;
    uint32_t slot;      /* scratch */
    uint64_t consulted; /* when it was last read for more than to update itself */
} seep_cell;

/* What is known of a program variable at the point that the builder has reached. */
typedef struct seep_fact {
    seep_range range;
    seep_op op; /* it is op(a, b); MOVE if nothing is known */
    seep_operand a, b;
    /* It is the variable `origin`, which a loop carries, plus something in `drift`; or that is SEEP_NONE. */
    uint32_t origin;
    seep_range drift;
    uint32_t joins; /* the cell for which it joins the arms of a branch, or SEEP_NONE */
} seep_fact;

typedef struct seep_change {
    bool of_fact;
    uint32_t index; /* of the cell or the variable */
    seep_operand value;
} seep_change;

typedef struct seep_branch {
    seep_operand guard;
    uint32_t place;
    size_t log;       /* its length before the branch */
    size_t saved;     /* where the values that the first arm left start */
    size_t variables; /* how many there were before the branch */
    uint32_t tail;    /* the last instruction of the first arm */
    bool first_ends;  /* no run leaves the first arm */
} seep_branch;

typedef struct seep_builder {
    seep_context *context;
    seep_program *program;
    SEEP_VECTOR(uint32_t) next; /* the code is a list, so that an arm can be added to after its end */
    uint32_t tail;
    SEEP_VECTOR(seep_cell) cells;
    SEEP_VECTOR(seep_fact) facts;
    SEEP_VECTOR(seep_change) log;
    SEEP_VECTOR(seep_change) saved;
    SEEP_VECTOR(seep_branch) branches;
    bool ended;     /* no run gets here */
    bool declaring; /* a fault is an error at once */
} seep_builder;

typedef struct seep_mark {
    size_t code, variables, log, saved, branches;
    uint32_t tail;
} seep_mark;

void seep_builder_free(seep_builder *builder);

/* Puts the program's code in order. Nothing may be added afterwards. */
seep_status seep_builder_finish(seep_builder *builder);

seep_status seep_build_variable(seep_builder *builder, seep_range range, uint32_t *variable);
seep_status seep_build(seep_builder *builder, seep_instruction instruction);
seep_status seep_build_control(seep_builder *builder, seep_op op, seep_operand guard, uint32_t place);
seep_status seep_build_move(seep_builder *builder, uint32_t variable, seep_operand value, uint32_t place);

/* Adds `instruction` with a new variable of this range for its result. */
seep_status seep_build_value(seep_builder *builder, seep_instruction instruction, seep_range range,
                             seep_operand *value);

/* An operation from ADD to REAL_POWER, with no code if its result is known. */
seep_status seep_build_op(seep_builder *builder, seep_op op, seep_operand a, seep_operand b, uint32_t place,
                          seep_operand *value);

/* The operand with its range as known here; a constant if that is one value. */
seep_operand seep_builder_current(const seep_builder *builder, seep_operand operand);
seep_operand seep_builder_get(const seep_builder *builder, uint32_t cell);
seep_status seep_builder_set(seep_builder *builder, uint32_t cell, seep_operand value);

/* Narrows what is known, given that `guard` is not 0 (if `holds`) or is 0. */
seep_status seep_builder_assume(seep_builder *builder, seep_operand guard, bool holds);

/* Call these three round the arms of a branch. */
seep_status seep_build_if(seep_builder *builder, seep_operand guard, uint32_t place);
seep_status seep_build_else(seep_builder *builder);
seep_status seep_build_end_if(seep_builder *builder);

/* Appends to `saved` each cell that was set since the log had this length, with its value now. */
seep_status seep_builder_save(seep_builder *builder, size_t log);
void seep_builder_undo(seep_builder *builder, size_t log);

seep_mark seep_builder_mark(const seep_builder *builder);
void seep_builder_rewind(seep_builder *builder, const seep_mark *mark);

static inline bool seep_surely_true(seep_operand guard)
{
    return !seep_range_holds(guard.range, 0);
}

static inline bool seep_surely_false(seep_operand guard)
{
    return guard.range.low == 0 && guard.range.high == 0;
}

#endif
