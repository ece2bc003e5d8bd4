/* Finds the variables of which only a remainder matters, going back from each `x % c` and `x & m` through
 * the arithmetic that keeps remainders. */
#include "ir/passes.h"

static uint64_t product(uint64_t a, uint64_t b)
{
    uint64_t result = 0;
    return __builtin_mul_overflow(a, b, &result) ? SEEP_NO_PERIOD : result;
}

static uint64_t common_period(uint64_t a, uint64_t b)
{
    if (a == SEEP_NO_PERIOD || b == SEEP_NO_PERIOD)
        return SEEP_NO_PERIOD;
    uint64_t divisor = a;
    for (uint64_t rest = b; rest > 0;) {
        const uint64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    return product(a / divisor, b);
}

/* Of an operand of a bitwise operation, whose result has period `wanted`. */
static uint64_t bitwise_period(seep_op op, seep_range other, uint64_t wanted)
{
    const uint64_t low_bits = wanted & (wanted - 1) ? SEEP_NO_PERIOD : wanted;
    if (op != SEEP_OP_AND || other.low < 0)
        return low_bits;
    const uint64_t masked = UINT64_C(1) << seep_range_bits((seep_range){0, other.high});
    return low_bits == SEEP_NO_PERIOD ? masked : SEEP_MIN(low_bits, masked);
}

static uint64_t operand_period(const seep_instruction *instruction, bool left, uint64_t wanted)
{
    const seep_operand other = left ? instruction->b : instruction->a;
    const uint64_t by =
        left && seep_is_constant(other) && other.range.low > 0 ? (uint64_t)other.range.low : 0;
    if (instruction->checked)
        return SEEP_NO_PERIOD;
    switch (instruction->op) {
    case SEEP_OP_MOVE:
    case SEEP_OP_ADD:
    case SEEP_OP_SUBTRACT:
    case SEEP_OP_MULTIPLY:
        return wanted;
    case SEEP_OP_AND:
    case SEEP_OP_OR:
    case SEEP_OP_XOR:
        return bitwise_period(instruction->op, other.range, wanted);
    case SEEP_OP_MODULO:
        return by > 0 ? by : SEEP_NO_PERIOD;
    case SEEP_OP_DIVIDE:
        return by > 0 ? product(wanted, by) : SEEP_NO_PERIOD;
    case SEEP_OP_SHIFT_LEFT:
        return left ? wanted : SEEP_NO_PERIOD;
    case SEEP_OP_SHIFT_RIGHT:
        return by > 0 && by < 64 ? product(wanted, UINT64_C(1) << by) : SEEP_NO_PERIOD;
    default:
        return SEEP_NO_PERIOD;
    }
}

static void note_use(const seep_instruction *instruction, bool left, uint64_t wanted, seep_period *periods)
{
    const seep_operand used = left ? instruction->a : instruction->b;
    if (seep_is_constant(used))
        return;
    seep_period *period = &periods[used.variable];
    if (seep_op_tests(instruction->op) && seep_is_constant(left ? instruction->b : instruction->a))
        period->tested = true;
    else
        period->length = common_period(period->length, operand_period(instruction, left, wanted));
}

seep_status seep_find_periods(seep_context *context, const seep_program *program, seep_period **periods)
{
    seep_period *found = NULL;
    SEEP_TRY(SEEP_NEW(context, found, program->variables.count));
    for (size_t i = 0; i < program->variables.count; i++)
        found[i].length = program->variables.items[i].array == SEEP_NONE ? 1 : SEEP_NO_PERIOD;
    for (size_t i = 0; i < program->outputs.count; i++)
        found[program->outputs.items[i]].length = SEEP_NO_PERIOD;
    uint32_t loops = 0;
    for (size_t pc = program->code.count; pc-- > 0;) {
        const seep_instruction *instruction = &program->code.items[pc];
        const uint32_t result = instruction->result;
        loops += instruction->op == SEEP_OP_REPEAT;
        loops -= instruction->op == SEEP_OP_LOOP;
        /* A value that goes round a loop has uses that this pass has yet to meet. */
        const bool known = result != SEEP_NONE && !found[result].tested &&
                           (loops == 0 || program->variables.items[result].first == pc);
        const uint64_t wanted = known ? found[result].length : SEEP_NO_PERIOD;
        note_use(instruction, true, wanted, found);
        note_use(instruction, false, wanted, found);
    }
    *periods = found;
    return SEEP_OK;
}
