#include "report/wording.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { USUAL_DECIMALS = 6, MOST_DECIMALS = 15 };

static const double TINY = 1e-3, VAST = 1e12;

seep_phrase seep_say(const char *format, ...)
{
    seep_phrase phrase;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase.text, sizeof phrase.text, format, arguments);
    va_end(arguments);
    return phrase;
}

static seep_phrase say_decimals(double value, int decimals)
{
    if (isnan(value))
        return seep_say("unknown");
    if (isinf(value))
        return seep_say("infinite");
    if (value == 0)
        return seep_say("0");
    if (fabs(value) < TINY || fabs(value) >= VAST)
        return seep_say("%.6g", value);
    return seep_say("%.*f", decimals, value);
}

seep_phrase seep_say_number(double value)
{
    return say_decimals(value, USUAL_DECIMALS);
}

seep_phrase seep_say_within(double value, seep_interval interval)
{
    const double width = interval.high - interval.low;
    const double wanted = width > 0 ? ceil(-log10(width)) + 1 : 0;
    return say_decimals(value, (int)fmin(fmax(wanted, USUAL_DECIMALS), MOST_DECIMALS));
}

seep_phrase seep_say_interval(seep_interval interval)
{
    return seep_say("[%s, %s]", seep_say_within(interval.low, interval).text,
                    seep_say_within(interval.high, interval).text);
}

seep_phrase seep_say_count(uint64_t count)
{
    const seep_phrase digits = seep_say("%" PRIu64, count);
    const size_t length = strlen(digits.text);
    seep_phrase grouped = {""};
    for (size_t from = 0, to = 0; from < length; from++) {
        if (from > 0 && (length - from) % 3 == 0)
            grouped.text[to++] = ',';
        grouped.text[to++] = digits.text[from];
    }
    return grouped;
}

seep_phrase seep_say_percent(double fraction)
{
    const double rest = 1 - fraction;
    const double digits = rest > 1e-12 ? fmax(ceil(-log10(rest)) + 1, 3) : 3;
    return seep_say("%.*g%%", (int)digits, 100 * fraction);
}

seep_phrase seep_say_duration(double seconds)
{
    const double whole = round(seconds), minutes = round(seconds / 60);
    if (seconds < 10)
        return seep_say("%.2g s", seconds);
    if (whole < 60)
        return seep_say("%.0f s", whole);
    if (whole < 3600)
        return seep_say("%.0f min %02.0f s", floor(whole / 60), fmod(whole, 60));
    if (minutes < 48 * 60)
        return seep_say("%.0f h %02.0f min", floor(minutes / 60), fmod(minutes, 60));
    return seep_say("%.3g days", seconds / 86400);
}

bool seep_needs_caveat(const seep_summary *summary)
{
    return !summary->reliable || summary->ending != SEEP_COMPLETE;
}

void seep_add_caveat(seep_buffer *out, const seep_summary *summary)
{
    if (summary->ending == SEEP_COMPLETE) {
        seep_buffer_print(out, "This result is not reliable: the true leakage may lie outside its interval.");
        return;
    }
    seep_buffer_print(out, "This result is partial%s: %s after %s samples.",
                      summary->reliable ? "" : " and not reliable",
                      summary->ending == SEEP_TIMED_OUT ? "the time limit ran out" : "the run was stopped",
                      seep_say_count(summary->samples).text);
}

void seep_add_verdict(seep_buffer *out, const seep_summary *summary)
{
    const seep_interval interval = summary->interval;
    if (summary->verdict == SEEP_TOO_FEW_SAMPLES)
        seep_buffer_print(out, "There are too few samples to tell how much leaks.");
    else if (summary->exact && summary->verdict == SEEP_LEAK)
        seep_buffer_print(out, "There is a leak of %s bits.", seep_say_number(summary->leakage).text);
    else if (summary->exact)
        seep_buffer_print(out, "There is no leak.");
    else if (summary->verdict == SEEP_NO_LEAK_FOUND)
        seep_buffer_print(out, "No leak found above %s bits, with %s confidence.",
                          seep_say_number(interval.high).text, seep_say_percent(summary->confidence).text);
    else if (summary->reliable)
        seep_buffer_print(out, "There is a leak of %s to %s bits, with %s confidence.",
                          seep_say_within(interval.low, interval).text,
                          seep_say_within(interval.high, interval).text,
                          seep_say_percent(summary->confidence).text);
    else
        seep_buffer_print(out, "There is a leak, but its size is uncertain.");
}
