/* The text of a model, and errors that point into it. A place is a byte offset in that text. */
#ifndef SEEP_BASE_SOURCE_H
#define SEEP_BASE_SOURCE_H

#include "base/context.h"

typedef struct seep_source {
    const char *name;
    const char *text; /* valid UTF-8 with \n line ends; terminated */
    size_t length;
} seep_source;

/* Counts from the start of the text, so it is not for use on every statement. */
uint32_t seep_source_line(const seep_source *source, uint32_t place);

/* Gives the last error its file, line, column and excerpt. */
void seep_source_locate(seep_context *context, const seep_source *source, uint32_t place);

#define seep_fail_at(context, source, place, ...)                                                           \
    (seep_record_error(context, SEEP_ERROR_INPUT, __VA_ARGS__), seep_source_locate(context, source, place), \
     SEEP_ERROR_INPUT)

#endif
