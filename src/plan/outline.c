#include "plan/outline.h"

static void list_block(seep_outlined *statements, const seep_stmt *first, uint32_t parent, uint32_t after)
{
    for (const seep_stmt *at = first; at; at = at->next)
        statements[at->id] =
            (seep_outlined){at, parent, at->next ? at->next->id : after, SEEP_NONE, SEEP_NONE};
}

uint32_t seep_outline_find(const seep_findings *findings, const seep_outline *outline, uint32_t place)
{
    uint32_t low = 0, high = findings->ast->statement_count;
    while (high - low > 1) {
        const uint32_t middle = low + (high - low) / 2;
        if (outline->statements[middle].statement->place <= place)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void find_code(const seep_findings *findings, seep_outline *outline)
{
    const seep_program *program = &findings->lowered->program;
    seep_outlined *statements = outline->statements;
    for (uint32_t pc = (uint32_t)program->code.count; pc-- > 0;)
        if (program->code.items[pc].place >= statements[0].statement->place &&
            !program->code.items[pc].floating)
            statements[seep_outline_find(findings, outline, program->code.items[pc].place)].first_pc = pc;
    for (uint32_t id = findings->ast->statement_count; id-- > 0;) {
        const uint32_t parent = statements[id].parent;
        if (parent != SEEP_NONE)
            statements[parent].first_pc = SEEP_MIN(statements[parent].first_pc, statements[id].first_pc);
    }
}

/* A decision at the very start of a loop's first pass is shown before the loop. */
static void place_decisions(const seep_findings *findings, seep_outline *outline)
{
    seep_outlined *statements = outline->statements;
    for (uint32_t i = (uint32_t)findings->decomposition->decisions.count; i-- > 0;) {
        const seep_decision *decision = &findings->decomposition->decisions.items[i];
        uint32_t id = seep_outline_find(findings, outline, decision->place);
        while (statements[id].parent != SEEP_NONE &&
               seep_is_loop(statements[statements[id].parent].statement) &&
               statements[statements[id].parent].first_pc >= decision->pc)
            id = statements[id].parent;
        outline->next_decision[i] = statements[id].decision;
        statements[id].decision = i;
    }
}

seep_status seep_outline_build(seep_context *context, const seep_findings *findings, seep_outline *outline)
{
    const seep_ast *ast = findings->ast;
    SEEP_TRY(SEEP_NEW(context, outline->statements, ast->statement_count));
    SEEP_TRY(SEEP_NEW(context, outline->next_decision, findings->decomposition->decisions.count));
    if (ast->statement_count == 0)
        return SEEP_OK;
    list_block(outline->statements, ast->body, SEEP_NONE, SEEP_NONE);
    /* Ids are in order of place, so a statement is listed before those inside it are wanted. */
    for (uint32_t id = 0; id < ast->statement_count; id++) {
        const seep_outlined outer = outline->statements[id];
        list_block(outline->statements, outer.statement->body, id,
                   seep_is_loop(outer.statement) ? id : outer.follower);
        list_block(outline->statements, outer.statement->otherwise, id, outer.follower);
    }
    find_code(findings, outline);
    place_decisions(findings, outline);
    return SEEP_OK;
}

void seep_outline_free(seep_context *context, seep_outline *outline)
{
    seep_free(context, outline->statements);
    seep_free(context, outline->next_decision);
    *outline = (seep_outline){0};
}
