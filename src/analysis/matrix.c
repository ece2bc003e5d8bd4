/* Turns the counts of sampled runs, with the exact part of the analysis, into a joint matrix. */
#include "analysis/labels.h"
#include "analysis/runs.h"

#include <math.h>

/* A key of one word whose outputs take no more bits than this finds its column in a plain table. */
enum { MOST_CACHED_BITS = 18 };

typedef struct assembler {
    seep_run_survey *survey;
    seep_context *context;
    seep_tableau *matrix;
    const seep_launch *launch; /* whose counts are being read */
    const seep_counts *counts;
    size_t row_fields; /* of a tuple: the stratum, and the row outputs */
    int64_t *tuple, *key;
    uint32_t *cached;    /* by the bits of the outputs: a column plus 1 */
    uint32_t *first_row; /* by class: a list of its rows */
    uint32_t *next_row;
} assembler;

void seep_tableau_free(seep_context *context, seep_tableau *matrix)
{
    seep_joint_free(context, &matrix->joint);
    seep_keys_free(context, &matrix->outcomes);
    seep_keys_free(context, &matrix->drawn_rows);
    seep_free(context, matrix->rows.items);
    *matrix = (seep_tableau){0};
}

static seep_status find_column(assembler *self, uint32_t *column)
{
    const size_t outputs = self->matrix->outcomes.width - 1;
    const bool cut_off = self->tuple[self->row_fields + outputs];
    self->matrix->cut_off = self->matrix->cut_off || cut_off;
    self->key[0] = cut_off;
    for (size_t i = 0; i < outputs; i++)
        self->key[1 + i] = cut_off ? 0 : self->tuple[self->row_fields + i];
    return seep_keys_add(self->context, &self->matrix->outcomes, (const uint64_t *)self->key, column);
}

static seep_status find_drawn_row(assembler *self, uint32_t *row)
{
    const seep_frontier *frontier = &self->survey->frontier;
    const seep_strata *strata = &self->survey->strata;
    const uint32_t class = (uint32_t)self->tuple[1];
    self->key[0] = class;
    for (size_t i = 0; i < strata->secrets.count; i++)
        self->key[1 + i] = seep_divides(frontier, class, strata->secrets.items[i]) ? self->tuple[2 + i] : 0;
    SEEP_TRY(seep_keys_add(self->context, &self->matrix->drawn_rows, (const uint64_t *)self->key, row));
    if (*row < self->matrix->rows.count)
        return SEEP_OK;
    return SEEP_PUSH(self->context, &self->matrix->rows,
                     (seep_known_row){class, seep_row_share(frontier, strata, class, self->key + 1)});
}

/* The bits that the outputs take at the low end of a key, or 64 if the key is not that simple. */
static uint32_t output_bits(const assembler *self)
{
    uint32_t bits = 0;
    for (size_t i = self->row_fields; i < seep_counts_fields(self->counts); i++)
        bits += seep_range_bits(seep_counts_layout(self->counts)[i].range);
    return seep_counts_width(self->counts) == 1 && bits <= MOST_CACHED_BITS ? bits : 64;
}

/* Keys ascend, so the cells of a stratum come together, and within it those of a row. */
static seep_status read_tally(assembler *self, const seep_tally *tally)
{
    seep_joint *joint = &self->matrix->joint;
    const uint32_t bits = output_bits(self);
    const bool simple = bits < 64;
    SEEP_TRY(SEEP_NEW(self->context, self->cached, simple ? (size_t)1 << bits : 0));
    SEEP_TRY(SEEP_RESERVE(self->context, &joint->cells, joint->cells.count + tally->count));
    seep_stratum *stratum = NULL;
    uint32_t row = 0;
    for (size_t i = 0; i < tally->count; i++) {
        const uint64_t *key = seep_tally_key(tally, i);
        const bool same_row = simple && i > 0 && *key >> bits == *seep_tally_key(tally, i - 1) >> bits;
        uint32_t *cached = simple ? &self->cached[*key & ((UINT64_C(1) << bits) - 1)] : &(uint32_t){0};
        if (!same_row || !*cached)
            seep_counts_unpack(self->counts, key, self->tuple);
        if (!same_row) {
            const size_t index = self->launch->first_stratum + (size_t)self->tuple[0];
            stratum = &joint->strata.items[index];
            stratum->first_cell = stratum->cell_count ? stratum->first_cell : joint->cells.count;
            row = self->launch->kind == SEEP_KIND_KNOWN_PRIOR ? self->survey->strata.strata.items[index].row
                                                              : 0;
            if (self->launch->kind == SEEP_KIND_SAMPLED)
                SEEP_TRY(find_drawn_row(self, &row));
        }
        if (!*cached) {
            SEEP_TRY(find_column(self, cached));
            ++*cached;
        }
        joint->cells.items[joint->cells.count++] =
            (seep_count_cell){row, *cached - 1, seep_tally_count(tally, i)};
        stratum->cell_count++;
    }
    seep_free(self->context, self->cached);
    self->cached = NULL;
    return SEEP_OK;
}

/* Lists the rows of each class. The secrets that no sample has shown, or all those of a class that is not
 * divided, make one more row. */
static seep_status complete_rows(assembler *self)
{
    const seep_frontier *frontier = &self->survey->frontier;
    seep_tableau *matrix = self->matrix;
    matrix->named_rows = matrix->rows.count;
    SEEP_TRY(SEEP_NEW(self->context, self->first_row, frontier->classes.count));
    SEEP_TRY(SEEP_NEW(self->context, self->next_row, matrix->rows.count + frontier->classes.count));
    memset(self->first_row, 0xFF, frontier->classes.count * sizeof *self->first_row);
    for (uint32_t row = (uint32_t)matrix->rows.count; row-- > 0;) {
        self->next_row[row] = self->first_row[matrix->rows.items[row].class];
        self->first_row[matrix->rows.items[row].class] = row;
    }
    for (uint32_t class = 0; class < frontier->classes.count; class ++) {
        seep_sum left = {.rounded = 1};
        for (uint32_t row = self->first_row[class]; row != SEEP_NONE; row = self->next_row[row])
            seep_sum_add(&left, -matrix->rows.items[row].share);
        if (!frontier->classes.items[class].has_fixed_rows || seep_sum_value(left) < 1e-13)
            continue;
        self->next_row[matrix->rows.count] = self->first_row[class];
        self->first_row[class] = (uint32_t)matrix->rows.count;
        SEEP_TRY(SEEP_PUSH(self->context, &matrix->rows, (seep_known_row){class, seep_sum_value(left)}));
    }
    return SEEP_OK;
}

static seep_status add_shares(assembler *self, const seep_planned_stratum *planned, seep_stratum *stratum)
{
    seep_tableau *matrix = self->matrix;
    seep_joint *joint = &matrix->joint;
    stratum->first_share = joint->shares.count;
    if (stratum->kind == SEEP_KIND_KNOWN_PRIOR)
        SEEP_TRY(SEEP_PUSH(self->context, &joint->shares, (seep_share){planned->row, 1}));
    for (size_t i = 0; stratum->kind == SEEP_KIND_ABSTRACT && i < planned->start_count; i++) {
        const seep_start *start = &self->survey->frontier.starts.items[planned->first_start + i];
        for (uint32_t row = self->first_row[start->class]; row != SEEP_NONE; row = self->next_row[row])
            SEEP_TRY(
                SEEP_PUSH(self->context, &joint->shares,
                          (seep_share){row, start->mass / planned->weight * matrix->rows.items[row].share}));
    }
    stratum->share_count = joint->shares.count - stratum->first_share;
    return SEEP_OK;
}

static seep_status spread_over_rows(assembler *self)
{
    const seep_run_survey *survey = self->survey;
    seep_tableau *matrix = self->matrix;
    SEEP_FOR_EACH (const seep_exact_cell, cell, &survey->ended)
        for (uint32_t row = self->first_row[cell->row]; row != SEEP_NONE; row = self->next_row[row])
            SEEP_TRY(
                SEEP_PUSH(self->context, &matrix->joint.exact,
                          (seep_exact_cell){row, cell->column, cell->mass * matrix->rows.items[row].share}));
    for (size_t i = 0; i < survey->strata.strata.count; i++)
        SEEP_TRY(add_shares(self, &survey->strata.strata.items[i], &matrix->joint.strata.items[i]));
    return SEEP_OK;
}

static double endless_mass(assembler *self)
{
    const seep_joint *joint = &self->matrix->joint;
    memset(self->key, 0, self->matrix->outcomes.width * sizeof *self->key);
    self->key[0] = 1;
    const uint32_t endless = seep_keys_find(&self->matrix->outcomes, (const uint64_t *)self->key);
    double mass = self->survey->report.endless;
    for (size_t i = 0; endless != SEEP_NONE && i < joint->strata.count; i++) {
        const seep_stratum *stratum = &joint->strata.items[i];
        uint64_t count = 0;
        for (size_t j = stratum->first_cell; j < stratum->first_cell + stratum->cell_count; j++)
            count += joint->cells.items[j].column == endless ? joint->cells.items[j].count : 0;
        mass += count ? stratum->weight * (double)count / (double)seep_joint_samples(joint, i) : 0;
    }
    return fmin(mass, 1);
}

static seep_status start_matrix(assembler *self)
{
    const seep_run_survey *survey = self->survey;
    const seep_strata *strata = &survey->strata;
    seep_tableau *matrix = self->matrix;
    seep_joint *joint = &matrix->joint;
    seep_keys_free(self->context, &matrix->outcomes);
    seep_keys_free(self->context, &matrix->drawn_rows);
    matrix->outcomes.width = seep_outcome_width(&survey->program);
    matrix->drawn_rows.width = 1 + strata->secrets.count;
    matrix->rows.count = joint->exact.count = joint->strata.count = joint->cells.count = joint->shares.count =
        0;
    matrix->cut_off = survey->report.cut_off;
    SEEP_TRY(SEEP_NEW(self->context, self->tuple, 1 + matrix->outcomes.width + matrix->drawn_rows.width));
    SEEP_TRY(SEEP_NEW(self->context, self->key, matrix->outcomes.width + matrix->drawn_rows.width));
    if (survey->engine)
        SEEP_TRY(seep_import_outcomes(self->context, survey->engine, &matrix->outcomes));
    for (size_t i = 0; i < strata->rows.count; i++)
        SEEP_TRY(SEEP_PUSH(self->context, &matrix->rows, strata->rows.items[i]));
    SEEP_FOR_EACH (const seep_planned_stratum, planned, &strata->strata)
        SEEP_TRY(SEEP_PUSH(self->context, &joint->strata,
                           (seep_stratum){.kind = strata->components.items[planned->component].kind,
                                          .weight = planned->weight}));
    return SEEP_OK;
}

static seep_status assemble(assembler *self, const seep_tally *tallies)
{
    const seep_run_survey *survey = self->survey;
    seep_tableau *matrix = self->matrix;
    SEEP_TRY(start_matrix(self));
    for (size_t i = 0; i < survey->strata.launches.count; i++) {
        self->launch = &survey->strata.launches.items[i];
        self->counts = survey->base.crew.sources.items[i].counts;
        self->row_fields = seep_counts_fields(self->counts) - matrix->outcomes.width;
        SEEP_TRY(read_tally(self, &tallies[i]));
    }
    SEEP_TRY(complete_rows(self));
    SEEP_TRY(spread_over_rows(self));
    matrix->endless = endless_mass(self);
    matrix->joint.rows = (uint32_t)matrix->rows.count;
    matrix->joint.columns = (uint32_t)matrix->outcomes.count;
    matrix->joint.row_entropy = survey->row_entropy;
    matrix->joint.log2_outcomes = log2(exp2(seep_log2_outputs(&survey->program)) + 1);
    return SEEP_OK;
}

seep_status seep_tableau_build(seep_run_survey *survey, const seep_tally *tallies)
{
    seep_context *context = survey->base.study->context;
    assembler self = {.survey = survey, .context = context, .matrix = &survey->matrix};
    const seep_status status = assemble(&self, tallies);
    seep_free(context, self.tuple);
    seep_free(context, self.key);
    seep_free(context, self.cached);
    seep_free(context, self.first_row);
    seep_free(context, self.next_row);
    return status;
}
