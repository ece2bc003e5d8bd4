/* Tables that number distinct keys 0, 1, 2, ... in the order in which they are first seen. */
#ifndef SEEP_BASE_TABLE_H
#define SEEP_BASE_TABLE_H

#include "base/memory.h"

#define SEEP_NONE UINT32_MAX

/* The open-addressed index behind both tables. */
typedef struct seep_slots {
    uint64_t *slots; /* half a hash above an id + 1; 0 is free */
    size_t size;     /* a power of two, or 0 */
} seep_slots;

/* Keys of `width` words. Start with {.width = width}; a width of 0 is fine. */
typedef struct seep_keys {
    size_t width, count;
    SEEP_VECTOR(uint64_t) words;
    seep_slots index;
} seep_keys;

/* The key is new if *id is the count before the call. */
seep_status seep_keys_add(seep_context *context, seep_keys *keys, const uint64_t *key, uint32_t *id);
uint32_t seep_keys_find(const seep_keys *keys, const uint64_t *key); /* or SEEP_NONE */
void seep_keys_free(seep_context *context, seep_keys *keys);         /* leaves it empty and usable */

static inline const uint64_t *seep_keys_at(const seep_keys *keys, size_t id)
{
    return keys->words.items + id * keys->width;
}

/* Strings, which hold no zero byte. All zero is empty. */
typedef struct seep_labels {
    SEEP_VECTOR(const char *) texts; /* by id; terminated, and they never move */
    SEEP_VECTOR(size_t) lengths;     /* by id */
    seep_arena arena;
    seep_slots index;
} seep_labels;

seep_status seep_labels_add(seep_context *context, seep_labels *labels, const char *text, size_t length,
                            uint32_t *id);
uint32_t seep_labels_find(const seep_labels *labels, const char *text, size_t length); /* or SEEP_NONE */
void seep_labels_free(seep_context *context, seep_labels *labels);

#endif
