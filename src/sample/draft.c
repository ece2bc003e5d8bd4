#include "sample/draft.h"

seep_status seep_draft_start(seep_context *context, const seep_kernels *kernels, seep_draft *draft)
{
    *draft = (seep_draft){.context = context, .kernels = kernels, .loop = SEEP_NONE};
    return SEEP_PUSH(context, &draft->columns, (seep_column){.first = SEEP_NONE});
}

void seep_draft_free(seep_draft *draft)
{
    seep_free(draft->context, draft->steps.items);
    seep_free(draft->context, draft->mentions.items);
    seep_free(draft->context, draft->columns.items);
    seep_free(draft->context, draft->loops.items);
}

static seep_range values_of(seep_width width)
{
    const int64_t high = INT64_MAX >> (64U - (8U << (unsigned)width));
    return (seep_range){-high - 1, high};
}

seep_width seep_width_for(seep_range range)
{
    seep_width width = SEEP_8;
    while (!seep_range_covers(values_of(width), range))
        width++;
    return width;
}

seep_width seep_draft_width(const seep_draft *draft, seep_value value)
{
    return seep_value_is_constant(value) ? seep_width_for((seep_range){value.constant, value.constant})
                                         : draft->columns.items[value.column].width;
}

bool seep_draft_is_stable(const seep_draft *draft, seep_value value)
{
    return !draft->columns.items[value.column].rewritten;
}

static seep_value add_column(seep_draft *draft, seep_width width, uint32_t rows, bool rewritten)
{
    const seep_column column = {.width = width, .rows = rows, .rewritten = rewritten, .first = SEEP_NONE};
    if (draft->status == SEEP_OK)
        draft->status = SEEP_PUSH(draft->context, &draft->columns, column);
    return (seep_value){.column = (uint32_t)draft->columns.count - 1};
}

seep_value seep_draft_temporary(seep_draft *draft, seep_width width)
{
    return add_column(draft, width, 1, false);
}

seep_value seep_draft_storage(seep_draft *draft, seep_width width, uint32_t rows)
{
    return add_column(draft, width, rows, true);
}

uint32_t seep_draft_step(seep_draft *draft, seep_kernel *kernel, seep_call call)
{
    const uint32_t number = (uint32_t)draft->steps.count;
    const seep_step step = {.kernel = kernel, .x = call.x, .y = call.y, .data = call.data};
    const seep_mentions mentions = {.columns = {call.out.column, call.a.column, call.b.column, call.c.column},
                                    .rows = {call.out.row, call.a.row, call.b.row, call.c.row},
                                    .loop = draft->loop};
    for (size_t i = 0; i < SEEP_STEP_COLUMNS; i++) {
        seep_column *column = &draft->columns.items[mentions.columns[i]];
        column->first = SEEP_MIN(column->first, number);
        column->last = number;
    }
    if (draft->status == SEEP_OK)
        draft->status = SEEP_PUSH(draft->context, &draft->steps, step);
    if (draft->status == SEEP_OK)
        draft->status = SEEP_PUSH(draft->context, &draft->mentions, mentions);
    return number;
}

void seep_draft_kernel(seep_draft *draft, seep_kernel_id id, seep_width width, seep_call call)
{
    seep_draft_step(draft, draft->kernels->of[id][width], call);
}

void seep_draft_land(seep_draft *draft, uint32_t jump)
{
    if (draft->status == SEEP_OK)
        draft->steps.items[jump].x = (int64_t)(draft->steps.count - jump);
}

seep_value seep_draft_compute(seep_draft *draft, seep_kernel_id id, seep_width width, seep_call call)
{
    const bool gives_mask = id >= SEEP_KERNEL_EQUAL && id <= SEEP_KERNEL_MULTIPLY_OVERFLOWS;
    call.out = seep_draft_temporary(draft, gives_mask ? SEEP_8 : width);
    seep_draft_kernel(draft, id, width, call);
    return call.out;
}

void seep_draft_copy(seep_draft *draft, seep_value to, seep_value from)
{
    const seep_kernel_id id = seep_value_is_constant(from)
                                  ? SEEP_KERNEL_FILL
                                  : (seep_kernel_id)(SEEP_KERNEL_FROM_8 + seep_draft_width(draft, from));
    seep_draft_kernel(draft, id, seep_draft_width(draft, to),
                      (seep_call){.out = to, .a = from, .x = from.constant});
}

seep_value seep_draft_column(seep_draft *draft, seep_value value, seep_width width)
{
    if (!seep_value_is_constant(value) && seep_draft_width(draft, value) == width)
        return value;
    const seep_value column = seep_draft_temporary(draft, width);
    seep_draft_copy(draft, column, value);
    return column;
}

seep_value seep_draft_binary(seep_draft *draft, seep_kernel_id id, seep_width width, seep_value a,
                             seep_value b)
{
    a = seep_draft_column(draft, a, width);
    b = seep_draft_column(draft, b, width);
    return seep_draft_compute(draft, id, width, (seep_call){.a = a, .b = b});
}

static seep_value with_constant(seep_draft *draft, seep_kernel_id id, seep_width width, seep_value a,
                                int64_t x)
{
    a = seep_draft_column(draft, a, width);
    if (id == SEEP_KERNEL_ADD_X && x == 0)
        return a;
    return seep_draft_compute(draft, id, width, (seep_call){.a = a, .x = x});
}

seep_value seep_draft_commutative(seep_draft *draft, seep_kernel_id id, seep_width width, seep_value a,
                                  seep_value b)
{
    if (seep_value_is_constant(b))
        return with_constant(draft, id + 1, width, a, b.constant);
    if (seep_value_is_constant(a))
        return with_constant(draft, id + 1, width, b, a.constant);
    return seep_draft_binary(draft, id, width, a, b);
}

seep_value seep_draft_subtract(seep_draft *draft, seep_width width, seep_value a, seep_value b)
{
    if (seep_value_is_constant(b))
        return with_constant(draft, SEEP_KERNEL_ADD_X, width, a, (int64_t)(0 - (uint64_t)b.constant));
    if (seep_value_is_constant(a))
        return with_constant(draft, SEEP_KERNEL_SUBTRACT_FROM_X, width, b, a.constant);
    return seep_draft_binary(draft, SEEP_KERNEL_SUBTRACT, width, a, b);
}

/* Values wrap, so those outside a range form a range too. */
static seep_value test_range(seep_draft *draft, seep_value value, seep_range range, bool inside)
{
    if (seep_value_is_constant(value))
        return seep_value_of(seep_range_holds(range, value.constant) == inside);
    const seep_width width = seep_draft_width(draft, value);
    if (seep_range_covers(range, values_of(width)))
        return seep_value_of(inside);
    range = seep_range_intersection(range, values_of(width));
    if (range.low > range.high)
        return seep_value_of(!inside);
    const uint64_t span = seep_range_span(range);
    const seep_call call = {.a = value,
                            .x = inside ? range.low : (int64_t)((uint64_t)range.high + 1),
                            .y = (int64_t)(inside ? span : UINT64_MAX - span - 1)};
    return seep_draft_compute(draft, SEEP_KERNEL_WITHIN, width, call);
}

seep_value seep_draft_inside(seep_draft *draft, seep_value value, seep_range range)
{
    return test_range(draft, value, range, true);
}

seep_value seep_draft_outside(seep_draft *draft, seep_value value, seep_range range)
{
    return test_range(draft, value, range, false);
}

seep_value seep_draft_select(seep_draft *draft, seep_value out, seep_value condition, seep_value yes,
                             seep_value no)
{
    static const seep_kernel_id by_constants[2][2] = {{SEEP_KERNEL_SELECT, SEEP_KERNEL_SELECT_Y},
                                                      {SEEP_KERNEL_SELECT_X, SEEP_KERNEL_SELECT_X_Y}};
    const seep_width width = seep_draft_width(draft, out);
    const bool yes_constant = seep_value_is_constant(yes), no_constant = seep_value_is_constant(no);
    seep_call call = {.out = out, .x = yes.constant, .y = no.constant};
    call.a = yes_constant ? yes : seep_draft_column(draft, yes, width);
    call.b = no_constant ? no : seep_draft_column(draft, no, width);
    call.c = seep_draft_column(draft, condition, SEEP_8);
    seep_draft_kernel(draft, by_constants[yes_constant][no_constant], width, call);
    return out;
}
