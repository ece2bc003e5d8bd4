/* What the parts of the parser share. It descends by recursion, looks one token ahead, resolves each name
 * as it meets it, and stops at the first error. */
#ifndef SEEP_LANG_PARSER_H
#define SEEP_LANG_PARSER_H

#include "base/table.h"
#include "lang/ast.h"
#include "lang/lexer.h"

/* What an expression may hold, beyond integers and constants. */
typedef struct seep_operands {
    bool variables, decimals;
} seep_operands;

typedef struct seep_parser {
    seep_context *context; /* borrowed */
    seep_ast *ast;         /* borrowed */
    seep_token token;      /* the next one to take */
    uint32_t taken_end;    /* the place just after the last one taken */
    uint32_t depth;
    uint32_t else_if; /* the place of the last `if` that followed an `else` on its line; 0 for none */
    seep_operands operands;
    bool in_expression;
    seep_labels names;
    SEEP_VECTOR(const seep_symbol *) meanings; /* by the id of a name; NULL while it is out of scope */
} seep_parser;

#define seep_parser_fail(parser, place, ...) \
    seep_fail_at((parser)->context, &(parser)->ast->source, place, __VA_ARGS__)

/* Points `pointer` at a zeroed node of the tree, and yields a status. */
#define SEEP_NEW_NODE(parser, pointer)                                                              \
    (((pointer) = seep_arena_allocate((parser)->context, &(parser)->ast->arena, sizeof *(pointer))) \
         ? SEEP_OK                                                                                  \
         : SEEP_ERROR_LIMIT)

/* Some text of the model, cut to a length that suits a message. */
typedef struct seep_quote {
    char text[80];
} seep_quote;

/* Tokens: parser.c */

static inline bool seep_parser_sees(const seep_parser *parser, seep_token_kind kind)
{
    return parser->token.kind == kind;
}

static inline const char *seep_parser_text(const seep_parser *parser)
{
    return parser->ast->source.text + parser->token.place;
}

seep_quote seep_parser_quote(const seep_parser *parser, uint32_t place, uint32_t end);
seep_quote seep_parser_quote_token(const seep_parser *parser);
seep_status seep_parser_advance(seep_parser *parser);
seep_status seep_parser_skip(seep_parser *parser, seep_token_kind kind); /* if it is there */
seep_status seep_parser_expect(seep_parser *parser, seep_token_kind kind);

/* Records that the next token is not what was `wanted`. */
void seep_parser_record_unexpected(seep_parser *parser, const char *wanted);
#define seep_parser_unexpected(parser, wanted) \
    (seep_parser_record_unexpected(parser, wanted), SEEP_ERROR_INPUT)

/* Notes something valid that seldom means what its writer thinks. Only a static text's first place counts. */
seep_status seep_parser_doubt(seep_parser *parser, uint32_t place, const char *text);

/* Goes one level deeper. The caller lowers `depth` when it is done. */
seep_status seep_parser_descend(seep_parser *parser);

/* Names: names.c */

const seep_symbol *seep_parser_meaning(const seep_parser *parser); /* of the next token, or NULL */

/* Takes a name, and makes a symbol for it that is not yet in scope. */
seep_status seep_parse_new_name(seep_parser *parser, seep_role role, seep_symbol **symbol);

/* Makes a name that seep_parse_new_name took mean `*symbol`, and leaves its former meaning there. */
void seep_parser_swap_meaning(seep_parser *parser, const char *name, const seep_symbol **symbol);

/* Fails if the next token is an undeclared word that other languages have. */
seep_status seep_parser_refuse_foreign_word(seep_parser *parser);

/* Takes a name that is in scope. */
seep_status seep_parse_known_name(seep_parser *parser, const seep_symbol **symbol);

/* Rules: expression.c, declaration.c and statement.c */

seep_status seep_parse_expression(seep_parser *parser, seep_operands operands, const seep_expr **expression);

/* A name with as many indices as are written. *rank is how many more would reach an element. */
seep_status seep_parse_reference(seep_parser *parser, const seep_expr **reference, uint32_t *rank);
seep_status seep_parse_element(seep_parser *parser, const seep_expr **element);
seep_status seep_parse_interval(seep_parser *parser, seep_operands operands, const seep_expr **low,
                                const seep_expr **high);

bool seep_parser_sees_declaration(const seep_parser *parser);
seep_status seep_parse_declaration(seep_parser *parser);

/* Adds a statement at *end, which then becomes the end of the longer list. */
seep_status seep_parse_statement(seep_parser *parser, const seep_stmt ***end);

#endif
