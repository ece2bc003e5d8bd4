/* Where the program's output goes. */
#ifndef SEEP_CLI_DESTINATIONS_H
#define SEEP_CLI_DESTINATIONS_H

#include "cli/arguments.h"

/* Before any work: fails if a file cannot be written, is an input, or is named for two outputs. */
seep_status seep_check_destinations(seep_context *context, const seep_arguments *arguments);

/* True of NULL, of "-", and of any other name for it. */
bool seep_is_standard_output(const char *path);

/* Writes all of `content`, or fails; a file is never left cut off. */
seep_status seep_deliver(const char *path, const seep_buffer *content);

#endif
