/* Runs the parts of lowering in order, again if an attempt finds an array that must live in memory. */
#include "ir/lowering.h"
#include "ir/passes.h"

#include <inttypes.h>

static void mark_arrays(seep_lowering *lowering)
{
    seep_variable *variables = lowering->builder.program->variables.items;
    for (size_t i = 0; i < lowering->ast->symbols.count; i++) {
        const seep_binding *binding = &lowering->bindings[i];
        for (uint32_t j = 0; lowering->lessons->in_memory[i] && j < binding->cell_count; j++) {
            variables[binding->variable + j].array = binding->variable;
            variables[binding->variable + j].length = binding->cell_count;
        }
    }
}

/* A variable that is only moved or stored into holds just what the code that was kept puts there. */
static void settle_ranges(seep_program *program)
{
    seep_variable *variables = program->variables.items;
    for (uint32_t i = (uint32_t)program->secrets.count; i < program->variables.count; i++)
        if (variables[i].array != SEEP_NONE)
            variables[i].range = SEEP_NO_VALUE;
    for (size_t i = 0; i < program->outputs.count; i++)
        variables[program->outputs.items[i]].range = SEEP_NO_VALUE;
    SEEP_FOR_EACH (const seep_instruction, at, &program->code) {
        if (at->op != SEEP_OP_MOVE && at->op != SEEP_OP_STORE)
            continue;
        const bool stores = at->op == SEEP_OP_STORE;
        seep_range *range = &variables[seep_storage_of(program, stores ? at->link : at->result)].range;
        *range = seep_range_union(*range, stores ? at->b.range : at->a.range);
    }
    for (uint32_t i = 0; i < program->variables.count; i++) {
        const seep_range range = variables[seep_storage_of(program, i)].range;
        variables[i].range = range.low <= range.high ? range : (seep_range){0, 0};
    }
}

/* The range of an array's element may have been assumed wider than all that is stored in it. */
static void confine(const seep_program *program, seep_operand *operand)
{
    if (seep_is_constant(*operand))
        return;
    const seep_range held = program->variables.items[operand->variable].range;
    const seep_range both = seep_range_intersection(operand->range, held);
    operand->range = both.low <= both.high ? both : held;
}

static seep_status collect_remarks(seep_lowering *lowering)
{
    seep_lowered *lowered = lowering->lowered;
    SEEP_TRY(SEEP_NEW(lowering->builder.context, lowered->remarks, lowering->ast->statement_count));
    for (size_t i = 0; i < lowering->assignments.count; i++) {
        const seep_assignment *copy = &lowering->assignments.items[i];
        seep_remark *remark = &lowered->remarks[copy->statement];
        remark->range = remark->copies++ > 0 ? seep_range_union(remark->range, copy->range) : copy->range;
    }
    return SEEP_OK;
}

static seep_status lower_model(seep_lowering *lowering)
{
    seep_builder *builder = &lowering->builder;
    seep_program *program = builder->program;
    SEEP_TRY(SEEP_NEW(builder->context, lowering->bindings, lowering->ast->symbols.count));
    lowering->logic_cell = (uint32_t)builder->cells.count;
    SEEP_TRY(SEEP_PUSH(builder->context, &builder->cells, (seep_cell){.value = seep_constant(0)}));
    SEEP_TRY(seep_lower_declarations(lowering));
    SEEP_TRY(seep_lower_block(lowering, lowering->ast->body));
    if (!builder->ended || program->code.items[builder->tail].op != SEEP_OP_RETURN)
        SEEP_TRY(seep_lower_return(lowering, (uint32_t)program->source.length));
    if (lowering->lessons->again)
        return SEEP_OK;
    SEEP_TRY(seep_builder_finish(builder));
    mark_arrays(lowering);
    settle_ranges(program);
    for (size_t pc = 0; pc < program->code.count; pc++) {
        confine(program, &program->code.items[pc].a);
        confine(program, &program->code.items[pc].b);
    }
    return lowering->request->remarks ? collect_remarks(lowering) : SEEP_OK;
}

static seep_status attempt(seep_context *context, const seep_ast *ast, const seep_lower_request *request,
                           seep_lessons *lessons, seep_lowered *lowered)
{
    seep_lowered_free(context, lowered);
    lowered->program = (seep_program){.source = ast->source, .most_steps = request->most_steps};
    lessons->again = false;
    seep_lowering lowering = {.builder = {.context = context, .program = &lowered->program},
                              .ast = ast,
                              .request = request,
                              .lessons = lessons,
                              .lowered = lowered,
                              .updated_cell = SEEP_NONE};
    const seep_status status = lower_model(&lowering);
    seep_builder_free(&lowering.builder);
    seep_free(context, lowering.bindings);
    seep_free(context, lowering.assignments.items);
    seep_arena_free(context, &lowering.arena);
    return status;
}

static seep_status check_abstractions(seep_context *context, const seep_program *program)
{
    uint32_t *reads = NULL;
    SEEP_TRY(seep_find_secret_reads(context, program, &reads));
    const seep_instruction *code = program->code.items;
    size_t pc = 0;
    while (pc < program->code.count &&
           !(code[pc].op == SEEP_OP_CUT && code[pc].link && reads[pc] != SEEP_NONE))
        pc++;
    const uint32_t read = pc < program->code.count ? reads[pc] : SEEP_NONE;
    seep_free(context, reads);
    if (read == SEEP_NONE)
        return SEEP_OK;
    return seep_fail_at(context, &program->source, code[pc].place,
                        "simulate-abs would give a wrong answer here, since the output still depends on the "
                        "secret (see line %" PRIu32 "); write simulate instead, or move it past that use",
                        seep_source_line(&program->source, code[read].place));
}

static seep_status lower(seep_context *context, const seep_ast *ast, const seep_lower_request *request,
                         seep_lessons *lessons, seep_lowered *lowered)
{
    SEEP_TRY(SEEP_NEW(context, lessons->in_memory, ast->symbols.count));
    SEEP_TRY(SEEP_NEW(context, lessons->rolled, ast->statement_count));
    do {
        memset(lessons->rolled, 0, ast->statement_count * sizeof *lessons->rolled);
        SEEP_TRY(attempt(context, ast, request, lessons, lowered));
    } while (lessons->again);
    SEEP_TRY(seep_program_link(context, &lowered->program));
    SEEP_TRY(seep_prune(context, &lowered->program));
    SEEP_TRY(seep_schedule(context, &lowered->program));
    return request->cuts ? check_abstractions(context, &lowered->program) : SEEP_OK;
}

seep_status seep_lower(seep_context *context, const seep_ast *ast, const seep_lower_request *request,
                       seep_lowered *lowered)
{
    seep_lessons lessons = {0};
    *lowered = (seep_lowered){0};
    seep_begin_phase(context, "lowering the model");
    const seep_status status = lower(context, ast, request, &lessons, lowered);
    seep_free(context, lessons.in_memory);
    seep_free(context, lessons.rolled);
    if (status != SEEP_OK)
        seep_lowered_free(context, lowered);
    return status;
}

void seep_lowered_free(seep_context *context, seep_lowered *lowered)
{
    seep_program_free(context, &lowered->program);
    seep_free(context, lowered->remarks);
    *lowered = (seep_lowered){0};
}
