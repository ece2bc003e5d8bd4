#include "base/table.h"

#include "base/numbers.h"

enum { FIRST_SIZE = 16, CACHED_SIZE = 1 << 15, MOST_ENTRIES = 1 << 30 };

typedef bool matches_fn(const void *table, uint32_t id, const void *key, size_t length);

static uint32_t id_in(uint64_t slot)
{
    return (uint32_t)slot - 1; /* SEEP_NONE for a free slot */
}

/* The slot that holds the key, or the free one where it belongs. */
static inline uint64_t *probe(const seep_slots *index, uint32_t hash, matches_fn *matches, const void *table,
                              const void *key, size_t length)
{
    for (size_t at = hash & (index->size - 1);; at = (at + 1) & (index->size - 1)) {
        uint64_t *slot = &index->slots[at];
        if (*slot == 0 || (*slot >> 32U == hash && matches(table, id_in(*slot), key, length)))
            return slot;
    }
}

static uint32_t occupy(uint64_t *slot, uint32_t hash, size_t id)
{
    *slot = (uint64_t)hash << 32U | (id + 1);
    return (uint32_t)id;
}

static seep_status grow(seep_context *context, seep_slots *index, size_t count)
{
    if (count >= MOST_ENTRIES)
        return seep_fail(context, SEEP_ERROR_LIMIT, "%s needs a table of more than %d entries",
                         context->phase, MOST_ENTRIES);
    seep_slots grown = {.size = index->size ? 2 * index->size : FIRST_SIZE};
    SEEP_TRY(SEEP_NEW(context, grown.slots, grown.size));
    for (size_t i = 0; i < index->size; i++) {
        if (index->slots[i] == 0)
            continue;
        size_t at = (index->slots[i] >> 32U) & (grown.size - 1);
        while (grown.slots[at] != 0)
            at = (at + 1) & (grown.size - 1);
        grown.slots[at] = index->slots[i];
    }
    seep_free(context, index->slots);
    *index = grown;
    return SEEP_OK;
}

/* Keeps the index at most half full once one more entry is in. While it fits the cache, a collision costs
 * more than the space, and it is kept emptier. */
static inline seep_status make_room(seep_context *context, seep_slots *index, size_t count)
{
    const size_t slots_each = index->size < CACHED_SIZE ? 8 : 2;
    return slots_each * (count + 1) <= index->size ? SEEP_OK : grow(context, index, count);
}

static uint32_t hash_words(const uint64_t *key, size_t width)
{
    uint64_t hash = 1;
    for (size_t i = 0; i < width; i++)
        hash = seep_hash_step(hash, key[i]);
    return (uint32_t)hash;
}

static bool key_matches(const void *table, uint32_t id, const void *key, size_t width)
{
    const uint64_t *held = seep_keys_at(table, id), *sought = key;
    for (size_t i = 0; i < width; i++)
        if (held[i] != sought[i])
            return false;
    return true;
}

seep_status seep_keys_add(seep_context *context, seep_keys *keys, const uint64_t *key, uint32_t *id)
{
    SEEP_TRY(make_room(context, &keys->index, keys->count));
    const uint32_t hash = hash_words(key, keys->width);
    uint64_t *slot = probe(&keys->index, hash, key_matches, keys, key, keys->width);
    if (*slot != 0) {
        *id = id_in(*slot);
        return SEEP_OK;
    }
    SEEP_TRY(SEEP_RESERVE(context, &keys->words, keys->words.count + keys->width + 1));
    for (size_t i = 0; i < keys->width; i++)
        keys->words.items[keys->words.count++] = key[i];
    *id = occupy(slot, hash, keys->count++);
    return SEEP_OK;
}

uint32_t seep_keys_find(const seep_keys *keys, const uint64_t *key)
{
    if (keys->count == 0)
        return SEEP_NONE;
    return id_in(*probe(&keys->index, hash_words(key, keys->width), key_matches, keys, key, keys->width));
}

void seep_keys_free(seep_context *context, seep_keys *keys)
{
    seep_free(context, keys->words.items);
    seep_free(context, keys->index.slots);
    *keys = (seep_keys){.width = keys->width};
}

/* A word that tells apart texts of one length below 8. Its pieces overlap, which saves a loop. */
static inline uint64_t short_word(const char *text, size_t length)
{
    uint32_t first = 0, last = 0;
    if (length >= sizeof first) {
        memcpy(&first, text, sizeof first);
        memcpy(&last, text + length - sizeof last, sizeof last);
    } else if (length > 0) {
        first = (uint32_t)(uint8_t)text[0] << 8U | (uint8_t)text[length / 2];
        last = (uint8_t)text[length - 1];
    }
    return (uint64_t)first << 32U | last;
}

static inline uint32_t hash_text(const char *text, size_t length)
{
    uint64_t hash = length, word = 0;
    for (; length >= sizeof word; text += sizeof word, length -= sizeof word) {
        memcpy(&word, text, sizeof word);
        hash = seep_hash_step(hash, word);
    }
    return (uint32_t)seep_hash_step(hash, short_word(text, length));
}

static bool label_matches(const void *table, uint32_t id, const void *text, size_t length)
{
    const seep_labels *labels = table;
    const char *held = labels->texts.items[id];
    if (labels->lengths.items[id] != length)
        return false;
    return length < sizeof(uint64_t) ? short_word(held, length) == short_word(text, length)
                                     : memcmp(held, text, length) == 0;
}

seep_status seep_labels_add(seep_context *context, seep_labels *labels, const char *text, size_t length,
                            uint32_t *id)
{
    SEEP_TRY(make_room(context, &labels->index, labels->texts.count));
    const uint32_t hash = hash_text(text, length);
    uint64_t *slot = probe(&labels->index, hash, label_matches, labels, text, length);
    if (*slot != 0) {
        *id = id_in(*slot);
        return SEEP_OK;
    }
    const char *copy = seep_arena_copy(context, &labels->arena, text, length);
    if (!copy)
        return SEEP_ERROR_LIMIT;
    SEEP_TRY(SEEP_RESERVE(context, &labels->lengths, labels->texts.count + 1));
    SEEP_TRY(SEEP_PUSH(context, &labels->texts, copy));
    labels->lengths.items[labels->lengths.count++] = length;
    *id = occupy(slot, hash, labels->texts.count - 1);
    return SEEP_OK;
}

uint32_t seep_labels_find(const seep_labels *labels, const char *text, size_t length)
{
    if (labels->texts.count == 0)
        return SEEP_NONE;
    return id_in(*probe(&labels->index, hash_text(text, length), label_matches, labels, text, length));
}

void seep_labels_free(seep_context *context, seep_labels *labels)
{
    seep_free(context, labels->texts.items);
    seep_free(context, labels->lengths.items);
    seep_free(context, labels->index.slots);
    seep_arena_free(context, &labels->arena);
    *labels = (seep_labels){0};
}
