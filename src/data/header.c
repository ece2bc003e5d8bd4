#include "data/header.h"

#include "data/labels.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_TITLE_ROWS = 8, /* that have the shape of the table */
    TYPED_ROWS = 32,     /* that show whether a column holds numbers */
    TELLING_ROWS = 20    /* in fewer, a value that stands only once says nothing */
};

/* How one row compares with the rest of the sample. */
typedef struct evidence {
    seep_position row, after;
    size_t rows, copies; /* after it: all, and those equal to it */
    bool recurs;         /* one of its values stands again in its column, in a row that is no copy */
    bool plainly_recurs; /* and that value is no word for a column */
    bool named;          /* a value that does not recur is a word for a column */
    bool over_numbers;   /* such a value is no number, and heads a column of numbers */
    bool has_lone_word;  /* such a value is no number */
    bool has_number;
    bool coded; /* every value has a digit in it */
    bool prose; /* a space follows a comma, as in a sentence */
} evidence;

typedef struct column_evidence {
    bool recurs;
    size_t numbers;
} column_evidence;

static seep_status compare_with_rest(seep_sheet *sheet, const seep_field *cells, column_evidence *columns,
                                     evidence *found)
{
    for (;;) {
        bool more = false;
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        if (!more)
            return SEEP_OK;
        const bool copy = seep_sheet_repeats(sheet, cells);
        found->copies += copy;
        found->rows++;
        for (size_t i = 0; i < sheet->width && !copy; i++) {
            columns[i].recurs = columns[i].recurs ||
                                (cells[i].length > 0 && strcmp(cells[i].text, sheet->cells[i].text) == 0);
            columns[i].numbers += found->rows <= TYPED_ROWS && seep_label_is_number(sheet->cells[i].text);
        }
    }
}

static void sum_up(const seep_field *cells, const column_evidence *columns, size_t width, evidence *found)
{
    found->coded = true;
    for (size_t i = 0; i < width; i++) {
        const bool word = seep_label_names_column(cells[i].text),
                   number = seep_label_is_number(cells[i].text);
        const bool numeric_column = 2 * columns[i].numbers > SEEP_MIN(found->rows, TYPED_ROWS);
        found->recurs = found->recurs || columns[i].recurs;
        found->plainly_recurs = found->plainly_recurs || (columns[i].recurs && !word);
        found->named = found->named || (!columns[i].recurs && word);
        found->over_numbers = found->over_numbers || (!columns[i].recurs && !number && numeric_column);
        found->has_lone_word = found->has_lone_word || (!columns[i].recurs && !number && cells[i].length > 0);
        found->has_number = found->has_number || number;
        found->coded = found->coded && strpbrk(cells[i].text, "0123456789");
    }
}

/* found->row.line is 0 if the sample has no row at or after `position`. */
static seep_status weigh(seep_sheet *sheet, seep_position position, evidence *found)
{
    bool more = false;
    *found = (evidence){0};
    sheet->next = position;
    SEEP_TRY(seep_sheet_sample_row(sheet, &more));
    if (!more)
        return SEEP_OK;
    found->row = sheet->row;
    found->after = sheet->next;
    found->prose = memmem(sheet->input.text.data + sheet->row.offset, sheet->record.bytes, ", ", 2);
    column_evidence *columns = NULL;
    SEEP_TRY(SEEP_NEW(sheet->context, columns, sheet->width));
    const seep_field *cells = sheet->cells;
    seep_record record = seep_sheet_take_record(sheet);
    const seep_status status = compare_with_rest(sheet, cells, columns, found);
    sum_up(cells, columns, sheet->width, found);
    seep_record_free(sheet->context, &record);
    seep_free(sheet->context, columns);
    return status;
}

static bool is_unique(const evidence *row)
{
    return row->row.line > 0 && !row->recurs && row->copies == 0;
}

/* Files that were joined repeat their header, but seldom. */
static bool is_named_header(const evidence *row)
{
    return row->named && !row->plainly_recurs && 4 * row->copies <= row->rows;
}

/* A title can have the shape of a row: "Login times, March". Moves *first on to the header below it. */
static seep_status pass_titles(seep_sheet *sheet, evidence *first)
{
    evidence above = *first, below;
    for (size_t i = 0; i < MOST_TITLE_ROWS && is_unique(&above); i++, above = below) {
        SEEP_TRY(weigh(sheet, above.after, &below));
        const bool set_apart = below.row.line > above.after.line || (above.prose && !below.prose);
        const bool heads = is_unique(&below) && !below.has_number && below.rows > 0;
        if (is_named_header(&below) && !below.has_number &&
            (set_apart || !first->named || below.rows >= TELLING_ROWS)) {
            *first = below;
        } else if (heads && set_apart && (!first->named || first->prose || first->has_number)) {
            *first = below;
            return seep_sheet_note(sheet, "line %" PRIu64 " was read as the header, under a title",
                                   below.row.line);
        }
    }
    return SEEP_OK;
}

static seep_status note_doubt(seep_sheet *sheet, const evidence *row, const char *taken, const char *other)
{
    return seep_sheet_note(sheet,
                           "line %" PRIu64
                           " was read as %s, and could be %s; to leave no doubt, give the file a "
                           "header and name the columns with --secret and --observable",
                           row->row.line, taken, other);
}

/* No word for a column settles it, so the row is set against the one below. */
static seep_status judge_by_recurrence(seep_sheet *sheet, const evidence *first, bool *is_header)
{
    evidence second;
    SEEP_TRY(weigh(sheet, first->after, &second));
    const bool telling = first->rows >= TELLING_ROWS;
    if (first->recurs || first->has_number) {
        const bool stands_out = first->has_lone_word && !second.has_lone_word && telling;
        return stands_out ? note_doubt(sheet, first, "a trace", "a header") : SEEP_OK;
    }
    *is_header = !(first->coded && is_unique(&second));
    if (!*is_header)
        return note_doubt(sheet, first, "a trace", "a header");
    return telling && !first->coded && !is_unique(&second)
               ? SEEP_OK
               : note_doubt(sheet, first, "the header", "a trace or a title");
}

seep_status seep_judge_trace_header(seep_sheet *sheet, seep_position *position, bool *is_header)
{
    evidence first;
    const bool pairs = sheet->separator == SEEP_SEPARATOR_PAIR;
    SEEP_TRY(weigh(sheet, *position, &first));
    if (!pairs)
        SEEP_TRY(pass_titles(sheet, &first));
    *position = first.row;
    *is_header = is_named_header(&first) ||
                 (!pairs && first.over_numbers && !first.plainly_recurs && first.copies == 0);
    if (*is_header || pairs)
        return SEEP_OK;
    if (first.copies == 0)
        return judge_by_recurrence(sheet, &first, is_header);
    const bool stands_out = !first.recurs && !first.has_number && TELLING_ROWS * first.copies <= first.rows;
    return stands_out ? note_doubt(sheet, &first, "a trace", "a header that repeats") : SEEP_OK;
}
