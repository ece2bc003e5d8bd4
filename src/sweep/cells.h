/* The cells of one line of CSV. */
#ifndef SEEP_SWEEP_CELLS_H
#define SEEP_SWEEP_CELLS_H

#include "base/buffer.h"

/* Start with {.texts.context = context}. */
typedef struct seep_cells {
    seep_buffer texts; /* each ends in a zero byte */
    SEEP_VECTOR(size_t) starts;
} seep_cells;

void seep_cells_free(seep_cells *cells);
void seep_cells_clear(seep_cells *cells);

/* A failure is remembered in `texts.status`. */
void seep_cells_add(seep_cells *cells, const char *text, size_t length);

/* Replaces the cells by those of a line, without quotes and surrounding spaces. A blank line has none. */
seep_status seep_cells_split(seep_cells *cells, const char *line, size_t length, char separator);

static inline char *seep_cell(const seep_cells *cells, size_t index)
{
    return cells->texts.data + cells->starts.items[index];
}

#endif
