/* Arithmetic and comparisons, in the narrowest lanes that give the right result. */
#include "sample/compiler.h"
#include "sample/control.h"

/* An instruction with its operands. */
typedef struct operation {
    seep_compiler *compiler;
    seep_draft *draft;
    const seep_instruction *instruction;
    seep_value a, b;
    seep_width width; /* of the result */
} operation;

void seep_compile_check(seep_compiler *compiler, const seep_instruction *instruction, seep_value suspects,
                        seep_value a, seep_value b)
{
    seep_draft *draft = compiler->draft;
    seep_call call = {.data = instruction};
    call.c = seep_draft_commutative(draft, SEEP_KERNEL_AND, SEEP_8, seep_compile_mask(compiler), suspects);
    const uint32_t jump = seep_draft_step(draft, seep_control_skip, call);
    call.a = seep_draft_column(draft, a, SEEP_64);
    call.b = seep_draft_column(draft, b, SEEP_64);
    seep_draft_step(draft, seep_control_check, call);
    seep_draft_land(draft, jump);
}

static void check(const operation *task, seep_value suspects)
{
    seep_compile_check(task->compiler, task->instruction, suspects, task->a, task->b);
}

static seep_value lane_by_lane(const operation *task)
{
    seep_call call = {.out = seep_draft_temporary(task->draft, SEEP_64), .data = task->instruction};
    call.a = seep_draft_column(task->draft, task->a, SEEP_64);
    call.b = seep_draft_column(task->draft, task->b, SEEP_64);
    call.c = seep_compile_mask(task->compiler);
    seep_draft_step(task->draft, seep_control_apply, call);
    return call.out;
}

static seep_width common_width(const seep_draft *draft, seep_value a, seep_value b)
{
    return SEEP_MAX(seep_draft_width(draft, a), seep_draft_width(draft, b));
}

/* Compares a column with a constant that stands on the right, or else on the left. */
static seep_value compare_with(seep_draft *draft, seep_op op, seep_value column, int64_t constant, bool right)
{
    const seep_range equal = {constant, constant}, up_to = {INT64_MIN, constant},
                     from = {constant, INT64_MAX};
    switch (op) {
    case SEEP_OP_EQUAL:
        return seep_draft_inside(draft, column, equal);
    case SEEP_OP_UNEQUAL:
        return seep_draft_outside(draft, column, equal);
    case SEEP_OP_LESS:
        return seep_draft_outside(draft, column, right ? from : up_to);
    default:
        return seep_draft_inside(draft, column, right ? up_to : from);
    }
}

seep_value seep_compile_comparison(seep_draft *draft, seep_op op, seep_value a, seep_value b)
{
    if (seep_value_is_constant(b))
        return compare_with(draft, op, a, b.constant, true);
    if (seep_value_is_constant(a))
        return compare_with(draft, op, b, a.constant, false);
    return seep_draft_binary(draft, SEEP_KERNEL_EQUAL + (op - SEEP_OP_EQUAL), common_width(draft, a, b), a,
                             b);
}

static seep_value commute(const operation *task, seep_kernel_id id, seep_value b)
{
    return seep_draft_commutative(task->draft, id, task->width, task->a, b);
}

static void check_overflow(const operation *task, seep_kernel_id test)
{
    if (task->instruction->checked)
        check(task, seep_draft_binary(task->draft, test, SEEP_64, task->a, task->b));
}

static seep_value shift_right_by(seep_draft *draft, seep_value value, int64_t bits)
{
    const seep_width width = seep_draft_width(draft, value);
    const int64_t sign_bit = (8 << (unsigned)width) - 1;
    const seep_call call = {.a = seep_draft_column(draft, value, width), .x = SEEP_MIN(bits, sign_bit)};
    return seep_draft_compute(draft, SEEP_KERNEL_SHIFT_RIGHT_X, width, call);
}

static seep_value shift_right(const operation *task)
{
    if (task->instruction->checked)
        check(task, seep_draft_inside(task->draft, task->b, (seep_range){INT64_MIN, -1}));
    if (seep_value_is_constant(task->b))
        return shift_right_by(task->draft, task->a, task->b.constant);
    const seep_width width = SEEP_MAX(common_width(task->draft, task->a, task->b), SEEP_32);
    return seep_draft_binary(task->draft, SEEP_KERNEL_SHIFT_RIGHT, width, task->a, task->b);
}

/* The result fits its width, so only 0 is ever shifted further than that. */
static seep_value shift_left(const operation *task, seep_value a)
{
    if (task->instruction->checked)
        return lane_by_lane(task);
    if (!seep_value_is_constant(task->b))
        return seep_draft_binary(task->draft, SEEP_KERNEL_SHIFT_LEFT, SEEP_MAX(task->width, SEEP_32), a,
                                 task->b);
    const seep_value factor = seep_value_of((int64_t)(UINT64_C(1) << (uint64_t)task->b.constant % 64));
    return seep_draft_commutative(task->draft, SEEP_KERNEL_MULTIPLY, task->width, a, factor);
}

static seep_value power(const operation *task)
{
    if (seep_value_is_constant(task->a) && task->a.constant == 2)
        return shift_left(task, seep_value_of(1));
    if (seep_value_is_constant(task->b) && task->b.constant == 2 && !task->instruction->checked)
        return commute(task, SEEP_KERNEL_MULTIPLY, task->a);
    return lane_by_lane(task);
}

/* For a dividend that is not negative, and a divisor above 2 that is no power of two. Multiplies by the
 * reciprocal, which is exact when rounded up to one bit more than the dividend has (Granlund and Montgomery,
 * 1994). */
static seep_value divide_by(const operation *task, int64_t divisor)
{
    seep_draft *draft = task->draft;
    const seep_range operands = {0, SEEP_MAX(task->instruction->a.range.high, divisor)};
    const seep_width width = SEEP_MAX(seep_width_for(operands), SEEP_16);
    const uint32_t shift = seep_range_bits((seep_range){0, divisor}) - 1;
    const seep_uint128 one = (seep_uint128)1 << ((8U << (unsigned)width) + shift);
    const seep_value dividend = seep_draft_column(draft, task->a, width);
    const seep_call reciprocal = {.a = dividend, .x = (int64_t)(one / (uint64_t)divisor + 1)};
    const seep_value scaled = seep_draft_compute(draft, SEEP_KERNEL_MULTIPLY_HIGH, width, reciprocal);
    const seep_value quotient = shift_right_by(draft, scaled, shift);
    if (task->instruction->op == SEEP_OP_DIVIDE)
        return quotient;
    return seep_draft_compute(draft, SEEP_KERNEL_PACK, width,
                              (seep_call){.a = dividend, .b = quotient, .y = -divisor});
}

static seep_value divide(const operation *task)
{
    const seep_instruction *instruction = task->instruction;
    const bool quotient = instruction->op == SEEP_OP_DIVIDE;
    const int64_t divisor = task->b.constant;
    if (seep_value_is_constant(task->b) && divisor > 0 && (divisor & (divisor - 1)) == 0)
        return quotient ? shift_right_by(task->draft, task->a, __builtin_ctzll((uint64_t)divisor))
                        : commute(task, SEEP_KERNEL_AND, seep_value_of(divisor - 1));
    if (seep_value_is_constant(task->b) && divisor > 0 && instruction->a.range.low >= 0)
        return divide_by(task, divisor);

    seep_range operands = seep_range_union(instruction->a.range, instruction->b.range);
    operands.low -= operands.low > INT64_MIN;
    const seep_width width = SEEP_MAX(seep_width_for(operands), SEEP_16);
    if (width == SEEP_64)
        return lane_by_lane(task);
    if (instruction->checked)
        check(task, seep_draft_inside(task->draft, task->b, (seep_range){0, 0}));
    return seep_draft_binary(task->draft, quotient ? SEEP_KERNEL_DIVIDE : SEEP_KERNEL_MODULO, width, task->a,
                             task->b);
}

static seep_value real_arithmetic(const operation *task)
{
    const int64_t exponent_bits = INT64_C(0x7FF) << 52U;
    seep_draft *draft = task->draft;
    const seep_kernel_id id = SEEP_KERNEL_REAL_ADD + (task->instruction->op - SEEP_OP_REAL_ADD);
    const seep_value result = seep_draft_binary(draft, id, SEEP_64, task->a, task->b);
    if (task->instruction->checked) {
        const seep_value exponent =
            seep_draft_commutative(draft, SEEP_KERNEL_AND, SEEP_64, result, seep_value_of(exponent_bits));
        check(task, seep_draft_inside(draft, exponent, (seep_range){exponent_bits, exponent_bits}));
    }
    return result;
}

static seep_value index_from_zero(const operation *task)
{
    if (task->instruction->checked) {
        const int64_t first = task->b.constant;
        check(task, seep_draft_outside(task->draft, task->a,
                                       (seep_range){first, first + (task->instruction->link - 1)}));
    }
    return seep_draft_subtract(task->draft, task->width, task->a, task->b);
}

static seep_value compute(const operation *task)
{
    switch (task->instruction->op) {
    case SEEP_OP_MOVE:
        return task->a;
    case SEEP_OP_ADD:
        check_overflow(task, SEEP_KERNEL_ADD_OVERFLOWS);
        return commute(task, SEEP_KERNEL_ADD, task->b);
    case SEEP_OP_SUBTRACT:
        check_overflow(task, SEEP_KERNEL_SUBTRACT_OVERFLOWS);
        return seep_draft_subtract(task->draft, task->width, task->a, task->b);
    case SEEP_OP_MULTIPLY:
        check_overflow(task, SEEP_KERNEL_MULTIPLY_OVERFLOWS);
        return commute(task, SEEP_KERNEL_MULTIPLY, task->b);
    case SEEP_OP_DIVIDE:
    case SEEP_OP_MODULO:
        return divide(task);
    case SEEP_OP_POWER:
        return power(task);
    case SEEP_OP_AND:
        return commute(task, SEEP_KERNEL_AND, task->b);
    case SEEP_OP_OR:
        return commute(task, SEEP_KERNEL_OR, task->b);
    case SEEP_OP_XOR:
        return commute(task, SEEP_KERNEL_XOR, task->b);
    case SEEP_OP_SHIFT_LEFT:
        return shift_left(task, task->a);
    case SEEP_OP_SHIFT_RIGHT:
        return shift_right(task);
    case SEEP_OP_TO_REAL:
        return seep_draft_compute(task->draft, SEEP_KERNEL_TO_REAL, SEEP_64,
                                  (seep_call){.a = seep_draft_column(task->draft, task->a, SEEP_64)});
    case SEEP_OP_REAL_ADD:
    case SEEP_OP_REAL_SUBTRACT:
    case SEEP_OP_REAL_MULTIPLY:
    case SEEP_OP_REAL_DIVIDE:
        return real_arithmetic(task);
    case SEEP_OP_REAL_POWER:
        return lane_by_lane(task);
    case SEEP_OP_INDEX:
        return index_from_zero(task);
    default:
        return seep_compile_comparison(task->draft, task->instruction->op, task->a, task->b);
    }
}

seep_value seep_compile_operation(seep_compiler *compiler, const seep_instruction *instruction,
                                  seep_width width)
{
    operation task = {
        .compiler = compiler, .draft = compiler->draft, .instruction = instruction, .width = width};
    task.a = seep_compile_read(compiler, instruction->a);
    task.b = seep_compile_read(compiler, instruction->b);
    int64_t folded = 0;
    if (seep_value_is_constant(task.a) && seep_value_is_constant(task.b) &&
        instruction->op != SEEP_OP_INDEX &&
        seep_op_apply(instruction->op, task.a.constant, task.b.constant, &folded))
        return seep_value_of(folded);
    return compute(&task);
}
