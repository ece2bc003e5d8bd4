/* Cuts the text of a model into tokens. */
#ifndef SEEP_LANG_LEXER_H
#define SEEP_LANG_LEXER_H

#include "base/source.h"
#include "base/spelling.h"

typedef enum seep_token_kind {
    SEEP_TOKEN_END,
    SEEP_TOKEN_NAME,
    SEEP_TOKEN_INTEGER,
    SEEP_TOKEN_DECIMAL,

    SEEP_TOKEN_CONST,
    SEEP_TOKEN_SECRET,
    SEEP_TOKEN_PRIVATE,
    SEEP_TOKEN_OBSERVABLE,
    SEEP_TOKEN_PUBLIC,
    SEEP_TOKEN_INT,       /* `int` alone */
    SEEP_TOKEN_SIZED_INT, /* `int32`; the width is its integer */
    SEEP_TOKEN_ARRAY,
    SEEP_TOKEN_OF,
    SEEP_TOKEN_ASSIGN,
    SEEP_TOKEN_RANDOM,
    SEEP_TOKEN_RANDOM_BIT,
    SEEP_TOKEN_IF,
    SEEP_TOKEN_THEN,
    SEEP_TOKEN_ELIF,
    SEEP_TOKEN_ELSE,
    SEEP_TOKEN_FI,
    SEEP_TOKEN_WHILE,
    SEEP_TOKEN_FOR,
    SEEP_TOKEN_IN,
    SEEP_TOKEN_DO,
    SEEP_TOKEN_OD,
    SEEP_TOKEN_SIMULATE,
    SEEP_TOKEN_SIMULATE_ABSTRACT,
    SEEP_TOKEN_RETURN,

    /* The operators, from here to SEEP_TOKEN_POWER. */
    SEEP_TOKEN_OR,
    SEEP_TOKEN_AND,
    SEEP_TOKEN_NOT,
    SEEP_TOKEN_EQUAL,
    SEEP_TOKEN_UNEQUAL,
    SEEP_TOKEN_LESS,
    SEEP_TOKEN_AT_MOST,
    SEEP_TOKEN_GREATER,
    SEEP_TOKEN_AT_LEAST,
    SEEP_TOKEN_PLUS,
    SEEP_TOKEN_MINUS,
    SEEP_TOKEN_BAR,
    SEEP_TOKEN_STAR,
    SEEP_TOKEN_SLASH,
    SEEP_TOKEN_PERCENT,
    SEEP_TOKEN_XOR,
    SEEP_TOKEN_AMPERSAND,
    SEEP_TOKEN_SHIFT_LEFT,
    SEEP_TOKEN_SHIFT_RIGHT,
    SEEP_TOKEN_POWER,

    SEEP_TOKEN_BECOMES,
    SEEP_TOKEN_LONE_EQUALS, /* no rule takes it, but it has its own messages */
    SEEP_TOKEN_COLON,
    SEEP_TOKEN_SEMICOLON,
    SEEP_TOKEN_COMMA,
    SEEP_TOKEN_DOTS,
    SEEP_TOKEN_OPEN_PARENTHESIS,
    SEEP_TOKEN_CLOSE_PARENTHESIS,
    SEEP_TOKEN_OPEN_BRACKET,
    SEEP_TOKEN_CLOSE_BRACKET,
    SEEP_TOKEN_OPEN_BRACE,
    SEEP_TOKEN_CLOSE_BRACE,
    SEEP_TOKEN_KINDS
} seep_token_kind;

typedef struct seep_token {
    seep_token_kind kind;
    uint32_t place, length;
    bool word;        /* a name or a keyword */
    bool recased;     /* a keyword in another letter case, which a declaration may take for a name */
    uint64_t integer; /* UINT64_MAX if it is larger still */
    double decimal;
} seep_token;

/* Reads the first token at or after `place`. */
seep_status seep_lex(seep_context *context, const seep_source *source, uint32_t place, seep_token *token);

/* The usual spelling of a keyword or a sign. */
const char *seep_token_spelling(seep_token_kind kind);

void seep_offer_keywords(seep_spelling *spelling);

#endif
