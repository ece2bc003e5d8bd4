/* Loops are unrolled while that is sure to end within the size cap, and otherwise stay loops. */
#include "base/bounds.h"
#include "ir/lowering.h"
#include "ir/ranges.h"

enum {
    MOST_GUARDED_PASSES = 256, /* unrolled passes that a run may or may not make */
    MOST_STALE_PASSES = 1024,  /* unrolled passes that leave the guard's variables as they were */
    MOST_EFFORT = 16 * SEEP_MOST_UNROLLED,
    PATIENT_ATTEMPTS = 3, /* at a loop's ranges, before one that still grows is left unbounded */
    PATIENT_DEPTH = 3     /* each level multiplies the attempts, so deeper loops get no bounds */
};

typedef struct loop {
    const seep_stmt *statement;
    uint32_t counter;     /* the cell that counts a for loop's passes */
    seep_operand last;    /* its last value */
    seep_reference array; /* what a for loop runs over */
    double most_passes;
} loop;

typedef struct attempt {
    seep_mark mark;
    size_t assignments;
    uint64_t effort, reads;
} attempt;

/* A cell that the body of a loop changes. */
typedef struct carried {
    uint32_t cell, variable;
    seep_operand start, end;
    seep_range assumed; /* at the head of the loop */
    seep_range tightest;
    bool drifts; /* its range may rest on most_steps */
} carried;

typedef SEEP_VECTOR(carried) carried_list;

static attempt begin_attempt(const seep_lowering *lowering)
{
    return (attempt){seep_builder_mark(&lowering->builder), lowering->assignments.count, lowering->effort,
                     lowering->reads};
}

static void give_up(seep_lowering *lowering, const attempt *started)
{
    seep_builder_rewind(&lowering->builder, &started->mark);
    lowering->assignments.count = started->assignments;
    lowering->wasted_effort += lowering->effort - started->effort;
    lowering->effort = started->effort;
}

static seep_status lower_guard(seep_lowering *lowering, const loop *self, seep_operand *guard)
{
    if (self->statement->kind == SEEP_STMT_WHILE)
        return seep_lower_integer(lowering, self->statement->first, guard);
    seep_builder *builder = &lowering->builder;
    return seep_build_op(builder, SEEP_OP_AT_MOST, seep_read_cell(lowering, self->counter),
                         seep_builder_current(builder, self->last), self->statement->place, guard);
}

/* After the `last` pass the counter is left alone, since one more might overflow. */
static seep_status lower_pass(seep_lowering *lowering, const loop *self, bool last)
{
    seep_builder *builder = &lowering->builder;
    const seep_stmt *statement = self->statement;
    lowering->effort++;
    if (statement->kind == SEEP_STMT_FOR_EACH) {
        seep_reference *alias = &seep_binding_of(lowering, statement->symbol)->alias;
        *alias = self->array;
        SEEP_TRY(
            seep_reference_step(lowering, alias, seep_builder_get(builder, self->counter), statement->place));
    }
    SEEP_TRY(seep_lower_block(lowering, statement->body));
    if (statement->kind == SEEP_STMT_WHILE || builder->ended || last)
        return SEEP_OK;
    seep_operand next;
    SEEP_TRY(seep_build_op(builder, SEEP_OP_ADD, seep_builder_get(builder, self->counter), seep_constant(1),
                           statement->place, &next));
    return seep_builder_set(builder, self->counter, next);
}

/* Whether unrolling has passed its caps or, going by the passes so far, a for loop would. */
static bool too_long(const seep_lowering *lowering, const loop *self, const attempt *started, uint64_t passes)
{
    const size_t code = lowering->builder.program->code.count;
    const bool counted = self->statement->kind != SEEP_STMT_WHILE && passes > 1;
    const double to_come = counted ? self->most_passes / (double)passes - 1 : 0;
    const size_t guarded = lowering->builder.branches.count - started->mark.branches;
    const double scale = guarded > 0 ? 0 : to_come;
    return (double)code + scale * (double)(code - started->mark.code) > SEEP_MOST_UNROLLED ||
           (double)lowering->effort + scale * (double)(lowering->effort - started->effort) > MOST_EFFORT ||
           lowering->wasted_effort > (uint64_t)4 * MOST_EFFORT || guarded > MOST_GUARDED_PASSES;
}

typedef enum unrolling { UNROLLED, PEELED, FAILED } unrolling;

/* A guard makes progress if the constants that it reads from variables change from pass to pass. */
static seep_status unroll(seep_lowering *lowering, const loop *self, const attempt *started,
                          unrolling *outcome)
{
    seep_builder *builder = &lowering->builder;
    uint64_t previous = 0, stale = 0;
    *outcome = FAILED;
    for (uint64_t passes = 0; !builder->ended && (double)passes < self->most_passes; passes++) {
        const attempt pass = begin_attempt(lowering);
        seep_operand guard;
        lowering->fingerprint = 0;
        SEEP_TRY(lower_guard(lowering, self, &guard));
        if (seep_surely_false(guard))
            break;
        const bool progresses = lowering->fingerprint != 0 && lowering->fingerprint != previous;
        previous = lowering->fingerprint;
        if (!progresses && (!seep_surely_true(guard) || previous == 0)) {
            if (builder->branches.count == started->mark.branches) {
                give_up(lowering, &pass);
                *outcome = PEELED;
            }
            return SEEP_OK;
        }
        stale = progresses ? 0 : stale + 1;
        if (stale > MOST_STALE_PASSES || too_long(lowering, self, started, passes))
            return SEEP_OK;
        if (!seep_surely_true(guard))
            SEEP_TRY(seep_build_if(builder, guard, self->statement->place));
        SEEP_TRY(lower_pass(lowering, self, (double)passes + 1 == self->most_passes));
    }
    while (builder->branches.count > started->mark.branches) {
        SEEP_TRY(seep_build_else(builder));
        SEEP_TRY(seep_build_end_if(builder));
    }
    *outcome = UNROLLED;
    return SEEP_OK;
}

static bool is_summary(const seep_builder *builder, uint32_t cell)
{
    return builder->cells.items[cell].summary;
}

static seep_status enter(seep_builder *builder, carried_list *list, uint32_t place)
{
    SEEP_FOR_EACH (carried, item, list) {
        item->variable = SEEP_NONE;
        if (!is_summary(builder, item->cell)) {
            SEEP_TRY(seep_build_variable(builder, item->assumed, &item->variable));
            builder->facts.items[item->variable].origin = item->variable;
            SEEP_TRY(seep_build_move(builder, item->variable, item->start, place));
        }
        SEEP_TRY(seep_builder_set(builder, item->cell, (seep_operand){item->assumed, item->variable}));
    }
    return seep_build_control(builder, SEEP_OP_LOOP, seep_constant(0), place);
}

/* The range of a variable that each pass moves by a bounded amount. A run may take most_steps both before
 * and after a CUT. */
static seep_range drifted(const seep_builder *builder, const loop *self, const carried *item)
{
    const seep_fact *end = seep_is_constant(item->end) ? NULL : &builder->facts.items[item->end.variable];
    const double passes = SEEP_MIN(self->most_passes, 2 * (double)builder->program->most_steps + 2);
    if (!end || end->origin != item->variable || passes > 0x1p53)
        return SEEP_ANY_VALUE;
    const seep_outcome total =
        seep_op_outcome(SEEP_OP_MULTIPLY, end->drift, (seep_range){0, (int64_t)passes});
    return total.may_fault ? SEEP_ANY_VALUE
                           : seep_op_outcome(SEEP_OP_ADD, item->start.range, total.range).range;
}

/* Checks what was assumed of a cell against what a pass made of it, and widens it if need be. */
static bool holds_up(const seep_builder *builder, const loop *self, carried *item, uint32_t attempts)
{
    const seep_range bound = drifted(builder, self, item);
    item->drifts = seep_range_span(bound) < UINT64_MAX;
    item->tightest = seep_range_intersection(seep_range_union(item->start.range, item->end.range), bound);
    if (seep_range_covers(item->assumed, item->tightest))
        return true;
    seep_range wider = seep_range_union(item->assumed, item->tightest);
    if (attempts >= PATIENT_ATTEMPTS || item->drifts) {
        const seep_range most = attempts < 2 * PATIENT_ATTEMPTS ? bound : SEEP_ANY_VALUE;
        wider = (seep_range){wider.low < item->assumed.low ? most.low : wider.low,
                             wider.high > item->assumed.high ? most.high : wider.high};
    }
    item->assumed = wider;
    return false;
}

/* Carries each cell that was set since the log had this length, and is not carried yet. */
static seep_status find_carried(seep_builder *builder, carried_list *list, size_t log)
{
    const size_t first = builder->saved.count, known = list->count;
    SEEP_TRY(seep_builder_save(builder, log));
    seep_builder_undo(builder, log);
    for (size_t i = 0; i < known; i++)
        builder->cells.items[list->items[i].cell].slot = SEEP_NONE;
    for (size_t i = first; i < builder->saved.count; i++) {
        const seep_change change = builder->saved.items[i];
        const seep_operand start = builder->cells.items[change.index].value;
        const seep_range range =
            seep_range_union(seep_builder_current(builder, start).range, change.value.range);
        const bool unchanged = seep_is_constant(start) && range.low == range.high;
        if (builder->cells.items[change.index].slot != SEEP_NONE && !unchanged)
            SEEP_TRY(SEEP_PUSH(builder->context, list, (carried){.cell = change.index, .assumed = range}));
    }
    builder->saved.count = first;
    return SEEP_OK;
}

/* A range that rests on most_steps may have settled a test that a longer run would fail. Dropping the
 * variable would then make the loop look as if it provably never ends. */
static bool must_stay(const seep_builder *builder, const carried *item, const attempt *started)
{
    return item->drifts && builder->cells.items[item->cell].consulted > started->reads;
}

/* The moves at the end of a pass happen at once, so none may read what another has written. */
static seep_status carry_over(seep_builder *builder, carried_list *list, const attempt *started,
                              size_t variables, uint32_t place)
{
    SEEP_FOR_EACH (carried, item, list) {
        const uint32_t from = item->end.variable;
        if (from == item->variable || from < started->mark.variables || from >= variables)
            continue;
        const seep_instruction copy = {
            .op = SEEP_OP_MOVE, .place = place, .a = item->end, .b = seep_constant(0)};
        SEEP_TRY(seep_build_value(builder, copy, item->end.range, &item->end));
    }
    SEEP_FOR_EACH (carried, item, list) {
        const seep_range range = seep_range_intersection(item->end.range, item->assumed);
        if (range.low <= range.high)
            item->end.range = range;
        if (item->variable == SEEP_NONE || item->end.variable == item->variable)
            continue;
        SEEP_TRY(seep_build_move(builder, item->variable, item->end, place));
        builder->program->code.items[builder->tail].pinned = must_stay(builder, item, started);
    }
    return SEEP_OK;
}

/* Lowers the loop under the assumptions in `list`. If they do not hold up, mends them instead. */
static seep_status try_rolled(seep_lowering *lowering, const loop *self, carried_list *list,
                              uint32_t attempts, bool *sound)
{
    seep_builder *builder = &lowering->builder;
    const attempt started = begin_attempt(lowering);
    const uint32_t place = self->statement->place;
    SEEP_FOR_EACH (carried, item, list)
        item->start = seep_builder_get(builder, item->cell);
    SEEP_TRY(enter(builder, list, place));
    const size_t variables = builder->facts.count;
    seep_operand guard;
    SEEP_TRY(lower_guard(lowering, self, &guard));
    SEEP_TRY(seep_build_control(builder, SEEP_OP_WHILE, guard, place));
    const size_t log = builder->log.count, known = list->count;
    builder->ended = seep_surely_false(guard);
    if (!builder->ended) {
        SEEP_TRY(seep_builder_assume(builder, guard, true));
        SEEP_TRY(lower_pass(lowering, self, false));
    }

    *sound = true;
    for (size_t index = 0; index < known; index++) {
        carried *item = &list->items[index];
        item->end = builder->ended ? item->start : seep_builder_get(builder, item->cell);
        *sound = holds_up(builder, self, item, attempts) && *sound;
    }
    if (!builder->ended) {
        if (*sound)
            SEEP_TRY(carry_over(builder, list, &started, variables, place));
        SEEP_TRY(find_carried(builder, list, log));
    }
    *sound = *sound && list->count == known;
    seep_builder_undo(builder, log);
    builder->ended = seep_surely_true(guard);
    SEEP_TRY(seep_build_control(builder, SEEP_OP_REPEAT, seep_constant(0), place));
    return seep_builder_assume(builder, guard, false);
}

static seep_status carry_unbounded(seep_lowering *lowering, carried_list *list, uint32_t first,
                                   uint32_t count)
{
    for (uint32_t cell = first; cell < first + count; cell++) {
        uint32_t *slot = &lowering->builder.cells.items[cell].slot;
        if (*slot < list->count && list->items[*slot].cell == cell)
            return SEEP_OK;
        *slot = (uint32_t)list->count;
        SEEP_TRY(
            SEEP_PUSH(lowering->builder.context, list, (carried){.cell = cell, .assumed = SEEP_ANY_VALUE}));
    }
    return SEEP_OK;
}

/* Carries every cell of every variable that a statement, or one inside it, may assign. */
static seep_status carry_all_assigned(seep_lowering *lowering, const seep_stmt *statement, carried_list *list)
{
    if (statement->target) {
        const seep_binding *binding = seep_binding_of(lowering, seep_root_symbol(statement->target));
        const uint32_t count = is_summary(&lowering->builder, binding->cell) ? 1 : binding->cell_count;
        return carry_unbounded(lowering, list, binding->cell, count);
    }
    for (const seep_stmt *inner = statement->body; inner; inner = inner->next)
        SEEP_TRY(carry_all_assigned(lowering, inner, list));
    for (const seep_stmt *inner = statement->otherwise; inner;) {
        const bool chained = inner->kind == SEEP_STMT_IF && !inner->next;
        seep_stmt arm = *inner;
        arm.otherwise = chained ? NULL : arm.otherwise;
        SEEP_TRY(carry_all_assigned(lowering, &arm, list));
        inner = chained ? inner->otherwise : inner->next;
    }
    return SEEP_OK;
}

/* Takes the tightest ranges that a sound attempt proved. Returns whether any is narrower. */
static bool tighten(carried_list *list)
{
    bool narrower = false;
    SEEP_FOR_EACH (carried, item, list) {
        narrower = narrower || !seep_range_covers(item->tightest, item->assumed);
        item->assumed = item->tightest;
    }
    return narrower;
}

static seep_status roll(seep_lowering *lowering, const loop *self, carried_list *list)
{
    bool tightened = lowering->loop_depth > PATIENT_DEPTH;
    if (tightened && self->statement->kind != SEEP_STMT_WHILE)
        SEEP_TRY(carry_unbounded(lowering, list, self->counter, 1));
    if (tightened)
        SEEP_TRY(carry_all_assigned(lowering, self->statement, list));
    for (uint32_t attempts = 0;; attempts++) {
        const attempt started = begin_attempt(lowering);
        bool sound = false;
        SEEP_TRY(try_rolled(lowering, self, list, attempts, &sound));
        if (sound && (tightened || !tighten(list)))
            return SEEP_OK;
        tightened = tightened || sound;
        give_up(lowering, &started);
        SEEP_TRY(seep_poll(lowering->builder.context, -1));
    }
}

static seep_status start_counter(seep_lowering *lowering, loop *self)
{
    const seep_stmt *statement = self->statement;
    seep_operand first = seep_constant(0);
    if (statement->kind == SEEP_STMT_FOR_RANGE) {
        SEEP_TRY(seep_lower_integer(lowering, statement->first, &first));
        SEEP_TRY(seep_lower_integer(lowering, statement->second, &self->last));
    } else {
        SEEP_TRY(seep_lower_reference(lowering, statement->first, &self->array));
        const seep_axis *axis = &seep_binding_of(lowering, self->array.symbol)->axes[self->array.depth];
        self->last = seep_constant((int64_t)axis->length - 1);
    }
    const seep_range passes = {first.range.low, self->last.range.high};
    self->most_passes = passes.low <= passes.high ? seep_range_size(passes) : 0;
    self->counter = seep_binding_of(lowering, statement->symbol)->cell;
    return seep_builder_set(&lowering->builder, self->counter, first);
}

seep_status seep_lower_loop(seep_lowering *lowering, const seep_stmt *statement)
{
    loop self = {.statement = statement, .most_passes = 0x1p64};
    const bool counts = statement->kind != SEEP_STMT_WHILE;
    if (counts)
        SEEP_TRY(start_counter(lowering, &self));
    const attempt started = begin_attempt(lowering);
    unrolling outcome = FAILED;
    if (!lowering->lessons->rolled[statement->id] && lowering->loop_depth < PATIENT_DEPTH)
        SEEP_TRY(unroll(lowering, &self, &started, &outcome));
    if (outcome == FAILED) {
        give_up(lowering, &started);
        lowering->lessons->rolled[statement->id] = true;
    }
    if (outcome != UNROLLED) {
        carried_list list = {0};
        lowering->loop_depth++;
        const seep_status status = roll(lowering, &self, &list);
        lowering->loop_depth--;
        seep_free(lowering->builder.context, list.items);
        SEEP_TRY(status);
    }
    /* The counter is out of scope; with its old value back, no enclosing branch or loop has to keep it. */
    return counts ? seep_builder_set(&lowering->builder, self.counter, seep_constant(0)) : SEEP_OK;
}
