/* Shannon capacity by the Blahut-Arimoto iteration. Under any prior, the mean of the rows' divergences from
 * P(Y) is at most the capacity and the largest is at least that, so the bounds hold whatever steps are taken.
 * That leaves us free to take longer steps than the classic one, with momentum, while they pay. */
#include "stats/matrix.h"

#include <float.h>
#include <math.h>

#define MOST_WORK 4e8 /* entries visited */
#define WANTED_GAP (1e-10 * M_LN2)
#define LONGEST_STEP 1e9
#define LEAST_LOG_WEIGHT (-200.0) /* keeps a row able to come back, and denormals away */

/* A prior, as logarithms up to a constant, and what it yields, in nats. */
typedef struct trial {
    double *log_weight, *divergence;
    double mean, largest;
} trial;

typedef struct solver {
    const seep_matrix *matrix;
    double *row_entropy, *prior, *log_output;
} solver;

static void find_output(const solver *self, const trial *point)
{
    const seep_matrix *matrix = self->matrix;
    double total = 0;
    for (size_t row = 0; row < matrix->prior.count; row++) {
        self->prior[row] = exp(point->log_weight[row]);
        total += self->prior[row];
    }
    for (size_t column = 0; column < matrix->columns; column++)
        self->log_output[column] = 0;
    for (size_t row = 0; row < matrix->prior.count; row++) {
        const double mass = self->prior[row] /= total;
        for (size_t i = matrix->row_start.items[row]; i < matrix->row_start.items[row + 1]; i++)
            self->log_output[matrix->column.items[i]] += mass * matrix->probability.items[i];
    }
    for (size_t column = 0; column < matrix->columns; column++)
        self->log_output[column] = log(fmax(self->log_output[column], DBL_MIN));
}

static void evaluate(const solver *self, trial *point)
{
    const seep_matrix *matrix = self->matrix;
    find_output(self, point);
    point->mean = point->largest = 0;
    for (size_t row = 0; row < matrix->prior.count; row++) {
        double divergence = -self->row_entropy[row];
        for (size_t i = matrix->row_start.items[row]; i < matrix->row_start.items[row + 1]; i++)
            divergence -= matrix->probability.items[i] * self->log_output[matrix->column.items[i]];
        point->divergence[row] = divergence;
        point->mean += self->prior[row] * divergence;
        point->largest = SEEP_MAX(point->largest, divergence);
    }
}

/* `to` holds the trial before `from`, and `momentum` is how much of the move between them is made again. */
static void take_step(const trial *from, double step, double momentum, size_t rows, trial *to)
{
    double top = -INFINITY;
    for (size_t row = 0; row < rows; row++) {
        to->log_weight[row] = from->log_weight[row] + step * (from->divergence[row] - from->largest) +
                              momentum * (from->log_weight[row] - to->log_weight[row]);
        top = SEEP_MAX(top, to->log_weight[row]);
    }
    for (size_t row = 0; row < rows; row++)
        to->log_weight[row] = SEEP_MAX(to->log_weight[row] - top, LEAST_LOG_WEIGHT);
}

static seep_interval solve(seep_context *context, const solver *self, trial best, trial next)
{
    enum { LOGARITHM_COST = 8, LEAST_ITERATIONS = 20 };
    const seep_matrix *matrix = self->matrix;
    const size_t cost = matrix->column.count + LOGARITHM_COST * (matrix->prior.count + matrix->columns + 64);
    const uint64_t iterations = LEAST_ITERATIONS + (uint64_t)(MOST_WORK / (double)cost);
    evaluate(self, &best);
    seep_interval bounds = {best.mean, best.largest};
    double step = 1, streak = 0; /* of steps that paid */
    for (uint64_t i = 0; i < iterations && bounds.high - bounds.low > WANTED_GAP; i++) {
        if (seep_stop_requested(context) || seep_out_of_time(context))
            break;
        take_step(&best, step, streak / (streak + 3), matrix->prior.count, &next);
        evaluate(self, &next);
        bounds = (seep_interval){fmax(bounds.low, next.mean), fmin(bounds.high, next.largest)};
        if (next.mean > best.mean || (step == 1 && streak == 0)) {
            const trial former = best;
            best = next;
            next = former;
            streak++;
            step = fmin(step * (1 + 1 / (streak * streak)), LONGEST_STEP);
        } else {
            step = fmax(1, step / 2);
            streak = 0;
        }
    }
    return bounds;
}

seep_status seep_matrix_capacity(seep_context *context, const seep_matrix *matrix, seep_interval *bits)
{
    const size_t rows = matrix->prior.count;
    double *room = NULL;
    SEEP_TRY(SEEP_NEW(context, room, 6 * rows + matrix->columns));
    const trial best = {.log_weight = room, .divergence = room + rows};
    const trial next = {.log_weight = room + 2 * rows, .divergence = room + 3 * rows};
    const solver self = {matrix, room + 4 * rows, room + 5 * rows, room + 6 * rows};
    for (size_t row = 0; row < rows; row++)
        for (size_t i = matrix->row_start.items[row]; i < matrix->row_start.items[row + 1]; i++)
            self.row_entropy[row] -= matrix->probability.items[i] * log(matrix->probability.items[i]);
    const seep_interval nats = solve(context, &self, best, next);
    seep_free(context, room);
    const double low = fmax(0, nats.low / M_LN2);
    *bits = (seep_interval){low, fmax(low, nats.high / M_LN2)};
    return SEEP_OK;
}
