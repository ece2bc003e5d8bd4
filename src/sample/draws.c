/* Draws, from as few random bits as keep rejection rare. */
#include "sample/compiler.h"
#include "sample/control.h"

enum {
    /* How many values of the noise may send a lane to the slow path, of 2^16 and of 2^32. */
    MOST_DOUBTFUL_16 = 1 << 8,
    MOST_DOUBTFUL_32 = 1 << 27,
    MOST_PAIRED = 16, /* values of a draw whose square is as rarely rejected */
    MOST_CHAINED = 8  /* segments that are chosen among by a chain of chances */
};

static seep_width width_up_to(uint64_t span)
{
    return span > INT64_MAX ? SEEP_64 : seep_width_for((seep_range){0, (int64_t)span});
}

/* A bound that differs by lane puts in doubt as many values as it has. A constant one knows which to reject.
 */
static seep_width width_to_draw(uint64_t span, bool constant)
{
    const seep_width width = width_up_to(span);
    if (width <= SEEP_16 && (constant ? (UINT64_C(1) << 16U) % (span + 1) : span) <= MOST_DOUBTFUL_16)
        return width;
    if (width <= SEEP_32 && (constant ? (UINT64_C(1) << 32U) % (span + 1) : span) <= MOST_DOUBTFUL_32)
        return SEEP_32;
    return SEEP_64;
}

static seep_value draw_from(seep_draft *draft, seep_range range)
{
    const uint64_t span = seep_range_span(range);
    if (span == 0)
        return seep_value_of(range.low);
    const bool whole_bits = (span & (span + 1)) == 0;
    const seep_kernel_id rejecting = span < MOST_PAIRED ? SEEP_KERNEL_DRAW_PAIRS : SEEP_KERNEL_DRAW;
    const seep_kernel_id id = whole_bits ? SEEP_KERNEL_DRAW_BITS : rejecting;
    const seep_width width = whole_bits ? width_up_to(span) : width_to_draw(span, true);
    if (seep_width_for(range) <= width)
        return seep_draft_compute(draft, id, width, (seep_call){.x = range.low, .y = (int64_t)span});
    const seep_value distance = seep_draft_compute(draft, id, width, (seep_call){.y = (int64_t)span});
    return seep_draft_commutative(draft, SEEP_KERNEL_ADD, seep_width_for(range), distance,
                                  seep_value_of(range.low));
}

/* From `low` to `high`, which are never more than `span` apart. */
static seep_value draw_between(seep_compiler *compiler, seep_value low, seep_value high, uint64_t span,
                               seep_width width)
{
    seep_draft *draft = compiler->draft;
    if (seep_value_is_constant(low) && seep_value_is_constant(high))
        return draw_from(draft, (seep_range){low.constant, SEEP_MAX(low.constant, high.constant)});
    const seep_width drawn = width_to_draw(span, false);
    seep_call call = {.a = seep_draft_subtract(draft, drawn, high, low)};
    call.c = seep_compile_mask(compiler);
    const seep_value distance = seep_draft_compute(draft, SEEP_KERNEL_DRAW_UP_TO, drawn, call);
    return seep_draft_commutative(draft, SEEP_KERNEL_ADD, width, distance, low);
}

static seep_value draw_uniform(seep_compiler *compiler, const seep_instruction *instruction, seep_width width)
{
    const seep_value low = seep_compile_read(compiler, instruction->a);
    const seep_value high = seep_compile_read(compiler, instruction->b);
    if (instruction->checked)
        seep_compile_check(compiler, instruction,
                           seep_compile_comparison(compiler->draft, SEEP_OP_LESS, high, low), low, high);
    const seep_range widest = {instruction->a.range.low, instruction->b.range.high};
    return draw_between(compiler, low, high, seep_range_span(widest), width);
}

static seep_value draw_chance(seep_draft *draft, double probability)
{
    if (probability == 0.5)
        return draw_from(draft, (seep_range){0, 1});
    if (probability > 0 && probability < 1)
        return seep_draft_compute(draft, SEEP_KERNEL_CHANCE_X, SEEP_8,
                                  (seep_call){.x = seep_real_to_bits(probability)});
    return seep_value_of(probability >= 1);
}

static seep_value draw_bernoulli(seep_compiler *compiler, const seep_instruction *instruction)
{
    seep_draft *draft = compiler->draft;
    const seep_value probability = seep_compile_read(compiler, instruction->a);
    if (instruction->checked) {
        /* The bits of reals from 0 up ascend as the reals do. */
        const seep_value suspects =
            seep_draft_outside(draft, probability, (seep_range){0, seep_real_to_bits(1)});
        seep_compile_check(compiler, instruction, suspects, probability, seep_value_of(0));
    }
    if (seep_value_is_constant(probability))
        return draw_chance(draft, seep_real_from_bits(probability.constant));
    seep_call call = {.a = seep_draft_column(draft, probability, SEEP_64)};
    call.c = seep_compile_mask(compiler);
    return seep_draft_compute(draft, SEEP_KERNEL_CHANCE, SEEP_8, call);
}

/* Each segment takes the place of those before it with its share of their mass. */
static seep_value choose_by_chain(seep_compiler *compiler, const seep_segment *segments, size_t count)
{
    seep_draft *draft = compiler->draft;
    const seep_width width =
        seep_width_for((seep_range){segments[0].values.low, segments[count - 1].values.high});
    seep_value chosen = draw_from(draft, segments[0].values);
    double before = segments[0].mass;
    for (size_t i = 1; i < count; i++) {
        /* The smaller share is the one that a double holds precisely. */
        const double mass = segments[i].mass;
        const seep_value rare = draw_chance(draft, SEEP_MIN(mass, before) / (mass + before));
        const seep_value next = draw_from(draft, segments[i].values),
                         out = seep_draft_temporary(draft, width);
        chosen = mass < before ? seep_draft_select(draft, out, rare, next, chosen)
                               : seep_draft_select(draft, out, rare, chosen, next);
        before += mass;
    }
    return chosen;
}

static const seep_segment *accumulate(seep_compiler *compiler, const seep_segment *segments, size_t count)
{
    seep_segment *cumulative =
        seep_arena_allocate(compiler->draft->context, compiler->arena, count * sizeof *cumulative);
    if (!cumulative) {
        compiler->draft->status = SEEP_ERROR_LIMIT;
        return NULL;
    }
    seep_sum mass = {0};
    for (size_t i = 0; i < count; i++) {
        seep_sum_add(&mass, segments[i].mass);
        cumulative[i] = (seep_segment){.values = segments[i].values, .mass = seep_sum_value(mass)};
    }
    return cumulative;
}

static seep_value choose(seep_compiler *compiler, uint32_t number)
{
    const seep_distribution distribution = compiler->program->distributions.items[number];
    const seep_segment *segments = compiler->program->segments.items + distribution.first;
    if (distribution.count <= MOST_CHAINED)
        return choose_by_chain(compiler, segments, distribution.count);
    if (!compiler->cumulative[number])
        compiler->cumulative[number] = accumulate(compiler, segments, distribution.count);
    const seep_call call = {.out = seep_draft_temporary(compiler->draft, SEEP_64),
                            .x = distribution.count,
                            .data = compiler->cumulative[number]};
    seep_draft_step(compiler->draft, seep_control_choose, call);
    return call.out;
}

seep_value seep_compile_draw(seep_compiler *compiler, const seep_instruction *instruction, seep_width width)
{
    if (instruction->op == SEEP_OP_UNIFORM)
        return draw_uniform(compiler, instruction, width);
    if (instruction->op == SEEP_OP_BERNOULLI)
        return draw_bernoulli(compiler, instruction);
    return choose(compiler, instruction->link);
}
