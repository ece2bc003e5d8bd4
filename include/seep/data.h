/* Leakage from files of recorded data. */
#ifndef SEEP_DATA_H
#define SEEP_DATA_H

#include "options.h"
#include "result.h"

/* Reads traces, a channel matrix or a manifest of components; "-" is standard input. Options may be NULL. */
SEEP_API seep_status seep_estimate_file(const char *path, const seep_options *options, seep_result **result,
                                        seep_error *error);

#endif
