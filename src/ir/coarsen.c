/* A comparison with a constant only tells which side of it a value lies on. Any other use tells apart the
 * values that can reach it, or their remainders. Values that no use separates take the same path to the same
 * output. */
#include "ir/passes.h"

#include <stdlib.h>

static const double MANY_VALUES = 0x1p16;

/* The program tells `at` - 1 from `at`. */
typedef struct boundary {
    uint32_t variable;
    int64_t at;
} boundary;

typedef struct distinctions {
    seep_context *context;
    seep_program *program;
    seep_range *fine; /* by variable: each of these values may matter */
    seep_period *periods;
    SEEP_VECTOR(boundary) boundaries;
    size_t *first_boundary; /* by variable, and one more */
} distinctions;

static seep_status add_boundary(distinctions *self, uint32_t variable, int64_t value, bool above)
{
    if (above && value == INT64_MAX)
        return SEEP_OK;
    return SEEP_PUSH(self->context, &self->boundaries, (boundary){variable, value + above});
}

static seep_status note_use(distinctions *self, seep_op op, seep_operand used, seep_operand other, bool left)
{
    if (seep_is_constant(used))
        return SEEP_OK;
    if (!seep_op_tests(op) || !seep_is_constant(other)) {
        self->fine[used.variable] = seep_range_union(self->fine[used.variable], used.range);
        return SEEP_OK;
    }
    const seep_sides sides = seep_op_sides(op, left);
    if (sides.below)
        SEEP_TRY(add_boundary(self, used.variable, other.range.low, false));
    return sides.above ? add_boundary(self, used.variable, other.range.low, true) : SEEP_OK;
}

static int compare_boundaries(const void *a, const void *b)
{
    const boundary *left = a, *right = b;
    if (left->variable != right->variable)
        return left->variable < right->variable ? -1 : 1;
    return (left->at > right->at) - (left->at < right->at);
}

static seep_status find_distinctions(distinctions *self)
{
    const seep_program *program = self->program;
    const size_t variables = program->variables.count;
    SEEP_TRY(SEEP_NEW(self->context, self->fine, variables));
    SEEP_TRY(SEEP_NEW(self->context, self->first_boundary, variables + 1));
    for (size_t i = 0; i < variables; i++)
        self->fine[i] = program->variables.items[i].array == SEEP_NONE ? SEEP_NO_VALUE : SEEP_ANY_VALUE;
    SEEP_FOR_EACH (const seep_instruction, at, &program->code) {
        SEEP_TRY(note_use(self, at->op, at->a, at->b, true));
        SEEP_TRY(note_use(self, at->op, at->b, at->a, false));
    }
    if (self->boundaries.count > 0)
        qsort(self->boundaries.items, self->boundaries.count, sizeof(boundary), compare_boundaries);
    for (size_t i = 0; i < self->boundaries.count; i++)
        self->first_boundary[self->boundaries.items[i].variable + 1]++;
    for (size_t i = 0; i < variables; i++)
        self->first_boundary[i + 1] += self->first_boundary[i];
    return seep_find_periods(self->context, program, &self->periods);
}

/* Appends a segment of `values`, each of which stands for `each` values of `whole`. */
static seep_status stand_for(distinctions *self, seep_segment whole, seep_range values, double each)
{
    const double mass = whole.mass * (each * seep_range_size(values) / seep_range_size(whole.values));
    return SEEP_PUSH(self->context, &self->program->segments, (seep_segment){values, mass, whole.log2_each});
}

/* Lets the first period of `part` stand for all of it, and adds to *saved how many values that spares. */
static seep_status fold(distinctions *self, seep_segment whole, seep_range part, uint64_t period,
                        double *saved)
{
    const uint64_t span = seep_range_span(part);
    if (period == SEEP_NO_PERIOD || span < period)
        return stand_for(self, whole, part, 1);
    const uint64_t laps = span / period;
    const seep_range first = {part.low, (int64_t)((uint64_t)part.low + period - 1)};
    const int64_t last_in_extra_lap = (int64_t)((uint64_t)part.low + span % period);
    *saved += (double)(span - period + 1);
    SEEP_TRY(stand_for(self, whole, (seep_range){first.low, last_in_extra_lap}, (double)laps + 1));
    if (last_in_extra_lap == first.high)
        return SEEP_OK;
    return stand_for(self, whole, (seep_range){last_in_extra_lap + 1, first.high}, (double)laps);
}

/* Appends the coarse segments that stand for `whole`. */
static seep_status coarsen_segment(distinctions *self, uint32_t variable, seep_segment whole, double *saved)
{
    const seep_range fine = self->fine[variable];
    size_t next = self->first_boundary[variable];
    const size_t end = self->first_boundary[variable + 1];
    for (seep_range part = whole.values;; part = (seep_range){part.high + 1, whole.values.high}) {
        while (next < end && self->boundaries.items[next].at <= part.low)
            next++;
        const bool matters = seep_range_holds(fine, part.low);
        const uint64_t period = matters ? self->periods[variable].length : 1;
        if (matters)
            part.high = SEEP_MIN(part.high, fine.high);
        else if (fine.low <= fine.high && fine.low > part.low)
            part.high = SEEP_MIN(part.high, fine.low - 1);
        if (period != SEEP_NO_PERIOD && next < end)
            part.high = SEEP_MIN(part.high, self->boundaries.items[next].at - 1);
        SEEP_TRY(fold(self, whole, part, period, saved));
        if (part.high == whole.values.high)
            return SEEP_OK;
    }
}

/* Sets *distribution to a coarser one for `variable`, if there is any. It starts as SEEP_NONE for a variable
 * that is uniform over its range. */
static seep_status coarsen(distinctions *self, uint32_t variable, uint32_t *distribution)
{
    seep_program *program = self->program;
    const seep_range range = program->variables.items[variable].range;
    if (seep_range_covers(self->fine[variable], range) && self->periods[variable].length == SEEP_NO_PERIOD)
        return SEEP_OK;
    const uint32_t first = (uint32_t)program->segments.count;
    double saved = 0;
    if (*distribution == SEEP_NONE)
        SEEP_TRY(coarsen_segment(self, variable, (seep_segment){.values = range, .mass = 1}, &saved));
    for (size_t i = 0; *distribution != SEEP_NONE && i < program->distributions.items[*distribution].count;
         i++)
        SEEP_TRY(coarsen_segment(self, variable, seep_distribution_segments(program, *distribution).items[i],
                                 &saved));
    if (saved == 0) {
        program->segments.count = first;
        return SEEP_OK;
    }
    *distribution = (uint32_t)program->distributions.count;
    return SEEP_PUSH(self->context, &program->distributions,
                     (seep_distribution){first, (uint32_t)program->segments.count - first});
}

static seep_status coarsen_draws(distinctions *self)
{
    for (size_t pc = 0; pc < self->program->code.count; pc++) {
        seep_instruction *draw = &self->program->code.items[pc];
        const bool uniform = draw->op == SEEP_OP_UNIFORM && !draw->checked && seep_is_constant(draw->a) &&
                             seep_is_constant(draw->b);
        if (!uniform && draw->op != SEEP_OP_CHOOSE)
            continue;
        uint32_t distribution = uniform ? SEEP_NONE : draw->link;
        SEEP_TRY(coarsen(self, draw->result, &distribution));
        if (distribution != SEEP_NONE) {
            draw->op = SEEP_OP_CHOOSE;
            draw->link = distribution;
            draw->a = draw->b = seep_constant(0);
        }
    }
    return SEEP_OK;
}

static void release(distinctions *self)
{
    seep_free(self->context, self->fine);
    seep_free(self->context, self->periods);
    seep_free(self->context, self->boundaries.items);
    seep_free(self->context, self->first_boundary);
}

seep_status seep_coarsen_draws(seep_context *context, seep_program *program)
{
    distinctions self = {.context = context, .program = program};
    seep_status status = find_distinctions(&self);
    if (status == SEEP_OK)
        status = coarsen_draws(&self);
    release(&self);
    return status;
}

static bool is_large(const seep_program *program, uint32_t secret)
{
    return seep_range_size(program->variables.items[secret].range) > MANY_VALUES;
}

seep_status seep_coarsen_secrets(seep_context *context, seep_program *program, seep_coarsening which)
{
    uint32_t secret = 0;
    while (secret < program->secrets.count && !is_large(program, secret))
        secret++;
    if (secret == program->secrets.count)
        return SEEP_OK;
    distinctions self = {.context = context, .program = program};
    seep_status status = find_distinctions(&self);
    for (; status == SEEP_OK && secret < program->secrets.count; secret++)
        if (is_large(program, secret) && (which == SEEP_COARSEN_ALL || self.periods[secret].length > 1))
            status = coarsen(&self, secret, &program->secrets.items[secret].prior);
    release(&self);
    return status;
}
