#include "sweep/scan.h"

#include "base/bounds.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct scanner {
    seep_context *context;
    const seep_scan *scan;
    FILE *file;
    seep_buffer line;
    seep_row_reader reader;
    seep_value *values;
    uint64_t offset;
} scanner;

/* Leaves the line empty at the end of the file. */
static seep_status read_line(scanner *self)
{
    seep_buffer_clear(&self->line);
    for (int got = 0; got != '\n' && self->line.status == SEEP_OK;) {
        got = getc_unlocked(self->file);
        if (got == EOF) {
            seep_buffer_clear(&self->line);
            return ferror(self->file)
                       ? seep_fail(self->context, SEEP_ERROR_INPUT, "cannot read it: %s", strerror(errno))
                       : SEEP_OK;
        }
        if (self->line.size == SEEP_MOST_LINE_BYTES)
            return seep_fail(self->context, SEEP_ERROR_INPUT, "this line is too long for a sweep's table");
        const char byte = (char)got;
        seep_buffer_add(&self->line, &byte, 1);
    }
    return self->line.status;
}

static seep_status check_names(const scanner *self)
{
    const seep_labels *names = &self->scan->grid->names;
    bool same = self->reader.constants == names->texts.count;
    for (size_t i = 0; same && i < names->texts.count; i++)
        same = seep_row_names(&self->reader, i, names->texts.items[i]);
    return same ? SEEP_OK
                : seep_fail(self->context, SEEP_ERROR_INPUT, "these are not the columns of this sweep");
}

static seep_status find_slot(scanner *self, uint64_t *slot)
{
    for (size_t i = 0; i < self->reader.constants; i++) {
        const char *cell = seep_cell(&self->reader.cells, i);
        if (!seep_value_read(cell, strlen(cell), &self->values[i]))
            return seep_fail(self->context, SEEP_ERROR_INPUT, "cell %zu of this row is not a number", i + 1);
    }
    return seep_grid_find(self->context, self->scan->grid, self->values, slot);
}

static seep_status scan_line(scanner *self)
{
    SEEP_TRY(read_line(self));
    seep_scanned_row row = {.reader = &self->reader,
                            .line = seep_buffer_text(&self->line),
                            .length = self->line.size,
                            .offset = self->offset};
    self->offset += row.length;
    bool is_row = false;
    SEEP_TRY(seep_row_read(&self->reader, row.line, row.length, &is_row));
    if (self->scan->grid && self->reader.constants > 0)
        SEEP_TRY(check_names(self));
    if (self->scan->grid && is_row)
        SEEP_TRY(find_slot(self, &row.slot));
    return is_row ? self->scan->visit(self->scan->self, &row) : SEEP_OK;
}

static seep_status scan_lines(scanner *self)
{
    if (self->scan->grid)
        SEEP_TRY(SEEP_NEW(self->context, self->values, self->scan->grid->names.texts.count));
    for (uint64_t line = 1;; line++) {
        const seep_status status = scan_line(self);
        if (status == SEEP_ERROR_INPUT)
            seep_place_error(self->context, self->scan->path, line, 0);
        if (status != SEEP_OK || self->line.size == 0)
            return status;
    }
}

seep_status seep_scan_table(seep_context *context, const seep_scan *scan, uint64_t *whole_bytes)
{
    scanner self = {.context = context,
                    .scan = scan,
                    .file = fopen(scan->path, "re"),
                    .line = {.context = context},
                    .reader = seep_row_reader_of(context)};
    if (!self.file)
        return seep_fail(context, SEEP_ERROR_INPUT, "cannot open '%s': %s", scan->path, strerror(errno));
    const seep_status status = scan_lines(&self);
    if (whole_bytes)
        *whole_bytes = self.offset;
    seep_free(context, self.values);
    seep_row_reader_free(&self.reader);
    seep_buffer_free(&self.line);
    fclose(self.file);
    return status;
}
