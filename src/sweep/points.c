#include "sweep/points.h"

#include "data/number.h"
#include "data/sheet.h"

#include <string.h>

typedef struct points_reader {
    seep_grid *grid;
    seep_sheet sheet;
    size_t first_column; /* of those that hold constants */
    seep_buffer joined;
} points_reader;

static bool has_number(const seep_sheet *sheet)
{
    seep_number number;
    for (size_t column = 0; column < sheet->width; column++)
        if (seep_number_read(sheet->cells[column].text, &number))
            return true;
    return false;
}

/* The header is the last row above the numbers. */
static seep_status judge_header(seep_sheet *sheet, seep_position *position, bool *is_header)
{
    *is_header = false;
    for (sheet->next = *position;;) {
        bool more = false;
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        if (!more || has_number(sheet))
            return SEEP_OK;
        *position = sheet->row;
        *is_header = true;
    }
}

static seep_status read_header(points_reader *self)
{
    seep_sheet *sheet = &self->sheet;
    bool found = false;
    SEEP_TRY(seep_sheet_survey(sheet, 1));
    SEEP_TRY(seep_sheet_find_header(sheet, judge_header, &found));
    if (!found)
        return seep_sheet_fail_whole(sheet,
                                     "the first line must name a constant for each column, as in 'N,S'");
    /* R and pandas number the rows in a first column that has no name. */
    self->first_column = sheet->cells[0].length == 0;
    for (size_t i = self->first_column; i < sheet->width; i++) {
        const seep_field name = sheet->cells[i];
        const seep_status status = seep_grid_add_name(sheet->context, self->grid, name.text, name.length);
        if (status == SEEP_ERROR_INPUT)
            seep_place_error(sheet->context, sheet->input.name, sheet->row.line, 0);
        SEEP_TRY(status);
    }
    return SEEP_OK;
}

static seep_status read_value(points_reader *self, size_t column, seep_value *value)
{
    seep_sheet *sheet = &self->sheet;
    const seep_field cell = sheet->cells[column];
    /* A whole number may have more digits than a double keeps. */
    if (strspn(cell.text, "+-0123456789") == cell.length && seep_value_read(cell.text, cell.length, value))
        return SEEP_OK;
    double number = 0;
    bool is_number = false;
    SEEP_TRY(seep_sheet_try_number(sheet, column, &number, &is_number));
    if (!is_number)
        return seep_sheet_fail(sheet, "the value of %s must be a number, not '%.60s'",
                               self->grid->names.texts.items[column - self->first_column], cell.text);
    *value = seep_value_of(number);
    return SEEP_OK;
}

static seep_status read_point(points_reader *self, seep_axis *axis)
{
    seep_buffer_clear(&self->joined);
    for (size_t i = self->first_column; i < self->sheet.width; i++) {
        seep_value value;
        SEEP_TRY(read_value(self, i, &value));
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
    SEEP_TRY(read_header(self));
    seep_axis *axis = self->grid->axes.items;
    for (bool more = true; more;) {
        SEEP_TRY(seep_sheet_next_row(sheet, &more));
        if (more)
            SEEP_TRY(read_point(self, axis));
    }
    if (axis->values.texts.count == 0)
        return seep_sheet_fail_whole(
            sheet, "there are no points; give a line that names the constants, then a line for each point");
    return SEEP_OK;
}

seep_status seep_points_load(seep_context *context, const char *path, seep_grid *grid)
{
    points_reader self = {.grid = grid, .joined = {.context = context}};
    seep_status status = seep_sheet_open(context, path, NULL, &self.sheet);
    if (status == SEEP_OK)
        status = read_points(&self);
    seep_buffer_free(&self.joined);
    seep_sheet_close(&self.sheet);
    return status;
}
