/* The limits on input, all far above real use. Past one, the status is SEEP_ERROR_LIMIT or, where the error
 * has a place in a model, SEEP_ERROR_INPUT. docs/commands.md lists them. */
#ifndef SEEP_BASE_BOUNDS_H
#define SEEP_BASE_BOUNDS_H

enum {
    SEEP_MOST_MODEL_BYTES = 16 << 20,
    SEEP_MOST_NESTING = 256,            /* of statements, parentheses and array types; elif does not nest */
    SEEP_MOST_EXPRESSION_HEIGHT = 4096, /* a sum of n terms is n high */
    SEEP_MOST_WIDTH = 1000,             /* the N of intN */
    SEEP_MOST_CELLS = 1 << 20,          /* variables and array elements in a model */
    SEEP_MOST_UNROLLED = 1 << 19,       /* instructions; past this, loops stay loops */
    SEEP_MOST_INSTRUCTIONS = 1 << 22,
    SEEP_MOST_MANIFEST_BYTES = 4 << 20,
    SEEP_MOST_LINE_BYTES = 16 << 20, /* in a data file */
    SEEP_MOST_LABELS = 1 << 24       /* distinct secrets, and distinct outputs, in a data file */
};

#endif
