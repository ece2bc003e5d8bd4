/* Reads the gain function of --gain. */
#ifndef SEEP_DATA_GAIN_H
#define SEEP_DATA_GAIN_H

#include "stats/fold.h"

/* `gain` starts all zero, and needs freeing whatever the status. */
seep_status seep_gain_read(seep_context *context, const char *path, seep_gain *gain);
void seep_gain_free(seep_context *context, seep_gain *gain);

#endif
