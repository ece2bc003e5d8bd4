#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static seep_status read_all(int file, const char *path, size_t most, seep_buffer *into)
{
    char piece[1 << 16];
    for (size_t total = 0;;) {
        const ssize_t got = read(file, piece, sizeof piece);
        if (got < 0 && errno == EINTR)
            continue;
        if (got < 0)
            return seep_fail(into->context, SEEP_ERROR_INPUT, "cannot read '%s': %s", path, strerror(errno));
        total += (size_t)got;
        if (total > most)
            return seep_fail(into->context, SEEP_ERROR_LIMIT, "'%s' is larger than the limit of %zu MiB",
                             path, most >> 20U);
        seep_buffer_add(into, piece, (size_t)got);
        if (got == 0 || into->status != SEEP_OK)
            return into->status;
    }
}

seep_status seep_file_read(const char *path, size_t most, seep_buffer *into)
{
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, "standard input", most, into);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return seep_fail(into->context, SEEP_ERROR_INPUT, "cannot open '%s': %s", path, strerror(errno));
    const seep_status status = read_all(file, path, most, into);
    close(file);
    return status;
}

/* These return 0, or the errno of what failed. */
static int write_and_close(int file, const char *bytes, size_t size, bool sync)
{
    if (file < 0)
        return errno;
    int cause = 0;
    while (size > 0 && cause == 0) {
        const ssize_t put = write(file, bytes, size);
        if (put >= 0) {
            bytes += put;
            size -= (size_t)put;
        } else if (errno != EINTR) {
            cause = errno;
        }
    }
    if (cause == 0 && sync && fsync(file) != 0)
        cause = errno;
    if (close(file) != 0 && cause == 0)
        cause = errno;
    return cause;
}

static int write_by_rename(const char *path, const struct stat *old, const void *bytes, size_t size)
{
    char draft[PATH_MAX];
    if (snprintf(draft, sizeof draft, "%s.%ld.tmp", path, (long)getpid()) >= (int)sizeof draft)
        return ENAMETOOLONG;
    const int file = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file >= 0 && old)
        (void)fchmod(file, old->st_mode & ACCESSPERMS);
    int cause = write_and_close(file, bytes, size, true);
    if (cause == 0 && rename(draft, path) != 0)
        cause = errno;
    if (cause != 0) {
        unlink(draft);
        return cause;
    }
    /* Some file systems cannot sync a folder; the file is whole either way. */
    (void)write_and_close(open(dirname(draft), O_RDONLY | O_DIRECTORY | O_CLOEXEC), NULL, 0, true);
    return 0;
}

seep_status seep_file_replace(seep_context *context, const char *path, const void *bytes, size_t size)
{
    struct stat old;
    char resolved[PATH_MAX];
    int cause = 0;
    if (stat(path, &old) != 0)
        cause = write_by_rename(path, NULL, bytes, size);
    else if (S_ISREG(old.st_mode))
        cause = write_by_rename(realpath(path, resolved) ? resolved : path, &old, bytes, size);
    else
        cause = write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, size, false);
    if (cause != 0)
        return seep_fail(context, SEEP_ERROR_SYSTEM, "cannot write '%s': %s", path, strerror(cause));
    return SEEP_OK;
}
