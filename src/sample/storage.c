#include "sample/storage.h"

#include "sample/control.h"

/* Long columns spread the cost of a call, and short ones fit a cache. */
enum { FIRST_CACHE_BYTES = 32 << 10, FIRST_CACHE_LEAST_LANES = 1024, SECOND_CACHE_BYTES = 512 << 10 };

/* Lists are linked through the numbers of columns, and end in 0. */
typedef struct tenancy {
    uint32_t slot;
    uint32_t next_born, next_dead; /* at the same step */
    uint32_t next_vacated;         /* of the same width */
} tenancy;

typedef struct allocator {
    seep_draft *draft;
    tenancy *tenancies;            /* by column */
    uint32_t *born, *dead;         /* by step */
    uint32_t vacated[SEEP_WIDTHS]; /* dead columns whose slots are free, the latest first */
    SEEP_VECTOR(seep_slot) slots;
    uint64_t live; /* a bit for each tracked slot */
} allocator;

/* A column that crosses the edge of a loop lives through all of it. */
static void extend_life(const seep_draft *draft, seep_column *column)
{
    const seep_loop *loops = draft->loops.items;
    const uint32_t first = column->first, last = column->last;
    for (uint32_t i = draft->mentions.items[last].loop; i != SEEP_NONE && loops[i].start >= first;
         i = loops[i].parent)
        column->last = loops[i].end;
    for (uint32_t i = draft->mentions.items[first].loop; i != SEEP_NONE && loops[i].end < last;
         i = loops[i].parent)
        column->first = loops[i].start;
}

static void list_lives(allocator *state)
{
    for (uint32_t i = 1; i < state->draft->columns.count; i++) {
        seep_column *column = &state->draft->columns.items[i];
        if (column->first == SEEP_NONE)
            continue;
        extend_life(state->draft, column);
        state->tenancies[i].next_born = state->born[column->first];
        state->tenancies[i].next_dead = state->dead[column->last];
        state->born[column->first] = state->dead[column->last] = i;
    }
}

static uint64_t bit_of(uint32_t slot)
{
    return slot < SEEP_TRACKED_SLOTS ? UINT64_C(1) << slot : 0;
}

static seep_status move_in(allocator *state, uint32_t number)
{
    const seep_column *column = &state->draft->columns.items[number];
    const uint32_t former = state->vacated[column->width];
    uint32_t slot = (uint32_t)state->slots.count;
    if (former && column->rows == 1) {
        slot = state->tenancies[former].slot;
        state->vacated[column->width] = state->tenancies[former].next_vacated;
    } else {
        SEEP_TRY(SEEP_PUSH(state->draft->context, &state->slots,
                           (seep_slot){.width = column->width, .rows = column->rows}));
    }
    state->tenancies[number].slot = slot;
    state->live |= bit_of(slot);
    return SEEP_OK;
}

static void move_out(allocator *state, uint32_t number)
{
    const seep_column *column = &state->draft->columns.items[number];
    state->live &= ~bit_of(state->tenancies[number].slot);
    if (column->rows == 1) {
        state->tenancies[number].next_vacated = state->vacated[column->width];
        state->vacated[column->width] = number;
    }
}

/* No kernel's `out` shares a slot with an operand that dies there: some read their operands twice. */
static seep_status choose_slots(allocator *state)
{
    seep_draft *draft = state->draft;
    for (size_t step = 0; step < draft->steps.count; step++) {
        for (uint32_t i = state->born[step]; i; i = state->tenancies[i].next_born)
            SEEP_TRY(move_in(state, i));
        if (draft->steps.items[step].kernel == seep_control_test)
            draft->loops.items[draft->steps.items[step].y].live = state->live;
        for (uint32_t i = state->dead[step]; i; i = state->tenancies[i].next_dead)
            move_out(state, i);
    }
    return SEEP_OK;
}

static void count_live_rows(const seep_draft *draft, const seep_machine *machine)
{
    const size_t tracked = SEEP_MIN(machine->slot_count, (size_t)SEEP_TRACKED_SLOTS);
    uint64_t untracked_rows = 0;
    for (size_t slot = tracked; slot < machine->slot_count; slot++)
        untracked_rows += machine->slots[slot].rows;
    for (size_t i = 0; i < draft->loops.count; i++) {
        seep_loop *loop = &draft->loops.items[i];
        loop->live_rows = untracked_rows;
        for (size_t slot = 0; slot < tracked; slot++)
            loop->live_rows += (loop->live >> slot & 1U) * machine->slots[slot].rows;
    }
}

static size_t choose_capacity(const seep_machine *machine)
{
    size_t lane_bytes = 0, lanes = SEEP_MOST_LANES;
    for (size_t i = 0; i < machine->slot_count; i++)
        lane_bytes += (size_t)machine->slots[i].rows << (unsigned)machine->slots[i].width;
    while (lanes > FIRST_CACHE_LEAST_LANES && lanes * lane_bytes > FIRST_CACHE_BYTES)
        lanes /= 2;
    while (lanes > SEEP_GROUP && lanes * lane_bytes > SECOND_CACHE_BYTES)
        lanes /= 2;
    return lanes;
}

static void *carve(unsigned char **room, size_t bytes)
{
    void *piece = *room;
    *room += bytes;
    return piece;
}

static seep_status allocate_columns(seep_context *context, seep_arena *arena, seep_machine *machine)
{
    const size_t capacity = machine->capacity, widest = seep_row_bytes(capacity, SEEP_64);
    const size_t flag_bytes = seep_row_bytes(capacity, SEEP_8),
                 pair_bytes = seep_row_bytes(capacity, SEEP_32);
    size_t bytes = SEEP_LINE + 2 * widest + flag_bytes + pair_bytes;
    for (size_t i = 0; i < machine->slot_count; i++)
        bytes += machine->slots[i].rows * seep_row_bytes(capacity, machine->slots[i].width);
    unsigned char *room = seep_arena_allocate(context, arena, bytes);
    if (!room)
        return SEEP_ERROR_LIMIT;
    room += SEEP_LINE - (uintptr_t)room % SEEP_LINE;
    machine->noise = carve(&room, widest);
    machine->totals = carve(&room, widest);
    machine->flags = carve(&room, flag_bytes);
    machine->pairs = carve(&room, pair_bytes);
    for (size_t i = 0; i < machine->slot_count; i++)
        machine->slots[i].bytes =
            carve(&room, machine->slots[i].rows * seep_row_bytes(capacity, machine->slots[i].width));
    return SEEP_OK;
}

static void bind_steps(const allocator *state, const seep_machine *machine)
{
    for (size_t i = 0; i < state->draft->steps.count; i++) {
        seep_step *step = &state->draft->steps.items[i];
        const seep_mentions *mentions = &state->draft->mentions.items[i];
        void **const pointers[SEEP_STEP_COLUMNS] = {&step->out, &step->a, &step->b, &step->c};
        for (size_t k = 0; k < SEEP_STEP_COLUMNS; k++) {
            if (mentions->columns[k] == 0)
                continue;
            const seep_slot *slot = &machine->slots[state->tenancies[mentions->columns[k]].slot];
            *pointers[k] = slot->bytes + mentions->rows[k] * seep_row_bytes(machine->capacity, slot->width);
        }
    }
}

static seep_status assign(allocator *state, seep_arena *arena, seep_machine *machine)
{
    seep_draft *draft = state->draft;
    SEEP_TRY(SEEP_NEW(draft->context, state->tenancies, draft->columns.count));
    SEEP_TRY(SEEP_NEW(draft->context, state->born, draft->steps.count));
    SEEP_TRY(SEEP_NEW(draft->context, state->dead, draft->steps.count));
    list_lives(state);
    SEEP_TRY(choose_slots(state));

    machine->slot_count = state->slots.count;
    machine->slots = seep_arena_allocate(draft->context, arena, machine->slot_count * sizeof *machine->slots);
    if (!machine->slots)
        return SEEP_ERROR_LIMIT;
    for (size_t i = 0; i < machine->slot_count; i++)
        machine->slots[i] = state->slots.items[i];
    count_live_rows(draft, machine);
    machine->capacity = choose_capacity(machine);
    SEEP_TRY(allocate_columns(draft->context, arena, machine));
    bind_steps(state, machine);
    return SEEP_OK;
}

seep_status seep_assign_storage(seep_draft *draft, seep_arena *arena, seep_machine *machine)
{
    allocator state = {.draft = draft};
    const seep_status status = assign(&state, arena, machine);
    seep_free(draft->context, state.tenancies);
    seep_free(draft->context, state.born);
    seep_free(draft->context, state.dead);
    seep_free(draft->context, state.slots.items);
    return status;
}
