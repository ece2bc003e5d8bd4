/* The parts of a joint matrix, arranged so that it can be walked a row at a time without being built. */
#ifndef SEEP_STATS_TILING_H
#define SEEP_STATS_TILING_H

#include "stats/joint.h"

/* A weight, share or mass below this is left out, which keeps products of them clear of underflow. */
#define SEEP_NEGLIGIBLE 1e-90

/* Consecutive cells that all add to one row: exact ones if `stratum` is SEEP_NONE. */
typedef struct seep_piece {
    uint32_t row, stratum;
    size_t first, count;
    double share; /* of an abstract stratum's weight that falls in this row; otherwise 1 */
} seep_piece;

typedef struct seep_tiling {
    SEEP_VECTOR(seep_piece) pieces; /* by row; within one, exact first and then by stratum */
    uint64_t *samples;              /* of each stratum */
    /* The weight of the strata that have no samples. The other masses are to be multiplied by `scale`, so
     * that they sum to 1 without it. */
    double unfed, scale;
} seep_tiling;

/* `tiling` starts all zero, and needs freeing whatever the status. Checks that the masses sum to 1. */
seep_status seep_tiling_init(seep_context *context, const seep_joint *joint, seep_tiling *tiling);
void seep_tiling_free(seep_context *context, seep_tiling *tiling);

/* Where the row that starts at piece `first` ends. */
size_t seep_tiling_row_end(const seep_tiling *tiling, size_t first);

/* The mass that one sample of a stratum adds to the matrix; 0 if the stratum is left out. */
static inline double seep_tiling_unit(const seep_tiling *tiling, const seep_joint *joint, size_t stratum)
{
    const double weight = joint->strata.items[stratum].weight;
    const uint64_t samples = tiling->samples[stratum];
    return samples && weight >= SEEP_NEGLIGIBLE ? weight * tiling->scale / (double)samples : 0;
}

#endif
