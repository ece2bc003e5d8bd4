/* Branches, loops and returns, as masks and jumps. */
#include "sample/compiler.h"
#include "sample/control.h"

/* A branch of more instructions is worth a test for whether any run takes it. */
enum { LONGEST_UNTESTED = 8 };

static seep_scope *innermost(const seep_compiler *compiler)
{
    return &compiler->scopes.items[compiler->scopes.count - 1];
}

/* A scope that steps can jump past has its mask made beforehand. So the steps for a mask are never jumped
 * over while the mask is in use, and this recursion only passes through short branches. */
static seep_value mask_of(seep_compiler *compiler, seep_scope *scope)
{
    seep_draft *draft = compiler->draft;
    if (seep_value_is_constant(scope->mask)) {
        const seep_value outer = mask_of(compiler, scope - 1);
        const seep_kernel_id id = scope->inverted ? SEEP_KERNEL_AND_NOT : SEEP_KERNEL_AND;
        scope->mask = seep_draft_binary(draft, id, SEEP_8, outer, scope->condition);
    }
    if (scope->stale && scope != compiler->scopes.items)
        seep_draft_kernel(draft, SEEP_KERNEL_AND, SEEP_8,
                          (seep_call){.out = scope->mask, .a = scope->mask, .b = compiler->alive});
    scope->stale = false;
    return scope->mask;
}

seep_value seep_compile_mask(seep_compiler *compiler)
{
    return mask_of(compiler, innermost(compiler));
}

seep_status seep_compile_open_program(seep_compiler *compiler, bool loops)
{
    seep_draft *draft = compiler->draft;
    compiler->alive = seep_draft_storage(draft, SEEP_8, 1);
    seep_draft_step(draft, seep_control_start, (seep_call){.out = compiler->alive});
    if (loops) {
        compiler->passes = seep_draft_storage(draft, SEEP_8, 1);
        seep_draft_copy(draft, compiler->passes, seep_value_of(0));
    }
    const seep_scope scope = {
        .opened = SEEP_TIME_OF_PROGRAM, .loop_closes = SEEP_NONE, .jump = SEEP_NONE, .mask = compiler->alive};
    return SEEP_PUSH(draft->context, &compiler->scopes, scope);
}

static void note_exit(seep_compiler *compiler)
{
    innermost(compiler)->left = innermost(compiler)->stale = true;
}

static void close_scope(seep_compiler *compiler)
{
    const seep_scope closed = *innermost(compiler);
    if (closed.jump != SEEP_NONE) {
        seep_compile_settle(compiler);
        seep_draft_land(compiler->draft, closed.jump);
    }
    compiler->scopes.count--;
    if (closed.left)
        note_exit(compiler);
}

/* An 8-bit value that is 1 where the operand is not 0. */
static seep_value truth_of(seep_compiler *compiler, seep_operand operand)
{
    const seep_value value = seep_compile_read(compiler, operand);
    if (seep_range_covers((seep_range){0, 1}, operand.range))
        return value;
    return seep_draft_outside(compiler->draft, value, (seep_range){0, 0});
}

static seep_status open_branch(seep_compiler *compiler, const seep_instruction *instruction,
                               seep_value condition)
{
    const seep_scope scope = {.opened = compiler->now,
                              .loop_closes = innermost(compiler)->loop_closes,
                              .jump = SEEP_NONE,
                              .branch = true,
                              .inverted = instruction->op == SEEP_OP_ELSE,
                              .condition = condition};
    SEEP_TRY(SEEP_PUSH(compiler->draft->context, &compiler->scopes, scope));
    if (instruction->link + SEEP_TIME_OF_CODE - compiler->now > LONGEST_UNTESTED + 1) {
        seep_compile_settle(compiler);
        const seep_call call = {.c = seep_compile_mask(compiler)};
        innermost(compiler)->jump = seep_draft_step(compiler->draft, seep_control_skip, call);
    }
    return SEEP_OK;
}

static seep_status open_loop(seep_compiler *compiler, const seep_instruction *instruction)
{
    seep_draft *draft = compiler->draft;
    seep_compile_settle(compiler);
    const seep_scope scope = {.opened = compiler->now,
                              .loop_closes = instruction->link + SEEP_TIME_OF_CODE,
                              .mask = seep_draft_storage(draft, SEEP_8, 1),
                              .left = true /* any pass may cut a run off */};
    seep_draft_copy(draft, scope.mask, seep_compile_mask(compiler));
    const uint32_t number = (uint32_t)draft->loops.count;
    const uint32_t start = seep_draft_step(draft, seep_control_enter, (seep_call){.y = number});
    SEEP_TRY(SEEP_PUSH(draft->context, &draft->loops, (seep_loop){.start = start, .parent = draft->loop}));
    draft->loop = number;
    return SEEP_PUSH(draft->context, &compiler->scopes, scope);
}

static void test_loop(seep_compiler *compiler, const seep_instruction *instruction)
{
    seep_draft *draft = compiler->draft;
    const seep_value condition = seep_draft_column(draft, truth_of(compiler, instruction->a), SEEP_8);
    const seep_value mask = seep_compile_mask(compiler);
    seep_compile_settle(compiler);
    seep_draft_kernel(draft, SEEP_KERNEL_NARROW, SEEP_8, (seep_call){.out = mask, .c = condition});
    innermost(compiler)->jump =
        seep_draft_step(draft, seep_control_test, (seep_call){.c = mask, .y = draft->loop});
}

static void close_loop(seep_compiler *compiler)
{
    seep_draft *draft = compiler->draft;
    seep_loop *loop = &draft->loops.items[draft->loop];
    const seep_value mask = seep_compile_mask(compiler), passes = compiler->passes;
    seep_compile_settle(compiler);
    seep_draft_kernel(draft, SEEP_KERNEL_ADD, SEEP_8, (seep_call){.out = passes, .a = passes, .b = mask});
    const int64_t back = (int64_t)loop->start + 1 - (int64_t)draft->steps.count;
    loop->end = seep_draft_step(draft, seep_control_repeat,
                                (seep_call){.a = passes, .b = compiler->alive, .c = mask, .x = back});
    draft->loop = loop->parent;
    compiler->last_exit = compiler->now;
    close_scope(compiler);
}

static void end_runs(seep_compiler *compiler)
{
    const seep_call call = {.out = compiler->alive, .a = compiler->alive, .b = seep_compile_mask(compiler)};
    seep_draft_kernel(compiler->draft, SEEP_KERNEL_AND_NOT, SEEP_8, call);
    compiler->last_exit = compiler->now;
    note_exit(compiler);
}

seep_status seep_compile_control(seep_compiler *compiler, const seep_instruction *instruction)
{
    seep_value condition = innermost(compiler)->condition;
    switch (instruction->op) {
    case SEEP_OP_IF:
        condition = seep_draft_column(compiler->draft, truth_of(compiler, instruction->a), SEEP_8);
        return open_branch(compiler, instruction, seep_compile_snapshot(compiler, condition));
    case SEEP_OP_ELSE:
        close_scope(compiler);
        return open_branch(compiler, instruction, condition);
    case SEEP_OP_END_IF:
        close_scope(compiler);
        return SEEP_OK;
    case SEEP_OP_LOOP:
        return open_loop(compiler, instruction);
    case SEEP_OP_WHILE:
        test_loop(compiler, instruction);
        return SEEP_OK;
    case SEEP_OP_REPEAT:
        close_loop(compiler);
        return SEEP_OK;
    case SEEP_OP_RETURN:
        end_runs(compiler);
        return SEEP_OK;
    default:
        return seep_fail(compiler->draft->context, SEEP_ERROR_SYSTEM,
                         "internal error: the sampler met a cut");
    }
}
