#include "stats/survey.h"

#include "base/numbers.h"

/* The second-order variance is half the trace of (H S)^2, for the Hessian H of the information and the
 * covariance S of the counts. It is taken a column at a time, from these sums over its counts: with s the
 * variance of a count's mass, `own` sums s H, `pulled` sums s / P(y), and `squares` the differences of their
 * squares. */
typedef struct column_sums {
    double mass, log, inverse;
    double own, pulled, squares;
} column_sums;

/* A count as the walk finds it. For an abstract stratum, its rows are summed up in this. */
typedef struct sighting {
    double information;
    double stiffness; /* the sum of share^2 / P(x,y) */
} sighting;

typedef struct walk {
    const seep_joint *joint;
    const seep_tiling *tiling;
    seep_survey *survey;
    seep_count_table table;
    seep_draws *draws; /* of each stratum */
    column_sums *columns;
    seep_bin *bins;     /* one for each column: first the column itself, then its cell in the current row */
    uint32_t *occupied; /* the columns that the current row has */
    sighting *abstract; /* for the cells of the abstract strata */
    size_t *first_sighting; /* of each stratum in that */
    seep_sum information, row_entropy;
    double covered; /* the sum of P(x) P(y) over the cells that are not empty */
} walk;

/* The row that is being walked. */
typedef struct row_view {
    const seep_piece *first, *end;
    double mass, log, inverse;
    bool mixed; /* its cells are gathered in the walk's bins, since they may overlap */
} row_view;

static double unit_of(const walk *self, size_t stratum)
{
    return seep_tiling_unit(self->tiling, self->joint, stratum);
}

static void sum_columns(walk *self)
{
    const seep_joint *joint = self->joint;
    for (size_t i = 0; i < joint->exact.count; i++)
        if (joint->exact.items[i].mass >= SEEP_NEGLIGIBLE)
            self->bins[joint->exact.items[i].column].mass += joint->exact.items[i].mass * self->tiling->scale;
    for (size_t index = 0; index < joint->strata.count; index++) {
        const double unit = unit_of(self, index);
        if (unit == 0)
            continue;
        self->draws[index] = seep_draws_of(&self->table, self->tiling->samples[index]);
        const seep_count_cell *cells = joint->cells.items + joint->strata.items[index].first_cell;
        for (size_t i = 0, count = joint->strata.items[index].cell_count; i < count; i++)
            seep_bin_add(&self->bins[cells[i].column], &self->draws[index], unit, cells[i].count);
    }
    for (size_t column = 0; column < joint->columns; column++) {
        const double mass = self->bins[column].mass;
        if (mass > 0) {
            self->columns[column] = (column_sums){.mass = mass, .log = log(mass), .inverse = 1 / mass};
            seep_bin_close(&self->table, self->bins[column], &self->survey->columns);
        }
        self->bins[column] = (seep_bin){0};
    }
}

/* Returns whether the row has any mass. */
static bool sum_row(walk *self, row_view *row)
{
    const seep_joint *joint = self->joint;
    seep_bin bin = {0};
    for (const seep_piece *piece = row->first; piece < row->end; piece++) {
        const size_t end = piece->first + piece->count;
        if (piece->stratum == SEEP_NONE) {
            for (size_t i = piece->first; i < end; i++)
                bin.mass += joint->exact.items[i].mass * self->tiling->scale;
        } else if (joint->strata.items[piece->stratum].kind == SEEP_KIND_SAMPLED) {
            uint64_t count = 0;
            for (size_t i = piece->first; i < end; i++)
                count += joint->cells.items[i].count;
            seep_bin_add(&bin, &self->draws[piece->stratum], unit_of(self, piece->stratum), count);
        } else {
            bin.mass += joint->strata.items[piece->stratum].weight * self->tiling->scale * piece->share;
        }
        row->mixed = row->mixed || piece->stratum == SEEP_NONE || piece->stratum != row->first->stratum;
    }
    if (bin.mass == 0)
        return false;
    row->mass = bin.mass;
    row->log = log(bin.mass);
    row->inverse = 1 / bin.mass;
    seep_bin_close(&self->table, bin, &self->survey->rows);
    seep_sum_add(&self->row_entropy, -row->mass * row->log);
    self->survey->rows_seen++;
    return true;
}

/* Adds up the cells of a mixed row in the bins. Returns how many there are. */
static size_t gather_cells(walk *self, const row_view *row)
{
    const seep_joint *joint = self->joint;
    size_t count = 0;
    for (const seep_piece *piece = row->first; piece < row->end; piece++) {
        const bool exact = piece->stratum == SEEP_NONE;
        const double unit = exact ? self->tiling->scale : unit_of(self, piece->stratum) * piece->share;
        for (size_t i = piece->first; i < piece->first + piece->count; i++) {
            const uint32_t column = exact ? joint->exact.items[i].column : joint->cells.items[i].column;
            seep_bin *bin = &self->bins[column];
            const bool was_empty = bin->mass == 0;
            if (exact)
                bin->mass += unit * joint->exact.items[i].mass;
            else
                seep_bin_add(bin, &self->draws[piece->stratum], unit, joint->cells.items[i].count);
            if (was_empty && bin->mass > 0)
                self->occupied[count++] = column;
        }
    }
    return count;
}

static void close_cells(walk *self, const row_view *row, size_t count)
{
    seep_bin_totals totals = {0};
    for (size_t i = 0; i < count; i++) {
        seep_bin *bin = &self->bins[self->occupied[i]];
        const column_sums *column = &self->columns[self->occupied[i]];
        const double information = log(bin->mass) - row->log - column->log;
        seep_sum_add(&self->information, bin->mass * information);
        self->survey->least_information = SEEP_MIN(self->survey->least_information, information);
        self->covered += row->mass * column->mass;
        seep_bin_close(&self->table, *bin, &totals);
        *bin = (seep_bin){0};
    }
    self->survey->cells.bias += totals.bias;
    self->survey->cells.remainder += totals.remainder;
}

/* Adds a count to the sums of its stratum and its column. `unit` is the mass of one of its samples, and
 * `freedom` the part of its Poisson variance that the fixed totals leave. A sample's influence is what the
 * estimate would lose without it, which in a small cell is well below the information that it shows. */
static inline void add_count(seep_stratum_sums *sums, column_sums *column, double count, double unit,
                             sighting seen, double freedom)
{
    const double leverage = unit * (seen.stiffness - column->inverse);
    const double influence = seen.information - leverage * (1 + leverage) / 2;
    sums->information += count * influence;
    sums->information_squared += count * influence * influence;
    sums->information_cubed += count * influence * influence * influence;
    const double variance = freedom > 0 ? count * unit * sqrt(freedom) : 0;
    const double pulled = variance * unit * column->inverse, own = variance * leverage;
    column->own += own;
    column->pulled += pulled;
    column->squares += own * own - pulled * pulled;
}

/* A count of 1 or 2, whose mass is `mass`, in a cell that holds `samples` times the mass of one of them. */
static void note_rare(seep_survey *survey, double mass, double samples, bool lone, double information)
{
    if (samples < 1.5) {
        survey->cells.once += mass;
        survey->lone_mass += lone ? mass : 0;
        survey->lone_information += lone ? mass * fmax(information, 0) : 0;
    } else if (samples < 2.5) {
        survey->cells.twice += mass;
    }
}

/* This is the hot loop, so it sums into locals. */
static void walk_piece(walk *self, const row_view *row, const seep_piece *piece)
{
    const seep_stratum *stratum = &self->joint->strata.items[piece->stratum];
    const seep_count_cell *cells = self->joint->cells.items + piece->first;
    const seep_draws draws = self->draws[piece->stratum];
    const double whole_unit = unit_of(self, piece->stratum), unit = whole_unit * piece->share;
    const double log_unit = log(unit), inverse_unit = 1 / unit;
    sighting *abstract =
        stratum->kind == SEEP_KIND_ABSTRACT ? self->abstract + self->first_sighting[piece->stratum] : NULL;
    seep_stratum_sums sums = {0};
    double samples = 0, information = 0, bias = 0, covered = 0;
    for (size_t i = 0; i < piece->count; i++) {
        if (!cells[i].count)
            continue;
        const double count = (double)cells[i].count;
        column_sums *column = &self->columns[cells[i].column];
        double mass = count * unit;
        sighting seen = {-row->log - column->log, 0};
        if (row->mixed) {
            mass = self->bins[cells[i].column].mass;
            seen = (sighting){seen.information + log(mass), 1 / mass};
        } else {
            const seep_count_terms terms = seep_count_lookup(&self->table, cells[i].count);
            seen = (sighting){seen.information + log_unit + terms.log, inverse_unit * terms.inverse};
            information += count * seen.information;
            bias += seep_plain_bias(&draws, count, terms);
            covered += column->mass;
        }
        if (cells[i].count <= 2)
            note_rare(self->survey, count * unit, mass * inverse_unit, column->mass < 1.5 * whole_unit,
                      seen.information);
        samples += count;
        if (abstract) {
            abstract[i].information += piece->share * seen.information;
            abstract[i].stiffness += piece->share * piece->share * seen.stiffness;
        } else {
            add_count(&sums, column, count, unit, seen,
                      1 - SEEP_MAX(mass * row->inverse, count * draws.inverse));
        }
        /* One sample says nothing of its own variance, so its correction is a guess. */
        if (draws.samples == 1 && row->mixed)
            self->survey->cells.remainder += unit * unit * seen.stiffness / 2;
    }
    seep_sum_add(&self->information, unit * information);
    self->survey->cells.bias += unit * bias;
    self->covered += row->mass * covered;
    seep_stratum_sums *total = &self->survey->strata[piece->stratum];
    total->information += sums.information;
    total->information_squared += sums.information_squared;
    total->information_cubed += sums.information_cubed;
    total->surprise -= samples * piece->share * (row->log - (abstract ? log(piece->share) : 0));
    total->surprise_squared += samples * row->log * row->log;
    total->product -= row->log * sums.information;
}

static void walk_rows(walk *self)
{
    const seep_tiling *tiling = self->tiling;
    for (size_t first = 0, end = 0; first < tiling->pieces.count; first = end) {
        end = seep_tiling_row_end(tiling, first);
        row_view row = {.first = tiling->pieces.items + first, .end = tiling->pieces.items + end};
        if (!sum_row(self, &row))
            continue;
        const size_t gathered = row.mixed ? gather_cells(self, &row) : 0;
        for (const seep_piece *piece = row.first; piece < row.end; piece++)
            if (piece->stratum != SEEP_NONE)
                walk_piece(self, &row, piece);
        close_cells(self, &row, gathered);
    }
}

static void add_abstract_counts(walk *self)
{
    for (size_t index = 0; index < self->joint->strata.count; index++) {
        const seep_stratum *stratum = &self->joint->strata.items[index];
        const double unit = stratum->kind == SEEP_KIND_ABSTRACT ? unit_of(self, index) : 0;
        for (size_t i = 0; unit > 0 && i < stratum->cell_count; i++) {
            const seep_count_cell *cell = &self->joint->cells.items[stratum->first_cell + i];
            const double count = (double)cell->count;
            add_count(&self->survey->strata[index], &self->columns[cell->column], count, unit,
                      self->abstract[self->first_sighting[index] + i],
                      1 - count * self->draws[index].inverse);
        }
    }
}

/* Counts in different rows of a column meet only through P(y). Where they share rows that overstates the
 * trace, but the square of the trace of H S always bounds it. */
static double column_curvature(const column_sums *column)
{
    const double trace = column->squares + column->pulled * column->pulled;
    return fmax(0, fmin(trace, column->own * column->own)) / 2;
}

static seep_status prepare(seep_context *context, walk *self)
{
    const seep_joint *joint = self->joint;
    SEEP_TRY(seep_count_table_init(context, joint->cells.count, &self->table));
    SEEP_TRY(SEEP_NEW(context, self->survey->strata, joint->strata.count));
    SEEP_TRY(SEEP_NEW(context, self->draws, joint->strata.count));
    SEEP_TRY(SEEP_NEW(context, self->first_sighting, joint->strata.count));
    SEEP_TRY(SEEP_NEW(context, self->columns, joint->columns));
    SEEP_TRY(SEEP_NEW(context, self->bins, joint->columns));
    SEEP_TRY(SEEP_NEW(context, self->occupied, joint->columns));
    size_t sightings = 0;
    for (size_t index = 0; index < joint->strata.count; index++)
        if (joint->strata.items[index].kind == SEEP_KIND_ABSTRACT) {
            self->first_sighting[index] = sightings;
            sightings += joint->strata.items[index].cell_count;
        }
    return SEEP_NEW(context, self->abstract, sightings);
}

seep_status seep_survey_take(seep_context *context, const seep_joint *joint, const seep_tiling *tiling,
                             seep_survey *survey)
{
    walk self = {.joint = joint, .tiling = tiling, .survey = survey};
    const seep_status status = prepare(context, &self);
    if (status == SEEP_OK) {
        sum_columns(&self);
        walk_rows(&self);
        add_abstract_counts(&self);
        for (size_t column = 0; column < joint->columns; column++)
            survey->curvature += column_curvature(&self.columns[column]);
        survey->information = seep_sum_value(self.information);
        survey->row_entropy = seep_sum_value(self.row_entropy);
        survey->vacant = fmax(0, 1 - self.covered);
    }
    seep_free(context, self.table.terms);
    seep_free(context, self.draws);
    seep_free(context, self.first_sighting);
    seep_free(context, self.columns);
    seep_free(context, self.bins);
    seep_free(context, self.occupied);
    seep_free(context, self.abstract);
    return status;
}
