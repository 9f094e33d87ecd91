#include "ui/charts/chart-draw.h"

#include "ui/charts/map-draw.h"

#include <math.h>

/* Width over height of a chart that reads well. */
static const double BEST_ASPECT = 1.25;

static BtChartPoint on_page(const BtChartLayout *layout, BtChartPoint point) {
    return (BtChartPoint){bt_chart_axis_place(&layout->x, point.x),
                          bt_chart_axis_place(&layout->y, point.y)};
}

static void draw_grid(const BtPen *pen, const BtChartLayout *layout) {
    const BtChartAxis *x = &layout->x, *y = &layout->y;
    for (int i = 0; i < y->ticks.count; i++) {
        double at = bt_chart_axis_place(y, bt_chart_axis_tick(y, i));
        bt_pen_grey(pen, 0.12);
        bt_pen_line(pen, x->start, at, x->end, at, 0.8);
        bt_pen_grey(pen, 0.78);
        bt_pen_text(pen, bt_chart_axis_label(y, i).text, x->start - 0.4 * pen->size, at, 1, 0.5);
    }
    for (int i = 0; i < x->ticks.count; i++) {
        double at = bt_chart_axis_place(x, bt_chart_axis_tick(x, i));
        bt_pen_grey(pen, 0.12);
        bt_pen_line(pen, at, y->start, at, y->end, 0.8);
        bt_pen_grey(pen, 0.78);
        bt_pen_text(pen, bt_chart_axis_label(x, i).text, at, y->start + 0.15 * pen->size, 0.5, 0);
    }
    bt_pen_grey(pen, 0.5);
    bt_pen_line(pen, x->start, y->start, x->end, y->start, 0.9);
    bt_pen_line(pen, x->start, y->start, x->start, y->end, 0.9);
}

static void draw_line(const BtPen *pen, const BtChartLayout *layout, const GArray *points) {
    for (guint i = 0; i < points->len; i++) {
        BtChartPoint point = g_array_index(points, BtChartPoint, i), at = on_page(layout, point);
        if (bt_chart_can_draw(layout->chart, point))
            cairo_line_to(pen->cr, at.x, at.y);
        else if (isnan(point.x))
            cairo_new_sub_path(pen->cr);
    }
    cairo_set_line_width(pen->cr, 0.16 * pen->size);
    cairo_set_line_join(pen->cr, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(pen->cr);
}

static void draw_dots(const BtPen *pen, const BtChartLayout *layout, const GArray *points) {
    for (guint i = 0; i < points->len; i++) {
        BtChartPoint point = g_array_index(points, BtChartPoint, i), at = on_page(layout, point);
        if (bt_chart_can_draw(layout->chart, point))
            bt_pen_dot(pen, at.x, at.y, pen->size * (points->len > 30 ? 0.15 : 0.23));
    }
}

static void draw_legend_entry(const BtPen *pen, const BtChartLayout *layout, const BtSeries *series,
                              int entry) {
    int columns = layout->legend_columns, row = entry / columns, column = entry % columns;
    double em = pen->size, width = MIN((layout->width - 2 * em) / columns, 13 * em);
    double x = (layout->width - width * columns) / 2 + em + column * width;
    double y = layout->y.start + em * (3.5 + 1.4 * row);
    if (columns == 1)
        x = (layout->width - bt_pen_measure(pen, series->label) - 1.8 * em) / 2;
    if (series->style & BT_SERIES_LINE)
        bt_pen_line(pen, x, y, x + 1.4 * em, y, 0.16 * em);
    if (series->style & BT_SERIES_DOTS)
        bt_pen_dot(pen, x + 0.7 * em, y, 0.23 * em);
    bt_pen_grey(pen, 0.9);
    bt_pen_text(pen, series->label, x + 1.8 * em, y, 0, 0.5);
}

static void draw_curves(const BtPen *pen, const BtChartLayout *layout) {
    int entry = 0;
    for (guint s = 0; s < layout->chart->series->len; s++) {
        const BtSeries *series = layout->chart->series->pdata[s];
        bool is_ghost = series->style & BT_SERIES_GHOST;
        bt_pen_colour(pen, is_ghost ? bt_theme_grey(&pen->theme, 0.55)
                                    : bt_theme_series(&pen->theme, (int)s));
        cairo_set_dash(pen->cr, (double[]){0.4 * pen->size, 0.25 * pen->size}, is_ghost ? 2 : 0, 0);
        if (series->style & BT_SERIES_LINE)
            draw_line(pen, layout, series->points);
        if (series->style & BT_SERIES_DOTS)
            draw_dots(pen, layout, series->points);
        if (series->label)
            draw_legend_entry(pen, layout, series, entry++);
    }
    cairo_set_dash(pen->cr, NULL, 0, 0);
}

static BtShown show_abscissa(const BtChartLayout *layout, double x) {
    if (layout->chart->counts)
        return bt_show_number(x);
    return layout->x.log ? bt_typeset_number(x, 3)
                         : bt_typeset_within(x, layout->x.max - layout->x.min, 3);
}

/* A ring, and beside it words that stay within the plot. */
static void draw_callout(const BtPen *pen, const BtChartLayout *layout, BtChartPoint point,
                         const char *text, bool is_above) {
    BtChartPoint at = on_page(layout, point);
    double half = bt_pen_measure(pen, text) / 2 + 0.4 * pen->size;
    double x = MIN(MAX(at.x, layout->x.start + half), layout->width - half);
    bt_pen_ring(pen, at.x, at.y, 0.3 * pen->size, 0.1 * pen->size);
    bt_pen_label(pen, text, x, at.y + (is_above ? -1 : 1) * pen->size, 0.5, 0.5);
}

static void draw_marks(const BtPen *pen, const BtChartLayout *layout) {
    BtPen small = *pen;
    small.size *= 0.92;
    bt_pen_grey(pen, 0.9);
    for (guint i = 0; i < layout->chart->marks->len; i++) {
        const BtChartMark *mark = &g_array_index(layout->chart->marks, BtChartMark, i);
        g_autofree char *text =
            g_strdup_printf("%s%s%s%s",
                            mark->is_crossing   ? ""
                            : mark->is_greatest ? "greatest "
                                                : "least ",
                            bt_typeset_number(mark->at.y, 4).text, mark->has_place ? " at " : "",
                            mark->has_place ? show_abscissa(layout, mark->at.x).text : "");
        draw_callout(&small, layout, mark->at, text, mark->is_greatest);
    }
}

static void draw_title(const BtPen *pen, const BtChartLayout *layout) {
    BtPen heading = *pen;
    heading.bold = true;
    double room = MAX(layout->width - 1.6 * pen->size, 1);
    heading.size *= MIN(1, room / MAX(bt_pen_measure(&heading, layout->chart->title), 1));
    bt_pen_grey(pen, 1);
    bt_pen_text(&heading, layout->chart->title, 0.8 * pen->size, 1.05 * pen->size, 0, 0.5);
}

static bool has_room(const BtPen *pen, const BtChartLayout *layout) {
    return layout->y.start > layout->y.end + pen->size &&
           layout->x.end > layout->x.start + pen->size;
}

static void draw_limit(const BtPen *pen, const BtChartLayout *layout) {
    double at = bt_chart_axis_place(&layout->y, layout->chart->limit);
    if (isnan(at) || layout->chart->map->len > 0)
        return;
    bt_pen_colour(pen, pen->theme.alert);
    cairo_set_dash(pen->cr, (double[]){0.5 * pen->size, 0.25 * pen->size}, 2, 0);
    bt_pen_line(pen, layout->x.start, at, layout->x.end, at, 0.11 * pen->size);
    cairo_set_dash(pen->cr, NULL, 0, 0);
    bt_pen_dot(pen, layout->x.start, at, 0.3 * pen->size);
}

static void draw_chart(const BtPen *pen, const BtChartLayout *layout) {
    draw_title(pen, layout);
    if (!has_room(pen, layout))
        return;
    draw_grid(pen, layout);
    bt_chart_draw_map(pen, layout);
    bt_pen_grey(pen, 0.85);
    bt_pen_text(pen, layout->chart->x_label, (layout->x.start + layout->x.end) / 2,
                layout->y.start + 1.35 * pen->size, 0.5, 0);
    double at = bt_chart_axis_place(&layout->x, layout->chart->cursor);
    if (at >= layout->x.start && at <= layout->x.end) {
        bt_pen_colour(pen, pen->theme.load);
        bt_pen_line(pen, at, layout->y.start, at, layout->y.end, 0.11 * pen->size);
        if (layout->chart->map->len > 0 && !isnan(layout->chart->cursor_y))
            bt_pen_dot(pen, at, bt_chart_axis_place(&layout->y, layout->chart->cursor_y),
                       0.3 * pen->size);
    }
    draw_limit(pen, layout);
    draw_curves(pen, layout);
    draw_marks(pen, layout);
}

/* Each chart has one cell of a grid. */
typedef struct {
    int columns;
    double width, height; /* of a cell */
} ChartGrid;

static ChartGrid find_grid(const GPtrArray *charts, double width, double height) {
    ChartGrid best = {1, width, height};
    double largest = 0;
    for (int columns = 1; columns <= (int)charts->len; columns++) {
        ChartGrid grid = {columns, width / columns, height / ceil((double)charts->len / columns)};
        double size = MIN(grid.width, BEST_ASPECT * grid.height);
        if (size > largest) {
            largest = size;
            best = grid;
        }
    }
    return best;
}

static BtChartPoint corner_of(ChartGrid grid, int index) {
    int row = index / grid.columns, column = index % grid.columns;
    return (BtChartPoint){column * grid.width, row * grid.height};
}

void bt_charts_draw(const BtPen *pen, const GPtrArray *charts, double width, double height) {
    ChartGrid grid = find_grid(charts, width, height);
    for (int i = 0; i < (int)charts->len; i++) {
        BtChartLayout layout = bt_chart_lay_out(pen, charts->pdata[i], grid.width, grid.height);
        cairo_save(pen->cr);
        cairo_translate(pen->cr, corner_of(grid, i).x, corner_of(grid, i).y);
        draw_chart(pen, &layout);
        cairo_restore(pen->cr);
    }
}

/* Nearness across counts for more, so that moving sideways reads a curve off. NAN if none. */
static BtChartPoint find_nearest(const BtChartLayout *layout, double x, double y) {
    BtChartPoint nearest = {NAN, NAN};
    double least = INFINITY;
    for (guint s = 0; s < layout->chart->series->len; s++) {
        const GArray *points = ((BtSeries *)layout->chart->series->pdata[s])->points;
        for (guint i = 0; i < points->len; i++) {
            BtChartPoint point = g_array_index(points, BtChartPoint, i),
                         at = on_page(layout, point);
            double distance = fabs(at.x - x) + 0.1 * fabs(at.y - y);
            if (bt_chart_can_draw(layout->chart, point) && distance < least) {
                least = distance;
                nearest = point;
            }
        }
    }
    return nearest;
}

static void read_map(const BtChartLayout *layout, double x, double y, BtChartReading *reading) {
    double least = INFINITY;
    for (guint i = 0; i < layout->chart->map->len; i++) {
        BtMapNode node = g_array_index(layout->chart->map, BtMapNode, i);
        BtChartPoint at = on_page(layout, node.at);
        if (isnan(node.value) || !(hypot(at.x - x, at.y - y) < least))
            continue;
        least = hypot(at.x - x, at.y - y);
        reading->nearest = node.at;
        g_snprintf(reading->words.text, sizeof reading->words.text, "%.28s at %.28s, %.28s",
                   bt_typeset_number(node.value, 4).text, show_abscissa(layout, node.at.x).text,
                   bt_typeset_within(node.at.y, layout->y.max - layout->y.min, 3).text);
    }
}

BtChartReading bt_charts_read(const BtPen *pen, const GPtrArray *charts, double width,
                              double height, double x, double y) {
    ChartGrid grid = find_grid(charts, width, height);
    int column = CLAMP((int)(x / grid.width), 0, grid.columns - 1);
    int index = CLAMP((int)(y / grid.height) * grid.columns + column, 0, (int)charts->len - 1);
    BtChartLayout layout = bt_chart_lay_out(pen, charts->pdata[index], grid.width, grid.height);
    BtChartPoint corner = corner_of(grid, index);
    double limit = bt_chart_axis_place(&layout.y, layout.chart->limit);
    BtChartReading reading = {
        index,
        bt_chart_axis_value(&layout.x, x - corner.x),
        bt_chart_axis_value(&layout.y, y - corner.y),
        layout.chart->map->len == 0 &&
            (x - corner.x < layout.x.start || fabs(y - corner.y - limit) < pen->size / 2),
        find_nearest(&layout, x - corner.x, y - corner.y),
        {""}};
    if (has_room(pen, &layout) && !isnan(reading.nearest.x))
        g_snprintf(reading.words.text, sizeof reading.words.text, "%.40s at %.40s",
                   bt_typeset_number(reading.nearest.y, 5).text,
                   show_abscissa(&layout, reading.nearest.x).text);
    if (has_room(pen, &layout))
        read_map(&layout, x - corner.x, y - corner.y, &reading);
    return reading;
}

void bt_charts_draw_reading(const BtPen *pen, const GPtrArray *charts, double width, double height,
                            const BtChartReading *reading) {
    if (!*reading->words.text)
        return;
    ChartGrid grid = find_grid(charts, width, height);
    BtChartLayout layout =
        bt_chart_lay_out(pen, charts->pdata[reading->chart], grid.width, grid.height);
    BtChartPoint corner = corner_of(grid, reading->chart), at = on_page(&layout, reading->nearest);
    BtPen bold = *pen;
    bold.bold = true;
    cairo_save(pen->cr);
    cairo_translate(pen->cr, corner.x, corner.y);
    bt_pen_grey(pen, 0.4);
    bt_pen_line(pen, at.x, at.y, at.x, layout.y.start, 0.8);
    bt_pen_grey(pen, 1);
    draw_callout(&bold, &layout, reading->nearest, reading->words.text,
                 2 * at.y > layout.y.start + layout.y.end);
    cairo_restore(pen->cr);
}
