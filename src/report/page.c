/* The result as one HTML page: its frame, its words and its tables. */
#include "report/page.h"

#include "report/escape.h"
#include "report/facts.h"
#include "report/wording.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MOST_COMPONENTS = 20, MOST_NAME = 80, MOST_SOURCE_LINES = 5000, MOST_SOURCE_COLUMNS = 400 };

static void add_head(const seep_report *report, seep_buffer *out)
{
    seep_buffer_print(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                           "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                           "<meta http-equiv=\"Content-Security-Policy\" "
                           "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
                           "<title>Leakage of ");
    const char *slash = strrchr(report->subject, '/');
    const char *name = slash ? slash + 1 : report->subject;
    seep_add_markup(out, name);
    seep_buffer_print(out, "</title>\n");
    seep_page_add_style(out);
    seep_buffer_print(out, "</head>\n<body>\n<main>\n<h1>Leakage of ");
    seep_add_markup(out, name);
    seep_buffer_print(out, "</h1>\n");
    if (report->command) {
        seep_buffer_print(out, "<div class=\"note\"><code>");
        seep_add_markup(out, report->command);
        seep_buffer_print(out, "</code></div>\n");
    }
}

static void add_warnings(const seep_result *result, seep_buffer *out)
{
    const seep_summary *summary = seep_result_summary(result);
    if (!seep_needs_caveat(summary) && !seep_result_warning(result, 0))
        return;
    seep_buffer_print(out, "<div class=\"alarm\"><b>");
    if (seep_needs_caveat(summary))
        seep_add_caveat(out, summary);
    else
        seep_buffer_print(out, "Warnings");
    seep_buffer_print(out, "</b><ul>\n");
    const char *warning = NULL;
    for (size_t i = 0; (warning = seep_result_warning(result, i)); i++) {
        seep_buffer_print(out, "<li>");
        seep_add_markup(out, warning);
        seep_buffer_print(out, "</li>\n");
    }
    seep_buffer_print(out, "</ul></div>\n");
}

static void add_meaning(const seep_summary *summary, double share, seep_buffer *out)
{
    seep_buffer_print(out, "<p>");
    seep_add_verdict(out, summary);
    if (summary->verdict == SEEP_LEAK && summary->reliable) {
        seep_buffer_print(
            out,
            " An observer starts with %.4g bit%s of uncertainty about the secret. On average, seeing "
            "the output of one run removes %s of it.",
            summary->prior_entropy, fabs(summary->prior_entropy - 1) < 5e-5 ? "" : "s",
            seep_say_percent(share).text);
        if (summary->leakage >= 0.5 && summary->leakage < 1000)
            seep_buffer_print(
                out, " That is as much as being told which of %.3g equally likely groups holds the secret.",
                exp2(summary->leakage));
    }
    seep_buffer_print(out, "</p>\n");
}

static void add_headline(const seep_summary *summary, seep_buffer *out)
{
    seep_buffer_print(out, "<p class=\"headline\"><b>%s bits</b> <span>",
                      seep_say_within(summary->leakage, summary->interval).text);
    if (summary->exact)
        seep_buffer_print(out, "exact");
    else
        seep_buffer_print(out, "%s interval %s%s", seep_say_percent(summary->confidence).text,
                          seep_say_interval(summary->interval).text,
                          summary->reliable ? "" : ", not reliable");
    seep_buffer_print(out, "</span></p>\n");

    const double share = summary->prior_entropy > 0 ? fmin(summary->leakage / summary->prior_entropy, 1) : 0;
    add_meaning(summary, share, out);
    seep_buffer_print(
        out,
        "<div class=\"bar whole\"><i style=\"width:%.2f%%\"></i></div>\n"
        "<div class=\"ends\"><span>leaked: %.4g bits</span><span>still hidden: %.4g bits</span></div>\n",
        100 * share, summary->leakage, summary->posterior_entropy);
}

static void add_fact(seep_buffer *out, const seep_fact *fact)
{
    seep_buffer_print(out, "<tr><th scope=\"row\">%c%s</th><td>", toupper((unsigned char)fact->title[0]),
                      fact->title + 1);
    seep_add_markup(out, fact->text);
    seep_buffer_print(out, "</td></tr>\n");
}

static void add_components_row(const seep_component *component, bool named, bool shares, seep_buffer *out)
{
    seep_buffer_print(out, "<tr>");
    if (named) {
        seep_buffer_print(out, "<td class=\"label\">");
        if (component->name)
            seep_add_short_markup(out, component->name, MOST_NAME);
        if (component->line)
            seep_buffer_print(out, " from line %" PRIu32, component->line);
        seep_buffer_print(out, "</td>");
    }
    seep_buffer_print(out, "<td class=\"word\">%s</td><td class=\"number\">%s</td>",
                      seep_kind_name(component->kind), seep_say_count(component->samples).text);
    if (shares)
        seep_buffer_print(out, "<td class=\"number\">%s</td>",
                          isnan(component->next_share) ? "" : seep_say_percent(component->next_share).text);
    seep_buffer_print(out, "<td class=\"number\">%s</td>", seep_say_percent(component->probability).text);
    seep_page_add_bar_cell(out, component->probability);
    seep_buffer_print(out, "</tr>\n");
}

/* Past the first few, the components of each kind share one row. */
static void add_other_components(const seep_result *result, bool shares, seep_buffer *out)
{
    seep_kind_total totals[SEEP_KIND_COUNT];
    seep_total_kinds(result, MOST_COMPONENTS, totals);
    for (seep_kind kind = 0; kind < (seep_kind)SEEP_KIND_COUNT; kind++) {
        if (totals[kind].count == 0)
            continue;
        const seep_phrase name = seep_say("%s more", seep_say_count(totals[kind].count).text);
        const seep_component others = {.kind = kind,
                                       .name = name.text,
                                       .probability = totals[kind].probability,
                                       .samples = totals[kind].samples,
                                       .next_share = NAN};
        add_components_row(&others, true, shares, out);
    }
}

static void add_components(const seep_report *report, seep_buffer *out)
{
    const seep_result *result = report->result;
    const seep_component *component = NULL;
    bool named = seep_result_component(result, MOST_COMPONENTS) != NULL;
    for (size_t i = 0; !named && (component = seep_result_component(result, i)); i++)
        named = component->name || component->line;
    const bool shares = seep_has_shares(report);
    seep_buffer_print(
        out,
        "<h2>Components</h2>\n<p class=\"note\">Each run falls into one component, with the "
        "probability that is its weight. A precise one is computed; the others are sampled.%s</p>\n"
        "<div class=\"scroll\"><table>\n<tr>%s<th>Kind</th><th class=\"number\">Samples</th>%s"
        "<th class=\"number\">Weight</th><th class=\"wide\"></th></tr>\n",
        shares ? " The next share says how to divide the next batch of samples." : "",
        named ? "<th>Component</th>" : "", shares ? "<th class=\"number\">Next share</th>" : "");
    for (size_t i = 0; i < MOST_COMPONENTS && (component = seep_result_component(result, i)); i++)
        add_components_row(component, named, shares, out);
    add_other_components(result, shares, out);
    seep_buffer_print(out, "</table></div>\n");
}

static seep_status add_channel(const seep_result *result, seep_buffer *out)
{
    const seep_channel *channel = seep_result_channel(result);
    const bool exact = seep_result_summary(result)->exact;
    seep_buffer_print(out, "<h2>The channel</h2>\n");
    if (!channel || channel->rows == 0 || channel->columns == 0) {
        seep_buffer_print(
            out, "<p class=\"note\">This result has no channel matrix, so there is no heat map and no "
                 "list of the secrets that leak most.</p>\n");
        return SEEP_OK;
    }
    SEEP_TRY(seep_page_add_heat_map(out, channel, exact));
    return seep_page_add_leakiest(out, channel, exact);
}

/* Comments, which hold the annotations, stand out from the code. */
static void add_source_line(char *line, seep_buffer *out)
{
    char *comment = strstr(line, "//");
    if (comment)
        *comment = '\0';
    seep_add_short_markup(out, line, MOST_SOURCE_COLUMNS);
    if (comment) {
        seep_buffer_print(out, "<i>/");
        seep_add_short_markup(out, comment + 1, MOST_SOURCE_COLUMNS);
        seep_buffer_print(out, "</i>");
    }
    seep_buffer_print(out, "\n");
}

static seep_status add_source(const char *source, seep_buffer *out)
{
    seep_buffer copy = {.context = out->context};
    seep_buffer_add(&copy, source, strlen(source));
    SEEP_TRY(copy.status);
    seep_buffer_print(out, "<h2>The model</h2>\n<pre tabindex=\"0\">");
    char *rest = copy.data;
    for (size_t lines = 0; rest && *rest && lines < MOST_SOURCE_LINES; lines++)
        add_source_line(strsep(&rest, "\n"), out);
    seep_buffer_print(out, "</pre>\n");
    if (rest && *rest)
        seep_buffer_print(out,
                          "<p class=\"note\">These are the first %d lines; <code>seep explain</code> prints "
                          "them all.</p>\n",
                          MOST_SOURCE_LINES);
    seep_buffer_free(&copy);
    return SEEP_OK;
}

seep_status seep_report_page(const seep_report *report, seep_buffer *out)
{
    add_head(report, out);
    add_warnings(report->result, out);
    add_headline(seep_result_summary(report->result), out);
    seep_buffer_print(out, "<div class=\"scroll\"><table>\n");
    SEEP_TRY(seep_add_facts(report, add_fact, out));
    seep_buffer_print(out, "</table></div>\n");
    SEEP_TRY(add_channel(report->result, out));
    seep_page_add_rounds(out, report->result);
    if (seep_result_component(report->result, 0))
        add_components(report, out);
    if (report->source)
        SEEP_TRY(add_source(report->source, out));
    seep_buffer_print(
        out,
        "<footer>Leakage is the mutual information between the secret and the output. Made by seep "
        "%s.</footer>\n</main>\n</body>\n</html>\n",
        seep_version());
    return out->status;
}
