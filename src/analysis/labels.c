#include "analysis/labels.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

seep_status seep_import_outcomes(seep_context *context, const seep_exact *engine, seep_keys *outcomes)
{
    int64_t *key = NULL;
    SEEP_TRY(SEEP_NEW(context, key, outcomes->width));
    seep_status status = SEEP_OK;
    for (uint32_t i = 0, id = 0; i < seep_exact_outcome_count(engine) && status == SEEP_OK; i++) {
        key[0] = !seep_exact_outcome(engine, i, key + 1);
        if (key[0])
            memset(key + 1, 0, (outcomes->width - 1) * sizeof *key);
        status = seep_keys_add(context, outcomes, (const uint64_t *)key, &id);
    }
    seep_free(context, key);
    return status;
}

typedef struct outcome {
    const seep_keys *table;
    uint32_t id;
} outcome;

static int by_value(const void *a, const void *b)
{
    const outcome *left = a, *right = b;
    const int64_t *first = (const int64_t *)seep_keys_at(left->table, left->id);
    const int64_t *second = (const int64_t *)seep_keys_at(right->table, right->id);
    for (size_t i = 0; i < left->table->width; i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

static seep_status name_columns(seep_context *context, const outcome *sorted, size_t count, seep_buffer *name,
                                seep_headings *columns)
{
    SEEP_TRY(SEEP_NEW(context, columns->position, count));
    SEEP_TRY(SEEP_NEW(context, columns->labels, count));
    for (uint32_t i = 0; i < count; i++) {
        const int64_t *key = (const int64_t *)seep_keys_at(sorted[i].table, sorted[i].id);
        seep_buffer_clear(name);
        if (key[0])
            seep_buffer_print(name, "never ends");
        for (size_t j = 1; !key[0] && j < sorted[i].table->width; j++)
            seep_buffer_print(name, "%s%" PRId64, j > 1 ? " " : "", key[j]);
        SEEP_TRY(name->status);
        columns->position[sorted[i].id] = i;
        columns->labels[i] = seep_arena_copy(context, &columns->arena, seep_buffer_text(name), name->size);
        if (!columns->labels[i])
            return SEEP_ERROR_LIMIT;
    }
    return SEEP_OK;
}

seep_status seep_order_columns(seep_context *context, const seep_keys *outcomes, seep_headings *columns)
{
    outcome *sorted = NULL;
    SEEP_TRY(SEEP_NEW(context, sorted, outcomes->count));
    for (uint32_t i = 0; i < outcomes->count; i++)
        sorted[i] = (outcome){outcomes, i};
    qsort(sorted, outcomes->count, sizeof *sorted, by_value);
    seep_buffer name = {.context = context};
    const seep_status status = name_columns(context, sorted, outcomes->count, &name, columns);
    seep_buffer_free(&name);
    seep_free(context, sorted);
    return status;
}

void seep_headings_free(seep_context *context, seep_headings *columns)
{
    seep_free(context, columns->position);
    seep_free(context, (void *)columns->labels);
    seep_arena_free(context, &columns->arena);
    *columns = (seep_headings){0};
}

static void name_values(seep_range range, bool wide, seep_buffer *name)
{
    if (wide && range.low == INT64_MAX) {
        seep_buffer_print(name, "2^63..");
        return;
    }
    seep_buffer_print(name, "%" PRId64, range.low + wide);
    if (range.high > range.low)
        seep_buffer_print(name, "..%" PRId64, range.high + wide);
}

void seep_name_secrets(const seep_program *program, const seep_range *bounds, double mass, seep_buffer *name)
{
    double log2_named = 0;
    seep_buffer_clear(name);
    for (uint32_t i = 0; i < program->secrets.count; i++) {
        const seep_range whole = program->variables.items[i].range;
        const bool wide = program->secrets.items[i].wide;
        seep_buffer_print(name, "%s", i > 0 ? " " : "");
        if (whole.low < whole.high && seep_range_covers(bounds[i], whole)) {
            seep_buffer_print(name, "*");
            continue;
        }
        name_values(bounds[i], wide, name);
        const seep_segment *segment =
            seep_segment_of(seep_secret_values(program, i, NULL, NULL), bounds[i].low);
        log2_named += wide && bounds[i].low == INT64_MAX
                          ? log2(segment->mass)
                          : segment->log2_each + log2(seep_range_size(bounds[i]));
    }
    if (log2(mass) > log2_named + 1e-9)
        seep_buffer_print(name, " and others");
}
