#include "sample/sampler.h"

#include "sample/compiler.h"
#include "sample/control.h"
#include "sample/storage.h"

#include <stdlib.h>

struct seep_sampler {
    seep_sampler_job job;
    seep_counts *counts;
    seep_machine machine;
    seep_step *steps;
    seep_arena arena;
    seep_stretch *stretches;    /* of one column */
    SEEP_VECTOR(uint64_t) keys; /* of runs that are not counted yet */
    uint64_t *kept;             /* the bits of a key that a run keeps when it is cut off */
    bool loops;
};

static const seep_kernels *choose_kernels(void)
{
#ifdef __x86_64__
    const char *asked = getenv("SEEP_ISA");
    if ((asked && strcmp(asked, "baseline") == 0) || !__builtin_cpu_supports("avx2") ||
        !__builtin_cpu_supports("bmi2"))
        return seep_kernels_baseline();
    if ((asked && strcmp(asked, "avx2") == 0) || !__builtin_cpu_supports("avx512f") ||
        !__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512vl"))
        return seep_kernels_avx2();
    return seep_kernels_avx512();
#else
    return seep_kernels_baseline();
#endif
}

static bool has_loops(const seep_program *program)
{
    for (size_t pc = 0; pc < program->code.count; pc++)
        if (program->code.items[pc].op == SEEP_OP_LOOP)
            return true;
    return false;
}

static seep_status make_counts(seep_sampler *sampler)
{
    seep_context *context = sampler->machine.context;
    const seep_program *program = sampler->job.program;
    const size_t outputs = program->outputs.count;
    seep_range *ranges = NULL;
    SEEP_TRY(SEEP_NEW(context, ranges, outputs + 2));
    ranges[0].high = SEEP_MAX(sampler->job.strata, 1) - 1;
    for (size_t i = 0; i < outputs; i++)
        ranges[i + 1] = program->variables.items[program->outputs.items[i]].range;
    ranges[outputs + 1].high = sampler->loops;
    const seep_status status = seep_counts_new(context, ranges, outputs + 2, &sampler->counts);
    seep_free(context, ranges);
    return status;
}

static seep_status find_kept_bits(seep_sampler *sampler)
{
    const seep_field *fields = seep_counts_layout(sampler->counts);
    SEEP_TRY(SEEP_NEW(sampler->machine.context, sampler->kept, seep_counts_width(sampler->counts)));
    for (size_t i = 0; i <= sampler->job.row_outputs; i++)
        sampler->kept[fields[i].word] |= seep_field_mask(&fields[i]) << fields[i].shift;
    return SEEP_OK;
}

static seep_status build_steps(seep_sampler *sampler, seep_draft *draft)
{
    SEEP_TRY(seep_draft_start(sampler->machine.context, choose_kernels(), draft));
    SEEP_TRY(seep_compile(draft, &sampler->job, sampler->counts, &sampler->arena));
    SEEP_TRY(seep_assign_storage(draft, &sampler->arena, &sampler->machine));
    sampler->steps = draft->steps.items;
    sampler->machine.loops = draft->loops.items;
    draft->steps.items = NULL;
    draft->loops.items = NULL;
    return SEEP_OK;
}

static seep_status set_up(seep_sampler *sampler)
{
    SEEP_TRY(make_counts(sampler));
    SEEP_TRY(find_kept_bits(sampler));
    seep_draft draft;
    const seep_status status = build_steps(sampler, &draft);
    seep_draft_free(&draft);
    SEEP_TRY(status);
    return SEEP_NEW(sampler->machine.context, sampler->stretches, sampler->machine.capacity);
}

seep_status seep_sampler_new(seep_context *context, const seep_sampler_job *job, seep_sampler **sampler)
{
    seep_sampler *made = NULL;
    SEEP_TRY(SEEP_NEW(context, made, 1));
    *made = (seep_sampler){.job = *job,
                           .machine = {.context = context, .program = job->program},
                           .loops = has_loops(job->program)};
    const seep_status status = set_up(made);
    if (status == SEEP_OK)
        *sampler = made;
    else
        seep_sampler_free(made);
    return status;
}

void seep_sampler_free(seep_sampler *sampler)
{
    if (!sampler)
        return;
    seep_context *context = sampler->machine.context;
    seep_counts_free(sampler->counts);
    seep_arena_free(context, &sampler->arena);
    seep_free(context, sampler->machine.loops);
    seep_free(context, sampler->steps);
    seep_free(context, sampler->stretches);
    seep_free(context, sampler->keys.items);
    seep_free(context, sampler->kept);
    seep_free(context, sampler);
}

seep_counts *seep_sampler_counts(seep_sampler *sampler)
{
    return sampler->counts;
}

double seep_sampler_work(const seep_sampler *sampler)
{
    return (double)sampler->machine.work;
}

static void start_block(seep_machine *machine, const seep_stream *stream)
{
    seep_random_start(&machine->random, stream);
    for (uint32_t lane = 0; lane < SEEP_GENERATORS; lane++) {
        seep_random generator;
        seep_random_start_lane(&generator, stream, lane + 1);
        for (size_t word = 0; word < SEEP_COUNT_OF(generator.state); word++)
            machine->generators[word][lane] = generator.state[word];
    }
    machine->status = SEEP_OK;
    machine->next_poll = machine->work + SEEP_WORK_BETWEEN_POLLS;
}

/* How far into a block its columns have come. */
typedef struct position {
    size_t stretch;
    uint32_t runs; /* of that stretch */
} position;

/* Gives the machine the next runs of a block. Returns false if there are none. */
static bool fill_column(seep_sampler *sampler, const seep_block *block, position *at)
{
    seep_machine *machine = &sampler->machine;
    size_t runs = 0, count = 0;
    while (at->stretch < block->stretch_count && runs < machine->capacity) {
        const seep_stretch stretch = block->stretches[at->stretch];
        const uint32_t taken = (uint32_t)SEEP_MIN(stretch.runs - at->runs, machine->capacity - runs);
        sampler->stretches[count] = (seep_stretch){stretch.stratum, taken};
        count += taken > 0;
        runs += taken;
        at->runs += taken;
        if (at->runs == stretch.runs)
            *at = (position){.stretch = at->stretch + 1};
    }
    machine->stretches = sampler->stretches;
    machine->stretch_count = count;
    machine->runs = runs;
    machine->groups = (runs + SEEP_GROUP - 1) / SEEP_GROUP;
    return runs > 0;
}

static void mark_cut_offs(const seep_sampler *sampler, size_t width)
{
    const seep_machine *machine = &sampler->machine;
    for (size_t lane = 0; lane < machine->runs; lane++) {
        if (machine->totals[lane] != SEEP_CUT_OFF)
            continue;
        uint64_t *key = machine->keys + lane * width;
        for (size_t word = 0; word < width; word++)
            key[word] &= sampler->kept[word];
        key[width - 1] |= 1U;
    }
}

/* Appends the keys of the column's runs. */
static seep_status run_column(seep_sampler *sampler, size_t width)
{
    seep_machine *machine = &sampler->machine;
    SEEP_TRY(
        SEEP_RESERVE(machine->context, &sampler->keys, sampler->keys.count + seep_lanes(machine) * width));
    machine->keys = sampler->keys.items + sampler->keys.count;
    for (const seep_step *step = sampler->steps; step; step = step->kernel(step, machine))
        machine->work += seep_lanes(machine);
    SEEP_TRY(machine->status);
    if (machine->audited)
        mark_cut_offs(sampler, width);
    sampler->keys.count += machine->runs * width;
    return SEEP_OK;
}

static seep_status count_keys(seep_sampler *sampler, size_t width)
{
    const size_t count = sampler->keys.count / width;
    sampler->keys.count = 0;
    return seep_counts_add_keys(sampler->counts, sampler->keys.items, count);
}

seep_status seep_sampler_run(seep_sampler *sampler, const seep_block *block)
{
    const size_t width = seep_counts_width(sampler->counts);
    start_block(&sampler->machine, &block->stream);
    sampler->keys.count = 0;
    for (position at = {0}; fill_column(sampler, block, &at);) {
        SEEP_TRY(run_column(sampler, width));
        /* A block with loops may yet be given up. */
        if (!sampler->loops)
            SEEP_TRY(count_keys(sampler, width));
    }
    return count_keys(sampler, width);
}
