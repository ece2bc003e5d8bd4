/* Where variables are kept, and which lanes a write may touch.
 *
 * Between jumps a variable is only a name for the last value that it was given, so a move costs nothing and a
 * join costs one selection. It gets a column of its own, its home, if it is written again after a jump. An
 * array is always at home. */
#include "sample/compiler.h"

/* The lanes that a write is for. */
typedef struct guard {
    seep_value condition; /* a constant if it is for all */
    bool inverted;
} guard;

static uint32_t owner_of(const seep_compiler *compiler, uint32_t variable)
{
    const uint32_t array = compiler->program->variables.items[variable].array;
    return array == SEEP_NONE ? variable : array;
}

static seep_width width_of(const seep_compiler *compiler, uint32_t variable)
{
    return seep_width_for(compiler->program->variables.items[variable].range);
}

void seep_compile_find_uses(seep_compiler *compiler)
{
    const seep_program *program = compiler->program;
    seep_binding *bindings = compiler->bindings;
    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        const seep_instruction *instruction = &program->code.items[pc];
        const uint32_t time = pc + SEEP_TIME_OF_CODE;
        if (!seep_is_constant(instruction->a))
            bindings[instruction->a.variable].last_read = time;
        if (!seep_is_constant(instruction->b))
            bindings[instruction->b.variable].last_read = time;
        if (!seep_op_controls(instruction->op) && instruction->op != SEEP_OP_STORE)
            bindings[instruction->result].last_write = time;
    }
    for (size_t i = 0; i < program->outputs.count; i++) {
        bindings[program->outputs.items[i]].last_read = SEEP_NONE;
        bindings[owner_of(compiler, program->outputs.items[i])].output = true;
    }
}

static seep_value home_of(seep_compiler *compiler, uint32_t variable)
{
    const seep_variable *declared = &compiler->program->variables.items[variable];
    const uint32_t owner = owner_of(compiler, variable);
    seep_binding *binding = &compiler->bindings[owner];
    if (seep_value_is_constant(binding->home)) {
        const uint32_t rows = declared->array == SEEP_NONE ? 1 : declared->length;
        binding->home = seep_draft_storage(compiler->draft, width_of(compiler, owner), rows);
    }
    return (seep_value){.column = binding->home.column, .row = variable - owner};
}

seep_value seep_compile_read(seep_compiler *compiler, seep_operand operand)
{
    if (seep_is_constant(operand) || operand.range.low == operand.range.high)
        return seep_value_of(operand.range.low);
    if (compiler->program->variables.items[operand.variable].array != SEEP_NONE)
        return home_of(compiler, operand.variable);
    return compiler->bindings[operand.variable].value;
}

seep_value seep_compile_snapshot(seep_compiler *compiler, seep_value value)
{
    seep_draft *draft = compiler->draft;
    if (seep_draft_is_stable(draft, value))
        return value;
    const seep_value copy = seep_draft_temporary(draft, seep_draft_width(draft, value));
    seep_draft_copy(draft, copy, value);
    return copy;
}

void seep_compile_settle(seep_compiler *compiler)
{
    for (size_t i = 0; i < compiler->pending.count; i++) {
        const uint32_t variable = compiler->pending.items[i];
        seep_binding *binding = &compiler->bindings[variable];
        binding->pending = false;
        if (binding->last_write > compiler->now) {
            seep_draft_copy(compiler->draft, home_of(compiler, variable), binding->value);
            binding->value = binding->home;
        }
    }
    compiler->pending.count = 0;
}

/* A write must spare the lanes that hold a value which is still needed. Those all belong to the smallest
 * scope that holds the writes so far, except that a run which has ended still needs its outputs. */
static guard guard_for(seep_compiler *compiler, uint32_t variable)
{
    const seep_scope *scope = &compiler->scopes.items[compiler->scopes.count - 1];
    seep_binding *binding = &compiler->bindings[owner_of(compiler, variable)];
    if (binding->first_write == 0) {
        /* Runs that left a loop on an earlier pass hold a value too, as if it had been written before. */
        const bool held = compiler->program->variables.items[variable].array != SEEP_NONE ||
                          SEEP_MAX(binding->last_read, binding->last_write) > scope->loop_closes;
        binding->first_write = held ? SEEP_TIME_OF_INPUTS : compiler->now;
        if (held)
            binding->value = home_of(compiler, variable);
    }
    if (!binding->output || compiler->last_exit < binding->first_write) {
        if (binding->first_write > scope->opened)
            return (guard){0};
        if (scope->branch && binding->first_write > scope[-1].opened)
            return (guard){scope->condition, scope->inverted};
    }
    return (guard){.condition = seep_compile_mask(compiler)};
}

static seep_value merge(seep_draft *draft, seep_value out, guard lanes, seep_value given, seep_value others)
{
    return lanes.inverted ? seep_draft_select(draft, out, lanes.condition, others, given)
                          : seep_draft_select(draft, out, lanes.condition, given, others);
}

static void give_name(seep_compiler *compiler, uint32_t variable, seep_value value)
{
    seep_draft *draft = compiler->draft;
    seep_binding *binding = &compiler->bindings[variable];
    if (!seep_value_is_constant(value) && seep_draft_width(draft, value) > width_of(compiler, variable))
        value = seep_draft_column(draft, value, width_of(compiler, variable));
    binding->value = seep_compile_snapshot(compiler, value);
    if (binding->last_write > compiler->now && !binding->pending && draft->status == SEEP_OK) {
        binding->pending = true;
        draft->status = SEEP_PUSH(draft->context, &compiler->pending, variable);
    }
}

void seep_compile_write(seep_compiler *compiler, uint32_t variable, seep_value value)
{
    seep_draft *draft = compiler->draft;
    const guard lanes = guard_for(compiler, variable);
    const bool element = compiler->program->variables.items[variable].array != SEEP_NONE;
    const seep_value old = element ? home_of(compiler, variable) : compiler->bindings[variable].value;
    if (seep_value_is_constant(lanes.condition)) {
        if (element)
            seep_draft_copy(draft, old, value);
        else
            give_name(compiler, variable, value);
    } else if (seep_draft_is_stable(draft, old)) {
        const seep_value merged = seep_draft_temporary(draft, width_of(compiler, variable));
        give_name(compiler, variable, merge(draft, merged, lanes, value, old));
    } else {
        merge(draft, old, lanes, value, old);
    }
}

static seep_range indices_of(const seep_instruction *instruction, size_t length)
{
    return seep_range_intersection(instruction->a.range, (seep_range){0, (int64_t)length - 1});
}

static bool is_far(seep_range indices, seep_width width)
{
    return seep_width_for(indices) > width;
}

/* `id` is the first kernel of a pair. */
static seep_value fetch(seep_compiler *compiler, seep_kernel_id id, seep_width width, seep_range indices,
                        seep_call call)
{
    const bool far = is_far(indices, width);
    call.a = seep_draft_column(compiler->draft, call.a, far ? SEEP_32 : width);
    call.c = seep_compile_mask(compiler);
    call.x = indices.low;
    call.y = indices.high;
    return seep_draft_compute(compiler->draft, far ? id + 1 : id, width, call);
}

/* Here and below, no run gets to an instruction whose index cannot be in bounds. */
seep_value seep_compile_load(seep_compiler *compiler, const seep_instruction *instruction)
{
    const uint32_t array = instruction->link;
    const seep_range indices = indices_of(instruction, compiler->program->variables.items[array].length);
    const seep_value index = seep_compile_read(compiler, instruction->a);
    if (indices.low > indices.high)
        return seep_value_of(0);
    if (seep_value_is_constant(index) && seep_range_holds(indices, index.constant))
        return home_of(compiler, array + (uint32_t)index.constant);
    return fetch(compiler, SEEP_KERNEL_LOAD, width_of(compiler, array), indices,
                 (seep_call){.a = index, .b = home_of(compiler, array)});
}

seep_value seep_compile_lookup(seep_compiler *compiler, const seep_instruction *instruction, seep_width width)
{
    const seep_range indices = indices_of(instruction, compiler->program->tables.count - instruction->link);
    if (indices.low > indices.high)
        return seep_value_of(0);
    const seep_call call = {.a = seep_compile_read(compiler, instruction->a),
                            .data = compiler->program->tables.items + instruction->link};
    return fetch(compiler, SEEP_KERNEL_LOOKUP, width, indices, call);
}

void seep_compile_store(seep_compiler *compiler, const seep_instruction *instruction)
{
    seep_draft *draft = compiler->draft;
    const uint32_t array = instruction->link, length = compiler->program->variables.items[array].length;
    const seep_range indices = indices_of(instruction, length);
    const seep_value value = seep_compile_read(compiler, instruction->b);
    const seep_value index = seep_compile_read(compiler, instruction->a);
    if (indices.low > indices.high)
        return;
    if (seep_value_is_constant(index) && seep_range_holds(indices, index.constant)) {
        seep_compile_write(compiler, array + (uint32_t)index.constant, value);
        return;
    }
    const seep_width width = width_of(compiler, array);
    seep_call call = {.out = home_of(compiler, array), .x = indices.low, .y = indices.high};
    call.b = seep_draft_column(draft, value, width);
    call.c = seep_compile_mask(compiler);
    const bool far = is_far(indices, width);
    call.a =
        far ? seep_draft_column(draft, index, SEEP_32)
            : seep_draft_select(draft, seep_draft_temporary(draft, width), call.c, index, seep_value_of(-1));
    seep_draft_kernel(draft, far ? SEEP_KERNEL_STORE_FAR : SEEP_KERNEL_STORE, width, call);
}
