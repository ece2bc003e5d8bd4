/* The part of plotting that a sweep needs before it starts. */
#ifndef SEEP_SWEEP_PLOT_H
#define SEEP_SWEEP_PLOT_H

#include "base/context.h"

/* Fails unless `output` names a kind of picture that can be drawn, and is not the table itself. */
seep_status seep_plot_check(seep_context *context, const char *table, const char *output);

#endif
