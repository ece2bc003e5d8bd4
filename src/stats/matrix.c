#include "stats/matrix.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

typedef struct seep_matrix_entry {
    uint32_t column;
    double probability;
} entry;

static int compare_entries(const void *first, const void *second)
{
    const entry *a = first, *b = second;
    return (a->column > b->column) - (a->column < b->column);
}

static seep_status add_entries(seep_context *context, seep_matrix *matrix, const seep_row *row)
{
    SEEP_TRY(SEEP_RESERVE(context, &matrix->sorted, row->count));
    entry *sorted = matrix->sorted.items;
    bool ascends = true;
    for (size_t i = 0; i < row->count; i++) {
        sorted[i] = (entry){row->columns[i], row->probabilities[i]};
        ascends = ascends && (i == 0 || row->columns[i - 1] < row->columns[i]);
    }
    if (!ascends)
        qsort(sorted, row->count, sizeof *sorted, compare_entries);
    for (size_t i = 0; i < row->count; i++) {
        matrix->columns = SEEP_MAX(matrix->columns, (size_t)sorted[i].column + 1);
        if (sorted[i].probability > 0) {
            SEEP_TRY(SEEP_PUSH(context, &matrix->column, sorted[i].column));
            SEEP_TRY(SEEP_PUSH(context, &matrix->probability, sorted[i].probability));
        }
    }
    return SEEP_OK;
}

seep_status seep_matrix_add(seep_context *context, seep_matrix *matrix, const seep_row *row,
                            const char *label)
{
    if (label) {
        const char *copy = seep_arena_copy(context, &matrix->arena, label, strlen(label));
        SEEP_TRY(copy ? SEEP_PUSH(context, &matrix->labels, copy) : SEEP_ERROR_LIMIT);
    }
    if (matrix->row_start.count == 0)
        SEEP_TRY(SEEP_PUSH(context, &matrix->row_start, 0));
    SEEP_TRY(add_entries(context, matrix, row));
    SEEP_TRY(SEEP_PUSH(context, &matrix->row_start, matrix->column.count));
    SEEP_TRY(SEEP_PUSH(context, &matrix->log2_peak, row->log2_peak));
    matrix->grouped = matrix->grouped || row->grouped;
    return SEEP_PUSH(context, &matrix->prior, row->mass);
}

void seep_matrix_free(seep_context *context, seep_matrix *matrix)
{
    seep_free(context, matrix->prior.items);
    seep_free(context, matrix->log2_peak.items);
    seep_free(context, matrix->probability.items);
    seep_free(context, matrix->row_start.items);
    seep_free(context, matrix->column.items);
    seep_free(context, matrix->labels.items);
    seep_free(context, matrix->sorted.items);
    seep_arena_free(context, &matrix->arena);
    *matrix = (seep_matrix){0};
}

/* The secrets of one row, as candidates after one output. */
typedef struct candidates {
    double log2_each; /* the joint probability of one of them */
    uint32_t column, row;
    double mass;
} candidates;

/* By column, and the likeliest first. */
static int compare_candidates(const void *first, const void *second)
{
    const candidates *a = first, *b = second;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    if (a->log2_each != b->log2_each)
        return a->log2_each > b->log2_each ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

seep_status seep_matrix_guessing_entropy(seep_context *context, const seep_matrix *matrix, double *guesses)
{
    candidates *list = NULL;
    SEEP_TRY(SEEP_NEW(context, list, matrix->column.count));
    size_t count = 0;
    for (size_t row = 0; row < matrix->prior.count; row++)
        for (size_t i = matrix->row_start.items[row]; i < matrix->row_start.items[row + 1]; i++) {
            const double probability = matrix->probability.items[i];
            const double mass = matrix->prior.items[row] * probability;
            if (mass > 0)
                list[count++] = (candidates){matrix->log2_peak.items[row] + log2(probability),
                                             matrix->column.items[i], (uint32_t)row, mass};
        }
    qsort(list, count, sizeof *list, compare_candidates);
    double sum = 0, tried = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = list[i].row;
        const double secrets = fmax(1, exp2(log2(matrix->prior.items[row]) - matrix->log2_peak.items[row]));
        if (i > 0 && list[i].column != list[i - 1].column)
            tried = 0;
        sum += list[i].mass * (tried + (secrets + 1) / 2);
        tried += secrets;
    }
    seep_free(context, list);
    *guesses = sum;
    return SEEP_OK;
}
