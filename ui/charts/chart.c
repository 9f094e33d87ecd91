#include "ui/charts/chart.h"

#include "core/io/csv.h"

#include <math.h>

/* Neighbouring bends of a smooth curve differ by less than this share. */
#define SMOOTH_BEND 0.3

/* Values within this share of each other are level. */
#define PLATEAU 1e-7

static void series_free(void *data) {
    BtSeries *series = data;
    g_free(series->label);
    g_array_unref(series->points);
    g_free(series);
}

static void chart_free(void *data) {
    BtChart *chart = data;
    g_free(chart->title);
    g_free(chart->x_label);
    g_ptr_array_unref(chart->series);
    g_array_unref(chart->marks);
    g_array_unref(chart->map);
    g_free(chart);
}

GPtrArray *bt_charts_new(void) {
    return g_ptr_array_new_with_free_func(chart_free);
}

BtChart *bt_charts_add(GPtrArray *charts, const char *title, const char *x_label) {
    BtChart *chart = g_new0(BtChart, 1);
    chart->title = g_strdup(title);
    chart->x_label = g_strdup(x_label);
    chart->noise = 1e-5;
    chart->cursor = chart->cursor_y = chart->limit = chart->least_x = chart->greatest_x = NAN;
    chart->map = g_array_new(false, false, sizeof(BtMapNode));
    chart->series = g_ptr_array_new_with_free_func(series_free);
    chart->marks = g_array_new(false, false, sizeof(BtChartMark));
    g_ptr_array_add(charts, chart);
    return chart;
}

BtSeries *bt_chart_add_series(BtChart *chart, const char *label, unsigned style) {
    BtSeries *series = g_new0(BtSeries, 1);
    series->label = g_strdup(label);
    series->style = style;
    series->points = g_array_new(false, false, sizeof(BtChartPoint));
    g_ptr_array_add(chart->series, series);
    return series;
}

void bt_series_add(BtSeries *series, double x, double y) {
    BtChartPoint point = {x, y};
    if (isfinite(x) && isfinite(y))
        g_array_append_val(series->points, point);
}

void bt_series_break(BtSeries *series) {
    g_array_append_val(series->points, ((BtChartPoint){NAN, NAN}));
}

static BtChartPoint point_at(const GArray *points, int index) {
    return index >= 0 && index < (int)points->len ? g_array_index(points, BtChartPoint, index)
                                                  : (BtChartPoint){NAN, NAN};
}

/* The second divided difference around a point; NAN at an end or a break. */
static double bend_at(const GArray *points, int index) {
    BtChartPoint a = point_at(points, index - 1), b = point_at(points, index),
                 c = point_at(points, index + 1);
    return ((c.y - b.y) / (c.x - b.x) - (b.y - a.y) / (b.x - a.x)) / (c.x - a.x);
}

/* A smooth extreme lies between the points, at the vertex of a parabola. At a kink the bend is
 * unlike that of the neighbours, and the point stays. */
static BtChartPoint settle(const GArray *points, int index) {
    BtChartPoint before = point_at(points, index - 1), at = point_at(points, index);
    double bend = bend_at(points, index);
    for (int side = -1; side <= 1; side += 2)
        if (!(fabs(bend_at(points, index + side) - bend) < SMOOTH_BEND * fabs(bend)))
            return at;
    double slope = (at.y - before.y) / (at.x - before.x) + bend * (at.x - before.x);
    return (BtChartPoint){at.x - slope / (2 * bend), at.y - slope * slope / (4 * bend)};
}

/* On a plateau, rounding decides which point is the extreme. */
static bool is_on_plateau(const GArray *points, int index) {
    double value = point_at(points, index).y;
    int n_level = 0;
    for (int i = index - 2; i <= index + 2; i++)
        n_level += fabs(point_at(points, i).y - value) <= PLATEAU * fabs(value);
    return n_level >= 3;
}

void bt_chart_mark_extremes(BtChart *chart) {
    const BtSeries *series = chart->series->pdata[0];
    const GArray *points = series->points;
    int ends[2] = {-1, -1};
    for (int i = 0; i < (int)points->len; i++)
        for (int end = 0; end < 2 && isfinite(point_at(points, i).y); end++)
            if (ends[end] < 0 ||
                (end ? 1 : -1) * (point_at(points, i).y - point_at(points, ends[end]).y) > 0)
                ends[end] = i;
    double least = point_at(points, ends[0]).y, greatest = point_at(points, ends[1]).y;
    double noise = chart->noise * MAX(fabs(least), fabs(greatest));
    for (int end = 0; end < 2 && greatest - least > noise; end++) {
        BtChartMark mark = {point_at(points, ends[end]), end,
                            .has_place = !is_on_plateau(points, ends[end])};
        if (mark.has_place && !(series->style & BT_SERIES_DOTS))
            mark.at = settle(points, ends[end]);
        if (fabs(mark.at.y) < 1e-3 * noise)
            mark.at.y = 0;
        g_array_append_val(chart->marks, mark);
    }
}

/* One column of the table: every `stride`th number of an array of points or nodes, from `first`. */
typedef struct {
    const GArray *array;
    int stride, first;
} TableColumn;

static void add_columns(GPtrArray *names, GArray *columns, const GArray *array,
                        const char *const *titles) {
    int count = (int)g_strv_length((char **)titles);
    for (int i = 0; i < count; i++) {
        g_ptr_array_add(names, g_strdup(titles[i]));
        g_array_append_vals(columns, &(TableColumn){array, count, i}, 1);
    }
}

static void list_columns(GPtrArray *names, GArray *columns, const BtChart *chart) {
    if (chart->map->len > 0)
        add_columns(names, columns, chart->map,
                    (const char *[]){chart->x_label, "c", chart->title, NULL});
    for (guint s = 0; s < chart->series->len; s++) {
        const BtSeries *series = chart->series->pdata[s];
        g_autofree char *title = series->label
                                     ? g_strdup_printf("%s (%s)", chart->title, series->label)
                                     : g_strdup(chart->title);
        add_columns(names, columns, series->points, (const char *[]){chart->x_label, title, NULL});
    }
}

bool bt_charts_write_csv(const GPtrArray *charts, const char *path, GError **error) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, true);
    g_autoptr(GArray) columns = g_array_new(false, false, sizeof(TableColumn));
    guint n_rows = 0;
    for (guint i = 0; i < charts->len; i++)
        list_columns(names, columns, charts->pdata[i]);
    for (guint i = 0; i < columns->len; i++)
        n_rows = MAX(n_rows, g_array_index(columns, TableColumn, i).array->len);
    if (n_rows == 0)
        return bt_fail(error, BT_ERROR_INPUT, "The charts have no points to export.");
    g_autofree double *table = g_new(double, (gsize)n_rows * columns->len);
    for (guint row = 0; row < n_rows; row++)
        for (guint i = 0; i < columns->len; i++) {
            TableColumn column = g_array_index(columns, TableColumn, i);
            table[row * columns->len + i] =
                row < column.array->len
                    ? g_array_index(column.array, double, row *column.stride + column.first)
                    : NAN;
        }
    return bt_csv_write((const char *const *)names->pdata, table, (int)n_rows, path, error);
}
