/* Turns a model into a program, specialised to its constants. */
#ifndef SEEP_IR_LOWER_H
#define SEEP_IR_LOWER_H

#include "ir/program.h"
#include "lang/ast.h"

typedef struct seep_lower_request {
    const char *const *values; /* by symbol id, the text that -D gave or NULL; may itself be NULL */
    uint64_t most_steps;
    bool cuts;    /* simulate statements become CUTs; otherwise they are ignored */
    bool remarks; /* fill in `remarks` */
} seep_lower_request;

/* What lowering learnt about one statement, over all the copies that it made of it. */
typedef struct seep_remark {
    uint32_t copies;  /* 0 if no run reaches it */
    seep_range range; /* of the value that it assigns */
} seep_remark;

typedef struct seep_lowered {
    seep_program program;   /* borrows the tree's source */
    seep_remark *remarks;   /* by statement id */
    const seep_expr *floor; /* a use, in a probability, of a constant that division rounded down; or NULL */
} seep_lowered;

/* Fails on a simulate-abs after which the output may still depend on the secret. On failure there is nothing
 * to free. */
seep_status seep_lower(seep_context *context, const seep_ast *ast, const seep_lower_request *request,
                       seep_lowered *lowered);
void seep_lowered_free(seep_context *context, seep_lowered *lowered);

#endif
