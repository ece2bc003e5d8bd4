#include "stats/fold.h"

#include "base/numbers.h"
#include "stats/matrix.h"
#include "stats/measures.h"

#include <float.h>
#include <math.h>

/* The most entries that are held for the sake of a measure. */
enum { MOST_HELD_ENTRIES = 1 << 24, HELD_ENTRY_BYTES = 64 };

#define NEEDS_MATRIX ((uint32_t)(SEEP_MEASURE_GUESSING | SEEP_MEASURE_CAPACITY))
#define TOLERANCE 1e-7

struct seep_fold {
    seep_context *context;
    seep_fold_request request;
    uint32_t omitted;
    seep_sum mass, noise;         /* the prior probability so far, and H(Y|X) in nats */
    SEEP_VECTOR(seep_sum) output; /* P(Y) */
    seep_streamed streamed;
    seep_matrix matrix;
};

/* An entropy in nats, term by term. A probability near 1 has lost the digits that matter, so it is taken as
 * 1 less the others. */
typedef struct entropy_terms {
    double sum, others;
    bool has_majority;
} entropy_terms;

static inline void add_term(entropy_terms *terms, double probability)
{
    if (probability > 0.75) {
        terms->has_majority = true;
    } else if (probability > 0) {
        terms->sum -= probability * log(probability);
        terms->others += probability;
    }
}

static double majority_term(const entropy_terms *terms)
{
    return terms->has_majority ? (terms->others - 1) * log1p(-terms->others) : 0;
}

seep_status seep_fold_new(seep_context *context, const seep_fold_request *request, seep_fold **fold)
{
    if ((request->measures & SEEP_MEASURE_GAIN) && !request->gain)
        return seep_fail(context, SEEP_ERROR_INPUT, "g-leakage needs a gain function: give --gain FILE");
    SEEP_TRY(SEEP_NEW(context, *fold, 1));
    (*fold)->context = context;
    (*fold)->request = *request;
    (*fold)->streamed = seep_streamed_start(request);
    return SEEP_OK;
}

void seep_fold_free(seep_fold *fold)
{
    if (!fold)
        return;
    seep_free(fold->context, fold->output.items);
    seep_streamed_free(fold->context, &fold->streamed);
    seep_matrix_free(fold->context, &fold->matrix);
    seep_free(fold->context, fold);
}

static seep_status cover_columns(seep_fold *fold, const seep_row *row)
{
    uint32_t last = 0;
    for (size_t i = 0; i < row->count; i++)
        last = SEEP_MAX(last, row->columns[i]);
    SEEP_TRY(SEEP_RESERVE(fold->context, &fold->output, (size_t)last + 1));
    while (fold->output.count <= last)
        fold->output.items[fold->output.count++] = (seep_sum){0};
    return SEEP_OK;
}

static seep_status hold_row(seep_fold *fold, const seep_row *row)
{
    if (fold->request.keep_channel)
        return seep_matrix_add(fold->context, &fold->matrix, row, row->label ? row->label : "");
    if (!(fold->request.measures & NEEDS_MATRIX & ~fold->omitted))
        return SEEP_OK;
    const size_t size = fold->matrix.column.count + fold->matrix.prior.count + row->count;
    if (size <= MOST_HELD_ENTRIES && size <= fold->context->memory_limit / HELD_ENTRY_BYTES)
        return seep_matrix_add(fold->context, &fold->matrix, row, NULL);
    fold->omitted = fold->request.measures & NEEDS_MATRIX;
    seep_matrix_free(fold->context, &fold->matrix);
    return SEEP_OK;
}

seep_status seep_fold_add(seep_fold *fold, const seep_row *row)
{
    enum { STRIDE = 64 }; /* terms between two compensated additions */
    SEEP_TRY(cover_columns(fold, row));
    seep_sum *const output = fold->output.items;
    const double mass = row->mass;
    entropy_terms terms = {0};
    for (size_t first = 0; first < row->count; first += STRIDE) {
        const size_t end = SEEP_MIN(first + STRIDE, row->count);
        for (size_t i = first; i < end; i++) {
            add_term(&terms, row->probabilities[i]);
            seep_sum_add(&output[row->columns[i]], mass * row->probabilities[i]);
        }
        seep_sum_add(&fold->noise, mass * terms.sum);
        terms.sum = 0;
    }
    seep_sum_add(&fold->noise, mass * majority_term(&terms));
    seep_sum_add(&fold->mass, mass);
    SEEP_TRY(seep_streamed_add(fold->context, &fold->streamed, row, fold->output.count));
    return hold_row(fold, row);
}

/* In nats. */
static seep_status output_entropy(const seep_fold *fold, double mass, double *entropy)
{
    seep_sum sum = {0}, total = {0};
    entropy_terms terms = {0};
    for (size_t column = 0; column < fold->output.count; column++) {
        const double probability = seep_sum_value(fold->output.items[column]);
        seep_sum_add(&total, probability);
        add_term(&terms, probability / mass);
        seep_sum_add(&sum, terms.sum);
        terms.sum = 0;
    }
    if (!(fabs(mass - 1) <= TOLERANCE && fabs(seep_sum_value(total) - 1) <= TOLERANCE))
        return seep_fail(fold->context, SEEP_ERROR_SYSTEM,
                         "a numeric check failed: the secrets' probabilities sum to %.12g and the outputs' "
                         "to %.12g, not to 1",
                         mass, seep_sum_value(total));
    *entropy = seep_sum_value(sum) + majority_term(&terms);
    return SEEP_OK;
}

static seep_status list_measures(seep_fold *fold, seep_folded *folded)
{
    for (uint32_t index = 0; index < SEEP_MEASURE_COUNT; index++) {
        const seep_measure_flag flag = (seep_measure_flag)(1U << index);
        if (!(fold->request.measures & ~fold->omitted & flag))
            continue;
        seep_interval bounds = {0};
        if (flag == SEEP_MEASURE_CAPACITY) {
            SEEP_TRY(seep_matrix_capacity(fold->context, &fold->matrix, &bounds));
        } else {
            SEEP_TRY(flag == SEEP_MEASURE_GUESSING
                         ? seep_matrix_guessing_entropy(fold->context, &fold->matrix, &bounds.low)
                         : seep_streamed_value(fold->context, &fold->streamed, flag, &bounds.low));
            bounds.high = bounds.low;
        }
        folded->measures[folded->measure_count++] = seep_measure_within(flag, bounds);
    }
    return SEEP_OK;
}

seep_status seep_fold_finish(seep_fold *fold, double prior_entropy, seep_folded *folded)
{
    const double mass = seep_sum_value(fold->mass);
    double entropy = 0;
    SEEP_TRY(output_entropy(fold, mass, &entropy));
    entropy /= M_LN2;
    const double leakage = entropy - seep_sum_value(fold->noise) / mass / M_LN2;
    const double most = fmin(prior_entropy, entropy);
    if (!(leakage >= -TOLERANCE && leakage <= most + TOLERANCE * (1 + most)))
        return seep_fail(fold->context, SEEP_ERROR_SYSTEM,
                         "a numeric check failed: the leakage %.12g is not between 0 and %.12g", leakage,
                         most);
    /* A difference within the rounding of its two terms is no leak. */
    const bool leaks = leakage > 32 * DBL_EPSILON * entropy && most > 0;
    *folded = (seep_folded){
        .leakage = leaks ? fmin(leakage, most) : 0, .output_entropy = entropy, .omitted = fold->omitted};
    return list_measures(fold, folded);
}

seep_channel seep_fold_channel(const seep_fold *fold)
{
    const seep_matrix *matrix = &fold->matrix;
    return (seep_channel){.rows = matrix->prior.count,
                          .columns = matrix->columns,
                          .row_labels = matrix->labels.items,
                          .prior = matrix->prior.items,
                          .row_start = matrix->row_start.items,
                          .column = matrix->column.items,
                          .probability = matrix->probability.items,
                          .grouped = matrix->grouped};
}
