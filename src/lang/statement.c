#include "lang/parser.h"

#include <string.h>

static const seep_operands INTEGERS = {.variables = true}, REALS = {.variables = true, .decimals = true};

static seep_status new_statement(seep_parser *parser, seep_stmt **statement)
{
    SEEP_TRY(SEEP_NEW_NODE(parser, *statement));
    (*statement)->id = parser->ast->statement_count++;
    (*statement)->place = parser->token.place;
    return SEEP_OK;
}

static bool sees_block_end(const seep_parser *parser)
{
    const seep_token_kind kind = parser->token.kind;
    return kind == SEEP_TOKEN_END || kind == SEEP_TOKEN_ELIF || kind == SEEP_TOKEN_ELSE ||
           kind == SEEP_TOKEN_FI || kind == SEEP_TOKEN_OD;
}

/* block = {statement} */
static seep_status parse_block(seep_parser *parser, const seep_stmt **end)
{
    SEEP_TRY(seep_parser_descend(parser));
    while (!sees_block_end(parser))
        SEEP_TRY(seep_parse_statement(parser, &end));
    parser->depth--;
    return SEEP_OK;
}

/* closing = ("fi" | "od") [";"]; the semicolon is then an empty statement */
static seep_status parse_closing(seep_parser *parser, const seep_stmt *opening, seep_token_kind closing)
{
    if (seep_parser_sees(parser, closing))
        return seep_parser_advance(parser);
    const seep_source *source = &parser->ast->source;
    const uint32_t line = seep_source_line(source, opening->place);
    if (closing == SEEP_TOKEN_FI && parser->else_if > opening->place)
        return seep_parser_fail(
            parser, parser->else_if,
            "the 'if' on line %u has no 'fi'; write 'elif' for 'else if', which needs a 'fi' "
            "of its own",
            line);
    const char *what = closing == SEEP_TOKEN_FI ? "'if'" : "loop", *word = seep_token_spelling(closing);
    if (seep_parser_sees(parser, SEEP_TOKEN_END))
        return seep_parser_fail(parser, parser->taken_end, "missing '%s' to close the %s on line %u", word,
                                what, line);
    return seep_parser_fail(parser, parser->token.place,
                            "missing '%s' to close the %s on line %u, before this '%s'", word, what, line,
                            seep_token_spelling(parser->token.kind));
}

/* branch = ("if" | "elif") expression "then" block */
static seep_status parse_branch(seep_parser *parser, seep_stmt *branch)
{
    branch->kind = SEEP_STMT_IF;
    SEEP_TRY(seep_parser_advance(parser));
    SEEP_TRY(seep_parse_expression(parser, INTEGERS, &branch->first));
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_THEN));
    return parse_block(parser, &branch->body);
}

/* if = branch {branch} ["else" block] closing */
static seep_status parse_if(seep_parser *parser, seep_stmt *statement)
{
    seep_stmt *last = statement;
    SEEP_TRY(parse_branch(parser, last));
    while (seep_parser_sees(parser, SEEP_TOKEN_ELIF)) {
        seep_stmt *branch = NULL;
        SEEP_TRY(new_statement(parser, &branch));
        SEEP_TRY(parse_branch(parser, branch));
        last->otherwise = branch;
        last = branch;
    }
    if (seep_parser_sees(parser, SEEP_TOKEN_ELSE)) {
        SEEP_TRY(seep_parser_advance(parser));
        if (seep_parser_sees(parser, SEEP_TOKEN_IF) && parser->token.place == parser->taken_end + 1)
            parser->else_if = parser->token.place;
        SEEP_TRY(parse_block(parser, &last->otherwise));
    }
    return parse_closing(parser, statement, SEEP_TOKEN_FI);
}

/* while = "while" expression "do" block closing */
static seep_status parse_while(seep_parser *parser, seep_stmt *statement)
{
    statement->kind = SEEP_STMT_WHILE;
    SEEP_TRY(seep_parser_advance(parser));
    SEEP_TRY(seep_parse_expression(parser, INTEGERS, &statement->first));
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_DO));
    SEEP_TRY(parse_block(parser, &statement->body));
    return parse_closing(parser, statement, SEEP_TOKEN_OD);
}

static const seep_symbol *symbol_of(const seep_expr *reference)
{
    while (reference->kind == SEEP_EXPR_INDEX)
        reference = reference->left;
    return reference->symbol;
}

/* head = name "in" (interval | reference) */
static seep_status parse_loop_head(seep_parser *parser, seep_stmt *statement)
{
    seep_symbol *symbol = NULL;
    if (seep_parser_sees(parser, SEEP_TOKEN_SIZED_INT) || seep_parser_sees(parser, SEEP_TOKEN_INT))
        return seep_parser_unexpected(parser,
                                      "a name with no type, as in 'for i in [first, last] do ... od'");
    SEEP_TRY(seep_parse_new_name(parser, SEEP_ROLE_COUNTER, &symbol));
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_IN));
    statement->symbol = symbol;
    if (seep_parser_sees(parser, SEEP_TOKEN_OPEN_BRACKET)) {
        statement->kind = SEEP_STMT_FOR_RANGE;
        return seep_parse_interval(parser, INTEGERS, &statement->first, &statement->second);
    }
    if (!seep_parser_sees(parser, SEEP_TOKEN_NAME))
        return seep_parser_unexpected(parser, "an array, or a range such as [0, 9]");
    uint32_t rank = 0;
    SEEP_TRY(seep_parse_reference(parser, &statement->first, &rank));
    if (rank == 0)
        return seep_parser_fail(parser, statement->first->place,
                                "'%s' is not an array; to count, write 'for %s in [first, last]'",
                                seep_parser_quote(parser, statement->first->place, parser->taken_end).text,
                                symbol->name);
    statement->kind = SEEP_STMT_FOR_EACH;
    symbol->role = SEEP_ROLE_ALIAS;
    symbol->rank = rank - 1;
    symbol->whole = symbol_of(statement->first)->whole;
    symbol->width = symbol->whole->width;
    return SEEP_OK;
}

/* for = "for" (head | "(" head ")") "do" block closing */
static seep_status parse_for(seep_parser *parser, seep_stmt *statement)
{
    SEEP_TRY(seep_parser_advance(parser));
    const bool enclosed = seep_parser_sees(parser, SEEP_TOKEN_OPEN_PARENTHESIS);
    SEEP_TRY(seep_parser_skip(parser, SEEP_TOKEN_OPEN_PARENTHESIS));
    SEEP_TRY(parse_loop_head(parser, statement));
    if (enclosed)
        SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_CLOSE_PARENTHESIS));
    const seep_symbol *other_meaning = statement->symbol;
    seep_parser_swap_meaning(parser, statement->symbol->name, &other_meaning);
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_DO));
    SEEP_TRY(parse_block(parser, &statement->body));
    seep_parser_swap_meaning(parser, statement->symbol->name, &other_meaning);
    return parse_closing(parser, statement, SEEP_TOKEN_OD);
}

static seep_status check_assignable(seep_parser *parser, const seep_expr *target)
{
    static const char *const READ_ONLY[] = {[SEEP_ROLE_CONSTANT] = "a constant",
                                            [SEEP_ROLE_SECRET] = "a secret",
                                            [SEEP_ROLE_PRIVATE] = "private",
                                            [SEEP_ROLE_COUNTER] = "a loop's counter"};
    const seep_symbol *symbol = symbol_of(target);
    const char *what = READ_ONLY[symbol->whole->role];
    if (!what)
        return SEEP_OK;
    if (symbol != symbol->whole)
        return seep_parser_fail(parser, target->place,
                                "'%s' is part of '%s', which is %s and cannot be assigned", symbol->name,
                                symbol->whole->name, what);
    return seep_parser_fail(parser, target->place,
                            "'%s' is %s and cannot be assigned; work on a copy in a public variable",
                            symbol->name, what);
}

/* `x += 1`, `x++` and their kin. */
static seep_status refuse_short_assignment(seep_parser *parser, const seep_expr *target)
{
    const char *sign = seep_parser_text(parser);
    const uint32_t length = parser->token.length;
    if (length == 0 || !strchr("+-*/%^&|<>", sign[0]))
        return SEEP_OK;
    const bool step = (sign[0] == '+' || sign[0] == '-') && sign[1] == sign[0];
    if (!step && sign[length] != '=')
        return SEEP_OK;
    const seep_quote name = seep_parser_quote(parser, target->place, parser->taken_end);
    return seep_parser_fail(parser, parser->token.place, "there is no '%.*s'; write '%s := %s %.*s %s;'",
                            (int)length + 1, sign, name.text, name.text, (int)length, sign,
                            step ? "1" : "...");
}

/* draw = "random" "(" expression "," expression ")" | "randombit" "(" expression ")" */
static seep_status parse_draw(seep_parser *parser, seep_stmt *statement)
{
    const bool bit = seep_parser_sees(parser, SEEP_TOKEN_RANDOM_BIT);
    statement->kind = bit ? SEEP_STMT_RANDOM_BIT : SEEP_STMT_RANDOM;
    statement->place = parser->token.place;
    SEEP_TRY(seep_parser_advance(parser));
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_OPEN_PARENTHESIS));
    SEEP_TRY(seep_parse_expression(parser, bit ? REALS : INTEGERS, &statement->first));
    if (seep_parser_sees(parser, SEEP_TOKEN_COMMA) == bit)
        return seep_parser_fail(parser, parser->token.place, "%s",
                                bit ? "randombit takes one probability, as in randombit(0.5)"
                                    : "random takes both ends of a range, as in random(1, 6)");
    if (!bit) {
        SEEP_TRY(seep_parser_advance(parser));
        SEEP_TRY(seep_parse_expression(parser, INTEGERS, &statement->second));
    }
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_CLOSE_PARENTHESIS));
    if (parser->token.kind >= SEEP_TOKEN_OR && parser->token.kind <= SEEP_TOKEN_POWER)
        return seep_parser_fail(
            parser, parser->token.place,
            "a draw cannot stand in an expression; end this statement after it, and go on in "
            "the next");
    return SEEP_OK;
}

/* assignment = ["assign" | "random"] element ":=" (draw | expression) ";" */
static seep_status parse_assignment(seep_parser *parser, seep_stmt *statement)
{
    const bool must_draw = seep_parser_sees(parser, SEEP_TOKEN_RANDOM);
    if (!seep_parser_sees(parser, SEEP_TOKEN_NAME))
        SEEP_TRY(seep_parser_advance(parser));
    if (must_draw && seep_parser_sees(parser, SEEP_TOKEN_OPEN_PARENTHESIS))
        return seep_parser_fail(parser, statement->place,
                                "a draw needs a variable, as in 'r := random(1, 6);'");
    SEEP_TRY(seep_parse_element(parser, &statement->target));
    SEEP_TRY(refuse_short_assignment(parser, statement->target));
    SEEP_TRY(seep_parser_expect(parser, SEEP_TOKEN_BECOMES));
    SEEP_TRY(check_assignable(parser, statement->target));
    statement->kind = SEEP_STMT_ASSIGN;
    if (seep_parser_sees(parser, SEEP_TOKEN_RANDOM) || seep_parser_sees(parser, SEEP_TOKEN_RANDOM_BIT))
        SEEP_TRY(parse_draw(parser, statement));
    else
        SEEP_TRY(seep_parse_expression(parser, INTEGERS, &statement->first));
    if (must_draw && statement->kind == SEEP_STMT_ASSIGN)
        return seep_parser_fail(
            parser, statement->place,
            "'random' starts a draw with random(a, b) or randombit(p); here, write 'assign'");
    return seep_parser_expect(parser, SEEP_TOKEN_SEMICOLON);
}

/* command = ("simulate" | "simulate-abs" | "return") ";" */
static seep_status parse_command(seep_parser *parser, seep_stmt *statement, seep_stmt_kind kind)
{
    statement->kind = kind;
    SEEP_TRY(seep_parser_advance(parser));
    const bool same_line =
        !memchr(parser->ast->source.text + parser->taken_end, '\n', parser->token.place - parser->taken_end);
    const bool value = seep_parser_sees(parser, SEEP_TOKEN_NAME) ||
                       seep_parser_sees(parser, SEEP_TOKEN_INTEGER) ||
                       seep_parser_sees(parser, SEEP_TOKEN_OPEN_PARENTHESIS);
    if (same_line && value && kind == SEEP_STMT_RETURN)
        return seep_parser_fail(parser, parser->token.place,
                                "'return' takes no value; assign it to an observable, then write 'return;'");
    if (same_line && value)
        return seep_parser_unexpected(parser, "just 'simulate;' or 'simulate-abs;'");
    return seep_parser_expect(parser, SEEP_TOKEN_SEMICOLON);
}

static seep_status refuse_statement(seep_parser *parser)
{
    const uint32_t place = parser->token.place;
    const seep_quote word = seep_parser_quote_token(parser);
    if (seep_parser_sees_declaration(parser))
        return seep_parser_fail(parser, place,
                                "a declaration cannot stand in an 'if' or a loop; move it to the top");
    switch (parser->token.kind) {
    case SEEP_TOKEN_INT:
    case SEEP_TOKEN_SIZED_INT:
    case SEEP_TOKEN_ARRAY:
        return seep_parser_fail(parser, place,
                                "a declaration starts with 'secret', 'private', 'observable' or 'public'");
    case SEEP_TOKEN_OPEN_BRACE:
    case SEEP_TOKEN_CLOSE_BRACE:
        return seep_parser_fail(
            parser, place,
            "blocks have no braces; write 'if c then ... else ... fi' and 'while c do ... od'");
    case SEEP_TOKEN_ELIF:
    case SEEP_TOKEN_ELSE:
    case SEEP_TOKEN_FI:
        return seep_parser_fail(parser, place, "this '%s' has no open 'if' before it", word.text);
    case SEEP_TOKEN_OD:
        return seep_parser_fail(parser, place, "this '%s' has no open loop before it", word.text);
    case SEEP_TOKEN_DO:
        return seep_parser_fail(parser, place, "a loop starts with its guard; write 'while c do ... od'");
    case SEEP_TOKEN_MINUS:
    case SEEP_TOKEN_PERCENT:
    case SEEP_TOKEN_OPEN_PARENTHESIS:
        return seep_parser_unexpected(parser, "a statement (a comment starts with '//')");
    default:
        return seep_parser_unexpected(parser, "a statement");
    }
}

/* statement = assignment | if | while | for | command | ";" */
seep_status seep_parse_statement(seep_parser *parser, const seep_stmt ***end)
{
    if (seep_parser_sees(parser, SEEP_TOKEN_SEMICOLON))
        return seep_parser_advance(parser);
    seep_stmt *statement = NULL;
    SEEP_TRY(new_statement(parser, &statement));
    **end = statement;
    *end = &statement->next;
    switch (parser->token.kind) {
    case SEEP_TOKEN_NAME:
    case SEEP_TOKEN_ASSIGN:
    case SEEP_TOKEN_RANDOM:
        return parse_assignment(parser, statement);
    case SEEP_TOKEN_IF:
        return parse_if(parser, statement);
    case SEEP_TOKEN_WHILE:
        return parse_while(parser, statement);
    case SEEP_TOKEN_FOR:
        return parse_for(parser, statement);
    case SEEP_TOKEN_SIMULATE:
        return parse_command(parser, statement, SEEP_STMT_SIMULATE);
    case SEEP_TOKEN_SIMULATE_ABSTRACT:
        return parse_command(parser, statement, SEEP_STMT_SIMULATE_ABSTRACT);
    case SEEP_TOKEN_RETURN:
        return parse_command(parser, statement, SEEP_STMT_RETURN);
    default:
        return refuse_statement(parser);
    }
}
