#include "data/manifest.h"

#include "base/bounds.h"
#include "base/spelling.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

enum { FORMAT = 1 };

static const char SPACES[] = " \t\n";
static const char *const KINDS[] = {[SEEP_KIND_PRECISE] = "precise",
                                    [SEEP_KIND_SAMPLED] = "sampled",
                                    [SEEP_KIND_KNOWN_PRIOR] = "known-prior",
                                    [SEEP_KIND_ABSTRACT] = "abstract",
                                    NULL};

typedef struct reader {
    seep_context *context;
    const seep_input *input;
    seep_labels *notes;
    seep_manifest *manifest;
    seep_buffer text;
    char part[128]; /* names what is being read, in messages */
} reader;

#define fail_in_part(self, format, ...) \
    seep_fail_in((self)->context, (self)->input->name, 0, "%s " format, (self)->part, __VA_ARGS__)

bool seep_is_manifest(const seep_input *input)
{
    const char *text = seep_buffer_text(&input->text);
    text += strspn(text, SPACES);
    /* JSON has no comments, but the parser is the one to say so. */
    if (text[0] != '\0' && strchr("/#`", text[0]) && strstr(text, "\n{") && strstr(text, "\"components\":"))
        return true;
    if (text[0] == '[')
        return text[1 + strspn(text + 1, SPACES)] == '{';
    return text[0] == '{' && (text[1] == '\n' || strchr("\"'}", text[1 + strspn(text + 1, SPACES)]));
}

/* Finds a word in a list that ends with NULL. */
static seep_status find_word(reader *self, const char *what, const char *word, const char *const *words,
                             size_t *index)
{
    seep_spelling spelling = {.typed = word};
    seep_buffer_clear(&self->text);
    for (*index = 0; words[*index]; ++*index) {
        if (strcmp(word, words[*index]) == 0)
            return SEEP_OK;
        seep_spelling_offer(&spelling, words[*index]);
        seep_buffer_print(&self->text, "%s\"%s\"", *index > 0 ? ", " : "", words[*index]);
    }
    if (spelling.nearest)
        return fail_in_part(self, "has the unknown %s \"%.80s\"; did you mean \"%s\"?", what, word,
                            spelling.nearest);
    return fail_in_part(self, "has the unknown %s \"%.80s\"; the choices are %s", what, word,
                        seep_buffer_text(&self->text));
}

static seep_status check_keys(reader *self, json_t *object, const char *const *keys)
{
    size_t index = 0;
    if (!json_is_object(object))
        return fail_in_part(self, "must be %s", "a JSON object");
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        SEEP_TRY(find_word(self, "key", json_object_iter_key(at), keys, &index));
    return SEEP_OK;
}

static seep_status keep_text(reader *self, const char **text)
{
    SEEP_TRY(self->text.status);
    *text = seep_arena_copy(self->context, &self->manifest->texts, seep_buffer_text(&self->text),
                            self->text.size);
    return *text ? SEEP_OK : SEEP_ERROR_LIMIT;
}

static seep_status get_string(reader *self, const json_t *object, const char *key, const char **text)
{
    *text = json_string_value(json_object_get(object, key));
    return *text ? SEEP_OK : fail_in_part(self, "needs \"%s\", as a string", key);
}

/* A path is relative to the manifest's folder. */
static seep_status get_path(reader *self, const json_t *object, const char *key, const char **path)
{
    const char *given = NULL, *manifest = self->input->name, *slash = strrchr(manifest, '/');
    SEEP_TRY(get_string(self, object, key, &given));
    seep_buffer_clear(&self->text);
    if (given[0] != '/' && slash)
        seep_buffer_add(&self->text, manifest, (size_t)(slash + 1 - manifest));
    seep_buffer_print(&self->text, "%s%s", !slash && strcmp(given, "-") == 0 ? "./" : "", given);
    return keep_text(self, path);
}

/* A name, a number, or a list of those. */
static seep_status get_columns(reader *self, const json_t *object, const char *key, const char **columns)
{
    const json_t *value = json_object_get(object, key);
    if (!value)
        return SEEP_OK;
    seep_buffer_clear(&self->text);
    for (size_t i = 0; i == 0 || i < json_array_size(value); i++) {
        const json_t *item = json_is_array(value) ? json_array_get(value, i) : value;
        seep_buffer_add(&self->text, ",", i > 0);
        if (json_is_string(item))
            seep_buffer_print(&self->text, "%s", json_string_value(item));
        else if (json_is_integer(item))
            seep_buffer_print(&self->text, "%" JSON_INTEGER_FORMAT, json_integer_value(item));
        else
            return fail_in_part(self, "needs the names or numbers of columns for \"%s\"", key);
    }
    return keep_text(self, columns);
}

/* A file, or an object of secrets and their probabilities. */
static seep_status get_prior(reader *self, const json_t *object, seep_prior *prior)
{
    json_t *given = json_object_get(object, "prior");
    if (json_is_string(given)) {
        const char *path = NULL;
        SEEP_TRY(get_path(self, object, "prior", &path));
        return seep_prior_read(self->context, path, self->notes, prior);
    }
    if (json_object_size(given) == 0)
        return fail_in_part(self, "needs for \"prior\" a file, or an object such as %s",
                            "{\"a\": 0.9, \"b\": 0.1}");
    for (void *at = json_object_iter(given); at; at = json_object_iter_next(given, at)) {
        const char *secret = json_object_iter_key(at);
        const json_t *probability = json_object_iter_value(at);
        if (!json_is_number(probability))
            return fail_in_part(self, "needs a number for the probability of \"%.80s\"", secret);
        SEEP_TRY(seep_prior_add(self->context, self->input->name, 0, (seep_field){secret, strlen(secret)},
                                json_number_value(probability), prior));
    }
    return seep_prior_scale(self->context, self->input->name, prior);
}

static seep_status read_name(reader *self, const json_t *object, seep_manifest_entry *entry)
{
    const char *name = NULL;
    SEEP_TRY(get_string(self, object, "name", &name));
    (void)snprintf(self->part, sizeof self->part, "the component '%.80s'", name);
    entry->name = seep_arena_copy(self->context, &self->manifest->texts, name, strlen(name));
    return entry->name ? SEEP_OK : SEEP_ERROR_LIMIT;
}

static seep_status read_entry(reader *self, json_t *object, seep_manifest_entry *entry)
{
    static const char *const KEYS[] = {"name",   "kind",       "weight", "file", "prior",
                                       "secret", "observable", "count",  NULL};
    if (json_object_get(object, "name"))
        SEEP_TRY(read_name(self, object, entry));
    SEEP_TRY(check_keys(self, object, KEYS));
    const char *kind = NULL;
    size_t index = 0;
    SEEP_TRY(get_string(self, object, "kind", &kind));
    SEEP_TRY(find_word(self, "kind", kind, KINDS, &index));
    entry->kind = (seep_kind)index;
    const json_t *weight = json_object_get(object, "weight");
    entry->weight = json_number_value(weight);
    if (!json_is_number(weight) || entry->weight < 0 || entry->weight > 1)
        return fail_in_part(self, "needs \"weight\", %s", "the probability that a run falls into it");
    SEEP_TRY(get_path(self, object, "file", &entry->path));

    seep_column_choice *columns = &entry->columns;
    columns->secret_optional = entry->kind == SEEP_KIND_ABSTRACT;
    SEEP_TRY(get_columns(self, object, "secret", &columns->secret));
    SEEP_TRY(get_columns(self, object, "observable", &columns->observable));
    SEEP_TRY(get_columns(self, object, "count", &columns->count));
    if (entry->kind == SEEP_KIND_PRECISE && (columns->secret || columns->observable || columns->count))
        return fail_in_part(self, "is a matrix, and %s", "only traces have columns to choose");
    if (!json_object_get(object, "prior"))
        return entry->kind == SEEP_KIND_KNOWN_PRIOR ? fail_in_part(self, "is %s, and needs \"prior\"", kind)
                                                    : SEEP_OK;
    if (entry->kind == SEEP_KIND_SAMPLED)
        return fail_in_part(self, "has a prior, so its kind must be \"%s\"", KINDS[SEEP_KIND_KNOWN_PRIOR]);
    return get_prior(self, object, &entry->prior);
}

static seep_status read_root(reader *self, json_t *root)
{
    static const char *const KEYS[] = {"format", "description", "components", NULL};
    const json_t *format = json_object_get(root, "format"), *components = json_object_get(root, "components");
    if (format && json_number_value(format) != FORMAT)
        return fail_in_part(self, "has a \"format\" that this release cannot read; it reads format %d",
                            FORMAT);
    if (json_array_size(components) == 0)
        return fail_in_part(self,
                            "needs a list of components, as in {\"format\": %d, \"components\": [...]}; "
                            "traces go in a CSV file",
                            FORMAT);
    SEEP_TRY(check_keys(self, root, KEYS));
    for (size_t i = 0; i < json_array_size(components); i++) {
        (void)snprintf(self->part, sizeof self->part, "component %zu", i + 1);
        SEEP_TRY(SEEP_PUSH(self->context, &self->manifest->entries, (seep_manifest_entry){0}));
        SEEP_TRY(read_entry(self, json_array_get(components, i), &self->manifest->entries.items[i]));
    }
    return SEEP_OK;
}

seep_status seep_manifest_read(seep_input *input, seep_labels *notes, seep_manifest *manifest)
{
    seep_context *context = input->context;
    while (!input->ended && input->text.size <= SEEP_MOST_MANIFEST_BYTES)
        SEEP_TRY(seep_input_slide(input, 0));
    if (input->text.size > SEEP_MOST_MANIFEST_BYTES)
        return seep_fail(context, SEEP_ERROR_LIMIT, "'%s' is larger than the limit of %d MiB for a manifest",
                         input->name, SEEP_MOST_MANIFEST_BYTES >> 20);
    json_error_t problem = {0};
    json_t *root = json_loadb(input->text.data, input->text.size, JSON_REJECT_DUPLICATES, &problem);
    if (!root && (problem.text[0] == '\0' || json_error_code(&problem) == json_error_out_of_memory))
        return seep_fail(context, SEEP_ERROR_LIMIT, "memory ran out while reading '%s'", input->name);
    if (!root) {
        (void)seep_fail(context, SEEP_ERROR_INPUT, "this is not a manifest in JSON: %s", problem.text);
        seep_place_error(context, input->name, (uint64_t)SEEP_MAX(problem.line, 0),
                         (uint32_t)SEEP_MAX(problem.column, 0));
        return SEEP_ERROR_INPUT;
    }
    reader self = {context, input, notes, manifest, .text = {.context = context}, .part = "the manifest"};
    const seep_status status = read_root(&self, root);
    seep_buffer_free(&self.text);
    json_decref(root);
    return status;
}

void seep_manifest_free(seep_context *context, seep_manifest *manifest)
{
    for (size_t i = 0; i < manifest->entries.count; i++)
        seep_prior_free(context, &manifest->entries.items[i].prior);
    seep_free(context, manifest->entries.items);
    seep_arena_free(context, &manifest->texts);
    *manifest = (seep_manifest){0};
}
