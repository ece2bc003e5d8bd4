#include "stats/joint.h"

#include "base/numbers.h"
#include "stats/tiling.h"

#include <math.h>

void seep_joint_free(seep_context *context, seep_joint *joint)
{
    seep_free(context, joint->exact.items);
    seep_free(context, joint->strata.items);
    seep_free(context, joint->cells.items);
    seep_free(context, joint->shares.items);
    *joint = (seep_joint){0};
}

uint64_t seep_joint_samples(const seep_joint *joint, size_t stratum)
{
    const seep_stratum *own = &joint->strata.items[stratum];
    uint64_t samples = 0;
    for (size_t i = own->first_cell; i < own->first_cell + own->cell_count; i++)
        samples += joint->cells.items[i].count;
    return samples;
}

seep_status seep_joint_find_row_entropy(seep_context *context, seep_joint *joint)
{
    joint->row_entropy = NAN;
    for (size_t index = 0; index < joint->strata.count; index++)
        if (joint->strata.items[index].kind == SEEP_KIND_SAMPLED)
            return SEEP_OK;
    seep_sum *masses = NULL;
    SEEP_TRY(SEEP_NEW(context, masses, joint->rows));
    for (size_t i = 0; i < joint->exact.count; i++)
        seep_sum_add(&masses[joint->exact.items[i].row], joint->exact.items[i].mass);
    for (size_t index = 0; index < joint->strata.count; index++) {
        const seep_stratum *stratum = &joint->strata.items[index];
        for (size_t i = stratum->first_share; i < stratum->first_share + stratum->share_count; i++)
            seep_sum_add(&masses[joint->shares.items[i].row], stratum->weight * joint->shares.items[i].share);
    }
    seep_sum entropy = {0};
    for (size_t row = 0; row < joint->rows; row++) {
        const double mass = seep_sum_value(masses[row]);
        seep_sum_add(&entropy, mass > 0 ? -mass * log2(mass) : 0);
    }
    seep_free(context, masses);
    joint->row_entropy = fmax(0, seep_sum_value(entropy));
    return SEEP_OK;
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

static void build_row(const seep_joint *joint, const seep_tiling *tiling, size_t first, size_t end,
                      row_builder *builder)
{
    builder->count = 0;
    builder->mass = 0;
    for (const seep_piece *piece = tiling->pieces.items + first; piece < tiling->pieces.items + end;
         piece++) {
        const bool exact = piece->stratum == SEEP_NONE;
        const double unit =
            exact ? tiling->scale : piece->share * seep_tiling_unit(tiling, joint, piece->stratum);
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
    seep_tiling tiling = {0};
    row_builder builder = {0};
    seep_status status = seep_tiling_init(context, joint, &tiling);
    if (status == SEEP_OK)
        status = SEEP_NEW(context, builder.by_column, joint->columns);
    if (status == SEEP_OK)
        status = SEEP_NEW(context, builder.probabilities, joint->columns);
    if (status == SEEP_OK)
        status = SEEP_NEW(context, builder.columns, joint->columns);
    for (size_t first = 0, end = 0; status == SEEP_OK && first < tiling.pieces.count; first = end) {
        end = seep_tiling_row_end(&tiling, first);
        build_row(joint, &tiling, first, end, &builder);
        const uint32_t index = tiling.pieces.items[first].row;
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
    seep_tiling_free(context, &tiling);
    return status;
}
