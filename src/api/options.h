/* What lies behind the public options handle. */
#ifndef SEEP_API_OPTIONS_H
#define SEEP_API_OPTIONS_H

#include "base/memory.h"
#include "seep/options.h"
#include "stats/joint.h"

typedef enum seep_method {
    SEEP_METHOD_AUTO,
    SEEP_METHOD_PRECISE,
    SEEP_METHOD_STATISTICAL,
    SEEP_METHOD_HYBRID,
    SEEP_METHOD_ROWS
} seep_method;

typedef enum seep_prior_use { SEEP_PRIOR_AUTO, SEEP_PRIOR_KNOWN, SEEP_PRIOR_SAMPLED } seep_prior_use;

typedef struct seep_define {
    const char *name, *value;
} seep_define;

/* A number that is 0 and a text that is NULL were not given, unless a default is stated. */
struct seep_options {
    seep_method method;
    uint64_t samples;
    double precision;
    double confidence; /* 0.95 */
    uint64_t seed;     /* 1 */
    seep_prior_use prior;
    seep_target target;
    bool no_abstraction, no_adaptive, keep_channel;
    uint32_t measures; /* of seep_measure_flag; --gain sets its own */
    const char *gain;

    size_t max_memory;
    uint64_t max_steps; /* 1,000,000 */
    double time_limit;
    const char *checkpoint;
    double checkpoint_every; /* 60 */

    bool channel;
    const char *prior_file;
    const char *secret, *observable; /* columns, separated by commas; giving the option again adds to them */
    const char *count;
    uint64_t bins;

    SEEP_VECTOR(seep_define) defines; /* one for each name */
    seep_progress_fn *report;
    void *report_user;
    const volatile sig_atomic_t *stop;
    seep_arena arena; /* holds the texts */
};

/* `options`, or the defaults if that is NULL. */
const seep_options *seep_options_or_defaults(const seep_options *options);

/* Starts the context of a public call. `sharers` is how many ranks divide this machine's memory when there
 * is no --max-memory. */
void seep_options_start(const seep_options *options, uint32_t sharers, seep_context *context);

const char *seep_method_name(seep_method method);

#endif
