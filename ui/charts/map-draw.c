#include "ui/charts/map-draw.h"

#include <math.h>

/* The colours are pale enough for the contours and their labels to be read. */
static const double TINT = 0.7;
enum { MOST_CONTOURS = 7 };

/* The corners of the cell that starts at this node, in turn and on the page. False if there is
 * none, or it lacks a value. */
static bool find_cell(const BtChartLayout *layout, guint node, BtMapNode corners[4]) {
    const BtChart *chart = layout->chart;
    guint rows = chart->map_rows, nodes[4] = {node, node + rows, node + rows + 1, node + 1};
    if (nodes[2] >= chart->map->len || nodes[3] % rows == 0)
        return false;
    for (int i = 0; i < 4; i++) {
        corners[i] = g_array_index(chart->map, BtMapNode, nodes[i]);
        corners[i].at = (BtChartPoint){bt_chart_axis_place(&layout->x, corners[i].at.x),
                                       bt_chart_axis_place(&layout->y, corners[i].at.y)};
        if (!isfinite(corners[i].value))
            return false;
    }
    return true;
}

static void paint_cells(const BtPen *pen, const BtChartLayout *layout, double min, double max) {
    cairo_pattern_t *cells = cairo_pattern_create_mesh();
    BtMapNode corners[4];
    for (guint node = 0; node < layout->chart->map->len; node++) {
        if (!find_cell(layout, node, corners))
            continue;
        cairo_mesh_pattern_begin_patch(cells);
        for (int i = 0; i < 4; i++) {
            double place = max > min ? (corners[i].value - min) / (max - min) : 0.5;
            BtColour colour = bt_colour_mix(pen->theme.paper,
                                            bt_colour_map_at(bt_colour_map_get(0), place), TINT);
            cairo_mesh_pattern_line_to(cells, corners[i].at.x, corners[i].at.y);
            cairo_mesh_pattern_set_corner_color_rgb(cells, i, colour.red, colour.green,
                                                    colour.blue);
        }
        cairo_mesh_pattern_end_patch(cells);
    }
    cairo_set_source(pen->cr, cells);
    cairo_paint(pen->cr);
    cairo_pattern_destroy(cells);
}

/* Strokes one contour. Returns its point that is nearest to `wanted`; NAN if it has none. */
static BtChartPoint draw_contour(const BtPen *pen, const BtChartLayout *layout, double level,
                                 BtChartPoint wanted) {
    BtChartPoint nearest = {NAN, NAN};
    BtMapNode corners[4];
    for (guint node = 0; node < layout->chart->map->len; node++) {
        bool has_cell = find_cell(layout, node, corners);
        for (int i = 0, crossings = 0; has_cell && i < 4; i++) {
            BtMapNode a = corners[i], b = corners[(i + 1) % 4];
            if ((a.value < level) == (b.value < level))
                continue;
            double share = (level - a.value) / (b.value - a.value);
            BtChartPoint at = {a.at.x + share * (b.at.x - a.at.x),
                               a.at.y + share * (b.at.y - a.at.y)};
            (crossings++ % 2 ? cairo_line_to : cairo_move_to)(pen->cr, at.x, at.y);
            if (!(hypot(at.x - wanted.x, at.y - wanted.y) >=
                  hypot(nearest.x - wanted.x, nearest.y - wanted.y)))
                nearest = at;
        }
    }
    cairo_stroke(pen->cr);
    return nearest;
}

/* A label that would touch the one before is left out. */
static void draw_contours(const BtPen *pen, const BtChartLayout *layout, BtTicks levels) {
    BtChartPoint middle = {(layout->x.start + layout->x.end) / 2,
                           (layout->y.start + layout->y.end) / 2};
    g_autofree BtChartPoint *places = g_new(BtChartPoint, levels.count + 1);
    bt_pen_grey(pen, 0.9);
    cairo_set_line_width(pen->cr, 0.06 * pen->size);
    for (int i = 0; i < levels.count; i++)
        places[i] = draw_contour(pen, layout, bt_ticks_at(&levels, i), middle);
    bt_pen_colour(pen, pen->theme.alert);
    cairo_set_line_width(pen->cr, 0.16 * pen->size);
    if (!isnan(layout->chart->limit))
        draw_contour(pen, layout, layout->chart->limit, middle);

    BtPen small = *pen;
    small.size *= 0.8;
    bt_pen_grey(pen, 1);
    BtChartPoint last = {INFINITY, INFINITY};
    for (int i = 0; i < levels.count; i++) {
        BtShown label = bt_ticks_label(&levels, i);
        if (fabs(places[i].x - last.x) > bt_pen_measure(&small, label.text) + small.size / 2 ||
            fabs(places[i].y - last.y) > 1.4 * small.size) {
            bt_pen_label(&small, label.text, places[i].x, places[i].y, 0.5, 0.5);
            last = places[i];
        }
    }
}

void bt_chart_draw_map(const BtPen *pen, const BtChartLayout *layout) {
    const BtChart *chart = layout->chart;
    double min = INFINITY, max = -INFINITY;
    for (guint i = 0; i < chart->map->len; i++) {
        min = fmin(min, g_array_index(chart->map, BtMapNode, i).value);
        max = fmax(max, g_array_index(chart->map, BtMapNode, i).value);
    }
    if (!(min <= max))
        return;
    bool is_even = max - min <= chart->noise * fmax(fabs(min), fabs(max));
    paint_cells(pen, layout, min, is_even ? min : max);
    if (!is_even)
        draw_contours(pen, layout, bt_ticks_find(min, max, MOST_CONTOURS));
}
