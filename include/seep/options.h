/* The settings of an analysis. */
#ifndef SEEP_OPTIONS_H
#define SEEP_OPTIONS_H

#include "status.h"

#include <signal.h>

typedef struct seep_options seep_options;

typedef struct seep_progress {
    const char *phase;   /* such as "precise analysis" or "sampling" */
    double fraction;     /* of the phase that is done; negative if unknown */
    double seconds;      /* since the phase began */
    double seconds_left; /* an estimate; negative if unknown */
} seep_progress;

typedef void seep_progress_fn(void *user, const seep_progress *progress);

SEEP_API seep_status seep_options_new(seep_options **options, seep_error *error);
SEEP_API seep_status seep_options_copy(const seep_options *options, seep_options **copy, seep_error *error);
SEEP_API void seep_options_free(seep_options *options);

/* Sets an option by its command-line name, without the dashes: ("samples", "1e9"), ("method", "hybrid").
 * The value of a switch is NULL. "keep-channel", a switch, makes the result hold its channel matrix. */
SEEP_API seep_status seep_options_set(seep_options *options, const char *name, const char *value,
                                      seep_error *error);

/* Sets a constant of the model, as -D does. The last value given for a name counts. */
SEEP_API seep_status seep_options_define(seep_options *options, const char *name, const char *value,
                                         seep_error *error);

/* `report` is called a few times a second during long phases. */
SEEP_API void seep_options_on_progress(seep_options *options, seep_progress_fn *report, void *user);

/* Once *flag is not zero on any rank, the analysis saves its checkpoint and returns a partial result, or
 * SEEP_STOPPED if it has none. A signal handler may set the flag. */
SEEP_API void seep_options_stop_when(seep_options *options, const volatile sig_atomic_t *flag);

#endif
