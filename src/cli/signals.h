/* Signals that stop a run cleanly, and those that would kill it over a failed write. */
#ifndef SEEP_CLI_SIGNALS_H
#define SEEP_CLI_SIGNALS_H

#include <signal.h>

/* A closed pipe and a file size limit then show as errors of write. */
void seep_ignore_write_signals(void);

/* From now on SIGUSR1, SIGTERM and SIGINT set the flag that is returned. A further SIGINT, a second or more
 * after the first, ends the process at once. */
const volatile sig_atomic_t *seep_catch_stop_signals(void);

#endif
