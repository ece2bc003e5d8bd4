/* Taking tokens, and saying what is wrong with one. */
#include "lang/parser.h"

#include "base/bounds.h"
#include "lang/habits.h"

#include <stdio.h>
#include <string.h>

seep_quote seep_parser_quote(const seep_parser *parser, uint32_t place, uint32_t end)
{
    seep_quote quote = {""};
    const char *text = parser->ast->source.text + place;
    size_t length = SEEP_MIN((size_t)(end - place), sizeof quote.text - sizeof "...");
    length = SEEP_MIN(length, strcspn(text, "\n"));
    while (length > 0 && ((unsigned char)text[length] & 0xC0U) == 0x80U)
        length--;
    (void)snprintf(quote.text, sizeof quote.text, "%.*s%s", (int)length, text,
                   place + length < end ? "..." : "");
    return quote;
}

seep_quote seep_parser_quote_token(const seep_parser *parser)
{
    return seep_parser_quote(parser, parser->token.place, parser->token.place + parser->token.length);
}

seep_status seep_parser_advance(seep_parser *parser)
{
    parser->taken_end = parser->token.place + parser->token.length;
    SEEP_TRY(seep_lex(parser->context, &parser->ast->source, parser->taken_end, &parser->token));
    if (parser->token.recased && seep_parser_meaning(parser))
        parser->token.kind = SEEP_TOKEN_NAME;
    return SEEP_OK;
}

seep_status seep_parser_skip(seep_parser *parser, seep_token_kind kind)
{
    return seep_parser_sees(parser, kind) ? seep_parser_advance(parser) : SEEP_OK;
}

void seep_parser_record_unexpected(seep_parser *parser, const char *wanted)
{
    if (seep_parser_sees(parser, SEEP_TOKEN_END))
        (void)seep_parser_fail(parser, parser->taken_end, "expected %s, but the file ends here", wanted);
    else
        (void)seep_parser_fail(parser, parser->token.place, "expected %s, found '%s'", wanted,
                               seep_parser_quote_token(parser).text);
}

/* Whether the rest of a statement, with its semicolon, was lost in what looked like a division. */
static bool sees_floor_division(const seep_parser *parser)
{
    const char *rest = parser->ast->source.text + parser->taken_end;
    rest += strspn(rest, " ");
    return strncmp(rest, "//", 2) == 0 && rest[strcspn(rest, "\n") - 1] == ';';
}

seep_status seep_parser_expect(seep_parser *parser, seep_token_kind kind)
{
    if (seep_parser_sees(parser, kind))
        return seep_parser_advance(parser);
    const char *advice = seep_advice_on_token(kind, parser->token.kind),
               *spelling = seep_token_spelling(kind);
    if (advice)
        return seep_parser_fail(parser, parser->token.place, "%s", advice);
    if (sees_floor_division(parser))
        return seep_parser_fail(parser, parser->taken_end,
                                "missing '%s' here; '//' starts a comment, and '/' divides", spelling);
    /* What was left off the end of a line is shown there, not on the next one. */
    const bool line_ended =
        memchr(parser->ast->source.text + parser->taken_end, '\n', parser->token.place - parser->taken_end);
    if (!line_ended)
        SEEP_TRY(seep_parser_refuse_foreign_word(parser));
    if (line_ended || (kind == SEEP_TOKEN_SEMICOLON && parser->token.word))
        return seep_parser_fail(parser, parser->taken_end, "missing '%s' here", spelling);
    seep_quote wanted;
    (void)snprintf(wanted.text, sizeof wanted.text, "'%s'", spelling);
    return seep_parser_unexpected(parser, wanted.text);
}

seep_status seep_parser_doubt(seep_parser *parser, uint32_t place, const char *text)
{
    seep_ast *ast = parser->ast;
    for (size_t i = 0; i < ast->doubts.count; i++)
        if (ast->doubts.items[i].text == text)
            return SEEP_OK;
    return SEEP_PUSH(parser->context, &ast->doubts,
                     (seep_doubt){seep_source_line(&ast->source, place), text});
}

seep_status seep_parser_descend(seep_parser *parser)
{
    if (++parser->depth > SEEP_MOST_NESTING)
        return seep_parser_fail(parser, parser->token.place,
                                "this is nested deeper than the limit of %d levels", SEEP_MOST_NESTING);
    return SEEP_OK;
}
