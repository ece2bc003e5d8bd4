#include "lang/parser.h"

#include "base/bounds.h"

static const seep_operands WHOLE_CONSTANT = {.decimals = false}, REAL_CONSTANT = {.decimals = true};

/* Adds an empty pair at *end, which then becomes the end of the longer list. */
static seep_status append_pair(seep_parser *parser, const seep_pair ***end, seep_pair **pair)
{
    SEEP_TRY(SEEP_NEW_NODE(parser, *pair));
    **end = *pair;
    *end = &(*pair)->next;
    return SEEP_OK;
}

/* dimension = "array" "[" expression [".." expression] "]" "of" */
static seep_status parse_dimension(seep_parser *parser, seep_pair *dimension)
{
    SEEP_TRY(seep_parser_advance(parser));
    if (!seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET))
        return seep_parser_unexpected(parser, "the array's size, as in 'array [4] of int8'");
    SEEP_TRY(seep_parser_advance(parser));
    SEEP_TRY(seep_parse_expression(parser, WHOLE_CONSTANT, &dimension->first));
    if (seep_parser_sees(parser, SEEP_TOKEN_DOTS)) {
        SEEP_TRY(seep_parser_advance(parser));
        SEEP_TRY(seep_parse_expression(parser, WHOLE_CONSTANT, &dimension->second));
    }
    if (seep_parser_sees(parser, SEEP_TOKEN_COMMA))
        return seep_parser_fail(parser, parser->token.place,
                                "write 'array [first..last] of', or 'array [rows] of array [columns] of'");
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_CLOSE_BRACKET));
    return seep_parser_expect(parser, SEEP_TOKEN_OF);
}

/* width = "int" integer, with or without a space */
static seep_status parse_width(seep_parser *parser, uint32_t *width)
{
    if (seep_parser_sees(parser, SEEP_TOKEN_INT)) {
        SEEP_TRY(seep_parser_advance(parser));
        if (!seep_parser_sees(parser, SEEP_TOKEN_INTEGER))
            return seep_parser_fail(parser, parser->taken_end, "'int' needs a number of bits, as in 'int32'");
    } else if (!seep_parser_sees(parser, SEEP_TOKEN_SIZED_INT)) {
        return seep_parser_unexpected(parser, "a type such as 'int1', 'int32' or 'array [4] of int8'");
    }
    if (parser->token.integer < 1 || parser->token.integer > SEEP_MOST_WIDTH)
        return seep_parser_fail(parser, parser->token.place, "an integer is from 1 to %d bits wide",
                                SEEP_MOST_WIDTH);
    *width = (uint32_t)parser->token.integer;
    return seep_parser_advance(parser);
}

/* type = {dimension} width */
static seep_status parse_type(seep_parser *parser, seep_symbol *type)
{
    for (const seep_pair **end = &type->dimensions; seep_parser_sees(parser, SEEP_TOKEN_ARRAY);
         type->rank++) {
        seep_pair *dimension = NULL;
        SEEP_TRY(seep_parser_descend(parser));
        SEEP_TRY(append_pair(parser, &end, &dimension));
        SEEP_TRY(parse_dimension(parser, dimension));
    }
    parser->depth -= type->rank;
    SEEP_TRY(parse_width(parser, &type->width));
    if (seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET))
        return seep_parser_fail(parser, parser->token.place,
                                "an array's type is written 'array [size] of int%u'", type->width);
    return SEEP_OK;
}

/* intervals = interval {interval} */
static seep_status parse_intervals(seep_parser *parser, const seep_pair **end)
{
    while (seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET)) {
        seep_pair *interval = NULL;
        SEEP_TRY(append_pair(parser, &end, &interval));
        SEEP_TRY(seep_parse_interval(parser, WHOLE_CONSTANT, &interval->first, &interval->second));
    }
    return SEEP_OK;
}

/* Takes what follows an item in braces: a comma, the closing brace, or both. */
static seep_status parse_item_end(seep_parser *parser, bool *closed)
{
    if (!seep_parser_sees(parser, SEEP_TOKEN_COMMA) && !seep_parser_sees(parser, SEEP_TOKEN_CLOSE_BRACE))
        return seep_parser_unexpected(parser, "',' or '}'");
    SEEP_TRY(seep_parser_skip(parser, SEEP_TOKEN_COMMA));
    *closed = seep_parser_sees(parser, SEEP_TOKEN_CLOSE_BRACE);
    return seep_parser_skip(parser, SEEP_TOKEN_CLOSE_BRACE);
}

/* weights = "{" expression ":" expression {"," expression ":" expression} [","] "}" */
static seep_status parse_weights(seep_parser *parser, const seep_pair **end)
{
    SEEP_TRY(seep_parser_advance(parser));
    for (bool closed = false; !closed;) {
        seep_pair *weight = NULL;
        SEEP_TRY(append_pair(parser, &end, &weight));
        SEEP_TRY(seep_parse_expression(parser, WHOLE_CONSTANT, &weight->first));
        if (!seep_parser_sees(parser, SEEP_TOKEN_COLON))
            return seep_parser_unexpected(parser, "':' and the value's weight, as in {0: 0.9, 1: 0.1}");
        SEEP_TRY(seep_parser_advance(parser));
        SEEP_TRY(seep_parse_expression(parser, REAL_CONSTANT, &weight->second));
        SEEP_TRY(parse_item_end(parser, &closed));
    }
    return SEEP_OK;
}

static seep_status parse_value(seep_parser *parser, seep_operands operands, const seep_pair ***end)
{
    seep_pair *value = NULL;
    SEEP_TRY(append_pair(parser, end, &value));
    return seep_parse_expression(parser, operands, &value->first);
}

/* A list on its way into the flat items of a symbol. */
typedef struct list_reader {
    const seep_pair **end;
    uint32_t rank;
    uint32_t *rows; /* becomes the symbol's list_rows */
} list_reader;

/* list = "{" (expression | list) {"," (expression | list)} [","] "}" */
static seep_status parse_list(seep_parser *parser, list_reader *list, uint32_t dimension, size_t *count)
{
    const uint32_t start = parser->token.place;
    if (dimension >= SEEP_MAX(list->rank, 1U))
        return seep_parser_fail(parser, start, "these braces are deeper than the array has dimensions");
    SEEP_TRY(seep_parser_advance(parser));
    size_t first_size = 0;
    uint32_t rows = 0;
    for (bool closed = false; !closed;) {
        const uint32_t place = parser->token.place;
        const bool row = seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACE);
        size_t size = row ? 0 : 1;
        SEEP_TRY(row ? parse_list(parser, list, dimension + 1, &size)
                     : parse_value(parser, WHOLE_CONSTANT, &list->end));
        if (first_size > 0 && size != first_size)
            return seep_parser_fail(parser, place,
                                    "the rows differ in length: this one has %zu, the first %zu", size,
                                    first_size);
        first_size = size;
        rows += row;
        *count += size;
        SEEP_TRY(parse_item_end(parser, &closed));
    }
    if (rows > 0 && list->rows[dimension] > 0 && rows != list->rows[dimension])
        return seep_parser_fail(parser, start, "this part has %u rows, and an earlier one has %u", rows,
                                list->rows[dimension]);
    list->rows[dimension] = SEEP_MAX(list->rows[dimension], rows);
    return SEEP_OK;
}

static seep_status parse_elements(seep_parser *parser, seep_symbol *symbol)
{
    list_reader list = {.end = &symbol->items, .rank = symbol->rank};
    list.rows =
        seep_arena_allocate(parser->context, &parser->ast->arena, (list.rank + 1) * sizeof *list.rows);
    size_t count = 0;
    symbol->list_rows = list.rows;
    return list.rows ? parse_list(parser, &list, 0, &count) : SEEP_ERROR_LIMIT;
}

/* initialiser = expression | intervals | weights | list */
static seep_status parse_initialiser(seep_parser *parser, seep_symbol *symbol)
{
    const seep_pair **end = &symbol->items;
    const bool constant = symbol->role == SEEP_ROLE_CONSTANT;
    const bool drawn = symbol->role == SEEP_ROLE_SECRET || symbol->role == SEEP_ROLE_PRIVATE;
    if (!constant && seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET)) {
        if (!drawn)
            return seep_parser_fail(
                parser, parser->token.place,
                "only a secret or a private variable has a prior; draw '%s' with random(a, b), "
                "or list its elements in braces",
                symbol->name);
        symbol->initialiser = SEEP_INIT_INTERVALS;
        return parse_intervals(parser, end);
    }
    if (!constant && seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACE)) {
        symbol->initialiser = drawn ? SEEP_INIT_WEIGHTS : SEEP_INIT_LIST;
        return drawn ? parse_weights(parser, end) : parse_elements(parser, symbol);
    }
    if (seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACE) || seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET))
        return seep_parser_fail(
            parser, parser->token.place,
            "a constant is one number; for a table, write 'public array [3] of int32 %s := {1, 2, 3};'",
            symbol->name);
    if (drawn &&
        (seep_parser_sees(parser, SEEP_TOKEN_RANDOM) || seep_parser_sees(parser, SEEP_TOKEN_RANDOM_BIT)))
        return seep_parser_fail(parser, parser->token.place,
                                "a prior is written '[first, last]', or as weights, as in {0: 0.9, 1: 0.1}");
    symbol->initialiser = SEEP_INIT_VALUE;
    return parse_value(parser, constant ? REAL_CONSTANT : WHOLE_CONSTANT, &end);
}

/* declarator = name [":=" initialiser] */
static seep_status parse_declarator(seep_parser *parser, const seep_symbol *type)
{
    seep_symbol *symbol = NULL;
    SEEP_TRY(seep_parse_new_name(parser, type->role, &symbol));
    symbol->width = type->width;
    symbol->rank = type->rank;
    symbol->dimensions = type->dimensions;
    if (seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET))
        return seep_parser_fail(
            parser, parser->token.place,
            "an array is declared as 'array [size] of int32 %s', and a prior follows ':='", symbol->name);
    if (seep_parser_sees(parser, SEEP_TOKEN_BECOMES) || seep_parser_sees(parser, SEEP_TOKEN_LONE_EQUALS)) {
        SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_BECOMES));
        SEEP_TRY(parse_initialiser(parser, symbol));
    }
    const seep_symbol *meaning = symbol;
    seep_parser_swap_meaning(parser, symbol->name, &meaning);
    return SEEP_OK;
}

static bool role_of(seep_token_kind kind, seep_role *role)
{
    static const seep_token_kind KEYWORDS[] = {[SEEP_ROLE_CONSTANT] = SEEP_TOKEN_CONST,
                                               [SEEP_ROLE_SECRET] = SEEP_TOKEN_SECRET,
                                               [SEEP_ROLE_PRIVATE] = SEEP_TOKEN_PRIVATE,
                                               [SEEP_ROLE_OBSERVABLE] = SEEP_TOKEN_OBSERVABLE,
                                               [SEEP_ROLE_PUBLIC] = SEEP_TOKEN_PUBLIC};
    for (size_t i = 0; i < SEEP_COUNT_OF(KEYWORDS); i++)
        if (KEYWORDS[i] == kind) {
            *role = (seep_role)i;
            return true;
        }
    return false;
}

bool seep_parser_sees_declaration(const seep_parser *parser)
{
    seep_role role = SEEP_ROLE_CONSTANT;
    return role_of(parser->token.kind, &role);
}

/* declaration = ("const" | role type) declarator {"," declarator} ";" */
seep_status seep_parse_declaration(seep_parser *parser)
{
    seep_symbol type = {0};
    role_of(parser->token.kind, &type.role);
    SEEP_TRY(seep_parser_advance(parser));
    if (type.role != SEEP_ROLE_CONSTANT)
        SEEP_TRY(parse_type(parser, &type));
    else if (!parser->token.recased &&
             (seep_parser_sees(parser, SEEP_TOKEN_INT) || seep_parser_sees(parser, SEEP_TOKEN_SIZED_INT)))
        return seep_parser_fail(parser, parser->token.place, "a constant has no type; write 'const N := 8;'");
    SEEP_TRY(parse_declarator(parser, &type));
    while (seep_parser_sees(parser, SEEP_TOKEN_COMMA)) {
        SEEP_TRY(seep_parser_advance(parser));
        if (seep_parser_sees(parser, SEEP_TOKEN_INTEGER))
            return seep_parser_unexpected(parser, "a name (a decimal number has a point, as in 0.5)");
        if (seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET))
            return seep_parser_unexpected(parser,
                                          "a name (no comma stands between intervals, as in [0,3][8,9])");
        SEEP_TRY(parse_declarator(parser, &type));
    }
    return seep_parser_expect(parser, SEEP_TOKEN_SEMICOLON);
}
