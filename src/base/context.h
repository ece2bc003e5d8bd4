/* What one call into the library carries with it: where errors go, and how much memory and time it has.
 *
 * There is one way to fail: `return seep_fail(context, status, ...)`, passed upward by SEEP_TRY. A function
 * that owns something calls one that does the work, then releases what it owns. */
#ifndef SEEP_BASE_CONTEXT_H
#define SEEP_BASE_CONTEXT_H

#include "seep/options.h"
#include "seep/status.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#define SEEP_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define SEEP_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define SEEP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SEEP_MAX(a, b) ((a) > (b) ? (a) : (b))

#define SEEP_TRY(call)                     \
    do {                                   \
        const seep_status tried_ = (call); \
        if (tried_ != SEEP_OK)             \
            return tried_;                 \
    } while (0)

__extension__ typedef __int128 seep_int128;
__extension__ typedef unsigned __int128 seep_uint128;

typedef struct seep_context {
    seep_error error; /* the last failure */
    size_t memory_used, memory_limit;
    double started;    /* on seep_now's clock */
    double time_limit; /* in seconds; 0 for none */
    const volatile sig_atomic_t *stop;
    seep_progress_fn *report;
    void *report_user;
    const char *phase;
    double phase_started, last_report;
} seep_context;

/* A context with no limits, whose clock starts now. */
void seep_context_init(seep_context *context);

/* Ends a public call: copies the error out if there was one and `error` is not NULL. Returns `status`. */
seep_status seep_context_finish(const seep_context *context, seep_status status, seep_error *error);

/* Records an error that has no place. The arguments may point into the previous error. */
void seep_record_error(seep_context *context, seep_status status, const char *format, ...) SEEP_PRINTF(3, 4);
void seep_record_error_list(seep_context *context, seep_status status, const char *format, va_list arguments)
    SEEP_PRINTF(3, 0);

/* Gives the last error a place in a file. Line and column may be 0. */
void seep_place_error(seep_context *context, const char *file, uint64_t line, uint32_t column);

/* These are macros so that a static analyser sees which status they yield. */
#define seep_fail(context, status, ...) (seep_record_error(context, status, __VA_ARGS__), (status))
#define seep_fail_in(context, file, line, ...)                                                            \
    (seep_record_error(context, SEEP_ERROR_INPUT, __VA_ARGS__), seep_place_error(context, file, line, 0), \
     SEEP_ERROR_INPUT)

/* Seconds on a clock that never goes back. */
double seep_now(void);

/* Names the phase that progress reports speak of. `phase` must outlive it. */
void seep_begin_phase(seep_context *context, const char *phase);

/* Tells the caller's progress function, if it is time to. `fraction` is negative if unknown. */
void seep_report_progress(seep_context *context, double fraction);

bool seep_stop_requested(const seep_context *context);
bool seep_out_of_time(const seep_context *context);

/* For long loops that have no partial result: both fail on the stop flag or the time limit, and the second
 * reports progress too. */
seep_status seep_check_limits(seep_context *context);
seep_status seep_poll(seep_context *context, double fraction);

#endif
