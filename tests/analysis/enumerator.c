#include "analysis/enumerator.h"

#include "base/numbers.h"
#include "base/table.h"
#include "support/test.h"

#include <math.h>

enum { MOST_SYMBOLS = 128, MOST_ELEMENTS = 4, MOST_CHOICES = 256, MOST_RUNS = 30000, KEY_WIDTH = 6 };

typedef struct machine {
    const seep_ast *ast;
    int64_t values[MOST_SYMBOLS][MOST_ELEMENTS];
    int64_t *aliases[MOST_SYMBOLS];
    uint64_t taken[MOST_CHOICES], offered[MOST_CHOICES]; /* the path that is being replayed */
    size_t choices, recorded;
    double probability;
    bool fault, returned;
} machine;

/* The probability of each value of some of the variables. */
typedef struct marginal {
    seep_keys keys;
    SEEP_VECTOR(double) masses;
} marginal;

static uint64_t choose(machine *self, uint64_t count)
{
    if (self->choices == MOST_CHOICES)
        ck_abort_msg("a run makes too many draws");
    if (self->choices == self->recorded)
        self->taken[self->recorded++] = 0;
    self->offered[self->choices] = count;
    return self->taken[self->choices++];
}

static bool next_path(machine *self)
{
    while (self->recorded > 0 && ++self->taken[self->recorded - 1] == self->offered[self->recorded - 1])
        self->recorded--;
    return self->recorded > 0;
}

static int64_t fault(machine *self)
{
    self->fault = true;
    return 0;
}

static int64_t fit(machine *self, seep_int128 value)
{
    return value < INT64_MIN || value > INT64_MAX ? fault(self) : (int64_t)value;
}

static seep_int128 floored(seep_int128 a, seep_int128 b)
{
    return a / b - (a % b != 0 && (a < 0) != (b < 0));
}

/* Past 130 steps, a power or a shift has overflowed or only alternates. */
static int64_t repeat(machine *self, int64_t start, int64_t factor, int64_t times, bool halve)
{
    if (times < 0)
        return fault(self);
    for (int64_t i = times > 130 ? 130 + times % 2 : times; i > 0; i--)
        start = fit(self, halve ? floored(start, 2) : (seep_int128)start * factor);
    return start;
}

static int64_t combine(machine *self, seep_expr_kind kind, int64_t a, int64_t b)
{
    const seep_int128 wide = a;
    switch (kind) {
    case SEEP_EXPR_ADD:
        return fit(self, wide + b);
    case SEEP_EXPR_SUBTRACT:
        return fit(self, wide - b);
    case SEEP_EXPR_MULTIPLY:
        return fit(self, wide * b);
    case SEEP_EXPR_DIVIDE:
    case SEEP_EXPR_MODULO:
        return b == 0 ? fault(self)
                      : fit(self, kind == SEEP_EXPR_DIVIDE ? floored(a, b) : a - floored(a, b) * b);
    case SEEP_EXPR_POWER:
        return repeat(self, 1, a, b, false);
    case SEEP_EXPR_SHIFT_LEFT:
    case SEEP_EXPR_SHIFT_RIGHT:
        return repeat(self, a, 2, b, kind == SEEP_EXPR_SHIFT_RIGHT);
    case SEEP_EXPR_BIT_AND:
        return a & b;
    case SEEP_EXPR_BIT_OR:
        return a | b;
    case SEEP_EXPR_XOR:
        return a ^ b;
    case SEEP_EXPR_EQUAL:
    case SEEP_EXPR_UNEQUAL:
        return (a == b) == (kind == SEEP_EXPR_EQUAL);
    case SEEP_EXPR_LESS:
    case SEEP_EXPR_AT_LEAST:
        return (a < b) == (kind == SEEP_EXPR_LESS);
    default:
        return (a > b) == (kind == SEEP_EXPR_GREATER);
    }
}

static int64_t evaluate(machine *self, const seep_expr *expr);

static seep_range indices_of(machine *self, const seep_symbol *symbol)
{
    const seep_pair *axis = symbol->dimensions;
    if (!axis)
        return (seep_range){0, 0};
    const int64_t first = evaluate(self, axis->first);
    return axis->second ? (seep_range){first, evaluate(self, axis->second)} : (seep_range){0, first - 1};
}

static int64_t *locate(machine *self, const seep_expr *expr)
{
    if (expr->kind == SEEP_EXPR_NAME)
        return expr->symbol->role == SEEP_ROLE_ALIAS ? self->aliases[expr->symbol->id]
                                                     : self->values[expr->symbol->id];
    const seep_range indices = indices_of(self, expr->left->symbol);
    const int64_t index = evaluate(self, expr->right);
    return locate(self, expr->left) + (seep_range_holds(indices, index) ? index - indices.low : fault(self));
}

static int64_t evaluate(machine *self, const seep_expr *expr)
{
    switch (expr->kind) {
    case SEEP_EXPR_INTEGER:
        return expr->integer;
    case SEEP_EXPR_NAME:
    case SEEP_EXPR_INDEX:
        return *locate(self, expr);
    case SEEP_EXPR_NEGATE:
        return fit(self, -(seep_int128)evaluate(self, expr->left));
    case SEEP_EXPR_NOT:
        return !evaluate(self, expr->left);
    case SEEP_EXPR_AND:
        return evaluate(self, expr->left) && evaluate(self, expr->right);
    case SEEP_EXPR_OR:
        return evaluate(self, expr->left) || evaluate(self, expr->right);
    default:
        return combine(self, expr->kind, evaluate(self, expr->left), evaluate(self, expr->right));
    }
}

static double evaluate_real(machine *self, const seep_expr *expr)
{
    if (expr->kind == SEEP_EXPR_DIVIDE)
        return evaluate_real(self, expr->left) / evaluate_real(self, expr->right);
    return expr->kind == SEEP_EXPR_DECIMAL ? expr->decimal : (double)evaluate(self, expr);
}

static int64_t draw_uniform(machine *self, int64_t low, int64_t high)
{
    if (low > high)
        return fault(self);
    self->probability /= (double)(high - low + 1);
    return low + (int64_t)choose(self, (uint64_t)(high - low + 1));
}

static int64_t draw_bit(machine *self, double chance)
{
    if (chance <= 0 || chance >= 1)
        return chance < 0 || chance > 1 ? fault(self) : chance == 1;
    const bool bit = choose(self, 2);
    self->probability *= bit ? chance : 1 - chance;
    return bit;
}

static double weight_of(machine *self, const seep_symbol *symbol, const seep_pair *item)
{
    return symbol->initialiser == SEEP_INIT_WEIGHTS
               ? evaluate_real(self, item->second)
               : (double)(evaluate(self, item->second) - evaluate(self, item->first) + 1);
}

static int64_t draw_prior(machine *self, const seep_symbol *symbol)
{
    if (!symbol->items)
        return draw_uniform(self, 0, (INT64_C(1) << symbol->width) - 1);
    double total = 0;
    uint64_t count = 0;
    for (const seep_pair *item = symbol->items; item; item = item->next, count++)
        total += weight_of(self, symbol, item);
    const seep_pair *item = symbol->items;
    for (uint64_t skipped = choose(self, count); skipped > 0 && item->next; skipped--)
        item = item->next;
    self->probability *= weight_of(self, symbol, item) / total;
    const int64_t first = evaluate(self, item->first);
    return symbol->initialiser == SEEP_INIT_WEIGHTS ? first
                                                    : draw_uniform(self, first, evaluate(self, item->second));
}

static void execute(machine *self, const seep_stmt *statement);

static bool running(const machine *self)
{
    return !self->fault && !self->returned;
}

static void execute_for(machine *self, const seep_stmt *statement)
{
    const bool each = statement->kind == SEEP_STMT_FOR_EACH;
    const seep_range passes =
        each ? indices_of(self, statement->first->symbol)
             : (seep_range){evaluate(self, statement->first), evaluate(self, statement->second)};
    for (int64_t i = passes.low; i <= passes.high && running(self); i++) {
        if (each)
            self->aliases[statement->symbol->id] = locate(self, statement->first) + (i - passes.low);
        self->values[statement->symbol->id][0] = i;
        execute(self, statement->body);
    }
}

static void execute(machine *self, const seep_stmt *statement)
{
    for (; statement && running(self); statement = statement->next) {
        if (statement->target) {
            const int64_t value =
                statement->kind == SEEP_STMT_ASSIGN ? evaluate(self, statement->first)
                : statement->kind == SEEP_STMT_RANDOM
                    ? draw_uniform(self, evaluate(self, statement->first), evaluate(self, statement->second))
                    : draw_bit(self, evaluate_real(self, statement->first));
            *locate(self, statement->target) = value;
        } else if (statement->kind == SEEP_STMT_IF) {
            execute(self, evaluate(self, statement->first) ? statement->body : statement->otherwise);
        } else if (statement->symbol) {
            execute_for(self, statement);
        } else {
            self->returned = statement->kind == SEEP_STMT_RETURN;
            while (statement->kind == SEEP_STMT_WHILE && running(self) && evaluate(self, statement->first))
                execute(self, statement->body);
        }
    }
}

static void run(machine *self)
{
    self->choices = 0;
    self->probability = 1;
    self->returned = false;
    for (size_t i = 0; i < self->ast->symbols.count; i++) {
        const seep_symbol *symbol = self->ast->symbols.items[i];
        const seep_pair *item = symbol->items;
        const bool drawn = symbol->role == SEEP_ROLE_SECRET || symbol->role == SEEP_ROLE_PRIVATE;
        for (uint64_t j = 0; j <= seep_range_span(indices_of(self, symbol)); j++) {
            self->values[i][j] = drawn ? draw_prior(self, symbol) : item ? evaluate(self, item->first) : 0;
            item = item && item->next ? item->next : item;
        }
    }
    execute(self, self->ast->body);
}

static void record(machine *self, bool secrets, bool outputs, marginal *into)
{
    uint64_t key[KEY_WIDTH] = {0};
    size_t used = 0;
    for (size_t i = 0; i < self->ast->symbols.count; i++) {
        const seep_symbol *symbol = self->ast->symbols.items[i];
        if ((secrets && symbol->role == SEEP_ROLE_SECRET) ||
            (outputs && symbol->role == SEEP_ROLE_OBSERVABLE))
            for (uint64_t j = 0; j <= seep_range_span(indices_of(self, symbol)) && used < KEY_WIDTH; j++)
                key[used++] = (uint64_t)self->values[i][j];
    }
    uint32_t id = 0;
    if (seep_keys_add(test_context, &into->keys, key, &id) != SEEP_OK ||
        (id == into->masses.count && SEEP_PUSH(test_context, &into->masses, 0) != SEEP_OK))
        ck_abort_msg("out of memory");
    into->masses.items[id] += self->probability;
}

static double take_entropy(marginal *from)
{
    double entropy = 0;
    for (size_t i = 0; i < from->masses.count; i++)
        entropy -= from->masses.items[i] * log2(from->masses.items[i]);
    seep_keys_free(test_context, &from->keys);
    seep_free(test_context, from->masses.items);
    return entropy;
}

enumeration enumerate_model(const seep_ast *ast)
{
    ck_assert_uint_le(ast->symbols.count, MOST_SYMBOLS);
    machine self = {.ast = ast};
    marginal secret = {.keys.width = KEY_WIDTH}, output = secret, both = secret;
    size_t runs = 0;
    do {
        run(&self);
        record(&self, true, false, &secret);
        record(&self, false, true, &output);
        record(&self, true, true, &both);
    } while (!self.fault && ++runs < MOST_RUNS && next_path(&self));
    const double prior_entropy = take_entropy(&secret);
    return (enumeration){self.fault, runs == MOST_RUNS,
                         prior_entropy + take_entropy(&output) - take_entropy(&both), prior_entropy};
}
