#include "base/buffer.h"
#include "lang/ast.h"
#include "support/test.h"

#include <iconv.h>
#include <inttypes.h>
#include <string.h>

#define HEAD "secret int2 h; observable int8 output; public array [2] of array [3] of int1 a;\n"

static seep_status parse(const char *text, seep_ast *ast)
{
    return seep_parse(test_context, "model", text, strlen(text), ast);
}

static void show(seep_buffer *text, const seep_expr *expression)
{
    static const char *const SIGNS[] = {
        "",   "",  "",  "at", "neg", "not", "||", "&&", "==", "!=", "<",  "<=", ">",
        ">=", "+", "-", "|",  "*",   "/",   "%",  "^",  "&",  "<<", ">>", "**"};
    if (expression->kind == SEEP_EXPR_INTEGER) {
        seep_buffer_print(text, " %" PRId64, expression->integer);
    } else if (expression->kind == SEEP_EXPR_DECIMAL) {
        seep_buffer_print(text, " %g", expression->decimal);
    } else if (expression->kind == SEEP_EXPR_NAME) {
        seep_buffer_print(text, " %s", expression->symbol->name);
    } else {
        show(text, expression->left);
        if (expression->right)
            show(text, expression->right);
        seep_buffer_print(text, " %s", SIGNS[expression->kind]);
    }
}

/* Frees the tree. */
static void assert_postfix(seep_ast *ast, const char *expected)
{
    seep_buffer text = {.context = test_context};
    show(&text, ast->body->first);
    ck_assert_str_eq(seep_buffer_text(&text) + 1, expected);
    seep_buffer_free(&text);
    seep_ast_free(test_context, ast);
    ck_assert_uint_eq(test_context->memory_used, 0);
}

static const char *const EXPRESSIONS[][2] = {
    {HEAD "output := -2 ** 2 + h ^ 3 * 2;", "2 2 ** neg h 3 ^ 2 * +"},
    {HEAD "output := +1 - +h;", "1 h -"},
    {HEAD "output := 2 ** 3 ** -h;", "2 3 h neg ** **"},
    {HEAD "output := 1 - 2 - 3 | 4 << 1;", "1 2 - 3 - 4 1 << |"},
    {HEAD "output := h > 1 or h & 1 == 1 AND NOT (h >> 1);", "h 1 > h 1 & 1 == h 1 >> not && ||"},
    {HEAD "output := a[h][a[0][1]] xor 0xfF;", "a h at a 0 at 1 at at 255 ^"},
    {HEAD "output := -9223372036854775808 + 9223372036854775807;",
     "-9223372036854775808 9223372036854775807 +"},
    {HEAD "output := randombit(1e-5 + .5 * 2. / h);", "1e-05 0.5 2 * h / +"},
    {HEAD "output := h\u00a0≤ −1 ≠ (h ≥ true);", "h 1 neg <= h 1 >= !="},
    {HEAD "const OR := 1; public int1 Fi; IF OR or Fi THEN Fi := 1; FI;", "OR Fi ||"},
    {HEAD "output /* ; */ := # 1\n h // 2\n ;", "h"},
};

START_TEST(expressions_have_their_shape)
{
    seep_ast ast;
    ASSERT_OK(parse(EXPRESSIONS[_i][0], &ast));
    assert_postfix(&ast, EXPRESSIONS[_i][1]);
}
END_TEST

static size_t length_of(const seep_pair *list)
{
    size_t length = 0;
    for (; list; list = list->next)
        length++;
    return length;
}

START_TEST(declarations_keep_their_parts)
{
    static const struct {
        seep_role role;
        uint32_t width, rank;
        seep_initialiser initialiser;
        size_t items;
    } EXPECTED[] = {
        {SEEP_ROLE_CONSTANT, 0, 0, SEEP_INIT_NONE, 0},       {SEEP_ROLE_SECRET, 1000, 0, SEEP_INIT_NONE, 0},
        {SEEP_ROLE_SECRET, 1000, 0, SEEP_INIT_INTERVALS, 2}, {SEEP_ROLE_PRIVATE, 2, 1, SEEP_INIT_WEIGHTS, 2},
        {SEEP_ROLE_OBSERVABLE, 8, 2, SEEP_INIT_LIST, 4},     {SEEP_ROLE_PUBLIC, 1, 0, SEEP_INIT_VALUE, 1},
    };
    seep_ast ast;
    ASSERT_OK(parse("const N; secret int 1000 a, b := [0,3][8,N];"
                    "private array [1..N] of int2 c := {0: 0.9, 1: 1/10};"
                    "observable array [2] of array [2] of int8 d := {{1, 2}, {3, 4},};"
                    "d[0][0] := 1; public int1 e := N;",
                    &ast));
    ck_assert_uint_eq(ast.symbols.count, SEEP_COUNT_OF(EXPECTED));
    for (size_t i = 0; i < SEEP_COUNT_OF(EXPECTED); i++) {
        const seep_symbol *symbol = ast.symbols.items[i];
        ck_assert(symbol->id == i && symbol->role == EXPECTED[i].role && symbol->width == EXPECTED[i].width);
        ck_assert(symbol->rank == EXPECTED[i].rank && length_of(symbol->dimensions) == symbol->rank);
        ck_assert(symbol->initialiser == EXPECTED[i].initialiser &&
                  length_of(symbol->items) == EXPECTED[i].items);
    }
    const uint32_t *rows = ast.symbols.items[4]->list_rows;
    ck_assert(rows[0] == 2 && rows[1] == 0);
    seep_ast_free(test_context, &ast);
}
END_TEST

static const char *const DOUBTS[][2] = {
    {HEAD "if 0 <= h < 2 then fi if 0 < h < 2 then fi", "a < b && b < c"},
    {HEAD "const N := 4; secret int8 k := [0, 2^N - 1];", "'^' is xor"},
    {HEAD "output := h * 10 ^ 3;", "'^' is xor"},
    {HEAD "output := (0 <= h) < 2 && h < 1 == h < 2;", NULL},
    {HEAD "output := 2 xor h ^ 2 + h % 2 ^ 1;", NULL},
};

START_TEST(valid_slips_are_doubted_once)
{
    seep_ast ast;
    ASSERT_OK(parse(DOUBTS[_i][0], &ast));
    ck_assert_uint_eq(ast.doubts.count, DOUBTS[_i][1] != NULL);
    if (DOUBTS[_i][1])
        ck_assert(ast.doubts.items[0].line == 2 && strstr(ast.doubts.items[0].text, DOUBTS[_i][1]));
    seep_ast_free(test_context, &ast);
}
END_TEST

START_TEST(a_loop_name_hides_a_variable_only_in_its_body)
{
    seep_ast ast;
    ASSERT_OK(parse(HEAD "for h in [0, h] do output := h; od output := h;"
                         "for (row in a) do for v in row do random v := random(0, 1); od; od simulate-abs;",
                    &ast));
    const seep_stmt *count = ast.body, *each = count->next->next;
    ck_assert_int_eq(count->second->symbol->role, SEEP_ROLE_SECRET);
    ck_assert_ptr_eq(count->body->first->symbol, count->symbol);
    ck_assert_int_eq(count->next->first->symbol->role, SEEP_ROLE_SECRET);
    ck_assert(each->kind == SEEP_STMT_FOR_EACH && each->symbol->rank == 1);
    ck_assert_str_eq(each->body->symbol->whole->name, "a");
    ck_assert(each->next->kind == SEEP_STMT_SIMULATE_ABSTRACT && each->next->id == 6);
    seep_ast_free(test_context, &ast);
}
END_TEST

static const struct {
    const char *text;
    uint32_t line, column;
    const char *words;
} MISTAKES[] = {
    {"", 1, 1, "no secret"},
    {"secret int1 h;", 1, 1, "no observable"},
    {HEAD "output = 1;", 2, 8, "write ':='"},
    {HEAD "const N = 1;", 2, 9, "write ':='"},
    {HEAD "if (h = 1) then fi", 2, 7, "write '=='"},
    {HEAD "if h =< 1 then fi", 2, 6, "write '<='"},
    {HEAD "if (h == 1) { output := 1; }", 2, 13, "then ... fi"},
    {HEAD "while (h) { }", 2, 11, "do ... od"},
    {HEAD "output := 1 // one\n\noutput := 2;", 2, 12, "missing ';'"},
    {HEAD "if h then output := 1 fi", 2, 22, "missing ';'"},
    {HEAD "if h\n output := 1; fi", 2, 5, "missing 'then'"},
    {HEAD "if h then\n output := 1;\n", 3, 14, "'fi' to close the 'if' on line 2"},
    {HEAD "if h then\nwhile h do\nfi", 4, 1, "'od' to close the loop on line 3"},
    {HEAD "if h then\nelse if h then\nfi", 3, 6, "write 'elif'"},
    {HEAD "if h then endif", 2, 11, "ends with 'fi'"},
    {HEAD "od", 2, 1, "no open loop"},
    {HEAD "a[0][h] += 2;", 2, 9, "'a[0][h] := a[0][h] + ...;'"},
    {HEAD "output++;", 2, 7, "'output := output + 1;'"},
    {HEAD "outptu := h;", 2, 1, "did you mean 'output'"},
    {HEAD "whlie (h) do od", 2, 1, "did you mean 'while'"},
    {HEAD "pubilc int1 x;", 2, 1, "did you mean 'public'"},
    {HEAD "simulate_abs;", 2, 1, "did you mean 'simulate-abs'"},
    {HEAD "output := max(h, 1);", 2, 11, "no function 'max'"},
    {HEAD "for i in [0, 1] do od output := i;", 2, 33, "outside its loop"},
    {HEAD "for (i = 0; i < 2; i++)", 2, 8, "for i in [first, last]"},
    {HEAD "output := h + random(0, 1);", 2, 15, "a draw cannot stand"},
    {HEAD "output := random(0, 1) + h;", 2, 24, "a draw cannot stand"},
    {HEAD "output := randombit(0,5);", 2, 22, "one probability"},
    {HEAD "/* open", 2, 1, "never ends"},
    {HEAD "h := 1;", 2, 1, "'h' is a secret"},
    {HEAD "for i in [0, 1] do i := 1; od", 2, 20, "counter"},
    {HEAD "private array [1] of int1 p; for v in p do\nv := 1; od", 3, 1, "part of 'p'"},
    {HEAD "output := a[0];", 2, 11, "'a[0]' is an array"},
    {HEAD "output := h[0];", 2, 12, "not an array"},
    {HEAD "for v in h do od", 2, 10, "not an array"},
    {HEAD "public int1 h;", 2, 13, "already declared, on line 1"},
    {HEAD "public int1 in;", 2, 13, "is a keyword"},
    {HEAD "public int1 x := h;", 2, 18, "only constants"},
    {HEAD "public int1 x := [0, 1];", 2, 18, "has a prior"},
    {HEAD "public array [2] of array [2] of int1 x :=\n{{1}, {2, 3, 4}};", 3, 7, "rows differ"},
    {HEAD "public array [2] of int1 x := {{1}, {2}};", 2, 32, "deeper than the array"},
    {HEAD "output := h mod 2;", 2, 13, "write '%'"},
    {HEAD "output := h // 2;\noutput := 0;", 2, 12, "'/' divides"},
    {HEAD "output := flip(0.5);", 2, 11, "write 'randombit(p)'"},
    {HEAD "output := coin;", 2, 11, "'public int32 coin;'"},
    {HEAD "output := randombit(50%);", 2, 23, "as a decimal"},
    {HEAD "output := a(1);", 2, 12, "in brackets"},
    {HEAD "output <- h;", 2, 8, "write ':='"},
    {HEAD "output := h ∧ 1;", 2, 13, "write '&&'"},
    {HEAD "output := h；", 2, 12, "a plain ';'"},
    {HEAD "output := \"yes\";", 2, 11, "values are integers"},
    {HEAD "print(h);", 2, 1, "each 'observable'"},
    {HEAD "var x := 1;", 2, 1, "as in 'public int32 x := 0;'"},
    {HEAD "if h == 1: output := 1;", 2, 10, "'if c then ... fi'"},
    {HEAD "for i in [0, 8, 2] do od", 2, 15, "no step"},
    {HEAD "do output := 1; while h;", 2, 1, "starts with its guard"},
    {HEAD "simulate abs;", 2, 10, "'simulate-abs;'"},
    {HEAD "secret int8 k in [0, 3];", 2, 15, "a prior follows ':='"},
    {HEAD "secret int8 k := random(0, 3);", 2, 18, "a prior is written"},
    {HEAD "secret int8 k := [0,3], [8,9];", 2, 25, "no comma"},
    {HEAD "secret int8[4] k;", 2, 12, "'array [size] of int8'"},
    {HEAD "const T := {1, 2};", 2, 12, "one number"},
    {HEAD "public int1001 x;", 2, 8, "from 1 to 1000"},
    {HEAD "int32 x;", 2, 1, "starts with 'secret'"},
    {HEAD "if h then public int1 x; fi", 2, 11, "move it"},
    {HEAD "output := 0.5;", 2, 11, "values are integers"},
    {HEAD "output := randombit(a[0.5][0]);", 2, 23, "values are integers"},
    {HEAD "output := 9223372036854775808;", 2, 11, "too large"},
    {HEAD "output := -9223372036854775808 ** 2;", 2, 12, "too large"},
    {HEAD "output := 2h;", 2, 11, "needs '*'"},
    {HEAD "output := é × 2;", 2, 11, "'é' is not declared"},
    {HEAD "output := h × 2;", 2, 13, "write '*'"},
    {HEAD "output := h ⊗ 2;", 2, 13, "U+2297"},
    {HEAD "return h;", 2, 8, "takes no value"},
};

START_TEST(mistakes_are_placed_and_mended)
{
    seep_ast ast;
    ASSERT_FAILS(parse(MISTAKES[_i].text, &ast), SEEP_ERROR_INPUT, MISTAKES[_i].words);
    ck_assert_uint_eq(test_context->error.line, MISTAKES[_i].line);
    ck_assert_uint_eq(test_context->error.column, MISTAKES[_i].column);
    ck_assert_uint_eq(test_context->memory_used, 0);
}
END_TEST

static const char *const ENCODINGS[] = {"UTF-8",  "UTF-16",   "UTF-16LE",   "UTF-16BE",
                                        "UTF-32", "UTF-32BE", "ISO-8859-1", "WINDOWS-1252"};

START_TEST(every_encoding_gives_the_same_text)
{
    char saved[] = "secret int1 clé;\r\nobservable\u00a0int1 o;\r// ½\no := clé;", bytes[512];
    char *from = saved, *to = bytes;
    size_t left = strlen(saved), room = sizeof bytes;
    iconv_t converter = iconv_open(ENCODINGS[_i], "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    seep_ast ast;
    ASSERT_OK(seep_parse(test_context, "model", bytes, sizeof bytes - room, &ast));
    ck_assert_str_eq(ast.source.text, "secret int1 clé;\nobservable\u00a0int1 o;\n// ½\no := clé;");
    assert_postfix(&ast, "clé");
}
END_TEST

START_TEST(a_binary_file_is_refused)
{
    static const char BYTES[] = "\177ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0";
    seep_ast ast;
    ASSERT_FAILS(seep_parse(test_context, "model", BYTES, sizeof BYTES, &ast), SEEP_ERROR_INPUT, "binary");
}
END_TEST

static const struct {
    const char *start, *repeated, *end, *refusal;
} LONG_MODELS[] = {
    {"", "output := 1;", "", NULL},
    {"if h then", " elif h then output := 1;", "fi", NULL},
    {"", "if h then ", "", "limit of 256"},
    {"output := ", "(", "", "limit of 256"},
    {"output := ", "-", "", "limit of 256"},
    {"output := ", "h ** ", "", "limit of 256"},
    {"output := ", "a[", "", "limit of 256"},
    {"public ", "array [1] of ", "", "limit of 256"},
    {"public int1 x := ", "{", "", "deeper than"},
    {"output := ", "h + ", "", "limit of 4096"},
};

START_TEST(length_is_free_and_depth_is_limited)
{
    seep_buffer text = {.context = test_context};
    seep_buffer_print(&text, HEAD "%s", LONG_MODELS[_i].start);
    for (int i = 0; i < 100000; i++)
        seep_buffer_print(&text, "%s", LONG_MODELS[_i].repeated);
    seep_buffer_print(&text, "%s", LONG_MODELS[_i].end);
    seep_ast ast;
    if (LONG_MODELS[_i].refusal) {
        ASSERT_FAILS(parse(text.data, &ast), SEEP_ERROR_INPUT, LONG_MODELS[_i].refusal);
    } else {
        ASSERT_OK(parse(text.data, &ast));
        ck_assert_uint_ge(ast.statement_count, 100000);
        seep_ast_free(test_context, &ast);
    }
    seep_buffer_free(&text);
}
END_TEST

void test_add(TCase *tests)
{
    tcase_add_loop_test(tests, expressions_have_their_shape, 0, SEEP_COUNT_OF(EXPRESSIONS));
    tcase_add_test(tests, declarations_keep_their_parts);
    tcase_add_loop_test(tests, valid_slips_are_doubted_once, 0, SEEP_COUNT_OF(DOUBTS));
    tcase_add_test(tests, a_loop_name_hides_a_variable_only_in_its_body);
    tcase_add_loop_test(tests, mistakes_are_placed_and_mended, 0, SEEP_COUNT_OF(MISTAKES));
    tcase_add_loop_test(tests, every_encoding_gives_the_same_text, 0, SEEP_COUNT_OF(ENCODINGS));
    tcase_add_test(tests, a_binary_file_is_refused);
    tcase_add_loop_test(tests, length_is_free_and_depth_is_limited, 0, SEEP_COUNT_OF(LONG_MODELS));
}
