#include "data/sheet.h"

#include "base/bounds.h"
#include "data/labels.h"
#include "data/number.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The sample is this many bytes, and more where lines are so long that it would have too few. */
enum { SAMPLE_BYTES = 1 << 17, SAMPLE_LINES = 16 };

seep_status seep_sheet_open(seep_context *context, const char *path, seep_labels *notes, seep_sheet *sheet)
{
    *sheet = (seep_sheet){.context = context, .notes = notes, .start = {.line = 1}};
    return seep_input_open(context, path, &sheet->input);
}

void seep_sheet_close(seep_sheet *sheet)
{
    seep_record_free(sheet->context, &sheet->record);
    seep_input_close(&sheet->input);
}

/* A label may start with '#' too, as a colour does; such a line is a comment only if it does not fit. */
static inline bool starts_comment(const char *text)
{
    if (text[0] == '#')
        return text[1] == ' ' || text[1] == '\n' || text[1] == '\0';
    return (text[0] == '/' && text[1] == '/' && text[2] == ' ') ||
           (text[0] == '`' && strncmp(text, "```", 3) == 0);
}

/* A line that Markdown or a database draws across a table, such as |---|---| or ----+----. */
static bool is_rule(const char *text)
{
    const size_t length = strspn(text, "-+|: ");
    return (text[length] == '\n' || text[length] == '\0') && memmem(text, length, "---", 3) &&
           strcspn(text, "+|") < length;
}

static inline const char *row_text(const seep_sheet *sheet)
{
    return seep_buffer_text(&sheet->input.text) + sheet->row.offset;
}

static seep_status check_record(seep_sheet *sheet)
{
    if (sheet->record.open_quote && (sheet->input.ended || sheet->record.bytes > SEEP_MOST_LINE_BYTES))
        return seep_sheet_fail(sheet, "a quote opens on this line and never closes");
    if (sheet->record.bytes > SEEP_MOST_LINE_BYTES) {
        (void)seep_fail(sheet->context, SEEP_ERROR_LIMIT, "this line is longer than the limit of %d MiB",
                        SEEP_MOST_LINE_BYTES >> 20);
        seep_place_error(sheet->context, sheet->input.name, sheet->row.line, 0);
        return SEEP_ERROR_LIMIT;
    }
    return SEEP_OK;
}

/* A quote that is left open in a comment must not swallow the rows after it. */
static seep_status split_line(seep_sheet *sheet, const char *text)
{
    seep_buffer line = {.context = sheet->context};
    const size_t length = strcspn(text, "\n");
    seep_buffer_add(&line, text, length + (text[length] == '\n'));
    const seep_status status =
        line.status != SEEP_OK
            ? line.status
            : seep_record_split(sheet->context, line.data, line.size, sheet->separator, &sheet->record);
    seep_buffer_free(&line);
    sheet->record.lines = 1;
    sheet->record.open_quote = false;
    return status;
}

seep_status seep_sheet_next_record(seep_sheet *sheet, bool *more)
{
    seep_input *input = &sheet->input;
    for (sheet->row = sheet->next;;) {
        const char *text = row_text(sheet);
        const size_t left = input->text.size - sheet->row.offset;
        SEEP_TRY(starts_comment(text)
                     ? split_line(sheet, text)
                     : seep_record_split(sheet->context, text, left, sheet->separator, &sheet->record));
        if (sheet->record.open_quote || sheet->record.bytes > SEEP_MOST_LINE_BYTES)
            SEEP_TRY(check_record(sheet));
        if (sheet->record.bytes < left || input->ended)
            break;
        const size_t dropped = sheet->streaming ? sheet->row.offset : 0;
        SEEP_TRY(seep_input_slide(input, dropped));
        sheet->row.offset -= dropped;
    }
    *more = sheet->record.bytes > 0;
    sheet->next =
        (seep_position){sheet->row.offset + sheet->record.bytes, sheet->row.line + sheet->record.lines};
    return SEEP_OK;
}

static inline bool is_blank_or_comment(const seep_sheet *sheet)
{
    const char *text = row_text(sheet);
    return sheet->record.texts.count == sheet->record.fields.count || starts_comment(text) ||
           ((text[0] == '-' || text[0] == '+' || text[0] == '|') && is_rule(text));
}

bool seep_sheet_fits(seep_sheet *sheet)
{
    const seep_field *fields = sheet->record.fields.items;
    const size_t count = sheet->record.fields.count, end = sheet->margin + sheet->width;
    if (count < end)
        return false;
    for (size_t i = 0; i < sheet->margin; i++)
        if (fields[i].length > 0)
            return false;
    for (size_t i = end; i < count; i++)
        if (fields[i].length > 0)
            return false;
    sheet->cells = fields + sheet->margin;
    return true;
}

bool seep_sheet_repeats(const seep_sheet *sheet, const seep_field *cells)
{
    for (size_t i = 0; i < sheet->width; i++)
        if (cells[i].length != sheet->cells[i].length ||
            memcmp(cells[i].text, sheet->cells[i].text, cells[i].length) != 0)
            return false;
    return true;
}

seep_record seep_sheet_take_record(seep_sheet *sheet)
{
    const seep_record record = sheet->record;
    sheet->record = (seep_record){0};
    return record;
}

seep_status seep_sheet_sample_record(seep_sheet *sheet, bool *more)
{
    do {
        const seep_position next = sheet->next;
        *more =
            next.offset < SAMPLE_BYTES || (next.line <= SAMPLE_LINES && next.offset < SEEP_MOST_LINE_BYTES);
        if (*more)
            SEEP_TRY(seep_sheet_next_record(sheet, more));
    } while (*more && is_blank_or_comment(sheet));
    return SEEP_OK;
}

seep_status seep_sheet_sample_row(seep_sheet *sheet, bool *more)
{
    do
        SEEP_TRY(seep_sheet_sample_record(sheet, more));
    while (*more && !seep_sheet_fits(sheet));
    return SEEP_OK;
}

seep_status seep_sheet_row_at(seep_sheet *sheet, seep_position position)
{
    bool more = false;
    sheet->next = position;
    return seep_sheet_sample_row(sheet, &more);
}

static seep_status refuse_misfit(seep_sheet *sheet)
{
    const size_t count = sheet->record.fields.count, wanted = sheet->margin + sheet->width;
    if (sheet->separator == SEEP_SEPARATOR_PAIR)
        return seep_sheet_fail(sheet, "this line is not a pair such as (secret,output), as the others are");
    if (count == wanted)
        return seep_sheet_fail(sheet, "this line has a value in a column that is empty above it");
    return seep_sheet_fail(sheet, "this line has %zu field%s, and the table has %zu columns; %s", count,
                           count == 1 ? "" : "s", wanted,
                           count > wanted ? "a value that holds the separator needs double quotes round it"
                                          : "mend it, or start it with '# ' if it is not data");
}

seep_status seep_sheet_next_row(seep_sheet *sheet, bool *more)
{
    sheet->streaming = true;
    for (;;) {
        SEEP_TRY(seep_sheet_next_record(sheet, more));
        if (!*more)
            return SEEP_OK;
        if (is_blank_or_comment(sheet))
            continue;
        if (seep_sheet_fits(sheet))
            return SEEP_OK;
        if (row_text(sheet)[0] != '#' && strncmp(row_text(sheet), "//", 2) != 0)
            return refuse_misfit(sheet);
    }
}

/* Whether the record that was read last is a row or a header, though it does not fit the table below it. */
static bool is_misshapen_row(const seep_sheet *sheet)
{
    size_t values = 0;
    bool telling = false;
    for (size_t i = 0; i < sheet->record.fields.count; i++) {
        const seep_field *field = &sheet->record.fields.items[i];
        values += field->length > 0;
        telling = telling || seep_label_is_number(field->text) || seep_label_names_column(field->text);
    }
    const bool prose =
        sheet->separator == SEEP_SEPARATOR_BLANKS || memmem(row_text(sheet), sheet->record.bytes, ", ", 2);
    return telling && values > 1 && !prose && sheet->next.line == sheet->first_row.line;
}

/* For a table with no header. */
static seep_status skip_title(seep_sheet *sheet)
{
    bool more = false;
    sheet->next = sheet->title;
    SEEP_TRY(seep_sheet_next_record(sheet, &more));
    if (is_misshapen_row(sheet))
        return seep_sheet_fail(
            sheet,
            "this line has %zu fields, and those below it have %zu; give each column a name "
            "or a value, put double quotes round a value that holds the separator, or start "
            "the line with '# ' if it is a title",
            sheet->record.fields.count, sheet->margin + sheet->width);
    return seep_sheet_note(sheet,
                           "the text above line %" PRIu64
                           " does not have the table's columns, and was skipped as a title",
                           sheet->first_row.line);
}

seep_status seep_sheet_find_header(seep_sheet *sheet, seep_header_judge *judge, bool *found)
{
    seep_position header = sheet->first_full;
    SEEP_TRY(judge(sheet, &header, found));
    if (!*found && sheet->first_row.offset != sheet->first_full.offset) {
        header = sheet->first_row;
        SEEP_TRY(judge(sheet, &header, found));
    }
    if (*found)
        return seep_sheet_row_at(sheet, header);
    if (sheet->title.line > 0)
        SEEP_TRY(skip_title(sheet));
    sheet->next = sheet->first_row;
    return SEEP_OK;
}

seep_status seep_sheet_try_number(seep_sheet *sheet, size_t column, double *value, bool *is_number)
{
    const char *text = sheet->cells[column].text;
    seep_number number;
    *is_number = seep_number_read(text, &number);
    *value = number.value;
    if (!*is_number || !number.ambiguous)
        return SEEP_OK;
    if (sheet->decimal_mark == 0 && number.mark == ',' && sheet->separator != ';')
        return seep_sheet_fail(
            sheet,
            "'%s' may mean %g or %.0f, and nothing in the file says which; write numbers with a "
            "decimal point and no thousands separator",
            text, number.value, number.value * 1000);
    if (sheet->decimal_mark != 0 && sheet->decimal_mark != number.mark)
        *value = round(number.value * 1000);
    return SEEP_OK;
}

seep_status seep_sheet_number(seep_sheet *sheet, size_t column, const char *what, double *value)
{
    bool is_number = false;
    SEEP_TRY(seep_sheet_try_number(sheet, column, value, &is_number));
    if (is_number)
        return SEEP_OK;
    return seep_sheet_fail(sheet, "the %s in column %zu is '%.80s', which is not a number", what,
                           sheet->margin + column + 1, sheet->cells[column].text);
}

seep_status seep_sheet_add_label(seep_sheet *sheet, seep_labels *labels, seep_field label, uint32_t *id)
{
    SEEP_TRY(seep_labels_add(sheet->context, labels, label.text, label.length, id));
    if (*id < SEEP_MOST_LABELS)
        return SEEP_OK;
    return seep_fail(sheet->context, SEEP_ERROR_LIMIT,
                     "'%s' has more than the limit of %d distinct values; --bins groups numeric outputs",
                     sheet->input.name, SEEP_MOST_LABELS);
}

seep_status seep_sheet_note(seep_sheet *sheet, const char *format, ...)
{
    if (!sheet->notes)
        return SEEP_OK;
    seep_buffer note = {.context = sheet->context};
    va_list arguments;
    va_start(arguments, format);
    seep_buffer_print(&note, "%s: ", sheet->input.name);
    seep_buffer_print_list(&note, format, arguments);
    va_end(arguments);
    uint32_t id = 0;
    if (note.status == SEEP_OK)
        seep_drop_split_characters(note.data);
    const seep_status status = note.status != SEEP_OK ? note.status
                                                      : seep_labels_add(sheet->context, sheet->notes,
                                                                        note.data, strlen(note.data), &id);
    seep_buffer_free(&note);
    return status;
}
