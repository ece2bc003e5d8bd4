#include "base/buffer.h"

#include "base/numbers.h"

#include <endian.h>
#include <stdio.h>
#include <string.h>

void seep_buffer_free(seep_buffer *buffer)
{
    seep_free(buffer->context, buffer->data);
    *buffer = (seep_buffer){.context = buffer->context};
}

void seep_buffer_clear(seep_buffer *buffer)
{
    buffer->size = 0;
    if (buffer->data)
        buffer->data[0] = '\0';
}

const char *seep_buffer_text(const seep_buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

/* Lengthens the buffer, and returns the new part or NULL. */
static char *extend(seep_buffer *buffer, size_t size)
{
    if (buffer->status != SEEP_OK)
        return NULL;
    const size_t wanted = buffer->size + size + 1;
    if (wanted > buffer->capacity &&
        !seep_vector_grow(buffer->context, &buffer->data, &buffer->capacity, wanted, 1)) {
        buffer->status = SEEP_ERROR_LIMIT;
        return NULL;
    }
    char *room = buffer->data + buffer->size;
    buffer->size += size;
    room[size] = '\0';
    return room;
}

void seep_buffer_add(seep_buffer *buffer, const void *bytes, size_t size)
{
    char *room = extend(buffer, size);
    if (room && size > 0)
        memcpy(room, bytes, size);
}

void seep_buffer_print_list(seep_buffer *buffer, const char *format, va_list arguments)
{
    va_list measured;
    va_copy(measured, arguments);
    const int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    char *room = length > 0 ? extend(buffer, (size_t)length) : NULL;
    if (room)
        (void)vsnprintf(room, (size_t)length + 1, format, arguments);
}

void seep_buffer_print(seep_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    seep_buffer_print_list(buffer, format, arguments);
    va_end(arguments);
}

void seep_buffer_add_u64(seep_buffer *buffer, uint64_t value)
{
    const uint64_t little = htole64(value);
    seep_buffer_add(buffer, &little, sizeof little);
}

void seep_buffer_add_real(seep_buffer *buffer, double value)
{
    seep_buffer_add_u64(buffer, (uint64_t)seep_real_to_bits(value));
}

void seep_buffer_add_array(seep_buffer *buffer, const void *items, size_t count, size_t size)
{
    seep_buffer_add_u64(buffer, count);
    seep_buffer_add(buffer, items, count * size);
}

const void *seep_cursor_take(seep_cursor *cursor, size_t size)
{
    if (cursor->status == SEEP_OK && size > cursor->size)
        cursor->status = seep_fail(cursor->context, SEEP_ERROR_INPUT, "the data ends too soon");
    if (cursor->status != SEEP_OK)
        return NULL;
    const char *taken = cursor->data;
    cursor->data += size;
    cursor->size -= size;
    return taken;
}

uint64_t seep_cursor_u64(seep_cursor *cursor)
{
    uint64_t little = 0;
    const void *bytes = seep_cursor_take(cursor, sizeof little);
    if (bytes)
        memcpy(&little, bytes, sizeof little);
    return le64toh(little);
}

double seep_cursor_real(seep_cursor *cursor)
{
    return seep_real_from_bits((int64_t)seep_cursor_u64(cursor));
}

void *seep_cursor_array(seep_cursor *cursor, size_t *count, size_t size)
{
    const uint64_t stated = seep_cursor_u64(cursor);
    const void *bytes = seep_cursor_take(cursor, stated > SIZE_MAX / size ? SIZE_MAX : stated * size);
    void *items = bytes ? seep_allocate(cursor->context, stated, size) : NULL;
    if (bytes && !items)
        cursor->status = SEEP_ERROR_LIMIT;
    *count = items ? stated : 0;
    return items ? memcpy(items, bytes, stated * size) : NULL;
}
