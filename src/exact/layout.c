/* Gives each variable its bits, by a linear scan over the lifetimes. */
#include "exact/layout.h"

enum { WORD_BITS = 64 };

typedef struct allocator {
    seep_context *context;
    const seep_program *program;
    seep_bitfield *fields;
    SEEP_VECTOR(uint64_t) taken;
    size_t first_roomy;          /* words before it are not worth searching */
    uint32_t *starting, *ending; /* by instruction: lists, of storage + 1 */
    uint32_t *next_start, *next_end;
} allocator;

static uint64_t ones(uint32_t bits)
{
    return bits >= WORD_BITS ? UINT64_MAX : (UINT64_C(1) << bits) - 1;
}

static uint32_t elements_of(const seep_variable *variable)
{
    return variable->array == SEEP_NONE ? 1 : variable->length;
}

/* The lowest run of `bits` free bits, or WORD_BITS. */
static uint32_t find_gap(uint64_t taken, uint32_t bits)
{
    uint64_t starts = ~taken;
    for (uint32_t found = 1; found < bits && starts;) {
        const uint32_t step = SEEP_MIN(found, bits - found);
        starts &= starts >> step;
        found += step;
    }
    return starts ? (uint32_t)__builtin_ctzll(starts) : WORD_BITS;
}

/* An array that fits one word lies in one; a longer one starts a run of new words. */
static seep_status place(allocator *self, uint32_t storage)
{
    const seep_variable *variable = &self->program->variables.items[storage];
    const uint32_t bits = seep_range_bits(variable->range), count = elements_of(variable);
    const bool fits = (uint64_t)bits * count <= WORD_BITS;
    size_t word = fits ? self->first_roomy : self->taken.count;
    uint32_t shift = WORD_BITS;
    while (bits > 0 && word < self->taken.count &&
           (shift = find_gap(self->taken.items[word], bits * count)) == WORD_BITS)
        word++;
    if (word > self->first_roomy + WORD_BITS)
        self->first_roomy = word - WORD_BITS;
    shift %= WORD_BITS;
    for (uint32_t i = 0; i < count; i++, shift += bits) {
        if (shift + bits > WORD_BITS) {
            word++;
            shift = 0;
        }
        if (word == self->taken.count)
            SEEP_TRY(SEEP_PUSH(self->context, &self->taken, 0));
        self->fields[storage + i] = (seep_bitfield){(uint32_t)word, shift, ones(bits), variable->range.low};
        self->taken.items[word] |= ones(bits) << shift;
    }
    return SEEP_OK;
}

static void release(allocator *self, uint32_t storage)
{
    const uint32_t count = elements_of(&self->program->variables.items[storage]);
    for (const seep_bitfield *field = &self->fields[storage]; field < &self->fields[storage + count]; field++)
        self->taken.items[field->word] &= ~(field->mask << field->shift);
    self->first_roomy = SEEP_MIN(self->first_roomy, (size_t)self->fields[storage].word);
}

static seep_status allocate(allocator *self)
{
    const seep_program *program = self->program;
    SEEP_TRY(SEEP_NEW(self->context, self->starting, program->code.count));
    SEEP_TRY(SEEP_NEW(self->context, self->ending, program->code.count));
    SEEP_TRY(SEEP_NEW(self->context, self->next_start, program->variables.count));
    SEEP_TRY(SEEP_NEW(self->context, self->next_end, program->variables.count));
    SEEP_TRY(SEEP_PUSH(self->context, &self->taken, 0));
    for (uint32_t i = (uint32_t)program->secrets.count; i < program->variables.count; i++) {
        const seep_variable *variable = &program->variables.items[i];
        if (variable->first == SEEP_NONE || seep_storage_of(program, i) != i)
            continue;
        self->next_start[i] = self->starting[variable->first];
        self->next_end[i] = self->ending[variable->last];
        self->starting[variable->first] = self->ending[variable->last] = i + 1;
    }
    for (size_t pc = 0; pc < program->code.count; pc++) {
        for (uint32_t i = self->starting[pc]; i > 0; i = self->next_start[i - 1])
            SEEP_TRY(place(self, i - 1));
        for (uint32_t i = self->ending[pc]; i > 0; i = self->next_end[i - 1])
            release(self, i - 1);
    }
    return SEEP_OK;
}

seep_status seep_layout_fields(seep_context *context, const seep_program *program, seep_layout *layout)
{
    SEEP_TRY(SEEP_NEW(context, layout->fields, program->variables.count));
    allocator self = {.context = context, .program = program, .fields = layout->fields};
    const seep_status status = allocate(&self);
    layout->words = (uint32_t)self.taken.count;
    seep_free(context, self.taken.items);
    seep_free(context, self.starting);
    seep_free(context, self.ending);
    seep_free(context, self.next_start);
    seep_free(context, self.next_end);
    return status;
}

void seep_layout_free(seep_context *context, seep_layout *layout)
{
    seep_free(context, layout->fields);
    seep_free(context, layout->station_at);
    seep_free(context, layout->following);
    seep_free(context, layout->stations.items);
    seep_free(context, layout->live.items);
    *layout = (seep_layout){0};
}

int64_t seep_station_value(const seep_layout *layout, const seep_station *station, const uint64_t *state,
                           uint32_t variable)
{
    const seep_bitfield field = layout->fields[variable];
    size_t low = 0, high = station->width;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const uint32_t word = layout->live.items[station->first_live + middle].word;
        if (word == field.word)
            return seep_bitfield_get(field, state[middle]);
        if (word < field.word)
            low = middle + 1;
        else
            high = middle;
    }
    return field.low;
}
