/* Whole files, read with a limit and written so that nobody ever sees half of one. */
#ifndef SEEP_BASE_FILE_H
#define SEEP_BASE_FILE_H

#include "base/buffer.h"

/* Appends a file to `into`; "-" is standard input. One that cannot be read is SEEP_ERROR_INPUT, and one of
 * more than `most` bytes is SEEP_ERROR_LIMIT. */
seep_status seep_file_read(const char *path, size_t most, seep_buffer *into);

/* Writes beside `path`, syncs, and renames, so that a failure leaves the old file whole. A device or a pipe
 * is written in place, and a symbolic link is followed. */
seep_status seep_file_replace(seep_context *context, const char *path, const void *bytes, size_t size);

#endif
