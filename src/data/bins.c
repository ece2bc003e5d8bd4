#include "data/bins.h"

#include "base/bounds.h"
#include "base/numbers.h"
#include "data/counter.h"
#include "data/labels.h"

#include <stdlib.h>

enum { MOST_LEVELS = 4096, FEWEST_LEVELS = 64, LEVELS_PER_BIN = 16, FRACTION_BITS = 52 };

/* A value's code is its bits, arranged so that codes sort as numbers do. No finite number has a code this
 * high, which leaves room for the ids of labels. */
static const uint64_t LABEL_CODES = UINT64_C(0xFFF) << FRACTION_BITS, SIGN = UINT64_C(1) << 63U;

/* One column of the output. A level is the code of a rounded value. */
typedef struct axis {
    uint32_t dropped_bits;
    seep_counter levels;         /* their counts are 0 until the bins are settled */
    SEEP_VECTOR(double) borders; /* the least value of each bin */
} axis;

struct seep_bins {
    seep_sheet *sheet;
    const seep_column_list *columns;
    size_t count, most_levels;
    axis *axes;
    seep_labels words;
    seep_counter cells; /* a key is a secret, then a code for each column */
    uint64_t *key;
};

typedef struct level {
    double value;
    uint64_t count;
} level;

static uint64_t code_of(double value)
{
    const uint64_t bits = (uint64_t)seep_real_to_bits(value == 0 ? 0 : value);
    return bits & SIGN ? ~bits : bits | SIGN;
}

static double value_of(uint64_t code)
{
    return seep_real_from_bits((int64_t)(code & SIGN ? code ^ SIGN : ~code));
}

static uint64_t round_down(const axis *along, uint64_t code)
{
    return code >= LABEL_CODES ? code : code >> along->dropped_bits << along->dropped_bits;
}

seep_status seep_bins_new(seep_sheet *sheet, const seep_column_list *columns, uint64_t count,
                          seep_bins **bins)
{
    if (count < 2 || count > SEEP_MOST_LABELS)
        return seep_fail(sheet->context, SEEP_ERROR_INPUT, "--bins takes a number from 2 to %d",
                         SEEP_MOST_LABELS);
    SEEP_TRY(SEEP_NEW(sheet->context, *bins, 1));
    seep_bins *self = *bins;
    /* The cells can number the product of the columns' levels. */
    const size_t levels = columns->count == 1 ? MOST_LEVELS : FEWEST_LEVELS;
    *self = (seep_bins){.sheet = sheet,
                        .columns = columns,
                        .count = count,
                        .most_levels = SEEP_MAX(levels, LEVELS_PER_BIN * count),
                        .cells.keys.width = 1 + columns->count};
    SEEP_TRY(SEEP_NEW(sheet->context, self->axes, columns->count));
    for (size_t i = 0; i < columns->count; i++)
        self->axes[i].levels.keys.width = 1;
    return SEEP_NEW(sheet->context, self->key, 1 + columns->count);
}

void seep_bins_free(seep_bins *bins)
{
    if (!bins)
        return;
    seep_context *context = bins->sheet->context;
    for (size_t i = 0; bins->axes && i < bins->columns->count; i++) {
        seep_counter_free(context, &bins->axes[i].levels);
        seep_free(context, bins->axes[i].borders.items);
    }
    seep_labels_free(context, &bins->words);
    seep_counter_free(context, &bins->cells);
    seep_free(context, bins->axes);
    seep_free(context, bins->key);
    seep_free(context, bins);
}

/* Rounds the codes in a counter again. Word `first` of a key lies along the first of `axes`, and so on. */
static seep_status recount(seep_bins *self, seep_counter *counter, const axis *axes, size_t first)
{
    seep_context *context = self->sheet->context;
    seep_counter old = *counter;
    seep_status status = SEEP_OK;
    *counter = (seep_counter){.keys.width = old.keys.width};
    for (size_t id = 0; id < old.counts.count && status == SEEP_OK; id++) {
        const uint64_t *key = seep_keys_at(&old.keys, id);
        for (size_t i = 0; i < old.keys.width; i++)
            self->key[i] = i < first ? key[i] : round_down(&axes[i - first], key[i]);
        status = seep_counter_add(context, counter, self->key, old.counts.items[id]);
    }
    seep_counter_free(context, &old);
    return status;
}

static seep_status coarsen(seep_bins *self)
{
    bool changed = false;
    for (axis *along = self->axes; along < self->axes + self->columns->count; along++)
        while (along->levels.counts.count > self->most_levels && along->dropped_bits < FRACTION_BITS) {
            along->dropped_bits++;
            changed = true;
            SEEP_TRY(recount(self, &along->levels, along, 0));
        }
    return changed ? recount(self, &self->cells, self->axes, 1) : SEEP_OK;
}

static seep_status count_levels(seep_bins *self, const uint64_t *cell, uint64_t count)
{
    for (size_t i = 0; i < self->columns->count; i++)
        if (cell[1 + i] < LABEL_CODES)
            SEEP_TRY(seep_counter_add(self->sheet->context, &self->axes[i].levels, &cell[1 + i], count));
    return SEEP_OK;
}

seep_status seep_bins_add(seep_bins *bins, uint64_t secret, uint64_t count)
{
    seep_sheet *sheet = bins->sheet;
    bins->key[0] = secret;
    for (size_t i = 0; i < bins->columns->count; i++) {
        const size_t column = bins->columns->items[i];
        double value = 0;
        bool is_number = false;
        uint32_t word = 0;
        SEEP_TRY(seep_sheet_try_number(sheet, column, &value, &is_number));
        if (!is_number)
            SEEP_TRY(seep_sheet_add_label(sheet, &bins->words, sheet->cells[column], &word));
        bins->key[1 + i] = is_number ? round_down(&bins->axes[i], code_of(value)) : LABEL_CODES | word;
    }
    const size_t known = bins->cells.counts.count;
    SEEP_TRY(seep_counter_add(sheet->context, &bins->cells, bins->key, count));
    if (bins->cells.counts.count == known)
        return SEEP_OK;
    SEEP_TRY(count_levels(bins, bins->key, 0));
    return coarsen(bins);
}

static int compare_levels(const void *first, const void *second)
{
    const double a = ((const level *)first)->value, b = ((const level *)second)->value;
    return (a > b) - (a < b);
}

/* Where one value fills several quantiles, their centres move aside to the values next to it. */
static void place_borders(axis *along, const level *levels, size_t count, size_t bins)
{
    double total = 0, below = 0;
    for (size_t i = 0; i < count; i++)
        total += (double)levels[i].count;
    size_t centre = 0, previous = 0, start = 0;
    for (size_t bin = 0; bin < bins; bin++) {
        const double quantile = total * ((double)bin + 0.5) / (double)bins;
        while (centre < count - bins + bin &&
               (below + (double)levels[centre].count < quantile || (bin > 0 && centre == previous)))
            below += (double)levels[centre++].count;
        if (bin > 0) {
            const double middle = levels[previous].value / 2 + levels[centre].value / 2;
            for (start = previous + 1; start < centre && levels[start].value < middle;)
                start++;
        }
        along->borders.items[along->borders.count++] = levels[start].value;
        previous = centre;
    }
}

static seep_status settle_axis(seep_bins *self, axis *along)
{
    seep_context *context = self->sheet->context;
    const size_t count = along->levels.counts.count, bins = SEEP_MIN(self->count, count);
    level *levels = NULL;
    SEEP_TRY(SEEP_RESERVE(context, &along->borders, bins));
    SEEP_TRY(SEEP_NEW(context, levels, count));
    for (size_t i = 0; i < count; i++)
        levels[i] = (level){value_of(*seep_keys_at(&along->levels.keys, i)), along->levels.counts.items[i]};
    qsort(levels, count, sizeof *levels, compare_levels);
    place_borders(along, levels, count, bins);
    seep_free(context, levels);
    return SEEP_OK;
}

/* A label in a column of numbers, or NULL. */
static const char *find_stray_word(const seep_bins *self)
{
    for (size_t cell = 0; cell < self->cells.counts.count; cell++)
        for (size_t i = 0; i < self->columns->count; i++) {
            const uint64_t code = seep_keys_at(&self->cells.keys, cell)[1 + i];
            if (code >= LABEL_CODES && self->axes[i].borders.count > 0)
                return self->words.texts.items[code - LABEL_CODES];
        }
    return NULL;
}

seep_status seep_bins_settle(seep_bins *bins)
{
    for (size_t cell = 0; cell < bins->cells.counts.count; cell++)
        SEEP_TRY(count_levels(bins, seep_keys_at(&bins->cells.keys, cell), bins->cells.counts.items[cell]));
    bool any_number = false;
    for (size_t i = 0; i < bins->columns->count; i++) {
        SEEP_TRY(settle_axis(bins, &bins->axes[i]));
        any_number = any_number || bins->axes[i].borders.count > 0;
    }
    if (!any_number)
        return seep_sheet_fail_whole(
            bins->sheet, "--bins groups numbers, and the outputs, such as '%.80s', are not numbers",
            bins->words.texts.items[0]);
    const char *stray = find_stray_word(bins);
    return stray ? seep_sheet_note(
                       bins->sheet,
                       "outputs that are not numbers, such as '%.80s', each count as a value of their own",
                       stray)
                 : SEEP_OK;
}

size_t seep_bins_cell_count(const seep_bins *bins)
{
    return bins->cells.counts.count;
}

static size_t bin_of(const axis *along, double value)
{
    size_t low = 0, high = along->borders.count;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(along->borders.items[middle] <= value ? &low : &high) = middle;
    }
    return low;
}

seep_status seep_bins_cell(seep_bins *bins, size_t cell, uint64_t *secret, seep_buffer *output,
                           uint64_t *count)
{
    const uint64_t *key = seep_keys_at(&bins->cells.keys, cell);
    *secret = key[0];
    *count = bins->cells.counts.items[cell];
    seep_buffer_clear(output);
    for (size_t i = 0; i < bins->columns->count; i++) {
        if (key[1 + i] >= LABEL_CODES) {
            seep_label_add_part(output, i, bins->words.texts.items[key[1 + i] - LABEL_CODES]);
            continue;
        }
        const size_t bin = bin_of(&bins->axes[i], value_of(key[1 + i]));
        seep_buffer_print(output, "%sbin %zu from %g", i > 0 ? "," : "", bin + 1,
                          bins->axes[i].borders.items[bin]);
    }
    return output->status;
}
