/* Reads and writes of the model's variables and array elements. */
#include "ir/lowering.h"

const seep_symbol *seep_root_symbol(const seep_expr *expr)
{
    while (expr->kind == SEEP_EXPR_INDEX)
        expr = expr->left;
    return expr->kind == SEEP_EXPR_NAME ? expr->symbol->whole : NULL;
}

/* Turns an index into a position from 0. */
static seep_status check_index(seep_builder *builder, const seep_axis *axis, seep_operand index,
                               uint32_t place, seep_operand *position)
{
    const seep_range valid = {axis->first, axis->first + ((int64_t)axis->length - 1)};
    if (seep_range_covers(valid, index.range))
        return seep_build_op(builder, SEEP_OP_SUBTRACT, index, seep_constant(axis->first), place, position);
    const seep_range inside = seep_range_intersection(valid, index.range);
    const seep_range range = inside.low <= inside.high
                                 ? (seep_range){inside.low - valid.low, inside.high - valid.low}
                                 : (seep_range){0, 0};
    const seep_instruction check = {.op = SEEP_OP_INDEX,
                                    .checked = true,
                                    .link = axis->length,
                                    .place = place,
                                    .a = index,
                                    .b = seep_constant(axis->first)};
    return seep_build_value(builder, check, range, position);
}

seep_status seep_reference_step(seep_lowering *lowering, seep_reference *reference, seep_operand position,
                                uint32_t place)
{
    seep_builder *builder = &lowering->builder;
    const seep_binding *array = seep_binding_of(lowering, reference->symbol);
    const seep_axis *axis = &array->axes[reference->depth++];
    if (array->cell_count == 0)
        return SEEP_OK;
    SEEP_TRY(
        seep_build_op(builder, SEEP_OP_MULTIPLY, position, seep_constant(axis->stride), place, &position));
    return seep_build_op(builder, SEEP_OP_ADD, reference->offset, position, place, &reference->offset);
}

seep_status seep_lower_reference(seep_lowering *lowering, const seep_expr *expr, seep_reference *reference)
{
    if (expr->kind == SEEP_EXPR_NAME) {
        *reference = expr->symbol->role == SEEP_ROLE_ALIAS
                         ? seep_binding_of(lowering, expr->symbol)->alias
                         : (seep_reference){.symbol = expr->symbol, .offset = seep_constant(0)};
        return SEEP_OK;
    }
    seep_operand index;
    SEEP_TRY(seep_lower_reference(lowering, expr->left, reference));
    SEEP_TRY(seep_lower_integer(lowering, expr->right, &index));
    const seep_axis *axis = &seep_binding_of(lowering, reference->symbol)->axes[reference->depth];
    SEEP_TRY(check_index(&lowering->builder, axis, index, expr->place, &index));
    return seep_reference_step(lowering, reference, index, expr->place);
}

seep_operand seep_read_cell(seep_lowering *lowering, uint32_t cell)
{
    const seep_operand value = seep_builder_get(&lowering->builder, cell);
    if (cell != lowering->updated_cell)
        lowering->builder.cells.items[cell].consulted = ++lowering->reads;
    if (seep_is_constant(value))
        lowering->fingerprint =
            seep_hash_step(seep_hash_step(lowering->fingerprint, cell), (uint64_t)value.range.low) | 1U;
    return value;
}

/* The union of the cells that `offset` may reach, and whether they are all constants. */
static seep_range reach(seep_lowering *lowering, const seep_binding *array, seep_range offset, bool *constant)
{
    seep_range range = SEEP_NO_VALUE;
    *constant = true;
    for (int64_t i = offset.low; i <= offset.high; i++) {
        const seep_operand value = seep_builder_get(&lowering->builder, array->cell + (uint32_t)i);
        range = seep_range_union(range, value.range);
        *constant = *constant && seep_is_constant(value);
    }
    lowering->effort += seep_range_span(offset) / 64;
    return range;
}

/* Makes `array->table` a table that agrees with the cells within `offset`. */
static seep_status tabulate(seep_lowering *lowering, seep_binding *array, seep_range offset)
{
    seep_builder *builder = &lowering->builder;
    seep_program *program = builder->program;
    bool fresh = array->table > 0;
    for (uint32_t i = (uint32_t)offset.low; fresh && i <= offset.high; i++)
        fresh = program->tables.items[array->table - 1 + i] ==
                seep_builder_get(builder, array->cell + i).range.low;
    if (fresh)
        return SEEP_OK;
    array->table = (uint32_t)program->tables.count + 1;
    lowering->effort += array->cell_count;
    for (uint32_t i = 0; i < array->cell_count; i++)
        SEEP_TRY(SEEP_PUSH(builder->context, &program->tables,
                           seep_builder_get(builder, array->cell + i).range.low));
    return SEEP_OK;
}

static void ask_for_memory(seep_lowering *lowering, const seep_symbol *symbol)
{
    lowering->lessons->in_memory[symbol->id] = true;
    lowering->lessons->again = true;
}

static seep_status load_by_run(seep_lowering *lowering, const seep_symbol *symbol, seep_instruction load,
                               seep_operand *value)
{
    seep_binding *array = seep_binding_of(lowering, symbol);
    if (array->wide)
        return seep_lowering_fail(lowering, load.place,
                                  "'%s' is wider than 63 bits, so its index must be a constant",
                                  symbol->name);
    bool constant = false;
    const seep_range range = reach(lowering, array, load.a.range, &constant);
    if (constant) {
        SEEP_TRY(tabulate(lowering, array, load.a.range));
        load.op = SEEP_OP_LOOKUP;
        load.link = array->table - 1;
    } else if (symbol->role == SEEP_ROLE_SECRET) {
        lowering->lessons->in_memory[symbol->id] = true;
    } else {
        ask_for_memory(lowering, symbol);
    }
    return seep_build_value(&lowering->builder, load, range, value);
}

static bool has_summary(const seep_lowering *lowering, const seep_binding *binding)
{
    return lowering->builder.cells.items[binding->cell].summary;
}

seep_status seep_lower_load(seep_lowering *lowering, const seep_reference *from, uint32_t place,
                            seep_operand *value)
{
    seep_builder *builder = &lowering->builder;
    const seep_binding *binding = seep_binding_of(lowering, from->symbol);
    const seep_operand offset = seep_builder_current(builder, from->offset);
    seep_instruction load = {
        .op = SEEP_OP_LOAD, .link = binding->variable, .place = place, .a = offset, .b = seep_constant(0)};
    if (has_summary(lowering, binding)) {
        const seep_range range = seep_builder_get(builder, binding->cell).range;
        if (seep_is_constant(offset)) {
            load.op = SEEP_OP_MOVE;
            load.a =
                (seep_operand){.range = range, .variable = binding->variable + (uint32_t)offset.range.low};
        }
        return seep_build_value(builder, load, range, value);
    }
    if (!seep_is_constant(offset))
        return load_by_run(lowering, from->symbol, load, value);
    *value = seep_read_cell(lowering, binding->cell + (uint32_t)offset.range.low);
    return SEEP_OK;
}

seep_status seep_lower_store(seep_lowering *lowering, const seep_reference *to, seep_operand value,
                             uint32_t place)
{
    seep_builder *builder = &lowering->builder;
    const seep_binding *binding = seep_binding_of(lowering, to->symbol);
    const seep_operand offset = seep_builder_current(builder, to->offset);
    if (!has_summary(lowering, binding)) {
        if (seep_is_constant(offset))
            return seep_builder_set(builder, binding->cell + (uint32_t)offset.range.low, value);
        ask_for_memory(lowering, to->symbol);
        return SEEP_OK;
    }
    const seep_range range = seep_range_union(seep_builder_get(builder, binding->cell).range, value.range);
    SEEP_TRY(seep_builder_set(builder, binding->cell, (seep_operand){.range = range, .variable = SEEP_NONE}));
    if (seep_is_constant(offset))
        return seep_build_move(builder, binding->variable + (uint32_t)offset.range.low, value, place);
    return seep_build(builder, (seep_instruction){.op = SEEP_OP_STORE,
                                                  .result = SEEP_NONE,
                                                  .link = binding->variable,
                                                  .place = place,
                                                  .a = offset,
                                                  .b = value});
}
