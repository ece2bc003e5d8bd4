#include "report/facts.h"

#include "report/wording.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct lister {
    seep_fact_fn *add;
    seep_buffer *out;
    size_t title_width;
    seep_buffer text; /* of the fact being put together */
} lister;

static void finish(lister *self, const char *title)
{
    self->add(self->out, &(seep_fact){title, seep_buffer_text(&self->text), (int)self->title_width});
    seep_buffer_clear(&self->text);
}

static void put_bits(lister *self, double value, seep_interval interval, double confidence)
{
    seep_buffer_print(&self->text, "%s bits", seep_say_within(value, interval).text);
    if (interval.high > interval.low)
        seep_buffer_print(&self->text, ", %s interval %s", seep_say_percent(confidence).text,
                          seep_say_interval(interval).text);
}

static void list_figures(lister *self, const seep_summary *summary)
{
    seep_buffer *text = &self->text;
    put_bits(self, summary->leakage, summary->interval, summary->confidence);
    seep_buffer_print(text, "%s", summary->exact ? ", exact" : "");
    finish(self, "leakage");
    if (summary->samples > 0) {
        seep_buffer_print(text, "%s bits",
                          seep_say_within(summary->leakage_uncorrected, summary->interval).text);
        if (summary->correction)
            seep_buffer_print(text, " (bias %s; correction: %s)", seep_say_number(summary->bias).text,
                              summary->correction);
        else
            seep_buffer_print(text, " (no bias correction)");
        finish(self, "before correction");
    }
    put_bits(self, summary->prior_entropy, summary->prior_entropy_interval, summary->confidence);
    finish(self, "prior entropy");
    put_bits(self, summary->posterior_entropy, summary->posterior_entropy_interval, summary->confidence);
    finish(self, "posterior entropy");
    if (summary->nontermination_probability > 0) {
        seep_buffer_print(text, "with probability %s",
                          seep_say_number(summary->nontermination_probability).text);
        finish(self, "never ends");
    }
}

static void list_measure(lister *self, const seep_measure *measure)
{
    seep_buffer_print(&self->text, "%s", seep_say_number(measure->value).text);
    if (isfinite(measure->value) && *measure->unit)
        seep_buffer_print(&self->text, " %s", measure->unit);
    if (!measure->exact && measure->bounded)
        seep_buffer_print(&self->text, ", within %s", seep_say_interval(measure->interval).text);
    else if (!measure->exact)
        seep_buffer_print(&self->text, ", an estimate with no interval");
    finish(self, measure->title);
}

static void list_method(lister *self, const seep_report *report)
{
    const seep_summary *summary = seep_result_summary(report->result);
    seep_buffer_print(&self->text, "%s", summary->method);
    if (summary->reason)
        seep_buffer_print(&self->text, ": %s", summary->reason);
    finish(self, "method");
    if (summary->samples == 0)
        return;
    seep_buffer_print(&self->text, "%s", seep_say_count(summary->samples).text);
    if (report->of_model)
        seep_buffer_print(&self->text, " with seed %" PRIu64 ", in %s on %" PRIu32 " rank%s", summary->seed,
                          seep_say_duration(summary->seconds).text, report->ranks,
                          report->ranks == 1 ? "" : "s");
    finish(self, "samples");
}

seep_status seep_add_facts(const seep_report *report, seep_fact_fn *add, seep_buffer *out)
{
    lister self = {.add = add,
                   .out = out,
                   .title_width = strlen("posterior entropy"),
                   .text = {.context = out->context}};
    const seep_measure *measure = NULL;
    for (size_t i = 0; (measure = seep_result_measure(report->result, i)); i++)
        self.title_width = SEEP_MAX(self.title_width, strlen(measure->title));
    list_figures(&self, seep_result_summary(report->result));
    for (size_t i = 0; (measure = seep_result_measure(report->result, i)); i++)
        list_measure(&self, measure);
    list_method(&self, report);
    const seep_status status = self.text.status;
    seep_buffer_free(&self.text);
    return status;
}

void seep_total_kinds(const seep_result *result, size_t first, seep_kind_total totals[SEEP_KIND_COUNT])
{
    memset(totals, 0, SEEP_KIND_COUNT * sizeof *totals);
    const seep_component *component = NULL;
    for (size_t i = first; (component = seep_result_component(result, i)); i++) {
        seep_kind_total *total = &totals[component->kind];
        total->count++;
        total->probability += component->probability;
        total->samples += component->samples;
    }
}

bool seep_has_shares(const seep_report *report)
{
    return !report->of_model && seep_result_summary(report->result)->samples > 0 &&
           seep_result_component(report->result, 1);
}
