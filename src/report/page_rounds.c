/* The estimate and its interval after each round of sampling, as a chart. */
#include "report/page.h"
#include "report/wording.h"

#include <math.h>
#include <string.h>

enum { MOST_POINTS = 60, HEIGHT_PIXELS = 260, CHARACTER_PIXELS = 7, MOST_TICKS = 6 };

/* Early intervals may be vast. They are cut off this many final widths from the estimate. */
static const double MOST_WIDTHS = 6;

/* Past this ratio between the last round's samples and the first's, the scale is logarithmic. */
static const double WIDEST_LINEAR = 30;

typedef struct chart {
    const seep_round *points[MOST_POINTS];
    size_t count;
    seep_interval bits, samples;
    bool logarithmic, doubts;
} chart;

/* Evenly spaced rounds, the first and the last among them. */
static void choose_points(chart *self, const seep_result *result, size_t rounds)
{
    self->count = SEEP_MIN(rounds, (size_t)MOST_POINTS);
    for (size_t i = 0; i < self->count; i++)
        self->points[i] =
            seep_result_round(result, self->count > 1 ? i * (rounds - 1) / (self->count - 1) : 0);
}

static void choose_scales(chart *self)
{
    const seep_round *last = self->points[self->count - 1];
    const double reach = MOST_WIDTHS * (last->interval.high - last->interval.low);
    seep_interval bits = last->interval;
    for (size_t i = 0; i < self->count; i++) {
        const seep_round *point = self->points[i];
        bits.low = fmin(bits.low, fmin(point->leakage, fmax(point->interval.low, last->leakage - reach)));
        bits.high = fmax(bits.high, fmax(point->leakage, fmin(point->interval.high, last->leakage + reach)));
        self->doubts |= !point->reliable;
    }
    const double margin = fmax(0.06 * (bits.high - bits.low), 1e-12 * fmax(bits.high, 1));
    self->bits = (seep_interval){fmax(bits.low - margin, 0), bits.high + margin};

    const double first = fmax((double)self->points[0]->samples, 1), most = fmax((double)last->samples, 1);
    self->logarithmic = most / first > WIDEST_LINEAR;
    self->samples = self->logarithmic ? (seep_interval){log(first), log(most)} : (seep_interval){0, most};
}

/* Both give percentages of the chart, from its top left corner. */
static double across(const chart *self, double samples)
{
    const double place = self->logarithmic ? log(fmax(samples, 1)) : samples;
    return 2 + 96 * (place - self->samples.low) / (self->samples.high - self->samples.low);
}

static double down(const chart *self, double bits)
{
    const double percent = 100 * (self->bits.high - bits) / (self->bits.high - self->bits.low);
    return fmin(fmax(percent, -1e4), 1e4);
}

/* 1, 2 or 5 times a power of ten, such that at most MOST_TICKS steps cover `span`. */
static double tick_step(double span)
{
    const double least = span / MOST_TICKS, power = pow(10, floor(log10(least)));
    if (least <= 2 * power)
        return 2 * power;
    return least <= 5 * power ? 5 * power : 10 * power;
}

static seep_phrase say_tick(double bits, double step)
{
    if (step < 1e-6)
        return seep_say("%.12g", bits);
    return seep_say("%.*f", (int)fmax(ceil(-log10(step) - 1e-9), 0), bits);
}

static seep_phrase say_samples(double samples)
{
    static const char *const SUFFIXES[] = {"", "k", "M", "G", "T", "P", "E"};
    const double thousands = samples < 1000 ? 0 : floor(log10(samples) / 3 + 1e-9);
    return seep_say("%.3g%s", samples / pow(1000, thousands), SUFFIXES[(size_t)thousands]);
}

static void add_ticks(seep_buffer *out, const chart *self)
{
    const double step = tick_step(self->bits.high - self->bits.low), lowest = ceil(self->bits.low / step);
    for (int i = 0; i <= MOST_TICKS && (lowest + i) * step <= self->bits.high; i++) {
        const double bits = (lowest + i) * step, y = down(self, bits);
        seep_buffer_print(out,
                          "<line class=\"frame\" x2=\"100%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/>"
                          "<text class=\"left\" x=\"-6\" y=\"%.2f%%\">%s</text>\n",
                          y, y, y, say_tick(bits, step).text);
    }
    const double decades = ceil((self->samples.high - self->samples.low) / M_LN10 / MOST_TICKS);
    for (int i = 0; i <= MOST_TICKS; i++) {
        const double samples = self->logarithmic
                                   ? pow(10, ceil(self->samples.low / M_LN10 - 1e-9) + i * decades)
                                   : i * fmax(tick_step(self->samples.high), 1);
        if (across(self, samples) <= 100)
            seep_buffer_print(out, "<text class=\"below\" x=\"%.2f%%\" y=\"100%%\" dy=\"16\">%s</text>\n",
                              across(self, samples), say_samples(samples).text);
    }
    seep_buffer_print(out,
                      "<text class=\"below\" x=\"50%%\" y=\"100%%\" dy=\"34\">samples%s</text>\n"
                      "<text class=\"left\" x=\"-6\" y=\"-12\">bits</text>\n",
                      self->logarithmic ? " (logarithmic)" : "");
}

static void add_vertex(seep_buffer *out, const chart *self, const seep_round *point, double bits)
{
    seep_buffer_print(out, "%.2f,%.2f ", across(self, (double)point->samples), down(self, bits));
}

/* A polygon cannot be placed in percentages, so the curves lie in a stretched square, which also clips them.
 */
static void add_curves(seep_buffer *out, const chart *self)
{
    seep_buffer_print(
        out, "<svg viewBox=\"0 0 100 100\" preserveAspectRatio=\"none\"><polygon class=\"band\" points=\"");
    for (size_t i = 0; i < self->count; i++)
        add_vertex(out, self, self->points[i], self->points[i]->interval.high);
    for (size_t i = self->count; i-- > 0;)
        add_vertex(out, self, self->points[i], self->points[i]->interval.low);
    seep_buffer_print(out, "\"/>\n<polyline class=\"trend\" points=\"");
    for (size_t i = 0; i < self->count; i++)
        add_vertex(out, self, self->points[i], self->points[i]->leakage);
    seep_buffer_print(out, "\"/></svg>\n");
}

static void add_markers(seep_buffer *out, const chart *self)
{
    for (size_t i = 0; i < self->count; i++) {
        const seep_round *point = self->points[i];
        seep_buffer_print(
            out,
            "<circle%s cx=\"%.2f%%\" cy=\"%.2f%%\" r=\"3.5\"><title>%s samples: %s bits, %s</title>"
            "</circle>\n",
            point->reliable ? "" : " class=\"doubt\"", across(self, (double)point->samples),
            down(self, point->leakage), seep_say_count(point->samples).text,
            seep_say_within(point->leakage, point->interval).text, seep_say_interval(point->interval).text);
    }
}

void seep_page_add_rounds(seep_buffer *out, const seep_result *result)
{
    size_t rounds = 0;
    while (seep_result_round(result, rounds))
        rounds++;
    if (rounds < 2)
        return;
    chart self = {0};
    choose_points(&self, result, rounds);
    choose_scales(&self);
    const double step = tick_step(self.bits.high - self.bits.low);
    const size_t label = strlen(say_tick(floor(self.bits.high / step) * step, step).text);
    seep_buffer_print(
        out,
        "<h2>The estimate, round by round</h2>\n<p class=\"note\">The line is the estimate, and the "
        "band its %s interval.%s</p>\n<figure style=\"padding:20px 8px 40px %zupx\">"
        "<svg height=\"%d\" role=\"img\" aria-label=\"The estimate against the samples\">\n",
        seep_say_percent(seep_result_summary(result)->confidence).text,
        self.doubts ? " At a hollow point the result was not reliable." : "",
        (SEEP_MAX(label, strlen("bits")) + 3) * CHARACTER_PIXELS, HEIGHT_PIXELS);
    add_ticks(out, &self);
    add_curves(out, &self);
    seep_buffer_print(out, "<rect class=\"frame\" width=\"100%%\" height=\"100%%\"/>\n");
    add_markers(out, &self);
    seep_buffer_print(out, "</svg></figure>\n");
}
