/* Derives jumps from the nesting, and lifetimes from the mentions. */
#include "ir/program.h"

typedef SEEP_VECTOR(uint32_t) pc_stack;

static bool closes(seep_op op, seep_op open)
{
    return (op == SEEP_OP_ELSE && open == SEEP_OP_IF) || (op == SEEP_OP_END_IF && open == SEEP_OP_ELSE) ||
           (op == SEEP_OP_WHILE && open == SEEP_OP_LOOP) || (op == SEEP_OP_REPEAT && open == SEEP_OP_WHILE);
}

static seep_status malformed(seep_context *context, size_t pc)
{
    return seep_fail(context, SEEP_ERROR_SYSTEM, "internal error: instruction %zu is malformed", pc);
}

static seep_status link_jumps(seep_context *context, seep_program *program, pc_stack *open)
{
    seep_instruction *code = program->code.items;
    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        const seep_op op = code[pc].op;
        if (op < SEEP_OP_IF || op > SEEP_OP_REPEAT)
            continue;
        if (op != SEEP_OP_IF && op != SEEP_OP_LOOP &&
            (open->count == 0 || !closes(op, code[open->items[open->count - 1]].op)))
            return malformed(context, pc);
        if (op != SEEP_OP_END_IF && op != SEEP_OP_REPEAT) {
            SEEP_TRY(SEEP_PUSH(context, open, pc));
            continue;
        }
        const uint32_t middle = open->items[--open->count], start = open->items[--open->count];
        code[start].link = op == SEEP_OP_END_IF ? middle : pc;
        code[middle].link = pc;
        code[pc].link = start;
    }
    if (open->count > 0 || program->code.count == 0 || code[program->code.count - 1].op != SEEP_OP_RETURN)
        return malformed(context, program->code.count);
    return SEEP_OK;
}

/* A value that enters a loop from outside is needed again on each pass. */
static void mention(seep_program *program, uint32_t storage, uint32_t pc, const pc_stack *loops)
{
    seep_variable *variable = &program->variables.items[storage];
    const bool given = variable->first == 0 && variable->last == 0;
    variable->first = SEEP_MIN(variable->first, pc);
    variable->last = SEEP_MAX(variable->last, pc);
    for (size_t i = 0; i < loops->count; i++) {
        if (loops->items[i] > variable->first || given) {
            variable->last = SEEP_MAX(variable->last, program->code.items[loops->items[i]].link);
            return;
        }
    }
}

static seep_status find_lifetimes(seep_context *context, seep_program *program, pc_stack *loops)
{
    seep_variable *variables = program->variables.items;
    for (size_t i = 0; i < program->variables.count; i++) {
        variables[i].first = i < program->secrets.count ? 0 : SEEP_NONE;
        variables[i].last = 0;
    }
    for (size_t i = 0; i < program->inputs.count; i++)
        variables[seep_storage_of(program, program->inputs.items[i])].first = 0;

    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        const seep_instruction *instruction = &program->code.items[pc];
        if (instruction->op == SEEP_OP_LOOP)
            SEEP_TRY(SEEP_PUSH(context, loops, pc));
        if (instruction->op == SEEP_OP_REPEAT)
            loops->count--;
        uint32_t storage[SEEP_MOST_MENTIONS];
        const size_t count = seep_instruction_storage(program, instruction, storage);
        for (size_t i = 0; i < count; i++)
            mention(program, storage[i], pc, loops);
    }
    for (size_t i = 0; i < program->outputs.count; i++)
        mention(program, seep_storage_of(program, program->outputs.items[i]),
                (uint32_t)program->code.count - 1, loops);
    for (uint32_t i = 0; i < program->variables.count; i++) {
        variables[i].first = variables[seep_storage_of(program, i)].first;
        variables[i].last = variables[seep_storage_of(program, i)].last;
    }
    return SEEP_OK;
}

seep_status seep_program_link(seep_context *context, seep_program *program)
{
    pc_stack stack = {0};
    seep_status status = link_jumps(context, program, &stack);
    if (status == SEEP_OK)
        status = find_lifetimes(context, program, &stack);
    seep_free(context, stack.items);
    return status;
}
