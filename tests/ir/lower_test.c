/* What lowering must achieve for the engines to be fast. That it keeps the meaning is held in analysis/. */
#include "support/test.h"

#include "ir/lower.h"

typedef struct shape {
    const char *text;
    seep_op op;
    uint32_t count;
} shape;

static const shape SHAPES[] = {
    {"secret int1 h; observable int8 o; public int8 d; for i in [1, 40] do d := random(0, 1); o := o + d; od",
     SEEP_OP_UNIFORM, 40},
    {"secret array [5] of int1 h; observable int8 o; public int8 i; while i < 5 do o := o + h[i]; i := i + "
     "1; od",
     SEEP_OP_LOAD, 0},
    {"secret int8 h; observable int8 o; for i in [1, 10**9] do o := o xor h; od", SEEP_OP_LOOP, 1},
    {"secret int1 h; observable int8 o; public int8 unused; unused := random(0, 9); o := h;", SEEP_OP_UNIFORM,
     0},
    {"secret int2 h; observable int8 o; public array [4] of int8 t := {3, 1, 4, 1}; o := t[h];",
     SEEP_OP_LOOKUP, 1},
    {"secret int3 h; observable array [4] of int1 o; if h < 4 then o[h] := 1; fi", SEEP_OP_INDEX, 0},
    {"secret int3 h; observable array [4] of int1 o; if h < 5 then o[h] := 1; fi", SEEP_OP_INDEX, 1},
};

static void lower_text(const char *text, seep_ast *ast, seep_lowered *lowered)
{
    ASSERT_OK(seep_parse(test_context, "model", text, strlen(text), ast));
    ASSERT_OK(seep_lower(test_context, ast, &(seep_lower_request){.most_steps = 1000}, lowered));
}

START_TEST(the_program_has_the_expected_shape)
{
    seep_ast ast;
    seep_lowered lowered;
    lower_text(SHAPES[_i].text, &ast, &lowered);
    uint32_t count = 0;
    for (size_t pc = 0; pc < lowered.program.code.count; pc++)
        count += lowered.program.code.items[pc].op == SHAPES[_i].op;
    ck_assert_uint_eq(count, SHAPES[_i].count);
    seep_lowered_free(test_context, &lowered);
    seep_ast_free(test_context, &ast);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

START_TEST(the_step_limit_bounds_a_counter)
{
    seep_ast ast;
    seep_lowered lowered;
    lower_text("secret int1 h; observable int64 n; public int1 b; b := h; while b do n := n + 3; b := "
               "randombit(0.5); od",
               &ast, &lowered);
    const seep_range range = lowered.program.variables.items[lowered.program.outputs.items[0]].range;
    ck_assert(range.low == 0 && range.high >= 3000 && range.high < 7000);
    seep_lowered_free(test_context, &lowered);
    seep_ast_free(test_context, &ast);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_program_has_the_expected_shape, 0, SEEP_COUNT_OF(SHAPES));
    tcase_add_test(tests, the_step_limit_bounds_a_counter);
}
