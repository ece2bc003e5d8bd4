/* A model's statements in order of place, and which decisions of the decomposition belong before each. */
#ifndef SEEP_PLAN_OUTLINE_H
#define SEEP_PLAN_OUTLINE_H

#include "plan/explain.h"

typedef struct seep_outlined {
    const seep_stmt *statement;
    uint32_t parent;   /* the id of the statement that it lies in, or SEEP_NONE */
    uint32_t follower; /* the one that runs after the whole of it, or SEEP_NONE at the end */
    uint32_t first_pc; /* of its code, that inside it included; or SEEP_NONE */
    uint32_t decision; /* the first of those made just before it, or SEEP_NONE */
} seep_outlined;

typedef struct seep_outline {
    seep_outlined *statements; /* by id */
    uint32_t *next_decision;   /* by decision: another before the same statement */
} seep_outline;

/* `outline` needs freeing whatever the status. */
seep_status seep_outline_build(seep_context *context, const seep_findings *findings, seep_outline *outline);
void seep_outline_free(seep_context *context, seep_outline *outline);

static inline bool seep_is_loop(const seep_stmt *statement)
{
    return statement->kind >= SEEP_STMT_WHILE && statement->kind <= SEEP_STMT_FOR_EACH;
}

/* The id of the last statement that starts at or before `place`, or 0. */
uint32_t seep_outline_find(const seep_findings *findings, const seep_outline *outline, uint32_t place);

#endif
