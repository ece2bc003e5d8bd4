/* The secrets that leak most. The leakage is the mean, over secrets x, of the divergence of P(Y|x) from P(Y),
 * so that divergence is what one secret gives away. */
#include "report/escape.h"
#include "report/page.h"
#include "report/wording.h"

#include <math.h>

enum { MOST_RANKED = 10, MOST_LABEL = 120 };

/* Divergences that differ only by rounding count as equal, and keep the order of their rows. */
static const double ROUNDING = 1e-12;

typedef struct ranked {
    size_t row;
    double bits;
} ranked;

typedef struct ranking {
    ranked top[MOST_RANKED + 1]; /* the last is room to drop one into */
    size_t count;
    double mean, least;
} ranking;

static void offer(ranking *ranks, ranked candidate)
{
    size_t place = ranks->count;
    for (; place > 0 && candidate.bits > ranks->top[place - 1].bits + ROUNDING; place--)
        ranks->top[place] = ranks->top[place - 1];
    ranks->top[place] = candidate;
    ranks->count = SEEP_MIN(ranks->count + 1, (size_t)MOST_RANKED);
    ranks->least = fmin(ranks->least, candidate.bits);
}

static double divergence(const seep_channel *channel, size_t row, const double *outputs)
{
    double bits = 0;
    for (size_t entry = channel->row_start[row]; entry < channel->row_start[row + 1]; entry++) {
        const double given = channel->probability[entry], overall = outputs[channel->column[entry]];
        if (given > 0 && overall > 0)
            bits += given * (log2(given) - log2(overall));
    }
    return bits > ROUNDING ? bits : 0;
}

static seep_status rank(seep_context *context, const seep_channel *channel, ranking *ranks)
{
    double *outputs = NULL;
    SEEP_TRY(SEEP_NEW(context, outputs, channel->columns));
    for (size_t row = 0; row < channel->rows; row++) {
        for (size_t entry = channel->row_start[row]; entry < channel->row_start[row + 1]; entry++)
            outputs[channel->column[entry]] += channel->prior[row] * channel->probability[entry];
    }
    *ranks = (ranking){.least = INFINITY};
    for (size_t row = 0; row < channel->rows; row++) {
        if (channel->prior[row] <= 0)
            continue;
        const double bits = divergence(channel, row, outputs);
        ranks->mean += channel->prior[row] * bits;
        offer(ranks, (ranked){row, bits});
    }
    seep_free(context, outputs);
    return SEEP_OK;
}

static void add_table(seep_buffer *out, const seep_channel *channel, const ranking *ranks)
{
    seep_buffer_print(
        out, "<div class=\"scroll\"><table>\n<tr><th>Secret</th><th class=\"number\">Probability</th>"
             "<th class=\"number roomy\">Share of the leakage</th>"
             "<th class=\"number\">Bits given away</th><th class=\"wide\"></th></tr>\n");
    for (const ranked *item = ranks->top; item < ranks->top + ranks->count; item++) {
        const double prior = channel->prior[item->row];
        seep_buffer_print(out, "<tr><td class=\"label\"><code>");
        seep_add_short_markup(out, channel->row_labels[item->row], MOST_LABEL);
        seep_buffer_print(out,
                          "</code></td><td class=\"number\">%s</td><td class=\"number roomy\">%s</td>"
                          "<td class=\"number\">%s</td>",
                          seep_say_percent(prior).text,
                          seep_say_percent(ranks->mean > 0 ? prior * item->bits / ranks->mean : 0).text,
                          seep_say_number(item->bits).text);
        seep_page_add_bar_cell(out, item->bits / ranks->top[0].bits);
        seep_buffer_print(out, "</tr>\n");
    }
    seep_buffer_print(out, "</table></div>\n");
}

seep_status seep_page_add_leakiest(seep_buffer *out, const seep_channel *channel, bool exact)
{
    ranking ranks;
    SEEP_TRY(rank(out->context, channel, &ranks));
    seep_buffer_print(
        out, "<h2>The secrets that leak most</h2>\n<p class=\"note\">What a secret gives away is how "
             "far its outputs diverge from the outputs in general. The leakage is the average of that.");
    if (!exact)
        seep_buffer_print(
            out, " These figures are estimates with no interval, and sampling noise makes them too high.");
    seep_buffer_print(out, "</p>\n");
    if (ranks.top[0].bits - ranks.least <= ROUNDING)
        seep_buffer_print(out, "<p>Every secret gives away the same: %s bits.</p>\n",
                          seep_say_number(ranks.top[0].bits).text);
    else
        add_table(out, channel, &ranks);
    return SEEP_OK;
}
