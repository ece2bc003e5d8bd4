/* Splits classes of secrets, no further than an instruction needs. */
#include "exact/engine.h"

#include <stdlib.h>

enum {
    SPLIT_STATES = 1 << 17, /* one split may make this many states, or four times as many as there are */
    FORESEEN_SPAN = 3,      /* a secret this small is split before a draw, to spare its outcomes the wait */
    FORESIGHT = 32          /* instructions */
};

/* What an instruction needs to know of one secret. */
typedef struct demand {
    uint32_t secret;
    seep_sides sides; /* if either is set: just how it compares with `other` */
    seep_operand other;
    int64_t stride;     /* otherwise: its quotient by this */
    seep_operand index; /* only of the states in which this operand is `position` */
    int64_t position;
} demand;

typedef struct splitter {
    seep_exact *engine;
    demand demand;
    size_t *states; /* by class; 0 for one that need not be split */
    seep_keys cuts; /* a class, and the first value of a piece with its sign bit flipped */
    SEEP_VECTOR(seep_piece) pieces;
} splitter;

static const uint64_t SIGN = UINT64_C(1) << 63U;

static seep_status refine(splitter *self)
{
    seep_exact *engine = self->engine;
    const bool changes = self->pieces.count > engine->batch.classes.count;
    if (changes || !seep_is_open(engine, self->demand.secret)) {
        SEEP_TRY(seep_batch_refine(engine->context, &engine->batch, self->demand.secret, self->pieces.items,
                                   self->pieces.count));
        seep_engine_classes_changed(engine);
    }
    const double work = SEEP_COST_CLASS * (double)self->pieces.count + SEEP_COST_VISIT +
                        SEEP_COST_SCALAR * (double)seep_batch_states(&engine->batch);
    self->pieces.count = 0;
    return seep_engine_spend(engine, work);
}

static seep_status open_secret(splitter *self)
{
    seep_exact *engine = self->engine;
    const seep_program *program = &engine->program;
    const seep_segments prior = seep_secret_values(program, self->demand.secret, NULL, NULL);
    const double peak = seep_distribution_peak(prior);
    for (uint32_t class = 0; class < engine->batch.classes.count; class ++)
        SEEP_FOR_EACH (const seep_segment, at, &prior)
            SEEP_TRY(SEEP_PUSH(engine->context, &self->pieces,
                               (seep_piece){class, at->values, at->mass, at->log2_each - peak}));
    return refine(self);
}

static seep_status add_cut(splitter *self, uint64_t class, int64_t value, bool above)
{
    const seep_range range = seep_class_range(self->engine, class, self->demand.secret);
    if (above ? value < range.low || value >= range.high : value <= range.low || value > range.high)
        return SEEP_OK;
    uint32_t id = 0;
    return seep_keys_add(self->engine->context, &self->cuts,
                         (const uint64_t[]){class, (uint64_t)(value + above) ^ SIGN}, &id);
}

static int compare_cuts(const void *a, const void *b)
{
    const uint64_t *left = a, *right = b;
    const size_t word = left[0] == right[0];
    return (left[word] > right[word]) - (left[word] < right[word]);
}

static seep_status survey(splitter *self, const seep_bag *bag)
{
    seep_exact *engine = self->engine;
    const demand *wanted = &self->demand;
    SEEP_TRY(SEEP_NEW(engine->context, self->states, engine->batch.classes.count));
    for (size_t i = 0; i < bag->count; i++) {
        const uint64_t *record = seep_bag_record(bag, i), class = record[SEEP_RECORD_CLASS];
        if (seep_record_value(engine, bag, record, wanted->index) != wanted->position)
            continue;
        if (self->states[class]++ > 0 && seep_is_constant(wanted->other))
            continue;
        const int64_t other = seep_record_value(engine, bag, record, wanted->other);
        if (wanted->sides.below)
            SEEP_TRY(add_cut(self, class, other, false));
        if (wanted->sides.above)
            SEEP_TRY(add_cut(self, class, other, true));
    }
    if (self->cuts.count > 1)
        qsort(self->cuts.words.items, self->cuts.count, 2 * sizeof(uint64_t), compare_cuts);
    return seep_engine_spend(engine, 2 * SEEP_COST_SCALAR * (double)bag->count +
                                         SEEP_COST_CLASS * (double)self->cuts.count);
}

/* The last value of the piece of `class` that starts at rest.low. */
static int64_t piece_end(const splitter *self, uint32_t class, seep_range rest, size_t *cut)
{
    const int64_t stride = self->demand.stride;
    if (stride == 0) {
        const uint64_t *next = *cut < self->cuts.count ? seep_keys_at(&self->cuts, *cut) : NULL;
        if (!next || next[0] != class)
            return rest.high;
        ++*cut;
        return (int64_t)(next[1] ^ SIGN) - 1;
    }
    int64_t into = 0;
    (void)seep_op_apply(SEEP_OP_MODULO, rest.low, stride, &into);
    const uint64_t left = (uint64_t)(stride - 1 - into);
    return self->states[class] == 0 || left >= seep_range_span(rest) ? rest.high : rest.low + (int64_t)left;
}

/* Once the pieces would hold too many states, the classes that remain stay whole and are set aside. */
static seep_status cut_classes(splitter *self)
{
    seep_exact *engine = self->engine;
    const size_t classes = engine->batch.classes.count, states = seep_batch_states(&engine->batch);
    const size_t average = states / classes + 1, allowed = SEEP_MAX((size_t)SPLIT_STATES, 4 * states);
    size_t made = 0, cut = 0, resolved = SIZE_MAX;
    for (uint32_t class = 0; class < classes; class ++) {
        const seep_range whole = seep_class_range(engine, class, self->demand.secret);
        for (seep_range part = whole;; part = (seep_range){part.high + 1, whole.high}) {
            if (made > allowed && resolved == SIZE_MAX)
                resolved = self->pieces.count;
            if (resolved == SIZE_MAX)
                part.high = piece_end(self, class, part, &cut);
            made += SEEP_MAX(self->states[class], average);
            const seep_piece piece = {class, part, seep_range_size(part) / seep_range_size(whole), 0};
            SEEP_TRY(SEEP_PUSH(engine->context, &self->pieces, piece));
            if (part.high == whole.high)
                break;
        }
    }
    SEEP_TRY(refine(self));
    return resolved == SIZE_MAX ? SEEP_OK : seep_engine_defer(engine, resolved);
}

static seep_bag *bag_at(const seep_exact *engine, uint32_t pc)
{
    seep_bag *bag = seep_engine_next_bag(engine);
    return bag && bag->station->pc == pc ? bag : NULL;
}

static bool all_single(const seep_exact *engine, uint32_t secret)
{
    for (size_t class = 0; class < engine->batch.classes.count; class ++)
        if (seep_range_span(seep_class_range(engine, class, secret)) > 0)
            return false;
    return true;
}

static seep_status split(splitter *self, uint32_t pc)
{
    seep_exact *engine = self->engine;
    const uint32_t secret = self->demand.secret;
    if (!seep_is_open(engine, secret))
        SEEP_TRY(open_secret(self));
    if (!all_single(engine, secret)) {
        SEEP_TRY(survey(self, bag_at(engine, pc)));
        SEEP_TRY(cut_classes(self));
    }
    engine->single[secret] = all_single(engine, secret);
    return SEEP_OK;
}

static seep_status meet(seep_exact *engine, uint32_t pc, demand wanted)
{
    if (!bag_at(engine, pc) || (engine->single[wanted.secret] && seep_is_open(engine, wanted.secret)))
        return SEEP_OK;
    SEEP_TRY(seep_engine_retire(engine));
    SEEP_TRY(seep_bag_settle(engine->context, bag_at(engine, pc)));
    splitter self = {.engine = engine, .demand = wanted, .cuts = {.width = 2}};
    const seep_status status = split(&self, pc);
    seep_free(engine->context, self.states);
    seep_keys_free(engine->context, &self.cuts);
    seep_free(engine->context, self.pieces.items);
    return status;
}

static demand by_value(uint32_t secret)
{
    return (demand){.secret = secret, .other = seep_constant(0), .stride = 1, .index = seep_constant(0)};
}

static demand demand_on(const seep_instruction *instruction, bool left)
{
    demand wanted = by_value((left ? instruction->a : instruction->b).variable);
    wanted.stride = seep_needed_stride(instruction, left);
    if (wanted.stride == 0) {
        wanted.sides = seep_op_sides(instruction->op, left);
        wanted.other = left ? instruction->b : instruction->a;
    }
    return wanted;
}

static seep_status resolve_operands(seep_exact *engine, uint32_t pc)
{
    const seep_instruction *instruction = &engine->program.code.items[pc];
    const bool left = seep_is_secret(engine, instruction->a), right = seep_is_secret(engine, instruction->b);
    if (!left || !right)
        return left || right ? meet(engine, pc, demand_on(instruction, left)) : SEEP_OK;
    const bool left_smaller = seep_range_span(instruction->a.range) <= seep_range_span(instruction->b.range);
    SEEP_TRY(meet(engine, pc, by_value((left_smaller ? instruction->a : instruction->b).variable)));
    return meet(engine, pc, demand_on(instruction, !left_smaller));
}

/* The least index from `least` on that a state at `pc` has, or INT64_MAX. */
static int64_t next_position(const seep_exact *engine, uint32_t pc, int64_t least)
{
    const seep_bag *bag = bag_at(engine, pc);
    int64_t next = INT64_MAX;
    for (size_t i = 0; bag && i < bag->count && next > least; i++) {
        const int64_t position =
            seep_record_value(engine, bag, seep_bag_record(bag, i), engine->program.code.items[pc].a);
        next = position >= least ? SEEP_MIN(next, position) : next;
    }
    return next;
}

static seep_status resolve_elements(seep_exact *engine, uint32_t pc)
{
    const seep_instruction *load = &engine->program.code.items[pc];
    for (int64_t at = next_position(engine, pc, 0); at != INT64_MAX; at = next_position(engine, pc, at + 1)) {
        demand wanted = by_value(load->link + (uint32_t)at);
        wanted.index = load->a;
        wanted.position = at;
        SEEP_TRY(meet(engine, pc, wanted));
        SEEP_TRY(seep_engine_pace(engine));
    }
    return SEEP_OK;
}

static seep_status foresee(seep_exact *engine, uint32_t pc)
{
    const seep_program *program = &engine->program;
    for (uint32_t ahead = pc + 1; ahead < pc + FORESIGHT; ahead++) {
        const seep_instruction *next = &program->code.items[ahead];
        if (seep_op_draws(next->op) || next->op >= SEEP_OP_LOOP)
            break;
        const uint32_t secret = SEEP_MIN(next->a.variable, next->b.variable);
        if (secret < program->secrets.count)
            return seep_range_span(program->variables.items[secret].range) <= FORESEEN_SPAN
                       ? meet(engine, pc, by_value(secret))
                       : SEEP_OK;
    }
    return SEEP_OK;
}

seep_status seep_engine_resolve(seep_exact *engine, uint32_t pc)
{
    const seep_instruction *instruction = &engine->program.code.items[pc];
    SEEP_TRY(resolve_operands(engine, pc));
    if (instruction->op == SEEP_OP_LOAD && instruction->link < engine->program.secrets.count)
        return resolve_elements(engine, pc);
    return seep_op_draws(instruction->op) ? foresee(engine, pc) : SEEP_OK;
}
