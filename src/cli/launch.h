/* What a launcher has put in the environment. */
#ifndef SEEP_CLI_LAUNCH_H
#define SEEP_CLI_LAUNCH_H

#include "seep/cluster.h"

/* Whether this process is a rank other than 0; for use without starting MPI. */
bool seep_is_later_rank(void);

/* What to tell the user if a launcher started several tasks that did not join one MPI job; otherwise NULL.
 * Only the first task gets a text, which is static. */
const char *seep_launch_warning(const seep_cluster *cluster);

#endif
