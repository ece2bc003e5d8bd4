/* A result, written out for people and for programs. Each function adds to a buffer and returns its status.
 */
#ifndef SEEP_REPORT_REPORT_H
#define SEEP_REPORT_REPORT_H

#include "base/buffer.h"
#include "seep/result.h"

/* Everything is borrowed. */
typedef struct seep_report {
    const seep_result *result;
    const char *subject; /* the name of the model or the data */
    bool of_model;       /* and not of recorded data */
    uint32_t ranks;
    const char *command; /* as it was typed; may be NULL */
    const char *source;  /* the model's text, annotated if that could be done; may be NULL */
} seep_report;

seep_status seep_report_text(const seep_report *report, seep_buffer *out);
seep_status seep_report_json(const seep_report *report, seep_buffer *out);

/* One HTML page that needs no other file and runs no script. */
seep_status seep_report_page(const seep_report *report, seep_buffer *out);

/* The channel matrix as CSV. Fails if the result has none. */
seep_status seep_report_matrix(const seep_report *report, seep_buffer *out);

/* Whether that CSV, read back without a prior file, would stand for another prior than the result's. */
bool seep_matrix_loses_prior(const seep_channel *channel);

#endif
