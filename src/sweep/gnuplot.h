/* Runs gnuplot, with no shell and without the user's start-up file. */
#ifndef SEEP_SWEEP_GNUPLOT_H
#define SEEP_SWEEP_GNUPLOT_H

#include "base/buffer.h"

/* Appends to `picture` what the script writes to standard output. */
seep_status seep_gnuplot_run(const seep_buffer *script, seep_buffer *picture);

/* Appends a string in which nothing is expanded or run, whatever `text` holds. */
void seep_gnuplot_quote(const char *text, seep_buffer *script);

#endif
