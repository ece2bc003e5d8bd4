/* Compiles a sampler's job to a draft, in one pass over the program.
 *
 * Code that cannot fault is computed for every lane, whichever branch its run took. Masks come in only where
 * that would do harm: a write that other runs must not see, a fault, a loop, a return. */
#ifndef SEEP_SAMPLE_COMPILER_H
#define SEEP_SAMPLE_COMPILER_H

#include "sample/draft.h"
#include "sample/sampler.h"

/* `counts` gives the layout of the keys. Steps point into `arena` and into what the job points to. */
seep_status seep_compile(seep_draft *draft, const seep_sampler_job *job, const seep_counts *counts,
                         seep_arena *arena);

/* The rest is shared by the compiler's files. */

/* Times order the instructions, with room before them. */
enum { SEEP_TIME_OF_PROGRAM, SEEP_TIME_OF_INPUTS, SEEP_TIME_OF_CODE };

/* The whole program, a branch or a loop. */
typedef struct seep_scope {
    uint32_t opened;      /* a time */
    uint32_t loop_closes; /* when the innermost loop round it ends, or SEEP_NONE */
    uint32_t jump;        /* the step that jumps past it, or SEEP_NONE */
    bool branch;
    bool inverted;        /* it is taken where the condition is 0 */
    seep_value condition; /* of a branch; right only for the runs of the scope round it */
    seep_value mask;      /* a constant until something needs it */
    bool left;            /* runs may have ended in it */
    bool stale;           /* the mask may still hold those */
} seep_scope;

/* What the compiler knows of a variable. An array has all but `last_read` at its first element. */
typedef struct seep_binding {
    seep_value value;
    seep_value
        home; /* where it is kept across jumps while it is still to be written; a constant if nowhere */
    uint32_t first_write, last_write, last_read; /* times; 0 for none */
    bool output;
    bool pending; /* it is in the list of that name */
} seep_binding;

typedef struct seep_compiler {
    seep_draft *draft;
    const seep_program *program;
    seep_arena *arena;
    uint32_t now;       /* the time of the instruction at hand */
    uint32_t last_exit; /* the last time that runs may have ended */
    SEEP_VECTOR(seep_scope) scopes;
    seep_binding *bindings;          /* by variable */
    SEEP_VECTOR(uint32_t) pending;   /* variables that will be written again, and are not at home */
    const seep_segment **cumulative; /* by distribution, once seep_control_choose needs it */
    seep_value alive;                /* the mask of the runs that have not ended */
    seep_value passes;               /* of loops, since the last audit */
} seep_compiler;

/* scopes.c */

seep_status seep_compile_open_program(seep_compiler *compiler, bool loops);
seep_status seep_compile_control(seep_compiler *compiler, const seep_instruction *instruction);

/* The mask of the runs that reach the instruction at hand. */
seep_value seep_compile_mask(seep_compiler *compiler);

/* variables.c */

void seep_compile_find_uses(seep_compiler *compiler);
seep_value seep_compile_read(seep_compiler *compiler, seep_operand operand);
void seep_compile_write(seep_compiler *compiler, uint32_t variable, seep_value value);
seep_value seep_compile_load(seep_compiler *compiler, const seep_instruction *instruction);
seep_value seep_compile_lookup(seep_compiler *compiler, const seep_instruction *instruction,
                               seep_width width);
void seep_compile_store(seep_compiler *compiler, const seep_instruction *instruction);

/* A value that no later step changes. */
seep_value seep_compile_snapshot(seep_compiler *compiler, seep_value value);

/* Sends the pending variables home. It must come before each jump and each place that a jump goes to. */
void seep_compile_settle(seep_compiler *compiler);

/* operations.c and draws.c. The result need only be right when cut to `width`. */

seep_value seep_compile_operation(seep_compiler *compiler, const seep_instruction *instruction,
                                  seep_width width);
seep_value seep_compile_draw(seep_compiler *compiler, const seep_instruction *instruction, seep_width width);

/* Has the instruction checked for a fault on a and b, in those of the `suspects` that reach it. */
void seep_compile_check(seep_compiler *compiler, const seep_instruction *instruction, seep_value suspects,
                        seep_value a, seep_value b);
seep_value seep_compile_comparison(seep_draft *draft, seep_op op, seep_value a, seep_value b);

#endif
