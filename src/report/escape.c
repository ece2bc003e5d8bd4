#include "report/escape.h"

#include <string.h>

/* What to write in place of a character; NULL keeps it. */
typedef const char *replacement_fn(uint32_t character);

/* The length of the character that starts `text`, or 0 if it is not valid UTF-8. */
static size_t decode(const char *text, uint32_t *character)
{
    static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *character = bytes[0];
    if (bytes[0] < 0x80U)
        return 1;
    if (bytes[0] < 0xC0U || bytes[0] > 0xF4U)
        return 0;
    const size_t length = 2U + (bytes[0] >= 0xE0U) + (bytes[0] >= 0xF0U);
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0U) != 0x80U)
            return 0;
        code = code << 6U | (bytes[i] & 0x3FU);
    }
    *character = code;
    const bool surrogate = code >= 0xD800U && code <= 0xDFFFU;
    return code >= LEAST[length] && code <= 0x10FFFFU && !surrogate ? length : 0;
}

static void add_replacing(seep_buffer *out, const char *text, size_t most, replacement_fn *replace)
{
    for (size_t shown = 1; *text; shown++) {
        uint32_t character = 0;
        const size_t length = decode(text, &character);
        const char *instead = length ? replace(character) : "\uFFFD";
        const char *next = text + SEEP_MAX(length, 1U);
        if (shown == most && *next) {
            seep_buffer_print(out, "\u2026");
            return;
        }
        seep_buffer_add(out, instead ? instead : text, instead ? strlen(instead) : length);
        text = next;
    }
}

static const char *nothing(uint32_t character)
{
    (void)character;
    return NULL;
}

static const char *controls(uint32_t character)
{
    return character < ' ' || (character >= 0x7FU && character < 0xA0U) ? " " : NULL;
}

static const char *markup(uint32_t character)
{
    switch (character) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    case '\n':
    case '\t':
        return NULL;
    default:
        return controls(character);
    }
}

void seep_add_valid(seep_buffer *out, const char *text)
{
    add_replacing(out, text, SIZE_MAX, nothing);
}

void seep_add_printable(seep_buffer *out, const char *text)
{
    add_replacing(out, text, SIZE_MAX, controls);
}

void seep_add_markup(seep_buffer *out, const char *text)
{
    add_replacing(out, text, SIZE_MAX, markup);
}

void seep_add_short_markup(seep_buffer *out, const char *text, size_t most)
{
    add_replacing(out, text, most, markup);
}
