/* Joins shards. The result is the table that the sweep would have written without --shard. */
#include "base/identity.h"
#include "sweep/note.h"
#include "sweep/scan.h"
#include "sweep/sidecar.h"
#include "sweep/store.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

typedef struct merger {
    seep_context *context;
    const char *const *shards;
    size_t shard_count;
    seep_buffer identity; /* of the whole sweep */
    seep_grid whole;
    uint64_t parts;    /* the N of --shard I/N */
    uint64_t *part_of; /* for each table given, its I less 1 */
    bool *has_row;     /* for each point */
    seep_store store;
} merger;

/* One table, as it is being read. */
typedef struct shard {
    merger *merger;
    seep_grid grid; /* borrows the whole one's axes */
} shard;

static seep_status read_sidecar(merger *self, size_t index, seep_buffer *identity, seep_grid *grid)
{
    if (access(self->shards[index], R_OK) != 0)
        return seep_fail(self->context, SEEP_ERROR_INPUT, "%s", strerror(errno));
    SEEP_TRY(seep_sidecar_load(self->shards[index], identity));
    SEEP_TRY(seep_grid_read(self->context, identity->data, grid));
    seep_sidecar_unshard(identity);
    SEEP_TRY(identity->status);
    if (index == 0) {
        self->parts = grid->shards;
        seep_buffer_add(&self->identity, identity->data, identity->size);
        SEEP_TRY(self->identity.status);
        SEEP_TRY(seep_grid_read(self->context, identity->data, &self->whole));
    }
    SEEP_TRY(seep_identity_match(self->context, identity->data, self->identity.data, "the first shard"));
    if (grid->shards != self->parts)
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "it is one of %" PRIu64 " shards, and the first is one of %" PRIu64, grid->shards,
                         self->parts);
    self->part_of[index] = grid->shard;
    for (size_t i = 0; i < index; i++)
        if (self->part_of[i] == grid->shard)
            return seep_fail(self->context, SEEP_ERROR_INPUT,
                             "it is shard %" PRIu64 "/%" PRIu64 ", and so is '%s'", grid->shard + 1,
                             grid->shards, self->shards[i]);
    return SEEP_OK;
}

static seep_status admit(merger *self, size_t index)
{
    seep_buffer identity = {.context = self->context};
    seep_grid grid = {0};
    const seep_status status = read_sidecar(self, index, &identity, &grid);
    seep_grid_free(self->context, &grid);
    seep_buffer_free(&identity);
    if (status == SEEP_ERROR_INPUT)
        return seep_fail(self->context, status, "cannot merge '%s': %s", self->shards[index],
                         self->context->error.message);
    return status;
}

static seep_status require_every_part(const merger *self)
{
    for (uint64_t part = 0; part < SEEP_MIN(self->parts, self->whole.points); part++) {
        size_t index = 0;
        while (index < self->shard_count && self->part_of[index] != part)
            index++;
        if (index == self->shard_count)
            return seep_fail(self->context, SEEP_ERROR_INPUT,
                             "shard %" PRIu64 "/%" PRIu64 " is missing; name the tables of all %" PRIu64
                             " shards",
                             part + 1, self->parts, self->parts);
    }
    return SEEP_OK;
}

static seep_status count_row(void *user, const seep_scanned_row *row)
{
    shard *self = user;
    bool *seen = &self->merger->has_row[seep_grid_point(&self->grid, row->slot)];
    if (*seen)
        return seep_fail(self->merger->context, SEEP_ERROR_INPUT,
                         "this point has a row already; delete one of the two");
    *seen = true;
    return SEEP_OK;
}

static seep_status copy_row(void *user, const seep_scanned_row *row)
{
    shard *self = user;
    seep_store *store = &self->merger->store;
    const uint64_t point = seep_grid_point(&self->grid, row->slot);
    if (seep_store_has(store, point))
        return SEEP_OK;
    return seep_store_add(store, point, row->line, row->length, seep_row_grade(row->reader));
}

static seep_status scan_shard(merger *self, size_t index,
                              seep_status (*visit)(void *, const seep_scanned_row *))
{
    shard table = {.merger = self, .grid = self->whole};
    table.grid.shard = self->part_of[index];
    table.grid.shards = self->parts;
    const seep_scan scan = {.path = self->shards[index], .grid = &table.grid, .visit = visit, .self = &table};
    SEEP_TRY(seep_scan_table(self->context, &scan, NULL));
    const uint64_t slots = seep_grid_slots(&table.grid);
    uint64_t rows = 0;
    for (uint64_t slot = 0; slot < slots; slot++)
        rows += self->has_row[seep_grid_point(&table.grid, slot)];
    if (rows < slots)
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "'%s' has only %" PRIu64 " of its %" PRIu64
                         " points; run its sweep again, with --shard %" PRIu64 "/%" PRIu64 ", to finish it",
                         scan.path, rows, slots, table.grid.shard + 1, self->parts);
    return SEEP_OK;
}

/* Nothing is written until every shard has proved whole. */
static seep_status merge(merger *self, const char *output)
{
    if (self->shard_count == 0 || !output || strcmp(output, "-") == 0)
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "merge needs the tables of the shards, and --output FILE");
    SEEP_TRY(SEEP_NEW(self->context, self->part_of, self->shard_count));
    for (size_t i = 0; i < self->shard_count; i++)
        SEEP_TRY(admit(self, i));
    SEEP_TRY(require_every_part(self));
    const bool json = seep_sidecar_is_json(self->identity.data);
    if (json ? seep_path_ends_in(output, ".csv") : seep_path_names_json(output))
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "the shards are %s, so '%s' would be too; give it a name that says so",
                         json ? "JSON Lines" : "CSV", output);
    SEEP_TRY(SEEP_NEW(self->context, self->has_row, self->whole.points));
    for (size_t i = 0; i < self->shard_count; i++)
        SEEP_TRY(scan_shard(self, i, count_row));

    /* A shard may have done better with --retry since an earlier merge. */
    SEEP_TRY(seep_store_open(self->context, output, self->identity.data, &self->whole, true, &self->store));
    for (size_t i = 0; i < self->shard_count; i++)
        SEEP_TRY(scan_shard(self, i, copy_row));
    return seep_store_finish(&self->store);
}

seep_status seep_sweep_merge(const char *const *shards, size_t shard_count, const char *output,
                             const seep_sweep_listener *listener, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    merger self = {
        .context = &context, .shards = shards, .shard_count = shard_count, .identity = {.context = &context}};
    const seep_status status = merge(&self, output);
    if (status == SEEP_OK)
        seep_sweep_note(listener, "merged %zu shards into '%s': %s", shard_count, output,
                        seep_store_census(&self.store).text);
    seep_store_close(&self.store);
    seep_free(&context, self.has_row);
    seep_free(&context, self.part_of);
    seep_grid_free(&context, &self.whole);
    seep_buffer_free(&self.identity);
    return seep_context_finish(&context, status, error);
}
