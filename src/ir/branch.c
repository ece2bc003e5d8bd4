/* What a guard tells each arm of a branch, and how the arms' cells are joined. */
#include "ir/builder.h"
#include "ir/ranges.h"

/* How many steps back from a guard its consequences are followed. */
enum { MOST_INFERENCES = 32 };

static seep_status narrow(seep_builder *builder, seep_operand operand, seep_range range)
{
    if (seep_is_constant(operand) || range.low > range.high)
        return SEEP_OK;
    seep_range *known = &builder->facts.items[operand.variable].range;
    const seep_change change = {.of_fact = true, .index = operand.variable, .value = {.range = *known}};
    SEEP_TRY(SEEP_PUSH(builder->context, &builder->log, change));
    *known = range;
    return SEEP_OK;
}

static seep_status assume_comparison(seep_builder *builder, seep_op op, seep_operand a, seep_operand b,
                                     bool holds)
{
    seep_range left = seep_builder_current(builder, a).range, right = seep_builder_current(builder, b).range;
    seep_op_assume(op, holds, &left, &right);
    SEEP_TRY(narrow(builder, a, left));
    return narrow(builder, b, right);
}

static seep_status infer(seep_builder *builder, seep_operand guard, bool holds, uint32_t *inferences)
{
    if (seep_is_constant(guard) || ++*inferences > MOST_INFERENCES)
        return SEEP_OK;
    SEEP_TRY(assume_comparison(builder, SEEP_OP_UNEQUAL, guard, seep_constant(0), holds));
    const seep_fact fact = builder->facts.items[guard.variable];
    if ((fact.op == SEEP_OP_EQUAL || fact.op == SEEP_OP_UNEQUAL) && seep_surely_false(fact.b))
        return infer(builder, fact.a, holds == (fact.op == SEEP_OP_UNEQUAL), inferences);
    if (seep_op_compares(fact.op))
        return assume_comparison(builder, fact.op, fact.a, fact.b, holds);
    if (fact.op != (holds ? SEEP_OP_AND : SEEP_OP_OR))
        return SEEP_OK;
    SEEP_TRY(infer(builder, fact.b, holds, inferences));
    return infer(builder, fact.a, holds, inferences);
}

seep_status seep_builder_assume(seep_builder *builder, seep_operand guard, bool holds)
{
    uint32_t inferences = 0;
    return infer(builder, guard, holds, &inferences);
}

seep_status seep_build_if(seep_builder *builder, seep_operand guard, uint32_t place)
{
    const seep_branch branch = {.guard = guard,
                                .place = place,
                                .log = builder->log.count,
                                .saved = builder->saved.count,
                                .variables = builder->facts.count};
    SEEP_TRY(SEEP_PUSH(builder->context, &builder->branches, branch));
    SEEP_TRY(seep_build_control(builder, SEEP_OP_IF, guard, place));
    return seep_builder_assume(builder, guard, true);
}

seep_status seep_build_else(seep_builder *builder)
{
    seep_branch *branch = &builder->branches.items[builder->branches.count - 1];
    branch->tail = builder->tail;
    branch->first_ends = builder->ended;
    if (!builder->ended)
        SEEP_TRY(seep_builder_save(builder, branch->log));
    seep_builder_undo(builder, branch->log);
    builder->ended = false;
    SEEP_TRY(seep_build_control(builder, SEEP_OP_ELSE, seep_constant(0), branch->place));
    return seep_builder_assume(builder, branch->guard, false);
}

static seep_fact joined_fact(const seep_builder *builder, uint32_t cell, seep_operand first,
                             seep_operand second)
{
    seep_fact fact = {
        .range = seep_range_union(first.range, second.range), .origin = SEEP_NONE, .joins = cell};
    if (seep_is_constant(first) || seep_is_constant(second))
        return fact;
    const seep_fact *left = &builder->facts.items[first.variable],
                    *right = &builder->facts.items[second.variable];
    if (left->origin == right->origin) {
        fact.origin = left->origin;
        fact.drift = seep_range_union(left->drift, right->drift);
    }
    return fact;
}

/* A variable that joined the cell inside one arm serves again, so that an elif chain needs only one. */
static bool joined_within(const seep_builder *builder, const seep_branch *branch, uint32_t cell,
                          seep_operand value)
{
    return !seep_is_constant(value) && value.variable >= branch->variables &&
           builder->facts.items[value.variable].joins == cell;
}

static seep_status end_first_arm_with_move(seep_builder *builder, seep_branch *branch, uint32_t variable,
                                           seep_operand value)
{
    const uint32_t second_tail = builder->tail;
    builder->tail = branch->tail;
    SEEP_TRY(seep_build_move(builder, variable, value, branch->place));
    branch->tail = builder->tail;
    builder->tail = second_tail;
    return SEEP_OK;
}

static seep_status join_cell(seep_builder *builder, seep_branch *branch, uint32_t cell, seep_operand first,
                             seep_operand second)
{
    const seep_fact fact = joined_fact(builder, cell, first, second);
    seep_operand joined = {.range = fact.range, .variable = first.variable};
    const bool same = first.variable == second.variable &&
                      (!seep_is_constant(first) || joined.range.low == joined.range.high);
    if (same || builder->cells.items[cell].summary)
        return seep_builder_set(builder, cell, joined);
    if (joined_within(builder, branch, cell, second))
        joined.variable = second.variable;
    else if (!joined_within(builder, branch, cell, first))
        SEEP_TRY(seep_build_variable(builder, joined.range, &joined.variable));
    builder->facts.items[joined.variable] = fact;
    if (second.variable != joined.variable)
        SEEP_TRY(seep_build_move(builder, joined.variable, second, branch->place));
    if (first.variable != joined.variable)
        SEEP_TRY(end_first_arm_with_move(builder, branch, joined.variable, first));
    return seep_builder_set(builder, cell, joined);
}

/* `saved` holds the first arm's changes, and from `middle` on the second's, at which the cells' slots point.
 */
static seep_status join_arms(seep_builder *builder, seep_branch *branch, size_t middle)
{
    seep_change *saved = builder->saved.items;
    for (size_t i = branch->saved; i < builder->saved.count; i++) {
        const uint32_t cell = saved[i].index;
        if (cell == SEEP_NONE)
            continue;
        const seep_operand before = seep_builder_get(builder, cell);
        const uint32_t slot = builder->cells.items[cell].slot;
        const bool in_second = slot >= middle && slot < builder->saved.count && saved[slot].index == cell;
        SEEP_TRY(join_cell(builder, branch, cell, i < middle ? saved[i].value : before,
                           in_second ? saved[slot].value : before));
        if (in_second)
            saved[slot].index = SEEP_NONE;
    }
    return SEEP_OK;
}

/* Notes a cell that only one arm set as that of the other too, so that it gets the range that the guard
 * leaves it there: after `if (x > 9) x := 9`, x is at most 9. */
static seep_status touch_first_arm_cells(seep_builder *builder, const seep_branch *branch)
{
    for (size_t i = branch->saved; i < builder->saved.count; i++) {
        const uint32_t cell = builder->saved.items[i].index;
        SEEP_TRY(seep_builder_set(builder, cell, builder->cells.items[cell].value));
    }
    return SEEP_OK;
}

static seep_status resume_first_arm(seep_builder *builder, const seep_branch *branch)
{
    seep_builder_undo(builder, branch->log);
    builder->ended = false;
    for (size_t i = branch->saved; i < builder->saved.count; i++)
        SEEP_TRY(seep_builder_set(builder, builder->saved.items[i].index, builder->saved.items[i].value));
    return seep_builder_assume(builder, branch->guard, true);
}

seep_status seep_build_end_if(seep_builder *builder)
{
    seep_branch branch = builder->branches.items[--builder->branches.count];
    if (!branch.first_ends && builder->ended) {
        SEEP_TRY(resume_first_arm(builder, &branch));
    } else if (!branch.first_ends) {
        const size_t middle = builder->saved.count;
        SEEP_TRY(touch_first_arm_cells(builder, &branch));
        SEEP_TRY(seep_builder_save(builder, branch.log));
        seep_builder_undo(builder, branch.log);
        SEEP_TRY(join_arms(builder, &branch, middle));
    }
    builder->saved.count = branch.saved;
    return seep_build_control(builder, SEEP_OP_END_IF, seep_constant(0), branch.place);
}
