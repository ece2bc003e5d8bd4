/* Expressions, over the integers and, for probabilities, over the reals. */
#include "ir/lowering.h"

static seep_op op_of(seep_expr_kind kind)
{
    static const seep_op ops[] = {[SEEP_EXPR_EQUAL] = SEEP_OP_EQUAL,
                                  [SEEP_EXPR_UNEQUAL] = SEEP_OP_UNEQUAL,
                                  [SEEP_EXPR_LESS] = SEEP_OP_LESS,
                                  [SEEP_EXPR_AT_MOST] = SEEP_OP_AT_MOST,
                                  [SEEP_EXPR_GREATER] = SEEP_OP_LESS,
                                  [SEEP_EXPR_AT_LEAST] = SEEP_OP_AT_MOST,
                                  [SEEP_EXPR_ADD] = SEEP_OP_ADD,
                                  [SEEP_EXPR_SUBTRACT] = SEEP_OP_SUBTRACT,
                                  [SEEP_EXPR_BIT_OR] = SEEP_OP_OR,
                                  [SEEP_EXPR_MULTIPLY] = SEEP_OP_MULTIPLY,
                                  [SEEP_EXPR_DIVIDE] = SEEP_OP_DIVIDE,
                                  [SEEP_EXPR_MODULO] = SEEP_OP_MODULO,
                                  [SEEP_EXPR_XOR] = SEEP_OP_XOR,
                                  [SEEP_EXPR_BIT_AND] = SEEP_OP_AND,
                                  [SEEP_EXPR_SHIFT_LEFT] = SEEP_OP_SHIFT_LEFT,
                                  [SEEP_EXPR_SHIFT_RIGHT] = SEEP_OP_SHIFT_RIGHT,
                                  [SEEP_EXPR_POWER] = SEEP_OP_POWER};
    return ops[kind];
}

static bool is_wide(const seep_lowering *lowering, const seep_expr *expr)
{
    const seep_symbol *symbol = seep_root_symbol(expr);
    return symbol && seep_binding_of(lowering, symbol)->wide;
}

static seep_status lower_variable(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    seep_reference reference;
    SEEP_TRY(seep_lower_reference(lowering, expr, &reference));
    return seep_lower_load(lowering, &reference, expr->place, value);
}

static seep_status lower_name(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    const seep_symbol *symbol = seep_root_symbol(expr);
    const seep_binding *binding = seep_binding_of(lowering, symbol);
    if (binding->wide)
        return seep_lowering_fail(
            lowering, expr->place,
            "'%s' is wider than 63 bits, so it can only be compared with an ordinary value; "
            "for any other use, give it a prior such as [0, 1000] or a smaller width",
            symbol->name);
    if (binding->real)
        return seep_lowering_fail(
            lowering, expr->place,
            "'%s' is the decimal %g, but an integer is needed here; a decimal can only be "
            "a probability or a weight",
            symbol->name, seep_real_from_bits(binding->value));
    if (symbol->role != SEEP_ROLE_CONSTANT)
        return lower_variable(lowering, expr, value);
    *value = seep_constant(binding->value);
    return SEEP_OK;
}

/* A wide value is held less 1, so what it is compared with must be too. All negative values compare alike,
 * so the least one, which has no predecessor, can move up first. */
static seep_status lower_against_wide(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    seep_builder *builder = &lowering->builder;
    seep_operand step;
    SEEP_TRY(seep_lower_integer(lowering, expr, value));
    SEEP_TRY(seep_build_op(builder, SEEP_OP_LESS, seep_constant(-1), *value, expr->place, &step));
    SEEP_TRY(seep_build_op(builder, SEEP_OP_MULTIPLY, *value, step, expr->place, value));
    SEEP_TRY(seep_build_op(builder, SEEP_OP_SUBTRACT, step, seep_constant(2), expr->place, &step));
    return seep_build_op(builder, SEEP_OP_ADD, *value, step, expr->place, value);
}

static seep_status lower_operands(seep_lowering *lowering, const seep_expr *expr, seep_operand operands[2])
{
    const seep_expr *sides[] = {expr->left, expr->right};
    const bool compares = seep_op_compares(op_of(expr->kind));
    const bool wide[] = {compares && is_wide(lowering, sides[0]), compares && is_wide(lowering, sides[1])};
    for (size_t i = 0; i < 2; i++) {
        if (wide[0] == wide[1])
            SEEP_TRY(seep_lower_integer(lowering, sides[i], &operands[i]));
        else if (wide[i])
            SEEP_TRY(lower_variable(lowering, sides[i], &operands[i]));
        else
            SEEP_TRY(lower_against_wide(lowering, sides[i], &operands[i]));
    }
    return SEEP_OK;
}

static seep_status lower_binary(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    seep_operand operands[2];
    SEEP_TRY(lower_operands(lowering, expr, operands));
    const bool mirrored = expr->kind == SEEP_EXPR_GREATER || expr->kind == SEEP_EXPR_AT_LEAST;
    return seep_build_op(&lowering->builder, op_of(expr->kind), operands[mirrored], operands[!mirrored],
                         expr->place, value);
}

static seep_status lower_truth(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    SEEP_TRY(seep_lower_integer(lowering, expr, value));
    return seep_build_op(&lowering->builder, SEEP_OP_UNEQUAL, *value, seep_constant(0), expr->place, value);
}

static seep_status lower_logic(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    seep_builder *builder = &lowering->builder;
    const bool both = expr->kind == SEEP_EXPR_AND;
    const seep_operand decided = seep_constant(!both);
    seep_operand left, right = decided;
    SEEP_TRY(seep_lower_integer(lowering, expr->left, &left));
    if (seep_surely_true(left) || seep_surely_false(left)) {
        *value = decided;
        return seep_surely_true(left) == both ? lower_truth(lowering, expr->right, value) : SEEP_OK;
    }
    SEEP_TRY(seep_build_if(builder, left, expr->place));
    if (both)
        SEEP_TRY(lower_truth(lowering, expr->right, &right));
    SEEP_TRY(seep_builder_set(builder, lowering->logic_cell, right));
    SEEP_TRY(seep_build_else(builder));
    if (!both)
        SEEP_TRY(lower_truth(lowering, expr->right, &right));
    SEEP_TRY(seep_builder_set(builder, lowering->logic_cell, both ? decided : right));
    SEEP_TRY(seep_build_end_if(builder));

    *value = seep_builder_get(builder, lowering->logic_cell);
    if (!seep_is_constant(*value)) {
        seep_fact *fact = &builder->facts.items[value->variable];
        fact->op = both ? SEEP_OP_AND : SEEP_OP_OR;
        fact->a = left;
        fact->b = right;
    }
    return seep_builder_set(builder, lowering->logic_cell, seep_constant(0));
}

seep_status seep_lower_integer(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    lowering->effort++;
    switch (expr->kind) {
    case SEEP_EXPR_INTEGER:
        *value = seep_constant(expr->integer);
        return SEEP_OK;
    case SEEP_EXPR_DECIMAL:
        return seep_lowering_fail(lowering, expr->place, "an integer is needed here, not the decimal %g",
                                  expr->decimal);
    case SEEP_EXPR_NAME:
    case SEEP_EXPR_INDEX:
        return lower_name(lowering, expr, value);
    case SEEP_EXPR_NEGATE:
    case SEEP_EXPR_NOT:
        SEEP_TRY(seep_lower_integer(lowering, expr->left, value));
        return seep_build_op(&lowering->builder,
                             expr->kind == SEEP_EXPR_NOT ? SEEP_OP_EQUAL : SEEP_OP_SUBTRACT, seep_constant(0),
                             *value, expr->place, value);
    case SEEP_EXPR_AND:
    case SEEP_EXPR_OR:
        return lower_logic(lowering, expr, value);
    default:
        return lower_binary(lowering, expr, value);
    }
}

seep_status seep_lower_constant(seep_lowering *lowering, const seep_expr *expr, int64_t *value)
{
    seep_operand operand;
    SEEP_TRY(seep_lower_integer(lowering, expr, &operand));
    *value = operand.range.low;
    return SEEP_OK;
}

static seep_status lower_real_op(seep_lowering *lowering, seep_op op, const seep_expr *expr,
                                 seep_operand *value)
{
    const bool unary = expr->kind == SEEP_EXPR_NEGATE;
    seep_operand left = seep_constant(seep_real_to_bits(0));
    if (!unary)
        SEEP_TRY(seep_lower_real(lowering, expr->left, &left));
    SEEP_TRY(seep_lower_real(lowering, unary ? expr->left : expr->right, value));
    return seep_build_op(&lowering->builder, op, left, *value, expr->place, value);
}

seep_status seep_lower_real(seep_lowering *lowering, const seep_expr *expr, seep_operand *value)
{
    const seep_binding *named = expr->kind == SEEP_EXPR_NAME ? seep_binding_of(lowering, expr->symbol) : NULL;
    if (named && named->floored)
        lowering->lowered->floor = expr;
    if (expr->kind == SEEP_EXPR_DECIMAL || (named && named->real)) {
        *value = seep_constant(named ? named->value : seep_real_to_bits(expr->decimal));
        return SEEP_OK;
    }
    switch (expr->kind) {
    case SEEP_EXPR_ADD:
        return lower_real_op(lowering, SEEP_OP_REAL_ADD, expr, value);
    case SEEP_EXPR_NEGATE:
    case SEEP_EXPR_SUBTRACT:
        return lower_real_op(lowering, SEEP_OP_REAL_SUBTRACT, expr, value);
    case SEEP_EXPR_MULTIPLY:
        return lower_real_op(lowering, SEEP_OP_REAL_MULTIPLY, expr, value);
    case SEEP_EXPR_DIVIDE:
        return lower_real_op(lowering, SEEP_OP_REAL_DIVIDE, expr, value);
    case SEEP_EXPR_POWER:
        return lower_real_op(lowering, SEEP_OP_REAL_POWER, expr, value);
    default:
        SEEP_TRY(seep_lower_integer(lowering, expr, value));
        return seep_build_op(&lowering->builder, SEEP_OP_TO_REAL, *value, seep_constant(0), expr->place,
                             value);
    }
}
