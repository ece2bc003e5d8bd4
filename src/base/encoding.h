/* Turns text as people save it into UTF-8 with \n line ends, a piece at a time.
 *
 * UTF-16 and UTF-32 are told by their byte-order mark or their zero bytes. Anything else is UTF-8, in which a
 * byte that fits no sequence is read as Windows-1252. That covers Latin-1, and in any other code page it
 * keeps different words different. */
#ifndef SEEP_BASE_ENCODING_H
#define SEEP_BASE_ENCODING_H

#include "base/buffer.h"

/* Start with {.name = name}. */
typedef struct seep_decoder {
    const char *name; /* of the file, for errors; borrowed */
    uint32_t unit;    /* bytes in a code unit; 0 until the first piece */
    bool big_endian;
    bool after_return;
} seep_decoder;

/* Appends the text to `into`, and fails if it is binary data. Unless the piece is the last, it may end in
 * part of a character: *used says how many bytes were read, and the rest must start the next piece. */
seep_status seep_decode(seep_decoder *decoder, const void *bytes, size_t size, bool last, seep_buffer *into,
                        size_t *used);

/* The character at the start of valid UTF-8, and its length in bytes. */
uint32_t seep_character_at(const char *text, size_t *length);

/* Drops what is left of characters that were cut in two, as "%.80s" may cut them. */
void seep_drop_split_characters(char *text);

/* The ASCII character for a full-width form, a minus sign or a curly apostrophe; any other as it is. */
uint32_t seep_plain_character(uint32_t character);

/* Whether a character shows as nothing but room on its line: a space of any width, or a tab. */
bool seep_is_blank(uint32_t character);

#endif
