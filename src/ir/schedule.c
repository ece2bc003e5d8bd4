/* Precise analysis pays for every combination of the values that are alive, so a model that first fills an
 * array with noise and then sums it would cost 2^n. This pass makes it cost what the interleaved loop does.
 *
 * Within a block, each instruction, branch or loop is a unit. Units that share a variable form a chain in
 * their own order. Chains stay apart until a unit needs several; then they are laid end to end, the longest
 * first, so that a short one lands just before its use. All that can fault, end a run or cut it is in one
 * chain that always comes first, so nothing moves ahead of a test that its ranges may rest on. */
#include "ir/passes.h"

/* Each level goes through the code once more; deeper blocks keep their order. */
enum { DEEPEST = 16 };

/* Indexed by a unit's first instruction. All but `next` and `merged_into` count only at a chain's head. */
typedef struct unit {
    uint32_t next, merged_into, tail, size;
    bool floating; /* a lone draw of a private variable */
} unit;

typedef struct user {
    uint32_t block, unit;
} user;

typedef struct scheduler {
    seep_context *context;
    seep_program *program;
    seep_instruction *ordered;
    size_t count;
    unit *units;
    user *users; /* by storage */
    uint32_t *parents;
    uint32_t *arrivals; /* by instruction: a list, of pc + 1, of the draws that move to just after it */
} scheduler;

static uint32_t head_of(unit *units, uint32_t member)
{
    while (units[member].merged_into != member)
        member = units[member].merged_into = units[units[member].merged_into].merged_into;
    return member;
}

static uint32_t append(unit *units, uint32_t first, uint32_t second)
{
    if (first == SEEP_NONE || second == SEEP_NONE || first == second)
        return SEEP_MIN(first, second);
    units[units[first].tail].next = second;
    units[first].tail = units[second].tail;
    units[first].size += units[second].size;
    units[first].floating = false;
    units[second].merged_into = first;
    return first;
}

typedef struct block {
    uint32_t id;
    uint32_t effects;   /* the head of that chain */
    uint32_t unflushed; /* the first unit since the last CUT */
} block;

static uint32_t gather(unit *units, const block *within, uint32_t chain, uint32_t other)
{
    if (chain == SEEP_NONE || other == SEEP_NONE)
        return SEEP_MIN(chain, other);
    const bool leads =
        other == within->effects || (chain != within->effects && units[other].size > units[chain].size);
    return leads ? append(units, other, chain) : append(units, chain, other);
}

static uint32_t gather_user(scheduler *self, const block *within, uint32_t chain, uint32_t storage,
                            uint32_t pc)
{
    const user last = self->users[storage];
    self->users[storage] = (user){within->id, pc};
    if (last.block != within->id || last.unit == pc)
        return chain;
    return gather(self->units, within, chain, head_of(self->units, last.unit));
}

/* Puts every chain that starts from within->unflushed to `end` behind the effects. */
static void flush(scheduler *self, block *within, uint32_t end, bool floating_too)
{
    for (uint32_t pc = within->unflushed; pc < end; pc = seep_statement_end(self->program, pc)) {
        const uint32_t head = head_of(self->units, pc);
        if (floating_too || !self->units[head].floating)
            within->effects = append(self->units, within->effects, head);
    }
    within->unflushed = end;
}

static void chain_unit(scheduler *self, block *within, uint32_t start)
{
    const seep_program *program = self->program;
    const seep_instruction *code = program->code.items;
    const uint32_t end = seep_statement_end(program, start);
    bool acts = false, cuts = false, returns = false;
    for (uint32_t pc = start; pc < end; pc++) {
        acts = acts || code[pc].checked || code[pc].op >= SEEP_OP_LOOP;
        cuts = cuts || code[pc].op == SEEP_OP_CUT;
        returns = returns || code[pc].op == SEEP_OP_RETURN;
    }
    if (cuts)
        flush(self, within, start, false);
    uint32_t chain = acts ? within->effects : SEEP_NONE;
    for (uint32_t pc = start; pc < end; pc++) {
        uint32_t storage[SEEP_MOST_MENTIONS];
        const size_t count = seep_instruction_storage(program, &code[pc], storage);
        for (size_t i = 0; i < count; i++)
            chain = gather_user(self, within, chain, storage[i], start);
    }
    for (size_t i = 0; returns && i < program->outputs.count; i++)
        chain = gather_user(self, within, chain, seep_storage_of(program, program->outputs.items[i]), start);
    self->units[start] = (unit){.next = SEEP_NONE,
                                .merged_into = start,
                                .tail = start,
                                .size = end - start,
                                .floating = code[start].floating};
    chain = append(self->units, chain, start);
    if (acts)
        within->effects = chain;
}

static void copy(scheduler *self, uint32_t start, uint32_t end)
{
    for (uint32_t pc = start; pc < end; pc++)
        self->ordered[self->count++] = self->program->code.items[pc];
}

static void order_block(scheduler *self, uint32_t start, uint32_t end, uint32_t depth);

static void write_unit(scheduler *self, uint32_t start, uint32_t depth)
{
    const seep_program *program = self->program;
    const uint32_t end = seep_statement_end(program, start);
    if (end == start + 1 || depth == DEEPEST) {
        copy(self, start, end);
        return;
    }
    uint32_t middle = start + 1;
    while (program->code.items[middle].op != SEEP_OP_ELSE && program->code.items[middle].op != SEEP_OP_WHILE)
        middle = seep_statement_end(program, middle);
    copy(self, start, start + 1);
    order_block(self, start + 1, middle, depth + 1);
    copy(self, middle, middle + 1);
    order_block(self, middle + 1, end - 1, depth + 1);
    copy(self, end - 1, end);
}

static void order_block(scheduler *self, uint32_t start, uint32_t end, uint32_t depth)
{
    block within = {.id = start + 1, .effects = SEEP_NONE, .unflushed = start};
    for (uint32_t pc = start; pc < end; pc = seep_statement_end(self->program, pc))
        chain_unit(self, &within, pc);
    within.unflushed = start;
    flush(self, &within, end, true);
    for (uint32_t pc = within.effects; pc != SEEP_NONE; pc = self->units[pc].next)
        write_unit(self, pc, depth);
}

/* The innermost arm after `draw` that holds all the uses of its value, and that no further loop surrounds. */
static uint32_t arm_for(const scheduler *self, uint32_t draw, uint32_t first_use)
{
    const seep_instruction *code = self->program->code.items;
    const uint32_t last_use = self->program->variables.items[code[draw].result].last;
    uint32_t arm = SEEP_NONE;
    for (uint32_t open = self->parents[first_use]; open != SEEP_NONE && open > draw;
         open = self->parents[open]) {
        if (code[open].op == SEEP_OP_LOOP)
            arm = SEEP_NONE;
        else if (arm == SEEP_NONE && last_use < code[open].link)
            arm = open;
    }
    return arm;
}

/* Moves each draw that depends on nothing into the one arm that uses it. */
static void sink_draws(scheduler *self)
{
    const seep_program *program = self->program;
    const seep_instruction *code = program->code.items;
    uint32_t next_cut = SEEP_NONE;
    for (uint32_t pc = (uint32_t)program->code.count; pc-- > 0;) {
        next_cut = code[pc].op == SEEP_OP_CUT ? pc : next_cut;
        const bool free_standing = seep_op_draws(code[pc].op) && !code[pc].checked &&
                                   seep_is_constant(code[pc].a) && seep_is_constant(code[pc].b);
        const uint32_t arm = free_standing ? arm_for(self, pc, self->users[code[pc].result].unit) : SEEP_NONE;
        if (arm != SEEP_NONE && (code[pc].floating || arm < next_cut)) {
            self->units[pc] = (unit){.next = self->arrivals[arm], .floating = true};
            self->arrivals[arm] = pc + 1;
        }
        uint32_t storage[SEEP_MOST_MENTIONS];
        for (size_t i = seep_instruction_storage(program, &code[pc], storage); i-- > 0;)
            self->users[storage[i]].unit = pc;
    }
    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        if (!self->units[pc].floating)
            copy(self, pc, pc + 1);
        for (uint32_t draw = self->arrivals[pc]; draw > 0; draw = self->units[draw - 1].next)
            copy(self, draw - 1, draw);
    }
}

static seep_status adopt_order(scheduler *self)
{
    memcpy(self->program->code.items, self->ordered, self->count * sizeof *self->ordered);
    self->count = 0;
    return seep_program_link(self->context, self->program);
}

static seep_status schedule(scheduler *self)
{
    const size_t count = self->program->code.count;
    SEEP_TRY(SEEP_NEW(self->context, self->ordered, count));
    SEEP_TRY(SEEP_NEW(self->context, self->units, count));
    SEEP_TRY(SEEP_NEW(self->context, self->arrivals, count));
    SEEP_TRY(SEEP_NEW(self->context, self->users, self->program->variables.count));
    SEEP_TRY(seep_find_parents(self->context, self->program, &self->parents));
    sink_draws(self);
    SEEP_TRY(adopt_order(self));
    order_block(self, 0, (uint32_t)count - 1, 0);
    copy(self, (uint32_t)count - 1, (uint32_t)count);
    return adopt_order(self);
}

seep_status seep_schedule(seep_context *context, seep_program *program)
{
    scheduler self = {.context = context, .program = program};
    const seep_status status = schedule(&self);
    seep_free(context, self.ordered);
    seep_free(context, self.units);
    seep_free(context, self.users);
    seep_free(context, self.parents);
    seep_free(context, self.arrivals);
    return status;
}
