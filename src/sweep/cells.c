#include "sweep/cells.h"

#include <csv.h>

void seep_cells_free(seep_cells *cells)
{
    seep_free(cells->texts.context, cells->starts.items);
    seep_buffer_free(&cells->texts);
}

void seep_cells_clear(seep_cells *cells)
{
    seep_buffer_clear(&cells->texts);
    cells->starts.count = 0;
}

void seep_cells_add(seep_cells *cells, const char *text, size_t length)
{
    seep_buffer *texts = &cells->texts;
    if (texts->status == SEEP_OK)
        texts->status = SEEP_PUSH(texts->context, &cells->starts, texts->size);
    seep_buffer_add(texts, text, length);
    seep_buffer_add(texts, "", 1);
}

static void take_cell(void *text, size_t length, void *cells)
{
    seep_cells_add(cells, text, length);
}

seep_status seep_cells_split(seep_cells *cells, const char *line, size_t length, char separator)
{
    seep_context *context = cells->texts.context;
    struct csv_parser parser;
    seep_cells_clear(cells);
    (void)csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
    csv_set_delim(&parser, (unsigned char)separator);
    if (csv_parse(&parser, line, length, take_cell, NULL, cells) == length)
        (void)csv_fini(&parser, take_cell, NULL, cells);
    const int cause = csv_error(&parser);
    csv_free(&parser);
    if (cause == CSV_EPARSE)
        return seep_fail(context, SEEP_ERROR_INPUT, "a quotation mark is out of place or is not closed");
    if (cause != CSV_SUCCESS)
        return seep_fail(context, SEEP_ERROR_LIMIT, "the system is out of memory while reading a line");
    return cells->texts.status;
}
