/* Gives constants their values, and variables their shapes, cells and first values. */
#include "base/bounds.h"
#include "ir/lowering.h"

#include <inttypes.h>

static bool is_decimal(const seep_lowering *lowering, const seep_expr *expr)
{
    if (expr->kind == SEEP_EXPR_INTEGER || expr->kind == SEEP_EXPR_DECIMAL)
        return expr->kind == SEEP_EXPR_DECIMAL;
    if (expr->kind == SEEP_EXPR_NAME)
        return seep_binding_of(lowering, expr->symbol)->real;
    const bool unary = expr->kind == SEEP_EXPR_NEGATE || expr->kind == SEEP_EXPR_NOT;
    return is_decimal(lowering, expr->left) || (!unary && is_decimal(lowering, expr->right));
}

static seep_status take_given_value(seep_lowering *lowering, const seep_symbol *symbol, const char *text)
{
    seep_binding *binding = seep_binding_of(lowering, symbol);
    double real = 0;
    if (seep_parse_integer(text, &binding->value))
        return SEEP_OK;
    if (!seep_parse_real(text, &real))
        return seep_fail(lowering->builder.context, SEEP_ERROR_INPUT, "-D %s=%s: the value must be a number",
                         symbol->name, text);
    binding->real = true;
    binding->value = seep_real_to_bits(real);
    return SEEP_OK;
}

static seep_status declare_constant(seep_lowering *lowering, const seep_symbol *symbol)
{
    const char *const *values = lowering->request->values;
    if (values && values[symbol->id])
        return take_given_value(lowering, symbol, values[symbol->id]);
    if (!symbol->items)
        return seep_lowering_fail(lowering, symbol->place,
                                  "the constant '%s' has no value; give it one with -D %s=VALUE",
                                  symbol->name, symbol->name);
    seep_binding *binding = seep_binding_of(lowering, symbol);
    const seep_expr *expr = symbol->items->first;
    seep_operand value;
    const bool real = is_decimal(lowering, expr);
    SEEP_TRY(real ? seep_lower_real(lowering, expr, &value) : seep_lower_integer(lowering, expr, &value));
    *binding = (seep_binding){.value = value.range.low, .real = real};
    if (!real && expr->kind == SEEP_EXPR_DIVIDE && binding->value == 0) {
        SEEP_TRY(seep_lower_integer(lowering, expr->left, &value));
        binding->floored = value.range.low != 0;
    }
    return SEEP_OK;
}

static seep_status too_many_cells(seep_lowering *lowering, const seep_symbol *symbol)
{
    return seep_lowering_fail(lowering, symbol->place,
                              "with '%s' the model passes the limit of %d variables and array elements",
                              symbol->name, SEEP_MOST_CELLS);
}

static seep_status measure_axis(seep_lowering *lowering, const seep_symbol *symbol,
                                const seep_pair *dimension, seep_axis *axis)
{
    int64_t first = 0, second = 0;
    SEEP_TRY(seep_lower_constant(lowering, dimension->first, &first));
    if (dimension->second)
        SEEP_TRY(seep_lower_constant(lowering, dimension->second, &second));
    const seep_int128 length = dimension->second ? (seep_int128)second - first + 1 : first;
    if (length > SEEP_MOST_CELLS)
        return too_many_cells(lowering, symbol);
    if (length < 0)
        return seep_lowering_fail(lowering, dimension->first->place,
                                  "the array '%s' would have a negative size", symbol->name);
    *axis = (seep_axis){.first = dimension->second ? first : 0, .length = (uint32_t)length};
    return SEEP_OK;
}

static seep_status declare_shape(seep_lowering *lowering, const seep_symbol *symbol, size_t *elements)
{
    seep_builder *builder = &lowering->builder;
    seep_binding *binding = seep_binding_of(lowering, symbol);
    binding->axes =
        seep_arena_allocate(builder->context, &lowering->arena, symbol->rank * sizeof *binding->axes);
    if (!binding->axes)
        return SEEP_ERROR_LIMIT;
    uint32_t rank = 0;
    for (const seep_pair *dimension = symbol->dimensions; dimension; dimension = dimension->next)
        SEEP_TRY(measure_axis(lowering, symbol, dimension, &binding->axes[rank++]));
    uint64_t count = 1;
    while (rank-- > 0 && count <= SEEP_MOST_CELLS) {
        binding->axes[rank].stride = (uint32_t)count;
        count *= binding->axes[rank].length;
    }
    *elements += count;
    if (*elements > SEEP_MOST_CELLS)
        return too_many_cells(lowering, symbol);

    /* An empty array has a cell too, which an index that is sure to fault is taken to reach. */
    const bool summary = seep_in_memory(lowering, symbol);
    binding->cell = (uint32_t)builder->cells.count;
    binding->cell_count = (uint32_t)count;
    for (uint64_t i = 0; i < (summary || count == 0 ? 1 : count); i++)
        SEEP_TRY(SEEP_PUSH(builder->context, &builder->cells,
                           (seep_cell){.value = seep_constant(0), .summary = summary}));
    return SEEP_OK;
}

static seep_status add_variables(seep_lowering *lowering, const seep_symbol *symbol, seep_range range)
{
    seep_binding *binding = seep_binding_of(lowering, symbol);
    binding->variable = (uint32_t)lowering->builder.facts.count;
    for (uint32_t i = 0, variable = 0; i < binding->cell_count; i++)
        SEEP_TRY(seep_build_variable(&lowering->builder, range, &variable));
    return SEEP_OK;
}

static seep_status declare_secret(seep_lowering *lowering, const seep_symbol *symbol)
{
    seep_builder *builder = &lowering->builder;
    const seep_binding *binding = seep_binding_of(lowering, symbol);
    uint32_t prior = 0;
    SEEP_TRY(seep_lower_prior(lowering, symbol, &prior));
    SEEP_TRY(add_variables(lowering, symbol, seep_distribution_range(builder->program, prior)));
    for (uint32_t i = 0; i < binding->cell_count; i++) {
        builder->cells.items[binding->cell + i].value.variable = binding->variable + i;
        SEEP_TRY(
            SEEP_PUSH(builder->context, &builder->program->secrets, (seep_secret){prior, binding->wide}));
    }
    return SEEP_OK;
}

static seep_status initialise(seep_lowering *lowering, const seep_symbol *symbol, uint32_t element,
                              seep_operand value)
{
    const seep_reference reference = {
        .symbol = symbol, .depth = symbol->rank, .offset = seep_constant(element)};
    if (element == 0 && seep_in_memory(lowering, symbol))
        lowering->builder.cells.items[seep_binding_of(lowering, symbol)->cell].value.range = value.range;
    return seep_lower_store(lowering, &reference, value, symbol->place);
}

static seep_status draw_private(seep_lowering *lowering, const seep_symbol *symbol)
{
    seep_builder *builder = &lowering->builder;
    seep_instruction draw = {.op = SEEP_OP_CHOOSE,
                             .floating = true,
                             .place = symbol->place,
                             .a = seep_constant(0),
                             .b = seep_constant(0)};
    SEEP_TRY(seep_lower_prior(lowering, symbol, &draw.link));
    const seep_range range = seep_distribution_range(builder->program, draw.link);
    if (seep_distribution_segments(builder->program, draw.link).count == 1) {
        draw.op = SEEP_OP_UNIFORM;
        draw.a = seep_constant(range.low);
        draw.b = seep_constant(range.high);
    }
    for (uint32_t i = 0; i < seep_binding_of(lowering, symbol)->cell_count; i++) {
        seep_operand value;
        SEEP_TRY(seep_build_value(builder, draw, range, &value));
        SEEP_TRY(initialise(lowering, symbol, i, value));
    }
    return SEEP_OK;
}

/* A table with its rows and columns swapped has the right number of elements. */
static seep_status check_list_shape(seep_lowering *lowering, const seep_symbol *symbol)
{
    const seep_axis *axes = seep_binding_of(lowering, symbol)->axes;
    for (uint32_t i = 0; i < symbol->rank; i++)
        if (symbol->list_rows[i] != 0 && symbol->list_rows[i] != axes[i].length)
            return seep_lowering_fail(lowering, symbol->place,
                                      "'%s' has %" PRIu32 " rows in dimension %" PRIu32
                                      ", but its list has %" PRIu32,
                                      symbol->name, axes[i].length, i + 1, symbol->list_rows[i]);
    return SEEP_OK;
}

static seep_status fill(seep_lowering *lowering, const seep_symbol *symbol)
{
    const uint32_t count = seep_binding_of(lowering, symbol)->cell_count;
    const bool listed = symbol->initialiser == SEEP_INIT_LIST;
    size_t items = 0;
    for (const seep_pair *item = symbol->items; item; item = item->next)
        items++;
    if (listed && items != count)
        return seep_lowering_fail(lowering, symbol->place,
                                  "'%s' has %" PRIu32 " element%s, but its list has %zu", symbol->name, count,
                                  count == 1 ? "" : "s", items);
    if (listed)
        SEEP_TRY(check_list_shape(lowering, symbol));
    seep_operand value = seep_constant(0);
    const seep_pair *item = symbol->items;
    for (uint32_t i = 0; i < count; i++) {
        if (item) {
            SEEP_TRY(seep_lower_integer(lowering, item->first, &value));
            item = item->next;
        }
        SEEP_TRY(initialise(lowering, symbol, i, value));
    }
    return SEEP_OK;
}

static seep_status declare_storage(seep_lowering *lowering, const seep_symbol *symbol)
{
    seep_builder *builder = &lowering->builder;
    const seep_binding *binding = seep_binding_of(lowering, symbol);
    const bool observable = symbol->role == SEEP_ROLE_OBSERVABLE;
    if (observable || seep_in_memory(lowering, symbol))
        SEEP_TRY(add_variables(lowering, symbol, SEEP_ANY_VALUE));
    for (uint32_t i = 0; observable && i < binding->cell_count; i++)
        SEEP_TRY(SEEP_PUSH(builder->context, &builder->program->outputs, binding->variable + i));
    return symbol->role == SEEP_ROLE_PRIVATE ? draw_private(lowering, symbol) : fill(lowering, symbol);
}

seep_status seep_lower_declarations(seep_lowering *lowering)
{
    const seep_ast *ast = lowering->ast;
    size_t elements = 0;
    lowering->builder.declaring = true;
    for (size_t i = 0; i < ast->symbols.count; i++) {
        const seep_symbol *symbol = ast->symbols.items[i];
        if (symbol->role == SEEP_ROLE_CONSTANT)
            SEEP_TRY(declare_constant(lowering, symbol));
        else if (symbol->role == SEEP_ROLE_ALIAS) /* its cell counts the passes */
            SEEP_TRY(declare_shape(
                lowering, &(seep_symbol){.name = symbol->name, .id = symbol->id, .place = symbol->place},
                &elements));
        else
            SEEP_TRY(declare_shape(lowering, symbol, &elements));
        if (symbol->role == SEEP_ROLE_SECRET)
            SEEP_TRY(declare_secret(lowering, symbol));
    }
    /* In a pass of their own, since the secrets must be the first variables. */
    for (size_t i = 0; i < ast->symbols.count; i++) {
        const seep_role role = ast->symbols.items[i]->role;
        if (role == SEEP_ROLE_PRIVATE || role == SEEP_ROLE_OBSERVABLE || role == SEEP_ROLE_PUBLIC)
            SEEP_TRY(declare_storage(lowering, ast->symbols.items[i]));
    }
    lowering->builder.declaring = false;
    return SEEP_OK;
}
