/* Collects what precise analysis finds before the CUTs. */
#include "analysis/runs.h"

#include <stdlib.h>

static int by_secret(const void *a, const void *b)
{
    const uint32_t left = ((const seep_bound *)a)->secret, right = ((const seep_bound *)b)->secret;
    return (left > right) - (left < right);
}

static seep_status take_row(void *user, const seep_exact_row *row)
{
    seep_run_survey *self = user;
    seep_context *context = self->base.study->context;
    seep_frontier *frontier = &self->frontier;
    const uint32_t class = (uint32_t)frontier->classes.count;
    const size_t first = frontier->bounds.count;
    for (size_t i = 0; i < row->open_count; i++)
        SEEP_TRY(SEEP_PUSH(context, &frontier->bounds, (seep_bound){row->open[i], row->box[i]}));
    if (row->open_count > 1)
        qsort(frontier->bounds.items + first, row->open_count, sizeof(seep_bound), by_secret);
    for (size_t i = 0; i < row->outcomes.count; i++)
        SEEP_TRY(SEEP_PUSH(
            context, &self->ended,
            (seep_exact_cell){class, row->outcomes.ids[i], row->mass * row->outcomes.probabilities[i]}));
    for (size_t i = 0; i < row->halts.count; i++) {
        const uint32_t halt = row->halts.ids[i];
        const seep_start start = {seep_exact_halt_pc(self->engine, halt), halt, class,
                                  row->mass * row->halts.probabilities[i]};
        if (start.mass > 0)
            SEEP_TRY(SEEP_PUSH(context, &frontier->starts, start));
    }
    const seep_secret_class found = {row->mass,       row->log2_peak,          first,
                                     row->open_count, row->outcomes.count > 0, SEEP_NONE};
    return SEEP_PUSH(context, &frontier->classes, found);
}

static int64_t halted_value(const void *engine, uint32_t halt, uint32_t variable)
{
    return seep_exact_halt_value(engine, halt, variable);
}

seep_status seep_find_frontier(seep_run_survey *survey, double most_work)
{
    seep_context *context = survey->base.study->context;
    const seep_options *options = survey->base.study->options;
    seep_frontier *frontier = &survey->frontier;
    frontier->program = &survey->program;
    if (survey->base.method == SEEP_METHOD_STATISTICAL) {
        const seep_secret_class all = {
            .mass = 1, .log2_peak = seep_prior_peak(&survey->program), .divided_from = SEEP_NONE};
        SEEP_TRY(SEEP_PUSH(context, &frontier->classes, all));
        return SEEP_PUSH(context, &frontier->starts, (seep_start){.mass = 1});
    }
    seep_begin_phase(context, "precise analysis");
    SEEP_TRY(seep_exact_new(context, &survey->program, &survey->engine));
    frontier->value = halted_value;
    frontier->states = survey->engine;
    /* Examples are always kept, so that asking for the matrix does not change the samples. */
    const seep_exact_request request = {.merging =
                                            options->no_abstraction ? SEEP_MERGE_NONE : SEEP_MERGE_EQUAL,
                                        .examples = true,
                                        .most_work = most_work,
                                        .memory = options->max_memory,
                                        .take = take_row,
                                        .user = survey};
    return seep_exact_run(survey->engine, &request, &survey->report);
}
