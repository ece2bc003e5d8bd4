/* What each rank does in a sweep: analyse the points that it is given. */
#ifndef SEEP_SWEEP_WORKER_H
#define SEEP_SWEEP_WORKER_H

#include "seep/model.h"
#include "sweep/grid.h"
#include "sweep/row.h"
#include "sweep/sweep.h"

/* Start with the first three fields, and the rest zero. It has a context of its own, since on rank 0 it may
 * work in one thread while rows are stored in another. */
typedef struct seep_worker {
    const seep_sweep_request *request; /* borrowed */
    seep_progress_fn *progress;        /* of a point */
    void *progress_user;

    seep_context context;
    seep_model *model;
    seep_grid grid;
    seep_value *values;
    seep_cluster *team; /* borrowed, during a point */
} seep_worker;

/* What rank 0 tells the workers, so that none of them opens a file. */
void seep_worker_write_brief(const seep_model *model, const char *identity, seep_buffer *into);

seep_status seep_worker_prepare(seep_worker *worker, const void *brief, seep_error *error);
void seep_worker_free(seep_worker *worker);

/* Collective over the team, whose rank 0 gets the outcome. */
void seep_worker_analyze(seep_worker *worker, uint64_t slot, seep_cluster *team, seep_outcome *outcome);

/* Where a point keeps its checkpoint, for a request that has --checkpoint. */
void seep_point_checkpoint(const seep_sweep_request *request, uint64_t point, seep_buffer *path);

#endif
