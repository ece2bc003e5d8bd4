#include "base/memory.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MEBIBYTE = 1 << 20, FIRST_CAPACITY = 8, ARENA_BLOCK = 16 << 10, LARGE_BLOCK = 4 << 20 };

/* Stands before each allocation, so that freeing can give the bytes back to the limit. */
typedef struct header {
    alignas(max_align_t) size_t bytes;
} header;

struct seep_arena_block {
    struct seep_arena_block *previous;
    alignas(max_align_t) unsigned char bytes[];
};

static void give_back(seep_context *context, size_t bytes)
{
    if (context)
        context->memory_used -= SEEP_MIN(bytes, context->memory_used);
}

/* The bytes to ask the system for, or 0 if the limit does not allow them in place of `held`. */
static size_t admit(seep_context *context, size_t count, size_t size, size_t held)
{
    size_t bytes = 0;
    const size_t others = context->memory_used - SEEP_MIN(held, context->memory_used);
    if (!__builtin_mul_overflow(count, size, &bytes) &&
        !__builtin_add_overflow(bytes, sizeof(header), &bytes) && others <= context->memory_limit &&
        bytes <= context->memory_limit - others)
        return bytes;
    seep_record_error(context, SEEP_ERROR_LIMIT,
                      "%s needs more than the memory limit of %.4g MiB (--max-memory)", context->phase,
                      (double)context->memory_limit / MEBIBYTE);
    return 0;
}

/* Large tables spend much of their time on page faults and misses in the TLB. The advice covers whole pages
 * round the block, since a mapping that is advised in part can no longer grow in place. */
static void ask_for_huge_pages(header *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t lead = (uintptr_t)block % (uintptr_t)sysconf(_SC_PAGESIZE);
    (void)madvise((char *)block - lead, lead + bytes, MADV_HUGEPAGE);
#else
    (void)block;
    (void)bytes;
#endif
}

static void *account(seep_context *context, header *block, size_t bytes, size_t held)
{
    if (!block) {
        seep_record_error(context, SEEP_ERROR_LIMIT, "the system is out of memory during %s", context->phase);
        return NULL;
    }
    if (bytes >= LARGE_BLOCK)
        ask_for_huge_pages(block, bytes);
    give_back(context, held);
    context->memory_used += bytes;
    block->bytes = bytes;
    return block + 1;
}

void *seep_allocate(seep_context *context, size_t count, size_t size)
{
    const size_t bytes = admit(context, count, size, 0);
    return bytes ? account(context, calloc(1, bytes), bytes, 0) : NULL;
}

void *seep_reallocate(seep_context *context, void *memory, size_t count, size_t size)
{
    header *block = memory ? (header *)memory - 1 : NULL;
    const size_t held = block ? block->bytes : 0;
    const size_t bytes = admit(context, count, size, held);
    return bytes ? account(context, realloc(block, bytes), bytes, held) : NULL;
}

void seep_free(seep_context *context, void *memory)
{
    if (!memory)
        return;
    header *block = (header *)memory - 1;
    give_back(context, block->bytes);
    free(block);
}

bool seep_vector_grow(seep_context *context, void *items, size_t *capacity, size_t wanted, size_t size)
{
    const size_t ample = SEEP_MAX(*capacity + *capacity / 2, (size_t)FIRST_CAPACITY);
    const size_t grown = SEEP_MAX(wanted, ample);
    void *memory = NULL;
    memcpy(&memory, items, sizeof memory);
    memory = seep_reallocate(context, memory, grown, size);
    if (!memory)
        return false;
    memcpy(items, &memory, sizeof memory);
    *capacity = grown;
    return true;
}

static void *arena_take(seep_context *context, seep_arena *arena, size_t size, size_t alignment)
{
    size_t start = (arena->used + alignment - 1) & ~(alignment - 1);
    if (!arena->last || start > arena->capacity || size > arena->capacity - start) {
        const size_t capacity = SEEP_MAX(size, (size_t)ARENA_BLOCK);
        struct seep_arena_block *block = seep_allocate(context, capacity / sizeof *block + 2, sizeof *block);
        if (!block)
            return NULL;
        block->previous = arena->last;
        *arena = (seep_arena){.last = block, .capacity = capacity};
        start = 0;
    }
    arena->used = start + size;
    return arena->last->bytes + start;
}

void *seep_arena_allocate(seep_context *context, seep_arena *arena, size_t size)
{
    return arena_take(context, arena, size, alignof(max_align_t));
}

char *seep_arena_copy(seep_context *context, seep_arena *arena, const char *text, size_t length)
{
    char *copy = arena_take(context, arena, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

void seep_arena_free(seep_context *context, seep_arena *arena)
{
    while (arena->last) {
        struct seep_arena_block *previous = arena->last->previous;
        seep_free(context, arena->last);
        arena->last = previous;
    }
    *arena = (seep_arena){0};
}
