/* Groups numeric outputs in one pass, in memory that does not grow with the number of lines.
 *
 * While the file streams, values are rounded down to as many binary digits as leave a few thousand distinct
 * ones. At the end, bins are centred on evenly spaced quantiles, and each value joins the nearest centre. So
 * the bins are about equally full whatever the outliers, yet a gap between two clusters gets a border. They
 * do not depend on the secrets, or on the order of the lines. */
#ifndef SEEP_DATA_BINS_H
#define SEEP_DATA_BINS_H

#include "data/columns.h"

typedef struct seep_bins seep_bins;

/* Borrows the sheet and the columns. *bins needs freeing whatever the status. */
seep_status seep_bins_new(seep_sheet *sheet, const seep_column_list *columns, uint64_t count,
                          seep_bins **bins);
void seep_bins_free(seep_bins *bins);

/* Counts the sheet's current row. A value that is not a number stays a label. */
seep_status seep_bins_add(seep_bins *bins, uint64_t secret, uint64_t count);

/* Fixes the bins, after which the cells can be read. Several cells may have the same secret and output. */
seep_status seep_bins_settle(seep_bins *bins);
size_t seep_bins_cell_count(const seep_bins *bins);
seep_status seep_bins_cell(seep_bins *bins, size_t cell, uint64_t *secret, seep_buffer *output,
                           uint64_t *count);

#endif
