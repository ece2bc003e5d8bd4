#include "sweep/points.h"

#include "data/number.h"
#include "data/sheet.h"
#include "sweep/note.h"

#include <string.h>

typedef struct points_reader {
    const seep_sweep_request *request;
    const seep_model *model;
    seep_grid *grid;
    seep_sheet sheet;
    seep_record header;
    const seep_field *names;     /* the header's cells */
    SEEP_VECTOR(size_t) columns; /* that hold constants */
    seep_buffer joined;
} points_reader;

static bool is_number(seep_field cell)
{
    seep_number number;
    return seep_number_read(cell.text, &number);
}

static bool is_constant(const points_reader *self, seep_field cell)
{
    return seep_model_require_constant(self->model, cell.text, NULL) == SEEP_OK;
}

/* The header is the first row that names a constant, or else the last one above the numbers. */
static seep_status find_header(points_reader *self)
{
    seep_sheet *sheet = &self->sheet;
    seep_position header = {0};
    for (bool more = true, named = false, numeric = false; more && !named && !numeric;) {
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        for (size_t i = 0; more && i < sheet->width; i++) {
            named = named || is_constant(self, sheet->cells[i]);
            numeric = numeric || is_number(sheet->cells[i]);
        }
        if (more && (named || !numeric))
            header = sheet->row;
    }
    if (header.line == 0)
        return seep_sheet_fail_whole(sheet,
                                     "the first line must name a constant for each column, as in 'N,S'");
    SEEP_TRY(seep_sheet_row_at(sheet, header));
    self->names = sheet->cells;
    self->header = seep_sheet_take_record(sheet);
    return SEEP_OK;
}

/* Judges by the first point. Remarks are left out, and so are the row numbers that R and pandas write under
 * no name. Numbers under any other name are meant for a constant, and the name may be misspelt. */
static seep_status choose_columns(points_reader *self)
{
    seep_sheet *sheet = &self->sheet;
    for (size_t i = 0; i < sheet->width; i++) {
        const seep_field name = self->names[i];
        if (i == 0 && name.length == 0 && sheet->width > 1)
            continue;
        if (sheet->width > 1 && !is_constant(self, name) && !is_number(sheet->cells[i])) {
            seep_sweep_note(&self->request->listener,
                            "the column '%.60s' of '%s' is not a constant, and is left out", name.text,
                            sheet->input.name);
            continue;
        }
        SEEP_TRY(seep_model_require_constant(self->model, name.text, &sheet->context->error));
        SEEP_TRY(seep_grid_add_name(sheet->context, self->grid, name.text, name.length));
        SEEP_TRY(SEEP_PUSH(sheet->context, &self->columns, i));
    }
    return self->columns.count > 0
               ? SEEP_OK
               : seep_fail(sheet->context, SEEP_ERROR_INPUT, "no column names a constant of the model");
}

static seep_status read_value(points_reader *self, size_t column, seep_value *value)
{
    seep_sheet *sheet = &self->sheet;
    const seep_field cell = sheet->cells[column];
    /* A whole number may have more digits than a double keeps. */
    if (strspn(cell.text, "+-0123456789") == cell.length && seep_value_read(cell.text, cell.length, value))
        return SEEP_OK;
    double number = 0;
    bool numeric = false;
    SEEP_TRY(seep_sheet_try_number(sheet, column, &number, &numeric));
    if (!numeric)
        return seep_sheet_fail(sheet, "the value of %s must be a number, not '%.60s'",
                               self->names[column].text, cell.text);
    *value = seep_value_of(number);
    return SEEP_OK;
}

static seep_status read_point(points_reader *self, seep_axis *axis)
{
    seep_buffer_clear(&self->joined);
    for (size_t i = 0; i < self->columns.count; i++) {
        seep_value value;
        SEEP_TRY(read_value(self, self->columns.items[i], &value));
        seep_buffer_print(&self->joined, "%s%s", self->joined.size ? "," : "", value.text);
    }
    SEEP_TRY(self->joined.status);
    uint32_t id = 0;
    SEEP_TRY(seep_labels_add(self->sheet.context, &axis->values, self->joined.data, self->joined.size, &id));
    if (id < SEEP_MOST_POINTS)
        return SEEP_OK;
    return seep_fail(self->sheet.context, SEEP_ERROR_LIMIT, "'%s' has more than the limit of %d points",
                     self->sheet.input.name, SEEP_MOST_POINTS);
}

static seep_status read_points(points_reader *self)
{
    seep_sheet *sheet = &self->sheet;
    SEEP_TRY(seep_grid_add_axis(sheet->context, self->grid));
    SEEP_TRY(seep_sheet_survey(sheet, 1));
    SEEP_TRY(find_header(self));
    const uint64_t header_line = sheet->row.line;
    bool more = false;
    SEEP_TRY(seep_sheet_next_row(sheet, &more));
    if (!more)
        return seep_sheet_fail_whole(
            sheet, "there are no points; give a line that names the constants, then a line for each point");
    const seep_status chosen = choose_columns(self);
    if (chosen == SEEP_ERROR_INPUT)
        seep_place_error(sheet->context, sheet->input.name, header_line, 0);
    SEEP_TRY(chosen);
    while (more) {
        SEEP_TRY(read_point(self, self->grid->axes.items));
        SEEP_TRY(seep_sheet_next_row(sheet, &more));
    }
    return SEEP_OK;
}

seep_status seep_points_load(seep_context *context, const seep_sweep_request *request,
                             const seep_model *model, seep_grid *grid)
{
    points_reader self = {.request = request, .model = model, .grid = grid, .joined = {.context = context}};
    seep_status status = seep_sheet_open(context, request->points, NULL, &self.sheet);
    if (status == SEEP_OK)
        status = read_points(&self);
    seep_buffer_free(&self.joined);
    seep_free(context, self.columns.items);
    seep_record_free(context, &self.header);
    seep_sheet_close(&self.sheet);
    return status;
}
