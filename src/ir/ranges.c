#include "ir/ranges.h"

/* A range with room for the results that overflow. */
typedef struct wide_range {
    seep_int128 low, high;
} wide_range;

static const seep_int128 BEYOND = (seep_int128)1 << 64U;
static const seep_outcome ALWAYS_FAULTS = {.range = {0, 0}, .may_fault = true};

static int64_t saturate(seep_int128 value)
{
    return value < INT64_MIN ? INT64_MIN : value > INT64_MAX ? INT64_MAX : (int64_t)value;
}

static seep_outcome narrow(wide_range range, bool may_fault)
{
    return (seep_outcome){.range = {saturate(range.low), saturate(range.high)},
                          .may_fault = may_fault || range.low < INT64_MIN || range.high > INT64_MAX};
}

/* The result, or some value past 64 bits with the sign that it would have. */
static seep_int128 unbounded(seep_op op, int64_t a, int64_t b)
{
    int64_t result = 0;
    if (seep_op_apply(op, a, b, &result))
        return result;
    const bool negative = op == SEEP_OP_ADD || op == SEEP_OP_SHIFT_LEFT ? a < 0
                          : op == SEEP_OP_SUBTRACT                      ? b > 0
                                                                        : (a < 0) != (b < 0);
    return negative ? -BEYOND : BEYOND;
}

/* For operations that are monotone in each operand while the other is fixed. */
static wide_range corners(seep_op op, seep_range a, seep_range b)
{
    wide_range range = {BEYOND, -BEYOND};
    for (uint32_t corner = 0; corner < 4; corner++) {
        const seep_int128 value = unbounded(op, corner & 1U ? a.high : a.low, corner & 2U ? b.high : b.low);
        range = (wide_range){SEEP_MIN(range.low, value), SEEP_MAX(range.high, value)};
    }
    return range;
}

static seep_outcome quotient(seep_range a, seep_range b)
{
    if (b.low == 0 && b.high == 0)
        return ALWAYS_FAULTS;
    const seep_range above = {SEEP_MAX(b.low, 1), b.high}, below = {b.low, SEEP_MIN(b.high, -1)};
    const wide_range first = corners(SEEP_OP_DIVIDE, a, b.high > 0 ? above : below);
    const wide_range second = corners(SEEP_OP_DIVIDE, a, b.low < 0 ? below : above);
    return narrow((wide_range){SEEP_MIN(first.low, second.low), SEEP_MAX(first.high, second.high)},
                  seep_range_holds(b, 0));
}

static seep_outcome modulus(seep_range a, seep_range b)
{
    seep_range range = {b.low < 0 ? b.low + 1 : 0, b.high > 0 ? b.high - 1 : 0};
    if (a.low >= 0 && b.low >= 0)
        range = a.high < b.low ? a : (seep_range){0, SEEP_MIN(range.high, a.high)};
    return (seep_outcome){.range = range, .may_fault = seep_range_holds(b, 0)};
}

static seep_outcome power(seep_range a, seep_range b)
{
    if (b.high < 0)
        return ALWAYS_FAULTS;
    if (a.low == INT64_MIN)
        return (seep_outcome){.range = SEEP_ANY_VALUE, .may_fault = true};
    const int64_t size = SEEP_MAX(SEEP_MAX(-a.low, a.high), 1);
    const seep_int128 most = unbounded(SEEP_OP_POWER, size, b.high);
    const seep_int128 least = a.low < 0    ? -most
                              : a.low == 0 ? 0
                                           : unbounded(SEEP_OP_POWER, a.low, SEEP_MAX(b.low, 0));
    return narrow((wide_range){least, most}, b.low < 0);
}

static seep_outcome shift(seep_op op, seep_range a, seep_range b)
{
    if (b.high < 0)
        return ALWAYS_FAULTS;
    return narrow(corners(op, a, (seep_range){SEEP_MAX(b.low, 0), b.high}), b.low < 0);
}

static seep_range bitwise(seep_op op, seep_range a, seep_range b)
{
    if (op == SEEP_OP_AND && (a.low >= 0 || b.low >= 0))
        return (seep_range){0, SEEP_MIN(a.low >= 0 ? a.high : INT64_MAX, b.low >= 0 ? b.high : INT64_MAX)};
    const seep_range both = seep_range_union(a, b);
    const uint32_t bits = seep_range_bits((seep_range){0, SEEP_MAX(both.high, ~both.low)});
    const int64_t ones = (int64_t)((UINT64_C(1) << bits) - 1);
    return (seep_range){both.low >= 0 ? 0 : ~ones, ones};
}

static bool may_be(seep_op op, bool holds, seep_range a, seep_range b)
{
    seep_op_assume(op, holds, &a, &b);
    return a.low <= a.high && b.low <= b.high;
}

seep_outcome seep_op_outcome(seep_op op, seep_range a, seep_range b)
{
    int64_t value = 0;
    if (a.low == a.high && b.low == b.high)
        return seep_op_apply(op, a.low, b.low, &value) ? (seep_outcome){.range = {value, value}}
                                                       : ALWAYS_FAULTS;
    if (seep_op_compares(op))
        return (seep_outcome){.range = {!may_be(op, false, a, b), may_be(op, true, a, b)}};
    switch (op) {
    case SEEP_OP_MOVE:
        return (seep_outcome){.range = a};
    case SEEP_OP_ADD:
    case SEEP_OP_SUBTRACT:
    case SEEP_OP_MULTIPLY:
        return narrow(corners(op, a, b), false);
    case SEEP_OP_DIVIDE:
        return quotient(a, b);
    case SEEP_OP_MODULO:
        return modulus(a, b);
    case SEEP_OP_POWER:
        return power(a, b);
    case SEEP_OP_SHIFT_LEFT:
    case SEEP_OP_SHIFT_RIGHT:
        return shift(op, a, b);
    case SEEP_OP_AND:
    case SEEP_OP_OR:
    case SEEP_OP_XOR:
        return (seep_outcome){.range = bitwise(op, a, b)};
    default:
        return (seep_outcome){.range = SEEP_ANY_VALUE, .may_fault = op != SEEP_OP_TO_REAL};
    }
}

/* a + gap <= b */
static void assume_ordered(seep_range *a, seep_range *b, int64_t gap)
{
    if ((seep_int128)a->low + gap > b->high) {
        *a = *b = SEEP_NO_VALUE;
        return;
    }
    a->high = SEEP_MIN(a->high, b->high - gap);
    b->low = SEEP_MAX(b->low, a->low + gap);
}

static void exclude(seep_range *range, seep_range single)
{
    if (single.low != single.high)
        return;
    if (range->low == single.low && range->high == single.low)
        *range = SEEP_NO_VALUE;
    else if (range->low == single.low)
        range->low++;
    else if (range->high == single.low)
        range->high--;
}

void seep_op_assume(seep_op op, bool holds, seep_range *a, seep_range *b)
{
    if (op == SEEP_OP_LESS || op == SEEP_OP_AT_MOST) {
        assume_ordered(holds ? a : b, holds ? b : a, (op == SEEP_OP_LESS) == holds);
    } else if ((op == SEEP_OP_EQUAL) == holds) {
        *a = *b = seep_range_intersection(*a, *b);
    } else {
        const seep_range before = *a;
        exclude(a, *b);
        exclude(b, before);
    }
}
