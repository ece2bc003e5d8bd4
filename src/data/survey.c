/* Works out the layout of a sheet from its sample. */
#include "data/sheet.h"

#include "data/number.h"

#include <string.h>
#include <strings.h>

enum { SURVEYED_RECORDS = 256 };

/* How well a separator suits the sample. */
typedef struct fit {
    char separator;
    size_t records;
    size_t width, votes; /* the commonest number of fields above one, and how many records have it */
} fit;

static void count_votes(const size_t *widths, fit *result)
{
    for (size_t i = 0; i < result->records; i++) {
        size_t votes = 0;
        for (size_t j = 0; j <= i; j++)
            votes += widths[j] == widths[i];
        if (widths[i] > 1 && votes >= result->votes) {
            result->votes = votes;
            result->width = widths[i];
        }
    }
}

static seep_status try_separator(seep_sheet *sheet, char separator, fit *result)
{
    size_t widths[SURVEYED_RECORDS];
    *result = (fit){.separator = separator, .width = 1};
    sheet->separator = separator;
    sheet->next = sheet->start;
    while (result->records < SURVEYED_RECORDS) {
        bool more = false;
        const seep_status status = seep_sheet_sample_record(sheet, &more);
        /* With the wrong separator a quote can seem to be open. With the right one, it is met again. */
        if (status == SEEP_ERROR_INPUT && sheet->record.open_quote && sheet->context->error.line > 0)
            break;
        SEEP_TRY(status);
        if (!more)
            break;
        const seep_record *record = &sheet->record;
        const bool trailing_blank =
            separator == SEEP_SEPARATOR_BLANKS && record->fields.items[record->fields.count - 1].length == 0;
        widths[result->records++] = record->fields.count - trailing_blank;
    }
    count_votes(widths, result);
    return SEEP_OK;
}

static bool suits_most(fit candidate)
{
    return 2 * candidate.votes > candidate.records;
}

/* Whether some comma of the sample's last lines is not between two digits, where it could be a decimal mark.
 */
static bool has_bare_comma(const seep_sheet *sheet)
{
    const char *text = seep_buffer_text(&sheet->input.text);
    for (size_t i = SEEP_MAX(sheet->next.offset / 2, 1); i < sheet->next.offset; i++)
        if (text[i] == ',' &&
            (text[i - 1] < '0' || text[i - 1] > '9' || text[i + 1] < '0' || text[i + 1] > '9'))
            return true;
    return false;
}

static seep_status choose_separator(seep_sheet *sheet, size_t least_width, fit *best)
{
    /* A tie goes to the earlier one, since a value is likelier to hold a later one. */
    static const char MARKS[] = {'\t', ';', ',', '|'};
    SEEP_TRY(try_separator(sheet, SEEP_SEPARATOR_PAIR, best));
    if (suits_most(*best))
        return SEEP_OK;
    fit next;
    bool rivalled = false;
    for (size_t i = 0; i < sizeof MARKS; i++) {
        SEEP_TRY(try_separator(sheet, MARKS[i], &next));
        const bool comma = next.separator == ',', bare = comma && has_bare_comma(sheet);
        /* Commas in a title can tip the vote toward decimal commas. */
        const bool decimal = comma && !bare && suits_most(*best) && best->votes > 1;
        if (next.votes > best->votes && !decimal)
            *best = next;
        else if (bare && next.votes == best->votes)
            rivalled = best->separator == ';';
    }
    if (!suits_most(*best) && least_width == 1)
        *best = (fit){.separator = '\n', .width = 1};
    if (!suits_most(*best) && least_width > 1) {
        SEEP_TRY(try_separator(sheet, SEEP_SEPARATOR_BLANKS, &next));
        if (suits_most(next) && next.votes > 2 * best->votes)
            *best = next;
    }
    if (rivalled && best->separator == ';')
        return seep_sheet_note(sheet,
                               "both ';' and ',' split every line, and ';' was taken as the separator; a "
                               "first line 'sep=,' chooses the other");
    return SEEP_OK;
}

/* Excel's way of naming the separator, on the first line. Returns 0 if there is no such line. */
static char take_separator_line(seep_sheet *sheet)
{
    const char *text = seep_buffer_text(&sheet->input.text);
    const size_t quoted = text[0] == '"', length = strcspn(text, "\n");
    if (length < 5 + quoted || strncasecmp(text + quoted, "sep=", 4) != 0 ||
        !strchr(",;\t|: ", text[quoted + 4]))
        return 0;
    sheet->start = (seep_position){length + (text[length] == '\n'), 2};
    return text[quoted + 4];
}

/* Narrows the table to the columns in which some record has a value. */
static seep_status find_columns(seep_sheet *sheet, size_t width)
{
    size_t first = width, end = 0;
    sheet->next = sheet->start;
    for (;;) {
        bool more = false;
        SEEP_TRY(seep_sheet_sample_record(sheet, &more));
        if (!more)
            break;
        const seep_record *record = &sheet->record;
        for (size_t i = 0; i < width && record->fields.count >= width; i++)
            if (record->fields.items[i].length > 0) {
                first = SEEP_MIN(first, i);
                end = SEEP_MAX(end, i + 1);
            }
        if (first == 0 && end == width)
            break;
    }
    sheet->margin = end > 0 ? first : 0;
    sheet->width = end - sheet->margin;
    return SEEP_OK;
}

static size_t count_values(const seep_sheet *sheet)
{
    size_t values = 0;
    for (size_t i = 0; i < sheet->width; i++)
        values += sheet->cells[i].length > 0;
    return values;
}

static seep_status find_first_rows(seep_sheet *sheet)
{
    sheet->first_row = sheet->first_full = sheet->title = (seep_position){0};
    sheet->next = sheet->start;
    for (size_t i = 0; i < SURVEYED_RECORDS && sheet->first_full.line == 0; i++) {
        bool more = false;
        SEEP_TRY(seep_sheet_sample_record(sheet, &more));
        if (!more)
            break;
        if (seep_sheet_fits(sheet) && count_values(sheet) >= SEEP_MIN(sheet->width, 2)) {
            if (sheet->first_row.line == 0)
                sheet->first_row = sheet->row;
            if (sheet->cells[sheet->width - 1].length > 0)
                sheet->first_full = sheet->row;
        } else if (sheet->first_row.line == 0) {
            sheet->title = sheet->row;
        }
    }
    if (sheet->first_full.line == 0)
        sheet->first_full = sheet->first_row;
    return SEEP_OK;
}

static seep_status find_decimal_mark(seep_sheet *sheet)
{
    size_t points = 0, commas = 0;
    sheet->next = sheet->first_row;
    for (size_t row = 0; row < SURVEYED_RECORDS; row++) {
        bool more = false;
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        for (size_t i = 0; more && i < sheet->width; i++) {
            seep_number number;
            if (seep_number_read(sheet->cells[i].text, &number) && !number.ambiguous) {
                points += number.mark == '.';
                commas += number.mark == ',';
            }
        }
    }
    sheet->decimal_mark = 0;
    if (commas == 0 && (points > 0 || sheet->separator == ','))
        sheet->decimal_mark = '.';
    if (commas > 0 && points == 0)
        sheet->decimal_mark = ',';
    return SEEP_OK;
}

seep_status seep_sheet_survey(seep_sheet *sheet, size_t least_width)
{
    fit best;
    const char named = take_separator_line(sheet);
    SEEP_TRY(named ? try_separator(sheet, named, &best) : choose_separator(sheet, least_width, &best));
    sheet->separator = best.separator;
    if (best.votes == 0 && best.separator == SEEP_SEPARATOR_PAIR)
        sheet->separator = ',';
    SEEP_TRY(find_columns(sheet, best.width));
    if (sheet->width == 0)
        return seep_sheet_fail_whole(sheet, "the file holds no data");
    SEEP_TRY(find_first_rows(sheet));
    if (sheet->width < least_width || sheet->first_row.line == 0)
        return seep_sheet_fail_whole(
            sheet, "the file has values in only one column, and needs two or more, separated by "
                   "commas, semicolons or tabs");
    SEEP_TRY(find_decimal_mark(sheet));
    sheet->next = sheet->first_row;
    return SEEP_OK;
}
