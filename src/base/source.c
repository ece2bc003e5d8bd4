#include "base/source.h"

/* How many characters an excerpt shows on each side of the place. At four bytes each, they fit. */
enum { EXCERPT_SIDE = 60 };

static bool starts_character(char byte)
{
    return ((unsigned char)byte & 0xC0U) != 0x80U;
}

uint32_t seep_source_line(const seep_source *source, uint32_t place)
{
    uint32_t line = 1;
    for (size_t i = 0; i < place && i < source->length; i++)
        line += source->text[i] == '\n';
    return line;
}

void seep_source_locate(seep_context *context, const seep_source *source, uint32_t place)
{
    const char *at = source->text + SEEP_MIN((size_t)place, source->length), *first = at;
    uint32_t before = 0;
    for (const char *c = at; c > source->text && c[-1] != '\n'; c--)
        if (starts_character(c[-1]) && ++before <= EXCERPT_SIDE)
            first = c - 1;
    seep_place_error(context, source->name, seep_source_line(source, place), before + 1);

    seep_error *error = &context->error;
    error->caret = SEEP_MIN(before, (uint32_t)EXCERPT_SIDE);
    size_t length = 0, shown = 0;
    for (const char *c = first; *c != '\0' && *c != '\n' && length + 1 < sizeof error->excerpt; c++) {
        if (starts_character(*c) && ++shown > (size_t)2 * EXCERPT_SIDE)
            break;
        const bool control = (unsigned char)*c < ' ' || *c == '\x7f';
        error->excerpt[length++] = (char)(control ? ' ' : *c);
    }
    error->excerpt[length] = '\0';
}
