/* Which symbol a name means, and what an unknown name was meant to be. */
#include "lang/parser.h"

#include "lang/habits.h"

#include <string.h>

const seep_symbol *seep_parser_meaning(const seep_parser *parser)
{
    const uint32_t id = seep_labels_find(&parser->names, seep_parser_text(parser), parser->token.length);
    return id == SEEP_NONE ? NULL : parser->meanings.items[id];
}

void seep_parser_swap_meaning(seep_parser *parser, const char *name, const seep_symbol **symbol)
{
    const seep_symbol **meaning =
        &parser->meanings.items[seep_labels_find(&parser->names, name, strlen(name))];
    const seep_symbol *former = *meaning;
    *meaning = *symbol;
    *symbol = former;
}

static seep_status check_new_name(seep_parser *parser, seep_role role)
{
    const seep_token *token = &parser->token;
    if (!token->word)
        return seep_parser_unexpected(parser, "a name");
    if (token->kind != SEEP_TOKEN_NAME && !token->recased)
        return seep_parser_fail(parser, token->place, "expected a name, but '%s' is a keyword",
                                seep_parser_quote_token(parser).text);
    const seep_symbol *earlier = seep_parser_meaning(parser);
    if (earlier && role != SEEP_ROLE_COUNTER)
        return seep_parser_fail(parser, token->place, "'%s' is already declared, on line %u",
                                seep_parser_quote_token(parser).text,
                                seep_source_line(&parser->ast->source, earlier->place));
    return SEEP_OK;
}

seep_status seep_parse_new_name(seep_parser *parser, seep_role role, seep_symbol **symbol)
{
    SEEP_TRY(check_new_name(parser, role));
    seep_ast *ast = parser->ast;
    const char *name =
        seep_arena_copy(parser->context, &ast->arena, seep_parser_text(parser), parser->token.length);
    if (!name)
        return SEEP_ERROR_LIMIT;
    uint32_t id = 0;
    SEEP_TRY(seep_labels_add(parser->context, &parser->names, name, parser->token.length, &id));
    if (id == parser->meanings.count)
        SEEP_TRY(SEEP_PUSH(parser->context, &parser->meanings, NULL));
    SEEP_TRY(SEEP_NEW_NODE(parser, *symbol));
    **symbol = (seep_symbol){.name = name,
                             .role = role,
                             .id = (uint32_t)ast->symbols.count,
                             .place = parser->token.place,
                             .whole = *symbol};
    SEEP_TRY(SEEP_PUSH(parser->context, &ast->symbols, *symbol));
    return seep_parser_advance(parser);
}

seep_status seep_parser_refuse_foreign_word(seep_parser *parser)
{
    const seep_quote word = seep_parser_quote_token(parser);
    const char *advice = seep_advice_on_word(word.text);
    if (!advice || seep_parser_meaning(parser))
        return SEEP_OK;
    return seep_parser_fail(parser, parser->token.place, "'%s' is not part of the language; %s", word.text,
                            advice);
}

/* The kind of the token after the next; SEEP_TOKEN_END if that cannot be read. */
static seep_token_kind kind_after(const seep_parser *parser)
{
    seep_token after = {0};
    const uint32_t end = parser->token.place + parser->token.length;
    return seep_lex(parser->context, &parser->ast->source, end, &after) == SEEP_OK ? after.kind
                                                                                   : SEEP_TOKEN_END;
}

static void record_unknown_name(seep_parser *parser)
{
    const seep_quote name = seep_parser_quote_token(parser);
    const uint32_t place = parser->token.place;
    const seep_token_kind after = kind_after(parser);

    seep_spelling spelling = {.typed = name.text};
    for (size_t i = 0; i < parser->meanings.count && after != SEEP_TOKEN_OPEN_PARENTHESIS; i++)
        if (parser->meanings.items[i])
            seep_spelling_offer(&spelling, parser->meanings.items[i]->name);
    /* Any one letter is near some keyword. */
    if (after != SEEP_TOKEN_BECOMES && parser->token.length > 1)
        seep_offer_keywords(&spelling);

    /* A word that is used as a variable is not meant as in another language. */
    const bool variable = parser->in_expression
                              ? after != SEEP_TOKEN_OPEN_PARENTHESIS
                              : after == SEEP_TOKEN_BECOMES || after == SEEP_TOKEN_LONE_EQUALS ||
                                    after == SEEP_TOKEN_OPEN_BRACKET;
    if (!variable && seep_parser_refuse_foreign_word(parser) != SEEP_OK)
        return;
    if (seep_labels_find(&parser->names, name.text, strlen(name.text)) != SEEP_NONE)
        (void)seep_parser_fail(parser, place,
                               "'%s' is not declared here: a name has no value in its own declaration, or "
                               "outside its loop",
                               name.text);
    else if (spelling.nearest)
        (void)seep_parser_fail(parser, place, "'%s' is not declared; did you mean '%s'?", name.text,
                               spelling.nearest);
    else if (after == SEEP_TOKEN_OPEN_PARENTHESIS)
        (void)seep_parser_fail(parser, place,
                               "there is no function '%s'; the only ones are random(a, b) and randombit(p)",
                               name.text);
    else
        (void)seep_parser_fail(
            parser, place, "'%s' is not declared; declare it before its first use, as in 'public int32 %s;'",
            name.text, name.text);
}

seep_status seep_parse_known_name(seep_parser *parser, const seep_symbol **symbol)
{
    if (!seep_parser_sees(parser, SEEP_TOKEN_NAME))
        return seep_parser_unexpected(parser, "the name of a variable");
    *symbol = seep_parser_meaning(parser);
    if (*symbol)
        return seep_parser_advance(parser);
    record_unknown_name(parser);
    return SEEP_ERROR_INPUT;
}
