/* From bytes to a checked tree. */
#include "lang/parser.h"

#include "base/bounds.h"
#include "base/encoding.h"

#include <string.h>

static seep_status keep_source(seep_context *context, const char *name, const void *bytes, size_t size,
                               seep_buffer *text, seep_ast *ast)
{
    if (size > SEEP_MOST_MODEL_BYTES)
        return seep_fail(context, SEEP_ERROR_LIMIT, "'%s' is larger than the limit of %d MiB for a model",
                         name, SEEP_MOST_MODEL_BYTES >> 20);
    seep_decoder decoder = {.name = name};
    size_t used = 0;
    SEEP_TRY(seep_decode(&decoder, bytes, size, true, text, &used));
    ast->source =
        (seep_source){.name = seep_arena_copy(context, &ast->arena, name, strlen(name)),
                      .text = seep_arena_copy(context, &ast->arena, seep_buffer_text(text), text->size),
                      .length = text->size};
    return ast->source.name && ast->source.text ? SEEP_OK : SEEP_ERROR_LIMIT;
}

static bool declares(const seep_ast *ast, seep_role role)
{
    for (size_t i = 0; i < ast->symbols.count; i++)
        if (ast->symbols.items[i]->role == role)
            return true;
    return false;
}

/* model = {declaration | statement} */
static seep_status parse_model(seep_parser *parser)
{
    const seep_stmt **end = &parser->ast->body;
    SEEP_TRY(seep_parser_advance(parser));
    const uint32_t start = seep_parser_sees(parser, SEEP_TOKEN_END) ? 0 : parser->token.place;
    while (!seep_parser_sees(parser, SEEP_TOKEN_END))
        SEEP_TRY(seep_parser_sees_declaration(parser) ? seep_parse_declaration(parser)
                                                      : seep_parse_statement(parser, &end));
    if (!declares(parser->ast, SEEP_ROLE_SECRET))
        return seep_parser_fail(parser, start,
                                "the model has no secret; declare one, as in 'secret int8 key;'");
    if (!declares(parser->ast, SEEP_ROLE_OBSERVABLE))
        return seep_parser_fail(parser, start,
                                "the model has no observable; declare what the attacker sees, as in "
                                "'observable int8 output;'");
    return SEEP_OK;
}

seep_status seep_parse(seep_context *context, const char *name, const void *bytes, size_t size, seep_ast *ast)
{
    *ast = (seep_ast){0};
    seep_buffer text = {.context = context};
    seep_status status = keep_source(context, name, bytes, size, &text, ast);
    seep_buffer_free(&text);

    seep_parser parser = {.context = context, .ast = ast, .operands = {.variables = true}};
    if (status == SEEP_OK)
        status = parse_model(&parser);
    seep_labels_free(context, &parser.names);
    seep_free(context, parser.meanings.items);
    if (status != SEEP_OK)
        seep_ast_free(context, ast);
    return status;
}

void seep_ast_free(seep_context *context, seep_ast *ast)
{
    seep_free(context, ast->symbols.items);
    seep_free(context, ast->doubts.items);
    seep_arena_free(context, &ast->arena);
    *ast = (seep_ast){0};
}
