/* Leakage against one constant, with a line for each combination of the others. */
#include "sweep/plot.h"

#include "base/file.h"
#include "base/numbers.h"
#include "sweep/gnuplot.h"
#include "sweep/scan.h"
#include "sweep/sidecar.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_LINES_IN_KEY = 24, MOST_LINES = 1000, MOST_POINTS_WITH_BARS = 200 };

/* Room round the marks, as a share of an axis. */
static const double MARGIN = 0.04;

/* After Okabe and Ito, so that colour-blind readers can tell the lines apart. */
static const char *const COLOURS[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#E69F00", "#56B4E9", "#000000"};

typedef struct mark {
    uint32_t line;
    bool reliable;
    double x, leakage, low, high;
} mark;

typedef struct chart {
    seep_context *context;
    const char *against;         /* borrowed; may be NULL */
    seep_cells names, first_row; /* of the constants */
    bool *varies;                /* for each constant */
    size_t across;               /* the constant on the horizontal axis */
    seep_labels lines;
    SEEP_VECTOR(mark) marks;
    seep_buffer text;
} chart;

seep_status seep_plot_check(seep_context *context, const char *table, const char *output)
{
    if (!output || !(seep_path_ends_in(output, ".svg") || seep_path_ends_in(output, ".png")))
        return seep_fail(context, SEEP_ERROR_INPUT, "a plot needs a file whose name ends in .svg or .png");
    if (strcmp(table, output) == 0)
        return seep_fail(context, SEEP_ERROR_INPUT,
                         "the plot would replace the table '%s'; give it another name", table);
    return SEEP_OK;
}

static seep_status note_variety(void *user, const seep_scanned_row *row)
{
    chart *self = user;
    const seep_row_reader *reader = row->reader;
    if (!self->varies) {
        SEEP_TRY(SEEP_NEW(self->context, self->varies, reader->constants));
        for (size_t i = 0; i < reader->constants; i++) {
            seep_cells_add(&self->names, seep_cell(&reader->names, i), strlen(seep_cell(&reader->names, i)));
            seep_cells_add(&self->first_row, seep_cell(&reader->cells, i),
                           strlen(seep_cell(&reader->cells, i)));
        }
        SEEP_TRY(self->names.texts.status);
        SEEP_TRY(self->first_row.texts.status);
    }
    for (size_t i = 0; i < reader->constants; i++)
        self->varies[i] =
            self->varies[i] || strcmp(seep_cell(&reader->cells, i), seep_cell(&self->first_row, i)) != 0;
    return SEEP_OK;
}

static seep_status add_mark(void *user, const seep_scanned_row *row)
{
    chart *self = user;
    const seep_row_reader *reader = row->reader;
    if (seep_row_grade(reader) == SEEP_GRADE_FAILED || reader->constants != self->names.starts.count)
        return SEEP_OK;
    mark added = {.reliable = seep_row_is_reliable(reader)};
    if (!seep_parse_real(seep_cell(&reader->cells, self->across), &added.x) ||
        !seep_parse_real(seep_row_cell(reader, SEEP_COLUMN_LEAKAGE), &added.leakage) ||
        !seep_parse_real(seep_row_cell(reader, SEEP_COLUMN_LOW), &added.low) ||
        !seep_parse_real(seep_row_cell(reader, SEEP_COLUMN_HIGH), &added.high))
        return seep_fail(self->context, SEEP_ERROR_INPUT, "a constant of this row is not a number");
    seep_buffer *title = &self->text;
    seep_buffer_clear(title);
    for (size_t i = 0; i < reader->constants; i++)
        if (i != self->across && self->varies[i])
            seep_buffer_print(title, "%s%s = %s", title->size ? ", " : "", seep_cell(&self->names, i),
                              seep_cell(&reader->cells, i));
    SEEP_TRY(title->status);
    SEEP_TRY(seep_labels_add(self->context, &self->lines, seep_buffer_text(title), title->size, &added.line));
    return SEEP_PUSH(self->context, &self->marks, added);
}

static int compare_marks(const void *first, const void *second)
{
    const mark *a = first, *b = second;
    if (a->line != b->line)
        return a->line < b->line ? -1 : 1;
    return (a->x > b->x) - (a->x < b->x);
}

static seep_status choose_axis(chart *self, const char *table)
{
    const size_t count = self->names.starts.count;
    for (size_t i = 0; i < count; i++)
        if (self->against ? strcmp(seep_cell(&self->names, i), self->against) == 0 : self->varies[i]) {
            self->across = i;
            return SEEP_OK;
        }
    if (self->against && count > 0)
        return seep_fail(self->context, SEEP_ERROR_INPUT, "'%s' has no column for a constant '%.100s'", table,
                         self->against);
    return SEEP_OK;
}

/* Where the other constants only follow the one on the axis, as in a file of points, there is one line. */
static seep_status join_lone_marks(chart *self)
{
    const size_t count = self->marks.count;
    mark *marks = self->marks.items;
    bool lone = self->lines.texts.count == count;
    for (size_t i = 1; lone && i < count; i++)
        lone = marks[i - 1].x < marks[i].x;
    if (!lone)
        return SEEP_OK;
    for (size_t i = 0; i < count; i++)
        marks[i].line = 0;
    seep_labels_free(self->context, &self->lines);
    return seep_labels_add(self->context, &self->lines, "", 0, &marks[0].line);
}

static seep_status read_marks(chart *self, const char *table)
{
    seep_scan scan = {.path = table, .visit = note_variety, .self = self};
    SEEP_TRY(seep_scan_table(self->context, &scan, NULL));
    SEEP_TRY(choose_axis(self, table));
    scan.visit = add_mark;
    SEEP_TRY(seep_scan_table(self->context, &scan, NULL));
    if (self->marks.count == 0)
        return seep_fail(self->context, SEEP_ERROR_INPUT,
                         "'%s' has no point with a result, so there is nothing to plot", table);
    SEEP_TRY(join_lone_marks(self));
    if (self->lines.texts.count > MOST_LINES)
        return seep_fail(self->context, SEEP_ERROR_LIMIT,
                         "the plot would have %zu lines, and the limit is %d; plot a part of '%s'",
                         self->lines.texts.count, MOST_LINES, table);
    qsort(self->marks.items, self->marks.count, sizeof *self->marks.items, compare_marks);
    return SEEP_OK;
}

/* A block of data for each line. */
static void write_data(const chart *self, seep_buffer *script)
{
    for (size_t i = 0; i < self->marks.count; i++) {
        const mark *at = &self->marks.items[i];
        if (i == 0 || at[-1].line != at->line)
            seep_buffer_print(script, "$line%u << END\n", at->line);
        seep_buffer_print(script, "%.17g %.17g %.17g %.17g %d\n", at->x, at->leakage, at->low, at->high,
                          at->reliable);
        if (i + 1 == self->marks.count || at[1].line != at->line)
            seep_buffer_print(script, "END\n");
    }
}

/* Values that span two decades and crowd into the first tenth of their range get a logarithmic axis. */
static void write_horizontal_axis(const chart *self, seep_buffer *script)
{
    double left = HUGE_VAL, right = -HUGE_VAL;
    bool whole = true;
    for (size_t i = 0; i < self->marks.count; i++) {
        const double x = self->marks.items[i].x;
        left = fmin(left, x);
        right = fmax(right, x);
        whole = whole && x == floor(x) && fabs(x) < 1e9;
    }
    size_t crowded = 0;
    for (size_t i = 0; i < self->marks.count; i++)
        crowded += self->marks.items[i].x <= right / 10;
    if (left > 0 && right >= 100 * left && 2 * crowded >= self->marks.count) {
        const double margin = pow(right / left, MARGIN);
        seep_buffer_print(script, "set logscale x\nset xrange [%.17g:%.17g]\n", left / margin,
                          right * margin);
    } else {
        const double margin = right > left ? (right - left) * MARGIN : fmax(1, fabs(left) * MARGIN);
        seep_buffer_print(script, "set xrange [%.17g:%.17g]\n%s", left - margin, right + margin,
                          whole && right - left <= 12 ? "set xtics 1\n" : "");
    }
    seep_buffer_print(script, "set xlabel ");
    seep_gnuplot_quote(seep_cell(&self->names, self->across), script);
    seep_buffer_print(script, "\n");
}

static void write_frame(const chart *self, bool svg, seep_buffer *script)
{
    double top = 0;
    for (size_t i = 0; i < self->marks.count; i++)
        top = fmax(top, self->marks.items[i].high);
    seep_buffer_print(
        script,
        "set encoding utf8\nset terminal %s size 900,560 noenhanced font 'sans,12' background '#FFFFFF'\n"
        "set border 3\nset tics nomirror out\nset grid ytics linetype 1 linecolor '#E0E0E0'\n"
        "set key outside right top Left reverse\nset yrange [0:%.17g]\nset ylabel 'leakage (bits)'\n",
        svg ? "svg" : "pngcairo", top > 0 ? top * (1 + MARGIN) : 1);
    write_horizontal_axis(self, script);
}

/* Hollow points are results that are not reliable. Where points crowd, a band takes the place of bars. */
static void write_lines(const chart *self, seep_buffer *script)
{
    const size_t lines = self->lines.texts.count;
    const bool crowded = self->marks.count / lines > MOST_POINTS_WITH_BARS;
    bool doubts = false;
    for (size_t i = 0; i < self->marks.count; i++)
        doubts = doubts || !self->marks.items[i].reliable;
    seep_buffer_print(script, "plot ");
    for (size_t i = 0; i < lines; i++) {
        const char *colour = COLOURS[i % SEEP_COUNT_OF(COLOURS)];
        seep_buffer_print(script, "%s$line%zu using %s linecolor '%s' notitle, ", i ? ", " : "", i,
                          crowded ? "1:3:4 with filledcurves fillstyle transparent solid 0.3"
                                  : "1:2:3:4 with yerrorbars pointtype 0",
                          colour);
        seep_buffer_print(script,
                          "$line%zu using 1:2 with lines linewidth 2 dashtype %zu linecolor '%s' title ", i,
                          i / SEEP_COUNT_OF(COLOURS) + 1, colour);
        seep_gnuplot_quote(lines <= MOST_LINES_IN_KEY ? self->lines.texts.items[i] : "", script);
        if (!crowded)
            seep_buffer_print(script,
                              ", $line%zu using 1:($5 > 0 ? $2 : NaN) with points pointtype 7 pointsize 0.8 "
                              "linecolor '%s' notitle",
                              i, colour);
        seep_buffer_print(script,
                          ", $line%zu using 1:($5 > 0 ? NaN : $2) with points pointtype 6 pointsize 1.3 "
                          "linecolor '%s' notitle",
                          i, colour);
    }
    if (doubts)
        seep_buffer_print(
            script, ", NaN with points pointtype 6 pointsize 1.3 linecolor '#000000' title 'not reliable'");
    seep_buffer_print(script, "\n");
}

static seep_status draw(chart *self, const char *table, const char *output, seep_buffer *picture)
{
    SEEP_TRY(seep_plot_check(self->context, table, output));
    SEEP_TRY(read_marks(self, table));
    seep_buffer *script = &self->text;
    seep_buffer_clear(script);
    write_data(self, script);
    write_frame(self, seep_path_ends_in(output, ".svg"), script);
    write_lines(self, script);
    SEEP_TRY(seep_gnuplot_run(script, picture));
    return seep_file_replace(self->context, output, picture->data, picture->size);
}

seep_status seep_sweep_plot(const char *table, const char *against, const char *output, seep_error *error)
{
    seep_context context;
    seep_context_init(&context);
    seep_buffer picture = {.context = &context};
    chart self = {.context = &context,
                  .against = against,
                  .names.texts = picture,
                  .first_row.texts = picture,
                  .text = picture};
    const seep_status status = draw(&self, table, output, &picture);
    seep_buffer_free(&picture);
    seep_buffer_free(&self.text);
    seep_free(&context, self.marks.items);
    seep_labels_free(&context, &self.lines);
    seep_free(&context, self.varies);
    seep_cells_free(&self.first_row);
    seep_cells_free(&self.names);
    return seep_context_finish(&context, status, error);
}
