#include "ui/charts/chart-layout.h"

#include <math.h>

double bt_chart_axis_place(const BtChartAxis *axis, double value) {
    double along = ((axis->log ? log10(value) : value) - axis->min) / (axis->max - axis->min);
    return axis->start + along * (axis->end - axis->start);
}

double bt_chart_axis_value(const BtChartAxis *axis, double place) {
    double along = (place - axis->start) / (axis->end - axis->start);
    double value = axis->min + along * (axis->max - axis->min);
    return axis->log ? pow(10, value) : value;
}

bool bt_chart_can_draw(const BtChart *chart, BtChartPoint point) {
    return !isnan(point.x) && (!chart->log_x || point.x > 0) && (!chart->log_y || point.y > 0);
}

static void include(BtChartAxis *axis, double value) {
    value = axis->log ? log10(value) : value;
    axis->min = fmin(axis->min, value);
    axis->max = fmax(axis->max, value);
}

static void pad(BtChartAxis *axis, double share, double least) {
    if (axis->min > axis->max)
        axis->min = axis->max = 0;
    double size = MAX(fabs(axis->min), fabs(axis->max)), span = axis->max - axis->min;
    double margin = share * span;
    if (span <= least * size)
        margin = size > 0 && !axis->log ? 0.1 * size : 1;
    axis->min -= margin;
    axis->max += margin;
}

static void find_extent(BtChartLayout *layout) {
    const BtChart *chart = layout->chart;
    layout->x = (BtChartAxis){.log = chart->log_x, .min = INFINITY, .max = -INFINITY};
    layout->y = (BtChartAxis){.log = chart->log_y, .min = INFINITY, .max = -INFINITY};
    for (guint s = 0; s < chart->series->len; s++) {
        const GArray *points = ((BtSeries *)chart->series->pdata[s])->points;
        for (guint i = 0; i < points->len; i++) {
            BtChartPoint point = g_array_index(points, BtChartPoint, i);
            if (!bt_chart_can_draw(chart, point))
                continue;
            include(&layout->x, point.x);
            include(&layout->y, point.y);
        }
    }
    for (guint i = 0; i < chart->map->len; i++)
        include(&layout->y, g_array_index(chart->map, BtMapNode, i).at.y);
    include(&layout->x, chart->least_x);
    include(&layout->x, chart->greatest_x);
    if (chart->map->len == 0)
        include(&layout->y, chart->limit);
}

/* A logarithmic axis of less than three decades also has ticks at 2 and 5, in thirds of a decade.
 */
static void find_ticks(BtChartAxis *axis, double spacing) {
    double most = fabs(axis->end - axis->start) / spacing;
    axis->ticks = bt_ticks_find(axis->min, axis->max, MAX(most, 2.5));
    if (axis->log && axis->ticks.step < 1) {
        int parts = axis->ticks.step < 0.5 || axis->max - axis->min < 2 ? 3 : 1;
        double first = ceil(axis->min * parts), last = floor(axis->max * parts);
        axis->ticks = (BtTicks){(int)(last - first) + 1, first / parts, 1.0 / parts};
    }
}

double bt_chart_axis_tick(const BtChartAxis *axis, int index) {
    static const double thirds[] = {1, 2, 5};
    double at = bt_ticks_at(&axis->ticks, index), decade = floor(at + 0.01);
    return axis->log ? pow(10, decade) * thirds[lround(3 * (at - decade)) % 3] : at;
}

BtShown bt_chart_axis_label(const BtChartAxis *axis, int index) {
    if (!axis->log)
        return bt_ticks_label(&axis->ticks, index);
    if (axis->ticks.step < 1)
        return bt_typeset_number(bt_chart_axis_tick(axis, index), 1);
    return bt_typeset_power((int)lround(bt_ticks_at(&axis->ticks, index)));
}

/* Returns the number of the legend's rows. */
static int arrange_legend(const BtPen *pen, BtChartLayout *layout, double width) {
    int count = 0;
    double widest = 0;
    for (guint s = 0; s < layout->chart->series->len; s++) {
        const char *label = ((BtSeries *)layout->chart->series->pdata[s])->label;
        count += label != NULL;
        widest = MAX(widest, label ? bt_pen_measure(pen, label) + 2.6 * pen->size : 1);
    }
    layout->legend_columns =
        CLAMP((int)((width - 2 * pen->size) / MAX(widest, 1)), 1, MAX(count, 1));
    return (count + layout->legend_columns - 1) / layout->legend_columns;
}

static void lay_out_ordinate(const BtPen *pen, BtChartLayout *layout, double height) {
    double em = pen->size;
    BtChartAxis *y = &layout->y;
    y->start = height - em * (3 + 1.4 * arrange_legend(pen, layout, layout->width));
    y->end = 2.1 * em;
    /* The names of the extremes stand above and below the curve. */
    double room = layout->chart->marks->len > 0 ||
                          (!isnan(layout->chart->limit) && layout->chart->map->len == 0)
                      ? 1.7 * em
                  : layout->chart->map->len > 0 ? 0.01 * em
                                                : 0.5 * em;
    pad(y, room / MAX(y->start - y->end - 2 * room, em), layout->chart->noise);
    find_ticks(y, 1.7 * em);
}

static void lay_out_abscissa(const BtPen *pen, BtChartLayout *layout) {
    double em = pen->size, widest = 2.4 * em;
    BtChartAxis *x = &layout->x;
    for (int i = 0; i < layout->y.ticks.count; i++)
        widest = MAX(widest, bt_pen_measure(pen, bt_chart_axis_label(&layout->y, i).text));
    x->start = widest + 1.1 * em;
    x->end = layout->width - 1.3 * em;
    pad(x, x->log ? 0.08 : layout->chart->map->len > 0 ? 0 : 0.04, 1e-12);
    find_ticks(x, 3 * em);
    if (x->ticks.count > 0) {
        double label = bt_pen_measure(pen, bt_chart_axis_label(x, x->ticks.count - 1).text);
        find_ticks(x, MAX(3 * em, em + label));
    }
    if (layout->chart->counts && x->ticks.step < 1)
        x->ticks = (BtTicks){(int)(floor(x->max) - ceil(x->min)) + 1, ceil(x->min), 1};
}

BtChartLayout bt_chart_lay_out(const BtPen *pen, const BtChart *chart, double width,
                               double height) {
    BtChartLayout layout = {.chart = chart, .width = width};
    find_extent(&layout);
    lay_out_ordinate(pen, &layout, height);
    lay_out_abscissa(pen, &layout);
    return layout;
}
