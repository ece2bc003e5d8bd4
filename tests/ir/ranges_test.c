/* The engines trust ranges to size their lanes and to skip checks, so they must hold at every edge. */
#include "support/test.h"

#include "ir/ranges.h"

static const int64_t EDGES[] = {
    INT64_MIN, INT64_MIN + 1, -4294967296,   -65,      -3, -2, -1, 0, 1, 2, 3, 7, 62, 63,
    64,        3037000500,    INT64_MAX - 1, INT64_MAX};

static bool holds_on_values(seep_op op, seep_range a, seep_range b)
{
    const seep_outcome outcome = seep_op_outcome(op, a, b);
    for (size_t i = 0; i < SEEP_COUNT_OF(EDGES) * SEEP_COUNT_OF(EDGES); i++) {
        const int64_t x = EDGES[i / SEEP_COUNT_OF(EDGES)], y = EDGES[i % SEEP_COUNT_OF(EDGES)];
        int64_t result = 0;
        if (!seep_range_holds(a, x) || !seep_range_holds(b, y))
            continue;
        if (seep_op_apply(op, x, y, &result) ? !seep_range_holds(outcome.range, result) : !outcome.may_fault)
            return false;
        seep_range left = a, right = b;
        if (seep_op_compares(op))
            seep_op_assume(op, result, &left, &right);
        if (!seep_range_holds(left, x) || !seep_range_holds(right, y))
            return false;
    }
    return true;
}

START_TEST(ranges_hold_every_result_and_every_fault)
{
    const size_t count = SEEP_COUNT_OF(EDGES);
    for (size_t i = 0; i < count * count * count * count; i++) {
        const seep_range a = {EDGES[i % count], EDGES[i / count % count]};
        const seep_range b = {EDGES[i / count / count % count], EDGES[i / count / count / count]};
        if (a.low <= a.high && b.low <= b.high && !holds_on_values((seep_op)_i, a, b))
            ck_abort_msg("[%lld, %lld] with [%lld, %lld]", (long long)a.low, (long long)a.high,
                         (long long)b.low, (long long)b.high);
    }
}
END_TEST

START_TEST(division_is_floored)
{
    int64_t result = 0;
    ck_assert(seep_op_apply(SEEP_OP_DIVIDE, -7, 2, &result) && result == -4);
    ck_assert(seep_op_apply(SEEP_OP_MODULO, 7, -3, &result) && result == -2);
    ck_assert(seep_op_apply(SEEP_OP_MODULO, INT64_MIN, -1, &result) && result == 0);
    ck_assert(!seep_op_apply(SEEP_OP_DIVIDE, INT64_MIN, -1, &result));
    ck_assert(seep_op_apply(SEEP_OP_POWER, -2, 63, &result) && result == INT64_MIN);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, ranges_hold_every_result_and_every_fault, SEEP_OP_MOVE, SEEP_OP_AT_MOST + 1);
    tcase_add_test(tests, division_is_floored);
}
