#include "data/prior.h"

#include "base/numbers.h"
#include "base/spelling.h"
#include "data/columns.h"
#include "data/labels.h"
#include "data/number.h"

#include <math.h>

static const char PROBABILITY_WORDS[] = "prior probability prob p pr weight ";

bool seep_is_nearly_one(double sum)
{
    return fabs(sum - 1) <= 0.001 + 1e-12;
}

bool seep_row_sums_to_one(const seep_sheet *sheet, size_t first)
{
    double sum = 0;
    for (size_t i = first; i < sheet->width; i++) {
        seep_number number = {0};
        if (sheet->cells[i].length > 0 &&
            (!seep_number_read(sheet->cells[i].text, &number) || number.value < 0))
            return false;
        sum += number.value;
    }
    return seep_is_nearly_one(sum);
}

seep_status seep_prior_add(seep_context *context, const char *file, uint64_t line, seep_field secret,
                           double probability, seep_prior *prior)
{
    uint32_t id = 0;
    if (probability < 0)
        return seep_fail_in(context, file, line, "the secret '%.80s' has a negative probability",
                            secret.text);
    SEEP_TRY(seep_labels_add(context, &prior->secrets, secret.text, secret.length, &id));
    if (id < prior->probabilities.count)
        return seep_fail_in(context, file, line, "the secret '%.80s' stands twice", secret.text);
    return SEEP_PUSH(context, &prior->probabilities, probability);
}

seep_status seep_prior_scale(seep_context *context, const char *file, seep_prior *prior)
{
    seep_sum sum = {0};
    bool whole = true;
    for (size_t i = 0; i < prior->probabilities.count; i++) {
        seep_sum_add(&sum, prior->probabilities.items[i]);
        whole = whole && prior->probabilities.items[i] == floor(prior->probabilities.items[i]);
    }
    const double total = seep_sum_value(sum);
    if (!seep_is_nearly_one(total) && !(whole && total > 0 && isfinite(total)))
        return seep_fail_in(context, file, 0, "the prior sums to %.6g; it must be within 0.001 of 1", total);
    for (size_t i = 0; i < prior->probabilities.count; i++)
        prior->probabilities.items[i] /= total;
    return SEEP_OK;
}

/* The first column of the current row that is headed as a probability, or the width if there is none. */
static size_t named_column(const seep_sheet *sheet)
{
    size_t column = 0;
    while (column < sheet->width && !seep_label_is_among(sheet->cells[column].text, PROBABILITY_WORDS))
        column++;
    return column;
}

static bool has_number(const seep_sheet *sheet)
{
    for (size_t column = 0; column < sheet->width; column++)
        if (seep_label_is_number(sheet->cells[column].text))
            return true;
    return false;
}

/* The header is the row that names the probability, or else the last one above the numbers. */
static seep_status judge_header(seep_sheet *sheet, seep_position *position, bool *is_header)
{
    *is_header = false;
    sheet->next = *position;
    do {
        bool more = false;
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        if (!more || has_number(sheet))
            break;
        *position = sheet->row;
        *is_header = true;
    } while (named_column(sheet) == sheet->width);
    return SEEP_OK;
}

/* Where no header names it, the probability stands last, or first as leakiEst has it. */
static seep_status guess_column(seep_sheet *sheet, size_t *column)
{
    const seep_position start = sheet->next;
    size_t numbers[2] = {0, 0}, fractions[2] = {0, 0};
    for (bool more = true; more;) {
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        for (size_t end = 0; end < 2 && more; end++) {
            seep_number number;
            const bool is_number = seep_number_read(sheet->cells[end * (sheet->width - 1)].text, &number);
            numbers[end] += is_number;
            fractions[end] += is_number && number.value > 0 && number.value < 1;
        }
    }
    sheet->next = start;
    bool first = sheet->separator == SEEP_SEPARATOR_PAIR;
    if (numbers[0] != numbers[1])
        first = numbers[0] > numbers[1];
    else if (fractions[0] != fractions[1])
        first = fractions[0] > fractions[1];
    *column = first ? 0 : sheet->width - 1;
    return SEEP_OK;
}

static seep_status read_rows(seep_sheet *sheet, seep_column_list *secret, seep_buffer *joined,
                             seep_prior *prior)
{
    bool has_header = false;
    SEEP_TRY(seep_sheet_find_header(sheet, judge_header, &has_header));
    size_t column = has_header ? named_column(sheet) : sheet->width;
    if (column == sheet->width)
        SEEP_TRY(guess_column(sheet, &column));
    /* The secret is the columns before the probability, or if there are none, those after it. */
    for (size_t i = column == 0; i < (column == 0 ? sheet->width : column); i++)
        SEEP_TRY(SEEP_PUSH(sheet->context, secret, i));
    for (;;) {
        bool more = false;
        seep_field label;
        double probability = 0;
        SEEP_TRY(seep_sheet_next_row(sheet, &more));
        if (!more)
            return seep_prior_scale(sheet->context, sheet->input.name, prior);
        SEEP_TRY(seep_sheet_number(sheet, column, "probability", &probability));
        SEEP_TRY(seep_columns_join(sheet, secret, joined, &label));
        SEEP_TRY(
            seep_prior_add(sheet->context, sheet->input.name, sheet->row.line, label, probability, prior));
    }
}

/* Reads probabilities that stand alone, in one column or in one row. */
static seep_status read_list(seep_sheet *sheet, seep_prior *prior)
{
    bool has_header = false;
    SEEP_TRY(seep_sheet_find_header(sheet, judge_header, &has_header));
    for (;;) {
        bool more = false;
        SEEP_TRY(seep_sheet_next_row(sheet, &more));
        if (!more)
            return seep_prior_scale(sheet->context, sheet->input.name, prior);
        for (size_t column = 0; column < sheet->width; column++) {
            double probability = 0;
            SEEP_TRY(seep_sheet_number(sheet, column, "probability", &probability));
            if (probability < 0)
                return seep_sheet_fail(sheet, "the probability %g is negative", probability);
            SEEP_TRY(SEEP_PUSH(sheet->context, &prior->probabilities, probability));
        }
    }
}

/* Surveys the sheet. Blanks may part a secret from its probability, so a lone column must have none. */
static seep_status find_layout(seep_sheet *sheet, bool *is_list)
{
    bool more = true, has_blanks = false;
    SEEP_TRY(seep_sheet_survey(sheet, 1));
    while (sheet->width == 1 && more) {
        SEEP_TRY(seep_sheet_sample_row(sheet, &more));
        has_blanks = more ? strchr(sheet->cells[0].text, ' ') != NULL : has_blanks;
    }
    *is_list = sheet->width == 1 && !has_blanks;
    if (*is_list)
        return SEEP_OK;
    SEEP_TRY(seep_sheet_survey(sheet, 2));
    SEEP_TRY(seep_sheet_row_at(sheet, sheet->first_row));
    /* "0,1" gives the secret 0 all the probability. */
    *is_list = seep_row_sums_to_one(sheet, 0) && (sheet->width > 2 || strlen(sheet->cells[0].text) > 1);
    SEEP_TRY(seep_sheet_sample_row(sheet, &more));
    *is_list = *is_list && !more;
    return SEEP_OK;
}

seep_status seep_prior_read(seep_context *context, const char *path, seep_labels *notes, seep_prior *prior)
{
    seep_sheet sheet;
    seep_column_list secret = {0};
    seep_buffer joined = {.context = context};
    bool is_list = false;
    seep_status status = seep_sheet_open(context, path, notes, &sheet);
    if (status == SEEP_OK)
        status = find_layout(&sheet, &is_list);
    if (status == SEEP_OK)
        status = is_list ? read_list(&sheet, prior) : read_rows(&sheet, &secret, &joined, prior);
    seep_buffer_free(&joined);
    seep_free(context, secret.items);
    seep_sheet_close(&sheet);
    return status;
}

void seep_prior_free(seep_context *context, seep_prior *prior)
{
    seep_labels_free(context, &prior->secrets);
    seep_free(context, prior->probabilities.items);
    *prior = (seep_prior){0};
}

static bool has(const seep_labels *labels, const char *text)
{
    return seep_labels_find(labels, text, strlen(text)) != SEEP_NONE;
}

static seep_status refuse_missing(seep_context *context, const seep_prior *prior, const seep_labels *secrets,
                                  const char *name, const char *secret)
{
    seep_spelling spelling = {.typed = secret};
    for (size_t i = 0; i < prior->secrets.texts.count; i++)
        if (!has(secrets, prior->secrets.texts.items[i]))
            seep_spelling_offer(&spelling, prior->secrets.texts.items[i]);
    if (spelling.nearest)
        return seep_fail_in(context, name, 0, "the prior lacks the secret '%.80s'; it has '%s'", secret,
                            spelling.nearest);
    return seep_fail_in(context, name, 0,
                        "the prior lacks the secret '%.80s'; give it a probability, which may be 0", secret);
}

seep_status seep_prior_check(seep_context *context, const seep_prior *prior, const seep_labels *secrets,
                             const char *name, bool closed)
{
    for (size_t i = 0; i < secrets->texts.count; i++)
        if (!has(&prior->secrets, secrets->texts.items[i]))
            return refuse_missing(context, prior, secrets, name, secrets->texts.items[i]);
    for (size_t i = 0; closed && i < prior->secrets.texts.count; i++)
        if (prior->probabilities.items[i] > 0 && !has(secrets, prior->secrets.texts.items[i]))
            return seep_fail_in(context, name, 0,
                                "there is no row for the secret '%.80s', which the prior has",
                                prior->secrets.texts.items[i]);
    return SEEP_OK;
}
