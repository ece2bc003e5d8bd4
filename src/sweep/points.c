#include "sweep/points.h"

#include "base/encoding.h"
#include "base/file.h"
#include "sweep/cells.h"

#include <string.h>

enum { MOST_FILE_BYTES = 1 << 30 };

typedef struct points_reader {
    seep_context *context;
    seep_grid *grid;
    char separator; /* 0 until the header has been read */
    seep_cells cells;
    seep_buffer joined;
} points_reader;

/* Spreadsheets write rows and last columns that hold nothing. */
static size_t cells_in_use(const seep_cells *cells)
{
    size_t count = cells->starts.count;
    while (count > 0 && *seep_cell(cells, count - 1) == '\0')
        count--;
    return count;
}

static seep_status read_header(points_reader *self, const char *line, size_t length)
{
    const size_t first_name = strcspn(line, ",;\t\n");
    const char separator = *(first_name < length ? line + first_name : ",");
    SEEP_TRY(seep_cells_split(&self->cells, line, length, separator));
    const size_t count = cells_in_use(&self->cells);
    for (size_t i = 0; i < count; i++) {
        const char *name = seep_cell(&self->cells, i);
        seep_value number;
        if (seep_value_read(name, strlen(name), &number))
            return seep_fail(self->context, SEEP_ERROR_INPUT,
                             "the first line must name the constants, as in 'N,S'");
        SEEP_TRY(seep_grid_add_name(self->context, self->grid, name, strlen(name)));
        self->separator = separator;
    }
    return SEEP_OK;
}

static seep_status read_point(points_reader *self, seep_axis *axis, const char *line, size_t length)
{
    SEEP_TRY(seep_cells_split(&self->cells, line, length, self->separator));
    const size_t count = cells_in_use(&self->cells);
    if (count == 0)
        return SEEP_OK;
    if (count != axis->width)
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "this row has %zu value%s, and the header names %zu", count, count == 1 ? "" : "s",
                         axis->width);
    seep_buffer_clear(&self->joined);
    for (size_t i = 0; i < count; i++) {
        char *cell = seep_cell(&self->cells, i), *comma = strchr(cell, ',');
        if (comma && self->separator != ',')
            *comma = '.';
        seep_value value;
        if (!seep_value_read(cell, strlen(cell), &value))
            return seep_fail(self->context, SEEP_ERROR_INPUT, "the value of %s must be a number, not '%.60s'",
                             self->grid->names.texts.items[i], cell);
        seep_buffer_print(&self->joined, "%s%s", i ? "," : "", value.text);
    }
    SEEP_TRY(self->joined.status);
    uint32_t id = 0;
    return seep_labels_add(self->context, &axis->values, self->joined.data, self->joined.size, &id);
}

static seep_status read_lines(points_reader *self, const char *path, const char *text)
{
    SEEP_TRY(seep_grid_add_axis(self->context, self->grid));
    seep_axis *axis = self->grid->axes.items;
    for (uint64_t number = 1; *text; number++) {
        const size_t length = strcspn(text, "\n");
        seep_status status = SEEP_OK;
        if (*text != '#')
            status = self->separator ? read_point(self, axis, text, length) : read_header(self, text, length);
        if (status != SEEP_OK) {
            seep_place_error(self->context, path, number, 0);
            return status;
        }
        text += length + (text[length] == '\n');
    }
    if (axis->values.texts.count == 0)
        return seep_fail_in(
            self->context, path, 0,
            "there are no points; give a line that names the constants, then a line for each point");
    return SEEP_OK;
}

seep_status seep_points_load(seep_context *context, const char *path, seep_grid *grid)
{
    const seep_buffer empty = {.context = context};
    seep_buffer bytes = empty, text = empty;
    points_reader self = {.context = context, .grid = grid, .cells.texts = empty, .joined = empty};
    seep_decoder decoder = {.name = path};
    size_t used = 0;
    seep_status status = seep_file_read(path, MOST_FILE_BYTES, &bytes);
    if (status == SEEP_OK)
        status = seep_decode(&decoder, bytes.data, bytes.size, true, &text, &used);
    seep_buffer_free(&bytes);
    if (status == SEEP_OK)
        status = read_lines(&self, path, seep_buffer_text(&text));
    seep_buffer_free(&text);
    seep_buffer_free(&self.joined);
    seep_cells_free(&self.cells);
    return status;
}
