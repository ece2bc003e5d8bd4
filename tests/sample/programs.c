#include "sample/programs.h"

#include <stdlib.h>

const char *const instruction_sets[3] = {"baseline", "avx2", "avx512"};

void give_up(const char *call)
{
    ck_abort_msg("%s: %s", call, test_context->error.message);
    abort();
}

seep_program empty_program(void)
{
    return (seep_program){.source = {.name = "test", .text = "list", .length = 4}, .most_steps = UINT64_MAX};
}

uint32_t add_variable(seep_program *program, seep_range range)
{
    MUST(SEEP_PUSH(test_context, &program->variables, (seep_variable){.range = range, .array = SEEP_NONE}));
    return (uint32_t)program->variables.count - 1;
}

uint32_t add_array(seep_program *program, seep_range range, uint32_t length)
{
    const uint32_t first = (uint32_t)program->variables.count;
    const seep_variable element = {.range = range, .array = first, .length = length};
    for (uint32_t i = 0; i < length; i++)
        MUST(SEEP_PUSH(test_context, &program->variables, element));
    return first;
}

seep_operand add_input(seep_program *program, seep_range range)
{
    const uint32_t variable = add_variable(program, range);
    MUST(SEEP_PUSH(test_context, &program->inputs, variable));
    return operand_of(program, variable);
}

seep_operand operand_of(const seep_program *program, uint32_t variable)
{
    return (seep_operand){program->variables.items[variable].range, variable};
}

seep_instruction *emit(seep_program *program, seep_op op, uint32_t result, seep_operand a, seep_operand b)
{
    MUST(SEEP_PUSH(test_context, &program->code,
                   (seep_instruction){.op = op, .result = result, .a = a, .b = b}));
    return &program->code.items[program->code.count - 1];
}

seep_instruction *emit_control(seep_program *program, seep_op op, seep_operand a)
{
    return emit(program, op, SEEP_NONE, a, seep_constant(0));
}

void emit_mark(seep_program *program, seep_op op)
{
    emit_control(program, op, seep_constant(0));
}

void emit_move(seep_program *program, uint32_t result, seep_operand a)
{
    emit(program, SEEP_OP_MOVE, result, a, seep_constant(0));
}

seep_operand compute(seep_program *program, seep_op op, seep_operand a, seep_operand b, seep_range range)
{
    const uint32_t result = add_variable(program, range);
    emit(program, op, result, a, b);
    return operand_of(program, result);
}

void finish_with(seep_program *program, seep_operand output)
{
    MUST(SEEP_PUSH(test_context, &program->outputs, output.variable));
    emit_mark(program, SEEP_OP_RETURN);
    MUST(seep_program_link(test_context, program));
}

seep_sampler *new_sampler(const seep_sampler_job *job, const char *instruction_set)
{
    seep_sampler *sampler = NULL;
    ck_assert_int_eq(setenv("SEEP_ISA", instruction_set, 1), 0);
    MUST(seep_sampler_new(test_context, job, &sampler));
    return sampler;
}

seep_tally drain(seep_counts *counts)
{
    seep_tally tally = {.width = seep_counts_width(counts)};
    MUST(seep_counts_drain(counts, &tally));
    return tally;
}

bool same_tallies(const seep_tally *a, const seep_tally *b)
{
    return a->count == b->count &&
           (a->count == 0 || memcmp(a->words, b->words, a->count * (a->width + 1) * sizeof *a->words) == 0);
}
