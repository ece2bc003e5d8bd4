/* Every statement but the loops. */
#include "ir/lowering.h"

static seep_status note(seep_lowering *lowering, const seep_stmt *statement, seep_range range)
{
    if (!lowering->request->remarks)
        return SEEP_OK;
    return SEEP_PUSH(lowering->builder.context, &lowering->assignments,
                     (seep_assignment){statement->id, range});
}

static seep_status lower_random(seep_lowering *lowering, const seep_stmt *statement, seep_operand *value)
{
    seep_instruction draw = {.op = SEEP_OP_UNIFORM, .place = statement->place};
    SEEP_TRY(seep_lower_integer(lowering, statement->first, &draw.a));
    SEEP_TRY(seep_lower_integer(lowering, statement->second, &draw.b));
    draw.checked = draw.a.range.high > draw.b.range.low;
    const seep_range range = {draw.a.range.low, SEEP_MAX(draw.a.range.low, draw.b.range.high)};
    return seep_build_value(&lowering->builder, draw, range, value);
}

static seep_status lower_random_bit(seep_lowering *lowering, const seep_stmt *statement, seep_operand *value)
{
    seep_instruction draw = {
        .op = SEEP_OP_BERNOULLI, .checked = true, .place = statement->place, .b = seep_constant(0)};
    SEEP_TRY(seep_lower_real(lowering, statement->first, &draw.a));
    seep_range range = {0, 1};
    const double probability = seep_real_from_bits(draw.a.range.low);
    if (seep_is_constant(draw.a) && probability >= 0 && probability <= 1) {
        draw.checked = false;
        range = (seep_range){probability == 1, probability > 0};
    }
    return seep_build_value(&lowering->builder, draw, range, value);
}

static seep_status lower_update(seep_lowering *lowering, const seep_stmt *statement, seep_operand *value)
{
    const seep_binding *target = seep_binding_of(lowering, seep_root_symbol(statement->target));
    lowering->updated_cell = target->cell_count == 1 ? target->cell : SEEP_NONE;
    const seep_status status = seep_lower_integer(lowering, statement->first, value);
    lowering->updated_cell = SEEP_NONE;
    return status;
}

static seep_status lower_assignment(seep_lowering *lowering, const seep_stmt *statement)
{
    seep_operand value;
    if (statement->kind == SEEP_STMT_RANDOM)
        SEEP_TRY(lower_random(lowering, statement, &value));
    else if (statement->kind == SEEP_STMT_RANDOM_BIT)
        SEEP_TRY(lower_random_bit(lowering, statement, &value));
    else
        SEEP_TRY(lower_update(lowering, statement, &value));
    seep_reference target;
    SEEP_TRY(seep_lower_reference(lowering, statement->target, &target));
    SEEP_TRY(note(lowering, statement, value.range));
    return seep_lower_store(lowering, &target, value, statement->place);
}

/* An elif chain is walked, not recursed into, since it may be any length. */
static seep_status lower_if(seep_lowering *lowering, const seep_stmt *statement)
{
    seep_builder *builder = &lowering->builder;
    const size_t open = builder->branches.count;
    const seep_stmt *rest = NULL;
    do {
        seep_operand guard;
        SEEP_TRY(seep_lower_integer(lowering, statement->first, &guard));
        SEEP_TRY(note(lowering, statement, guard.range));
        if (seep_surely_true(guard)) {
            rest = statement->body;
            break;
        }
        if (!seep_surely_false(guard)) {
            SEEP_TRY(seep_build_if(builder, guard, statement->place));
            SEEP_TRY(seep_lower_block(lowering, statement->body));
            SEEP_TRY(seep_build_else(builder));
        }
        rest = statement = statement->otherwise;
    } while (rest && rest->kind == SEEP_STMT_IF && !rest->next);
    SEEP_TRY(seep_lower_block(lowering, rest));
    while (builder->branches.count > open)
        SEEP_TRY(seep_build_end_if(builder));
    return SEEP_OK;
}

/* A copy of a secret made before simulate-abs is part of the component's state, not a later read. */
static seep_status detach_from_secrets(seep_lowering *lowering, uint32_t place)
{
    seep_builder *builder = &lowering->builder;
    for (size_t i = 0; i < lowering->ast->symbols.count; i++) {
        const seep_binding *binding = &lowering->bindings[i];
        const seep_symbol *symbol = lowering->ast->symbols.items[i];
        if (symbol->role == SEEP_ROLE_SECRET ||
            (binding->cell_count && builder->cells.items[binding->cell].summary))
            continue;
        lowering->effort += 1 + binding->cell_count;
        for (uint32_t cell = binding->cell; cell < binding->cell + binding->cell_count; cell++) {
            seep_operand value = seep_builder_get(builder, cell);
            if (value.variable >= builder->program->secrets.count)
                continue;
            const seep_instruction copy = {
                .op = SEEP_OP_MOVE, .place = place, .a = value, .b = seep_constant(0)};
            SEEP_TRY(seep_build_value(builder, copy, value.range, &value));
            SEEP_TRY(seep_builder_set(builder, cell, value));
        }
    }
    return SEEP_OK;
}

static seep_status lower_simulate(seep_lowering *lowering, const seep_stmt *statement)
{
    if (!lowering->request->cuts)
        return SEEP_OK;
    const bool abstract = statement->kind == SEEP_STMT_SIMULATE_ABSTRACT;
    if (abstract)
        SEEP_TRY(detach_from_secrets(lowering, statement->place));
    return seep_build(&lowering->builder, seep_cut(abstract, statement->place));
}

seep_status seep_lower_return(seep_lowering *lowering, uint32_t place)
{
    seep_builder *builder = &lowering->builder;
    for (size_t i = 0; i < lowering->ast->symbols.count && !builder->ended; i++) {
        const seep_binding *binding = &lowering->bindings[i];
        if (lowering->ast->symbols.items[i]->role != SEEP_ROLE_OBSERVABLE ||
            builder->cells.items[binding->cell].summary)
            continue;
        for (uint32_t j = 0; j < binding->cell_count; j++)
            SEEP_TRY(seep_build_move(builder, binding->variable + j,
                                     seep_builder_get(builder, binding->cell + j), place));
    }
    builder->ended = true;
    return seep_build_control(builder, SEEP_OP_RETURN, seep_constant(0), place);
}

static seep_status lower_statement(seep_lowering *lowering, const seep_stmt *statement)
{
    switch (statement->kind) {
    case SEEP_STMT_ASSIGN:
    case SEEP_STMT_RANDOM:
    case SEEP_STMT_RANDOM_BIT:
        return lower_assignment(lowering, statement);
    case SEEP_STMT_IF:
        return lower_if(lowering, statement);
    default:
        break;
    }
    SEEP_TRY(note(lowering, statement, (seep_range){0, 0}));
    if (statement->kind == SEEP_STMT_RETURN)
        return seep_lower_return(lowering, statement->place);
    if (statement->kind == SEEP_STMT_SIMULATE || statement->kind == SEEP_STMT_SIMULATE_ABSTRACT)
        return lower_simulate(lowering, statement);
    return seep_lower_loop(lowering, statement);
}

seep_status seep_lower_block(seep_lowering *lowering, const seep_stmt *first)
{
    for (const seep_stmt *statement = first; statement && !lowering->builder.ended;
         statement = statement->next)
        SEEP_TRY(lower_statement(lowering, statement));
    return SEEP_OK;
}
