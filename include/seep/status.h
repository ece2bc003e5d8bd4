/* How the library reports failure. */
#ifndef SEEP_STATUS_H
#define SEEP_STATUS_H

#include <stdint.h>

#ifdef __cplusplus
#define SEEP_API extern "C" __attribute__((visibility("default")))
#else
#define SEEP_API __attribute__((visibility("default")))
#endif

/* The values are the exit statuses of the seep program. */
typedef enum seep_status {
    SEEP_OK = 0,
    SEEP_ERROR_SYSTEM = 1, /* the machine failed us: a write, MPI, a numeric check */
    SEEP_ERROR_INPUT = 2,  /* bad usage, bad input, or a fault in the model */
    SEEP_ERROR_LIMIT = 3,  /* a limit on memory, time or size left no result */
    SEEP_STOPPED = 4       /* the stop flag was raised before there was a result */
} seep_status;

/* Plain data that the caller owns. Strings are UTF-8, terminated, and cut short if they do not fit. */
typedef struct seep_error {
    seep_status status;
    uint32_t column; /* in characters, from 1; 0 if there is none */
    uint64_t line;   /* from 1; 0 if there is none */
    uint32_t caret;  /* how many characters of the excerpt precede the place */
    char file[1024]; /* empty if there is none */
    char message[768];
    char excerpt[512]; /* the part of the line round the place; may be empty */
} seep_error;

SEEP_API const char *seep_status_text(seep_status status);
SEEP_API const char *seep_version(void);

#endif
