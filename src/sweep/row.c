#include "sweep/row.h"

#include "base/numbers.h"
#include "report/csv.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char PARTIAL[] = "partial: ", BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

const char *seep_column_name(seep_column column)
{
    static const char *const NAMES[SEEP_COLUMN_COUNT] = {
        "status", "method", "exact", "reliable", "leakage", "low", "high", "samples", "seconds", "message"};
    return NAMES[column];
}

void seep_outcome_set_message(seep_outcome *outcome, uint64_t line, const char *text)
{
    char *message = outcome->message;
    const size_t room = sizeof outcome->message;
    size_t used = line > 0 ? (size_t)snprintf(message, room, "line %" PRIu64 ": ", line) : 0;
    while (*text) {
        size_t length = 1;
        while (((unsigned char)text[length] & 0xC0U) == 0x80U)
            length++;
        if (used + length >= room)
            break;
        json_t *character = json_stringn(text, length);
        if (character && (unsigned char)*text >= ' ') {
            memcpy(message + used, text, length);
            used += length;
        } else {
            message[used++] = character ? ' ' : '?';
        }
        json_decref(character);
        text += length;
    }
    message[used] = '\0';
}

void seep_outcome_mark_partial(seep_outcome *outcome)
{
    snprintf(outcome->message, sizeof outcome->message, "%s--time-limit cut the sampling short", PARTIAL);
}

static seep_grade grade_of(bool failed, bool reliable, const char *message)
{
    if (failed)
        return SEEP_GRADE_FAILED;
    if (strncmp(message, PARTIAL, strlen(PARTIAL)) == 0)
        return SEEP_GRADE_PARTIAL;
    return reliable ? SEEP_GRADE_SOUND : SEEP_GRADE_UNRELIABLE;
}

seep_grade seep_outcome_grade(const seep_outcome *outcome)
{
    return grade_of(outcome->status != SEEP_OK, outcome->reliable, outcome->message);
}

/* No two columns may have one name. */
static const char *prefix_of_constant(const char *name)
{
    for (seep_column column = 0; column < SEEP_COLUMN_COUNT; column++)
        if (strcmp(name, seep_column_name(column)) == 0)
            return "const.";
    return "";
}

void seep_row_write_header(const seep_labels *names, seep_buffer *into)
{
    for (size_t i = 0; i < names->texts.count; i++)
        seep_buffer_print(into, "%s%s,", prefix_of_constant(names->texts.items[i]), names->texts.items[i]);
    for (seep_column column = 0; column < SEEP_COLUMN_COUNT; column++)
        seep_buffer_print(into, "%s%c", seep_column_name(column), column == SEEP_COLUMN_MESSAGE ? '\n' : ',');
}

static void write_text(const char *text, bool json, seep_buffer *into)
{
    if (!json) {
        seep_csv_add_text(into, text);
        return;
    }
    seep_buffer_add(into, "\"", 1);
    for (; *text; text++) {
        seep_buffer_add(into, "\\", *text == '"' || *text == '\\');
        seep_buffer_add(into, text, 1);
    }
    seep_buffer_add(into, "\"", 1);
}

static void write_figure(const seep_outcome *outcome, seep_column column, bool json, seep_buffer *into)
{
    if (outcome->status != SEEP_OK)
        seep_buffer_print(into, "%s", json ? "null" : "");
    else if (column == SEEP_COLUMN_METHOD)
        write_text(outcome->method, json, into);
    else if (column == SEEP_COLUMN_EXACT)
        seep_buffer_print(into, "%s", outcome->exact ? "true" : "false");
    else if (column == SEEP_COLUMN_RELIABLE)
        seep_buffer_print(into, "%s", outcome->reliable ? "true" : "false");
    else if (column == SEEP_COLUMN_SAMPLES)
        seep_buffer_print(into, "%" PRIu64, outcome->samples);
    else if (column == SEEP_COLUMN_LEAKAGE)
        seep_csv_add_real(into, outcome->leakage);
    else
        seep_csv_add_real(into, column == SEEP_COLUMN_LOW ? outcome->interval.low : outcome->interval.high);
}

void seep_row_write(const seep_labels *names, const seep_value *values, const seep_outcome *outcome,
                    bool json, seep_buffer *into)
{
    seep_buffer_add(into, "{", json);
    for (size_t i = 0; i < names->texts.count; i++) {
        if (json)
            seep_buffer_print(into, "\"%s%s\":", prefix_of_constant(names->texts.items[i]),
                              names->texts.items[i]);
        seep_buffer_print(into, "%s,", values[i].text);
    }
    for (seep_column column = 0; column < SEEP_COLUMN_COUNT; column++) {
        if (json)
            seep_buffer_print(into, "\"%s\":", seep_column_name(column));
        if (column == SEEP_COLUMN_STATUS)
            write_text(outcome->status == SEEP_OK ? "ok" : "failed", json, into);
        else if (column == SEEP_COLUMN_SECONDS)
            seep_buffer_print(into, "%.6f", outcome->seconds);
        else if (column == SEEP_COLUMN_MESSAGE)
            write_text(outcome->message, json, into);
        else
            write_figure(outcome, column, json, into);
        seep_buffer_add(into, ",", column != SEEP_COLUMN_MESSAGE);
    }
    seep_buffer_print(into, "%s\n", json ? "}" : "");
}

seep_row_reader seep_row_reader_of(seep_context *context)
{
    return (seep_row_reader){.names.texts.context = context, .cells.texts.context = context};
}

void seep_row_reader_free(seep_row_reader *reader)
{
    seep_cells_free(&reader->names);
    seep_cells_free(&reader->cells);
}

static seep_status check_columns(seep_row_reader *reader)
{
    const size_t count = reader->names.starts.count;
    bool fitting = count > SEEP_COLUMN_COUNT;
    for (seep_column column = 0; fitting && column < SEEP_COLUMN_COUNT; column++)
        fitting = strcmp(seep_cell(&reader->names, count - SEEP_COLUMN_COUNT + column),
                         seep_column_name(column)) == 0;
    if (!fitting || (reader->constants > 0 && reader->constants != count - SEEP_COLUMN_COUNT))
        return seep_fail(reader->names.texts.context, SEEP_ERROR_INPUT,
                         "these are not the columns of a sweep's table");
    reader->constants = count - SEEP_COLUMN_COUNT;
    return SEEP_OK;
}

/* Adds the cell that a CSV table would have. */
static void add_json_cell(seep_cells *cells, const json_t *value)
{
    seep_value plain = {""};
    if (json_is_integer(value))
        snprintf(plain.text, sizeof plain.text, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        plain = seep_value_of(json_real_value(value));
    else if (json_is_boolean(value))
        snprintf(plain.text, sizeof plain.text, "%s", json_is_true(value) ? "true" : "false");
    const char *text = json_is_string(value) ? json_string_value(value) : plain.text;
    seep_cells_add(cells, text, strlen(text));
}

static seep_status read_json(seep_row_reader *reader, const char *line, size_t length)
{
    json_error_t error;
    json_t *object = json_loadb(line, length, JSON_REJECT_DUPLICATES, &error);
    if (!object)
        return seep_fail(reader->names.texts.context, SEEP_ERROR_INPUT, "this line is not JSON: %s",
                         error.text);
    seep_cells_clear(&reader->names);
    seep_cells_clear(&reader->cells);
    for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member)) {
        const char *name = json_object_iter_key(member);
        seep_cells_add(&reader->names, name, strlen(name));
        add_json_cell(&reader->cells, json_object_iter_value(member));
    }
    json_decref(object);
    SEEP_TRY(reader->names.texts.status);
    SEEP_TRY(reader->cells.texts.status);
    return check_columns(reader);
}

static seep_status check_row(const seep_row_reader *reader)
{
    seep_context *context = reader->names.texts.context;
    if (reader->cells.starts.count != reader->names.starts.count)
        return seep_fail(context, SEEP_ERROR_INPUT, "this row has %zu cells, and the table has %zu columns",
                         reader->cells.starts.count, reader->names.starts.count);
    if (seep_row_grade(reader) == SEEP_GRADE_FAILED)
        return SEEP_OK;
    if (strcmp(seep_row_cell(reader, SEEP_COLUMN_STATUS), "ok") != 0)
        return seep_fail(context, SEEP_ERROR_INPUT, "the status of this row is neither 'ok' nor 'failed'");
    double figure = 0;
    for (seep_column column = SEEP_COLUMN_LEAKAGE; column <= SEEP_COLUMN_HIGH; column++)
        if (!seep_parse_real(seep_row_cell(reader, column), &figure))
            return seep_fail(context, SEEP_ERROR_INPUT,
                             "the '%s' of this row is not a number; delete the row",
                             seep_column_name(column));
    return SEEP_OK;
}

seep_status seep_row_read(seep_row_reader *reader, const char *line, size_t length, bool *is_row)
{
    *is_row = false;
    /* A spreadsheet or an editor may have saved the table. */
    if (reader->constants == 0 && strncmp(line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
        line += strlen(BYTE_ORDER_MARK);
        length -= strlen(BYTE_ORDER_MARK);
    }
    if (strspn(line, " \t\r\n") >= length)
        return SEEP_OK;
    if (reader->constants == 0) {
        reader->json = line[0] == '{';
        if (!reader->json) {
            SEEP_TRY(seep_cells_split(&reader->names, line, length, ','));
            return check_columns(reader);
        }
    }
    SEEP_TRY(reader->json ? read_json(reader, line, length)
                          : seep_cells_split(&reader->cells, line, length, ','));
    SEEP_TRY(check_row(reader));
    *is_row = true;
    return SEEP_OK;
}

const char *seep_row_cell(const seep_row_reader *reader, seep_column column)
{
    return seep_cell(&reader->cells, reader->constants + column);
}

seep_grade seep_row_grade(const seep_row_reader *reader)
{
    return grade_of(strcmp(seep_row_cell(reader, SEEP_COLUMN_STATUS), "failed") == 0,
                    seep_row_is_reliable(reader), seep_row_cell(reader, SEEP_COLUMN_MESSAGE));
}

bool seep_row_is_reliable(const seep_row_reader *reader)
{
    return strcasecmp(seep_row_cell(reader, SEEP_COLUMN_RELIABLE), "true") == 0;
}

bool seep_row_names(const seep_row_reader *reader, size_t constant, const char *name)
{
    const char *column = seep_cell(&reader->names, constant), *prefix = prefix_of_constant(name);
    return strncmp(column, prefix, strlen(prefix)) == 0 && strcmp(column + strlen(prefix), name) == 0;
}
