/* Builds programs for the sampler by hand, and runs them. Any failure ends the test. */
#ifndef SEEP_TESTS_SAMPLE_PROGRAMS_H
#define SEEP_TESTS_SAMPLE_PROGRAMS_H

#include "support/test.h"

#include "sample/sampler.h"

/* Cheaper than ASSERT_OK, which tells the runner of every success. */
#define MUST(call) ((call) == SEEP_OK ? (void)0 : give_up(#call))
_Noreturn void give_up(const char *call);

extern const char *const instruction_sets[3];

seep_program empty_program(void);
uint32_t add_variable(seep_program *program, seep_range range);
uint32_t add_array(seep_program *program, seep_range range, uint32_t length);
seep_operand add_input(seep_program *program, seep_range range);
seep_operand operand_of(const seep_program *program, uint32_t variable);

/* These return the new instruction, which is valid until the next. */
seep_instruction *emit(seep_program *program, seep_op op, uint32_t result, seep_operand a, seep_operand b);
seep_instruction *emit_control(seep_program *program, seep_op op, seep_operand a);
void emit_mark(seep_program *program, seep_op op);
void emit_move(seep_program *program, uint32_t result, seep_operand a);

/* Computes into a new variable. */
seep_operand compute(seep_program *program, seep_op op, seep_operand a, seep_operand b, seep_range range);

/* Ends a program with one more output, and links it. */
void finish_with(seep_program *program, seep_operand output);

seep_sampler *new_sampler(const seep_sampler_job *job, const char *instruction_set);
seep_tally drain(seep_counts *counts);
bool same_tallies(const seep_tally *a, const seep_tally *b);

#endif
