#include "data/columns.h"

#include "base/numbers.h"
#include "base/spelling.h"
#include "data/header.h"
#include "data/labels.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { SEARCHED_RECORDS = 256, SEARCHED_BYTES = 512, LISTED_NAMES = 12 };

typedef struct item {
    char text[256];
} item;

/* Takes the first item off a list, which is NULL after the last. */
static item next_item(const char **list)
{
    item taken;
    const char *start = *list + strspn(*list, " "), *end = strchrnul(start, ',');
    *list = *end == ',' ? end + 1 : NULL;
    while (end > start && end[-1] == ' ')
        end--;
    (void)snprintf(taken.text, sizeof taken.text, "%.*s",
                   (int)SEEP_MIN(end - start, (ptrdiff_t)sizeof taken.text), start);
    return taken;
}

static bool is_column_number(const char *text)
{
    return text[0] != '\0' && text[strspn(text, "0123456789")] == '\0';
}

/* NumPy and gnuplot write the header as a comment. */
static const char *bare_name(const seep_field *names, size_t column)
{
    const char *text = names[column].text;
    return column == 0 && text[0] == '#' ? text + 1 + strspn(text + 1, " ") : text;
}

/* How many columns have the name: as it is, or else in another letter case. *column is one of them. */
static size_t find_name(const seep_field *names, size_t width, const char *name, size_t *column)
{
    size_t matches = 0;
    for (int exact = 1; exact >= 0 && matches == 0; exact--)
        for (size_t i = 0; i < width; i++)
            if ((exact ? strcmp : strcasecmp)(bare_name(names, i), name) == 0) {
                matches++;
                *column = i;
            }
    return matches;
}

/* Whether the list asks for a name; and if `names` is given, for one of those. */
static bool asks_for_name(const char *list, const seep_field *names, size_t width)
{
    size_t column = 0;
    if (list && names && !is_column_number(list) && find_name(names, width, list, &column) > 0)
        return true;
    while (list) {
        const item name = next_item(&list);
        if (!is_column_number(name.text) && (!names || find_name(names, width, name.text, &column) > 0))
            return true;
    }
    return false;
}

static bool chooses_by_name(const seep_column_choice *choice, const seep_field *names, size_t width)
{
    return asks_for_name(choice->secret, names, width) || asks_for_name(choice->observable, names, width) ||
           asks_for_name(choice->count, names, width);
}

static seep_status find_header(seep_sheet *sheet, const seep_column_choice *choice, bool *found)
{
    bool more = chooses_by_name(choice, NULL, 0);
    sheet->next = sheet->start;
    for (size_t i = 0;
         i < SEARCHED_RECORDS && more && sheet->next.offset <= sheet->first_full.offset + SEARCHED_BYTES;
         i++) {
        SEEP_TRY(seep_sheet_next_record(sheet, &more));
        *found = more && seep_sheet_fits(sheet) && chooses_by_name(choice, sheet->cells, sheet->width);
        if (*found)
            return SEEP_OK;
    }
    return seep_sheet_find_header(sheet, seep_judge_trace_header, found);
}

static seep_status refuse_name(seep_sheet *sheet, const seep_columns *columns, const char *role,
                               const char *name)
{
    if (!columns->names)
        return seep_sheet_fail_whole(
            sheet, "no header names the %s column '%s'; choose it by its number, from 1 to %zu", role, name,
            sheet->margin + sheet->width);
    seep_spelling spelling = {.typed = name};
    for (size_t i = 0; i < sheet->width; i++)
        seep_spelling_offer(&spelling, columns->names[i].text);
    if (spelling.nearest)
        return seep_sheet_fail(sheet, "the header lacks the %s column '%s'; did you mean '%s'?", role, name,
                               spelling.nearest);
    seep_buffer list = {.context = sheet->context};
    for (size_t i = 0; i < SEEP_MIN(sheet->width, LISTED_NAMES); i++)
        seep_buffer_print(&list, "%s'%.40s'", i > 0 ? ", " : "", columns->names[i].text);
    const seep_status status =
        seep_sheet_fail(sheet, "the header lacks the %s column '%s'; it has %s%s", role, name,
                        seep_buffer_text(&list), sheet->width > LISTED_NAMES ? ", ..." : "");
    seep_buffer_free(&list);
    return status;
}

static seep_status find_column(seep_sheet *sheet, const seep_columns *columns, const char *role,
                               const char *name, size_t *column)
{
    if (is_column_number(name)) {
        int64_t number = 0;
        if (!seep_parse_integer(name, &number) || (size_t)number <= sheet->margin ||
            (size_t)number > sheet->margin + sheet->width)
            return seep_sheet_fail_whole(sheet, "the %s cannot be column %s: the columns are %zu to %zu",
                                         role, name, sheet->margin + 1, sheet->margin + sheet->width);
        *column = (size_t)number - 1 - sheet->margin;
        return SEEP_OK;
    }
    const size_t matches = columns->names ? find_name(columns->names, sheet->width, name, column) : 0;
    if (matches > 1)
        return seep_sheet_fail(sheet, "%zu columns are named '%s'; choose the %s by its number", matches,
                               name, role);
    return matches == 1 ? SEEP_OK : refuse_name(sheet, columns, role, name);
}

static seep_status read_list(seep_sheet *sheet, const seep_columns *columns, const char *role,
                             const char *text, seep_column_list *list)
{
    size_t column = 0;
    /* A name may hold a comma. */
    if (text && strchr(text, ',') && columns->names &&
        find_name(columns->names, sheet->width, text, &column) == 1)
        return SEEP_PUSH(sheet->context, list, column);
    while (text) {
        SEEP_TRY(find_column(sheet, columns, role, next_item(&text).text, &column));
        SEEP_TRY(SEEP_PUSH(sheet->context, list, column));
    }
    return SEEP_OK;
}

static bool holds(const seep_column_list *list, size_t column)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == column)
            return true;
    return false;
}

/* A column that falls to the output by default may have a name that suggests another role. */
static seep_status note_misplaced(seep_sheet *sheet, const seep_column_choice *choice,
                                  const seep_columns *columns, const char *name)
{
    if (!choice->count && columns->observable.count > 1 &&
        seep_label_is_among(name, "count counts n runs frequency freq occurrences "))
        return seep_sheet_note(
            sheet, "the column '%s' was read as part of the output; if it counts runs, say so with --count",
            name);
    if (!choice->secret && seep_label_is_among(name, "secret secrets "))
        return seep_sheet_note(
            sheet, "the column '%s' was read as output, since it is not the first; choose it with --secret",
            name);
    return SEEP_OK;
}

/* Of the columns that nobody chose, the first is the secret and the rest are the output. */
static seep_status fill_defaults(seep_sheet *sheet, const seep_column_choice *choice, seep_columns *columns)
{
    const bool all_output = choice->secret_optional && sheet->width == 1 + columns->count.count;
    /* pandas and R save row numbers in a first column that has no name. */
    const bool numbered =
        columns->names && columns->names[0].length == 0 && sheet->width > 2 + columns->count.count;
    if (numbered && (!choice->secret || !choice->observable))
        SEEP_TRY(seep_sheet_note(sheet, "the first column has no name, and was skipped as row numbers"));
    for (size_t column = numbered; column < sheet->width; column++) {
        if (holds(&columns->secret, column) || holds(&columns->count, column) ||
            (choice->observable && holds(&columns->observable, column)))
            continue;
        if (columns->secret.count == 0 && !all_output) {
            SEEP_TRY(SEEP_PUSH(sheet->context, &columns->secret, column));
        } else if (!choice->observable) {
            SEEP_TRY(SEEP_PUSH(sheet->context, &columns->observable, column));
            if (columns->names)
                SEEP_TRY(note_misplaced(sheet, choice, columns, columns->names[column].text));
        }
    }
    return SEEP_OK;
}

seep_status seep_columns_choose(seep_sheet *sheet, const seep_column_choice *choice, seep_columns *columns)
{
    bool has_header = false;
    SEEP_TRY(find_header(sheet, choice, &has_header));
    if (has_header) {
        columns->names = sheet->cells;
        columns->header = seep_sheet_take_record(sheet);
    }
    SEEP_TRY(read_list(sheet, columns, "secret", choice->secret, &columns->secret));
    SEEP_TRY(read_list(sheet, columns, "observable", choice->observable, &columns->observable));
    SEEP_TRY(read_list(sheet, columns, "count", choice->count, &columns->count));
    if (columns->count.count > 1)
        return seep_sheet_fail_whole(sheet, "only one column can hold the counts");
    if (columns->count.count == 1 && (holds(&columns->secret, columns->count.items[0]) ||
                                      holds(&columns->observable, columns->count.items[0])))
        return seep_sheet_fail_whole(sheet, "the column of counts cannot be a secret or an observable too");
    SEEP_TRY(fill_defaults(sheet, choice, columns));
    if (columns->observable.count == 0 || (columns->secret.count == 0 && !choice->secret_optional))
        return seep_sheet_fail_whole(sheet, "no column is left for the %s",
                                     columns->observable.count == 0 ? "observable" : "secret");
    return SEEP_OK;
}

void seep_columns_free(seep_context *context, seep_columns *columns)
{
    seep_free(context, columns->secret.items);
    seep_free(context, columns->observable.items);
    seep_free(context, columns->count.items);
    seep_record_free(context, &columns->header);
    *columns = (seep_columns){0};
}

seep_status seep_columns_join(const seep_sheet *sheet, const seep_column_list *list, seep_buffer *joined,
                              seep_field *label)
{
    if (list->count == 1) {
        *label = sheet->cells[list->items[0]];
        return SEEP_OK;
    }
    seep_buffer_clear(joined);
    for (size_t i = 0; i < list->count; i++)
        seep_label_add_part(joined, i, sheet->cells[list->items[i]].text);
    *label = (seep_field){seep_buffer_text(joined), joined->size};
    return joined->status;
}
