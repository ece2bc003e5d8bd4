/* The file of --points: CSV with a header that names constants, and a row for each point. */
#ifndef SEEP_SWEEP_POINTS_H
#define SEEP_SWEEP_POINTS_H

#include "seep/model.h"
#include "sweep/grid.h"
#include "sweep/sweep.h"

/* Makes its rows the first axis of an empty grid. */
seep_status seep_points_load(seep_context *context, const seep_sweep_request *request,
                             const seep_model *model, seep_grid *grid);

#endif
