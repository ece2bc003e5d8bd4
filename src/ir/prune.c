/* Dead code, by marking from what matters back through values and control. */
#include "ir/passes.h"

typedef struct pruner {
    seep_program *program;
    uint32_t *parents;
    uint32_t *last_writer, *previous_writer; /* by storage and by instruction: lists, of pc + 1 */
    bool *needed;
    uint32_t *pending;
    size_t pending_count;
} pruner;

seep_status seep_find_parents(seep_context *context, const seep_program *program, uint32_t **parents)
{
    uint32_t *found = NULL, open = SEEP_NONE;
    SEEP_TRY(SEEP_NEW(context, found, program->code.count));
    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        const seep_op op = program->code.items[pc].op;
        const bool continues =
            op == SEEP_OP_ELSE || op == SEEP_OP_END_IF || op == SEEP_OP_WHILE || op == SEEP_OP_REPEAT;
        found[pc] = continues ? found[open] : open;
        if (op == SEEP_OP_IF || op == SEEP_OP_ELSE || op == SEEP_OP_LOOP)
            open = pc;
        else if (op == SEEP_OP_END_IF || op == SEEP_OP_REPEAT)
            open = found[pc];
    }
    *parents = found;
    return SEEP_OK;
}

static void need(pruner *self, uint32_t pc)
{
    if (pc != SEEP_NONE && !self->needed[pc]) {
        self->needed[pc] = true;
        self->pending[self->pending_count++] = pc;
    }
}

static void need_storage(pruner *self, uint32_t storage)
{
    for (uint32_t writer = self->last_writer[storage]; writer > 0; writer = self->previous_writer[writer - 1])
        need(self, writer - 1);
    self->last_writer[storage] = 0;
}

static void find_roots(pruner *self)
{
    const seep_program *program = self->program;
    for (uint32_t pc = 0; pc < program->code.count; pc++) {
        const seep_instruction *instruction = &program->code.items[pc];
        const uint32_t written = instruction->op == SEEP_OP_STORE ? instruction->link : instruction->result;
        if (written != SEEP_NONE) {
            uint32_t *last = &self->last_writer[seep_storage_of(program, written)];
            self->previous_writer[pc] = *last;
            *last = pc + 1;
        }
        if (instruction->checked || instruction->pinned || instruction->op >= SEEP_OP_LOOP)
            need(self, pc);
    }
    for (size_t i = 0; i < program->outputs.count; i++)
        need_storage(self, seep_storage_of(program, program->outputs.items[i]));
}

static void mark_and_sweep(pruner *self)
{
    seep_program *program = self->program;
    find_roots(self);
    while (self->pending_count > 0) {
        const uint32_t pc = self->pending[--self->pending_count];
        const seep_instruction *instruction = &program->code.items[pc];
        uint32_t storage[SEEP_MOST_MENTIONS];
        const size_t count = seep_instruction_storage(program, instruction, storage);
        for (size_t i = 0; i < count; i++)
            need_storage(self, storage[i]);
        need(self, self->parents[pc]);
        if (instruction->op >= SEEP_OP_IF && instruction->op <= SEEP_OP_END_IF)
            need(self, instruction->link);
    }
    size_t kept = 0;
    for (size_t pc = 0; pc < program->code.count; pc++)
        if (self->needed[pc])
            program->code.items[kept++] = program->code.items[pc];
    program->code.count = kept;
}

static seep_status prune(seep_context *context, pruner *self)
{
    const size_t count = self->program->code.count;
    SEEP_TRY(seep_find_parents(context, self->program, &self->parents));
    SEEP_TRY(SEEP_NEW(context, self->last_writer, self->program->variables.count));
    SEEP_TRY(SEEP_NEW(context, self->previous_writer, count));
    SEEP_TRY(SEEP_NEW(context, self->needed, count));
    SEEP_TRY(SEEP_NEW(context, self->pending, count));
    mark_and_sweep(self);
    return seep_program_link(context, self->program);
}

seep_status seep_prune(seep_context *context, seep_program *program)
{
    pruner self = {.program = program};
    const seep_status status = prune(context, &self);
    seep_free(context, self.parents);
    seep_free(context, self.last_writer);
    seep_free(context, self.previous_writer);
    seep_free(context, self.needed);
    seep_free(context, self.pending);
    return status;
}
