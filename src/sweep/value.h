/* The values of constants. Each number has one spelling, which is valid in a model, in CSV and in JSON. */
#ifndef SEEP_SWEEP_VALUE_H
#define SEEP_SWEEP_VALUE_H

#include "base/table.h"

typedef struct seep_value {
    char text[32];
} seep_value;

/* The shortest spelling that reads back as the same finite number. */
seep_value seep_value_of(double number);

/* False unless the `length` bytes of `text` are a number, with or without spaces round it. */
bool seep_value_read(const char *text, size_t length, seep_value *value);

/* Adds what the text after "-D name=" lists: numbers and ranges first:last[:step], separated by commas. */
seep_status seep_values_read(seep_context *context, const char *name, const char *list, seep_labels *values);

enum { SEEP_MOST_POINTS = 10000000 };

#endif
