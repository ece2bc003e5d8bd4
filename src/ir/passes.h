/* Analyses and improvements of a linked program. Each improvement leaves it linked. */
#ifndef SEEP_IR_PASSES_H
#define SEEP_IR_PASSES_H

#include "ir/program.h"

/* For each instruction, the IF, ELSE or LOOP that opens the block that it lies in, or SEEP_NONE. The
 * markers of a branch or a loop lie in the block round it. The caller frees *parents. */
seep_status seep_find_parents(seep_context *context, const seep_program *program, uint32_t **parents);

/* Removes what can neither reach an output, nor fault, nor decide whether a run ends. */
seep_status seep_prune(seep_context *context, seep_program *program);

/* Delays independent work until it is needed, so that fewer values are alive at once. */
seep_status seep_schedule(seep_context *context, seep_program *program);

enum { SEEP_NO_PERIOD = 0 };

/* Tests against constants aside, a program cannot tell apart values that differ by a multiple of `length`. */
typedef struct seep_period {
    uint64_t length;
    bool tested; /* there are such tests */
} seep_period;

/* By variable. The caller frees *periods. */
seep_status seep_find_periods(seep_context *context, const seep_program *program, seep_period **periods);

/* Where a program cannot tell some values of a draw apart, draws one of them with the probability of them
 * all. Instructions keep their numbers. */
seep_status seep_coarsen_draws(seep_context *context, seep_program *program);

/* Precise analysis splits a secret at its tests unaided, and then has ranges to name its classes by. */
typedef enum seep_coarsening { SEEP_COARSEN_PERIODIC, SEEP_COARSEN_ALL } seep_coarsening;

/* The same for secrets that have too many values to take one by one. The priors then no longer give H(X). */
seep_status seep_coarsen_secrets(seep_context *context, seep_program *program, seep_coarsening which);

/* For each instruction, the first one that reads a secret and that a run can reach from there, or SEEP_NONE.
 * In a pruned program, none means that the output no longer depends on the secret. The caller frees *reads.
 */
seep_status seep_find_secret_reads(seep_context *context, const seep_program *program, uint32_t **reads);

#endif
