/* All that the program says on standard error: diagnostics, warnings and progress. */
#ifndef SEEP_CLI_CONSOLE_H
#define SEEP_CLI_CONSOLE_H

#include "seep/options.h"

#include <stdbool.h>

typedef struct seep_console {
    bool terminal;
    bool bar_shown;
    double started, next_progress; /* on seep_now's clock */
} seep_console;

void seep_console_init(seep_console *console);

/* Removes the progress bar. Call it before writing to standard output. */
void seep_console_clear(seep_console *console);

void seep_console_error(seep_console *console, const seep_error *error);
void seep_console_warn(seep_console *console, const char *warning);

/* These fit the library's callbacks, with the console as the user's pointer. */
void seep_console_note(void *console, const char *line);
void seep_console_progress(void *console, const seep_progress *progress);

#endif
