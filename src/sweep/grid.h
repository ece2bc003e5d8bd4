/* The points of a sweep, numbered from 0 in grid order: the first axis changes slowest. */
#ifndef SEEP_SWEEP_GRID_H
#define SEEP_SWEEP_GRID_H

#include "base/buffer.h"
#include "sweep/value.h"

/* One -D list, or the rows of a --points file. */
typedef struct seep_axis {
    size_t width;       /* its constants, which follow those of the axes before it */
    seep_labels values; /* each has `width` numbers, joined by commas */
} seep_axis;

/* All zero is the empty grid. */
typedef struct seep_grid {
    seep_labels names; /* of the swept constants */
    SEEP_VECTOR(seep_axis) axes;
    seep_labels fixed_names;
    SEEP_VECTOR(seep_value) fixed_values;
    uint64_t points;
    /* The points p that belong to this job are those where p % shards is `shard`. */
    uint64_t shard, shards;
} seep_grid;

void seep_grid_free(seep_context *context, seep_grid *grid);

/* These build a grid. A new axis is the last in `axes`, and takes the names added after it. */
seep_status seep_grid_add_axis(seep_context *context, seep_grid *grid);
seep_status seep_grid_add_name(seep_context *context, seep_grid *grid, const char *name, size_t length);
seep_status seep_grid_add_defines(seep_context *context, seep_grid *grid, const char *const *defines,
                                  size_t count);

/* Ends the building. `shard` is the value of --shard, or NULL for the whole grid. */
seep_status seep_grid_close(seep_context *context, seep_grid *grid, const char *shard);

/* A grid as lines of an identity, with the shard last; and back, from a text that may hold other lines. */
void seep_grid_describe(const seep_grid *grid, seep_buffer *into);
seep_status seep_grid_read(seep_context *context, const char *identity, seep_grid *grid);

/* The points of this job fill the slots from 0 up, in grid order. */
uint64_t seep_grid_slots(const seep_grid *grid);
uint64_t seep_grid_point(const seep_grid *grid, uint64_t slot);

/* `values` has one for each name. Finding fails if they are not a point of this job. */
void seep_grid_values(const seep_grid *grid, uint64_t point, seep_value *values);
seep_status seep_grid_find(seep_context *context, const seep_grid *grid, const seep_value *values,
                           uint64_t *slot);

#endif
