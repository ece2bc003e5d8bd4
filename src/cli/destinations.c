#include "cli/destinations.h"

#include "base/file.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A path, and what it leads to. A file that does not exist yet is known by its folder and its last name. */
typedef struct place {
    const char *path;
    bool exists;
    int cause; /* the errno of why neither it nor its folder was found, or 0 */
    struct stat found;
    char folder[PATH_MAX];
} place;

static const char *last_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* `standard` is the descriptor that "-" stands for. */
static place locate(const char *path, int standard)
{
    place at = {.path = path};
    const size_t length = (size_t)(last_name(path) - path);
    snprintf(at.folder, sizeof at.folder, "%.*s.", (int)SEEP_MIN(length, sizeof at.folder - 2), path);
    at.exists = (strcmp(path, "-") == 0 ? fstat(standard, &at.found) : stat(path, &at.found)) == 0;
    if (!at.exists && (errno != ENOENT || stat(at.folder, &at.found) != 0))
        at.cause = errno;
    return at;
}

static bool same_place(const place *a, const place *b)
{
    return a->cause == 0 && b->cause == 0 && a->exists == b->exists && a->found.st_dev == b->found.st_dev &&
           a->found.st_ino == b->found.st_ino &&
           (a->exists || strcmp(last_name(a->path), last_name(b->path)) == 0);
}

/* Devices and pipes lose nothing by being named twice. */
static bool clash(const place *output, const place *other)
{
    return same_place(output, other) && (!output->exists || S_ISREG(output->found.st_mode));
}

bool seep_is_standard_output(const char *path)
{
    if (!path || strcmp(path, "-") == 0)
        return true;
    const place at = locate(path, STDOUT_FILENO), standard = locate("-", STDOUT_FILENO);
    return same_place(&at, &standard) && strcmp(path, "/dev/null") != 0;
}

/* The errno that writing would meet, or 0. A file is replaced by rename, so its folder must be writable. */
static int obstacle(const place *at)
{
    if (at->cause)
        return at->cause;
    if (at->exists && S_ISDIR(at->found.st_mode))
        return EISDIR;
    if (at->exists && access(at->path, W_OK) != 0)
        return errno;
    struct stat link;
    const bool renamed_here = !at->exists || (lstat(at->path, &link) == 0 && S_ISREG(link.st_mode));
    return renamed_here && access(at->folder, W_OK | X_OK) != 0 ? errno : 0;
}

static seep_status check_input(seep_context *context, const place *output, const char *input)
{
    if (!input)
        return SEEP_OK;
    const place other = locate(input, STDIN_FILENO);
    if (other.exists && clash(output, &other))
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "'%s' is an input, and would be overwritten; name another file", output->path);
    return SEEP_OK;
}

static seep_status check_inputs(seep_context *context, const seep_arguments *arguments, const place *output)
{
    for (size_t i = 0; i < arguments->operands.count; i++)
        SEEP_TRY(check_input(context, output, arguments->operands.items[i]));
    for (size_t i = 0; i < arguments->settings.count; i++) {
        const seep_sweep_setting *setting = &arguments->settings.items[i];
        if (strcmp(setting->name, "gain") == 0 || strcmp(setting->name, "prior-file") == 0)
            SEEP_TRY(check_input(context, output, setting->value));
    }
    return check_input(context, output, arguments->given[SEEP_SLOT_POINTS]);
}

seep_status seep_check_destinations(seep_context *context, const seep_arguments *arguments)
{
    static const seep_slot OUTPUTS[] = {SEEP_SLOT_OUTPUT, SEEP_SLOT_MATRIX, SEEP_SLOT_REPORT, SEEP_SLOT_PLOT,
                                        SEEP_SLOT_CHECKPOINT};
    place places[SEEP_COUNT_OF(OUTPUTS)];
    size_t count = 0;
    for (size_t i = 0; i < SEEP_COUNT_OF(OUTPUTS); i++) {
        const char *path = arguments->given[OUTPUTS[i]];
        if (!path)
            continue;
        place *output = &places[count++];
        *output = locate(path, STDOUT_FILENO);
        SEEP_TRY(check_inputs(context, arguments, output));
        for (const place *earlier = places; earlier < output; earlier++) {
            if (clash(output, earlier) || (strcmp(path, "-") == 0 && strcmp(earlier->path, "-") == 0))
                return seep_fail(context, SEEP_ERROR_INPUT,
                                 "'%s' is named for two outputs; give each its own", path);
        }
        const int cause = seep_is_standard_output(path) ? 0 : obstacle(output);
        if (cause)
            return seep_fail(context, SEEP_ERROR_SYSTEM, "cannot write '%s': %s", path, strerror(cause));
    }
    return SEEP_OK;
}

seep_status seep_deliver(const char *path, const seep_buffer *content)
{
    SEEP_TRY(content->status);
    const char *bytes = seep_buffer_text(content);
    if (!seep_is_standard_output(path))
        return seep_file_replace(content->context, path, bytes, content->size);
    if (fwrite(bytes, 1, content->size, stdout) != content->size || fflush(stdout) != 0)
        return seep_fail(content->context, SEEP_ERROR_SYSTEM, "cannot write to standard output: %s",
                         strerror(errno));
    return SEEP_OK;
}
