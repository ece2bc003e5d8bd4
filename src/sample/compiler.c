#include "sample/compiler.h"

#include "sample/control.h"

static seep_value spread(seep_draft *draft, seep_range range, const int64_t *values, size_t stride)
{
    return seep_draft_compute(draft, SEEP_KERNEL_SPREAD, seep_width_for(range),
                              (seep_call){.x = (int64_t)stride, .data = values});
}

static void compile_inputs(seep_compiler *compiler, const seep_sampler_job *job)
{
    const seep_program *program = compiler->program;
    compiler->now = SEEP_TIME_OF_INPUTS;
    for (size_t i = 0; i < program->inputs.count; i++) {
        const uint32_t input = program->inputs.items[i];
        const seep_variable *variable = &program->variables.items[input];
        if (variable->array == SEEP_NONE && compiler->bindings[input].last_read == 0)
            continue;
        seep_compile_write(compiler, input,
                           job->strata == 1 ? seep_value_of(job->inputs[i])
                                            : spread(compiler->draft, variable->range, job->inputs + i,
                                                     program->inputs.count));
    }
}

static seep_value compile_result(seep_compiler *compiler, const seep_instruction *instruction)
{
    const seep_width width = seep_width_for(compiler->program->variables.items[instruction->result].range);
    if (instruction->op == SEEP_OP_LOAD)
        return seep_compile_load(compiler, instruction);
    if (instruction->op == SEEP_OP_LOOKUP)
        return seep_compile_lookup(compiler, instruction, width);
    if (seep_op_draws(instruction->op))
        return seep_compile_draw(compiler, instruction, width);
    return seep_compile_operation(compiler, instruction, width);
}

static seep_status compile_code(seep_compiler *compiler)
{
    const seep_instruction *instruction = compiler->program->code.items;
    compiler->now = SEEP_TIME_OF_CODE;
    for (; instruction->op != SEEP_OP_RETURN || compiler->scopes.count > 1; instruction++, compiler->now++) {
        if (seep_op_controls(instruction->op))
            SEEP_TRY(seep_compile_control(compiler, instruction));
        else if (instruction->op == SEEP_OP_STORE)
            seep_compile_store(compiler, instruction);
        else
            seep_compile_write(compiler, instruction->result, compile_result(compiler, instruction));
        SEEP_TRY(compiler->draft->status);
    }
    return SEEP_OK;
}

/* A word is packed from its low end, in lanes that widen as it fills. */
static seep_value pack_field(seep_draft *draft, seep_value word, const seep_field *field, seep_value value)
{
    const uint32_t bits = field->shift + seep_range_bits(field->range);
    const seep_width width = bits == 64 ? SEEP_64 : seep_width_for((seep_range){0, INT64_MAX >> (63 - bits)});
    if (field->shift == 0)
        return seep_draft_subtract(draft, width, value, seep_value_of(field->range.low));
    seep_call call = {.x = field->range.low, .y = (int64_t)(UINT64_C(1) << field->shift)};
    call.a = seep_draft_column(draft, word, width);
    call.b = seep_draft_column(draft, value, width);
    return seep_draft_compute(draft, SEEP_KERNEL_PACK, width, call);
}

/* The last field, which tells whether a run was cut off, is left at 0. */
static void compile_keys(seep_compiler *compiler, const seep_counts *counts, seep_value stratum)
{
    seep_draft *draft = compiler->draft;
    const seep_field *fields = seep_counts_layout(counts);
    const size_t cut_off = seep_counts_fields(counts) - 1;
    seep_value word = seep_value_of(0);
    for (size_t i = cut_off + 1; i-- > 0;) {
        if (i < cut_off && seep_range_span(fields[i].range) > 0) {
            const seep_value value =
                i == 0 ? stratum
                       : seep_compile_read(compiler, (seep_operand){fields[i].range,
                                                                    compiler->program->outputs.items[i - 1]});
            word = pack_field(draft, word, &fields[i], value);
        }
        if (i == 0 || fields[i - 1].word != fields[i].word) {
            const seep_width width = seep_draft_width(draft, word);
            const seep_call call = {.a = seep_draft_column(draft, word, width),
                                    .x = fields[i].word,
                                    .y = (int64_t)seep_counts_width(counts)};
            seep_draft_kernel(draft, SEEP_KERNEL_EMIT, width, call);
            word = seep_value_of(0);
        }
    }
}

static seep_status compile_job(seep_compiler *compiler, const seep_sampler_job *job,
                               const seep_counts *counts)
{
    seep_draft *draft = compiler->draft;
    const seep_field *fields = seep_counts_layout(counts);
    SEEP_TRY(SEEP_NEW(draft->context, compiler->bindings, job->program->variables.count));
    SEEP_TRY(SEEP_NEW(draft->context, compiler->cumulative, job->program->distributions.count));
    seep_compile_find_uses(compiler);
    SEEP_TRY(seep_compile_open_program(compiler, fields[seep_counts_fields(counts) - 1].range.high > 0));
    const seep_value stratum = job->strata > 1 ? spread(draft, fields[0].range, NULL, 0) : seep_value_of(0);
    compile_inputs(compiler, job);
    SEEP_TRY(compile_code(compiler));
    compile_keys(compiler, counts, stratum);
    seep_draft_step(draft, seep_control_stop, (seep_call){0});
    return draft->status;
}

seep_status seep_compile(seep_draft *draft, const seep_sampler_job *job, const seep_counts *counts,
                         seep_arena *arena)
{
    seep_compiler compiler = {.draft = draft, .program = job->program, .arena = arena};
    const seep_status status = compile_job(&compiler, job, counts);
    seep_free(draft->context, compiler.scopes.items);
    seep_free(draft->context, compiler.bindings);
    seep_free(draft->context, compiler.pending.items);
    seep_free(draft->context, compiler.cumulative);
    return status;
}
