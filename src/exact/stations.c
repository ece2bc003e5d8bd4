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
    uint64_t *stack;      /* a mask for each open branch and loop */
    uint64_t *heads;      /* a mask for each loop, in the order in which a pass meets their ends */
    uint32_t *open_loops; /* their numbers in that order */
    size_t depth, loop_depth;
    uint32_t loops_met;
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

static void copy_mask(const liveness *self, uint64_t *to, const uint64_t *from)
{
    memcpy(to, from, self->layout->words * sizeof *to);
}

static void push_mask(liveness *self)
{
    copy_mask(self, self->stack + self->depth++ * self->layout->words, self->now);
}

static void enter_loop(liveness *self)
{
    self->open_loops[self->loop_depth++] = self->loops_met;
    push_mask(self);
    copy_mask(self, self->now, self->heads + (size_t)self->loops_met++ * self->layout->words);
}

static void leave_loop(liveness *self)
{
    uint64_t *head = self->heads + (size_t)self->open_loops[--self->loop_depth] * self->layout->words;
    self->grew = self->grew || memcmp(head, self->now, self->layout->words * sizeof *head) != 0;
    copy_mask(self, head, self->now);
}

/* At an ELSE, the other arm starts from what was live after both; at an IF or a WHILE, two ways meet. */
static void meet(liveness *self, bool swap)
{
    const size_t words = self->layout->words;
    uint64_t *other = self->stack + (self->depth - 1) * words;
    for (size_t i = 0; i < words; i++) {
        const uint64_t now = self->now[i];
        self->now[i] = swap ? other[i] : now | other[i];
        other[i] = now;
    }
    self->depth -= !swap;
}

static void step_back(liveness *self, const seep_instruction *instruction)
{
    const seep_op op = instruction->op;
    if (op == SEEP_OP_END_IF)
        push_mask(self);
    if (op == SEEP_OP_REPEAT)
        enter_loop(self);
    if (op == SEEP_OP_LOOP)
        leave_loop(self);
    if (op == SEEP_OP_IF || op == SEEP_OP_ELSE || op == SEEP_OP_WHILE)
        meet(self, op == SEEP_OP_ELSE);
    if (op == SEEP_OP_RETURN)
        copy_mask(self, self->now, self->outputs);
    mark(self, self->now, instruction->result, false);
    mark(self, self->now, instruction->a.variable, true);
    mark(self, self->now, instruction->b.variable, true);
    for (int64_t i = instruction->a.range.low; op == SEEP_OP_LOAD && i <= instruction->a.range.high; i++)
        mark(self, self->now, instruction->link + (uint32_t)i, true);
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

static seep_status allocate_masks(liveness *self)
{
    const size_t words = self->layout->words;
    size_t depth = 0, deepest = 0, loops = 0;
    for (size_t pc = 0; pc < self->program->code.count; pc++) {
        const seep_op op = self->program->code.items[pc].op;
        depth += op == SEEP_OP_IF || op == SEEP_OP_LOOP;
        deepest = SEEP_MAX(deepest, depth);
        depth -= op == SEEP_OP_END_IF || op == SEEP_OP_REPEAT;
        loops += op == SEEP_OP_LOOP;
    }
    SEEP_TRY(SEEP_NEW(self->context, self->now, words));
    SEEP_TRY(SEEP_NEW(self->context, self->outputs, words));
    SEEP_TRY(SEEP_NEW(self->context, self->stack, deepest * words));
    SEEP_TRY(SEEP_NEW(self->context, self->heads, loops * words));
    return SEEP_NEW(self->context, self->open_loops, deepest);
}

static seep_status find_stations(liveness *self)
{
    const seep_program *program = self->program;
    seep_layout *layout = self->layout;
    SEEP_TRY(choose_stations(self));
    SEEP_TRY(allocate_masks(self));
    for (size_t i = 0; i < program->outputs.count; i++)
        mark(self, self->outputs, program->outputs.items[i], true);
    do {
        self->grew = false;
        self->loops_met = 0;
        layout->stations.count = layout->live.count = 0;
        for (uint32_t pc = (uint32_t)program->code.count; pc-- > 0;) {
            step_back(self, &program->code.items[pc]);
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
    seep_free(context, self.stack);
    seep_free(context, self.heads);
    seep_free(context, self.open_loops);
    return status;
}
