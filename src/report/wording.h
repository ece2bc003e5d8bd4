/* The words and figures that the text and the page share. None of them holds a user's text. */
#ifndef SEEP_REPORT_WORDING_H
#define SEEP_REPORT_WORDING_H

#include "base/buffer.h"
#include "seep/result.h"

/* A short text by value, so that several can be the arguments of one call. */
typedef struct seep_phrase {
    char text[96];
} seep_phrase;

seep_phrase seep_say(const char *format, ...) SEEP_PRINTF(1, 2);

/* Six decimals; a value that would lose its digits that way gets an exponent. */
seep_phrase seep_say_number(double value);

/* With as many more decimals as tell the ends of `interval` apart. */
seep_phrase seep_say_within(double value, seep_interval interval);

seep_phrase seep_say_interval(seep_interval interval);
seep_phrase seep_say_count(uint64_t count);    /* 1,250,000 */
seep_phrase seep_say_percent(double fraction); /* 12.5%, but never 0% or 100% by rounding */
seep_phrase seep_say_duration(double seconds); /* 0.25 s, 3 min 20 s, 2 h 05 min */

/* Whether the result is partial or not reliable, and the sentence that says so. */
bool seep_needs_caveat(const seep_summary *summary);
void seep_add_caveat(seep_buffer *out, const seep_summary *summary);

/* One sentence: a leak, no leak found above so many bits, or too few samples. */
void seep_add_verdict(seep_buffer *out, const seep_summary *summary);

#endif
