/* The sidecar of a table: the identity of its sweep, kept beside it in TABLE.sweep, so that the table itself
 * stays plain. docs/clusters.md gives the format. */
#ifndef SEEP_SWEEP_SIDECAR_H
#define SEEP_SWEEP_SIDECAR_H

#include "sweep/grid.h"
#include "sweep/sweep.h"

/* The identity of the sweep that a request asks for. */
seep_status seep_sidecar_describe(const seep_sweep_request *request, const char *model_text,
                                  const seep_grid *grid, seep_buffer *into);

/* Whether the table of this identity is JSON Lines. */
bool seep_sidecar_is_json(const char *identity);

/* Cuts an identity down to that of the whole sweep of which it is a shard. */
void seep_sidecar_unshard(seep_buffer *identity);

/* `table` is the path of the table itself. One without a sidecar is SEEP_ERROR_INPUT, with a clause. */
seep_status seep_sidecar_load(const char *table, seep_buffer *identity);
seep_status seep_sidecar_save(seep_context *context, const char *table, const char *identity);

/* Whether a path ends in `ending`, in either case. */
bool seep_path_ends_in(const char *path, const char *ending);
bool seep_path_names_json(const char *path);

#endif
