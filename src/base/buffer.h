/* Text and binary data that are built piece by piece, and a cursor that reads binary data back.
 *
 * Both remember their first failure and do nothing after it, so a run of calls needs one check at its end. */
#ifndef SEEP_BASE_BUFFER_H
#define SEEP_BASE_BUFFER_H

#include "base/memory.h"

/* Start with {.context = context}. A zero byte always follows the data, once there is any. */
typedef struct seep_buffer {
    seep_context *context; /* borrowed */
    char *data;
    size_t size, capacity;
    seep_status status;
} seep_buffer;

void seep_buffer_free(seep_buffer *buffer);
void seep_buffer_clear(seep_buffer *buffer);
const char *seep_buffer_text(const seep_buffer *buffer); /* never NULL */
void seep_buffer_add(seep_buffer *buffer, const void *bytes, size_t size);
void seep_buffer_print(seep_buffer *buffer, const char *format, ...) SEEP_PRINTF(2, 3);
void seep_buffer_print_list(seep_buffer *buffer, const char *format, va_list arguments) SEEP_PRINTF(2, 0);

/* Numbers are little-endian. An array is its count, then its bytes as they lie in memory. */
void seep_buffer_add_u64(seep_buffer *buffer, uint64_t value);
void seep_buffer_add_real(seep_buffer *buffer, double value);
void seep_buffer_add_array(seep_buffer *buffer, const void *items, size_t count, size_t size);

typedef struct seep_cursor {
    seep_context *context; /* borrowed */
    const char *data;      /* borrowed */
    size_t size;           /* what is left */
    seep_status status;    /* SEEP_ERROR_INPUT once the data ran out */
} seep_cursor;

/* After a failure these give NULL and 0. */
const void *seep_cursor_take(seep_cursor *cursor, size_t size);
uint64_t seep_cursor_u64(seep_cursor *cursor);
double seep_cursor_real(seep_cursor *cursor);
void *seep_cursor_array(seep_cursor *cursor, size_t *count, size_t size); /* a copy, for seep_free */

#define SEEP_BUFFER_ADD_VECTOR(buffer, vector) \
    seep_buffer_add_array(buffer, (vector)->items, (vector)->count, sizeof *(vector)->items)
#define SEEP_CURSOR_VECTOR(cursor, vector)                                                   \
    ((vector)->items = seep_cursor_array(cursor, &(vector)->count, sizeof *(vector)->items), \
     (vector)->capacity = (vector)->count)

#endif
