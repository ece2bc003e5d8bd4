#include "analysis/generator.h"

#include "sample/stream.h"

enum { DEEPEST = 4 };

typedef struct generator {
    seep_random random;
    seep_buffer *text;
    uint32_t counters; /* of the for loops round this point */
    uint32_t draws_left;
    bool risky; /* it writes operations that may fault */
    bool annotates;
} generator;

static uint32_t below(generator *self, uint32_t bound)
{
    return (uint32_t)seep_random_below(&self->random, bound);
}

#define SAY(...) seep_buffer_print(self->text, __VA_ARGS__)
#define SAY_ONE_OF(...)                                                    \
    do {                                                                   \
        static const char *const choices[] = {__VA_ARGS__};                \
        SAY("%s", choices[below(self, (uint32_t)SEEP_COUNT_OF(choices))]); \
    } while (0)

static void expression(generator *self, uint32_t depth);

static void element(generator *self, const char *array, uint32_t first, uint32_t length, uint32_t depth)
{
    if (below(self, 2)) {
        SAY("%s[%u]", array, first + below(self, length));
        return;
    }
    SAY("%s[%u + (", array, first);
    expression(self, depth);
    SAY(") %% %u]", length + (self->risky && below(self, 4) == 0));
}

static void operand(generator *self, uint32_t depth)
{
    const uint32_t kind = below(self, depth > 0 ? 14 : 10);
    if (kind < 2)
        SAY("%d", (int)below(self, 9) - 2);
    else if (kind == 2 && self->counters > 0)
        SAY("i%u", below(self, self->counters));
    else if (kind < 10)
        SAY_ONE_OF("h", "h", "a", "a", "b", "c", "p", "o", "s[0]", "s[1]");
    else if (kind == 10)
        element(self, "s", 0, 2, depth - 1);
    else if (kind == 11)
        element(self, "table", 1, 4, depth - 1);
    else
        element(self, kind == 12 ? "m" : "v", 0, kind == 12 ? 3 : 2, depth - 1);
}

static void expression(generator *self, uint32_t depth)
{
    const uint32_t kind = depth > 0 ? below(self, 12) : 0;
    if (kind < 3) {
        operand(self, depth);
        return;
    }
    SAY("(");
    if (kind == 3)
        SAY_ONE_OF("-", "!");
    expression(self, depth - 1);
    if (kind == 4)
        SAY_ONE_OF(" / 2", " / -3", " % 3", " % -4", " >> 1", " << 2", " ** 2", " % 7");
    else if (kind == 5 && self->risky)
        SAY_ONE_OF(" / ", " % ", " ** ", " << ", " >> ", " * 4000000000 * ");
    else if (kind > 8)
        SAY_ONE_OF(" == ", " != ", " < ", " <= ", " > ", " >= ", " && ", " || ");
    else if (kind > 4)
        SAY_ONE_OF(" + ", " + ", " - ", " * ", " & ", " | ", " ^ ");
    if (kind > 4)
        expression(self, depth - 1);
    SAY(")");
}

static void guard(generator *self)
{
    expression(self, below(self, 2));
    SAY_ONE_OF(" == ", " != ", " < ", " <= ", " > ", " >= ");
    expression(self, below(self, 2));
    if (below(self, 4) == 0) {
        SAY_ONE_OF(" && ", " || ");
        guard(self);
    }
}

static void draw(generator *self)
{
    const uint32_t kind = below(self, 6);
    self->draws_left--;
    if (kind < 4) {
        SAY_ONE_OF("random(0, 1)", "random(-1, 1)", "random(0, 4)", "randombit(0.25)", "randombit(1/3)");
        return;
    }
    SAY("%s", kind == 4 ? "random(0, (" : "randombit(((");
    expression(self, 1);
    SAY("%s", kind == 4 ? (self->risky ? ") % 3 - a % 2)" : ") % 3)")
                        : (self->risky ? ") % 4) / 2)" : ") % 3) / 2)"));
}

/* A draw of which only a remainder may matter. */
static void masked_draw(generator *self)
{
    self->draws_left -= 2;
    SAY("c := random(-5, 9);\na := ((c");
    SAY_ONE_OF(" + h", " * 3", " - a", " ^ h", " & h", " | 2", " / 2", " >> 1", " << 1", " * c",
               " * (c > 2)");
    SAY_ONE_OF(") % 2", ") % 3", ") % 4", ") & 1", ") & 2", ") & s[0]");
    SAY(") + h;\nc := a;\n");
}

static void assignment(generator *self)
{
    const uint32_t kind = below(self, 7);
    if (self->draws_left > 1 && below(self, 8) == 0) {
        masked_draw(self);
        return;
    }
    if (kind < 2)
        element(self, kind ? "m" : "v", 0, kind ? 3 : 2, 1);
    else
        SAY_ONE_OF("a", "a", "b", "c", "o");
    SAY(" := ");
    if (self->draws_left > 0 && below(self, 3) == 0)
        draw(self);
    else
        expression(self, 1 + below(self, 2));
    SAY(";\n");
}

static void block(generator *self, uint32_t depth, uint32_t statements);

static void branch(generator *self, uint32_t depth)
{
    SAY("if ");
    do {
        guard(self);
        SAY(" then\n");
        block(self, depth + 1, below(self, 3));
        if (below(self, 8) == 0)
            SAY("return;\n");
    } while (below(self, 4) == 0 && (SAY("elif "), true));
    if (below(self, 2)) {
        SAY("else\n");
        block(self, depth + 1, 1 + below(self, 2));
    }
    SAY("fi\n");
}

/* A while loop has a counter of its own for each depth, which nothing else writes. */
static void loop(generator *self, uint32_t depth)
{
    const uint32_t kind = below(self, 5);
    if (kind == 0) {
        SAY("for e%u in %s do\ne%u := e%u + a;\n", depth, below(self, 2) ? "m" : "v", depth, depth);
    } else if (kind < 3) {
        SAY("for i%u in [%s, ", self->counters, below(self, 2) ? "1" : "b % 2");
        SAY_ONE_OF("2", "2", "h % 3", "a % 3");
        SAY("] do\n");
        self->counters++;
    } else {
        SAY("w%u := ", depth);
        SAY_ONE_OF("0", "a % 3", "h % 2", "p % 3");
        SAY(";\nwhile w%u < 3 && (", depth);
        if (below(self, 2))
            guard(self);
        else
            SAY("1");
        SAY(") do\nw%u := w%u + 1;\n", depth, depth);
    }
    block(self, depth + 1, 1 + below(self, 3));
    self->counters -= kind == 1 || kind == 2;
    SAY("od\n");
}

static void block(generator *self, uint32_t depth, uint32_t statements)
{
    while (statements-- > 0) {
        const uint32_t kind = below(self, depth < DEEPEST ? 12 : 7);
        if (kind == 0 && self->annotates)
            SAY("simulate;\n");
        else if (kind < 7)
            assignment(self);
        else if (kind < 10)
            branch(self, depth);
        else
            loop(self, depth);
    }
}

void generate_model(uint64_t seed, seep_buffer *text)
{
    generator *self =
        &(generator){.text = text, .draws_left = 4, .risky = seed % 4 == 0, .annotates = seed % 3 == 0};
    seep_random_start(&self->random, &(seep_stream){.seed = seed});
    SAY("secret int2 h");
    SAY_ONE_OF("", " := [-2, 3]", " := [-1, 0][4, 6]", " := {0: 0.5, 2: 0.2, 3: 0.3}");
    SAY(";\nsecret array [2] of int1 s");
    SAY_ONE_OF("", "", " := {0: 3, 1: 1}");
    SAY(";\nprivate int2 p := ");
    SAY_ONE_OF("[0, 2]", "{1: 0.8, 5: 0.2}", "[3, 3]");
    SAY(";\nobservable int32 o;\n%s array [2] of int32 v;\npublic array [3] of int32 m := 1;\n",
        below(self, 2) ? "observable" : "public");
    SAY("public array [1..4] of int32 table := {5, -1, 5, 2};\npublic int32 a, b := 1, c := 2, w0, w1, w2, "
        "w3;\n");
    block(self, 0, 3 + below(self, 6));
    SAY("o := (o + ");
    expression(self, 2);
    SAY(") %% 8;\n");
}
