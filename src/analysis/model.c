#include "analysis/model.h"

#include "base/bounds.h"
#include "base/file.h"
#include "base/spelling.h"

static bool has_simulate(const seep_stmt *statement)
{
    while (statement) {
        if (statement->kind == SEEP_STMT_SIMULATE || statement->kind == SEEP_STMT_SIMULATE_ABSTRACT ||
            has_simulate(statement->body) || (statement->next && has_simulate(statement->otherwise)))
            return true;
        statement = statement->next ? statement->next : statement->otherwise;
    }
    return false;
}

static seep_status parse(seep_context *context, const char *name, const void *bytes, size_t size,
                         seep_model **model)
{
    seep_model *made = NULL;
    SEEP_TRY(SEEP_NEW(context, made, 1));
    const seep_status status = seep_parse(context, name, bytes, size, &made->ast);
    if (status != SEEP_OK) {
        seep_free(context, made);
        return status;
    }
    made->annotated = has_simulate(made->ast.body);
    *model = made;
    return SEEP_OK;
}

seep_status seep_model_parse(const char *name, const void *bytes, size_t size, seep_model **model,
                             seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    return seep_context_finish(&context, parse(&context, name, bytes, size, model), error);
}

seep_status seep_model_load(const char *path, seep_model **model, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    seep_buffer bytes = {.context = &context};
    seep_status status = seep_file_read(path, SEEP_MOST_MODEL_BYTES, &bytes);
    if (status == SEEP_OK)
        status = parse(&context, strcmp(path, "-") == 0 ? "<stdin>" : path, bytes.data, bytes.size, model);
    seep_buffer_free(&bytes);
    return seep_context_finish(&context, status, error);
}

void seep_model_free(seep_model *model)
{
    if (model)
        seep_ast_free(NULL, &model->ast);
    seep_free(NULL, model);
}

const char *seep_model_name(const seep_model *model)
{
    return model->ast.source.name;
}

const char *seep_model_text(const seep_model *model)
{
    return model->ast.source.text;
}

static seep_status find_constant(seep_context *context, const seep_ast *ast, const char *name, uint32_t *id)
{
    enum { MOST_LISTED = 300 }; /* bytes */
    seep_spelling spelling = {.typed = name};
    for (*id = 0; *id < ast->symbols.count; ++*id)
        if (ast->symbols.items[*id]->role == SEEP_ROLE_CONSTANT &&
            strcmp(ast->symbols.items[*id]->name, name) == 0)
            return SEEP_OK;
    seep_buffer list = {.context = context};
    for (size_t i = 0; i < ast->symbols.count; i++) {
        const seep_symbol *symbol = ast->symbols.items[i];
        if (symbol->role != SEEP_ROLE_CONSTANT)
            continue;
        seep_spelling_offer(&spelling, symbol->name);
        if (list.size < MOST_LISTED)
            seep_buffer_print(&list, "%s%s", list.size ? ", " : "", symbol->name);
    }
    if (spelling.nearest)
        seep_record_error(context, SEEP_ERROR_INPUT, "the model has no constant '%s'; did you mean '%s'?",
                          name, spelling.nearest);
    else
        seep_record_error(context, SEEP_ERROR_INPUT, "the model has no constant '%s'; it has %s", name,
                          list.size ? seep_buffer_text(&list) : "none");
    seep_buffer_free(&list);
    return SEEP_ERROR_INPUT;
}

seep_status seep_model_require_constant(const seep_model *model, const char *name, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    uint32_t id = 0;
    return seep_context_finish(&context, find_constant(&context, &model->ast, name, &id), error);
}

seep_status seep_model_lower(seep_context *context, const seep_model *model, const seep_options *options,
                             seep_lower_request request, seep_lowered *lowered)
{
    const char **values = NULL;
    SEEP_TRY(SEEP_NEW(context, values, model->ast.symbols.count));
    seep_status status = SEEP_OK;
    for (size_t i = 0; i < options->defines.count && status == SEEP_OK; i++) {
        uint32_t id = 0;
        status = find_constant(context, &model->ast, options->defines.items[i].name, &id);
        if (status == SEEP_OK)
            values[id] = options->defines.items[i].value;
    }
    request.values = values;
    request.most_steps = options->max_steps;
    if (status == SEEP_OK)
        status = seep_lower(context, &model->ast, &request, lowered);
    seep_free(context, (void *)values);
    return status;
}

seep_status seep_model_check(const seep_model *model, const seep_options *options, seep_error *error)
{
    seep_context context;
    options = seep_options_or_defaults(options);
    seep_options_start(options, 1, &context);
    seep_lowered lowered = {0};
    const seep_status status =
        seep_model_lower(&context, model, options, (seep_lower_request){.cuts = true}, &lowered);
    seep_lowered_free(&context, &lowered);
    return seep_context_finish(&context, status, error);
}
