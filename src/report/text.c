/* The result as text for a terminal. */
#include "report/escape.h"
#include "report/report.h"
#include "report/wording.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

enum { LABEL_WIDTH = 22, MOST_LISTED = 12 };

static void add_label(seep_buffer *out, const char *label)
{
    seep_buffer_print(out, "%c%-*s ", toupper((unsigned char)label[0]), LABEL_WIDTH - 1, label + 1);
}

/* A caveat comes first, with the warnings that say what would help. */
static void add_opening(const seep_report *report, seep_buffer *out)
{
    const seep_summary *summary = seep_result_summary(report->result);
    if (seep_needs_caveat(summary)) {
        seep_add_caveat(out, summary);
        const char *warning = NULL;
        for (size_t i = 0; (warning = seep_result_warning(report->result, i)); i++) {
            seep_buffer_print(out, "\n  - ");
            seep_add_printable(out, warning);
        }
        seep_buffer_print(out, "\n\n");
    }
    if (!report->of_model) {
        seep_add_verdict(out, summary);
        seep_buffer_print(out, "\n\n");
    }
}

static void add_bits(seep_buffer *out, const char *label, double value, seep_interval interval,
                     const seep_summary *summary)
{
    add_label(out, label);
    seep_buffer_print(out, "%s bits", seep_say_within(value, interval).text);
    if (interval.high > interval.low)
        seep_buffer_print(out, ", %s interval %s", seep_say_percent(summary->confidence).text,
                          seep_say_interval(interval).text);
}

static void add_figures(const seep_summary *summary, seep_buffer *out)
{
    add_bits(out, "leakage", summary->leakage, summary->interval, summary);
    seep_buffer_print(out, "%s\n", summary->exact ? ", exact" : "");
    if (summary->samples > 0) {
        add_label(out, "before correction");
        seep_buffer_print(out, "%s bits",
                          seep_say_within(summary->leakage_uncorrected, summary->interval).text);
        if (summary->correction)
            seep_buffer_print(out, " (bias %s; correction: %s)\n", seep_say_number(summary->bias).text,
                              summary->correction);
        else
            seep_buffer_print(out, " (no bias correction)\n");
    }
    add_bits(out, "prior entropy", summary->prior_entropy, summary->prior_entropy_interval, summary);
    seep_buffer_print(out, "\n");
    add_bits(out, "posterior entropy", summary->posterior_entropy, summary->posterior_entropy_interval,
             summary);
    seep_buffer_print(out, "\n");
    if (summary->nontermination_probability > 0) {
        add_label(out, "never ends");
        seep_buffer_print(out, "with probability %s\n",
                          seep_say_number(summary->nontermination_probability).text);
    }
}

static void add_measures(const seep_result *result, seep_buffer *out)
{
    const seep_measure *measure = NULL;
    for (size_t i = 0; (measure = seep_result_measure(result, i)); i++) {
        const seep_phrase certainty = seep_say_certainty(measure);
        const char *unit = isfinite(measure->value) ? measure->unit : "";
        add_label(out, measure->title);
        seep_buffer_print(out, "%s%s%s%s%s\n", seep_say_number(measure->value).text, *unit ? " " : "", unit,
                          *certainty.text ? ", " : "", certainty.text);
    }
}

static void add_method(const seep_report *report, seep_buffer *out)
{
    const seep_summary *summary = seep_result_summary(report->result);
    add_label(out, "method");
    seep_buffer_print(out, "%s", summary->method);
    if (summary->reason) {
        seep_buffer_print(out, ": ");
        seep_add_printable(out, summary->reason);
    }
    seep_buffer_print(out, "\n");
    if (summary->samples == 0)
        return;
    add_label(out, "samples");
    seep_buffer_print(out, "%s", seep_say_count(summary->samples).text);
    if (report->of_model)
        seep_buffer_print(out, " with seed %" PRIu64 ", in %s on %" PRIu32 " rank%s", summary->seed,
                          seep_say_duration(summary->seconds).text, report->ranks,
                          report->ranks == 1 ? "" : "s");
    seep_buffer_print(out, "\n");
}

static void add_cells(seep_buffer *out, const char *kind, const char *probability, const char *samples)
{
    seep_buffer_print(out, "  %-11s  %11s  %15s", kind, probability, samples);
}

static void list_components(const seep_result *result, bool shares, seep_buffer *out)
{
    add_cells(out, "kind", "probability", "samples");
    seep_buffer_print(out, "%s\n", shares ? "  next share" : "");
    const seep_component *component = NULL;
    for (size_t i = 0; (component = seep_result_component(result, i)); i++) {
        add_cells(out, seep_kind_name(component->kind), seep_say_number(component->probability).text,
                  seep_say_count(component->samples).text);
        if (shares)
            seep_buffer_print(out, "  %10s",
                              isnan(component->next_share) ? "-"
                                                           : seep_say_percent(component->next_share).text);
        if (component->name) {
            seep_buffer_print(out, "  ");
            seep_add_printable(out, component->name);
        }
        if (component->line)
            seep_buffer_print(out, "  from line %" PRIu32, component->line);
        seep_buffer_print(out, "\n");
    }
}

static void list_kinds(const seep_kind_total *totals, seep_buffer *out)
{
    add_cells(out, "kind", "probability", "samples");
    seep_buffer_print(out, "  components\n");
    for (seep_kind kind = 0; kind < (seep_kind)SEEP_KIND_COUNT; kind++) {
        if (totals[kind].count == 0)
            continue;
        add_cells(out, seep_kind_name(kind), seep_say_number(totals[kind].probability).text,
                  seep_say_count(totals[kind].samples).text);
        seep_buffer_print(out, "  %10s\n", seep_say_count(totals[kind].count).text);
    }
}

/* The components of recorded data are the user's own, and each needs its share, so all are listed. */
static void add_components(const seep_report *report, seep_buffer *out)
{
    const seep_summary *summary = seep_result_summary(report->result);
    seep_kind_total totals[SEEP_KIND_COUNT];
    const size_t count = seep_total_kinds(report->result, totals);
    if (count == 0 || (count == 1 && (summary->samples == 0 || !report->of_model)))
        return;
    const bool shares = !report->of_model && summary->samples > 0;
    seep_buffer_print(out, "\nComponents%s\n",
                      shares ? " (next share: how to divide the next batch of samples)" : "");
    if (count > MOST_LISTED && report->of_model)
        list_kinds(totals, out);
    else
        list_components(report->result, shares, out);
}

seep_status seep_report_text(const seep_report *report, seep_buffer *out)
{
    add_opening(report, out);
    add_figures(seep_result_summary(report->result), out);
    add_measures(report->result, out);
    add_method(report, out);
    add_components(report, out);
    return out->status;
}
