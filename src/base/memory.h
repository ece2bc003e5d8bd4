/* Allocation that counts against the context's memory limit, and growable arrays on top of it.
 *
 * Running out, whether of the limit or of the machine, is SEEP_ERROR_LIMIT. */
#ifndef SEEP_BASE_MEMORY_H
#define SEEP_BASE_MEMORY_H

#include "base/context.h"

/* Zeroed room for `count` items, aligned as by malloc; a count of 0 is fine. On failure, records the error
 * and returns NULL. */
void *seep_allocate(seep_context *context, size_t count, size_t size);

/* As realloc: new room is not zeroed, and on failure `memory` stays valid. */
void *seep_reallocate(seep_context *context, void *memory, size_t count, size_t size);

/* `context` is NULL for memory that has outlived the call that allocated it. */
void seep_free(seep_context *context, void *memory);

/* A safe share of what the machine, the cgroup and the process's resource limits allow. */
size_t seep_default_memory_limit(void);

/* Points `pointer` at `count` zeroed items, and yields a status. */
#define SEEP_NEW(context, pointer, count) \
    (((pointer) = seep_allocate(context, count, sizeof *(pointer))) ? SEEP_OK : SEEP_ERROR_LIMIT)

/* A growable array. All zero is empty; seep_free(context, vector.items) releases it. */
#define SEEP_VECTOR(type)       \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* `items` is the address of a vector's pointer. For the macros below. */
bool seep_vector_grow(seep_context *context, void *items, size_t *capacity, size_t wanted, size_t size);

/* Each yields a status, and evaluates `vector` and `wanted` more than once. A pushed value must not be read
 * through a pointer into the same vector. */
#define SEEP_RESERVE(context, vector, wanted)                                                           \
    ((wanted) <= (vector)->capacity || seep_vector_grow(context, &(vector)->items, &(vector)->capacity, \
                                                        wanted, sizeof *(vector)->items)                \
         ? SEEP_OK                                                                                      \
         : SEEP_ERROR_LIMIT)
#define SEEP_PUSH(context, vector, ...)                                                   \
    (SEEP_RESERVE(context, vector, (vector)->count + 1) == SEEP_OK                        \
         ? ((vector)->items[(vector)->count] = (__VA_ARGS__), (vector)->count++, SEEP_OK) \
         : SEEP_ERROR_LIMIT)

/* Points `item` at each item in turn. An empty vector may hold a null pointer, to which C forbids adding 0.
 */
#define SEEP_FOR_EACH(type, item, vector) \
    for (type *item = (vector)->items; (vector)->count && item < (vector)->items + (vector)->count; item++)

/* Many small allocations that are released together. All zero is empty. */
typedef struct seep_arena {
    struct seep_arena_block *last;
    size_t used, capacity; /* of the last block */
} seep_arena;

/* Zeroed and aligned as by malloc. These record the error and return NULL on failure. */
void *seep_arena_allocate(seep_context *context, seep_arena *arena, size_t size);
char *seep_arena_copy(seep_context *context, seep_arena *arena, const char *text, size_t length);
void seep_arena_free(seep_context *context, seep_arena *arena);

#endif
