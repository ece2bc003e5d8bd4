/* The table that a sweep is filling. Rows are appended as they come, each by one write, and are put in grid
 * order by a rename. So whenever the process dies, the file holds whole rows and at most a torn last line. */
#ifndef SEEP_SWEEP_STORE_H
#define SEEP_SWEEP_STORE_H

#include "sweep/grid.h"
#include "sweep/row.h"

#include <stdio.h>

/* Where a row lies in the file. A slot without a row has no length. */
typedef struct seep_extent {
    uint64_t offset;
    uint32_t length;
    seep_grade grade;
} seep_extent;

typedef struct seep_store {
    seep_context *context; /* borrowed, as are the path and the grid */
    const char *path;
    const seep_grid *grid;
    bool json;
    FILE *file; /* locked; the stream only owns the descriptor */
    seep_buffer header;
    seep_extent *extents; /* by slot */
    uint64_t size, rows, rows_of[SEEP_GRADE_COUNT];
    uint64_t slots_reached; /* one past the highest slot with a row */
    bool disordered;
    double synced; /* when, on seep_now's clock */
} seep_store;

/* Starts the table, or takes stock of one that this same sweep began. Any other file is refused and left as
 * it is. With `weed`, failed and partial rows are taken out. Close the store even after a failure; one that
 * is all zero may be closed too. */
seep_status seep_store_open(seep_context *context, const char *path, const char *identity,
                            const seep_grid *grid, bool weed, seep_store *store);
void seep_store_close(seep_store *store);

/* "12 points, 1 not reliable, 2 failed" */
typedef struct seep_census {
    char text[128];
} seep_census;

seep_census seep_store_census(const seep_store *store);

static inline bool seep_store_has(const seep_store *store, uint64_t slot)
{
    return store->extents[slot].length > 0;
}

/* The row outlives the process at once. It outlives the machine after seep_store_sync, which this calls
 * unless it did so in the last second. */
seep_status seep_store_add(seep_store *store, uint64_t slot, const char *line, size_t length,
                           seep_grade grade);
seep_status seep_store_sync(seep_store *store);

/* Puts the rows in grid order and syncs them. No row may be added afterwards. */
seep_status seep_store_finish(seep_store *store);

#endif
