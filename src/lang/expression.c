#include "lang/parser.h"

#include "base/bounds.h"

#include <string.h>

typedef enum precedence { NOT_BINARY, DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT } precedence;

static const struct {
    precedence level;
    seep_expr_kind kind;
} BINARY[SEEP_TOKEN_KINDS] = {
    [SEEP_TOKEN_OR] = {DISJUNCTION, SEEP_EXPR_OR},
    [SEEP_TOKEN_AND] = {CONJUNCTION, SEEP_EXPR_AND},
    [SEEP_TOKEN_EQUAL] = {COMPARISON, SEEP_EXPR_EQUAL},
    [SEEP_TOKEN_UNEQUAL] = {COMPARISON, SEEP_EXPR_UNEQUAL},
    [SEEP_TOKEN_LESS] = {COMPARISON, SEEP_EXPR_LESS},
    [SEEP_TOKEN_AT_MOST] = {COMPARISON, SEEP_EXPR_AT_MOST},
    [SEEP_TOKEN_GREATER] = {COMPARISON, SEEP_EXPR_GREATER},
    [SEEP_TOKEN_AT_LEAST] = {COMPARISON, SEEP_EXPR_AT_LEAST},
    [SEEP_TOKEN_PLUS] = {SUM, SEEP_EXPR_ADD},
    [SEEP_TOKEN_MINUS] = {SUM, SEEP_EXPR_SUBTRACT},
    [SEEP_TOKEN_BAR] = {SUM, SEEP_EXPR_BIT_OR},
    [SEEP_TOKEN_STAR] = {PRODUCT, SEEP_EXPR_MULTIPLY},
    [SEEP_TOKEN_SLASH] = {PRODUCT, SEEP_EXPR_DIVIDE},
    [SEEP_TOKEN_PERCENT] = {PRODUCT, SEEP_EXPR_MODULO},
    [SEEP_TOKEN_XOR] = {PRODUCT, SEEP_EXPR_XOR},
    [SEEP_TOKEN_AMPERSAND] = {PRODUCT, SEEP_EXPR_BIT_AND},
    [SEEP_TOKEN_SHIFT_LEFT] = {PRODUCT, SEEP_EXPR_SHIFT_LEFT},
    [SEEP_TOKEN_SHIFT_RIGHT] = {PRODUCT, SEEP_EXPR_SHIFT_RIGHT},
};

static seep_status parse_unary(seep_parser *parser, const seep_expr **result);

static seep_status make_leaf(seep_parser *parser, seep_expr leaf, const seep_expr **result)
{
    seep_expr *node = NULL;
    SEEP_TRY(SEEP_NEW_NODE(parser, node));
    *node = leaf;
    node->height = 1;
    *result = node;
    return SEEP_OK;
}

/* Replaces *left by an operation on it. `right` is NULL for a unary one. */
static seep_status apply(seep_parser *parser, seep_expr_kind kind, uint32_t place, const seep_expr **left,
                         const seep_expr *right)
{
    const uint32_t height = 1 + SEEP_MAX((*left)->height, right ? right->height : 0);
    if (height > SEEP_MOST_EXPRESSION_HEIGHT)
        return seep_parser_fail(
            parser, place, "this expression is longer than the limit of %d terms; split it, or use a loop",
            SEEP_MOST_EXPRESSION_HEIGHT);
    seep_expr *node = NULL;
    SEEP_TRY(SEEP_NEW_NODE(parser, node));
    *node = (seep_expr){.kind = kind, .place = place, .height = height, .left = *left, .right = right};
    *left = node;
    return SEEP_OK;
}

/* enclosed = opening expression closing */
static seep_status parse_enclosed(seep_parser *parser, seep_operands operands, seep_token_kind closing,
                                  const seep_expr **result)
{
    SEEP_TRY(seep_parser_descend(parser));
    SEEP_TRY(seep_parser_advance(parser));
    SEEP_TRY(seep_parse_expression(parser, operands, result));
    parser->depth--;
    if (closing == SEEP_TOKEN_CLOSE_BRACKET && seep_parser_sees(parser, SEEP_TOKEN_COMMA))
        return seep_parser_fail(parser, parser->token.place,
                                "each index has its own brackets, as in a[i][j]");
    return seep_parser_expect(parser, closing);
}

/* reference = name {"[" expression "]"} */
seep_status seep_parse_reference(seep_parser *parser, const seep_expr **reference, uint32_t *rank)
{
    const uint32_t place = parser->token.place;
    const seep_symbol *symbol = NULL;
    SEEP_TRY(seep_parse_known_name(parser, &symbol));
    if (symbol->role != SEEP_ROLE_CONSTANT && !parser->operands.variables)
        return seep_parser_fail(parser, place, "'%s' is a variable, and a declaration may use only constants",
                                symbol->name);
    SEEP_TRY(
        make_leaf(parser, (seep_expr){.kind = SEEP_EXPR_NAME, .place = place, .symbol = symbol}, reference));
    for (*rank = symbol->rank; seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET); --*rank) {
        if (*rank == 0)
            return seep_parser_fail(parser, parser->token.place, "'%s' is not an array, so it takes no index",
                                    seep_parser_quote(parser, place, parser->taken_end).text);
        const seep_expr *index = NULL;
        SEEP_TRY(
            parse_enclosed(parser, (seep_operands){.variables = true}, SEEP_TOKEN_CLOSE_BRACKET, &index));
        SEEP_TRY(apply(parser, SEEP_EXPR_INDEX, place, reference, index));
    }
    return SEEP_OK;
}

/* element = reference, with every index */
seep_status seep_parse_element(seep_parser *parser, const seep_expr **element)
{
    uint32_t rank = 0;
    SEEP_TRY(seep_parse_reference(parser, element, &rank));
    if (rank > 0 && seep_parser_sees(parser, SEEP_TOKEN_OPEN_PARENTHESIS))
        return seep_parser_fail(parser, parser->token.place, "an index stands in brackets, as in a[i]");
    if (rank > 0)
        return seep_parser_fail(parser, (*element)->place,
                                "'%s' is an array; pick an element with an index, or run over it with 'for'",
                                seep_parser_quote(parser, (*element)->place, parser->taken_end).text);
    return SEEP_OK;
}

/* number = integer | decimal */
static seep_status parse_number(seep_parser *parser, const seep_expr **result)
{
    const seep_token *token = &parser->token;
    seep_expr leaf = {.kind = SEEP_EXPR_DECIMAL, .place = token->place, .decimal = token->decimal};
    if (token->kind == SEEP_TOKEN_DECIMAL && !parser->operands.decimals)
        return seep_parser_fail(
            parser, token->place,
            "values are integers; a decimal number such as %s may stand only in a constant, "
            "a weight or randombit(p)",
            seep_parser_quote_token(parser).text);
    if (token->kind == SEEP_TOKEN_INTEGER) {
        if (token->integer > INT64_MAX)
            return seep_parser_fail(parser, token->place,
                                    "%s is too large: values are signed 64-bit integers",
                                    seep_parser_quote_token(parser).text);
        leaf.kind = SEEP_EXPR_INTEGER;
        leaf.integer = (int64_t)token->integer;
    }
    SEEP_TRY(make_leaf(parser, leaf, result));
    return seep_parser_advance(parser);
}

static bool sees_truth_value(const seep_parser *parser, const char *word)
{
    return parser->token.length == strlen(word) &&
           strncasecmp(seep_parser_text(parser), word, strlen(word)) == 0 && !seep_parser_meaning(parser);
}

/* primary = number | "true" | "false" | element | "(" expression ")" */
static seep_status parse_primary(seep_parser *parser, const seep_expr **result)
{
    const uint32_t place = parser->token.place;
    switch (parser->token.kind) {
    case SEEP_TOKEN_INTEGER:
    case SEEP_TOKEN_DECIMAL:
        return parse_number(parser, result);
    case SEEP_TOKEN_NAME:
        if (!sees_truth_value(parser, "true") && !sees_truth_value(parser, "false"))
            return seep_parse_element(parser, result);
        parser->token.integer = sees_truth_value(parser, "true");
        parser->token.kind = SEEP_TOKEN_INTEGER;
        return parse_number(parser, result);
    case SEEP_TOKEN_OPEN_PARENTHESIS:
        return parse_enclosed(parser, parser->operands, SEEP_TOKEN_CLOSE_PARENTHESIS, result);
    case SEEP_TOKEN_RANDOM:
    case SEEP_TOKEN_RANDOM_BIT:
        return seep_parser_fail(
            parser, place, "a draw cannot stand in %s; give it a statement of its own, as in 'r := %s(...);'",
            parser->operands.variables ? "an expression" : "a declaration",
            seep_token_spelling(parser->token.kind));
    default:
        if (parser->operands.decimals && parser->ast->source.text[parser->taken_end - 1] == '%')
            return seep_parser_fail(parser, parser->taken_end - 1,
                                    "'%%' gives a remainder; write a share as a decimal, as in 0.25");
        return seep_parser_unexpected(parser, "a value");
    }
}

/* operand = operator unary */
static seep_status parse_operand(seep_parser *parser, const seep_expr **result)
{
    SEEP_TRY(seep_parser_descend(parser));
    SEEP_TRY(seep_parser_advance(parser));
    SEEP_TRY(parse_unary(parser, result));
    parser->depth--;
    return SEEP_OK;
}

/* power = primary ["**" unary] */
static seep_status parse_power(seep_parser *parser, const seep_expr **result)
{
    SEEP_TRY(parse_primary(parser, result));
    if (!seep_parser_sees(parser, SEEP_TOKEN_POWER))
        return SEEP_OK;
    const uint32_t place = parser->token.place;
    const seep_expr *exponent = NULL;
    SEEP_TRY(parse_operand(parser, &exponent));
    return apply(parser, SEEP_EXPR_POWER, place, result, exponent);
}

/* The least integer is the one whose digits do not fit without their sign. */
static bool sees_least_integer(const seep_parser *parser)
{
    const seep_source *source = &parser->ast->source;
    seep_token digits = {0}, after = {0};
    return seep_parser_sees(parser, SEEP_TOKEN_MINUS) &&
           seep_lex(parser->context, source, parser->token.place + parser->token.length, &digits) ==
               SEEP_OK &&
           digits.kind == SEEP_TOKEN_INTEGER && digits.integer == (uint64_t)INT64_MAX + 1 &&
           seep_lex(parser->context, source, digits.place + digits.length, &after) == SEEP_OK &&
           after.kind != SEEP_TOKEN_POWER;
}

/* unary = ("+" | "-" | "!" | "not") unary | power */
static seep_status parse_unary(seep_parser *parser, const seep_expr **result)
{
    const uint32_t place = parser->token.place;
    const bool negated = seep_parser_sees(parser, SEEP_TOKEN_MINUS);
    if (seep_parser_sees(parser, SEEP_TOKEN_PLUS))
        return parse_operand(parser, result);
    if (!negated && !seep_parser_sees(parser, SEEP_TOKEN_NOT))
        return parse_power(parser, result);
    if (sees_least_integer(parser)) {
        SEEP_TRY(seep_parser_advance(parser));
        SEEP_TRY(seep_parser_advance(parser));
        return make_leaf(parser, (seep_expr){.kind = SEEP_EXPR_INTEGER, .place = place, .integer = INT64_MIN},
                         result);
    }
    SEEP_TRY(parse_operand(parser, result));
    return apply(parser, negated ? SEEP_EXPR_NEGATE : SEEP_EXPR_NOT, place, result, NULL);
}

/* Signs that other languages compare with. */
static seep_status refuse_foreign_comparison(seep_parser *parser)
{
    static const char *const SIGNS[][2] = {{"=<", "<="}, {"=>", ">="}, {"=!", "!="},
                                           {"<>", "!="}, {"/=", "!="}, {"===", "=="}};
    for (size_t i = 0; i < SEEP_COUNT_OF(SIGNS); i++)
        if (strncmp(seep_parser_text(parser), SIGNS[i][0], strlen(SIGNS[i][0])) == 0)
            return seep_parser_fail(parser, parser->token.place, "write '%s', not '%s'", SIGNS[i][1],
                                    SIGNS[i][0]);
    if (seep_parser_sees(parser, SEEP_TOKEN_LONE_EQUALS))
        return seep_parser_fail(parser, parser->token.place, "write '==' to compare, not '='");
    return SEEP_OK;
}

static bool is_ordering(seep_token_kind kind)
{
    return kind >= SEEP_TOKEN_LESS && kind <= SEEP_TOKEN_AT_LEAST;
}

static bool is_usual_base(const seep_expr *expression)
{
    return expression->kind == SEEP_EXPR_INTEGER && (expression->integer == 2 || expression->integer == 10);
}

/* `2^N`, `10^6` and `x * 2^i`, where `sign` is the place of the operator. */
static bool looks_like_power(const seep_parser *parser, uint32_t sign, const seep_expr *left)
{
    const bool product = left->kind == SEEP_EXPR_MULTIPLY || left->kind == SEEP_EXPR_DIVIDE;
    return parser->ast->source.text[sign] == '^' && is_usual_base(product ? left->right : left);
}

/* binary(level) = unary {operator binary(the operator's level + 1)}, for operators of at least that level */
static seep_status parse_binary(seep_parser *parser, uint32_t level, const seep_expr **result)
{
    SEEP_TRY(parse_unary(parser, result));
    for (seep_token_kind previous = SEEP_TOKEN_END;;) {
        SEEP_TRY(refuse_foreign_comparison(parser));
        const seep_token_kind sign = parser->token.kind;
        const uint32_t place = parser->token.place;
        if (BINARY[sign].level < level)
            return SEEP_OK;
        const seep_expr *right = NULL;
        SEEP_TRY(seep_parser_advance(parser));
        SEEP_TRY(parse_binary(parser, BINARY[sign].level + 1, &right));
        if (is_ordering(sign) && is_ordering(previous))
            SEEP_TRY(seep_parser_doubt(parser, place,
                                       "in 'a < b < c', it is the 0 or 1 of 'a < b' that is compared with c; "
                                       "to test for a range, write 'a < b && b < c'"));
        if (looks_like_power(parser, place, *result))
            SEEP_TRY(
                seep_parser_doubt(parser, place, "'^' is xor; for a power write '**', and else write 'xor'"));
        SEEP_TRY(apply(parser, BINARY[sign].kind, place, result, right));
        previous = sign;
    }
}

/* expression = binary(the loosest level) */
seep_status seep_parse_expression(seep_parser *parser, seep_operands operands, const seep_expr **expression)
{
    const seep_operands outer = parser->operands;
    const bool nested = parser->in_expression;
    parser->operands = operands;
    parser->in_expression = true;
    SEEP_TRY(parse_binary(parser, DISJUNCTION, expression));
    parser->operands = outer;
    parser->in_expression = nested;
    return SEEP_OK;
}

/* interval = "[" expression "," expression "]" */
seep_status seep_parse_interval(seep_parser *parser, seep_operands operands, const seep_expr **low,
                                const seep_expr **high)
{
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_OPEN_BRACKET));
    SEEP_TRY(seep_parse_expression(parser, operands, low));
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_COMMA));
    SEEP_TRY(seep_parse_expression(parser, operands, high));
    return seep_parser_expect(parser, SEEP_TOKEN_CLOSE_BRACKET);
}
