/* A model as written, with every name resolved. Constants are not evaluated here: they depend on -D.
 *
 * A tree that the parser returns has passed every check that needs no values:
 * - it has a secret and an observable, and each name is declared once and before its use;
 * - only observables, public variables and aliases of them are assigned;
 * - an array is indexed down to an element, except where a for loop runs over it;
 * - constants, array bounds, priors and initialisers use only numbers and constants;
 * - a decimal number stands only in a constant, a weight or a probability, outside any index;
 * - it is within the limits on nesting, height and width in base/bounds.h. */
#ifndef SEEP_LANG_AST_H
#define SEEP_LANG_AST_H

#include "base/memory.h"
#include "base/source.h"

typedef struct seep_symbol seep_symbol;
typedef struct seep_expr seep_expr;
typedef struct seep_stmt seep_stmt;

typedef enum seep_expr_kind {
    SEEP_EXPR_INTEGER,
    SEEP_EXPR_DECIMAL,
    SEEP_EXPR_NAME,
    SEEP_EXPR_INDEX,  /* left[right]; left is a name or an index */
    SEEP_EXPR_NEGATE, /* of left */
    SEEP_EXPR_NOT,    /* of left */
    SEEP_EXPR_OR,
    SEEP_EXPR_AND,
    SEEP_EXPR_EQUAL,
    SEEP_EXPR_UNEQUAL,
    SEEP_EXPR_LESS,
    SEEP_EXPR_AT_MOST,
    SEEP_EXPR_GREATER,
    SEEP_EXPR_AT_LEAST,
    SEEP_EXPR_ADD,
    SEEP_EXPR_SUBTRACT,
    SEEP_EXPR_BIT_OR,
    SEEP_EXPR_MULTIPLY,
    SEEP_EXPR_DIVIDE,
    SEEP_EXPR_MODULO,
    SEEP_EXPR_XOR,
    SEEP_EXPR_BIT_AND,
    SEEP_EXPR_SHIFT_LEFT,
    SEEP_EXPR_SHIFT_RIGHT,
    SEEP_EXPR_POWER
} seep_expr_kind;

struct seep_expr {
    seep_expr_kind kind;
    uint32_t place;  /* of the operator, number or name; for an index, of the array's name */
    uint32_t height; /* 1 for a number or a name */
    union {
        int64_t integer;
        double decimal;
        const seep_symbol *symbol;
        struct {
            const seep_expr *left, *right;
        };
    };
};

/* An item of a list in a declaration. The list says what the two parts are. */
typedef struct seep_pair {
    const seep_expr *first, *second;
    const struct seep_pair *next;
} seep_pair;

typedef enum seep_role {
    SEEP_ROLE_CONSTANT,
    SEEP_ROLE_SECRET,
    SEEP_ROLE_PRIVATE,
    SEEP_ROLE_OBSERVABLE,
    SEEP_ROLE_PUBLIC,
    SEEP_ROLE_COUNTER, /* of `for i in [a, b]` */
    SEEP_ROLE_ALIAS    /* of `for v in array` */
} seep_role;

typedef enum seep_initialiser {
    SEEP_INIT_NONE,
    SEEP_INIT_VALUE,     /* one pair: first is the value (for a secret or private, its only value) */
    SEEP_INIT_LIST,      /* first is an element's value, row by row; nested braces are flattened */
    SEEP_INIT_INTERVALS, /* [first, second] */
    SEEP_INIT_WEIGHTS    /* first: second */
} seep_initialiser;

struct seep_symbol {
    const char *name;
    seep_role role;
    uint32_t id; /* its index in the tree's symbols */
    uint32_t place;
    uint32_t width; /* the N of intN */
    uint32_t rank;  /* how many indices reach an element */
    /* Outermost first: [first..second], or [first] elements if second is NULL. An alias has none. */
    const seep_pair *dimensions;
    seep_initialiser initialiser;
    const seep_pair *items;
    /* Of a list: for each dimension, how many rows in braces it has, or 0 if it has no inner braces. */
    const uint32_t *list_rows;
    const seep_symbol *whole; /* the declared array that an alias is part of; else the symbol itself */
};

typedef enum seep_stmt_kind {
    SEEP_STMT_ASSIGN,     /* target := first */
    SEEP_STMT_RANDOM,     /* target := random(first, second) */
    SEEP_STMT_RANDOM_BIT, /* target := randombit(first) */
    SEEP_STMT_IF,         /* if first then body else otherwise; an elif is an IF alone in `otherwise` */
    SEEP_STMT_WHILE,      /* while first do body */
    SEEP_STMT_FOR_RANGE,  /* for symbol in [first, second] do body */
    SEEP_STMT_FOR_EACH,   /* for symbol in first do body */
    SEEP_STMT_SIMULATE,
    SEEP_STMT_SIMULATE_ABSTRACT,
    SEEP_STMT_RETURN
} seep_stmt_kind;

struct seep_stmt {
    seep_stmt_kind kind;
    uint32_t id;    /* from 0, in order of place */
    uint32_t place; /* of its first token; for a draw, of the call of random or randombit */
    const seep_expr *target, *first, *second;
    const seep_symbol *symbol;
    const seep_stmt *body, *otherwise, *next;
};

/* Something valid that seldom means what its writer thinks, for a warning. */
typedef struct seep_doubt {
    uint32_t line;
    const char *text; /* static */
} seep_doubt;

typedef struct seep_ast {
    seep_source source;
    SEEP_VECTOR(const seep_symbol *) symbols; /* in order of place, loop names among them */
    const seep_stmt *body;
    uint32_t statement_count;
    SEEP_VECTOR(seep_doubt) doubts; /* the first of each kind */
    seep_arena arena;               /* holds the source and every node */
} seep_ast;

/* Decodes, parses and checks `size` bytes. On failure there is nothing to free. */
seep_status seep_parse(seep_context *context, const char *name, const void *bytes, size_t size,
                       seep_ast *ast);
void seep_ast_free(seep_context *context, seep_ast *ast);

#endif
