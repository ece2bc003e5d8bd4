/* What each operation means on single values, and the words for its faults. */
#include "ir/program.h"

#include <inttypes.h>
#include <math.h>

static bool divide(seep_op op, int64_t a, int64_t b, int64_t *result)
{
    if (b == 0)
        return false;
    if (b == -1) {
        *result = 0;
        return op == SEEP_OP_MODULO || !__builtin_sub_overflow(0, a, result);
    }
    const bool rounded_up = a % b != 0 && (a < 0) != (b < 0);
    *result = op == SEEP_OP_DIVIDE ? a / b - rounded_up : a % b + (rounded_up ? b : 0);
    return true;
}

static bool power(int64_t base, int64_t exponent, int64_t *result)
{
    if (exponent < 0)
        return false;
    for (*result = 1; exponent > 0; exponent /= 2) {
        if (exponent % 2 && __builtin_mul_overflow(*result, base, result))
            return false;
        if (exponent > 1 && __builtin_mul_overflow(base, base, &base))
            return false;
    }
    return true;
}

static bool shift_left(int64_t a, int64_t b, int64_t *result)
{
    if (b < 0 || (b > 63 && a != 0))
        return false;
    *result = a == 0 ? 0 : (int64_t)((uint64_t)a << (uint64_t)b);
    return a == 0 || *result >> b == a;
}

static bool real_operation(seep_op op, double a, double b, int64_t *result)
{
    double real = 0;
    if (op == SEEP_OP_REAL_ADD)
        real = a + b;
    else if (op == SEEP_OP_REAL_SUBTRACT)
        real = a - b;
    else if (op == SEEP_OP_REAL_MULTIPLY)
        real = a * b;
    else if (op == SEEP_OP_REAL_DIVIDE)
        real = b != 0 ? a / b : INFINITY;
    else
        real = pow(a, b);
    *result = seep_real_to_bits(real);
    return isfinite(real);
}

static int64_t faultless_operation(seep_op op, int64_t a, int64_t b)
{
    switch (op) {
    case SEEP_OP_AND:
        return a & b;
    case SEEP_OP_OR:
        return a | b;
    case SEEP_OP_XOR:
        return a ^ b;
    case SEEP_OP_EQUAL:
        return a == b;
    case SEEP_OP_UNEQUAL:
        return a != b;
    case SEEP_OP_LESS:
        return a < b;
    case SEEP_OP_AT_MOST:
        return a <= b;
    case SEEP_OP_TO_REAL:
        return seep_real_to_bits((double)a);
    default:
        return a;
    }
}

bool seep_op_apply(seep_op op, int64_t a, int64_t b, int64_t *result)
{
    switch (op) {
    case SEEP_OP_ADD:
        return !__builtin_add_overflow(a, b, result);
    case SEEP_OP_SUBTRACT:
        return !__builtin_sub_overflow(a, b, result);
    case SEEP_OP_MULTIPLY:
        return !__builtin_mul_overflow(a, b, result);
    case SEEP_OP_DIVIDE:
    case SEEP_OP_MODULO:
        return divide(op, a, b, result);
    case SEEP_OP_POWER:
        return power(a, b, result);
    case SEEP_OP_SHIFT_LEFT:
        return shift_left(a, b, result);
    case SEEP_OP_SHIFT_RIGHT:
        *result = b < 0 ? 0 : a >> SEEP_MIN(b, 63);
        return b >= 0;
    case SEEP_OP_REAL_ADD:
    case SEEP_OP_REAL_SUBTRACT:
    case SEEP_OP_REAL_MULTIPLY:
    case SEEP_OP_REAL_DIVIDE:
    case SEEP_OP_REAL_POWER:
        return real_operation(op, seep_real_from_bits(a), seep_real_from_bits(b), result);
    default:
        *result = faultless_operation(op, a, b);
        return true;
    }
}

static const char *symbol_of(seep_op op)
{
    static const char *const symbols[SEEP_OP_RETURN + 1] = {
        [SEEP_OP_ADD] = "+",           [SEEP_OP_SUBTRACT] = "-",      [SEEP_OP_MULTIPLY] = "*",
        [SEEP_OP_DIVIDE] = "/",        [SEEP_OP_MODULO] = "%",        [SEEP_OP_POWER] = "**",
        [SEEP_OP_SHIFT_LEFT] = "<<",   [SEEP_OP_SHIFT_RIGHT] = ">>",  [SEEP_OP_REAL_ADD] = "+",
        [SEEP_OP_REAL_SUBTRACT] = "-", [SEEP_OP_REAL_MULTIPLY] = "*", [SEEP_OP_REAL_DIVIDE] = "/",
        [SEEP_OP_REAL_POWER] = "**"};
    return symbols[op] ? symbols[op] : "?";
}

static const char *integer_fault(seep_op op, int64_t b)
{
    if ((op == SEEP_OP_DIVIDE || op == SEEP_OP_MODULO) && b == 0)
        return "division by zero";
    if (op == SEEP_OP_POWER && b < 0)
        return "negative power";
    if ((op == SEEP_OP_SHIFT_LEFT || op == SEEP_OP_SHIFT_RIGHT) && b < 0)
        return "negative shift";
    return "overflow of 64 bits";
}

static seep_status index_fault(seep_context *context, const seep_source *source,
                               const seep_instruction *instruction, int64_t index, int64_t first)
{
    const char *name = source->text + SEEP_MIN((size_t)instruction->place, source->length);
    return seep_fail_at(context, source, instruction->place,
                        "index %" PRId64 " is out of bounds: '%.*s' has indices %" PRId64 " to %" PRId64,
                        index, (int)strcspn(name, "[ \t\n;/#"), name, first,
                        first + ((int64_t)instruction->link - 1));
}

seep_status seep_fault(seep_context *context, const seep_source *source, const seep_instruction *instruction,
                       int64_t a, int64_t b)
{
    const seep_op op = instruction->op;
    const uint32_t place = instruction->place;
    const double real_a = seep_real_from_bits(a), real_b = seep_real_from_bits(b);
    if (op == SEEP_OP_INDEX)
        return index_fault(context, source, instruction, a, b);
    if (op == SEEP_OP_UNIFORM)
        return seep_fail_at(
            context, source, place,
            "random(%" PRId64 ", %" PRId64 ") has an empty range: the first bound is above the second", a, b);
    if (op == SEEP_OP_BERNOULLI)
        return seep_fail_at(context, source, place, "the probability %.15g is outside [0, 1]", real_a);
    if (op >= SEEP_OP_REAL_ADD)
        return seep_fail_at(context, source, place, "%s in a probability: %g %s %g",
                            op == SEEP_OP_REAL_DIVIDE && real_b == 0 ? "division by zero"
                                                                     : "overflow or no real value",
                            real_a, symbol_of(op), real_b);
    return seep_fail_at(context, source, place, "%s in %" PRId64 " %s %" PRId64, integer_fault(op, b), a,
                        symbol_of(op), b);
}
