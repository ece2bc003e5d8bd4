/* The result as text for a terminal. */
#include "report/escape.h"
#include "report/facts.h"
#include "report/wording.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

enum { MOST_LISTED = 12 };

static void add_fact(seep_buffer *out, const seep_fact *fact)
{
    seep_buffer_print(out, "%c%-*s ", toupper((unsigned char)fact->title[0]), fact->title_width,
                      fact->title + 1);
    seep_add_printable(out, fact->text);
    seep_buffer_print(out, "\n");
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

static void list_kinds(const seep_result *result, seep_buffer *out)
{
    seep_kind_total totals[SEEP_KIND_COUNT];
    seep_total_kinds(result, 0, totals);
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
    const seep_result *result = report->result;
    const bool sampled_model = report->of_model && seep_result_summary(result)->samples > 0;
    if (!seep_result_component(result, sampled_model ? 0 : 1))
        return;
    const bool shares = seep_has_shares(report);
    seep_buffer_print(out, "\nComponents%s\n",
                      shares ? " (next share: how to divide the next batch of samples)" : "");
    if (report->of_model && seep_result_component(result, MOST_LISTED))
        list_kinds(result, out);
    else
        list_components(result, shares, out);
}

seep_status seep_report_text(const seep_report *report, seep_buffer *out)
{
    add_opening(report, out);
    SEEP_TRY(seep_add_facts(report, add_fact, out));
    add_components(report, out);
    return out->status;
}
