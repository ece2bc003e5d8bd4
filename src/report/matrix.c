/* The channel matrix as CSV: a row for each secret, and a column for each output. */
#include "report/csv.h"
#include "report/report.h"

#include <math.h>

/* The file spells out every zero, so a sparse channel that fits in memory may still be too large for it. */
static const double MOST_CELLS = 0x1p28;

/* A matrix without that column is read back under the uniform prior. */
static bool needs_prior_column(const seep_channel *channel)
{
    for (size_t row = 0; row < channel->rows; row++)
        if (fabs(channel->prior[row] * (double)channel->rows - 1) > 1e-9)
            return true;
    return channel->grouped;
}

static void add_header(const seep_channel *channel, bool with_prior, seep_buffer *out)
{
    seep_buffer_print(out, "secret%s", with_prior ? ",prior" : "");
    for (size_t column = 0; column < channel->columns; column++) {
        seep_buffer_add(out, ",", 1);
        seep_csv_add_text(out, channel->column_labels[column]);
    }
    seep_buffer_add(out, "\n", 1);
}

static void add_row(const seep_channel *channel, size_t row, bool with_prior, seep_buffer *out)
{
    seep_csv_add_text(out, channel->row_labels[row]);
    if (with_prior) {
        seep_buffer_add(out, ",", 1);
        seep_csv_add_real(out, channel->prior[row]);
    }
    size_t entry = channel->row_start[row];
    for (size_t column = 0; column < channel->columns; column++) {
        if (entry < channel->row_start[row + 1] && channel->column[entry] == column) {
            seep_buffer_add(out, ",", 1);
            seep_csv_add_real(out, channel->probability[entry++]);
        } else {
            seep_buffer_add(out, ",0", 2);
        }
    }
    seep_buffer_add(out, "\n", 1);
}

seep_status seep_report_matrix(const seep_report *report, seep_buffer *out)
{
    const seep_channel *channel = seep_result_channel(report->result);
    if (!channel)
        return seep_fail(out->context, SEEP_ERROR_LIMIT,
                         "--matrix wrote nothing: this result has no channel matrix; the warning says why");
    if ((double)channel->rows * (double)channel->columns > MOST_CELLS)
        return seep_fail(out->context, SEEP_ERROR_LIMIT,
                         "--matrix wrote nothing: %zu rows of %zu columns are past the limit of 2^28 cells",
                         channel->rows, channel->columns);
    const bool with_prior = needs_prior_column(channel);
    add_header(channel, with_prior, out);
    for (size_t row = 0; row < channel->rows && out->status == SEEP_OK; row++)
        add_row(channel, row, with_prior, out);
    return out->status;
}

bool seep_matrix_loses_prior(const seep_channel *channel)
{
    for (size_t row = 0; row < channel->rows && !channel->grouped; row++) {
        if (fabs(channel->prior[row] * (double)channel->rows - 1) > 1e-9)
            return true;
    }
    return false;
}
