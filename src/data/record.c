#include "data/record.h"

#include "base/encoding.h"

#include <string.h>

static inline bool may_be_blank(char byte)
{
    return (unsigned char)byte <= ' ' || (unsigned char)byte >= 0x80;
}

static inline const char *skip_blanks(const char *text, char separator)
{
    size_t length = 0;
    while (may_be_blank(*text) && *text != separator && seep_is_blank(seep_character_at(text, &length)))
        text += length;
    return text;
}

static inline const char *drop_blanks(const char *start, const char *end)
{
    while (end > start && may_be_blank(end[-1])) {
        const char *last = end - 1;
        size_t length = 0;
        while (last > start && ((unsigned char)*last & 0xC0U) == 0x80U)
            last--;
        if (!seep_is_blank(seep_character_at(last, &length)))
            break;
        end = last;
    }
    return end;
}

static inline bool ends_field(char byte, char separator)
{
    return byte == separator || byte == '\n' || byte == '\0' ||
           (byte == '\t' && separator == SEEP_SEPARATOR_BLANKS);
}

/* Takes the text from `start` to `end`, which lies in the record's own texts. */
static inline seep_status add_field(seep_context *context, seep_record *record, const char *start,
                                    const char *end)
{
    const size_t length = (size_t)(end - start);
    record->texts.items[record->texts.count + length] = '\0';
    record->texts.count += length + 1;
    return SEEP_PUSH(context, &record->fields, (seep_field){start, length});
}

/* Copies what stands between the quotes to *out. Returns the end of the field, or NULL if more than blanks
 * follows the closing quote. */
static const char *unquote(const char *text, char separator, seep_record *record, char **out)
{
    for (text++; *text != '"' || text[1] == '"'; text++) {
        if (*text == '\0') {
            record->open_quote = true;
            return text;
        }
        record->lines += *text == '\n';
        text += *text == '"';
        *(*out)++ = *text;
    }
    text = separator == SEEP_SEPARATOR_BLANKS ? text + 1 : skip_blanks(text + 1, separator);
    return ends_field(*text, separator) ? text : NULL;
}

/* Leaves *text at the separator or the line end. */
static inline seep_status split_field(seep_context *context, const char **text, char separator,
                                      seep_record *record)
{
    char *const start = record->texts.items + record->texts.count;
    char *out = start;
    const char *at = skip_blanks(*text, separator);
    if (*at == '"') {
        const size_t lines = record->lines;
        *text = unquote(at, separator, record, &out);
        if (*text)
            return add_field(context, record, start, out);
        /* The quotes were part of the value. */
        record->lines = lines;
        out = start;
    }
    while (!ends_field(*at, separator))
        *out++ = *at++;
    *out = '\0';
    *text = at;
    return add_field(context, record, start, drop_blanks(start, out));
}

static seep_status split_fields(seep_context *context, const char **text, char separator, seep_record *record)
{
    for (;; ++*text) {
        if (separator == SEEP_SEPARATOR_BLANKS)
            *text = skip_blanks(*text, '\0');
        SEEP_TRY(split_field(context, text, separator, record));
        if (**text == '\n' || **text == '\0')
            return SEEP_OK;
    }
}

static seep_status add_part(seep_context *context, seep_record *record, const char *start, const char *end)
{
    start = skip_blanks(start, '\0');
    end = drop_blanks(start, end);
    if (end - start >= 2 && *start == '"' && memchr(start + 1, '"', (size_t)(end - start - 1)) == end - 1) {
        start++;
        end--;
    }
    char *copy = memcpy(record->texts.items + record->texts.count, start, (size_t)(end - start));
    return add_field(context, record, copy, copy + (end - start));
}

/* The first comma outside inner brackets and quotes, or NULL if the line is not one pair. */
static const char *pair_comma(const char *start, const char *end)
{
    if (end - start < 3 || *start != '(' || end[-1] != ')')
        return NULL;
    bool quoted = false;
    size_t depth = 0;
    for (const char *at = start + 1; at < end - 1; at++) {
        quoted ^= *at == '"';
        if (quoted)
            continue;
        if (*at == ',' && depth == 0)
            return at;
        depth += *at == '(' || *at == '[' || *at == '{';
        if ((*at == ')' || *at == ']' || *at == '}') && depth-- == 0)
            break;
    }
    return NULL;
}

/* Whether the opening bracket closes early, as in a CSV line of tuples: (1,2),(3,4) */
static bool closes_early(const char *comma, const char *end)
{
    const char *closing = memchr(comma, ')', (size_t)(end - comma));
    return closing != end - 1 && !memchr(comma, '(', (size_t)(closing - comma)) &&
           memchr(closing, '(', (size_t)(end - closing)) && !memchr(comma, '"', (size_t)(closing - comma));
}

/* A line that is not a pair is one field, which is empty for a spreadsheet's empty row. */
static seep_status split_pair(seep_context *context, const char **text, seep_record *record)
{
    const char *start = skip_blanks(*text, '\0');
    *text = strchrnul(start, '\n');
    const char *end = drop_blanks(start, *text), *comma = pair_comma(start, end);
    if (!comma || closes_early(comma, end))
        return add_part(context, record, start, start + strspn(start, ",;") == end ? start : end);
    SEEP_TRY(add_part(context, record, start + 1, comma));
    return add_part(context, record, comma + 1, end - 1);
}

seep_status seep_record_split(seep_context *context, const char *text, size_t size, char separator,
                              seep_record *record)
{
    SEEP_TRY(SEEP_RESERVE(context, &record->texts, size + 1));
    record->fields.count = record->texts.count = 0;
    record->lines = 1;
    record->open_quote = false;
    const char *end = text;
    SEEP_TRY(separator == SEEP_SEPARATOR_PAIR ? split_pair(context, &end, record)
                                              : split_fields(context, &end, separator, record));
    record->bytes = (size_t)(end - text) + (*end == '\n');
    return SEEP_OK;
}

void seep_record_free(seep_context *context, seep_record *record)
{
    seep_free(context, record->fields.items);
    seep_free(context, record->texts.items);
    *record = (seep_record){0};
}
