#include "sweep/sidecar.h"

#include "base/checksum.h"
#include "base/file.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const char FIRST_LINE[] = "seep sweep format: 1\n";
static const size_t MOST_SIDECAR_BYTES = (size_t)1 << 30U;

/* The options that a row depends on. To give one its default is the same as to leave it out. The limits on
 * time and memory are not here, so that --retry can raise them; a row that met one says so. */
static const seep_sweep_setting DEFAULTS[] = {
    {"method", "auto"},    {"samples", "none"},     {"precision", "none"}, {"confidence", "0.95"},
    {"seed", "1"},         {"prior", "auto"},       {"target", "leakage"}, {"no-abstraction", "no"},
    {"no-adaptive", "no"}, {"max-steps", "1000000"}};

bool seep_path_ends_in(const char *path, const char *ending)
{
    const size_t length = strlen(path), ending_length = strlen(ending);
    return length >= ending_length && strcasecmp(path + length - ending_length, ending) == 0;
}

bool seep_path_names_json(const char *path)
{
    return seep_path_ends_in(path, ".jsonl") || seep_path_ends_in(path, ".ndjson") ||
           seep_path_ends_in(path, ".json");
}

static void describe_setting(const seep_sweep_request *request, seep_sweep_setting setting, seep_buffer *into)
{
    for (size_t i = 0; i < request->setting_count; i++)
        if (strcmp(request->settings[i].name, setting.name) == 0)
            setting.value = request->settings[i].value ? request->settings[i].value : "yes";
    seep_value number;
    const bool numeric = seep_value_read(setting.value, strlen(setting.value), &number);
    seep_buffer_print(into, "%s: %s\n", setting.name, numeric ? number.text : setting.value);
}

seep_status seep_sidecar_describe(const seep_sweep_request *request, const char *model_text,
                                  const seep_grid *grid, seep_buffer *into)
{
    const bool json = request->json || seep_path_names_json(request->output);
    seep_buffer_print(into, "%sversion: %s\ntable: %s\nmodel: checksum %016" PRIx64 "\n", FIRST_LINE,
                      seep_version(), json ? "jsonl" : "csv", seep_checksum(model_text, strlen(model_text)));
    for (size_t i = 0; i < SEEP_COUNT_OF(DEFAULTS); i++)
        describe_setting(request, DEFAULTS[i], into);
    seep_grid_describe(grid, into);
    return into->status;
}

bool seep_sidecar_is_json(const char *identity)
{
    return strstr(identity, "\ntable: jsonl\n") != NULL;
}

void seep_sidecar_unshard(seep_buffer *identity)
{
    const char *shard = strstr(seep_buffer_text(identity), "\nshard: ");
    if (shard)
        identity->size = (size_t)(shard - identity->data);
    seep_buffer_print(identity, "\nshard: 1/1\n");
}

static seep_status load(const char *path, seep_buffer *identity)
{
    if (access(path, F_OK) != 0)
        return seep_fail(identity->context, SEEP_ERROR_INPUT, "there is no '%s' to say which sweep wrote it",
                         path);
    SEEP_TRY(seep_file_read(path, MOST_SIDECAR_BYTES, identity));
    if (strncmp(seep_buffer_text(identity), FIRST_LINE, sizeof FIRST_LINE - 1) != 0)
        return seep_fail(identity->context, SEEP_ERROR_INPUT,
                         "'%s' is damaged, or has a format that this seep cannot read", path);
    return SEEP_OK;
}

static seep_buffer sidecar_path(seep_context *context, const char *table)
{
    seep_buffer path = {.context = context};
    seep_buffer_print(&path, "%s.sweep", table);
    return path;
}

seep_status seep_sidecar_load(const char *table, seep_buffer *identity)
{
    seep_buffer path = sidecar_path(identity->context, table);
    const seep_status status = path.status == SEEP_OK ? load(path.data, identity) : path.status;
    seep_buffer_free(&path);
    return status;
}

seep_status seep_sidecar_save(seep_context *context, const char *table, const char *identity)
{
    seep_buffer path = sidecar_path(context, table);
    const seep_status status = path.status == SEEP_OK
                                   ? seep_file_replace(context, path.data, identity, strlen(identity))
                                   : path.status;
    seep_buffer_free(&path);
    return status;
}
