/* Every table starts sparse. Once it has seen enough keys to pay for it, one with short keys also gets a byte
 * for each possible key, and from then on the sparse part takes only what overflows those bytes. */
#include "sample/counts.h"

#include "sample/sparse.h"

enum {
    WORD_BITS = 64,
    MOST_DENSE_BITS = 26,
    CELLS_PER_KEY = 16, /* mapping and scanning this many cells costs about as much as hashing one key */
    MOST_SHARED_KEYS = 1 << 14,
    CHUNK = sizeof(uint64_t) /* cells that a scan looks at together, and that share a key in a small table */
};

struct seep_counts {
    seep_context *context;
    seep_field *fields;
    size_t field_count;
    uint64_t *key;  /* scratch */
    uint64_t *used; /* for each word of a key, the bits that fields take */
    seep_sparse sparse;
    uint8_t *cells;    /* NULL until the table turns dense */
    size_t cell_count; /* a multiple of CHUNK; 0 if it never will */
    /* Few keys follow each other often, and each would wait for the last to be stored. So in a small table a
     * key has a whole chunk, whose cells take turns. */
    bool shared;
    uint64_t seen; /* additions since the last drain */
};

/* Fills words from the first, and splits no field. Returns how many words that takes. */
static size_t place_fields(seep_field *fields, const seep_range *ranges, size_t count)
{
    uint32_t word = 0, taken = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t bits = seep_range_bits(ranges[i]);
        if (taken + bits > WORD_BITS) {
            word++;
            taken = 0;
        }
        taken += bits;
        fields[i] = (seep_field){.range = ranges[i], .word = word};
    }
    taken = 0;
    for (size_t i = count; i-- > 0;) {
        const uint32_t bits = seep_range_bits(ranges[i]);
        if (i + 1 < count && fields[i].word != fields[i + 1].word)
            taken = 0;
        fields[i].shift = bits ? taken : 0;
        taken += bits;
    }
    return (size_t)word + 1;
}

static seep_status set_up(seep_counts *counts, const seep_range *ranges)
{
    SEEP_TRY(SEEP_NEW(counts->context, counts->fields, counts->field_count));
    const size_t width = place_fields(counts->fields, ranges, counts->field_count);
    counts->sparse.width = width;
    SEEP_TRY(SEEP_NEW(counts->context, counts->key, width));
    SEEP_TRY(SEEP_NEW(counts->context, counts->used, width));
    for (size_t i = 0; i < counts->field_count; i++)
        counts->used[counts->fields[i].word] |= seep_field_mask(&counts->fields[i])
                                                << counts->fields[i].shift;
    if (width == 1 && counts->used[0] >> (unsigned)MOST_DENSE_BITS == 0) {
        const size_t keys = (size_t)counts->used[0] + 1;
        counts->shared = keys <= MOST_SHARED_KEYS;
        counts->cell_count = counts->shared ? keys * CHUNK : keys;
    }
    return SEEP_OK;
}

seep_status seep_counts_new(seep_context *context, const seep_range *ranges, size_t fields,
                            seep_counts **counts)
{
    seep_counts *made = NULL;
    SEEP_TRY(SEEP_NEW(context, made, 1));
    *made = (seep_counts){.context = context, .field_count = fields};
    const seep_status status = set_up(made, ranges);
    if (status == SEEP_OK)
        *counts = made;
    else
        seep_counts_free(made);
    return status;
}

void seep_counts_free(seep_counts *counts)
{
    if (!counts)
        return;
    seep_context *context = counts->context;
    seep_sparse_free(context, &counts->sparse);
    seep_free(context, counts->cells);
    seep_free(context, counts->used);
    seep_free(context, counts->key);
    seep_free(context, counts->fields);
    seep_free(context, counts);
}

size_t seep_counts_width(const seep_counts *counts)
{
    return counts->sparse.width;
}

size_t seep_counts_fields(const seep_counts *counts)
{
    return counts->field_count;
}

const seep_field *seep_counts_layout(const seep_counts *counts)
{
    return counts->fields;
}

static uint64_t distance_in(const uint64_t *key, const seep_field *field)
{
    return key[field->word] >> field->shift & seep_field_mask(field);
}

void seep_counts_unpack(const seep_counts *counts, const uint64_t *key, int64_t *tuple)
{
    for (size_t i = 0; i < counts->field_count; i++)
        tuple[i] = (int64_t)((uint64_t)counts->fields[i].range.low + distance_in(key, &counts->fields[i]));
}

bool seep_counts_admits(const seep_counts *counts, const uint64_t *key)
{
    for (size_t word = 0; word < counts->sparse.width; word++)
        if (key[word] & ~counts->used[word])
            return false;
    for (size_t i = 0; i < counts->field_count; i++)
        if (distance_in(key, &counts->fields[i]) > seep_range_span(counts->fields[i].range))
            return false;
    return true;
}

/* The cells only save time, so they may take no more than a quarter of the memory that is left. */
static seep_status consider_cells(seep_counts *counts, size_t additions)
{
    seep_context *context = counts->context;
    counts->seen += additions;
    if (counts->cells || counts->cell_count == 0 || counts->seen < counts->cell_count / CELLS_PER_KEY ||
        context->memory_used + 4 * counts->cell_count > context->memory_limit)
        return SEEP_OK;
    return SEEP_NEW(context, counts->cells, counts->cell_count);
}

static seep_status out_of_range(const seep_counts *counts)
{
    return seep_fail(counts->context, SEEP_ERROR_SYSTEM,
                     "internal error: a counted value is outside its range");
}

static seep_status spill(seep_counts *counts, uint8_t *cell, uint64_t key)
{
    *cell = 1;
    return seep_sparse_add(counts->context, &counts->sparse, &key, 1, UINT8_MAX);
}

/* Takes at most CHUNK keys, and reads them all before it writes a cell. Otherwise some processors hold each
 * read until they know where the last write went. Inlined, so that each use gets code of its own. */
static inline __attribute__((always_inline)) seep_status
add_group(seep_counts *counts, uint8_t *cells, size_t cells_per_key, const uint64_t *keys, size_t count)
{
    uint64_t group[CHUNK], bits = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        group[i] = keys[i];
        bits |= group[i];
    }
    if (bits > counts->used[0])
        return out_of_range(counts);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) {
        uint8_t *cell = &cells[group[i] * cells_per_key + i % cells_per_key];
        if (__builtin_expect(++*cell == 0, 0))
            SEEP_TRY(spill(counts, cell, keys[i]));
    }
    return SEEP_OK;
}

static inline __attribute__((always_inline)) seep_status
add_to_cells(seep_counts *counts, size_t cells_per_key, const uint64_t *keys, size_t count)
{
    uint8_t *cells = counts->cells;
    size_t done = 0;
    for (; done + CHUNK <= count; done += CHUNK)
        SEEP_TRY(add_group(counts, cells, cells_per_key, keys + done, CHUNK));
    for (; done < count; done++)
        SEEP_TRY(add_group(counts, cells, cells_per_key, keys + done, 1));
    return SEEP_OK;
}

seep_status seep_counts_add_keys(seep_counts *counts, const uint64_t *keys, size_t count)
{
    SEEP_TRY(consider_cells(counts, count));
    if (!counts->cells)
        return seep_sparse_add(counts->context, &counts->sparse, keys, count, 1);
    return counts->shared ? add_to_cells(counts, CHUNK, keys, count) : add_to_cells(counts, 1, keys, count);
}

seep_status seep_counts_add(seep_counts *counts, const int64_t *tuple, uint64_t count)
{
    memset(counts->key, 0, counts->sparse.width * sizeof *counts->key);
    for (size_t i = 0; i < counts->field_count; i++) {
        const seep_field *field = &counts->fields[i];
        if (!seep_range_holds(field->range, tuple[i]))
            return out_of_range(counts);
        counts->key[field->word] |= ((uint64_t)tuple[i] - (uint64_t)field->range.low) << field->shift;
    }
    if (count <= 1)
        return seep_counts_add_keys(counts, counts->key, (size_t)count);
    return seep_sparse_add(counts->context, &counts->sparse, counts->key, 1, count);
}

static uint64_t chunk_at(const uint8_t *cells)
{
    uint64_t chunk = 0;
    memcpy(&chunk, cells, sizeof chunk);
    return chunk;
}

static size_t filled_cells(const seep_counts *counts)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX, low_bits = ones * INT8_MAX;
    size_t filled = 0;
    for (size_t start = 0; start < counts->cell_count; start += CHUNK) {
        const uint64_t chunk = chunk_at(counts->cells + start);
        const uint64_t flags = (((chunk & low_bits) + low_bits) | chunk) >> 7U & ones;
        filled += (size_t)(flags * ones >> 56U);
    }
    return filled;
}

/* Writes the records of a chunk that is not empty, and returns their number. Empty cells are written too and
 * then overwritten, which takes one spare record. */
static size_t list_chunk(const seep_counts *counts, size_t start, uint64_t *records)
{
    const uint8_t *cells = counts->cells;
    if (counts->shared) {
        records[0] = start / CHUNK;
        records[1] = 0;
        for (size_t cell = start; cell < start + CHUNK; cell++)
            records[1] += cells[cell];
        return 1;
    }
    size_t count = 0;
    for (size_t key = start; key < start + CHUNK; key++) {
        records[2 * count] = key;
        records[2 * count + 1] = cells[key];
        count += cells[key] != 0;
    }
    return count;
}

static seep_status drain_cells(seep_counts *counts, seep_tally *tally)
{
    uint64_t *words = seep_reallocate(counts->context, NULL, filled_cells(counts) + 1, 2 * sizeof *words);
    if (!words)
        return SEEP_ERROR_LIMIT;
    uint8_t *cells = counts->cells;
    size_t count = 0;
    for (size_t start = 0, end = counts->cell_count; start < end; start += CHUNK) {
        if (chunk_at(cells + start) == 0)
            continue;
        count += list_chunk(counts, start, words + 2 * count);
        memset(cells + start, 0, CHUNK);
    }
    *tally = (seep_tally){.width = 1, .count = count, .words = words};
    return SEEP_OK;
}

/* Moves the counts of keys that `tally` has already, and leaves the others in `more`. A cell that overflowed
 * is never empty, so this mostly saves a merge. */
static void absorb(seep_tally *tally, seep_tally *more)
{
    size_t left = 0;
    for (size_t from = 0, to = 0; from < more->count; from++) {
        const uint64_t *record = seep_tally_key(more, from);
        while (to < tally->count && *seep_tally_key(tally, to) < *record)
            to++;
        if (to < tally->count && *seep_tally_key(tally, to) == *record)
            tally->words[2 * to + 1] += record[1];
        else
            memmove(more->words + 2 * left++, record, 2 * sizeof *record);
    }
    more->count = left;
}

seep_status seep_counts_drain(seep_counts *counts, seep_tally *tally)
{
    counts->seen = 0;
    if (!counts->cells)
        return seep_sparse_drain(counts->context, &counts->sparse, tally);
    SEEP_TRY(drain_cells(counts, tally));
    seep_tally overflow = {0};
    seep_status status = seep_sparse_drain(counts->context, &counts->sparse, &overflow);
    absorb(tally, &overflow);
    if (overflow.count)
        status = seep_tally_merge(counts->context, tally, &overflow);
    seep_tally_free(counts->context, &overflow);
    if (status != SEEP_OK)
        seep_tally_free(counts->context, tally);
    return status;
}
