#include "data/traces.h"

#include "data/bins.h"
#include "data/labels.h"
#include "data/number.h"
#include "data/prior.h"

#include <inttypes.h>
#include <math.h>

/* A line that a note will tell of, and how many more there are like it. */
typedef struct oddity {
    uint64_t first_line, count;
} oddity;

typedef struct reader {
    seep_sheet *sheet;
    seep_traces *traces;
    seep_columns columns;
    seep_bins *bins; /* NULL unless outputs are grouped */
    seep_buffer joined;
    uint64_t rows;
    bool like_matrix; /* every row so far has a new secret, and probabilities that sum to 1 */
    oddity empty_outputs, repeated_headers, totals;
} reader;

static void notice(const reader *self, oddity *odd)
{
    if (odd->count++ == 0)
        odd->first_line = self->sheet->row.line;
}

static seep_status read_count(reader *self, uint64_t *count)
{
    seep_sheet *sheet = self->sheet;
    const size_t column = self->columns.count.items[0];
    const char *text = sheet->cells[column].text;
    double value = 0;
    SEEP_TRY(seep_sheet_number(sheet, column, "count", &value));
    if (!(value >= 0 && value <= 0x1p53) || value != floor(value))
        return seep_sheet_fail(sheet, "the count '%.80s' is not a whole number from 0 to 2^53", text);
    seep_number number;
    if (sheet->decimal_mark == 0 && seep_number_read(text, &number) && number.ambiguous)
        return seep_sheet_fail(sheet, "the count '%s' may mean %.0f or %.0f; write it with no mark", text,
                               value, value * 1000);
    *count = (uint64_t)value;
    if (*count > INT64_MAX - self->traces->samples)
        return seep_sheet_fail(sheet, "the counts add up to 2^63 or more");
    return SEEP_OK;
}

static bool all_empty(const seep_sheet *sheet, const seep_column_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (sheet->cells[list->items[i]].length > 0)
            return false;
    return list->count > 0;
}

static seep_status add_cell(reader *self, uint64_t secret, seep_field output, uint64_t count)
{
    uint32_t id = 0;
    SEEP_TRY(seep_sheet_add_label(self->sheet, &self->traces->outputs, output, &id));
    return seep_counter_add(self->sheet->context, &self->traces->cells, (const uint64_t[]){secret, id},
                            count);
}

static seep_status add_trace(reader *self, uint64_t count)
{
    seep_sheet *sheet = self->sheet;
    seep_traces *traces = self->traces;
    if (all_empty(sheet, &self->columns.secret))
        return seep_sheet_fail(sheet, "the secret is empty; fill it in on every line, or remove the line");
    if (all_empty(sheet, &self->columns.observable))
        notice(self, &self->empty_outputs);
    seep_field label;
    uint32_t secret = 0;
    SEEP_TRY(seep_columns_join(sheet, &self->columns.secret, &self->joined, &label));
    SEEP_TRY(seep_sheet_add_label(sheet, &traces->secrets, label, &secret));
    if (self->like_matrix)
        self->like_matrix =
            secret == self->rows && (seep_row_sums_to_one(sheet, 1) || seep_row_sums_to_one(sheet, 2));
    self->rows++;
    traces->samples += count;
    if (self->bins)
        return seep_bins_add(self->bins, secret, count);
    SEEP_TRY(seep_columns_join(sheet, &self->columns.observable, &self->joined, &label));
    return add_cell(self, secret, label, count);
}

static seep_status read_row(reader *self)
{
    if (self->columns.names && seep_sheet_repeats(self->sheet, self->columns.names)) {
        notice(self, &self->repeated_headers);
        return SEEP_OK;
    }
    uint64_t count = 1;
    if (self->columns.count.count > 0) {
        SEEP_TRY(read_count(self, &count));
        if (count == self->traces->samples && seep_label_names_total(self->sheet->cells[0].text)) {
            notice(self, &self->totals);
            return SEEP_OK;
        }
    }
    return count > 0 ? add_trace(self, count) : SEEP_OK;
}

static seep_status add_binned_cells(reader *self)
{
    SEEP_TRY(seep_bins_settle(self->bins));
    for (size_t cell = 0; cell < seep_bins_cell_count(self->bins); cell++) {
        uint64_t secret = 0, count = 0;
        SEEP_TRY(seep_bins_cell(self->bins, cell, &secret, &self->joined, &count));
        SEEP_TRY(
            add_cell(self, secret, (seep_field){seep_buffer_text(&self->joined), self->joined.size}, count));
    }
    return SEEP_OK;
}

static seep_status note_oddity(seep_sheet *sheet, oddity odd, const char *what)
{
    if (odd.count <= 1)
        return odd.count == 0 ? SEEP_OK : seep_sheet_note(sheet, "line %" PRIu64 " %s", odd.first_line, what);
    return seep_sheet_note(sheet, "line %" PRIu64 ", like %" PRIu64 " more, %s", odd.first_line,
                           odd.count - 1, what);
}

static seep_status note_doubts(const reader *self)
{
    seep_sheet *sheet = self->sheet;
    SEEP_TRY(seep_labels_note_total(sheet, &self->traces->secrets));
    SEEP_TRY(seep_labels_note_twins(sheet, &self->traces->secrets, "secrets"));
    SEEP_TRY(
        note_oddity(sheet, self->empty_outputs, "has an empty output, which counts as a value of its own"));
    SEEP_TRY(note_oddity(sheet, self->totals, "was skipped as the total of the counts above it"));
    return note_oddity(sheet, self->repeated_headers, "repeats the header, and was skipped");
}

static seep_status read_all(reader *self, const seep_column_choice *choice, uint64_t bins)
{
    seep_sheet *sheet = self->sheet;
    SEEP_TRY(seep_columns_choose(sheet, choice, &self->columns));
    if (bins > 0)
        SEEP_TRY(seep_bins_new(sheet, &self->columns.observable, bins, &self->bins));
    self->like_matrix =
        sheet->width > 2 && !choice->secret && !choice->observable && !choice->count && bins == 0;
    for (bool more = true; more;) {
        SEEP_TRY(seep_sheet_next_row(sheet, &more));
        if (more)
            SEEP_TRY(read_row(self));
    }
    if (self->traces->samples == 0)
        return seep_sheet_fail_whole(sheet, "the file holds no traces%s",
                                     self->columns.names ? ", only a header" : "");
    if (self->empty_outputs.count == self->rows)
        return seep_sheet_fail_whole(sheet, "the output is empty on every line");
    if (self->like_matrix && self->rows > 1)
        return seep_sheet_fail_whole(
            sheet, "each secret has one row, which sums to 1; to read the file as a channel "
                   "matrix, add --channel, and to read it as traces, add --secret 1");
    SEEP_TRY(self->bins ? add_binned_cells(self)
                        : seep_labels_note_twins(sheet, &self->traces->outputs, "outputs"));
    return note_doubts(self);
}

seep_status seep_traces_read(seep_sheet *sheet, const seep_column_choice *choice, uint64_t bins,
                             seep_traces *traces)
{
    *traces = (seep_traces){.cells.keys.width = 2};
    reader self = {.sheet = sheet, .traces = traces, .joined = {.context = sheet->context}};
    const seep_status status = read_all(&self, choice, bins);
    seep_bins_free(self.bins);
    seep_columns_free(sheet->context, &self.columns);
    seep_buffer_free(&self.joined);
    return status;
}

void seep_traces_free(seep_context *context, seep_traces *traces)
{
    seep_labels_free(context, &traces->secrets);
    seep_labels_free(context, &traces->outputs);
    seep_counter_free(context, &traces->cells);
}
