/* A line for the user that is neither a result nor an error. */
#ifndef SEEP_SWEEP_NOTE_H
#define SEEP_SWEEP_NOTE_H

#include "base/context.h"
#include "sweep/sweep.h"

/* The listener may be NULL. */
void seep_sweep_note(const seep_sweep_listener *listener, const char *format, ...) SEEP_PRINTF(2, 3);

#endif
