#include "base/encoding.h"

#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    LAST_CHARACTER = 0x10FFFF,
    LONGEST_CHARACTER = 4, /* in bytes, in every encoding */
    SNIFFED_BYTES = 512,
    BATCH_BYTES = 2048
};

/* Where Windows-1252 departs from Latin-1: the bytes from 0x80 to 0x9F. */
static const uint16_t WINDOWS_1252[32] = {0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                          0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
                                          0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                          0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

static bool is_surrogate(uint32_t character)
{
    return character >= 0xD800 && character <= 0xDFFF;
}

/* The length of the sequence, or 0 if it is not valid. */
static size_t read_utf8(const uint8_t *bytes, size_t size, uint32_t *character)
{
    static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    const size_t length = 1U + (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (length == 1 || length > size || bytes[0] >= 0xF8)
        return 0;
    uint32_t value = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0U) != 0x80U)
            return 0;
        value = value << 6U | (bytes[i] & 0x3FU);
    }
    if (value < LEAST[length] || value > LAST_CHARACTER || is_surrogate(value))
        return 0;
    *character = value;
    return length;
}

static uint32_t read_unit(const seep_decoder *decoder, const uint8_t *bytes)
{
    uint32_t value = 0;
    for (uint32_t i = 0; i < decoder->unit; i++)
        value = value << 8U | bytes[decoder->big_endian ? i : decoder->unit - 1 - i];
    return value;
}

static size_t read_character(const seep_decoder *decoder, const uint8_t *bytes, size_t size,
                             uint32_t *character)
{
    if (decoder->unit == 1) {
        const size_t length = read_utf8(bytes, size, character);
        if (length == 0 && bytes[0] >= 0x80 && bytes[0] < 0xA0)
            *character = WINDOWS_1252[bytes[0] - 0x80];
        return SEEP_MAX(length, 1);
    }
    *character = REPLACEMENT;
    if (size < decoder->unit)
        return size;
    const uint32_t first = read_unit(decoder, bytes);
    const uint32_t second = decoder->unit == 2 && size >= 4 ? read_unit(decoder, bytes + 2) : 0;
    if (first >> 10U == 0xD800U >> 10U && second >> 10U == 0xDC00U >> 10U) {
        *character = 0x10000 + ((first & 0x3FFU) << 10U | (second & 0x3FFU));
        return 4;
    }
    if (!is_surrogate(first) && first <= LAST_CHARACTER)
        *character = first;
    return decoder->unit;
}

static size_t write_utf8(uint32_t character, uint8_t *bytes)
{
    const size_t length = 1U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);

    for (size_t i = length - 1; i > 0; i--, character >>= 6U)
        bytes[i] = (uint8_t)(0x80U | (character & 0x3FU));
    bytes[0] = (uint8_t)(length == 1 ? character : 0xFF00U >> length | character);
    return length;
}

/* Text in wide units starts with a mark, or holds no zero unit and a good share of ASCII. */
static bool fits(const seep_decoder *decoder, const uint8_t *bytes, size_t size)
{
    const size_t units = SEEP_MIN(size, SNIFFED_BYTES) / decoder->unit;
    if (units > 0 && read_unit(decoder, bytes) == BYTE_ORDER_MARK)
        return true;
    size_t plain = 0;
    for (size_t i = 0; i < units; i++) {
        const uint32_t value = read_unit(decoder, bytes + i * decoder->unit);
        if (value < '\t' || value > LAST_CHARACTER)
            return false;
        plain += value < 0x80;
    }
    return 4 * plain > units;
}

static void choose_encoding(seep_decoder *decoder, const uint8_t *bytes, size_t size)
{
    for (decoder->unit = 4; decoder->unit > 1; decoder->unit /= 2)
        for (int order = 0; order < 2; order++) {
            decoder->big_endian = order == 1;
            if (fits(decoder, bytes, size))
                return;
        }
}

/* Copies whole words at the start that are ASCII and need no change, and returns how many bytes they are. */
static size_t copy_plain(const uint8_t *bytes, size_t size, uint8_t *out)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    size_t length = 0;
    for (uint64_t word = 0; length + sizeof word <= size; length += sizeof word) {
        memcpy(&word, bytes + length, sizeof word);
        /* A byte's top bit is set if it is beyond ASCII, zero, or a carriage return. */
        if ((word | (word - ones) | ((word ^ ('\r' * ones)) - ones)) & (0x80 * ones))
            break;
        memcpy(out + length, &word, sizeof word);
    }
    return length;
}

/* Writes an ASCII character, with CR and CR LF as LF, and returns how many bytes count. It has no branch. */
static inline size_t write_ascii(uint32_t character, bool *after_return, uint8_t *out)
{
    const size_t length = (size_t)(character != '\n') | (size_t) !*after_return;
    *out = (uint8_t)(character == '\r' ? '\n' : character);
    *after_return = character == '\r';
    return length;
}

/* Decodes the ASCII at the start of `size` bytes, in units of 1 or 2. Returns how many bytes that was. */
static inline size_t decode_ascii(seep_decoder *decoder, size_t unit, const uint8_t *bytes, size_t size,
                                  uint8_t *out, size_t *written)
{
    const size_t low = unit == 2 && decoder->big_endian;
    size_t at = 0, length = *written;
    bool after_return = decoder->after_return;
    for (; at + unit <= size; at += unit) {
        const uint32_t character = bytes[at + low] | (unit == 2 ? (uint32_t)bytes[at + !low] << 8U : 0);
        if (character - 1 >= 0x7F)
            break;
        length += write_ascii(character, &after_return, out + length);
    }
    decoder->after_return = after_return;
    *written = length;
    return at;
}

static size_t write_normalised(seep_decoder *decoder, uint32_t character, uint8_t *out)
{
    if (character < 0x80)
        return write_ascii(character, &decoder->after_return, out);
    decoder->after_return = false;
    const bool ends_line = character == 0x85 || character == 0x2028 || character == 0x2029;
    /* Files that were joined have a mark in the middle. */
    return character == BYTE_ORDER_MARK ? 0 : write_utf8(ends_line ? '\n' : character, out);
}

/* Decodes the characters that start between *at and `end`, which is at most BATCH_BYTES on. Returns false at
 * a zero character. */
static bool decode_batch(seep_decoder *decoder, const uint8_t *bytes, size_t size, size_t end, size_t *at,
                         seep_buffer *into)
{
    uint8_t out[LONGEST_CHARACTER * BATCH_BYTES];
    size_t written = 0, place = *at;
    while (place < end) {
        if (decoder->unit == 1) {
            const size_t plain =
                decoder->after_return ? 0 : copy_plain(bytes + place, end - place, out + written);
            place += plain;
            written += plain;
            place += decode_ascii(decoder, 1, bytes + place, end - place, out, &written);
        } else if (decoder->unit == 2) {
            place += decode_ascii(decoder, 2, bytes + place, end - place, out, &written);
        }
        if (place == end)
            break;
        uint32_t character = 0;
        place += read_character(decoder, bytes + place, size - place, &character);
        if (character == 0)
            return false;
        written += write_normalised(decoder, character, out + written);
    }
    seep_buffer_add(into, out, written);
    *at = place;
    return true;
}

seep_status seep_decode(seep_decoder *decoder, const void *bytes, size_t size, bool last, seep_buffer *into,
                        size_t *used)
{
    const size_t end = last ? size : size - SEEP_MIN(size, LONGEST_CHARACTER - 1);
    if (decoder->unit == 0 && end > 0)
        choose_encoding(decoder, bytes, size);
    for (*used = 0; *used < end;)
        if (!decode_batch(decoder, bytes, size, SEEP_MIN(end, *used + BATCH_BYTES), used, into))
            return seep_fail_in(into->context, decoder->name, 0,
                                "this is a binary file, not text; save it as plain text, or unpack it first");
    return into->status;
}

uint32_t seep_character_at(const char *text, size_t *length)
{
    uint32_t character = 0;
    const size_t read = read_utf8((const uint8_t *)text, LONGEST_CHARACTER, &character);
    *length = SEEP_MAX(read, 1);
    return character;
}

void seep_drop_split_characters(char *text)
{
    char *kept = text;
    while (*text != '\0') {
        uint32_t character = 0;
        const size_t length = read_utf8((const uint8_t *)text, LONGEST_CHARACTER, &character);
        memmove(kept, text, length);
        kept += length;
        text += SEEP_MAX(length, 1);
    }
    *kept = '\0';
}

uint32_t seep_plain_character(uint32_t character)
{
    if (character >= 0xFF01 && character <= 0xFF5E)
        return character - 0xFF01 + '!';
    if (character == 0x2212 || (character >= 0x2010 && character <= 0x2013))
        return '-';
    return character == 0x2019 ? '\'' : character;
}

bool seep_is_blank(uint32_t character)
{
    enum { DOS_END_OF_FILE = 0x1A };
    if (character < 0x80)
        return character == ' ' || character == '\t' || character == '\v' || character == '\f' ||
               character == DOS_END_OF_FILE;
    return character == 0xA0 || (character >= 0x2000 && character <= 0x200B) || character == 0x202F ||
           character == 0x205F || character == 0x2060 || character == 0x3000;
}
