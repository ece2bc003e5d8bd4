#include "sweep/grid.h"

#include "base/numbers.h"

#include <inttypes.h>
#include <stdio.h>

void seep_grid_free(seep_context *context, seep_grid *grid)
{
    for (size_t i = 0; i < grid->axes.count; i++)
        seep_labels_free(context, &grid->axes.items[i].values);
    seep_free(context, grid->axes.items);
    seep_free(context, grid->fixed_values.items);
    seep_labels_free(context, &grid->fixed_names);
    seep_labels_free(context, &grid->names);
    *grid = (seep_grid){0};
}

static seep_axis *last_axis(const seep_grid *grid)
{
    return &grid->axes.items[grid->axes.count - 1];
}

seep_status seep_grid_add_axis(seep_context *context, seep_grid *grid)
{
    return SEEP_PUSH(context, &grid->axes, (seep_axis){0});
}

static seep_status check_name(seep_context *context, const seep_grid *grid, const char *name, size_t length)
{
    const int shown = (int)SEEP_MIN(length, 100U);
    if (length == 0 || strcspn(name, " \t\r\n,:;\"") < length)
        return seep_fail(context, SEEP_ERROR_INPUT, "'%.*s' is not the name of a constant", shown, name);
    if (seep_labels_find(&grid->names, name, length) != SEEP_NONE)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "the values of '%.*s' are given twice; keep one of the two", shown, name);
    return SEEP_OK;
}

seep_status seep_grid_add_name(seep_context *context, seep_grid *grid, const char *name, size_t length)
{
    uint32_t id = 0;
    SEEP_TRY(check_name(context, grid, name, length));
    SEEP_TRY(seep_labels_add(context, &grid->names, name, length, &id));
    last_axis(grid)->width++;
    return SEEP_OK;
}

static seep_status add_fixed(seep_context *context, seep_grid *grid, const char *name, size_t length,
                             const char *text)
{
    uint32_t id = 0;
    seep_value value;
    SEEP_TRY(check_name(context, grid, name, length));
    if (!seep_value_read(text, strcspn(text, "\n"), &value))
        return seep_fail(context, SEEP_ERROR_INPUT, "-D %.200s: the value must be a number", name);
    SEEP_TRY(seep_labels_add(context, &grid->fixed_names, name, length, &id));
    return SEEP_PUSH(context, &grid->fixed_values, value);
}

static bool is_list(const char *define)
{
    return strpbrk(define, ",:") != NULL;
}

/* As in a single run, the last -D of a name counts. */
static bool is_overridden(const char *const *defines, size_t count, size_t index)
{
    const size_t length = strcspn(defines[index], "=") + 1;
    for (size_t later = index + 1; later < count; later++)
        if (strncmp(defines[later], defines[index], length) == 0)
            return true;
    return false;
}

seep_status seep_grid_add_defines(seep_context *context, seep_grid *grid, const char *const *defines,
                                  size_t count)
{
    /* Single values make a grid of one point if there is nothing else to sweep. */
    bool sweeps = grid->axes.count > 0;
    for (size_t i = 0; i < count; i++)
        sweeps = sweeps || (is_list(defines[i]) && !is_overridden(defines, count, i));
    for (size_t i = 0; i < count; i++) {
        const char *define = defines[i];
        const size_t length = strcspn(define, "=");
        if (define[length] == '\0')
            return seep_fail(context, SEEP_ERROR_INPUT, "-D %.100s needs values, as in -D %.100s=4:20:2",
                             define, define);
        if (is_overridden(defines, count, i))
            continue;
        if (sweeps && !is_list(define)) {
            SEEP_TRY(add_fixed(context, grid, define, length, define + length + 1));
            continue;
        }
        SEEP_TRY(seep_grid_add_axis(context, grid));
        SEEP_TRY(seep_grid_add_name(context, grid, define, length));
        const char *name = grid->names.texts.items[grid->names.texts.count - 1];
        SEEP_TRY(seep_values_read(context, name, define + length + 1, &last_axis(grid)->values));
    }
    return SEEP_OK;
}

static bool read_whole_number(const char *text, size_t length, int64_t *number)
{
    seep_value value;
    return seep_value_read(text, length, &value) && seep_parse_integer(value.text, number) && *number >= 0;
}

/* Shard 0 is shard N under another name, so a job array may count from 0 or from 1. */
static seep_status read_shard(seep_context *context, seep_grid *grid, const char *text)
{
    const size_t slash = strcspn(text, "/\n");
    int64_t index = 0, count = 0;
    if (text[slash] != '/' || !read_whole_number(text, slash, &index) ||
        !read_whole_number(text + slash + 1, strcspn(text + slash + 1, "\n"), &count) || count == 0 ||
        count > SEEP_MOST_POINTS || index > count)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "--shard takes I/N with I from 1 to N, such as 2/8, not '%.50s'", text);
    grid->shards = (uint64_t)count;
    grid->shard = (uint64_t)((index + count - 1) % count);
    return SEEP_OK;
}

seep_status seep_grid_close(seep_context *context, seep_grid *grid, const char *shard)
{
    if (grid->axes.count == 0)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "there is nothing to sweep; give values as in -D N=4:20:2, or --points FILE");
    grid->points = 1;
    for (size_t i = 0; i < grid->axes.count; i++) {
        grid->points *= grid->axes.items[i].values.texts.count;
        if (grid->points > SEEP_MOST_POINTS)
            return seep_fail(context, SEEP_ERROR_LIMIT, "the grid has more than the limit of %d points",
                             SEEP_MOST_POINTS);
    }
    return read_shard(context, grid, shard ? shard : "1/1");
}

/* By name, so that the order of the -D options does not matter. */
static void describe_fixed(const seep_grid *grid, seep_buffer *into)
{
    const char *const *names = grid->fixed_names.texts.items;
    const size_t count = grid->fixed_values.count;
    const char *previous = "";
    for (size_t written = 0; written < count; written++) {
        size_t next = count;
        for (size_t i = 0; i < count; i++)
            if (strcmp(names[i], previous) > 0 && (next == count || strcmp(names[i], names[next]) < 0))
                next = i;
        seep_buffer_print(into, "fixed %s: %s\n", names[next], grid->fixed_values.items[next].text);
        previous = names[next];
    }
}

void seep_grid_describe(const seep_grid *grid, seep_buffer *into)
{
    describe_fixed(grid, into);
    const char *const *name = grid->names.texts.items;
    for (size_t i = 0; i < grid->axes.count; i++) {
        const seep_axis *axis = &grid->axes.items[i];
        for (size_t column = 0; column < axis->width; column++)
            seep_buffer_print(into, "%s%s", column ? "," : "swept ", *name++);
        seep_buffer_print(into, ":");
        for (size_t value = 0; value < axis->values.texts.count; value++)
            seep_buffer_print(into, " %s", axis->values.texts.items[value]);
        seep_buffer_print(into, "\n");
    }
    seep_buffer_print(into, "shard: %" PRIu64 "/%" PRIu64 "\n", grid->shard + 1, grid->shards);
}

/* line: name {"," name} ":" {" " values} */
static seep_status read_axis(seep_context *context, seep_grid *grid, const char *line)
{
    SEEP_TRY(seep_grid_add_axis(context, grid));
    for (bool more = true; more;) {
        const size_t length = strcspn(line, ",:\n");
        SEEP_TRY(seep_grid_add_name(context, grid, line, length));
        more = line[length] == ',';
        line += length + (more || line[length] == ':');
    }
    while (*line == ' ') {
        uint32_t id = 0;
        const size_t length = strcspn(++line, " \n");
        SEEP_TRY(seep_labels_add(context, &last_axis(grid)->values, line, length, &id));
        line += length;
    }
    return SEEP_OK;
}

static const char *after(const char *line, const char *prefix)
{
    return strncmp(line, prefix, strlen(prefix)) == 0 ? line + strlen(prefix) : NULL;
}

seep_status seep_grid_read(seep_context *context, const char *identity, seep_grid *grid)
{
    const char *shard = NULL;
    for (const char *line = identity; *line; line += *line == '\n') {
        const char *swept = after(line, "swept "), *fixed = after(line, "fixed ");
        if (swept)
            SEEP_TRY(read_axis(context, grid, swept));
        if (fixed) {
            const size_t length = strcspn(fixed, ":\n");
            SEEP_TRY(add_fixed(context, grid, fixed, length, fixed + length + (fixed[length] == ':')));
        }
        if (!shard)
            shard = after(line, "shard: ");
        line += strcspn(line, "\n");
    }
    return seep_grid_close(context, grid, shard);
}

uint64_t seep_grid_slots(const seep_grid *grid)
{
    return (grid->points + grid->shards - 1 - grid->shard) / grid->shards;
}

uint64_t seep_grid_point(const seep_grid *grid, uint64_t slot)
{
    return slot * grid->shards + grid->shard;
}

void seep_grid_values(const seep_grid *grid, uint64_t point, seep_value *values)
{
    uint64_t weight = grid->points;
    for (size_t i = 0; i < grid->axes.count; i++) {
        const seep_axis *axis = &grid->axes.items[i];
        weight /= axis->values.texts.count;
        const char *text = axis->values.texts.items[point / weight];
        point %= weight;
        for (size_t column = 0; column < axis->width; column++, values++) {
            const size_t length = strcspn(text, ",");
            snprintf(values->text, sizeof values->text, "%.*s", (int)length, text);
            text += length + (text[length] == ',');
        }
    }
}

seep_status seep_grid_find(seep_context *context, const seep_grid *grid, const seep_value *values,
                           uint64_t *slot)
{
    seep_buffer joined = {.context = context};
    uint64_t point = 0;
    uint32_t id = 0;
    for (size_t i = 0; i < grid->axes.count && id != SEEP_NONE; i++) {
        const seep_axis *axis = &grid->axes.items[i];
        seep_buffer_clear(&joined);
        for (size_t column = 0; column < axis->width; column++, values++)
            seep_buffer_print(&joined, "%s%s", column ? "," : "", values->text);
        id = seep_labels_find(&axis->values, seep_buffer_text(&joined), joined.size);
        point = point * axis->values.texts.count + id;
    }
    const seep_status status = joined.status;
    seep_buffer_free(&joined);
    SEEP_TRY(status);
    if (id == SEEP_NONE || point % grid->shards != grid->shard)
        return seep_fail(context, SEEP_ERROR_INPUT, "this row is not a point of the sweep");
    *slot = point / grid->shards;
    return SEEP_OK;
}
