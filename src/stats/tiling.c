#include "stats/tiling.h"

#include "base/numbers.h"

#include <math.h>

static seep_status cut_exact(seep_context *context, const seep_joint *joint, seep_tiling *tiling,
                             seep_sum *mass)
{
    bool continues = false;
    for (size_t i = 0; i < joint->exact.count; i++) {
        const seep_exact_cell *cell = &joint->exact.items[i];
        seep_sum_add(mass, cell->mass);
        const bool counts = cell->mass >= SEEP_NEGLIGIBLE;
        if (counts && continues && cell->row == cell[-1].row)
            tiling->pieces.items[tiling->pieces.count - 1].count++;
        else if (counts)
            SEEP_TRY(SEEP_PUSH(context, &tiling->pieces, (seep_piece){cell->row, SEEP_NONE, i, 1, 1}));
        continues = counts;
    }
    return SEEP_OK;
}

static seep_status cut_stratum(seep_context *context, const seep_joint *joint, uint32_t index,
                               seep_tiling *tiling)
{
    const seep_stratum *stratum = &joint->strata.items[index];
    seep_piece piece = {.stratum = index, .first = stratum->first_cell, .count = stratum->cell_count};
    if (stratum->kind == SEEP_KIND_ABSTRACT) {
        for (size_t i = 0; i < stratum->share_count; i++) {
            piece.row = joint->shares.items[stratum->first_share + i].row;
            piece.share = joint->shares.items[stratum->first_share + i].share;
            if (piece.share >= SEEP_NEGLIGIBLE)
                SEEP_TRY(SEEP_PUSH(context, &tiling->pieces, piece));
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
        SEEP_TRY(SEEP_PUSH(context, &tiling->pieces, piece));
    }
    return SEEP_OK;
}

/* A stable counting sort, unless they are in order already. */
static seep_status order_by_row(seep_context *context, uint32_t rows, seep_tiling *tiling)
{
    const size_t count = tiling->pieces.count;
    seep_piece *const pieces = tiling->pieces.items;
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
        tiling->pieces.items = sorted;
        tiling->pieces.capacity = count;
    }
    seep_free(context, start);
    return status;
}

seep_status seep_tiling_init(seep_context *context, const seep_joint *joint, seep_tiling *tiling)
{
    SEEP_TRY(SEEP_NEW(context, tiling->samples, joint->strata.count));
    SEEP_TRY(SEEP_RESERVE(context, &tiling->pieces, joint->strata.count));
    seep_sum fed = {0};
    SEEP_TRY(cut_exact(context, joint, tiling, &fed));
    for (uint32_t index = 0; index < joint->strata.count; index++) {
        const seep_stratum *stratum = &joint->strata.items[index];
        const uint64_t samples = seep_joint_samples(joint, index);
        tiling->samples[index] = samples;
        if (stratum->weight < SEEP_NEGLIGIBLE)
            continue;
        if (samples) {
            seep_sum_add(&fed, stratum->weight);
            SEEP_TRY(cut_stratum(context, joint, index, tiling));
        } else {
            tiling->unfed += stratum->weight;
        }
    }
    const double mass = seep_sum_value(fed);
    if (!(fabs(mass + tiling->unfed - 1) <= 1e-7))
        return seep_fail(context, SEEP_ERROR_SYSTEM,
                         "a numeric check failed: the components' probabilities sum to %.12g, not to 1",
                         mass + tiling->unfed);
    tiling->scale = mass > 0 ? 1 / mass : 0;
    return order_by_row(context, joint->rows, tiling);
}

void seep_tiling_free(seep_context *context, seep_tiling *tiling)
{
    seep_free(context, tiling->pieces.items);
    seep_free(context, tiling->samples);
}

size_t seep_tiling_row_end(const seep_tiling *tiling, size_t first)
{
    size_t end = first + 1;
    while (end < tiling->pieces.count && tiling->pieces.items[end].row == tiling->pieces.items[first].row)
        end++;
    return end;
}
