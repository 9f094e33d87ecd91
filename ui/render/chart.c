#include "ui/render/chart.h"

#include <math.h>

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
    g_free(chart);
}

GPtrArray *bt_charts_new(void) {
    return g_ptr_array_new_with_free_func(chart_free);
}

BtChart *bt_charts_add(GPtrArray *charts, const char *title, const char *x_label) {
    BtChart *chart = g_new0(BtChart, 1);
    chart->title = g_strdup(title);
    chart->x_label = g_strdup(x_label);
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
