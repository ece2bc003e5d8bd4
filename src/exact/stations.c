/* Finds the stations, and by a backward pass on bit masks, which bits are live at each. */
#include "exact/layout.h"
#include "ir/passes.h"

typedef struct liveness {
    seep_context *context;
    const seep_program *program;
    seep_layout *layout;
    uint32_t *parents;
    uint32_t *split_until; /* by secret */
    uint64_t *now, *outputs;
    SEEP_VECTOR(uint64_t) stack; /* a mask for each open branch and loop */
    SEEP_VECTOR(uint64_t) heads; /* a mask for each loop, in the order in which a pass meets their ends */
    SEEP_VECTOR(size_t) open_loops;
    size_t loops_met;
    bool grew;
} liveness;

int64_t seep_needed_stride(const seep_instruction *instruction, bool left)
{
    if (seep_op_tests(instruction->op))
        return 0;
    const int64_t by = left && seep_is_constant(instruction->b) ? instruction->b.range.low : 0;
    if (by > 0 && instruction->op == SEEP_OP_DIVIDE)
        return by;
    return by > 0 && instruction->op == SEEP_OP_SHIFT_RIGHT ? INT64_C(1) << SEEP_MIN(by, 62) : 1;
}

/* Once a secret is split by value, the rest of that block reads it at no cost. */
static bool may_split(liveness *self, uint32_t pc, bool left)
{
    const seep_program *program = self->program;
    const seep_instruction *instruction = &program->code.items[pc];
    const uint32_t secret = (left ? instruction->a : instruction->b).variable, parent = self->parents[pc];
    if (secret >= program->secrets.count || pc < self->split_until[secret])
        return false;
    if (seep_needed_stride(instruction, left) == 1)
        self->split_until[secret] = parent == SEEP_NONE ? SEEP_NONE : program->code.items[parent].link;
    return true;
}

static bool needs_station(liveness *self, uint32_t pc)
{
    const seep_program *program = self->program;
    const seep_instruction *instruction = &program->code.items[pc];
    const bool left = may_split(self, pc, true), right = may_split(self, pc, false);
    return left || right || pc == 0 || pc + 1 == program->code.count || seep_op_draws(instruction->op) ||
           instruction->op == SEEP_OP_REPEAT || instruction->op == SEEP_OP_CUT ||
           (instruction->op == SEEP_OP_LOAD && instruction->link < program->secrets.count);
}

/* Leaves `station_at` 0 for a station, until it gets its number. */
static seep_status choose_stations(liveness *self)
{
    const seep_program *program = self->program;
    seep_layout *layout = self->layout;
    SEEP_TRY(seep_find_parents(self->context, program, &self->parents));
    SEEP_TRY(SEEP_NEW(self->context, self->split_until, program->secrets.count));
    SEEP_TRY(SEEP_NEW(self->context, layout->station_at, program->code.count));
    SEEP_TRY(SEEP_NEW(self->context, layout->following, program->code.count));
    for (uint32_t pc = 0; pc < program->code.count; pc++)
        layout->station_at[pc] = needs_station(self, pc) ? 0 : SEEP_NONE;
    for (uint32_t pc = (uint32_t)program->code.count; --pc > 0;)
        layout->following[pc - 1] = program->code.items[pc].op == SEEP_OP_END_IF ? layout->following[pc] : pc;
    return SEEP_OK;
}

static void mark(const liveness *self, uint64_t *mask, uint32_t variable, bool live)
{
    if (variable == SEEP_NONE || variable < self->program->secrets.count)
        return;
    const seep_bitfield field = self->layout->fields[variable];
    const uint64_t bits = field.mask << field.shift;
    mask[field.word] = live ? mask[field.word] | bits : mask[field.word] & ~bits;
}

static seep_status push_mask(liveness *self)
{
    const size_t words = self->layout->words;
    SEEP_TRY(SEEP_RESERVE(self->context, &self->stack, self->stack.count + words));
    memcpy(self->stack.items + self->stack.count, self->now, words * sizeof *self->now);
    self->stack.count += words;
    return SEEP_OK;
}

static seep_status enter_loop(liveness *self)
{
    const size_t words = self->layout->words, head = self->loops_met++ * words;
    SEEP_TRY(push_mask(self));
    SEEP_TRY(SEEP_PUSH(self->context, &self->open_loops, head));
    while (self->heads.count < head + words)
        SEEP_TRY(SEEP_PUSH(self->context, &self->heads, 0));
    memcpy(self->now, self->heads.items + head, words * sizeof *self->now);
    return SEEP_OK;
}

static void leave_loop(liveness *self)
{
    uint64_t *head = self->heads.items + self->open_loops.items[--self->open_loops.count];
    const size_t size = self->layout->words * sizeof *head;
    self->grew = self->grew || memcmp(head, self->now, size) != 0;
    memcpy(head, self->now, size);
}

/* At an ELSE, the other arm starts from what was live after both; at an IF or a WHILE, two ways meet. */
static void meet(liveness *self, bool swap)
{
    const size_t words = self->layout->words;
    uint64_t *other = self->stack.items + self->stack.count - words;
    for (size_t i = 0; i < words; i++) {
        const uint64_t now = self->now[i];
        self->now[i] = swap ? other[i] : now | other[i];
        other[i] = now;
    }
    self->stack.count -= swap ? 0 : words;
}

static seep_status step_back(liveness *self, const seep_instruction *instruction)
{
    const seep_op op = instruction->op;
    if (op == SEEP_OP_END_IF)
        return push_mask(self);
    if (op == SEEP_OP_REPEAT)
        return enter_loop(self);
    if (op == SEEP_OP_LOOP)
        leave_loop(self);
    if (op == SEEP_OP_IF || op == SEEP_OP_ELSE || op == SEEP_OP_WHILE)
        meet(self, op == SEEP_OP_ELSE);
    if (op == SEEP_OP_RETURN)
        memcpy(self->now, self->outputs, self->layout->words * sizeof *self->now);
    mark(self, self->now, instruction->result, false);
    mark(self, self->now, instruction->a.variable, true);
    mark(self, self->now, instruction->b.variable, true);
    for (int64_t i = instruction->a.range.low; op == SEEP_OP_LOAD && i <= instruction->a.range.high; i++)
        mark(self, self->now, instruction->link + (uint32_t)i, true);
    return SEEP_OK;
}

static seep_status record(liveness *self, uint32_t pc)
{
    seep_layout *layout = self->layout;
    seep_station station = {.pc = pc, .first_live = layout->live.count};
    for (uint32_t word = 0; word < layout->words; word++) {
        if (self->now[word] == 0)
            continue;
        SEEP_TRY(SEEP_PUSH(self->context, &layout->live, (seep_live_word){word, self->now[word]}));
        station.width++;
        station.bits += (uint32_t)__builtin_popcountll(self->now[word]);
    }
    layout->station_at[pc] = (uint32_t)layout->stations.count;
    return SEEP_PUSH(self->context, &layout->stations, station);
}

static seep_status find_stations(liveness *self)
{
    const seep_program *program = self->program;
    seep_layout *layout = self->layout;
    SEEP_TRY(choose_stations(self));
    SEEP_TRY(SEEP_NEW(self->context, self->now, layout->words));
    SEEP_TRY(SEEP_NEW(self->context, self->outputs, layout->words));
    for (size_t i = 0; i < program->outputs.count; i++)
        mark(self, self->outputs, program->outputs.items[i], true);
    do {
        self->grew = false;
        self->loops_met = layout->stations.count = layout->live.count = 0;
        for (uint32_t pc = (uint32_t)program->code.count; pc-- > 0;) {
            SEEP_TRY(step_back(self, &program->code.items[pc]));
            if (layout->station_at[pc] != SEEP_NONE)
                SEEP_TRY(record(self, pc));
        }
    } while (self->grew);
    return SEEP_OK;
}

seep_status seep_layout_stations(seep_context *context, const seep_program *program, seep_layout *layout)
{
    liveness self = {.context = context, .program = program, .layout = layout};
    const seep_status status = find_stations(&self);
    seep_free(context, self.parents);
    seep_free(context, self.split_until);
    seep_free(context, self.now);
    seep_free(context, self.outputs);
    seep_free(context, self.stack.items);
    seep_free(context, self.heads.items);
    seep_free(context, self.open_loops.items);
    return status;
}
