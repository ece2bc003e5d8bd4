#include "data/gain.h"

#include "data/labels.h"

#include <string.h>

/* The table as it stands in the file. Its corner says whether the rows are guesses or secrets. */
typedef struct gain_table {
    seep_labels rows, columns;
    SEEP_VECTOR(double) values;
    bool rows_are_secrets, rows_are_guesses;
} gain_table;

static seep_status add_name(seep_sheet *sheet, seep_labels *names, size_t column)
{
    const size_t before = names->texts.count;
    uint32_t id = 0;
    SEEP_TRY(seep_sheet_add_label(sheet, names, sheet->cells[column], &id));
    if (id < before)
        return seep_sheet_fail(sheet, "'%.80s' stands twice in the gain table", sheet->cells[column].text);
    return SEEP_OK;
}

static seep_status read_table(seep_sheet *sheet, gain_table *table)
{
    SEEP_TRY(seep_sheet_survey(sheet, 2));
    SEEP_TRY(seep_sheet_row_at(sheet, sheet->first_full));
    table->rows_are_secrets = seep_label_is_among(sheet->cells[0].text, "secret secrets x ");
    table->rows_are_guesses = seep_label_is_among(sheet->cells[0].text, "guess guesses action actions w ");
    if (seep_label_is_number(sheet->cells[0].text))
        return seep_sheet_fail(sheet,
                               "a gain table starts with a header: 'guess', then the label of each secret");
    for (size_t column = 1; column < sheet->width; column++)
        SEEP_TRY(add_name(sheet, &table->columns, column));
    for (;;) {
        bool more = false;
        SEEP_TRY(seep_sheet_next_row(sheet, &more));
        if (!more)
            return table->values.count > 0
                       ? SEEP_OK
                       : seep_sheet_fail_whole(sheet, "the gain table has a header but no rows");
        if (seep_label_is_among(sheet->cells[0].text, "total totals "))
            return seep_sheet_fail(sheet, "a total would count as the best guess of all; remove the line, or "
                                          "rename it if it is no total");
        SEEP_TRY(add_name(sheet, &table->rows, 0));
        for (size_t column = 1; column < sheet->width; column++) {
            double value = 0;
            SEEP_TRY(seep_sheet_number(sheet, column, "gain", &value));
            if (value < 0)
                return seep_sheet_fail(sheet, "the gain %g is negative; add a constant to every gain", value);
            SEEP_TRY(SEEP_PUSH(sheet->context, &table->values, value));
        }
    }
}

/* Whether rows and columns have the same labels, and swapping them would give another function. */
static bool is_ambiguous(const gain_table *table)
{
    const size_t size = table->rows.texts.count;
    if (table->rows_are_secrets || table->rows_are_guesses || table->columns.texts.count != size)
        return false;
    bool symmetric = true;
    for (size_t i = 0; i < size; i++) {
        const char *label = table->rows.texts.items[i];
        const uint32_t column = seep_labels_find(&table->columns, label, strlen(label));
        if (column == SEEP_NONE)
            return false;
        symmetric = symmetric && column == i;
        for (size_t j = 0; j < i; j++)
            symmetric = symmetric && table->values.items[i * size + j] == table->values.items[j * size + i];
    }
    return !symmetric;
}

static seep_status take_table(seep_sheet *sheet, gain_table *table, seep_gain *gain)
{
    if (is_ambiguous(table))
        return seep_sheet_fail_whole(sheet,
                                     "the rows could be guesses or secrets; write 'guess' or 'secret' in the "
                                     "first cell of the header, to say which");
    seep_labels *secrets = table->rows_are_secrets ? &table->rows : &table->columns;
    const size_t count = secrets->texts.count, guesses = table->values.count / count;
    SEEP_TRY(SEEP_RESERVE(sheet->context, &gain->values, table->values.count));
    for (size_t secret = 0; secret < count; secret++)
        for (size_t guess = 0; guess < guesses; guess++)
            gain->values.items[gain->values.count++] =
                table->values
                    .items[table->rows_are_secrets ? secret * guesses + guess : guess * count + secret];
    gain->guesses = guesses;
    gain->secrets = *secrets;
    *secrets = (seep_labels){0};
    return SEEP_OK;
}

seep_status seep_gain_read(seep_context *context, const char *path, seep_gain *gain)
{
    seep_sheet sheet;
    gain_table table = {0};
    seep_status status = seep_sheet_open(context, path, NULL, &sheet);
    if (status == SEEP_OK)
        status = read_table(&sheet, &table);
    if (status == SEEP_OK)
        status = take_table(&sheet, &table, gain);
    seep_labels_free(context, &table.rows);
    seep_labels_free(context, &table.columns);
    seep_free(context, table.values.items);
    seep_sheet_close(&sheet);
    return status;
}

void seep_gain_free(seep_context *context, seep_gain *gain)
{
    seep_labels_free(context, &gain->secrets);
    seep_free(context, gain->values.items);
    *gain = (seep_gain){0};
}
