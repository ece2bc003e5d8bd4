#include "sample/control.h"

/* Costs, in the unit of one lane of one kernel call. */
enum {
    EXCHANGE_COST = 32, /* of exchanging two values of a column */
    SEARCH_COST = 4,    /* of a lane, in the search for those to exchange */
    CALL_COST = 128     /* of a call itself */
};

static const seep_step *fail(seep_machine *machine, seep_status status)
{
    machine->status = status;
    return NULL;
}

/* Schedules an audit for the first pass that could take a run past the limit. */
static void allow_passes(seep_machine *machine, uint64_t highest_total)
{
    machine->until_audit =
        (uint32_t)SEEP_MIN(machine->program->most_steps - highest_total, UINT8_MAX - 1) + 1;
}

const seep_step *seep_control_start(const seep_step *step, seep_machine *machine)
{
    uint8_t *mask = step->out;
    memset(mask, 1, machine->runs);
    memset(mask + machine->runs, 0, seep_lanes(machine) - machine->runs);
    machine->audited = false;
    allow_passes(machine, 0);
    return step + 1;
}

const seep_step *seep_control_stop(const seep_step *step, seep_machine *machine)
{
    (void)step;
    (void)machine;
    return NULL;
}

const seep_step *seep_control_skip(const seep_step *step, seep_machine *machine)
{
    return step + (memchr(step->c, 1, seep_lanes(machine)) ? 1 : step->x);
}

const seep_step *seep_control_enter(const seep_step *step, seep_machine *machine)
{
    seep_loop *loop = &machine->loops[step->y];
    loop->outer_groups = machine->groups;
    loop->waste = 0;
    return step + 1;
}

/* Pairs each lane of the mask past the first `groups` with one of the earliest lanes outside it. So the lanes
 * that hold no run stay last. Returns the number of lanes listed. */
static size_t find_pairs(seep_machine *machine, const uint8_t *mask, size_t groups)
{
    uint32_t *pairs = machine->pairs;
    size_t count = 0;
    for (size_t group = groups; group < machine->groups; group++)
        for (uint64_t bits = seep_group_bits(mask + group * SEEP_GROUP); bits; bits &= bits - 1, count += 2)
            pairs[count] = (uint32_t)(group * SEEP_GROUP) + (uint32_t)__builtin_ctzll(bits);
    for (size_t group = 0, next = 1; next < count; group++)
        for (uint64_t bits = ~seep_group_bits(mask + group * SEEP_GROUP); bits && next < count;
             bits &= bits - 1, next += 2)
            pairs[next] = (uint32_t)(group * SEEP_GROUP) + (uint32_t)__builtin_ctzll(bits);
    return count;
}

/* Inlined, so that each size gets code of its own. */
static inline __attribute__((always_inline)) void exchange_sized(unsigned char *column, size_t size,
                                                                 const uint32_t *pairs, size_t count)
{
    for (size_t i = 0; i < count; i += 2) {
        unsigned char *first = column + pairs[i] * size, *second = column + pairs[i + 1] * size;
        uint64_t held = 0;
        memcpy(&held, first, size);
        memcpy(first, second, size);
        memcpy(second, &held, size);
    }
}

static void exchange(void *column, seep_width width, const uint32_t *pairs, size_t count)
{
    if (width == SEEP_8)
        exchange_sized(column, sizeof(int8_t), pairs, count);
    else if (width == SEEP_16)
        exchange_sized(column, sizeof(int16_t), pairs, count);
    else if (width == SEEP_32)
        exchange_sized(column, sizeof(int32_t), pairs, count);
    else
        exchange_sized(column, sizeof(int64_t), pairs, count);
}

/* Moves the runs that are still in a loop to the first `groups`. Runs carry all their state with them, and
 * their order means nothing, so they are never moved back. */
static void compact(seep_machine *machine, const seep_loop *loop, const uint8_t *mask, size_t groups)
{
    const size_t count = find_pairs(machine, mask, groups);
    for (size_t i = 0; count && i < machine->slot_count; i++) {
        const seep_slot *slot = &machine->slots[i];
        if (i < SEEP_TRACKED_SLOTS && !(loop->live >> i & 1U))
            continue;
        const size_t row_bytes = seep_row_bytes(machine->capacity, slot->width);
        for (size_t row = 0; row < slot->rows; row++)
            exchange(slot->bytes + row * row_bytes, slot->width, machine->pairs, count);
    }
    if (machine->audited)
        exchange(machine->totals, SEEP_64, machine->pairs, count);
    machine->groups = groups;
}

/* Nobody knows how long a loop will go on, so it is compacted once it has wasted as much as that costs. */
const seep_step *seep_control_test(const seep_step *step, seep_machine *machine)
{
    seep_loop *loop = &machine->loops[step->y];
    if (machine->active == 0) {
        machine->groups = loop->outer_groups;
        return step + step->x;
    }
    const size_t needed = (machine->active + SEEP_GROUP - 1) / SEEP_GROUP, idle = machine->groups - needed;
    loop->waste += idle * SEEP_GROUP * (loop->end - loop->start);
    const uint64_t row_cost = machine->active * idle * EXCHANGE_COST + CALL_COST * machine->groups;
    const uint64_t cost = loop->live_rows * row_cost + seep_lanes(machine) * SEARCH_COST * machine->groups;
    /* Both sides are times the groups, which saves a division. */
    if (idle && loop->waste * machine->groups >= cost) {
        compact(machine, loop, step->c, needed);
        loop->waste = 0;
    }
    return step + 1;
}

static void audit(const seep_step *step, seep_machine *machine)
{
    uint8_t *recent = step->a, *alive = step->b, *looping = step->c;
    uint64_t *totals = machine->totals, highest = 0;
    const uint64_t most_steps = machine->program->most_steps;
    const size_t runs = machine->runs;
    if (!machine->audited)
        memset(totals, 0, runs * sizeof *totals);
    machine->audited = true;
    for (size_t lane = 0; lane < runs; lane++) {
        uint64_t total = totals[lane] + recent[lane];
        if (total > most_steps) {
            total = SEEP_CUT_OFF;
            alive[lane] = looping[lane] = 0;
        }
        totals[lane] = total;
        highest = SEEP_MAX(highest, alive[lane] ? total : 0);
    }
    memset(recent, 0, runs);
    allow_passes(machine, highest);
}

const seep_step *seep_control_repeat(const seep_step *step, seep_machine *machine)
{
    if (--machine->until_audit == 0)
        audit(step, machine);
    if (machine->work >= machine->next_poll) {
        seep_context *context = machine->context;
        machine->next_poll = machine->work + SEEP_WORK_BETWEEN_POLLS;
        if (seep_stop_requested(context) || seep_out_of_time(context))
            return fail(machine, seep_fail(context, SEEP_STOPPED, "stopped while runs were still looping"));
    }
    return step + step->x;
}

static bool faults(const seep_instruction *instruction, int64_t a, int64_t b)
{
    int64_t result = 0;
    switch (instruction->op) {
    case SEEP_OP_INDEX:
        return a < b || (uint64_t)a - (uint64_t)b >= instruction->link;
    case SEEP_OP_UNIFORM:
        return a > b;
    case SEEP_OP_BERNOULLI:
        return !(seep_real_from_bits(a) >= 0 && seep_real_from_bits(a) <= 1);
    default:
        return !seep_op_apply(instruction->op, a, b, &result);
    }
}

static const seep_step *report_fault(const seep_step *step, seep_machine *machine, size_t lane)
{
    const int64_t *a = step->a, *b = step->b;
    return fail(machine,
                seep_fault(machine->context, &machine->program->source, step->data, a[lane], b[lane]));
}

const seep_step *seep_control_check(const seep_step *step, seep_machine *machine)
{
    const int64_t *a = step->a, *b = step->b;
    SEEP_FOR_MASKED (lane, step->c, seep_lanes(machine))
        if (faults(step->data, a[lane], b[lane]))
            return report_fault(step, machine, lane);
    return step + 1;
}

const seep_step *seep_control_apply(const seep_step *step, seep_machine *machine)
{
    const seep_instruction *instruction = step->data;
    const int64_t *a = step->a, *b = step->b;
    const uint8_t *mask = step->c;
    int64_t *out = step->out;
    for (size_t group = 0; group < machine->groups; group++) {
        for (uint64_t bits = seep_group_bits(mask + group * SEEP_GROUP); bits; bits &= bits - 1) {
            const size_t lane = group * SEEP_GROUP + (size_t)__builtin_ctzll(bits);
            if (!seep_op_apply(instruction->op, a[lane], b[lane], &out[lane]))
                return report_fault(step, machine, lane);
        }
    }
    return step + 1;
}

const seep_step *seep_control_choose(const seep_step *step, seep_machine *machine)
{
    uint64_t *out = step->out;
    for (size_t lane = 0; lane < machine->groups * SEEP_GROUP; lane++) {
        const double point = seep_random_real(&machine->random);
        const seep_segment *segment = step->data;
        for (size_t count = (size_t)step->x; count > 1; count -= count / 2)
            segment += segment[count / 2 - 1].mass <= point ? count / 2 : 0;
        const uint64_t span = seep_range_span(segment->values);
        out[lane] = (uint64_t)segment->values.low + (span ? seep_random_up_to(&machine->random, span) : 0);
    }
    return step + 1;
}
