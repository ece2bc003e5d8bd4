/* Values for Jansson. Each function returns a new reference, or NULL if memory ran out. */
#ifndef SEEP_REPORT_JSON_H
#define SEEP_REPORT_JSON_H

#include "base/buffer.h"

#include <jansson.h>

/* A string from any bytes; null if `text` is NULL. */
json_t *seep_json_text(const char *text);

/* Null unless the value is finite. */
json_t *seep_json_real(double value);

/* Adds a value and a line end, with every digit of each number, and releases the value, which may be NULL.
 * `flags` are those of json_dumps. */
seep_status seep_json_add(seep_buffer *out, json_t *value, size_t flags);

#endif
