/* The channel as a heat map. In a large one, neighbouring rows are averaged and neighbouring columns summed.
 */
#include "report/escape.h"
#include "report/order.h"
#include "report/page.h"
#include "report/wording.h"

#include <math.h>
#include <string.h>

enum {
    MOST_BANDS = 64,
    MOST_LABEL = 22, /* characters */
    MOST_NUMBERED_ROWS = 16,
    MOST_NUMBERED_COLUMNS = 12,
    NARROW_SCREEN_COLUMNS = 4, /* with room for their numbers on a phone */
    NARROW_SCREEN_CHARACTERS = 36,
    MOST_COLUMN_LABELS = 32,
    CHARACTER_PIXELS = 7,
    LINE_PIXELS = 14,
    TALLEST_ROW_PIXELS = 36,
    TALLEST_MAP_PIXELS = 512
};

/* Rows or columns in the order of their labels, cut into bands of equal size but for the last. */
typedef struct axis {
    size_t count, each, bands;
    size_t *places;                 /* of each row or column in that order; owned */
    const char *labels[MOST_BANDS]; /* of the first in each band */
    size_t stride;                  /* one band in this many shows its label */
    size_t label_length;
} axis;

typedef struct heat_map {
    axis rows, columns;
    double peak;
    double cells[MOST_BANDS][MOST_BANDS];
} heat_map;

static size_t divide_up(size_t count, size_t by)
{
    return (count + by - 1) / by;
}

static seep_status make_axis(seep_context *context, const char *const *labels, size_t count,
                             size_t most_labels, axis *made)
{
    *made = (axis){.count = count, .each = divide_up(count, MOST_BANDS)};
    made->bands = divide_up(count, made->each);
    made->stride = divide_up(made->bands, most_labels);
    SEEP_TRY(seep_order_labels(context, labels, count, &made->places));
    for (size_t i = 0; i < count; i++) {
        if (made->places[i] % made->each != 0)
            continue;
        made->labels[made->places[i] / made->each] = labels[i];
        made->label_length = SEEP_MAX(made->label_length, strnlen(labels[i], MOST_LABEL));
    }
    return SEEP_OK;
}

static size_t band_of(const axis *along, size_t index)
{
    return along->places[index] / along->each;
}

static size_t band_size(const axis *along, size_t band)
{
    return SEEP_MIN(along->each, along->count - band * along->each);
}

/* The rows of a band count by their prior, or equally if they have none. */
static void fill_cells(heat_map *map, const seep_channel *channel)
{
    double masses[MOST_BANDS] = {0};
    for (size_t row = 0; row < channel->rows; row++)
        masses[band_of(&map->rows, row)] += channel->prior[row];
    for (size_t row = 0; row < channel->rows; row++) {
        const size_t band = band_of(&map->rows, row);
        const double weight =
            masses[band] > 0 ? channel->prior[row] / masses[band] : 1 / (double)band_size(&map->rows, band);
        for (size_t entry = channel->row_start[row]; entry < channel->row_start[row + 1]; entry++) {
            double *cell = &map->cells[band][band_of(&map->columns, channel->column[entry])];
            *cell += weight * channel->probability[entry];
            map->peak = fmax(map->peak, *cell);
        }
    }
}

static double percent_at(const axis *along, double band)
{
    return 100 * band / (double)along->bands;
}

static void add_band_name(seep_buffer *out, const axis *along, size_t band)
{
    seep_add_short_markup(out, along->labels[band], 2 * MOST_LABEL);
    if (band_size(along, band) > 1)
        seep_buffer_print(out, " and %zu more", band_size(along, band) - 1);
}

/* The shade follows the square root, so that small probabilities still show. */
static void add_cell(seep_buffer *out, const heat_map *map, size_t row, size_t column)
{
    const axis *rows = &map->rows, *columns = &map->columns;
    const double value = map->cells[row][column], shade = fmax(sqrt(value / map->peak), 0.04);
    seep_buffer_print(
        out,
        "<rect x=\"%.5g%%\" y=\"%.5g%%\" width=\"%.5g%%\" height=\"%.5g%%\" fill-opacity=\"%.2f\"><title>",
        percent_at(columns, (double)column), percent_at(rows, (double)row), percent_at(columns, 1),
        percent_at(rows, 1), shade);
    add_band_name(out, rows, row);
    seep_buffer_print(out, " &#8594; ");
    add_band_name(out, columns, column);
    seep_buffer_print(out, ": %.4g</title></rect>\n", value);
    if (rows->count <= MOST_NUMBERED_ROWS && columns->count <= MOST_NUMBERED_COLUMNS)
        seep_buffer_print(
            out, "<text class=\"%s%s\" x=\"%.5g%%\" y=\"%.5g%%\">%.3g</text>\n",
            shade > 0.68 ? "deep" : "pale", columns->count > NARROW_SCREEN_COLUMNS ? " roomy" : "",
            percent_at(columns, (double)column + 0.5), percent_at(rows, (double)row + 0.5), value);
}

static void add_row_labels(seep_buffer *out, const axis *rows)
{
    for (size_t band = 0; band < rows->bands; band += rows->stride) {
        seep_buffer_print(out, "<text class=\"left\" x=\"-6\" y=\"%.5g%%\">",
                          percent_at(rows, (double)band + 0.5));
        seep_add_short_markup(out, rows->labels[band], MOST_LABEL);
        seep_buffer_print(out, "</text>\n");
    }
}

/* Whether the labels fit side by side on a phone. */
static bool labels_lie_flat(const axis *columns)
{
    return columns->bands * (columns->label_length + 1) <= NARROW_SCREEN_CHARACTERS;
}

/* A narrow screen shows every third label of many. */
static void add_column_labels(seep_buffer *out, const axis *columns)
{
    const bool crowded = columns->bands > MOST_NUMBERED_COLUMNS;
    for (size_t band = 0; band < columns->bands; band += columns->stride) {
        const bool optional = crowded && band / columns->stride % 3 != 0;
        seep_buffer_print(out, "<svg x=\"%.5g%%\" y=\"100%%\" overflow=\"visible\"%s><text %s>",
                          percent_at(columns, (double)band + 0.5), optional ? " class=\"roomy\"" : "",
                          labels_lie_flat(columns) ? "class=\"below\" y=\"16\""
                                                   : "class=\"left\" x=\"-6\" transform=\"rotate(-90)\"");
        seep_add_short_markup(out, columns->labels[band], MOST_LABEL);
        seep_buffer_print(out, "</text></svg>\n");
    }
}

static void add_figure(seep_buffer *out, const heat_map *map)
{
    const axis *rows = &map->rows, *columns = &map->columns;
    const size_t left = (rows->label_length + 2) * CHARACTER_PIXELS;
    const size_t below = ((labels_lie_flat(columns) ? 1 : columns->label_length) + 2) * CHARACTER_PIXELS;
    seep_buffer_print(out,
                      "<figure style=\"padding:0 0 %zupx %zupx\"><svg height=\"%zu\" role=\"img\" "
                      "aria-label=\"Heat map of the channel\">\n<g class=\"cells\">\n",
                      below, left, SEEP_MIN(rows->bands * TALLEST_ROW_PIXELS, (size_t)TALLEST_MAP_PIXELS));
    for (size_t row = 0; row < rows->bands; row++) {
        for (size_t column = 0; column < columns->bands; column++) {
            if (map->cells[row][column] > 0)
                add_cell(out, map, row, column);
        }
    }
    seep_buffer_print(out, "</g>\n<rect class=\"frame\" width=\"100%%\" height=\"100%%\"/>\n");
    add_row_labels(out, rows);
    add_column_labels(out, columns);
    seep_buffer_print(out,
                      "</svg></figure>\n<div class=\"key\"><div class=\"bar\"></div><div class=\"ends\">"
                      "<span>0</span><span>%.3g</span><span>%.3g</span></div></div>\n",
                      map->peak / 4, map->peak);
}

static void add_caption(seep_buffer *out, const heat_map *map, bool grouped, bool exact)
{
    seep_buffer_print(
        out,
        "<p class=\"note\">Each row is a secret%s, and each column an output. The shade is the %s"
        "probability of that output given that secret. The more the rows differ, the more leaks.",
        grouped ? ", or several that behave alike" : "", exact ? "" : "estimated ");
    if (map->rows.each > 1)
        seep_buffer_print(
            out, " The %s rows are averaged in groups of %s, which hides differences within a group.",
            seep_say_count(map->rows.count).text, seep_say_count(map->rows.each).text);
    if (map->columns.each > 1)
        seep_buffer_print(out, " The %s columns are summed in groups of %s.",
                          seep_say_count(map->columns.count).text, seep_say_count(map->columns.each).text);
    seep_buffer_print(out, "</p>\n");
}

static seep_status draw(seep_buffer *out, heat_map *map, const seep_channel *channel, bool exact)
{
    SEEP_TRY(make_axis(out->context, channel->row_labels, channel->rows, TALLEST_MAP_PIXELS / LINE_PIXELS,
                       &map->rows));
    SEEP_TRY(
        make_axis(out->context, channel->column_labels, channel->columns, MOST_COLUMN_LABELS, &map->columns));
    fill_cells(map, channel);
    add_caption(out, map, channel->grouped, exact);
    add_figure(out, map);
    return SEEP_OK;
}

seep_status seep_page_add_heat_map(seep_buffer *out, const seep_channel *channel, bool exact)
{
    heat_map map = {0};
    const seep_status status = draw(out, &map, channel, exact);
    seep_free(out->context, map.rows.places);
    seep_free(out->context, map.columns.places);
    return status;
}
