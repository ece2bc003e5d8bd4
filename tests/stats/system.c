#include "system.h"

#include "stats/allocation.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { ROUNDS = 10, ABSTRACT_PARTS = 4 };

typedef struct synthetic {
    seep_context *context;
    const system_design *design;
    gsl_rng *random;
    seep_arena arena;
    seep_joint joint;            /* each stratum has a cell for everything that it can yield */
    SEEP_VECTOR(double) chances; /* of each of those cells */
    double *prior, *matrix;      /* the matrix is the true joint one */
    double *row;
    double entropy, leakage;
} synthetic;

#define MAKE(self, pointer, count)                                                                   \
    (((pointer) = seep_arena_allocate((self)->context, &(self)->arena, (count) * sizeof *(pointer))) \
         ? SEEP_OK                                                                                   \
         : SEEP_ERROR_LIMIT)

static double entry_weight(const synthetic *self, uint32_t row, uint32_t column)
{
    const uint32_t columns = self->design->columns, offset = (column + columns - row % columns) % columns;
    const double draw = gsl_rng_uniform_pos(self->random);
    switch (self->design->shape) {
    case DENSE:
        return 0.1 + draw;
    case SPARSE:
        return offset < 3 ? 0.1 + draw : 0;
    case ZIPF:
        return (0.5 + draw) * pow(1 + offset, -2);
    case GEOMETRIC:
        return pow(0.3 + 0.6 * row / self->design->rows, column);
    case INDEPENDENT:
        return 1 + column % 3;
    case FAINT:
        return 0.95 + 0.1 * draw;
    case DETERMINISTIC:
        return offset == 0;
    case NOISY:
        return offset == 0 ? 1 : 1e-4 / columns;
    case RARE_LEAK:
        return column == 0 ? 1 : 1e-4 * (column == 1 + row % (columns - 1));
    default:
        return column < 4 ? 0.1 + 0.3 * draw : 0.01 / columns;
    }
}

static void make_row(const synthetic *self, uint32_t row)
{
    double total = 0;
    for (uint32_t column = 0; column < self->design->columns; column++)
        total += self->row[column] = entry_weight(self, row, column);
    for (uint32_t column = 0; column < self->design->columns; column++)
        self->row[column] /= total;
}

/* Adds the current row to the true matrix. */
static void add_truth(const synthetic *self, uint32_t row, double mass)
{
    for (uint32_t column = 0; column < self->design->columns; column++)
        self->matrix[(size_t)row * self->design->columns + column] += mass * self->row[column];
}

static seep_status open_stratum(synthetic *self, seep_kind kind, double weight)
{
    seep_joint *joint = &self->joint;
    return SEEP_PUSH(
        self->context, &joint->strata,
        (seep_stratum){kind, weight, .first_cell = joint->cells.count, .first_share = joint->shares.count});
}

/* These two add to the latest stratum. */
static seep_status add_share(synthetic *self, uint32_t row, double share)
{
    self->joint.strata.items[self->joint.strata.count - 1].share_count++;
    return SEEP_PUSH(self->context, &self->joint.shares, (seep_share){row, share});
}

static seep_status add_cells(synthetic *self, uint32_t row, double mass)
{
    for (uint32_t column = 0; column < self->design->columns; column++)
        if (self->row[column] > 0) {
            self->joint.strata.items[self->joint.strata.count - 1].cell_count++;
            SEEP_TRY(SEEP_PUSH(self->context, &self->joint.cells, (seep_count_cell){row, column, 0}));
            SEEP_TRY(SEEP_PUSH(self->context, &self->chances, mass * self->row[column]));
        }
    return SEEP_OK;
}

static seep_status add_exact(synthetic *self, uint32_t row, double mass)
{
    for (uint32_t column = 0; column < self->design->columns; column++)
        SEEP_TRY(SEEP_PUSH(self->context, &self->joint.exact,
                           (seep_exact_cell){row, column, mass * self->row[column]}));
    return SEEP_OK;
}

static seep_status add_component(synthetic *self, seep_kind kind, double weight)
{
    if (kind == SEEP_KIND_SAMPLED)
        SEEP_TRY(open_stratum(self, kind, weight));
    for (uint32_t row = 0; row < self->design->rows; row++) {
        make_row(self, row);
        add_truth(self, row, weight * self->prior[row]);
        if (kind == SEEP_KIND_KNOWN_PRIOR) {
            SEEP_TRY(open_stratum(self, kind, weight * self->prior[row]));
            SEEP_TRY(add_share(self, row, 1));
        }
        SEEP_TRY(kind == SEEP_KIND_PRECISE ? add_exact(self, row, weight * self->prior[row])
                                           : add_cells(self, row, self->prior[row]));
    }
    return SEEP_OK;
}

/* Over every `step`th row from `first`. */
static seep_status add_abstract(synthetic *self, double weight, uint32_t first, uint32_t step)
{
    double mass = 0;
    for (uint32_t row = first; row < self->design->rows; row += step)
        mass += self->prior[row];
    make_row(self, first);
    SEEP_TRY(open_stratum(self, SEEP_KIND_ABSTRACT, weight * mass));
    for (uint32_t row = first; row < self->design->rows; row += step) {
        add_truth(self, row, weight * self->prior[row]);
        SEEP_TRY(add_share(self, row, self->prior[row] / mass));
    }
    return add_cells(self, 0, 1);
}

static seep_status add_components(synthetic *self)
{
    const system_makeup makeup = self->design->makeup;
    if (makeup == ALL_KINDS) {
        SEEP_TRY(add_component(self, SEEP_KIND_PRECISE, 0.1));
        SEEP_TRY(add_component(self, SEEP_KIND_SAMPLED, 0.3));
        SEEP_TRY(add_component(self, SEEP_KIND_KNOWN_PRIOR, 0.4));
        return add_abstract(self, 0.2, 0, 1);
    }
    if (makeup != ALL_ABSTRACT)
        return add_component(self, makeup == ALL_KNOWN ? SEEP_KIND_KNOWN_PRIOR : SEEP_KIND_SAMPLED, 1);
    for (uint32_t part = 0; part < ABSTRACT_PARTS && part < self->design->rows; part++)
        SEEP_TRY(add_abstract(self, 1, part, ABSTRACT_PARTS));
    return SEEP_OK;
}

static void find_truth(synthetic *self)
{
    const uint32_t rows = self->design->rows, columns = self->design->columns;
    for (uint32_t row = 0; row < rows; row++)
        self->entropy -= self->prior[row] * log2(self->prior[row]);
    for (uint32_t column = 0; column < columns; column++) {
        double output = 0;
        for (size_t row = 0; row < rows; row++)
            output += self->matrix[row * columns + column];
        for (size_t row = 0; row < rows; row++) {
            const double mass = self->matrix[row * columns + column];
            self->leakage += mass > 0 ? mass * log2(mass / output / self->prior[row]) : 0;
        }
    }
}

static seep_status build(synthetic *self)
{
    const system_design *design = self->design;
    SEEP_TRY(MAKE(self, self->prior, design->rows));
    SEEP_TRY(MAKE(self, self->row, design->columns));
    SEEP_TRY(MAKE(self, self->matrix, (size_t)design->rows * design->columns));
    double total = 0;
    for (uint32_t row = 0; row < design->rows; row++)
        total += self->prior[row] = design->skewed ? pow(1 + row, -2) : 1;
    for (uint32_t row = 0; row < design->rows; row++)
        self->prior[row] /= total;
    self->joint = (seep_joint){.rows = design->rows, .columns = design->columns, .log2_outcomes = INFINITY};
    SEEP_TRY(add_components(self));
    find_truth(self);
    return seep_joint_find_row_entropy(self->context, &self->joint);
}

/* The state of one trial. */
typedef struct sampling {
    double *weight, *spread;
    uint64_t *drawn, *batch;
    unsigned *counts;
} sampling;

static void draw_batch(synthetic *self, const sampling *state)
{
    for (size_t index = 0; index < self->joint.strata.count; index++) {
        const seep_stratum *stratum = &self->joint.strata.items[index];
        gsl_ran_multinomial(self->random, stratum->cell_count, (unsigned)state->batch[index],
                            self->chances.items + stratum->first_cell, state->counts);
        for (size_t i = 0; i < stratum->cell_count; i++)
            self->joint.cells.items[stratum->first_cell + i].count += state->counts[i];
        state->drawn[index] += state->batch[index];
    }
}

static seep_status run_trial(synthetic *self, const sampling *state, seep_estimate *estimate)
{
    const system_design *design = self->design;
    for (size_t i = 0; i < self->joint.cells.count; i++)
        self->joint.cells.items[i].count = 0;
    for (size_t index = 0; index < self->joint.strata.count; index++) {
        state->weight[index] = self->joint.strata.items[index].weight;
        state->drawn[index] = 0;
    }
    const uint32_t rounds = design->adaptive ? ROUNDS : 1;
    for (uint32_t round = 0; round < rounds; round++) {
        const seep_demand demand = {self->joint.strata.count, state->weight, round ? state->spread : NULL,
                                    state->drawn};
        SEEP_TRY(seep_allocate_samples(self->context, &demand, design->samples / rounds, state->batch));
        draw_batch(self, state);
        SEEP_TRY(seep_joint_estimate(self->context, &self->joint, design->confidence, SEEP_TARGET_LEAKAGE,
                                     estimate, state->spread));
    }
    return SEEP_OK;
}

static bool misses(const seep_estimate *estimate, seep_interval interval, double truth)
{
    return estimate->reliable && !(interval.low <= truth + 1e-9 && truth - 1e-9 <= interval.high);
}

static void record(const synthetic *self, const seep_estimate *estimate, double share, trial_summary *summary)
{
    const seep_interval interval = estimate->interval;
    const double error = estimate->leakage - self->leakage;
    summary->mean += share * error;
    summary->deviation += share * error * error;
    summary->variance += share * estimate->variance;
    summary->half_width += share * fmax(interval.high - estimate->leakage, estimate->leakage - interval.low);
    summary->reliable += estimate->reliable;
    summary->wrong += misses(estimate, interval, self->leakage);
    summary->wrong_entropy += misses(estimate, estimate->entropy_interval, self->entropy);
    summary->wrong_conditional +=
        misses(estimate, estimate->conditional_entropy_interval, self->entropy - self->leakage);
    const bool ordered =
        0 <= interval.low && interval.low <= estimate->leakage && estimate->leakage <= interval.high;
    summary->malformed +=
        !ordered || interval.low == interval.high || interval.high > self->joint.row_entropy + 1e-9;
}

static seep_status summarise(synthetic *self, uint32_t trials, trial_summary *summary)
{
    SEEP_TRY(build(self));
    sampling state = {0};
    SEEP_TRY(MAKE(self, state.weight, self->joint.strata.count));
    SEEP_TRY(MAKE(self, state.spread, self->joint.strata.count));
    SEEP_TRY(MAKE(self, state.drawn, self->joint.strata.count));
    SEEP_TRY(MAKE(self, state.batch, self->joint.strata.count));
    SEEP_TRY(MAKE(self, state.counts, self->joint.cells.count));
    *summary = (trial_summary){.truth = self->leakage};
    for (uint32_t trial = 0; trial < trials; trial++) {
        seep_estimate estimate = {0};
        SEEP_TRY(run_trial(self, &state, &estimate));
        record(self, &estimate, 1.0 / trials, summary);
    }
    summary->deviation = sqrt(fmax(0, summary->deviation - summary->mean * summary->mean));
    summary->mean += self->leakage;
    return SEEP_OK;
}

seep_status run_trials(seep_context *context, const system_design *design, uint32_t trials,
                       trial_summary *summary)
{
    synthetic self = {.context = context, .design = design, .random = gsl_rng_alloc(gsl_rng_taus2)};
    const seep_status status = self.random ? summarise(&self, trials, summary) : SEEP_ERROR_LIMIT;
    gsl_rng_free(self.random);
    seep_joint_free(context, &self.joint);
    seep_free(context, self.chances.items);
    seep_arena_free(context, &self.arena);
    return status;
}
