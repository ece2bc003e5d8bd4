#include "data/matrix.h"

#include "base/numbers.h"
#include "data/labels.h"
#include "data/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { JUDGED_ROWS = 16 };

typedef struct reader {
    seep_sheet *sheet;
    seep_labelled_matrix *matrix;
    bool labelled, weighted; /* there is a column of secrets; and after it, one of their probabilities */
    size_t first;            /* the column of the first output */
    uint64_t stated_rows;    /* by leakiEst's header; 0 if there is none */
} reader;

/* A row or a column that has no label goes by its number. */
typedef struct numeral {
    char text[24];
} numeral;

static seep_field spell(size_t number, numeral *room)
{
    return (seep_field){room->text, (size_t)snprintf(room->text, sizeof room->text, "%zu", number)};
}

/* Undoes the apostrophe that keeps a spreadsheet from taking a label for a formula. */
static seep_field unguarded(seep_field label)
{
    const char *bare = label.text + strspn(label.text, "'");
    const char first = bare[strspn(bare, " \n")];
    double number = 0;
    if (bare == label.text || first == '\0' || !strchr("=+-@\t", first) || seep_parse_real(bare, &number))
        return label;
    return (seep_field){label.text + 1, label.length - 1};
}

/* Reads "(rows,columns)". */
static bool read_size(const char *text, uint64_t size[2])
{
    for (size_t i = 0; i < 2; i++) {
        char *end = NULL;
        if (*text != "(,"[i])
            return false;
        size[i] = strtoull(text + 1, &end, 10);
        text = end + strspn(end, " ");
    }
    return text[0] == ')' && text[1 + strspn(text + 1, " ")] == '\0' && size[0] > 0;
}

seep_status seep_sheet_is_leakiest_matrix(seep_sheet *sheet, bool *is_matrix)
{
    uint64_t size[2];
    SEEP_TRY(seep_sheet_row_at(sheet, sheet->first_row));
    *is_matrix = read_size(sheet->cells[0].text, size);
    if (!*is_matrix || sheet->separator == '|')
        return SEEP_OK;
    /* With another separator, the cell could be a secret that is a pair. */
    SEEP_TRY(seep_sheet_sample_row(sheet, is_matrix));
    *is_matrix = *is_matrix && size[1] > 1 && size[1] == sheet->width - 1 && sheet->cells[0].text[0] != '(' &&
                 seep_row_sums_to_one(sheet, 1);
    return SEEP_OK;
}

static bool is_corner(const char *text)
{
    uint64_t size[2];
    return text[0] == '\0' || strchr(text, '\\') || (strchr(text, '/') && seep_label_names_column(text)) ||
           seep_label_is_among(text, "secret secrets input inputs ") || read_size(text, size);
}

/* Outputs may be labelled with numbers, but a row of the matrix has a fraction in it or sums to 1. */
static bool heads_matrix(const seep_sheet *sheet)
{
    if (is_corner(sheet->cells[0].text) &&
        (sheet->cells[0].length > 0 || !seep_row_sums_to_one(sheet, 1) || sheet->width == 3))
        return true;
    size_t words = 0, fractions = 0, zeros = 0;
    for (size_t i = 0; i < sheet->width; i++) {
        seep_number number;
        const bool is_number = seep_number_read(sheet->cells[i].text, &number);
        words += i > 0 && !is_number && sheet->cells[i].length > 0;
        fractions += is_number && number.value > 0 && number.value < 1;
        zeros += is_number && number.value == 0;
    }
    return words > fractions || (fractions == 0 && zeros < 2 && !seep_row_sums_to_one(sheet, 0) &&
                                 !seep_row_sums_to_one(sheet, 1));
}

static seep_status judge_header(seep_sheet *sheet, seep_position *position, bool *is_header)
{
    SEEP_TRY(seep_sheet_row_at(sheet, *position));
    *is_header = heads_matrix(sheet);
    if (*is_header || sheet->width != 3 || strcmp(sheet->cells[1].text, "0") != 0 ||
        strcmp(sheet->cells[2].text, "1") != 0 || seep_label_is_number(sheet->cells[0].text))
        return SEEP_OK;
    /* "h,0,1" heads the outputs 0 and 1 if the secrets below it are numbers. */
    bool more = false;
    SEEP_TRY(seep_sheet_sample_row(sheet, &more));
    *is_header = more && seep_label_is_number(sheet->cells[0].text);
    if (*is_header)
        return SEEP_OK;
    return seep_fail_in(
        sheet->context, sheet->input.name, position->line,
        "this line could be a row, or a header for the outputs 0 and 1; start the file with a header "
        "whose first cell is 'secret'");
}

/* The first column holds secrets unless more rows sum to 1 with it than without. */
static seep_status find_labels(reader *self)
{
    seep_sheet *sheet = self->sheet;
    const seep_position start = sheet->next;
    size_t with = 0, without = 0;
    bool more = true;
    for (size_t i = 0; i < JUDGED_ROWS && more; i++) {
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        with += more && seep_row_sums_to_one(sheet, 0);
        without += more && seep_row_sums_to_one(sheet, 1);
    }
    sheet->next = start;
    self->labelled = with == 0 || with < without;
    return SEEP_OK;
}

/* Whether the current row, from column `first` on, is numbers that do not count up as outputs would. */
static bool has_jumbled_numbers(const seep_sheet *sheet, size_t first)
{
    bool ascends = true;
    double previous = -INFINITY;
    for (size_t i = first; i < sheet->width; i++) {
        seep_number number;
        if (!seep_number_read(sheet->cells[i].text, &number))
            return false;
        ascends = ascends && number.value > previous;
        previous = number.value;
    }
    return !ascends;
}

/* A line of numbers can be a header or a row. The sheet is at the first line. */
static seep_status note_doubtful_start(const reader *self, bool has_header)
{
    seep_sheet *sheet = self->sheet;
    const seep_field *cells = sheet->cells;
    const bool named = self->labelled && is_corner(cells[0].text);
    if (has_header && !named && has_jumbled_numbers(sheet, self->first))
        return seep_sheet_note(sheet,
                               "line %" PRIu64
                               " does not sum to 1, and was read as the header; if it is one, "
                               "head the column of secrets with 'secret'",
                               sheet->row.line);
    if (!has_header && sheet->width == 2 && strcmp(cells[0].text, "0") == 0 &&
        strcmp(cells[1].text, "1") == 0)
        return seep_sheet_note(
            sheet, "line %" PRIu64 " was read as a row; if it names the outputs 0 and 1, remove it",
            sheet->row.line);
    return SEEP_OK;
}

static seep_status name_outputs(reader *self, bool has_header)
{
    seep_sheet *sheet = self->sheet;
    for (size_t column = self->first; column < sheet->width; column++) {
        numeral room;
        uint32_t id = 0;
        const seep_field label =
            has_header ? unguarded(sheet->cells[column]) : spell(column - self->first + 1, &room);
        SEEP_TRY(seep_sheet_add_label(sheet, &self->matrix->outputs, label, &id));
        if (id < column - self->first)
            return seep_sheet_fail(sheet, "the output '%.80s' heads two columns", label.text);
    }
    return SEEP_OK;
}

static seep_status read_header(reader *self)
{
    seep_sheet *sheet = self->sheet;
    bool has_header = false;
    SEEP_TRY(seep_sheet_find_header(sheet, judge_header, &has_header));
    const seep_position top = has_header ? sheet->row : sheet->first_row, start = sheet->next;
    self->labelled = has_header && is_corner(sheet->cells[0].text);
    if (!self->labelled)
        SEEP_TRY(find_labels(self));
    uint64_t size[2];
    SEEP_TRY(seep_sheet_row_at(sheet, top));
    sheet->next = start;
    if (has_header) {
        self->weighted =
            self->labelled && sheet->width > 2 && seep_label_is_among(sheet->cells[1].text, "prior ");
        if (read_size(sheet->cells[0].text, size)) {
            self->stated_rows = size[0];
            if (size[1] != sheet->width - 1)
                return seep_sheet_fail(sheet, "the header promises %" PRIu64 " outputs, and names %zu",
                                       size[1], sheet->width - 1);
        }
    }
    self->first = (size_t)self->labelled + self->weighted;
    SEEP_TRY(note_doubtful_start(self, has_header));
    return name_outputs(self, has_header);
}

static seep_status read_entries(reader *self, const char *secret)
{
    seep_sheet *sheet = self->sheet;
    seep_labelled_matrix *matrix = self->matrix;
    const size_t start = matrix->column.count;
    seep_sum sum = {0};
    for (size_t column = self->first; column < sheet->width; column++) {
        double value = 0;
        if (sheet->cells[column].length > 0)
            SEEP_TRY(seep_sheet_number(sheet, column, "probability", &value));
        if (value < 0)
            return seep_sheet_fail(sheet, "the row '%.80s' has the negative probability %g", secret, value);
        if (value == 0)
            continue;
        seep_sum_add(&sum, value);
        SEEP_TRY(SEEP_PUSH(sheet->context, &matrix->column, (uint32_t)(column - self->first)));
        SEEP_TRY(SEEP_PUSH(sheet->context, &matrix->probability, value));
    }
    const double total = seep_sum_value(sum);
    if (!seep_is_nearly_one(total))
        return seep_sheet_fail(
            sheet,
            "the row '%.80s' sums to %.6g; each row is one secret's probabilities of the outputs, "
            "and must be within 0.001 of 1",
            secret, total);
    for (size_t i = start; i < matrix->column.count; i++)
        matrix->probability.items[i] /= total;
    return SEEP_PUSH(sheet->context, &matrix->row_start, matrix->column.count);
}

static seep_status read_row(reader *self)
{
    seep_sheet *sheet = self->sheet;
    numeral room;
    const seep_field secret =
        self->labelled ? unguarded(sheet->cells[0]) : spell(self->matrix->row_start.count, &room);
    double weight = 1;
    if (self->weighted)
        SEEP_TRY(seep_sheet_number(sheet, 1, "prior", &weight));
    SEEP_TRY(read_entries(self, secret.text));
    return seep_prior_add(sheet->context, sheet->input.name, sheet->row.line, secret, weight,
                          &self->matrix->rows);
}

static seep_status take_prior(seep_sheet *sheet, const seep_prior *prior, seep_prior *rows)
{
    const size_t count = rows->probabilities.count;
    const bool by_order = seep_prior_is_list(prior);
    if (by_order && prior->probabilities.count != count)
        return seep_sheet_fail_whole(sheet, "the matrix has %zu rows, and the prior lists %zu probabilities",
                                     count, prior->probabilities.count);
    if (!by_order)
        SEEP_TRY(seep_prior_check(sheet->context, prior, &rows->secrets, sheet->input.name, true));
    for (size_t row = 0; row < count; row++) {
        const char *secret = rows->secrets.texts.items[row];
        const size_t index = by_order ? row : seep_labels_find(&prior->secrets, secret, strlen(secret));
        rows->probabilities.items[row] = prior->probabilities.items[index];
    }
    return SEEP_OK;
}

seep_status seep_labelled_matrix_read(seep_sheet *sheet, const seep_prior *prior,
                                      seep_labelled_matrix *matrix)
{
    *matrix = (seep_labelled_matrix){0};
    reader self = {.sheet = sheet, .matrix = matrix};
    SEEP_TRY(read_header(&self));
    SEEP_TRY(SEEP_PUSH(sheet->context, &matrix->row_start, 0));
    for (bool more = true; more;) {
        SEEP_TRY(seep_sheet_next_row(sheet, &more));
        if (more)
            SEEP_TRY(read_row(&self));
    }
    const size_t rows = matrix->row_start.count - 1;
    if (rows == 0)
        return seep_sheet_fail_whole(sheet, "the matrix has a header but no rows");
    if (self.stated_rows > 0 && self.stated_rows != rows)
        return seep_sheet_fail_whole(sheet, "the header promises %" PRIu64 " rows, and the file has %zu",
                                     self.stated_rows, rows);
    SEEP_TRY(seep_labels_note_total(sheet, &matrix->rows.secrets));
    if (prior)
        return take_prior(sheet, prior, &matrix->rows);
    return seep_prior_scale(sheet->context, sheet->input.name, &matrix->rows);
}

void seep_labelled_matrix_free(seep_context *context, seep_labelled_matrix *matrix)
{
    seep_prior_free(context, &matrix->rows);
    seep_labels_free(context, &matrix->outputs);
    seep_free(context, matrix->row_start.items);
    seep_free(context, matrix->column.items);
    seep_free(context, matrix->probability.items);
    *matrix = (seep_labelled_matrix){0};
}
