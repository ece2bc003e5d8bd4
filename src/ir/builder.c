/* Instructions, cells and the log. Branches are in branch.c. */
#include "ir/builder.h"

#include "base/bounds.h"
#include "ir/ranges.h"

void seep_builder_free(seep_builder *builder)
{
    seep_free(builder->context, builder->next.items);
    seep_free(builder->context, builder->cells.items);
    seep_free(builder->context, builder->facts.items);
    seep_free(builder->context, builder->log.items);
    seep_free(builder->context, builder->saved.items);
    seep_free(builder->context, builder->branches.items);
    *builder = (seep_builder){0};
}

seep_status seep_builder_finish(seep_builder *builder)
{
    seep_program *program = builder->program;
    seep_instruction *ordered = NULL;
    SEEP_TRY(SEEP_NEW(builder->context, ordered, program->code.count));
    uint32_t at = 0;
    for (size_t pc = 0; pc < program->code.count; pc++, at = builder->next.items[at])
        ordered[pc] = program->code.items[at];
    seep_free(builder->context, program->code.items);
    program->code.items = ordered;
    program->code.capacity = program->code.count;
    return SEEP_OK;
}

seep_status seep_build_variable(seep_builder *builder, seep_range range, uint32_t *variable)
{
    SEEP_TRY(seep_program_add_variable(builder->context, builder->program, range, variable));
    return SEEP_PUSH(builder->context, &builder->facts,
                     (seep_fact){.range = range, .origin = SEEP_NONE, .joins = SEEP_NONE});
}

seep_status seep_build(seep_builder *builder, seep_instruction instruction)
{
    seep_program *program = builder->program;
    if (builder->declaring && instruction.checked)
        return seep_fault(builder->context, &program->source, &instruction, instruction.a.range.low,
                          instruction.b.range.low);
    const uint32_t added = (uint32_t)program->code.count;
    if (added >= SEEP_MOST_INSTRUCTIONS)
        return seep_fail_at(builder->context, &program->source, instruction.place,
                            "the model is too large: by here it passes the limit of %d instructions",
                            SEEP_MOST_INSTRUCTIONS);
    const uint32_t follower = added > 0 ? builder->next.items[builder->tail] : SEEP_NONE;
    SEEP_TRY(SEEP_PUSH(builder->context, &program->code, instruction));
    SEEP_TRY(SEEP_PUSH(builder->context, &builder->next, follower));
    if (added > 0)
        builder->next.items[builder->tail] = added;
    builder->tail = added;
    return SEEP_OK;
}

seep_status seep_build_control(seep_builder *builder, seep_op op, seep_operand guard, uint32_t place)
{
    return seep_build(
        builder,
        (seep_instruction){.op = op, .result = SEEP_NONE, .place = place, .a = guard, .b = seep_constant(0)});
}

seep_status seep_build_move(seep_builder *builder, uint32_t variable, seep_operand value, uint32_t place)
{
    return seep_build(
        builder,
        (seep_instruction){
            .op = SEEP_OP_MOVE, .result = variable, .place = place, .a = value, .b = seep_constant(0)});
}

seep_status seep_build_value(seep_builder *builder, seep_instruction instruction, seep_range range,
                             seep_operand *value)
{
    if (range.low == range.high && !instruction.checked) {
        *value = seep_constant(range.low);
        return SEEP_OK;
    }
    SEEP_TRY(seep_build_variable(builder, range, &instruction.result));
    *value = seep_builder_current(builder, (seep_operand){.variable = instruction.result});
    return seep_build(builder, instruction);
}

static bool is(seep_operand operand, int64_t value)
{
    return seep_is_constant(operand) && operand.range.low == value;
}

/* Whether op(a, b) is a, whatever that is. */
static bool leaves_unchanged(seep_op op, seep_operand a, seep_operand b)
{
    switch (op) {
    case SEEP_OP_ADD:
    case SEEP_OP_SUBTRACT:
    case SEEP_OP_OR:
    case SEEP_OP_XOR:
    case SEEP_OP_SHIFT_LEFT:
    case SEEP_OP_SHIFT_RIGHT:
        return is(b, 0);
    case SEEP_OP_MULTIPLY:
    case SEEP_OP_DIVIDE:
    case SEEP_OP_POWER:
        return is(b, 1);
    case SEEP_OP_MODULO:
        return a.range.low >= 0 && a.range.high < b.range.low;
    case SEEP_OP_UNEQUAL:
        return is(b, 0) && seep_range_covers((seep_range){0, 1}, a.range);
    default:
        return false;
    }
}

static bool commutes(seep_op op)
{
    return op == SEEP_OP_ADD || op == SEEP_OP_MULTIPLY || (op >= SEEP_OP_AND && op <= SEEP_OP_XOR) ||
           op == SEEP_OP_EQUAL || op == SEEP_OP_UNEQUAL;
}

static void follow_drift(seep_builder *builder, seep_fact *fact)
{
    if ((fact->op != SEEP_OP_ADD && fact->op != SEEP_OP_SUBTRACT) || seep_is_constant(fact->a))
        return;
    const seep_fact *base = &builder->facts.items[fact->a.variable];
    const seep_outcome drift = seep_op_outcome(fact->op, base->drift, fact->b.range);
    fact->origin = drift.may_fault ? SEEP_NONE : base->origin;
    fact->drift = drift.range;
}

seep_status seep_build_op(seep_builder *builder, seep_op op, seep_operand a, seep_operand b, uint32_t place,
                          seep_operand *value)
{
    const bool swap = commutes(op) && seep_is_constant(a);
    const seep_operand left = swap ? b : a, right = swap ? a : b;
    if (leaves_unchanged(op, left, right)) {
        *value = left;
        return SEEP_OK;
    }
    const seep_outcome outcome = seep_op_outcome(op, left.range, right.range);
    const seep_instruction instruction = {
        .op = op, .checked = outcome.may_fault, .place = place, .a = left, .b = right};
    SEEP_TRY(seep_build_value(builder, instruction, outcome.range, value));
    if (!seep_is_constant(*value)) {
        seep_fact *fact = &builder->facts.items[value->variable];
        *fact = (seep_fact){.range = outcome.range, .op = op, .a = left, .b = right, .origin = SEEP_NONE};
        follow_drift(builder, fact);
    }
    return SEEP_OK;
}

seep_operand seep_builder_current(const seep_builder *builder, seep_operand operand)
{
    if (seep_is_constant(operand))
        return operand;
    operand.range = builder->facts.items[operand.variable].range;
    return operand.range.low == operand.range.high ? seep_constant(operand.range.low) : operand;
}

seep_operand seep_builder_get(const seep_builder *builder, uint32_t cell)
{
    return seep_builder_current(builder, builder->cells.items[cell].value);
}

seep_status seep_builder_set(seep_builder *builder, uint32_t cell, seep_operand value)
{
    seep_operand *held = &builder->cells.items[cell].value;
    SEEP_TRY(SEEP_PUSH(builder->context, &builder->log, (seep_change){.index = cell, .value = *held}));
    *held = value;
    return SEEP_OK;
}

seep_status seep_builder_save(seep_builder *builder, size_t log)
{
    const size_t first = builder->saved.count;
    for (size_t i = log; i < builder->log.count; i++) {
        const seep_change *change = &builder->log.items[i];
        if (change->of_fact)
            continue;
        uint32_t *slot = &builder->cells.items[change->index].slot;
        if (*slot >= first && *slot < builder->saved.count &&
            builder->saved.items[*slot].index == change->index)
            continue;
        *slot = (uint32_t)builder->saved.count;
        const seep_change now = {.index = change->index, .value = seep_builder_get(builder, change->index)};
        SEEP_TRY(SEEP_PUSH(builder->context, &builder->saved, now));
    }
    return SEEP_OK;
}

void seep_builder_undo(seep_builder *builder, size_t log)
{
    while (builder->log.count > log) {
        const seep_change *change = &builder->log.items[--builder->log.count];
        if (change->of_fact)
            builder->facts.items[change->index].range = change->value.range;
        else
            builder->cells.items[change->index].value = change->value;
    }
}

seep_mark seep_builder_mark(const seep_builder *builder)
{
    return (seep_mark){.code = builder->program->code.count,
                       .variables = builder->facts.count,
                       .log = builder->log.count,
                       .saved = builder->saved.count,
                       .branches = builder->branches.count,
                       .tail = builder->tail};
}

void seep_builder_rewind(seep_builder *builder, const seep_mark *mark)
{
    seep_builder_undo(builder, mark->log);
    builder->program->code.count = builder->next.count = mark->code;
    builder->program->variables.count = builder->facts.count = mark->variables;
    builder->saved.count = mark->saved;
    builder->branches.count = mark->branches;
    builder->tail = mark->tail;
    builder->ended = false;
    if (mark->code > 0)
        builder->next.items[mark->tail] = SEEP_NONE;
}
