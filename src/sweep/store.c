#include "sweep/store.h"

#include "base/identity.h"
#include "sweep/scan.h"
#include "sweep/sidecar.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const double SYNC_SECONDS = 1;

/* The ranks of a job that was killed may linger for a moment. */
static const double LOCK_PATIENCE_SECONDS = 5;
static const struct timespec LOCK_PAUSE = {.tv_nsec = 50000000};

static seep_status cannot_write(const seep_store *store, int cause)
{
    return seep_fail(store->context, SEEP_ERROR_SYSTEM, "cannot write '%s': %s", store->path,
                     strerror(cause));
}

/* Some cluster file systems have no locks. The sweep then goes on without one. */
static seep_status try_to_lock(seep_store *store, bool *locked)
{
    struct stat named, opened;
    if (stat(store->path, &named) == 0 && !S_ISREG(named.st_mode))
        return seep_fail(store->context, SEEP_ERROR_INPUT, "the table '%s' must be an ordinary file",
                         store->path);
    store->file = fopen(store->path, "a+e");
    if (!store->file)
        return cannot_write(store, errno);
    const bool busy = flock(fileno(store->file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (fstat(fileno(store->file), &opened) != 0)
        return cannot_write(store, errno);
    /* The sweep that held the lock may have put a sorted file in this one's place. */
    *locked = !busy && stat(store->path, &named) == 0 && named.st_ino == opened.st_ino;
    store->size = (uint64_t)opened.st_size;
    return SEEP_OK;
}

static seep_status lock(seep_store *store)
{
    for (const double started = seep_now();; nanosleep(&LOCK_PAUSE, NULL)) {
        bool locked = false;
        SEEP_TRY(try_to_lock(store, &locked));
        if (locked)
            return SEEP_OK;
        fclose(store->file);
        store->file = NULL;
        if (seep_now() - started > LOCK_PATIENCE_SECONDS)
            return seep_fail(store->context, SEEP_ERROR_INPUT,
                             "another sweep is writing '%s'; each job needs an --output of its own",
                             store->path);
    }
}

static seep_status append(seep_store *store, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t put = write(fileno(store->file), bytes + done, size - done);
        if (put < 0 && errno != EINTR) {
            const int cause = errno;
            /* If this fails too, the next run drops the torn line. */
            return ftruncate(fileno(store->file), (off_t)store->size) == 0 ? cannot_write(store, cause)
                                                                           : cannot_write(store, errno);
        }
        done += (size_t)SEEP_MAX(put, 0);
    }
    store->size += size;
    return SEEP_OK;
}

static void enter(seep_store *store, uint64_t slot, seep_extent extent)
{
    store->extents[slot] = extent;
    store->rows++;
    store->rows_of[extent.grade]++;
    store->disordered = store->disordered || slot < store->slots_reached;
    store->slots_reached = SEEP_MAX(store->slots_reached, slot + 1);
}

static seep_status enter_old_row(void *self, const seep_scanned_row *row)
{
    seep_store *store = self;
    if (row->reader->json != store->json)
        return seep_fail(store->context, SEEP_ERROR_INPUT, "this row is not in the format of the sweep");
    if (seep_store_has(store, row->slot))
        return seep_fail(store->context, SEEP_ERROR_INPUT,
                         "this point has a row already; delete one of the two");
    enter(store, row->slot, (seep_extent){row->offset, (uint32_t)row->length, seep_row_grade(row->reader)});
    return SEEP_OK;
}

static seep_status check_sidecar(const seep_store *store, const char *identity)
{
    seep_context *context = store->context;
    seep_buffer stored = {.context = context};
    seep_status status = seep_sidecar_load(store->path, &stored);
    if (status == SEEP_OK)
        status = seep_identity_match(context, stored.data, identity, "this sweep");
    seep_buffer_free(&stored);
    if (status == SEEP_ERROR_INPUT)
        return seep_fail(context, status,
                         "'%s' is not the table of this sweep: %s; it is left as it is, so remove it or name "
                         "another --output",
                         store->path, context->error.message);
    return status;
}

static seep_status take_stock(seep_store *store, const char *identity)
{
    SEEP_TRY(check_sidecar(store, identity));
    const seep_scan scan = {.path = store->path, .grid = store->grid, .visit = enter_old_row, .self = store};
    uint64_t whole_bytes = 0;
    SEEP_TRY(seep_scan_table(store->context, &scan, &whole_bytes));
    if (whole_bytes < store->size && ftruncate(fileno(store->file), (off_t)whole_bytes) != 0)
        return cannot_write(store, errno);
    store->size = whole_bytes;
    return SEEP_OK;
}

static seep_status open_table(seep_context *context, const char *path, const char *identity,
                              const seep_grid *grid, seep_store *store)
{
    *store = (seep_store){.context = context,
                          .path = path,
                          .grid = grid,
                          .json = seep_sidecar_is_json(identity),
                          .header = {.context = context},
                          .synced = seep_now()};
    if (!store->json)
        seep_row_write_header(&grid->names, &store->header);
    SEEP_TRY(store->header.status);
    SEEP_TRY(SEEP_NEW(context, store->extents, seep_grid_slots(grid)));
    SEEP_TRY(lock(store));
    /* The sidecar comes first, so a table that holds anything has one. */
    SEEP_TRY(store->size > 0 ? take_stock(store, identity) : seep_sidecar_save(context, path, identity));
    return store->size > 0 ? SEEP_OK : append(store, store->header.data, store->header.size);
}

void seep_store_close(seep_store *store)
{
    if (store->file)
        fclose(store->file);
    seep_free(store->context, store->extents);
    seep_buffer_free(&store->header);
    *store = (seep_store){0};
}

seep_status seep_store_sync(seep_store *store)
{
    if (fdatasync(fileno(store->file)) != 0)
        return cannot_write(store, errno);
    store->synced = seep_now();
    return SEEP_OK;
}

seep_status seep_store_add(seep_store *store, uint64_t slot, const char *line, size_t length,
                           seep_grade grade)
{
    const seep_extent extent = {.offset = store->size, .length = (uint32_t)length, .grade = grade};
    SEEP_TRY(append(store, line, length));
    enter(store, slot, extent);
    return seep_now() - store->synced < SYNC_SECONDS ? SEEP_OK : seep_store_sync(store);
}

/* These leave the cause of a failure in errno. */
static bool copy_extent(const seep_store *store, seep_extent extent, FILE *into)
{
    char piece[4096];
    for (size_t done = 0; done < extent.length; done += sizeof piece) {
        const size_t size = SEEP_MIN(extent.length - done, sizeof piece);
        errno = EIO;
        if (pread(fileno(store->file), piece, size, (off_t)(extent.offset + done)) != (ssize_t)size ||
            fwrite(piece, 1, size, into) != size)
            return false;
    }
    return true;
}

static bool copy_in_order(const seep_store *store, FILE *into)
{
    struct stat old;
    if (fstat(fileno(store->file), &old) == 0)
        (void)fchmod(fileno(into), old.st_mode & ACCESSPERMS);
    bool copied = fputs(seep_buffer_text(&store->header), into) != EOF;
    for (uint64_t slot = 0; copied && slot < store->slots_reached; slot++)
        copied = copy_extent(store, store->extents[slot], into);
    return copied && fflush(into) == 0 && fsync(fileno(into)) == 0;
}

/* Row by row, since a table may be larger than memory. The lock keeps other sweeps off the draft. */
static seep_status sort(const seep_store *store)
{
    char table[PATH_MAX], draft[PATH_MAX + sizeof ".sorting"];
    if (!realpath(store->path, table))
        return cannot_write(store, errno);
    snprintf(draft, sizeof draft, "%s.sorting", table);
    (void)unlink(draft);
    FILE *into = fopen(draft, "wxe");
    if (!into)
        return cannot_write(store, errno);
    int cause = copy_in_order(store, into) ? 0 : errno;
    if (fclose(into) != 0 && cause == 0)
        cause = errno;
    if (cause == 0 && rename(draft, table) != 0)
        cause = errno;
    if (cause == 0)
        return SEEP_OK;
    (void)unlink(draft);
    return cannot_write(store, cause);
}

static bool is_weed(seep_grade grade)
{
    return grade == SEEP_GRADE_FAILED || grade == SEEP_GRADE_PARTIAL;
}

seep_status seep_store_open(seep_context *context, const char *path, const char *identity,
                            const seep_grid *grid, bool weed, seep_store *store)
{
    SEEP_TRY(open_table(context, path, identity, grid, store));
    if (!weed || store->rows_of[SEEP_GRADE_FAILED] + store->rows_of[SEEP_GRADE_PARTIAL] == 0)
        return SEEP_OK;
    for (uint64_t slot = 0; slot < store->slots_reached; slot++)
        if (is_weed(store->extents[slot].grade))
            store->extents[slot].length = 0;
    SEEP_TRY(sort(store));
    seep_store_close(store);
    return open_table(context, path, identity, grid, store);
}

seep_census seep_store_census(const seep_store *store)
{
    static const char *const WORDS[SEEP_GRADE_COUNT] = {[SEEP_GRADE_UNRELIABLE] = "not reliable",
                                                        [SEEP_GRADE_PARTIAL] = "cut short by --time-limit",
                                                        [SEEP_GRADE_FAILED] = "failed"};
    seep_census census;
    int used = snprintf(census.text, sizeof census.text, "%" PRIu64 " point%s", store->rows,
                        store->rows == 1 ? "" : "s");
    for (seep_grade grade = SEEP_GRADE_UNRELIABLE; grade < SEEP_GRADE_COUNT; grade++)
        if (store->rows_of[grade] > 0)
            used += snprintf(census.text + used, sizeof census.text - (size_t)used, ", %" PRIu64 " %s",
                             store->rows_of[grade], WORDS[grade]);
    return census;
}

seep_status seep_store_finish(seep_store *store)
{
    SEEP_TRY(seep_store_sync(store));
    return store->disordered ? sort(store) : SEEP_OK;
}
