/* Users' names and labels, made safe for where they are going. Each function adds valid UTF-8: a byte that is
 * not part of a character becomes U+FFFD. */
#ifndef SEEP_REPORT_ESCAPE_H
#define SEEP_REPORT_ESCAPE_H

#include "base/buffer.h"

void seep_add_valid(seep_buffer *out, const char *text);

/* For one line of a terminal: a control character becomes a space. */
void seep_add_printable(seep_buffer *out, const char *text);

/* For the text or a quoted attribute of HTML or SVG. Line ends and tabs are the only controls that stay. */
void seep_add_markup(seep_buffer *out, const char *text);

/* The same, but past `most` characters the text ends in an ellipsis. */
void seep_add_short_markup(seep_buffer *out, const char *text, size_t most);

#endif
