#include "stats/layout.h"

#include "base/numbers.h"

#include <math.h>

static seep_status cut_exact(seep_context *context, const seep_joint *joint, seep_layout *layout,
                             seep_sum *mass)
{
    bool continues = false;
    for (size_t i = 0; i < joint->exact.count; i++) {
        const seep_exact_cell *cell = &joint->exact.items[i];
        seep_sum_add(mass, cell->mass);
        const bool counts = cell->mass >= SEEP_NEGLIGIBLE;
        if (counts && continues && cell->row == cell[-1].row)
            layout->pieces.items[layout->pieces.count - 1].count++;
        else if (counts)
            SEEP_TRY(SEEP_PUSH(context, &layout->pieces, (seep_piece){cell->row, SEEP_NONE, i, 1, 1}));
        continues = counts;
    }
    return SEEP_OK;
}

static seep_status cut_stratum(seep_context *context, const seep_joint *joint, uint32_t index,
                               seep_layout *layout)
{
    const seep_stratum *stratum = &joint->strata.items[index];
    seep_piece piece = {.stratum = index, .first = stratum->first_cell, .count = stratum->cell_count};
    if (stratum->kind == SEEP_KIND_ABSTRACT) {
        for (size_t i = 0; i < stratum->share_count; i++) {
            piece.row = joint->shares.items[stratum->first_share + i].row;
            piece.share = joint->shares.items[stratum->first_share + i].share;
            if (piece.share >= SEEP_NEGLIGIBLE)
                SEEP_TRY(SEEP_PUSH(context, &layout->pieces, piece));
        }
        return SEEP_OK;
    }
    const seep_count_cell *cells = joint->cells.items;
    const size_t end = stratum->first_cell + stratum->cell_count;
    for (piece.share = 1; piece.first < end; piece.first += piece.count) {
        piece.row = cells[piece.first].row;
        piece.count = stratum->kind == SEEP_KIND_KNOWN_PRIOR ? stratum->cell_count : 1;
        while (piece.first + piece.count < end && cells[piece.first + piece.count].row == piece.row)
            piece.count++;
        SEEP_TRY(SEEP_PUSH(context, &layout->pieces, piece));
    }
    return SEEP_OK;
}

/* A stable counting sort, unless they are in order already. */
static seep_status order_by_row(seep_context *context, uint32_t rows, seep_layout *layout)
{
    const size_t count = layout->pieces.count;
    seep_piece *const pieces = layout->pieces.items;
    size_t in_order = 1;
    while (in_order < count && pieces[in_order - 1].row <= pieces[in_order].row)
        in_order++;
    if (in_order >= count)
        return SEEP_OK;
    size_t *start = NULL;
    seep_piece *sorted = NULL;
    SEEP_TRY(SEEP_NEW(context, start, (size_t)rows + 1));
    const seep_status status = SEEP_NEW(context, sorted, count);
    if (status == SEEP_OK) {
        for (size_t i = 0; i < count; i++)
            start[(size_t)pieces[i].row + 1]++;
        for (size_t row = 0; row < rows; row++)
            start[row + 1] += start[row];
        for (size_t i = 0; i < count; i++)
            sorted[start[pieces[i].row]++] = pieces[i];
        seep_free(context, pieces);
        layout->pieces.items = sorted;
        layout->pieces.capacity = count;
    }
    seep_free(context, start);
    return status;
}

seep_status seep_layout_init(seep_context *context, const seep_joint *joint, seep_layout *layout)
{
    SEEP_TRY(SEEP_NEW(context, layout->samples, joint->strata.count));
    SEEP_TRY(SEEP_RESERVE(context, &layout->pieces, joint->strata.count));
    seep_sum fed = {0};
    SEEP_TRY(cut_exact(context, joint, layout, &fed));
    for (uint32_t index = 0; index < joint->strata.count; index++) {
        const seep_stratum *stratum = &joint->strata.items[index];
        uint64_t samples = 0;
        for (size_t i = 0; i < stratum->cell_count; i++)
            samples += joint->cells.items[stratum->first_cell + i].count;
        layout->samples[index] = samples;
        if (stratum->weight < SEEP_NEGLIGIBLE)
            continue;
        if (samples) {
            seep_sum_add(&fed, stratum->weight);
            SEEP_TRY(cut_stratum(context, joint, index, layout));
        } else {
            layout->unfed += stratum->weight;
        }
    }
    const double mass = seep_sum_value(fed);
    if (!(fabs(mass + layout->unfed - 1) <= 1e-7))
        return seep_fail(context, SEEP_ERROR_SYSTEM,
                         "a numeric check failed: the components' probabilities sum to %.12g, not to 1",
                         mass + layout->unfed);
    layout->scale = mass > 0 ? 1 / mass : 0;
    return order_by_row(context, joint->rows, layout);
}

void seep_layout_free(seep_context *context, seep_layout *layout)
{
    seep_free(context, layout->pieces.items);
    seep_free(context, layout->samples);
}

size_t seep_layout_row_end(const seep_layout *layout, size_t first)
{
    size_t end = first + 1;
    while (end < layout->pieces.count && layout->pieces.items[end].row == layout->pieces.items[first].row)
        end++;
    return end;
}

/* One row of the matrix at a time. */
typedef struct row_builder {
    double *by_column; /* all 0 between rows */
    double *probabilities;
    uint32_t *columns;
    size_t count;
    double mass;
} row_builder;

static void add_mass(row_builder *builder, uint32_t column, double mass)
{
    if (builder->by_column[column] == 0 && mass > 0)
        builder->columns[builder->count++] = column;
    builder->by_column[column] += mass;
    builder->mass += mass;
}

static void build_row(const seep_joint *joint, const seep_layout *layout, size_t first, size_t end,
                      row_builder *builder)
{
    builder->count = 0;
    builder->mass = 0;
    for (const seep_piece *piece = layout->pieces.items + first; piece < layout->pieces.items + end;
         piece++) {
        const bool exact = piece->stratum == SEEP_NONE;
        const double unit =
            exact ? layout->scale : piece->share * seep_layout_unit(layout, joint, piece->stratum);
        for (size_t i = piece->first; i < piece->first + piece->count; i++)
            if (exact)
                add_mass(builder, joint->exact.items[i].column, unit * joint->exact.items[i].mass);
            else
                add_mass(builder, joint->cells.items[i].column, unit * (double)joint->cells.items[i].count);
    }
    for (size_t i = 0; i < builder->count; i++) {
        builder->probabilities[i] = builder->by_column[builder->columns[i]] / builder->mass;
        builder->by_column[builder->columns[i]] = 0;
    }
}

seep_status seep_joint_fold(seep_context *context, const seep_joint *joint, const char *const *labels,
                            const double *log2_peaks, seep_fold *fold)
{
    seep_layout layout = {0};
    row_builder builder = {0};
    seep_status status = seep_layout_init(context, joint, &layout);
    if (status == SEEP_OK)
        status = SEEP_NEW(context, builder.by_column, joint->columns);
    if (status == SEEP_OK)
        status = SEEP_NEW(context, builder.probabilities, joint->columns);
    if (status == SEEP_OK)
        status = SEEP_NEW(context, builder.columns, joint->columns);
    for (size_t first = 0, end = 0; status == SEEP_OK && first < layout.pieces.count; first = end) {
        end = seep_layout_row_end(&layout, first);
        build_row(joint, &layout, first, end, &builder);
        const uint32_t index = layout.pieces.items[first].row;
        const double log2_mass = log2(builder.mass);
        const double log2_peak = log2_peaks ? fmin(log2_peaks[index], log2_mass) : log2_mass;
        const seep_row row = {.mass = builder.mass,
                              .log2_peak = log2_peak,
                              .grouped = log2_peak < log2_mass - 0.5,
                              .label = labels ? labels[index] : NULL,
                              .count = builder.count,
                              .columns = builder.columns,
                              .probabilities = builder.probabilities};
        status = seep_fold_add(fold, &row);
    }
    seep_free(context, builder.by_column);
    seep_free(context, builder.probabilities);
    seep_free(context, builder.columns);
    seep_layout_free(context, &layout);
    return status;
}
